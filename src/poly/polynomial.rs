//! The sparse polynomial in any number of variables: how it is built and read.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Powers, Variable, Variables};
use crate::base::{Error, Result, budget};
use crate::number::Number;

pub(super) type Term = (Powers, Number);

/// Cloning is cheap. Terms ascend, none is zero, and each of the variables occurs in one.
/// If one coefficient is a residue, all are.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Polynomial {
    variables: Variables,
    terms: Arc<[Term]>,
}

impl Polynomial {
    pub fn zero() -> Self {
        Self::default()
    }

    pub fn one() -> Self {
        thread_local! {
            static ONE: Polynomial = Polynomial::constant(Number::ONE);
        }
        ONE.with(Self::clone)
    }

    pub fn constant(value: Number) -> Self {
        Self::monomial(value, Variable::X, 0)
    }

    /// The exponent must not be negative.
    pub fn monomial(coefficient: Number, variable: Variable, exponent: i64) -> Self {
        debug_assert!(exponent >= 0);
        let variables =
            if exponent == 0 || coefficient.is_zero() { Variables::NONE } else { variable.into() };
        let variables = variables.with_modulus(coefficient.modulus().as_ref());
        if coefficient.is_zero() {
            return Self { variables, ..Self::zero() };
        }
        Self { variables, terms: Arc::new([(Powers::of_first(exponent), coefficient)]) }
    }

    /// Lowest power first.
    pub fn from_dense(variable: Variable, coefficients: Vec<Number>) -> Self {
        Self::from_sorted(variable.into(), (0..).map(Powers::of_first).zip(coefficients).collect())
    }

    /// The sum of the terms, in any order. No exponent may be negative.
    #[cfg(test)]
    pub fn from_terms(variable: Variable, terms: impl IntoIterator<Item = (i64, Number)>) -> Self {
        let terms = terms.into_iter().map(|(exponent, value)| (Powers::of_first(exponent), value));
        Self::from_unsorted(variable.into(), terms.collect())
    }

    /// The sum of each row times that power of the variable.
    pub fn from_rows(variable: Variable, rows: impl IntoIterator<Item = (i64, Polynomial)>) -> Result<Self> {
        let rows = rows.into_iter().map(|(exponent, row)| row.shift(variable, exponent));
        Self::sum(rows.collect::<Result<_>>()?)
    }

    /// From strictly ascending terms, which may be zero or leave a variable unused.
    pub(super) fn from_sorted(mut variables: Variables, mut terms: Vec<Term>) -> Self {
        if variables.modulus().is_none()
            && let Some(modulus) = terms.iter().find_map(|(_, value)| value.modulus())
        {
            variables = variables.with_modulus(Some(&modulus));
        }
        if let Some(modulus) = variables.modulus() {
            terms.iter_mut().for_each(|(_, value)| *value = budget::or_abandon(value.modulo(modulus)));
        }
        terms.retain(|(_, value)| !value.is_zero());
        for position in (0..variables.count()).rev() {
            if terms.iter().rev().all(|(powers, _)| powers[position] == 0)
                && let Some(unused) = variables.iter().nth(position)
            {
                variables = variables.without(unused);
                terms.iter_mut().for_each(|(powers, _)| *powers = powers.without(position));
            }
        }
        Self { variables, terms: terms.into() }
    }

    pub(super) fn from_unsorted(variables: Variables, mut terms: Vec<Term>) -> Self {
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|later, kept| {
            let alike = later.0 == kept.0;
            if alike {
                budget::abandon_on(budget::poll());
                kept.1 = &kept.1 + &later.1;
            }
            alike
        });
        Self::from_sorted(variables, terms)
    }

    /// The variables that occur.
    pub fn variables(&self) -> Variables {
        self.variables
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    pub(super) fn is_constant(&self) -> bool {
        self.variables.is_empty()
    }

    pub fn as_constant(&self) -> Option<Number> {
        let zero = || self.variables.modulus().and_then(|modulus| Number::ZERO.modulo(modulus).ok());
        self.is_constant()
            .then(|| if self.is_zero() { zero().unwrap_or(Number::ZERO) } else { self.lowest_coefficient() })
    }

    /// Whether its coefficients are Gaussian rationals, as the modular algorithms need.
    pub fn is_gaussian(&self) -> bool {
        self.variables.modulus().is_none() && self.terms().all(|(_, value)| value.is_gaussian())
    }

    /// Changes each coefficient, perhaps into another ring.
    pub fn map_numbers(&self, change: impl Fn(&Number) -> Result<Number>) -> Result<Self> {
        let terms = self
            .terms()
            .map(|(powers, value)| Ok((powers.clone(), budget::poll().and_then(|()| change(value))?)));
        Ok(Self::from_sorted(self.variables.with_modulus(None), terms.collect::<Result<_>>()?))
    }

    /// Without the coefficients that are zero although their form does not show it.
    pub fn without_hidden_zeros(&self) -> Result<Self> {
        if !self.terms().any(|(_, value)| value.is_transcendental()) {
            return Ok(self.clone());
        }
        self.map_numbers(|value| Ok(if value.equals(&Number::ZERO)? { Number::ZERO } else { value.clone() }))
    }

    pub fn modulo(&self, modulus: &Number) -> Result<Self> {
        let reduced = self.map_numbers(|value| value.modulo(modulus))?;
        Ok(Self { variables: reduced.variables.with_modulus(Some(modulus)), ..reduced })
    }

    pub fn lowest_coefficient(&self) -> Number {
        self.terms.first().map_or(Number::ZERO, |(_, value)| value.clone())
    }

    pub fn highest_coefficient(&self) -> Number {
        self.terms.last().map_or(Number::ZERO, |(_, value)| value.clone())
    }

    pub fn term_count(&self) -> usize {
        self.terms.len()
    }

    /// Zero for the zero polynomial and for a variable that does not occur.
    pub fn degree(&self, variable: Variable) -> i64 {
        match self.variables.position(variable) {
            Some(0) => self.terms.last().map_or(0, |(powers, _)| powers[0]),
            Some(position) => self.terms.iter().map(|(powers, _)| powers[position]).max().unwrap_or(0),
            None => 0,
        }
    }

    /// The lowest exponent; zero for the zero polynomial and for a variable that does not occur.
    pub fn valuation(&self, variable: Variable) -> i64 {
        match self.variables.position(variable) {
            Some(0) => self.terms.first().map_or(0, |(powers, _)| powers[0]),
            Some(position) => self.terms.iter().map(|(powers, _)| powers[position]).min().unwrap_or(0),
            None => 0,
        }
    }

    /// The non-zero terms, ascending.
    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (&Powers, &Number)> + ExactSizeIterator + Clone {
        self.terms.iter().map(|(powers, value)| (powers, value))
    }

    /// Each term as a polynomial, ascending.
    pub fn monomials(&self) -> impl Iterator<Item = Self> {
        self.terms.iter().map(|term| Self::from_sorted(self.variables, vec![term.clone()]))
    }

    /// The terms, with exponents for `variables`, which include the polynomial's own.
    pub fn terms_in(&self, variables: Variables) -> Cow<'_, [Term]> {
        let count = variables.count();
        if count == self.variables.count()
            || count <= 2 && (self.is_constant() || self.variables.first() == variables.first())
        {
            return Cow::Borrowed(&self.terms);
        }
        let positions: Vec<_> = self.variables.iter().filter_map(|own| variables.position(own)).collect();
        let spread = |(powers, value): &Term| {
            let mut wider = Powers::zeros(count);
            positions.iter().zip(powers.iter()).for_each(|(position, exponent)| wider[*position] = *exponent);
            (wider, value.clone())
        };
        self.terms.iter().map(spread).collect()
    }

    /// The highest exponents of `variables`.
    pub(super) fn degrees_in(&self, variables: Variables) -> Powers {
        variables.iter().map(|variable| self.degree(variable)).collect()
    }

    /// The size of the largest coefficient.
    pub(super) fn height_bits(&self) -> u64 {
        self.terms().map(|(_, value)| value.bits()).max().unwrap_or(0)
    }

    /// The non-zero coefficients of the powers of `variable`, ascending.
    pub fn rows(&self, variable: Variable) -> Vec<(i64, Polynomial)> {
        let Some(position) = self.variables.position(variable) else {
            return if self.is_zero() { Vec::new() } else { vec![(0, self.clone())] };
        };
        let mut terms = Cow::Borrowed(&*self.terms);
        if position > 0 {
            terms.to_mut().sort_by_key(|(powers, _)| powers[position]);
        }
        let (rest, rows) =
            (self.variables.without(variable), terms.chunk_by(|a, b| a.0[position] == b.0[position]));
        rows.map(|row| (row[0].0[position], Self::row(rest, position, row.iter()))).collect()
    }

    fn row<'a>(rest: Variables, position: usize, terms: impl Iterator<Item = &'a Term>) -> Self {
        Self::from_sorted(
            rest,
            terms.map(|(powers, value)| (powers.without(position), value.clone())).collect(),
        )
    }

    /// The coefficient, if the variable is its only one.
    #[inline]
    pub fn number_at(&self, variable: Variable, exponent: i64) -> Option<Number> {
        let number = || {
            // Without gaps, the place is the exponent less the valuation.
            let dense = self
                .terms
                .get(exponent.wrapping_sub(self.terms[0].0[0]) as usize)
                .filter(|term| term.0[0] == exponent);
            let found =
                || Some(&self.terms[self.terms.binary_search_by_key(&exponent, |term| term.0[0]).ok()?]);
            dense.or_else(found).map_or(Number::ZERO, |(_, value)| value.clone())
        };
        (self.variables == variable.into()).then(number)
    }

    pub fn coefficient(&self, variable: Variable, exponent: i64) -> Polynomial {
        let rest = self.variables.without(variable);
        match self.variables.position(variable) {
            Some(0) => {
                let start = self.terms.partition_point(|(powers, _)| powers[0] < exponent);
                let end = self.terms.partition_point(|(powers, _)| powers[0] <= exponent);
                Self::row(rest, 0, self.terms[start..end].iter())
            }
            Some(position) => Self::row(
                rest,
                position,
                self.terms.iter().filter(|(powers, _)| powers[position] == exponent),
            ),
            None if exponent == 0 => self.clone(),
            None => Self::from_sorted(rest, Vec::new()),
        }
    }

    /// The coefficients, lowest power first; none for zero.
    pub fn to_dense(&self, variable: Variable) -> Result<Vec<Number>> {
        if let Some(other) = self.variables.without(variable).first() {
            return Err(Error::new(format!(
                "this must be a polynomial in {variable} alone, but it has {other}"
            )));
        }
        let length = if self.is_zero() { 0 } else { self.degree(variable) as u64 + 1 };
        let mut dense = super::dense::zeros(length)?;
        for (powers, value) in self.terms() {
            dense[powers[0] as usize] = value.clone();
        }
        Ok(dense)
    }

    /// Times `variable^by`; a negative `by` must not pass the valuation.
    pub fn shift(&self, variable: Variable, by: i64) -> Result<Self> {
        if by == 0 || self.is_zero() {
            return Ok(self.clone());
        }
        let variables = self.variables.union(variable.into())?;
        let step = variables.iter().map(|own| if own == variable { by } else { 0 }).collect();
        let mut terms = self.terms_in(variables).into_owned();
        for (powers, _) in &mut terms {
            *powers = powers.plus(&step)?;
        }
        Ok(Self::from_sorted(variables, terms))
    }
}
