//! Reading terms out of a series.

use super::coefficient::read_too_early;
use crate::base::budget::Counter;
use crate::base::{ErrorKind, Limit, Result};
use crate::number::Number;
use crate::poly::{Polynomial, Quotient, Variable, far_term};
use crate::series::{Coefficient, Series, truncated};

/// A term of a quotient this far past those at hand is computed by itself.
const FAR: i64 = 400;

impl Series {
    /// The coefficient of a power of the first variable.
    pub fn coefficient(&self, exponent: i64) -> Result<Coefficient> {
        self.coefficient_in(self.variable(), exponent)
    }

    /// The coefficient of a power of `variable`, which is its first or one that it lacks.
    pub fn coefficient_in(&self, variable: Variable, exponent: i64) -> Result<Coefficient> {
        let coefficient = self.plain_coefficient(variable, exponent)?;
        if let Some(modulus) = self.modulus() { coefficient.modulo(modulus) } else { Ok(coefficient) }
    }

    /// Here a zero need not be a residue.
    fn plain_coefficient(&self, variable: Variable, exponent: i64) -> Result<Coefficient> {
        if let Some(polynomial) = self.as_quotient().and_then(Quotient::as_polynomial) {
            let number = polynomial.number_at(variable, exponent).map(Coefficient::from);
            return Ok(number.unwrap_or_else(|| polynomial.coefficient(variable, exponent).into()));
        }
        crate::base::budget::poll()?;
        let view = self.view_in(variable)?;
        let exponent = super::view::exponent_within_reach(exponent.into())?;
        let inner = (exponent - view.shift) / view.stretch;
        if inner - view.node.settled() > 1 && inner <= view.node.end {
            if let crate::series::Recipe::Exact(quotient) = &view.node.recipe
                && (exponent - view.shift) % view.stretch == 0
                && let Some(term) = far_coefficient(quotient, inner - view.node.settled(), inner)?
            {
                return Ok(Coefficient::Number(&term * &view.scale));
            }
            if let crate::series::Recipe::Lift(residues) = &view.node.recipe
                && (exponent - view.shift) % view.stretch == 0
                && let Coefficient::Number(residue) = residues.coefficient(inner)?
            {
                return Ok(Coefficient::Number(&residue.lift() * &view.scale));
            }
            Limit::Length.check(inner.abs_diff(view.node.start))?;
            if (exponent - view.shift) % view.stretch == 0
                && let Some(term) = view.node.far_term(inner)?
            {
                return Ok(Coefficient::Number(&term * &view.scale));
            }
            let counter = Counter::new(inner.abs_diff(view.node.start) + 1);
            for earlier in view.node.settled()..inner {
                counter.reach(earlier.abs_diff(view.node.start));
                match view.node.term(earlier) {
                    Err(error) if error.kind() == ErrorKind::Truncated => break,
                    term => drop(term?),
                }
            }
        }
        match view.term(exponent) {
            Ok(term) if term.is_pending() => Err(read_too_early()),
            Ok(term) => term.into_coefficient(),
            Err(error) if error.kind() == ErrorKind::Truncated && !self.has_rows() => {
                Err(truncated(variable, view.shift + view.stretch * view.node.settled()))
            }
            Err(error) => Err(error),
        }
    }

    /// The coefficient of a series in one variable.
    pub fn number(&self, exponent: i64) -> Result<Number> {
        self.coefficient(exponent)?.as_number().cloned().ok_or_else(|| {
            crate::base::Error::new("this needs a series in one variable, but it has more")
                .with_help("take a row with `f[n]`, or give a variable a value, as in `f(x, 1)`")
        })
    }

    /// The exponent of the first negative power that it has.
    pub fn pole(&self) -> Result<Option<i64>> {
        if self.as_quotient().and_then(Quotient::as_polynomial).is_some() {
            return Ok(None);
        }
        for exponent in self.start()?..0 {
            if !self.coefficient(exponent)?.is_zero() {
                return Ok(Some(exponent));
            }
        }
        Ok(None)
    }

    /// The k of its `O(x^k)`, if the search meets one.
    pub fn known_order(&self) -> Result<Option<i64>> {
        let start = self.start()?;
        for exponent in start..start.saturating_add(Limit::Search.get() as i64) {
            match self.coefficient(exponent) {
                Err(error) if error.kind() == ErrorKind::Truncated => return Ok(Some(exponent)),
                term => drop(term?),
            }
        }
        Ok(None)
    }

    /// The polynomial of its terms below `order`.
    pub fn truncation(&self, order: i64) -> Result<Series> {
        let variable = Series::from(self.variable());
        let start = self.start()?;
        Limit::Length.check(order.saturating_sub(start).max(0) as u64)?;
        let terms = (start..order).map(|n| self.coefficient(n)?.to_series()?.mul(&variable.pow(&n.into())?));
        Self::sum(terms.collect::<Result<_>>()?)
    }
}

/// Term `n` of a quotient in one variable by repeated squaring, if that beats `gap` more steps.
fn far_coefficient(quotient: &Quotient, gap: i64, n: i64) -> Result<Option<Number>> {
    let (Some(variable), None) = (quotient.variables().first(), quotient.variables().second()) else {
        return Ok(None);
    };
    let (above, below) = (quotient.numerator(), quotient.denominator());
    if quotient.as_polynomial().is_some() {
        return Ok(above.coefficient(variable, n).as_constant());
    }
    if gap < FAR || above.degree(variable).max(below.degree(variable)) > gap / 16 {
        return Ok(None);
    }
    let dense = |part: &Polynomial| part.to_dense(variable);
    far_term(&dense(above)?, &dense(below)?, n as u64).map(Some)
}
