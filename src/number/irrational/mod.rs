//! Algebraic numbers and transcendental constants, exactly.
//!
//! An algebraic number is a sum of products of radicals and roots, with Gaussian rational coefficients.
//! A constant is a quotient of sums of products of `pi`, exponentials, logarithms and the like, with
//! algebraic coefficients. Signs and digits come from intervals that are proven to hold the value.

mod algebraic;
mod combination;
mod coprimality;
mod decision;
mod elementary;
mod enclosure;
mod fixed;
mod gamma_zeta;
mod interval;
mod isolation;
mod rademacher;
mod radicals;
mod spelling;
#[cfg(test)]
mod tests;
mod transcendental;

pub(super) use combination::Combination;
pub(crate) use coprimality::gcd_degree_bound;
pub(crate) use decision::guess_turns;
pub(crate) use fixed::Fixed;
pub(crate) use isolation::irrational_roots;
pub(crate) use rademacher::partition_number;
pub(super) use radicals::fractional_power;
pub(crate) use spelling::{Spelling, SpeltProduct, joined};
pub(super) use transcendental::Transcendental;

use super::Number;
use super::scalar::Form;
use crate::base::Result;

pub(super) fn add(a: &Number, b: &Number) -> Number {
    if a.is_transcendental() || b.is_transcendental() {
        return Transcendental::of(a).add(&Transcendental::of(b));
    }
    algebraic::add(a, b)
}

pub(super) fn mul(a: &Number, b: &Number) -> Number {
    if a.is_transcendental() || b.is_transcendental() {
        return Transcendental::of(a).mul(&Transcendental::of(b));
    }
    algebraic::mul(a, b)
}

pub(super) fn inverse(number: &Number) -> Result<Number> {
    match &number.0 {
        Form::Transcendental(_) if number.equals(&Number::ZERO)? => Number::ZERO.inverse(),
        Form::Transcendental(quotient) => quotient.inverse(),
        _ => algebraic::inverse(number),
    }
}

pub(super) fn conj(number: &Number) -> Number {
    match &number.0 {
        Form::Transcendental(quotient) => quotient.conj(),
        Form::Algebraic(terms) if !terms.is_plainly_real() => algebraic::conj(terms),
        _ => number.clone(),
    }
}

/// A whole power of an irrational number that is a single product, which needs no squaring.
pub(super) fn power_of_monomial(base: &Number, exponent: &Number) -> Result<Option<Number>> {
    match &base.0 {
        Form::Transcendental(quotient) => quotient.power_of_monomial(exponent),
        Form::Algebraic(terms) => algebraic::power_of_monomial(terms, exponent),
        _ => Ok(None),
    }
}

impl Number {
    /// Rational, or plainly its own conjugate.
    pub(crate) fn is_real(&self) -> bool {
        match &self.0 {
            Form::Algebraic(_) | Form::Transcendental(_) => self.im().is_zero(),
            _ => self.is_rational(),
        }
    }

    /// As far as its form shows.
    #[inline]
    pub(crate) fn is_transcendental(&self) -> bool {
        matches!(self.0, Form::Transcendental(_))
    }

    pub(crate) fn is_algebraic(&self) -> bool {
        self.is_gaussian() || matches!(self.0, Form::Algebraic(_))
    }

    /// The number as a sum of simple numbers, each with a rational weight. It must be no residue.
    pub(crate) fn components(&self) -> Vec<(Number, Number)> {
        let of_terms = |terms: &Combination, single: &dyn Fn(Combination) -> Number| {
            let each = terms.terms().iter().flat_map(|(monomial, coefficient)| {
                let parts = coefficient.components().into_iter();
                parts.map(move |(unit, weight)| (single(Combination::single(monomial.clone(), unit)), weight))
            });
            each.collect()
        };
        match &self.0 {
            Form::Algebraic(terms) => of_terms(terms, &algebraic::number),
            Form::Transcendental(quotient) => {
                of_terms(&quotient.numerator, &|term| quotient.with_numerator(term))
            }
            _ => [(Self::ONE, self.re()), (Self::imaginary_unit(), self.im())]
                .into_iter()
                .filter(|(_, weight)| !weight.is_zero())
                .collect(),
        }
    }

    /// The positive rational that leaves the weights of its components whole and without a common factor.
    fn content(&self) -> Number {
        combination::content(self.components().iter().map(|(_, weight)| weight))
    }
}
