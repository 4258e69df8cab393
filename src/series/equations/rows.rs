//! Rows of an unknown that have an equation of their own, in the later variables.

use super::System;
use super::pending::{Formula, Symbol};
use crate::base::{Error, Result, error::attempt};
use crate::series::{Agreement, Coefficient, Series};

impl System {
    /// A row that meets itself in a polynomial is the unknown of an equation in the second variable.
    pub(super) fn solve_row(
        &self,
        symbol: Symbol,
        powers: Vec<Coefficient>,
        whole: &Coefficient,
    ) -> Result<Formula> {
        let unknown = self.get(symbol.unknown);
        let variables = unknown.series.variables().without(unknown.series.variable());
        let polynomial = move |row: &Series| {
            powers.iter().rev().try_fold(Series::from(0), |sum, power| sum.mul(row)?.add(&power.to_series()?))
        };
        let system = self.caveats.recording(System::new);
        let row = system.unknown(&format!("{}[{}]", unknown.name, symbol.index), variables);
        let is_own_definition = self.is_definition()
            && self.count() == 1
            && symbol.index == 0
            && matches!(whole, Coefficient::Pending(pending) if pending.is_polynomial());
        let mut solution = if is_own_definition {
            let right_side = move |rows: &[Series]| Ok(vec![rows[0].sub(&polynomial(&rows[0])?)?]);
            system.define(right_side(&[row])?, std::rc::Rc::new(right_side))?
        } else {
            system.solve(vec![polynomial(&row)?])?
        };
        let row = solution.pop().ok_or_else(|| Error::new("the row has no solution"))?;
        row.coefficient(0)?;
        Ok(Formula::constant(row.into()))
    }

    /// Solves for a row that enters at another argument or differentiated, as in B(x, 2y). False if that fails.
    pub(super) fn solve_row_equation(&self, symbol: Symbol) -> Result<bool> {
        let unknown = self.get(symbol.unknown);
        let Some(equations) = self.equations.get().filter(|_| unknown.series.has_rows()) else {
            return Ok(false);
        };
        let later = unknown.series.variables().without(unknown.series.variable());
        let cursors = self.knowledge.borrow().cursors.clone();
        for (position, (difference, order)) in equations.differences.iter().zip(cursors).enumerate() {
            let system = self.caveats.recording(System::new);
            let row = system.unknown(&format!("{}[{}]", unknown.name, symbol.index), later);
            let equation = self.on_trial([(symbol, Coefficient::Row(row))], || {
                Ok(match difference.term(order)?.value {
                    Coefficient::Pending(pending) if pending.apart_from(&self.clock).is_none() => {
                        pending.as_constant()
                    }
                    _ => None,
                })
            });
            let Some(Coefficient::Row(equation)) = attempt(equation)?.flatten() else { continue };
            let Some(row) = attempt(system.solve(vec![equation]))?.and_then(|mut rows| rows.pop()) else {
                continue;
            };
            if attempt(row.coefficient(0))?.is_some() {
                self.assign(symbol, Formula::constant(row.into()))?;
                self.knowledge.borrow_mut().spent.insert((order, position));
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Says so where an order was taken to hold on the first terms of an endless row.
    pub(super) fn state_row_bound(&self, difference: &Coefficient, position: usize, order: i64) {
        let knowledge = self.knowledge.borrow();
        if let Coefficient::Row(row) = difference
            && !row.is_rational()
            && !knowledge.is_trial
            && !knowledge.spent.contains(&(order, position))
        {
            let (names, variable, compared) = (self.names(), row.variable(), Series::COMPARED);
            self.caveats.add(format!(
                "the equation for {names} has endless rows, which were checked up to O({variable}^{compared})"
            ));
        }
    }
}

/// An endless row is taken for zero on the same evidence as `==`.
pub(super) fn looks_zero(value: &Coefficient) -> Result<bool> {
    match value {
        Coefficient::Row(row) => {
            Ok(!matches!(row.compare_as_rows(&0.into(), Series::COMPARED)?, Agreement::Differs { .. }))
        }
        Coefficient::Number(number) => number.equals(&0.into()),
        Coefficient::Pending(_) => Ok(false),
    }
}
