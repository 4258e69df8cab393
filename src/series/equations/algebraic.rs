//! One polynomial equation in one unknown: a quotient if it is linear, else a derived recurrence.

use std::cell::OnceCell;

use super::System;
use crate::base::{Result, error::attempt};
use crate::number::Number;
use crate::poly::algebraic::recurrence;
use crate::poly::recurrence::Recurrence;
use crate::poly::{Polynomial, Quotient, Variable};
use crate::series::{Node, Series, Term};

/// Below this term, deriving the recurrence costs more than it saves.
const WORTH_DERIVING: i64 = 96;

pub(super) enum Kind {
    Rational(Quotient),
    Algebraic(Equation),
    Other,
}

pub(super) struct Equation {
    /// The coefficient of each power of the unknown.
    powers: Vec<Vec<Number>>,
    recurrence: OnceCell<Option<Recurrence>>,
}

impl System {
    pub(super) fn recognise(&self, difference: &Series) -> Result<Kind> {
        let unknown = self.get(0);
        let variable = unknown.series.variable();
        if difference.has_rows() || difference.variable() != variable {
            return Ok(Kind::Other);
        }
        let spare = if variable == Variable::N { Variable::U } else { Variable::N };
        let Some(equation) = attempt(difference.as_function_of(&unknown.node, spare))?.flatten() else {
            return Ok(Kind::Other);
        };
        let power = |exponent| equation.numerator().coefficient(spare, exponent);
        match equation.numerator().degree(spare) {
            0 => Ok(Kind::Other),
            1 => {
                let Some(solution) = attempt(Quotient::new(power(0).neg(), power(1)))? else {
                    return Ok(Kind::Other);
                };
                let is_sure = equation.denominator().degree(spare) == 0
                    && solution.denominator().valuation(variable) == 0
                    && self.meets_conditions(&solution.clone().into())?
                    && !self.divides_by_unknown(difference);
                Ok(if is_sure { Kind::Rational(solution) } else { Kind::Other })
            }
            _ if !equation.numerator().is_gaussian() => Ok(Kind::Other),
            degree => {
                let powers = (0..=degree).map(|exponent| Polynomial::to_dense(&power(exponent), variable));
                Ok(Kind::Algebraic(Equation {
                    powers: powers.collect::<Result<_>>()?,
                    recurrence: OnceCell::new(),
                }))
            }
        }
    }

    /// Whether the equation fixes each term soon after its own order. Then the root is simple as far as
    /// it is known, and goes on (Hensel); a multiple root may yet turn out to be none.
    pub(super) fn has_separated(&self) -> bool {
        let start = self.equations.get().map_or(0, |equations| equations.differences[0].start());
        let read = self.knowledge.borrow().cursors[0] - start;
        self.is_direct.get() || 2 * read < 3 * self.get(0).node.settled()
    }

    fn meets_conditions(&self, solution: &Series) -> Result<bool> {
        for (symbol, value) in &self.knowledge.borrow().values {
            let wanted = value.as_constant().and_then(|value| value.as_number().cloned());
            if !wanted.map_or(Ok(false), |wanted| wanted.equals(&solution.number(symbol.index)?))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A divisor that cancelled out of the equation could still be zero at its root.
    fn divides_by_unknown(&self, series: &Series) -> bool {
        use crate::series::Recipe;
        let mut waiting = vec![series.clone()];
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(series) = waiting.pop() {
            let Some(node) = series.as_lazy().map(|lazy| &lazy.view.node) else { continue };
            match &node.recipe {
                _ if node.is_rational || !seen.insert(std::rc::Rc::as_ptr(node)) => {}
                Recipe::Sum(parts) => waiting.extend(parts.iter().cloned()),
                Recipe::Product(a, b) => waiting.extend([a.clone(), b.clone()]),
                Recipe::Quotient(above, below) if below.is_rational() => waiting.push(above.clone()),
                Recipe::Unknown => {}
                _ => return true,
            }
        }
        false
    }
}

impl Equation {
    /// Term `n` from the earlier terms of the solution, where the recurrence gives it.
    pub fn term(&self, solution: &Node, n: i64) -> Result<Option<Term>> {
        if n < WORTH_DERIVING || solution.settled() < n {
            return Ok(None);
        }
        if self.recurrence.get().is_none() {
            let derived = recurrence(&self.powers)?;
            self.recurrence.get_or_init(|| derived);
        }
        let Some(Some(recurrence)) = self.recurrence.get() else { return Ok(None) };
        let mut earlier = Vec::with_capacity(recurrence.coefficients.len());
        for lag in 1..recurrence.coefficients.len() as i64 {
            let Some(term) = solution.term(n - lag)?.into_coefficient()?.as_number().cloned() else {
                return Ok(None);
            };
            earlier.push(term);
        }
        Ok(recurrence.next(n, |lag| earlier[lag - 1].clone()).map(|term| Term::plain(term.into())))
    }
}
