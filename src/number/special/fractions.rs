//! Long sums of short fractions, such as harmonic numbers.
//!
//! Each is split into partial fractions over prime powers. Those add up in machine words, and their
//! sum over different primes needs no gcd.

use std::cell::Cell;

use num_bigint::BigInt;
use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::factors::visit_factors;
use super::sieve::SIEVED_BELOW;
use crate::base::{Result, budget};
use crate::number::{Number, integer};

const HIGHEST_POWER: u32 = 3;

#[derive(Default)]
pub(crate) struct PartialFractions {
    whole: i128,
    /// For each prime, a proper fraction over a power of it.
    parts: FxHashMap<u64, (i64, i64)>,
}

/// The number as a power of one that is quick to factor.
fn as_power(n: i64) -> Option<(u64, u32)> {
    (1..=HIGHEST_POWER).rev().find_map(|exponent| {
        let root = match exponent {
            1 => n as u64,
            2 => (n as f64).sqrt() as u64,
            _ => (n as f64).cbrt().round() as u64,
        };
        (root < SIEVED_BELOW && root.checked_pow(exponent) == Some(n as u64)).then_some((root, exponent))
    })
}

impl PartialFractions {
    /// False if it is no fraction of that kind, and was left out.
    pub fn add(&mut self, number: &Number) -> Result<bool> {
        let Some((above, below)) = number.word_fraction() else { return Ok(false) };
        let Some((root, times)) = as_power(below).filter(|_| below < 1 << 62) else { return Ok(false) };
        let mut rest = i128::from(above);
        visit_factors(root, |prime, exponent| {
            let power = prime.pow(exponent * times) as i64;
            let cofactor = below / power;
            let inverse = (cofactor % power).extended_gcd(&power).x;
            let share = (i128::from(above) * i128::from(inverse)).rem_euclid(power.into()) as i64;
            rest -= i128::from(share) * i128::from(cofactor);
            let (sum, over) = self.parts.entry(prime).or_insert((0, 1));
            if power > *over {
                (*sum, *over) = (*sum * (power / *over), power);
            }
            *sum += share * (*over / power);
            if *sum >= *over {
                (*sum, self.whole) = (*sum - *over, self.whole + 1);
            }
        })?;
        self.whole += rest / i128::from(below);
        Ok(true)
    }

    pub fn finish(self) -> Result<Number> {
        let reduced = |(above, below): (i64, i64)| (above / above.gcd(&below), below / above.gcd(&below));
        let (above, below) = coprime_sum(&self.parts.into_values().map(reduced).collect::<Vec<_>>())?;
        Ok(Number::from_coprime(above + &below * self.whole, below))
    }
}

fn coprime_sum(fractions: &[(i64, i64)]) -> Result<(BigInt, BigInt)> {
    budget::poll()?;
    if fractions.len() <= 16 {
        let add = |(a, b): (BigInt, BigInt), (c, d): &(i64, i64)| (a * d + &b * c, b * d);
        return Ok(fractions.iter().fold((BigInt::ZERO, 1.into()), add));
    }
    let (low, high) = fractions.split_at(fractions.len() / 2);
    let ((a, b), (c, d)) = (coprime_sum(low)?, coprime_sum(high)?);
    Ok((integer::mul(&a, &d) + integer::mul(&c, &b), integer::mul(&b, &d)))
}

/// The sum of `1/k^order` for k from 1 to the count.
pub(crate) fn harmonic(count: &Number, order: &Number) -> Result<Number> {
    fn between(first: i64, last: i64, exponent: &Number) -> Result<Number> {
        crate::base::budget::poll()?;
        let middle = first.midpoint(last);
        match last - first {
            ..0 => Ok(Number::ZERO),
            0 => Number::from(first).power(exponent),
            _ => Ok(&between(first, middle, exponent)? + &between(middle + 1, last, exponent)?),
        }
    }
    if !count.is_integer() || count.is_negative() {
        let message = format!("a harmonic number needs a whole number from 0 on, but this is {count}");
        return Err(crate::base::Error::new(message).with_help("check the range of the index"));
    }
    let last = count.to_i64().unwrap_or(i64::MAX);
    crate::base::Limit::Length.check(last as u64)?;
    thread_local! {
        /// The order, the count and the value of the last one, from which a table takes the next.
        static LAST: Cell<Option<(Number, i64, Number)>> = const { Cell::new(None) };
    }
    const KEPT_BITS: u64 = 1 << 22;
    // A kept value must not answer where the limit on digits would refuse.
    let kept =
        LAST.take().filter(|(own, _, value)| own == order && value.bits() < crate::base::Limit::Digits.get());
    let value = match kept {
        Some((_, known, value)) if known <= last => &value + &between(known + 1, last, &-order)?,
        Some((_, known, value)) if known - last < last / 2 => &value - &between(last + 1, known, &-order)?,
        _ => between(1, last, &-order)?,
    };
    LAST.set((order.is_integer() && value.bits() < KEPT_BITS).then(|| (order.clone(), last, value.clone())));
    Ok(value)
}
