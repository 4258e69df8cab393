//! Bernoulli numbers, with B(1) = -1/2.
//!
//! For even `n`, `|B(n)| = 2 n! zeta(n)/(2 pi)^n`, and by the theorem of von Staudt and Clausen
//! `B(n)` plus the sum of `1/p` over the primes with `p - 1 | n` is an integer.

mod float;
mod residue;
mod run;
mod single;
#[cfg(test)]
mod tests;
mod tree;

use std::cell::RefCell;
use std::f64::consts::TAU;

use super::factorial::log2_factorial;
use super::{divisors, is_prime, map_shared};
use crate::base::{Limit, Result, budget};
use crate::number::Number;

/// An index this near the end of the table extends it.
const NEAR: u64 = 64;
/// Tables that end past this index are shared among the cores.
const SHARED_FROM: u64 = 700;
const RUNS: usize = 4;

thread_local! {
    /// B(2), B(4), ...
    static EVEN: RefCell<Vec<Number>> = const { RefCell::new(Vec::new()) };
}

pub(crate) fn bernoulli(n: u64) -> Result<Number> {
    match n {
        0 => return Ok(Number::ONE),
        1 => return Ok(Number::ratio(-1, 2)),
        _ if n % 2 == 1 => return Ok(Number::ZERO),
        _ => Limit::check_bits(log2_size(n))?,
    }
    let known = known();
    if n > known + NEAR {
        return single::single(n, single::modular_share(n));
    }
    if n > known {
        // Whoever steps just past the end is likely to go on.
        extend(n + n / 16 * 2)?;
    }
    Ok(EVEN.with_borrow(|even| even[n as usize / 2 - 1].clone()))
}

/// B(0) to B(n).
pub(crate) fn bernoulli_table(n: u64) -> Result<Vec<Number>> {
    Limit::Length.check(n)?;
    Limit::check_bits(log2_size(n))?;
    extend(n - n % 2)?;
    (0..=n).map(bernoulli).collect()
}

/// The highest index in the table.
fn known() -> u64 {
    2 * EVEN.with_borrow(Vec::len) as u64
}

fn extend(high: u64) -> Result<()> {
    let low = known();
    if high <= low {
        return Ok(());
    }
    budget::reserve(((high - low) as f64 * log2_size(high) / 32.0) as u64)?;
    // The table up to n costs about n^3, so these ends part the work evenly.
    let runs = match high - low {
        gap if high < SHARED_FROM || gap < 2 * NEAR => 1,
        // Each run starts with a power for every term of zeta, which a short one does not repay.
        gap if gap < low => RUNS / 2,
        _ => RUNS,
    };
    let cube = |n: u64| (n as f64).powi(3);
    let end = |run: usize| {
        let share = run as f64 / runs as f64;
        2 * ((cube(low) * (1.0 - share) + cube(high) * share).cbrt() / 2.0).round() as u64
    };
    let parts = map_shared(runs, runs > 1, |run| run::run(end(run) + 2, end(run + 1)))?;
    EVEN.with_borrow_mut(|even| even.extend(parts.into_iter().flatten()));
    Ok(())
}

/// log2 of `2 n!/(2 pi)^n`, to within 1/100.
fn log2_size(n: u64) -> f64 {
    1.0 + log2_factorial(n) - n as f64 * TAU.log2()
}

/// The primes whose product is the denominator of B(n).
fn denominator_primes(n: u64) -> Result<Vec<u64>> {
    Ok(divisors(n)?.into_iter().map(|divisor| divisor + 1).filter(|&p| is_prime(p)).collect())
}
