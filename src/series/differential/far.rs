//! One far term of a series with a linear differential equation, by binary splitting.

use std::cell::{Cell, OnceCell};

use super::field::{Effort, Field};
use crate::base::{Result, error::attempt};
use crate::number::Number;
use crate::poly::recurrence::Recurrence;
use crate::poly::{Polynomial, Quotient, Variable};
use crate::series::{Node, Recipe, Weight, leading_variable};

/// A nearer term comes from those before it.
const FAR: i64 = 3000;
/// The terms that are computed as usual. They start the recurrence, and show whether the numbers grow.
const FIRST_TERMS: i64 = 200;
const HIGHEST_ORDER: usize = 6;
const LONGEST_RECURRENCE: usize = 24;
/// After this many far terms, computing them all is likely to be cheaper.
const MOST_LEAPS: u32 = 16;
const EFFORT: Effort = Effort { generators: 8, terms: 300, degree: 60 };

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
    let mut values = vec![Number::ONE.into(), field.of_node(node)?];
    while values.len() <= HIGHEST_ORDER + 2 {
        if let Some(factors) = field.relation(&values)? {
            let renamed = [(
                leading_variable(node.variables),
                Polynomial::monomial(Number::ONE, Variable::X, 1).into(),
            )];
            let in_x = |factor| Ok(Quotient::from(factor).substitute(&renamed)?.numerator().clone());
            let rows = factors.into_iter().map(in_x).collect::<Result<Vec<_>>>()?;
            return Recurrence::of_operator(&Polynomial::from_rows(Variable::Y, (0..).zip(rows))?).map(Some);
        }
        values.push(field.derivative(&values[values.len() - 1], 0)?);
    }
    Ok(None)
}

impl Node {
    /// Term `n`, if it is far enough for the terms before it not to be worth computing.
    pub(in crate::series) fn far_term(&self, n: i64) -> Result<Option<Number>> {
        let known = (self.start.max(0) + FIRST_TERMS).max(self.settled() - 1);
        if n - known < FAR.max(known / 4) || self.variables.count() != 1 || self.variables.modulus().is_some()
        {
            return Ok(None);
        }
        let FarTerms { recurrence, leaps } = &**self.far_terms.get_or_init(Box::default);
        if leaps.replace(leaps.get() + 1) >= MOST_LEAPS
            || attempt(self.term(known))?.is_none_or(|term| term.is_pending())
        {
            return Ok(None);
        }
        if recurrence.get().is_none() {
            let derived = attempt(derive(self))?.flatten();
            recurrence.get_or_init(|| derived.filter(|own| (1..=LONGEST_RECURRENCE).contains(&own.order())));
        }
        let Some(Some(recurrence)) = recurrence.get() else { return Ok(None) };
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
