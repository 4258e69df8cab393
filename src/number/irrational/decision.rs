//! Signs, equality and rounding, decided by intervals of growing precision.
//!
//! An interval never shows that a number is zero. For an algebraic number a separation bound does: an
//! algebraic integer of degree d whose conjugates are at most U in size is 0, or at least 1/U^(d - 1).

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::f64::consts::LOG2_10;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use super::combination::{self, Atom, Combination};
use super::interval::{Enclosed, Failure, Interval, Rectangle};
use super::{Transcendental, algebraic, enclosure};
use crate::base::{Error, Limit, Result, error::attempt, stack};
use crate::number::Number;
use crate::number::scalar::Form;

const FIRST_PRECISION: usize = 64;
/// A separation bound is sure to decide, so it may take this many times the places of the limit.
const ALGEBRAIC_ALLOWANCE: f64 = 100.0;
/// An angle is recognised if it is pi times a fraction with no larger denominator.
const MOST_PARTS_OF_TURN: i64 = 360;

fn limit_in_bits() -> f64 {
    Limit::Precision.get() as f64 * LOG2_10
}

/// Doubles the precision until `decide` answers. `size` is the bits that the number itself takes.
pub(super) fn refined<T>(size: u64, mut decide: impl FnMut(usize) -> Enclosed<Option<T>>) -> Result<T> {
    let mut precision = FIRST_PRECISION;
    loop {
        match decide(precision) {
            Ok(Some(answer)) => return Ok(answer),
            Err(Failure::Error(error)) => return Err(error),
            Err(Failure::TooWide) if precision as f64 > 8.0 * (limit_in_bits() + size as f64) => {
                return Err(Limit::Precision.exceeded());
            }
            _ => precision *= 2,
        }
        Limit::check_bits(precision as f64 / 2.0)?;
    }
}

/// Bounds that hold for all conjugates of a sum of algebraic integers.
#[derive(Default)]
struct Conjugates {
    /// The degree that each atom adds to the field.
    degrees: BTreeMap<Atom, BigInt>,
}

impl Conjugates {
    /// Gives log2 of a bound on their size.
    fn size(&mut self, terms: &Combination) -> f64 {
        let mut largest = 0f64;
        for (monomial, coefficient) in terms.terms() {
            let mut size = coefficient.re().bits().max(coefficient.im().bits()) as f64 + 0.5;
            for (atom, exponent) in &monomial.0 {
                let (own_size, degree) = match atom {
                    Atom::Prime(base) | Atom::Radical(base) => {
                        (self.size(&algebraic::terms(&base.0)), exponent.denominator().into_owned())
                    }
                    Atom::Root(root) => (root.size_bits(), root.degree().into()),
                    _ => (0.0, exponent.denominator().into_owned()),
                };
                size += own_size
                    * exponent.to_rational().and_then(|exponent| exponent.to_f64()).unwrap_or(1.0).abs();
                let known = self.degrees.entry(atom.clone()).or_insert_with(BigInt::one);
                *known = known.lcm(&degree);
            }
            largest = largest.max(size);
        }
        largest + (terms.terms().len().max(1) as f64).log2()
    }

    /// With 2 for `i`.
    fn degree(&self) -> f64 {
        self.degrees.values().map(|degree| degree.to_f64().unwrap_or(f64::INFINITY)).product::<f64>() * 2.0
    }
}

/// The Gaussian rational that the sum is, if it is one. Times its denominator, that would be a Gaussian integer.
pub(super) fn as_gaussian(terms: &Combination) -> Result<Option<Number>> {
    let weights: Vec<_> = terms.coefficients().flat_map(|value| [value.re(), value.im()]).collect();
    let denominator = Number::from(combination::content(weights.iter()).denominator().into_owned());
    let (whole, mut conjugates) = (terms.scale(&denominator), Conjugates::default());
    let size = conjugates.size(&whole) + 2.0;
    let separation = size * (conjugates.degree() - 1.0) + 1.0;
    let least = (size as usize + FIRST_PRECISION / 2).next_power_of_two();
    let found = refined(size as u64, |precision| {
        if precision < least {
            return Ok(None);
        }
        let value = enclosure::of_sum(&whole, precision)?;
        if value.uncertainty() > -2 {
            return Ok(None);
        }
        let nearest =
            |part: &Interval| Ok::<_, Failure>(Number::from(part.widened(-2)?.floors()?[1].clone()));
        let candidate = Number::from_parts(nearest(&value.re)?, nearest(&value.im)?);
        let gap = value.add(&enclosure::of_number(&-&candidate, precision)?)?;
        let reached = -gap.re.magnitude().max(gap.im.magnitude()) as f64;
        if reached > limit_in_bits()
            && separation > ALGEBRAIC_ALLOWANCE * limit_in_bits()
            && !gap.is_never_zero()
        {
            return Err(Limit::Precision.exceeded().into());
        }
        Ok(if gap.is_never_zero() { Some(None) } else { (reached > separation).then_some(Some(candidate)) })
    });
    found?.map(|whole| whole.divide(&denominator)).transpose()
}

/// A simple fraction that may be the angle of the number over pi. The number is not negative or zero.
pub(crate) fn guess_turns(number: &Number) -> Result<Option<Number>> {
    const BITS: isize = 40;
    if number.is_real() {
        return Ok(Some(Number::from(i64::from(number.sign()?.is_lt()))));
    }
    let turns = refined(number.bits(), |precision| {
        let turns = enclosure::of_number(number, precision)?.angle()?.div(&Interval::pi(precision)?)?;
        Ok(if turns.uncertainty() < -BITS {
            turns.times_power_of_two(BITS).floors()?[0].to_i64()
        } else {
            None
        })
    })?;
    Ok((1..=MOST_PARTS_OF_TURN).find_map(|parts| {
        let nearest = (turns * parts + (1 << (BITS - 1))) >> BITS;
        ((turns * parts - (nearest << BITS)).abs() <= 4 * parts).then(|| Number::ratio(nearest, parts))
    }))
}

/// Whether a small sum of logarithms or of angles is zero, as its exponential shows.
fn has_exponential_one(sum: &Number) -> Result<bool> {
    /// Larger weights would make the exponential too long.
    const MOST_BITS: u64 = 14;
    let whole = &sum.divide(&sum.content())? * &2.into();
    if whole.components().iter().any(|(_, weight)| weight.bits() > MOST_BITS) {
        return Ok(false);
    }
    // Its size must be below 2 pi, where only 0 has the exponential 1.
    let is_small = matches!(enclosure::of_number(&whole, 2 * FIRST_PRECISION), Ok(value) if value.re.magnitude().max(value.im.magnitude()) < 0);
    for exponent in [&whole * &Number::imaginary_unit(), whole] {
        if is_small && attempt(exponent.exp())?.is_some_and(|power| power.is_one()) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether `u + w`, where w has a square root as a factor, is zero because `u^2 - w^2` is and `u - w` is not.
fn has_norm_zero(terms: &Combination) -> Result<bool> {
    let half = Number::ratio(1, 2);
    let is_square_root = |atom: &&Atom| {
        matches!(atom, Atom::Base(_))
            && terms.powers().all(|(other, exponent)| other != *atom || *exponent == half)
    };
    let Some(root) = terms.atoms().into_iter().rfind(is_square_root) else { return Ok(false) };
    let conjugate = Transcendental::of_sum(terms.with_root_negated(root));
    if !enclosure::of_number(&conjugate, 2 * FIRST_PRECISION).is_ok_and(|value| value.is_never_zero()) {
        return Ok(false);
    }
    is_zero_by_relation(&(&Transcendental::of_sum(terms.clone()) * &conjugate))
}

/// For a number that is very near zero.
fn is_zero_by_relation(number: &Number) -> Result<bool> {
    let Form::Transcendental(quotient) = &number.0 else { return Ok(number.is_zero()) };
    let terms = &quotient.numerator;
    Ok(has_exponential_one(&Transcendental::of_sum(terms.clone()))?
        || stack::deeper(|| has_norm_zero(terms))?)
}

/// What `read` makes of the first rectangle that excludes zero, or `None` if the number is zero.
fn apart_from_zero<T>(number: &Number, read: impl Fn(&Rectangle) -> Option<T>) -> Result<Option<T>> {
    refined(number.bits(), |precision| {
        let value = enclosure::of_number(number, precision)?;
        if read(&value).is_some() || number.is_algebraic() {
            return Ok(read(&value).map(Some));
        }
        if precision == 2 * FIRST_PRECISION && is_zero_by_relation(number)? {
            return Ok(Some(None));
        }
        let is_at_limit = (precision as f64).min(-value.uncertainty() as f64) > limit_in_bits();
        if is_at_limit && precision > 2 * FIRST_PRECISION {
            Err(Limit::Precision.exceeded().into())
        } else {
            Ok(None)
        }
    })
}

impl Number {
    pub(crate) fn not_real(&self) -> Error {
        let help =
            if self.is_residue() { "`lift` makes it a whole number" } else { "take `re` or `im` of it" };
        Error::new(format!("expected a real number, but this is {}", self.kind())).with_help(help)
    }

    /// That of a real number.
    pub(crate) fn sign(&self) -> Result<Ordering> {
        match self.compare(&Self::ZERO) {
            Some(sign) => Ok(sign),
            None if !self.is_real() => Err(self.not_real()),
            None => Ok(apart_from_zero(self, |value| value.re.sign())?.unwrap_or(Ordering::Equal)),
        }
    }

    /// That of two real numbers.
    pub(crate) fn order(&self, other: &Number) -> Result<Ordering> {
        match (self.compare(other), [self, other].into_iter().find(|number| !number.is_real())) {
            (Some(order), _) => Ok(order),
            (_, Some(number)) => Err(number.not_real()),
            _ => (self - other).sign(),
        }
    }

    /// Whether the values are equal, whatever their forms.
    pub(crate) fn equals(&self, other: &Number) -> Result<bool> {
        if self == other || self.is_gaussian() && other.is_gaussian() {
            return Ok(self == other);
        }
        if let Some(modulus) = self.modulus().or_else(|| other.modulus()) {
            return Ok(self.modulo(&modulus)? == other.modulo(&modulus)?);
        }
        let gap = self - other;
        if gap.is_algebraic() {
            return Ok(gap.is_zero());
        }
        Ok(apart_from_zero(&gap, |value| value.is_never_zero().then_some(()))?.is_none())
    }

    /// The floors of both ends of an interval around the real part that is shorter than 1.
    fn floors(&self) -> Result<[Number; 2]> {
        refined(self.bits(), |precision| {
            let value = enclosure::of_number(self, precision)?.re;
            if value.uncertainty() < value.magnitude() - 2 {
                Limit::check_bits(value.magnitude() as f64)?;
            }
            Ok(if value.uncertainty() < -8 { Some(value.floors()?.map(Number::from)) } else { None })
        })
    }

    /// The greatest whole number not above a real one.
    pub(crate) fn rounded_down(&self) -> Result<Number> {
        match self.floor() {
            Some(floor) => Ok(floor),
            None if !self.is_real() => Err(self.not_real()),
            None => {
                let [low, high] = self.floors()?;
                Ok(if low == high || self.order(&high)?.is_lt() { low } else { high })
            }
        }
    }

    /// A rational with the same first twelve digits as a real number.
    pub(crate) fn nearby_rational(&self) -> Result<Number> {
        const BITS: isize = 44;
        if self.is_rational() || self.sign()?.is_eq() {
            return Ok(if self.is_rational() { self.clone() } else { Self::ZERO });
        }
        refined(self.bits(), |precision| {
            let value = enclosure::of_number(self, precision)?.re;
            let shift = BITS - value.magnitude();
            if value.uncertainty() + shift > 0 {
                return Ok(None);
            }
            let [digits, _] = value.times_power_of_two(shift).floors()?;
            Ok(Some(&Self::from(digits) * &Self::from(2).pow(-shift as i64)?))
        })
    }

    /// The whole number that a constant is, or else the constant.
    pub(crate) fn decided(&self) -> Result<Number> {
        if !self.is_transcendental() {
            return Ok(self.clone());
        }
        let [_, nearest] = (self + &Self::ratio(1, 2)).floors()?;
        Ok(if self.equals(&nearest)? { nearest } else { self.clone() })
    }
}
