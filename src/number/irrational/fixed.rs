//! Plain approximations, for extrapolation. Nothing here is proven.

use std::ops::{Add, Mul, Sub};

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use super::combination::{Atom, Key};
use super::decision::refined;
use super::interval::{Enclosed, Interval};
use super::{Transcendental, enclosure};
use crate::base::{Error, Result};
use crate::number::Number;

const PLACES: usize = 448;

/// A real number to a fixed count of binary places.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Fixed(BigInt);

impl Fixed {
    fn of_interval(compute: impl Fn(usize) -> Enclosed) -> Result<Self> {
        refined(PLACES as u64, |precision| {
            if precision <= PLACES {
                return Ok(None);
            }
            let scaled = compute(precision)?.times_power_of_two(PLACES as isize);
            Ok(if scaled.uncertainty() > 0 { None } else { scaled.floors()?.into_iter().next().map(Self) })
        })
    }

    /// Of the real part.
    pub fn of(number: &Number) -> Result<Self> {
        Self::of_interval(|precision| Ok(enclosure::of_number(number, precision)?.re))
    }

    /// Of the absolute value of a number that is not zero.
    pub fn log_of(number: &Number) -> Result<Self> {
        Self::of_interval(|precision| {
            Ok(enclosure::of_number(number, precision)?.norm()?.log()?.times_power_of_two(-1))
        })
    }

    pub fn root_of(whole: i64, degree: u32) -> Self {
        Self((BigInt::from(whole) << (PLACES * degree as usize)).nth_root(degree))
    }

    /// A rational number near its exponential.
    pub fn exp(&self) -> Result<Number> {
        refined(PLACES as u64, |_| {
            let power = Interval::around(&self.0, &BigInt::zero(), PLACES, PLACES).exp()?;
            let shift = PLACES as isize - power.magnitude();
            let [digits, _] = power.times_power_of_two(shift).floors()?;
            Ok(Some(&Number::from(digits) * &Number::from(2).pow(-shift as i64)?))
        })
    }

    pub fn to_number(&self) -> Number {
        Number::ratio(self.0.clone(), BigInt::from(1) << PLACES)
    }

    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().unwrap_or(f64::INFINITY) / (PLACES as f64).exp2()
    }

    pub fn abs(&self) -> Self {
        Self(self.0.abs())
    }

    pub fn over(&self, divisor: &Self) -> Result<Self> {
        (&self.0 << PLACES).checked_div(&divisor.0).map(Self).ok_or_else(Error::division_by_zero)
    }

    /// The decimal places to which it is zero.
    pub fn zero_places(&self) -> i64 {
        ((PLACES as f64 - self.0.bits() as f64) * std::f64::consts::LOG10_2).floor() as i64
    }
}

impl From<i64> for Fixed {
    fn from(whole: i64) -> Self {
        Self(BigInt::from(whole) << PLACES)
    }
}

impl Add for &Fixed {
    type Output = Fixed;

    fn add(self, other: &Fixed) -> Fixed {
        Fixed(&self.0 + &other.0)
    }
}

impl Sub for &Fixed {
    type Output = Fixed;

    fn sub(self, other: &Fixed) -> Fixed {
        Fixed(&self.0 - &other.0)
    }
}

impl Mul for &Fixed {
    type Output = Fixed;

    fn mul(self, other: &Fixed) -> Fixed {
        Fixed((&self.0 * &other.0) >> PLACES)
    }
}

impl Number {
    /// A constant of which only so many decimal places are known. A question that needs more is refused.
    pub(crate) fn known_to(&self, places: u32) -> Result<Number> {
        let digits =
            (&(self * &Number::from(10).pow(places.into())?) + &Number::ratio(1, 2)).rounded_down()?;
        let size = Transcendental::of_atom(Atom::Decimal(
            Key(if digits.is_negative() { -&digits } else { digits.clone() }),
            places,
        ));
        Ok(if digits.is_negative() { -&size } else { size })
    }

    /// The digits and the count of places, if it is such a constant or the negative of one.
    pub(crate) fn known_digits(&self) -> Option<(Number, u32)> {
        let (digits, places, weight) = self.as_decimal()?;
        (&weight * &weight).is_one().then(|| (&digits * &weight, places))
    }

    fn as_decimal(&self) -> Option<(Number, u32, Number)> {
        let own = Transcendental::of(self);
        let (monomial, weight) = own.as_monomial()?;
        match &monomial.0[..] {
            [(Atom::Decimal(digits, places), power)] if power.is_one() => {
                Some((digits.0.clone(), *places, weight.clone()))
            }
            _ => None,
        }
    }

    /// For a multiple of such a constant, the rational number that its digits give. Any other number stays.
    pub(crate) fn estimate(&self) -> Result<Number> {
        self.as_decimal().map_or(Ok(self.clone()), |(digits, places, weight)| {
            (&digits * &weight).divide(&Number::from(10).pow(places.into())?)
        })
    }
}

/// The enclosure of a constant with these digits. Refining it much past them gains nothing.
pub(super) fn within_last_place(digits: &Number, places: u32, precision: usize) -> Enclosed {
    if precision as u64 > 8 * digits.bits() + 1024 {
        return Err(Error::new(format!(
            "this needs more than the {places} places to which an estimate is known"
        ))
        .with_help("ask for fewer digits")
        .into());
    }
    Interval::rational(digits, precision)?
        .widened(0)?
        .div(&Interval::rational(&Number::from(10).pow(places.into())?, precision)?)
}
