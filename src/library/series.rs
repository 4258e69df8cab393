//! Calculus, and the passage between series, lists and recurrences.

use crate::base::{Error, Result};
use crate::eval::value::arithmetic::on_terms;
use crate::eval::value::calculus::{Order, calculus};
use crate::eval::value::chart::in_one_chart;
use crate::eval::value::list::List;
use crate::eval::{Value, apply, of_function};
use crate::holonomic::{Description, described, series_of};
use crate::number::Number;
use crate::poly::Variable;
use crate::series::Series;

table! { "series";
    "deriv f [v]" => Series(|a| in_variable(a, Order::Derivative(1))),
        "The derivative in the first variable, also written f', or in the variable v.", "deriv (x^3)", "3*x^2";
    "integ f [v]" => Series(|a| in_variable(a, Order::Integral)),
        "The integral from 0 in the first variable, or in the variable v.", "integ (1 + x)", "x + 1/2*x^2";
    "converse f" => Series(|a| converse(&a[0])),
        "The series g with f(g) = x: reversion, or Lagrange inversion.", "take 5 (converse (x - x^2))", "[0, 1, 1, 2, 5]";
    "O power" => Series(|a| in_one_chart(a, big_o)),
        "Terms that are not known, from this power on.", "1/(1 - x + O(x^3))", "1 + x + x^2 + O(x^3)";
    "valuation f" => Size(|a| exponent_of(&a[0], |f| f.by_first_variable()?.valuation()?.ok_or_else(|| of_zero("valuation")))),
        "The exponent of the first term.", "valuation (sin(x) - x)", "3";
    "degree p" => Size(|a| exponent_of(&a[0], degree)), "The degree of a polynomial in its first variable.", "degree ((1 + x)^3)", "3";
    "coeffs list" => List(coeffs), "The coefficients as a list.", "coeffs ((1 + x)^2)", "[1, 2, 1]";
    "poly list" => Series(|a| in_one_chart(a, poly)), "The polynomial with these coefficients.", "poly [1, 0, 2]", "1 + 2*x^2";
    "seq a" => Series(seq),
        "The series of a function's values, with zeros before its first case; or of a list, or a formula in n.",
        "take 4 (seq (\\k -> k^2))", "[0, 1, 4, 9]";
}

/// In the variable that the second argument names, if there is one.
pub(super) fn in_variable(arguments: &[Value], order: Order) -> Result<Value> {
    calculus(&arguments[0], arguments.get(1).map(Value::to_variable).transpose()?, order)
}

/// With fractional powers, f = c*t^k + ... in a root t of x, and the converse of f^(1/k) gives t.
fn converse(value: &Value) -> Result<Value> {
    let (Value::Series(series), chart) = value.uncharted()? else { return on_terms(value, Series::converse) };
    let variable = series.first_variable();
    let first = if chart.root(variable) > 1 { series.valuation()?.filter(|first| *first > 0) } else { None };
    let Some(first) = first else { return on_terms(value, Series::converse) };
    let inner = series.pow(&Number::ratio(1, first))?.converse()?.pow(&chart.root(variable).into())?;
    chart.with_root(variable, first).outer(inner.into())
}

/// A power in the inner series, as one of the first variable.
fn exponent_of(value: &Value, read: impl FnOnce(&Series) -> Result<i64>) -> Result<Value> {
    let (inner, chart) = value.uncharted()?;
    let series = inner.to_series()?;
    Ok(Number::ratio(read(&series)?, chart.root(series.first_variable())).into())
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
        Some(order) if is_monomial && !power.has_rows() => {
            Ok(Series::unknown_from(power.variable(), order).into())
        }
        _ => Err(Error::new("`O` takes a power of one variable").with_help("write it as in `O(x^5)`")),
    }
}

fn degree(series: &Series) -> Result<i64> {
    let polynomial = Value::from(series.clone()).to_polynomial()?.without_hidden_zeros()?;
    if polynomial.is_zero() { Err(of_zero("degree")) } else { Ok(polynomial.degree(series.first_variable())) }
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

pub(super) fn seq(arguments: &[Value]) -> Result<Value> {
    if let Value::Sequence(term) = arguments[0].clone().settle()? {
        return Ok(series_of(&term, Variable::X, 0)?.into());
    }
    let (own, described_one) = (arguments[0].clone(), arguments[0].clone());
    let series = if own.ring().contains(Variable::N) {
        let term = own.to_series()?;
        List::series_of(0, move |n| Ok(term.substitute(&[(Variable::N, n.into())])?.into()))?
    } else {
        let Value::Function(function) = &own else { return Ok(own.to_series()?.into()) };
        List::series_of(function.first_case().unwrap_or(0).max(0), move |n| apply(&own, &[n.into()]))?
    };
    let describe = move || match described_one.ring().contains(Variable::N) {
        true => super::formulas::quotient(&described_one).map(|term| Description::Terms(term.into())),
        false => of_function(&described_one).map(Description::Terms),
    };
    Ok(described(&series, describe).into())
}
