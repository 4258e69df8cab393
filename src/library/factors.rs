//! Factors, partial fractions and resultants.

use num_integer::Integer;

use super::arithmetic::primes_of;
use crate::base::{Error, Result};
use crate::eval::Value;
use crate::eval::value::Look;
use crate::eval::value::list::List;
use crate::holonomic::{Expression, Kind, factored, of_polynomial};
use crate::number::Number;
use crate::poly::{Polynomial, Quotient};
use crate::series::Series;

table! { "factors";
    "factors v" => Table(factors),
        "The pairs [factor, power] of a rational number, a polynomial or a quotient. A constant factor other than 1 comes first.",
        "factors 360", "[[2, 3], [3, 2], [5, 1]]";
    "factor v" => Series(factor), "Shows the value as the product of its irreducible factors.", "factor (x^4 - 1)", "(x - 1)*(x + 1)*(x^2 + 1)";
    "apart f [v]" => List(apart),
        "The partial fractions of a quotient, in its first variable or in v, or of a rational number. Any whole part comes first.",
        "apart (1/((1 - x)*(1 - 2x)))", "[-1/(1 - x), 2/(1 - 2*x)]";
    "resultant p q v" => Series(resultant), "The resultant of two polynomials in the variable v.", "resultant(x^2 - 2, x - y, x)", "-2 + y^2";
}

/// A constant, and each irreducible factor with its power and whether it is written from its highest term.
struct Product {
    unit: Number,
    factors: Vec<(Polynomial, i64, bool)>,
}

fn product(value: &Value) -> Result<Product> {
    let quotient = super::formulas::quotient(value)?;
    if quotient.is_zero() {
        return Err(Error::new("zero has no factors").with_help("test for it first, with `v == 0`"));
    }
    if let Some(number) = quotient.as_constant() {
        let (above, below) =
            number.fraction().ok_or_else(|| value.mismatch("a rational number or a polynomial"))?;
        let below = primes_of(&below)?.into_iter().map(|(prime, power)| (prime, -power));
        let mut all: Vec<_> = primes_of(&above)?.into_iter().chain(below).collect();
        all.sort_by_key(|(prime, _)| prime.to_rational());
        let factors =
            all.into_iter().map(|(prime, power)| (Polynomial::constant(prime), power, true)).collect();
        return Ok(Product { unit: (number.sign()? as i64).into(), factors });
    }
    // Where the terms rise from a positive one to a negative one, as in a generating function, so do the factors'.
    let is_descending = quotient.as_polynomial().is_some_and(|own| {
        !own.highest_coefficient().is_negative() || own.lowest_coefficient().is_negative()
    });
    let mut product = Product { unit: Number::ONE, factors: Vec::new() };
    for (side, sign) in [(quotient.numerator(), 1), (quotient.denominator(), -1)] {
        let found = side.factorisation()?;
        product.unit = &product.unit * &found.unit.pow(sign)?;
        for (factor, power) in found.factors {
            let is_turned = !is_descending && factor.lowest_coefficient().is_negative();
            product.unit = if is_turned && power % 2 == 1 { -&product.unit } else { product.unit };
            product.factors.push((
                if is_turned { factor.neg() } else { factor },
                sign * power,
                is_descending,
            ));
        }
    }
    Ok(product)
}

fn in_ring_of(source: &Value, quotient: Quotient) -> Result<Value> {
    Ok(Value::of_coefficient(quotient.into())?.in_ring(source.ring()))
}

fn factors(arguments: &[Value]) -> Result<Value> {
    let Product { unit, factors } = product(&arguments[0])?;
    let constant = (!unit.lift().is_one()).then(|| (Polynomial::constant(unit), 1, true));
    let pair = |(factor, power, _): (Polynomial, i64, bool)| {
        Ok(Value::from(
            [in_ring_of(&arguments[0], factor.into())?, power.into()].into_iter().collect::<List>(),
        ))
    };
    Ok(constant.into_iter().chain(factors).map(pair).collect::<Result<List>>()?.into())
}

fn raised(base: Expression, power: i64) -> Expression {
    if power == 1 { base } else { Kind::Power(base, power.into()).into() }
}

fn factor(arguments: &[Value]) -> Result<Value> {
    let Product { unit, factors } = product(&arguments[0])?;
    let mut shown = Vec::from_iter(
        (!unit.is_one())
            .then(|| if unit.is_residue() { Expression::numeral(&unit) } else { unit.clone().into() }),
    );
    for (factor, power, is_descending) in &factors {
        let sum = of_polynomial(&factor.map_numbers(|value| Ok(value.lift()))?, *is_descending);
        shown.push(raised(factor.as_constant().map_or(sum, |prime| Expression::numeral(&prime)), *power));
    }
    let formula = if shown.len() == 1 { shown.swap_remove(0) } else { Kind::Product(shown).into() };
    Ok(arguments[0].clone().settle()?.in_ring(arguments[0].ring()).presented(Look::Formula(formula)))
}

fn apart(arguments: &[Value]) -> Result<Value> {
    let quotient = super::formulas::quotient(&arguments[0])?;
    if let Some(number) = quotient.as_constant() {
        return apart_number(&number).map(|parts| parts.into_iter().collect::<List>().into());
    }
    let variable =
        arguments.get(1).map_or(Ok(Series::from(quotient.clone()).variable()), Value::to_variable)?;
    let (whole, fractions) = quotient.partial_fractions(variable)?;
    let mut parts = Vec::new();
    if !whole.is_zero() {
        parts.push(in_ring_of(&arguments[0], whole.clone())?.presented(Look::Formula(whole.into())));
    }
    for fraction in fractions {
        let is_turned = fraction.factor.lowest_coefficient().is_negative();
        let sign = Number::from(if is_turned { -1 } else { 1 });
        let (numerator, factor) =
            (fraction.numerator.scale(&sign.pow(fraction.power)?), fraction.factor.scale(&sign));
        let formula = Kind::Product(vec![
            factored(&numerator)?,
            raised(of_polynomial(&factor, false), -fraction.power),
        ])
        .into();
        let value = numerator.div(&factor.pow(fraction.power as u64)?.into())?;
        parts.push(in_ring_of(&arguments[0], value)?.presented(Look::Formula(formula)));
    }
    Ok(parts.into_iter().collect::<List>().into())
}

/// A whole number, and fractions `a/p^k` with a below p.
fn apart_number(number: &Number) -> Result<Vec<Number>> {
    let (above, below) = number.fraction().ok_or_else(|| {
        Value::from(number.clone()).mismatch("a rational number or a quotient of polynomials")
    })?;
    let mut parts = Vec::new();
    for (prime, power) in primes_of(&below)? {
        let prime = prime.integer().unwrap_or_default().into_owned();
        let modulus = prime.pow(power as u32);
        let mut digits =
            (&*above * (&*below / &modulus).modinv(&modulus).unwrap_or_default()).mod_floor(&modulus);
        let first = parts.len();
        for power in (1..=power).rev() {
            let digit;
            (digits, digit) = digits.div_rem(&prime);
            parts.insert(first, Number::ratio(digit, prime.pow(power as u32)));
        }
    }
    parts.insert(0, parts.iter().fold(number.clone(), |rest, part| &rest - part));
    parts.retain(|part| !part.is_zero());
    Ok(parts)
}

fn resultant(arguments: &[Value]) -> Result<Value> {
    let variable = arguments[2].to_variable()?;
    let found = arguments[0]
        .to_polynomial()?
        .without_hidden_zeros()?
        .resultant(&arguments[1].to_polynomial()?.without_hidden_zeros()?, variable)?;
    Ok(Value::of_coefficient(found.into())?
        .in_ring(arguments[0].ring().merged(arguments[1].ring()).without(variable)))
}
