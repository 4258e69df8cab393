//! The first terms of a series in one or two variables, written out and changed in place.

use crate::base::{Limit, Result, budget};
use crate::number::Number;
use crate::poly::{Polynomial, Variable, Variables};
use crate::series::{Coefficient, Recipe, Series, View, Weight};

/// The terms before this one come by the general route, which also reports any error in the input.
pub(super) const FIRST_TABULATED: i64 = 40;

/// `coefficient * x^first * y^second`
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Monomial {
    pub coefficient: Number,
    pub first: i64,
    pub second: i64,
}

impl Monomial {
    pub const ONE: Self = Self { coefficient: Number::ONE, first: 0, second: 0 };

    /// The terms of a polynomial in no other variables than these one or two.
    pub fn all_of(polynomial: &Polynomial, variables: Variables) -> Option<Vec<Self>> {
        let has_others = polynomial.variables().iter().any(|variable| !variables.contains(variable));
        let terms = (!has_others && variables.count() <= 2).then(|| polynomial.terms_in(variables))?;
        Some(
            terms
                .iter()
                .map(|(at, value)| Self { coefficient: value.clone(), first: at[0], second: at[1] })
                .collect(),
        )
    }

    pub fn times(&self, other: &Self) -> Option<Self> {
        let (first, second) = (self.first.checked_add(other.first)?, self.second.checked_add(other.second)?);
        Some(Self { coefficient: &self.coefficient * &other.coefficient, first, second })
    }

    pub fn pow(&self, exponent: i64) -> Result<Option<Self>> {
        let coefficient =
            if self.coefficient.is_one() { Number::ONE } else { self.coefficient.pow(exponent)? };
        let powers = self.first.checked_mul(exponent).zip(self.second.checked_mul(exponent));
        Ok(powers.map(|(first, second)| Self { coefficient, first, second }))
    }

    /// Whether rows that it multiplies stay dense, and without negative powers.
    pub(super) fn suits_table(&self) -> bool {
        self.first >= 0 && (0..=self.first.saturating_mul(8).saturating_add(64)).contains(&self.second)
    }
}

/// A number, or a dense row.
pub(super) trait Entry: Clone {
    const ZERO: Self;
    fn one() -> Self;
    fn is_zero(&self) -> bool;
    fn add_multiple(&mut self, factor: &Monomial, other: &Self);
    fn into_polynomial(self, variable: Variable) -> Polynomial;

    fn into_coefficient(self, variable: Variable) -> Coefficient {
        self.into_polynomial(variable).into()
    }
}

impl Entry for Number {
    const ZERO: Self = Number::ZERO;

    fn one() -> Self {
        Self::ONE
    }

    fn is_zero(&self) -> bool {
        self.is_zero()
    }

    #[inline]
    fn add_multiple(&mut self, factor: &Monomial, other: &Self) {
        self.add_product(&factor.coefficient, other);
    }

    fn into_polynomial(self, _: Variable) -> Polynomial {
        Polynomial::constant(self)
    }

    fn into_coefficient(self, _: Variable) -> Coefficient {
        self.into()
    }
}

impl Entry for Vec<Number> {
    const ZERO: Self = Vec::new();

    fn one() -> Self {
        vec![Number::ONE]
    }

    fn is_zero(&self) -> bool {
        self.iter().all(Number::is_zero)
    }

    #[inline]
    fn add_multiple(&mut self, factor: &Monomial, other: &Self) {
        if !other.is_empty() {
            let shift = factor.second as usize;
            self.resize(self.len().max(shift + other.len()), Number::ZERO);
            self[shift..]
                .iter_mut()
                .zip(other)
                .for_each(|(sum, term)| sum.add_product(&factor.coefficient, term));
        }
    }

    fn into_polynomial(self, variable: Variable) -> Polynomial {
        Polynomial::from_dense(variable, self)
    }
}

#[derive(Clone)]
pub(super) struct Table<T>(pub Vec<T>);

impl<T: Entry> Table<T> {
    pub fn zeros(length: usize) -> Self {
        Self(vec![T::ZERO; length])
    }

    pub fn one(length: usize) -> Self {
        Self((0..length).map(|n| if n == 0 { T::one() } else { T::ZERO }).collect())
    }

    /// Leaves out the terms past its length.
    pub fn add_multiple(&mut self, factor: &Monomial, other: &Self) -> Result<()> {
        for (sum, term) in self.0.iter_mut().skip(factor.first as usize).zip(&other.0) {
            budget::poll()?;
            sum.add_multiple(factor, term);
        }
        Ok(())
    }

    /// Multiplies by a power of `1 + term`, which has a positive power of the first variable.
    pub fn times_binomial(&mut self, term: &Monomial, power: i64) -> Result<()> {
        let (lag, length) = (term.first as usize, self.0.len());
        let factor = Monomial { coefficient: &term.coefficient * &power.signum().into(), ..*term };
        for _ in 0..power.abs() {
            for step in lag..length {
                budget::poll()?;
                // A product reads old terms, and a quotient new ones.
                let n = if power > 0 { length - 1 + lag - step } else { step };
                let (before, from) = self.0.split_at_mut(n);
                from[0].add_multiple(&factor, &before[n - lag]);
            }
        }
        Ok(())
    }

    pub fn into_series(self, variables: Variables) -> Series {
        let second = variables.second().unwrap_or(Variable::X);
        let rows = self.0.into_iter().map(|entry| entry.into_coefficient(second));
        Series::truncated(variables, 0, rows.collect())
    }

    pub fn into_polynomial(self, variables: Variables) -> Result<Polynomial> {
        let [first, second] = [variables.first(), variables.second()].map(|own| own.unwrap_or(Variable::X));
        Polynomial::from_rows(first, (0..).zip(self.0.into_iter().map(|entry| entry.into_polynomial(second))))
    }
}

impl Series {
    /// The same series, whose terms from `from` on come from `first_terms(length)` for as long as that has an answer.
    pub(in crate::series) fn tabulated(
        self,
        from: i64,
        first_terms: impl Fn(usize) -> Result<Option<Series>> + 'static,
    ) -> Result<Series> {
        let (general, variables) = (self.view()?, self.variables());
        if general.start() < 0 || !(1..=2).contains(&variables.count()) {
            return Ok(self);
        }
        let latest = std::cell::RefCell::new((from, None::<View>));
        Ok(Self::computed(variables, general.start(), Recipe::Termwise(self, Weight::One), move |node, n| {
            if n >= latest.borrow().0 && node.settled() == n {
                let length = budget::next_length(n as u64).min(Limit::Length.get().max(n as u64) + 1);
                let table = crate::base::error::attempt(first_terms(length as usize))?.flatten();
                let table = table.map(|table| table.view_among(variables)).transpose()?;
                latest.replace((if table.is_some() { length as i64 } else { i64::MAX }, table));
            }
            let table =
                Some(latest.borrow().clone()).filter(|(end, _)| n < *end).and_then(|(_, table)| table);
            table.as_ref().unwrap_or(&general).term(n)
        }))
    }
}
