//! Lists of primes, by a segmented sieve.

use std::cell::RefCell;

use crate::base::{Error, Limit, Result, budget};

/// Odd numbers sieved at a time, which stay in the cache.
const SEGMENT: u64 = 1 << 16;

pub(super) fn primes_up_to(limit: u64) -> Result<Vec<u64>> {
    if limit < 2 {
        return Ok(Vec::new());
    }
    budget::reserve(limit / u64::from(limit.ilog2()) * 16)?;
    let sieving = primes_up_to(limit.isqrt())?;
    let mut primes = vec![2];
    for low in (3..=limit).step_by(2 * SEGMENT as usize) {
        budget::poll()?;
        let mut is_prime = vec![true; SEGMENT.min((limit - low) / 2 + 1) as usize];
        for &p in sieving.iter().skip(1) {
            let first = (low.div_ceil(p).max(p) | 1) * p;
            is_prime
                .iter_mut()
                .skip((first - low) as usize / 2)
                .step_by(p as usize)
                .for_each(|flag| *flag = false);
        }
        primes.extend((low..).step_by(2).zip(is_prime).filter_map(|(odd, is_prime)| is_prime.then_some(odd)));
    }
    Ok(primes)
}

/// The first prime is 2.
pub(crate) fn nth_prime(n: u64) -> Result<u64> {
    thread_local! {
        static KNOWN: RefCell<Vec<u64>> = const { RefCell::new(Vec::new()) };
    }
    if n == 0 {
        return Err(Error::new("primes are counted from 1"));
    }
    Limit::Length.check(n)?;
    let known = KNOWN.with_borrow(Vec::len) as u64;
    if known < n {
        // Rosser's bound, which holds from the sixth prime on.
        let count = n.max(2 * known).max(6) as f64;
        KNOWN.set(primes_up_to((count * (count.ln() + count.ln().ln())) as u64 + 1)?);
    }
    Ok(KNOWN.with_borrow(|primes| primes[n as usize - 1]))
}

/// The primes up to the limit, by Legendre's sieve on the values floor(limit/k).
pub(crate) fn prime_count(limit: u64) -> Result<u64> {
    let root = limit.isqrt();
    Limit::Length.check(root)?;
    // The numbers from 2 to k, and to limit/k, that are prime or have no factor among the primes so far.
    let mut low: Vec<u64> = (0..=root).map(|k| k.saturating_sub(1)).collect();
    let mut high: Vec<u64> = (0..=root).map(|k| (limit / k.max(1)).saturating_sub(1)).collect();
    for (earlier, p) in (0..).zip(primes_up_to(root)?) {
        budget::look()?;
        for k in 1..=root.min(limit / (p * p)) {
            let rough = if k * p <= root { high[(k * p) as usize] } else { low[(limit / (k * p)) as usize] };
            high[k as usize] -= rough - earlier;
        }
        for k in (p * p..=root).rev() {
            low[k as usize] -= low[(k / p) as usize] - earlier;
        }
    }
    Ok(high.get(1).copied().unwrap_or(0))
}
