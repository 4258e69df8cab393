//! Zeilberger's algorithm, for a hypergeometric term H(n, k) times a sequence a(k) with the operator P.
//!
//! It finds an operator L in `n` and a certificate u, with L H equal to the adjoint of P on u. That is an identity
//! of ratios, so it holds only away from a few lines: the limits, and where a factorial or a divisor changes its
//! sign. With u taken as zero near them, L of the sum is the sum of what the identity misses by in those strips.

use std::collections::BTreeMap;

use num_integer::Integer;

use super::lines::{Line, Lines};
use crate::base::Result;
use crate::holonomic::closure::whole_line;
use crate::holonomic::expression::Terms;
use crate::holonomic::hypergeometric::{Shape, multiplied};
use crate::holonomic::operator::{Operator, linear};
use crate::holonomic::rational_solutions::solutions;
use crate::holonomic::{Expression, Holonomic, Kind, N, not_holonomic, within_search};
use crate::number::Number;
use crate::poly::{Polynomial, Quotient, Variable};

/// `rational * kernel * sequence(k)`, between the limits.
pub(super) struct Summand {
    k: Variable,
    limits: [Expression; 2],
    rational: Quotient,
    kernel: Expression,
    shape: Shape,
    sequence: Option<Holonomic>,
}

/// A slope and an offset in `n`. They compare as their values do for large `n`.
type Place = (i64, i64);

/// The limit on each class of `n` modulo a period, without its floors and choices, and an `n` from which that holds.
fn eventual_line(limit: &Expression) -> Result<Option<(Place, i64)>> {
    let mut ring = crate::holonomic::closure::Ring::new(Default::default());
    let element = ring.element(&without_outer_floor(limit)?)?;
    let value = element.get(&Default::default()).cloned().unwrap_or_else(|| 0.into());
    let line = whole_line(&value.clone().into()).filter(|_| element.len() == usize::from(!value.is_zero()));
    Ok(line.map(|line| (line, ring.from)))
}

/// Moves a floor inside the choices of `min` and `max`.
fn without_outer_floor(limit: &Expression) -> Result<Expression> {
    match limit.kind() {
        Kind::Call(crate::holonomic::Function::Floor, inner) => {
            let (factor, choice) = match &inner[0].factors()[..] {
                [factor, choice] => (factor.clone(), choice.clone()),
                _ => (1.into(), inner[0].clone()),
            };
            let Kind::Choice([test, then, otherwise]) = choice.kind() else { return Ok(limit.clone()) };
            let [then, otherwise] =
                [then, otherwise].map(|branch| without_outer_floor(&branch.mul(&factor)?.floor()?));
            test.choose(&then?, &otherwise?)
        }
        _ => limit.map(without_outer_floor),
    }
}

impl Summand {
    /// `None` unless all that is not hypergeometric in the term is a sequence in `k` alone, at indices from 0 on.
    pub fn read(k: Variable, term: &Expression, limits: [Expression; 2]) -> Result<Option<Self>> {
        let (mut rational, mut shape, mut kernel, mut others) =
            (Quotient::from(1), Shape::default(), Vec::new(), Vec::new());
        for factor in term.factors() {
            if let Some(quotient) = factor.as_quotient()? {
                rational = rational.mul(&quotient)?;
            } else if let Some(own) = Shape::of(&factor)?
                && own.ratio(k, 1)?.is_some()
                && own.ratio(N, 1)?.is_some()
            {
                shape.include(own, 1);
                kernel.push(factor);
            } else if factor.has(N) {
                return Ok(None);
            } else {
                others.push(factor);
            }
        }
        let limits = [without_outer_floor(&limits[0])?, without_outer_floor(&limits[1])?];
        let falls = || {
            let line = eventual_line(&limits[0].section(limits[0].period(N), 0)?)?;
            Ok::<_, crate::base::Error>(line.is_none_or(|((slope, _), _)| slope < 0))
        };
        if !others.is_empty() && falls()? {
            return Ok(None);
        }
        let sequence = (!others.is_empty())
            .then(|| Holonomic::of(&Expression::product(others)?.at(k, N.into())?))
            .transpose()?;
        Ok(Some(Self { k, limits, rational, kernel: Expression::product(kernel)?, shape, sequence }))
    }

    fn ratio(&self, index: Variable, steps: i64) -> Result<Quotient> {
        multiplied(&self.shape.ratio(index, steps)?.unwrap_or_default())
    }

    /// The coefficients of P, in `k`.
    fn annihilator(&self) -> Result<Vec<Quotient>> {
        self.sequence
            .as_ref()
            .map_or(Ok(vec![(-1).into(), 1.into()]), |sequence| sequence.operator.at(&self.k.into()))
    }

    /// L, and u over the kernel.
    fn telescoper(&self) -> Result<(Operator, Quotient)> {
        let (k, own) = (self.k, self.annihilator()?);
        let adjoint = (0..own.len() as i64)
            .rev()
            .map(|back| own[back as usize].translated(k, -back)?.mul(&self.ratio(k, -back)?));
        let (adjoint, mut sides) = (adjoint.collect::<Result<Vec<_>>>()?, Vec::new());
        for order in 0.. {
            within_search("the order of the recurrence of this sum", order as u64, (1, 60))?;
            sides.push(self.rational.translated(N, order)?.mul(&self.ratio(N, order)?)?);
            let found = solutions(&adjoint, &sides, k)?
                .into_iter()
                .find(|own| own.weights.iter().any(|weight| !weight.is_zero()));
            if let Some(solution) = found {
                let operator = Operator::cleared(&solution.weights)?;
                let factor =
                    Quotient::from(operator.leading().clone()).div(&solution.weights[operator.order()])?;
                return Ok((operator, solution.value.translated(k, own.len() as i64 - 1)?.mul(&factor)?));
            }
        }
        unreachable!("the order meets its limit")
    }

    pub fn sum(&self, terms: Terms) -> Result<Holonomic> {
        let (operator, certificate) = self.telescoper()?;
        let mut lines = Lines::new(self.k);
        self.shape.factorials.iter().try_for_each(|(form, _)| lines.add_form(form))?;
        lines.add_zeros(self.rational.denominator())?;
        lines.add_zeros(certificate.denominator())?;
        lines
            .all
            .extend(self.sequence.as_ref().map(|own| Line { slope: Number::ZERO, offset: own.from.into() }));
        let slopes =
            lines.all.iter().map(|line| i64::try_from(&*line.slope.denominator()).unwrap_or(i64::MAX));
        let period =
            slopes.chain(self.limits.iter().map(|limit| limit.period(N))).try_fold(1, |all: i64, one| {
                within_search("the period", all.max(one) as u64, (1, 10)).map(|()| all.lcm(&one))
            })?;
        let (mut classes, mut from) = (Vec::new(), lines.from);
        for class in 0..period {
            let (defect, apart) = self.defect(&operator, &certificate, &lines, (period, class))?;
            let defect = Holonomic::unreduced(&defect)?;
            from = from.max(period * apart.max(defect.from) + class);
            classes.push(if defect.is_eventually_zero()? {
                Operator(vec![Polynomial::one()])
            } else {
                defect.operator
            });
        }
        Holonomic::new(Operator::interleaved(&classes)?.after(&operator)?, from, terms)
    }

    /// L of the sum at `period*n + class`, and an `n` from which the strips lie apart.
    fn defect(
        &self,
        operator: &Operator,
        certificate: &Quotient,
        lines: &Lines,
        (period, class): Place,
    ) -> Result<(Expression, i64)> {
        let (k, own, mut from) = (self.k, self.annihilator()?, 0);
        let (mut strips, mut ranges) = (BTreeMap::<i64, (i64, i64)>::new(), Vec::new());
        let mut widen = |slope: i64, offset: i64| {
            let strip = strips.entry(slope).or_insert((offset, offset));
            *strip = (strip.0.min(offset - 1), strip.1.max(offset + 1));
        };
        for shift in class..=class + operator.order() as i64 {
            let mut range = [(0, 0); 2];
            for (end, limit) in range.iter_mut().zip(&self.limits) {
                let line = eventual_line(&limit.section(period, shift)?)?;
                let (place, settled) =
                    line.ok_or_else(|| not_holonomic("a sum whose limits are not linear in n"))?;
                widen(place.0, place.1);
                (*end, from) = (place, from.max(settled));
            }
            ranges.push(range);
            for Line { slope, offset } in &lines.all {
                let whole = |number: Number| {
                    number
                        .to_i64()
                        .filter(|whole| whole.abs() < 1 << 24)
                        .ok_or_else(|| crate::base::Limit::Search.exceeded())
                };
                let offset = &(slope * &shift.into()) + offset;
                let (slope, floor) = (whole(slope * &period.into())?, whole(offset.rounded_down()?)?);
                widen(slope, floor);
                widen(slope, floor + i64::from(!offset.is_integer()));
            }
        }
        let (reach, [(lowest, _), (highest, _)]) = (own.len() as i64 - 1, ranges[0]);
        for ((slope, strip), (next_slope, next)) in strips.iter().zip(strips.iter().skip(1)) {
            from = from.max((strip.1 + reach - next.0).div_euclid(next_slope - slope) + 1);
        }
        let hypergeometric = Expression::from(self.rational.clone());
        let (weights, mut terms) = (operator.at(&linear(period, class)?)?, Vec::new());
        for (&slope, &(low, high)) in strips.range(lowest..=highest.max(lowest)) {
            within_search("the distance between two limits or factors", (high - low) as u64, (1, 1))?;
            for offset in low..=high + reach {
                let at = |expression: &Expression, shift: i64, back: i64| {
                    let place = [(N, linear(period, class + shift)?), (k, linear(slope, offset - back)?)];
                    self.kernel.substitute(&place)?.mul(&expression.substitute(&place)?)
                };
                let mut parts = Vec::new();
                for ((shift, weight), [first, last]) in (0..).zip(&weights).zip(&ranges) {
                    if (*first..=*last).contains(&(slope, offset)) {
                        parts.push(at(&hypergeometric, shift, 0)?.mul(&weight.clone().into())?);
                    }
                }
                for (back, weight) in (0..).zip(&own) {
                    let is_inside =
                        offset - back < low && slope > lowest || offset - back > high && slope < highest;
                    if is_inside {
                        parts.push(at(&certificate.mul(&weight.neg())?.into(), 0, back)?);
                    }
                }
                let entry = self
                    .sequence
                    .as_ref()
                    .filter(|_| !parts.is_empty())
                    .map(|own| own.entry(linear(slope, offset)?.into()));
                terms.push(Expression::sum(parts)?.mul(&entry.unwrap_or_else(|| Ok(1.into()))?)?);
            }
        }
        Ok((Expression::sum(terms)?, from))
    }
}
