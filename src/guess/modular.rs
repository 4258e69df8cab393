//! Products modulo a prime, and the way back from residues to rational numbers.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::base::{Result, budget};
use crate::number::integer;
use crate::number::special::Field;

/// The first `length` coefficients of a product.
pub(super) fn product(field: Field, a: &[u64], b: &[u64], length: usize) -> Vec<u64> {
    (0..length).map(|n| (0..=n).fold(0, |sum, k| field.mul_add(a[k], b[n - k], sum))).collect()
}

/// Rational numbers, known modulo a growing product of primes.
pub(super) struct Residues {
    values: Vec<BigInt>,
    modulus: BigInt,
}

impl Residues {
    pub fn new(count: usize) -> Self {
        Self { values: vec![BigInt::zero(); count], modulus: BigInt::one() }
    }

    pub fn include(&mut self, field: Field, images: &[u64]) {
        let inverse = field.inverse(field.residue(&self.modulus));
        for (value, &image) in self.values.iter_mut().zip(images) {
            *value += &self.modulus * field.mul(field.sub(image, field.residue(value)), inverse);
        }
        self.modulus *= field.prime;
    }

    /// The numbers times a common denominator, once they are so small beside the modulus that it is no accident.
    pub fn cleared(&self) -> Result<Option<Vec<BigInt>>> {
        const MARGIN_BITS: u64 = 24;
        let bits = self.modulus.bits().saturating_sub(MARGIN_BITS) / 2;
        let mut cleared: Vec<BigInt> = Vec::new();
        let mut common = BigInt::one();
        for value in &self.values {
            let scaled = integer::div_rem(&integer::mul(value, &common), &self.modulus).1;
            let (numerator, denominator) = self.small_fraction(scaled, bits)?;
            common *= &denominator;
            if common.bits() > bits {
                return Ok(None);
            }
            cleared.iter_mut().for_each(|earlier| *earlier *= &denominator);
            cleared.push(numerator);
        }
        Ok(Some(cleared))
    }

    /// Euclid's algorithm, stopped at the first remainder of at most `bits`.
    fn small_fraction(&self, value: BigInt, bits: u64) -> Result<(BigInt, BigInt)> {
        let (mut previous, mut current) = ((self.modulus.clone(), BigInt::zero()), (value, BigInt::one()));
        while current.0.bits() > bits {
            budget::poll()?;
            let (quotient, remainder) = integer::div_rem(&previous.0, &current.0);
            let next = (remainder, previous.1 - quotient * &current.1);
            previous = std::mem::replace(&mut current, next);
        }
        Ok((current.0 * current.1.signum(), current.1.abs()))
    }
}
