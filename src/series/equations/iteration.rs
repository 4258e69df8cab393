//! Iteration from zero, which says what a definition means where its equation leaves a choice.

use super::{RightSides, System};
use crate::base::{ErrorKind, Result, error::attempt};
use crate::series::equations::pending::Symbol;
use crate::series::{Coefficient, Series};

/// Terms that are iterated at least.
const FEWEST_TERMS: i64 = 6;
/// A term that has grown to this many bits or monomials will not settle.
const RUNAWAY_BITS: u64 = 20_000;
const RUNAWAY_TERMS: usize = 300;

#[derive(Default)]
pub(super) enum FixedPoint {
    #[default]
    NotTried,
    /// The first terms of each unknown.
    Found(Vec<Vec<Coefficient>>),
    /// The iteration fails, does not settle, or stays at zero.
    None,
}

impl System {
    /// The term in the non-zero series that iteration from zero reaches, if there is one.
    pub(super) fn limit_of_iteration(&self, symbol: Symbol) -> Result<Option<Coefficient>> {
        let Some(right_sides) = self.equations.get().and_then(|equations| equations.rebuild.as_ref()) else {
            return Ok(None);
        };
        let term = |terms: &[Vec<Coefficient>]| terms[symbol.unknown].get(symbol.index as usize).cloned();
        match &*self.limit.borrow() {
            FixedPoint::None => return Ok(None),
            FixedPoint::Found(terms) if term(terms).is_some() => return Ok(term(terms)),
            _ => {}
        }
        let limit = attempt(self.iterate(right_sides, FEWEST_TERMS.max(2 * symbol.index)))?.flatten();
        let found = limit.as_deref().and_then(term);
        self.limit.replace(limit.filter(|_| found.is_some()).map_or(FixedPoint::None, FixedPoint::Found));
        Ok(found)
    }

    fn iterate(&self, right_sides: &RightSides, length: i64) -> Result<Option<Vec<Vec<Coefficient>>>> {
        let variables: Vec<_> =
            (0..self.count()).map(|position| self.get(position).series.variable()).collect();
        let mut values = right_sides(&vec![Series::from(0); self.count()])?;
        let mut valuations = values.iter().map(|value| attempt(value.valuation()));
        if valuations
            .try_fold(true, |all_zero, valuation| valuation.map(|v| all_zero && v.flatten().is_none()))?
        {
            return Ok(None);
        }
        let mut previous: Vec<Vec<Coefficient>> = Vec::new();
        for _ in 0..(length + 4) * (self.count() as i64 + 1) {
            let mut terms = Vec::new();
            for (value, &variable) in values.iter_mut().zip(&variables) {
                if value.variables().contains(variable) && value.pole()?.is_some() {
                    return Ok(None);
                }
                let mut known = Vec::new();
                for n in 0..length {
                    match value.coefficient_in(variable, n) {
                        Err(error) if error.kind() == ErrorKind::Truncated => break,
                        Ok(term) if runs_away(&term) => return Ok(None),
                        term => known.push(term?),
                    }
                }
                // The cut is marked, so that no term beyond it can pass for zero.
                *value = Series::truncated(value.variables().union(variable.into())?, 0, known.clone());
                terms.push(known);
            }
            if previous.len() == terms.len() && previous.iter().zip(&terms).all(|(a, b)| are_equal(a, b)) {
                return Ok(Some(terms));
            }
            previous = terms;
            values = right_sides(&values)?;
        }
        Ok(None)
    }
}

fn runs_away(term: &Coefficient) -> bool {
    term.to_quotient().is_none_or(|quotient| {
        [quotient.numerator(), quotient.denominator()].iter().any(|part| {
            part.term_count() > RUNAWAY_TERMS || part.terms().any(|(_, number)| number.bits() > RUNAWAY_BITS)
        })
    })
}

fn are_equal(a: &[Coefficient], b: &[Coefficient]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.to_quotient() == b.to_quotient())
}
