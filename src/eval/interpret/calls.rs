//! Applying a value to arguments: a function runs, a series is substituted into, a factor multiplies.

use std::rc::Rc;

use crate::base::{Error, Result, stack};
use crate::eval::Value;
use crate::eval::interpret::defined::nested;
use crate::eval::interpret::expression::{delayed, evaluate};
use crate::eval::interpret::scope::Scope;
use crate::eval::resolve::shape::name_of;
use crate::eval::value::arithmetic;
use crate::eval::value::function::Function;
use crate::eval::value::matrices;
use crate::eval::value::thunk::Thunk;
use crate::poly::Variable;
use crate::series::Series;
use crate::syntax::tree::Expr;

/// How the value at the head of a run of operands treats them.
pub(in crate::eval) enum Head {
    Factor,
    Function,
    Series,
}

pub(in crate::eval) fn head_kind(expr: &Expr, value: &Value, scope: &Scope) -> Head {
    match value {
        Value::Function(Function::Formula(_) | Function::Derived(_)) => Head::Series,
        Value::Function(_) => Head::Function,
        Value::Number(_) => Head::Factor,
        Value::Presented(presented) => head_kind(expr, &presented.0, scope),
        _ if name_of(expr).is_some_and(|name| scope.is_factor(name)) => Head::Factor,
        _ => Head::Series,
    }
}

pub(in crate::eval) fn call(head: &Rc<Expr>, arguments: &[Rc<Expr>], scope: &Scope) -> Result<Value> {
    let callee = evaluate(head, scope)?;
    if let Head::Factor = head_kind(head, &callee, scope) {
        let between = |pair: &[Rc<Expr>]| {
            head.span
                .source
                .text
                .get(pair[0].span.range.end..pair[1].span.range.start)
                .is_some_and(|text| text.contains(','))
        };
        if arguments.windows(2).any(between) {
            return Err(Error::new(format!(
                "`{}` is {}, and takes no arguments",
                head.span.text(),
                callee.kind()
            ))
            .with_help("define it as a function, or write `*` to multiply"));
        }
        return arguments
            .iter()
            .try_fold(callee, |product, factor| arithmetic::mul(product, evaluate(factor, scope)?));
    }
    let argument = |(position, argument): (usize, &Rc<Expr>)| match &callee {
        Value::Function(function) if !function.is_strict_in(position) => Ok(delayed(argument, scope)),
        _ => evaluate(argument, scope).map(Thunk::Ready),
    };
    apply_to(&callee, &arguments.iter().enumerate().map(argument).collect::<Result<Vec<_>>>()?)
}

pub(crate) fn apply(callee: &Value, arguments: &[Value]) -> Result<Value> {
    apply_to(callee, &arguments.iter().cloned().map(Thunk::Ready).collect::<Vec<_>>())
}

fn forced(arguments: &[Thunk]) -> Result<Vec<Value>> {
    arguments.iter().map(Thunk::force).collect()
}

fn apply_to(callee: &Value, arguments: &[Thunk]) -> Result<Value> {
    let function = match callee {
        Value::Function(function) => function,
        Value::Presented(presented) => return apply_to(&presented.0, arguments),
        Value::Series(_) | Value::List(_) => {
            return substitute(&callee.to_series()?, &[], &forced(arguments)?);
        }
        other => {
            return Err(Error::new(format!("{} takes no arguments", other.kind()))
                .with_help("only a function or a series does; to multiply, write `*`"));
        }
    };
    let arity = match function {
        Function::Builtin(builtin) if builtin.is_variadic => builtin.arity.max(arguments.len()),
        Function::Partial(partial) => {
            return stack::deeper(|| {
                apply_to(&Value::Function(partial.0.clone()), &[&partial.1[..], arguments].concat())
            });
        }
        Function::Formula(place) if place.member().parameters().is_empty() => arguments.len(),
        _ => function.arity(),
    };
    let Some((own, further)) = arguments.split_at_checked(arity) else {
        return Ok(Value::Function(Function::Partial(Rc::new((function.clone(), arguments.to_vec())))));
    };
    let value = match function {
        Function::Builtin(builtin) => (builtin.run)(&forced(own)?)?,
        Function::Defined(place) => place.call(own)?,
        Function::Formula(place) => {
            place.call_formula(forced(own)?.into_iter().map(settle_operand).collect::<Result<_>>()?)?
        }
        Function::Derived(derived) => substitute(&derived.0, &derived.1, &forced(own)?)?,
        Function::Lambda(lambda) => {
            let scope = lambda
                .parameters
                .iter()
                .zip(own)
                .fold(lambda.scope.clone(), |scope, (name, value)| scope.with(name, value.clone()));
            nested(|| evaluate(&lambda.body, &scope))?
        }
        Function::Composed(pair) => stack::deeper(|| apply(&pair.0, &[apply_to(&pair.1, own)?]))?,
        Function::Partial(_) => callee.clone(),
    };
    let passes_on = match function {
        Function::Builtin(builtin) => builtin.nature != crate::eval::value::builtin::Nature::Analytic,
        Function::Formula(_) | Function::Derived(_) => matches!(value, Value::Function(_)),
        _ => true,
    };
    match value {
        _ if further.is_empty() => Ok(value),
        Value::Function(_) | Value::Series(_) | Value::List(_) | Value::Presented(_) if passes_on => {
            apply_to(&value, further)
        }
        _ => Err(Error::new(format!(
            "too many arguments: `{}` takes {arity}, and got {}",
            function.signature(),
            arguments.len()
        ))
        .with_help("put an inner call in brackets, as in `f (g x)`, and write `*` to multiply")),
    }
}

/// A formula among the arguments of another is the series that it stands for.
fn settle_operand(argument: Value) -> Result<Value> {
    Ok(crate::base::error::attempt(argument.clone().settle())?.unwrap_or(argument))
}

/// `series(arguments)`, the arguments filling `parameters`, or else its variables in their order.
pub(in crate::eval) fn substitute(
    series: &Series,
    parameters: &[Variable],
    arguments: &[Value],
) -> Result<Value> {
    let own: Vec<_> = series.variables().iter().collect();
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
    let arguments = arguments.iter().cloned().map(Value::settle).collect::<Result<Vec<_>>>()?;
    if let [Value::Matrix(matrix)] = &arguments[..] {
        return matrices::series_at(series, matrix).map(Value::from);
    }
    let images = parameters.iter().chain(&Variable::ALL).zip(&arguments);
    let images = images.map(|(variable, argument)| Ok((*variable, argument.to_series()?)));
    let result = series.substitute(&images.collect::<Result<Vec<_>>>()?)?;
    match result.as_constant() {
        Some(number) if arguments.iter().all(|argument| matches!(argument, Value::Number(_))) => {
            Ok(number.into())
        }
        _ => Ok(result.into()),
    }
}

/// `outer o inner`
pub(in crate::eval) fn compose(outer: Value, inner: Value) -> Result<Value> {
    match settle_operand(inner)? {
        inner @ Value::Function(_) => Ok(Value::Function(Function::Composed(Rc::new((outer, inner))))),
        Value::List(inner) if matches!(outer, Value::List(_)) => {
            arithmetic::as_list(&outer.to_series()?.compose(&inner.to_series()?)?, 0)
        }
        _ if matches!(outer, Value::Number(_)) => Ok(outer),
        inner => apply(&outer, &[inner]),
    }
}

/// `f'`
pub(in crate::eval) fn prime(value: Value) -> Result<Value> {
    let parameters = match &value {
        Value::Function(Function::Formula(place)) => place.member().parameters(),
        Value::Function(Function::Derived(derived)) => derived.1.clone(),
        Value::Function(function) if function.arity() == 1 => {
            return prime(apply(&value, &[Series::from(Variable::X).into()])?);
        }
        _ => Vec::new(),
    };
    let Some(&variable) = parameters.first() else {
        return arithmetic::on_sequence(&value, |series| series.derivative(series.variable()));
    };
    Ok(Value::Function(Function::Derived(Rc::new((value.to_series()?.derivative(variable)?, parameters)))))
}
