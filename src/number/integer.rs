//! The door to big-integer arithmetic.

use num_bigint::BigInt;
use num_integer::Integer;

pub(crate) fn mul(a: &BigInt, b: &BigInt) -> BigInt {
    a * b
}

/// The quotient rounded toward zero, and the remainder.
pub(crate) fn div_rem(a: &BigInt, b: &BigInt) -> (BigInt, BigInt) {
    a.div_rem(b)
}

pub(crate) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    a.gcd(b)
}

pub(crate) fn pow(base: &BigInt, exponent: u64) -> BigInt {
    num_traits::pow::Pow::pow(base, exponent)
}

/// The integer part of the `degree`th root of `a`, which is not negative.
pub(crate) fn root(a: &BigInt, degree: u32) -> BigInt {
    a.nth_root(degree)
}

pub(crate) fn to_decimal(a: &BigInt) -> String {
    a.to_string()
}

/// Reads a run of ASCII digits.
pub(crate) fn from_decimal(digits: &str) -> Option<BigInt> {
    digits.parse().ok()
}

/// low (low + 1) ... high, or 1 if there are no factors.
pub(crate) fn range_product(low: u64, high: u64) -> BigInt {
    (low..=high).map(BigInt::from).product()
}
