//! Rational powers of numbers.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::combination::{Atom, Key, Monomial};
use super::{Transcendental, algebraic};
use crate::base::{Result, budget};
use crate::number::scalar::Form;
use crate::number::{Number, integer, special};

/// A number beyond a machine word is tried with divisors up to this.
const TRIED_DIVISORS: u32 = 1 << 12;
/// What is left of it is tested for being a power with these exponents.
const TRIED_EXPONENTS: [u32; 4] = [2, 3, 5, 7];

/// A positive rational as powers of primes, and perhaps of what is too large to factor.
pub(super) fn factors(rational: &Number) -> Result<Vec<(Number, i64)>> {
    let Some((above, below)) = rational.fraction() else { return Ok(Vec::new()) };
    let mut factors = whole_factors(above.into_owned())?;
    factors.extend(whole_factors(below.into_owned())?.into_iter().map(|(prime, power)| (prime, -power)));
    Ok(factors)
}

fn whole_factors(mut rest: BigInt) -> Result<Vec<(Number, i64)>> {
    let mut factors = Vec::new();
    for divisor in (2..TRIED_DIVISORS).filter(|divisor| special::is_prime((*divisor).into())) {
        if rest.to_i64().is_some() {
            break;
        }
        let power = divide_out(&mut rest, &divisor.into())?;
        factors.extend((power > 0).then(|| (i64::from(divisor).into(), power)));
    }
    let mut times = 1;
    for exponent in TRIED_EXPONENTS {
        while rest.to_i64().is_none()
            && let root = integer::root(&rest, exponent)
            && integer::pow(&root, exponent.into()) == rest
        {
            (rest, times) = (root, times * i64::from(exponent));
        }
    }
    match rest.to_i64() {
        Some(word) => factors.extend(
            special::factorise(word as u64)?
                .into_iter()
                .map(|(prime, power)| ((prime as i64).into(), times * i64::from(power))),
        ),
        None => factors.push((rest.into(), times)),
    }
    Ok(factors)
}

/// Returns how often the divisor went.
fn divide_out(number: &mut BigInt, divisor: &BigInt) -> Result<i64> {
    budget::poll()?;
    let (quotient, remainder) = integer::div_rem(number, divisor);
    if !remainder.is_zero() {
        return Ok(0);
    }
    *number = quotient;
    let twice = 2 * divide_out(number, &integer::mul(divisor, divisor))?;
    let (quotient, remainder) = integer::div_rem(number, divisor);
    if remainder.is_zero() {
        *number = quotient;
    }
    Ok(1 + twice + i64::from(remainder.is_zero()))
}

/// The base is not zero, and the exponent is rational.
pub(in crate::number) fn fractional_power(base: &Number, exponent: &Number) -> Result<Number> {
    if !base.is_real() {
        return if base.is_algebraic() {
            complex_power(base, exponent)
        } else {
            (exponent * &base.log()?).exp()
        };
    }
    match (base.sign()?, exponent.fraction()) {
        (std::cmp::Ordering::Equal, _) => Number::ZERO.power(exponent),
        (std::cmp::Ordering::Less, Some((above, below))) => {
            let turns = if below.is_odd() { above.into_owned().into() } else { exponent.clone() };
            Ok(&algebraic::turn(&turns)? * &(-base).power(exponent)?)
        }
        _ => positive_power(base, exponent),
    }
}

fn positive_power(base: &Number, exponent: &Number) -> Result<Number> {
    match &base.0 {
        Form::Transcendental(quotient) => match quotient.as_monomial() {
            Some((monomial, coefficient)) if monomial.is_positive() => {
                Ok(&Transcendental::of_monomial(monomial.pow(exponent)) * &coefficient.power(exponent)?)
            }
            _ => match quotient.real_factors()? {
                factors if factors.len() > 1 => {
                    factors.iter().try_fold(Number::ONE, |product, (factor, power)| {
                        let size = if factor.sign()?.is_lt() { -factor } else { factor.clone() };
                        Ok(&product * &size.power(&(exponent * &(*power).into()))?)
                    })
                }
                _ => Ok(Transcendental::of_monomial(Monomial::of(
                    Atom::Base(Key(base.clone())),
                    exponent.clone(),
                ))),
            },
        },
        Form::Algebraic(terms) => match terms.terms() {
            [(monomial, coefficient)] if monomial.is_positive() => {
                Ok(&algebraic::of_monomial(monomial.pow(exponent))? * &coefficient.power(exponent)?)
            }
            _ if let Some(root) = denested_square_root(base, exponent)? => root.power(&(exponent + exponent)),
            _ => radical(base, exponent),
        },
        _ => {
            let power = |(prime, power): (Number, i64)| {
                Monomial::of(Atom::Prime(Key(prime)), exponent * &power.into())
            };
            algebraic::of_monomial(
                factors(base)?.into_iter().map(power).fold(Monomial::default(), |a, b| a.mul(&b)),
            )
        }
    }
}

/// `sqrt(u + v)` is `sqrt((u + d)/2) ± sqrt((u - d)/2)`, where `u` and `d = sqrt(u^2 - v^2)` are rational.
fn denested_square_root(base: &Number, exponent: &Number) -> Result<Option<Number>> {
    let (terms, half) = (algebraic::terms(base), Number::ratio(1, 2));
    let ([(one, u), _], true) = (terms.terms(), exponent.denominator().is_even()) else { return Ok(None) };
    let v = base - u;
    let gap =
        (&(u * u) - &(&v * &v)).root(2).filter(|gap| one.is_one() && u.is_positive() && gap.is_rational());
    let Some(gap) = gap.filter(|_| v.is_real()) else { return Ok(None) };
    let (larger, smaller) = ((&(u + &gap) * &half).power(&half)?, (&(u - &gap) * &half).power(&half)?);
    Ok(Some(if v.sign()?.is_gt() { &larger + &smaller } else { &larger - &smaller }))
}

fn complex_power(base: &Number, exponent: &Number) -> Result<Number> {
    let half = Number::ratio(1, 2);
    if let Some(turns) = base.rational_turns()? {
        let size = (base * &base.conj()).power(&(exponent * &half))?;
        return Ok(&size * &algebraic::turn(&(&turns * exponent))?);
    }
    if *exponent.denominator() != BigInt::from(2) {
        return radical(base, exponent);
    }
    let (size, re) = ((base * &base.conj()).power(&half)?, base.re());
    let unit = &Number::imaginary_unit() * &(base.im().sign()? as i64).into();
    let root = &(&(&size + &re) * &half).power(&half)? + &(&unit * &(&(&size - &re) * &half).power(&half)?);
    root.power(&(exponent + exponent))
}

/// The rational content goes outside, so that an algebraic integer stays under the root.
fn radical(base: &Number, exponent: &Number) -> Result<Number> {
    let mut content = base.content();
    // sqrt(10 + 2*sqrt(5)) reads better than sqrt(2)*sqrt(5 + sqrt(5)).
    if content.denominator().is_one() && !content.power(exponent)?.is_rational() {
        content = Number::ONE;
    }
    let root =
        algebraic::of_monomial(Monomial::of(Atom::Radical(Key(base.divide(&content)?)), exponent.clone()))?;
    Ok(&root * &content.power(exponent)?)
}
