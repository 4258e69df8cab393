//! The operators on every kind of value. Lists compute as series, and give lists again.

use crate::base::{Error, Limit, Result, budget};
use crate::eval::Value;
use crate::eval::value::list::List;
use crate::eval::value::matrices;
use crate::number::{Number, special};
use crate::series::Series;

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
    match value.clone().settle()? {
        Value::List(list) => as_list(&function(&list.to_series()?)?, 1),
        Value::Matrix(matrix) => Ok(matrix.map(|entry| Ok(function(&entry.to_series()?)?.into()))?.into()),
        Value::Number(number) => {
            let result = function(&number.into())?;
            Ok(result.as_constant().map_or_else(|| result.into(), Value::Number))
        }
        other => Ok(function(&other.to_series()?)?.into()),
    }
}

/// `on_sequence` for a function of each term by itself, which keeps the length of a list.
pub(crate) fn termwise(value: &Value, function: impl Fn(&Series) -> Result<Series>) -> Result<Value> {
    match value.clone().settle()? {
        list @ Value::List(_) => as_list(&function(&list.to_series()?)?, length_of(&list)?.unwrap_or(0)),
        other => on_sequence(&other, function),
    }
}

/// A function with a power series, which at a matrix is that series of the matrix.
pub(crate) fn analytic(value: &Value, function: impl Fn(&Series) -> Result<Series>) -> Result<Value> {
    match value.clone().settle()? {
        Value::Matrix(matrix) => {
            Ok(matrices::series_at(&function(&crate::poly::Variable::X.into())?, &matrix)?.into())
        }
        other => on_sequence(&other, function),
    }
}

pub(in crate::eval) fn product_length(a: u64, b: u64) -> u64 {
    if a == 0 || b == 0 { 0 } else { a + b - 1 }
}

/// Combines two sequences. The result is a list if one is a list and the other no series.
pub(in crate::eval) fn on_sequences(
    a: Value,
    b: Value,
    operation: fn(&Series, &Series) -> Result<Series>,
    length: fn(u64, u64) -> u64,
) -> Result<Value> {
    let (a, b) = (a.settle()?, b.settle()?);
    let result = operation(&a.to_series()?, &b.to_series()?)?;
    match (&a, &b) {
        (Value::Series(_), _) | (_, Value::Series(_)) => Ok(result.into()),
        (Value::Number(_), Value::Number(_)) => {
            Ok(result.as_constant().map_or_else(|| result.into(), Value::Number))
        }
        _ => as_list(&result, length_of(&a)?.zip(length_of(&b)?).map_or(0, |(a, b)| length(a, b))),
    }
}

pub(crate) fn add(a: Value, b: Value) -> Result<Value> {
    match (a.settle()?, b.settle()?) {
        (Value::Number(a), Value::Number(b)) => Ok((&a + &b).into()),
        (Value::Matrix(matrix), other) | (other, Value::Matrix(matrix)) => {
            Ok(matrix.add(&matrices::of_same_shape(&other, &matrix)?)?.into())
        }
        (a, b) => on_sequences(a, b, Series::add, u64::max),
    }
}

pub(crate) fn neg(a: Value) -> Result<Value> {
    match a {
        Value::Number(number) => Ok((-&number).into()),
        Value::Series(series) => Ok(series.neg().into()),
        other => mul((-1).into(), other),
    }
}

pub(crate) fn sub(a: Value, b: Value) -> Result<Value> {
    add(a, neg(b)?)
}

pub(crate) fn mul(a: Value, b: Value) -> Result<Value> {
    match (a.settle()?, b.settle()?) {
        (Value::Number(a), Value::Number(b)) => Ok((&a * &b).into()),
        (Value::Matrix(a), Value::Matrix(b)) => Ok(a.mul(&b)?.into()),
        (Value::Matrix(_), Value::List(_)) | (Value::List(_), Value::Matrix(_)) => {
            Err(Error::new("a matrix times a list has two readings: a vector, or a series")
                .with_help("write a column as `transpose (matrix [v])`, or a series as `poly v`"))
        }
        (Value::Matrix(matrix), factor) | (factor, Value::Matrix(matrix)) => {
            Ok(matrix.scale(&factor.to_coefficient()?)?.into())
        }
        (a, b) => on_sequences(a, b, Series::mul, product_length),
    }
}

pub(crate) fn div(a: Value, b: Value) -> Result<Value> {
    match (a.settle()?, b.settle()?) {
        (Value::Number(a), Value::Number(b)) => Ok(a.divide(&b)?.into()),
        (a, Value::Matrix(b)) => mul(a, b.inverse()?.into()),
        (a @ Value::Matrix(_), b) => mul(a, div(1.into(), b)?),
        (a, b) => on_sequences(a, b, Series::div, |a, b| (a + 1).saturating_sub(b).max(1)),
    }
}

pub(crate) fn pow(base: Value, exponent: Value) -> Result<Value> {
    match (base.settle()?, exponent.settle()?) {
        (Value::Number(base), Value::Number(exponent)) => Ok(base.power(&exponent)?.into()),
        (Value::Matrix(base), exponent) => {
            let exponent = exponent.to_whole()?.to_i64().ok_or_else(|| Limit::Digits.exceeded())?;
            Ok(base.pow(exponent)?.into())
        }
        (base, Value::Number(exponent)) => on_sequence(&base, |series| series.pow(&exponent)),
        (base, exponent) => on_sequences(base, exponent, Series::pow_series, |_, _| 1),
    }
}

pub(crate) fn factorial(value: &Value) -> Result<Value> {
    let n = u64::try_from(value.to_index()?).map_err(|_| {
        Error::new("a negative number has no factorial").with_help("check the range of the index")
    })?;
    Ok(special::factorial(n)?.into())
}

/// Combines numbers in pairs of like size, so that a long sum or product meets large numbers seldom.
struct Balanced {
    combine: fn(&Number, &Number) -> Number,
    /// Partial results, the largest first.
    partial: Vec<Number>,
}

impl Balanced {
    fn push(&mut self, mut number: Number) {
        while let Some(earlier) = self.partial.pop_if(|earlier| earlier.bits() <= 2 * number.bits().max(512))
        {
            number = (self.combine)(&earlier, &number);
        }
        self.partial.push(number);
    }

    fn finish(self) -> Option<Number> {
        self.partial.into_iter().rev().reduce(|later, earlier| (self.combine)(&earlier, &later))
    }
}

/// A sum of many values.
pub(crate) struct Total {
    numbers: Balanced,
    series: Vec<Series>,
    others: Vec<Value>,
}

impl Default for Total {
    fn default() -> Self {
        Self {
            numbers: Balanced { combine: |a, b| a + b, partial: Vec::new() },
            series: Vec::new(),
            others: Vec::new(),
        }
    }
}

impl Total {
    pub fn add(&mut self, value: Value) -> Result<()> {
        budget::poll()?;
        match value.settle()? {
            Value::Number(number) => self.numbers.push(number),
            Value::Series(series) => self.series.push(series),
            other @ (Value::List(_) | Value::Matrix(_)) => self.others.push(other),
            other => return Err(other.mismatch("something to add")),
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Value> {
        let number = self.numbers.finish();
        let scalar = if self.series.is_empty() {
            number.map(Value::Number)
        } else {
            self.series.extend(number.map(Series::from));
            Some(Series::sum(self.series)?.into())
        };
        let mut parts = self.others.into_iter().chain(scalar);
        parts.next().map_or(Ok(0.into()), |first| parts.try_fold(first, add))
    }
}

/// The product of the values, in their order.
pub(crate) fn product(values: impl Iterator<Item = Result<Value>>) -> Result<Value> {
    let (mut numbers, mut rest) = (Balanced { combine: |a, b| a * b, partial: Vec::new() }, None);
    for value in values {
        budget::poll()?;
        match value?.settle()? {
            Value::Number(number) => numbers.push(number),
            other => rest = Some(mul(rest.unwrap_or_else(|| 1.into()), other)?),
        }
    }
    let number = numbers.finish().unwrap_or(Number::ONE).into();
    rest.map_or_else(|| Ok(Value::clone(&number)), |rest| mul(number.clone(), rest))
}
