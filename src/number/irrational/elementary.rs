//! The exponential, the logarithm and the arc tangent of numbers, with their exact cases. Values are principal.

use std::cmp::Ordering;

use super::combination::{Atom, Key, Monomial};
use super::{Transcendental, algebraic, decision, radicals};
use crate::base::{Error, Result};
use crate::number::Number;
use crate::number::scalar::Form;

impl Number {
    pub(crate) fn pi() -> Number {
        Transcendental::of_atom(Atom::Pi)
    }

    pub(crate) fn e() -> Number {
        Transcendental::of_atom(Atom::Exp(Key(Self::ONE)))
    }

    /// The atom that it is.
    fn as_atom(&self) -> Option<&Atom> {
        let Form::Transcendental(quotient) = &self.0 else { return None };
        match quotient.as_monomial()? {
            (Monomial(powers), coefficient) if let [(atom, exponent)] = &powers[..] => {
                (coefficient.is_one() && exponent.is_one()).then_some(atom)
            }
            _ => None,
        }
    }

    /// The components of a real number, with those that are not real by themselves as one.
    fn real_components(&self) -> Result<Vec<(Number, Number)>> {
        let has_denominator =
            matches!(&self.0, Form::Transcendental(quotient) if !quotient.denominator.is_empty());
        let mut components = self.components();
        components.retain(|(part, _)| !has_denominator && part.is_real());
        let rest = components.iter().fold(self.clone(), |rest, (part, weight)| &rest - &(part * weight));
        if let Some((_, lead)) = rest.components().last() {
            let weight = if lead.is_negative() { -&rest.content() } else { rest.content() };
            components.push((rest.divide(&weight)?, weight));
        }
        Ok(components)
    }

    /// A residue stands for many numbers, at which a function differs. `plain` is the one that it may be.
    fn at_residue(&self, function: &str, plain: i64, value: i64) -> Result<Number> {
        match self.modulus() {
            Some(modulus) if *self == Self::from(plain).modulo(&modulus)? => {
                Self::from(value).modulo(&modulus)
            }
            _ => Err(Error::new(format!("{function} has no value at the residue {self}"))
                .with_help("`lift` makes it a whole number")),
        }
    }

    pub(crate) fn exp(&self) -> Result<Number> {
        if self.is_residue() {
            return self.at_residue("exp", 0, 1);
        }
        let mut product = Self::ONE;
        for (part, weight) in self.re().real_components()? {
            product = &product
                * &match part.as_atom() {
                    Some(Atom::Log(base)) => base.0.power(&weight)?,
                    _ => Transcendental::of_monomial(Monomial::of(Atom::Exp(Key(part)), weight)),
                };
        }
        for (part, weight) in self.im().real_components()? {
            product = &product
                * &match part.as_atom() {
                    Some(Atom::Pi) => algebraic::turn(&weight)?,
                    Some(Atom::Atan(slope)) if weight.is_integer() => {
                        let point = &Self::ONE + &(&Self::imaginary_unit() * &slope.0);
                        &point.power(&weight)?
                            * &(&point * &point.conj()).power(&(&weight * &Self::ratio(-1, 2)))?
                    }
                    _ => Transcendental::of_monomial(Monomial::of(Atom::Phase(Key(part)), weight)),
                };
        }
        Ok(product)
    }

    pub(crate) fn log(&self) -> Result<Number> {
        if self.is_residue() {
            return self.at_residue("log", 1, 0);
        }
        let i = Self::imaginary_unit();
        if !self.is_real() {
            return Ok(&(&(self * &self.conj()).log()? * &Self::ratio(1, 2)) + &(&i * &self.argument()?));
        }
        match self.sign()? {
            Ordering::Equal => Err(Error::new("zero has no logarithm")),
            Ordering::Less => Ok(&(-self).log()? + &(&i * &Self::pi())),
            Ordering::Greater => self.log_of_positive(),
        }
    }

    fn log_of_positive(&self) -> Result<Number> {
        let of_atom = |number: Number| Transcendental::of_atom(Atom::Log(Key(number)));
        let single = match &self.0 {
            Form::Algebraic(terms) => terms.terms().first().filter(|_| terms.terms().len() == 1),
            Form::Transcendental(quotient) => quotient.as_monomial(),
            _ => {
                let parts = radicals::factors(self)?.into_iter();
                return Ok(
                    parts.fold(Self::ZERO, |sum, (prime, power)| &sum + &(&of_atom(prime) * &power.into()))
                );
            }
        };
        let plain = |number: &Number| match (number - &Self::ONE).sign()? {
            Ordering::Equal => Ok(Self::ZERO),
            Ordering::Less => Ok(-&of_atom(number.inverse()?)),
            Ordering::Greater => Ok(of_atom(number.clone())),
        };
        let Some((monomial, coefficient)) = single.filter(|(monomial, _)| monomial.is_positive()) else {
            return plain(self);
        };
        monomial.0.iter().try_fold(coefficient.log()?, |sum, (atom, exponent)| {
            let logarithm = match atom {
                Atom::Exp(argument) => argument.0.clone(),
                Atom::Prime(base) | Atom::Radical(base) | Atom::Base(base) => base.0.log()?,
                _ => plain(&Transcendental::of_atom(atom.clone()))?,
            };
            Ok(&sum + &(&logarithm * exponent))
        })
    }

    /// The angle of a number that is not real, between -pi and pi.
    fn argument(&self) -> Result<Number> {
        let (re, im, pi) = (self.re(), self.im(), Self::pi());
        let side = Self::from(im.sign()? as i64);
        match re.sign()? {
            Ordering::Equal => Ok(&(&pi * &side) * &Self::ratio(1, 2)),
            Ordering::Greater => im.divide(&re)?.atan(),
            Ordering::Less => Ok(&im.divide(&re)?.atan()? + &if side.is_zero() { pi } else { &pi * &side }),
        }
    }

    /// For an algebraic number: its angle over pi, if that is a simple fraction.
    pub(super) fn rational_turns(&self) -> Result<Option<Number>> {
        let Some(turns) = decision::guess_turns(self)? else { return Ok(None) };
        let turned = self * &algebraic::turn(&-&turns)?;
        Ok((turned.is_real() && turned.sign()?.is_gt()).then_some(turns))
    }

    pub(crate) fn atan(&self) -> Result<Number> {
        if self.is_residue() {
            return self.at_residue("atan", 0, 0);
        }
        let (one, i) = (Self::ONE, Self::imaginary_unit());
        let point = &one + &(&i * self);
        if !self.is_real() {
            let difference = &(&one - &(&i * self)).log()? - &point.log()?;
            return Ok(&difference * &(&i * &Self::ratio(1, 2)));
        }
        match self.sign()? {
            Ordering::Equal => return Ok(Self::ZERO),
            Ordering::Less => return Ok(-&(-self).atan()?),
            Ordering::Greater => {}
        }
        if self.is_algebraic()
            && let Some(turns) = point.rational_turns()?
        {
            return Ok(&Self::pi() * &turns);
        }
        // The tangent of an angle a has (1 + i t)/(1 - i t) = exp(2 i a).
        if let Form::Transcendental(quotient) = &point.divide(&point.conj())?.0
            && let Some((Monomial(powers), coefficient)) = quotient.as_monomial()
            && let Some(turns) = coefficient.rational_turns()?
            && powers.iter().all(|(atom, _)| matches!(atom, Atom::Phase(_)))
        {
            let angles = powers.iter().filter_map(|(atom, weight)| match atom {
                Atom::Phase(angle) => Some(&angle.0 * weight),
                _ => None,
            });
            let angle = &angles.fold(&Self::pi() * &turns, |sum, angle| &sum + &angle) * &Self::ratio(1, 2);
            return Ok(&angle - &(&Self::pi() * &angle.divide(&Self::pi())?.rounded_down()?));
        }
        Ok(Transcendental::of_atom(Atom::Atan(Key(self.clone()))))
    }

    pub(crate) fn sinh(&self) -> Result<Number> {
        (&self.exp()? - &(-self).exp()?).divide(&2.into())
    }

    pub(crate) fn cosh(&self) -> Result<Number> {
        (&self.exp()? + &(-self).exp()?).divide(&2.into())
    }

    pub(crate) fn sin(&self) -> Result<Number> {
        (&Self::imaginary_unit() * self).sinh()?.divide(&Self::imaginary_unit())
    }

    pub(crate) fn cos(&self) -> Result<Number> {
        (&Self::imaginary_unit() * self).cosh()
    }

    pub(crate) fn asinh(&self) -> Result<Number> {
        if self.is_real() && self.sign()?.is_lt() {
            return Ok(-&(-self).asinh()?);
        }
        (self + &(&(self * self) + &Self::ONE).power(&Self::ratio(1, 2))?).log()
    }

    pub(crate) fn asin(&self) -> Result<Number> {
        let (square, i) = (&Self::ONE - &(self * self), Self::imaginary_unit());
        match self.is_real().then(|| square.sign()).transpose()? {
            Some(Ordering::Greater) => self.divide(&square.power(&Self::ratio(1, 2))?)?.atan(),
            _ => (&i * self).asinh()?.divide(&i),
        }
    }
}
