//! Questions that the text of an expression answers without evaluating it.

use std::rc::Rc;

use crate::base::stack;
use crate::poly::Variable;
use crate::syntax::tree::{Definition, Expr, ExprKind, Name, Pattern, ProductOperator, Sign};

pub(in crate::eval) fn name_of(expr: &Expr) -> Option<&Name> {
    if let ExprKind::Name(name) = &expr.kind { Some(name) } else { None }
}

/// Whether the factors are joined by `*` and `/` alone.
pub(in crate::eval) fn are_plain(factors: &[(ProductOperator, Rc<Expr>)]) -> bool {
    factors.iter().all(|(operator, _)| matches!(operator, ProductOperator::Times | ProductOperator::Over))
}

/// The expression with each open choice read as a call, where it can be.
pub(in crate::eval) fn as_calls(expr: &Rc<Expr>) -> &Rc<Expr> {
    let ExprKind::Reading { as_factor, as_function, as_series, .. } = &expr.kind else { return expr };
    let readings = [as_series, as_function, as_factor];
    let reading = readings.into_iter().find(|reading| !matches!(reading.kind, ExprKind::Ambiguous(_)));
    reading.map_or(expr, as_calls)
}

pub(in crate::eval) fn any_child(expr: &Expr, mut test: impl FnMut(&Rc<Expr>) -> bool) -> bool {
    let mut found = false;
    stack::deeper_always(|| expr.for_each_child(|child| found = found || test(child)));
    found
}

/// Whether the test holds anywhere in the expression.
pub(in crate::eval) fn anywhere(expr: &Rc<Expr>, test: &mut impl FnMut(&Rc<Expr>) -> bool) -> bool {
    let expr = as_calls(expr);
    test(expr) || any_child(expr, |child| anywhere(child, test))
}

/// The name and the arguments of a call such as `A(x)` or `A'(x)`.
pub(in crate::eval) fn call_of(expr: &Expr) -> Option<(&Name, &[Rc<Expr>])> {
    let ExprKind::Call(head, arguments) = &expr.kind else { return None };
    Some((name_of(without_primes(head).0)?, arguments))
}

/// What stands before any primes, and their count.
pub(in crate::eval) fn without_primes(mut expr: &Rc<Expr>) -> (&Rc<Expr>, i64) {
    let mut order = 0;
    while let ExprKind::Prime(inner) = &expr.kind {
        (expr, order) = (inner, order + 1);
    }
    (expr, order)
}

/// Whether the name occurs other than at the head of a call.
pub(in crate::eval) fn stands_bare(expr: &Rc<Expr>, name: &str) -> bool {
    let expr = as_calls(expr);
    match (&expr.kind, call_of(expr)) {
        (ExprKind::Name(found), _) => **found == *name,
        (_, Some((_, arguments))) => arguments.iter().any(|argument| stands_bare(argument, name)),
        _ => any_child(expr, |child| stands_bare(child, name)),
    }
}

/// Whether evaluating the expression is sure to evaluate the name.
pub(in crate::eval) fn surely_uses(expr: &Rc<Expr>, name: &str) -> bool {
    surely(expr, &|found| **found == *name)
}

/// Whether evaluating the expression is sure to evaluate one of the names.
pub(in crate::eval) fn surely(expr: &Rc<Expr>, is_wanted: &dyn Fn(&Name) -> bool) -> bool {
    let within = |inner: &Rc<Expr>| stack::deeper_always(|| surely(inner, is_wanted));
    match &expr.kind {
        ExprKind::Name(name) => is_wanted(name),
        ExprKind::If { condition, then, otherwise } => within(condition) || within(then) && within(otherwise),
        ExprKind::And(first, _) | ExprKind::Or(first, _) | ExprKind::Append(first, _) => within(first),
        ExprKind::Where(body, definitions) => {
            let local = |name: &Name| definitions.iter().find(|definition| definition.name == *name);
            let outer = |name: &Name| local(name).is_none() && is_wanted(name);
            surely(body, &|name| match local(name) {
                Some(definition) => definition.parameters.is_empty() && surely(&definition.body, &outer),
                None => is_wanted(name),
            })
        }
        ExprKind::Indexed(indexed) => {
            any_child(expr, |child| !Rc::ptr_eq(child, &indexed.body) && within(child))
        }
        ExprKind::Cons(..) | ExprKind::Lambda(..) | ExprKind::Comprehension(..) => false,
        _ => any_child(expr, within),
    }
}

/// Whether a recursive clause treats its variables as counters or lists: it branches on them,
/// builds a list, or calls itself a whole step further on.
pub(in crate::eval) fn counts_its_way(clause: &Definition, variables: &[Variable]) -> bool {
    // A step in the second variable, as in F(x, y + 1), is a substitution in each row.
    let is_variable = |expr: &Rc<Expr>| {
        name_of(expr).and_then(|name| Variable::named(name)).as_ref() == variables.iter().min()
    };
    let is_step = |argument: &Rc<Expr>| match &argument.kind {
        ExprKind::Sum(terms) if let [(_, a), (_, b)] = &terms[..] => [(a, b), (b, a)]
            .iter()
            .any(|(counter, step)| is_variable(counter) && matches!(step.kind, ExprKind::Number(_))),
        _ => false,
    };
    matches!(clause.body.kind, ExprKind::Cons(..) | ExprKind::Append(..))
        || anywhere(&clause.body, &mut |expr| match &expr.kind {
            ExprKind::If { condition, .. } => {
                variables.iter().any(|variable| condition.mentions(variable.name()))
            }
            _ => call_of(expr)
                .is_some_and(|(name, arguments)| *name == clause.name && arguments.iter().any(is_step)),
        })
}

/// Whether the clause uses itself as a series: bare, or at its variable, a power or a multiple of it.
pub(in crate::eval) fn calls_itself_in_place(clause: &Definition, variable: Variable) -> bool {
    let is_variable = |expr: &Rc<Expr>| name_of(expr).is_some_and(|name| **name == *variable.name());
    let is_in_place = |argument: &Rc<Expr>| match &argument.kind {
        ExprKind::Power(base, _) => is_variable(base),
        ExprKind::Sum(terms) if let [(_, only)] = &terms[..] => is_variable(only),
        ExprKind::Product(first, rest) if let [(ProductOperator::Times, second)] = &rest[..] => {
            is_variable(first) || is_variable(second)
        }
        _ => is_variable(argument),
    };
    stands_bare(&clause.body, &clause.name)
        || anywhere(&clause.body, &mut |expr| {
            call_of(expr)
                .is_some_and(|(name, arguments)| *name == clause.name && arguments.iter().all(is_in_place))
        })
}

/// Whether the clause is sure to call itself a fixed step below its one parameter.
pub(in crate::eval) fn always_steps_down(clause: &Definition) -> bool {
    let [Pattern::Name(counter)] = &clause.parameters[..] else { return false };
    let is_below = |argument: &Rc<Expr>| match &argument.kind {
        ExprKind::Sum(terms) if let [(Sign::Plus, from), (Sign::Minus, step)] = &terms[..] => {
            name_of(from) == Some(counter)
                && matches!(&step.kind, ExprKind::Number(step) if step.is_positive())
        }
        _ => false,
    };
    let mut steps_otherwise = |expr: &Rc<Expr>| {
        call_of(expr).is_some_and(|(name, arguments)| *name == clause.name && !arguments.iter().all(is_below))
    };
    surely_uses(&clause.body, &clause.name)
        && !stands_bare(&clause.body, &clause.name)
        && !anywhere(&clause.body, &mut steps_otherwise)
}

/// Whether the clause is `f ... = a : b : f ...`, perhaps through `map`.
pub(in crate::eval) fn conses_for_ever(clause: &Definition) -> bool {
    let mut rest = &clause.body;
    loop {
        match (&rest.kind, call_of(as_calls(rest))) {
            (ExprKind::Cons(_, tail), _) => rest = tail,
            (_, Some((name, [_, list]))) if &**name == "map" => rest = list,
            (_, call) => return call.is_some_and(|(name, _)| *name == clause.name),
        }
    }
}
