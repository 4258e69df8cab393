//! Decimal text of large integers, by halving at powers of ten.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use num_bigint::BigUint;

use super::division::{Divisor, low_bits};
use super::parallel::join_if;
use crate::number::integer::{div_rem_magnitudes, mul_magnitudes};

/// Digits in a word, and the power of ten that they count up to.
const WORD_DIGITS: usize = 19;
const WORD_POWER: u64 = 10u64.pow(WORD_DIGITS as u32);
/// Up to this many digits are converted a word at a time.
const LEAF_DIGITS: usize = 32 * WORD_DIGITS;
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
    let powers = powers_for(digits.len());
    fill(n, &mut digits, &powers);
    text.push_str(str::from_utf8(&digits).expect("digits are ASCII").trim_start_matches('0'));
}

/// Writes `n` at the end of `digits`, which are zeros and enough for it.
fn fill(n: &BigUint, digits: &mut [u8], powers: &[Arc<Power>]) {
    if digits.len() <= LEAF_DIGITS {
        return fill_leaf(n, digits);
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

fn fill_leaf(n: &BigUint, digits: &mut [u8]) {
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
