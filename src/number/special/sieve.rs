//! A table of least prime factors, made once enough numbers have been factored to repay it.

use std::cell::RefCell;

use crate::base::budget;

/// No number from here on is in the table.
pub(crate) const SIEVED_BELOW: u64 = 1 << 24;
/// Factoring one number by trial costs about as much as this many entries.
const ENTRIES_PER_TRIAL: u64 = 32;

#[derive(Default)]
struct Sieve {
    /// Zero at a prime.
    least_factors: Vec<u16>,
    misses: u64,
}

thread_local! {
    static SIEVE: RefCell<Sieve> = RefCell::default();
}

fn least_factors(length: usize) -> Vec<u16> {
    let mut table = vec![0; length];
    for prime in 2..=length.isqrt() {
        if table[prime] == 0 {
            budget::checkpoint();
            let unmarked = table.iter_mut().step_by(prime).skip(prime).filter(|entry| **entry == 0);
            unmarked.for_each(|entry| *entry = prime as u16);
        }
    }
    table
}

/// Visits the primes of a positive `n`, ascending, with their exponents. False if it is not in the table.
#[inline]
pub(super) fn visit_sieved(n: u64, mut visit: impl FnMut(u64, u32)) -> bool {
    n < SIEVED_BELOW
        && SIEVE.with_borrow_mut(|sieve| {
            if n as usize >= sieve.least_factors.len() {
                sieve.misses += 1;
                if sieve.misses * ENTRIES_PER_TRIAL < n {
                    return false;
                }
                sieve.least_factors = least_factors((2 * n).clamp(1 << 10, SIEVED_BELOW) as usize);
            }
            let mut rest = n as u32;
            let least =
                |n: u32| Some(u32::from(sieve.least_factors[n as usize])).filter(|p| *p > 0).unwrap_or(n);
            while rest > 1 {
                let (prime, mut exponent) = (least(rest), 0);
                while least(rest) == prime {
                    (rest, exponent) = (rest / prime, exponent + 1);
                }
                visit(prime.into(), exponent);
            }
            true
        })
}
