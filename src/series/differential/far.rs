//! One far term of a series with a linear differential equation, by binary splitting.

use std::cell::{Cell, OnceCell, RefCell};

use super::field::Field;
use crate::base::{Result, error::attempt};
use crate::number::Number;
use crate::poly::differential::Effort;
use crate::poly::recurrence::Recurrence;
use crate::poly::{Polynomial, Quotient, Variable};
use crate::series::{Node, Recipe, Series, Term, Weight};

/// A nearer term comes from those before it.
const FAR: i64 = 3000;
/// The terms that are computed as usual. They start the recurrence, and show whether the numbers grow.
const FIRST_TERMS: i64 = 200;
const HIGHEST_ORDER: usize = 6;
const LONGEST_RECURRENCE: usize = 24;
/// After this many far terms, computing them all is likely to be cheaper.
const MOST_LEAPS: u32 = 16;
const EFFORT: Effort = Effort { generators: 8, terms: 300, degree: 60, takes_irrationals: false };

#[derive(Default)]
pub(in crate::series) struct FarTerms {
    recurrence: OnceCell<Option<Recurrence>>,
    leaps: Cell<u32>,
}

fn derive(node: &Node) -> Result<Option<Recurrence>> {
    if let Recipe::Termwise(source, Weight::Factorial) = &node.recipe {
        return Ok(derive(&source.keeping(()).view()?.node)?.map(Recurrence::times_factorial));
    }
    let mut field = Field::new(node.variables, EFFORT);
    let value = field.of_node(node)?;
    let Some(equation) = field.extension.differential_equation(&value, HIGHEST_ORDER)? else {
        return Ok(None);
    };
    let in_x = |factor| Ok(Quotient::from(factor).at(equation.variable, Variable::X)?.numerator().clone());
    let rows =
        [equation.free].into_iter().chain(equation.coefficients).map(in_x).collect::<Result<Vec<_>>>()?;
    Recurrence::of_operator(&Polynomial::from_rows(Variable::Y, (0..).zip(rows))?).map(Some)
}

impl Series {
    /// These residues of the exact node, by its recurrence for as long as the leading factor has an inverse.
    pub(in crate::series) fn by_recurrence_of(self, exact: &Node) -> Result<Series> {
        let convolves = matches!(
            exact.recipe,
            Recipe::Solution(..) | Recipe::Power(..) | Recipe::Product(..) | Recipe::Quotient(..)
        );
        if !convolves || exact.is_rational || self.variables().count() != 1 || self.as_quotient().is_some() {
            return Ok(self);
        }
        // The exact node keeps its residues, so they hold only its recipe.
        let exact = Node::new(exact.variables, exact.start, exact.recipe.clone(), |_, _| Ok(Term::ZERO));
        let (general, recurrence) = (self.view()?, RefCell::new(None::<Recurrence>));
        let first = general.start().max(0) + FIRST_TERMS;
        Ok(Series::computed(
            self.variables(),
            general.start(),
            Recipe::Termwise(self, Weight::One),
            move |node, n| {
                if n == first {
                    recurrence.replace(exact.recurrence()?.cloned());
                }
                if let (Some(recurrence), Some(modulus)) = (&*recurrence.borrow(), node.variables.modulus()) {
                    let earlier = |lag| {
                        node.term(n - lag as i64)?.value.as_number().unwrap_or(&Number::ZERO).modulo(modulus)
                    };
                    let earlier = (1..=recurrence.order()).map(earlier).collect::<Result<Vec<_>>>()?;
                    if let Some(term) = recurrence.next(n, |lag| earlier[lag - 1].clone()) {
                        return Ok(Term::plain(term.into()));
                    }
                }
                recurrence.take();
                general.term(n)
            },
        ))
    }
}

impl Node {
    fn recurrence(&self) -> Result<Option<&Recurrence>> {
        let kept = &self.far_terms.get_or_init(Box::default).recurrence;
        if kept.get().is_none() {
            let derived = attempt(derive(self))?.flatten();
            kept.get_or_init(|| derived.filter(|own| (1..=LONGEST_RECURRENCE).contains(&own.order())));
        }
        Ok(kept.get().and_then(Option::as_ref))
    }

    /// Term `n`, if it is far enough for the terms before it not to be worth computing.
    pub(in crate::series) fn far_term(&self, n: i64) -> Result<Option<Number>> {
        let known = (self.start.max(0) + FIRST_TERMS).max(self.settled() - 1);
        if n - known < FAR.max(known / 4) || self.variables.count() != 1 || self.variables.modulus().is_some()
        {
            return Ok(None);
        }
        let leaps = &self.far_terms.get_or_init(Box::default).leaps;
        if leaps.replace(leaps.get() + 1) >= MOST_LEAPS
            || attempt(self.term(known))?.is_none_or(|term| term.is_pending())
        {
            return Ok(None);
        }
        let Some(recurrence) = self.recurrence()? else { return Ok(None) };
        let mut latest = Vec::new();
        for lag in 0..recurrence.order() as i64 {
            latest.extend(self.term(known - lag)?.into_coefficient()?.as_number().cloned());
        }
        // Where the terms stay short, the products of the steps would be far longer.
        let grows = latest.iter().any(|term| term.bits() >= FIRST_TERMS as u64 / 4);
        if grows && latest.len() == recurrence.order() {
            recurrence.far_term(known, &latest, n)
        } else {
            Ok(None)
        }
    }
}
