//! One far term of a quotient's series, in logarithmically many products.

use super::dense;
use crate::base::{Limit, Result, budget};
use crate::number::{Number, convolution};

/// The coefficient of `x^n` in `numerator/denominator`, where `denominator[0]` is not zero.
pub(crate) fn far_term(numerator: &[Number], denominator: &[Number], n: u64) -> Result<Number> {
    let unit = denominator.first().unwrap_or(&Number::ZERO).inverse()?;
    let scaled = |part: &[Number]| dense::trimmed(part).iter().map(|value| value * &unit).collect();
    bostan_mori(scaled(numerator), scaled(denominator), n)
}

/// Multiplies above and below by `q(-x)`, which leaves an even denominator, and halves the index.
fn bostan_mori(mut p: Vec<Number>, mut q: Vec<Number>, mut n: u64) -> Result<Number> {
    let alternate = |product: Vec<Number>, start: u64, n: u64| {
        let wanted = usize::try_from(n + 1).unwrap_or(usize::MAX);
        product.into_iter().skip(start as usize).step_by(2).take(wanted).collect::<Vec<_>>()
    };
    while n > 0 {
        budget::look()?;
        let mirror: Vec<_> =
            q.iter().enumerate().map(|(i, value)| if i % 2 == 0 { value.clone() } else { -value }).collect();
        p = alternate(convolution::multiply(&p, &mirror), n % 2, n / 2);
        if dense::trimmed(&p).is_empty() {
            return Ok(Number::ZERO);
        }
        Limit::check_bits(bits_per_term(&q) * n as f64)?;
        n /= 2;
        if n > 0 {
            q = alternate(convolution::multiply(&q, &mirror), 0, n);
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
