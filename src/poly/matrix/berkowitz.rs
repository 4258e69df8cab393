//! Berkowitz's algorithm, which neither divides nor asks whether an entry is zero.

use super::{Matrix, MatrixEntry};
use crate::base::Result;

/// Lowest power first. Each leading submatrix's polynomial gives the next one's.
pub(super) fn characteristic<T: MatrixEntry>(matrix: &Matrix<T>) -> Result<Vec<T>> {
    let mut ascending = vec![T::one()];
    for size in 0..matrix.columns {
        // 1, -corner, -row column, -row block column, ...
        let mut walks = vec![T::one(), matrix.row(size)[size].neg()?];
        let mut column: Vec<_> = (0..size).map(|row| matrix.row(row)[size].clone()).collect();
        for length in 0..size {
            if length > 0 {
                column = (0..size).map(|row| T::dot(matrix.row(row), &column)).collect::<Result<_>>()?;
            }
            walks.push(T::dot(matrix.row(size), &column)?.neg()?);
        }
        let higher = (0..=size).map(|power| T::dot(&ascending[power..], &walks));
        ascending = [T::dot(&ascending, &walks[1..])].into_iter().chain(higher).collect::<Result<_>>()?;
    }
    Ok(ascending)
}

/// By the Cayley-Hamilton theorem.
pub(super) fn adjugate_and_det<T: MatrixEntry>(matrix: &Matrix<T>) -> Result<(Matrix<T>, T)> {
    let (order, coefficients) = (matrix.columns, characteristic(matrix)?);
    let mut sum = Matrix::<T>::identity(order)?;
    for coefficient in coefficients[1..order].iter().rev() {
        sum = sum.mul(matrix)?;
        for entry in sum.entries.iter_mut().step_by(order + 1) {
            *entry = entry.add(coefficient)?;
        }
    }
    Ok((sum.map(|entry| entry.signed(order % 2 == 0))?, coefficients[0].signed(order % 2 == 1)?))
}
