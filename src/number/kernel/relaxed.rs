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
use super::scratch::Scratch;
use super::transform::Transform;

const FIRST_SIZE: usize = 16;
/// Sums of up to this many products use no transform.
const DIRECT_PRODUCTS: usize = 128;
/// Blocks across a band that keeps their transforms. A band that does not is one block wide.
const KEEPING_RATIO: usize = 8;
/// Kept transforms take the room of 56 blocks, which they repay once there are about as many.
const KEEPING_FROM_RUN: usize = 48;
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
            let (size, run) = (band.end, n >> band.end.ilog2());
            let ratio = if size == FIRST_SIZE || run >= KEEPING_FROM_RUN { KEEPING_RATIO } else { 2 };
            if self.levels.get(depth).is_none_or(|level| level.ratio < ratio) {
                self.levels.truncate(depth);
                self.levels.push(Level { size, ratio, run: 1, ..Level::default() });
            }
            let level = &mut self.levels[depth];
            band = size..size * level.ratio;
            let mut late = [overlap.clone(), 0..0];
            if level.run == run || level.move_to(factors, run) {
                let term = &level.terms[n & (size - 1)];
                field.simd.prefetch(std::ptr::from_ref(term).wrapping_add(2));
                sum = field.add(sum, field.load(term));
                let [left, right] = level.settled;
                let late_right = overlap.start..left.min((n + 1).saturating_sub(right));
                late = [overlap.start.max(left)..overlap.end, late_right];
                if level.settled == factors.lengths_below(run * size) {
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
        let carry_holds = follows && run > 2 && self.settled == factors.lengths_below(self.run * size);
        let earlier = (!carry_holds).then(|| self.block_sum(&transform, factors, run - 1)[size..].to_vec());
        let product = self.block_sum(&transform, factors, run);
        // A long transform can be abandoned, so nothing changes until both are done.
        if let Some(carry) = earlier {
            self.carry = carry;
        }
        self.terms.resize(size, Lanes::ZERO);
        vectorised!(simd => {
            let field = Field::new(simd, factors.group);
            for ((term, carry), low) in self.terms.iter_mut().zip(&self.carry).zip(&*product) {
                *term = field.store(field.add(field.load(carry), field.load(low)));
            }
            field.scale_each(&mut self.terms, field.reciprocal_of_two_to(size.ilog2() + 1));
        });
        self.carry.copy_from_slice(&product[size..]);
        (self.run, self.settled, self.missed) = (run, factors.lengths_below(run * size), (0, 0));
        true
    }

    /// `2 * size` times the sum of the products of the band's blocks `k` and `run - k`.
    fn block_sum(&mut self, transform: &Transform, factors: Factors, run: usize) -> Scratch {
        let (size, square) = (self.size, factors.is_square());
        let lower = (1..self.ratio.min(run / 2 + 1)).map(|k| [k, run - k]);
        let upper = lower.clone().filter(|[k, l]| !square && k != l).map(|[k, l]| [l, k]);
        let present = |&[k, l]: &[usize; 2]| k * size < factors.left.len() && l * size < factors.right.len();
        let mut blocks = [[0; 2]; 2 * KEEPING_RATIO];
        let count =
            blocks.iter_mut().zip(lower.chain(upper).filter(present)).map(|(to, pair)| *to = pair).count();
        let mut sum = Scratch::new(2 * size);
        sum.fill(Lanes::ZERO);
        if count > 0 {
            if self.ratio == KEEPING_RATIO {
                self.add_kept_blocks(transform, factors, &blocks[..count], &mut sum);
            } else {
                self.add_fresh_blocks(transform, factors, &blocks[..count], &mut sum);
            }
            transform.inverse(&mut sum, 2 * size);
        }
        sum
    }

    fn entries_of(&self, block: usize, factor: &[Lanes]) -> Range<usize> {
        block * self.size..factor.len().min((block + 1) * self.size)
    }

    /// A square has only one pair of blocks here.
    fn add_fresh_blocks(
        &self,
        transform: &Transform,
        factors: Factors,
        blocks: &[[usize; 2]],
        sum: &mut [Lanes],
    ) {
        let values = |block, factor: &[Lanes]| {
            let mut values = Scratch::new(2 * self.size);
            transform.evaluate(&factor[self.entries_of(block, factor)], &mut values);
            values
        };
        for &[k, l] in blocks {
            let left = values(k, factors.left);
            let right = (k != l || !factors.is_square()).then(|| values(l, factors.right));
            let pair = (&*left, right.as_deref().unwrap_or(&left));
            add_products(factors.group, sum, &[pair], usize::from(factors.is_square() && k != l));
        }
    }

    fn add_kept_blocks(
        &mut self,
        transform: &Transform,
        factors: Factors,
        blocks: &[[usize; 2]],
        sum: &mut [Lanes],
    ) {
        let slot =
            |block: usize| if block < KEEPING_RATIO { block } else { KEEPING_RATIO + block % KEEPING_RATIO };
        let right = usize::from(!factors.is_square());
        for side in 0..=right {
            self.spectra[side].resize_with(2 * KEEPING_RATIO, Spectrum::default);
        }
        for &[k, l] in blocks {
            for (side, factor, block) in [(0, factors.left, k), (right, factors.right, l)] {
                let wanted = self.entries_of(block, factor);
                let spectrum = &mut self.spectra[side][slot(block)];
                if spectrum.entries != wanted {
                    spectrum.entries = 0..0;
                    spectrum.values.resize(sum.len(), Lanes::ZERO);
                    transform.evaluate(&factor[wanted.clone()], &mut spectrum.values);
                    spectrum.entries = wanted;
                }
            }
        }
        let values = |side: usize, block| &self.spectra[side][slot(block)].values[..];
        let pairs: Vec<_> = blocks.iter().map(|&[k, l]| (values(0, k), values(right, l))).collect();
        let doubled = if factors.is_square() { blocks.partition_point(|[k, l]| k < l) } else { 0 };
        add_products(factors.group, sum, &pairs, doubled);
    }
}

/// Adds the entry-wise products of the pairs. The first `doubled` count twice, and need sums of zero.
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
