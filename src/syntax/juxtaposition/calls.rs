//! An operand after a name or a call: an argument, or a second factor.

use std::rc::Rc;

use super::classes::{self, Class, call_head, is_plain};
use super::{Parsed, Run, Setting, State};
use crate::base::Result;
use crate::syntax::token::{Operand, grouped, mentions_series_variable};
use crate::syntax::tree::{Expr, ExprKind};

impl Run<'_> {
    /// An operand follows a head that may be a factor, a function or a series.
    pub(super) fn juxtaposed(&mut self, state: &State) -> Parsed {
        let (head, next) = (&state.head, state.next);
        let bracket = match self.operand(next) {
            Some(Operand::Round(items)) if self.is_tight(next) || items.len() > 1 => Some(items),
            _ => None,
        };
        let is_last = next + 1 == self.pieces.len();
        let (as_function, as_series) = match bracket {
            Some(arguments) => {
                let called = self.called(state, arguments.clone());
                (called.clone(), called)
            }
            None => self.with_spaced_arguments(state),
        };
        // The evaluator itself multiplies the arguments of a `Call` whose head is a factor.
        let multiplies_arguments = head.class == Class::Unknown
            && state.bases.is_empty()
            && matches!(self.setting, Setting::Free)
            && (is_last || bracket.is_none() && self.are_factors(next))
            && matches!(&as_function, Ok(call) if matches!(call.kind, ExprKind::Call(..)))
            && !matches!(self.operand(next), Some(Operand::Square(list)) if grouped(list).is_some());
        if multiplies_arguments {
            return as_function;
        }
        let as_factor = self.as_factor(state);
        let as_series = match head.class {
            Class::Call if self.is_written_as_product(state) => as_factor.clone(),
            Class::Call if !self.is_written_as_call(state) => Err(self.call_or_product(state)),
            _ if bracket.is_none() && !state.bases.is_empty() => Err(self.call_or_product(state)),
            _ => as_series,
        };
        let reading = self.reading(state, &head.expr, [as_factor.clone(), as_function, as_series]);
        match call_head(&head.expr) {
            // `(k(1 + x))` is a bracketed call only if `k` is no factor.
            Some(inner) if head.class == Class::BracketedCall => {
                self.reading(state, inner, [as_factor, reading.clone(), reading])
            }
            _ => reading,
        }
    }

    /// Whether the pieces from `first` on are lone operands, and all but the last sure factors.
    fn are_factors(&self, first: usize) -> bool {
        let last = self.pieces.len() - 1;
        (first..last).all(|at| {
            self.head_at(at).is_ok_and(|head| head.class == Class::Factor) && !self.is_tight(at + 1)
        })
    }

    /// `sin(x) cos(x)`
    fn is_written_as_product(&self, state: &State) -> bool {
        matches!(self.operand(state.next), Some(Operand::Bare(name)) if matches!(name.kind, ExprKind::Name(_)))
            && matches!(self.operand(state.next + 1), Some(Operand::Round(_)))
            && self.is_tight(state.next + 1)
            && mentions_series_variable(&state.head.expr)
    }

    /// `faulhaber(10)(n + 1)`, `deriv(p)(2)`
    fn is_written_as_call(&self, state: &State) -> bool {
        let ExprKind::Call(_, earlier) = &state.head.expr.kind else { return true };
        let later = self.operand(state.next).map_or(&[][..], Operand::expressions);
        later.len() > 1
            || earlier.iter().all(|argument| matches!(argument.kind, ExprKind::Number(_)))
            || later.iter().all(|argument| is_plain(argument)) && !mentions_series_variable(&state.head.expr)
    }

    /// `f a b`, for a function and for a series `f`.
    fn with_spaced_arguments(&mut self, state: &State) -> (Parsed, Parsed) {
        let arguments = match self.arguments(state) {
            Ok(arguments) => arguments,
            Err(error) => return (Err(error.clone()), Err(error)),
        };
        let call = |count: usize| {
            let values = arguments[..count].iter().map(|(value, _)| Rc::clone(value)).collect();
            let end = self.pieces[arguments[count - 1].1 - 1].bytes.end;
            self.builder.node(ExprKind::Call(Rc::clone(&state.head.expr), values), state.head.start..end)
        };
        let whole = self.raised(state, call(arguments.len()), self.end());
        // In `sin x y` the call is complete before the `y`, which is hardly meant to replace `x`.
        let before_last = &arguments[..arguments.len() - 1];
        let Some(at) = before_last.iter().position(|(argument, _)| classes::is_written_in_x(argument)) else {
            return (Ok(Rc::clone(&whole)), Ok(whole));
        };
        let partial = call(at + 1);
        let unclear = Err(self.call_or_product(&State { next: arguments[at].1, ..state.clone() }));
        (self.reading(state, &partial, [unclear.clone(), Ok(Rc::clone(&whole)), unclear]), Ok(whole))
    }

    /// The rest of the run split at its spaces, each part with the piece that follows it.
    fn arguments(&mut self, state: &State) -> Result<Vec<(Rc<Expr>, usize)>> {
        self.spend(state)?;
        self.check_arguments(state)?;
        let (mut arguments, mut first) = (Vec::new(), state.next);
        for end in state.next + 1..=self.pieces.len() {
            if end == self.pieces.len() || self.operand(end).is_some() && !self.is_tight(end) {
                let setting = Setting::Argument { start: state.head.start };
                arguments.push((Run::read(self.builder, &self.pieces[first..end], setting)?, end));
                first = end;
            }
        }
        Ok(arguments)
    }
}
