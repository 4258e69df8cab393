//! Matrices among the other values.

use std::cell::RefCell;
use std::rc::Rc;

use crate::base::{Error, Result};
use crate::eval::Value;
use crate::eval::value::list::List;
use crate::poly::matrix::Matrix;
use crate::poly::{Polynomial, Variable, Variables};
use crate::series::infinite::endless::{Reach, Summands};
use crate::series::{Coefficient, Series};

pub(crate) type Entries = Matrix<Coefficient>;

impl Value {
    /// A matrix, or a list of rows as one.
    pub fn to_matrix(&self) -> Result<Rc<Entries>> {
        match self.clone().settle()? {
            Value::Matrix(matrix) => Ok(matrix),
            Value::List(list) => {
                let row = |row: &Value| match row {
                    Value::List(row) => {
                        row.values("place in a matrix")?.iter().map(Value::to_coefficient).collect()
                    }
                    other => Err(other
                        .mismatch("a row")
                        .with_help("write the rows as lists: `matrix [[1, 1], [1, 0]]`")),
                };
                let mut rows: Vec<Vec<_>> =
                    list.values("place in a matrix")?.iter().map(row).collect::<Result<_>>()?;
                let order = rows.len();
                if (1..).zip(&rows).all(|(length, row)| row.len() == length) {
                    rows.iter_mut().for_each(|row| row.resize(order, crate::series::Coefficient::ZERO));
                }
                Ok(Rc::new(Matrix::new(rows)?))
            }
            other => Err(other.mismatch("a matrix")),
        }
    }
}

pub(in crate::eval) fn row(matrix: &Entries, index: usize) -> Result<List> {
    matrix.row(index).iter().cloned().map(Value::of_coefficient).collect()
}

pub(in crate::eval) fn rows(matrix: &Entries) -> Result<List> {
    (0..matrix.rows()).map(|index| row(matrix, index)).collect()
}

/// The other operand of a sum with `matrix`: a number or a series stands for that multiple of the identity.
pub(in crate::eval) fn of_same_shape(operand: &Value, matrix: &Entries) -> Result<Entries> {
    match operand {
        Value::Matrix(other) => Ok(Entries::clone(other)),
        scalar => Matrix::identity(matrix.rows())?.scale(&scalar.to_coefficient()?),
    }
}

fn polynomial_at(polynomial: &Polynomial, variable: Variable, matrix: &Entries) -> Result<Entries> {
    let identity = matrix.pow(0)?;
    let (mut sum, mut power, mut reached) = (identity.scale(&Coefficient::ZERO)?, identity, 0);
    for (exponent, row) in polynomial.rows(variable) {
        (power, reached) = (power.mul(&matrix.pow(exponent - reached)?)?, exponent);
        sum = sum.add(&power.scale(&row.into())?)?;
    }
    Ok(sum)
}

pub(super) fn entries(matrix: &Entries) -> impl Iterator<Item = &Coefficient> {
    (0..matrix.rows()).flat_map(|index| matrix.row(index))
}

/// The variables of its entries.
pub(crate) fn ring(matrix: &Entries) -> Variables {
    entries(matrix).fold(Variables::NONE, |all, entry| match entry {
        Coefficient::Row(series) => all.merged(series.variables()),
        _ => all,
    })
}

/// `series(matrix)`. An endless series needs a matrix whose powers vanish at 0 from some one on.
pub(crate) fn series_at(series: &Series, matrix: &Entries) -> Result<Entries> {
    let variable = series.variable();
    if let Some(quotient) = series.exact()? {
        let above = polynomial_at(quotient.numerator(), variable, matrix)?;
        if quotient.as_polynomial().is_some() {
            return Ok(above);
        }
        return above.mul(&polynomial_at(quotient.denominator(), variable, matrix)?.inverse()?);
    }
    let size = matrix.rows() as i64;
    let vanishes = |matrix: &Entries| entries(matrix).all(Coefficient::is_zero);
    let refusal = || {
        Error::new("an endless series at this matrix would make every term an endless sum")
            .with_help("multiply the matrix by a variable, as in `exp(x*M)`")
    };
    if series.has_rows() || series.pole()?.is_some() {
        return Err(refusal());
    }
    if vanishes(&matrix.pow(size)?) {
        return series_at(&series.truncation(size)?, matrix);
    }
    let variables = ring(matrix).union(series.variables().without(variable))?;
    let first = variables.first().ok_or_else(refusal)?;
    let constants = matrix.map(|entry| match entry.to_series()? {
        entry if entry.variables().contains(first) && entry.pole()?.is_some() => Err(refusal()),
        entry => entry.coefficient_in(first, 0),
    })?;
    let pace = if vanishes(&constants) { 1 } else { size };
    if !vanishes(&constants.pow(pace)?) {
        return Err(refusal());
    }
    let powers = Rc::new(RefCell::new(vec![matrix.pow(0)?, matrix.clone()]));
    let entry = |row, column| {
        let summands =
            EntryOfPowers { series: series.clone(), powers: Rc::clone(&powers), row, column, pace };
        Series::endless_sum(summands, variables).map(Coefficient::from)
    };
    Matrix::new(
        (0..matrix.rows())
            .map(|row| (0..matrix.rows()).map(|column| entry(row, column)).collect())
            .collect::<Result<_>>()?,
    )
}

struct EntryOfPowers {
    series: Series,
    powers: Rc<RefCell<Vec<Entries>>>,
    row: usize,
    column: usize,
    /// The powers that it takes to gain one in valuation.
    pace: i64,
}

impl Summands for EntryOfPowers {
    fn reach(&self, exponent: i64) -> Result<Reach> {
        Ok(Reach::Count(((exponent + 1) * self.pace).max(0) as u64))
    }

    fn looks_ahead(&self) -> bool {
        false
    }

    fn summand(&self, position: u64) -> Result<Coefficient> {
        while self.powers.borrow().len() <= position as usize {
            let next =
                self.powers.borrow().last().map(|last| last.mul(&self.powers.borrow()[1])).transpose()?;
            self.powers.borrow_mut().extend(next);
        }
        let entry = self.powers.borrow()[position as usize].row(self.row)[self.column].clone();
        entry.mul(&self.series.coefficient(position as i64)?)
    }
}
