//! The values that a term may have, where it enters its equation as a polynomial.

use super::System;
use crate::base::{Result, error::attempt};
use crate::number::Number;
use crate::poly;

/// Every residue is tried up to this modulus.
const LARGEST_SEARCHED_MODULUS: i64 = 1 << 16;

impl System {
    /// The roots, or `None` if they cannot be found. Where the coefficients are Gaussian rationals and so are
    /// some roots, only those count: a condition picks any other.
    pub(super) fn candidates(&self, coefficients: &[Number]) -> Result<Option<Vec<Number>>> {
        if let Some(modulus) = self.get(0).series.modulus() {
            let Some(count) = modulus.to_i64().filter(|count| *count <= LARGEST_SEARCHED_MODULUS) else {
                return Ok(None);
            };
            let residues = (0..count).map(|value| Number::from(value).modulo(modulus));
            let mut roots = residues.collect::<Result<Vec<_>>>()?;
            roots.retain(|root| {
                coefficients.iter().rev().fold(Number::ZERO, |sum, next| &(&sum * root) + next).is_zero()
            });
            return Ok(Some(roots));
        }
        if coefficients.iter().all(Number::is_gaussian) {
            let roots = poly::roots(coefficients)?;
            if !roots.is_empty() || self.knowledge.borrow().is_trial {
                return Ok(Some(roots));
            }
        }
        attempt(poly::all_roots(coefficients))
    }
}
