//! Dense polynomials modulo a prime: lowest power first, and no zero at the high end.

use crate::base::{Limit, Result, budget};
use crate::number::special::Field;

pub(in crate::poly) type Dense = Vec<u64>;

/// The terms must ascend.
pub(super) fn from_terms(terms: &[(i64, u64)]) -> Result<Dense> {
    let length = terms.last().map_or(0, |(exponent, _)| *exponent as u64 + 1);
    Limit::Length.check(length)?;
    budget::reserve(length.saturating_mul(8))?;
    let mut dense = vec![0; length as usize];
    for &(exponent, value) in terms {
        dense[exponent as usize] = value;
    }
    Ok(dense)
}

pub(super) fn to_terms(dense: &[u64]) -> Vec<(i64, u64)> {
    (0..).zip(dense.iter().copied()).filter(|(_, value)| *value != 0).collect()
}

fn trim(dense: &mut Dense) {
    dense.truncate(dense.iter().rposition(|&value| value != 0).map_or(0, |last| last + 1));
}

pub(super) fn value_at(field: Field, dense: &[u64], point: u64) -> u64 {
    dense.iter().rev().fold(0, |sum, &coefficient| field.mul_add(sum, point, coefficient))
}

fn add_scaled(field: Field, sums: &mut [u64], factor: u64, addend: &[u64]) {
    sums.iter_mut().zip(addend).for_each(|(sum, &value)| *sum = field.mul_add(factor, value, *sum));
}

pub(in crate::poly) fn add_multiple(field: Field, sum: &mut Dense, factor: u64, addend: &[u64]) {
    sum.resize(sum.len().max(addend.len()), 0);
    add_scaled(field, sum, factor, addend);
    trim(sum);
}

pub(in crate::poly) fn mul(field: Field, a: &[u64], b: &[u64]) -> Result<Dense> {
    let mut product = vec![0; a.len() + b.len()];
    for (place, &factor) in a.iter().enumerate().filter(|(_, factor)| **factor != 0) {
        budget::poll()?;
        add_scaled(field, &mut product[place..], factor, b);
    }
    trim(&mut product);
    Ok(product)
}

/// The divisor must not be zero.
pub(in crate::poly) fn div_rem(field: Field, mut rest: Dense, divisor: &[u64]) -> Result<(Dense, Dense)> {
    let degree = divisor.len() - 1;
    let inverse = field.inverse(divisor[degree]);
    for top in (degree..rest.len()).rev() {
        if rest[top] != 0 {
            budget::poll()?;
            rest[top] = field.mul(rest[top], inverse);
            let factor = field.sub(0, rest[top]);
            add_scaled(field, &mut rest[top - degree..top], factor, divisor);
        }
    }
    let quotient = rest.split_off(degree.min(rest.len()));
    trim(&mut rest);
    Ok((quotient, rest))
}

/// Monic, unless both are zero.
pub(in crate::poly) fn gcd(field: Field, mut a: Dense, mut b: Dense) -> Result<Dense> {
    while b.len() > 1 {
        let remainder = div_rem(field, a, &b)?.1;
        (a, b) = (b, remainder);
    }
    if !b.is_empty() {
        return Ok(vec![1]);
    }
    let inverse = a.last().map_or(1, |&lead| field.inverse(lead));
    Ok(a.into_iter().map(|value| field.mul(value, inverse)).collect())
}
