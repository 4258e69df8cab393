//! Arithmetic on algebraic numbers.
//!
//! Products of roots of primes are linearly independent (Besicovitch), so a sum of those has one form.
//! Any other sum is tested for being a Gaussian rational as it is made, and so is never a hidden zero.

use std::borrow::Cow;
use std::sync::Arc;

use super::combination::{Atom, Combination, Key, Monomial};
use super::decision;
use crate::base::{Error, ErrorKind, Limit, Result, budget};
use crate::number::Number;
use crate::number::scalar::Form;

pub(super) fn terms(number: &Number) -> Cow<'_, Combination> {
    match &number.0 {
        Form::Algebraic(terms) => Cow::Borrowed(terms),
        _ => Cow::Owned(Combination::constant(number.clone())),
    }
}

fn has_one_form(terms: &Combination) -> bool {
    terms.powers().all(|(atom, _)| matches!(atom, Atom::Prime(prime) if prime.0.to_i64().is_some()))
}

/// The terms must be reduced.
pub(super) fn number(terms: Combination) -> Number {
    let terms = with_traces(terms);
    if let Some(constant) = terms.as_constant() {
        return constant;
    }
    if !has_one_form(&terms) {
        match decision::as_gaussian(&terms) {
            Ok(Some(gaussian)) => return gaussian,
            undecided => budget::abandon_on(undecided.map(drop)),
        }
    }
    irrational(terms)
}

/// Where a power of every root of one polynomial has the same factor, they add up to a whole number.
/// A separation bound would be far too dear to show that.
fn with_traces(mut terms: Combination) -> Combination {
    let as_power = |monomial: &Monomial| match &monomial.0[..] {
        [(Atom::Root(root), exponent)] => Some((root.clone(), exponent.clone())),
        _ => None,
    };
    for (monomial, factor) in terms.terms().to_vec() {
        let Some((root, exponent)) = as_power(&monomial).filter(|(root, _)| root.position == 0) else {
            continue;
        };
        let is_conjugate = |(other, own): &(Monomial, Number)| {
            *own == factor
                && as_power(other).is_some_and(|(other, power)| {
                    other.polynomial() == root.polynomial() && power == exponent
                })
        };
        let (conjugates, mut rest): (Vec<_>, Vec<_>) = terms.terms().iter().cloned().partition(is_conjugate);
        if conjugates.len() == root.degree() {
            rest.push((
                Monomial::default(),
                &factor * &root.trace(exponent.to_i64().unwrap_or(0) as usize).into(),
            ));
            terms = Combination::sum(rest);
        }
    }
    terms
}

/// For terms that are known to make no Gaussian rational.
fn irrational(terms: Combination) -> Number {
    Number(Form::Algebraic(Arc::new(terms)))
}

pub(super) fn of_monomial(monomial: Monomial) -> Result<Number> {
    reduced(Combination::single(monomial, Number::ONE)).map(number)
}

/// `exp(i*pi*turns)`
pub(super) fn turn(turns: &Number) -> Result<Number> {
    of_monomial(Monomial::of(Atom::Turn, turns.clone()))
}

/// The same sum, with each exponent in the range of its atom.
fn reduced(terms: Combination) -> Result<Combination> {
    let (mut waiting, mut done) = (terms.terms().to_vec(), Vec::new());
    while let Some((mut monomial, coefficient)) = waiting.pop() {
        budget::poll()?;
        let mut powers = monomial.0.iter().enumerate();
        let found = powers
            .find_map(|(place, (atom, exponent))| Some((place, reduced_power(atom, exponent).transpose()?)));
        match found {
            Some((place, power)) => {
                monomial.0.remove(place);
                waiting.extend(
                    power?.terms().iter().map(|(rest, factor)| (monomial.mul(rest), &coefficient * factor)),
                );
            }
            None => done.push((monomial, coefficient)),
        }
    }
    Ok(Combination::sum(done))
}

/// Another way to write the power, unless its exponent is in range.
fn reduced_power(atom: &Atom, exponent: &Number) -> Result<Option<Combination>> {
    let power = |exponent| Combination::single(Monomial::of(atom.clone(), exponent), Number::ONE);
    let whole = exponent.floor().unwrap_or(Number::ZERO);
    Ok(match atom {
        Atom::Prime(base) | Atom::Radical(base) if !whole.is_zero() => {
            Some(terms(&base.0.power(&whole)?).mul(&power(exponent - &whole)))
        }
        Atom::Root(root) => root.lower_terms(exponent).map(|lower| {
            Combination::sum(lower.map(|(exponent, factor)| (Monomial::of(atom.clone(), exponent), factor)))
        }),
        Atom::Turn => {
            let quarters = (&(exponent + exponent) + &Number::ratio(1, 2)).floor().unwrap_or(Number::ZERO);
            let rest = exponent - &(&quarters * &Number::ratio(1, 2));
            let twelfths = (&rest * &12.into()).to_i64();
            let unit = Number::imaginary_unit().power(&quarters)?;
            (twelfths.is_some() || !quarters.is_zero())
                .then(|| twelfths.map_or_else(|| power(rest), turn_by_twelfths).scale(&unit))
        }
        _ => None,
    })
}

/// `exp(i*pi*count/12)` in square roots, for a count from -3 to 3.
fn turn_by_twelfths(count: i64) -> Combination {
    let root = |prime: i64, re, im| {
        let factor = Number::from_parts(Number::ratio(re, 2), Number::ratio(im, 2));
        Combination::single(Monomial::of(Atom::Prime(Key(prime.into())), Number::ratio(1, 2)), factor)
    };
    match count {
        ..0 => turn_by_twelfths(-count).conj(),
        0 => Combination::constant(Number::ONE),
        1 => turn_by_twelfths(3).mul(&turn_by_twelfths(-2)),
        2 => root(3, 1, 0).add(&Combination::constant(Number::from_parts(Number::ZERO, Number::ratio(1, 2)))),
        _ => root(2, 1, 1),
    }
}

/// At least one of the two is no Gaussian rational.
pub(super) fn add(a: &Number, b: &Number) -> Number {
    let sum = terms(a).add(&terms(b));
    if a.is_gaussian() || b.is_gaussian() { irrational(sum) } else { number(sum) }
}

/// At least one of the two is no Gaussian rational, and neither is zero.
pub(super) fn mul(a: &Number, b: &Number) -> Number {
    match (a, b) {
        (factor, other) | (other, factor) if factor.is_gaussian() => irrational(terms(other).scale(factor)),
        _ => number(budget::or_abandon(reduced(terms(a).mul(&terms(b))))),
    }
}

pub(super) fn conj(terms: &Combination) -> Number {
    irrational(terms.conj())
}

pub(super) fn power_of_monomial(base: &Combination, exponent: &Number) -> Result<Option<Number>> {
    let [(monomial, coefficient)] = base.terms() else { return Ok(None) };
    if !monomial.0.iter().all(|(atom, _)| matches!(atom, Atom::Prime(_) | Atom::Turn)) {
        return Ok(None);
    }
    Ok(Some(&of_monomial(monomial.pow(exponent))? * &coefficient.power(exponent)?))
}

pub(super) fn inverse(value: &Number) -> Result<Number> {
    let own = terms(value);
    if let Some(inverse) = power_of_monomial(&own, &(-1).into())? {
        return Ok(inverse);
    }
    let half = Number::ratio(1, 2);
    let is_square_root =
        |atom: &&Atom| own.powers().all(|(other, exponent)| other != *atom || *exponent == half);
    let Some(root) = own.atoms().into_iter().find(is_square_root).filter(|_| has_one_form(&own)) else {
        return inverse_by_relation(&own).map(irrational);
    };
    Limit::Search.check(own.terms().len() as u64).map_err(|_| degree_too_high())?;
    let conjugate = irrational(own.with_root_negated(root));
    conjugate.divide(&(value * &conjugate))
}

fn degree_too_high() -> Error {
    let limit = Limit::Search.get();
    let message = format!("an algebraic divisor has too high a degree: the limit is {limit}");
    Error::of_kind(ErrorKind::Limit, message).with_help(Limit::Search.how_to_raise())
}

/// From the first linear relation among the powers of the number.
fn inverse_by_relation(value: &Combination) -> Result<Combination> {
    // Each row is a sum of powers, with its weights. No row has the highest monomial of an earlier one.
    let mut rows: Vec<(Combination, Vec<Number>)> = Vec::new();
    let mut powers = vec![Combination::constant(Number::ONE)];
    loop {
        Limit::Search.check(powers.len() as u64).map_err(|_| degree_too_high())?;
        let (mut rest, mut weights) = (powers[rows.len()].clone(), vec![Number::ZERO; rows.len()]);
        weights.push(Number::ONE);
        for (row, own_weights) in &rows {
            let Some((pivot, lead)) = row.terms().last() else { continue };
            let Some((_, entry)) = rest.terms().iter().find(|(monomial, _)| monomial == pivot) else {
                continue;
            };
            let factor = (-entry).divide(lead)?;
            rest = rest.add(&row.scale(&factor));
            weights
                .iter_mut()
                .zip(own_weights)
                .for_each(|(weight, own)| *weight = &*weight + &(own * &factor));
        }
        if rest.terms().is_empty() {
            // The number is not zero, so its lowest powers may be divided out.
            let mut weights = weights.iter().skip_while(|weight| weight.is_zero());
            let factor = -&weights.next().unwrap_or(&Number::ZERO).inverse()?;
            let parts = weights.zip(&powers).filter(|(weight, _)| !weight.is_zero());
            return Ok(parts.fold(Combination::default(), |sum, (weight, power)| {
                sum.add(&power.scale(&(weight * &factor)))
            }));
        }
        powers.push(reduced(powers[rows.len()].mul(value))?);
        rows.push((rest, weights));
    }
}
