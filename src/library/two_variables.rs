//! Series in two variables as tables, and their partial derivatives.

use crate::base::{Error, Limit, Result, budget};
use crate::eval::Value;
use crate::eval::value::arithmetic::on_sequence;
use crate::eval::value::list::List;
use crate::poly::Variable;
use crate::series::Series;

table! { "two variables";
    "rows f" => Table(|a| rows(&a[0].to_series()?, false)),
        "Row n lists the coefficients, in the second variable, of the nth power of the first.",
        "take 3 (rows (1/(1 - x - x*y)))", "[[1], [1, 1], [1, 2, 1]]";
    "erows f" => Table(|a| rows(&a[0].to_series()?, true)),
        "The rows, with row n times n!.", "take 3 (erows (exp(x*(1 + y))))", "[[1], [1, 1], [1, 2, 1]]";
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
    super::series::in_variable(arguments, |series, variable| {
        (0..order).try_fold(series.clone(), |f, _| budget::poll().and_then(|()| f.derivative(variable)))
    })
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
    let series = if is_exponential && series.variable() == variable { series.e2o()? } else { series.clone() };
    Ok(List::tabulated(
        move |n| Ok(List::of_terms(&series.coefficient_in(variable, n)?.to_series()?)?.into()),
    )
    .into())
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
        Value::of_coefficient(refuse_pole(&row).and_then(|()| row.coefficient(k))?)
    };
    Ok(List::tabulated(move |total| {
        Ok((0..=total).map(|n| entry(n, total - n)).collect::<Result<List>>()?.into())
    })
    .into())
}
