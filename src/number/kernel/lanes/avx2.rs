//! AVX2, where the only wide multiplier is that of doubles. A fused multiply-add recovers
//! exactly what the rounding of a product lost.
// Intrinsics may run only where their features exist, which the `Avx2` token proves.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{DIGIT_BITS, DIGIT_MASK, LANES, Lanes, Multiplier, Simd, Wide, Words};
use crate::number::kernel::primes::{Group, TWO_ADICITY};

/// From here on doubles are one apart, so the bits of `DIGIT_BASE + digit` end in the digit.
const DIGIT_BASE: f64 = (1u64 << DIGIT_BITS) as f64;
/// Adding this rounds a number within 2^51 of zero to an integer, and adds that to its own bits.
const ROUNDER: f64 = 1.5 * DIGIT_BASE;
/// Adding this rounds a product of two digits to its high digit, in the same way.
const HIGH_ROUNDER: f64 = DIGIT_BASE * DIGIT_BASE;

/// Proof that the processor has AVX2 and FMA.
#[derive(Clone, Copy)]
pub(crate) struct Avx2(());

/// Words, or the bits of doubles.
type Vector = [__m256i; 2];

/// Defines methods from the expression for one half of their vectors.
macro_rules! by_half {
    ($($name:ident($($vector:ident),* $(; $scalar:ident: $type:ty)?) = $value:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($vector: Vector,)* $($scalar: $type)?) -> Vector {
            // SAFETY: the token proves the features.
            unsafe { [{ $(let $vector = $vector[0];)* $value }, { $(let $vector = $vector[1];)* $value }] }
        }
    )*};
}

/// Applies an intrinsic for doubles to bits.
macro_rules! on_doubles {
    ($intrinsic:ident($($bits:expr),*)) => {
        _mm256_castpd_si256($intrinsic($(_mm256_castsi256_pd($bits)),*))
    };
}

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Self(()))
    }

    #[inline(always)]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,fma")]
        fn with_features<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the token exists only where both features were detected.
        unsafe { with_features(work) }
    }

    by_half! {
        or(a, b) = _mm256_or_si256(a, b);
        mul_low_halves(a, b) = _mm256_mul_epu32(a, b);
        plus(a, b) = on_doubles!(_mm256_add_pd(a, b));
        minus(a, b) = on_doubles!(_mm256_sub_pd(a, b));
        times(a, b) = on_doubles!(_mm256_mul_pd(a, b));
        times_plus(a, b, c) = on_doubles!(_mm256_fmadd_pd(a, b, c));
        times_minus(a, b, c) = on_doubles!(_mm256_fmsub_pd(a, b, c));
        minus_times(c, a, b) = on_doubles!(_mm256_fnmadd_pd(a, b, c));
    }

    #[inline(always)]
    fn double(self, value: f64) -> Vector {
        self.splat(value.to_bits())
    }

    #[inline(always)]
    fn digit_as_double(self, digit: Vector) -> Vector {
        self.minus(self.or(digit, self.double(DIGIT_BASE)), self.double(DIGIT_BASE))
    }

    /// The double congruent to `(digit - 2p) * factor`, which is within `0.92 p` of zero.
    ///
    /// The first factor is within `2.17 p` of zero and the second within `0.77 p`. So the quotient,
    /// whose two roundings cost 2^-52 of it, is off by less than 0.42 before it is made whole.
    #[inline(always)]
    fn product(self, group: &Group, digit: Vector, factor: Multiplier<Vector>) -> Vector {
        let (doubles, rounder) = (&group.doubles, self.double(ROUNDER));
        let x = self.minus(self.or(digit, self.double(DIGIT_BASE)), self.load(&doubles.centres.0));
        let quotient = self.minus(self.times_plus(x, factor.over_prime, rounder), rounder);
        let rounded = self.times(x, factor.value);
        let lost = self.times_minus(x, factor.value, rounded);
        self.plus(self.minus_times(rounded, quotient, self.load(&doubles.primes.0)), lost)
    }

    /// The factor that only divides by `2^DIGIT_BITS`. It is within `p / 2` of zero.
    #[inline(always)]
    fn unit(self, group: &Group) -> Multiplier<Vector> {
        let doubles = &group.doubles;
        Multiplier { value: self.load(&doubles.units.0), over_prime: self.load(&doubles.units_over_primes.0) }
    }
}

impl Words for Avx2 {
    type Vector = Vector;

    by_half! {
        splat(; word: u64) = _mm256_set1_epi64x(word as i64);
        add(a, b) = _mm256_add_epi64(a, b);
        sub(a, b) = _mm256_sub_epi64(a, b);
        sub_if_fits(a, b) = on_doubles!(_mm256_blendv_pd(_mm256_sub_epi64(a, b), a, _mm256_sub_epi64(a, b)));
        and(a, b) = _mm256_and_si256(a, b);
        shl(a; bits: u32) = _mm256_sllv_epi64(a, _mm256_set1_epi64x(bits.into()));
        shr(a; bits: u32) = _mm256_srlv_epi64(a, _mm256_set1_epi64x(bits.into()));
    }

    #[inline(always)]
    fn load(self, words: &[u64; LANES]) -> Vector {
        // SAFETY: the token proves the features, and each load reads half of the array.
        unsafe { [_mm256_loadu_si256(words.as_ptr().cast()), _mm256_loadu_si256(words[4..].as_ptr().cast())] }
    }

    #[inline(always)]
    fn store(self, a: Vector) -> Lanes {
        // SAFETY: both types are 64 bytes in which every pattern is valid.
        Lanes(unsafe { transmute::<Vector, [u64; LANES]>(a) })
    }

    #[inline(always)]
    fn prefetch(self, address: *const Lanes) {
        // SAFETY: a prefetch never faults, whatever the address.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(address.cast()) }
    }
}

impl Simd for Avx2 {
    /// There are too few registers to hold the constants.
    type Modulus = &'static Group;

    #[inline(always)]
    fn modulus(self, group: &'static Group) -> &'static Group {
        group
    }

    /// Each product brings the bits of both rounders with it, which `parts` takes away.
    #[inline(always)]
    fn add_product(self, sum: Wide<Vector>, a: Vector, b: Vector) -> Wide<Vector> {
        let (a, b, rounder) = (self.digit_as_double(a), self.digit_as_double(b), self.double(HIGH_ROUNDER));
        let high = self.times_plus(a, b, rounder);
        let low = self.plus(self.times_plus(a, b, self.minus(rounder, high)), self.double(ROUNDER));
        self.merge(sum, Wide { low, high, products: 1 })
    }

    #[inline(always)]
    fn parts(self, sum: Wide<Vector>) -> (Vector, Vector) {
        let [low, high] = [ROUNDER, HIGH_ROUNDER].map(|rounder| rounder.to_bits().wrapping_mul(sum.products));
        (self.sub(sum.low, self.splat(low)), self.sub(sum.high, self.splat(high)))
    }

    /// Takes any digit, and leaves a double within `0.77 p` of zero.
    #[inline(always)]
    fn multiplier(self, group: &'static Group, value: Vector) -> Multiplier<Vector> {
        let value = self.product(group, value, self.unit(group));
        Multiplier { value, over_prime: self.times(value, self.load(&group.doubles.reciprocals.0)) }
    }

    #[inline(always)]
    fn mul_onto(
        self,
        group: &'static Group,
        base: Vector,
        digit: Vector,
        factor: Multiplier<Vector>,
    ) -> Vector {
        let rounder = self.double(ROUNDER);
        self.add(self.sub(base, rounder), self.plus(self.product(group, digit, factor), rounder))
    }

    #[inline(always)]
    fn mul(self, group: &'static Group, a: Vector, b: Vector) -> Vector {
        self.mul_onto(group, self.load(&group.primes.0), a, self.multiplier(group, b))
    }

    #[inline(always)]
    fn narrow(self, group: &'static Group, sum: Wide<Vector>) -> Vector {
        let (low, high) = self.parts(sum);
        // AVX2 has no shift of signed words.
        let lifted = self.shr(self.add(low, self.splat(1 << 63)), DIGIT_BITS);
        let carry = self.sub(lifted, self.splat(1 << (63 - DIGIT_BITS)));
        let base = self.add(self.add(high, carry), self.load(&group.primes.0));
        self.mul_onto(group, base, self.and(low, self.splat(DIGIT_MASK)), self.unit(group))
    }

    #[inline(always)]
    fn reduce_word(self, group: &'static Group, word: Vector) -> Vector {
        // Barrett's quotient, which is short by one at most.
        let quotient = self.shr(self.mul_low_halves(self.shr(word, 32), self.load(&group.reciprocals.0)), 34);
        let cofactor = self.shr(self.load(&group.primes.0), TWO_ADICITY);
        self.sub(self.sub(word, quotient), self.shl(self.mul_low_halves(quotient, cofactor), TWO_ADICITY))
    }
}

/// The constants of a group of primes, as the bits of doubles.
pub(crate) struct Doubles {
    primes: Lanes,
    reciprocals: Lanes,
    /// `DIGIT_BASE + 2p`
    centres: Lanes,
    /// `1 / DIGIT_BASE` modulo `p`, within `p / 2` of zero.
    units: Lanes,
    units_over_primes: Lanes,
}

impl Doubles {
    pub fn new(primes: Lanes) -> Self {
        let each = |value: &dyn Fn(u64) -> f64| Lanes(primes.0.map(|p| value(p).to_bits()));
        let unit = |p: u64| {
            let residue = (0..DIGIT_BITS).fold(1, |n, _| (n + n % 2 * p) / 2);
            residue as f64 - if residue > p / 2 { p as f64 } else { 0.0 }
        };
        Self {
            primes: each(&|p| p as f64),
            reciprocals: each(&|p| 1.0 / p as f64),
            centres: each(&|p| DIGIT_BASE + 2.0 * p as f64),
            units: each(&unit),
            units_over_primes: each(&|p| unit(p) / p as f64),
        }
    }
}
