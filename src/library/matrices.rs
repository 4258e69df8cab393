//! Functions of matrices.

use crate::base::{Error, Result};
use crate::eval::Value;
use crate::eval::value::chart::entries_in_one_chart;
use crate::eval::value::matrices;
use crate::poly::matrix::Matrix;
use crate::poly::{Variable, Variables};
use crate::series::{Coefficient, Series};

table! { "matrices";
    "matrix rows" => Matrix(|a| Ok(matrices::Entries::clone(&*a[0].to_matrix()?).into())),
        "A matrix of numbers, polynomials or series. A triangle is filled with zeros. `M[r, c]` counts from 0.", "(matrix [[1, 1], [1, 0]])^5", "matrix [[8, 5], [5, 3]]";
    "identity k" => Matrix(|a| Ok(Matrix::<Coefficient>::identity(a[0].to_count()? as usize)?.into())),
        "The identity matrix of order k.", "identity 2", "matrix [[1, 0], [0, 1]]";
    "transpose M" => Matrix(|a| Ok(a[0].to_matrix()?.transpose().into())),
        "Exchanges rows and columns.", "transpose (matrix [[1, 2]])", "matrix [[1], [2]]";
    "det M" => Determinant(det), "The determinant.", "det (matrix [[0, x], [1, 1]])", "-x";
    "trace M" => Prelude, "The sum of the diagonal.", "trace (matrix [[1, 2], [3, 4]])", "5";
    "adjugate M" => Matrix(|a| Ok(a[0].to_matrix()?.adjugate()?.into())),
        "The transposed matrix of cofactors.", "adjugate (matrix [[1, 2], [3, 4]])", "matrix [[4, -2], [-3, 1]]";
    "inverse M" => Matrix(|a| Ok(a[0].to_matrix()?.inverse()?.into())),
        "The inverse matrix.", "inverse (matrix [[1, 1], [1, 0]])", "matrix [[0, 1], [1, -1]]";
    "rref M" => Matrix(|a| Ok(a[0].to_matrix()?.rref()?.into())),
        "The reduced row echelon form, by Gaussian elimination.", "rref (matrix [[1, 1, 3], [1, -1, 1]])", "matrix [[1, 0, 2], [0, 1, 1]]";
    "charpoly M" => Series(|a| entries_in_one_chart(a, charpoly)),
        "det(x - M), or the same in the next free variable if M has an x.", "charpoly (matrix [[1, 1], [1, 0]])", "-1 - x + x^2";
    "star M" => Prelude,
        "The Kleene star 1 + M + M^2 + ..., as the inverse of 1 - M; also of a series.",
        "take 6 ((star (x*matrix [[1, 1], [1, 0]]))[0, 0])", "[1, 1, 2, 3, 5, 8]";
}

pub(super) fn det(arguments: &[Value]) -> Result<Value> {
    let matrix = arguments[0].to_matrix()?;
    Ok(Value::of_coefficient(matrix.det()?)?.in_ring(matrices::ring(&matrix)))
}

fn charpoly(arguments: &[Value]) -> Result<Value> {
    let coefficients = arguments[0].to_matrix()?.characteristic()?;
    let coefficients = coefficients.iter().map(Coefficient::to_series).collect::<Result<Vec<_>>>()?;
    let taken = coefficients
        .iter()
        .try_fold(Variables::NONE, |all, coefficient| all.union(coefficient.variables()))?;
    let free = Variable::ALL.into_iter().find(|variable| !taken.contains(*variable));
    let variable = Series::from(free.ok_or_else(|| Error::new("no variable is free"))?);
    let terms = (0..)
        .zip(&coefficients)
        .map(|(power, coefficient): (i64, _)| coefficient.mul(&variable.pow(&power.into())?));
    Ok(Series::sum(terms.collect::<Result<_>>()?)?.into())
}
