//! Euclid's algorithm on intervals, which shows cheaply that polynomials with irrational coefficients are coprime.

use super::enclosure;
use super::interval::{Enclosed, Failure, Rectangle};
use crate::base::Result;
use crate::number::Number;

/// The bits to start from, and those that a step of the algorithm may lose.
const SPARE_BITS: usize = 192;
const BITS_PER_STEP: usize = 24;

/// A bound on the degree of the gcd of two polynomials, lowest power first, whose last coefficients are not zero.
pub(crate) fn gcd_degree_bound(a: &[Number], b: &[Number]) -> Result<usize> {
    let precision = (SPARE_BITS + BITS_PER_STEP * (a.len() + b.len())).next_power_of_two();
    let mut bound = a.len().min(b.len()).saturating_sub(1);
    match lower(&mut bound, [a, b], precision) {
        Err(Failure::Error(error)) => Err(error),
        _ => Ok(bound),
    }
}

/// The gcd divides each remainder, so one that is surely not zero bounds its degree.
fn lower(bound: &mut usize, polynomials: [&[Number]; 2], precision: usize) -> Enclosed<()> {
    let enclosed =
        |numbers: &[Number]| numbers.iter().map(|number| enclosure::of_number(number, precision)).collect();
    let [rest, divisor]: [Enclosed<Vec<Rectangle>>; 2] = polynomials.map(enclosed);
    let (mut rest, mut divisor) = (rest?, divisor?);
    while divisor.iter().any(Rectangle::is_never_zero) {
        *bound = (*bound).min(divisor.len() - 1);
        let (lead, lower) = divisor.split_last().ok_or(Failure::TooWide)?;
        let over_lead = lead.inverse()?.neg();
        while rest.len() > lower.len() {
            let factor = rest.pop().ok_or(Failure::TooWide)?.mul(&over_lead)?;
            for (entry, coefficient) in rest.iter_mut().rev().zip(lower.iter().rev()) {
                *entry = entry.add(&factor.mul(coefficient)?)?;
            }
        }
        while rest.pop_if(|top| top.re.is_zero() && top.im.is_zero()).is_some() {}
        std::mem::swap(&mut rest, &mut divisor);
    }
    Ok(())
}
