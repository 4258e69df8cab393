//! Series in several variables: coefficients, tables and partial derivatives.

use std::rc::Rc;

use crate::base::{Error, Limit, Result};
use crate::eval::Value;
use crate::eval::value::application::substitute;
use crate::eval::value::arithmetic::on_sequence;
use crate::eval::value::calculus::Order;
use crate::eval::value::chart::entries_in_one_chart;
use crate::eval::value::list::List;
use crate::eval::value::matrices::Entries;
use crate::poly::{Variable, Variables};
use crate::series::Series;

table! { "several variables";
    "coeff f v k" => Series(coeff),
        "The coefficient of v^k, where f is expanded in v first.", "coeff(exp(x*y), y, 3)", "1/6*x^3";
    "subst f v value" => Series(|a| subst(&a[0], a[1].to_variable()?, &a[2])),
        "Puts a value in the place of one variable or parameter, also in a list or a matrix.", "subst(x + y^2, y, 3)", "9 + x";
    "diagonal f" => Series(diagonal),
        "The terms with equal powers of all the variables, as a series in the first. Parameters stay.",
        "take 4 (diagonal (1/(1 - x - y)))", "[1, 2, 6, 20]";
    "rows f" => Table(|a| rows(&a[0].to_series()?, false)),
        "Row n lists the coefficients, in the second variable, of the nth power of the first.",
        "take 3 (rows (1/(1 - x - x*y)))", "[[1], [1, 1], [1, 2, 1]]";
    "erows f" => Table(|a| rows(&a[0].to_series()?, true)),
        "The rows, with row n times n!.", "take 3 (erows (exp(x*(1 + y))))", "[[1], [1, 1], [1, 2, 1]]";
    "column k f" => Series(|a| column(&a[0], &a[1])),
        "The series of column k of a triangle: the coefficient of that power of the second variable.", "take 5 (column 2 (1/(1 - x - x*y)))", "[0, 0, 1, 3, 6]";
    "diagonals f" => Table(|a| diagonals(a[0].to_series()?)),
        "The terms by total degree, each list from the pure power of the second variable.",
        "take 3 (diagonals (1/(1 - z - 2u)))", "[[1], [2, 1], [4, 4, 1]]";
    "triangle k f" => Prelude, "The first k rows, with n + 1 entries in row n.", "triangle 3 (1/(1 - x))", "[[1], [1, 0], [1, 0, 0]]";
    "etriangle k f" => Prelude,
        "The same for an exponential generating function.", "etriangle 4 (exp(u*(exp(z) - 1)))", "[[1], [0, 1], [0, 1, 1], [0, 1, 3, 1]]";
    "diff f v [k]" => Series(diff), "The partial derivative in the variable v, taken once or k times.", "diff(x^2*y, y)", "x^2";
    "dz f" => Series(|a| on_sequence(&a[0], |f| f.derivative(present_or(f, Variable::Z, Some(f.row_variable()))))),
        "The derivative in z or, without a z, in the variable of the rows.", "dz (z^2 + u)", "2*z";
    "du f" => Series(|a| on_sequence(&a[0], |f| f.derivative(present_or(f, Variable::U, f.ring().without(f.row_variable()).first())))),
        "The derivative in u or, without a u, in the second variable.", "du (z + u^2)", "2*u";
}

fn diff(arguments: &[Value]) -> Result<Value> {
    let order = arguments.get(2).map_or(Ok(1), Value::to_count)?;
    Limit::Recursion.check(order)?;
    super::series::in_variable(arguments, Order::Derivative(order))
}

type EntryFunction = Rc<dyn Fn(&Value) -> Result<Value>>;

/// Applies a function of a number or a series to each of those in a list or a matrix.
fn each_entry(value: &Value, function: &EntryFunction) -> Result<Value> {
    let (inner, function_too) = (value.uncharted()?.0, Rc::clone(function));
    let items =
        || Ok(Value::from(value.to_list()?.map(move |item| each_entry(&item.force()?, &function_too))));
    match inner {
        Value::List(_) => items(),
        Value::Matrix(_) => {
            entries_in_one_chart(&[items()?], |rows| Ok(Entries::clone(&*rows[0].to_matrix()?).into()))
        }
        _ => function(value),
    }
}

fn coeff(arguments: &[Value]) -> Result<Value> {
    let (variable, exponent) = (arguments[1].to_variable()?, arguments[2].to_exponent()?);
    let of_series = move |value: &Value| {
        let (inner, chart) = value.uncharted()?;
        let (series, own) = (inner.to_series()?, chart.own(variable));
        let term = match chart.index(own, &exponent)? {
            Some(index) => series.coefficient_of(own, index)?,
            None => series.scale(&0.into()).into(),
        };
        chart.outer(Value::of_coefficient(term)?.in_ring(inner.ring().without(own)))
    };
    each_entry(&arguments[0], &(Rc::new(of_series) as Rc<_>))
}

fn subst(subject: &Value, variable: Variable, image: &Value) -> Result<Value> {
    let image = image.clone();
    let of_series = move |value: &Value| match value.clone().into_operand()? {
        (Value::Number(_), ring) if !ring.contains(variable) => Ok(value.clone()),
        _ => substitute(value, &[variable], std::slice::from_ref(&image)),
    };
    each_entry(subject, &(Rc::new(of_series) as Rc<_>))
}

fn diagonal(arguments: &[Value]) -> Result<Value> {
    let series = arguments[0].to_series()?;
    let variables: Variables = series.ring().iter().filter(|variable| !variable.is_parameter()).collect();
    let variables = if variables.is_empty() { series.ring() } else { variables };
    let ring = variables.iter().skip(1).fold(series.ring(), Variables::without);
    Ok(series.diagonal(variables)?.in_ring(ring).into())
}

fn present_or(series: &Series, variable: Variable, otherwise: Option<Variable>) -> Variable {
    otherwise.filter(|_| !series.ring().contains(variable)).unwrap_or(variable)
}

fn refuse_negative_rows(series: &Series) -> Result<()> {
    if series.variable() == series.row_variable() { List::of_padded(series).map(drop) } else { Ok(()) }
}

fn rows(series: &Series, is_exponential: bool) -> Result<Value> {
    refuse_negative_rows(series)?;
    let variable = series.row_variable();
    let later = series.ring().without(variable);
    let series = if is_exponential && series.variable() == variable { series.e2o()? } else { series.clone() };
    let row = move |n| series.coefficient_in(variable, n)?.to_series().map(|row| row.in_ring(later));
    Ok(List::tabulated(move |n| Ok(List::of_terms(&row(n)?)?.into())).into())
}

fn diagonals(series: Series) -> Result<Value> {
    refuse_negative_rows(&series)?;
    let refuse_pole = |row: &Series| match row.pole()? {
        Some(_) => Err(Error::new("a row has negative powers, which a diagonal would hide")
            .with_help(format!("multiply by a power of {}", row.variable()))),
        None => Ok(()),
    };
    series.check_rows_for_poles(refuse_pole)?;
    let entry = move |n: i64, k: i64| {
        let row = series.coefficient_in(series.row_variable(), n)?.to_series()?;
        let second = series.ring().without(series.row_variable()).first().unwrap_or(row.variable());
        Value::of_coefficient(refuse_pole(&row).and_then(|()| row.coefficient_in(second, k))?)
    };
    Ok(List::tabulated(move |total| {
        Ok((0..=total).map(|n| entry(n, total - n)).collect::<Result<List>>()?.into())
    })
    .into())
}

fn column(index: &Value, table: &Value) -> Result<Value> {
    let series = table.to_series()?.in_ring(table.ring());
    let second = series.ring().without(series.row_variable()).first().unwrap_or(Variable::Y);
    coeff(&[table.clone(), Series::from(second).into(), index.clone()])
}
