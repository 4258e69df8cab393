//! Padé approximants, by Euclid's algorithm.

use crate::base::{Error, Result, budget};
use crate::number::Number;
use crate::poly::{Polynomial, Quotient, Variable};

/// The quotient with degrees at most `m` over `n` whose series starts with the first `m + n + 1` of `terms`.
pub(crate) fn pade(terms: &[Number], m: usize, n: usize, variable: Variable) -> Result<Quotient> {
    let Some(terms) = m.checked_add(n).and_then(|last| terms.get(..=last)) else {
        let needed = m as u128 + n as u128 + 1;
        return Err(Error::new(format!("these degrees need {needed} terms, but there are {}", terms.len()))
            .with_help("give more terms, or lower the degrees"));
    };
    // Each pair is a remainder and the multiple of the series that it is, modulo the first.
    let mut previous = (Polynomial::monomial(Number::ONE, variable, terms.len() as i64), Polynomial::zero());
    let mut current = (Polynomial::from_dense(variable, terms.to_vec()), Polynomial::one());
    while current.0.degree(variable) > m as i64 {
        budget::look()?;
        let (quotient, remainder) = previous.0.div_rem(&current.0)?;
        let multiple = previous.1.sub(&quotient.mul(&current.1)?)?;
        // Monic remainders keep the numbers small.
        let scale = remainder.terms().next_back().map_or(Ok(Number::ONE), |(_, top)| top.inverse())?;
        previous = std::mem::replace(&mut current, (remainder.scale(&scale), multiple.scale(&scale)));
    }
    if current.1.valuation(variable) > 0 {
        let last = m + n;
        return Err(Error::new(format!("no quotient of degrees {m} and {n} agrees up to {variable}^{last}"))
            .with_help("raise or lower one of the degrees"));
    }
    Quotient::new(current.0, current.1)
}
