//! Quotients of entire functions whose nearest poles are known exactly: the roots of a polynomial,
//! and the points at which one exponential takes given values.

use super::exact::TIE_PLACES;
use super::{Asymptotics, Main, size};
use crate::base::{Limit, Result};
use crate::holonomic::tower::Tower;
use crate::number::irrational::Fixed;
use crate::number::{Number, special};
use crate::poly::{Polynomial, Quotient, all_roots};
use crate::series::Series;

/// The branches of a logarithm that are looked at on each side.
const BRANCHES: i64 = 3;
const HIGHEST_ORDER: u64 = 24;

/// A point, and the generator whose value there is known from the start.
#[derive(Clone)]
struct Point {
    at: Number,
    known: Option<(usize, Number)>,
}

impl Point {
    fn value(&self, tower: &Tower, value: &Quotient) -> Result<Number> {
        let x = tower.variable();
        let mut values = vec![(x, Quotient::from(self.at.clone()))];
        for position in tower.generators_in(value) {
            let own = match &self.known {
                Some((known, value)) if *known == position => value.clone(),
                _ => tower
                    .rate(position)?
                    .numerator()
                    .integral(x)?
                    .evaluate(x, &self.at)?
                    .lowest_coefficient()
                    .exp()?,
            };
            values.push((tower.symbol(position), own.into()));
        }
        Ok(value.substitute(&values)?.as_constant().unwrap_or(Number::ZERO))
    }

    /// The order of the first term of an entire function here, and its coefficient.
    fn first_term(&self, tower: &Tower, function: &Polynomial) -> Result<(i64, Number)> {
        let mut derivative = Quotient::from(function.clone());
        for order in 0..=HIGHEST_ORDER {
            let value = self.value(tower, &derivative)?;
            if !value.equals(&Number::ZERO)? {
                return Ok((order as i64, value.divide(&special::factorial(order)?)?));
            }
            derivative = tower.field.extension.derivative(&derivative, 0)?;
        }
        Err(Limit::Search.exceeded())
    }
}

/// The zeros of the denominator, and the logarithm of a size below which there are no others.
fn candidates(tower: &Tower) -> Result<Option<(Vec<Point>, Option<Fixed>)>> {
    let (x, mut below) = (tower.variable(), tower.field.value.denominator().clone());
    for position in tower.generators_in(&tower.field.value) {
        let symbol = tower.symbol(position);
        let is_entire = tower.exponentials.contains(&position)
            && tower
                .rate(position)?
                .as_polynomial()
                .is_some_and(|rate| rate.variables().without(x).is_empty());
        if !is_entire {
            return Ok(None);
        }
        below = below.shift(symbol, -below.valuation(symbol))?;
    }
    let in_generator = below.content(x)?;
    let in_x = below.cofactor(&in_generator)?;
    let (mut points, mut reach) = (Vec::new(), None);
    match tower.generators_in(&in_generator.clone().into())[..] {
        _ if in_x.variables().without(x).first().is_some() => return Ok(None),
        [] => {}
        [position] if let Some(rate) = tower.rate(position)?.as_constant() => {
            for root in all_roots(&in_generator.to_dense(tower.symbol(position))?)? {
                for branch in -BRANCHES..=BRANCHES {
                    let at = (&root.log()?
                        + &(&(&Number::pi() * &Number::imaginary_unit()) * &(2 * branch).into()))
                        .divide(&rate)?;
                    if branch.abs() == BRANCHES {
                        reach = reach.into_iter().chain([Fixed::log_of(&at)?]).min();
                    }
                    points.push(Point { at, known: Some((position, root.clone())) });
                }
            }
        }
        _ => return Ok(None),
    }
    for at in all_roots(&in_x.to_dense(x)?)? {
        points.extend(points.iter().all(|point| point.at != at).then_some(Point { at, known: None }));
    }
    points.retain(|point| !point.at.is_zero());
    Ok(Some((points, reach)))
}

pub(super) fn by_poles(tower: &Tower, series: &Series) -> Result<Option<Asymptotics>> {
    let value = &tower.field.value;
    let Some((points, reach)) = candidates(tower)?.filter(|_| tower.as_quotient().is_none()) else {
        return Ok(None);
    };
    let mut points =
        points.into_iter().map(|point| Ok((Fixed::log_of(&point.at)?, point))).collect::<Result<Vec<_>>>()?;
    points.sort_by(|a, b| a.0.cmp(&b.0));
    for ring in points
        .chunk_by(|a, b| (&a.0 - &b.0).zero_places() >= TIE_PLACES)
        .take_while(|ring| reach.as_ref().is_none_or(|reach| ring[0].0 < *reach))
    {
        let mut poles = Vec::new();
        for (_, point) in ring {
            let [above, below] =
                [value.numerator(), value.denominator()].map(|part| point.first_term(tower, part));
            let ((zeros, above), (order, below)) = (above?, below?);
            if order > zeros {
                let scale =
                    &(-&point.at).pow(order - zeros)? * &special::factorial((order - zeros - 1) as u64)?;
                poles.push((order - zeros, point.at.inverse()?, above.divide(&(&below * &scale))?));
            }
        }
        let Some(order) = poles.iter().map(|(order, ..)| *order).max() else { continue };
        poles.retain(|(own, ..)| *own == order);
        let (base, mut classes) = (size(&poles[0].1)?, Vec::new());
        for class in 0..4 {
            let mut constant = Number::ZERO;
            for (_, own, weight) in &poles {
                let turn = own.divide(&base)?;
                if !turn.pow(4)?.is_one() {
                    return Ok(None);
                }
                constant = &constant + &(weight * &turn.pow(class)?);
            }
            let is_zero = constant.equals(&Number::ZERO)?;
            if is_zero && !ends_on_parity(series, class)? {
                return Ok(None);
            }
            classes.push((!is_zero).then(|| Main::geometric(constant, base.clone(), (order - 1).into())));
        }
        return Ok(Some(Asymptotics::exact(classes)));
    }
    Ok(None)
}

/// Whether the even or the odd part is a polynomial.
fn ends_on_parity(series: &Series, parity: i64) -> Result<bool> {
    let mirrored = series.compose(&Series::from(series.variable()).neg())?;
    let part = Tower::of(&if parity % 2 == 0 { series.add(&mirrored) } else { series.sub(&mirrored) }?)?
        .as_quotient();
    Ok(part.is_some_and(|part| part.denominator().term_count() == 1))
}
