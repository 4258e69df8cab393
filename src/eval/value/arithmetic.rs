//! The operators on every kind of value. Lists compute as series, and give lists again.

use super::list::List;
use super::symbolic::Operation;
use super::{Value, chart, dirichlet, matrices};
use crate::base::{Error, ErrorKind, Limit, Result, Signal};
use crate::number::{Number, special};
use crate::poly::{Variable, Variables};
use crate::series::{Coefficient, Series};
use crate::syntax::tree::ProductOperator;

/// A series as a list: a polynomial has at least `length` items. With negative powers it stays a series.
pub(crate) fn as_list(series: &Series, length: u64) -> Result<Value> {
    if crate::base::error::attempt(series.pole())?.is_none_or(|pole| pole.is_some()) {
        return Ok(series.clone().into());
    }
    let list = List::of_terms(series)?;
    if !list.ends()? {
        return Ok(list.into());
    }
    let own = if series.polynomial()?.is_some_and(|polynomial| polynomial.is_zero()) {
        length.min(1)
    } else {
        list.length()?
    };
    Ok(list.take(own.max(length))?.into_iter().collect::<List>().into())
}

/// The length of a finite list. A number counts as one item.
fn length_of(value: &Value) -> Result<Option<u64>> {
    match value {
        Value::List(list) if list.ends()? => list.length().map(Some),
        Value::List(_) => Ok(None),
        _ => Ok(Some(1)),
    }
}

/// Applies a function of a series to a series, a list, a number, or each entry of a matrix.
pub(crate) fn on_sequence(value: &Value, function: impl Fn(&Series) -> Result<Series>) -> Result<Value> {
    let (value, ring) = value.clone().into_operand()?;
    let result = match value {
        Value::List(list) => return as_list(&function(&list.to_series()?)?, 1),
        Value::Matrix(matrix) => {
            return Ok(matrix.map(|entry| Ok(function(&entry.to_series()?)?.into()))?.into());
        }
        Value::Number(number) => {
            let result = function(&Series::from(number).in_ring(ring))?;
            result.as_constant().map_or_else(|| result.into(), Value::Number)
        }
        other => function(&other.values_as_series()?.map_or_else(|| other.to_series(), Ok)?)?.into(),
    };
    Ok(result.in_ring(ring))
}

/// `on_sequence` for a function that reads the terms by powers of the first variable.
pub(crate) fn on_terms(value: &Value, function: impl Fn(&Series) -> Result<Series>) -> Result<Value> {
    on_sequence(value, |series| {
        let result = function(&series.by_first_variable()?)?;
        Ok(if series.is_single_row() { result.exact()?.map_or(result, Series::from) } else { result })
    })
}

/// `on_sequence` for a function that keeps the constant term of a series and the length of a list.
pub(crate) fn termwise(value: &Value, function: impl Fn(&Series) -> Result<Series>) -> Result<Value> {
    match value.clone().settle()? {
        list @ Value::List(_) => as_list(&function(&list.to_series()?)?, length_of(&list)?.unwrap_or(0)),
        _ => on_sequence(
            value,
            |series| if series.is_single_row() { Ok(series.clone()) } else { function(series) },
        ),
    }
}

/// A function with a power series, which at a matrix is that series of the matrix.
pub(crate) fn analytic(value: &Value, function: impl Fn(&Series) -> Result<Series>) -> Result<Value> {
    chart::in_one_chart(std::slice::from_ref(value), |inner| match inner[0].clone().settle()? {
        Value::Matrix(matrix) => Ok(matrices::series_at(&function(&Variable::X.into())?, &matrix)?.into()),
        Value::Dirichlet(series) => series.apply(function).map(Value::from),
        _ => on_sequence(&inner[0], function),
    })
}

fn product_length(a: u64, b: u64) -> u64 {
    if a == 0 || b == 0 { 0 } else { a + b - 1 }
}

/// Combines two sequences. The result is a list if one is a list and the other no series.
fn on_sequences(
    a: Value,
    b: Value,
    operation: fn(&Series, &Series) -> Result<Series>,
    length: fn(u64, u64) -> u64,
) -> Result<Value> {
    let result = operation(&a.to_series()?, &b.to_series()?)?;
    match (&a, &b) {
        (Value::Series(_), _) | (_, Value::Series(_)) => Ok(result.into()),
        (Value::Number(_), Value::Number(_)) => {
            Ok(result.as_constant().map_or_else(|| result.into(), Value::Number))
        }
        _ => as_list(&result, length_of(&a)?.zip(length_of(&b)?).map_or(0, |(a, b)| length(a, b))),
    }
}

/// An operation on settled operands, whose result keeps the variables of both.
fn binary(
    operation: Operation,
    a: Value,
    b: Value,
    compute: impl FnOnce(Value, Value) -> Result<Value>,
) -> Result<Value> {
    if let (Value::Symbolic(symbolic), _) | (_, Value::Symbolic(symbolic)) = (&a, &b) {
        return symbolic.trace.clone().operate(operation, &[a, b]);
    }
    let ((a, left), (b, right)) = (a.into_operand()?, b.into_operand()?);
    if a.is_symbolic() || b.is_symbolic() {
        return binary(operation, a.in_ring(left), b.in_ring(right), compute);
    }
    let has_list = matches!(a, Value::List(_)) || matches!(b, Value::List(_));
    let ring = left.merged(right).merged(if has_list { Variable::X.into() } else { Variables::NONE });
    let value = match (&a, &b) {
        (Value::Dirichlet(_), _) | (_, Value::Dirichlet(_)) => return dirichlet::operate(operation, &a, &b),
        // A power of a series makes its own chart.
        (_, Value::Number(_)) if matches!(operation, Operation::Power) && !a.is_charted_matrix() => {
            compute(a, b)
        }
        (Value::Charted(_), _) | (_, Value::Charted(_)) => chart::in_one_chart(&[a, b], |inner| {
            compute(inner[0].clone().settle()?, inner[1].clone().settle()?)
        }),
        _ => compute(a, b),
    };
    Ok(value?.in_ring(ring))
}

#[inline]
pub(crate) fn add(a: Value, b: Value) -> Result<Value> {
    if let (Value::Number(a), Value::Number(b)) = (&a, &b) {
        return Ok((a + b).into());
    }
    binary(Operation::Add, a, b, |a, b| match (a, b) {
        (Value::Matrix(matrix), other) | (other, Value::Matrix(matrix)) => {
            Ok(matrix.add(&matrices::of_same_shape(&other, &matrix)?)?.into())
        }
        (a, b) => on_sequences(a, b, Series::add, u64::max),
    })
}

pub(crate) fn neg(a: Value) -> Result<Value> {
    match a {
        Value::Number(number) => Ok((-&number).into()),
        Value::Series(series) => Ok(series.neg().in_ring(series.ring()).into()),
        other => mul((-1).into(), other),
    }
}

pub(crate) fn sub(a: Value, b: Value) -> Result<Value> {
    add(a, neg(b)?)
}

#[inline]
pub(crate) fn mul(a: Value, b: Value) -> Result<Value> {
    if let (Value::Number(a), Value::Number(b)) = (&a, &b) {
        return Ok((a * b).into());
    }
    binary(Operation::Multiply, a, b, |a, b| match (a, b) {
        (Value::Matrix(a), Value::Matrix(b)) => Ok(a.mul(&b)?.into()),
        (Value::Matrix(_), Value::List(_)) | (Value::List(_), Value::Matrix(_)) => {
            Err(Error::new("a matrix times a list has two readings: a vector, or a series")
                .with_help("write a column as `transpose (matrix [v])`, or a series as `poly v`"))
        }
        (Value::Matrix(matrix), factor) | (factor, Value::Matrix(matrix)) => {
            Ok(matrix.scale(&factor.to_coefficient()?)?.into())
        }
        (a, b) => on_sequences(a, b, Series::mul, product_length),
    })
}

#[inline]
pub(crate) fn div(a: Value, b: Value) -> Result<Value> {
    if let (Value::Number(a), Value::Number(b)) = (&a, &b) {
        return Ok(a.divide(b)?.into());
    }
    binary(Operation::Divide, a, b, |a, b| match (a, b) {
        (a, Value::Matrix(b)) => mul(a, b.inverse()?.into()),
        (a @ Value::Matrix(_), b) => mul(a, div(1.into(), b)?),
        (a, b) => on_sequences(a, b, Series::div, |a, b| (a + 1).saturating_sub(b).max(1)),
    })
}

#[inline]
pub(crate) fn pow(base: Value, exponent: Value) -> Result<Value> {
    if let (Value::Number(base), Value::Number(exponent)) = (&base, &exponent) {
        return Ok(base.power(exponent)?.into());
    }
    binary(Operation::Power, base, exponent, |base, exponent| match (base, exponent) {
        (Value::Matrix(base), exponent) => {
            let exponent = exponent.to_whole()?.to_i64().ok_or_else(|| Limit::Digits.exceeded())?;
            let modulus = matrices::entries(&base).find_map(Coefficient::modulus);
            let unit = modulus.map_or(Ok(Coefficient::ONE), |modulus| Coefficient::ONE.modulo(&modulus))?;
            Ok(base.pow(exponent)?.scale(&unit)?.into())
        }
        (Value::Number(base), exponent) if let Some(linear) = dirichlet::as_linear(&exponent)? => {
            dirichlet::power_of_number(&base, linear)
        }
        (base @ (Value::Series(_) | Value::Charted(_)), Value::Number(exponent)) => {
            let (inner, own) = base.uncharted()?;
            chart::power(&inner.to_series()?, own, &exponent)
        }
        (base, Value::Number(exponent)) => on_sequence(&base, |series| series.pow(&exponent)),
        (base, exponent) => {
            let signal = exponent.ring().contains(Variable::N).then_some(Signal::NeedsIndex);
            let power = on_sequences(base, exponent, Series::pow_series, |_, _| 1);
            power.map_err(
                |error| if error.kind() == ErrorKind::Invalid { error.with_signal(signal) } else { error },
            )
        }
    })
}

/// The product or quotient that the operator stands for.
#[inline]
pub(in crate::eval) fn product(operator: ProductOperator, a: Value, b: Value) -> Result<Value> {
    match operator {
        ProductOperator::Times => mul(a, b),
        ProductOperator::Over => div(a, b),
        ProductOperator::Hadamard => by_terms(a, b, Series::hadamard, u64::min),
        ProductOperator::Shuffle => {
            by_terms(with_whole_powers(a)?, with_whole_powers(b)?, Series::shuffle, product_length)
        }
        ProductOperator::Infiltration => {
            by_terms(with_whole_powers(a)?, with_whole_powers(b)?, Series::infiltration, product_length)
        }
    }
}

fn with_whole_powers(value: Value) -> Result<Value> {
    if value.uncharted()?.1.is_plain() { Ok(value) } else { value.to_series().map(Value::from) }
}

fn by_terms(
    a: Value,
    b: Value,
    operation: fn(&Series, &Series) -> Result<Series>,
    length: fn(u64, u64) -> u64,
) -> Result<Value> {
    binary(Operation::ProductByTerms, a, b, |a, b| {
        // Two constant terms meet in each of these products as they do in the plain one.
        let first = a.ring().merged(b.ring()).first();
        let is_constant_term = |value: &Value| matches!(value, Value::Series(series) if first.is_some_and(|first| !series.variables().contains(first)));
        if is_constant_term(&a) && is_constant_term(&b) {
            mul(a, b)
        } else {
            on_sequences(a, b, operation, length)
        }
    })
}

pub(crate) fn factorial(value: &Value) -> Result<Value> {
    let n = u64::try_from(value.to_index()?).map_err(|_| {
        Error::new("a negative number has no factorial").with_help("check the range of the index")
    })?;
    Ok(special::factorial(n)?.into())
}

/// The first or last index that a limit lets in: `sum(k = 0..n/2, ...)` stops at the floor.
pub(in crate::eval) fn whole_limit(limit: &Number, is_upper: bool) -> Result<Number> {
    if is_upper { limit.rounded_down() } else { Ok(-&(-limit).rounded_down()?) }
}
