//! Relaxed multiplication modulo one group of primes: term `n` from entries up to `n` alone.
//!
//! The pairs `(i, j)` are sorted into bands by `min(i, j)`. The first band is summed directly.
//! In a band that starts at `size`, a run of `size` terms uses only entries from before the run.
//! So the run is made whole, as a sum of middle products: each block of `size` entries that one
//! factor has in the band, by the window of `2 * size` entries that it meets in the other.
//! Everything held is a cache, so terms may be asked for in any order.

use std::ops::Range;

use super::entries::{CHUNK, Source};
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
/// Later groups wait longer, since there can be many of them.
const KEEPING_FROM_RUN: usize = 48;
const LARGEST_KEEPING_SIZE: usize = 1024;
/// Terms of a run that are summed directly, after a jump, before the run is worth making whole.
const PATIENCE: u32 = 3;

/// The entries so far of both factors, which for a square are the same.
#[derive(Clone, Copy)]
pub(crate) struct Factors<'a> {
    pub group: &'static Group,
    pub left: Source<'a>,
    pub right: Source<'a>,
}

impl Factors<'_> {
    fn is_square(self) -> bool {
        std::ptr::eq(self.left.entries, self.right.entries)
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
        let (mut start, end, mut sum) = (a.start.max(b.start), a.end.min(b.end), field.zero);
        while start < end {
            let next = end.min(start + (CHUNK - start % CHUNK).min((n - start) % CHUNK + 1));
            let (left, right) = (self.left.get(start..next), self.right.get(n + 1 - next..n + 1 - start));
            (start, sum) = (next, field.add(sum, field.diagonal(&left, &right)));
        }
        sum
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
            let keeps = size == FIRST_SIZE
                || (size <= LARGEST_KEEPING_SIZE && run >= KEEPING_FROM_RUN + factors.group.index);
            let ratio = if keeps { KEEPING_RATIO } else { 2 };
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
    /// The entries of each factor that `terms` accounts for; any that came later are summed directly.
    settled: [usize; 2],
    /// The run last jumped to, and how often it has been asked for.
    missed: (usize, u32),
    /// For each factor, the transforms of its blocks and of its latest windows, if they are kept.
    kept: [Vec<Spectrum>; 2],
}

#[derive(Default)]
struct Spectrum {
    piece: Piece,
    values: Vec<Lanes>,
}

/// Entries of a factor, as the coefficients of a polynomial.
#[derive(Clone, Default, PartialEq, Eq)]
struct Piece {
    /// The left factor is side 0, as is the right one of a square.
    side: usize,
    entries: Range<usize>,
    /// The entry that would be the constant term.
    origin: usize,
    /// In a square, the pairs that reach beyond the band stand for their mirror images too.
    doubled_from: usize,
    /// Where its transform is kept.
    slot: usize,
}

impl Piece {
    fn evaluate(&self, transform: &Transform, factors: Factors, values: &mut [Lanes]) {
        let (start, end) = (self.entries.start - self.origin, self.entries.end - self.origin);
        values[..start].fill(Lanes::ZERO);
        [factors.left, factors.right][self.side].copy_to(self.entries.start, &mut values[start..end]);
        if self.doubled_from < self.entries.end {
            let doubled = &mut values[self.doubled_from.saturating_sub(self.origin)..end];
            vectorised!(simd => Field::new(simd, factors.group).double_each(doubled));
        }
        transform.forward(values, end, values.len());
    }
}

impl Level {
    /// Makes the terms of another run, unless it is too early to tell that they are wanted.
    #[inline(never)]
    fn move_to(&mut self, factors: Factors, run: usize) -> bool {
        if run != self.run + 1 {
            self.missed = (run, if self.missed.0 == run { self.missed.1 + 1 } else { 1 });
            if self.missed.1 <= PATIENCE {
                return false;
            }
        }
        let (len, pairs) = (2 * self.size, self.pairs(factors, run));
        let (transform, mut sum) = (Transform::new(factors.group, len), Scratch::new(len));
        sum.fill(Lanes::ZERO);
        if self.ratio == KEEPING_RATIO {
            pairs.as_flattened().iter().for_each(|piece| self.keep(piece, &transform, factors));
            let values = |piece: &Piece| &self.kept[piece.side][piece.slot].values[..];
            let values: Vec<_> =
                pairs.iter().map(|[block, window]| (values(block), values(window))).collect();
            vectorised!(simd => Field::new(simd, factors.group).add_entrywise(&mut sum, &values));
        } else {
            let (mut a, mut b) = (Scratch::new(len), Scratch::new(len));
            for [block, window] in &pairs {
                block.evaluate(&transform, factors, &mut a);
                window.evaluate(&transform, factors, &mut b);
                vectorised!(simd => Field::new(simd, factors.group).add_entrywise(&mut sum, &[(&a, &b)]));
            }
        }
        transform.inverse(&mut sum, len);
        // A long transform can be abandoned, so nothing has changed until now.
        self.terms.clear();
        self.terms.extend_from_slice(&sum[self.size..]);
        vectorised!(simd => {
            let field = Field::new(simd, factors.group);
            field.scale_each(&mut self.terms, field.reciprocal_of_two_to(len.ilog2()));
        });
        (self.run, self.settled, self.missed) = (run, factors.lengths_below(run * self.size), (0, 0));
        true
    }

    /// The blocks and windows whose cyclic products have the terms of a run as their upper half.
    fn pairs(&self, factors: Factors, run: usize) -> Vec<[Piece; 2]> {
        let (size, end, square) = (self.size, self.size * self.ratio, factors.is_square());
        let lengths = factors.lengths_below(run * size);
        let mut pairs = Vec::with_capacity(2 * (self.ratio - 1));
        // Pairs with both entries in the band go with the windows of the left factor.
        for (side, floor) in [(0, size), (1, end)].into_iter().take(if square { 1 } else { 2 }) {
            let other = if square { 0 } else { 1 - side };
            for k in 1..self.ratio.min(run) {
                let entries = k * size..lengths[other].min((k + 1) * size);
                let block =
                    Piece { side: other, entries, origin: k * size, doubled_from: usize::MAX, slot: k };
                let origin = (run - k - 1) * size;
                let window = Piece {
                    side,
                    entries: origin.max(floor)..lengths[side].min(origin + 2 * size),
                    origin,
                    doubled_from: if square { end } else { usize::MAX },
                    slot: KEEPING_RATIO + (run - k) % KEEPING_RATIO,
                };
                if !block.entries.is_empty() && !window.entries.is_empty() {
                    pairs.push([block, window]);
                }
            }
        }
        pairs
    }

    fn keep(&mut self, piece: &Piece, transform: &Transform, factors: Factors) {
        let kept = &mut self.kept[piece.side];
        if kept.is_empty() {
            kept.resize_with(2 * KEEPING_RATIO, Spectrum::default);
        }
        let spectrum = &mut kept[piece.slot];
        if spectrum.piece != *piece {
            spectrum.piece = Piece::default();
            spectrum.values.resize(2 * self.size, Lanes::ZERO);
            piece.evaluate(transform, factors, &mut spectrum.values);
            spectrum.piece = piece.clone();
        }
    }
}
