//! Decimal text of large integers, by halving at powers of ten.

use std::array::from_fn;
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};

use num_bigint::BigUint;

use super::digits;
use super::division::{Divisor, low_bits};
use super::lanes::{DIGIT_BITS, LANES, Lanes, Simd, vectorised};
use super::parallel::join_if;
use crate::number::integer::{div_rem_magnitudes, mul_magnitudes};

/// Digits in a word, and the power of ten that they count up to.
const WORD_DIGITS: usize = 19;
const WORD_POWER: u64 = 10u64.pow(WORD_DIGITS as u32);
/// Up to this many digits are converted a word at a time.
const LEAF_DIGITS: usize = 32 * WORD_DIGITS;
/// Up to this many are written through the table, if there are more than `SHORT_DIGITS`.
const TABLE_DIGITS: usize = 8 * LEAF_DIGITS;
const SHORT_DIGITS: usize = 200;
/// Decimal digits in a limb of the table, and the power of ten that they count up to.
const LIMB_DIGITS: usize = 15;
const LIMB_POWER: u128 = 10u128.pow(LIMB_DIGITS as u32);
const PARALLEL_DIGITS: usize = 50_000;
/// Powers kept for the next number.
const KEPT_LEVELS: usize = 8;

static POWERS: Mutex<Vec<Arc<Power>>> = Mutex::new(Vec::new());

/// Five to the power `LEAF_DIGITS << level`; the twos of the power of ten are a shift.
struct Power {
    value: BigUint,
    divisor: OnceLock<Divisor>,
}

/// The level at which more than `LEAF_DIGITS` digits are split.
fn level(digits: usize) -> usize {
    ((digits - 1) / LEAF_DIGITS).ilog2() as usize
}

fn powers_for(digits: usize) -> Vec<Arc<Power>> {
    if digits <= LEAF_DIGITS {
        return Vec::new();
    }
    let kept = || POWERS.lock().unwrap_or_else(PoisonError::into_inner);
    let mut powers = kept().clone();
    while powers.len() <= level(digits) {
        let value = match powers.last() {
            Some(last) => mul_magnitudes(&last.value, &last.value),
            None => BigUint::from(5u8).pow(LEAF_DIGITS as u32),
        };
        powers.push(Arc::new(Power { value, divisor: OnceLock::new() }));
        if powers.len() <= KEPT_LEVELS {
            kept().clone_from(&powers);
        }
    }
    powers
}

/// Appends the digits of a positive integer.
pub(crate) fn write(n: &BigUint, text: &mut String) {
    let mut digits = vec![b'0'; (n.bits() as f64 * std::f64::consts::LOG10_2) as usize + 2];
    let powers = if digits.len() > TABLE_DIGITS { powers_for(digits.len()) } else { Vec::new() };
    fill(n, &mut digits, &powers);
    text.push_str(str::from_utf8(&digits).expect("digits are ASCII").trim_start_matches('0'));
}

/// Writes `n` at the end of `digits`, which are zeros and enough for it.
fn fill(n: &BigUint, digits: &mut [u8], powers: &[Arc<Power>]) {
    if digits.len() <= SHORT_DIGITS {
        return fill_by_words(n, digits);
    }
    if digits.len() <= TABLE_DIGITS {
        return fill_by_table(n, digits);
    }
    let level = level(digits.len());
    let (power, split) = (&powers[level], LEAF_DIGITS << level);
    let (high, rest) = if level >= KEPT_LEVELS && digits.len() < 2 * split {
        div_rem_magnitudes(&(n >> split), &power.value)
    } else {
        // The quotient is below 10^split, and 10/3 exceeds the logarithm of ten to base two.
        let divisor = power.divisor.get_or_init(|| Divisor::new(&power.value, split as u64 * 5 / 3 + 2));
        divisor.div_rem(&(n >> split))
    };
    let low = (rest << split) + low_bits(n, split as u64);
    let (front, back) = digits.split_at_mut(digits.len() - split);
    join_if(front.len() >= PARALLEL_DIGITS, || fill(&high, front, powers), || fill(&low, back, powers));
}

fn fill_by_words(n: &BigUint, digits: &mut [u8]) {
    let mut words = n.to_u64_digits();
    for place in digits.rchunks_mut(WORD_DIGITS) {
        let mut rest = 0;
        for word in words.iter_mut().rev() {
            let pair = u128::from(rest) << 64 | u128::from(*word);
            let quotient = (pair / u128::from(WORD_POWER)) as u64;
            (*word, rest) = (quotient, word.wrapping_sub(quotient.wrapping_mul(WORD_POWER)));
        }
        words.pop_if(|top| *top == 0);
        for digit in place.iter_mut().rev() {
            *digit += (rest % 10) as u8;
            rest /= 10;
        }
    }
}

/// For each vector of limbs, the first power of 2^52 that reaches it, and its part of that
/// power and of the later ones.
static TABLE: LazyLock<Vec<(usize, Vec<Lanes>)>> = LazyLock::new(|| {
    let (mut table, mut limbs) = (Vec::new(), vec![1]);
    // Ten thirds of a bit are enough for a decimal digit.
    for exponent in 0..(TABLE_DIGITS * 10 / 3).div_ceil(DIGIT_BITS as usize) {
        table.resize_with(limbs.len().div_ceil(LANES), || (exponent, Vec::new()));
        for ((_, parts), limbs) in table.iter_mut().zip(limbs.chunks(LANES)) {
            parts.push(Lanes(from_fn(|lane| limbs.get(lane).copied().unwrap_or(0))));
        }
        let mut carry = 0;
        limbs.extend([0; 2]);
        for limb in &mut limbs {
            *limb = split_limb(u128::from(*limb) << DIGIT_BITS, &mut carry);
        }
        limbs.pop_if(|top| *top == 0);
    }
    table
});

/// The limb that a column leaves, once the carry is added and the next one taken.
#[inline]
fn split_limb(column: u128, carry: &mut u64) -> u64 {
    let sum = column + u128::from(*carry);
    *carry = (sum / LIMB_POWER) as u64;
    (sum as u64).wrapping_sub(carry.wrapping_mul(LIMB_POWER as u64))
}

/// Adds up the decimal forms of the powers of 2^52, each times its digit of `n`.
fn fill_by_table(n: &BigUint, text: &mut [u8]) {
    let (mut binary, mut carry) = (Vec::new(), 0);
    digits::append(&mut binary, n);
    for (vector, text) in text.rchunks_mut(LANES * LIMB_DIGITS).enumerate() {
        let (first, parts) = TABLE.get(vector).map_or((0, &[][..]), |(first, parts)| (*first, parts));
        let (low, high) =
            vectorised!(simd => weighted_sum(simd, binary.get(first..).unwrap_or_default(), parts));
        for (lane, place) in text.rchunks_mut(LIMB_DIGITS).enumerate() {
            let column =
                (u128::from(high.0[lane]) << DIGIT_BITS).wrapping_add_signed((low.0[lane] as i64).into());
            let limb = split_limb(column, &mut carry);
            let ascii = [limb / 100_000_000, limb % 100_000_000].map(eight_digits);
            match place.as_chunks_mut::<LIMB_DIGITS>() {
                ([whole], _) => whole.copy_from_slice(&ascii.as_flattened()[1..]),
                (_, top) => top.copy_from_slice(&ascii.as_flattened()[16 - top.len()..]),
            }
        }
    }
}

/// The sums of the low and of the high digits of the products.
#[inline(always)]
fn weighted_sum<S: Simd>(simd: S, weights: &[u64], parts: &[Lanes]) -> (Lanes, Lanes) {
    let [mut sum, mut other] = [simd.empty(); 2];
    for (&weight, part) in weights.iter().zip(parts) {
        // Two sums in turn hide the latency of the multiplier.
        (sum, other) = (other, simd.add_product(sum, simd.splat(weight), simd.load(&part.0)));
    }
    let (low, high) = simd.parts(simd.merge(sum, other));
    (simd.store(low), simd.store(high))
}

/// Halves the number three times within one word; the constants divide by 100 and by 10.
fn eight_digits(n: u64) -> [u8; 8] {
    let fours = (n / 10_000) | ((n % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    (tens | ((twos - 10 * tens) << 8) | u64::from_le_bytes([b'0'; 8])).to_le_bytes()
}

/// Reads a run of ASCII digits.
pub(crate) fn read(digits: &[u8]) -> BigUint {
    read_with(digits, &powers_for(digits.len()))
}

fn read_with(digits: &[u8], powers: &[Arc<Power>]) -> BigUint {
    if digits.len() <= LEAF_DIGITS {
        let word = |place: &[u8]| place.iter().fold(0, |word, digit| 10 * word + u64::from(digit - b'0'));
        return digits
            .rchunks(WORD_DIGITS)
            .rev()
            .fold(BigUint::ZERO, |n, place| n * WORD_POWER + word(place));
    }
    let level = level(digits.len());
    let (front, back) = digits.split_at(digits.len() - (LEAF_DIGITS << level));
    let (high, low) =
        join_if(front.len() >= PARALLEL_DIGITS, || read_with(front, powers), || read_with(back, powers));
    (mul_magnitudes(&high, &powers[level].value) << back.len()) + low
}
