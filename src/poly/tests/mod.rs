//! Seeded inputs that the tests of this folder share.

mod algebraic;
mod bases;
mod far_term;
mod gcd;
mod matrix;
mod polynomial;
mod quotient;
mod roots;

use fastrand::Rng;

use super::{Polynomial, Variable};
use crate::number::Number;

const X: Variable = Variable::X;
const Y: Variable = Variable::Y;

fn numbers(values: &[i64]) -> Vec<Number> {
    values.iter().map(|&value| value.into()).collect()
}

fn dense(variable: Variable, values: &[i64]) -> Polynomial {
    Polynomial::from_dense(variable, numbers(values))
}

/// From exponents of x and their coefficients.
fn sparse(terms: &[(i64, i64)]) -> Polynomial {
    Polynomial::from_terms(X, terms.iter().map(|&(exponent, value)| (exponent, value.into())))
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    Small,
    Big,
    Fraction,
    Gaussian,
}

const KINDS: [Kind; 4] = [Kind::Small, Kind::Big, Kind::Fraction, Kind::Gaussian];

/// Never zero.
fn random_number(rng: &mut Rng, kind: Kind) -> Number {
    let small = rng.i64(1..6) * if rng.bool() { 1 } else { -1 };
    match kind {
        Kind::Small => small.into(),
        Kind::Big => &Number::from(rng.i64(1..)).pow(3).unwrap() * &small.into(),
        Kind::Fraction => Number::ratio(small, rng.i64(1..7)),
        Kind::Gaussian => Number::from_parts(Number::ratio(rng.i64(-4..5), rng.i64(1..3)), small.into()),
    }
}

fn random_numbers(rng: &mut Rng, kind: Kind, length: usize) -> Vec<Number> {
    (0..length).map(|_| random_number(rng, kind)).collect()
}

/// Not zero, with at most this many terms and these degrees in x and y.
fn random_polynomial(rng: &mut Rng, kind: Kind, terms: usize, (x, y): (i64, i64)) -> Polynomial {
    let rows = (0..terms)
        .map(|_| (rng.i64(0..=x), Polynomial::monomial(random_number(rng, kind), Y, rng.i64(0..=y))));
    let sum = Polynomial::from_rows(X, rows).unwrap();
    if sum.is_zero() { Polynomial::one() } else { sum }
}

/// Term by term.
fn plain_value(polynomial: &Polynomial, x: &Number, y: &Number) -> Number {
    let first = if polynomial.variables().first() == Some(X) { x } else { y };
    polynomial.terms().fold(Number::ZERO, |sum, (powers, value)| {
        &sum + &(value * &(&first.pow(powers[0]).unwrap() * &y.pow(powers[1]).unwrap()))
    })
}
