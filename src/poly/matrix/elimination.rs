//! Bareiss's elimination: every entry is a minor, so integers and polynomials stay whole.

use super::{Matrix, MatrixEntry};
use crate::base::{ErrorKind, Result, budget};

struct Echelon<T> {
    rows: Vec<Vec<T>>,
    pivot_columns: Vec<usize>,
    last_pivot: T,
    is_swapped_oddly: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Clear {
    Below,
    AboveAndBelow,
}

/// Takes pivots from the first `width` columns, and leaves exact zeros in theirs.
fn eliminate<T: MatrixEntry>(mut rows: Vec<Vec<T>>, width: usize, clear: Clear) -> Result<Echelon<T>> {
    let (mut pivot_columns, mut last_pivot, mut is_swapped_oddly) = (Vec::new(), T::one(), false);
    for column in 0..width {
        let rank = pivot_columns.len();
        let Some(found) = find_pivot(&mut rows[rank..], column)? else { continue };
        rows.swap(rank, rank + found);
        is_swapped_oddly ^= found > 0;
        let pivot = std::mem::replace(&mut rows[rank][column], T::zero());
        let pivot_row = rows[rank].clone();
        for (index, row) in rows.iter_mut().enumerate() {
            if index == rank || (index < rank && clear == Clear::Below) {
                continue;
            }
            let factors = [pivot.clone(), std::mem::replace(&mut row[column], T::zero()).neg()?];
            for (entry, above) in row.iter_mut().zip(&pivot_row) {
                budget::poll()?;
                *entry = T::dot(&factors, &[entry.clone(), above.clone()])?;
                if rank > 0 && !entry.is_plainly_zero()? {
                    *entry = entry.divide(&last_pivot)?;
                }
            }
        }
        pivot_columns.push(column);
        last_pivot = pivot;
    }
    Ok(Echelon { rows, pivot_columns, last_pivot, is_swapped_oddly })
}

/// Exact entries go first. One that cannot be told from zero is an error only if no other serves.
fn find_pivot<T: MatrixEntry>(rows: &mut [Vec<T>], column: usize) -> Result<Option<usize>> {
    let mut doubt = None;
    for exact in [true, false] {
        for (index, row) in rows.iter_mut().enumerate().filter(|(_, row)| row[column].is_exact() == exact) {
            match row[column].is_zero() {
                Ok(false) => return Ok(Some(index)),
                Ok(true) => row[column] = T::zero(),
                Err(error) if error.kind() == ErrorKind::Stopped => return Err(error),
                Err(error) => doubt = Some(error),
            }
        }
    }
    doubt.map_or(Ok(None), Err)
}

fn rows_of<T: MatrixEntry>(matrix: &Matrix<T>) -> Vec<Vec<T>> {
    matrix.entries.chunks(matrix.columns).map(<[T]>::to_vec).collect()
}

pub(super) fn det<T: MatrixEntry>(matrix: &Matrix<T>) -> Result<T> {
    let echelon = eliminate(rows_of(matrix), matrix.columns, Clear::Below)?;
    if echelon.pivot_columns.len() < matrix.columns {
        return Ok(T::zero());
    }
    echelon.last_pivot.signed(echelon.is_swapped_oddly)
}

/// `None` for a singular matrix.
pub(super) fn adjugate_and_det<T: MatrixEntry>(matrix: &Matrix<T>) -> Result<Option<(Matrix<T>, T)>> {
    let (order, identity) = (matrix.columns, Matrix::identity(matrix.columns)?);
    let rows = (0..order).map(|row| [matrix.row(row), identity.row(row)].concat()).collect();
    let Echelon { rows, pivot_columns, last_pivot, is_swapped_oddly } =
        eliminate(rows, order, Clear::AboveAndBelow)?;
    if pivot_columns.len() < order {
        return Ok(None);
    }
    let adjugate =
        Matrix::from_fn(order, order, |row, column| rows[row][order + column].signed(is_swapped_oddly))?;
    Ok(Some((adjugate, last_pivot.signed(is_swapped_oddly)?)))
}

pub(super) fn rref<T: MatrixEntry>(matrix: &Matrix<T>) -> Result<Matrix<T>> {
    let echelon = eliminate(rows_of(matrix), matrix.columns, Clear::AboveAndBelow)?;
    Matrix::from_fn(matrix.rows(), matrix.columns, |row, column| match &echelon.rows[row][column] {
        _ if echelon.pivot_columns.get(row) == Some(&column) => Ok(T::one()),
        entry if entry.is_plainly_zero()? => Ok(T::zero()),
        entry => entry.divide(&echelon.last_pivot),
    })
}
