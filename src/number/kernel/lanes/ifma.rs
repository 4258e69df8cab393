//! AVX-512 with its multiplier of 52-bit integers.
// Intrinsics may run only where their features exist, which the `Ifma` token proves.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::montgomery::DigitProducts;
use super::{LANES, Lanes, Words};

/// Proof that the processor has AVX-512 F and IFMA.
#[derive(Clone, Copy)]
pub(crate) struct Ifma(());

impl Ifma {
    pub(super) fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512ifma")).then_some(Self(()))
    }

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

impl Words for Ifma {
    type Vector = __m512i;

    by_intrinsic! {
        load(words: &[u64; LANES]) = _mm512_loadu_si512(words.as_ptr().cast());
        splat(word: u64) = _mm512_set1_epi64(word as i64);
        add(a: __m512i, b: __m512i) = _mm512_add_epi64(a, b);
        sub(a: __m512i, b: __m512i) = _mm512_sub_epi64(a, b);
        sub_if_fits(a: __m512i, b: __m512i) = _mm512_min_epu64(a, _mm512_sub_epi64(a, b));
        and(a: __m512i, b: __m512i) = _mm512_and_si512(a, b);
        shl(a: __m512i, bits: u32) = _mm512_sllv_epi64(a, _mm512_set1_epi64(bits.into()));
        shr(a: __m512i, bits: u32) = _mm512_srlv_epi64(a, _mm512_set1_epi64(bits.into()));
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

impl DigitProducts for Ifma {
    by_intrinsic! {
        add_low(sum: __m512i, a: __m512i, b: __m512i) = _mm512_madd52lo_epu64(sum, a, b);
        add_high(sum: __m512i, a: __m512i, b: __m512i) = _mm512_madd52hi_epu64(sum, a, b);
    }
}
