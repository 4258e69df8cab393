//! The equations and conditions of `solve`, evaluated.

use super::environment::Environment;
use super::expression::evaluate_as;
use super::shape::Shape;
use crate::base::{Limit, Result, Span};
use crate::eval::resolve::code::{ConditionOn, Equation};
use crate::eval::value::{Value, arithmetic};
use crate::number::{Number, special};
use crate::poly::Variables;
use crate::series::equations::System;

/// One coefficient of an unknown.
pub(super) struct Condition {
    pub member: usize,
    pub exponent: Number,
    pub value: Value,
    /// Those of the value.
    pub variables: Variables,
    pub span: Span,
}

impl Condition {
    /// Gives the system the term, unless the shape has no place for it yet.
    pub fn pin(&self, system: &System, position: usize, shape: &Shape) -> Result<()> {
        let Some(index) = shape.index(&self.exponent)? else { return Ok(()) };
        Limit::Length.check(index as u64)?;
        let value = Value::from(shape.chart.series_of(&self.value)?).to_coefficient()?;
        let value = shape.variables.modulus().map_or(Ok(value.clone()), |modulus| value.modulo(modulus))?;
        system.pin(position, index, value).map_err(|error| error.at(&self.span))
    }
}

pub(super) fn conditions(equations: &[Equation], environment: &Environment) -> Result<Vec<Condition>> {
    let mut conditions = Vec::new();
    for equation in equations {
        let Equation::Condition { member, term, value, span } = equation else { continue };
        let as_term = |value: &Value| match value.clone().settle()? {
            charted @ Value::Charted(_) => Ok(charted),
            plain => plain.to_coefficient()?.to_series().map(Value::from),
        };
        let mut value = evaluate_as(value, environment, as_term)?;
        let exponent = match term {
            ConditionOn::Coefficient(index) => evaluate_as(index, environment, Value::to_exponent)?,
            ConditionOn::Derivative(order) => {
                value = arithmetic::div(value, special::factorial(*order as u64)?.into())?;
                (*order).into()
            }
        };
        Limit::Length.check(Value::from(exponent.rounded_down()?).to_index()?.unsigned_abs())?;
        let variables = value.uncharted()?.0.to_series()?.variables();
        conditions.push(Condition { member: *member, exponent, value, variables, span: span.clone() });
    }
    Ok(conditions)
}

/// What each equation that is no condition says is zero.
pub(super) fn differences(equations: &[Equation], environment: &Environment) -> Result<Vec<Value>> {
    let difference = |equation: &Equation| {
        let Equation::Between(left, right) = equation else { return None };
        let series = |side| evaluate_as(side, environment, Value::to_any_series);
        Some(series(left).and_then(|left| arithmetic::sub(left, series(right)?)))
    };
    equations.iter().filter_map(difference).collect()
}
