//! Applying a value to arguments: a function runs, and a series is substituted into.

use std::rc::Rc;

use super::chart::joint_chart;
use super::function::Function;
use super::symbolic::{self, Operation};
use super::thunk::Thunk;
use super::{Value, matrices};
use crate::base::{Error, ErrorKind, Result, stack};
use crate::holonomic::as_quotient;
use crate::poly::{Variable, Variables};
use crate::series::Series;

pub(crate) fn apply_at(callee: &Value, indices: &[i64]) -> Result<Value> {
    apply(callee, &indices.iter().map(|index| Value::from(*index)).collect::<Vec<_>>())
}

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
        Value::Sequence(term) if let [index] = &forced(arguments)?[..] => {
            return match index.trace() {
                Some(trace) if trace.reads_formulas() => {
                    trace.operate(Operation::Substitute(&[Variable::N]), &[callee.clone(), index.clone()])
                }
                Some(trace) if term.symbols(0)?.is_empty() => {
                    trace.operate(Operation::Test, std::slice::from_ref(index))
                }
                _ => Value::of_coefficient(term.term(index.to_index()?)?.into()),
            };
        }
        Value::Series(_) | Value::Charted(_) | Value::List(_) | Value::Constant(_) | Value::Symbolic(_) => {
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
        Function::Derived(derived) => substitute(&derived.0, &derived.1, &forced(own)?),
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
        Err(error) if passes_on || error.kind() != ErrorKind::Invalid => Err(error),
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
pub(crate) fn substitute(subject: &Value, parameters: &[Variable], arguments: &[Value]) -> Result<Value> {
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
    let (mut images, mut brought, mut are_numbers) = (Vec::new(), Variables::NONE, true);
    for (variable, argument) in filled.iter().zip(arguments) {
        let (argument, own_ring) = argument.clone().into_operand()?;
        match (&argument, arguments) {
            (Value::Matrix(matrix), [_]) => {
                return matrices::series_at(&subject.to_series()?.by_first_variable()?, matrix)
                    .map(Value::from);
            }
            (Value::Dirichlet(argument), [_]) => {
                let series = subject.to_series()?;
                return argument
                    .apply(|point| series.substitute(&[(*variable, point.clone())]))
                    .map(Value::from);
            }
            _ => {}
        }
        are_numbers &= matches!(argument, Value::Number(_));
        (ring, brought) = (ring.without(*variable), brought.merged(own_ring));
        images.push((*variable, argument));
    }
    let value = match substituted(&subject, images)? {
        Value::Series(result) if are_numbers && let Some(number) = result.as_constant() => number.into(),
        result => result,
    };
    Ok(value.in_ring(ring.merged(brought)))
}

fn substituted(subject: &Value, mut images: Vec<(Variable, Value)>) -> Result<Value> {
    let (inner, own) = subject.uncharted()?;
    let series = inner.to_series()?;
    if !own.is_plain() {
        let kept = own
            .usual_all(series.variables())
            .iter()
            .filter(|variable| images.iter().all(|(given, _)| given != variable));
        images.extend(kept.map(|variable| (variable, Series::from(variable).into())).collect::<Vec<_>>());
        for (variable, image) in &mut images {
            *image = own.root_of(*variable, image.clone())?;
        }
    }
    let values: Vec<_> = images.iter().map(|(_, image)| image.clone()).collect();
    let mut chart = joint_chart(&values, 0)?;
    // The variable that had to be expanded first passes that on to its image.
    if let Some(first) = series.variables().first().filter(|first| own.usual(*first) != *first) {
        let image = images.iter().find(|(variable, _)| *variable == own.usual(first));
        chart = image
            .and_then(|(_, image)| image.ring().first())
            .map_or(chart.clone(), |first| chart.with_leading(first));
    }
    let image = |variable: Variable| match images.iter().find(|(given, _)| own.own(*given) == variable) {
        Some((_, image)) => Ok((variable, chart.series_of(image)?)),
        None => Ok((variable, chart.series_of(&Series::from(variable).into())?)),
    };
    // A series whose variables are still being found out takes those of the arguments.
    let variables = if series.variables().is_empty() {
        images.iter().map(|(variable, _)| *variable).collect()
    } else {
        series.variables()
    };
    let images = variables.iter().map(image).collect::<Result<Vec<_>>>()?;
    let value = match series.substitute(&images) {
        // An endless series takes no constant term, unless it can be proven to be a quotient.
        Err(error) if error.kind() == ErrorKind::Invalid => {
            Series::from(as_quotient(&series)?.ok_or(error)?).substitute(&images)
        }
        value => value,
    };
    chart.outer(value?.into())
}
