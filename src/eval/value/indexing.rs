//! `f[n]`, `f[n, k]`, `list[i]` and `M[r, c]`.

use crate::base::{Error, Result};
use crate::eval::Value;
use crate::eval::value::matrices;
use crate::series::Series;

fn out_of_range(index: i64, what: &str, length: u64) -> Error {
    Error::new(format!("there is no {what} {index}: there are {length}")).with_help("indices count from 0")
}

pub(in crate::eval) fn index(subject: Value, indices: &[i64]) -> Result<Value> {
    let Some((&first, rest)) = indices.split_first() else { return Ok(subject) };
    let (subject, ring) = subject.into_operand()?;
    let item = match subject {
        Value::Series(series) if let [column] = rest => {
            let row = series.coefficient_in(series.row_variable(), first)?;
            return Value::of_coefficient(row.to_series()?.coefficient(*column)?);
        }
        Value::Series(series) if rest.is_empty() => Value::term_of(&series, series.first_variable(), first)?,
        Value::Series(_) => {
            return Err(
                Error::new("a series takes at most two indices").with_help("write `f[n]` or `f[n, k]`")
            );
        }
        Value::Number(number) => {
            let constant = Series::from(number).in_ring(ring);
            Value::term_of(&constant, constant.first_variable(), first)?
        }
        Value::List(list) => {
            match u64::try_from(first).ok().map(|position| list.get(position)).transpose()?.flatten() {
                Some(item) => item.force()?,
                None if first < 0 => {
                    return Err(
                        Error::new("a list has no negative indices").with_help("`last` gives its last item")
                    );
                }
                None if list.as_series().is_some() => 0.into(),
                None => return Err(out_of_range(first, "item", list.length()?)),
            }
        }
        Value::Matrix(matrix) => match usize::try_from(first).ok().filter(|row| *row < matrix.rows()) {
            Some(row) => matrices::row(&matrix, row)?.into(),
            None => return Err(out_of_range(first, "row", matrix.rows() as u64)),
        },
        other => return Err(other.mismatch("a series, a list or a matrix before `[`")),
    };
    index(item, rest)
}
