//! Relaxed multiplication modulo one group of primes: term `n` from entries up to `n` alone.
//!
//! The pairs `(i, j)` are sorted into bands by `min(i, j)`. The first band is summed directly.
//! A band that starts at `size` is cut into square blocks of that size, and the blocks that reach
//! a run of `size` terms use only entries from before that run, so one transform makes them all.
//! Everything held is a cache, so terms may be asked for in any order.

use std::ops::Range;

use super::field::Field;
use super::lanes::{Lanes, Simd, vectorised};
use super::primes::Group;
use super::transform::Transform;

const FIRST_SIZE: usize = 16;
/// Sums of up to this many products use no transform.
const DIRECT_PRODUCTS: usize = 160;
/// Blocks across a band that keeps their transforms. A band that does not is one block wide.
const KEEPING_RATIO: usize = 8;
const LARGEST_KEEPING_SIZE: usize = 1024;
/// Terms of a run that are summed directly, after a jump, before the run is worth making whole.
const PATIENCE: u32 = 3;

/// The entries so far of both factors, which for a square are the same slice.
#[derive(Clone, Copy)]
pub(crate) struct Factors<'a> {
    pub group: &'static Group,
    pub left: &'a [Lanes],
    pub right: &'a [Lanes],
}

impl Factors<'_> {
    fn is_square(self) -> bool {
        std::ptr::eq(self.left, self.right)
    }

    fn lengths_below(self, end: usize) -> [usize; 2] {
        [self.left.len().min(end), self.right.len().min(end)]
    }

    /// The `i` for which both `left[i]` and `right[n - i]` exist.
    fn overlap(self, n: usize) -> Range<usize> {
        (n + 1).saturating_sub(self.right.len())..self.left.len().min(n + 1)
    }

    /// The sum of `left[i] * right[n - i]` over the `i` in both ranges.
    #[inline(always)]
    fn sum<S: Simd>(self, field: Field<S>, n: usize, a: &Range<usize>, b: Range<usize>) -> S::Vector {
        let (start, end) = (a.start.max(b.start), a.end.min(b.end));
        if start >= end {
            return field.zero;
        }
        field.diagonal(&self.left[start..end], &self.right[n + 1 - end..n + 1 - start])
    }

    /// The part of term `n` from the pairs in `band` whose `i` is `within` a part of the overlap.
    #[inline(always)]
    fn band_sum<S: Simd>(
        self,
        field: Field<S>,
        n: usize,
        band: &Range<usize>,
        within: Range<usize>,
    ) -> S::Vector {
        let below_middle = band.start..band.end.min(n.div_ceil(2));
        let mirrored = (n + 1).saturating_sub(band.end.min(n / 2 + 1))..(n + 1).saturating_sub(band.start);
        let first = self.sum(field, n, &within, below_middle);
        if self.is_square() && within == self.overlap(n) {
            let middle = n.div_ceil(2)..n / 2 + 1;
            let middle =
                if band.contains(&(n / 2)) { self.sum(field, n, &within, middle) } else { field.zero };
            return field.add(field.add(first, first), middle);
        }
        field.add(first, self.sum(field, n, &within, mirrored))
    }
}

#[derive(Default)]
pub(crate) struct Relaxed {
    levels: Vec<Level>,
}

impl Relaxed {
    #[inline(always)]
    pub fn term<S: Simd>(&mut self, field: Field<S>, factors: Factors, n: usize) -> S::Vector {
        let overlap = factors.overlap(n);
        let direct = overlap.len() <= DIRECT_PRODUCTS << u32::from(factors.is_square());
        let mut band = 0..if direct { n + 1 } else { FIRST_SIZE };
        let mut sum = factors.band_sum(field, n, &band, overlap.clone());
        let end = factors.left.len().min(factors.right.len()).min(n / 2 + 1);
        let mut depth = 0;
        while band.end < end {
            if depth == self.levels.len() {
                self.levels.push(Level::new(band.end, factors.group));
            }
            let level = &mut self.levels[depth];
            band = level.size..level.size * level.ratio;
            let run = n >> level.size.ilog2();
            let mut late = [overlap.clone(), 0..0];
            if level.run == run || level.move_to(factors, run) {
                sum = field.add(sum, field.load(&level.terms[n & (level.size - 1)]));
                let [left, right] = level.settled;
                let late_right = overlap.start..left.min((n + 1).saturating_sub(right));
                late = [overlap.start.max(left)..overlap.end, late_right];
                if level.settled == factors.lengths_below(run * level.size) {
                    late = [0..0, 0..0];
                }
            }
            for within in late {
                if !within.is_empty() {
                    sum = field.add(sum, factors.band_sum(field, n, &band, within));
                }
            }
            depth += 1;
        }
        sum
    }
}

/// The band from `size` to `size * ratio`.
#[derive(Default)]
struct Level {
    size: usize,
    ratio: usize,
    /// `terms` is the band's part of the terms from `run * size` on. It has none in runs 0 and 1.
    run: usize,
    terms: Vec<Lanes>,
    /// What the blocks of this run add to the next.
    carry: Vec<Lanes>,
    /// The entries of each factor that `terms` accounts for; any that came later are summed directly.
    settled: [usize; 2],
    /// The run last jumped to, and how often it has been asked for.
    missed: (usize, u32),
    /// For each factor, the first and the latest `ratio` blocks.
    spectra: [Vec<Spectrum>; 2],
}

#[derive(Clone, Default)]
struct Spectrum {
    entries: Range<usize>,
    values: Vec<Lanes>,
}

impl Level {
    fn new(size: usize, group: &Group) -> Self {
        // Kept transforms take four times the room of the entries, so only early groups have many.
        let affordable = size * (group.index + 1).pow(2) <= 16 * LARGEST_KEEPING_SIZE;
        let keeps = size == FIRST_SIZE || (size <= LARGEST_KEEPING_SIZE && affordable);
        Self { size, ratio: if keeps { KEEPING_RATIO } else { 2 }, run: 1, ..Self::default() }
    }

    /// Makes the terms of another run, unless it is too early to tell that they are wanted.
    #[inline(never)]
    fn move_to(&mut self, factors: Factors, run: usize) -> bool {
        let follows = run == self.run + 1;
        if !follows {
            self.missed = (run, if self.missed.0 == run { self.missed.1 + 1 } else { 1 });
            if self.missed.1 <= PATIENCE {
                return false;
            }
        }
        let (size, transform) = (self.size, Transform::new(factors.group, 2 * self.size));
        if !follows || run == 2 || self.settled != factors.lengths_below(self.run * size) {
            self.carry = self.block_sum(&transform, factors, run - 1).split_off(size);
        }
        let product = self.block_sum(&transform, factors, run);
        self.terms.resize(size, Lanes::ZERO);
        vectorised!(simd => {
            let field = Field::new(simd, factors.group);
            for ((term, carry), low) in self.terms.iter_mut().zip(&self.carry).zip(&product) {
                *term = field.store(field.add(field.load(carry), field.load(low)));
            }
            field.scale_each(&mut self.terms, field.reciprocal_of_two_to(size.ilog2() + 1));
        });
        self.carry.copy_from_slice(&product[size..]);
        (self.run, self.settled, self.missed) = (run, factors.lengths_below(run * size), (0, 0));
        if self.ratio < KEEPING_RATIO {
            self.spectra = Default::default();
        }
        true
    }

    /// `2 * size` times the sum of the products of the band's blocks `k` and `run - k`.
    fn block_sum(&mut self, transform: &Transform, factors: Factors, run: usize) -> Vec<Lanes> {
        let (size, ratio, square) = (self.size, self.ratio, factors.is_square());
        let lower = (1..ratio.min(run / 2 + 1)).map(|k| (k, run - k));
        let upper = lower.clone().filter(|(k, l)| !square && k != l).map(|(k, l)| (l, k));
        let present =
            |&(k, l): &(usize, usize)| k * size < factors.left.len() && l * size < factors.right.len();
        let blocks: Vec<_> = lower.chain(upper).filter(present).collect();
        let mut sum = vec![Lanes::ZERO; 2 * size];
        if blocks.is_empty() {
            return sum;
        }
        let slot = |block: usize| if block < ratio { block } else { ratio + (block & (ratio - 1)) };
        let right = usize::from(!square);
        for &(k, l) in &blocks {
            for (side, entries, block) in [(0, factors.left, k), (right, factors.right, l)] {
                self.spectra[side].resize_with(2 * ratio, Spectrum::default);
                let spectrum = &mut self.spectra[side][slot(block)];
                let wanted = block * size..entries.len().min((block + 1) * size);
                if spectrum.entries != wanted {
                    spectrum.entries = 0..0;
                    transform.values(&entries[wanted.clone()], 2 * size, 2 * size, &mut spectrum.values);
                    spectrum.entries = wanted;
                }
            }
        }
        let values = |side: usize, block| &self.spectra[side][slot(block)].values[..];
        let pairs: Vec<_> = blocks.iter().map(|&(k, l)| (values(0, k), values(right, l))).collect();
        let doubled = if square { blocks.partition_point(|(k, l)| k < l) } else { 0 };
        add_products(factors.group, &mut sum, &pairs, doubled);
        transform.inverse(&mut sum, 2 * size);
        sum
    }
}

/// Adds to zeros the entry-wise products of the pairs, the first `doubled` of them twice.
pub(crate) fn add_products(
    group: &'static Group,
    sums: &mut [Lanes],
    pairs: &[(&[Lanes], &[Lanes])],
    doubled: usize,
) {
    vectorised!(simd => {
        let field = Field::new(simd, group);
        if doubled > 0 {
            field.add_entrywise(sums, &pairs[..doubled]);
            field.double_each(sums);
        }
        field.add_entrywise(sums, &pairs[doubled..]);
    });
}
