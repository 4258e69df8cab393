//! Small polynomials in any number of symbols: unknown terms, or the indices of sums.

use std::collections::BTreeMap;

use crate::base::{Result, budget};
use crate::number::Number;
use crate::series::Coefficient;

/// Symbols in order, each with a positive power.
type Monomial<S> = Vec<(S, u32)>;

#[derive(Clone)]
pub(crate) struct Multivariate<S>(BTreeMap<Monomial<S>, Coefficient>);

impl<S: Copy + Ord> Multivariate<S> {
    pub fn constant(value: Coefficient) -> Self {
        Self((!value.is_zero()).then(|| (Vec::new(), value)).into_iter().collect())
    }

    pub fn symbol(symbol: S) -> Self {
        Self([(vec![(symbol, 1)], Coefficient::ONE)].into())
    }

    pub fn term_count(&self) -> usize {
        self.0.len()
    }

    pub fn degree(&self) -> u32 {
        self.0.keys().map(|monomial| monomial.iter().map(|(_, power)| power).sum()).max().unwrap_or(0)
    }

    pub fn as_constant(&self) -> Option<Coefficient> {
        match self.0.last_key_value() {
            None => Some(Coefficient::ZERO),
            Some((monomial, value)) => monomial.is_empty().then(|| value.clone()),
        }
    }

    /// The symbols that occur, ascending.
    pub fn symbols(&self) -> Vec<S> {
        let mut symbols: Vec<S> = self.0.keys().flatten().map(|(symbol, _)| *symbol).collect();
        symbols.sort_unstable();
        symbols.dedup();
        symbols
    }

    fn accumulate(&mut self, monomial: Monomial<S>, value: Coefficient) -> Result<()> {
        let sum = match self.0.remove(&monomial) {
            Some(earlier) => earlier.add(&value)?,
            None => value,
        };
        if !sum.is_zero() {
            self.0.insert(monomial, sum);
        }
        Ok(())
    }

    pub fn add(&self, other: &Self) -> Result<Self> {
        let mut sum = self.clone();
        for (monomial, value) in &other.0 {
            sum.accumulate(monomial.clone(), value.clone())?;
        }
        Ok(sum)
    }

    pub fn sub(&self, other: &Self) -> Result<Self> {
        self.add(&other.scale(&Number::from(-1)))
    }

    pub fn scale(&self, factor: &Number) -> Self {
        let scaled = self.0.iter().map(|(monomial, value)| (monomial.clone(), value.scale(factor)));
        Self(scaled.filter(|(_, value)| !value.is_zero()).collect())
    }

    /// Changes each coefficient.
    pub fn map(&self, change: impl Fn(&Coefficient) -> Result<Coefficient>) -> Result<Self> {
        let mut changed = Self(BTreeMap::new());
        self.0
            .iter()
            .try_for_each(|(monomial, value)| changed.accumulate(monomial.clone(), change(value)?))?;
        Ok(changed)
    }

    pub fn mul(&self, other: &Self) -> Result<Self> {
        let mut product = Self(BTreeMap::new());
        for (left, a) in &self.0 {
            for (right, b) in &other.0 {
                budget::poll()?;
                let mut monomial = [&left[..], right].concat();
                monomial.sort_unstable();
                monomial.dedup_by(|next, kept| {
                    let same = next.0 == kept.0;
                    kept.1 += if same { next.1 } else { 0 };
                    same
                });
                product.accumulate(monomial, a.mul(b)?)?;
            }
        }
        Ok(product)
    }

    /// The coefficients of the powers of `symbol`, from the zeroth on.
    pub fn powers_of(&self, symbol: S) -> Vec<Self> {
        let mut powers = Vec::new();
        for (monomial, value) in &self.0 {
            let power = monomial.iter().find(|(s, _)| *s == symbol).map_or(0, |(_, power)| *power as usize);
            powers.resize(powers.len().max(power + 1), Self(BTreeMap::new()));
            let rest = monomial.iter().copied().filter(|(s, _)| *s != symbol).collect();
            powers[power].0.insert(rest, value.clone());
        }
        powers
    }

    /// The polynomial with these coefficients, lowest first, at `self`.
    pub fn apply(&self, coefficients: &[Self]) -> Result<Self> {
        let zero = Self(BTreeMap::new());
        coefficients.iter().rev().try_fold(zero, |sum, coefficient| sum.mul(self)?.add(coefficient))
    }

    pub fn substitute(&self, symbol: S, value: &Self) -> Result<Self> {
        value.apply(&self.powers_of(symbol))
    }
}
