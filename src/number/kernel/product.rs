//! Products of large integers by the transform: pieces of 184 bits, modulo eight primes.

use std::array::from_fn;
use std::sync::LazyLock;

use num_bigint::BigUint;

use super::digits::{spread, squeeze};
use super::field::Field;
use super::lanes::{DIGIT_BITS, DIGIT_MASK, LANES, Lanes, Simd, Wide, vectorised};
use super::parallel::join_if;
use super::primes::{Group, mul_mod, pow_mod};
use super::scratch::Scratch;
use super::transform::{PARALLEL_LEN, Transform, rounded_count};
use crate::base::budget;

/// A piece is `PIECE_DIGITS` digits of `WIDTH` bits. Sums of 2^22 products of two pieces stay
/// far below the product of the primes.
const WIDTH: u32 = 46;
const PIECE_DIGITS: usize = 4;
const PIECE_BITS: u64 = WIDTH as u64 * PIECE_DIGITS as u64;
/// The most bits in a product; a longer one would keep Ctrl-C waiting.
pub(crate) const MAX_BITS: u64 = PIECE_BITS << 21;
/// Eight pieces fill this many words.
const BLOCK_WORDS: usize = PIECE_BITS as usize / 8;
const BLOCK_DIGITS: usize = 8 * PIECE_DIGITS;
/// From this length on, the transform's room is held against the limit on memory.
const RESERVED_LEN: usize = 1 << 18;

static CONSTANTS: LazyLock<Constants> = LazyLock::new(Constants::new);

/// `M` is the product of the primes.
struct Constants {
    group: &'static Group,
    /// `2^(WIDTH * j)` in Montgomery form.
    places: [Lanes; PIECE_DIGITS],
    /// `R^2 / (M / p)` modulo `p`.
    weights: Lanes,
    /// The digits of `M / p` for each prime.
    cofactors: [Lanes; LANES],
    /// The low and high digits of the columns of `-q * M`, at index `q`.
    multiples: [[Lanes; 2]; 2 * LANES + 1],
}

impl Constants {
    fn new() -> Self {
        let group = Group::get(0);
        let primes = group.primes.0;
        let others = |i: usize| primes.into_iter().filter(move |&p| p != primes[i]);
        let cofactors: [Lanes; LANES] = from_fn(|i| {
            let cofactor: BigUint = others(i).map(BigUint::from).product();
            let digits = spread::<BLOCK_WORDS, BLOCK_DIGITS>(&mut cofactor.iter_u64_digits());
            Lanes(from_fn(|k| digits[k]))
        });
        let modulus = cofactors[0].0.map(|digit| u128::from(digit) * u128::from(primes[0]));
        let weights = from_fn(|i| {
            let p = primes[i];
            let cofactor = others(i).fold(1, |product, other| mul_mod(product, other, p));
            mul_mod(pow_mod(cofactor, p - 2, p), group.powers[0].0[i], p)
        });
        Self {
            group,
            places: from_fn(|j| Lanes(primes.map(|p| pow_mod(2, (WIDTH * j as u32 + DIGIT_BITS).into(), p)))),
            weights: Lanes(weights),
            cofactors,
            multiples: from_fn(|q| {
                [
                    Lanes(modulus.map(|column| ((column as u64 & DIGIT_MASK) * q as u64).wrapping_neg())),
                    Lanes(modulus.map(|column| ((column >> DIGIT_BITS) as u64 * q as u64).wrapping_neg())),
                ]
            }),
        }
    }
}

/// The product of two positive integers that have at most `MAX_BITS` bits together.
pub(crate) fn transform_product(a: &BigUint, b: &BigUint) -> BigUint {
    let pieces = |n: &BigUint| n.bits().div_ceil(PIECE_BITS) as usize;
    let count = pieces(a) + pieces(b) - 1;
    let (len, wanted) = (count.next_power_of_two(), rounded_count(count));
    if len >= RESERVED_LEN {
        budget::abandon_on(budget::reserve((3 * len * size_of::<Lanes>()) as u64));
    }
    let constants = &*CONSTANTS;
    let transform = Transform::new(constants.group, len);
    let values = |n: &BigUint| {
        let mut data = Scratch::new(len);
        vectorised!(simd => scatter(simd, constants, n, &mut data[..pieces(n)]));
        budget::checkpoint();
        transform.forward(&mut data, pieces(n), wanted);
        data
    };
    let (mut data, other) = if a == b {
        (values(a), None)
    } else {
        join_if(2 * len >= PARALLEL_LEN, || values(a), || Some(values(b)))
    };
    budget::checkpoint();
    vectorised!(simd => multiply_values(simd, constants, &mut data[..wanted], other.as_deref(), len));
    drop(other);
    transform.inverse(&mut data, wanted);
    budget::checkpoint();
    let gathered = |part: &[Lanes]| vectorised!(simd => gather(simd, constants, part));
    if count < PARALLEL_LEN {
        gathered(&data[..count])
    } else {
        let (low, high) = data[..count].split_at(count / 2);
        let (low, high) =
            join_if(true, || gathered(low), || gathered(high) << (PIECE_BITS * low.len() as u64));
        high + low
    }
}

/// Writes the residues of the pieces of `n`, not in Montgomery form.
#[inline(always)]
fn scatter<S: Simd>(simd: S, constants: &Constants, n: &BigUint, data: &mut [Lanes]) {
    let field = Field::new(simd, constants.group);
    let mut words = n.iter_u64_digits();
    for block in data.chunks_mut(BLOCK_DIGITS / PIECE_DIGITS) {
        let digits = spread::<BLOCK_WORDS, BLOCK_DIGITS>(&mut words);
        for (entry, piece) in block.iter_mut().zip(digits.as_chunks::<PIECE_DIGITS>().0) {
            let mut sum = simd.empty();
            for (&digit, place) in piece.iter().zip(&constants.places) {
                sum = simd.add_product(sum, simd.splat(digit), field.load(place));
            }
            *entry = field.store(field.narrow(sum));
        }
    }
}

/// Multiplies by `other`, or squares, and applies every constant factor that the way back needs.
#[inline(always)]
fn multiply_values<S: Simd>(
    simd: S,
    constants: &Constants,
    data: &mut [Lanes],
    other: Option<&[Lanes]>,
    len: usize,
) {
    let field = Field::new(simd, constants.group);
    let weight = field.mul(field.load(&constants.weights), field.reciprocal_of_two_to(len.ilog2()));
    let weight = field.multiplier(field.least(weight));
    for (k, entry) in data.iter_mut().enumerate() {
        let factor = field.fold(field.load(other.map_or(&*entry, |other| &other[k])));
        *entry = field.store(field.mul(field.mul_onto(field.prime, field.load(entry), weight), factor));
    }
}

/// The integer whose pieces are the sums of `data[k][i] * M / p[i]`, modulo `M`.
#[inline(always)]
fn gather<S: Simd>(simd: S, constants: &Constants, data: &[Lanes]) -> BigUint {
    // The last sum reaches two pieces further.
    let blocks = ((data.len() + 2) * PIECE_DIGITS).div_ceil(BLOCK_DIGITS);
    let (mut halves, mut entries, mut carry) = (Vec::with_capacity(blocks), data.iter(), 0);
    let zero = simd.splat(0);
    let mut pending = zero;
    for _ in 0..blocks {
        let mut columns = [0; BLOCK_DIGITS];
        for piece in columns.as_chunks_mut::<PIECE_DIGITS>().0 {
            let entry = entries.next().unwrap_or(&Lanes::ZERO);
            // The sum is just above a multiple of M, and each of these primes is nearly 2^50.
            let multiple = &constants.multiples[((entry.0.iter().sum::<u64>() + (1 << 49)) >> 50) as usize];
            let mut sums = [Wide::new(simd.load(&multiple[0].0), simd.load(&multiple[1].0)), simd.empty()];
            for (i, cofactor) in constants.cofactors.iter().enumerate() {
                sums[i % 2] = simd.add_product(sums[i % 2], simd.splat(entry.0[i]), simd.load(&cofactor.0));
            }
            let (low, high) = simd.parts(simd.merge(sums[0], sums[1]));
            let (low, high) = (simd.add(low, pending), simd.shl(high, DIGIT_BITS - WIDTH));
            pending = simd.add(simd.window::<4>(low, zero), simd.window::<3>(high, zero));
            piece.copy_from_slice(&simd.store(simd.add(low, simd.window::<7>(zero, high))).0[..PIECE_DIGITS]);
        }
        halves.push(squeeze::<BLOCK_WORDS, BLOCK_DIGITS>(&columns, &mut carry));
    }
    BigUint::from_slice(halves.as_flattened().as_flattened())
}
