//! The indicial function of an equation: the slope with which term n enters it, as a function of n.
//!
//! It is a polynomial for a differential equation, a rational function with integrals or several
//! unknowns, and a sum of exponentials with A(2x). Its whole roots are the resonances: the only
//! orders at which an equation that fixes one term each can fail.

use crate::base::{Result, budget};
use crate::number::Number;
use crate::number::reduction::{Reduction, reductions};
use crate::poly::{self, Polynomial, Variable};

/// A law must predict this many slopes that it was not fitted to.
const CONFIRMATIONS: usize = 4;
/// Euclid's algorithm is slow on more slopes than this.
const MOST_FITTED: usize = 24;
/// How far a sum of exponentials is searched for a root, on top of the bits of its values.
const SEARCHED: u64 = 1 << 14;

const N: Variable = Variable::N;

/// The roots past the given slopes, counted from the first of them. `None` if the slopes follow no law.
pub(super) fn later_roots(slopes: &[Number]) -> Result<Option<Vec<Number>>> {
    if let Some(roots) = by_one_law(slopes)? {
        return Ok(Some(roots));
    }
    // With A(-x), the even and the odd terms each have a law of their own.
    let mut all = Vec::new();
    for parity in 0..2 {
        let half: Vec<_> = slopes.iter().skip(parity).step_by(2).cloned().collect();
        let Some(roots) = by_one_law(&half)? else { return Ok(None) };
        all.extend(roots.iter().map(|root| &(root + root) + &(parity as i64).into()));
    }
    Ok(Some(all))
}

fn by_one_law(slopes: &[Number]) -> Result<Option<Vec<Number>>> {
    if slopes.len() <= CONFIRMATIONS || slopes.iter().any(Number::is_zero) {
        return Ok(None);
    }
    if slopes.iter().all(|slope| *slope == slopes[0]) {
        return Ok(Some(Vec::new()));
    }
    if !slopes.iter().all(Number::is_gaussian) {
        let ratios = slopes.iter().map(|slope| slope.divide(&slopes[0]).ok().filter(Number::is_gaussian));
        return ratios.collect::<Option<Vec<_>>>().map_or(Ok(None), |ratios| by_one_law(&ratios));
    }
    let polynomial = poly::interpolate(slopes)?;
    if polynomial.len() + CONFIRMATIONS <= slopes.len() {
        return whole_roots_from(&polynomial, slopes.len()).map(Some);
    }
    let skipped = slopes.len().saturating_sub(MOST_FITTED);
    let last = &slopes[skipped..];
    let roots = match as_exponentials(last)? {
        None => as_rational_function(last)?,
        found => found,
    };
    Ok(roots.map(|roots| roots.iter().map(|root| root + &(skipped as i64).into()).collect()))
}

fn whole_roots_from(polynomial: &[Number], first: usize) -> Result<Vec<Number>> {
    let mut roots = poly::roots(polynomial)?;
    roots.retain(|root| root.is_integer() && !(root - &(first as i64).into()).is_negative());
    Ok(roots)
}

/// The quotient of low degrees that is `residue` modulo `modulus`, with slopes to spare.
fn fit(residue: Vec<Number>, modulus: Polynomial) -> Result<Option<[Vec<Number>; 2]>> {
    let count = modulus.degree(N) as usize;
    let (above, below) = poly::reconstruct(Polynomial::from_dense(N, residue), modulus, count / 2 - 1, N)?;
    let (above, below) = (above.to_dense(N)?, below.to_dense(N)?);
    Ok((above.len() + below.len() + CONFIRMATIONS <= count + 1).then_some([above, below]))
}

fn as_rational_function(slopes: &[Number]) -> Result<Option<Vec<Number>>> {
    let mut falling = vec![Number::ZERO; slopes.len()];
    falling.push(Number::ONE);
    let modulus = Polynomial::from_dense(N, poly::from_falling(&falling)?);
    let law = fit(poly::interpolate(slopes)?, modulus)?;
    law.map(|[above, _]| whole_roots_from(&above, slopes.len())).transpose()
}

/// Continues the slopes by their linear recurrence, modulo two primes.
fn as_exponentials(slopes: &[Number]) -> Result<Option<Vec<Number>>> {
    let law = fit(slopes.to_vec(), Polynomial::monomial(Number::ONE, N, slopes.len() as i64))?;
    let Some([_, below]) = law.filter(|[_, below]| !below[0].is_zero()) else { return Ok(None) };
    let weights: Vec<_> =
        below[1..].iter().map(|weight| (-weight).divide(&below[0])).collect::<Result<_>>()?;
    let images = |reduction: Reduction| {
        let of = |numbers: &[Number]| numbers.iter().map(|n| reduction.of(n)).collect::<Option<Vec<_>>>();
        Some((reduction.field, of(&weights)?, of(slopes)?))
    };
    let mut runs: Vec<_> = reductions().filter_map(images).take(2).collect();
    let mut roots = Vec::new();
    for index in slopes.len()..(SEARCHED + 4 * slopes[0].bits()) as usize {
        budget::poll()?;
        for (field, weights, values) in &mut runs {
            let pairs = weights.iter().zip(values.iter().rev());
            values.push(pairs.fold(0, |sum, (weight, value)| field.mul_add(*weight, *value, sum)));
        }
        roots
            .extend(runs.iter().all(|(_, _, values)| values[index] == 0).then(|| Number::from(index as i64)));
    }
    Ok(Some(roots))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn roots_of(slope: impl Fn(i64) -> Number) -> Option<Vec<i64>> {
        let roots = later_roots(&(0..24).map(slope).collect::<Vec<_>>()).unwrap()?;
        Some(roots.iter().map(|root| root.to_i64().unwrap()).collect())
    }

    #[test]
    fn each_kind_of_law_gives_its_roots() {
        let power = |n: i64| Number::from(2).pow(n).unwrap();
        assert_eq!(roots_of(|_| 3.into()), Some(vec![]));
        assert_eq!(roots_of(|n| ((n + 5) * (2 * n - 201) * (n - 1_000_000)).into()), Some(vec![1_000_000]));
        assert_eq!(roots_of(|n| Number::ratio(n - 77, (n + 1) * (n + 2))), Some(vec![77]));
        assert_eq!(roots_of(|n| &power(n) - &power(300)), Some(vec![300]));
        assert_eq!(roots_of(|n| Number::ratio(n + 61 * (1 - 2 * (n % 2)), n + 1)), Some(vec![61]));
        assert_eq!(roots_of(|n| power(n * n)), None);
    }
}
