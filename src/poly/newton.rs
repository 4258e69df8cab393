//! The basis of falling factorials, and interpolation in it. Coefficients ascend.

use super::dense;
use crate::base::{Result, budget};
use crate::number::Number;

/// The polynomial of least degree with these values at 0, 1, 2, ...
pub(crate) fn interpolate(values: &[Number]) -> Result<Vec<Number>> {
    let (mut differences, denominator) = dense::over_common_denominator(values)?;
    for start in 1..differences.len() {
        for i in (start..differences.len()).rev() {
            budget::poll()?;
            differences[i] = &differences[i] - &differences[i - 1];
        }
        if differences[start..].iter().all(Number::is_zero) {
            break;
        }
    }
    differences.truncate(dense::trimmed(&differences).len());
    // Difference k stands over k!; all are brought over the largest factorial.
    let mut factor = Number::ONE;
    for k in (1..differences.len()).rev() {
        budget::poll()?;
        factor = &factor * &(k as i64).into();
        differences[k - 1] = &differences[k - 1] * &factor;
    }
    divided(expand(differences)?, &(&denominator * &factor))
}

/// From powers of x to falling factorials, by dividing by x, x - 1, x - 2, ... in turn.
pub(crate) fn to_falling(coefficients: &[Number]) -> Result<Vec<Number>> {
    let (mut whole, denominator) = dense::over_common_denominator(coefficients)?;
    for k in 1..whole.len() {
        for i in (k..whole.len() - 1).rev() {
            budget::poll()?;
            whole[i] = &whole[i] + &(&whole[i + 1] * &(k as i64).into());
        }
    }
    divided(whole, &denominator)
}

/// From falling factorials to powers of x.
pub(crate) fn from_falling(coefficients: &[Number]) -> Result<Vec<Number>> {
    let (whole, denominator) = dense::over_common_denominator(coefficients)?;
    divided(expand(whole)?, &denominator)
}

fn expand(mut whole: Vec<Number>) -> Result<Vec<Number>> {
    for k in (1..whole.len()).rev() {
        for i in k..whole.len() - 1 {
            budget::poll()?;
            whole[i] = &whole[i] - &(&whole[i + 1] * &(k as i64).into());
        }
    }
    Ok(whole)
}

fn divided(values: Vec<Number>, denominator: &Number) -> Result<Vec<Number>> {
    values.iter().map(|value| budget::poll().and_then(|()| value.divide(denominator))).collect()
}
