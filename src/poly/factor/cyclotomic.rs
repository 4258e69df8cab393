//! Cyclotomic factors. They split modulo every prime, and so are found by trial.

use crate::base::{Result, budget};
use crate::number::{Number, special};
use crate::poly::{Polynomial, Variable};

/// The orders whose polynomial has at most this degree, each with its degree and its primes.
fn orders(degree: i64) -> Result<Vec<(i64, i64, Vec<i64>)>> {
    let mut orders = Vec::new();
    // The totient is above a sixth of any number below 10^8.
    for order in 1..=6 * degree {
        let primes: Vec<_> =
            special::factorise(order as u64)?.into_iter().map(|(prime, _)| prime as i64).collect();
        let totient = primes.iter().fold(order, |rest, prime| rest / prime * (prime - 1));
        orders.extend((totient <= degree).then_some((order, totient, primes)));
    }
    Ok(orders)
}

/// The product of `(base^d - 1)^moebius(order/d)`, as what is above and what is below the bar.
fn moebius_product(order: i64, primes: &[i64], base: &Polynomial) -> Result<Polynomial> {
    let mut parts = [Polynomial::one(), Polynomial::one()];
    for subset in 0u32..1 << primes.len() {
        let divisor = (0..)
            .zip(primes)
            .filter(|(bit, _)| subset >> bit & 1 == 1)
            .fold(order, |rest, (_, prime)| rest / prime);
        let side = &mut parts[subset.count_ones() as usize % 2];
        *side = side.mul(&base.pow(divisor as u64)?.sub(&Polynomial::one())?)?;
    }
    parts[0].cofactor(&parts[1])
}

/// The cyclotomic factors of a squarefree polynomial with whole coefficients, and the rest of it.
pub(super) fn split_off(whole: &Polynomial, variable: Variable) -> Result<(Vec<Polynomial>, Polynomial)> {
    let (mut factors, mut rest, three) = (Vec::new(), whole.clone(), Polynomial::constant(3.into()));
    let value = whole.evaluate(variable, &Number::from(3))?;
    for (order, degree, primes) in orders(whole.degree(variable))? {
        budget::poll()?;
        if degree <= rest.degree(variable)
            && value.cofactor(&moebius_product(order, &primes, &three)?)?.lowest_coefficient().is_integer()
        {
            let factor = moebius_product(order, &primes, &variable.into())?;
            if let Some(quotient) = rest.trial_division(&factor)? {
                factors.push(factor);
                rest = quotient;
            }
        }
    }
    Ok((factors, rest))
}

/// The order of its roots, if it is a cyclotomic polynomial.
pub(crate) fn cyclotomic_order(polynomial: &Polynomial, variable: Variable) -> Result<Option<i64>> {
    let (wanted, own) = (polynomial.degree(variable), polynomial.normalised()?);
    for (order, degree, primes) in orders(wanted)? {
        if degree == wanted && moebius_product(order, &primes, &variable.into())?.normalised()? == own {
            return Ok(Some(order));
        }
    }
    Ok(None)
}
