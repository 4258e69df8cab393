//! One far term of a quotient's series, in logarithmically many products.

use num_integer::Integer;

use super::dense::{self, height};
use super::fiduccia::fiduccia;
use crate::base::{Limit, Result, budget};
use crate::number::{Number, convolution};

/// Fiduccia's method reduces and finishes in a number of small products quadratic in the degree.
const FIDUCCIA_DEGREE: usize = 16;
/// It also writes out as many terms as the numerator has.
const FIDUCCIA_NUMERATOR: usize = 256;
/// Coefficients this large show the rate of growth well.
const TELLING_BITS: u64 = 1 << 11;

/// The coefficient of `x^n` in `numerator/denominator`, where `denominator[0]` is not zero.
pub(crate) fn far_term(numerator: &[Number], denominator: &[Number], n: u64) -> Result<Number> {
    let unit = denominator.first().unwrap_or(&Number::ZERO).inverse()?;
    // Over a polynomial in x^stride, only one class of the numerator's exponents counts.
    let exponents = (0u64..).zip(denominator).filter(|(_, value)| !value.is_zero());
    let stride = exponents.fold(0, |stride, (exponent, _)| exponent.gcd(&stride)).max(1);
    let section = |part: &[Number], start| {
        let terms: Vec<_> = every(part, start, stride, n / stride).map(|value| value * &unit).collect();
        dense::trimmed(&terms).to_vec()
    };
    let (p, q, n) = (section(numerator, n % stride), section(denominator, 0), n / stride);
    if p.is_empty() || q.len() == 1 {
        return Ok(usize::try_from(n).ok().and_then(|n| p.get(n)).cloned().unwrap_or(Number::ZERO));
    }
    if q.len() <= FIDUCCIA_DEGREE + 1 && p.len() <= FIDUCCIA_NUMERATOR && n >= p.len() as u64 {
        refuse_fast_growth(&q, n)?;
        fiduccia(&p, &q, n)
    } else {
        bostan_mori(p, q, n)
    }
}

/// The entries `start + i stride`, for `i` up to `last`.
fn every(values: &[Number], start: u64, stride: u64, last: u64) -> impl Iterator<Item = &Number> {
    let wanted = usize::try_from(last).map_or(usize::MAX, |last| last.saturating_add(1));
    values.iter().skip(start as usize).step_by(stride as usize).take(wanted)
}

/// Every second coefficient of `p(x) q(-x)`.
fn times_mirror(p: &[Number], q: &[Number], start: u64, last: u64) -> Vec<Number> {
    let mirror: Vec<_> =
        q.iter().enumerate().map(|(i, value)| if i % 2 == 0 { value.clone() } else { -value }).collect();
    every(&convolution::multiply(p, &mirror), start, 2, last).cloned().collect()
}

/// Multiplies above and below by `q(-x)`, which leaves an even denominator, and halves the index.
pub(super) fn bostan_mori(mut p: Vec<Number>, mut q: Vec<Number>, mut n: u64) -> Result<Number> {
    while n > 0 {
        budget::look()?;
        p = times_mirror(&p, &q, n % 2, n / 2);
        if dense::trimmed(&p).is_empty() {
            return Ok(Number::ZERO);
        }
        Limit::check_bits(bits_per_term(&q) * n as f64)?;
        n /= 2;
        if n > 0 {
            q = times_mirror(&q, &q, 0, n);
        }
    }
    Ok(p.into_iter().next().unwrap_or(Number::ZERO))
}

/// A low estimate of the growth of `1/q`: coefficient j sums `binomial(degree, j)` products of j roots.
fn bits_per_term(q: &[Number]) -> f64 {
    let degree = q.len() as f64;
    let rate = |(j, value): (usize, &Number)| {
        let j = j as f64;
        (value.bits() as f64 - 4.0 - 2.0 * degree.min(j * degree.log2())) / j
    };
    q.iter().enumerate().skip(1).map(rate).fold(0.0, f64::max)
}

/// Squares the roots, as Graeffe did, until the largest stands out.
fn refuse_fast_growth(q: &[Number], mut n: u64) -> Result<()> {
    if Limit::check_bits((height(q) + 1) as f64 * n as f64).is_ok() {
        return Ok(());
    }
    let mut q = q.to_vec();
    while n > 1 && height(&q) < TELLING_BITS {
        (q, n) = (times_mirror(&q, &q, 0, u64::MAX), n / 2);
    }
    Limit::check_bits(bits_per_term(&q) * n as f64)
}
