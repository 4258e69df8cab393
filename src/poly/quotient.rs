//! Quotients of polynomials, in lowest terms.

use super::{Polynomial, Variable, Variables};
use crate::base::{Error, Result, budget};
use crate::number::Number;

/// Cloning is cheap. The denominator's lowest term has coefficient 1. The parts share no factor, except
/// modulo a composite number, where there are no lowest terms, and where constants make one too dear to find.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Quotient {
    numerator: Polynomial,
    denominator: Polynomial,
    variables: Variables,
}

impl From<Polynomial> for Quotient {
    fn from(numerator: Polynomial) -> Self {
        Self { variables: numerator.variables(), numerator, denominator: Polynomial::one() }
    }
}

impl From<Number> for Quotient {
    fn from(value: Number) -> Self {
        Polynomial::constant(value).into()
    }
}

impl Quotient {
    pub fn new(numerator: Polynomial, denominator: Polynomial) -> Result<Self> {
        if denominator.is_constant() {
            return Self::from_coprime(numerator, denominator);
        }
        let [numerator, denominator, _] = numerator.cancel(&denominator)?;
        Self::from_coprime(numerator, denominator)
    }

    pub(super) fn from_coprime(numerator: Polynomial, denominator: Polynomial) -> Result<Self> {
        if denominator.is_zero() {
            return Err(Error::division_by_zero());
        }
        let variables = numerator.variables().union(denominator.variables())?;
        let lowest = denominator.lowest_coefficient();
        let factor = match variables.modulus() {
            Some(modulus) if denominator.variables().modulus().is_none() => {
                return Self::new(numerator, denominator.modulo(modulus)?);
            }
            _ if lowest.is_one() => lowest,
            _ => lowest.inverse()?,
        };
        if numerator.is_zero() || denominator.is_constant() {
            return Ok(numerator.scale(&factor).into());
        }
        Ok(Self { numerator: numerator.scale(&factor), denominator: denominator.scale(&factor), variables })
    }

    /// Also where constants make that dear.
    pub fn in_lowest_terms(self) -> Result<Self> {
        let parts = [&self.numerator, &self.denominator];
        if !parts.iter().flat_map(|part| part.terms()).any(|(_, value)| value.is_transcendental()) {
            return Ok(self);
        }
        let common = self.numerator.gcd(&self.denominator)?;
        Self::from_coprime(self.numerator.cofactor(&common)?, self.denominator.cofactor(&common)?)
    }

    pub fn numerator(&self) -> &Polynomial {
        &self.numerator
    }

    pub fn denominator(&self) -> &Polynomial {
        &self.denominator
    }

    pub fn variables(&self) -> Variables {
        self.variables
    }

    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    pub fn as_polynomial(&self) -> Option<&Polynomial> {
        self.denominator.is_constant().then_some(&self.numerator)
    }

    pub fn as_constant(&self) -> Option<Number> {
        self.as_polynomial()?.as_constant()
    }

    /// Changes each coefficient of both parts, by a map that keeps sums and products.
    pub fn map_parts(&self, change: impl Fn(&Polynomial) -> Result<Polynomial>) -> Result<Self> {
        Self::new(change(&self.numerator)?, change(&self.denominator)?)
    }

    pub fn add(&self, other: &Self) -> Result<Self> {
        if let (Some(a), Some(b)) = (self.as_polynomial(), other.as_polynomial()) {
            return Ok(a.add(b)?.into());
        }
        // Only a factor that the denominators share can cancel.
        let [left, right, shared] = self.denominator.cancel(&other.denominator)?;
        let sum = self.numerator.mul(&right)?.add(&other.numerator.mul(&left)?)?;
        let [sum, shared, _] = sum.cancel(&shared)?;
        Self::from_coprime(sum, left.mul(&right)?.mul(&shared)?)
    }

    pub fn mul(&self, other: &Self) -> Result<Self> {
        if let (Some(a), Some(b)) = (self.as_polynomial(), other.as_polynomial()) {
            return Ok(a.mul(b)?.into());
        }
        self.times_fraction(&other.numerator, &other.denominator)
    }

    pub fn div(&self, other: &Self) -> Result<Self> {
        if other.is_zero() {
            return Err(Error::division_by_zero());
        }
        self.times_fraction(&other.denominator, &other.numerator)
    }

    fn times_fraction(&self, numerator: &Polynomial, denominator: &Polynomial) -> Result<Self> {
        let [a, d, _] = self.numerator.cancel(denominator)?;
        let [c, b, _] = numerator.cancel(&self.denominator)?;
        Self::from_coprime(a.mul(&c)?, b.mul(&d)?)
    }

    pub fn scale(&self, factor: &Number) -> Self {
        if factor.is_zero() {
            return self.numerator.scale(factor).into();
        }
        if factor.is_residue() || self.variables.modulus().is_some() {
            return budget::or_abandon(Self::new(self.numerator.scale(factor), self.denominator.clone()));
        }
        Self { numerator: self.numerator.scale(factor), ..self.clone() }
    }

    pub fn pow(&self, exponent: i64) -> Result<Self> {
        let (a, b) =
            (self.numerator.pow(exponent.unsigned_abs())?, self.denominator.pow(exponent.unsigned_abs())?);
        if exponent < 0 { Self::from_coprime(b, a) } else { Self::from_coprime(a, b) }
    }

    pub fn derivative(&self, variable: Variable) -> Result<Self> {
        let (a, b) = (&self.numerator, &self.denominator);
        if b.is_constant() {
            return Ok(a.derivative(variable).into());
        }
        let [distinct, slope, _] = b.cancel(&b.derivative(variable))?;
        let numerator = a.derivative(variable).mul(&distinct)?.sub(&a.mul(&slope)?)?;
        // Only a factor without the variable can cancel.
        let build = if b.variables() == variable.into() { Self::from_coprime } else { Self::new };
        build(numerator, b.mul(&distinct)?)
    }
}
