//! Arithmetic modulo a prime below 2^32.

use num_bigint::BigInt;
use num_traits::Signed;

/// Its members are the numbers below the prime.
#[derive(Clone, Copy)]
pub(crate) struct Field {
    pub prime: u64,
    reciprocal: u64,
}

impl Field {
    pub fn new(prime: u64) -> Self {
        Self { prime, reciprocal: u64::MAX / prime }
    }

    /// Barrett's reduction, whose quotient is short by at most one.
    #[inline]
    pub fn reduce(self, value: u64) -> u64 {
        let quotient = ((u128::from(value) * u128::from(self.reciprocal)) >> 64) as u64;
        self.fold(value - quotient * self.prime)
    }

    #[inline]
    fn fold(self, below_twice: u64) -> u64 {
        below_twice.min(below_twice.wrapping_sub(self.prime))
    }

    pub fn residue(self, value: &BigInt) -> u64 {
        let size =
            value.iter_u32_digits().rev().fold(0, |rest, digit| self.reduce(rest << 32 | u64::from(digit)));
        if value.is_negative() { self.sub(0, size) } else { size }
    }

    #[inline]
    pub fn add(self, a: u64, b: u64) -> u64 {
        self.fold(a + b)
    }

    #[inline]
    pub fn sub(self, a: u64, b: u64) -> u64 {
        self.fold(a + self.prime - b)
    }

    #[inline]
    pub fn mul(self, a: u64, b: u64) -> u64 {
        self.reduce(a * b)
    }

    /// `a b + c`
    #[inline]
    pub fn mul_add(self, a: u64, b: u64, c: u64) -> u64 {
        self.reduce(a * b + c)
    }

    pub fn pow(self, mut base: u64, mut exponent: u64) -> u64 {
        let mut power = 1;
        while exponent > 0 {
            power = self.mul(power, if exponent & 1 == 1 { base } else { 1 });
            base = self.mul(base, base);
            exponent >>= 1;
        }
        power
    }

    /// Of a non-zero member.
    pub fn inverse(self, value: u64) -> u64 {
        if value == 1 { 1 } else { self.pow(value, self.prime - 2) }
    }
}
