//! Factorials, binomial coefficients and falling factorials.

use std::f64::consts::{LOG2_E, TAU};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive};

use super::primes::primes_up_to;
use crate::base::{Error, Limit, Result, budget};
use crate::number::{Number, integer};

/// Below this, a plain product beats a sieve.
const SIEVE_FROM: u64 = 400;
const WORDS_PER_LEAF: usize = 32;

/// Stirling's series, which errs by less than 1/200.
pub(super) fn log2_factorial(n: u64) -> f64 {
    let n = n.max(1) as f64;
    n * (n.log2() - LOG2_E) + (TAU * n).log2() / 2.0 + LOG2_E / (12.0 * n)
}

pub(super) fn product(factors: &[u64]) -> Result<BigInt> {
    if factors.len() > WORDS_PER_LEAF {
        budget::poll()?;
        let (low, high) = factors.split_at(factors.len() / 2);
        return Ok(integer::mul(&product(low)?, &product(high)?));
    }
    let (mut whole, mut word) = (BigInt::one(), 1u64);
    for &factor in factors {
        word = word.checked_mul(factor).unwrap_or_else(|| {
            whole *= word;
            factor
        });
    }
    Ok(whole * word)
}

/// Legendre's formula for the exponent of a prime in `n!`.
fn exponent_in_factorial(prime: u64, n: u64) -> u64 {
    std::iter::successors(Some(n / prime), |&rest| (rest >= prime).then(|| rest / prime)).sum()
}

/// The product of the odd primes up to `limit` raised to `exponent`, mostly by squarings.
fn odd_prime_powers(limit: u64, exponent: impl Fn(u64) -> u64) -> Result<BigInt> {
    let powers: Vec<_> = primes_up_to(limit)?.into_iter().skip(1).map(|p| (p, exponent(p))).collect();
    let highest = powers.iter().map(|(_, exponent)| *exponent).max().unwrap_or(0);
    let mut whole = BigInt::one();
    for bit in (0..u64::BITS - highest.leading_zeros()).rev() {
        let primes: Vec<_> =
            powers.iter().filter(|(_, exponent)| exponent >> bit & 1 == 1).map(|(p, _)| *p).collect();
        whole = integer::mul(&integer::mul(&whole, &whole), &product(&primes)?);
    }
    Ok(whole)
}

/// `n!`, whatever the limit on digits.
pub(super) fn whole_factorial(n: u64) -> Result<BigInt> {
    if n < SIEVE_FROM {
        return Ok(integer::range_product(1, n));
    }
    Ok(odd_prime_powers(n, |p| exponent_in_factorial(p, n))? << exponent_in_factorial(2, n))
}

pub(crate) fn factorial(n: u64) -> Result<Number> {
    if n <= 20 {
        return Ok((1..=n as i64).product::<i64>().into());
    }
    Limit::check_bits(log2_factorial(n))?;
    Ok(whole_factorial(n)?.into())
}

/// `n (n - 2) (n - 4) ...`, continued to negative odd `n` by `n!! = (n + 2)!!/(n + 2)`.
pub(crate) fn double_factorial(n: i64) -> Result<Number> {
    if n < 0 && n % 2 == 0 {
        return Err(Error::new("the double factorial of a negative even number has no value"));
    }
    if n < -1 {
        let inverse = double_factorial(-n - 2)?.inverse()?;
        return Ok(if n % 4 == -3 { -&inverse } else { inverse });
    }
    let (n, half) = (n.max(0) as u64, n.max(0) as u64 / 2);
    Limit::check_bits(log2_factorial(n) / 2.0)?;
    if n.is_multiple_of(2) {
        return Ok((whole_factorial(half)? << half).into());
    }
    Ok(odd_prime_powers(n, |p| exponent_in_factorial(p, n) - exponent_in_factorial(p, half))?.into())
}

/// `top (top - 1) ... (top - k + 1)/k!` for an integer `k`, and 0 if `k` is negative.
pub(crate) fn binomial(top: &Number, k: &Number) -> Result<Number> {
    if let (Some(top @ 0..), Some(k @ 0..)) = (top.to_i64(), k.to_i64()) {
        return word_binomial(top as u64, k as u64);
    }
    let Some(whole_k) = k.integer() else {
        return Err(Error::new(format!(
            "the lower index of a binomial coefficient must be an integer, not {k}"
        )));
    };
    if k.is_negative() {
        return Ok(Number::ZERO);
    }
    let k = match top.integer() {
        Some(_) if top.is_negative() => {
            let size = binomial(&(&(k - top) - &Number::ONE), k)?;
            return Ok(if whole_k.is_odd() { -&size } else { size });
        }
        Some(top) if *top < *whole_k => return Ok(Number::ZERO),
        Some(top) => (&*top - &*whole_k).min(whole_k.into_owned()),
        None => whole_k.into_owned(),
    };
    let k = k.to_u64().ok_or_else(|| Limit::Digits.exceeded())?;
    falling(top, k)?.divide(&factorial(k)?)
}

pub(super) fn word_binomial(n: u64, k: u64) -> Result<Number> {
    let Some(rest) = n.checked_sub(k) else { return Ok(Number::ZERO) };
    let k = k.min(rest);
    let step =
        |value: u64, i: u64| u64::try_from(u128::from(value) * u128::from(n - i) / u128::from(i + 1)).ok();
    if let Some(value) = (0..k).try_fold(1, step) {
        return Ok(i64::try_from(value).map_or_else(|_| BigInt::from(value).into(), Number::from));
    }
    let share = k as f64 / n as f64;
    Limit::check_bits(-(n as f64) * (share * share.log2() + (1.0 - share) * (-share).ln_1p() * LOG2_E))?;
    budget::reserve(k.saturating_mul(8))?;
    // Each prime of k! is cancelled from the factors above, so no big number is ever divided.
    let low = n - k + 1;
    let mut factors: Vec<u64> = (low..=n).collect();
    for prime in primes_up_to(k)? {
        let powers = std::iter::successors(Some(prime), |power| power.checked_mul(prime));
        for power in powers.take_while(|&power| power <= k) {
            budget::poll()?;
            let multiples =
                factors.iter_mut().skip(((power - low % power) % power) as usize).step_by(power as usize);
            multiples.take((k / power) as usize).for_each(|factor| *factor /= prime);
        }
    }
    factors.retain(|&factor| factor > 1);
    Ok(product(&factors)?.into())
}

/// `top (top - 1) ... (top - k + 1)`
pub(crate) fn falling(top: &Number, k: u64) -> Result<Number> {
    if top.integer().is_some_and(|top| !top.is_negative() && *top < k.into()) {
        return Ok(Number::ZERO);
    }
    let step = Number::from(top.denominator().into_owned());
    let start = top * &step;
    let step_bits = (step.bits() - 1) as f64;
    let factor_bits = start.re().bits().max(start.im().bits()) as f64 - 2.5;
    let bits = f64::max(k as f64 * factor_bits, log2_factorial(k) + k as f64 * (step_bits - 1.0));
    Limit::check_bits(bits + k as f64 * step_bits)?;
    let k = i64::try_from(k).map_err(|_| Limit::Digits.exceeded())?;
    let (above, below) = (progression_product(&start, &step, 0..k)?, step.pow(k)?);
    match (above.integer(), below.integer()) {
        (Some(above), Some(below)) if top.is_rational() => {
            Ok(Number::from_coprime(above.into_owned(), below.into_owned()))
        }
        _ => above.divide(&below),
    }
}

/// The product of `start - i step`.
fn progression_product(start: &Number, step: &Number, indices: std::ops::Range<i64>) -> Result<Number> {
    budget::poll()?;
    if indices.end - indices.start <= 8 {
        return Ok(indices.fold(Number::ONE, |product, i| &product * &(start - &(step * &i.into()))));
    }
    let middle = indices.start.midpoint(indices.end);
    Ok(&progression_product(start, step, indices.start..middle)?
        * &progression_product(start, step, middle..indices.end)?)
}
