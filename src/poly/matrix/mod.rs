//! Matrices over any field whose members can be an `MatrixEntry`.

mod berkowitz;
mod elimination;
mod entry;

pub(crate) use entry::MatrixEntry;

use crate::base::{Error, Limit, Result, budget};
use crate::number::{Number, multimodular};

/// At least one row and one column.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Matrix<T> {
    columns: usize,
    /// Row after row.
    entries: Vec<T>,
}

impl<T> Matrix<T> {
    pub fn new(rows: Vec<Vec<T>>) -> Result<Self> {
        let columns = rows.first().map_or(0, Vec::len);
        if let Some(odd) = rows.iter().position(|row| row.len() != columns) {
            let lengths = format!("row 0 has {columns} and row {odd} has {}", rows[odd].len());
            return Err(Error::new(format!("the rows of a matrix need the same length, but {lengths}")));
        }
        check_size(rows.len(), columns)?;
        Ok(Self { columns, entries: rows.into_iter().flatten().collect() })
    }

    fn from_fn(
        rows: usize,
        columns: usize,
        mut entry: impl FnMut(usize, usize) -> Result<T>,
    ) -> Result<Self> {
        check_size(rows, columns)?;
        let entries = (0..rows * columns)
            .map(|index| budget::poll().and_then(|()| entry(index / columns, index % columns)));
        Ok(Self { columns, entries: entries.collect::<Result<_>>()? })
    }

    /// How many rows there are.
    pub fn rows(&self) -> usize {
        self.entries.len() / self.columns
    }

    /// How many columns there are.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The row must exist.
    pub fn row(&self, row: usize) -> &[T] {
        &self.entries[row * self.columns..][..self.columns]
    }

    pub fn map<U>(&self, mut change: impl FnMut(&T) -> Result<U>) -> Result<Matrix<U>> {
        Matrix::from_fn(self.rows(), self.columns, |row, column| change(&self.row(row)[column]))
    }

    fn shape(&self) -> String {
        format!("{} by {}", self.rows(), self.columns)
    }

    /// The number of rows of a square matrix.
    fn order(&self, purpose: &str) -> Result<usize> {
        if self.rows() == self.columns {
            return Ok(self.columns);
        }
        Err(Error::new(format!("{purpose} needs a square matrix, but this one is {}", self.shape())))
    }
}

fn check_size(rows: usize, columns: usize) -> Result<()> {
    if rows == 0 || columns == 0 {
        return Err(Error::new("a matrix needs at least one row and one column"));
    }
    Limit::Length.check((rows as u64).saturating_mul(columns as u64))
}

impl<T: MatrixEntry> Matrix<T> {
    pub fn identity(order: usize) -> Result<Self> {
        Self::from_fn(order, order, |row, column| Ok(if row == column { T::one() } else { T::zero() }))
    }

    pub fn transpose(&self) -> Self {
        let column = |column| self.entries[column..].iter().step_by(self.columns).cloned();
        Self { columns: self.rows(), entries: (0..self.columns).flat_map(column).collect() }
    }

    pub fn add(&self, other: &Self) -> Result<Self> {
        self.zip(other, T::add)
    }

    pub fn sub(&self, other: &Self) -> Result<Self> {
        self.zip(other, T::sub)
    }

    fn zip(&self, other: &Self, combine: impl Fn(&T, &T) -> Result<T>) -> Result<Self> {
        if (self.rows(), self.columns) != (other.rows(), other.columns) {
            let shapes = format!("{} and {}", self.shape(), other.shape());
            return Err(Error::new(format!(
                "a sum needs matrices of the same shape, but these are {shapes}"
            )));
        }
        Self::from_fn(self.rows(), self.columns, |row, column| {
            combine(&self.row(row)[column], &other.row(row)[column])
        })
    }

    pub fn scale(&self, factor: &T) -> Result<Self> {
        self.map(|entry| entry.mul(factor))
    }

    pub fn mul(&self, other: &Self) -> Result<Self> {
        if self.columns != other.rows() {
            return Err(Error::new(format!(
                "cannot multiply a {} matrix by a {} one",
                self.shape(),
                other.shape()
            ))
            .with_help("the first needs as many columns as the second has rows"));
        }
        let columns = other.transpose();
        Self::from_fn(self.rows(), other.columns, |row, column| T::dot(self.row(row), columns.row(column)))
    }

    pub fn pow(&self, exponent: i64) -> Result<Self> {
        let order = self.order("a power")?;
        if exponent == 0 {
            return Self::identity(order);
        }
        let base = if exponent < 0 { self.inverse()? } else { self.clone() };
        let exponent = exponent.unsigned_abs();
        let height = |matrix: &Self| matrix.entries.iter().map(T::bits).max().unwrap_or(0);
        let mut power = base.clone();
        for bit in (0..exponent.ilog2()).rev() {
            let before = height(&power);
            power = power.mul(&power)?;
            // Growth that is polynomial in the exponent soon adds only a few bits a squaring.
            let growth = height(&power).saturating_sub(before + 64 * order as u64);
            if exponent >> bit > 4 * order as u64 {
                Limit::check_bits(growth as f64 * (bit as f64).exp2())?;
            }
            if exponent >> bit & 1 == 1 {
                power = power.mul(&base)?;
            }
        }
        Ok(power)
    }

    fn is_exact(&self) -> bool {
        self.entries.iter().all(T::is_exact)
    }

    /// The entries, if they are rational and so many that residues are the quicker route.
    fn for_residues(&self) -> Option<Vec<Number>> {
        const LEAST_ORDER: usize = 10;
        let rational = |entry: &T| entry.as_number().filter(|number| number.is_rational()).cloned();
        (self.columns >= LEAST_ORDER).then(|| self.entries.iter().map(rational).collect())?
    }

    pub fn det(&self) -> Result<T> {
        let order = self.order("a determinant")?;
        if let Some(entries) = self.for_residues()
            && let Some(det) = multimodular::determinant(&entries, order)?
        {
            return Ok(T::of_number(det));
        }
        if self.is_exact() {
            return elimination::det(self);
        }
        berkowitz::characteristic(self)?[0].signed(order % 2 == 1)
    }

    /// The coefficients of `det(x I - M)`, lowest power first.
    pub fn characteristic(&self) -> Result<Vec<T>> {
        let order = self.order("a characteristic polynomial")?;
        if let Some(entries) = self.for_residues()
            && let Some(coefficients) = multimodular::characteristic(&entries, order)?
        {
            return Ok(coefficients.into_iter().map(T::of_number).collect());
        }
        berkowitz::characteristic(self)
    }

    pub fn adjugate(&self) -> Result<Self> {
        self.order("an adjugate")?;
        if self.is_exact()
            && let Some((adjugate, _)) = elimination::adjugate_and_det(self)?
        {
            return Ok(adjugate);
        }
        Ok(berkowitz::adjugate_and_det(self)?.0)
    }

    pub fn inverse(&self) -> Result<Self> {
        self.order("an inverse")?;
        let parts = if self.is_exact() {
            elimination::adjugate_and_det(self)?
        } else {
            Some(berkowitz::adjugate_and_det(self)?)
        };
        match parts {
            Some((adjugate, det)) if !det.is_zero()? => adjugate.map(|entry| entry.divide(&det)),
            _ => Err(Error::new("the matrix is singular, so it has no inverse")),
        }
    }

    /// The reduced row echelon form.
    pub fn rref(&self) -> Result<Self> {
        elimination::rref(self)
    }
}
