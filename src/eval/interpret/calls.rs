//! Calls, products without a star, composition and anonymous functions.

use std::rc::Rc;

use super::environment::Environment;
use super::expression::{delayed, evaluate};
use super::formula::as_operand;
use super::function::nested;
use super::pointwise::needs_value;
use crate::base::{Error, Result};
use crate::eval::resolve::code::{Code, Head, Kind, Lambda, Role};
use crate::eval::sequences::sequence_argument;
use crate::eval::value::application::{apply, apply_to_thunks};
use crate::eval::value::builtin::Builtin;
use crate::eval::value::function::{Callable, Function};
use crate::eval::value::symbolic::{Trace, cannot_tell};
use crate::eval::value::thunk::Thunk;
use crate::eval::value::{Value, arithmetic};

pub(super) fn role(value: &Value, is_variable: bool) -> Result<Role> {
    Ok(match value {
        Value::Function(function) if function.formula_variables().is_none() => Role::Function,
        Value::Function(_) => Role::Series,
        Value::Number(_) => Role::Factor,
        Value::Presented(presented) => return role(&presented.0, is_variable),
        _ if is_variable => Role::Factor,
        Value::Symbolic(symbolic) if symbolic.contents.is_number() => Role::Factor,
        Value::Symbolic(symbolic) if !symbolic.contents.is_series() => return Err(cannot_tell()),
        _ => Role::Series,
    })
}

/// Passes the arguments to `call`, those that are sure to be needed as values. Few need no vector.
#[inline]
fn with_arguments(
    arguments: &[Rc<Code>],
    environment: &Environment,
    is_strict_in: impl Fn(usize) -> bool,
    call: impl FnOnce(&[Thunk]) -> Result<Value>,
) -> Result<Value> {
    let argument = |position: usize| match is_strict_in(position) {
        true => evaluate(&arguments[position], environment).map(Thunk::Ready),
        false => delayed(&arguments[position], environment),
    };
    match arguments.len() {
        1 => call(&[argument(0)?]),
        2 => call(&[argument(0)?, argument(1)?]),
        count => call(&(0..count).map(argument).collect::<Result<Vec<_>>>()?),
    }
}

pub(super) fn call(head: &Code, arguments: &[Rc<Code>], environment: &Environment) -> Result<Value> {
    if let Kind::Defined(slot) = head.kind {
        let place = environment.place(slot);
        if let Some(clauses) = place.clauses().filter(|clauses| clauses.is_strict.len() == arguments.len()) {
            if !clauses.always_recurses
                && let Some(known) = place.recall(arguments, environment)
            {
                return Ok(known);
            }
            let is_strict_in = |position: usize| clauses.is_strict[position];
            return with_arguments(arguments, environment, is_strict_in, |given| {
                place.call_function(clauses, given)
            });
        }
    }
    call_value(&evaluate(head, environment)?, arguments, environment)
}

#[inline(never)]
fn call_value(callee: &Value, arguments: &[Rc<Code>], environment: &Environment) -> Result<Value> {
    let is_strict_in =
        |position| !matches!(callee, Value::Function(function) if !function.is_strict_in(position));
    with_arguments(arguments, environment, is_strict_in, |given| apply_to_thunks(callee, given))
}

pub(super) fn builtin(builtin: &Builtin, arguments: &[Rc<Code>], environment: &Environment) -> Result<Value> {
    let value = |argument: &Rc<Code>| evaluate(argument, environment);
    match arguments {
        [a] if builtin.takes_sequence => builtin.call(&[sequence_argument(a, environment)?]),
        [a] => builtin.call(&[value(a)?]),
        [a, b] if let Some(reduced) = super::modular::reduced(builtin, a, b, environment)? => Ok(reduced),
        [a, b] => builtin.call(&[value(a)?, value(b)?]),
        _ => builtin.call(&arguments.iter().map(value).collect::<Result<Vec<_>>>()?),
    }
}

pub(super) fn juxtaposed(
    head: &Head,
    arguments: &[Rc<Code>],
    has_commas: bool,
    environment: &Environment,
) -> Result<Value> {
    let callee = evaluate(&head.code, environment)?;
    if role(&callee, head.is_variable)? != Role::Factor {
        return call_value(&callee, arguments, environment);
    }
    if has_commas {
        let text = head.code.span.as_ref().map_or("this", |span| span.text());
        return Err(Error::new(format!("`{text}` is {}, and takes no arguments", callee.kind()))
            .with_help("define it as a function, or write `*` to multiply"));
    }
    arguments
        .iter()
        .try_fold(callee, |product, factor| arithmetic::mul(product, evaluate(factor, environment)?))
}

/// `left function right`, as in `a mod m`, or in `map mod list`.
pub(super) fn infix(left: Value, function: Value, right: Value) -> Result<Value> {
    match &left {
        Value::Function(own) if own.formula_variables().is_none() => apply(&left, &[function, right]),
        _ => apply(&function, &[left, right]),
    }
}

/// `outer o inner`. Where no series can stand for one of them, it is a function.
pub(super) fn compose(outer: Value, inner: Value) -> Result<Value> {
    let is_formula =
        |value: &Value| matches!(value, Value::Function(function) if function.formula_variables().is_some());
    let is_callable = is_formula(&inner) || is_formula(&outer) && matches!(inner, Value::Series(_));
    let inner = if is_callable && needs_value(&outer)? { Err(inner) } else { Ok(as_operand(inner)?) };
    match inner {
        Err(inner) | Ok(inner @ Value::Function(_)) => {
            Ok(Value::Function(Function::Composed(Rc::new((outer, inner)))))
        }
        Ok(Value::List(inner)) if matches!(outer, Value::List(_)) => {
            arithmetic::as_list(&outer.to_series()?.compose(&inner.to_series()?)?, 0)
        }
        Ok(_) if matches!(outer, Value::Number(_)) => Ok(outer),
        Ok(inner) => apply(&outer, &[inner]),
    }
}

/// `\a b -> body`, with the frames around it.
struct Closure {
    lambda: Rc<Lambda>,
    environment: Environment,
    trace: Option<Trace>,
}

pub(super) fn closure(lambda: &Rc<Lambda>, code: &Code, environment: &Environment) -> Value {
    let (lambda, trace) = (Rc::clone(lambda), environment.trace(code.traits));
    Rc::new(Closure { lambda, environment: environment.clone(), trace }).into()
}

impl Callable for Closure {
    fn arity(&self) -> usize {
        self.lambda.parameters.len()
    }

    fn signature(&self) -> String {
        format!("\\{} -> ...", self.lambda.parameters.join(" "))
    }

    fn call(&self, arguments: &[Thunk]) -> Result<Value> {
        let bind = |frames: Environment, (level, argument): (_, &Thunk)| frames.with(level, argument.clone());
        nested(&self.lambda.body, &(self.lambda.level..).zip(arguments).fold(self.environment.clone(), bind))
    }

    fn is_strict_in(&self, position: usize) -> bool {
        self.lambda.is_strict.get(position).is_none_or(|strict| *strict)
    }

    fn trace(&self) -> Option<Trace> {
        self.trace.clone()
    }
}
