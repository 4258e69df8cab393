//! Every instruction set against arithmetic in 128 bits, with operands at the ends of their ranges.

use std::array::from_fn;
use std::cell::Cell;

use super::*;
use crate::number::kernel::primes::{MAX_GROUPS, mul_mod};

thread_local! {
    pub(crate) static FORCED: Cell<Option<InstructionSet>> = const { Cell::new(None) };
}

/// Runs a test once with each instruction set that the processor has.
pub(crate) fn on_each_instruction_set(test: impl Fn()) {
    for (_, set) in InstructionSet::available() {
        FORCED.set(Some(set));
        test();
    }
    FORCED.set(None);
}

fn below(rng: &mut fastrand::Rng, ends: [u64; LANES]) -> [u64; LANES] {
    ends.map(|end| match rng.u8(..5) {
        0 => rng.u64(..3),
        1 => end - 1 - rng.u64(..3),
        2 => 1 << rng.u32(..end.ilog2()),
        _ => rng.u64(..end),
    })
}

fn on_each_group(test: impl Fn(&mut fastrand::Rng, &'static Group)) {
    on_each_instruction_set(|| {
        for index in [0, 1, 17, MAX_GROUPS - 1] {
            test(&mut fastrand::Rng::with_seed(index as u64), Group::get(index));
        }
    });
}

/// Whether each lane is below `2p`, and `2^DIGIT_BITS` times it is congruent to the expected number.
fn check_residues(group: &Group, found: Lanes, expected: [u128; LANES]) {
    for ((p, found), expected) in group.primes.0.into_iter().zip(found.0).zip(expected) {
        assert!(found < 2 * p, "{found} modulo {p}");
        assert_eq!(u128::from(mul_mod(found, 1 << DIGIT_BITS, p)), expected % u128::from(p));
    }
}

#[test]
fn modular_products_are_right_and_in_range() {
    on_each_group(|rng, group| {
        let (primes, digits) = (group.primes.0, [1 << DIGIT_BITS; LANES]);
        let doubled = primes.map(|p| 2 * p);
        for (left, right) in [(digits, primes), (primes, digits), (doubled, doubled)].repeat(3000) {
            let (a, b) = (below(rng, left), below(rng, right));
            let found =
                vectorised!(simd => simd.store(simd.mul(simd.modulus(group), simd.load(&a), simd.load(&b))));
            check_residues(group, found, from_fn(|i| u128::from(a[i]) * u128::from(b[i])));
        }
    });
}

#[test]
fn sums_of_products_are_exact_and_reduce() {
    on_each_group(|rng, group| {
        let random = (0..200).map(|count| count % 9).chain([WIDE_TERMS]).map(|count| {
            (0..count).map(|_| [(); 2].map(|()| below(rng, [1 << DIGIT_BITS; LANES]))).collect::<Vec<_>>()
        });
        let extremes = [[DIGIT_MASK; 2], [DIGIT_MASK, 1], [1 << 51, 1], [1 << 51, 3]]
            .map(|pair| vec![pair.map(|digit| [digit; LANES]); WIDE_TERMS]);
        for pairs in random.chain(extremes) {
            let (low, high, residue) = vectorised!(simd => {
                let (modulus, mut sum) = (simd.modulus(group), simd.empty());
                for [a, b] in &pairs {
                    sum = simd.add_product(sum, simd.load(a), simd.load(b));
                }
                let ((low, high), residue) = (simd.parts(sum), simd.reduce_word(modulus, simd.narrow(modulus, sum)));
                (simd.store(low), simd.store(high), simd.store(residue))
            });
            let expected = from_fn(|i| pairs.iter().map(|[a, b]| u128::from(a[i]) * u128::from(b[i])).sum());
            let whole =
                |i: usize| (i128::from(low.0[i] as i64) + (i128::from(high.0[i]) << DIGIT_BITS)) as u128;
            assert_eq!(from_fn(whole), expected);
            check_residues(group, residue, expected);
        }
    });
}

#[test]
fn any_word_reduces() {
    on_each_group(|rng, group| {
        for _ in 0..3000 {
            let words = below(rng, [u64::MAX; LANES]);
            let found =
                vectorised!(simd => simd.store(simd.reduce_word(simd.modulus(group), simd.load(&words))));
            check_residues(group, found, words.map(|word| u128::from(word) << DIGIT_BITS));
        }
    });
}

#[test]
fn a_worker_keeps_the_forced_instruction_set() {
    on_each_instruction_set(|| {
        let chosen = || std::mem::discriminant(&InstructionSet::chosen());
        let (own, workers) = crate::number::integer::join(chosen, chosen);
        assert_eq!(own, workers);
    });
}
