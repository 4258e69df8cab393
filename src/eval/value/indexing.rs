//! `f[n]`, `f[n, k]`, `f[1/2]`, `list[i]` and `M[r, c]`.

use super::chart::Chart;
use crate::base::{Error, Result};
use crate::eval::Value;
use crate::eval::value::matrices;
use crate::number::Number;
use crate::poly::Variable;
use crate::series::Series;

fn out_of_range(index: i64, what: &str, length: u64) -> Error {
    Error::new(format!("there is no {what} {index}: there are {length}")).with_help("indices count from 0")
}

impl Value {
    /// A rational number, as an index may be.
    pub fn to_exponent(&self) -> Result<Number> {
        self.plain_number().filter(Number::is_rational).map_or_else(|| self.to_whole(), Ok)
    }
}

/// The coefficient of a power of the first variable of the series, or of one that it lacks.
fn term(series: &Series, chart: &Chart, variable: Variable, exponent: &Number) -> Result<Value> {
    let term = match chart.index(variable, exponent)? {
        Some(index) => Value::term_of(series, variable, index)?,
        None => Value::term_of(&series.scale(&Number::ZERO).in_ring(series.ring()), variable, 0)?,
    };
    chart.outer(term)
}

fn coefficient(series: &Series, chart: &Chart, exponents: &[Number]) -> Result<Value> {
    let most = series.ring().count().max(2);
    let variable = match exponents.len() {
        1 => series.first_variable(),
        count if count <= most => series.row_variable(),
        _ => {
            return Err(Error::new(format!("this series takes at most {most} indices"))
                .with_help("write one for each variable, as in `f[n]` or `f[n, k]`"));
        }
    };
    index(term(series, chart, variable, &exponents[0])?, &exponents[1..])
}

pub(in crate::eval) fn index(subject: Value, indices: &[Number]) -> Result<Value> {
    let Some((first, rest)) = indices.split_first() else { return Ok(subject) };
    let position = || Value::from(first.clone()).to_index();
    let (subject, chart) = subject.uncharted()?;
    let item = match subject.into_operand()? {
        (Value::Series(series), _) => return coefficient(&series, &chart, indices),
        (Value::Number(number), ring) => {
            let constant = Series::from(number).in_ring(ring);
            term(&constant, &chart, constant.first_variable(), first)?
        }
        (Value::List(list), _) => {
            let first = position()?;
            match u64::try_from(first).ok().map(|position| list.get(position)).transpose()?.flatten() {
                Some(item) => item.force()?,
                None if first < 0 => {
                    return Err(
                        Error::new("a list has no negative indices").with_help("`last` gives its last item")
                    );
                }
                None if let Some(series) = list.as_series() => series.scale(&Number::ZERO).number(0)?.into(),
                None => return Err(out_of_range(first, "item", list.length()?)),
            }
        }
        (Value::Matrix(matrix), _) => {
            match usize::try_from(position()?).ok().filter(|row| *row < matrix.rows()) {
                Some(row) => chart.outer(matrices::row(&matrix, row)?.into())?,
                None => return Err(out_of_range(position()?, "row", matrix.rows() as u64)),
            }
        }
        (other, _) => return Err(other.mismatch("a series, a list or a matrix before `[`")),
    };
    index(item, rest)
}
