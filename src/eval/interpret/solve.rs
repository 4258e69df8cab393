//! The equations and conditions of `solve`.

use std::rc::Rc;

use crate::base::{Limit, Result};
use crate::eval::interpret::expression::evaluate;
use crate::eval::interpret::scope::Scope;
use crate::eval::resolve::shape::{anywhere, as_calls, call_of, name_of, without_primes};
use crate::number::special;
use crate::poly::Variable;
use crate::series::Series;
use crate::series::equations::System;
use crate::syntax::tree::{Expr, ExprKind, Name, Solve};

/// The variables of the first call such as `A(x, y)`.
pub(in crate::eval) fn written_parameters(solve: &Solve, unknown: &str) -> Vec<Variable> {
    let mut parameters = None;
    let mut look = |expr: &Rc<Expr>| {
        let variable = |argument: &Rc<Expr>| name_of(argument).and_then(|name| Variable::named(name));
        let call = call_of(expr).filter(|(name, arguments)| ***name == *unknown && arguments.len() <= 2);
        parameters =
            call.and_then(|(_, arguments)| arguments.iter().map(variable).collect::<Option<Vec<_>>>());
        parameters.take_if(|found| found.len() == 2 && found[0] == found[1]);
        parameters.is_some()
    };
    let _ =
        solve.equations.iter().flat_map(|(left, right)| [left, right]).any(|side| anywhere(side, &mut look));
    parameters.unwrap_or_default()
}

/// One term of an unknown: `A(0)`, `A'(0)`, `A[k]`, or a first row `A(0, y)`.
struct Condition {
    unknown: usize,
    index: i64,
    is_derivative: bool,
}

fn condition(side: &Rc<Expr>, unknowns: &[Name], solve: &Solve, scope: &Scope) -> Result<Option<Condition>> {
    let position =
        |head: &Rc<Expr>| name_of(head).and_then(|name| unknowns.iter().position(|unknown| unknown == name));
    let is_zero =
        |argument: &Rc<Expr>| matches!(&argument.kind, ExprKind::Number(number) if number.is_zero());
    Ok(match &as_calls(side).kind {
        ExprKind::Index(head, indices) if let (Some(unknown), [index]) = (position(head), &indices[..]) => {
            let index = evaluate(index, scope)?.to_count().map_err(|error| error.at(&index.span))?;
            Limit::Length.check(index)?;
            Some(Condition { unknown, index: index as i64, is_derivative: false })
        }
        ExprKind::Call(head, arguments) if let Some(unknown) = position(without_primes(head).0) => {
            let parameters = written_parameters(solve, &unknowns[unknown]);
            let first = parameters.iter().min();
            let fits = |(position, argument): (usize, &Rc<Expr>)| match parameters.get(position) {
                Some(variable) if Some(variable) != first => {
                    name_of(argument).is_some_and(|name| variable.name() == &**name)
                }
                _ => is_zero(argument),
            };
            let is_condition = (arguments.len() == parameters.len().max(1)
                || arguments.len() == 1 && parameters.first() == first)
                && arguments.iter().enumerate().all(fits);
            is_condition.then(|| Condition { unknown, index: without_primes(head).1, is_derivative: true })
        }
        _ => None,
    })
}

/// Pins the conditions, and then builds what each other equation says is zero.
pub(in crate::eval) fn differences(
    solves: &[Rc<Solve>],
    unknowns: &[Name],
    system: &System,
    scope: &Scope,
) -> Result<Vec<Series>> {
    let mut equations = Vec::new();
    for solve in solves {
        'equations: for (left, right) in &solve.equations {
            for (side, other) in [(left, right), (right, left)] {
                let is_known = !unknowns.iter().any(|unknown| other.mentions(unknown));
                let Some(condition) = condition(side, unknowns, solve, scope)?.filter(|_| is_known) else {
                    continue;
                };
                let mut value =
                    evaluate(other, scope)?.to_coefficient().map_err(|error| error.at(&other.span))?;
                if condition.is_derivative {
                    value = value.div(&special::factorial(condition.index as u64)?.into())?;
                }
                system
                    .pin(condition.unknown, condition.index, value)
                    .map_err(|error| error.at(&side.span))?;
                continue 'equations;
            }
            equations.push((left, right));
        }
    }
    let series = |side: &Rc<Expr>| evaluate(side, scope)?.to_series().map_err(|error| error.at(&side.span));
    equations.into_iter().map(|(left, right)| series(left)?.sub(&series(right)?)).collect()
}
