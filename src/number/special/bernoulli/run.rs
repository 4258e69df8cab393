//! A run of Bernoulli numbers from the top down, where the terms of `zeta(n - 2)` are those of
//! `zeta(n)` times small squares (Bloemen's method).
//!
//! With `F = 2 n!/(2 pi)^n`, the size `F zeta(n)` is needed to within 1/2. Terms `k^-n` are left
//! out only where `F k^-n < 1/64`, and together cost less than 1/8. A rounding error in a term
//! grows by `k^2` a step while `F` shrinks by more, since `k < (n - 1)/(2 pi)`; so all roundings
//! together cost a few times `n^2 2^-GUARD_BITS`.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::float::{Float, two_pi_squared};
use super::{denominator_primes, log2_size};
use crate::base::{Result, budget};
use crate::number::special::factorial::{product, whole_factorial};
use crate::number::{Number, integer};

const GUARD_BITS: u64 = 80;
/// Terms are shortened once they carry this many bits too many.
const SLACK_BITS: u64 = 192;

fn precision(n: u64) -> u64 {
    log2_size(n).max(0.0) as u64 + GUARD_BITS
}

/// How many of 3, 5, 7, ... have terms that count.
fn odd_terms(n: u64) -> usize {
    (((log2_size(n) + 6.1) / n as f64).exp2() as usize).saturating_sub(1) / 2
}

/// B(low), B(low + 2), ..., B(high), for even ends from 2 on.
pub(super) fn run(low: u64, high: u64) -> Result<Vec<Number>> {
    let mut point = precision(high);
    let mut step = two_pi_squared(point)?;
    let mut factor = Float::from(whole_factorial(high)? * 2).div(&step.pow(high / 2, point)?, point);
    let mut terms = Vec::new();
    for k in (3u64..).step_by(2).take(odd_terms(high)) {
        let bits = point - (high as f64 * (k as f64).log2()) as u64 + GUARD_BITS;
        let power = Float::from(BigInt::from(k)).pow(high, bits)?;
        terms.push((k * k, Float::from(BigInt::one()).div(&power, bits).to_fixed(point)));
    }
    let mut numbers = Vec::new();
    for n in (low / 2..=high / 2).rev().map(|half| 2 * half) {
        budget::look()?;
        terms.truncate(odd_terms(n));
        let excess = point - precision(n);
        if excess >= SLACK_BITS {
            let excess = excess / 64 * 64;
            point -= excess;
            terms.iter_mut().for_each(|(_, term)| *term >>= excess);
            step = step.truncated(point);
        }
        let mut sum = BigInt::zero();
        for (square, term) in terms.iter_mut().rev() {
            sum += &*term;
            *term *= *square;
        }
        numbers.push(rounded(n, times_zeta(&factor, &sum, point, n))?);
        factor = factor.mul(&step, point).div_word(n * (n - 1));
    }
    numbers.reverse();
    Ok(numbers)
}

/// `factor (1 + odd_sum)/(1 - 2^-n)`, with `GUARD_BITS` after the point.
fn times_zeta(factor: &Float, odd_sum: &BigInt, point: u64, n: u64) -> BigInt {
    let head = factor.clone().truncated(odd_sum.bits() + GUARD_BITS);
    let rest = head.mul(&Float::from_fixed(odd_sum.clone(), point), point);
    let mut part = factor.to_fixed(GUARD_BITS) + rest.to_fixed(GUARD_BITS);
    let mut size = BigInt::zero();
    while !part.is_zero() {
        size += &part;
        part >>= n;
    }
    size
}

/// B(n), from its approximate size.
fn rounded(n: u64, size: BigInt) -> Result<Number> {
    let primes = denominator_primes(n)?;
    let denominator = product(&primes)?;
    let reciprocals: BigInt = primes.iter().map(|&p| &denominator / p).sum();
    let offset = (&reciprocals << GUARD_BITS) / &denominator + (BigInt::one() << (GUARD_BITS - 1));
    let whole = (if n.is_multiple_of(4) { -size } else { size } + offset) >> GUARD_BITS;
    Ok(Number::from_coprime(integer::mul(&whole, &denominator) - reciprocals, denominator))
}
