//! Eight words side by side, on the best instructions that the processor has.
//!
//! Every instruction set keeps the same numbers in memory, so one may go on from another's work.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod ifma;
mod montgomery;
mod portable;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

#[cfg(target_arch = "x86_64")]
pub(crate) use avx2::Doubles;
pub(crate) use portable::Portable;
#[cfg(test)]
pub(crate) use tests::{FORCED, on_each_instruction_set};

use super::primes::Group;

pub(crate) const LANES: usize = 8;
/// The bits of each operand of a product.
pub(crate) const DIGIT_BITS: u32 = 52;
pub(crate) const DIGIT_MASK: u64 = (1 << DIGIT_BITS) - 1;
/// How many products a `Wide` can hold.
pub(crate) const WIDE_TERMS: usize = 2048;

/// A vector in memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(align(64))]
pub(crate) struct Lanes(pub [u64; LANES]);

impl Lanes {
    pub const ZERO: Self = Self([0; LANES]);
}

/// An unreduced sum of products of digits, which `Simd::parts` reads.
#[derive(Clone, Copy)]
pub(crate) struct Wide<V> {
    low: V,
    high: V,
    products: u64,
}

impl<V> Wide<V> {
    /// `low + high * 2^DIGIT_BITS`
    #[inline(always)]
    pub fn new(low: V, high: V) -> Self {
        Self { low, high, products: 0 }
    }
}

/// A factor prepared for many modular products.
#[derive(Clone, Copy)]
pub(crate) struct Multiplier<V> {
    value: V,
    over_prime: V,
}

/// Lane-wise wrapping arithmetic.
pub(crate) trait Words: Copy {
    type Vector: Copy;

    fn load(self, words: &[u64; LANES]) -> Self::Vector;
    fn store(self, a: Self::Vector) -> Lanes;
    fn splat(self, word: u64) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `a - b` where that is not negative, and `a` elsewhere. Both are below 2^63.
    fn sub_if_fits(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn shl(self, a: Self::Vector, bits: u32) -> Self::Vector;
    fn shr(self, a: Self::Vector, bits: u32) -> Self::Vector;

    /// Eight lanes from `START` on, of `first` followed by `second`.
    #[inline(always)]
    fn window<const START: i32>(self, first: Self::Vector, second: Self::Vector) -> Self::Vector {
        let both = [self.store(first).0, self.store(second).0];
        self.load(&std::array::from_fn(|lane| both.as_flattened()[lane + START as usize]))
    }

    /// A hint that the vector at this address, if there is one, is wanted soon.
    fn prefetch(self, _address: *const Lanes) {}
}

/// Lane-wise products. Functions generic in it are inlined into a `vectorised!` call.
///
/// A modular product is Montgomery's: it is divided by `2^DIGIT_BITS`, modulo the lane's prime `p`.
pub(crate) trait Simd: Words {
    /// What products need to know of a group of primes.
    type Modulus: Copy;

    fn modulus(self, group: &'static Group) -> Self::Modulus;

    /// Both factors may be any digits.
    fn add_product(self, sum: Wide<Self::Vector>, a: Self::Vector, b: Self::Vector) -> Wide<Self::Vector>;

    /// The sums of the low and of the high digits of the products. Low digits are signed.
    fn parts(self, sum: Wide<Self::Vector>) -> (Self::Vector, Self::Vector);

    /// The value must be below `p`.
    fn multiplier(self, modulus: Self::Modulus, value: Self::Vector) -> Multiplier<Self::Vector>;

    /// `base` plus a number strictly between `-p` and `p` that is congruent to the product.
    fn mul_onto(
        self,
        modulus: Self::Modulus,
        base: Self::Vector,
        digit: Self::Vector,
        factor: Multiplier<Self::Vector>,
    ) -> Self::Vector;

    /// The product, below `2p`. Both factors are below `2p`, or one is a digit and the other below `p`.
    fn mul(self, modulus: Self::Modulus, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// The residue of a sum, which exceeds its high part by less than `2p + WIDE_TERMS`.
    fn narrow(self, modulus: Self::Modulus, sum: Wide<Self::Vector>) -> Self::Vector;

    /// From any word to below `2p`.
    fn reduce_word(self, modulus: Self::Modulus, word: Self::Vector) -> Self::Vector;

    #[inline(always)]
    fn empty(self) -> Wide<Self::Vector> {
        Wide::new(self.splat(0), self.splat(0))
    }

    #[inline(always)]
    fn merge(self, a: Wide<Self::Vector>, b: Wide<Self::Vector>) -> Wide<Self::Vector> {
        Wide {
            low: self.add(a.low, b.low),
            high: self.add(a.high, b.high),
            products: a.products + b.products,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum InstructionSet {
    #[cfg(target_arch = "x86_64")]
    Ifma(ifma::Ifma),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    Portable,
}

/// The best at hand, unless `SEQALG_SIMD` names another that the processor has.
static CHOSEN: LazyLock<InstructionSet> = LazyLock::new(|| {
    let (available, wanted) = (InstructionSet::available(), std::env::var("SEQALG_SIMD").unwrap_or_default());
    available.iter().find(|(name, _)| *name == wanted).unwrap_or(&available[0]).1
});

impl InstructionSet {
    /// Those that the processor has, by name, best first.
    fn available() -> Vec<(&'static str, Self)> {
        let candidates = [
            #[cfg(target_arch = "x86_64")]
            ifma::Ifma::detect().map(|token| ("ifma", Self::Ifma(token))),
            #[cfg(target_arch = "x86_64")]
            avx2::Avx2::detect().map(|token| ("avx2", Self::Avx2(token))),
            Some(("portable", Self::Portable)),
        ];
        candidates.into_iter().flatten().collect()
    }

    /// Whether one instruction multiplies two whole digits.
    pub fn multiplies_digits(self) -> bool {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Ifma(_) => true,
            _ => false,
        }
    }

    #[inline]
    pub fn chosen() -> Self {
        #[cfg(test)]
        if let Some(forced) = FORCED.get() {
            return forced;
        }
        *CHOSEN
    }
}

/// Evaluates an expression with `$simd` bound to the chosen instruction set.
macro_rules! vectorised {
    ($simd:ident => $work:expr) => {
        match $crate::number::kernel::lanes::InstructionSet::chosen() {
            #[cfg(target_arch = "x86_64")]
            $crate::number::kernel::lanes::InstructionSet::Ifma($simd) => $simd.run(
                #[inline(always)]
                || $work,
            ),
            #[cfg(target_arch = "x86_64")]
            $crate::number::kernel::lanes::InstructionSet::Avx2($simd) => $simd.run(
                #[inline(always)]
                || $work,
            ),
            $crate::number::kernel::lanes::InstructionSet::Portable => {
                let $simd = $crate::number::kernel::lanes::Portable;
                $simd.run(
                    #[inline(always)]
                    || $work,
                )
            }
        }
    };
}
pub(crate) use vectorised;
