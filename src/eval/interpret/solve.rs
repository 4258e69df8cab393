//! The equations and conditions of `solve`, evaluated.

use super::environment::Environment;
use super::expression::evaluate_as;
use crate::base::{Limit, Result, Span};
use crate::eval::resolve::code::{ConditionOn, Equation};
use crate::eval::value::Value;
use crate::number::special;
use crate::poly::Variables;
use crate::series::Series;
use crate::series::equations::System;

/// A condition whose value has variables.
pub(super) struct RowCondition {
    pub member: usize,
    pub variables: Variables,
    pub span: Span,
}

/// Gives the system the terms that conditions fix. `position` is that of a member among its unknowns.
pub(super) fn pin_conditions(
    equations: &[Equation],
    system: &System,
    position: impl Fn(usize) -> usize,
    environment: &Environment,
) -> Result<Vec<RowCondition>> {
    let mut rows = Vec::new();
    for equation in equations {
        let Equation::Condition { member, term, value, span } = equation else { continue };
        let mut value = evaluate_as(value, environment, Value::to_coefficient)?;
        let index = match term {
            ConditionOn::Coefficient(index) => evaluate_as(index, environment, Value::to_count)?,
            ConditionOn::Derivative(order) => {
                value = value.div(&special::factorial(*order as u64)?.into())?;
                *order as u64
            }
        };
        Limit::Length.check(index)?;
        let variables = value.to_series()?.variables();
        rows.extend((!variables.is_empty()).then(|| RowCondition {
            member: *member,
            variables,
            span: span.clone(),
        }));
        system.pin(position(*member), index as i64, value).map_err(|error| error.at(span))?;
    }
    Ok(rows)
}

/// What each equation that is no condition says is zero.
pub(super) fn differences(equations: &[Equation], environment: &Environment) -> Result<Vec<Series>> {
    let difference = |equation: &Equation| {
        let Equation::Between(left, right) = equation else { return None };
        let series = |side| evaluate_as(side, environment, Value::to_series);
        Some(series(left).and_then(|left| {
            let right = series(right)?;
            Ok(left.sub(&right)?.in_ring(left.ring().merged(right.ring())))
        }))
    };
    equations.iter().filter_map(difference).collect()
}
