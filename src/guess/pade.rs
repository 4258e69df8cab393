//! Padé approximants.

use crate::base::{Error, Result};
use crate::number::Number;
use crate::poly::{Polynomial, Quotient, Variable, reconstruct};

/// The quotient with degrees at most `m` over `n` whose series starts with the first `m + n + 1` of `terms`.
pub(crate) fn pade(terms: &[Number], m: usize, n: usize, variable: Variable) -> Result<Quotient> {
    let Some(terms) = m.checked_add(n).and_then(|last| terms.get(..=last)) else {
        let needed = m as u128 + n as u128 + 1;
        return Err(Error::new(format!("these degrees need {needed} terms, but there are {}", terms.len()))
            .with_help("give more terms, or lower the degrees"));
    };
    let modulus = Polynomial::monomial(Number::ONE, variable, terms.len() as i64);
    let (above, below) = reconstruct(Polynomial::from_dense(variable, terms.to_vec()), modulus, m, variable)?;
    if below.valuation(variable) > 0 {
        let last = m + n;
        return Err(Error::new(format!("no quotient of degrees {m} and {n} agrees up to {variable}^{last}"))
            .with_help("raise or lower one of the degrees"));
    }
    Quotient::new(above, below)
}
