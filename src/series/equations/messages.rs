//! What the solver says when there is not exactly one solution.

use super::System;
use crate::base::{Error, Limit};
use crate::number::Number;
use crate::series::Coefficient;
use crate::series::equations::pending::Symbol;

impl System {
    fn term_name(&self, symbol: Symbol) -> String {
        let unknown = self.get(symbol.unknown);
        format!("{}[{}]", unknown.name, unknown.exponent(symbol.index))
    }

    pub(super) fn names(&self) -> String {
        (0..self.count()).map(|position| self.get(position).name.clone()).collect::<Vec<_>>().join(", ")
    }

    fn what_to_check(&self) -> String {
        if !self.clock.has_assumed() {
            let name = &self.get(0).name;
            return format!(
                "check the equation and its conditions; a pole, a fractional power or a constant term inside a function needs its own, such as `{name}[-1] = c`, `{name}[1/2] = c` or `{name}(0) = c`"
            );
        }
        let name = &self.get(0).name;
        format!(
            "a divisor or root was taken to have a non-zero constant term; if it has none, give the first terms: `solve ..., {name}(0) = 0, {name}'(0) = c for {name}`"
        )
    }

    fn how_to_pin(&self, symbol: Symbol, value: &str) -> String {
        let unknown = self.get(symbol.unknown);
        let condition = match unknown.exponent(symbol.index).to_i64() {
            Some(0) if !unknown.series.has_rows() => format!("{}(0) = {value}", unknown.name),
            Some(1) if !unknown.series.has_rows() => format!("{}'(0) = {value}", unknown.name),
            _ => format!("{} = {value}", self.term_name(symbol)),
        };
        if self.equations.get().is_some_and(|equations| equations.right_sides.is_some()) {
            return format!(
                "pin it with a condition: `solve {} = ..., {condition} for {}`",
                unknown.name,
                self.names()
            );
        }
        format!("pin it: add the condition `{condition}`")
    }

    pub(super) fn undetermined(&self, symbol: Symbol, is_free: bool) -> Error {
        let term = self.term_name(symbol);
        let message = if is_free {
            format!("the equation does not determine {term}: any value fits the terms examined")
        } else {
            format!("cannot determine {term}: it enters the equation in a way that cannot be solved for")
        };
        Error::new(message).with_help(self.how_to_pin(symbol, "c"))
    }

    pub(super) fn several_solutions(&self, symbol: Symbol, candidates: &[&Number]) -> Error {
        let listed = candidates.iter().map(ToString::to_string).collect::<Vec<_>>().join(" or ");
        let example = candidates.iter().find(|candidate| !candidate.is_zero()).map(ToString::to_string);
        Error::new(format!(
            "the equation does not determine {}: it has several solutions, with {listed}",
            self.term_name(symbol)
        ))
        .with_help(self.how_to_pin(symbol, example.as_deref().unwrap_or("c")))
    }

    pub(super) fn no_candidate_survives(&self, symbol: Symbol, candidates: &[Number]) -> Error {
        let listed = candidates.iter().map(ToString::to_string).collect::<Vec<_>>().join(" or ");
        Error::new(format!(
            "no solution: {} would have to be {listed}, and later terms fit none",
            self.term_name(symbol)
        ))
        .with_help(self.what_to_check())
    }

    pub(super) fn no_candidate(&self, symbol: Symbol) -> Error {
        Error::new(format!("no solution: no value of {} fits the equation", self.term_name(symbol)))
            .with_help(self.what_to_check())
    }

    pub(super) fn contradiction(&self, equation: usize, order: i64, difference: Coefficient) -> Error {
        let is_definition = self.equations.get().is_some_and(|equations| equations.right_sides.is_some());
        let unknown = self.get(if is_definition { equation } else { 0 });
        let amount = difference.as_number().map_or_else(String::new, |number| format!(" by {number}"));
        let subject = if is_definition && order >= 0 {
            format!("{}[{}]", unknown.name, unknown.exponent(order))
        } else {
            self.names()
        };
        let power = match unknown.exponent(if is_definition { order } else { order - unknown.grid.start }) {
            whole if whole.is_integer() => whole.to_string(),
            fraction => format!("({fraction})"),
        };
        let variable = unknown.series.variable();
        let subject = if self.clock.has_assumed() {
            subject + " in which divisors have a constant term"
        } else {
            subject
        };
        Error::new(format!(
            "no solution for {subject}: the two sides differ{amount} in the coefficient of {variable}^{power}"
        ))
        .with_help(self.what_to_check())
    }

    pub(super) fn far_resonance(&self, unknown: usize, index: &Number) -> Error {
        let name = &self.get(unknown).name;
        Error::new(format!(
            "no solution, or more than one: {name}[{index}] drops out of the equation that should determine it"
        ))
        .with_help(format!("to read the equation as far as that term, {}", Limit::Search.how_to_raise()))
    }

    pub(super) fn conflicting_conditions(&self, unknown: usize, index: i64) -> Error {
        let term = self.term_name(self.clock.symbol(unknown, index));
        Error::new(format!("no solution: the conditions give {term} two values"))
            .with_help("keep one of them")
    }
}
