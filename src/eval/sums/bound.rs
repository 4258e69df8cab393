//! The analysis that bounds where the term of an endless sum starts, for all indices from some K on.

use std::cell::{Cell, RefCell};
use std::cmp::Ordering;

use super::bound_dirichlet::Bases;
use super::growth::{Estimate, Growth};
use super::interval::{Curve, Interval};
use crate::base::{Result, error::attempt};
use crate::eval::value::builtin::Nature;
use crate::eval::value::chart::Chart;
use crate::eval::value::symbolic::{Analysis, Contents, Finding, Indices, Operation, TermAt};
use crate::eval::value::thunk::Thunk;
use crate::eval::value::{Value, arithmetic};
use crate::number::Number;
use crate::poly::{Polynomial, Variable};
use crate::series::{Coefficient, Series};
use crate::syntax::tree::{Comparison, IndexedOperator};

/// The degree that a bound is about.
#[derive(Clone, Copy)]
pub(super) enum Measure {
    In(Variable),
    Total,
}

/// What is known of a value that depends on the index.
pub(super) struct Bound {
    pub estimate: Estimate,
    /// Set where it is a fixed series at one power of the variable, whose terms show what cancels.
    pub at_power: Option<(Curve, Thunk)>,
    /// Whether it is sure to be a polynomial.
    pub is_polynomial: bool,
    /// Whether it is sure to be no constant.
    pub has_variable: bool,
    /// Set where it is linear in the s of a Dirichlet series.
    pub slope: Option<Interval>,
}

impl From<Estimate> for Bound {
    fn from(estimate: Estimate) -> Self {
        Self { estimate, at_power: None, is_polynomial: false, has_variable: false, slope: None }
    }
}

pub(super) struct Bounds {
    pub measure: Measure,
    /// An unknown term that the analysis could not see past.
    pub waits: RefCell<Option<Coefficient>>,
    /// Whether a negative power of a variable was met.
    pub may_have_pole: Cell<bool>,
    /// Whether a fractional power of a variable may have been met.
    pub may_have_roots: Cell<bool>,
    /// Whether the terms are residues, whose first terms may vanish.
    pub has_modulus: bool,
    pub bases: Bases,
}

pub(super) fn scalar(interval: Interval) -> Estimate {
    Estimate::Scalar(interval)
}

pub(super) fn exactly(number: impl Into<Curve>) -> Estimate {
    scalar(Interval::exactly(number))
}

/// A residue is no scalar, since nothing follows for it from the size of a number.
fn of_number(number: &Number) -> Result<Estimate> {
    if number.is_residue() {
        return Ok(Estimate::Series(exactly(number.centred_lift()).growth().among_residues()));
    }
    Ok(scalar(Interval::of(number)))
}

/// The variable that the value is.
fn as_variable(value: &Value) -> Option<Variable> {
    let Value::Series(series) = value else { return None };
    series.is_variable(series.variable()).then(|| series.variable())
}

pub(super) fn has_variable(value: &Value) -> bool {
    match value {
        Value::Series(series) => {
            series.as_quotient().is_some_and(|quotient| quotient.as_constant().is_none())
        }
        other => other.detail::<Bound>().is_some_and(|bound| bound.has_variable),
    }
}

impl Bounds {
    pub fn new(measure: Measure) -> Self {
        let (waits, may_have_pole, may_have_roots, bases) = Default::default();
        Self { measure, waits, may_have_pole, may_have_roots, has_modulus: false, bases }
    }

    pub fn estimate(&self, value: &Value) -> Result<Estimate> {
        if let Some(bound) = value.detail::<Bound>() {
            return Ok(bound.estimate.clone());
        }
        match value.clone().settle()? {
            Value::Number(number) => of_number(&number),
            Value::Dirichlet(series) => super::bound_dirichlet::of_series(&series),
            Value::Charted(charted) => self.of_charted(&charted.0, &charted.1),
            value @ (Value::Series(_) | Value::List(_)) => self.of_series(&value.to_series()?),
            Value::Symbolic(symbolic) => Ok(self.of_contents(symbolic.contents)),
            _ => Ok(Estimate::UNKNOWN),
        }
    }

    fn of_charted(&self, inner: &Value, chart: &Chart) -> Result<Estimate> {
        self.may_have_roots.set(true);
        let (Measure::In(variable), Value::Series(series)) = (self.measure, inner) else {
            return Ok(Estimate::UNKNOWN);
        };
        let inner = Self { has_modulus: self.has_modulus, ..Self::new(Measure::In(chart.own(variable))) };
        let estimate = inner.of_series(series)?;
        self.may_have_pole.set(self.may_have_pole.get() || inner.may_have_pole.get());
        inner.waits.take().into_iter().for_each(|pending| drop(self.waits.replace(Some(pending))));
        Ok(match estimate {
            Estimate::Series(growth) => Estimate::Series(growth.in_root(chart.root(variable))),
            scalar => scalar,
        })
    }

    /// What follows from the contents alone.
    pub fn of_contents(&self, contents: Contents) -> Estimate {
        let is_free = match self.measure {
            Measure::In(variable) => !contents.variables.contains(variable),
            Measure::Total => contents.variables.is_empty(),
        };
        match (contents.depth, is_free) {
            (0, true) => scalar(Interval::default()),
            (1, true) => Estimate::power_series(),
            _ => Estimate::UNKNOWN,
        }
    }

    pub fn of_series(&self, series: &Series) -> Result<Estimate> {
        match (self.measure, series.as_constant()) {
            (_, Some(number)) => of_number(&number),
            (Measure::In(variable), _)
                if series.variables().first().is_some_and(|first| first != variable) =>
            {
                let moved = variable.put_before(series.variables());
                match series.as_quotient() {
                    exact if !series.variables().contains(variable) => {
                        Ok(scalar(Interval { is_nonzero: exact.is_some(), ..Interval::default() }))
                    }
                    Some(_) => self.outline(&series.by_powers_of(variable, moved)?).map(Estimate::Series),
                    None => Ok(Estimate::UNKNOWN),
                }
            }
            (Measure::Total, _) if series.has_rows() => Ok(match series.exact()? {
                Some(quotient)
                    if quotient
                        .denominator()
                        .terms()
                        .next()
                        .is_some_and(|(at, _)| at.total_degree() == 0) =>
                {
                    by_total_degree(quotient.numerator())
                        .times(&by_total_degree(quotient.denominator()).pow(&scalar(Interval::exactly(-1))))
                }
                _ => Estimate::UNKNOWN,
            }),
            _ => self.outline(series).map(Estimate::Series),
        }
    }

    /// Where the series starts in its own first variable.
    pub fn outline(&self, series: &Series) -> Result<Growth> {
        let outline = series.outline(series.variable())?;
        self.may_have_pole.set(self.may_have_pole.get() || outline.rest < 0);
        if outline.waits.is_some() {
            self.waits.replace(outline.waits);
        }
        let constant = outline.constant.as_number().cloned().unwrap_or(Number::ZERO);
        let growth =
            Growth::new(constant, Some(outline.rest.into()), outline.is_sharp.then(|| outline.rest.into()));
        Ok(if series.modulus().is_some() { growth.among_residues() } else { growth })
    }

    /// In total degree only a unit has an inverse or a root: the terms of 1/(x + y^2) fall without end.
    pub fn power(&self, base: &Estimate, exponent: &Estimate) -> Estimate {
        let is_natural =
            exponent.interval().is_some_and(|exponent| exponent.is_whole() && exponent.is_at_least(0));
        if matches!(base, Estimate::Series(growth) if !growth.is_unit())
            && !exponent.interval().is_some_and(Interval::is_whole)
        {
            self.may_have_roots.set(true);
        }
        match (self.measure, base) {
            (Measure::Total, Estimate::Series(growth)) if !growth.is_unit() && !is_natural => {
                Estimate::UNKNOWN
            }
            _ => base.pow(exponent),
        }
    }

    fn raised(&self, base: &Value, exponent: &Value) -> Result<Bound> {
        let (estimate, power) = (self.estimate(base)?, self.estimate(exponent)?);
        let is_positive = power.interval().is_some_and(|power| power.is_whole() && power.is_at_least(1));
        let has_variable = has_variable(base) && is_positive;
        let Some(variable) = as_variable(base) else {
            return Ok(Bound { has_variable, ..self.power(&estimate, &power).into() });
        };
        self.may_have_pole
            .set(self.may_have_pole.get() || !power.interval().is_some_and(|power| power.is_at_least(0)));
        self.may_have_roots
            .set(self.may_have_roots.get() || !power.interval().is_some_and(Interval::is_whole));
        let is_measured = matches!(self.measure, Measure::In(measured) if measured == variable);
        let curve =
            power.interval().and_then(|power| power.low.clone()).filter(|_| is_measured && is_positive);
        let at_power = curve.map(|curve| (curve, base.clone().into()));
        Ok(Bound { at_power, has_variable, ..estimate.pow(&power).into() })
    }

    fn quotient(&self, operands: &[Value], at_power: Option<&(Curve, Thunk)>) -> Result<Estimate> {
        let divisor = self.estimate(&operands[1])?;
        if let (Estimate::Series(growth), Some((power, outer))) = (&divisor, at_power)
            && !growth.is_unit()
            && let Some(outer) = attempt(outer.force().and_then(|outer| outer.to_series()))?
        {
            let argument = Growth::starting(Interval::exactly(power.clone()));
            return Ok(Estimate::Series(argument.inside(&self.outline(&outer)?)));
        }
        Ok(self.estimate(&operands[0])?.times(&self.power(&divisor, &exactly(-1))))
    }

    /// The outcome of a comparison of numbers, if it is the same for every index.
    fn decided(&self, operator: Comparison, a: &Value, b: &Value) -> Result<Option<bool>> {
        if !Contents::of(a)?.is_number() || !Contents::of(b)?.is_number() {
            return Ok(None);
        }
        let difference = self.estimate(a)?.plus(&self.estimate(b)?.negated());
        let is_positive = |interval: &Interval| interval.low.as_ref().is_some_and(Curve::is_positive);
        Ok(match difference.interval() {
            Some(interval) if is_positive(interval) => Some(operator.holds_for(Ordering::Greater)),
            Some(interval) if is_positive(&interval.negated()) => Some(operator.holds_for(Ordering::Less)),
            _ => None,
        })
    }
}

/// The fixed series that an operation gives at one power, if its operands are such series or numbers.
fn at_power(operation: Operation, operands: &[Value]) -> Option<(Curve, Thunk)> {
    let known = |operand: &Value| operand.detail::<Bound>()?.at_power.clone();
    let (power, _) = operands.iter().find_map(known)?;
    let outer = |operand: &Value| match operand {
        Value::Number(_) => Some(Thunk::from(operand.clone())),
        _ => known(operand).filter(|(own, _)| *own == power).map(|(_, outer)| outer),
    };
    let outers: Vec<_> = operands.iter().map(outer).collect::<Option<_>>()?;
    let binary = match operation {
        Operation::Add => arithmetic::add,
        Operation::Multiply => arithmetic::mul,
        Operation::Divide => arithmetic::div,
        Operation::Power => arithmetic::pow,
        Operation::Builtin(builtin) if builtin.nature == Nature::Analytic => {
            let run = builtin.run;
            return Some((power, Thunk::delay(move || run(&[outers[0].force()?]))));
        }
        _ => return None,
    };
    Some((power, Thunk::delay(move || binary(outers[0].force()?, outers[1].force()?))))
}

impl Analysis for Bounds {
    fn operate(&self, operation: Operation, operands: &[Value], contents: Contents) -> Result<Finding> {
        use Operation::*;
        let estimate = |value: &Value| self.estimate(value);
        let is_nonzero_number = |value: &Value| matches!(value, Value::Number(number) if !number.is_zero());
        if let Some(bound) = self.in_dirichlet_series(operation, operands)? {
            return Ok(Finding::of(bound));
        }
        let at_power = at_power(operation, operands);
        let mut bound: Bound = match (operation, operands) {
            _ if contents.is_matrix || contents.depth > 1 => return Ok(Finding::Nothing),
            (Compare(operator), [a, b]) => {
                return Ok(self
                    .decided(operator, a, b)?
                    .map_or(Finding::Nothing, |holds| Finding::Value(holds.into())));
            }
            (Add, [a, b]) => estimate(a)?.plus(&estimate(b)?).into(),
            (Multiply, [a, b]) => estimate(a)?.times(&estimate(b)?).into(),
            (Divide, _) => self.quotient(operands, at_power.as_ref())?.into(),
            (Power, [base, exponent]) => self.raised(base, exponent)?,
            (Choice, [_, only]) => estimate(only)?.into(),
            (Choice, [_, a, b]) => estimate(a)?.either(&estimate(b)?).into(),
            (Prime, [body]) => self.moved(body, &Interval::exactly(-1))?.into(),
            (Builtin(builtin), _) if contents.depth == 0 => self.builtin(builtin, operands, contents)?,
            (Substitute(filled), [subject, arguments @ ..]) => {
                self.substitution(subject, filled, arguments, contents)?.into()
            }
            (AnyArgument { floor: Some(floor) }, _) if contents.is_number() => {
                scalar(Interval::between(Some(floor.into()), None)).into()
            }
            (Hypothesis, _) if contents.depth == 0 && self.of_contents(contents).interval().is_none() => {
                Estimate::power_series().into()
            }
            _ => return Ok(Finding::Nothing),
        };
        if let (Add | Multiply, [a, b]) = (operation, operands) {
            bound.has_variable =
                has_variable(a) && is_nonzero_number(b) || is_nonzero_number(a) && has_variable(b);
        }
        bound.at_power = bound.at_power.or(at_power);
        if let (Estimate::Series(growth), true, Add | Multiply | Divide) =
            (&bound.estimate, self.has_modulus, operation)
        {
            bound = Estimate::Series(growth.among_residues()).into();
        }
        Ok(Finding::of(bound))
    }

    fn indexed(&self, operator: IndexedOperator, indices: &Indices, term: TermAt) -> Result<Finding> {
        Ok(Finding::of(Bound::from(self.over_range(operator, indices, term)?)))
    }

    fn confirms(&self, hypothesis: &Value, value: &Value) -> Result<bool> {
        Ok(hypothesis.detail::<Bound>().is_none()
            || self.estimate(value)?.growth().valuation().is_at_least(0))
    }

    fn is_about_valuations(&self) -> bool {
        true
    }
}

fn by_total_degree(polynomial: &Polynomial) -> Estimate {
    let degrees = || polynomial.terms().map(|(powers, value)| (powers.total_degree(), value));
    let constant =
        degrees().find(|(degree, _)| *degree == 0).map_or(Number::ZERO, |(_, value)| value.clone());
    match degrees().map(|(degree, _)| degree).filter(|degree| *degree > 0).min() {
        Some(rest) => Estimate::Series(Growth::new(constant, Some(rest.into()), Some(rest.into()))),
        None => scalar(Interval::of(&constant)),
    }
}
