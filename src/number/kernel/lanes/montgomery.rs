//! Modular products from an integer multiplier of digits.

use super::{DIGIT_BITS, DIGIT_MASK, Multiplier, Simd, Wide, Words};
use crate::number::kernel::primes::Group;

pub(crate) trait DigitProducts: Words {
    /// `sum` plus the low digit of the product of the low digits of `a` and `b`.
    fn add_low(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `sum` plus the high digit of that product.
    fn add_high(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
}

#[derive(Clone, Copy)]
pub(crate) struct Modulus<V> {
    prime: V,
    inverse: V,
    reciprocal: V,
}

impl<S: DigitProducts> Simd for S {
    type Modulus = Modulus<S::Vector>;

    #[inline(always)]
    fn modulus(self, group: &'static Group) -> Self::Modulus {
        Modulus {
            prime: self.load(&group.primes.0),
            inverse: self.load(&group.inverses.0),
            reciprocal: self.load(&group.reciprocals.0),
        }
    }

    #[inline(always)]
    fn add_product(self, sum: Wide<S::Vector>, a: S::Vector, b: S::Vector) -> Wide<S::Vector> {
        Wide::new(self.add_low(sum.low, a, b), self.add_high(sum.high, a, b))
    }

    #[inline(always)]
    fn parts(self, sum: Wide<S::Vector>) -> (S::Vector, S::Vector) {
        (sum.low, sum.high)
    }

    #[inline(always)]
    fn multiplier(self, modulus: Self::Modulus, value: S::Vector) -> Multiplier<S::Vector> {
        Multiplier { value, over_prime: self.add_low(self.splat(0), value, modulus.inverse) }
    }

    #[inline(always)]
    fn mul_onto(
        self,
        modulus: Self::Modulus,
        base: S::Vector,
        digit: S::Vector,
        factor: Multiplier<S::Vector>,
    ) -> S::Vector {
        let zero = self.splat(0);
        let multiple = self.add_low(zero, digit, factor.over_prime);
        self.sub(self.add_high(base, digit, factor.value), self.add_high(zero, multiple, modulus.prime))
    }

    #[inline(always)]
    fn mul(self, modulus: Self::Modulus, a: S::Vector, b: S::Vector) -> S::Vector {
        self.mul_onto(modulus, modulus.prime, a, self.multiplier(modulus, b))
    }

    #[inline(always)]
    fn narrow(self, modulus: Self::Modulus, sum: Wide<S::Vector>) -> S::Vector {
        let zero = self.splat(0);
        let multiple = self.add_low(zero, sum.low, modulus.inverse);
        let high = self.add(self.add(sum.high, modulus.prime), self.shr(sum.low, DIGIT_BITS));
        self.sub(high, self.add_high(zero, multiple, modulus.prime))
    }

    #[inline(always)]
    fn reduce_word(self, modulus: Self::Modulus, word: S::Vector) -> S::Vector {
        let zero = self.splat(0);
        // Barrett's quotient, which is short by one at most.
        let quotient = self.add_high(zero, self.shr(word, 14), modulus.reciprocal);
        self.and(self.add_low(word, quotient, self.sub(zero, modulus.prime)), self.splat(DIGIT_MASK))
    }
}
