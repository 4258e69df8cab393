//! Arithmetic on constants, as on rational functions of their atoms.
//!
//! A denominator is kept as its factors, and those cancel by trial division. That needs no gcd, and
//! keeps the terms of a series small, since their denominators are powers of a few first terms.

use std::borrow::Cow;
use std::sync::Arc;

use super::combination::{Atom, Combination, Monomial, content};
use crate::base::{Result, budget};
use crate::number::Number;
use crate::number::scalar::Form;

/// Ascending. Each is a sum that is known not to be zero, in the form that `without_unit` gives.
type Factors = Vec<(Combination, u32)>;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::number) struct Transcendental {
    pub(super) numerator: Combination,
    pub(super) denominator: Factors,
}

fn merged(a: &Factors, b: &Factors, combine: fn(u32, u32) -> u32) -> Factors {
    let mut factors = a.clone();
    for (factor, power) in b {
        match factors.binary_search_by(|(own, _)| own.cmp(factor)) {
            Ok(place) => factors[place].1 = combine(factors[place].1, *power),
            Err(place) => factors.insert(place, (factor.clone(), *power)),
        }
    }
    factors
}

impl Transcendental {
    pub(super) fn of(number: &Number) -> Cow<'_, Self> {
        match &number.0 {
            Form::Transcendental(quotient) => Cow::Borrowed(quotient),
            _ => {
                Cow::Owned(Self { numerator: Combination::constant(number.clone()), denominator: Vec::new() })
            }
        }
    }

    pub(super) fn of_monomial(monomial: Monomial) -> Number {
        number(Combination::single(monomial, Number::ONE), Vec::new())
    }

    pub(super) fn of_atom(atom: Atom) -> Number {
        Self::of_monomial(Monomial::of(atom, Number::ONE))
    }

    pub(super) fn of_sum(terms: Combination) -> Number {
        number(terms, Vec::new())
    }

    pub(super) fn with_numerator(&self, numerator: Combination) -> Number {
        number(numerator, self.denominator.clone())
    }

    pub(super) fn as_monomial(&self) -> Option<&(Monomial, Number)> {
        if let ([only], []) = (self.numerator.terms(), &self.denominator[..]) { Some(only) } else { None }
    }

    /// The factors that its form shows, each with its power, if they are all real.
    pub(super) fn real_factors(&self) -> Result<Vec<(Number, i64)>> {
        let (unit, rest) = without_unit(&self.numerator)?;
        let above = [(unit, -1)].into_iter().chain(rest.map(|rest| (rest, 1)));
        let below = self.denominator.iter().map(|(factor, power)| (factor.clone(), -i64::from(*power)));
        let mut factors: Vec<_> =
            above.chain(below).map(|(factor, power)| (Self::of_sum(factor), power)).collect();
        factors.retain(|(factor, _)| !factor.is_one() && !(-factor).is_one());
        let has_roots = self.numerator.powers().any(|(atom, _)| matches!(atom, Atom::Base(_)));
        Ok(if !has_roots && factors.iter().all(|(factor, _)| factor.is_real()) {
            factors
        } else {
            Vec::new()
        })
    }

    /// Those of the numerator.
    pub fn coefficients(&self) -> impl Iterator<Item = &Number> {
        self.numerator.coefficients()
    }

    /// The numerator that it has over a multiple of its denominator.
    fn over(&self, multiple: &Factors) -> Combination {
        multiple.iter().fold(self.numerator.clone(), |product, (factor, power)| {
            let own = self.denominator.iter().find(|(own, _)| own == factor).map_or(0, |(_, power)| *power);
            (own..*power).fold(product, |product, _| product.mul(factor))
        })
    }

    pub(super) fn add(&self, other: &Self) -> Number {
        let common = merged(&self.denominator, &other.denominator, u32::max);
        number(self.over(&common).add(&other.over(&common)), common)
    }

    pub(super) fn mul(&self, other: &Self) -> Number {
        number(
            self.numerator.mul(&other.numerator),
            merged(&self.denominator, &other.denominator, u32::saturating_add),
        )
    }

    /// It must be known not to be zero.
    pub(super) fn inverse(&self) -> Result<Number> {
        let one = Self { numerator: Combination::constant(Number::ONE), denominator: Vec::new() };
        let (unit, factor) = without_unit(&self.numerator)?;
        Ok(number(
            one.over(&self.denominator).mul(&unit),
            factor.into_iter().map(|factor| (factor, 1)).collect(),
        ))
    }

    pub(super) fn conj(&self) -> Number {
        let (mut numerator, mut denominator) = (self.numerator.conj(), Vec::new());
        for (factor, power) in &self.denominator {
            let (unit, mirrored) = budget::or_abandon(without_unit(&factor.conj()));
            numerator = (0..*power).fold(numerator, |product, _| product.mul(&unit));
            denominator.extend(mirrored.map(|mirrored| (mirrored, *power)));
        }
        denominator.sort();
        number(numerator, denominator)
    }

    pub(super) fn power_of_monomial(&self, exponent: &Number) -> Result<Option<Number>> {
        let power = |(monomial, coefficient): &(Monomial, Number)| {
            Ok(&Self::of_monomial(monomial.pow(exponent)) * &coefficient.power(exponent)?)
        };
        self.as_monomial().map(power).transpose()
    }
}

/// A single term that takes the sum to its standard multiple, and that multiple unless it is 1.
/// The multiple is real if any is, and has whole coefficients without a common factor.
fn without_unit(sum: &Combination) -> Result<(Combination, Option<Combination>)> {
    let offset = |atom: &Atom| {
        let [low, high] = sum.span(atom);
        let middle = &(&low.0 + &high.0) * &Number::ratio(1, 2);
        Monomial::of(atom.clone(), -&if matches!(atom, Atom::Phase(_)) { middle } else { low.0 })
    };
    let shift = sum.atoms().into_iter().map(offset).fold(Monomial::default(), |a, b| a.mul(&b));
    let mut scale = sum.coefficients().last().unwrap_or(&Number::ZERO).inverse()?;
    let monic = sum.mul(&Combination::single(shift.clone(), scale.clone()));
    if monic.terms().len() == 1 {
        return Ok((Combination::single(shift, scale), None));
    }
    // If the conjugate is c times the sum, then 1 + c times the sum is real.
    let mirrored = monic.conj();
    let ratio = mirrored.coefficients().last().cloned().unwrap_or(Number::ONE);
    let mut factor = Number::ONE;
    if mirrored == monic.scale(&ratio) {
        factor =
            Some(&ratio + &Number::ONE).filter(|sum| !sum.is_zero()).unwrap_or(-&Number::imaginary_unit());
    }
    let weights: Vec<_> = monic.scale(&factor).coefficients().map(Number::content).collect();
    factor = factor.divide(&content(weights.iter()))?;
    scale = &scale * &factor;
    Ok((Combination::single(shift, scale), Some(monic.scale(&factor))))
}

fn number(mut numerator: Combination, mut denominator: Factors) -> Number {
    let is_surplus = |(atom, exponent): &(Atom, Number)| {
        matches!(atom, Atom::Base(_)) && exponent.floor().is_some_and(|whole| !whole.is_zero())
    };
    if numerator.terms().is_empty() {
        return Number::ZERO;
    }
    if numerator.powers().any(is_surplus) {
        let terms = numerator.terms().iter().map(|term| budget::or_abandon(with_whole_powers_taken(term)));
        let over = number(Combination::constant(Number::ONE), denominator);
        return &terms.fold(Number::ZERO, |sum, term| &sum + &term) * &over;
    }
    let mut has_cancelled = false;
    for (factor, power) in &mut denominator {
        while *power > 0
            && let Some(quotient) = numerator.exact_quotient(factor)
        {
            (numerator, *power, has_cancelled) = (quotient, *power - 1, true);
        }
    }
    denominator.retain(|(_, power)| *power > 0);
    if has_cancelled {
        return number(numerator, denominator);
    }
    // The numerator may also divide a factor, as in (1 + pi)/(1 - pi^2).
    let divided = |(place, (factor, _)): (usize, &(Combination, u32))| {
        Some((place, factor.exact_quotient(&numerator)?))
    };
    if numerator.terms().len() > 1
        && let Some((place, rest)) = denominator.iter().enumerate().find_map(divided)
    {
        denominator[place].1 -= 1;
        denominator.retain(|(_, power)| *power > 0);
        let (unit, factor) = budget::or_abandon(without_unit(&rest));
        let factor = factor.into_iter().map(|factor| (factor, 1)).collect();
        return number(unit, merged(&denominator, &factor, u32::saturating_add));
    }
    match numerator.as_constant().filter(|_| denominator.is_empty()) {
        Some(constant) => constant,
        None => Number(Form::Transcendental(Arc::new(Transcendental { numerator, denominator }))),
    }
}

/// The term, with the whole part of each exponent of a root multiplied out.
fn with_whole_powers_taken((monomial, coefficient): &(Monomial, Number)) -> Result<Number> {
    let (mut product, mut rest) = (coefficient.clone(), monomial.clone());
    for (atom, exponent) in &monomial.0 {
        if let (Atom::Base(base), Some(whole)) = (atom, exponent.floor()) {
            product = &product * &base.0.power(&whole)?;
            rest = rest.mul(&Monomial::of(atom.clone(), -&whole));
        }
    }
    Ok(&product * &Transcendental::of_monomial(rest))
}
