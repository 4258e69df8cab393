//! Runs of operands that have two readings, and the spellings that tell them apart.

use std::borrow::Cow;

use super::classes::{Class, extracted_powers, is_named, is_plain};
use super::{Head, PieceKind, Run, Setting, State};
use crate::base::{Error, Result};
use crate::syntax::Bytes;
use crate::syntax::diagnosis::excerpt;
use crate::syntax::extent::is_in_word;
use crate::syntax::token::{Operand, SERIES_VARIABLES, grouped};
use crate::syntax::tree::{Expr, ExprKind};

impl<'a> Run<'a> {
    fn quote(&self, bytes: Bytes) -> Cow<'a, str> {
        self.builder.quote(bytes)
    }

    /// The text from `start` to the end of the head, and the rest of the run.
    fn halves(&self, start: usize, state: &State) -> (Cow<'a, str>, Cow<'a, str>) {
        let (last, next) = (&self.pieces[state.next - 1], &self.pieces[state.next]);
        (self.quote(start..last.bytes.end), self.quote(next.bytes.start..self.end()))
    }

    /// The rest of the run as a call's argument.
    fn bracketed_rest(&self, state: &State) -> String {
        let rest = self.halves(state.start(), state).1;
        match self.operand(state.next) {
            Some(Operand::Round(_)) if rest.starts_with('(') => rest.into(),
            _ => format!("({rest})"),
        }
    }

    /// Refuses to end a factor at the head where the text could mean something else.
    pub(super) fn check_product(&self, state: &State) -> Result<()> {
        self.check_setting(state)?;
        let (head, next) = (&state.head.expr, state.next);
        let whole = state.start()..self.end();
        let halves = || self.halves(whole.start, state);
        let is_bare = matches!(self.operand(next - 1), Some(Operand::Bare(_)));
        let is_literal = is_bare && matches!(head.kind, ExprKind::Number(_));
        if let Some(powers) = extracted_powers(head).filter(|_| state.bases.is_empty()) {
            let (left, powers) = (halves().0, powers.join(", "));
            let series = if left.ends_with("!]") { "e2o f" } else { "f" };
            let help = format!(
                "for a coefficient write `({series})[{}]`, with the whole series as `f`; for a product write `{left}*f`",
                excerpt(&powers)
            );
            return Err(self.builder.refuse(
                whole,
                format!("`{left}` before a series has two readings"),
                help,
            ));
        }
        match (&head.kind, self.operand(next)) {
            (ExprKind::SquareRoot(_), _) if is_bare && !head.span.text().ends_with([')', '}']) => {
                let (left, right) = halves();
                let inside = self.quote(state.head.start + '√'.len_utf8()..whole.end);
                Err(self.builder.two_readings(whole, format!("√({inside})"), format!("{left}*{right}")))
            }
            (_, Some(Operand::Bare(operand)))
                if is_literal && state.bases.is_empty() && is_number(operand) =>
            {
                let place = state.head.start..self.pieces[next].bytes.end;
                let help = "put a `*` or a comma between them; a long number is written without spaces";
                Err(self.builder.refuse(place, "two numbers stand side by side", help))
            }
            (_, Some(Operand::Bare(operand))) if is_literal && self.may_continue_exponent(state, operand) => {
                let (left, right) = halves();
                let split = state.head.start;
                let longer = format!("{}({})", self.quote(whole.start..split), self.quote(split..whole.end));
                Err(self.builder.two_readings(whole, longer, format!("{left}*{right}")))
            }
            (
                ExprKind::Indexed(_) | ExprKind::Integral { .. } | ExprKind::Derivative { .. },
                Some(Operand::Round(items)),
            ) if items.iter().all(|item| is_plain(item)) && state.bases.is_empty() => {
                let (left, right) = halves();
                Err(self.builder.two_readings(whole, format!("{left} o {right}"), format!("{left}*{right}")))
            }
            (_, Some(Operand::Round(_))) if self.is_tight(next) && self.is_index(next + 1) => {
                let (left, right) = halves();
                let split = self.pieces[next].bytes.end;
                let outer = format!("({}){}", self.quote(whole.start..split), self.quote(split..whole.end));
                Err(self.builder.two_readings(whole, outer, format!("{left}*{right}")))
            }
            _ => Ok(()),
        }
    }

    /// `2n (mod 3)`
    pub(super) fn check_infix_word(&self, state: &State) -> Result<()> {
        let is_infix = match self.operand(state.next) {
            Some(Operand::Round(items)) => {
                items[0].span.text().strip_prefix("mod ").is_some_and(|rest| rest.chars().all(is_in_word))
            }
            _ => false,
        };
        let place = self.pieces[state.next].bytes.clone();
        match is_infix {
            true => Err(self.builder.refuse(
                place,
                "`mod` stands between its operands, or before both",
                "write `a mod m` or `mod(a, m)`",
            )),
            false => Ok(()),
        }
    }

    fn is_index(&self, position: usize) -> bool {
        matches!(self.operand(position), Some(Operand::Square(list)) if grouped(list).is_none())
            && self.is_tight(position)
    }

    /// `x^2k` and `e^2x`, but not `x^2y` or `x^2exp(x)`.
    fn may_continue_exponent(&self, state: &State, operand: &Expr) -> bool {
        let (Some((base, _)), ExprKind::Name(name)) = (state.bases.last(), &operand.kind) else {
            return false;
        };
        let is_called = matches!(self.operand(state.next + 1), Some(Operand::Round(_)));
        self.is_tight(state.next)
            && !is_called
            && (is_named(&base.expr, "e") || !SERIES_VARIABLES.contains(&&**name))
    }

    /// `1/2x` and `sin 2x`.
    fn check_setting(&self, state: &State) -> Result<()> {
        let (Setting::Alone { start } | Setting::Argument { start }) = self.setting else { return Ok(()) };
        let first = self.pieces[0].bytes.start;
        let (before, run) = (self.quote(start..first), self.quote(first..self.end()));
        let (left, right) = self.halves(start, state);
        let is_argument = matches!(self.setting, Setting::Argument { .. });
        let is_first_argument = is_argument && !before.trim_end().contains(' ');
        let before = if is_first_argument { before.trim_end() } else { &before };
        let (inside, outside) = (format!("{before}({run})"), format!("({left})*{right}"));
        let error = self.builder.two_readings(start..self.end(), inside, outside);
        let help = error.help().unwrap_or_default().to_owned();
        Err(if is_argument { error.with_help(help + "; arguments are separated by spaces") } else { error })
    }

    /// `exp x^2`
    pub(super) fn check_arguments(&self, state: &State) -> Result<()> {
        let is_caret = |&at: &usize| matches!(self.pieces[at].kind, PieceKind::Caret(_));
        let Some(caret) = (state.next..self.pieces.len()).find(is_caret) else { return Ok(()) };
        let starts_argument = |&at: &usize| self.operand(at).is_some() && !self.is_tight(at);
        let base = (state.next + 1..caret).rfind(starts_argument).unwrap_or(state.next);
        let after = (caret + 2..self.pieces.len()).find(starts_argument).unwrap_or(self.pieces.len());
        let (start, end) = (state.head.start, self.end());
        let (base_start, split) = (self.pieces[base].bytes.start, self.pieces[caret - 1].bytes.end);
        let power_end = self.pieces[after - 1].bytes.end;
        let before = self.quote(start..base_start);
        let before = if base == state.next && power_end == end { before.trim_end() } else { &before };
        let inside = format!("{before}({}){}", self.quote(base_start..power_end), self.quote(power_end..end));
        let outside = format!("({}){}", self.quote(start..split), self.quote(split..end));
        Err(self.builder.two_readings(start..end, inside, outside))
    }

    /// Refuses a prime or an index on a number, and on an exponent that is surely one.
    pub(super) fn check_attachment(&self, state: &State) -> Result<()> {
        if state.head.class == Class::Factor && !state.bases.is_empty() {
            return Err(self.mark_on_exponent(state));
        }
        if is_number(&state.head.expr) && self.operand(state.next).is_some() {
            let (left, right) = self.halves(state.head.start, state);
            let help = format!("for a product write `{left}*{right}`; arguments are separated by spaces");
            return Err(self.builder.refuse(state.head.start..self.end(), "a number takes no index", help));
        }
        Ok(())
    }

    /// `(1 + x)^3[2]`
    pub(super) fn mark_on_exponent(&self, state: &State) -> Error {
        let (start, split) = (state.start(), state.head.start);
        let (left, right) = self.halves(start, state);
        let inside = format!("{}({})", self.quote(start..split), self.quote(split..self.end()));
        self.builder.two_readings(start..self.end(), format!("({left}){right}"), inside)
    }

    /// `x^[n/2]`
    pub(super) fn check_square_exponent(&self, list: &Expr, position: usize) -> Result<()> {
        match &list.kind {
            ExprKind::List(items)
                if items.len() == 1 && grouped(list).is_none() && !self.is_index(position + 1) =>
            {
                let place = self.pieces[position].bytes.clone();
                let inside = self.quote(place.start + 1..place.end - 1);
                Err(self.builder.two_readings(place, format!("({inside})"), format!("floor({inside})")))
            }
            _ => Ok(()),
        }
    }

    /// `A^2(x)` and `sin^2 x`.
    pub(super) fn power_before_argument(&self, state: &State, base: &Head, is_series: bool) -> Error {
        let name = excerpt(base.expr.span.text());
        let (power, rest) = self.halves(base.start, state);
        let exponent = power.strip_prefix(&*name).unwrap_or("^k");
        let argument = self.bracketed_rest(state);
        let other = match exponent.trim_matches(['^', '(', ')', '{', '}']) {
            "-1" | "−1" | "⁻¹" => format!("converse({name}(x))"),
            _ if is_series => format!("{power}*{rest}"),
            _ => format!("{name}({name}{argument})"),
        };
        let is_converse_elsewhere = other.starts_with("converse(") && argument != "(x)";
        let other = if is_converse_elsewhere { format!("({other}){argument}") } else { other };
        self.builder.two_readings(base.start..self.end(), format!("{name}{argument}{exponent}"), other)
    }

    /// `exp(x)(1 + x)`
    pub(super) fn call_or_product(&self, state: &State) -> Error {
        let (start, split) = (state.start(), state.head.start);
        let (left, right) = self.halves(start, state);
        let head = self.halves(split, state).0;
        let head =
            if is_plain(&state.head.expr) && !head.contains(' ') { head } else { format!("({head})").into() };
        let call = format!("{}{head}{}", self.quote(start..split), self.bracketed_rest(state));
        self.builder.two_readings(start..self.end(), format!("{left}*{right}"), call)
    }
}

fn is_number(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Number(_))
}
