//! What the form of an operand says about its value.

use std::rc::Rc;

use crate::base::stack::deeper_always;
use crate::syntax::token::{SERIES_VARIABLES, grouped};
use crate::syntax::tree::{Expr, ExprKind, ProductOperator};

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
        Remainder { .. } | Indexed(_) | Integral { .. } | Derivative { .. } => true,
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

/// The exponents of `[x^n]` or `[z^n u^k]`, which the OEIS writes for a coefficient.
pub(super) fn extracted_powers(expr: &Expr) -> Option<Vec<&str>> {
    let ExprKind::List(items) = &expr.kind else { return None };
    let [monomial] = items.as_slice() else { return None };
    let mut powers = Vec::new();
    if !collect_powers(monomial, &mut powers) {
        // `[x^n/n!]` and `[(x*y)^n]`
        let first = if let ExprKind::Product(first, _) = &monomial.kind { first } else { monomial };
        let ExprKind::Power(base, exponent) = &first.kind else { return None };
        return collect_powers(base, &mut Vec::new()).then(|| vec![exponent.span.text()]);
    }
    let is_lone_name = matches!(monomial.kind, ExprKind::Name(_)) && !is_named(monomial, "x");
    powers.sort_by_key(|(name, _)| SERIES_VARIABLES.iter().position(|variable| variable == name));
    (!is_lone_name).then(|| powers.into_iter().map(|(_, exponent)| exponent).collect())
}

/// Whether `expr` is a product of powers of names.
fn collect_powers<'a>(expr: &'a Expr, powers: &mut Vec<(&'a str, &'a str)>) -> bool {
    match &expr.kind {
        ExprKind::Name(name) if SERIES_VARIABLES.contains(&&**name) => powers.push((name, "1")),
        ExprKind::Power(base, exponent) if matches!(base.kind, ExprKind::Name(_)) => {
            powers.push((base.span.text(), exponent.span.text()));
        }
        ExprKind::Reading { as_factor, .. } => return deeper_always(|| collect_powers(as_factor, powers)),
        ExprKind::Product(first, rest) if powers.len() + rest.len() < 3 => {
            return deeper_always(|| collect_powers(first, powers))
                && rest
                    .iter()
                    .all(|(by, factor)| *by == ProductOperator::Times && collect_powers(factor, powers));
        }
        _ => return false,
    }
    true
}
