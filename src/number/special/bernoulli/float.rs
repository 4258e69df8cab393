//! Positive binary floating-point numbers, and `(2 pi)^2` as one.
//!
//! An operation at a precision of `bits` has a relative error below `2^(2 - bits)`.

use num_bigint::BigInt;

use crate::base::{Result, budget};
use crate::number::integer;

/// `mantissa 2^exponent`
#[derive(Clone)]
pub(super) struct Float {
    mantissa: BigInt,
    exponent: i64,
}

impl From<BigInt> for Float {
    fn from(mantissa: BigInt) -> Self {
        Self { mantissa, exponent: 0 }
    }
}

fn shifted(value: &BigInt, by: i64) -> BigInt {
    if by >= 0 { value << by } else { value >> -by }
}

impl Float {
    /// From a number with this many bits after the point.
    pub fn from_fixed(mantissa: BigInt, point: u64) -> Self {
        Self { mantissa, exponent: -(point as i64) }
    }

    /// Rounded down, with this many bits after the point.
    pub fn to_fixed(&self, point: u64) -> BigInt {
        shifted(&self.mantissa, self.exponent + point as i64)
    }

    pub fn truncated(mut self, bits: u64) -> Self {
        let excess = self.mantissa.bits().saturating_sub(bits + 1);
        self.mantissa >>= excess;
        self.exponent += excess as i64;
        self
    }

    pub fn mul(&self, other: &Self, bits: u64) -> Self {
        let mantissa = integer::mul(&self.mantissa, &other.mantissa);
        Self { mantissa, exponent: self.exponent + other.exponent }.truncated(bits)
    }

    pub fn div(&self, other: &Self, bits: u64) -> Self {
        let divisor = other.clone().truncated(bits);
        let by = (bits + 1 + divisor.mantissa.bits()) as i64 - self.mantissa.bits() as i64;
        let mantissa = integer::div_rem(&shifted(&self.mantissa, by), &divisor.mantissa).0;
        Self { mantissa, exponent: self.exponent - by - divisor.exponent }
    }

    /// The quotient keeps at least as many bits as the mantissa had.
    pub fn div_word(&self, divisor: u64) -> Self {
        Self {
            mantissa: integer::div_rem(&(&self.mantissa << 64), &divisor.into()).0,
            exponent: self.exponent - 64,
        }
    }

    /// For a positive exponent, which multiplies the base's error and counts as twice as many operations.
    pub fn pow(&self, exponent: u64, bits: u64) -> Result<Self> {
        let mut power = self.clone();
        for bit in (0..exponent.ilog2()).rev() {
            budget::poll()?;
            power = power.mul(&power, bits);
            if exponent >> bit & 1 == 1 {
                power = power.mul(self, bits);
            }
        }
        Ok(power)
    }
}

/// As good as five operations. By the Chudnovskys' series, whose square needs no square root.
pub(super) fn two_pi_squared(bits: u64) -> Result<Float> {
    // The terms alternate, and each is 47 bits smaller than the last.
    let Split { below, sum, .. } = chudnovsky(0, bits / 47 + 2, false)?;
    let ratio = Float::from(below).div(&sum.into(), bits);
    Ok(ratio.mul(&ratio, bits).mul(&BigInt::from(4 * 426_880 * 426_880 * 10_005_u64).into(), bits))
}

/// A run of terms adds up to `sum/below`, and the ratios between them multiply to `above/below`.
struct Split {
    above: BigInt,
    below: BigInt,
    sum: BigInt,
}

fn chudnovsky(low: u64, high: u64, needs_above: bool) -> Result<Split> {
    if high - low == 1 {
        let k = low;
        let (above, below) = match k {
            0 => (1.into(), 1.into()),
            _ => (
                -BigInt::from(6 * k - 5) * (2 * k - 1) * (6 * k - 1),
                BigInt::from(640_320_u64.pow(3) / 24) * k * k * k,
            ),
        };
        return Ok(Split { sum: &above * (13_591_409 + 545_140_134 * k), above, below });
    }
    budget::poll()?;
    let middle = low.midpoint(high);
    let (left, right) = (chudnovsky(low, middle, true)?, chudnovsky(middle, high, needs_above)?);
    Ok(Split {
        above: if needs_above { integer::mul(&left.above, &right.above) } else { BigInt::ZERO },
        below: integer::mul(&left.below, &right.below),
        sum: integer::mul(&left.sum, &right.below) + integer::mul(&left.above, &right.sum),
    })
}
