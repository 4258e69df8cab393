//! Series with fractional powers, and series that can be expanded only in another order.
//!
//! Such a value is an ordinary series or matrix with a chart, which says what its variables stand for.
//! An operation brings its operands into one chart, and works as usual. One that knows nothing of charts
//! gets the plain series, which refuses a fractional power when it meets one.

use std::collections::BTreeMap;
use std::rc::Rc;

use num_integer::Integer;

use super::{Value, arithmetic, matrices};
use crate::base::{Error, ErrorKind, Result};
use crate::number::Number;
use crate::poly::{Variable, Variables};
use crate::series::{Coefficient, Series};

/// No root of a variable has a higher degree.
const HIGHEST_ROOT: i64 = 1 << 20;

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Chart {
    /// The ramification index: the series is in this root of the variable.
    roots: BTreeMap<Variable, i64>,
    /// The variable that is expanded first, out of the usual order.
    leading: Option<Variable>,
}

fn too_fine() -> Error {
    Error::of_kind(
        ErrorKind::Limit,
        format!("the exponents have too large a common denominator: the limit is {HIGHEST_ROOT}"),
    )
}

impl Chart {
    pub fn is_plain(&self) -> bool {
        *self == Self::default()
    }

    pub fn has_roots(&self) -> bool {
        !self.roots.is_empty()
    }

    pub fn roots_alone(self) -> Self {
        Self { leading: None, ..self }
    }

    pub fn with_leading(&self, variable: Variable) -> Self {
        Self { leading: Some(variable), ..self.clone() }
    }

    pub fn with_root(mut self, variable: Variable, root: i64) -> Self {
        self.roots.insert(self.usual(variable), root);
        self.roots.retain(|_, root| *root > 1);
        self
    }

    /// With room for this exponent of the variable.
    pub fn with_exponent(mut self, variable: Variable, exponent: &Number) -> Result<Self> {
        let root = i64::try_from(&*exponent.denominator())
            .ok()
            .filter(|root| *root <= HIGHEST_ROOT)
            .ok_or_else(too_fine)?;
        match root.lcm(&self.root(variable)) {
            1 => {}
            root @ ..=HIGHEST_ROOT => drop(self.roots.insert(self.usual(variable), root)),
            _ => return Err(too_fine()),
        }
        Ok(self)
    }

    pub fn root(&self, variable: Variable) -> i64 {
        self.roots.get(&self.usual(variable)).copied().unwrap_or(1)
    }

    /// The variable of the inner series that stands for this one.
    pub fn own(&self, variable: Variable) -> Variable {
        if self.leading == Some(variable) { variable.put_before(Variables::NONE) } else { variable }
    }

    pub fn usual(&self, variable: Variable) -> Variable {
        self.leading.filter(|leading| self.own(*leading) == variable).unwrap_or(variable)
    }

    pub fn own_all(&self, variables: Variables) -> Variables {
        variables
            .iter()
            .map(|variable| self.own(variable))
            .collect::<Variables>()
            .with_modulus(variables.modulus())
    }

    pub fn usual_all(&self, variables: Variables) -> Variables {
        variables.iter().map(|variable| self.usual(variable)).collect()
    }

    pub fn joined(&self, other: &Self) -> Result<Self> {
        if let (Some(a), Some(b)) = (self.leading, other.leading)
            && a != b
        {
            return Err(Error::new(format!(
                "a series by powers of {a} does not mix with a series by powers of {b}"
            ))
            .with_help("take coefficients of one of them with `coeff`"));
        }
        let joint = Self { leading: self.leading.or(other.leading), ..self.clone() };
        other.roots.iter().try_fold(joint, |joint, (variable, root)| {
            joint.with_exponent(*variable, &Number::ratio(1, *root))
        })
    }

    /// A series in the chart `from`, in this one.
    pub fn converted(&self, series: &Series, from: &Self) -> Result<Series> {
        let (ring, mut series) = (self.own_all(from.usual_all(series.ring())), series.clone());
        if from.leading != self.leading {
            if let Some(variable) = from.leading {
                series = series.replayed(&[(from.own(variable), variable.into())])?.ok_or_else(|| {
                    Error::new(format!("this series has an expansion only by powers of {variable}"))
                        .with_help(format!("read its terms with `coeff(f, {variable}, k)`"))
                })?;
            }
            if let Some(variable) = self.leading {
                series = series.by_powers_of(variable, self.own(variable))?;
            }
        }
        for variable in ring.iter() {
            let (had, wanted) = (from.root(self.usual(variable)), self.root(variable));
            let common = had.lcm(&wanted);
            series = series.stretched(variable, common / had)?.compressed(variable, common / wanted)?;
        }
        Ok(series.in_ring(ring))
    }

    /// Any value that passes for a series, in this chart.
    pub fn series_of(&self, value: &Value) -> Result<Series> {
        let (inner, own) = value.uncharted()?;
        if own == *self { inner.to_series() } else { self.converted(&inner.to_series()?, &own) }
    }

    /// The inner value for this chart. A list is one of operands.
    fn inner(&self, value: &Value) -> Result<Value> {
        match value.uncharted()? {
            (Value::Matrix(matrix), own) => {
                Ok(matrix.map(|entry| Ok(self.converted(&entry.to_series()?, &own)?.into()))?.into())
            }
            (Value::Series(series), own) => Ok(self.converted(&series, &own)?.into()),
            (Value::List(list), _) => {
                let chart = self.clone();
                Ok(list.map(move |item| chart.inner(&item.force()?)).into())
            }
            (other, _) => Ok(other.clone().in_ring(self.own_all(other.ring()))),
        }
    }

    /// The value that this inner one stands for, in the simplest chart that its form allows.
    pub fn outer(&self, inner: Value) -> Result<Value> {
        let parts: Vec<_> = match &inner {
            _ if self.is_plain() => return Ok(inner),
            Value::Series(series) => vec![series.clone()],
            Value::Matrix(matrix) => {
                matrices::entries(matrix).map(Coefficient::to_series).collect::<Result<_>>()?
            }
            Value::List(list) => {
                let chart = self.clone();
                return Ok(list.map(move |item| chart.outer(item.force()?)).into());
            }
            other => return Ok(inner.clone().in_ring(self.usual_all(other.ring()))),
        };
        let occurring = parts.iter().fold(Variables::NONE, |all, part| all.merged(part.variables()));
        let is_out_of_order = |leading: &Variable| {
            occurring.contains(self.own(*leading)) && self.usual_all(occurring).first() != Some(*leading)
        };
        let mut simplest = Self { leading: self.leading.filter(is_out_of_order), roots: BTreeMap::new() };
        for (variable, root) in &self.roots {
            let stride = parts.iter().try_fold(*root, |stride, part| {
                Ok::<_, Error>(stride.gcd(&part.stride(self.own(*variable))?))
            })?;
            simplest = simplest.with_exponent(*variable, &Number::ratio(stride, *root))?;
        }
        let charted = Value::Charted(Rc::new((inner, self.clone())));
        if simplest == *self {
            return Ok(charted);
        }
        let inner = simplest.inner(&charted)?;
        Ok(if simplest.is_plain() { inner } else { Value::Charted(Rc::new((inner, simplest))) })
    }

    /// The index in the inner series, if the chart has this exponent.
    pub fn index(&self, variable: Variable, exponent: &Number) -> Result<Option<i64>> {
        let index = exponent * &self.root(variable).into();
        index.is_integer().then(|| Value::from(index).to_index()).transpose()
    }

    /// The derivative of the variable by its root: the factor of the chain rule, unless that is 1.
    pub fn slope(&self, variable: Variable) -> Result<Option<Series>> {
        let root = self.root(variable);
        (root > 1)
            .then(|| Ok(Series::from(variable).pow(&(root - 1).into())?.scale(&root.into())))
            .transpose()
    }

    /// What takes the place of the root, where `image` takes that of the variable.
    pub fn root_of(&self, variable: Variable, image: Value) -> Result<Value> {
        let root = self.root(variable);
        let value = arithmetic::pow(image.clone(), Number::ratio(1, root).into())?;
        // An odd root of a negative number is real, and is no power of its principal even root.
        if root % 2 == 0
            && !(root as u64).is_power_of_two()
            && starts_negative(&image.uncharted()?.0.to_series()?)?
        {
            return Err(Error::new(format!("with both even and odd roots of {variable}, its value must not be negative"))
                .with_help("define the series with a parameter, as in `f(x) = ...`, so that each root is taken by itself"));
        }
        Ok(value)
    }
}

fn starts_negative(series: &Series) -> Result<bool> {
    let exponents = series.first_exponents()?.into_iter();
    let lead = exponents
        .into_iter()
        .try_fold(series.clone(), |row, (variable, n)| row.coefficient_in(variable, n)?.to_series())?;
    Ok(match lead.as_constant() {
        Some(lead) => lead.is_real() && lead.sign()?.is_lt(),
        None => false,
    })
}

impl Value {
    pub fn is_charted_matrix(&self) -> bool {
        matches!(self, Self::Charted(charted) if matches!(charted.0, Self::Matrix(_)))
    }

    /// `to_series`, but a series with a chart keeps it.
    pub fn to_any_series(&self) -> Result<Value> {
        match self.clone().settle()? {
            charted @ Self::Charted(_) if !charted.is_charted_matrix() => Ok(charted),
            plain => plain.to_series().map(Self::from),
        }
    }

    /// The settled value inside its chart, with its ring.
    pub fn uncharted(&self) -> Result<(Value, Chart)> {
        Ok(match self.clone().into_operand()? {
            (Self::Charted(charted), _) => (*charted).clone(),
            (Self::Number(number), ring) => (Self::Number(number).in_ring(ring), Chart::default()),
            (plain, _) => (plain, Chart::default()),
        })
    }
}

/// The chart that holds them all. `depth` is how far into lists to look.
pub(crate) fn joint_chart(values: &[Value], depth: u32) -> Result<Chart> {
    values.iter().try_fold(Chart::default(), |joint, value| match value {
        Value::Number(_) | Value::Series(_) => Ok(joint),
        Value::List(list) if depth > 0 && list.ends()? => {
            joint.joined(&joint_chart(&list.values("end")?, depth - 1)?)
        }
        _ => joint.joined(&value.uncharted()?.1),
    })
}

/// An operation that commutes with putting a power in the place of a variable.
pub(crate) fn in_one_chart(
    operands: &[Value],
    operation: impl FnOnce(&[Value]) -> Result<Value>,
) -> Result<Value> {
    let chart = joint_chart(operands, 0)?;
    if chart.is_plain() {
        return operation(operands);
    }
    let inner = |operand: &Value| match operand {
        Value::List(list) => chart.inner(&list.to_series()?.into()),
        _ => chart.inner(operand),
    };
    chart.outer(operation(&operands.iter().map(inner).collect::<Result<Vec<_>>>()?)?)
}

/// The same, where a list of lists is a matrix.
pub(crate) fn entries_in_one_chart(
    operands: &[Value],
    operation: impl FnOnce(&[Value]) -> Result<Value>,
) -> Result<Value> {
    let chart = joint_chart(operands, 2)?;
    if chart.is_plain() {
        return operation(operands);
    }
    chart.outer(operation(&operands.iter().map(|operand| chart.inner(operand)).collect::<Result<Vec<_>>>()?)?)
}

/// A power, with as fine a chart as its first term needs.
pub(crate) fn power(series: &Series, chart: Chart, exponent: &Number) -> Result<Value> {
    let mut finer = chart.clone();
    if exponent.is_rational() && !exponent.is_integer() {
        for (variable, first) in series.first_exponents()? {
            let first = (exponent * &first.into()).denominator().into_owned();
            finer = finer.with_exponent(variable, &Number::ratio(1, first * chart.root(variable)))?;
        }
    }
    let base = if finer == chart { series.clone() } else { finer.converted(series, &chart)? };
    finer.outer(base.pow(exponent)?.in_ring(base.ring()).into())
}
