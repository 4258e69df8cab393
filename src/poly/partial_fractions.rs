//! Partial fractions, and the arithmetic modulo a polynomial that gives them.

use super::{Polynomial, Quotient, Variable};
use crate::base::{Error, Result};

/// `numerator/factor^power`. The numerator has a lower degree than the factor, and may divide by other symbols.
pub(crate) struct PartialFraction {
    pub numerator: Quotient,
    pub factor: Polynomial,
    pub power: i64,
}

impl Quotient {
    /// Quotient and remainder, where the denominator lacks the variable.
    pub fn div_rem(&self, divisor: &Polynomial, variable: Variable) -> Result<(Self, Self)> {
        let (factor, quotient, rest) =
            if self.numerator().variables().merged(divisor.variables()) == variable.into() {
                let (quotient, rest) = self.numerator().div_rem(divisor)?;
                (Polynomial::one(), quotient, rest)
            } else {
                self.numerator().pseudo_division(divisor, variable)?.into()
            };
        let below = factor.mul(self.denominator())?;
        Ok((Self::new(quotient, below.clone())?, Self::new(rest, below)?))
    }

    /// The polynomial part, and then the fractions by factor and ascending power.
    pub fn partial_fractions(&self, variable: Variable) -> Result<(Self, Vec<PartialFraction>)> {
        let (above, below) = (Self::from(self.numerator().clone()), self.denominator());
        let (whole, rest) = above.div_rem(below, variable)?;
        let mut fractions = Vec::new();
        for (factor, power) in
            below.factors_or_whole()?.factors.into_iter().filter(|(factor, _)| factor.has(variable))
        {
            let modulus = factor.pow(power as u64)?;
            let inverse = below.cofactor(&modulus)?.inverse_modulo(&modulus, variable)?;
            let mut numerator = rest.mul(&inverse)?.div_rem(&modulus, variable)?.1;
            let first = fractions.len();
            for power in (1..=power).rev() {
                let digit;
                (numerator, digit) = numerator.div_rem(&factor, variable)?;
                if !digit.is_zero() {
                    fractions
                        .insert(first, PartialFraction { numerator: digit, factor: factor.clone(), power });
                }
            }
        }
        Ok((whole, fractions))
    }
}

impl Polynomial {
    /// A polynomial in the variable, which may divide by other symbols.
    pub fn inverse_modulo(&self, modulus: &Self, variable: Variable) -> Result<Quotient> {
        let mut rests = [modulus.clone().into(), Quotient::from(self.clone()).div_rem(modulus, variable)?.1];
        let mut factors = [Quotient::from(0), Quotient::from(1)];
        while rests[1].has(variable) {
            let lead = rests[1].leading(variable)?;
            (rests[1], factors[1]) = (rests[1].div(&lead)?, factors[1].div(&lead)?);
            let (quotient, rest) = rests[0].div_rem(rests[1].numerator(), variable)?;
            let quotient = quotient.mul(&rests[1].denominator().clone().into())?;
            factors = [factors[1].clone(), factors[0].sub(&quotient.mul(&factors[1])?)?];
            rests = [rests[1].clone(), rest];
        }
        factors[1].div(&rests[1]).map_err(|_| Error::new("the polynomials have a common factor"))
    }
}
