//! Solutions of a linear recurrence that are quotients of polynomials (Abramov). With parameters on the right
//! side, this is also the step that Gosper's, Zeilberger's and Petkovsek's algorithms rest on.

use super::within_search;
use crate::base::Result;
use crate::number::{Number, special};
use crate::poly::dependence::{Echelon, Vector};
use crate::poly::{Polynomial, Quotient, Variable, from_falling};

pub(super) struct Solution {
    pub value: Quotient,
    pub weights: Vec<Quotient>,
}

/// A basis of the y and the constant weights for which the sum of `coefficients[i] y(k + i)` is that of
/// `weights[j] sides[j]`. The first and last coefficients must not be zero. Those without weights come first.
pub(super) fn solutions(coefficients: &[Quotient], sides: &[Quotient], k: Variable) -> Result<Vec<Solution>> {
    let order = coefficients.len() - 1;
    let whole = Quotient::cleared(&[coefficients, sides].concat())?;
    let below = universal_denominator(whole[order].translated(k, -(order as i64))?, whole[0].clone(), k)?;
    let divided = whole.iter().enumerate().map(|(shift, part)| match shift <= order {
        true => Quotient::new(part.clone(), below.translated(k, shift as i64)?),
        false => Ok(part.clone().into()),
    });
    let whole = Quotient::cleared(&divided.collect::<Result<Vec<_>>>()?)?;
    let (coefficients, sides) = whole.split_at(order + 1);
    let count = (degree_bound(coefficients, sides, k)? + 1).max(0) as usize;
    within_search("the degree of a solution", count as u64, (1, 1))?;
    let (mut echelon, mut images, mut found) = (Echelon::new(), coefficients.to_vec(), Vec::new());
    for column in 0..count + sides.len() {
        let image =
            if column < count { Polynomial::sum(images.clone())? } else { sides[column - count].neg() };
        for (shift, image) in (0i64..).zip(&mut images).filter(|_| column + 1 < count) {
            *image = image.mul(&Polynomial::from_dense(k, vec![shift.into(), Number::ONE]))?;
        }
        let vector: Vector<i64> = image.rows(k).into_iter().map(|(power, row)| (power, row.into())).collect();
        if let Some(mut factors) = echelon.insert(vector)? {
            factors.resize(count + sides.len(), 0.into());
            let weights = factors.split_off(count);
            let common = Quotient::common_denominator(&factors)?;
            let row = |(power, factor): (i64, &Quotient)| {
                Ok((power, factor.numerator().mul(&common.cofactor(factor.denominator())?)?))
            };
            let above = Polynomial::from_rows(k, (0..).zip(&factors).map(row).collect::<Result<Vec<_>>>()?)?;
            found.push(Solution { value: Quotient::new(above, below.mul(&common)?)?, weights });
        }
    }
    Ok(found)
}

/// A multiple of the denominator of every solution.
fn universal_denominator(mut last: Polynomial, mut first: Polynomial, k: Variable) -> Result<Polynomial> {
    let mut product = Polynomial::one();
    for distance in distances(&last, &first, k)?.into_iter().rev() {
        let shared = last.gcd(&first.translated(k, distance)?)?.without_content(k)?;
        if shared.has(k) {
            within_search("the distance between two factors", distance as u64, (1, 1))?;
            (last, first) = (last.cofactor(&shared)?, first.cofactor(&shared.translated(k, -distance)?)?);
            product = (0..=distance)
                .try_fold(product, |product, step| product.mul(&shared.translated(k, -step)?))?;
        }
    }
    Ok(product)
}

/// Ascending, the h from 0 on for which `a(k)` and `b(k + h)` may have a common factor.
fn distances(a: &Polynomial, b: &Polynomial, k: Variable) -> Result<Vec<i64>> {
    let others = a.variables().merged(b.variables()).without(k);
    // The mean of the roots of each factor, where the other symbols have values that no simple form makes whole.
    let means = |polynomial: &Polynomial| {
        let put = |rest: Polynomial, (place, other): (i64, Variable)| {
            rest.evaluate(other, &Number::ratio(37 + 64 * place * place, 101 + 2 * place))
        };
        let single = (0..).zip(others.iter()).try_fold(polynomial.clone(), put)?.rational_factor(k)?;
        let factors = if single.has(k) { single.factorisation()?.factors } else { Vec::new() };
        let mean = |(factor, _): (Polynomial, i64)| {
            let degree = factor.degree(k);
            let sum = factor.coefficient(k, degree - 1).lowest_coefficient();
            Ok((degree, sum.divide(&(&factor.highest_coefficient() * &degree.into()))?))
        };
        factors.into_iter().map(mean).collect::<Result<Vec<_>>>()
    };
    let (own, others) = (means(a)?, means(b)?);
    let pairs = own
        .iter()
        .flat_map(|own| others.iter().filter(|other| other.0 == own.0).map(|other| &own.1 - &other.1));
    let mut distances: Vec<_> =
        pairs.filter_map(|gap| gap.to_i64()).chain([0]).filter(|gap| *gap >= 0).collect();
    distances.sort_unstable();
    distances.dedup();
    Ok(distances)
}

/// No polynomial solution has a higher degree. It shows when the operator is written in differences.
fn degree_bound(coefficients: &[Polynomial], sides: &[Polynomial], k: Variable) -> Result<i64> {
    let mut differences = Vec::new();
    for order in 0..coefficients.len() as i64 {
        let term = |(shift, own): (i64, &Polynomial)| {
            Ok(own.scale(&special::binomial(&shift.into(), &order.into())?))
        };
        let sum = Polynomial::sum((0..).zip(coefficients).map(term).collect::<Result<_>>()?)?;
        differences.extend((!sum.is_zero()).then_some((order, sum)));
    }
    let gain = differences.iter().map(|(order, own)| own.degree(k) - order).max().unwrap_or(0);
    let mut indicial = Polynomial::zero();
    for (order, own) in differences.iter().filter(|(order, own)| own.degree(k) - order == gain) {
        let unit = [vec![Number::ZERO; *order as usize], vec![Number::ONE]].concat();
        indicial = indicial.add(&Polynomial::from_dense(k, from_falling(&unit)?).mul(&own.leading(k))?)?;
    }
    let highest = sides.iter().filter(|side| !side.is_zero()).map(|side| side.degree(k) - gain).max();
    Ok((indicial.past_roots(k)? - 1).max(-gain - 1).max(highest.unwrap_or(-1)))
}
