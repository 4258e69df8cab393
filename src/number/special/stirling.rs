//! Stirling numbers of both kinds.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::factorial::{binomial, log2_factorial, whole_factorial};
use super::share::fold_shared;
use super::stirling_rows::{Kind, from_rows};
use crate::base::{Limit, Result, budget};
use crate::number::{Number, convolution, integer};

/// The coefficient of `x^k` in `x (x - 1) ... (x - n + 1)`.
pub(crate) fn stirling1(n: u64, k: u64) -> Result<Number> {
    if k == 0 || k >= n {
        return Ok(i64::from(k == n).into());
    }
    let size = from_rows(Kind::Cycles, n, k, price(n, k))?.map_or_else(|| single_cycle_number(n, k), Ok)?;
    Ok(if (n - k) % 2 == 1 { -&size } else { size })
}

/// What one number costs by itself, in steps of the recurrence.
fn price(n: u64, k: u64) -> u64 {
    const STEPS_PER_POWER: u64 = 24;
    STEPS_PER_POWER.saturating_mul(if is_near_diagonal(n, n - k) { n - k } else { k })
}

pub(super) fn single_cycle_number(n: u64, k: u64) -> Result<Number> {
    let depth = n - k;
    let bits = f64::max(depth as f64 * (k as f64).log2(), log2_factorial(depth));
    Limit::check_bits(bits)?;
    if is_near_diagonal(n, depth) {
        eulerian_sum(n, depth, |j| j)
    } else {
        // The product of the x + i, cut off at whichever end is nearer.
        let (index, from_top) = if k - 1 <= depth { (k - 1, false) } else { (depth, true) };
        budget::reserve(((index + 1) as f64 * bits / 16.0) as u64)?;
        Ok(rising_product(1, n - 1, index as usize + 1, from_top)?.swap_remove(index as usize))
    }
}

/// The first coefficients of the product of `x + i`, or of `1 + i x`, for `i` from `low` to `high`.
fn rising_product(low: u64, high: u64, length: usize, from_top: bool) -> Result<Vec<Number>> {
    budget::poll()?;
    let mut product = if low == high {
        let i = Number::from(BigInt::from(low));
        if from_top { vec![Number::ONE, i] } else { vec![i, Number::ONE] }
    } else {
        let middle = low.midpoint(high);
        let left = rising_product(low, middle, length, from_top)?;
        convolution::multiply(&left, &rising_product(middle + 1, high, length, from_top)?)
    };
    product.truncate(length);
    Ok(product)
}

/// The number of partitions of `n` things into `k` blocks.
pub(crate) fn stirling2(n: u64, k: u64) -> Result<Number> {
    if k <= 1 || k >= n {
        return Ok(i64::from(k == n || (k == 1 && n > 0)).into());
    }
    from_rows(Kind::Subsets, n, k, price(n, k))?.map_or_else(|| single_subset_number(n, k), Ok)
}

pub(super) fn single_subset_number(n: u64, k: u64) -> Result<Number> {
    let depth = n - k;
    Limit::check_bits(depth as f64 * (k as f64).log2())?;
    if is_near_diagonal(n, depth) {
        return eulerian_sum(n, depth, |j| depth - 1 - j);
    }
    Limit::check_bits(n as f64 * (k as f64).log2())?;
    // Surjections, by inclusion and exclusion; each job takes a run of terms.
    const RUN: u64 = 64;
    let add_run = |sum: &mut BigInt, run: usize| {
        let first = run as u64 * RUN + 1;
        let choices = binomial(&BigInt::from(k).into(), &BigInt::from(first).into())?;
        let mut choices = choices.integer().unwrap_or_default().into_owned();
        for j in first..(first + RUN).min(k + 1) {
            budget::poll()?;
            let term = integer::mul(&choices, &integer::pow(&j.into(), n));
            *sum += if (k - j).is_multiple_of(2) { term } else { -term };
            choices = choices * (k - j) / (j + 1);
        }
        Ok(())
    };
    let surjections: BigInt = fold_shared(k.div_ceil(RUN) as usize, n > 1000, add_run)?.into_iter().sum();
    Ok(integer::div_rem(&surjections, &whole_factorial(k)?).0.into())
}

fn is_near_diagonal(n: u64, depth: u64) -> bool {
    depth <= n.isqrt().saturating_mul(4) && depth <= n / 4
}

/// The sum over `j` of the second-order Eulerian number `<<depth, j>>` times
/// `binomial(n + offset(j), 2 depth)`, which gives both kinds (Concrete Mathematics, 6.43 and 6.44).
fn eulerian_sum(n: u64, depth: u64, offset: impl Fn(u64) -> u64) -> Result<Number> {
    budget::reserve((depth as f64 * log2_factorial(depth) / 8.0) as u64)?;
    let mut row = vec![BigInt::one()];
    for m in 2..=depth {
        row.push(BigInt::zero());
        for j in (1..m).rev() {
            budget::poll()?;
            row[j as usize] = &row[j as usize] * (j + 1) + &row[j as usize - 1] * (2 * m - 1 - j);
        }
    }
    let width = Number::from(BigInt::from(depth) * 2);
    (0..).zip(row).try_fold(Number::ZERO, |sum, (j, eulerian)| {
        budget::poll()?;
        Ok(&sum + &(&Number::from(eulerian) * &binomial(&(BigInt::from(n) + offset(j)).into(), &width)?))
    })
}
