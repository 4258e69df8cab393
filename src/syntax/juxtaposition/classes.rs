//! What the form of an operand says about its value.

use std::rc::Rc;

use crate::syntax::token::grouped;
use crate::syntax::tree::{Expr, ExprKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    /// A number, `x` or arithmetic: it multiplies what follows.
    Factor,
    /// `f(a)`
    Call,
    /// `(f a)`
    BracketedCall,
    /// A name, `f'`, `f[n]` or the like.
    Unknown,
}

pub(super) fn class_of(expr: &Expr, is_bracketed: bool) -> Class {
    match expr {
        _ if is_arithmetic(expr) => Class::Factor,
        _ if is_bracketed && call_head(expr).is_some() => Class::BracketedCall,
        _ => Class::Unknown,
    }
}

fn is_arithmetic(mut expr: &Expr) -> bool {
    use ExprKind::*;
    while let Reading { as_factor, as_function, as_series, .. } = &expr.kind {
        let readings = [as_series, as_function];
        expr =
            readings.into_iter().find(|reading| !matches!(reading.kind, Ambiguous(_))).unwrap_or(as_factor);
    }
    match &expr.kind {
        Number(_) | Sum(_) | Product(..) | Power(..) | Factorial(_) | DoubleFactorial(_) | SquareRoot(_) => {
            true
        }
        Indexed(_) | Integral { .. } | Derivative { .. } => true,
        _ => is_named(expr, "x") || grouped(expr).is_some(),
    }
}

/// The name that a call starts with.
pub(super) fn call_head(expr: &Expr) -> Option<&Rc<Expr>> {
    let (ExprKind::Call(head, _) | ExprKind::Reading { subject: head, .. }) = &expr.kind else { return None };
    matches!(head.kind, ExprKind::Name(_)).then_some(head)
}

pub(super) fn is_named(expr: &Expr, wanted: &str) -> bool {
    matches!(&expr.kind, ExprKind::Name(name) if **name == *wanted)
}

/// A number or a name.
pub(super) fn is_plain(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Number(_) | ExprKind::Name(_))
}

pub(super) fn is_written_in_x(expr: &Expr) -> bool {
    is_arithmetic(expr) && expr.mentions("x")
}

/// Square brackets that hold no indices: a range, a comprehension, a table or nothing.
pub(super) fn is_whole_list(expr: &Expr) -> bool {
    let ExprKind::List(items) = &expr.kind else { return true };
    items.len() > 2 || items.first().is_none_or(|item| matches!(item.kind, ExprKind::List(_)))
}

/// The `n` of `[x^n]`, which the OEIS writes for a coefficient.
pub(super) fn extracted_power(expr: &Expr) -> Option<&str> {
    let ExprKind::List(items) = &expr.kind else { return None };
    let [monomial] = items.as_slice() else { return None };
    let first = if let ExprKind::Product(first, _) = &monomial.kind { first } else { monomial };
    match &first.kind {
        ExprKind::Power(base, exponent) if matches!(base.kind, ExprKind::Name(_)) => {
            Some(exponent.span.text())
        }
        _ => is_named(first, "x").then_some("1"),
    }
}
