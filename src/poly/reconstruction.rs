//! Rational function reconstruction, by Euclid's algorithm.

use super::{Polynomial, Variable};
use crate::base::{Result, budget};
use crate::number::Number;

/// The numerator of at most this degree, and the least denominator, of a quotient that is `residue`
/// modulo `modulus`. They may have a factor of the modulus in common; then there is no such quotient.
pub(crate) fn reconstruct(
    residue: Polynomial,
    modulus: Polynomial,
    degree: usize,
    variable: Variable,
) -> Result<(Polynomial, Polynomial)> {
    // Each pair is a remainder and the multiple of the residue that it is.
    let (mut previous, mut current) = ((modulus, Polynomial::zero()), (residue, Polynomial::one()));
    while current.0.degree(variable) > degree as i64 {
        budget::look()?;
        let (quotient, remainder) = previous.0.div_rem(&current.0)?;
        let multiple = previous.1.sub(&quotient.mul(&current.1)?)?;
        // Monic remainders keep the numbers small.
        let scale = remainder.terms().next_back().map_or(Ok(Number::ONE), |(_, top)| top.inverse())?;
        previous = std::mem::replace(&mut current, (remainder.scale(&scale), multiple.scale(&scale)));
    }
    Ok(current)
}
