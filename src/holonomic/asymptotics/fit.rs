//! Extrapolation. The logarithm of a term is fitted by `n log n`, `n`, roots of `n`, `log n`, a constant and
//! negative powers, at two places. The digits on which the two fits agree are taken as stable.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::exact::TIE_PLACES;
use super::{Asymptotics, Main, size};
use crate::base::{Error, Limit, Result, budget, error::attempt};
use crate::holonomic::N;
use crate::holonomic::operator::Operator;
use crate::number::Number;
use crate::number::irrational::Fixed;
use crate::poly::all_roots;

const PERIODS: [i64; 11] = [1, 2, 3, 4, 6, 12, 5, 7, 8, 9, 10];
const ROOTS: [usize; 4] = [1, 2, 3, 4];
const CORRECTIONS: [usize; 4] = [16, 8, 3, 28];
/// With so many places of the constant, no other fit is tried; with fewer than the second, there is no formula.
const PLACES: (i64, i64) = (14, 3);
/// The rounding of the arithmetic may spoil later places.
const MOST_PLACES: i64 = 40;

pub(super) struct Estimate {
    pub value: Fixed,
    pub places: i64,
}

#[derive(Clone, Copy)]
struct Model {
    period: i64,
    root: usize,
    corrections: usize,
}

struct Samples<'a> {
    term: &'a dyn Fn(i64) -> Result<Number>,
    count: i64,
    /// Those of the size of the term and of its index.
    logarithms: RefCell<FxHashMap<i64, [Fixed; 2]>>,
}

impl Samples<'_> {
    fn sign(&self, n: i64) -> Result<i64> {
        Ok((self.term)(n)?.sign()? as i64)
    }

    /// The indices of a class, downwards from the bound.
    fn indices(period: i64, class: i64, bound: i64) -> impl Iterator<Item = i64> {
        (1..bound).rev().filter(move |n| n % period == class)
    }

    /// The sign that the late terms of the class share.
    fn common_sign(&self, period: i64, class: i64) -> Result<Option<i64>> {
        let signs = Self::indices(period, class, self.count)
            .take(24)
            .map(|n| self.sign(n))
            .collect::<Result<Vec<_>>>()?;
        Ok(signs.first().copied().filter(|first| signs.iter().all(|sign| sign == first)))
    }

    /// The factor of each function after the known ones.
    fn solve(&self, model: Model, class: i64, bound: i64, known: &[Fixed]) -> Result<Option<Vec<Fixed>>> {
        let (count, mut rows) = (model.root + 3 + model.corrections - known.len(), Vec::new());
        for n in Self::indices(model.period, class, bound).take(count).filter(|n| 8 * n > self.count) {
            if !self.logarithms.borrow().contains_key(&n) {
                let term = (self.term)(n)?;
                let own = if term.is_zero() {
                    return Ok(None);
                } else {
                    [Fixed::log_of(&term)?, Fixed::log_of(&n.into())?]
                };
                self.logarithms.borrow_mut().insert(n, own);
            }
            let [term, log] = self.logarithms.borrow()[&n].clone();
            let (index, root) = (Fixed::from(n), Fixed::root_of(n, model.root as u32));
            let powers =
                |step: Fixed| std::iter::successors(Some(step.clone()), move |power| Some(power * &step));
            let mut roots: Vec<_> = powers(root.clone()).take(model.root - 1).collect();
            roots.reverse();
            let small = Fixed::root_of(self.count, model.root as u32).over(&root)?;
            let mut row = [
                vec![&(&index * &log) - &index, index],
                roots,
                vec![log, 1.into()],
                powers(small).take(model.corrections).collect(),
            ]
            .concat();
            let rest = row
                .drain(..known.len())
                .zip(known)
                .fold(term, |rest, (function, factor)| &rest - &(&function * factor));
            row.push(rest);
            rows.push(row);
        }
        if rows.len() < count {
            return Ok(None);
        }
        // The corrections go first, so that the factors that matter need no substitution through them.
        for column in (0..count).rev() {
            budget::look()?;
            let pivot = (0..=column).max_by_key(|row| rows[*row][column].abs()).unwrap_or(0);
            rows.swap(pivot, column);
            let (above, rest) = rows.split_at_mut(column);
            let Some(inverse) = attempt(Fixed::from(1).over(&rest[0][column]))? else { return Ok(None) };
            for row in above {
                let factor = &row[column] * &inverse;
                (0..column)
                    .chain([count])
                    .for_each(|place| row[place] = &row[place] - &(&factor * &rest[0][place]));
            }
        }
        let mut factors: Vec<Fixed> = Vec::new();
        for (column, row) in rows.iter().enumerate().take(count - model.corrections) {
            let rest = factors
                .iter()
                .zip(row)
                .fold(row[count].clone(), |rest, (factor, entry)| &rest - &(factor * entry));
            factors.push(rest.over(&row[column])?);
        }
        Ok(Some(factors))
    }

    fn estimates(&self, model: Model, class: i64, known: &[Fixed]) -> Result<Option<Vec<Estimate>>> {
        let [late, early] =
            [self.count, self.count * 3 / 4].map(|bound| self.solve(model, class, bound, known));
        let estimate = |(value, other): (Fixed, Fixed)| Estimate {
            places: ((&value - &other).zero_places() - 1).min(MOST_PLACES),
            value,
        };
        Ok(late?.zip(early?).map(|(late, early)| late.into_iter().zip(early).map(estimate).collect()))
    }

    /// The model that gives the most places of the constant, on the worst class.
    fn best_model(&self) -> Result<Option<Model>> {
        let mut best: Option<(i64, Model)> = None;
        'periods: for period in PERIODS {
            let Some(signs) = (0..period)
                .map(|class| self.common_sign(period, class))
                .collect::<Result<Option<Vec<_>>>>()?
            else {
                continue;
            };
            let Some(class) = signs.iter().position(|sign| *sign != 0) else {
                return Ok(Some(Model { period, root: 1, corrections: 0 }));
            };
            for (root, corrections) in
                ROOTS.into_iter().flat_map(|root| CORRECTIONS.map(|corrections| (root, corrections)))
            {
                let model = Model { period, root, corrections };
                let places = self
                    .estimates(model, class as i64, &[])?
                    .and_then(|mut all| all.pop())
                    .map_or(i64::MIN, |constant| constant.places);
                if best.is_none_or(|(most, _)| places > most.saturating_add(1)) {
                    best = Some((places, model));
                }
                if places >= PLACES.0 {
                    break 'periods;
                }
            }
        }
        Ok(best.filter(|(places, _)| *places >= 0).map(|(_, model)| model))
    }

    /// Recognises the factors one at a time; each that is exact sharpens the rest. Also tells whether the base
    /// is the greatest that the operator allows.
    fn main(&self, model: Model, class: i64, operator: Option<&Operator>) -> Result<Option<(Main, bool)>> {
        let (mut known, mut exact, mut is_greatest) = (Vec::new(), Vec::new(), false);
        let Some(mut estimates) = self.estimates(model, class, &known)? else { return Ok(None) };
        for place in 0..model.root + 2 {
            let estimate = &estimates[place - known.len()];
            let value = match (place, operator) {
                _ if estimate.places < PLACES.1 => return Ok(None),
                (0, _) => match estimate.as_fraction()? {
                    None => return Ok(None),
                    Some(count) => count,
                },
                (1, Some(operator))
                    if let Some(Some(found)) =
                        attempt(characteristic_size(operator, &exact[0], estimate))? =>
                {
                    is_greatest = found.1;
                    found.0
                }
                (1, _) => estimate.exponential()?,
                _ => estimate
                    .as_fraction()?
                    .filter(|own| own.bits() <= 10)
                    .map_or_else(|| estimate.as_constant(), Ok)?,
            };
            if place == known.len() && value.estimate()? == value {
                known.push(if place == 1 { Fixed::log_of(&value)? } else { Fixed::of(&value)? });
                let Some(sharper) = self.estimates(model, class, &known)? else { return Ok(None) };
                estimates = sharper;
            }
            exact.push(value);
        }
        let Some(mut constant) = estimates.pop().filter(|constant| constant.places >= PLACES.1) else {
            return Ok(None);
        };
        let (factorials, mut power) = (exact[0].clone(), exact[model.root + 1].clone());
        if factorials.is_integer() {
            let half = &factorials * &Number::ratio(1, 2);
            constant.value =
                &constant.value - &(&Fixed::of(&half)? * &Fixed::log_of(&(&Number::pi() * &2.into()))?);
            power = &power - &half;
        }
        let exponents = (1..model.root as i64).rev().map(|share| Number::ratio(share, model.root as i64));
        let roots =
            exponents.zip(exact[2..].iter().cloned()).filter(|(_, factor)| !factor.is_zero()).collect();
        let constant = &constant.exponential()? * &self.common_sign(model.period, class)?.unwrap_or(1).into();
        let main = Main {
            is_stirling: !factorials.is_integer(),
            factorials,
            roots,
            ..Main::geometric(constant, exact[1].clone(), power)
        };
        Ok(Some((main, is_greatest)))
    }
}

/// The size of the characteristic root that has this logarithm, and whether no solution grows faster.
fn characteristic_size(
    operator: &Operator,
    rate: &Number,
    estimate: &Estimate,
) -> Result<Option<(Number, bool)>> {
    let edges = operator.edges()?;
    let Some(place) = edges.iter().position(|(own, _)| own == rate) else { return Ok(None) };
    let mut roots = Vec::new();
    for (factor, _) in edges[place].1.factors_or_whole()?.factors {
        for root in all_roots(&factor.to_dense(N)?)? {
            roots.push((Fixed::log_of(&root)?, root));
        }
    }
    let near: Vec<_> =
        roots.iter().filter(|(log, _)| (log - &estimate.value).zero_places() >= estimate.places).collect();
    let Some((log, root)) = near.iter().min_by_key(|(_, root)| !root.is_real()) else { return Ok(None) };
    let is_tied = |other: &Fixed| (other - log).zero_places() >= TIE_PLACES;
    let is_greatest = place + 1 == edges.len()
        && near.iter().all(|(other, _)| is_tied(other))
        && roots.iter().all(|(other, _)| other < log || is_tied(other));
    Ok(Some((size(root)?, is_greatest)))
}

/// From the terms below `count`, which the operator annihilates if there is one.
pub(super) fn extrapolated(
    term: &dyn Fn(i64) -> Result<Number>,
    count: i64,
    operator: Option<&Operator>,
) -> Result<Asymptotics> {
    let unstable = || {
        Error::new(format!("the first {count} terms show no stable law of growth")).with_help(format!(
            "they may oscillate, or have a logarithm in their law; {}",
            Limit::Search.how_to_raise()
        ))
    };
    let samples = Samples { term, count, logarithms: RefCell::default() };
    let (model, mut classes, mut is_sure) =
        (samples.best_model()?.ok_or_else(unstable)?, Vec::<Option<Main>>::new(), true);
    for class in 0..model.period {
        if samples.common_sign(model.period, class)? == Some(0) {
            classes.push(None);
            continue;
        }
        let (main, is_greatest) = samples.main(model, class, operator)?.ok_or_else(unstable)?;
        is_sure &= is_greatest;
        let alike = classes.iter().flatten().find(|earlier| agree(earlier, &main)).cloned();
        classes.push(Some(alike.unwrap_or(main)));
    }
    let is_sure = is_sure && classes.iter().any(Option::is_some);
    Ok(Asymptotics {
        classes,
        oscillation: None,
        formula_rests_on: Some(count),
        growth_rests_on: (!is_sure).then_some(count),
    })
}

/// Whether they differ in nothing but how many digits are known.
fn agree(a: &Main, b: &Main) -> bool {
    let numbers = |main: &Main| {
        [main.constant.clone(), main.base.clone(), main.power.clone()]
            .into_iter()
            .chain(main.roots.iter().map(|(_, factor)| factor.clone()))
            .collect::<Vec<_>>()
    };
    let may_be_equal = |(a, b): (Number, Number)| a == b || (&a - &b).sign().is_err();
    a.factorials == b.factorials
        && a.roots.len() == b.roots.len()
        && numbers(a).into_iter().zip(numbers(b)).all(may_be_equal)
}
