//! What an expression evaluates to, and how one kind passes for another. Values know nothing
//! of the interpreter: its functions come to them as `Callable`s.

pub(crate) mod application;
pub(crate) mod arithmetic;
pub(crate) mod builtin;
pub(crate) mod calculus;
pub(crate) mod chart;
pub(crate) mod comparison;
pub(super) mod counting;
pub(crate) mod dirichlet;
pub(crate) mod function;
pub(crate) mod indexing;
pub(crate) mod list;
pub(crate) mod matrices;
pub(crate) mod symbolic;
pub(crate) mod thunk;
pub(crate) mod total;
pub(crate) mod view;
mod viewing;

use std::rc::Rc;

use self::chart::Chart;
use self::function::Function;
use self::list::List;
use self::symbolic::Symbolic;
use self::view::Truth;
use crate::base::{Error, Result, Signal, budget};
use crate::holonomic::{self, Expression};
use crate::number::Number;
use crate::poly::matrix::Matrix;
use crate::poly::{Polynomial, Variable, Variables};
use crate::series::dirichlet::Dirichlet;
use crate::series::{Coefficient, Series};

#[derive(Clone)]
pub(crate) enum Value {
    Number(Number),
    Series(Series),
    List(List),
    Matrix(Rc<Matrix<Coefficient>>),
    /// A series or a matrix with fractional powers, or in another order of its variables.
    Charted(Rc<(Value, Chart)>),
    /// A formula in the whole number `n`, which prints as its closed form.
    Sequence(Expression),
    /// Seen only inside `dirichlet`.
    Dirichlet(Rc<Dirichlet>),
    Truth(Truth),
    Text(Rc<str>),
    Function(Function),
    /// A value that prints in a way of its own, and otherwise acts as itself.
    Presented(Rc<(Value, Look)>),
    /// A number as a constant in these variables, such as the first row of a triangle. It prints and
    /// computes as the number, but a call of it substitutes where a number would multiply.
    Constant(Rc<(Number, Variables)>),
    /// Seen only during an analysis.
    Symbolic(Rc<Symbolic>),
}

pub(crate) enum Look {
    /// A number that was rounded to this many places.
    Decimal {
        places: u32,
        exact: bool,
    },
    Fraction,
    /// Lines of the language that define the value.
    Script(Vec<String>),
    /// A series read from a file, with the indices that it covers.
    Data(std::ops::Range<i64>),
    /// Written as this formula.
    Formula(Expression),
    /// A truth value with the argument for it, which the prompt shows.
    Reason(String),
}

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        Self::Number(number)
    }
}

impl From<i64> for Value {
    fn from(integer: i64) -> Self {
        Self::Number(integer.into())
    }
}

impl From<bool> for Value {
    fn from(holds: bool) -> Self {
        Self::Truth(Truth { holds, up_to: None })
    }
}

impl From<Series> for Value {
    fn from(series: Series) -> Self {
        Self::Series(series)
    }
}

impl From<Polynomial> for Value {
    fn from(polynomial: Polynomial) -> Self {
        Self::Series(polynomial.into())
    }
}

impl From<Dirichlet> for Value {
    fn from(series: Dirichlet) -> Self {
        Self::Dirichlet(Rc::new(series))
    }
}

impl From<List> for Value {
    fn from(list: List) -> Self {
        Self::List(list)
    }
}

impl From<Matrix<Coefficient>> for Value {
    fn from(matrix: Matrix<Coefficient>) -> Self {
        // A residue among the entries makes residues of them all, zeros included.
        let modulus = matrices::entries(&matrix).find_map(Coefficient::modulus);
        let reduced = modulus.map(|modulus| budget::or_abandon(matrix.map(|entry| entry.modulo(&modulus))));
        Self::Matrix(Rc::new(reduced.unwrap_or(matrix)))
    }
}

impl Value {
    pub fn of_coefficient(coefficient: Coefficient) -> Result<Value> {
        match coefficient {
            Coefficient::Number(number) => Ok(number.into()),
            other => other.to_series().map(Value::Series),
        }
    }

    /// A sequence, unless `n` has dropped out of it.
    pub fn of_formula(formula: Expression) -> Result<Value> {
        if formula.has(Variable::N) {
            Ok(Self::Sequence(formula))
        } else {
            Self::of_coefficient(formula.term(0)?.into())
        }
    }

    /// Whether it is a function of one argument that is no formula in a variable.
    pub fn is_function_of_index(&self) -> bool {
        matches!(self, Self::Function(function) if function.arity() == 1 && function.formula_variables().is_none() && !matches!(function, Function::Composed(_)))
    }

    /// The coefficient of a power of `variable` in `series`, in the variables that are left.
    pub fn term_of(series: &Series, variable: Variable, exponent: i64) -> Result<Value> {
        let term = Self::of_coefficient(series.coefficient_in(variable, exponent)?)?;
        Ok(term.in_ring(series.ring().without(variable)))
    }

    pub fn presented(self, look: Look) -> Value {
        Self::Presented(Rc::new((self, look)))
    }

    /// The variables that it has, or had until they dropped out. A formula must be settled first.
    pub fn ring(&self) -> Variables {
        match self {
            Self::Series(series) => series.ring(),
            Self::Charted(charted) => charted.1.usual_all(charted.0.ring()),
            Self::Constant(constant) => constant.1,
            Self::Sequence(_) => Variable::N.into(),
            Self::Presented(presented) => presented.0.ring(),
            _ => Variables::NONE,
        }
    }

    pub fn in_ring(self, ring: Variables) -> Value {
        match self {
            Self::Series(series) => Self::Series(series.in_ring(ring)),
            Self::Charted(ref charted) if ring.iter().any(|variable| !self.ring().contains(variable)) => {
                let (inner, chart) = (*charted).as_ref().clone();
                let ring = chart.own_all(ring).merged(inner.ring());
                Self::Charted(Rc::new((inner.in_ring(ring), chart)))
            }
            Self::Number(number) if !ring.is_empty() => Self::Constant(Rc::new((number, ring))),
            Self::Constant(constant) => Self::Number(constant.0.clone()).in_ring(ring),
            other => other,
        }
    }

    /// The settled value, with its ring.
    pub fn into_operand(self) -> Result<(Value, Variables)> {
        match self {
            Self::Constant(constant) => Ok((constant.0.clone().into(), constant.1)),
            Self::Function(ref function) if let Some(value) = function.as_value()? => value.into_operand(),
            other => {
                let value = other.settle()?;
                let ring = value.ring();
                Ok((value, ring))
            }
        }
    }

    /// The number, if it prints as one.
    pub fn plain_number(&self) -> Option<Number> {
        match self {
            Self::Number(number) => Some(number.clone()),
            Self::Constant(constant) => Some(constant.0.clone()),
            Self::Presented(presented) => presented.0.plain_number(),
            _ => None,
        }
    }

    /// Whether it is a function that is defined by cases.
    pub fn has_cases(&self) -> bool {
        matches!(self, Self::Function(Function::Closure(closure)) if closure.has_cases())
    }

    /// The plain value: a formula as its series, and without any way of printing.
    pub fn settle(self) -> Result<Value> {
        match self {
            Self::Presented(presented) => presented.0.clone().settle(),
            Self::Constant(constant) => Ok(constant.0.clone().into()),
            Self::Function(function) => {
                function.as_value()?.map_or(Ok(Self::Function(function)), Self::settle)
            }
            plain => Ok(plain),
        }
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Self::Number(number) => number.kind(),
            Self::Charted(charted) if matches!(charted.0, Self::Matrix(_)) => {
                "a matrix with fractional powers"
            }
            Self::Charted(charted) if charted.1.has_roots() => "a series with fractional powers",
            Self::Charted(_) => "a series in another order of its variables",
            Self::Dirichlet(_) => "a Dirichlet series",
            Self::Sequence(_) => "a formula in n",
            Self::Series(series) if series.as_quotient().is_some_and(|q| q.as_polynomial().is_some()) => {
                "a polynomial"
            }
            Self::Series(_) => "a series",
            Self::List(_) => "a list",
            Self::Matrix(_) => "a matrix",
            Self::Truth(_) => "a truth value",
            Self::Text(_) => "text",
            Self::Function(_) => "a function",
            Self::Presented(presented) => presented.0.kind(),
            Self::Constant(constant) => Self::Number(constant.0.clone()).kind(),
            Self::Symbolic(_) => "a value that depends on an index",
        }
    }

    /// The error for finding this where `wanted` belongs.
    pub fn mismatch(&self, wanted: &str) -> Error {
        let error = Error::new(format!("expected {wanted}, but this is {}", self.kind()));
        match self {
            Self::Symbolic(_) => symbolic::cannot_tell(),
            Self::Function(function) => error.with_help(function.how_to_call()),
            Self::Truth(_) => error.with_help("turn it into a number with `if c then 1 else 0`"),
            Self::Number(number) if number.is_residue() => error.with_help("`lift` makes it a whole number"),
            Self::Dirichlet(_) => error.with_help("`dirichlet` around it gives the series of its terms"),
            Self::Matrix(_) => error.with_help("take an entry with `M[r, c]`"),
            Self::Series(series)
                if series.as_quotient().is_some() && series.variables().contains(Variable::N) =>
            {
                error.with_help(
                    "n is a variable here; to give it values, define `a(n) = ...` and use `a(5)` or `seq a`",
                ).with_signal(Some(Signal::NeedsIndex))
            }
            Self::Sequence(_) => error.with_help("call it for one term, or take them all with `seq`").with_signal(Some(Signal::NeedsIndex)),
            Self::Series(_) => error.with_help("take one term with `f[k]`, or a value with `f(2)`"),
            Self::List(_) => error.with_help(
                "square brackets make a list; round down with `floor`, or take an item with `list[k]`",
            ),
            _ => error,
        }
    }

    pub fn to_number(&self) -> Result<Number> {
        match self.clone().settle()? {
            Self::Number(number) => Ok(number),
            Self::Series(series) if let Some(number) = series.as_constant() => Ok(number),
            other => Err(other.mismatch("a number")),
        }
    }

    pub fn to_real(&self) -> Result<Number> {
        let number = self.to_number()?;
        if number.is_real() { Ok(number) } else { Err(number.not_real()) }
    }

    /// A whole number of any size.
    pub fn to_whole(&self) -> Result<Number> {
        if let Self::Number(number) = self
            && number.is_integer()
        {
            return Ok(number.clone());
        }
        match self.to_number() {
            Ok(number)
                if let whole = number.decided()?
                    && whole.is_integer() =>
            {
                Ok(whole)
            }
            Ok(number) if number.is_residue() => Err(Self::Number(number).mismatch("a whole number")),
            Ok(_) => Err(self.mismatch("a whole number").with_help("round it with `floor`")),
            Err(_) => Err(self.clone().settle()?.mismatch("a whole number")),
        }
    }

    /// A whole number as an index or a count; one that is too large saturates.
    pub fn to_index(&self) -> Result<i64> {
        let number = self.to_whole()?;
        Ok(number
            .to_i64()
            .unwrap_or(if number.is_negative() { i64::MIN } else { i64::MAX })
            .clamp(-i64::MAX / 2, i64::MAX / 2))
    }

    /// `to_index` where a negative number makes no sense.
    pub fn to_count(&self) -> Result<u64> {
        u64::try_from(self.to_index()?).map_err(|_| {
            Error::new("expected a count, but this number is negative").with_help("use 0 or more")
        })
    }

    pub fn to_truth(&self) -> Result<Truth> {
        match self.clone().settle()? {
            Self::Truth(truth) => Ok(truth),
            Self::Symbolic(_) => Err(symbolic::cannot_tell()),
            other => Err(Error::new(format!("expected true or false, but this is {}", other.kind()))
                .with_help("compare it with something, as in `k == 0`")),
        }
    }

    pub fn to_series(&self) -> Result<Series> {
        match self.clone().settle()? {
            Self::Number(number) => Ok(number.into()),
            Self::Series(series) => Ok(series),
            Self::List(list) => list.to_series(),
            Self::Charted(charted) => Chart::default().converted(&charted.0.to_series()?, &charted.1),
            other => Err(other.mismatch("a series")),
        }
    }

    /// A number, or a series as the entry of a row or a matrix.
    pub fn to_coefficient(&self) -> Result<Coefficient> {
        match self.clone().settle()? {
            Self::Number(number) => Ok(number.into()),
            Self::Series(series) => Ok(series.exact()?.map_or_else(|| series.into(), Coefficient::from)),
            charted @ Self::Charted(_) => charted.to_series().map(Coefficient::from),
            other => Err(other.mismatch("a number")),
        }
    }

    pub fn to_polynomial(&self) -> Result<Polynomial> {
        self.to_series()?.polynomial()?.ok_or_else(|| {
            Error::new("expected a polynomial, but this is an endless series")
                .with_help("cut it off with `poly (take 10 f)`")
        })
    }

    /// The series of its values, with zeros before its first case, if it is a function of one whole number.
    pub fn values_as_series(&self) -> Result<Option<Series>> {
        let Self::Function(function) = self else { return Ok(None) };
        if !self.is_function_of_index()
            || matches!(function, Function::Builtin(builtin) if !builtin.is_numeric_on_numbers())
        {
            return Ok(None);
        }
        let own = self.clone();
        List::series_of(function.first_case().unwrap_or(0).max(0), move |n| {
            application::apply(&own, &[n.into()])
        })
        .map(Some)
    }

    pub fn to_list(&self) -> Result<List> {
        if let Some(series) = self.values_as_series()? {
            return List::of_padded(&series);
        }
        if let Self::Presented(presented) = self
            && let (Self::Series(series), Look::Data(indices)) = &**presented
        {
            return List::of_data(series, indices.end);
        }
        match self.clone().settle()? {
            Self::List(list) => Ok(list),
            Self::Series(series) => List::of_terms(&series),
            Self::Sequence(term) => List::of_padded(&holonomic::series_of(&term, Variable::X, 0)?),
            Self::Matrix(matrix) => matrices::rows(&matrix),
            Self::Charted(charted) => match &*charted {
                (Self::Series(series), chart) => {
                    let first = series.first_variable();
                    let whole = series.compressed(first, chart.root(first))?.in_ring(series.ring());
                    match chart.outer(List::of_terms(&whole)?.into())? {
                        _ if series.ring().count() == 1 => List::of_terms(&whole),
                        terms => terms.to_list(),
                    }
                }
                (inner, chart) => chart.outer(inner.to_list()?.into())?.to_list(),
            },
            other => Err(other.mismatch("a list or a series")),
        }
    }

    /// The items of a list, or the coefficients of a series or a number with zeros for ever after.
    pub fn to_padded_list(&self) -> Result<List> {
        match self.clone().settle()? {
            Self::Charted(charted) if charted.0.ring().count() == 1 => List::of_padded(&self.to_series()?),
            Self::Series(_) | Self::Number(_) => List::of_padded(&self.to_series()?),
            other => other.to_list(),
        }
    }

    pub fn to_variable(&self) -> Result<Variable> {
        let series = self.to_series()?;
        let variable = series.variable();
        if series.is_variable(variable) {
            return Ok(variable);
        }
        Err(Error::new("expected a variable, but this is something else")
            .with_help("the variables are x, z, t, q, y, u and n, unless a definition hides one; `symbols a` declares more"))
    }
}
