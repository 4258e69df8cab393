//! Products and theta functions of the theory of partitions and modular forms.

use crate::base::{Limit, Result, budget};
use crate::eval::value::arithmetic::{add, mul};
use crate::eval::{Value, apply};
use crate::number::Number;
use crate::poly::{Polynomial, Variable};
use crate::series::Series;

table! { "q-series";
    "qbinomial m k [v]" => Series(qbinomial), "The Gaussian binomial coefficient, in q or at v.", "qbinomial(4, 2)", "1 + q + 2*q^2 + q^3 + q^4";
    "eta v" => Prelude, "Dedekind's eta function of the nome, with its factor v^(1/24).", "take 4 (eta(q)^24)", "[0, 1, -24, 252]";
    "theta2 v" => Prelude, "Jacobi's theta function: the sum of v^((k + 1/2)^2) over all whole k.", "take 4 (theta2(q)^4)", "[0, 16, 0, 64]";
    "theta3 v" => Prelude, "Jacobi's theta function, and Ramanujan's phi: the sum of v^(k^2) over all whole k.", "take 5 (theta3(q))", "[1, 2, 0, 0, 2]";
    "theta4 v" => Prelude, "Jacobi's theta function theta3(-v).", "take 5 (theta4(q))", "[1, -2, 0, 0, 2]";
    "ramanujanPsi v" => Prelude, "Ramanujan's theta function psi: the sum of v^(k(k + 1)/2) over k >= 0.", "take 4 (ramanujanPsi(q))", "[1, 1, 0, 1]";
    "ramanujanChi v" => Prelude, "Ramanujan's chi: the product of 1 + v^k over odd k.", "take 5 (ramanujanChi(q))", "[1, 1, 0, 1, 1]";
    "ramanujanF a b" => Prelude, "Ramanujan's general theta function. His f(-q) is `ramanujanF(-q, -q^2)`.", "take 6 (ramanujanF(-q, -q^2))", "[1, -1, -1, 0, 0, 1]";
}

/// At a series, by the polynomial in q. Elsewhere by Pascal's rule, which needs no division.
fn qbinomial(arguments: &[Value]) -> Result<Value> {
    let (top, k) = (arguments[0].to_count()? as i64, arguments[1].to_index()?);
    let point = arguments.get(2).cloned().unwrap_or_else(|| Series::from(Variable::Q).into());
    let Ok(k) = usize::try_from(k.min(top.saturating_sub(k))) else { return Ok(0.into()) };
    Limit::Length.check((k as u64 + 1).saturating_mul(top as u64))?;
    if k > 0 && matches!(point, Value::Series(_)) {
        let polynomial = Value::from(Series::from(gaussian_polynomial(top as usize, k)?));
        return if arguments.len() > 2 { apply(&polynomial, &[point]) } else { Ok(polynomial) };
    }
    let mut column = vec![Value::from(1); k + 1];
    for _ in k as i64..top {
        let mut power = Value::from(1);
        for j in 1..=k {
            power = mul(power, point.clone())?;
            column[j] = add(column[j - 1].clone(), mul(power.clone(), column[j].clone())?)?;
        }
    }
    Ok(column.swap_remove(k))
}

/// The product of `(1 - q^(top - k + j))/(1 - q^j)` for j from 1 to k.
fn gaussian_polynomial(top: usize, k: usize) -> Result<Polynomial> {
    let mut terms = vec![Number::ONE];
    for j in 1..=k {
        budget::look()?;
        terms.resize(j * (top - k) + 1, Number::ZERO);
        for power in (top - k + j..terms.len()).rev() {
            terms[power] = &terms[power] - &terms[power - (top - k + j)];
        }
        for power in j..terms.len() {
            terms[power] = &terms[power] + &terms[power - j];
        }
    }
    Ok(Polynomial::from_dense(Variable::Q, terms))
}
