//! `a % m` and `a mod m`. The sign ranks as a product does. The word has no agreed rank, so it may
//! meet other arithmetic only where rank makes no difference.

use std::rc::Rc;

use super::{Chain, Parsed};
use crate::base::{Error, Limit};
use crate::syntax::Bytes;
use crate::syntax::juxtaposition::Setting;
use crate::syntax::token::{Operand, TokenKind, ungrouped};
use crate::syntax::tree::{Expr, ExprKind};

impl<'a> Chain<'a> {
    /// The name `mod`, if it comes next and one operand follows it, as against `zipWith mod a b`.
    pub(super) fn infix_mod(&self) -> Option<&'a Rc<Expr>> {
        let TokenKind::Operand(Operand::Bare(word)) = self.peek()? else { return None };
        if word.as_name().is_none_or(|name| &**name != "mod") {
            return None;
        }
        let is_tight = |at: usize| self.tokens[at - 1].bytes.end == self.tokens[at].bytes.start;
        let first = self.position + 1;
        match &self.tokens.get(first)?.kind {
            TokenKind::Operand(operand) if operand.expressions().len() == 1 && !is_tight(first) => {}
            _ => return None,
        }
        for at in first + 1..self.tokens.len() {
            match (&self.tokens[at - 1].kind, &self.tokens[at].kind) {
                (TokenKind::Caret | TokenKind::Sign(_), _) => {}
                (_, TokenKind::Operand(Operand::Bare(next))) if next.as_name() == word.as_name() => break,
                (_, TokenKind::Operand(_)) if !is_tight(at) => return None,
                (
                    _,
                    TokenKind::Operand(_)
                    | TokenKind::Postfix(_)
                    | TokenKind::Caret
                    | TokenKind::Superscript(_),
                ) => {}
                _ => break,
            }
        }
        Some(word)
    }

    /// `dividend`, which starts at the token `first`, with any remainders that are taken of it.
    pub(super) fn remainders_after(&mut self, mut dividend: Rc<Expr>, first: usize, ended: usize) -> Parsed {
        self.open_remainder = None;
        for count in 0.. {
            let word = self.infix_mod().cloned();
            if word.is_none() && !matches!(self.peek(), Some(TokenKind::Percent)) {
                break;
            }
            Limit::Nesting.check(count)?;
            self.position += 1;
            let second = self.position;
            let divisor = ungrouped(self.signed(Setting::Alone { start: self.tokens[first].bytes.start })?);
            let is_word = word.is_some();
            let remainder =
                self.node(ExprKind::Remainder { dividend: ungrouped(dividend), word, divisor }, first);
            let (bytes, end) = (self.since(first), self.position);
            dividend = self.factors_after(remainder, first, ended)?;
            if is_word && self.position > end {
                let (whole, quote) = (self.since(first), |bytes| self.builder.quote(bytes));
                let split = self.tokens[second].bytes.start;
                let one = format!("({}){}", quote(bytes.clone()), quote(bytes.end..whole.end));
                let other = format!("{}({})", quote(whole.start..split), quote(split..whole.end));
                return Err(self.builder.two_readings(whole, one, other));
            }
            self.open_remainder = is_word.then_some(bytes);
        }
        Ok(dividend)
    }

    /// The error for `a + b mod m` or `a mod m + 1`, in a sum that starts at the token `first`.
    pub(super) fn remainder_among_terms(&self, remainder: Bytes, first: usize) -> Error {
        let (whole, quote) = (self.since(first), |bytes| self.builder.quote(bytes));
        let (before, after) = (quote(whole.start..remainder.start), quote(remainder.end..whole.end));
        let tight = format!("{before}({}){after}", quote(remainder));
        let loose = format!("mod({})", quote(whole.clone()).replacen(" mod ", ", ", 1));
        self.builder.two_readings(whole, tight, loose)
    }
}
