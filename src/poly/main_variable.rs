//! Polynomials and quotients in one main variable, whose coefficients may hold other symbols.

use super::{Polynomial, Quotient, Variable, roots};
use crate::base::{Limit, Result, budget};
use crate::number::Number;

impl From<Variable> for Polynomial {
    fn from(variable: Variable) -> Self {
        Self::monomial(Number::ONE, variable, 1)
    }
}

impl From<Variable> for Quotient {
    fn from(variable: Variable) -> Self {
        Polynomial::from(variable).into()
    }
}

impl From<i64> for Quotient {
    fn from(integer: i64) -> Self {
        Number::from(integer).into()
    }
}

impl Polynomial {
    pub fn has(&self, variable: Variable) -> bool {
        self.variables().contains(variable)
    }

    pub fn leading(&self, variable: Variable) -> Self {
        self.coefficient(variable, self.degree(variable))
    }

    /// With `variable + by` for the variable.
    pub fn translated(&self, variable: Variable, by: i64) -> Result<Self> {
        Ok(Quotient::from(self.clone()).translated(variable, by)?.numerator().clone())
    }

    /// The gcd of the coefficients.
    pub fn content(&self, variable: Variable) -> Result<Self> {
        let mut rows = self.rows(variable);
        rows.sort_by_key(|(_, row)| row.term_count());
        rows.iter().try_fold(Self::zero(), |common, (_, row)| common.gcd(row))
    }

    pub fn without_content(&self, variable: Variable) -> Result<Self> {
        if self.is_zero() {
            return Ok(Self::zero());
        }
        let rest = self.cofactor(&self.content(variable)?)?;
        if rest.is_gaussian() { rest.primitive() } else { Ok(rest) }
    }

    /// `[factor, quotient, rest]` with `factor * self = quotient * divisor + rest`. The factor is the divisor's
    /// leading coefficient to the power of one more than the difference of the degrees.
    pub fn pseudo_division(&self, divisor: &Self, variable: Variable) -> Result<[Self; 3]> {
        let (lead, degree) = (divisor.leading(variable), divisor.degree(variable));
        let (mut factor, mut quotient, mut rest) = (Self::one(), Self::zero(), self.clone());
        Limit::Length.check(self.degree(variable) as u64)?;
        for top in (degree..=self.degree(variable)).rev() {
            budget::look()?;
            let step = rest.coefficient(variable, top).shift(variable, top - degree)?;
            rest = rest.mul(&lead)?.sub(&divisor.mul(&step)?)?;
            (factor, quotient) = (factor.mul(&lead)?, quotient.mul(&lead)?.add(&step)?);
        }
        Ok([factor, quotient, rest])
    }

    /// By the subresultant remainder sequence.
    pub fn resultant(&self, other: &Self, variable: Variable) -> Result<Self> {
        if self.is_zero() || other.is_zero() {
            return self.mul(other);
        }
        let degree = |part: &Self| part.degree(variable) as u64;
        let is_odd = |a: &Self, b: &Self| degree(a) % 2 == 1 && degree(b) % 2 == 1;
        let is_swapped = degree(self) < degree(other);
        let (mut a, mut b) =
            if is_swapped { (other.clone(), self.clone()) } else { (self.clone(), other.clone()) };
        let (mut is_negated, mut lead, mut scale) = (is_swapped && is_odd(&a, &b), Self::one(), Self::one());
        let next_scale =
            |scale: &Self, lead: &Self, gap| lead.pow(gap)?.mul(scale)?.cofactor(&scale.pow(gap)?);
        while degree(&b) > 0 {
            let gap = degree(&a) - degree(&b);
            is_negated ^= is_odd(&a, &b);
            let [_, _, rest] = a.pseudo_division(&b, variable)?;
            (a, b) = (b, rest.cofactor(&lead.mul(&scale.pow(gap)?)?)?);
            lead = a.leading(variable);
            scale = next_scale(&scale, &lead, gap)?;
        }
        let resultant = next_scale(&scale, &b, degree(&a))?;
        Ok(if is_negated { resultant.neg() } else { resultant })
    }

    /// The whole numbers at which it is zero whatever the other symbols are, ascending. It must not be zero.
    pub fn integer_roots(&self, variable: Variable) -> Result<Vec<i64>> {
        let mut single = self.without_hidden_zeros()?;
        while let Some(other) = single.variables().without(variable).first() {
            let rows = single.rows(other).into_iter().map(|(_, row)| row);
            single = rows.min_by_key(|row| row.degree(variable)).unwrap_or_default();
        }
        if !single.has(variable) {
            return Ok(Vec::new());
        }
        let dense = single.to_dense(variable)?;
        let candidates: Vec<i64> = if single.is_gaussian() {
            let whole = roots(&dense)?.into_iter().filter(Number::is_integer);
            whole
                .map(|root| {
                    root.to_i64().filter(|root| root.abs() < 1 << 40).ok_or_else(|| Limit::Search.exceeded())
                })
                .collect::<Result<_>>()?
        } else {
            let reach = root_bound(&dense)?;
            (-reach..=reach).collect()
        };
        let mut found = Vec::new();
        for root in candidates {
            if self.evaluate(variable, &root.into())?.without_hidden_zeros()?.is_zero() {
                found.push(root);
            }
        }
        Ok(found)
    }

    /// The least whole number from 0 on that lies past all its whole roots.
    pub fn past_roots(&self, variable: Variable) -> Result<i64> {
        Ok(self.integer_roots(variable)?.last().map_or(0, |root| (root + 1).max(0)))
    }
}

/// No root is larger in size (Fujiwara). The coefficients may be any complex numbers.
pub(crate) fn root_bound(coefficients: &[Number]) -> Result<i64> {
    let Some((lead, lower)) = coefficients.split_last() else { return Ok(0) };
    let size = |number: &Number| {
        let [re, im] = [number.re(), number.im()].map(|part| part.nearby_rational());
        let (re, im) = (re?, im?);
        Ok::<_, crate::base::Error>(&(&re * &re) + &(&im * &im))
    };
    let mut bound = 0;
    for (coefficient, k) in lower.iter().rev().zip(1..) {
        let ratio = size(coefficient)?.divide(&size(lead)?)?;
        while (&ratio - &Number::from(bound).pow(2 * k)?).is_positive() {
            bound += 1 + bound / 8;
            Limit::Search.check(bound as u64 / 8)?;
        }
    }
    Ok(2 * bound + 1)
}

impl Quotient {
    pub fn has(&self, variable: Variable) -> bool {
        self.variables().contains(variable)
    }

    pub fn neg(&self) -> Self {
        self.scale(&(-1).into())
    }

    pub fn sub(&self, other: &Self) -> Result<Self> {
        self.add(&other.neg())
    }

    pub fn at(&self, variable: Variable, value: impl Into<Quotient>) -> Result<Self> {
        if self.has(variable) { self.substitute(&[(variable, value.into())]) } else { Ok(self.clone()) }
    }

    /// With `variable + by` for the variable.
    pub fn translated(&self, variable: Variable, by: i64) -> Result<Self> {
        if by == 0 { Ok(self.clone()) } else { self.at(variable, Self::from(variable).add(&by.into())?) }
    }

    /// The degree of the numerator less that of the denominator.
    pub fn degree(&self, variable: Variable) -> i64 {
        self.numerator().degree(variable) - self.denominator().degree(variable)
    }

    /// The coefficient of the leading power, where the variable is large.
    pub fn leading(&self, variable: Variable) -> Result<Self> {
        Self::new(self.numerator().leading(variable), self.denominator().leading(variable))
    }

    /// That of a power, where the denominator lacks the variable.
    pub fn coefficient(&self, variable: Variable, exponent: i64) -> Result<Self> {
        Self::new(self.numerator().coefficient(variable, exponent), self.denominator().clone())
    }

    /// Whether it is zero, whatever the forms of its constants.
    pub fn vanishes(&self) -> Result<bool> {
        Ok(self.numerator().without_hidden_zeros()?.is_zero())
    }

    pub fn common_denominator(values: &[Self]) -> Result<Polynomial> {
        values.iter().try_fold(Polynomial::one(), |common, value| {
            common.mul(&value.denominator().cofactor(&value.denominator().gcd(&common)?)?)
        })
    }

    /// The same multiple of each, such that they are polynomials without a common factor.
    pub fn cleared(values: &[Self]) -> Result<Vec<Polynomial>> {
        let common = Self::common_denominator(values)?;
        let whole = values.iter().map(|value| value.numerator().mul(&common.cofactor(value.denominator())?));
        let whole = whole.collect::<Result<Vec<_>>>()?;
        let shared = whole.iter().try_fold(Polynomial::zero(), |shared, one| shared.gcd(one))?;
        let Some(last) = whole.iter().rfind(|one| !one.is_zero()) else { return Ok(whole) };
        let shared = shared.scale(&last.highest_coefficient().divide(&shared.highest_coefficient())?);
        let parts = whole.iter().map(|one| one.cofactor(&shared)).collect::<Result<Vec<_>>>()?;
        if parts.iter().all(Polynomial::is_gaussian) {
            Polynomial::jointly_primitive(parts)
        } else {
            Ok(parts)
        }
    }
}
