//! Gaussian rationals modulo word-size primes, and the way back.

use std::sync::LazyLock;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::special::{Field, is_prime};
use super::{Number, integer};
use crate::base::{Result, budget};

/// A map from Gaussian rationals to a prime field.
#[derive(Clone, Copy)]
pub(crate) struct Reduction {
    pub field: Field,
    /// The image of `i`.
    root: u64,
}

/// The maps for the primes 4k + 1, downward from 2^32.
pub(crate) fn reductions() -> impl Iterator<Item = Reduction> {
    static FIRST: LazyLock<Reduction> =
        LazyLock::new(|| below(1 << 32).next().expect("there is such a prime"));
    [*FIRST].into_iter().chain(below(FIRST.field.prime))
}

fn below(bound: u64) -> impl Iterator<Item = Reduction> {
    let primes = (1 << 20..bound / 4).rev().map(|k| 4 * k + 1).filter(|&candidate| is_prime(candidate));
    primes.filter_map(|prime| {
        let field = Field::new(prime);
        let root =
            (2..prime).map(|base| field.pow(base, prime / 4)).find(|&r| field.mul(r, r) == prime - 1)?;
        Some(Reduction { field, root })
    })
}

impl Reduction {
    /// The other map to the same field.
    pub fn conjugate(self) -> Self {
        Self { field: self.field, root: self.field.sub(0, self.root) }
    }

    /// The real and imaginary parts of what this map takes to `image` and its conjugate to `mirrored`.
    pub fn parts(self, image: u64, mirrored: u64) -> [u64; 2] {
        let field = self.field;
        let half = field.prime.div_ceil(2);
        let over_root = field.sub(0, self.root);
        [
            field.mul(field.add(image, mirrored), half),
            field.mul(field.mul(field.sub(image, mirrored), half), over_root),
        ]
    }

    /// None if the prime divides the denominator, or the number is no Gaussian rational.
    pub fn of(self, number: &Number) -> Option<u64> {
        let field = number.is_gaussian().then_some(self.field)?;
        if let Some(word) = number.to_i64() {
            return Some(word.rem_euclid(field.prime as i64) as u64);
        }
        let Some((numerator, denominator)) = number.fraction() else {
            return Some(field.mul_add(self.of(&number.im())?, self.root, self.of(&number.re())?));
        };
        let denominator = field.residue(&denominator);
        (denominator != 0).then(|| field.mul(field.residue(&numerator), field.inverse(denominator)))
    }
}

/// Numbers that are known modulo a growing product of primes, by the Chinese remainder theorem.
pub(crate) struct Residues {
    /// The ones nearest to zero.
    values: Vec<BigInt>,
    modulus: BigInt,
}

impl Default for Residues {
    fn default() -> Self {
        Self { values: Vec::new(), modulus: BigInt::one() }
    }
}

impl Residues {
    /// Takes in the images for a new prime, and tells whether they changed nothing. Any that are new were zero so far.
    pub fn include(&mut self, field: Field, images: &[u64]) -> Result<bool> {
        self.values.resize(images.len(), BigInt::zero());
        let (inverse, mut is_confirmed) = (field.inverse(field.residue(&self.modulus)), true);
        for (value, &image) in self.values.iter_mut().zip(images) {
            budget::poll()?;
            let step = field.mul(field.sub(image, field.residue(value)), inverse) as i64;
            is_confirmed &= step == 0;
            *value +=
                &self.modulus * if 2 * step < field.prime as i64 { step } else { step - field.prime as i64 };
        }
        self.modulus *= field.prime;
        Ok(is_confirmed)
    }

    pub fn integers(&self) -> &[BigInt] {
        &self.values
    }

    /// The numbers times a common denominator, once they are so small beside the modulus that it is no accident.
    pub fn cleared(&self) -> Result<Option<Vec<BigInt>>> {
        const MARGIN_BITS: u64 = 24;
        let bits = self.modulus.bits().saturating_sub(MARGIN_BITS) / 2;
        let mut cleared: Vec<BigInt> = Vec::new();
        let mut common = BigInt::one();
        for value in &self.values {
            let scaled = integer::div_rem(&integer::mul(value, &common), &self.modulus).1;
            let scaled = if scaled.is_negative() { scaled + &self.modulus } else { scaled };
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
