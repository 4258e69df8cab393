//! Calls of a series that was defined with parameters, as in `f(x) = log(x)`.
//!
//! The arguments go into the text where that means the same as composing, so that `f(1 + x)` works
//! although `f` itself is no series. Where the text differentiates, or uses another series in the
//! same variable, the series is composed instead.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::base::{ErrorKind, Result, error::attempt};
use crate::eval::Value;
use crate::eval::interpret::calls::substitute;
use crate::eval::interpret::defined::nested;
use crate::eval::interpret::expression::evaluate;
use crate::eval::interpret::group::Place;
use crate::eval::interpret::scope::{Binding, Link, Scope};
use crate::eval::resolve::member::Meaning;
use crate::eval::resolve::shape;
use crate::eval::value::builtin::Nature;
use crate::poly::Variable;
use crate::syntax::tree::{Definition, Expr, ExprKind, Pattern};

pub(in crate::eval) fn substitute_into_text(
    definition: &Definition,
    arguments: &[Value],
    scope: &Scope,
) -> Result<Value> {
    let names = definition.parameters.iter().filter_map(Pattern::name);
    let scope = names
        .zip(arguments)
        .fold(scope.clone(), |scope, (name, value)| scope.with_parameter(name, value.clone()));
    nested(|| evaluate(&definition.body, &scope))
}

impl Place {
    pub(in crate::eval) fn call_formula(&self, arguments: Vec<Value>) -> Result<Value> {
        let parameters = self.member().parameters();
        let is_itself = |(argument, variable): (&Value, &Variable)| {
            matches!(argument, Value::Series(_))
                && argument.to_variable().is_ok_and(|given| given == *variable)
        };
        if arguments.len() == parameters.len() && arguments.iter().zip(&parameters).all(is_itself) {
            return self.force();
        }
        let composed = || substitute(&self.force()?.to_series()?, &parameters, &arguments);
        let (Meaning::Formula(definition, _), false) = (&self.member().meaning, self.group.is_recursive)
        else {
            return composed();
        };
        let scope = self.group.scope();
        let textual = || substitute_into_text(definition, &arguments, &scope);
        let is_operand =
            |argument: &Value| matches!(argument, Value::Number(_) | Value::Series(_) | Value::Matrix(_));
        if !definition.bracketed
            || !arguments.iter().all(is_operand)
            || takes_parameter_whole(definition, &parameters, &scope)
        {
            return textual();
        }
        if !is_pointwise(definition, &parameters, &scope, &mut FxHashSet::default())? {
            return if matches!(self.force()?.settle()?, Value::Series(_)) { composed() } else { textual() };
        }
        match textual() {
            // The text may read 0/0 at a point where the series has a value.
            Err(error) if error.kind() == ErrorKind::Invalid => attempt(composed())?.ok_or(error),
            value => value,
        }
    }
}

/// Whether a parameter is handed whole to something that works on lists or series, as in `head t`.
fn takes_parameter_whole(definition: &Definition, parameters: &[Variable], scope: &Scope) -> bool {
    let parameter = |expr: &Rc<Expr>| {
        shape::name_of(expr).and_then(|name| Variable::named(name)).filter(|v| parameters.contains(v))
    };
    shape::anywhere(&definition.body, &mut |expr| match (&expr.kind, shape::call_of(expr)) {
        (ExprKind::Index(subject, _) | ExprKind::Prime(subject), _) => parameter(subject).is_some(),
        (_, Some((name, arguments))) if let Binding::Global(Link::Builtin(builtin)) = scope.find(name) => {
            arguments.iter().filter_map(parameter).any(|variable| match builtin.nature {
                Nature::Lists => true,
                Nature::Series => variable != Variable::X && builtin.name != "O" && builtin.name != "diff",
                _ => false,
            })
        }
        _ => false,
    })
}

/// Whether the value of the body at a point depends only on the values of `variables` there.
fn is_pointwise(
    definition: &Definition,
    variables: &[Variable],
    scope: &Scope,
    seen: &mut FxHashSet<*const Definition>,
) -> Result<bool> {
    let is_calculus = |expr: &Rc<Expr>| match &expr.kind {
        ExprKind::Integral { .. } | ExprKind::Derivative { .. } => true,
        ExprKind::Prime(inner) => shape::name_of(shape::without_primes(inner).0).is_none(),
        ExprKind::Index(subject, _) => variables.iter().any(|variable| subject.mentions(variable.name())),
        ExprKind::List(_) | ExprKind::Cons(..) => true,
        ExprKind::Product(_, factors) => !shape::are_plain(factors),
        _ => false,
    };
    if !seen.insert(definition) {
        return Ok(true);
    }
    if shape::anywhere(&definition.body, &mut { is_calculus }) {
        return Ok(false);
    }
    for name in definition.free_names() {
        let is_fine = match scope.find(&name) {
            Binding::Global(Link::Builtin(builtin)) => builtin.nature != Nature::Series,
            Binding::Global(Link::Variable(variable, _)) => !variables.contains(variable),
            Binding::Global(Link::Missing(_)) => true,
            Binding::Defined(ref place) if let Some(clauses) = place.clauses() => {
                let scope = place.group.scope();
                let mut verdicts = clauses.all.iter().map(|clause| {
                    crate::base::stack::deeper(|| is_pointwise(clause, variables, &scope, seen))
                });
                verdicts.try_fold(!place.always_recurses(), |all, verdict| verdict.map(|one| all && one))?
            }
            _ if !shape::stands_bare(&definition.body, &name)
                && !has_other_variable(&name, variables, scope)? =>
            {
                true
            }
            _ => match scope.lookup(&name)?.settle()? {
                Value::Series(series) => {
                    !variables.iter().any(|variable| series.variables().contains(*variable))
                }
                other => matches!(other, Value::Number(_) | Value::Truth(_)),
            },
        };
        if !is_fine {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether a called series keeps one of `variables` that its call does not fill.
fn has_other_variable(name: &str, variables: &[Variable], scope: &Scope) -> Result<bool> {
    let Some(Value::Series(series)) = attempt(scope.lookup(name).and_then(Value::settle))? else {
        return Ok(false);
    };
    let filled = match scope.find(name) {
        Binding::Defined(place) if !place.member().parameters().is_empty() => place.member().parameters(),
        _ => vec![series.variable()],
    };
    Ok(variables.iter().any(|variable| series.variables().contains(*variable) && !filled.contains(variable)))
}
