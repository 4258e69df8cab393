//! A factor as the residue system sees it: its digits, its denominator, and bounds on its sizes.

use std::f64::consts::{LOG2_E, TAU};
use std::ops::Range;

use num_bigint::{BigInt, Sign};
use num_traits::{One, ToPrimitive};

use super::sum::widened;
use crate::number::kernel::digits;
use crate::number::kernel::lanes::vectorised;
use crate::number::{Number, Scaled, integer};

/// The bound for a term looks at no more than this many peaks of each factor.
const PEAKS: usize = 96;
/// A number of this many digits is reduced about as fast as its residue is fetched from memory.
const SHORT_DIGITS: u32 = 2;
/// The peak of zeros. Peaks are kept above it, and one as far above zero is too large to use.
const FLOOR: i32 = -(1 << 29);

/// `numerator / (denominator * factorial!)`; a denominator of one has no digits.
pub(super) struct Packed {
    start: usize,
    numerator_len: u32,
    denominator_len: u32,
    pub factorial: u32,
    pub negative: bool,
}

pub(super) struct Profile {
    pub numbers: Vec<Packed>,
    digits: Vec<u64>,
    /// Entries taken in, each of which may be several numbers.
    pub len: usize,
    /// Every entry, times its usual factorial if the product is scaled, is an integer over this.
    pub denominator: BigInt,
    /// The bits of the largest denominator of one number.
    pub widest_denominator: u64,
    /// For each run of `2^shift` entries, a power of two above all their numbers.
    peaks: Vec<i32>,
    shift: u32,
    /// A peak was too high to record.
    oversized: bool,
}

/// The logarithm of `n!` to base two, within 0.2, by Stirling's formula.
fn factorial_bits(n: u32) -> f64 {
    let n = f64::from(n);
    if n < 2.0 { 0.0 } else { (n + 0.5) * n.log2() - n * LOG2_E + TAU.log2() / 2.0 }
}

impl Profile {
    pub fn new() -> Self {
        let (numbers, digits, peaks) = Default::default();
        Self {
            numbers,
            digits,
            len: 0,
            denominator: BigInt::one(),
            widest_denominator: 0,
            peaks,
            shift: 0,
            oversized: false,
        }
    }

    pub fn numerator(&self, number: &Packed) -> &[u64] {
        &self.digits[number.start..][..number.numerator_len as usize]
    }

    pub fn denominator(&self, number: &Packed) -> &[u64] {
        &self.digits[number.start + number.numerator_len as usize..][..number.denominator_len as usize]
    }

    /// How many digits the numbers from this one on have.
    pub fn digits_from(&self, index: usize) -> u64 {
        self.numbers.get(index).map_or(0, |number| (self.digits.len() - number.start) as u64)
    }

    /// Whether these numbers are short integers, which may stand over factorials if `even_scaled`.
    pub fn are_short_integers(&self, numbers: Range<usize>, even_scaled: bool) -> bool {
        self.numbers[numbers].iter().all(|number| {
            number.numerator_len <= SHORT_DIGITS
                && number.denominator_len == 0
                && (even_scaled || number.factorial < 2)
        })
    }

    /// Takes in the next entry, real numbers over `factorial!`, and returns where they went.
    /// `usual` is the entry's usual factorial if the product is scaled, and otherwise zero.
    pub fn push(&mut self, numbers: &[Number], factorial: u32, usual: u32) -> Range<usize> {
        // Only this loop can be abandoned, and a denominator that grew early does no harm.
        for number in numbers.iter().rev().filter(|number| !number.is_integer()) {
            self.widen_denominator(number, factorial, usual);
        }
        let (first, mut peak) = (self.numbers.len(), None);
        for number in numbers {
            let (numerator, denominator) = number.fraction().expect("the numbers are real");
            let start = self.digits.len();
            digits::append(&mut self.digits, numerator.magnitude());
            let middle = self.digits.len();
            if !number.is_integer() {
                digits::append(&mut self.digits, denominator.magnitude());
            }
            self.numbers.push(Packed {
                start,
                numerator_len: (middle - start) as u32,
                denominator_len: (self.digits.len() - middle) as u32,
                factorial,
                negative: numerator.sign() == Sign::Minus,
            });
            if !number.is_zero() {
                peak = peak.max(Some(numerator.bits() as i64 - denominator.bits() as i64 + 1));
            }
        }
        let peak = peak.map_or(FLOOR, |bits| {
            (bits - (factorial_bits(factorial) - 0.5).max(0.0) as i64).clamp(FLOOR.into(), (-FLOOR).into())
                as i32
        });
        self.oversized |= peak == -FLOOR;
        match self.peaks.get_mut(self.len >> self.shift) {
            Some(run) => *run = peak.max(*run),
            None => self.peaks.push(peak),
        }
        self.len += 1;
        first..self.numbers.len()
    }

    fn widen_denominator(&mut self, number: &Number, factorial: u32, usual: u32) {
        let denominator = number.denominator();
        self.widest_denominator = self.widest_denominator.max(denominator.bits());
        let mut wider = widened(&self.denominator, &denominator);
        if wider.is_some() && factorial < usual {
            // Any `k` consecutive integers include a multiple of `k`.
            if denominator.to_u32().is_some_and(|k| k <= usual - factorial) {
                return;
            }
            let rest = &Number::from_coprime(1.into(), denominator.into_owned())
                * &Scaled { value: (), factorial }.factor_to(usual);
            wider = widened(&self.denominator, &rest.denominator());
        }
        if let Some(wider) = wider {
            self.denominator = wider;
        }
    }

    /// Joins runs until term `n` spans few enough. Both factors must be told the same.
    pub fn coarsen_for(&mut self, n: usize) {
        while n >> self.shift >= PEAKS {
            self.peaks = self.peaks.chunks(2).map(|pair| pair[0].max(pair[pair.len() - 1])).collect();
            self.shift += 1;
        }
    }

    /// A power of two above the size of a sum of `products` products from term `n`, once it is
    /// multiplied by `factorial!` and both denominators.
    pub fn bound(&self, other: &Self, n: usize, products: u64, factorial: u32) -> Option<u64> {
        debug_assert_eq!(self.shift, other.shift);
        let run = n >> self.shift;
        let runs = run.saturating_sub(self.shift.min(1) as usize)..run + 1;
        let peak = vectorised!(_simd => self.peak(other, runs));
        let factors = self.denominator.bits() + other.denominator.bits() + u64::from(products.max(1).ilog2());
        let bits = i64::from(peak) + factors as i64 + factorial_bits(factorial) as i64 + 3;
        (!self.oversized && !other.oversized).then_some(bits.max(0) as u64)
    }

    /// The largest sum of two peaks whose positions add up to one of `runs`.
    #[inline(always)]
    fn peak(&self, other: &Self, runs: Range<usize>) -> i32 {
        let mut peak = 2 * FLOOR;
        for run in runs {
            let (start, end) = ((run + 1).saturating_sub(other.peaks.len()), self.peaks.len().min(run + 1));
            let theirs = other.peaks[..run + 1 - start].iter().rev();
            for (a, b) in self.peaks.get(start..end).unwrap_or_default().iter().zip(theirs) {
                peak = peak.max(a + b);
            }
        }
        peak
    }
}

/// Whether `terms` fractions meet so few of the denominators that a common one would be a burden.
pub(super) fn denominators_are_scattered(left: &Profile, right: &Profile, terms: u64) -> bool {
    let common = left.denominator.bits() + right.denominator.bits();
    common > 256 + 2 * terms * (left.widest_denominator + right.widest_denominator)
}

pub(super) fn common_denominator(left: &Profile, right: &Profile) -> BigInt {
    integer::mul_unlimited(&left.denominator, &right.denominator)
}
