//! An integer from its residues, by the Chinese remainder theorem over a tree of products.
//!
//! With `M` the product of the primes and `y = x / (M / p)` modulo each `p`, the sum of the
//! `y * M / p` is `x` plus a multiple of `M`, which the sum of the `y / p` gives away.

use std::sync::{LazyLock, Mutex, PoisonError};

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::One;
use rustc_hash::FxHashMap;

use super::digits::{self, MARGIN, MAX_DIGITS};
use super::field::Field;
use super::lanes::{DIGIT_BITS, DIGIT_MASK, LANES, Lanes, Simd, Words, vectorised};
use super::primes::{FRACTION_BITS, GROUP_BITS, Group, MAX_GROUPS};
use crate::base::budget;
use crate::number::integer::mul_magnitudes;

/// Up to this many groups are combined through a table of their cofactors.
const LEAF_GROUPS: usize = 4;

type Cache<K, V> = LazyLock<Mutex<FxHashMap<K, &'static V>>>;
static NODES: Cache<(usize, usize), Subtree> = LazyLock::new(Mutex::default);
static BASES: Cache<usize, Basis> = LazyLock::new(Mutex::default);

/// Builds with the cache unlocked, since building may recurse or be abandoned.
fn cached<K: Eq + std::hash::Hash, V>(cache: &Cache<K, V>, key: K, build: impl FnOnce() -> V) -> &'static V {
    let lock = || cache.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(value) = lock().get(&key) {
        return value;
    }
    let value = build();
    lock().entry(key).or_insert_with(|| Box::leak(Box::new(value)))
}

/// A run of groups.
struct Subtree {
    groups: usize,
    modulus: BigUint,
    padded_modulus: Vec<u64>,
    parts: Parts,
}

enum Parts {
    /// For each vector of digits, that of each `M / p`.
    Cofactors(Vec<Lanes>),
    Halves([&'static Subtree; 2]),
}

impl Subtree {
    fn get(first: usize, groups: usize) -> &'static Self {
        cached(&NODES, (first, groups), || {
            let (modulus, parts) = if groups <= LEAF_GROUPS {
                Self::leaf(first, groups)
            } else {
                let split = 1 << (groups - 1).ilog2();
                let halves = [Self::get(first, split), Self::get(first + split, groups - split)];
                (mul_magnitudes(&halves[0].modulus, &halves[1].modulus), Parts::Halves(halves))
            };
            let padded_modulus = digits::padded(&modulus, digits::digit_count(&modulus));
            Self { groups, modulus, padded_modulus, parts }
        })
    }

    fn leaf(first: usize, groups: usize) -> (BigUint, Parts) {
        let primes: Vec<u64> = (first..first + groups).flat_map(|index| Group::get(index).primes.0).collect();
        let modulus = primes.iter().fold(BigUint::one(), |product, &prime| product * prime);
        let mut table = vec![Lanes::ZERO; groups * primes.len()];
        let mut cofactor = [[0; LANES]; LEAF_GROUPS];
        for (i, &prime) in primes.iter().enumerate() {
            digits::unpack(&(&modulus / prime), cofactor.as_flattened_mut());
            for (vector, &digits) in cofactor[..groups].iter().enumerate() {
                table[vector * primes.len() + i] = Lanes(digits);
            }
        }
        (modulus, Parts::Cofactors(table))
    }

    /// Digits enough for the sum, and a sign.
    fn len(&self) -> usize {
        (self.groups * (GROUP_BITS as usize + 1) + self.groups.ilog2() as usize + 5)
            .div_ceil(DIGIT_BITS as usize)
    }

    /// The columns of the sum of the `y * M / p`.
    fn columns(&self, weighted: &[Lanes]) -> Vec<u64> {
        let mut columns = vec![0; self.len().next_multiple_of(MARGIN)];
        match &self.parts {
            Parts::Cofactors(table) => vectorised!(simd => combine(simd, table, weighted, &mut columns)),
            Parts::Halves([low, high]) => {
                let (first, second) = weighted.split_at(low.groups);
                let (first, second) = (low.digits(first), high.digits(second));
                if high.len() < MAX_DIGITS {
                    vectorised!(simd => {
                        digits::add_product(simd, &mut columns, &first[..low.len()], &high.padded_modulus);
                        digits::add_product(simd, &mut columns, &second[..high.len()], &low.padded_modulus);
                    });
                } else {
                    let sum = mul_magnitudes(&digits::pack(&first), &high.modulus)
                        + mul_magnitudes(&digits::pack(&second), &low.modulus);
                    digits::unpack(&sum, &mut columns);
                }
            }
        }
        columns
    }

    /// The digits of the sum, and zeros up to a multiple of `MARGIN`.
    fn digits(&self, weighted: &[Lanes]) -> Vec<u64> {
        let mut digits = self.columns(weighted);
        digits[self.len()..].fill(0);
        digits::carry(&mut digits[..self.len()]);
        digits
    }
}

#[inline(always)]
fn combine<S: Simd>(simd: S, table: &[Lanes], weighted: &[Lanes], columns: &mut [u64]) {
    let mut earlier_high = simd.splat(0);
    let rows = table.as_chunks::<LANES>().0.chunks_exact(weighted.len());
    for (columns, row) in columns.as_chunks_mut::<LANES>().0.iter_mut().zip(rows) {
        let mut sums = [simd.empty(); 2];
        for (group, cofactors) in weighted.iter().zip(row) {
            for (lane, cofactor) in cofactors.iter().enumerate() {
                sums[lane % 2] =
                    simd.add_product(sums[lane % 2], simd.splat(group.0[lane]), simd.load(&cofactor.0));
            }
        }
        *columns = digits::next_columns(simd, simd.merge(sums[0], sums[1]), &mut earlier_high);
    }
}

/// The first so many groups, as a residue system.
pub(crate) struct Basis {
    root: &'static Subtree,
    /// Each group with `1 / (M / p)`, not in Montgomery form.
    weights: Vec<(&'static Group, Lanes)>,
    /// `-M` in two's complement.
    padded_complement: Vec<u64>,
}

impl Basis {
    /// Enough groups for integers below `2^bits` in size, rounded up so that few bases are built.
    pub fn groups_for(bits: u64) -> Option<usize> {
        let groups = usize::try_from((bits + 2).div_ceil(GROUP_BITS)).ok().filter(|&n| n <= MAX_GROUPS)?;
        Some(groups.next_multiple_of(1 << groups.ilog2().saturating_sub(4)))
    }

    pub fn get(groups: usize) -> &'static Self {
        cached(&BASES, groups, || {
            let root = Subtree::get(0, groups);
            // Modulo each prime, every cofactor but its own vanishes.
            let cofactors = root.digits(&vec![Lanes([1; LANES]); groups]);
            let weights = (0..groups).map(Group::get).map(|group| {
                budget::abandon_on(budget::poll());
                vectorised!(simd => {
                    let field = Field::new(simd, group);
                    let inverse = field.invert(field.residue(&cofactors)).expect("the primes are distinct");
                    (group, field.store(field.mul(inverse, simd.splat(1))))
                })
            });
            let complement = (BigUint::one() << (root.len() * DIGIT_BITS as usize)) - &root.modulus;
            Self {
                root,
                weights: weights.collect(),
                padded_complement: digits::padded(&complement, root.len()),
            }
        })
    }

    pub fn groups(&self) -> usize {
        self.root.groups
    }

    /// The integer with these residues, one vector for each group. They are overwritten.
    pub fn integer(&self, residues: &mut [Lanes]) -> BigInt {
        let fractions = vectorised!(simd => {
            let mut fractions = simd.empty();
            for (residue, (group, weight)) in residues.iter_mut().zip(&self.weights) {
                let field = Field::new(simd, group);
                let weighted = field.least(field.mul(field.load(residue), field.load(weight)));
                fractions = simd.add_product(fractions, weighted, field.load(&group.fractions));
                *residue = field.store(weighted);
            }
            simd.store(simd.parts(fractions).1)
        });
        let multiple = (fractions.0.iter().sum::<u64>() + (1 << (FRACTION_BITS - 1))) >> FRACTION_BITS;
        let mut columns = self.root.columns(residues);
        vectorised!(simd => digits::add_product(simd, &mut columns, &[multiple], &self.padded_complement));
        let (digits, excess) = columns.split_at_mut(self.root.len());
        excess.fill(0);
        digits::carry(digits);
        if digits[digits.len() - 1] >> (DIGIT_BITS - 1) == 0 {
            return digits::pack(&columns).into();
        }
        digits.iter_mut().for_each(|digit| *digit ^= DIGIT_MASK);
        digits[0] += 1;
        BigInt::from_biguint(Sign::Minus, digits::pack(&columns))
    }
}

#[cfg(test)]
mod tests {
    use num_traits::Signed;

    use super::*;
    use crate::number::integer::tests::random_integer;
    use crate::number::kernel::lanes::on_each_instruction_set;

    #[test]
    fn integers_come_back_from_their_residues() {
        on_each_instruction_set(|| {
            let rng = &mut fastrand::Rng::with_seed(1);
            for groups in (1..=20).chain([64, 68, 128, 200, 272]) {
                let most = groups as u64 * GROUP_BITS - 2;
                assert_eq!(Basis::groups_for(most), Some(groups));
                for bits in [0, 1, rng.u64(..most), most, most] {
                    let (n, mut digits) = (random_integer(rng, bits), Vec::new());
                    digits::append(&mut digits, n.magnitude());
                    let residue = |group| {
                        vectorised!(simd => {
                            let field = Field::new(simd, group);
                            let size = field.residue(&digits);
                            field.store(if n.is_negative() { field.sub(field.zero, size) } else { size })
                        })
                    };
                    let mut residues: Vec<_> = (0..groups).map(Group::get).map(residue).collect();
                    assert!(Basis::get(groups).integer(&mut residues) == n, "{groups} groups, {bits} bits");
                }
            }
        });
    }
}
