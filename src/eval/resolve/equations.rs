//! The equations and conditions of `solve`, resolved.

use std::rc::Rc;

use super::Resolver;
use super::classes::variable_of;
use super::code::{ConditionOn, Equation, Meaning};
use crate::base::Result;
use crate::poly::{Variable, Variables};
use crate::syntax::tree::{Expr, ExprKind, Name, Solve};

fn is_zero(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Number(number) if number.is_zero())
}

/// What `read` makes of the arguments of the first call of the unknown that it accepts.
fn first_call<T>(solve: &Solve, unknown: &str, read: impl Fn(&[Rc<Expr>]) -> Option<T>) -> Option<T> {
    let mut found = None;
    let mut look = |expr: &Rc<Expr>| {
        found =
            expr.as_call().filter(|(name, _)| ***name == *unknown).and_then(|(_, arguments)| read(arguments));
        found.is_some()
    };
    let _ =
        solve.equations.iter().flat_map(|(left, right)| [left, right]).any(|side| side.anywhere(&mut look));
    found
}

/// The variables of the first call such as `A(x, y)`.
fn written_parameters(solve: &Solve, unknown: &str) -> Vec<Variable> {
    let read = |arguments: &[Rc<Expr>]| {
        let variables: Vec<_> =
            arguments.iter().map(|argument| variable_of(argument)).collect::<Option<_>>()?;
        (variables.iter().copied().collect::<Variables>().count() == variables.len()).then_some(variables)
    };
    first_call(solve, unknown, read).unwrap_or_default()
}

fn first_row_variable(arguments: &[Rc<Expr>]) -> Option<Variable> {
    if let [first, second] = arguments
        && is_zero(first)
    {
        variable_of(second)
    } else {
        None
    }
}

pub(super) fn unknown(solve: &Solve, name: &str, system: usize) -> Meaning {
    let parameters = written_parameters(solve, name);
    let row_variable = first_call(solve, name, first_row_variable).filter(|_| parameters.is_empty());
    Meaning::Solved { system, parameters, row_variable }
}

/// Whether the arguments ask for the constant term or the first row.
fn is_at_origin(arguments: &[Rc<Expr>], parameters: &[Variable]) -> bool {
    let first = parameters.iter().min();
    let fits = |(position, argument): (usize, &Rc<Expr>)| match parameters.get(position) {
        Some(variable) if Some(variable) != first => variable_of(argument) == Some(*variable),
        _ => is_zero(argument),
    };
    let is_complete =
        arguments.len() == parameters.len().max(1) || arguments.len() == 1 && parameters.first() == first;
    is_complete && arguments.iter().enumerate().all(fits)
        || parameters.is_empty() && first_row_variable(arguments).is_some()
}

impl Resolver<'_> {
    /// `unknowns` has, for each member of the group, its name if a `solve` defines it.
    pub(super) fn equations(&mut self, solve: &Solve, unknowns: &[Option<&Name>]) -> Result<Vec<Equation>> {
        let mut equations = Vec::new();
        for (left, right) in &solve.equations {
            let condition = match self.condition(left, right, solve, unknowns)? {
                None => self.condition(right, left, solve, unknowns)?,
                found => found,
            };
            equations.push(match condition {
                Some(condition) => condition,
                None => Equation::Between(self.resolve(left)?, self.resolve(right)?),
            });
        }
        Ok(equations)
    }

    /// `side = other`, if that gives one term of an unknown outright.
    fn condition(
        &mut self,
        side: &Rc<Expr>,
        other: &Rc<Expr>,
        solve: &Solve,
        unknowns: &[Option<&Name>],
    ) -> Result<Option<Equation>> {
        if unknowns.iter().flatten().any(|unknown| other.mentions(unknown)) {
            return Ok(None);
        }
        let position = |name: &Name| unknowns.iter().position(|unknown| *unknown == Some(name));
        let (member, term) = match &side.as_calls().kind {
            ExprKind::Index(head, indices)
                if let (Some(member), [index]) = (head.as_name().and_then(position), &indices[..]) =>
            {
                (member, ConditionOn::Coefficient(self.resolve(index)?))
            }
            ExprKind::Call(head, arguments)
                if let (head, order) = head.without_primes()
                    && let Some(name) = head.as_name()
                    && let Some(member) = position(name)
                    && is_at_origin(arguments, &written_parameters(solve, name)) =>
            {
                (member, ConditionOn::Derivative(order))
            }
            _ => return Ok(None),
        };
        Ok(Some(Equation::Condition { member, term, value: self.resolve(other)?, span: side.span.clone() }))
    }
}
