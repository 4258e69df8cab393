//! Euclid's algorithm modulo a prime, for degrees that may be far too high to write out.

use std::collections::BTreeMap;

use num_integer::Integer;

use super::dense::{self, Dense};
use crate::base::{Limit, Result, budget};
use crate::number::special::Field;

/// Exponents and non-zero coefficients, ascending.
pub(super) type SparseResidues = Vec<(i64, u64)>;

/// Up to this degree a polynomial counts as dense, however few its terms.
const ALWAYS_DENSE: i64 = 256;
/// The products that an attempt at sparse long division may take.
const SPARSE_EFFORT: usize = 1 << 16;
/// Remainders by repeated squaring take time quadratic in the divisor's degree.
const POWERING_DEGREE: i64 = 1 << 12;
/// Sparse inputs are written out only if that takes at most this many products for each term that
/// the limit on length allows. A few typed characters must not start hours of work.
const PRODUCTS_PER_TERM: u64 = 256;

fn degree(terms: &SparseResidues) -> i64 {
    terms.last().map_or(0, |(exponent, _)| *exponent)
}

fn with_exponents(terms: SparseResidues, change: impl Fn(i64) -> i64) -> SparseResidues {
    terms.into_iter().map(|(exponent, value)| (change(exponent), value)).collect()
}

/// Monic. Neither may be zero.
pub(super) fn gcd(field: Field, mut a: SparseResidues, mut b: SparseResidues) -> Result<SparseResidues> {
    let (valuation, mut stride) = (a[0].0.min(b[0].0), 1);
    let has_gaps = degree(&a).max(degree(&b)) / 64 > (a.len() + b.len()) as i64;
    let common = loop {
        budget::poll()?;
        if degree(&a) < degree(&b) {
            (a, b) = (b, a);
        }
        if degree(&a) <= ALWAYS_DENSE.max(8 * b.len() as i64) && valuation == 0 {
            check_dense_work(&a, &b, has_gaps)?;
            break dense::to_terms(&dense::gcd(field, dense::from_terms(&a)?, dense::from_terms(&b)?)?);
        }
        let (low_a, low_b) = (a[0].0, b[0].0);
        let gaps = a.iter().map(|term| term.0 - low_a).chain(b.iter().map(|term| term.0 - low_b));
        let step = gaps.fold(0, |step: i64, gap| step.gcd(&gap)).max(1);
        (a, b) = (with_exponents(a, |e| (e - low_a) / step), with_exponents(b, |e| (e - low_b) / step));
        stride *= step;
        if degree(&a) < degree(&b) {
            (a, b) = (b, a);
        }
        if b.len() == 1 {
            break vec![(0, 1)];
        }
        let rest = remainder(field, &a, &b, has_gaps)?;
        if rest.is_empty() {
            let inverse = field.inverse(b[b.len() - 1].1);
            break b.into_iter().map(|(exponent, value)| (exponent, field.mul(value, inverse))).collect();
        }
        (a, b) = (b, rest);
    };
    Ok(with_exponents(common, |exponent| exponent * stride + valuation))
}

fn check_dense_work(a: &SparseResidues, b: &SparseResidues, has_gaps: bool) -> Result<()> {
    let products = (degree(a) as u64).saturating_mul(degree(b) as u64);
    if has_gaps { Limit::Length.check(products / PRODUCTS_PER_TERM) } else { Ok(()) }
}

/// The divisor has a constant term and another.
fn remainder(field: Field, a: &SparseResidues, b: &SparseResidues, has_gaps: bool) -> Result<SparseResidues> {
    if let [(_, constant), (span, lead)] = b[..] {
        let ratio = field.mul(field.sub(0, constant), field.inverse(lead));
        let mut sums = BTreeMap::new();
        for &(exponent, value) in a {
            budget::poll()?;
            let sum = sums.entry(exponent % span).or_insert(0);
            *sum = field.mul_add(value, field.pow(ratio, (exponent / span) as u64), *sum);
        }
        return Ok(sums.into_iter().filter(|(_, value)| *value != 0).collect());
    }
    let is_sparse = degree(a) > ALWAYS_DENSE.max(8 * a.len() as i64);
    if is_sparse && let Some(rest) = sparse_remainder(field, a, b)? {
        return Ok(rest);
    }
    let divisor = dense::from_terms(b)?;
    let rest = if degree(b) <= POWERING_DEGREE && degree(a) / 64 / degree(b) > a.len() as i64 {
        powering_remainder(field, a, &divisor)?
    } else {
        check_dense_work(a, b, has_gaps)?;
        dense::div_rem(field, dense::from_terms(a)?, &divisor)?.1
    };
    Ok(dense::to_terms(&rest))
}

/// `None` if the quotient has too many terms.
fn sparse_remainder(field: Field, a: &SparseResidues, b: &SparseResidues) -> Result<Option<SparseResidues>> {
    let mut rest: BTreeMap<_, _> = a.iter().copied().collect();
    let (span, inverse) = (degree(b), field.inverse(b[b.len() - 1].1));
    let is_quick_otherwise = span <= ALWAYS_DENSE;
    for _ in 0..a.len() + if is_quick_otherwise { 0 } else { SPARSE_EFFORT / b.len() } {
        let Some(top) = rest.last_entry().filter(|top| *top.key() >= span) else {
            return Ok(Some(rest.into_iter().collect()));
        };
        let (exponent, value) = top.remove_entry();
        let factor = field.sub(0, field.mul(value, inverse));
        for &(offset, coefficient) in &b[..b.len() - 1] {
            budget::poll()?;
            let key = exponent - span + offset;
            match field.mul_add(factor, coefficient, rest.remove(&key).unwrap_or(0)) {
                0 => None,
                sum => rest.insert(key, sum),
            };
        }
        Limit::Length.check(rest.len() as u64)?;
    }
    Ok(None)
}

fn powering_remainder(field: Field, a: &SparseResidues, divisor: &Dense) -> Result<Dense> {
    let mut sum = Dense::new();
    for &(exponent, value) in a {
        let mut power = vec![1];
        for bit in (0..i64::BITS - exponent.leading_zeros()).rev() {
            let mut square = dense::mul(field, &power, &power)?;
            if exponent >> bit & 1 == 1 {
                square.insert(0, 0);
            }
            power = dense::div_rem(field, square, divisor)?.1;
        }
        dense::add_multiple(field, &mut sum, value, &power);
    }
    Ok(sum)
}
