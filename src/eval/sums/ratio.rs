//! Finite sums with binomials, factorials or powers in their terms. Those follow from the ones before by short ratios.

use std::ops::RangeInclusive;

use super::Summand;
use crate::base::{Result, budget, error::attempt};
use crate::eval::resolve::code::Code;
use crate::eval::resolve::summands::{Factor, Form};
use crate::eval::value::Value;
use crate::number::Number;
use crate::number::splitting::RatioSum;

/// A shorter sum does not repay the set-up.
const LEAST_TERMS: i64 = 16;
/// Larger slopes and values would make a step long, or overflow.
const STEEPEST: i64 = 64;
const LARGEST: i64 = 1 << 40;
/// The products of the ratios may be this many times as long as a term.
const MOST_SWELL: u64 = 80;

/// `start + slope*(k - first)`
#[derive(Clone, Copy)]
struct Line {
    start: i64,
    slope: i64,
}

impl Line {
    fn at(self, step: i64) -> i64 {
        self.start + self.slope * step
    }

    /// Those of the steps at which it is at least `floor`.
    fn reaching(self, floor: i64, steps: &RangeInclusive<i64>) -> RangeInclusive<i64> {
        let (room, (low, high)) = (self.start - floor, steps.clone().into_inner());
        match self.slope {
            0 if room < 0 => high + 1..=high,
            0 => low..=high,
            1.. => low.max(-room.div_euclid(self.slope))..=high,
            _ => low..=high.min(room.div_euclid(-self.slope)),
        }
    }
}

/// The part of a term whose ratio is known.
#[derive(Default)]
struct Stepped<'a> {
    factors: Vec<&'a Factor>,
    /// Each with its power.
    factorials: Vec<(Line, i64)>,
    /// Numerators and denominators.
    ratios: Vec<(i64, i64)>,
}

impl Summand {
    fn line(&self, code: &Code, first: i64) -> Result<Option<Line>> {
        let word = |index| {
            Ok::<_, crate::base::Error>(
                attempt(self.number_at(code, index))?.flatten().and_then(|n| n.to_i64()),
            )
        };
        let line = word(first)?
            .zip(word(first + 1)?)
            .filter(|(a, b)| (-LARGEST..LARGEST).contains(a) && a.abs_diff(*b) <= STEEPEST as u64);
        Ok(line.map(|(start, next)| Line { start, slope: next - start }))
    }

    /// Adds the factor to the stepped part, if it has such a form.
    fn take_in<'a>(&self, factor: &'a Factor, first: i64, stepped: &mut Stepped<'a>) -> Result<bool> {
        let (power, line) = (factor.power, |code: &Code| self.line(code, first));
        match &factor.form {
            Form::Constant if self.number_at(&factor.code, first)?.is_some_and(|own| own.is_rational()) => {}
            Form::Factorial(count) if let Some(count) = line(count)? => {
                stepped.factorials.push((count, power))
            }
            Form::Binomial(top, bottom) if let (Some(top), Some(bottom)) = (line(top)?, line(bottom)?) => {
                let rest = Line { start: top.start - bottom.start, slope: top.slope - bottom.slope };
                stepped.factorials.extend([(top, power), (bottom, -power), (rest, -power)]);
            }
            Form::Linear
                if power < 0
                    && let Some(own) = line(&factor.code)?.filter(|own| own.start > 0) =>
            {
                stepped.factorials.extend([(own, power), (Line { start: own.start - 1, ..own }, -power)]);
            }
            Form::Power(base, exponent)
                if let (Some(Some(base)), Some(exponent)) =
                    (attempt(self.number_at(base, first))?, line(exponent)?)
                    && !base.is_zero()
                    && base.bits() < 64
                    && let Some(ratio) = base.pow(exponent.slope * power)?.word_fraction() =>
            {
                stepped.ratios.push(ratio);
            }
            _ => return Ok(false),
        }
        stepped.factors.push(factor);
        Ok(true)
    }

    /// `None` where the plain sum is as quick, or a term is no rational or Gaussian number.
    pub(super) fn by_ratios(&self, first: i64, last: i64) -> Result<Option<Value>> {
        let factors = self.indexed.factors();
        let is_stepped =
            |factor: &Factor| !matches!(factor.form, Form::Constant | Form::Linear | Form::Other);
        if last - first < LEAST_TERMS || first.abs() > LARGEST || !factors.iter().any(is_stepped) {
            return Ok(None);
        }
        let (mut stepped, mut others) = (Stepped::default(), Vec::new());
        for factor in factors {
            if !self.take_in(factor, first, &mut stepped)? {
                others.push(factor);
            }
        }
        let steps =
            stepped.factorials.iter().fold(0..=last - first, |steps, (line, _)| line.reaching(0, &steps));
        let (low, high) = steps.into_inner();
        if high - low < LEAST_TERMS {
            return Ok(None);
        }
        let value_at = |step: i64| {
            Ok::<_, crate::base::Error>(
                self.product_at(&stepped.factors, first + step)?.filter(Number::is_rational),
            )
        };
        let (Some(start), Some(middle)) = (value_at(low)?, value_at(low.midpoint(high))?) else {
            return Ok(None);
        };
        let step_bits = |(line, power): &(Line, i64)| {
            (line.slope * power).unsigned_abs() * u64::from((line.at(low).max(line.at(high)) + 2).ilog2())
        };
        let swell = stepped.factorials.iter().map(step_bits).sum::<u64>() * (high - low) as u64 / 2;
        if middle.bits() < 48 || swell > MOST_SWELL * middle.bits() {
            return Ok(None);
        }
        let (mut sum, counter) = (RatioSum::default(), budget::Counter::new((high - low) as u64));
        for step in low..=high {
            budget::poll()?;
            counter.reach((step - low) as u64);
            let Some(weight) = self.product_at(&others, first + step)?.filter(Number::is_gaussian) else {
                return Ok(None);
            };
            sum.add(&weight);
            if step < high {
                stepped.advance(step, &mut sum);
            }
        }
        let outside = (first..first + low).chain(first + high + 1..=last).map(Number::from);
        crate::eval::value::arithmetic::add(sum.finish(&start)?.into(), self.fold(outside)?).map(Some)
    }
}

impl Stepped<'_> {
    #[inline]
    fn advance(&self, step: i64, sum: &mut RatioSum) {
        let mut ratio = [1i64; 2];
        let mut include = |side: usize, factor: i64| match ratio[side].checked_mul(factor) {
            Some(product) => ratio[side] = product,
            None => {
                sum.step(ratio[0], ratio[1]);
                ratio = [1; 2];
                ratio[side] = factor;
            }
        };
        for (above, below) in &self.ratios {
            include(0, *above);
            include(1, *below);
        }
        for (line, power) in &self.factorials {
            let (from, to) = (line.at(step), line.at(step + 1));
            for factor in from.min(to) + 1..=from.max(to) {
                (0..power.abs()).for_each(|_| include(usize::from((to > from) != (*power > 0)), factor));
            }
        }
        sum.step(ratio[0], ratio[1]);
    }
}
