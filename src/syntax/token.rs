//! The operands and operators of one level of brackets, in the order typed.

use std::rc::Rc;

use super::Bytes;
use super::diagnosis::{excerpt, two_readings};
use super::tree::{Comparison, Domain, Expr, ExprKind, IndexedOperator, Name, ProductOperator, Sign};

/// The variables that mark an expression as a series; `n` is more often an index.
pub(super) const SERIES_VARIABLES: [&str; 6] = ["x", "z", "t", "q", "y", "u"];

pub(super) struct Token {
    pub kind: TokenKind,
    pub bytes: Bytes,
}

pub(super) enum TokenKind {
    Operand(Operand),
    Postfix(Postfix),
    Caret,
    Superscript(Rc<Expr>),
    Sign(Sign),
    Product(ProductOperator),
    Percent,
    Compose,
    Cons,
    Append,
    Compare(Comparison),
    Not,
    And,
    Or,
    If,
    Then,
    Else,
    Lambda(Vec<Name>),
    /// `Sum_{...}` or `Product_{...}`
    Binder(Binder),
    /// With the upper limit, if the integral runs from 0 to one.
    Integral(Option<Rc<Expr>>),
    Derivative(Differential),
}

#[derive(Clone)]
pub(super) enum Operand {
    /// A number, a name, a text or a construct that delimits itself.
    Bare(Rc<Expr>),
    /// In round brackets or braces: a group, or the arguments of a call.
    Round(Vec<Rc<Expr>>),
    /// In square brackets: a list, an index or a group.
    Square(Rc<Expr>),
}

#[derive(Clone, Copy)]
pub(super) enum Postfix {
    Prime,
    Factorial,
    DoubleFactorial,
}

pub(super) struct Binder {
    pub operator: IndexedOperator,
    /// The outermost first.
    pub indices: Vec<(Name, Domain)>,
    /// Terms that fail one are left out.
    pub conditions: Vec<Rc<Expr>>,
}

pub(super) struct Differential {
    pub variable: Rc<Expr>,
    pub order: Option<Rc<Expr>>,
    /// `(d/dx)`
    pub bracketed: bool,
}

impl Operand {
    pub fn expressions(&self) -> &[Rc<Expr>] {
        match self {
            Self::Bare(expr) | Self::Square(expr) => std::slice::from_ref(expr),
            Self::Round(items) => items,
        }
    }
}

pub(super) fn mentions_series_variable(expr: &Expr) -> bool {
    SERIES_VARIABLES.iter().any(|variable| expr.mentions(variable))
}

/// The inside of square brackets that can only group, as in `[1 + x]^2`.
/// `[n/2]` is left alone: older entries of the OEIS mean the floor by it.
pub(super) fn grouped(expr: &Expr) -> Option<&Rc<Expr>> {
    let ExprKind::List(items) = &expr.kind else { return None };
    let [item] = items.as_slice() else { return None };
    let is_entry = matches!(
        item.kind,
        ExprKind::Name(_) | ExprKind::List(_) | ExprKind::Range { .. } | ExprKind::Comprehension(..)
    );
    (!is_entry && mentions_series_variable(item)).then_some(item)
}

/// `expr` as an operand of arithmetic, where `[n/2]` may be a quotient or its floor.
pub(super) fn ungrouped(expr: Rc<Expr>) -> Rc<Expr> {
    if let ExprKind::List(items) = &expr.kind
        && let [item] = items.as_slice()
        && let ExprKind::Product(first, rest) = &item.kind
        && (rest.len() > 1 || !matches!(first.kind, ExprKind::Number(_)))
        && let Some((ProductOperator::Over, _)) = rest.last()
        && !mentions_series_variable(item)
        && item.free_names().iter().any(|name| &**name != "i")
    {
        let inside = excerpt(item.span.text());
        let error = two_readings(&expr.span, &format!("({inside})"), &format!("floor({inside})"));
        return Rc::new(Expr { kind: ExprKind::Ambiguous(error), span: expr.span.clone() });
    }
    grouped(&expr).cloned().unwrap_or(expr)
}
