//! The series engine, without the language.

use std::fmt;
use std::rc::Rc;

use crate::base::budget::{self, Watch, in_host_code};
use crate::base::{Error, Limit, Result};
use crate::number::Number;
use crate::poly::{Polynomial, Variable};
use crate::series::{self, equations::System};

/// A lazy series in `x` with exact terms, finitely many of them at negative powers.
///
/// Terms are computed when they are asked for, and kept. A clone shares them.
///
/// ```
/// use seqalg::{Number, Series};
///
/// let x = Series::x();
/// let fibonacci = x.div(&Series::polynomial([1, -1, -1]))?;
/// assert_eq!(fibonacci.take(7)?, [0, 1, 1, 2, 3, 5, 8].map(Number::from));
/// assert_eq!(fibonacci.coefficient(100)?.to_string(), "354224848179261915075");
/// # Ok::<(), seqalg::Error>(())
/// ```
#[derive(Clone)]
pub struct Series(series::Series);

/// Runs under the default limits. One that is met deep inside the arithmetic comes back as an error.
fn limited<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    budget::watched(Watch::default(), work)
}

fn guarded(build: impl FnOnce() -> Result<series::Series>) -> Result<Series> {
    limited(build).map(Series)
}

impl Series {
    /// The variable.
    pub fn x() -> Self {
        Self(Variable::X.into())
    }

    /// The polynomial with these coefficients, lowest power first.
    pub fn polynomial(coefficients: impl IntoIterator<Item = impl Into<Number>>) -> Self {
        Self(Polynomial::from_dense(Variable::X, coefficients.into_iter().map(Into::into).collect()).into())
    }

    /// The series whose coefficient of `x^n` is `term(n)`.
    ///
    /// ```
    /// use seqalg::{Number, Series};
    ///
    /// let squares = Series::from_fn(|n| Number::from((n * n) as i64));
    /// assert_eq!(squares.converse()?.take(5)?, [0, 1, -4, 23, -156].map(Number::from));
    /// # Ok::<(), seqalg::Error>(())
    /// ```
    pub fn from_fn(term: impl Fn(u64) -> Number + 'static) -> Self {
        Self(series::Series::from_rule(Variable::X.into(), 0, move |n| {
            Ok(in_host_code(|| term(n as u64)).into())
        }))
    }

    /// The series `f` with `f = right_side(f)`: the non-zero one that iteration from zero reaches,
    /// or else the only one. The function may be called more than once.
    ///
    /// ```
    /// use seqalg::{Number, Series};
    ///
    /// // b = 1 + x*b^2
    /// let catalan = Series::define(|b| Series::polynomial([1]).add(&Series::x().mul(&b.pow(2)?)?))?;
    /// assert_eq!(catalan.take(6)?, [1, 1, 2, 5, 14, 42].map(Number::from));
    /// # Ok::<(), seqalg::Error>(())
    /// ```
    pub fn define(right_side: impl Fn(&Series) -> Result<Series> + 'static) -> Result<Self> {
        let sides = move |unknowns: &[series::Series]| {
            Ok(vec![in_host_code(|| right_side(&Self(unknowns[0].clone())))?.0])
        };
        guarded(|| {
            let system = System::new();
            let first = sides(&[system.unknown("f", Variable::X.into())])?;
            Ok(system.define(first, Rc::new(sides))?.swap_remove(0))
        })
    }

    /// The only power series `f` that starts with `first_terms` and makes `difference(f)` zero.
    /// Where there is none, or more than one, reading a term gives an error that says so. An equation with
    /// more conditions than terms is checked only to a finite order, which a [`Session`](crate::Session) states.
    ///
    /// ```
    /// use seqalg::{Number, Series};
    ///
    /// // f(f(x)) = x + x^2
    /// let root = Series::solve([0, 1], |f| f.compose(f)?.sub(&Series::polynomial([0, 1, 1])))?;
    /// assert_eq!(root.coefficient(3)?.to_string(), "-1/4");
    /// # Ok::<(), seqalg::Error>(())
    /// ```
    pub fn solve(
        first_terms: impl IntoIterator<Item = impl Into<Number>>,
        difference: impl FnOnce(&Series) -> Result<Series>,
    ) -> Result<Self> {
        let first_terms: Vec<Number> = first_terms.into_iter().map(Into::into).collect();
        guarded(|| {
            let system = System::new();
            let unknown = Self(system.unknown("f", Variable::X.into()));
            for (index, term) in (0..).zip(first_terms) {
                system.pin(0, index, term.into())?;
            }
            Ok(system.solve(vec![in_host_code(|| difference(&unknown))?.0])?.swap_remove(0))
        })
    }

    /// The coefficient of `x^exponent`.
    pub fn coefficient(&self, exponent: i64) -> Result<Number> {
        limited(|| self.0.number(exponent))
    }

    /// The coefficients of `x^0` to `x^(count - 1)`. It is an error if that would hide negative powers.
    pub fn take(&self, count: usize) -> Result<Vec<Number>> {
        Limit::Length.check(count as u64)?;
        limited(|| match self.0.pole()? {
            Some(exponent) => {
                Err(Error::new(format!("the series has negative powers, from x^{exponent} on"))
                    .with_help("read them with `coefficient`"))
            }
            None => (0..count as i64).map(|exponent| self.0.number(exponent)).collect(),
        })
    }

    /// The sum.
    pub fn add(&self, other: &Self) -> Result<Self> {
        guarded(|| self.0.add(&other.0))
    }

    /// The difference.
    pub fn sub(&self, other: &Self) -> Result<Self> {
        guarded(|| self.0.sub(&other.0))
    }

    /// The product.
    pub fn mul(&self, other: &Self) -> Result<Self> {
        guarded(|| self.0.mul(&other.0))
    }

    /// The quotient.
    pub fn div(&self, divisor: &Self) -> Result<Self> {
        guarded(|| self.0.div(&divisor.0))
    }

    /// A whole or rational power. A root leads with a positive term.
    pub fn pow(&self, exponent: impl Into<Number>) -> Result<Self> {
        let exponent = exponent.into();
        guarded(|| self.0.pow(&exponent))
    }

    /// The exponential. A constant term makes its terms irrational.
    pub fn exp(&self) -> Result<Self> {
        guarded(|| self.0.exp())
    }

    /// The logarithm of a series with a constant term.
    pub fn log(&self) -> Result<Self> {
        guarded(|| self.0.log())
    }

    /// The derivative.
    pub fn derivative(&self) -> Result<Self> {
        guarded(|| self.0.derivative(Variable::X))
    }

    /// The integral from 0.
    pub fn integral(&self) -> Result<Self> {
        guarded(|| self.0.integral(Variable::X))
    }

    /// `self(argument)`. Unless `self` is a quotient of polynomials, the argument has no constant term.
    pub fn compose(&self, argument: &Self) -> Result<Self> {
        guarded(|| self.0.compose(&argument.0))
    }

    /// The series `g` with `self(g) = x`.
    pub fn converse(&self) -> Result<Self> {
        guarded(|| self.0.converse())
    }
}

/// Shows no terms, since computing them may take long or fail.
impl fmt::Debug for Series {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Series").finish_non_exhaustive()
    }
}
