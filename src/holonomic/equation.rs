//! From a linear differential equation to the recurrence of its series' terms, and back.

use std::rc::Rc;

use super::expression::Terms;
use super::operator::Operator;
use super::tower::{effort, highest_order};
use super::{Holonomic, N, within_search};
use crate::base::{Error, Result};
use crate::number::Number;
use crate::poly::differential::{DifferentialEquation, Extension};
use crate::poly::{Polynomial, Quotient, Variable, from_falling};

/// The operator on the terms, and the index from which it holds. Without a free term it holds at every index.
///
/// The part `x^i f^(k)` gives `a(m - i + k)` times a falling power to the coefficient of `x^m`.
pub(super) fn operator_of(equation: &DifferentialEquation) -> Result<(Operator, Option<i64>)> {
    let mut parts = Vec::new();
    for (order, coefficient) in (0i64..).zip(&equation.coefficients) {
        parts.extend(
            coefficient.rows(equation.variable).into_iter().map(|(power, row)| (order - power, order, row)),
        );
    }
    if parts.iter().any(|(.., row)| row.has(N)) || equation.free.has(N) && equation.variable != N {
        return Err(has_index());
    }
    let lowest = parts.iter().map(|(shift, ..)| *shift).min().unwrap_or(0);
    let order = parts.iter().map(|(shift, ..)| shift - lowest).max().unwrap_or(0);
    within_search("the order of the equation", order as u64, (2, 1))?;
    let mut coefficients = vec![Polynomial::zero(); order as usize + 1];
    for (shift, order, row) in parts {
        let unit = [vec![Number::ZERO; order as usize], vec![Number::ONE]].concat();
        let falling = Polynomial::from_dense(N, from_falling(&unit)?).translated(N, shift - lowest)?;
        let own = &mut coefficients[(shift - lowest) as usize];
        *own = own.add(&falling.mul(&row)?)?;
    }
    Ok((
        Operator(coefficients),
        (!equation.free.is_zero()).then(|| equation.free.degree(equation.variable) + lowest + 1),
    ))
}

pub(super) fn has_index() -> Error {
    Error::new("n is the index of a term, so the terms cannot have it as a variable")
        .with_help("declare another with `symbols m`")
}

impl Holonomic {
    pub(super) fn of_equation(equation: &DifferentialEquation, terms: Terms) -> Result<Self> {
        let (operator, from) = operator_of(equation)?;
        Self::new(operator, from.unwrap_or(0).max(0), terms)
    }

    /// For the series of its terms from `start` on.
    pub(super) fn equation(&self, variable: Variable, start: i64) -> Result<DifferentialEquation> {
        let (order, from) = (self.order() as i64, self.from.max(start));
        let power = |exponent: i64| Quotient::from(variable).pow(exponent);
        let mut parts = vec![Quotient::from(0); self.operator.degree() as usize + 2];
        for (shift, coefficient) in (0..).zip(&self.operator.0) {
            // The operator x d/dx multiplies term n by n, and its falling powers are x^k times the derivatives.
            let mut rest = coefficient.translated(N, -shift)?;
            for (k, part) in (0..).zip(&mut parts[1..]) {
                let weight = rest.evaluate(N, &k.into())?;
                rest = rest
                    .sub(&weight)?
                    .cofactor(&Polynomial::from_dense(N, vec![(-k).into(), Number::ONE]))?;
                *part = part.add(&power(order - shift + k)?.mul(&weight.into())?)?;
            }
        }
        let terms =
            [vec![Quotient::from(0); order as usize], self.run(start, (from + order - start) as usize)?]
                .concat();
        for (n, run) in (start - order..).zip(terms.windows(order as usize + 1)) {
            parts[0] = parts[0].sub(&self.operator.applied(n, run)?.mul(&power(n + order)?)?)?;
        }
        let mut coefficients = Quotient::cleared(&parts)?;
        Ok(DifferentialEquation { variable, free: coefficients.remove(0), coefficients })
    }
}

/// The terms of the product of their series.
pub(super) fn convolution(a: &Holonomic, b: &Holonomic) -> Result<Holonomic> {
    let variable = Variable::auxiliary("variable", 0);
    let mut extension = Extension { variables: vec![variable], generators: Vec::new(), effort: effort() };
    let [left, right] =
        [a, b].map(|factor| extension.adjoin_solution(&factor.equation(variable, 0)?, &variable.into()));
    let equation = extension.differential_equation(&left?.mul(&right?)?, highest_order())?;
    let (a, b) = (a.clone(), b.clone());
    let terms = move |n: i64| {
        (0..=n).try_fold(Quotient::from(0), |sum, k| sum.add(&a.term(k)?.mul(&b.term(n - k)?)?))
    };
    Holonomic::of_equation(
        &equation.ok_or_else(|| super::not_holonomic("the form of this sum"))?,
        Rc::new(terms),
    )
}
