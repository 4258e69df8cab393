//! Small tools for coefficient vectors, lowest power first.

use num_bigint::BigInt;
use num_traits::One;

use crate::base::{Limit, Result, budget};
use crate::number::{Number, integer};

pub(super) fn zeros(length: u64) -> Result<Vec<Number>> {
    Limit::Length.check(length)?;
    budget::reserve(length.saturating_mul(size_of::<Number>() as u64))?;
    Ok(vec![Number::ZERO; length as usize])
}

/// Without the zeros at the high end.
pub(super) fn trimmed(coefficients: &[Number]) -> &[Number] {
    &coefficients[..coefficients.iter().rposition(|value| !value.is_zero()).map_or(0, |last| last + 1)]
}

/// The bits of the largest.
pub(super) fn height(values: &[Number]) -> u64 {
    values.iter().map(Number::bits).max().unwrap_or(0)
}

pub(super) fn common_denominator<'a>(values: impl IntoIterator<Item = &'a Number>) -> Result<BigInt> {
    let mut common = BigInt::one();
    for value in values.into_iter().filter(|value| !value.is_integer()) {
        budget::poll()?;
        let denominator = value.denominator();
        let missing = integer::div_rem(&denominator, &integer::gcd(&common, &denominator)).0;
        common = integer::mul(&common, &missing);
    }
    Ok(common)
}

/// Gaussian integers, and the least number that they all stand over.
pub(super) fn over_common_denominator(values: &[Number]) -> Result<(Vec<Number>, Number)> {
    let common = Number::from(common_denominator(values)?);
    let whole = values.iter().map(|value| budget::poll().map(|()| value * &common));
    Ok((whole.collect::<Result<_>>()?, common))
}

/// The real and the imaginary part of a Gaussian integer.
pub(super) fn integer_parts(value: &Number) -> [BigInt; 2] {
    [value.re(), value.im()].map(|part| part.integer().unwrap_or_default().into_owned())
}

/// About log2 of the absolute value of a non-zero integer.
pub(super) fn log2(value: &BigInt) -> f64 {
    let dropped = value.bits().saturating_sub(64);
    let top = u64::try_from(value.magnitude() >> dropped).unwrap_or(u64::MAX);
    (top as f64).log2() + dropped as f64
}
