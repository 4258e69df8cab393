//! Bernoulli polynomials and Faulhaber's power sums. Coefficients ascend.

use num_bigint::BigInt;
use num_traits::One;

use crate::base::{Limit, Result, budget};
use crate::number::{Number, integer, special};

/// From this degree on, the products are shared among the cores.
const SHARED_FROM: u64 = 1000;

pub(crate) fn bernoulli_polynomial(n: u64) -> Result<Vec<Number>> {
    appell(n, &special::bernoulli_table(n)?, 1)
}

/// The polynomial `1^m + 2^m + ... + x^m`.
pub(crate) fn faulhaber(m: u64) -> Result<Vec<Number>> {
    Limit::Length.check(m)?;
    let mut numbers = special::bernoulli_table(m)?;
    if let Some(first) = numbers.get_mut(1) {
        *first = -&*first;
    }
    numbers.push(Number::ZERO);
    appell(m + 1, &numbers, m + 1)
}

/// The sum of `binomial(n, k) numbers[k] x^(n - k)`, over `divisor`.
fn appell(n: u64, numbers: &[Number], divisor: u64) -> Result<Vec<Number>> {
    let mut binomials = vec![BigInt::one()];
    for k in 0..n / 2 {
        budget::poll()?;
        binomials.push(integer::div_rem(&(&binomials[k as usize] * (n - k)), &(k + 1).into()).0);
    }
    special::map_shared(numbers.len(), n >= SHARED_FROM, |power| {
        let k = n as usize - power;
        if numbers[k].is_zero() {
            return Ok(Number::ZERO);
        }
        Ok(&Number::ratio(binomials[k.min(power)].clone(), divisor) * &numbers[k])
    })
}
