//! A far term of a short recurrence, from a power of x modulo its characteristic polynomial.

use num_bigint::BigInt;

use super::dense::{self, height};
use super::interpolate;
use crate::base::{Result, budget};
use crate::number::{Number, convolution, special};

/// From here on the number of big products is all that counts.
const EVALUATION_BITS: u64 = 1 << 14;
const SHARED_FROM_BITS: u64 = 1 << 17;

/// Term `n` of `p/q`, where `q[0]` is 1 and `n` is past the end of `p`.
///
/// With `r = x^m` modulo the characteristic polynomial, term `2m + e` is the sum of
/// `r[i] r[j] a(i + j + e)`; so the last and dearest squaring is never made.
pub(super) fn fiduccia(p: &[Number], q: &[Number], n: u64) -> Result<Number> {
    // In the variable x/scale the recurrence has no denominators.
    let scale = Number::from(dense::common_denominator(q)?);
    let stretched = |part: &[Number]| {
        (0..).zip(part).map(|(i, value)| Ok(value * &scale.pow(i)?)).collect::<Result<Vec<_>>>()
    };
    let (p, denominator) = dense::over_common_denominator(&stretched(p)?)?;
    let feedback: Vec<_> = stretched(q)?[1..].iter().map(|value| -value).collect();
    let degree = feedback.len();
    let skipped = p.len().saturating_sub(degree) as u64;
    let (half, first) = ((n - skipped) / 2, (skipped + (n - skipped) % 2) as usize);
    let mut terms = Vec::new();
    for i in 0..first + 2 * degree - 1 {
        budget::poll()?;
        let carried = convolution::dot(feedback.iter().zip(terms.iter().rev()));
        terms.push(&carried + p.get(i).unwrap_or(&Number::ZERO));
    }
    let hankel = (0..degree).map(|i| terms[first + i..][..degree].to_vec()).collect();
    let value = quadratic_form(hankel, &power_of_x(&feedback, half)?)?;
    value.divide(&(&denominator * &scale.power(&BigInt::from(n).into())?))
}

/// Where `x^degree` is the sum of `feedback[j] x^(degree - 1 - j)`.
fn power_of_x(feedback: &[Number], exponent: u64) -> Result<Vec<Number>> {
    let mut power = reduced(vec![Number::ONE], feedback);
    let mut squaring = None;
    for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
        budget::poll()?;
        if squaring.is_none() && height(&power) >= EVALUATION_BITS {
            squaring = Some(Squaring::new(feedback)?);
        }
        power = match &squaring {
            Some(squaring) => squaring.apply(&power)?,
            None => convolution::multiply(&power, &power),
        };
        if exponent >> bit & 1 == 1 {
            power.insert(0, Number::ZERO);
        }
        power = reduced(power, feedback);
    }
    Ok(power)
}

fn reduced(mut polynomial: Vec<Number>, feedback: &[Number]) -> Vec<Number> {
    let degree = feedback.len();
    for i in (0..polynomial.len()).rev() {
        let nearest = degree.max(i + 1);
        let higher = polynomial.iter().skip(nearest).zip(&feedback[nearest - i - 1..]);
        polynomial[i] = &polynomial[i] + &convolution::dot(higher);
    }
    polynomial.resize(degree, Number::ZERO);
    polynomial
}

/// Toom's squaring: the values at `2 degree - 1` points are squared, and one small matrix both
/// interpolates and reduces.
struct Squaring {
    /// For each point, its powers.
    points: Vec<Vec<Number>>,
    /// For each coefficient of the square, the weights of the values and their denominator.
    weights: Vec<(Vec<Number>, Number)>,
}

impl Squaring {
    fn new(feedback: &[Number]) -> Result<Self> {
        let degree = feedback.len() as i64;
        let nodes = 0..2 * degree - 1;
        let lagrange = |node| {
            let values: Vec<_> = nodes.clone().map(|other| i64::from(other == node).into()).collect();
            Ok(reduced(interpolate(&values)?, feedback))
        };
        let basis = nodes.clone().map(lagrange).collect::<Result<Vec<_>>>()?;
        let row = |i: usize| {
            dense::over_common_denominator(&basis.iter().map(|b| b[i].clone()).collect::<Vec<_>>())
        };
        let powers = |node| (0..degree).map(|i| Number::from(node).pow(i)).collect();
        let points = nodes.map(powers).collect::<Result<_>>()?;
        Ok(Self { points, weights: (0..feedback.len()).map(row).collect::<Result<_>>()? })
    }

    fn apply(&self, polynomial: &[Number]) -> Result<Vec<Number>> {
        let squares = squared_sums(&self.points, polynomial)?;
        special::map_shared(self.weights.len(), height(polynomial) >= SHARED_FROM_BITS, |i| {
            let (weights, denominator) = &self.weights[i];
            convolution::dot(weights.iter().zip(&squares)).divide(denominator)
        })
    }
}

/// The square of each weighted sum of the values.
fn squared_sums(weights: &[Vec<Number>], values: &[Number]) -> Result<Vec<Number>> {
    special::map_shared(weights.len(), height(values) >= SHARED_FROM_BITS, |i| {
        let sum = convolution::dot(weights[i].iter().zip(values));
        Ok(&sum * &sum)
    })
}

/// The sum of `form[i][j] r[i] r[j]`, in one big product for each row of the symmetric form.
fn quadratic_form(mut form: Vec<Vec<Number>>, r: &[Number]) -> Result<Number> {
    // Squares are the cheaper products, so as many as possible are completed, as Lagrange did.
    let (mut sums, mut factors) = (Vec::new(), Vec::new());
    while height(r) >= EVALUATION_BITS
        && let Some(i) = (0..r.len()).find(|&i| !form[i][i].is_zero())
    {
        let (pivot_row, pivot) = (form[i].clone(), form[i][i].clone());
        for (row, entry) in form.iter_mut().zip(&pivot_row) {
            let ratio = entry.divide(&pivot)?;
            row.iter_mut().zip(&pivot_row).for_each(|(own, other)| *own = &*own - &(&ratio * other));
        }
        let (whole, denominator) = dense::over_common_denominator(&pivot_row)?;
        factors.push((&pivot * &denominator.pow(2)?).inverse()?);
        sums.push(whole);
    }
    let (factors, denominator) = dense::over_common_denominator(&factors)?;
    let squares = convolution::dot(factors.iter().zip(&squared_sums(&sums, r)?)).divide(&denominator)?;
    let rest: Vec<_> = form.iter().map(|row| convolution::dot(row.iter().zip(r))).collect();
    Ok(&squares + &convolution::dot(r.iter().zip(&rest)))
}
