//! Padé approximants.

use crate::base::{Error, Result};
use crate::number::Number;
use crate::poly::matrix::Matrix;
use crate::poly::{Polynomial, Quotient, Variable, reconstruct};
use crate::series::{Coefficient, Series};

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
        return Err(no_approximant(m, n, variable));
    }
    Quotient::new(above, below)
}

/// The same for terms that hold other symbols, from the linear equations of the denominator.
pub(crate) fn pade_of_rows(terms: &[Coefficient], m: usize, n: usize, variable: Variable) -> Result<Series> {
    let term =
        |index: usize, back: usize| index.checked_sub(back).map_or(Coefficient::ZERO, |k| terms[k].clone());
    let mut below = vec![Coefficient::ZERO; n + 1];
    below[0] = Coefficient::ONE;
    if n > 0 {
        let equation = |index| (1..=n).chain([0]).map(|back| term(index, back)).collect();
        let reduced = Matrix::new((m + 1..=m + n).map(equation).collect())?.rref()?;
        for row in (0..n).map(|row| reduced.row(row)) {
            match row.iter().position(|entry| !entry.is_zero()) {
                Some(pivot) if pivot == n => return Err(no_approximant(m, n, variable)),
                Some(pivot) => below[pivot + 1] = row[n].neg(),
                None => {}
            }
        }
    }
    let polynomial = |coefficients: &[Coefficient]| {
        let term =
            |(k, own): (i64, &Coefficient)| own.to_series()?.mul(&Series::from(variable).pow(&k.into())?);
        Series::sum((0..).zip(coefficients).map(term).collect::<Result<_>>()?)
    };
    let below = polynomial(&below)?;
    polynomial(terms)?.mul(&below)?.truncation(m as i64 + 1)?.div(&below)
}

fn no_approximant(m: usize, n: usize, variable: Variable) -> Error {
    Error::new(format!("no quotient of degrees {m} and {n} agrees up to {variable}^{}", m + n))
        .with_help("raise or lower one of the degrees")
}
