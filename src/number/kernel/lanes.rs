//! Eight words side by side, on AVX-512 IFMA where the processor has it.
// Intrinsics may run only where their features exist, which the `Ifma` token proves.
#![allow(unsafe_code)]

use std::array::from_fn;

pub(crate) const LANES: usize = 8;
/// The bits of each operand that the multiplier reads.
pub(crate) const DIGIT_BITS: u32 = 52;
pub(crate) const DIGIT_MASK: u64 = (1 << DIGIT_BITS) - 1;

/// A vector in memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(align(64))]
pub(crate) struct Lanes(pub [u64; LANES]);

impl Lanes {
    pub const ZERO: Self = Self([0; LANES]);
}

/// Lane-wise wrapping arithmetic. Functions generic in it are inlined into a `vectorised!` call.
pub(crate) trait Simd: Copy {
    type Vector: Copy;

    fn load(self, words: &[u64; LANES]) -> Self::Vector;
    fn store(self, a: Self::Vector) -> Lanes;
    fn splat(self, word: u64) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn shl(self, a: Self::Vector, bits: u32) -> Self::Vector;
    fn shr(self, a: Self::Vector, bits: u32) -> Self::Vector;
    /// `sum` plus the low digit of the product of the low digits of `a` and `b`.
    fn add_low(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `sum` plus the high digit of that product.
    fn add_high(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// Eight lanes from `START` on, of `first` followed by `second`.
    fn window<const START: i32>(self, first: Self::Vector, second: Self::Vector) -> Self::Vector;
    /// A hint that the vector at this address, if there is one, is wanted soon.
    fn prefetch(self, _address: *const Lanes) {}
}

/// Evaluates an expression with `$simd` bound to the best instruction set at hand.
macro_rules! vectorised {
    ($simd:ident => $work:expr) => {
        match $crate::number::kernel::lanes::Ifma::detect() {
            #[cfg(target_arch = "x86_64")]
            Some($simd) => $simd.run(
                #[inline(always)]
                || $work,
            ),
            _ => {
                let $simd = $crate::number::kernel::lanes::Portable;
                $work
            }
        }
    };
}
pub(crate) use vectorised;

#[derive(Clone, Copy)]
pub(crate) struct Portable;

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

impl Simd for Portable {
    type Vector = [u64; LANES];

    by_lane! {
        load(words: &[u64; LANES]) = |i| words[i];
        splat(word: u64) = |_| word;
        add(a: Self::Vector, b: Self::Vector) = |i| a[i].wrapping_add(b[i]);
        sub(a: Self::Vector, b: Self::Vector) = |i| a[i].wrapping_sub(b[i]);
        min(a: Self::Vector, b: Self::Vector) = |i| a[i].min(b[i]);
        and(a: Self::Vector, b: Self::Vector) = |i| a[i] & b[i];
        shl(a: Self::Vector, bits: u32) = |i| a[i] << bits;
        shr(a: Self::Vector, bits: u32) = |i| a[i] >> bits;
        add_low(sum: Self::Vector, a: Self::Vector, b: Self::Vector) =
            |i| sum[i].wrapping_add(a[i].wrapping_mul(b[i]) & DIGIT_MASK);
        add_high(sum: Self::Vector, a: Self::Vector, b: Self::Vector) =
            |i| sum[i].wrapping_add((digit_product(a[i], b[i]) >> DIGIT_BITS) as u64);
    }

    #[inline(always)]
    fn store(self, a: Self::Vector) -> Lanes {
        Lanes(a)
    }

    #[inline(always)]
    fn window<const START: i32>(self, first: Self::Vector, second: Self::Vector) -> Self::Vector {
        from_fn(|i| [first, second].as_flattened()[i + START as usize])
    }
}

/// Proof that the processor has AVX-512 F and IFMA.
#[derive(Clone, Copy)]
pub(crate) struct Ifma(());

impl Ifma {
    #[inline]
    pub fn detect() -> Option<Self> {
        #[cfg(test)]
        if PORTABLE_ONLY.get() {
            return None;
        }
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512ifma") {
            return Some(Self(()));
        }
        None
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{Ifma, LANES, Lanes, Simd};

    impl Ifma {
        #[inline(always)]
        pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
            #[target_feature(enable = "avx512f,avx512ifma")]
            fn with_features<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
            // SAFETY: the token exists only where both features were detected.
            unsafe { with_features(work) }
        }
    }

    macro_rules! by_intrinsic {
        ($($name:ident$(<$constant:ident>)?($($argument:ident: $type:ty),*) = $value:expr;)*) => {$(
            #[inline(always)]
            fn $name$(<const $constant: i32>)?(self, $($argument: $type),*) -> __m512i {
                // SAFETY: the token proves the features, and the one load reads a whole array.
                unsafe { $value }
            }
        )*};
    }

    impl Simd for Ifma {
        type Vector = __m512i;

        by_intrinsic! {
            load(words: &[u64; LANES]) = _mm512_loadu_si512(words.as_ptr().cast());
            splat(word: u64) = _mm512_set1_epi64(word as i64);
            add(a: __m512i, b: __m512i) = _mm512_add_epi64(a, b);
            sub(a: __m512i, b: __m512i) = _mm512_sub_epi64(a, b);
            min(a: __m512i, b: __m512i) = _mm512_min_epu64(a, b);
            and(a: __m512i, b: __m512i) = _mm512_and_si512(a, b);
            shl(a: __m512i, bits: u32) = _mm512_sllv_epi64(a, _mm512_set1_epi64(bits.into()));
            shr(a: __m512i, bits: u32) = _mm512_srlv_epi64(a, _mm512_set1_epi64(bits.into()));
            add_low(sum: __m512i, a: __m512i, b: __m512i) = _mm512_madd52lo_epu64(sum, a, b);
            add_high(sum: __m512i, a: __m512i, b: __m512i) = _mm512_madd52hi_epu64(sum, a, b);
            window<START>(first: __m512i, second: __m512i) = _mm512_alignr_epi64::<START>(second, first);
        }

        #[inline(always)]
        fn prefetch(self, address: *const Lanes) {
            // SAFETY: a prefetch never faults, whatever the address.
            unsafe { _mm_prefetch::<_MM_HINT_T1>(address.cast()) }
        }

        #[inline(always)]
        fn store(self, a: __m512i) -> Lanes {
            // SAFETY: both types are 64 bytes in which every pattern is valid.
            Lanes(unsafe { transmute::<__m512i, [u64; LANES]>(a) })
        }
    }
}

#[cfg(test)]
thread_local! {
    static PORTABLE_ONLY: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// Runs a test with the processor's best instructions, and again with the portable ones.
#[cfg(test)]
pub(crate) fn on_each_instruction_set(test: impl Fn()) {
    for portable in [false, true] {
        PORTABLE_ONLY.set(portable);
        test();
    }
    PORTABLE_ONLY.set(false);
}
