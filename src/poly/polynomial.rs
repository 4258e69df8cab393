//! The sparse polynomial in at most two variables: how it is built and read.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Variable, Variables};
use crate::base::{Error, ErrorKind, Result, budget};
use crate::number::Number;

/// The exponents of a term, for the first and the second of its polynomial's variables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Powers {
    pub first: i64,
    pub second: i64,
}

impl Powers {
    pub(super) fn of_first(first: i64) -> Self {
        Self { first, second: 0 }
    }

    pub(super) fn plus(self, other: Powers) -> Result<Self> {
        let add = |a: i64, b| a.checked_add(b).ok_or_else(exponent_overflow);
        Ok(Self { first: add(self.first, other.first)?, second: add(self.second, other.second)? })
    }
}

pub(super) fn exponent_overflow() -> Error {
    Error::of_kind(ErrorKind::Limit, format!("an exponent is too large: the limit is {}", i64::MAX))
}

pub(super) type Term = (Powers, Number);

/// Cloning is cheap. Terms ascend, none is zero, and each of the variables occurs in one.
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
        if coefficient.is_zero() {
            return Self::zero();
        }
        let variables = if exponent == 0 { Variables::NONE } else { variable.into() };
        Self { variables, terms: Arc::new([(Powers::of_first(exponent), coefficient)]) }
    }

    /// Lowest power first.
    pub fn from_dense(variable: Variable, coefficients: Vec<Number>) -> Self {
        Self::from_sorted(variable.into(), (0..).map(Powers::of_first).zip(coefficients).collect())
    }

    /// The sum of the terms, in any order. No exponent may be negative.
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
        terms.retain(|(_, value)| !value.is_zero());
        if let Some(second) = variables.second()
            && terms.iter().all(|(powers, _)| powers.second == 0)
        {
            variables = variables.without(second);
        }
        if let Some(first) = variables.first()
            && terms.last().is_none_or(|(powers, _)| powers.first == 0)
        {
            variables = variables.without(first);
            terms.iter_mut().for_each(|(powers, _)| *powers = Powers::of_first(powers.second));
        }
        Self { variables, terms: terms.into() }
    }

    pub(super) fn from_unsorted(variables: Variables, mut terms: Vec<Term>) -> Self {
        terms.sort_by_key(|(powers, _)| *powers);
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
        self.variables == Variables::NONE
    }

    pub fn as_constant(&self) -> Option<Number> {
        self.is_constant().then(|| self.lowest_coefficient())
    }

    pub(super) fn lowest_coefficient(&self) -> Number {
        self.terms.first().map_or(Number::ZERO, |(_, value)| value.clone())
    }

    pub(super) fn highest_coefficient(&self) -> Number {
        self.terms.last().map_or(Number::ZERO, |(_, value)| value.clone())
    }

    pub fn term_count(&self) -> usize {
        self.terms.len()
    }

    /// Zero for the zero polynomial and for a variable that does not occur.
    pub fn degree(&self, variable: Variable) -> i64 {
        if self.variables.first() == Some(variable) {
            self.terms.last().map_or(0, |(powers, _)| powers.first)
        } else if self.variables.contains(variable) {
            self.terms.iter().map(|(powers, _)| powers.second).max().unwrap_or(0)
        } else {
            0
        }
    }

    /// The lowest exponent; zero for the zero polynomial and for a variable that does not occur.
    pub fn valuation(&self, variable: Variable) -> i64 {
        if self.variables.first() == Some(variable) {
            self.terms.first().map_or(0, |(powers, _)| powers.first)
        } else if self.variables.contains(variable) {
            self.terms.iter().map(|(powers, _)| powers.second).min().unwrap_or(0)
        } else {
            0
        }
    }

    /// The non-zero terms, ascending.
    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (Powers, &Number)> + ExactSizeIterator + Clone {
        self.terms.iter().map(|(powers, value)| (*powers, value))
    }

    /// The terms, with exponents for `variables`, which include the polynomial's own.
    pub(super) fn terms_in(&self, variables: Variables) -> Cow<'_, [Term]> {
        if self.is_constant() || self.variables.first() == variables.first() {
            return Cow::Borrowed(&self.terms);
        }
        self.terms()
            .map(|(powers, value)| (Powers { first: 0, second: powers.first }, value.clone()))
            .collect()
    }

    /// The highest exponents of `variables`.
    pub(super) fn degrees_in(&self, variables: Variables) -> Powers {
        let degree = |variable: Option<Variable>| variable.map_or(0, |variable| self.degree(variable));
        Powers { first: degree(variables.first()), second: degree(variables.second()) }
    }

    /// The size of the largest coefficient.
    pub(super) fn height_bits(&self) -> u64 {
        self.terms().map(|(_, value)| value.bits()).max().unwrap_or(0)
    }

    /// The non-zero coefficients of the powers of `variable`, ascending.
    pub fn rows(&self, variable: Variable) -> Vec<(i64, Polynomial)> {
        if !self.variables.contains(variable) {
            return if self.is_zero() { Vec::new() } else { vec![(0, self.clone())] };
        }
        let mut terms = Cow::Borrowed(&*self.terms);
        if self.variables.first() != Some(variable) {
            for (powers, _) in terms.to_mut() {
                *powers = Powers { first: powers.second, second: powers.first };
            }
            terms.to_mut().sort_by_key(|(powers, _)| *powers);
        }
        let rows = terms.chunk_by(|a, b| a.0.first == b.0.first);
        rows.map(|row| (row[0].0.first, Self::row(self.variables.without(variable), row))).collect()
    }

    fn row(variables: Variables, terms: &[Term]) -> Self {
        let terms = terms.iter().map(|(powers, value)| (Powers::of_first(powers.second), value.clone()));
        Self::from_sorted(variables, terms.collect())
    }

    pub fn coefficient(&self, variable: Variable, exponent: i64) -> Polynomial {
        let rest = self.variables.without(variable);
        if self.variables.first() == Some(variable) {
            let start = self.terms.partition_point(|(powers, _)| powers.first < exponent);
            let end = self.terms.partition_point(|(powers, _)| powers.first <= exponent);
            Self::row(rest, &self.terms[start..end])
        } else if self.variables.contains(variable) {
            let terms = self.terms().filter(|(powers, _)| powers.second == exponent);
            let terms = terms.map(|(powers, value)| (Powers::of_first(powers.first), value.clone()));
            Self::from_sorted(rest, terms.collect())
        } else if exponent == 0 {
            self.clone()
        } else {
            Self::zero()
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
            dense[powers.first as usize] = value.clone();
        }
        Ok(dense)
    }

    /// Times `variable^by`; a negative `by` must not pass the valuation.
    pub(super) fn shift(&self, variable: Variable, by: i64) -> Result<Self> {
        if by == 0 || self.is_zero() {
            return Ok(self.clone());
        }
        let variables = self.variables.union(variable.into())?;
        let step = if variables.first() == Some(variable) {
            Powers::of_first(by)
        } else {
            Powers { first: 0, second: by }
        };
        let mut terms = self.terms_in(variables).into_owned();
        for (powers, _) in &mut terms {
            *powers = powers.plus(step)?;
        }
        Ok(Self::from_sorted(variables, terms))
    }
}
