//! One lane after another, on any processor.

use std::array::from_fn;

use super::montgomery::DigitProducts;
use super::{DIGIT_BITS, DIGIT_MASK, LANES, Lanes, Words};

#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Portable {
    /// Keeps the long unrolled code out of callers that will never run it.
    #[inline(never)]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }
}

#[inline(always)]
fn digit_product(a: u64, b: u64) -> u128 {
    u128::from(a & DIGIT_MASK) * u128::from(b & DIGIT_MASK)
}

/// Implements methods from the expression for one lane.
macro_rules! by_lane {
    ($($name:ident($($argument:ident: $type:ty),*) = |$lane:pat_param| $value:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> Self::Vector {
            from_fn(|$lane| $value)
        }
    )*};
}

impl Words for Portable {
    type Vector = [u64; LANES];

    by_lane! {
        load(words: &[u64; LANES]) = |i| words[i];
        splat(word: u64) = |_| word;
        add(a: Self::Vector, b: Self::Vector) = |i| a[i].wrapping_add(b[i]);
        sub(a: Self::Vector, b: Self::Vector) = |i| a[i].wrapping_sub(b[i]);
        sub_if_fits(a: Self::Vector, b: Self::Vector) = |i| a[i].min(a[i].wrapping_sub(b[i]));
        and(a: Self::Vector, b: Self::Vector) = |i| a[i] & b[i];
        shl(a: Self::Vector, bits: u32) = |i| a[i] << bits;
        shr(a: Self::Vector, bits: u32) = |i| a[i] >> bits;
    }

    #[inline(always)]
    fn store(self, a: Self::Vector) -> Lanes {
        Lanes(a)
    }
}

impl DigitProducts for Portable {
    by_lane! {
        add_low(sum: Self::Vector, a: Self::Vector, b: Self::Vector) =
            |i| sum[i].wrapping_add(a[i].wrapping_mul(b[i]) & DIGIT_MASK);
        add_high(sum: Self::Vector, a: Self::Vector, b: Self::Vector) =
            |i| sum[i].wrapping_add((digit_product(a[i], b[i]) >> DIGIT_BITS) as u64);
    }
}
