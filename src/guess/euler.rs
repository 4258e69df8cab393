//! Euler products: the product of (1 - x^k)^-e(k), where e is a polynomial on each class modulo a period.

use super::Formula;
use super::evidence::{are_enough, is_convincing};
use super::names::Names;
use super::recurrence::value;
use super::window::Window;
use crate::base::{Result, budget};
use crate::number::Number;
use crate::number::special::Field;
use crate::poly::spelling::Sum;
use crate::poly::{Polynomial, Variable, interpolate};

const HIGHEST_DEGREE: usize = 6;

pub(super) fn product(view: &Window, names: &Names) -> Result<Option<Formula>> {
    let Some((reduction, image)) = view.images().next().filter(|_| view.first <= 1) else { return Ok(None) };
    // Terms from index 1 on are taken to lack only the product's leading 1.
    let series = [&vec![1; view.first][..], &image].concat();
    let exponents = exponents_modulo(reduction.field, &series);
    for unknowns in 1..exponents.len() {
        let later = &view.fitted()[unknowns + 1 - view.first..];
        let spare = later.iter().filter(|term| !term.is_zero()).count();
        if !are_enough(unknowns, spare)
            || !is_convincing(view.fitted(), unknowns + 1 + view.first, later.len())
        {
            break;
        }
        for size in (1..=HIGHEST_DEGREE + 1).filter(|&size| unknowns.is_multiple_of(size)) {
            let period = unknowns / size;
            if differences_vanish(reduction.field, &exponents, period, size) {
                return formula(view, names, period, size, spare + view.further());
            }
        }
    }
    Ok(None)
}

/// e(1), e(2), ..., from x A'/A, whose nth coefficient is the sum of d e(d) over the divisors of n.
fn exponents_modulo(field: Field, series: &[u64]) -> Vec<u64> {
    let mut sums = vec![0; series.len()];
    let over_first = field.inverse(series[0]);
    for n in 1..series.len() {
        let known = (1..n).fold(0, |sum, k| field.mul_add(sums[k], series[n - k], sum));
        sums[n] = field.mul(field.sub(field.mul(n as u64, series[n]), known), over_first);
    }
    for d in 1..sums.len() {
        (2 * d..sums.len()).step_by(d).for_each(|n| sums[n] = field.sub(sums[n], sums[d]));
    }
    (1..sums.len()).map(|d| field.mul(sums[d], field.inverse(d as u64))).collect()
}

fn exact_exponents(series: &[Number]) -> Result<Vec<Number>> {
    let mut sums = vec![Number::ZERO; series.len()];
    for n in 1..series.len() {
        budget::look()?;
        let known = (1..n).fold(Number::ZERO, |sum, k| &sum + &(&sums[k] * &series[n - k]));
        sums[n] = (&(&Number::from(n as i64) * &series[n]) - &known).divide(&series[0])?;
    }
    for d in 1..sums.len() {
        (2 * d..sums.len()).step_by(d).for_each(|n| sums[n] = &sums[n] - &sums[d]);
    }
    (1..sums.len()).map(|d| sums[d].divide(&Number::from(d as i64))).collect()
}

fn differences_vanish(field: Field, values: &[u64], step: usize, order: usize) -> bool {
    let differences = (0..order).fold(values.to_vec(), |values, _| {
        values.iter().skip(step).zip(&values).map(|(&later, &earlier)| field.sub(later, earlier)).collect()
    });
    differences.iter().all(|&difference| difference == 0)
}

/// The product whose exponents are polynomials with `size` coefficients, if it gives all the terms.
fn formula(
    view: &Window,
    names: &Names,
    period: usize,
    size: usize,
    spare: usize,
) -> Result<Option<Formula>> {
    let mut series = view.coefficients()?;
    series[..view.first].fill(Number::ONE);
    let exponents = exact_exponents(&series[..=period * size])?;
    // e(period*k + r + 1) is the value of `classes[r]` at k.
    let class =
        |r: usize| interpolate(&exponents.iter().skip(r).step_by(period).cloned().collect::<Vec<_>>());
    let classes = (0..period).map(class).collect::<Result<Vec<_>>>()?;
    if !is_product(&series, |d| value(&classes[(d - 1) % period], ((d - 1) / period) as i64))? {
        return Ok(None);
    }
    let factors: Vec<_> = match period {
        1 => factor(1, "k", &from_one(&classes[0])?).into_iter().collect(),
        _ => (1..)
            .zip(&classes)
            .filter_map(|(r, class)| factor(0, &format!("({period}*k + {r})"), class))
            .collect(),
    };
    let mut whole = Sum::default();
    whole.add(series[0].clone(), factors.join("*"));
    whole.add(Number::from(-(view.first as i64)), String::new());
    let lines = view.definitions(names, |name| format!("{name} = {whole}"));
    Ok(Some(Formula {
        kind: format!("an Euler product for the {}", view.generating_function()),
        lines,
        spare,
    }))
}

/// p(k - 1), from its values.
fn from_one(polynomial: &[Number]) -> Result<Vec<Number>> {
    interpolate(&(-1..polynomial.len() as i64).map(|k| value(polynomial, k)).collect::<Vec<_>>())
}

/// The product over k of (1 - x^power)^-exponent, unless that is 1.
fn factor(from: usize, power: &str, exponent: &[Number]) -> Option<String> {
    let leading = exponent.iter().rfind(|coefficient| !coefficient.is_zero())?;
    let (dividend, size) = match leading.is_negative() {
        true => ("", exponent.iter().map(|coefficient| -coefficient).collect()),
        false => ("1/", exponent.to_vec()),
    };
    let body = match Sum::falling("k", &size).to_string() {
        one if one == "1" && dividend.is_empty() => format!("1 - x^{power}"),
        one if one == "1" => format!("1/(1 - x^{power})"),
        size if size.chars().all(char::is_alphanumeric) => format!("{dividend}(1 - x^{power})^{size}"),
        size => format!("{dividend}(1 - x^{power})^({size})"),
    };
    Some(format!("prod(k = {from}..inf, {body})"))
}

/// Whether x A' = A times the sum of d e(d) x^(d j).
fn is_product(series: &[Number], exponent: impl Fn(usize) -> Number) -> Result<bool> {
    let mut sums = vec![Number::ZERO; series.len()];
    for d in 1..series.len() {
        budget::poll()?;
        let weight = &Number::from(d as i64) * &exponent(d);
        (d..series.len()).step_by(d).for_each(|n| sums[n - 1] = &sums[n - 1] + &weight);
    }
    let x = Variable::X;
    let whole = Polynomial::from_dense(x, series.to_vec());
    let rest = whole.mul(&Polynomial::from_dense(x, sums))?.sub(&whole.derivative(x))?;
    Ok(rest.is_zero() || rest.valuation(x) + 1 >= series.len() as i64)
}
