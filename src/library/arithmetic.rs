//! Divisors, primes and digits.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::base::{Caveats, Error, Limit, Result, budget};
use crate::eval::Value;
use crate::eval::value::list::List;
use crate::number::{Number, special};

table! { "divisors and digits";
    "tau k" => Numeric(|a| multiplicative(&a[0], |_, power| Ok((power + 1).into()))), "The number of divisors.", "tau 12", "6";
    "omega k" => Numeric(|a| Ok((prime_powers(&a[0])?.len() as i64).into())), "The number of distinct prime factors.", "omega 12", "2";
    "bigomega k" => Numeric(|a| Ok(prime_powers(&a[0])?.iter().map(|(_, power)| power).sum::<i64>().into())),
        "The number of prime factors, with multiplicity.", "bigomega 12", "3";
    "rad k" => Numeric(|a| multiplicative(&a[0], |prime, _| Ok(prime.clone()))),
        "The radical, or squarefree kernel: the product of the distinct prime factors.", "rad 72", "6";
    "core k" => Numeric(|a| multiplicative(&a[0], |prime, power| prime.pow(power % 2))),
        "The squarefree part: what is left of k without its largest square divisor.", "core 72", "2";
    "dedekindPsi k" => Numeric(|a| multiplicative(&a[0], |prime, power| Ok(&prime.pow(power - 1)? * &(prime + &Number::ONE)))),
        "Dedekind's psi function: k times the product of 1 + 1/p over its primes.", "dedekindPsi 12", "24";
    "lpf k" => Numeric(|a| Ok(prime_powers(&a[0])?.into_iter().next().map_or(Number::ONE, |(prime, _)| prime).into())),
        "The least prime factor, and 1 for 1.", "lpf 91", "7";
    "gpf k" => Numeric(|a| Ok(prime_powers(&a[0])?.pop().map_or(Number::ONE, |(prime, _)| prime).into())),
        "The greatest prime factor, and 1 for 1.", "gpf 91", "13";
    "primePi v" => Numeric(|a| Ok((special::prime_count(Value::from(a[0].to_real()?.rounded_down()?).to_index()?.max(0) as u64)? as i64).into())),
        "The prime counting function: how many primes are at most v.", "primePi 100", "25";
    "nextPrime k" => Numeric(|a| nearest_prime(&a[0], 1)), "The least prime above k.", "nextPrime 7", "11";
    "previousPrime k" => Numeric(|a| nearest_prime(&a[0], -1)), "The greatest prime below k.", "previousPrime 7", "5";
    "multiplicity p k" => Numeric(multiplicity), "The p-adic valuation: the exponent of the highest power of p that divides k.", "multiplicity 2 24", "3";
    "kronecker a m" => Numeric(|a| Ok(kronecker(whole(&a[0])?, whole(&a[1])?).into())),
        "The Kronecker symbol, which extends those of Legendre and Jacobi.", "kronecker 2 7", "1";
    "digits k [base]" => List(digits), "The digits, the highest first, in base 10 or another.", "digits 6 2", "[1, 1, 0]";
    "fromDigits base list" => Prelude, "The number with these digits.", "fromDigits 10 (reverse (digits 123))", "321";
    "bitAnd a b" => Numeric(|a| bitwise(a, |a, b| a & b)), "The bitwise and.", "bitAnd 6 3", "2";
    "bitOr a b" => Numeric(|a| bitwise(a, |a, b| a | b)), "The bitwise or.", "bitOr 6 3", "7";
    "bitXor a b" => Numeric(|a| bitwise(a, |a, b| a ^ b)), "The bitwise exclusive or: the nim-sum.", "bitXor 6 3", "5";
}

fn whole(value: &Value) -> Result<BigInt> {
    Ok(value.to_whole()?.integer().unwrap_or_default().into_owned())
}

/// The primes of its size, with their powers.
pub(super) fn primes_of(whole: &BigInt) -> Result<Vec<(Number, i64)>> {
    if let Some(word) = whole.magnitude().to_i64() {
        let found = special::factorise(word as u64)?.into_iter();
        return Ok(found.map(|(prime, power)| ((prime as i64).into(), power.into())).collect());
    }
    let found = special::prime_factors(whole.magnitude())?;
    if found.iter().any(|(prime, _)| prime.bits() > 64) {
        Caveats::current()
            .add("a factor above 2^64 is a probable prime: it has passed twenty Miller-Rabin tests".into());
    }
    Ok(found.into_iter().map(|(prime, power)| (BigInt::from(prime).into(), power as i64)).collect())
}

fn prime_powers(value: &Value) -> Result<Vec<(Number, i64)>> {
    match whole(value)? {
        number if number.is_positive() => primes_of(&number),
        _ => Err(Error::new("expected a whole number from 1 on").with_help("check the range of the index")),
    }
}

pub(super) fn multiplicative(
    value: &Value,
    of_prime_power: impl Fn(&Number, i64) -> Result<Number>,
) -> Result<Value> {
    let times =
        |product: Number, (prime, power): &(Number, i64)| Ok(&product * &of_prime_power(prime, *power)?);
    prime_powers(value)?.iter().try_fold(Number::ONE, times).map(Value::from)
}

/// The sum of this power of the divisors.
pub(super) fn divisor_sum(value: &Value, exponent: &Number) -> Result<Value> {
    multiplicative(value, |prime, power| {
        let ratio = prime.power(exponent)?;
        if ratio.is_one() {
            return Ok((power + 1).into());
        }
        (&ratio.pow(power + 1)? - &Number::ONE).divide(&(&ratio - &Number::ONE))
    })
}

fn nearest_prime(value: &Value, step: i64) -> Result<Value> {
    let mut number = whole(value)?.max(1.into());
    loop {
        budget::poll()?;
        number += step;
        match number.to_u64() {
            Some(0 | 1) => {
                return Err(Error::new("no prime is below 2").with_help("check the range of the index"));
            }
            Some(word) if special::is_prime(word) => break,
            None if number.is_odd() && special::is_probable_prime(number.magnitude())? => {
                break Caveats::current()
                    .add("this is a probable prime: it has passed twenty Miller-Rabin tests".into());
            }
            _ => {}
        }
    }
    Ok(Number::from(number).into())
}

fn base(value: &Value) -> Result<BigInt> {
    Some(whole(value)?).filter(|base| *base > BigInt::one()).ok_or_else(|| {
        Error::new("a base must be a whole number from 2 on").with_help("check the order of the arguments")
    })
}

fn multiplicity(arguments: &[Value]) -> Result<Value> {
    let (base, mut rest, mut count) = (base(&arguments[0])?, whole(&arguments[1])?, 0);
    if rest.is_zero() {
        return Err(Error::new("every power divides zero").with_help("check the range of the index"));
    }
    while rest.is_multiple_of(&base) {
        budget::poll()?;
        (rest, count) = (rest / &base, count + 1);
    }
    Ok(count.into())
}

fn kronecker(mut above: BigInt, mut below: BigInt) -> i64 {
    let is_three_or_five = |odd: &BigInt| odd.bit(1) != odd.bit(2);
    let Some(twos) = below.trailing_zeros() else { return above.magnitude().is_one().into() };
    if twos > 0 && above.is_even() {
        return 0;
    }
    let mut is_negative =
        (twos % 2 == 1 && is_three_or_five(&above)) != (above.is_negative() && below.is_negative());
    below = below.abs() >> twos;
    loop {
        budget::checkpoint();
        above = above.mod_floor(&below);
        let Some(twos) = above.trailing_zeros() else {
            return i64::from(below.is_one()) * if is_negative { -1 } else { 1 };
        };
        above >>= twos;
        is_negative ^= (twos % 2 == 1 && is_three_or_five(&below)) != (above.bit(1) && below.bit(1));
        std::mem::swap(&mut above, &mut below);
    }
}

fn digits(arguments: &[Value]) -> Result<Value> {
    let (mut rest, base) = (whole(&arguments[0])?.abs(), arguments.get(1).map_or(Ok(10.into()), base)?);
    Limit::Length.check(rest.bits() / base.bits())?;
    if let Some(small) = base.to_u8() {
        return Ok(rest.to_radix_be(small.into()).1.into_iter().map(i64::from).collect::<List>().into());
    }
    let mut found = Vec::new();
    while found.is_empty() || !rest.is_zero() {
        budget::poll()?;
        let digit;
        (rest, digit) = rest.div_rem(&base);
        found.push(Number::from(digit));
    }
    Ok(found.into_iter().rev().collect::<List>().into())
}

fn bitwise(arguments: &[Value], combine: fn(BigInt, BigInt) -> BigInt) -> Result<Value> {
    Ok(Number::from(combine(whole(&arguments[0])?, whole(&arguments[1])?)).into())
}
