//! Products of large integers by the transform: pieces of 184 bits, modulo eight primes.

use std::array::from_fn;
use std::sync::{LazyLock, Mutex, PoisonError};

use num_bigint::BigUint;

use super::digits::{Reader, Writer};
use super::field::{Field, Wide};
use super::lanes::{DIGIT_BITS, DIGIT_MASK, LANES, Lanes, Simd, vectorised};
use super::parallel::join_if;
use super::primes::{Group, mul_mod, pow_mod};
use super::transform::{PARALLEL_LEN, Transform, rounded_count};
use crate::base::budget;

/// A piece is `PIECE_DIGITS` digits of `WIDTH` bits. Sums of 2^22 products of two pieces stay
/// far below the product of the primes.
const WIDTH: u32 = 46;
const PIECE_DIGITS: usize = 4;
const PIECE_BITS: u64 = WIDTH as u64 * PIECE_DIGITS as u64;
/// The most bits in a product; a longer one would keep Ctrl-C waiting.
pub(crate) const MAX_BITS: u64 = PIECE_BITS << 21;
/// Buffers up to this length are kept, since fresh pages cost as much as the transform.
const KEPT_LEN: usize = 1 << 18;
const KEPT_BUFFERS: usize = 2;

static BUFFERS: Mutex<Vec<Vec<Lanes>>> = Mutex::new(Vec::new());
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
    /// `-q * M` at index `q`.
    multiples: [Wide<Lanes>; 2 * LANES + 1],
}

impl Constants {
    fn new() -> Self {
        let group = Group::get(0);
        let primes = group.primes.0;
        let others = |i: usize| primes.into_iter().filter(move |&p| p != primes[i]);
        let cofactors: [Lanes; LANES] = from_fn(|i| {
            let cofactor: BigUint = others(i).map(BigUint::from).product();
            let mut reader = Reader::<_, WIDTH>::new(cofactor.iter_u64_digits());
            Lanes(from_fn(|_| reader.digit()))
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
            multiples: from_fn(|q| Wide {
                low: Lanes(modulus.map(|column| ((column as u64 & DIGIT_MASK) * q as u64).wrapping_neg())),
                high: Lanes(modulus.map(|column| ((column >> DIGIT_BITS) as u64 * q as u64).wrapping_neg())),
            }),
        }
    }
}

/// At least `len` vectors that hold anything.
fn take_buffer(len: usize) -> Vec<Lanes> {
    let kept = BUFFERS.lock().unwrap_or_else(PoisonError::into_inner).pop();
    kept.filter(|buffer| buffer.len() >= len).unwrap_or_else(|| vec![Lanes::ZERO; len])
}

fn keep_buffer(buffer: Vec<Lanes>) {
    let mut kept = BUFFERS.lock().unwrap_or_else(PoisonError::into_inner);
    if buffer.len() <= KEPT_LEN && kept.len() < KEPT_BUFFERS {
        kept.push(buffer);
    }
}

/// The product of two positive integers that have at most `MAX_BITS` bits together.
pub(crate) fn transform_product(a: &BigUint, b: &BigUint) -> BigUint {
    let pieces = |n: &BigUint| n.bits().div_ceil(PIECE_BITS) as usize;
    let count = pieces(a) + pieces(b) - 1;
    let (len, wanted) = (count.next_power_of_two(), rounded_count(count));
    if len > KEPT_LEN {
        budget::abandon_on(budget::reserve((3 * len * size_of::<Lanes>()) as u64));
    }
    let constants = &*CONSTANTS;
    let transform = Transform::new(constants.group, len);
    let values = |n: &BigUint| {
        let mut data = take_buffer(len);
        vectorised!(simd => scatter(simd, constants, n, &mut data[..pieces(n)]));
        budget::checkpoint();
        transform.forward(&mut data[..len], pieces(n), wanted);
        data
    };
    let (mut data, other) = if a == b {
        (values(a), None)
    } else {
        join_if(2 * len >= PARALLEL_LEN, || values(a), || Some(values(b)))
    };
    budget::checkpoint();
    vectorised!(simd => multiply_values(simd, constants, &mut data[..wanted], other.as_deref(), len));
    other.into_iter().for_each(keep_buffer);
    transform.inverse(&mut data[..len], wanted);
    budget::checkpoint();
    let gathered = |part: &[Lanes]| vectorised!(simd => gather(simd, constants, part));
    let product = if count < PARALLEL_LEN {
        gathered(&data[..count])
    } else {
        let (low, high) = data[..count].split_at(count / 2);
        let (low, high) =
            join_if(true, || gathered(low), || gathered(high) << (PIECE_BITS * low.len() as u64));
        high + low
    };
    keep_buffer(data);
    product
}

/// Writes the residues of the pieces of `n`, not in Montgomery form.
#[inline(always)]
fn scatter<S: Simd>(simd: S, constants: &Constants, n: &BigUint, data: &mut [Lanes]) {
    let field = Field::new(simd, constants.group);
    let mut reader = Reader::<_, WIDTH>::new(n.iter_u64_digits());
    for entry in data {
        let mut sum = field.empty();
        for place in &constants.places {
            sum = field.add_product(sum, simd.splat(reader.digit()), field.load(place));
        }
        *entry = field.store(field.narrow(sum));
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
    const FLUSH: [Lanes; 2] = [Lanes::ZERO; 2];
    let mut writer = Writer::<WIDTH>::new((data.len() + FLUSH.len()) * PIECE_DIGITS);
    let zero = simd.splat(0);
    let mut pending = zero;
    for entry in data.iter().chain(&FLUSH) {
        // The sum is just above a multiple of M, and each of these primes is nearly 2^50.
        let multiple = &constants.multiples[((entry.0.iter().sum::<u64>() + (1 << 49)) >> 50) as usize];
        let (mut low, mut high) = (simd.load(&multiple.low.0), simd.load(&multiple.high.0));
        for (&residue, cofactor) in entry.0.iter().zip(&constants.cofactors) {
            let (residue, cofactor) = (simd.splat(residue), simd.load(&cofactor.0));
            (low, high) = (simd.add_low(low, residue, cofactor), simd.add_high(high, residue, cofactor));
        }
        let (low, high) = (simd.add(low, pending), simd.shl(high, DIGIT_BITS - WIDTH));
        pending = simd.add(simd.window::<4>(low, zero), simd.window::<3>(high, zero));
        for &column in &simd.store(simd.add(low, simd.window::<7>(zero, high))).0[..PIECE_DIGITS] {
            writer.column(column);
        }
    }
    writer.finish()
}
