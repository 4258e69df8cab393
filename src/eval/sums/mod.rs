//! `sum` and `prod`: over a finite range, up to a variable, or without end.

mod bound;
mod bound_calls;
mod bound_nested;
mod closed_form;
mod endless;
mod growth;
mod interval;

use std::rc::Rc;

use crate::base::budget::Counter;
use crate::base::{Error, Limit, Result, Span, error::attempt};
use crate::eval::Value;
use crate::eval::interpret::comprehension::count_up_to;
use crate::eval::interpret::expression::{evaluate, evaluate_as, marked};
use crate::eval::interpret::scope::Scope;
use crate::eval::value::arithmetic::{self, Total};
use crate::number::{Number, special};
use crate::syntax::tree::{Domain, Expr, Indexed, IndexedOperator, Sign};

/// A sum of more terms than this is done in closed form, if its term is a polynomial in the index.
const WORTH_A_FORMULA: i64 = 10_000;

/// The first or last index that a limit lets in: `sum(k = 0..n/2, ...)` stops at the floor.
fn whole_limit(limit: &Number, is_upper: bool) -> Result<Number> {
    let floor =
        |number: &Number| number.floor().ok_or_else(|| Value::from(number.clone()).mismatch("a real limit"));
    if is_upper { floor(limit) } else { Ok(-&floor(&-limit)?) }
}

pub(super) fn beyond(sign: Sign, limit: Value) -> Result<Value> {
    let limit = match limit {
        Value::Number(number) => whole_limit(&number, sign == Sign::Plus)?.into(),
        polynomial => polynomial,
    };
    arithmetic::add(limit, step(sign).into())
}

fn step(sign: Sign) -> i64 {
    if sign == Sign::Plus { 1 } else { -1 }
}

pub(super) fn indexed(indexed: &Rc<Indexed>, place: &Span, scope: &Scope) -> Result<Value> {
    let (from, to) = match &indexed.domain {
        Domain::Range { from, to } => (from, to),
        Domain::Divisors(of) => {
            let number = evaluate_as(of, scope, Value::to_whole)?;
            let small =
                number.to_i64().and_then(|n| u64::try_from(n).ok()).filter(|n| *n > 0).ok_or_else(|| {
                    marked(
                        Error::new("a sum over divisors needs a whole number from 1 to 2^63")
                            .with_help("check the range of the index"),
                        of,
                        scope,
                    )
                })?;
            return fold(
                indexed,
                special::divisors(small)?.into_iter().map(|divisor| Number::from(divisor as i64)),
                scope,
            );
        }
    };
    // `None` for a limit with a variable in it.
    let limit = |limit: &Rc<Expr>, is_upper| {
        evaluate_as(limit, scope, |value| match value.clone().settle()? {
            Value::Series(series) if series.as_constant().is_none() => Ok(None),
            value => whole_limit(&value.to_number()?, is_upper).map(Some),
        })
    };
    let first = from.as_ref().map(|from| limit(from, false)).transpose()?;
    let last = to.as_ref().map(|to| limit(to, true)).transpose()?;
    let endless = |first, step| endless::endless(indexed, first, step, place, scope);
    match (first, last) {
        (Some(Some(first)), Some(Some(last))) => {
            let is_long = (&(&last - &first) - &WORTH_A_FORMULA.into()).is_positive();
            if is_long && let Some(Value::Series(sum)) = attempt(closed_form::closed_form(indexed, scope))? {
                return Ok(sum.as_constant().map_or_else(|| sum.into(), Value::Number));
            }
            let count = count_up_to(&(&last - &first))?;
            Limit::Length.check(count)?;
            let counter = Counter::new(count);
            fold(
                indexed,
                (0..count).inspect(|done| counter.reach(*done)).map(|done| &first + &(done as i64).into()),
                scope,
            )
        }
        (Some(Some(first)), None) => endless(first, 1),
        (None, Some(Some(last))) => endless(last, -1),
        (None, None) => {
            let combine =
                if indexed.operator == IndexedOperator::Sum { arithmetic::add } else { arithmetic::mul };
            combine(endless(Number::ZERO, 1)?, endless((-1).into(), -1)?)
        }
        _ => closed_form::closed_form(indexed, scope),
    }
}

fn fold(indexed: &Indexed, indices: impl Iterator<Item = Number>, scope: &Scope) -> Result<Value> {
    let mut values = indices.map(|index| evaluate(&indexed.body, &scope.with(&indexed.index, index)));
    if indexed.operator == IndexedOperator::Product {
        return arithmetic::product(values);
    }
    let mut total = Total::default();
    values.try_for_each(|value| total.add(value?))?;
    total.finish()
}
