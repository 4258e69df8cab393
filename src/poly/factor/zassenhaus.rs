//! Factors in one variable: those modulo a prime are lifted to a power of it, and then put together.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::modular::{self, inverse_modulo, product_modulo};
use super::{from_words, recombine};
use crate::base::{Result, budget};
use crate::number::special::{self, Field};
use crate::number::{Number, integer};
use crate::poly::gcd::dense::{self, Dense};
use crate::poly::{Polynomial, Variable};

/// The prime with the fewest factors among so many is lifted.
const PRIMES_TRIED: usize = 4;

fn image(field: Field, polynomial: &Polynomial, variable: Variable) -> Result<Dense> {
    let words: Vec<_> =
        polynomial.to_dense(variable)?.iter().map(|value| field.residue(&whole(value))).collect();
    let mut trimmed = Vec::new();
    dense::add_multiple(field, &mut trimmed, 1, &words);
    Ok(trimmed)
}

fn whole(number: &Number) -> BigInt {
    number.integer().unwrap_or_default().into_owned()
}

fn centred(value: &BigInt, modulus: &BigInt) -> BigInt {
    let half = modulus >> 1u8;
    (value + &half).mod_floor(modulus) - half
}

fn product_centred<'a>(
    lead: &Number,
    mut factors: impl Iterator<Item = &'a Polynomial>,
    modulus: &BigInt,
) -> Result<Polynomial> {
    factors.try_fold(Polynomial::constant(lead.clone()), |product, factor| {
        product.mul(factor)?.map_numbers(|value| Ok(centred(&whole(value), modulus).into()))
    })
}

/// For a squarefree polynomial with whole coefficients and a constant term.
pub(super) fn factors(polynomial: &Polynomial, variable: Variable) -> Result<Vec<Polynomial>> {
    let degree = polynomial.degree(variable);
    if degree <= 1 {
        return Ok(Vec::from_iter((degree == 1).then(|| polynomial.clone())));
    }
    let mut trials: Vec<(Field, Vec<(Dense, i64)>)> = Vec::new();
    for field in (101..).filter(|number| special::is_prime(*number)).map(Field::new) {
        let (own, slope) =
            (image(field, polynomial, variable)?, image(field, &polynomial.derivative(variable), variable)?);
        if own.len() as i64 > degree && dense::gcd(field, own.clone(), slope)?.len() == 1 {
            trials.push((field, modular::factors(field, own)?));
        }
        if trials.len() == PRIMES_TRIED || trials.last().is_some_and(|(_, factors)| factors.len() <= 3) {
            break;
        }
    }
    let Some((field, images)) = trials.into_iter().min_by_key(|(_, factors)| factors.len()) else {
        return Ok(Vec::new());
    };
    if images.len() == 1 {
        return Ok(vec![polynomial.clone()]);
    }
    let images: Vec<_> = images.into_iter().map(|(factor, _)| factor).collect();
    let (lifts, modulus) = lifted(polynomial, variable, field, &images)?;
    let (mut rest, mut found) = (polynomial.clone(), Vec::new());
    recombine(lifts, |group| {
        let lead = rest.highest_coefficient();
        let constant = group.iter().fold(whole(&lead), |product, factor| {
            centred(&(product * whole(&factor.coefficient(variable, 0).lowest_coefficient())), &modulus)
        });
        if constant.is_zero() || !whole(&(&lead * &rest.lowest_coefficient())).is_multiple_of(&constant) {
            return Ok(false);
        }
        let factor = product_centred(&lead, group.iter().copied(), &modulus)?.primitive()?;
        let Some(quotient) = rest.trial_division(&factor)? else { return Ok(false) };
        found.push(factor);
        rest = quotient;
        Ok(true)
    })?;
    found.push(rest);
    Ok(found)
}

/// Hensel's lifting, a digit at a time, past Mignotte's bound.
fn lifted(
    polynomial: &Polynomial,
    variable: Variable,
    field: Field,
    images: &[Dense],
) -> Result<(Vec<Polynomial>, BigInt)> {
    let (lead, own) = (polynomial.highest_coefficient(), image(field, polynomial, variable)?);
    let inverse =
        |factor: &Dense| inverse_modulo(field, dense::div_rem(field, own.clone(), factor)?.0, factor);
    let inverses = images.iter().map(inverse).collect::<Result<Vec<_>>>()?;
    let bits = polynomial.height_bits() + lead.bits() + own.len() as u64 + 16;
    let mut lifts: Vec<_> = images.iter().map(|factor| from_words(factor, variable)).collect();
    let mut modulus = BigInt::from(field.prime);
    while modulus.bits() < bits {
        budget::look()?;
        let next = &modulus * field.prime;
        let error = polynomial.sub(&product_centred(&lead, lifts.iter(), &next)?)?;
        let digit = error.map_numbers(|value| Ok(integer::div_rem(&whole(value), &modulus).0.into()))?;
        let digit = image(field, &digit, variable)?;
        for ((lift, factor), inverse) in lifts.iter_mut().zip(images).zip(&inverses) {
            let step = from_words(&product_modulo(field, &digit, inverse, factor)?, variable);
            *lift = lift.add(&step.scale(&modulus.clone().into()))?;
        }
        modulus = next;
    }
    Ok((lifts, modulus))
}
