//! What a definition defines: a value, a formula, a function, or an unknown of `solve`. The text
//! decides that before it is resolved, since the grouping of `f(x)^2` depends on it.

use std::rc::Rc;

use crate::number::Number;
use crate::poly::Variable;
use crate::syntax::tree::{Definition, Expr, ExprKind, Pattern, ProductOperator, Solve};

pub(super) enum Class {
    Value,
    /// `A(x) = ...`: a series that names its variables.
    Formula(Vec<Variable>),
    Function,
    Solved(Rc<Solve>),
}

/// `clauses` are those of one name and one number of parameters.
pub(super) fn classify(clauses: &[&Definition]) -> Class {
    match clauses {
        [only] if only.parameters.is_empty() => Class::Value,
        [only] if let Some(variables) = formula_variables(only) => Class::Formula(variables),
        [a, b] if let Some(solve) = as_equation(a, b) => Class::Solved(Rc::new(solve)),
        _ => Class::Function,
    }
}

/// The earlier parameter that has the same name, as in `T(n, n) = 1`.
pub(super) fn repeated(clause: &Definition, position: usize) -> Option<usize> {
    let name = clause.parameters[position].name()?;
    clause.parameters[..position].iter().position(|earlier| earlier.name() == Some(name))
}

/// How many conditions a clause puts on its arguments.
pub(super) fn conditions(clause: &Definition) -> usize {
    let is_condition = |position: &usize| {
        matches!(clause.parameters[*position], Pattern::Number(_) | Pattern::Linear { factor: 2.., .. })
            || repeated(clause, *position).is_some()
    };
    (0..clause.parameters.len()).filter(is_condition).count()
}

pub(super) fn variable_of(expr: &Expr) -> Option<Variable> {
    Variable::named(expr.as_name()?)
}

/// The parameters as variables, if the clause describes a series rather than a procedure.
fn formula_variables(clause: &Definition) -> Option<Vec<Variable>> {
    let variable = |pattern: &Pattern| match pattern {
        Pattern::Name(name) => Variable::named(name).filter(|variable| *variable != Variable::N),
        _ => None,
    };
    let variables: Vec<_> = clause.parameters.iter().map(variable).collect::<Option<_>>()?;
    let is_procedure = || clause.body.mentions(&clause.name) && recurses_on_counter(clause, &variables);
    (conditions(clause) == 0 && !is_procedure()).then_some(variables)
}

/// Whether a recursive clause treats its variables as counters or lists: it branches on them,
/// builds a list, or calls itself a whole step further on.
fn recurses_on_counter(clause: &Definition, variables: &[Variable]) -> bool {
    // A step in the second variable, as in F(x, y + 1), is a substitution in each row.
    let is_variable = |expr: &Rc<Expr>| variable_of(expr).as_ref() == variables.iter().min();
    let is_step = |argument: &Rc<Expr>| match &argument.kind {
        ExprKind::Sum(terms) if let [(_, a), (_, b)] = &terms[..] => [(a, b), (b, a)]
            .iter()
            .any(|(counter, step)| is_variable(counter) && matches!(step.kind, ExprKind::Number(_))),
        _ => false,
    };
    matches!(clause.body.kind, ExprKind::Cons(..) | ExprKind::Append(..))
        || clause.body.anywhere(&mut |expr| match &expr.kind {
            ExprKind::If { condition, .. } => {
                variables.iter().any(|variable| condition.mentions(variable.name()))
            }
            _ => expr
                .as_call()
                .is_some_and(|(name, arguments)| *name == clause.name && arguments.iter().any(is_step)),
        })
}

/// Whether the clause uses itself as a series: bare, or at its variable, a power or a multiple of it.
fn uses_itself_as_series(clause: &Definition, variable: Variable) -> bool {
    let is_variable = |expr: &Rc<Expr>| variable_of(expr) == Some(variable);
    let is_in_place = |argument: &Rc<Expr>| match &argument.kind {
        ExprKind::Power(base, _) => is_variable(base),
        ExprKind::Sum(terms) if let [(_, only)] = &terms[..] => is_variable(only),
        ExprKind::Product(first, rest) if let [(ProductOperator::Times, second)] = &rest[..] => {
            is_variable(first) || is_variable(second)
        }
        _ => is_variable(argument),
    };
    clause.body.has_bare(&clause.name)
        || clause.body.anywhere(&mut |expr| {
            expr.as_call()
                .is_some_and(|(name, arguments)| *name == clause.name && arguments.iter().all(is_in_place))
        })
}

/// `A(x) = 1 + x*A(x)^2` with `A(0) = 1` is an equation and its condition, since no call would end.
fn as_equation(a: &Definition, b: &Definition) -> Option<Solve> {
    let (rule, case) = if conditions(a) == 0 { (a, b) } else { (b, a) };
    let (&[variable], [Pattern::Number(point)]) = (&formula_variables(rule)?[..], &case.parameters[..])
    else {
        return None;
    };
    let left = |clause: &Definition, argument| {
        let node = |kind| Rc::new(Expr { kind, span: clause.span.clone() });
        node(ExprKind::Call(node(ExprKind::Name(Rc::clone(&clause.name))), vec![node(argument)]))
    };
    let equations = vec![
        (left(rule, ExprKind::Name(variable.name().into())), Rc::clone(&rule.body)),
        (left(case, ExprKind::Number(Number::ZERO)), Rc::clone(&case.body)),
    ];
    let (unknowns, span) = (vec![Rc::clone(&rule.name)], rule.span.clone());
    (point.is_zero() && uses_itself_as_series(rule, variable)).then_some(Solve {
        equations,
        unknowns,
        recurrences: Vec::new(),
        span,
    })
}
