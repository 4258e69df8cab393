//! The degree of a lazy rational function, which often shows cheaply that it is no polynomial.

use crate::base::{Result, error::attempt};
use crate::poly::{Quotient, Variable};
use crate::series::{Recipe, Series};

/// Terms past the degree are looked at only if it is this small, and then only this many.
const HIGHEST_DEGREE: f64 = 2000.0;
const LOOKED_AT: i64 = 12;

/// Bounds on the degree of a numerator less that of its denominator; infinite where there is none.
#[derive(Clone, Copy)]
pub(in crate::series) struct Degree {
    low: f64,
    high: f64,
}

impl Degree {
    const UNKNOWN: Degree = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };

    fn of_quotient(quotient: &Quotient, variable: Variable) -> Self {
        let degree = (quotient.numerator().degree(variable) - quotient.denominator().degree(variable)) as f64;
        Self { low: degree, high: degree }
    }

    fn of_series(series: &Series, variable: Variable) -> Self {
        match (series.as_quotient(), series.as_lazy()) {
            (Some(quotient), _) => Self::of_quotient(quotient, variable),
            (_, Some(lazy)) if series.variable() == variable => {
                let shift = lazy.view.shift as f64;
                lazy.view.node.degree.times(lazy.view.stretch as f64).plus(Self { low: shift, high: shift })
            }
            _ => Self::UNKNOWN,
        }
    }

    pub fn of(recipe: &Recipe, variable: Variable) -> Self {
        let of = |series| Self::of_series(series, variable);
        match recipe {
            Recipe::Exact(quotient) => Self::of_quotient(quotient, variable),
            // The leading terms of a sum may cancel.
            Recipe::Sum(parts) => Self {
                high: parts.iter().map(|part| of(part).high).fold(f64::MIN, f64::max),
                ..Self::UNKNOWN
            },
            Recipe::Product(a, b) => of(a).plus(of(b)),
            Recipe::Quotient(a, b) => of(a).plus(of(b).times(-1.0)),
            Recipe::Power(base, exponent) if let Some(whole) = exponent.to_i64() => {
                of(base).times(whole as f64)
            }
            _ => Self::UNKNOWN,
        }
    }

    fn plus(self, other: Self) -> Self {
        Self { low: self.low + other.low, high: self.high + other.high }
    }

    fn times(self, factor: f64) -> Self {
        let (a, b) = (self.low * factor, self.high * factor);
        Self { low: a.min(b), high: a.max(b) }
    }
}

impl Series {
    /// Whether a term past its degree proves that a quotient goes on for ever.
    pub(in crate::series) fn is_plainly_endless(&self) -> Result<bool> {
        let Some(lazy) = self.as_lazy().filter(|lazy| lazy.view.node.exact.get().is_none()) else {
            return Ok(false);
        };
        let (view, degree) = (&lazy.view, lazy.view.node.degree.high);
        if degree - view.node.start as f64 > HIGHEST_DEGREE {
            return Ok(false);
        }
        let first = (degree as i64).saturating_add(1).max(view.node.start);
        for exponent in first..first + LOOKED_AT {
            if attempt(view.node.term(exponent))?.is_some_and(|term| !term.is_zero()) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
