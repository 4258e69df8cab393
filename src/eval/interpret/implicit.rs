//! Rules such as `n*a(n) = 2*a(n - 1)`: the equation is evaluated with its highest term symbolic,
//! and solved for that.

use std::rc::Rc;

use super::environment::Environment;
use super::expression::evaluate;
use crate::base::{Error, Result, error::attempt};
use crate::eval::resolve::code::{Code, Implicit};
use crate::eval::value::Value;
use crate::eval::value::application::apply_to_thunks;
use crate::eval::value::arithmetic::{add, div, mul, neg};
use crate::eval::value::function::Callable;
use crate::eval::value::symbolic::{Analysis, Contents, Finding, Operation, Trace, cannot_tell, told};
use crate::eval::value::thunk::Thunk;
use crate::number::Number;

/// `slope * term + rest`
struct Linear {
    slope: Value,
    rest: Value,
}

struct Linearity;

impl Analysis for Linearity {
    fn operate(&self, operation: Operation, operands: &[Value], _: Contents) -> Result<Finding> {
        let [a, b] = operands else { return Err(cannot_tell()) };
        let scaled = |linear: &Linear, by: fn(Value, Value) -> Result<Value>, factor: &Value| {
            Ok::<_, Error>((
                by(linear.slope.clone(), factor.clone())?,
                by(linear.rest.clone(), factor.clone())?,
            ))
        };
        let (slope, rest) = match (operation, a.detail::<Linear>(), b.detail::<Linear>()) {
            (Operation::Add, Some(a), Some(b)) => {
                (add(a.slope.clone(), b.slope.clone())?, add(a.rest.clone(), b.rest.clone())?)
            }
            (Operation::Add, Some(linear), None) => {
                (linear.slope.clone(), add(linear.rest.clone(), b.clone())?)
            }
            (Operation::Add, None, Some(linear)) => {
                (linear.slope.clone(), add(a.clone(), linear.rest.clone())?)
            }
            (Operation::Multiply, Some(linear), None) => scaled(linear, mul, b)?,
            (Operation::Multiply, None, Some(linear)) => scaled(linear, mul, a)?,
            (Operation::Divide, Some(linear), None) => scaled(linear, div, b)?,
            _ => return Err(cannot_tell()),
        };
        Ok(Finding::of(Linear { slope, rest }))
    }
}

/// The function as its own equation sees it: at `arguments` it gives `term`.
struct WithUnknownTerm {
    function: Value,
    arguments: Vec<Number>,
    term: Value,
}

impl Callable for WithUnknownTerm {
    fn arity(&self) -> usize {
        self.arguments.len()
    }

    fn signature(&self) -> String {
        if let Value::Function(function) = &self.function { function.signature() } else { String::new() }
    }

    fn call(&self, arguments: &[Thunk]) -> Result<Value> {
        for (argument, own) in arguments.iter().zip(&self.arguments) {
            if attempt(argument.force()?.to_number())?.as_ref() != Some(own) {
                return apply_to_thunks(&self.function, arguments);
            }
        }
        Ok(self.term.clone())
    }
}

pub(super) fn solve_for_term(implicit: &Implicit, code: &Code, environment: &Environment) -> Result<Value> {
    if let Some([slope, rest]) = &implicit.linear_parts
        && let Value::Number(slope) = evaluate(slope, environment)?
        && !slope.is_zero()
        && let Value::Number(rest) = evaluate(rest, environment)?
    {
        return rest.divide(&-&slope).map(Value::Number);
    }
    let function = evaluate(&implicit.function, environment)?;
    if let Some(trace) = environment.trace(code.traits) {
        let difference = evaluate(&implicit.difference, &environment.with(implicit.level, function.clone()))?;
        if trace.reads_formulas() {
            let arguments =
                implicit.arguments.iter().map(|argument| evaluate(argument, environment).map(Thunk::Ready));
            let term = apply_to_thunks(&function, &arguments.collect::<Result<Vec<_>>>()?)?;
            return trace.operate(Operation::Root, &[term, difference]);
        }
        // The term is a quotient of parts of the difference.
        return trace.operate(Operation::Opaque, &[difference]);
    }
    let arguments = implicit.arguments.iter().map(|argument| evaluate(argument, environment)?.to_number());
    let arguments = arguments.collect::<Result<Vec<_>>>()?;
    let itself = Finding::of(Linear { slope: 1.into(), rest: 0.into() });
    let term = Trace::new(Rc::new(Linearity)).value(Contents::NUMBER, itself);
    let unknown = Rc::new(WithUnknownTerm { function, arguments, term });
    let named = || {
        let shown: Vec<_> = unknown.arguments.iter().map(Number::to_string).collect();
        format!("{}({})", implicit.name, shown.join(", "))
    };
    let environment = environment.with(implicit.level, Value::from(Rc::clone(&unknown)));
    let difference = told(evaluate(&implicit.difference, &environment))?.ok_or_else(|| {
        Error::new(format!("the recurrence is not linear in {}, so it may have several solutions", named()))
            .with_help(format!("solve it for that term, and write `{}(n) = ...`", implicit.name))
    })?;
    match difference.detail::<Linear>() {
        Some(linear) if !linear.slope.to_series().is_ok_and(|slope| slope.is_plainly_zero()) => {
            div(neg(linear.rest.clone())?, linear.slope.clone())
        }
        _ => Err(Error::new(format!(
            "the recurrence does not determine {0}: the factor of {0} is zero",
            named()
        ))
        .with_help(format!("give it as a case: `{} = ...`", named()))),
    }
}
