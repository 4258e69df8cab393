//! Greatest common divisors in three or more variables, and over fields other than the Gaussian rationals.
//!
//! Both polynomials have the same variables, and no monomial factor.

use super::sparse::{self, SparseResidues};
use crate::base::{Limit, Result, budget};
use crate::number::irrational::gcd_degree_bound;
use crate::number::reduction::{Reduction, reductions};
use crate::number::{Number, integer};
use crate::poly::{Polynomial, Variable};

/// Points that the heuristic tries, and the most bits that a value at one may have.
const TRIED_POINTS: usize = 4;
const MOST_BITS: u64 = 1 << 22;
/// Divisions with constants that lowest terms are worth.
const MOST_SWELLING_STEPS: i64 = 2;

/// Bounds on the degrees of the gcd, from images in one variable, settle most cases. Where they do not
/// and `is_patient` is false, constants are left with a common factor, since Euclid's algorithm swells on them.
pub(super) fn gcd(a: &Polynomial, b: &Polynomial, is_patient: bool) -> Result<Polynomial> {
    if a.variables().modulus().is_some() {
        return by_remainders(a, b, is_patient);
    }
    let (is_gaussian, mut bounds) = (a.is_gaussian() && b.is_gaussian(), Vec::new());
    for variable in a.variables().iter() {
        let bound =
            if is_gaussian { degree_bound(a, b, variable)? } else { numerical_degree_bound(a, b, variable)? };
        if bound == 0 {
            return content(&[a, b], variable, is_patient);
        }
        bounds.push((variable, bound));
    }
    for (whole, part) in [(a, b), (b, a)] {
        let may_divide = bounds.iter().all(|(variable, bound)| part.degree(*variable) == *bound);
        if may_divide && whole.trial_division(part)?.is_some() {
            return part.normalised();
        }
    }
    let steps: i64 =
        bounds.iter().map(|(variable, bound)| a.degree(*variable).min(b.degree(*variable)) - bound).sum();
    if !is_patient
        && steps > MOST_SWELLING_STEPS
        && !a.terms().chain(b.terms()).all(|(_, value)| value.is_algebraic())
    {
        return Ok(Polynomial::one());
    }
    heuristic(a, b, &bounds)?.map_or_else(|| by_remainders(a, b, is_patient), Ok)
}

/// The gcd of all their coefficients in `variable`.
fn content(polynomials: &[&Polynomial], variable: Variable, is_patient: bool) -> Result<Polynomial> {
    let mut rows: Vec<_> = polynomials.iter().flat_map(|polynomial| polynomial.rows(variable)).collect();
    rows.sort_by_key(|(_, row)| row.term_count());
    rows.iter().try_fold(Polynomial::zero(), |common, (_, row)| common.common_factor(row, is_patient))
}

/// The degree of the gcd of images in one variable. Where both keep their degrees, the true gcd has no more.
fn degree_bound(a: &Polynomial, b: &Polynomial, variable: Variable) -> Result<i64> {
    thread_local! {
        static FIRST: Vec<Reduction> = reductions().take(4).collect();
    }
    for reduction in FIRST.with(Vec::clone) {
        if let (Some(left), Some(right)) = (image(a, variable, reduction)?, image(b, variable, reduction)?) {
            return Ok(sparse::gcd(reduction.field, left, right)?.last().map_or(0, |(degree, _)| *degree));
        }
    }
    Ok(a.degree(variable).min(b.degree(variable)))
}

/// The same for irrational coefficients.
fn numerical_degree_bound(a: &Polynomial, b: &Polynomial, variable: Variable) -> Result<i64> {
    let image = |polynomial: &Polynomial| {
        let mut others = (0..).zip(polynomial.variables().without(variable).iter());
        others
            .try_fold(polynomial.clone(), |image, (k, other)| {
                image.evaluate(other, &(11 + 6 * k * k).into())
            })?
            .to_dense(variable)
    };
    let (left, right) = (image(a)?, image(b)?);
    let keeps_degrees =
        [(&left, a), (&right, b)].iter().all(|(image, whole)| image.len() as i64 > whole.degree(variable));
    Ok(if keeps_degrees {
        gcd_degree_bound(&left, &right)? as i64
    } else {
        a.degree(variable).min(b.degree(variable))
    })
}

/// With values for the other variables. `None` if the degree drops.
fn image(
    polynomial: &Polynomial,
    variable: Variable,
    reduction: Reduction,
) -> Result<Option<SparseResidues>> {
    let (field, own) = (reduction.field, polynomial.variables().position(variable).unwrap_or(0));
    let points: Vec<_> =
        (0..polynomial.variables().count() as u64).map(|k| field.pow(k + 3, field.prime / 7 + k)).collect();
    let mut sums = std::collections::BTreeMap::new();
    for (powers, value) in polynomial.terms() {
        budget::poll()?;
        let others = powers.iter().zip(&points).enumerate().filter(|(position, _)| *position != own);
        let weight = others
            .fold(1, |weight, (_, (exponent, point))| field.mul(weight, field.pow(*point, *exponent as u64)));
        let sum = sums.entry(powers[own]).or_insert(0);
        *sum = field.mul_add(reduction.of(value).unwrap_or(0), weight, *sum);
    }
    let keeps_degree = sums.last_key_value().is_some_and(|(_, lead)| *lead != 0);
    Ok(keeps_degree.then(|| sums.into_iter().filter(|(_, sum)| *sum != 0).collect()))
}

/// The method of Char, Geddes and Gonnet: a large number takes the place of one variable, and the gcd of
/// the values is read back in that base. A common divisor with the degrees of the bounds is the gcd.
fn heuristic(a: &Polynomial, b: &Polynomial, bounds: &[(Variable, i64)]) -> Result<Option<Polynomial>> {
    let Some(variable) =
        a.variables().iter().min_by_key(|variable| a.degree(*variable).max(b.degree(*variable)))
    else {
        return Ok(None);
    };
    let mut bits = a.height_bits().min(b.height_bits()) + 8;
    for _ in 0..TRIED_POINTS {
        if bits.saturating_mul(a.degree(variable).max(b.degree(variable)) as u64) > MOST_BITS
            || !a.terms().chain(b.terms()).all(|(_, value)| value.is_integer())
        {
            break;
        }
        let base = &Number::from(2).pow(bits as i64)? + &15.into();
        let (left, right) = (a.evaluate(variable, &base)?, b.evaluate(variable, &base)?);
        let whole = left.terms().chain(right.terms()).filter_map(|(_, value)| value.integer());
        let common = whole.fold(0.into(), |common, value| integer::gcd(&common, &value));
        let (mut rest, mut digits) = (left.gcd(&right)?.primitive()?.scale(&common.into()), Vec::new());
        while !rest.is_zero() {
            let digit = rest.map_numbers(|value| Ok(value.modulo(&base)?.centred_lift()))?;
            rest = rest.sub(&digit)?.map_numbers(|value| value.divide(&base))?;
            digits.push(digit);
        }
        let candidate = Polynomial::from_rows(variable, (0..).zip(digits))?.primitive()?;
        if bounds.iter().all(|(variable, bound)| candidate.degree(*variable) == *bound)
            && a.trial_division(&candidate)?.is_some()
            && b.trial_division(&candidate)?.is_some()
        {
            return candidate.normalised().map(Some);
        }
        bits *= 2;
    }
    Ok(None)
}

/// Euclid's algorithm on primitive parts, over any field.
fn by_remainders(a: &Polynomial, b: &Polynomial, is_patient: bool) -> Result<Polynomial> {
    let Some(variable) =
        a.variables().iter().min_by_key(|variable| a.degree(*variable).min(b.degree(*variable)))
    else {
        return Ok(Polynomial::one());
    };
    let primitive =
        |whole: &Polynomial| whole.cofactor(&content(&[whole], variable, is_patient)?)?.normalised();
    let (common, mut a, mut b) = (content(&[a, b], variable, is_patient)?, primitive(a)?, primitive(b)?);
    while b.degree(variable) > 0 {
        let rest = pseudo_remainder(a, &b, variable)?;
        if rest.is_zero() {
            return b.mul(&common)?.normalised();
        }
        (a, b) = (b, primitive(&rest)?);
    }
    Ok(common)
}

/// The remainder of `rest` times a power of the divisor's leading coefficient.
fn pseudo_remainder(mut rest: Polynomial, divisor: &Polynomial, variable: Variable) -> Result<Polynomial> {
    if rest.variables().merged(divisor.variables()).count() == 1 {
        return Ok(rest.div_rem(divisor)?.1);
    }
    let degree = divisor.degree(variable);
    let lead = divisor.coefficient(variable, degree);
    Limit::Length.check((rest.degree(variable) - degree).max(0) as u64)?;
    while !rest.is_zero() && rest.degree(variable) >= degree {
        budget::look()?;
        let top = rest.degree(variable);
        let step = rest.coefficient(variable, top).shift(variable, top - degree)?;
        // The highest rows cancel, even where the forms of constants hide it.
        let lower = rest.mul(&lead)?.sub(&divisor.mul(&step)?)?.rows(variable).into_iter();
        rest = Polynomial::from_rows(variable, lower.filter(|(exponent, _)| *exponent < top))?;
    }
    Ok(rest)
}
