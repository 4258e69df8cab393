//! The value of a polynomial at a number, by halving its terms.

use num_bigint::BigInt;
use num_traits::One;
use rustc_hash::FxHashMap;

use super::{Polynomial, Variable};
use crate::base::{Limit, Result, budget};
use crate::number::{Number, integer};

/// Up to this degree Horner's rule in plain numbers beats any set-up.
const HORNER_DEGREE: i64 = 8;
/// From this many terms on, the halves repay a thread.
const SHARED_FROM_TERMS: usize = 2000;

impl Polynomial {
    pub fn evaluate(&self, variable: Variable, point: &Number) -> Result<Self> {
        if point.is_zero() && !point.is_residue() || !self.variables().contains(variable) {
            return Ok(self.coefficient(variable, 0));
        }
        let point =
            &self.variables().modulus().map_or_else(|| Ok(point.clone()), |modulus| point.modulo(modulus))?;
        if let Some(modulus) = point.modulus().filter(|_| self.variables().modulus().is_none()) {
            return self.modulo(&modulus)?.evaluate(variable, point);
        }
        let Some(other) = self.variables().without(variable).first() else {
            let terms: Vec<_> = self.terms().map(|(powers, value)| (powers[0], value)).collect();
            return Ok(Self::constant(value_at(&terms, point)?));
        };
        let rows = self
            .rows(other)
            .into_iter()
            .map(|(exponent, row)| Ok((exponent, row.evaluate(variable, point)?)));
        Self::from_rows(other, rows.collect::<Result<Vec<_>>>()?)
    }
}

/// The exponents must ascend.
pub(super) fn value_at(terms: &[(i64, &Number)], point: &Number) -> Result<Number> {
    let (Some(&(low, _)), Some(&(high, _))) = (terms.first(), terms.last()) else { return Ok(Number::ZERO) };
    let denominator = point.denominator().into_owned();
    if point.bits() > 1 {
        Limit::check_bits((point.bits() - 1) as f64 * high as f64)?;
    }
    if high <= HORNER_DEGREE {
        let (mut sum, mut above) = (Number::ZERO, high);
        for &(exponent, coefficient) in terms.iter().rev() {
            sum = &(&sum * &point.pow(above - exponent)?) + coefficient;
            above = exponent;
        }
        return Ok(&sum * &point.pow(low)?);
    }
    let denominator = Number::from(denominator);
    let (mut above, mut below) = (PowerTable::new(point * &denominator), PowerTable::new(denominator));
    let (sum, common) = homogeneous_sum(terms, &mut above, &mut below)?;
    (&sum * above.get(low)?).divide(&(below.get(high)? * &common.into()))
}

#[derive(Clone)]
struct PowerTable {
    base: Number,
    known: FxHashMap<i64, Number>,
}

impl PowerTable {
    fn new(base: Number) -> Self {
        Self { base, known: FxHashMap::default() }
    }

    fn get(&mut self, exponent: i64) -> Result<&Number> {
        if !self.known.contains_key(&exponent) {
            self.known.insert(exponent, self.base.pow(exponent)?);
        }
        Ok(&self.known[&exponent])
    }
}

/// The sum of `c p^(e - lowest) q^(highest - e)`, as a Gaussian integer over the coefficients'
/// common denominator. No gcd meets a numerator.
fn homogeneous_sum(
    terms: &[(i64, &Number)],
    p: &mut PowerTable,
    q: &mut PowerTable,
) -> Result<(Number, BigInt)> {
    if let [(_, coefficient)] = terms {
        let denominator = coefficient.denominator().into_owned();
        let numerator = match coefficient.fraction() {
            _ if denominator.is_one() => (*coefficient).clone(),
            Some((numerator, _)) => numerator.into_owned().into(),
            None => *coefficient * &denominator.clone().into(),
        };
        return Ok((numerator, denominator));
    }
    let (low, high) = terms.split_at(terms.len() / 2);
    let (low_sum, high_sum) = if terms.len() >= SHARED_FROM_TERMS {
        let (mut other_p, mut other_q) = (p.clone(), q.clone());
        integer::join(|| homogeneous_sum(low, p, q), || homogeneous_sum(high, &mut other_p, &mut other_q))
    } else {
        (homogeneous_sum(low, p, q), homogeneous_sum(high, p, q))
    };
    let ((a, b), (c, d)) = (low_sum?, high_sum?);
    budget::poll()?;
    let shared = integer::gcd(&b, &d);
    let (b_rest, d_rest) = (integer::div_rem(&b, &shared).0, integer::div_rem(&d, &shared).0);
    let denominator = integer::mul(&b, &d_rest);
    let low_factor = q.get(high[high.len() - 1].0 - low[low.len() - 1].0)? * &d_rest.into();
    let high_factor = p.get(high[0].0 - low[0].0)? * &b_rest.into();
    Ok((&(&a * &low_factor) + &(&c * &high_factor), denominator))
}
