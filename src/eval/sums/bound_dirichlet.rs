//! Bounds on where a Dirichlet series starts. The term 1/m^s counts as the power m - 1 of the variable.
//!
//! A product of two such terms starts no earlier than the sum of their powers says, since
//! m n - 1 >= (m - 1) + (n - 1). A quotient keeps to that only among the powers of one base.

use std::cell::{Cell, RefCell};

use super::bound::{Bound, Bounds, Measure};
use super::growth::{Estimate, Growth};
use super::interval::Interval;
use crate::base::{Error, Result};
use crate::eval::value::Value;
use crate::eval::value::dirichlet::as_linear;
use crate::eval::value::symbolic::{Operation, cannot_tell};
use crate::number::Number;
use crate::poly::Variable;
use crate::series::Series;
use crate::series::dirichlet::Dirichlet;

/// The numbers that were raised to a multiple of s.
#[derive(Default)]
pub(super) struct Bases {
    first: RefCell<Option<Interval>>,
    are_several: Cell<bool>,
}

impl Bases {
    pub fn forget(&self) {
        self.first.take();
        self.are_several.set(false);
    }
}

pub(super) fn of_series(series: &Dirichlet) -> Result<Estimate> {
    Ok(match series.first_term()? {
        Some(first) => Estimate::Series(match first.as_number() {
            Some(number) => Growth::new(number.clone(), Some(1.into()), None),
            None => Growth::new(Number::ZERO, Some(0.into()), None),
        }),
        None => Estimate::UNKNOWN,
    })
}

fn slope_of(value: &Value) -> Result<Option<Interval>> {
    match value.detail::<Bound>() {
        Some(bound) => Ok(bound.slope.clone()),
        None => Ok(as_linear(value)?.map(|(slope, _)| Interval::of(&slope))),
    }
}

impl Bounds {
    /// The operations that have a meaning of their own here. The rest are as for power series.
    pub fn in_dirichlet_series(&self, operation: Operation, operands: &[Value]) -> Result<Option<Bound>> {
        use Operation::*;
        if !matches!(self.measure, Measure::In(Variable::S)) {
            return Ok(None);
        }
        let slopes = operands.iter().map(slope_of).collect::<Result<Vec<_>>>()?;
        let number =
            |position: usize| self.estimate(&operands[position])?.interval().cloned().ok_or_else(cannot_tell);
        let linear = |slope| Bound { slope: Some(slope), ..Estimate::UNKNOWN.into() };
        Ok(Some(match (operation, &slopes[..]) {
            _ if slopes.iter().all(Option::is_none) => {
                return self.check_signs(operation, operands).map(|()| None);
            }
            (Add, [Some(a), Some(b)]) => linear(a.plus(b)),
            (Add, [Some(slope), None] | [None, Some(slope)]) => linear(slope.clone()),
            (Multiply, [Some(slope), None]) => linear(slope.times(&number(1)?)),
            (Multiply, [None, Some(slope)]) => linear(slope.times(&number(0)?)),
            (Divide, [Some(slope), None]) => linear(slope.times(&number(1)?.inverse())),
            (Power, [None, Some(slope)]) => {
                let base = number(0)?;
                let power = if slope.is_at_least(0) {
                    self.power_for(&base, slope)?.negated()
                } else {
                    self.power_for(&base, &slope.negated())?
                };
                // As a fixed series at one power, (p^s + 1)/(p^s - 1) shows what cancels in it.
                let unit = base.plus(&Interval::exactly(-1)).low.filter(|_| base.is_whole());
                let at_power = unit.zip(slope.as_constant().filter(Number::is_integer));
                let at_power = at_power.map(|(unit, slope)| {
                    Ok::<_, Error>((unit, Value::from(Series::from(Variable::X).pow(&-&slope)?).into()))
                });
                Bound { at_power: at_power.transpose()?, ..Estimate::Series(Growth::starting(power)).into() }
            }
            (Builtin(builtin), [Some(slope)]) if builtin.name == "zeta" => Estimate::Series(Growth::new(
                Number::ONE,
                self.power_for(&Interval::exactly(2), slope)?.low,
                None,
            ))
            .into(),
            _ => return Err(cannot_tell()),
        }))
    }

    /// The power that stands for `1/base^(count*s)`.
    fn power_for(&self, base: &Interval, count: &Interval) -> Result<Interval> {
        if !base.is_at_least(1) || !count.is_at_least(0) {
            return Err(cannot_tell());
        }
        let is_same = |first: &Interval| first.low == base.low && first.high == base.high;
        let is_first = is_same(self.bases.first.borrow_mut().get_or_insert_with(|| base.clone()));
        let constant = count.as_constant().filter(Number::is_integer);
        self.bases.are_several.set(self.bases.are_several.get() || !is_first || constant.is_none());
        let less_one = |interval: &Interval| interval.plus(&Interval::exactly(-1));
        Ok(match constant {
            Some(_) => less_one(base).times(count),
            None => Interval::between(
                less_one(&base.pow(count)).low.filter(|low| low.is_at_least(0)).or(Some(0.into())),
                None,
            ),
        })
    }

    /// Refuses a step in which the powers of different bases could cancel.
    fn check_signs(&self, operation: Operation, operands: &[Value]) -> Result<()> {
        let [a, b] = operands else { return Ok(()) };
        let (a, b) = (self.estimate(a)?, self.estimate(b)?);
        let rises = |estimate: &Estimate| estimate.growth().valuation().is_at_least(0);
        let falls = |estimate: &Estimate| {
            estimate.interval().is_some() || estimate.growth().valuation().negated().is_at_least(0)
        };
        let is_safe = match operation {
            Operation::Power => {
                a.interval().is_some() || a.growth().is_unit() || b.interval().is_some_and(Interval::is_whole)
            }
            _ if !self.bases.are_several.get() => true,
            Operation::Add => rises(&a) && rises(&b),
            Operation::Multiply => rises(&a) && rises(&b) || falls(&a) && falls(&b),
            Operation::Divide => rises(&a) && falls(&b),
            _ => true,
        };
        if is_safe { Ok(()) } else { Err(cannot_tell()) }
    }
}
