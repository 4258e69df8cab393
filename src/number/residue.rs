//! Residues modulo a whole number. Below 2^32 their arithmetic stays in machine words.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::scalar::Form;
use super::{Number, integer, special};
use crate::base::{Error, Result, budget};

impl Number {
    /// The value must be from 0 to the modulus less 1.
    fn residue(value: Number, modulus: &Number) -> Number {
        let word = |number: &Number| u32::try_from(number.to_i64()?).ok();
        Self(match (word(&value), word(modulus)) {
            (Some(value), Some(modulus)) => Form::Residue { value, modulus },
            _ => Form::LargeResidue(Arc::new([value, modulus.clone()])),
        })
    }

    #[inline]
    pub(crate) fn is_residue(&self) -> bool {
        matches!(self.0, Form::Residue { .. } | Form::LargeResidue(_))
    }

    #[inline]
    pub(crate) fn modulus(&self) -> Option<Number> {
        match &self.0 {
            Form::Residue { modulus, .. } => Some(i64::from(*modulus).into()),
            Form::LargeResidue(parts) => Some(parts[1].clone()),
            _ => None,
        }
    }

    /// The member of a residue from 0 to the modulus less 1. Any other number stays.
    pub(crate) fn lift(&self) -> Number {
        match &self.0 {
            Form::Residue { value, .. } => i64::from(*value).into(),
            Form::LargeResidue(parts) => parts[0].clone(),
            _ => self.clone(),
        }
    }

    /// The member of a residue that is nearest to zero.
    pub(crate) fn centred_lift(&self) -> Number {
        let value = self.lift();
        match self.modulus() {
            Some(modulus) if (&(&value + &value) - &modulus).is_positive() => &value - &modulus,
            _ => value,
        }
    }

    /// Its residue modulo a positive whole number.
    #[inline]
    pub(crate) fn modulo(&self, modulus: &Number) -> Result<Number> {
        match (&self.0, &modulus.0) {
            (Form::Residue { modulus: own, .. }, Form::Small(word)) if i64::from(*own) == *word => {
                Ok(self.clone())
            }
            _ => self.reduced(modulus),
        }
    }

    fn reduced(&self, modulus: &Number) -> Result<Number> {
        if let (Some(value), Some(word)) = (self.to_i64(), modulus.to_i64()) {
            return Ok(Self::residue(value.rem_euclid(word).into(), modulus));
        }
        if let Some(value) = self.integer() {
            let rest = Number::from(integer::div_rem(&value, &modulus.integer().unwrap_or_default()).1);
            return Ok(Self::residue(if rest.is_negative() { &rest + modulus } else { rest }, modulus));
        }
        match (self.fraction(), self.modulus()) {
            (Some((above, below)), _) => {
                let inverse = Number::from(below.into_owned()).modulo(modulus)?.inverse().map_err(|_| {
                    let shown = if self.bits() < 200 { self.to_string() } else { "a fraction".into() };
                    Error::new(format!(
                        "{shown} has no residue modulo {modulus}: its denominator has no inverse"
                    ))
                    .with_help("multiply by the denominator first, or take a modulus prime to it")
                })?;
                Ok(&Number::from(above.into_owned()) * &inverse)
            }
            (_, Some(own)) if own == *modulus => Ok(self.clone()),
            (_, Some(own)) => Err(Self::different_moduli(&own, modulus)),
            _ => Err(Error::new(format!("{} does not mix with residues modulo {modulus}", self.kind()))
                .with_help("only rational numbers have residues; `lift` makes a residue a whole number")),
        }
    }

    pub(crate) fn different_moduli(a: &Number, b: &Number) -> Error {
        Error::new(format!("residues modulo {a} do not mix with residues modulo {b}"))
            .with_help("`lift` one of them, or reduce both with `Mod` by a common divisor")
    }

    pub(crate) fn residue_as_exponent() -> Error {
        Error::new("a residue cannot be an exponent").with_help("`lift` makes it a whole number")
    }

    /// Whether a whole number is prime. Past 2^63 it is a probable prime.
    pub(crate) fn is_prime_modulus(&self) -> bool {
        let passes = |base: i64| {
            let base = Number::from(base).modulo(self);
            base.is_ok_and(|base| power(&base, self).is_ok_and(|power| power == base))
        };
        self.to_i64().map_or_else(|| [2, 3, 5].into_iter().all(passes), |word| special::is_prime(word as u64))
    }
}

/// One of the two must be a residue.
fn combine(a: &Number, b: &Number, operation: fn(&Number, &Number) -> Number) -> Number {
    let modulus = a.modulus().or_else(|| b.modulus()).unwrap_or(Number::ONE);
    let [a, b] = [a, b].map(|operand| budget::or_abandon(operand.modulo(&modulus)).lift());
    budget::or_abandon(operation(&a, &b).modulo(&modulus))
}

#[inline]
fn in_words(a: &Number, b: &Number, operation: fn(u64, u64) -> u64) -> Option<Number> {
    let (value, other, modulus) = match (&a.0, &b.0) {
        (&Form::Residue { value, modulus }, &Form::Residue { value: other, modulus: same })
            if modulus == same =>
        {
            (value, u64::from(other), modulus)
        }
        (&Form::Residue { value, modulus }, &Form::Small(word))
        | (&Form::Small(word), &Form::Residue { value, modulus }) => {
            (value, word.rem_euclid(modulus.into()) as u64, modulus)
        }
        _ => return None,
    };
    Some(Number(Form::Residue {
        value: (operation(value.into(), other) % u64::from(modulus)) as u32,
        modulus,
    }))
}

/// The same for a modulus that fills a word.
fn in_double_words(a: &Number, b: &Number, operation: fn(i128, i128) -> i128) -> Option<Number> {
    let parts = |number: &Number| match &number.0 {
        Form::LargeResidue(parts) => Some((parts[0].to_i64()?, Some(parts[1].to_i64()?))),
        _ => Some((number.to_i64()?, None)),
    };
    let ((a, left), (b, right)) = (parts(a)?, parts(b)?);
    let modulus = left.or(right).filter(|modulus| right.is_none_or(|own| own == *modulus))?;
    Some(Number::residue(
        (operation(a.into(), b.into()).rem_euclid(modulus.into()) as i64).into(),
        &modulus.into(),
    ))
}

pub(super) fn add(a: &Number, b: &Number) -> Number {
    in_words(a, b, |a, b| a + b)
        .or_else(|| in_double_words(a, b, |a, b| a + b))
        .unwrap_or_else(|| combine(a, b, |a, b| a + b))
}

pub(super) fn mul(a: &Number, b: &Number) -> Number {
    in_words(a, b, |a, b| a * b)
        .or_else(|| in_double_words(a, b, |a, b| a * b))
        .unwrap_or_else(|| combine(a, b, |a, b| a * b))
}

pub(super) fn inverse(residue: &Number) -> Result<Number> {
    let (value, modulus) = (residue.lift(), residue.modulus().unwrap_or(Number::ONE));
    let inverse = match (value.to_i64(), modulus.to_i64()) {
        (Some(value), Some(modulus)) => {
            let found = num_integer::Integer::extended_gcd(&value, &modulus);
            (found.gcd == 1).then(|| found.x.into())
        }
        _ => large_inverse(value.clone(), modulus.clone())?,
    };
    let missing = || {
        Error::new(format!("{value} has no inverse modulo {modulus}, so this residue does not exist"))
            .with_help("compute with exact numbers, and apply `Mod` to the result")
    };
    inverse.ok_or_else(missing)?.modulo(&modulus)
}

fn large_inverse(value: Number, modulus: Number) -> Result<Option<Number>> {
    let [mut rest, mut above] = [value, modulus].map(|n| n.integer().unwrap_or_default().into_owned());
    let (mut factor, mut factor_above) = (BigInt::one(), BigInt::ZERO);
    while rest.is_positive() {
        budget::poll()?;
        let (quotient, remainder) = integer::div_rem(&above, &rest);
        (above, rest) = (rest, remainder);
        factor_above -= quotient * &factor;
        std::mem::swap(&mut factor, &mut factor_above);
    }
    Ok(above.is_one().then(|| factor_above.into()))
}

pub(super) fn power(base: &Number, exponent: &Number) -> Result<Number> {
    let (Some(modulus), false) = (base.modulus(), exponent.is_residue()) else {
        return Err(Number::residue_as_exponent());
    };
    let mut power = Number::ONE.modulo(&modulus)?;
    let Some(whole) = exponent.integer() else {
        // The root of 1 that a series needs is 1, where its degree can be divided by.
        if *base == power && exponent.modulo(&modulus).is_ok() {
            return Ok(power);
        }
        return Err(Error::new(format!(
            "{base} has no one power {exponent}: a residue may have several roots, or none"
        ))
        .with_help("take the root of the exact value, and apply `Mod` to the result"));
    };
    let base = if whole.is_negative() { inverse(base)? } else { base.clone() };
    for bit in (0..whole.bits()).rev() {
        budget::poll()?;
        power = &power * &power;
        if whole.magnitude().bit(bit) {
            power = &power * &base;
        }
    }
    Ok(power)
}
