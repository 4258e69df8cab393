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

    /// Where iteration reaches a series that breaks an assumption, builds the equations anew on its first terms.
    pub(super) fn follow_iteration(&self) -> Result<bool> {
        let Some(right_sides) = self.equations.get().and_then(|equations| equations.rebuild.as_ref()) else {
            return Ok(false);
        };
        let Some(limit) = attempt(self.iterate(right_sides, FEWEST_TERMS))?.flatten() else {
            return Ok(false);
        };
        let terms = || {
            let of_each = limit.iter().enumerate();
            of_each.flat_map(|(unknown, terms)| {
                (0..).zip(terms).map(move |(n, term)| (unknown, n, term.clone()))
            })
        };
        let values = terms().map(|(unknown, n, term)| (self.clock.symbol(unknown, n), term));
        let assumptions = self.clock.assumptions.borrow().clone();
        let breaks_one = self.on_trial(values, || {
            assumptions.iter().try_fold(false, |broken, assumption| Ok(broken || assumption.is_broken()?))
        });
        if attempt(breaks_one)? == Some(false) {
            return Ok(false);
        }
        self.rebuild_on(terms(), right_sides).map(|()| true)
    }

    /// Where a constant term is another than a function of it was built for, builds the equations anew on it.
    pub(super) fn follow_constant_terms(&self) -> Result<bool> {
        let Some(right_sides) = self.equations.get().and_then(|equations| equations.rebuild.as_ref()) else {
            return Ok(false);
        };
        let known = (0..self.count()).filter(|position| self.get(*position).node.settled() > 0);
        let terms =
            known.map(|position| Ok((position, 0, self.get(position).node.term(0)?.into_coefficient()?)));
        let terms = terms.collect::<Result<Vec<_>>>()?;
        Ok(!terms.is_empty() && attempt(self.rebuild_on(terms.into_iter(), right_sides))?.is_some())
    }

    /// `terms` has the position of an unknown, an index, and the term there.
    fn rebuild_on(
        &self,
        mut terms: impl Iterator<Item = (usize, i64, Coefficient)>,
        right_sides: &RightSides,
    ) -> Result<()> {
        let system = self.caveats.recording(System::new);
        let own = (0..self.count()).map(|position| self.get(position));
        let unknowns: Vec<_> =
            own.map(|own| system.unknown_on(own.grid, &own.name, own.series.variables())).collect();
        terms.try_for_each(|(unknown, n, term)| system.pin(unknown, n, term))?;
        let differences =
            unknowns.iter().zip(right_sides(&unknowns)?).map(|(unknown, side)| unknown.sub(&side));
        let solutions = system.solve(differences.collect::<Result<_>>()?)?;
        let views =
            solutions.iter().zip(&unknowns).map(|(solution, own)| solution.view_among(own.variables()));
        let views = views.collect::<Result<_>>()?;
        self.rebuilt.get_or_init(|| views);
        Ok(())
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
