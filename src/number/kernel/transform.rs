//! The number-theoretic transform modulo a group of primes, cut short where fewer values are wanted.
//!
//! Node `k` holds a polynomial modulo `x^len - w[k]^2`. It splits into nodes `2k` and `2k + 1`,
//! modulo `x^(len/2) - w[k]` and `x^(len/2) + w[k]`. The leaves are the values.

use std::sync::{Arc, PoisonError};

use super::field::Field;
use super::lanes::{Lanes, Multiplier, Simd, vectorised};
use super::parallel::join_if;
use super::primes::{Group, TWO_ADICITY};

/// A node of this many vectors is finished within the first-level cache.
const CACHED_LEN: usize = 256;
/// A node of this many vectors repays a second thread.
pub(crate) const PARALLEL_LEN: usize = 1 << 14;
/// Roots kept for the first group; later groups, of which there can be many, keep fewer.
const KEPT_TWIDDLES: usize = 1 << 17;
const FEWEST_KEPT_TWIDDLES: usize = 128;

pub(crate) struct Transform {
    group: &'static Group,
    twiddles: Arc<Vec<Lanes>>,
}

/// How many values to ask of a transform so as to get `count`: a little more is cheaper.
pub(crate) fn rounded_count(count: usize) -> usize {
    count.next_multiple_of((count.next_power_of_two() / 16).max(4)).min(count.next_power_of_two())
}

impl Transform {
    /// For lengths that are powers of two, up to `len`.
    pub fn new(group: &'static Group, len: usize) -> Self {
        assert!(len <= 1 << TWO_ADICITY, "the primes have no root of unity of order {len}");
        let count = (len / 2).max(1);
        let mut kept = group.twiddles.lock().unwrap_or_else(PoisonError::into_inner);
        let mut twiddles = Arc::clone(&kept);
        if twiddles.len() < count {
            twiddles = Arc::new(vectorised!(simd => twiddle_table(Field::new(simd, group), count)));
            if count <= (KEPT_TWIDDLES / (group.index + 1).pow(3)).max(FEWEST_KEPT_TWIDDLES) {
                *kept = Arc::clone(&twiddles);
            }
        }
        Self { group, twiddles }
    }

    /// Turns the first `filled` coefficients into the first `wanted` values, each below `4p`.
    /// What the rest of `data` holds is ignored.
    pub fn forward(&self, data: &mut [Lanes], filled: usize, wanted: usize) {
        let (len, half) = (data.len(), data.len() / 2);
        if filled > half || wanted <= half {
            data[filled..].fill(Lanes::ZERO);
            return self.descend(data, 0, wanted);
        }
        // With an upper half of zeros, the first step is a copy.
        let (low, high) = data.split_at_mut(half);
        low[filled..].fill(Lanes::ZERO);
        high.copy_from_slice(low);
        join_if(len >= PARALLEL_LEN, || self.descend(low, 0, half), || self.descend(high, 1, wanted - half));
    }

    /// Turns `known` values into `data.len()` times the `known` coefficients that have them.
    pub fn inverse(&self, data: &mut [Lanes], known: usize) {
        data[known..].fill(Lanes::ZERO);
        self.ascend(data, 0, known);
    }

    #[inline(always)]
    fn steps<S: Simd>(&self, simd: S) -> Steps<'_, S> {
        Steps { field: Field::new(simd, self.group), twiddles: &self.twiddles }
    }

    fn descend(&self, data: &mut [Lanes], node: usize, wanted: usize) {
        let (len, half) = (data.len(), data.len() / 2);
        if wanted == 0 {
            return;
        }
        if wanted < len {
            let (low, high) = data.split_at_mut(half);
            vectorised!(simd => self.steps(simd).split(low, high, node));
            self.descend(low, 2 * node, wanted.min(half));
            self.descend(high, 2 * node + 1, wanted.saturating_sub(half));
        } else if len <= CACHED_LEN {
            vectorised!(simd => self.steps(simd).split_to_leaves(data, node));
        } else {
            vectorised!(simd => self.steps(simd).split_twice(data, node));
            each_quarter(data, node, |quarter, node| self.descend(quarter, node, len / 4));
        }
    }

    /// Past the `known` values, `data` holds the node's own coefficients, times its length.
    fn ascend(&self, data: &mut [Lanes], node: usize, known: usize) {
        let (len, half) = (data.len(), data.len() / 2);
        if known == 0 {
            return;
        }
        if known == len && len <= CACHED_LEN {
            vectorised!(simd => self.steps(simd).merge_from_leaves(data, node));
        } else if known == len {
            each_quarter(data, node, |quarter, node| self.ascend(quarter, node, len / 4));
            vectorised!(simd => self.steps(simd).merge_twice(data, node));
        } else if let Some(rest) = known.checked_sub(half) {
            let (low, high) = data.split_at_mut(half);
            self.ascend(low, 2 * node, half);
            vectorised!(simd => self.steps(simd).complete(&mut low[rest..], &mut high[rest..], node));
            self.ascend(high, 2 * node + 1, rest);
            vectorised!(simd => self.steps(simd).merge(&mut low[..rest], &mut high[..rest], node));
        } else {
            let (low, high) = data.split_at_mut(half);
            vectorised!(simd => self.steps(simd).project(&mut low[known..], &high[known..], node));
            self.ascend(low, 2 * node, known);
            vectorised!(simd => self.steps(simd).complete(&mut low[..known], &mut high[..known], node));
        }
    }
}

fn each_quarter(data: &mut [Lanes], node: usize, work: impl Fn(&mut [Lanes], usize) + Sync) {
    let len = data.len();
    let both = |half: &mut [Lanes], node: usize| {
        let (low, high) = half.split_at_mut(len / 4);
        work(low, 2 * node);
        work(high, 2 * node + 1);
    };
    let (low, high) = data.split_at_mut(len / 2);
    join_if(len >= PARALLEL_LEN, || both(low, 2 * node), || both(high, 2 * node + 1));
}

/// `w[2^j + r] = w[2^j] * w[r]`, where `w[2^j]` has order `2^(j + 2)`.
#[inline(always)]
fn twiddle_table<S: Simd>(field: Field<S>, count: usize) -> Vec<Lanes> {
    let mut roots = [field.load(&field.group.root); TWO_ADICITY as usize - 1];
    for j in (1..roots.len()).rev() {
        roots[j - 1] = field.least(field.mul(roots[j], roots[j]));
    }
    let mut table = Vec::with_capacity(count);
    table.push(field.group.one);
    for &root in &roots[..count.ilog2() as usize] {
        let root = field.multiplier(root);
        for r in 0..table.len() {
            table.push(field.store(field.least(field.mul_onto(field.prime, field.load(&table[r]), root))));
        }
    }
    table
}

/// The passes over a node. Going down, entries are below `4p`; going up, below `2p`.
#[derive(Clone, Copy)]
struct Steps<'a, S: Simd> {
    field: Field<S>,
    twiddles: &'a [Lanes],
}

impl<S: Simd> Steps<'_, S> {
    #[inline(always)]
    fn root(self, node: usize) -> Multiplier<S::Vector> {
        self.field.multiplier(self.field.load(&self.twiddles[node]))
    }

    /// `-1 / w[node]`, which is the root of the mirror image of the node within its level.
    #[inline(always)]
    fn opposite_root(self, node: usize) -> Multiplier<S::Vector> {
        match node.checked_ilog2() {
            Some(level) => self.root(node ^ ((1 << level) - 1)),
            None => self.field.multiplier(self.field.simd.sub(self.field.prime, self.field.one())),
        }
    }

    #[inline(always)]
    fn down(self, x: S::Vector, y: S::Vector, root: Multiplier<S::Vector>) -> (S::Vector, S::Vector) {
        let (field, simd) = (self.field, self.field.simd);
        let (x, product) = (simd.add(field.fold(x), field.prime), field.mul_onto(field.zero, y, root));
        (simd.add(x, product), simd.sub(x, product))
    }

    #[inline(always)]
    fn up(self, u: S::Vector, v: S::Vector, opposite: Multiplier<S::Vector>) -> (S::Vector, S::Vector) {
        let (field, simd) = (self.field, self.field.simd);
        (field.add(u, v), field.mul_onto(field.prime, simd.sub(simd.add(v, field.twice_prime), u), opposite))
    }

    #[inline(always)]
    fn split(self, low: &mut [Lanes], high: &mut [Lanes], node: usize) {
        let (field, root) = (self.field, self.root(node));
        for (x, y) in low.iter_mut().zip(high) {
            let (u, v) = self.down(field.load(x), field.load(y), root);
            (*x, *y) = (field.store(u), field.store(v));
        }
    }

    #[inline(always)]
    fn merge(self, low: &mut [Lanes], high: &mut [Lanes], node: usize) {
        let (field, root) = (self.field, self.opposite_root(node));
        for (u, v) in low.iter_mut().zip(high) {
            let (x, y) = self.up(field.load(u), field.load(v), root);
            (*u, *v) = (field.store(x), field.store(y));
        }
    }

    /// From the first child and the node's upper half, to its lower half and the second child.
    #[inline(always)]
    fn complete(self, low: &mut [Lanes], high: &mut [Lanes], node: usize) {
        let (field, root) = (self.field, self.root(node));
        for (u, y) in low.iter_mut().zip(high) {
            let v = field.sub(field.load(u), field.mul_onto(field.prime, field.load(y), root));
            (*u, *y) = (field.store(field.add(field.load(u), v)), field.store(v));
        }
    }

    /// From both halves of the node to its first child.
    #[inline(always)]
    fn project(self, low: &mut [Lanes], high: &[Lanes], node: usize) {
        let (field, root) = (self.field, self.root(node));
        let half = field.multiplier(field.least(field.reciprocal_of_two_to(1)));
        for (x, y) in low.iter_mut().zip(high) {
            let sum = field.mul_onto(field.simd.add(field.load(x), field.prime), field.load(y), root);
            *x = field.store(field.mul_onto(field.prime, sum, half));
        }
    }

    #[inline(always)]
    fn split_twice(self, data: &mut [Lanes], node: usize) {
        let field = self.field;
        let (root, first, second) = (self.root(node), self.root(2 * node), self.root(2 * node + 1));
        for ((a, b), (c, d)) in quarters(data) {
            let (p, r) = self.down(field.load(a), field.load(c), root);
            let (q, s) = self.down(field.load(b), field.load(d), root);
            let ((p, q), (r, s)) = (self.down(p, q, first), self.down(r, s, second));
            (*a, *b, *c, *d) = (field.store(p), field.store(q), field.store(r), field.store(s));
        }
    }

    #[inline(always)]
    fn merge_twice(self, data: &mut [Lanes], node: usize) {
        let (field, root) = (self.field, self.opposite_root(node));
        let (first, second) = (self.opposite_root(2 * node), self.opposite_root(2 * node + 1));
        for ((a, b), (c, d)) in quarters(data) {
            let (p, q) = self.up(field.load(a), field.load(b), first);
            let (r, s) = self.up(field.load(c), field.load(d), second);
            let ((p, r), (q, s)) = (self.up(p, r, root), self.up(q, s, root));
            (*a, *b, *c, *d) = (field.store(p), field.store(q), field.store(r), field.store(s));
        }
    }

    #[inline(always)]
    fn split_to_leaves(self, data: &mut [Lanes], node: usize) {
        let (mut len, mut first) = (data.len(), node);
        if len.ilog2() % 2 == 1 {
            (len, first) = (len / 2, 2 * node);
            let (low, high) = data.split_at_mut(len);
            self.split(low, high, node);
        }
        while len > 4 {
            for (k, part) in data.chunks_exact_mut(len).enumerate() {
                self.split_twice(part, first + k);
            }
            (len, first) = (len / 4, 4 * first);
        }
        for (k, part) in data.as_chunks_mut::<4>().0.iter_mut().enumerate() {
            self.split_twice(part, first + k);
        }
    }

    #[inline(always)]
    fn merge_from_leaves(self, data: &mut [Lanes], node: usize) {
        let total = data.len();
        for (k, part) in data.as_chunks_mut::<4>().0.iter_mut().enumerate() {
            self.merge_twice(part, node * (total / 4) + k);
        }
        let mut len = 16;
        while len <= total {
            let first = node * (total >> len.ilog2());
            for (k, part) in data.chunks_exact_mut(len).enumerate() {
                self.merge_twice(part, first + k);
            }
            len *= 4;
        }
        if total.ilog2() % 2 == 1 {
            let (low, high) = data.split_at_mut(total / 2);
            self.merge(low, high, node);
        }
    }
}

type Pair<'a> = (&'a mut Lanes, &'a mut Lanes);

#[inline(always)]
fn quarters(data: &mut [Lanes]) -> impl Iterator<Item = (Pair<'_>, Pair<'_>)> {
    let quarter = data.len() / 4;
    let (low, high) = data.split_at_mut(2 * quarter);
    let ((a, b), (c, d)) = (low.split_at_mut(quarter), high.split_at_mut(quarter));
    a.iter_mut().zip(b).zip(c.iter_mut().zip(d))
}
