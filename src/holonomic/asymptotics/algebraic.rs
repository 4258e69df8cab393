//! The exact constant of an algebraic series. Its equation allows a few expansions at the singular point,
//! which the Newton polygon gives, and the terms show which of those is taken.

use super::Main;
use crate::base::Result;
use crate::holonomic::tower::Tower;
use crate::number::irrational::Fixed;
use crate::number::{Number, special};
use crate::poly::{Polynomial, Variable, all_roots};

/// The places to which a candidate must agree with the extrapolated constant.
const AGREEING_PLACES: i64 = 9;

/// The real c for which a root of the equation may start with `c scale (1 - x/point)^exponent`.
fn first_coefficients(
    equation: &[Polynomial],
    x: Variable,
    point: &Number,
    [exponent, scale]: [&Number; 2],
) -> Result<Vec<Number>> {
    let mut corners = Vec::new();
    for (power, coefficient) in (0i64..).zip(equation).filter(|(_, own)| !own.is_zero()) {
        let (mut derivative, mut order) = (coefficient.clone(), 0);
        while derivative.evaluate(x, point)?.is_zero() {
            (derivative, order) = (derivative.derivative(x), order + 1);
        }
        let value = &derivative.evaluate(x, point)?.lowest_coefficient() * &(-point).pow(order)?;
        corners.push((
            &(exponent * &power.into()) + &order.into(),
            power,
            value.divide(&special::factorial(order as u64)?)?,
        ));
    }
    let lowest = corners.iter().filter_map(|(height, ..)| height.to_rational()).min();
    corners.retain(|(height, ..)| height.to_rational() == lowest);
    let step = corners.iter().fold(0, |step, (_, power, _)| num_integer::gcd(step, power - corners[0].1));
    if step == 0 {
        return Ok(Vec::new());
    }
    let mut edge = vec![Number::ZERO; ((corners[corners.len() - 1].1 - corners[0].1) / step + 1) as usize];
    corners
        .iter()
        .for_each(|(_, power, value)| edge[((power - corners[0].1) / step) as usize] = value.clone());
    let mut found = Vec::new();
    for root in all_roots(&edge)?.into_iter().filter(Number::is_real) {
        let own = root.divide(&scale.pow(step)?)?.power(&Number::ratio(1, step))?;
        found.extend((step % 2 == 0).then(|| -&own));
        found.push(own);
    }
    found.retain(Number::is_real);
    Ok(found)
}

/// The classes with exact constants, if each is made of those at the two real singular points.
pub(super) fn with_exact_constants(
    tower: &Tower,
    classes: &[Option<Main>],
) -> Result<Option<Vec<Option<Main>>>> {
    let mut exact = Vec::new();
    let mut known: Option<(Main, [Vec<Number>; 2])> = None;
    for (class, main) in classes.iter().enumerate() {
        let Some(main) = main else {
            exact.push(None);
            continue;
        };
        if !main.factorials.is_zero()
            || !main.roots.is_empty()
            || !main.power.is_rational()
            || !main.base.is_algebraic()
        {
            return Ok(None);
        }
        if known.as_ref().is_none_or(|(own, _)| (&own.base, &own.power) != (&main.base, &main.power)) {
            known = constants(tower, main)?.map(|constants| (main.clone(), constants));
        }
        let Some((_, [positive, negative])) = &known else { return Ok(None) };
        let (wanted, sign) = (
            Fixed::of(&main.constant.estimate()?.inverse()?)?,
            Number::from(if class % 2 == 0 { 1 } else { -1 }),
        );
        let mut candidates: Vec<_> = positive
            .iter()
            .flat_map(|own| {
                (1..=classes.len() as i64).map(move |copies| (own * &copies.into(), Number::ZERO))
            })
            .collect();
        candidates.extend(
            positive
                .iter()
                .chain([&Number::ZERO])
                .flat_map(|own| negative.iter().map(|other| (own.clone(), other * &sign))),
        );
        let mut agreeing = None;
        for (a, b) in candidates {
            let ratio = &(&Fixed::of(&a)? + &Fixed::of(&b)?) * &wanted;
            agreeing = agreeing.or(((&ratio - &1.into()).zero_places() >= AGREEING_PLACES).then(|| &a + &b));
        }
        let Some(constant) = agreeing else { return Ok(None) };
        exact.push(Some(Main { constant, ..main.clone() }));
    }
    Ok(Some(exact))
}

/// The constants that the singular points at `1/base` and at `-1/base` may contribute. The series is
/// differentiated until its singular term is its greatest.
fn constants(tower: &Tower, main: &Main) -> Result<Option<[Vec<Number>; 2]>> {
    let (mut value, mut exponent, mut order) = (tower.field.value.clone(), &-&main.power - &Number::ONE, 0);
    while !exponent.is_negative() {
        (value, exponent, order) =
            (tower.field.extension.derivative(&value, 0)?, &exponent - &Number::ONE, order + 1);
    }
    let Some(equation) = tower.algebraic_equation(&tower.rationalised(&value)?)? else { return Ok(None) };
    let [positive, negative] = [main.base.clone(), -&main.base].map(|base| {
        let (found, gamma) = (
            first_coefficients(
                &equation,
                tower.variable(),
                &base.inverse()?,
                [&exponent, &base.pow(order)?],
            )?,
            (-&exponent).gamma()?,
        );
        found.iter().map(|own| own.divide(&gamma)).collect::<Result<Vec<_>>>()
    });
    Ok(Some([positive?, crate::base::error::attempt(negative)?.unwrap_or_default()]))
}
