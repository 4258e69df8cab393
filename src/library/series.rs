//! Calculus, and the passage between series, lists and recurrences.

use crate::base::{Error, Result};
use crate::eval::value::arithmetic::{on_sequence, on_terms};
use crate::eval::value::list::List;
use crate::eval::{Value, apply};
use crate::poly::Variable;
use crate::series::Series;

table! { "series";
    "deriv f [v]" => Series(|a| in_variable(a, Series::derivative)),
        "The derivative in the first variable, also written f', or in the variable v.", "deriv (x^3)", "3*x^2";
    "integ f [v]" => Series(|a| in_variable(a, Series::integral)),
        "The integral from 0 in the first variable, or in the variable v.", "integ (1 + x)", "x + 1/2*x^2";
    "converse f" => Series(|a| on_terms(&a[0], Series::converse)),
        "The series g with f(g) = x.", "take 5 (converse (x - x^2))", "[0, 1, 1, 2, 5]";
    "O power" => Series(big_o),
        "Terms that are not known, from this power on.", "1/(1 - x + O(x^3))", "1 + x + x^2 + O(x^3)";
    "valuation f" => Size(|a| Ok(a[0].to_series()?.by_first_variable()?.valuation()?.ok_or_else(|| of_zero("valuation"))?.into())),
        "The exponent of the first term.", "valuation (sin(x) - x)", "3";
    "degree p" => Size(degree), "The degree of a polynomial in its first variable.", "degree ((1 + x)^3)", "3";
    "coeffs list" => List(coeffs), "The coefficients as a list.", "coeffs ((1 + x)^2)", "[1, 2, 1]";
    "poly list" => Series(poly), "The polynomial with these coefficients.", "poly [1, 0, 2]", "1 + 2*x^2";
    "seq a" => Series(seq),
        "The series of a function's values, with zeros before its first case; or of a list, or a polynomial in n.",
        "take 4 (seq (\\k -> k^2))", "[0, 1, 4, 9]";
}

/// Applies the operator in the variable that the second argument names, which joins the ring.
pub(super) fn in_variable(
    arguments: &[Value],
    operator: impl Fn(&Series, Variable) -> Result<Series>,
) -> Result<Value> {
    let named = arguments.get(1).map(Value::to_variable).transpose()?;
    let result = on_sequence(&arguments[0], |f| operator(f, named.unwrap_or(f.first_variable())))?;
    Ok(match (named, &result) {
        (Some(variable), Value::Series(series)) => {
            series.clone().in_ring(series.ring().merged(variable.into())).into()
        }
        _ => result,
    })
}

fn of_zero(what: &str) -> Error {
    Error::new(format!("zero has no {what}")).with_help("test for it first, with `f == 0`")
}

fn big_o(arguments: &[Value]) -> Result<Value> {
    let power = arguments[0].to_series()?;
    let is_monomial = power
        .as_quotient()
        .is_some_and(|q| q.numerator().term_count() == 1 && q.denominator().term_count() == 1);
    match power.valuation()? {
        Some(order) if is_monomial && !power.has_two_variables() => {
            Ok(Series::unknown_from(power.variable(), order).into())
        }
        _ => Err(Error::new("`O` takes a power of one variable").with_help("write it as in `O(x^5)`")),
    }
}

fn degree(arguments: &[Value]) -> Result<Value> {
    let polynomial = arguments[0].to_polynomial()?;
    if polynomial.is_zero() {
        return Err(of_zero("degree"));
    }
    Ok(polynomial.degree(arguments[0].to_series()?.first_variable()).into())
}

fn coeffs(arguments: &[Value]) -> Result<Value> {
    let list = match &arguments[0] {
        number @ (Value::Number(_) | Value::Constant(_)) => List::of_terms(&number.to_series()?)?,
        other => other.to_list()?,
    };
    Ok(if list.ends()? { list.all("end")?.into_iter().collect() } else { list }.into())
}

fn poly(arguments: &[Value]) -> Result<Value> {
    let series = arguments[0].to_series()?;
    if let Some(polynomial) = series.polynomial()? {
        return Ok(Value::from(polynomial).in_ring(series.ring()));
    }
    // A truncated series gives its known terms.
    match series.known_order()? {
        Some(order) => Ok(series.truncation(order)?.in_ring(series.ring()).into()),
        None => arguments[0].to_polynomial().map(Value::from),
    }
}

fn seq(arguments: &[Value]) -> Result<Value> {
    if arguments[0].ring().contains(Variable::N) {
        let term = arguments[0].to_series()?;
        return Ok(
            List::series_of(0, move |n| Ok(term.substitute(&[(Variable::N, n.into())])?.into()))?.into()
        );
    }
    let Value::Function(function) = &arguments[0] else { return Ok(arguments[0].to_series()?.into()) };
    let (start, function) = (function.first_case().unwrap_or(0).max(0), arguments[0].clone());
    Ok(List::series_of(start, move |n| apply(&function, &[n.into()]))?.into())
}
