//! `sum` and `prod`: over a finite range, up to a variable, or without end.

mod binomials;
mod bound;
mod bound_calls;
mod bound_dirichlet;
mod bound_nested;
mod closed_form;
pub(super) mod convolution;
pub(super) mod divisors;
mod endless;
mod growth;
mod interval;
mod partial;
mod ratio;

use std::rc::Rc;

use crate::base::budget::Counter;
use crate::base::{ErrorKind, Limit, Result, Signal, error::attempt};
use crate::eval::interpret::environment::Environment;
use crate::eval::interpret::expression::evaluate;
use crate::eval::interpret::lists::count_up_to;
use crate::eval::interpret::words;
use crate::eval::resolve::code::{Code, Domain, Indexed};
use crate::eval::resolve::summands::Factor;
use crate::eval::value::Value;
use crate::eval::value::arithmetic::{self, whole_limit};
use crate::eval::value::counting::counting;
use crate::eval::value::symbolic::Indices;
use crate::eval::value::total::{self, Total};
use crate::number::Number;
use crate::poly::{Variable, Variables};
use crate::syntax::tree::IndexedOperator;

/// A sum of more terms than this is done in closed form, if its term is a polynomial in the index.
const WORTH_A_FORMULA: i64 = 10_000;
/// An analysis reads so many terms one by one, which tells it more than a range does.
const READ_SINGLY: u64 = 8;

/// The term of a sum or a product, as a function of the index.
#[derive(Clone)]
struct Summand {
    indexed: Rc<Indexed>,
    /// With the frame in which the invariants of the term are kept.
    environment: Environment,
}

impl Summand {
    fn frames_at(&self, index: Value) -> Environment {
        self.environment.with(self.indexed.level + 1, index)
    }

    fn at(&self, index: Value) -> Result<Value> {
        evaluate(&self.indexed.body, &self.frames_at(index))
    }

    /// A part of the term at an index, if it is a number.
    #[inline]
    fn number_at(&self, part: &Code, index: i64) -> Result<Option<Number>> {
        match words::try_term(part, &self.environment, self.indexed.level + 1, index) {
            Some(word) => word.map(|word| Some(word.into())),
            None if let Value::Number(number) = evaluate(part, &self.frames_at(index.into()))? => {
                Ok(Some(number))
            }
            None => Ok(None),
        }
    }

    #[inline]
    fn product_at(&self, factors: &[&Factor], index: i64) -> Result<Option<Number>> {
        let mut product = Number::ONE;
        for Factor { code, power, .. } in factors {
            let Some(value) = self.number_at(code, index)? else { return Ok(None) };
            product = match power {
                1 => &product * &value,
                _ => &product * &value.pow(*power).map_err(|error| code.mark(error))?,
            };
        }
        Ok(Some(product))
    }

    fn between(&self, first: i64, last: i64) -> Result<Value> {
        let indices = || {
            let counter = Counter::new(last.abs_diff(first) + 1);
            (first..=last).inspect(move |index| counter.reach(index.abs_diff(first)))
        };
        if self.indexed.operator == IndexedOperator::Product {
            return self.fold(indices().map(Number::from));
        }
        if let Some(sum) = self.by_convolution(first, last)? {
            return Ok(sum);
        }
        if let Some(sum) = self.by_ratios(first, last)? {
            return Ok(sum);
        }
        self.add_up(indices())
    }

    /// `fold` for a sum whose indices are words.
    fn add_up(&self, indices: impl Iterator<Item = i64>) -> Result<Value> {
        let (body, level) = (&self.indexed.body, self.indexed.level + 1);
        let (mut frames, mut total) = (self.frames_at(0.into()), Total::default());
        for index in indices {
            match words::try_term(body, &self.environment, level, index) {
                Some(word) => total.add_word(word?)?,
                None => {
                    frames.rebind(index.into());
                    total.add(evaluate(body, &frames)?)?;
                }
            }
        }
        total.finish()
    }

    fn fold(&self, indices: impl Iterator<Item = Number>) -> Result<Value> {
        let mut frames = self.frames_at(0.into());
        let values = indices.map(|index| {
            frames.rebind(index.into());
            evaluate(&self.indexed.body, &frames)
        });
        if self.indexed.operator == IndexedOperator::Product {
            return total::product(values);
        }
        let mut total = Total::default();
        for value in values {
            total.add(value?)?;
        }
        total.finish()
    }
}

/// The first or last index, unless the limit is symbolic or has a variable in it.
fn limit(code: &Code, is_upper: bool, environment: &Environment) -> Result<Value> {
    let whole = match evaluate(code, environment)?.settle()? {
        Value::Series(series) if series.as_constant().is_none() => return Ok(series.into()),
        value @ Value::Symbolic(_) => return Ok(value),
        value => value.to_number().and_then(|number| whole_limit(&number, is_upper)),
    };
    whole.map(Value::Number).map_err(|error| code.mark(error))
}

fn indices(indexed: &Indexed, environment: &Environment) -> Result<Indices> {
    Ok(match &indexed.domain {
        Domain::Divisors(of) => Indices::Divisors(evaluate(of, environment)?),
        Domain::Range { from, to } => Indices::Between(
            from.as_ref().map(|from| limit(from, false, environment)).transpose()?,
            to.as_ref().map(|to| limit(to, true, environment)).transpose()?,
        ),
    })
}

pub(super) fn indexed(indexed: &Rc<Indexed>, whole: &Code, environment: &Environment) -> Result<Value> {
    let indices = indices(indexed, environment)?;
    let frames =
        if indexed.has_invariants { environment.with_invariants(indexed.level) } else { environment.clone() };
    let summand = Summand { indexed: Rc::clone(indexed), environment: frames };
    let is_short = matches!(&indices, Indices::Between(Some(Value::Number(first)), Some(Value::Number(last)))
        if count_up_to(&(last - first)).is_ok_and(|count| count <= READ_SINGLY));
    if !is_short
        && let Some(trace) =
            indices.limits().find_map(Value::trace).or_else(|| environment.trace(indexed.body.traits))
    {
        return trace.indexed(indexed.operator, &indices, |index| summand.at(index));
    }
    let endless = |first, step| endless::endless(&summand, first, step, whole.span.as_ref());
    match (&indices, &indexed.domain) {
        (Indices::Divisors(number), Domain::Divisors(of)) => summand.over_divisors(number, of),
        (Indices::Between(Some(Value::Number(first)), Some(Value::Number(last))), _) => {
            let is_long = (&(last - first) - &WORTH_A_FORMULA.into()).is_positive();
            if is_long && let Some(sum) = attempt(closed_form::closed_form(&summand, &indices))? {
                return Ok(sum);
            }
            let count = count_up_to(&(last - first))?;
            Limit::Length.check(count)?;
            if let (Some(first), Some(last), 1..) = (first.to_i64(), last.to_i64(), count) {
                return summand.extending_partial(first, last, |first, last| summand.between(first, last));
            }
            let counter = Counter::new(count);
            summand.fold(
                (0..count).inspect(|done| counter.reach(*done)).map(|done| first + &(done as i64).into()),
            )
        }
        (Indices::Between(Some(Value::Number(first)), None), _) => endless(first.clone(), 1),
        (Indices::Between(None, Some(Value::Number(last))), _) => endless(last.clone(), -1),
        (Indices::Between(None, None), _) => {
            let combine =
                if indexed.operator == IndexedOperator::Sum { arithmetic::add } else { arithmetic::mul };
            combine(endless(Number::ZERO, 1)?, endless((-1).into(), -1)?)
        }
        _ => {
            let limits = indices.limits().map(|limit| limit.to_series().map(|limit| limit.variables()));
            let variables = limits.flatten().fold(Variables::NONE, Variables::merged);
            let sum = counting(variables, || {
                closed_form::closed_form(&summand, &self::indices(indexed, environment)?)
            });
            if sum.is_ok() && variables == Variable::N.into() && is_reversed_at_zero(&indices)? {
                crate::base::Caveats::current().add(
                    "this polynomial is the sum only where the upper limit is at least the lower one less 1"
                        .into(),
                );
            }
            let signal = variables.contains(Variable::N).then_some(Signal::NeedsIndex);
            sum.map_err(
                |error| if error.kind() == ErrorKind::Invalid { error.with_signal(signal) } else { error },
            )
        }
    }
}

/// Whether, at n = 0, the upper limit is below the lower one less 1.
fn is_reversed_at_zero(indices: &Indices) -> Result<bool> {
    let Indices::Between(Some(first), Some(last)) = indices else { return Ok(false) };
    let gap = last.to_series()?.sub(&first.to_series()?)?.substitute(&[(Variable::N, 0.into())])?;
    Ok(gap.as_constant().is_some_and(|gap| (&gap + &Number::ONE).is_negative()))
}
