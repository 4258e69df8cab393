//! Functions of numbers.

use crate::base::{Error, Limit, Result};
use crate::eval::Value;
use crate::eval::value::arithmetic;
use crate::eval::value::builtin::{OnWord, OnWords};
use crate::eval::value::chart::in_one_chart;
use crate::eval::value::list::List;
use crate::eval::value::{Look, total};
use crate::number::{Number, integer, special};
use crate::poly::far_term;
use crate::series::{Integrality, Series};

table! { "numbers";
    "binomial v k" => Polynomial(binomial),
        "The binomial coefficient, for any number or series v and a whole number k.", "binomial 5 2", "10";
    "factorial k" => Numeric(|a| arithmetic::factorial(&a[0])), "The same as k!.", "factorial 5", "120";
    "fall v m" => Polynomial(|a| stepped(&a[0], &a[1], -1)), "The falling power v(v - 1)...(v - m + 1).", "fall x 2", "-x + x^2";
    "rise v m" => Polynomial(|a| stepped(&a[0], &a[1], 1)), "The rising power v(v + 1)...(v + m - 1).", "rise 3 2", "12";
    "gcd a b ..." => Numeric(|a| fold(a, gcd)), "The greatest common divisor of numbers or polynomials.", "gcd 12 18", "6";
    "lcm a b ..." => Numeric(|a| fold(a, lcm)), "The least common multiple of numbers or polynomials.", "lcm 4 6", "12";
    "mod a m" => Numeric(modulo),
        "The remainder, with the sign of m. A list or a series is reduced term by term by a number, and a polynomial divided by a polynomial.",
        "mod(-7, 3)", "2";
    "div a m" => Numeric(|a| Ok(divide(&a[0], &a[1])?.0)), "The quotient that goes with `mod`.", "div 7 2", "3";
    "abs a" => Numeric(|a| abs(&a[0].to_number()?)), "The absolute value.", "abs (-3)", "3";
    "sign a" => Numeric(|a| Ok((a[0].to_real()?.sign()? as i64).into())),
        "-1, 0 or 1.", "sign (-3)", "-1";
    "floor a" => Numeric(|a| a[0].to_real()?.rounded_down().map(Value::from)), "Rounds down.", "floor (7/2)", "3";
    "ceil a" => Numeric(|a| Ok((-&(-&a[0].to_real()?).rounded_down()?).into())), "Rounds up.", "ceil (7/2)", "4";
    "round a" => Numeric(|a| round(&a[0].to_real()?).map(Value::from)), "Rounds to the nearest whole number, a half away from zero.", "round (7/2)", "4";
    "even k" => Numeric(|a| is_even(&a[0]).map(Value::from)), "Whether a whole number is even.", "filter even [1..5]", "[2, 4]";
    "odd k" => Numeric(|a| Ok((!is_even(&a[0])?).into())), "Whether a whole number is odd.", "filter odd [1..5]", "[1, 3, 5]";
    "min a b ..." => Numeric(|a| extreme(a, false)), "The least of the numbers.", "min 3 5", "3";
    "max a b ..." => Numeric(|a| extreme(a, true)), "The greatest of the numbers.", "max 3 5", "5";
    "numerator v" => Numeric(|a| in_one_chart(a, |a| Ok(fraction(&a[0])?.0))),
        "The numerator of a number, or of a quotient of polynomials.", "numerator (6/4)", "3";
    "denominator v" => Numeric(|a| in_one_chart(a, |a| Ok(fraction(&a[0])?.1))),
        "The denominator of a number, or of a quotient of polynomials.", "denominator (x/(1 - x))", "1 - x";
    "re v" => Numeric(|a| each_number(&a[0], |n| Ok(n.re()))), "The real part, of a number or of each term.", "re (2 + 3i)", "2";
    "im v" => Numeric(|a| each_number(&a[0], |n| Ok(n.im()))), "The imaginary part, of a number or of each term.", "im (2 + 3i)", "3";
    "conj v" => Numeric(|a| each_number(&a[0], |n| Ok(n.conj()))), "The complex conjugate.", "conj (2 + 3i)", "2 - 3*i";
    "approx v digits" => Numeric(|a| approx(&a[0], a[1].to_count()?)),
        "A number, or each number of a list, rounded to so many decimal places.", "approx(1/8, 3)", "0.125";
    "fibonacci k" => Numeric(|a| fibonacci(a[0].to_index()?)), "The Fibonacci numbers 0, 1, 1, 2, ...", "fibonacci 10", "55";
    "harmonic k [m]" => Numeric(|a| Ok(special::harmonic(&a[0].to_whole()?, &a.get(1).map_or(Ok(Number::ONE), Value::to_number)?)?.into())),
        "The sum 1 + 1/2 + ... + 1/k, or that of the mth powers of these.", "harmonic 4", "25/12";
    "stirling1 n k" => Numeric(|a| stirling(a, special::stirling1)),
        "Stirling numbers of the first kind, with their signs.", "stirling1 4 2", "11";
    "stirling2 n k" => Numeric(|a| stirling(a, special::stirling2)),
        "Stirling numbers of the second kind: partitions of n things into k blocks.", "stirling2 4 2", "7";
    "prime k" => Numeric(|a| Ok((special::nth_prime(positive(&a[0])?)? as i64).into())), "The kth prime, from 1.", "prime 5", "11";
    "isPrime k" => Numeric(|a| Ok((a[0].to_index()? > 1 && special::is_prime(positive(&a[0])?)).into())),
        "Whether a number below 2^63 is prime.", "isPrime 91", "false";
    "divisors k" => List(|a| Ok(special::divisors(positive(&a[0])?)?.into_iter().map(|d| d as i64).collect::<List>().into())),
        "The divisors of a number below 2^63.", "divisors 12", "[1, 2, 3, 4, 6, 12]";
    "moebius k" => Numeric(|a| of_any_size(&a[0], moebius_factor, |_, power| Ok(if power == 1 { -1 } else { 0 }.into()))),
        "The Moebius function.", "map moebius [1..6]", "[1, -1, -1, 0, -1, 1]";
    "totient k" => Numeric(|a| totient(&a[0])),
        "Euler's totient.", "totient 12", "4";
    "undefined reason" => Numeric(undefined), "An error with this text, for a case that has no value.", "if 1 < 2 then 3 else undefined \"not reached\"", "3";
}

fn binomial(arguments: &[Value]) -> Result<Value> {
    let k = arguments[1].to_whole()?;
    match arguments[0].clone().settle()? {
        Value::Number(top) => Ok(special::binomial(&top, &k)?.into()),
        _ if k.is_negative() => Ok(0.into()),
        top => arithmetic::div(stepped(&top, &arguments[1], -1)?, arithmetic::factorial(&arguments[1])?),
    }
}

/// The product of `count` factors, each `step` more than the one before.
fn stepped(first: &Value, count: &Value, step: i64) -> Result<Value> {
    let count = count.to_count()?;
    if let Value::Number(first) = first {
        let top = if step < 0 { first.clone() } else { first + &(count as i64 - 1).into() };
        return Ok(special::falling(&top, count)?.into());
    }
    Limit::Length.check(count)?;
    let ring = first.clone().into_operand()?.1;
    Ok(total::product((0..count as i64).map(|j| arithmetic::add(first.clone(), (step * j).into())))?
        .in_ring(ring))
}

pub(super) fn on_word(name: &str) -> Option<OnWord> {
    /// A larger number may take so long to factor that Ctrl-C must be heard.
    fn small(n: i64) -> Option<u64> {
        u32::try_from(n).ok().map(u64::from)
    }
    Some(match name {
        "abs" => i64::checked_abs,
        "moebius" => |n| multiplicative(small(n)?, moebius_factor).ok(),
        "totient" => |n| multiplicative(small(n)?, totient_factor).ok(),
        _ => return None,
    })
}

pub(super) fn on_words(name: &str) -> Option<OnWords> {
    Some(match name {
        "mod" => |a, m| (m > 0).then(|| a.rem_euclid(m)),
        "div" => |a, m| (m > 0).then(|| a.div_euclid(m)),
        "gcd" => |a, b| num_integer::gcd(a.unsigned_abs(), b.unsigned_abs()).try_into().ok(),
        "min" => |a, b| Some(a.min(b)),
        "max" => |a, b| Some(a.max(b)),
        _ => return None,
    })
}

fn fold(arguments: &[Value], combine: fn(&Value, &Value) -> Result<Value>) -> Result<Value> {
    arguments[1..].iter().try_fold(arguments[0].clone(), |so_far, next| combine(&so_far, next))
}

fn gcd(a: &Value, b: &Value) -> Result<Value> {
    if let (Value::Number(_), Value::Number(_)) = (a, b) {
        let (a, b) = (a.to_whole()?, b.to_whole()?);
        return Ok(a
            .integer()
            .zip(b.integer())
            .map_or(Number::ONE, |(a, b)| integer::gcd(&a, &b).into())
            .into());
    }
    let ring = a.to_series()?.ring().merged(b.to_series()?.ring());
    Ok(Value::from(a.to_polynomial()?.gcd(&b.to_polynomial()?)?).in_ring(ring))
}

fn lcm(a: &Value, b: &Value) -> Result<Value> {
    let common = gcd(a, b)?;
    if common.to_series()?.is_plainly_zero() {
        return Ok(common);
    }
    match arithmetic::mul(arithmetic::div(a.clone(), common)?, b.clone())? {
        Value::Number(number) => abs(&number),
        polynomial => Ok(polynomial),
    }
}

fn round(number: &Number) -> Result<Number> {
    let half = Number::ratio(1, 2);
    // The sign of the number itself may be beyond telling, as near zero.
    match (number + &half).rounded_down()? {
        nearest if nearest.is_positive() => Ok(nearest),
        _ => Ok(-&(&half - number).rounded_down()?),
    }
}

fn is_even(value: &Value) -> Result<bool> {
    Ok(floor_division(&value.to_whole()?, &2.into())?.1.is_zero())
}

fn floor_division(a: &Number, m: &Number) -> Result<(Number, Number)> {
    if let (Some(a), Some(m @ 1..)) = (a.to_i64(), m.to_i64()) {
        return Ok((a.div_euclid(m).into(), a.rem_euclid(m).into()));
    }
    let (Some(above), Some(below)) = (a.integer(), m.integer().filter(|_| !m.is_zero())) else {
        let quotient = a.divide(m)?.rounded_down()?;
        return Ok((quotient.clone(), a - &(&quotient * m)));
    };
    let (quotient, remainder) = integer::div_rem(&above, &below);
    let (quotient, remainder) = (Number::from(quotient), Number::from(remainder));
    let is_short = !remainder.is_zero() && remainder.is_negative() != m.is_negative();
    Ok(if is_short { (&quotient - &Number::ONE, &remainder + m) } else { (quotient, remainder) })
}

fn divide(a: &Value, m: &Value) -> Result<(Value, Value)> {
    if let (Value::Number(a), Value::Number(m)) = (a.clone().settle()?, m.clone().settle()?) {
        return floor_division(&a, &m).map(|(quotient, remainder)| (quotient.into(), remainder.into()));
    }
    let (quotient, remainder) = a.to_polynomial()?.div_rem(&m.to_polynomial()?)?;
    let ring = a.to_series()?.ring().merged(m.to_series()?.ring());
    Ok((Value::from(quotient).in_ring(ring), Value::from(remainder).in_ring(ring)))
}

fn modulo(arguments: &[Value]) -> Result<Value> {
    if let [Value::Number(a), Value::Number(m)] = arguments {
        return Ok(floor_division(a, m)?.1.into());
    }
    if let [Value::Series(series), Value::Number(_)] = arguments
        && series.variables() == crate::poly::Variable::N.into()
        && series.as_quotient().is_some_and(|own| own.degree(crate::poly::Variable::N) == 1)
    {
        crate::base::Caveats::current().add(
            "this reduces the coefficients of a polynomial in n; for the remainder at each n, write `seq (mod(...))`".into(),
        );
    }
    match arguments[1].clone().settle()? {
        Value::Number(modulus) if let Some(reduced) = by_residues(&arguments[0], &modulus)? => Ok(reduced),
        Value::Number(modulus) => {
            let dividend = match arguments[0].clone().settle()? {
                Value::Series(series) => Value::from(series.congruent(&modulus)?).in_ring(series.ring()),
                _ => arguments[0].clone(),
            };
            each_number(&dividend, move |number| Ok(floor_division(number, &modulus)?.1))
        }
        modulus => Ok(divide(&arguments[0], &modulus)?.1),
    }
}

/// `mod` of a series whose coefficients are proven to be whole, without computing those.
fn by_residues(value: &Value, modulus: &Number) -> Result<Option<Value>> {
    let Value::Series(series) = value.clone().settle()? else { return Ok(None) };
    let is_polynomial = series.is_plainly_polynomial();
    if !modulus.is_integer() || !modulus.is_positive() || !is_polynomial && series.polynomial()?.is_some() {
        return Ok(None);
    }
    let Some(residues) = series.recomputed_modulo(modulus, Integrality::Whole)? else { return Ok(None) };
    let lifted = match if is_polynomial { residues.polynomial()? } else { None } {
        Some(polynomial) => Series::from(polynomial).lift()?,
        None => residues.in_ring(series.ring()).by_first_variable()?.lift_termwise()?,
    };
    // The residues may lose a variable, which an endless series must not.
    Ok((is_polynomial || lifted.variables() == series.variables())
        .then(|| lifted.in_ring(series.ring()).into()))
}

/// Changes a number, or every number inside a value. Zero must stay zero.
fn each_number(value: &Value, change: impl Fn(&Number) -> Result<Number> + Clone + 'static) -> Result<Value> {
    match value {
        Value::Number(number) => change(number).map(Value::from),
        _ => super::coefficients::each(value, move |series| series.map_numbers(change.clone())),
    }
}

fn abs(number: &Number) -> Result<Value> {
    if number.is_real() || number.is_residue() {
        return Ok(if number.sign()?.is_lt() { -number } else { number.clone() }.into());
    }
    Ok((number * &number.conj()).power(&Number::ratio(1, 2))?.into())
}

fn extreme(arguments: &[Value], is_greatest: bool) -> Result<Value> {
    let better = |best: Number, next: &Value| {
        let next = next.to_real()?;
        next.order(&best).map(|order| if order.is_gt() == is_greatest { next } else { best })
    };
    Ok(arguments[1..].iter().try_fold(arguments[0].to_real()?, better)?.into())
}

fn fraction(value: &Value) -> Result<(Value, Value)> {
    match value.clone().settle()? {
        Value::Number(number) if !number.is_algebraic() => {
            Err(value.mismatch("a rational or algebraic number"))
        }
        Value::Number(number) => {
            let below = Number::from(number.denominator().into_owned());
            let above =
                number.fraction().map_or_else(|| &number * &below, |(above, _)| above.into_owned().into());
            Ok((above.into(), below.into()))
        }
        Value::List(_) => Err(value.mismatch("a number").with_help("for each item of a list, use `map`")),
        other => {
            let quotient = super::formulas::quotient(&other)?.in_lowest_terms()?;
            let part = |part: &crate::poly::Polynomial| Value::from(part.clone()).in_ring(other.ring());
            Ok((part(quotient.numerator()), part(quotient.denominator())))
        }
    }
}

fn approx(value: &Value, places: u64) -> Result<Value> {
    Limit::Digits.check(places)?;
    let places = u32::try_from(places).map_err(|_| Limit::Digits.exceeded())?;
    let number = match value.clone().settle()? {
        Value::Series(series) if series.as_constant().is_none() => {
            return approx(&value.to_list()?.into(), places.into());
        }
        other @ (Value::Charted(_) | Value::Matrix(_)) => {
            return approx(&other.to_list()?.into(), places.into());
        }
        Value::List(list) => return Ok(list.map(move |item| approx(&item.force()?, places.into())).into()),
        other => other.to_number()?,
    };
    let unit = Number::from(10).pow(places.into())?;
    let [re, im] = [number.re(), number.im()].map(|part| round(&(&part * &unit))?.divide(&unit));
    let rounded = Number::from_parts(re?, im?);
    let exact = rounded == number;
    Ok(Value::from(rounded).presented(Look::Decimal { places, exact }))
}

fn fibonacci(k: i64) -> Result<Value> {
    let term = far_term(&[0, 1].map(Number::from), &[1, -1, -1].map(Number::from), k.unsigned_abs())?;
    Ok(if k < 0 && k % 2 == 0 { -&term } else { term }.into())
}

fn stirling(arguments: &[Value], kind: fn(u64, u64) -> Result<Number>) -> Result<Value> {
    let n = arguments[0].to_count()?;
    Ok(u64::try_from(arguments[1].to_index()?).map_or(Ok(Number::ZERO), |k| kind(n, k))?.into())
}

fn positive(value: &Value) -> Result<u64> {
    let small = value.to_whole()?.to_i64().filter(|number| *number > 0).map(|number| number as u64);
    small.ok_or_else(|| {
        Error::new("expected a whole number from 1 to 2^63").with_help("check the range of the index")
    })
}

fn moebius_factor(_prime: i64, power: u32) -> i64 {
    if power == 1 { -1 } else { 0 }
}

fn totient_factor(prime: i64, power: u32) -> i64 {
    (prime - 1) * prime.pow(power - 1)
}

fn multiplicative(n: u64, of_prime_power: impl Fn(i64, u32) -> i64) -> Result<i64> {
    let mut product = 1;
    special::visit_factors(n, |prime, power| product *= of_prime_power(prime as i64, power)).map(|()| product)
}

pub(super) fn totient(value: &Value) -> Result<Value> {
    of_any_size(value, totient_factor, |prime, power| Ok(&prime.pow(power - 1)? * &(prime - &Number::ONE)))
}

fn of_any_size(
    value: &Value,
    small: fn(i64, u32) -> i64,
    large: fn(&Number, i64) -> Result<Number>,
) -> Result<Value> {
    match value.to_whole()?.to_i64() {
        Some(_) => multiplicative(positive(value)?, small).map(Value::from),
        None => super::arithmetic::multiplicative(value, large),
    }
}

fn undefined(arguments: &[Value]) -> Result<Value> {
    match &arguments[0] {
        Value::Text(reason) => Err(Error::new(&**reason)),
        other => Err(other.mismatch("a text in quotes")),
    }
}
