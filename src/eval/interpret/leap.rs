//! One far term of a linear recurrence, without the terms on the way: by Fiduccia's method where the weights
//! are constant, and otherwise by binary splitting. Whatever goes wrong is left for the plain steps to report.

use super::expression::evaluate;
use super::group::Place;
use crate::base::{Limit, Result, budget, error::attempt};
use crate::eval::resolve::code::Clauses;
use crate::eval::resolve::linear::LinearRule;
use crate::eval::value::Value;
use crate::number::splitting::Leap;
use crate::number::{Number, convolution};
use crate::poly::far_term;

/// The terms that are computed one by one. They start the leap, and show whether the numbers grow.
const FIRST_TERMS: i64 = 256;
/// A nearer term comes from those before it.
const FAR: i64 = 3000;
/// After this many leaps, computing every term is likely to be cheaper.
const MOST_LEAPS: u32 = 16;
const HIGHEST_SPLIT_ORDER: usize = 16;
/// The weights of a step may have this many times the bits that it adds to a term.
const MOST_SWELL: u64 = 80;

/// Takes an exact number to the ring in which the terms are computed.
pub(super) type Reduce<'a> = &'a dyn Fn(&Number) -> Option<Number>;

/// The weight of each earlier term, the latest first, and then the free term; all over one divisor.
struct Step {
    weights: Vec<Number>,
    divisor: Number,
}

impl Place {
    /// The index of the last term that a leap to this one would start from, if it is far.
    #[inline]
    pub(super) fn start_of_leap(&self, clauses: &Clauses, index: i64) -> Option<i64> {
        let (rule, memo) = (clauses.linear.as_ref().filter(|_| index > FAR)?, &self.state().memo);
        let first = clauses
            .last_case
            .unwrap_or(0)
            .max(rule.holds_above)
            .checked_add(FIRST_TERMS + rule.order as i64)?;
        let known = first.max(memo.filled_through.get().unwrap_or(0)).max(memo.dense_length() - 1);
        let gap = index.checked_sub(known)?;
        let is_worth = memo.leaps.get() < MOST_LEAPS || gap as u64 > Limit::Length.get();
        (gap >= FAR.max(known / 4).max(64 * rule.order as i64) && is_worth && memo.is_idle()).then_some(known)
    }

    fn step(&self, clauses: &Clauses, rule: &LinearRule, index: i64) -> Result<Option<Step>> {
        let environment = self.bind(&clauses.rules[0], &[index.into()])?;
        let mut step = Step { weights: vec![Number::ZERO; rule.order + 1], divisor: Number::ONE };
        for summand in &rule.summands {
            let mut parts = [Number::from(if summand.is_negated { -1 } else { 1 }), Number::ONE];
            for (code, divides) in &summand.factors {
                let Value::Number(factor) = evaluate(code, &environment)? else { return Ok(None) };
                parts[usize::from(*divides)] = &parts[usize::from(*divides)] * &factor;
            }
            let [mut weight, divisor] = parts;
            if divisor != step.divisor {
                step.weights.iter_mut().for_each(|earlier| *earlier = &*earlier * &divisor);
                (weight, step.divisor) = (&weight * &step.divisor, &step.divisor * &divisor);
            }
            step.weights[summand.lag.checked_sub(1).unwrap_or(rule.order)].add_product(&Number::ONE, &weight);
        }
        Ok(Some(step))
    }

    /// The term, or with `reduce` its residue.
    pub(super) fn leap(
        &self,
        clauses: &Clauses,
        index: i64,
        reduce: Option<Reduce>,
    ) -> Result<Option<Number>> {
        let (Some(rule), Some(known)) = (&clauses.linear, self.start_of_leap(clauses, index)) else {
            return Ok(None);
        };
        let leaps = &self.state().memo.leaps;
        leaps.set(leaps.get().saturating_add(1));
        let mut latest = Vec::new();
        for earlier in known + 1 - rule.order as i64..=known {
            let Some(Value::Number(term)) = attempt(self.call_function(clauses, &[earlier.into()]))? else {
                return Ok(None);
            };
            latest.push(term);
        }
        latest.reverse();
        let step = |n| Ok::<_, crate::base::Error>(attempt(self.step(clauses, rule, n))?.flatten());
        let in_ring = |number: &Number| reduce.map_or_else(|| Some(number.clone()), |reduce| reduce(number));
        let in_ring_over_divisor = |step: Step| {
            step.weights
                .iter()
                .map(|own| in_ring(&own.divide(&step.divisor).ok()?))
                .collect::<Option<Vec<_>>>()
        };
        let Some(mut latest) = latest.iter().map(in_ring).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        if rule.is_constant {
            let distance = (index - known) as u64;
            let weights = step(index)?.and_then(in_ring_over_divisor);
            return weights.map(|weights| with_constant_weights(&weights, &latest, distance)).transpose();
        }
        let counter = budget::Counter::new(index.abs_diff(known));
        Limit::Length.check(index.abs_diff(known))?;
        let steps = (known + 1..=index).inspect(|n| counter.reach(n.abs_diff(known)));
        if reduce.is_some() {
            latest = latest.iter().map(Number::lift).collect();
            for n in steps {
                budget::poll()?;
                let Some(mut own) = step(n)? else { return Ok(None) };
                if !own.divisor.is_one() || !own.weights.iter().all(Number::is_integer) {
                    let Some(reduced) = in_ring_over_divisor(own) else { return Ok(None) };
                    own = Step { weights: reduced.iter().map(Number::lift).collect(), divisor: Number::ONE };
                }
                let sum = &convolution::dot(own.weights.iter().zip(&latest)) + &own.weights[rule.order];
                let Some(next) = in_ring(&sum).map(|residue| residue.lift()) else { return Ok(None) };
                latest.rotate_right(1);
                latest[0] = next;
            }
            return Ok(latest.into_iter().next());
        }
        let Some(last) = step(index)?.filter(|_| rule.order <= HIGHEST_SPLIT_ORDER) else { return Ok(None) };
        let bits = |numbers: &[Number]| numbers.iter().map(Number::bits).max().unwrap_or(0);
        if bits(&last.weights).max(last.divisor.bits()) * known as u64 > MOST_SWELL * bits(&latest) {
            return Ok(None);
        }
        let has_free_term = rule.summands.iter().any(|summand| summand.lag == 0);
        let Some(mut leap) = Leap::new(&latest, has_free_term) else { return Ok(None) };
        for n in steps {
            budget::poll()?;
            let taken = step(n)?.and_then(|own| {
                leap.step(&own.weights[..rule.order + usize::from(has_free_term)], &own.divisor)
            });
            if taken.is_none() {
                return Ok(None);
            }
        }
        Ok(leap.finish())
    }
}

/// The term this far past the latest, as a coefficient of the generating function of those from the earliest on.
fn with_constant_weights(weights: &[Number], latest: &[Number], distance: u64) -> Result<Number> {
    let (order, mut terms) = (latest.len(), latest.iter().rev().cloned().collect::<Vec<_>>());
    let mut below: Vec<_> =
        [Number::ONE].into_iter().chain(weights[..order].iter().map(|weight| -weight)).collect();
    if !weights[order].is_zero() {
        terms.push(&convolution::dot(weights.iter().zip(latest)) + &weights[order]);
        below = convolution::multiply(&below, &[1, -1].map(Number::from));
    }
    let above = convolution::multiply(&terms, &below);
    // Adding zero times a term keeps a residue one.
    let term = far_term(&above[..terms.len()], &below, distance + order as u64 - 1)?;
    Ok(&term + &(&latest[0] * &Number::ZERO))
}
