//! The machinery behind `integer` and `convolution`.

pub(super) mod decimal;
pub(super) mod digits;
pub(super) mod division;
pub(super) mod entries;
pub(super) mod field;
pub(super) mod gcd;
pub(super) mod lanes;
pub(super) mod parallel;
pub(super) mod primes;
pub(super) mod product;
pub(super) mod relaxed;
pub(super) mod remainder;
mod scratch;
pub(super) mod transform;
