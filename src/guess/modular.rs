//! Products modulo a prime.

use crate::number::special::Field;

/// The first `length` coefficients of a product.
pub(super) fn product(field: Field, a: &[u64], b: &[u64], length: usize) -> Vec<u64> {
    (0..length).map(|n| (0..=n).fold(0, |sum, k| field.mul_add(a[k], b[n - k], sum))).collect()
}
