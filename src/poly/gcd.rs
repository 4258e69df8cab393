//! Greatest common divisors of polynomials.

use super::{Polynomial, Variable};
use crate::base::{Error, Result};

impl Polynomial {
    /// Its lowest term has coefficient 1.
    pub fn gcd(&self, other: &Self) -> Result<Self> {
        if self.is_zero() || other.is_zero() {
            return Ok(self.add(other)?.normalised());
        }
        let variables = self.variables().union(other.variables())?;
        let (mut a, mut b, mut monomial) = (self.clone(), other.clone(), Self::one());
        for variable in variables.iter() {
            let (i, j) = (a.valuation(variable), b.valuation(variable));
            (a, b) = (a.shift(variable, -i)?, b.shift(variable, -j)?);
            monomial = monomial.shift(variable, i.min(j))?;
        }
        if a.is_constant() || b.is_constant() {
            return Ok(monomial);
        }
        let Some(main) = variables.second() else {
            while !b.is_zero() {
                (a, b) = (b.clone(), a.div_rem(&b)?.1.normalised());
            }
            return a.normalised().mul(&monomial);
        };
        let content = a.content(main)?.gcd(&b.content(main)?)?;
        let lead = |p: &Self| p.coefficient(main, p.degree(main));
        while !b.is_zero() {
            b = b.cofactor(&b.content(main)?)?.normalised();
            while !a.is_zero() && a.degree(main) >= b.degree(main) {
                a = a
                    .mul(&lead(&b))?
                    .sub(&b.mul(&lead(&a))?.shift(main, a.degree(main) - b.degree(main))?)?;
            }
            (a, b) = (b, a);
        }
        Ok(a.mul(&content)?.mul(&monomial)?.normalised())
    }

    fn content(&self, variable: Variable) -> Result<Self> {
        self.rows(variable).iter().try_fold(Self::zero(), |content, (_, row)| content.gcd(row))
    }

    /// The quotient by a known factor.
    pub(super) fn cofactor(&self, factor: &Self) -> Result<Self> {
        self.divide_exactly(factor)?.ok_or_else(|| Error::new("a common factor failed to divide"))
    }

    /// The gcd, and what is left of each of the two.
    pub(super) fn cancel(&self, other: &Self) -> Result<[Self; 3]> {
        let common = self.gcd(other)?;
        Ok([self.cofactor(&common)?, other.cofactor(&common)?, common])
    }
}
