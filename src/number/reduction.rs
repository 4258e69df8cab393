//! Gaussian rationals modulo word-size primes.

use super::Number;
use super::special::{Field, is_prime};

/// A map from Gaussian rationals to a prime field.
#[derive(Clone, Copy)]
pub(crate) struct Reduction {
    pub field: Field,
    /// The image of `i`.
    root: u64,
}

/// The maps for the primes 4k + 1, downward from 2^32.
pub(crate) fn reductions() -> impl Iterator<Item = Reduction> {
    (1 << 20..1 << 30).rev().map(|k: u64| 4 * k + 1).filter(|&candidate| is_prime(candidate)).filter_map(
        |prime| {
            let field = Field::new(prime);
            let root =
                (2..prime).map(|base| field.pow(base, prime / 4)).find(|&r| field.mul(r, r) == prime - 1)?;
            Some(Reduction { field, root })
        },
    )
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
        let Some((numerator, denominator)) = number.fraction() else {
            return Some(field.mul_add(self.of(&number.im())?, self.root, self.of(&number.re())?));
        };
        let denominator = field.residue(&denominator);
        (denominator != 0).then(|| field.mul(field.residue(&numerator), field.inverse(denominator)))
    }
}
