//! How far the body of `Sum_`, `Product_`, `d/dx` or `Integral` reaches.

use std::ops::Range;
use std::rc::Rc;

use super::{Chain, Parsed};
use crate::base::{Error, Result};
use crate::syntax::token::{Binder, Differential, Operand, SERIES_VARIABLES, TokenKind, ungrouped};
use crate::syntax::tree::{Expr, ExprKind, IndexedOperator, Sign};

/// The ended bodies whose indices a later factor is checked for; a bound keeps the time linear.
pub(super) const RECENT: usize = 16;

pub(super) enum Open<'a> {
    Indexed(&'a Binder),
    Derivative(&'a Differential),
    Integral,
}

pub(super) struct Closed<'a> {
    binder: &'a Binder,
    /// From the `Sum_` to the end of the body.
    tokens: Range<usize>,
}

/// The `x` of the name `dx`.
fn differential_variable(token: &TokenKind) -> Option<&str> {
    let TokenKind::Operand(Operand::Bare(expr)) = token else { return None };
    let ExprKind::Name(name) = &expr.kind else { return None };
    name.strip_prefix('d').filter(|variable| *variable == "n" || SERIES_VARIABLES.contains(variable))
}

impl<'a> Chain<'a> {
    fn body(&mut self, open: Open<'a>, parse: fn(&mut Self) -> Parsed) -> Parsed {
        self.open.push(open);
        let body = parse(self)?;
        self.open.pop();
        Ok(ungrouped(body))
    }

    pub(super) fn indexed(&mut self, binder: &'a Binder, first: usize) -> Parsed {
        let body = self.body(Open::Indexed(binder), Self::product)?;
        self.closed.push(Closed { binder, tokens: first..self.position });
        Ok(binder.over(self.builder, body, self.since(first)))
    }

    pub(super) fn derivative(&mut self, differential: &'a Differential, first: usize) -> Parsed {
        let body = self.body(Open::Derivative(differential), Self::product)?;
        let (operator, argument) = (&self.tokens[first], &self.tokens[first + 1]);
        // `(d/dx)(f)` looks like a call, which would end at its bracket.
        if differential.bracketed
            && matches!(argument.kind, TokenKind::Operand(Operand::Round(_)))
            && argument.bytes.start == operator.bytes.end
            && self.position > first + 2
        {
            return Err(self.longer_or_shorter(first..first + 2));
        }
        let Differential { variable, order, .. } = differential;
        Ok(self
            .node(ExprKind::Derivative { body, variable: Rc::clone(variable), order: order.clone() }, first))
    }

    pub(super) fn integral(&mut self, limit: Option<&Rc<Expr>>, first: usize) -> Parsed {
        // The `dx` closes the body, so indices bound anew inside it end nothing outside.
        let outer = std::mem::take(&mut self.open);
        let body = self.body(Open::Integral, Self::sum)?;
        self.open = outer;
        let Some(name) = self.peek().and_then(differential_variable) else {
            let help = "end it with its variable, as in `Integral A(x) dx`, or write `integ(A)`";
            return Err(self.builder.refuse(self.since(first), "this integral has no `dx`", help));
        };
        let variable = self.builder.node(ExprKind::Name(name.into()), self.here());
        self.position += 1;
        self.after_integral = self.position;
        if limit.is_some() && SERIES_VARIABLES.iter().any(|&other| other != name && body.mentions(other)) {
            let message = "an integral with limits can have only its own variable inside";
            return Err(self.builder.refuse(self.since(first), message, "move the other variable outside"));
        }
        let integral = self.node(ExprKind::Integral { body, variable }, first);
        Ok(match limit {
            None => integral,
            // As a sum of one term it counts as arithmetic, not as a call that could be called again.
            Some(limit) => {
                let value = self.node(ExprKind::Call(integral, vec![Rc::clone(limit)]), first);
                self.node(ExprKind::Sum(vec![(Sign::Plus, value)]), first)
            }
        })
    }

    /// The variable of the `dx` that comes next, inside an integral.
    pub(super) fn closing_differential(&self) -> Option<&'a str> {
        self.peek()
            .and_then(differential_variable)
            .filter(|_| matches!(self.open.first(), Some(Open::Integral)))
    }

    /// Whether the factor at `position` binds the index of an open body anew, which ends that body.
    pub(super) fn binds_anew(&self, position: usize) -> bool {
        let factor = || {
            let tokens = self.tokens[position..].iter().map(|token| &token.kind);
            tokens.take_while(|kind| {
                matches!(kind, TokenKind::Operand(_) | TokenKind::Postfix(_) | TokenKind::Caret)
            })
        };
        let any_operand = |test: &dyn Fn(&Expr) -> bool| {
            factor()
                .any(|kind| matches!(kind, TokenKind::Operand(o) if o.expressions().iter().any(|e| test(e))))
        };
        self.open.iter().any(|open| match (open, self.tokens.get(position).map(|token| &token.kind)) {
            (Open::Indexed(outer), Some(TokenKind::Binder(inner))) => {
                inner.indices.iter().any(|(index, _)| outer.binds(index))
            }
            (Open::Indexed(outer), Some(_)) => outer.indices.iter().any(|(index, _)| {
                any_operand(&|expr| expr.has_index(index)) && !any_operand(&|expr| expr.mentions(index))
            }),
            (Open::Derivative(outer), Some(TokenKind::Derivative(inner))) => {
                outer.variable.span.text() == inner.variable.span.text()
            }
            _ => false,
        })
    }

    /// `binds_anew` for an operand that follows another without an operator.
    pub(super) fn starts_anew(&self) -> bool {
        let is_bracket =
            |position: usize| matches!(self.tokens[position].kind, TokenKind::Operand(Operand::Round(_)));
        let may_start = match self.peek() {
            Some(TokenKind::Binder(_) | TokenKind::Derivative(_)) => true,
            Some(TokenKind::Operand(Operand::Round(items))) if is_bracket(self.position - 1) => {
                let indices = self.open.iter().flat_map(|open| match open {
                    Open::Indexed(binder) => binder.indices.as_slice(),
                    _ => &[],
                });
                indices.into_iter().any(|(index, _)| items.iter().any(|item| item.has_index(index)))
            }
            _ => false,
        };
        may_start && self.binds_anew(self.position)
    }

    /// Keeps the ended bodies few, and returns how many there are.
    pub(super) fn keep_recent_bodies(&mut self) -> usize {
        let stale = self.closed.len().saturating_sub(RECENT);
        self.closed.drain(..stale);
        self.closed.len()
    }

    /// Refuses a term after `+` or `-` that may have been meant as part of one of the first `ended` bodies.
    pub(super) fn check_term_after_bodies(&self, term: &Expr, operator: usize, ended: usize) -> Result<()> {
        self.check_indices(term, 0..ended)?;
        let is_open_product = |closed: &&Closed| {
            closed.binder.operator == IndexedOperator::Product && closed.tokens.end == operator
        };
        match self.closed[..ended].iter().find(is_open_product) {
            Some(closed) if self.closed.len() == ended => Err(self.longer_or_shorter(closed.tokens.clone())),
            _ => Ok(()),
        }
    }

    /// Refuses `expr` if it uses the index of one of these ended bodies.
    pub(super) fn check_indices(&self, expr: &Expr, ended: Range<usize>) -> Result<()> {
        let is_still_bound = |index: &str| {
            self.open.iter().any(|open| matches!(open, Open::Indexed(binder) if binder.binds(index)))
        };
        let is_used = |closed: &&Closed| {
            closed.binder.indices.iter().any(|(index, _)| expr.mentions(index) && !is_still_bound(index))
        };
        self.closed[ended]
            .iter()
            .rev()
            .find(is_used)
            .map_or(Ok(()), |closed| Err(self.longer_or_shorter(closed.tokens.clone())))
    }

    /// The body may end with `shorter`, or at the last token read.
    fn longer_or_shorter(&self, shorter: Range<usize>) -> Error {
        let (whole, quote) = (self.since(shorter.start), |bytes| self.builder.quote(bytes));
        let (body, split) =
            (self.tokens[shorter.start + 1].bytes.start, self.tokens[shorter.end - 1].bytes.end);
        let longer = format!("{}({})", quote(whole.start..body), quote(body..whole.end));
        let shorter = format!("({}){}", quote(whole.start..split), quote(split..whole.end));
        self.builder.two_readings(whole, longer, shorter)
    }
}
