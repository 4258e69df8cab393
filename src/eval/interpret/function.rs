//! Calls of the functions that are defined by clauses.

use std::cell::Cell;

use super::environment::Environment;
use super::expression::evaluate;
use super::group::Place;
use super::memo::Key;
use crate::base::{Error, ErrorKind, Limit, Result, budget, error::attempt};
use crate::eval::resolve::code::{Clauses, Code, Level, Pattern, Rule};
use crate::eval::sequences::or_read;
use crate::eval::value::counting::refuse_counted;
use crate::eval::value::function::Callable;
use crate::eval::value::thunk::Thunk;
use crate::eval::value::{Value, arithmetic};
use crate::number::Number;

thread_local! {
    static DEPTH: Cell<u64> = const { Cell::new(0) };
}

/// Runs the body of a function, within the limit on calls inside one another.
#[inline]
pub(super) fn nested(body: &Code, environment: &Environment) -> Result<Value> {
    budget::poll()?;
    let _leave = scopeguard::guard(DEPTH.replace(DEPTH.get() + 1), |depth| DEPTH.set(depth));
    if DEPTH.get() > Limit::Recursion.get() {
        return Err(too_deep());
    }
    evaluate(body, environment)
}

#[cold]
fn too_deep() -> Error {
    let help = format!("does every call reach a case that stops? If so, {}", Limit::Recursion.how_to_raise());
    Limit::Recursion.exceeded().with_help(help)
}

/// The argument as a number, if it is one, to be matched against the cases.
#[inline]
fn as_number(argument: &Thunk) -> Result<Option<Number>> {
    match argument {
        Thunk::Ready(Value::Number(number)) if number.is_rational() => Ok(Some(number.clone())),
        _ => {
            let argument = argument.force()?;
            refuse_counted(&argument)?;
            attempt(argument.to_number())?.map(|number| number.decided()).transpose()
        }
    }
}

impl Place {
    /// Calls a function with exactly its number of arguments.
    pub(super) fn call_function(&self, clauses: &Clauses, arguments: &[Thunk]) -> Result<Value> {
        let (key, memo) = (Key::of(arguments), &self.state().memo);
        if !clauses.always_recurses
            && let Some(known) = key.as_ref().and_then(|key| memo.get(key))
        {
            return Ok(known);
        }
        let is_local = self.group().definitions.level > 1;
        if key.is_none() || is_local {
            let in_arguments = arguments.iter().find_map(|argument| argument.peek()?.trace());
            if let Some(trace) = in_arguments.or_else(|| self.trace()) {
                return self.call_symbolically(clauses, arguments, &trace);
            }
            if key.is_none()
                && let Some(value) = self.call_at_variable(clauses, arguments)?
            {
                return Ok(value);
            }
        }
        if clauses.always_recurses && self.gives_series(arguments) {
            return self.call_by_levels(clauses, arguments, key);
        }
        if clauses.lacks_case && !clauses.conses_for_ever {
            return Err(self.no_first_case());
        }
        if let Some(Key::One(index)) = key
            && clauses.linear.is_some()
            && let Some(term) = self.leap(clauses, index, None)?
        {
            memo.insert(Key::One(index), term.clone().into());
            return Ok(term.into());
        }
        if let (Some(Key::One(index)), Some(last_case), true) =
            (&key, clauses.last_case, clauses.needs_previous)
        {
            self.fill_below(clauses, last_case, *index)?;
        }
        match key {
            Some(key) => {
                memo.compute(key, arguments, clauses.first_case.unwrap_or(0).min(0), |a| self.run(clauses, a))
            }
            None => self.run(clauses, arguments),
        }
    }

    /// Computes the terms of a recurrence from its last case up, which is cheaper than descending to it.
    #[inline]
    fn fill_below(&self, clauses: &Clauses, last_case: i64, index: i64) -> Result<()> {
        let memo = &self.state().memo;
        let first = memo.filled_through.get().unwrap_or(last_case).saturating_add(1);
        if index <= first || !memo.is_idle() {
            return Ok(());
        }
        Limit::Length.check(index.abs_diff(first))?;
        let counter = budget::Counter::new(index.abs_diff(first));
        for earlier in first..index {
            counter.reach(earlier.abs_diff(first));
            if memo.get(&Key::One(earlier)).is_none() {
                memo.compute(Key::One(earlier), &[earlier.into()], last_case.min(0), |a| {
                    self.run(clauses, a)
                })?;
            }
            memo.filled_through.set(Some(earlier));
        }
        Ok(())
    }

    fn gives_series(&self, arguments: &[Thunk]) -> bool {
        arguments.iter().any(|argument| matches!(argument.peek(), Some(Value::Series(_))))
            || !self.environment.is_free_of_series(self.group().definitions.traits)
    }

    pub(super) fn run(&self, clauses: &Clauses, arguments: &[Thunk]) -> Result<Value> {
        let (body, environment) = self.select(clauses, arguments)?;
        if !body.traits.may_work_on_series() && !clauses.conses_for_ever {
            return nested(body, &environment);
        }
        let value = self.environment.root().recording(|| match nested(body, &environment) {
            // With numbers alone as its arguments, only the text of the clause has `n` in it.
            Err(error) if Key::of(arguments).is_some() => or_read(Err(error), body, &environment),
            outcome => outcome,
        })?;
        if let (Value::List(list), true) = (&value, clauses.conses_for_ever) {
            list.mark_endless();
        }
        Ok(value)
    }

    /// The clause that answers the call, with its parameters bound.
    #[inline]
    pub(super) fn select<'a>(
        &self,
        clauses: &'a Clauses,
        arguments: &[Thunk],
    ) -> Result<(&'a Code, Environment)> {
        if !clauses.cases.is_empty() {
            let case = match arguments {
                [only] => match (as_number(only)?, clauses.floor) {
                    (Some(argument), Some(floor))
                        if argument.compare(&floor.into()).is_some_and(|order| order.is_lt()) =>
                    {
                        return Err(self.below_first_case(&argument, floor));
                    }
                    (Some(argument), _)
                        if argument.to_i64().is_some_and(|word| Some(word) > clauses.last_case) =>
                    {
                        None
                    }
                    (argument, _) => argument.and_then(|argument| clauses.cases.get(&[argument][..])),
                },
                _ => {
                    let key = arguments.iter().map(as_number).collect::<Result<Option<Vec<_>>>>()?;
                    key.and_then(|key| clauses.cases.get(&key[..]))
                }
            };
            if let Some(case) = case {
                return Ok((case, self.environment.clone()));
            }
        }
        for rule in &clauses.rules {
            if rule.accepts(arguments)? {
                return Ok((&rule.body, self.bind(rule, arguments)?));
            }
        }
        Err(self.no_case(arguments)?)
    }

    #[inline]
    pub(super) fn bind(&self, rule: &Rule, arguments: &[Thunk]) -> Result<Environment> {
        let (mut environment, first) = (self.environment.clone(), self.group().definitions.level + 1);
        for (position, (pattern, argument)) in rule.patterns.iter().zip(arguments).enumerate() {
            let level = first + position as Level;
            environment = match *pattern {
                Pattern::Any => environment.with(level, argument.clone()),
                Pattern::Linear { factor, offset } => {
                    environment.with(level, counter(argument, factor, offset)?)
                }
                Pattern::Number(_) | Pattern::SameAs(_) => environment,
            };
        }
        Ok(environment)
    }

    #[cold]
    fn below_first_case(&self, argument: &Number, floor: i64) -> Error {
        let name = &self.member().name;
        Error::new(format!("this needs {name}({argument}), but the first case is {name}({floor}), so the recursion never ends"))
            .with_help(format!("give one case for each step that the rule looks back, or add `{name}({argument}) = 0`"))
    }

    #[cold]
    fn no_first_case(&self) -> Error {
        let name = &self.member().name;
        Error::of_kind(ErrorKind::Limit, format!("`{name}` has no first case, so its recursion never ends"))
            .with_help(format!(
                "give one case for each step that the rule looks back, such as `{name}(0) = 1`"
            ))
    }

    #[cold]
    fn no_case(&self, arguments: &[Thunk]) -> Result<Error> {
        let shown =
            arguments.iter().map(|argument| Ok(as_number(argument)?.map_or("...".into(), |n| n.to_string())));
        let (name, shown) = (&self.member().name, shown.collect::<Result<Vec<String>>>()?.join(", "));
        Ok(Error::new(format!("`{name}` has no case for {name}({shown})"))
            .with_help(format!("add that case, or a general one such as `{name}(n) = ...`")))
    }
}

/// The parameter for which `factor * parameter + offset` is the argument.
fn counter(argument: &Thunk, factor: i64, offset: i64) -> Result<Value> {
    let multiple = arithmetic::sub(argument.force()?, offset.into())?;
    if factor == 1 { Ok(multiple) } else { arithmetic::div(multiple, factor.into()) }
}

impl Rule {
    #[inline]
    fn accepts(&self, arguments: &[Thunk]) -> Result<bool> {
        for (pattern, argument) in self.patterns.iter().zip(arguments) {
            let fits = match *pattern {
                Pattern::Number(ref case) => as_number(argument)?.as_ref() == Some(case),
                Pattern::SameAs(earlier) => match as_number(&arguments[earlier])? {
                    None => false,
                    wanted => as_number(argument)? == wanted,
                },
                Pattern::Any | Pattern::Linear { .. } => true,
            };
            if !fits {
                return Ok(false);
            }
        }
        for (pattern, argument) in self.patterns.iter().zip(arguments) {
            if let Pattern::Linear { factor: factor @ 2.., offset } = *pattern
                && !counter(argument, factor, offset)?.to_number()?.is_integer()
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
