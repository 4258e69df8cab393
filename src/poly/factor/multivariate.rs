//! Factors in several variables: those at a point are lifted by total degree in the other variables.

use super::{recombine, too_hard};
use crate::base::{Result, budget};
use crate::number::Number;
use crate::poly::{Polynomial, Variable};

/// The point with the fewest factors among so many is lifted.
const POINTS_TRIED: usize = 3;

type Point = Vec<(Variable, i64)>;

fn moved(polynomial: &Polynomial, point: &Point, sign: i64) -> Result<Polynomial> {
    point.iter().try_fold(polynomial.clone(), |rest, (other, value)| rest.translated(*other, sign * value))
}

fn value_at(polynomial: &Polynomial, point: &Point) -> Result<Polynomial> {
    point
        .iter()
        .try_fold(polynomial.clone(), |rest, (other, value)| rest.evaluate(*other, &Number::from(*value)))
}

/// For a squarefree polynomial without content in the variable.
pub(super) fn factors(polynomial: &Polynomial, variable: Variable) -> Result<Vec<Polynomial>> {
    let others = polynomial.variables().without(variable);
    let mut trials = Vec::new();
    for trial in 0..64 {
        let coordinate = |place: i64| 2 + trial + place * (3 + trial * (place + 1) % 11);
        let point: Point =
            (0..).zip(others.iter()).map(|(place, other)| (other, coordinate(place))).collect();
        let image = value_at(polynomial, &point)?;
        if image.degree(variable) == polynomial.degree(variable) {
            let factors = image.factorisation()?.factors;
            trials.extend(factors.iter().all(|(_, power)| *power == 1).then_some((point, factors)));
        }
        if trials.len() == POINTS_TRIED || trials.last().is_some_and(|(_, factors)| factors.len() == 1) {
            break;
        }
    }
    let (point, images) = trials.into_iter().min_by_key(|(_, factors)| factors.len()).ok_or_else(too_hard)?;
    let (mut rest, mut found) = (moved(polynomial, &point, 1)?, Vec::new());
    recombine(images, |group| {
        let image = group.iter().try_fold(Polynomial::one(), |product, (factor, _)| product.mul(factor))?;
        let Some(factor) = lifted(&rest, &image, variable)? else { return Ok(false) };
        rest = rest.cofactor(&factor)?;
        found.push(factor);
        Ok(true)
    })?;
    found.push(rest);
    found.iter().map(|factor| moved(factor, &point, -1)).collect()
}

/// The factor that is a multiple of `image` where the other variables are zero, if there is one.
/// Both it and its cofactor are given the whole leading coefficient, which makes them unique.
fn lifted(polynomial: &Polynomial, image: &Polynomial, variable: Variable) -> Result<Option<Polynomial>> {
    let origin: Point = polynomial.variables().without(variable).iter().map(|other| (other, 0)).collect();
    let lead = polynomial.leading(variable);
    let (target, scale) = (polynomial.mul(&lead)?, value_at(&lead, &origin)?.lowest_coefficient());
    let images = [image.clone(), value_at(polynomial, &origin)?.cofactor(image)?];
    let [a, b] = images
        .map(|part| Ok::<_, crate::base::Error>(part.scale(&scale.divide(&part.highest_coefficient())?)));
    let images = [a?, b?];
    let inverses =
        [images[1].inverse_modulo(&images[0], variable)?, images[0].inverse_modulo(&images[1], variable)?];
    let gain = lead.sub(&Polynomial::constant(scale))?;
    let [a, b] = images.each_ref().map(|part| part.add(&gain.shift(variable, part.degree(variable))?));
    let mut lifts = [a?, b?];
    let weights = |part: &Polynomial| {
        let position = part.variables().position(variable);
        part.terms()
            .map(|(powers, _)| powers.total_degree() - position.map_or(0, |at| powers[at]))
            .collect::<Vec<_>>()
    };
    let highest = weights(&target).into_iter().max().unwrap_or(0);
    loop {
        budget::look()?;
        let error = target.sub(&lifts[0].mul(&lifts[1])?)?;
        let Some(lowest) = weights(&error).into_iter().min() else {
            return lifts[0].without_content(variable).map(Some);
        };
        if lowest > highest {
            return Ok(None);
        }
        let terms = error.terms().zip(weights(&error)).filter(|(_, weight)| *weight == lowest);
        let terms = terms.map(|((powers, value), _)| (powers.clone(), value.clone())).collect();
        let error = Polynomial::from_sorted(error.variables(), terms);
        for ((lift, image), inverse) in lifts.iter_mut().zip(&images).zip(&inverses) {
            let [factor, _, step] = error.mul(inverse.numerator())?.pseudo_division(image, variable)?;
            *lift = lift.add(&step.cofactor(&factor)?)?;
        }
    }
}
