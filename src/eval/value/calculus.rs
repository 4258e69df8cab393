//! Derivatives and integrals of every kind of value.

use std::rc::Rc;

use super::application::apply;
use super::builtin::{Builtin, Nature};
use super::function::Function;
use super::symbolic::Operation;
use super::{Value, arithmetic, dirichlet};
use crate::base::{Error, Result, budget};
use crate::poly::{Variable, Variables};
use crate::series::Series;

/// The variable that a derivative or an integral is in, where none is named.
fn implied_variable(ring: Variables) -> Result<Variable> {
    match ring.first().unwrap_or(Variable::X) {
        first if first.is_parameter() && first != Variable::S => Err(Error::new(format!(
            "this has two readings: in the parameter {first}, or in x with {first} constant"
        ))
        .with_help(format!("name the variable, as in `deriv(f, {first})` or `integ(f, x)`"))),
        first => Ok(first),
    }
}

/// The derivative or, for `Order::Integral`, the integral from 0. The variable is the first unless it is named.
pub(crate) fn calculus(value: &Value, named: Option<Variable>, order: Order) -> Result<Value> {
    let (inner, chart) = value.uncharted()?;
    if let (Value::Dirichlet(series), None | Some(Variable::S), Order::Derivative(count)) =
        (&inner, named, order)
    {
        return (0..count).try_fold(series.as_ref().clone().into(), |series: Value, _| {
            Ok(dirichlet::derivative(&series.to_dirichlet()?))
        });
    }
    let result = arithmetic::on_sequence(&inner, |series| {
        let variable = named.map_or_else(|| implied_variable(series.ring()), |named| Ok(chart.own(named)))?;
        let slope = chart.slope(variable)?;
        match order {
            Order::Integral => {
                slope.iter().try_fold(series.clone(), |f, slope| f.mul(slope))?.integral(variable)
            }
            Order::Derivative(count) => (0..count).try_fold(series.clone(), |f, _| {
                budget::poll()?;
                slope.iter().try_fold(f.derivative(variable)?, |f, slope| f.div(slope))
            }),
        }
    })?;
    Ok(match (named, chart.outer(result)?) {
        (Some(variable), result @ (Value::Series(_) | Value::Charted(_))) => {
            let ring = result.ring().merged(variable.into());
            result.in_ring(ring)
        }
        (_, result) => result,
    })
}

#[derive(Clone, Copy)]
pub(crate) enum Order {
    Integral,
    Derivative(u64),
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
        Value::Function(Function::Builtin(builtin)) if builtin.name == "zeta" => {
            return Ok(Value::Function(Function::Builtin(Rc::new(Builtin::new(
                "zeta' v",
                Nature::Numeric,
                dirichlet::zeta_prime,
            )))));
        }
        Value::Function(function) if function.arity() == 1 => {
            return prime(apply(&value, &[Series::from(Variable::X).into()])?);
        }
        _ => Vec::new(),
    };
    let Some(&variable) = parameters.first() else { return calculus(&value, None, Order::Derivative(1)) };
    let derivative = calculus(&value.to_any_series()?, Some(variable), Order::Derivative(1))?;
    Ok(Value::Function(Function::Derived(Rc::new((derivative, parameters)))))
}
