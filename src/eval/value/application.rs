//! Applying a value to arguments: a function runs, and a series is substituted into.

use std::rc::Rc;

use super::function::Function;
use super::symbolic::{self, Operation};
use super::thunk::Thunk;
use super::{Value, arithmetic, matrices};
use crate::base::{Error, Result, stack};
use crate::poly::{Variable, Variables};
use crate::series::Series;

pub(crate) fn apply(callee: &Value, arguments: &[Value]) -> Result<Value> {
    match arguments {
        [only] => apply_to_thunks(callee, &[only.clone().into()]),
        _ => apply_to_thunks(callee, &arguments.iter().cloned().map(Thunk::Ready).collect::<Vec<_>>()),
    }
}

pub(in crate::eval) fn forced(arguments: &[Thunk]) -> Result<Vec<Value>> {
    arguments.iter().map(Thunk::force).collect()
}

pub(in crate::eval) fn apply_to_thunks(callee: &Value, arguments: &[Thunk]) -> Result<Value> {
    let function = match callee {
        Value::Function(function) => function,
        Value::Presented(presented) => return apply_to_thunks(&presented.0, arguments),
        Value::Series(_) | Value::List(_) | Value::Constant(_) | Value::Symbolic(_) => {
            return substitute(callee, &[], &forced(arguments)?);
        }
        other => {
            return Err(Error::new(format!("{} takes no arguments", other.kind()))
                .with_help("only a function or a series does; to multiply, write `*`"));
        }
    };
    let taken = match function {
        Function::Builtin(builtin) => arguments.len().clamp(builtin.arity, builtin.most_arguments),
        Function::Partial(partial) => {
            let all = [&partial.1[..], arguments].concat();
            return stack::deeper(|| apply_to_thunks(&Value::Function(partial.0.clone()), &all));
        }
        Function::Closure(closure) if closure.formula_variables().is_some_and(<[_]>::is_empty) => {
            arguments.len()
        }
        _ => function.arity(),
    };
    let Some((own, further)) = arguments.split_at_checked(taken) else {
        return Ok(Value::Function(Function::Partial(Rc::new((function.clone(), arguments.to_vec())))));
    };
    let value = match function {
        Function::Builtin(builtin) => builtin.call(&forced(own)?),
        Function::Closure(closure) => closure.call(own),
        Function::Derived(derived) => substitute(&derived.0.clone().into(), &derived.1, &forced(own)?),
        Function::Composed(pair) => stack::deeper(|| apply(&pair.0, &[apply_to_thunks(&pair.1, own)?])),
        Function::Partial(_) => Ok(callee.clone()),
    };
    if further.is_empty() {
        return value;
    }
    // Only the user's own function may give a series that takes the remaining arguments.
    let passes_on = match function {
        Function::Closure(closure) => !closure.is_predefined() && closure.formula_variables().is_none(),
        Function::Composed(_) => true,
        _ => false,
    };
    match value {
        Ok(value @ Value::Function(_)) => apply_to_thunks(&value, further),
        Ok(Value::Symbolic(ref result)) if passes_on && !result.contents.is_series() => {
            Err(symbolic::cannot_tell())
        }
        Ok(Value::Number(_) | Value::Truth(_) | Value::Text(_) | Value::Matrix(_)) => {
            Err(too_many_arguments(function, taken, arguments.len()))
        }
        Err(error) if passes_on || error.kind() != crate::base::ErrorKind::Invalid => Err(error),
        Ok(value) if passes_on => apply_to_thunks(&value, further),
        _ => Err(too_many_arguments(function, taken, arguments.len())),
    }
}

fn too_many_arguments(function: &Function, taken: usize, given: usize) -> Error {
    let help = match function {
        Function::Builtin(builtin) if taken == 1 && (builtin.takes_list_at(0) || builtin.name == "guess") => {
            format!("a list stands in square brackets, as in `{} [1, 2, 3]`", builtin.name)
        }
        _ => "put an inner call in brackets, as in `f (g x)`, and write `*` to multiply".into(),
    };
    let signature = function.signature();
    Error::new(format!("too many arguments: `{signature}` takes {taken}, and got {given}")).with_help(help)
}

/// `subject(arguments)`, the arguments filling `parameters`, or else its variables in their order.
pub(in crate::eval) fn substitute(
    subject: &Value,
    parameters: &[Variable],
    arguments: &[Value],
) -> Result<Value> {
    let (subject, mut ring) = match subject.clone().into_operand()? {
        (Value::Symbolic(symbolic), _) => {
            (Value::Symbolic(Rc::clone(&symbolic)), symbolic.contents.as_series().ring)
        }
        (Value::List(list), _) => Value::from(list.to_series()?).into_operand()?,
        operand => operand,
    };
    let own: Vec<_> = ring.iter().collect();
    let parameters = if parameters.is_empty() { &own } else { parameters };
    if arguments.len() > parameters.len() && !parameters.is_empty() {
        let names: Vec<_> = parameters.iter().map(|variable| variable.name()).collect();
        return Err(Error::new(format!(
            "too many arguments: this is a series in {}, and got {}",
            names.join(" and "),
            arguments.len()
        ))
        .with_help("give one argument for each variable, and write `*` to multiply"));
    }
    let filled: Vec<_> = parameters.iter().chain(&Variable::ALL).copied().take(arguments.len()).collect();
    if let Some(trace) = subject.trace().or_else(|| arguments.iter().find_map(Value::trace)) {
        return trace
            .operate(Operation::Substitute(&filled), &[&[subject.in_ring(ring)], arguments].concat());
    }
    let (series, mut images, mut brought) = (subject.to_series()?, Vec::new(), Variables::NONE);
    let mut are_numbers = true;
    for (variable, argument) in filled.iter().zip(arguments) {
        let (argument, own_ring) = argument.clone().into_operand()?;
        if let (Value::Matrix(matrix), [_]) = (&argument, arguments) {
            return matrices::series_at(&series.by_first_variable()?, matrix).map(Value::from);
        }
        are_numbers &= matches!(argument, Value::Number(_));
        (ring, brought) = (ring.without(*variable), brought.merged(own_ring));
        images.push((*variable, argument.to_series()?));
    }
    let result = series.substitute(&images)?;
    let value = result.as_constant().filter(|_| are_numbers).map_or_else(|| result.into(), Value::Number);
    Ok(value.in_ring(ring.merged(brought)))
}

/// `f'`
pub(in crate::eval) fn prime(value: Value) -> Result<Value> {
    let parameters = match &value {
        Value::Symbolic(symbolic) => {
            return symbolic.trace.operate(Operation::Prime, std::slice::from_ref(&value));
        }
        Value::Function(function) if let Some(parameters) = function.formula_variables() => {
            parameters.to_vec()
        }
        Value::Function(function) if function.arity() == 1 => {
            return prime(apply(&value, &[Series::from(Variable::X).into()])?);
        }
        _ => Vec::new(),
    };
    let Some(&variable) = parameters.first() else {
        return arithmetic::on_sequence(&value, |series| series.derivative(series.first_variable()));
    };
    let series = value.to_series()?;
    let derivative = series.derivative(variable)?.in_ring(series.ring());
    Ok(Value::Function(Function::Derived(Rc::new((derivative, parameters)))))
}
