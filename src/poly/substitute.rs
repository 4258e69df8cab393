//! Substitution of quotients into a quotient.

use rustc_hash::FxHashMap;

use super::{Polynomial, Quotient, Variable};
use crate::base::{Error, Result, budget};

impl Quotient {
    /// Replaces all the variables at once.
    pub fn substitute(&self, arguments: &[(Variable, Quotient)]) -> Result<Self> {
        let (mut numerator, mut denominator) = (self.numerator().clone(), self.denominator().clone());
        let mut moving = Vec::new();
        for variable in self.variables().iter() {
            let given = arguments.iter().find(|(name, _)| *name == variable);
            let value = given.map_or_else(|| variable.into(), |(_, value)| value.clone());
            match value.as_constant() {
                Some(point) => {
                    numerator = numerator.evaluate(variable, &point)?;
                    denominator = denominator.evaluate(variable, &point)?;
                }
                None => moving.push((variable, value)),
            }
        }
        if moving.iter().any(|(variable, value)| *value != (*variable).into()) {
            let mut arguments: Vec<_> = moving
                .into_iter()
                .map(|(variable, value)| Argument {
                    variable,
                    degree: numerator.degree(variable).max(denominator.degree(variable)),
                    above: PowerTable::new(value.numerator()),
                    below: PowerTable::new(value.denominator()),
                })
                .collect();
            numerator = homogenised(&numerator, &mut arguments)?;
            denominator = homogenised(&denominator, &mut arguments)?;
        }
        if denominator.is_zero() {
            return Err(Error::new(
                "division by zero: this argument is a pole, where the denominator vanishes",
            ));
        }
        // Coprime polynomials in one variable stay coprime under any substitution that keeps the ring.
        let is_plain = self.variables().count() < 2 && numerator.variables().modulus().is_none();
        let build = if is_plain { Self::from_coprime } else { Self::new };
        build(numerator, denominator)
    }
}

/// The value `above/below` of a variable, in a quotient that has this degree in it.
struct Argument {
    variable: Variable,
    degree: i64,
    above: PowerTable,
    below: PowerTable,
}

struct PowerTable {
    base: Polynomial,
    known: FxHashMap<i64, Polynomial>,
}

impl PowerTable {
    fn new(base: &Polynomial) -> Self {
        Self { base: base.clone(), known: FxHashMap::default() }
    }

    fn times(&mut self, exponent: i64, factor: &Polynomial) -> Result<Polynomial> {
        if exponent == 0 || self.base.as_constant().is_some_and(|value| value.is_one()) {
            return Ok(factor.clone());
        }
        if !self.known.contains_key(&exponent) {
            self.known.insert(exponent, self.base.pow(exponent as u64)?);
        }
        factor.mul(&self.known[&exponent])
    }
}

/// The polynomial's value, times `below^degree` of each argument.
fn homogenised(polynomial: &Polynomial, arguments: &mut [Argument]) -> Result<Polynomial> {
    let Some((argument, rest)) = arguments.split_first_mut() else { return Ok(polynomial.clone()) };
    let mut rows = polynomial.rows(argument.variable);
    for (_, row) in &mut rows {
        *row = homogenised(row, rest)?;
    }
    let (Some(&(low, _)), Some(&(high, _))) = (rows.first(), rows.last()) else {
        return Ok(Polynomial::zero());
    };
    let sum = argument.sum(&rows)?;
    argument.below.times(argument.degree - high, &argument.above.times(low, &sum)?)
}

impl Argument {
    /// The sum of `row above^(e - lowest) below^(highest - e)`. Halving keeps products balanced.
    fn sum(&mut self, rows: &[(i64, Polynomial)]) -> Result<Polynomial> {
        if let [(_, row)] = rows {
            return Ok(row.clone());
        }
        budget::poll()?;
        let (low, high) = rows.split_at(rows.len() / 2);
        let (low_sum, high_sum) = (self.sum(low)?, self.sum(high)?);
        let high_part = self.above.times(high[0].0 - low[0].0, &high_sum)?;
        self.below.times(high[high.len() - 1].0 - low[low.len() - 1].0, &low_sum)?.add(&high_part)
    }
}
