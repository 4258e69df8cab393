//! Primality and factors of machine words.

use num_integer::Integer;

use super::sieve::visit_sieved;
use crate::base::{Error, Result, budget};

/// As Miller-Rabin bases these decide every number below 2^64 (Sorenson and Webster).
const SMALL_PRIMES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
/// The first four decide every number below this one (Pomerance, Selfridge and Wagstaff).
const FOUR_BASES_BELOW: u64 = 3_215_031_751;
const TRIAL_DIVISORS_BELOW: u64 = 1 << 10;
const STEPS_PER_GCD: usize = 64;

fn mul_add(a: u64, b: u64, c: u64, modulus: u64) -> u64 {
    ((u128::from(a) * u128::from(b) + u128::from(c)) % u128::from(modulus)) as u64
}

pub(crate) fn is_prime(n: u64) -> bool {
    if n < 41 * 41 || SMALL_PRIMES.iter().any(|&p| n.is_multiple_of(p)) {
        return n > 1 && SMALL_PRIMES.iter().all(|&p| n == p || !n.is_multiple_of(p));
    }
    let twos = (n - 1).trailing_zeros();
    let odd = (n - 1) >> twos;
    let square = |value: u64| mul_add(value, value, 0, n);
    SMALL_PRIMES[..if n < FOUR_BASES_BELOW { 4 } else { 12 }].iter().all(|&base| {
        let step =
            |power, bit| if odd >> bit & 1 == 1 { mul_add(square(power), base, 0, n) } else { square(power) };
        let power = (0..odd.ilog2()).rev().fold(base, step);
        let squares = std::iter::successors(Some(power), |&value| Some(square(value)));
        power == 1 || squares.take(twos as usize).any(|value| value == n - 1)
    })
}

/// The primes that divide `n`, ascending, with their exponents.
pub(crate) fn factorise(n: u64) -> Result<Vec<(u64, u32)>> {
    let mut factors = Vec::new();
    visit_factors(n, |prime, exponent| factors.push((prime, exponent))).map(|()| factors)
}

/// `factorise` without a list.
#[inline]
pub(crate) fn visit_factors(n: u64, mut visit: impl FnMut(u64, u32)) -> Result<()> {
    if n == 0 || !visit_sieved(n, &mut visit) {
        factorise_by_trial(n)?.into_iter().for_each(|(prime, exponent)| visit(prime, exponent));
    }
    Ok(())
}

pub(super) fn factorise_by_trial(mut n: u64) -> Result<Vec<(u64, u32)>> {
    if n == 0 {
        return Err(Error::new("every number divides 0").with_help("give a positive integer"));
    }
    let mut primes = Vec::new();
    let mut divisor = 2;
    while divisor < TRIAL_DIVISORS_BELOW && divisor * divisor <= n {
        if n.is_multiple_of(divisor) {
            primes.push(divisor);
            n /= divisor;
        } else {
            divisor = (divisor + 1) | 1;
        }
    }
    let mut parts = Vec::from_iter((n > 1).then_some(n));
    while let Some(part) = parts.pop() {
        if part < divisor * divisor || is_prime(part) {
            primes.push(part);
        } else {
            let factor = pollard_rho(part)?;
            parts.extend([factor, part / factor]);
        }
    }
    primes.sort_unstable();
    Ok(primes.chunk_by(u64::eq).map(|run| (run[0], run.len() as u32)).collect())
}

/// A proper factor of a composite number.
fn pollard_rho(n: u64) -> Result<u64> {
    let mut increment = 0;
    loop {
        increment += 1;
        let step = |value| mul_add(value, value, increment, n);
        let (mut slow, mut fast, mut common) = (2, 2, 1);
        while common == 1 {
            budget::poll()?;
            let mut product = 1;
            for _ in 0..STEPS_PER_GCD {
                (slow, fast) = (step(slow), step(step(fast)));
                match mul_add(product, slow.abs_diff(fast), 0, n) {
                    // Every factor has shown itself; the product so far may hold just some.
                    0 => {
                        product = if product.gcd(&n) == 1 { 0 } else { product };
                        break;
                    }
                    next => product = next,
                }
            }
            common = product.gcd(&n);
        }
        if common < n {
            return Ok(common);
        }
    }
}

/// Ascending.
pub(crate) fn divisors(n: u64) -> Result<Vec<u64>> {
    let mut divisors = Vec::with_capacity(32);
    divisors.push(1);
    visit_factors(n, |prime, exponent| {
        for index in 0..divisors.len() * exponent as usize {
            divisors.push(divisors[index] * prime);
        }
    })?;
    divisors.sort_unstable();
    Ok(divisors)
}
