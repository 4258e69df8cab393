//! Expressions in which `n` is a whole number: `f[n]`, `2^n`, `a(n)`, sums up to `n`.
//!
//! An expression is first evaluated with `n` as the variable that it is. If that meets such a use, the whole
//! of it is read again with `n` as a symbolic index, so that `mod(n, 2)` and `n == 0` beside it mean numbers too.

mod analysis;
mod builtins;
mod proof;

use std::cell::RefCell;
use std::rc::Rc;

pub(super) use analysis::{Formulas, Meaning, formula};
pub(super) use proof::prove;

use super::interpret::environment::{Environment, Root};
use super::interpret::expression::evaluate;
use super::resolve::code::Code;
use super::value::Value;
use super::value::counting::counting;
use super::value::symbolic::{Contents, Finding, Trace, cannot_tell, told};
use crate::base::{Error, Result, Signal};
use crate::holonomic::{Expression, Kind, Signs, of_sequences};
use crate::poly::{Variable, Variables};

const N: Variable = Variable::N;

thread_local! {
    /// The text in which `n` is an index now. Definitions that it mentions keep their own meaning.
    static READING: RefCell<Option<(*const Root, Trace)>> = const { RefCell::new(None) };
}

fn with_reading<T>(reading: Option<(*const Root, Trace)>, work: impl FnOnce() -> T) -> T {
    let _restore = scopeguard::guard(READING.replace(reading), |outer| READING.set(outer));
    work()
}

fn reading_of(environment: &Environment) -> Option<Trace> {
    READING.with_borrow(|reading| {
        reading
            .as_ref()
            .filter(|(root, _)| std::ptr::eq(*root, environment.root()))
            .map(|(_, trace)| trace.clone())
    })
}

/// While the text is read as a sequence, a value in `n` becomes a symbolic one.
#[inline]
pub(super) fn lifted(value: Value, environment: &Environment) -> Result<Value> {
    match &value {
        Value::Series(series) if series.variables().contains(N) => lift(value, environment),
        Value::Sequence(_) | Value::Presented(_) => lift(value, environment),
        _ => Ok(value),
    }
}

#[cold]
fn lift(value: Value, environment: &Environment) -> Result<Value> {
    let Some(trace) = reading_of(environment) else { return Ok(value) };
    let Some(own) = told(formula(&value))?.filter(|own| own.has(N)) else { return Ok(value) };
    let contents =
        if own.as_polynomial() == Some(&N.into()) { Contents::NUMBER } else { Contents::of(&value)? };
    Ok(trace.value(contents, Finding::of(Meaning::Number(own))))
}

/// Evaluates the code with `n` as an index. The result may be symbolic.
fn with_index<T>(environment: &Environment, work: impl FnOnce() -> Result<T>) -> Result<T> {
    let trace = Trace::new(Rc::new(Formulas::default()));
    with_reading(Some((environment.root(), trace)), || counting(N.into(), work))
}

/// The value that a formula in `n` is for everything else.
fn concrete(value: Value) -> Result<Value> {
    match value.detail() {
        None if value.is_symbolic() => Err(cannot_tell()),
        None => Ok(value),
        Some(Meaning::Number(own)) if own.free().without(N).is_empty() => Value::of_formula(own.clone()),
        Some(Meaning::Truth(test)) => match test.kind() {
            Kind::Test(signs, difference)
                if signs.is_equality() && difference.free().without(N).is_empty() =>
            {
                Ok((of_sequences(difference, &0.into())?.holds == (*signs == Signs::ZERO)).into())
            }
            _ => Err(cannot_tell()),
        },
        Some(_) => Err(cannot_tell()),
    }
}

/// The value of code that stands by itself, such as a question, a definition or an item of a list.
#[inline]
pub(super) fn evaluate_or_read(code: &Code, environment: &Environment) -> Result<Value> {
    or_read(evaluate(code, environment), code, environment)
}

/// The outcome of plain evaluation, unless that needed `n` as an index.
#[inline]
pub(super) fn or_read(outcome: Result<Value>, code: &Code, environment: &Environment) -> Result<Value> {
    match outcome {
        Err(error) if error.is_signal(Signal::NeedsIndex) => read(code, environment, error),
        outcome => outcome,
    }
}

#[cold]
fn read(code: &Code, environment: &Environment, failure: Error) -> Result<Value> {
    if reading_of(environment).is_some() {
        return Err(failure);
    }
    let outcome = told(with_index(environment, || evaluate(code, environment)).and_then(concrete));
    outcome.and_then(|value| value.ok_or(failure)).map_err(|error| {
        match error.is_signal(Signal::NeedsIndex) {
            true => code.mark(error.with_signal(None)),
            false => code.mark(error),
        }
    })
}

/// The argument of a built-in that takes a sequence. It binds `n` anew.
pub(super) fn sequence_argument(code: &Code, environment: &Environment) -> Result<Value> {
    with_reading(None, || or_read(counting(N.into(), || evaluate(code, environment)), code, environment))
}

/// The formula in `n` that `term` makes of a symbolic index.
pub(super) fn of_index(term: impl FnOnce(Value) -> Result<Value>) -> Result<Expression> {
    let formulas = Rc::new(Formulas::default());
    let trace = Trace::new(formulas.clone());
    let read = formulas.with_index(|index| {
        let own = with_reading(None, || {
            counting(Variables::NONE, || {
                term(trace.value(Contents::NUMBER, Finding::of(Meaning::Number(index.into()))))
            })
        })?;
        Some(formula(&own)?)
            .filter(|own| own.free().without(index).is_empty())
            .ok_or_else(cannot_tell)?
            .at(index, N.into())
    });
    told(read)?.ok_or_else(|| {
        Error::new("no formula in n follows from the form of this sequence")
            .with_help("`guess` looks for a law in the terms, without a proof")
    })
}

/// That of a function of one whole number.
pub(crate) fn of_function(function: &Value) -> Result<Expression> {
    of_index(|index| super::apply(function, &[index]))
}
