//! Endless sums and products whose terms are products of binomials, as those of q-series are.
//!
//! Multiplying or dividing a table by a binomial takes one pass, and each summand comes from the one before.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::endless::{Reach, Summands};
use super::table::{Entry, FIRST_TABULATED, Monomial, Table};
use crate::base::{Result, budget};
use crate::number::Number;
use crate::poly::Variables;
use crate::series::Series;

/// A higher power of a binomial is cheaper by its differential equation.
const HIGHEST_POWER: u64 = 24;

/// `lead` times the product of each `(1 + term)^power`. Every term has a positive power of the first variable.
#[derive(Clone)]
pub(crate) struct Binomials {
    pub lead: Monomial,
    pub factors: Vec<(Monomial, Number)>,
}

/// Gives the summands in turn: each with its own lead, and with the factors by which it differs from the last.
pub(crate) type Changes<'a> = Box<dyn FnMut() -> Result<Option<Binomials>> + 'a>;

impl Binomials {
    pub const ONE: Self = Self { lead: Monomial::ONE, factors: Vec::new() };

    /// The factors that are left once equal ones are joined, if a table can take them.
    fn for_table(&self) -> Option<Vec<(&Monomial, i64)>> {
        let mut powers = FxHashMap::<_, i64>::default();
        for (term, power) in &self.factors {
            let total = powers.entry(term).or_default();
            *total = total.checked_add(power.to_i64()?)?;
        }
        let factors: Vec<_> = powers.into_iter().filter(|(_, power)| *power != 0).collect();
        let fits =
            factors.iter().all(|(term, power)| term.suits_table() && power.unsigned_abs() <= HIGHEST_POWER);
        (fits && self.lead.suits_table()).then_some(factors)
    }
}

fn count(summands: &dyn Summands, length: usize) -> Result<Option<u64>> {
    Ok(if let Reach::Count(count) = summands.reach(length as i64 - 1)? { Some(count) } else { None })
}

fn sum<T: Entry>(summands: &dyn Summands, variables: Variables, length: usize) -> Result<Option<Series>> {
    let (Some(count), Some(mut next)) = (count(summands, length)?, summands.changes()) else {
        return Ok(None);
    };
    let steps = (0..count).map(|_| budget::poll().and_then(|()| next()));
    let Some(steps) = steps.collect::<Result<Option<Vec<_>>>>()? else { return Ok(None) };
    // A product is needed only as far as the lowest lead from there on leaves room.
    let mut lowest = vec![length as i64; steps.len() + 1];
    for (position, step) in steps.iter().enumerate().rev() {
        lowest[position] = lowest[position + 1].min(step.lead.first);
    }
    let (mut total, mut product) = (Table::<T>::zeros(length), Table::one(length));
    for (step, lowest) in steps.iter().zip(lowest) {
        let Some(factors) = step.for_table().filter(|_| lowest >= 0) else { return Ok(None) };
        product.0.truncate(length - lowest as usize);
        factors.into_iter().try_for_each(|(term, power)| product.times_binomial(term, power))?;
        total.add_multiple(&step.lead, &product)?;
    }
    Ok(Some(total.into_series(variables)))
}

/// The last factors come first, which keeps the rows short for longest.
fn product_with_rows(factors: &dyn Summands, variables: Variables, length: usize) -> Result<Option<Series>> {
    let Some(count) = count(factors, length)? else { return Ok(None) };
    let mut product = Table::<Vec<Number>>::one(length);
    for position in (0..count).rev() {
        let Some(factor) = factors.binomials(position)? else { return Ok(None) };
        let Some(binomials) = factor.for_table() else { return Ok(None) };
        binomials.into_iter().try_for_each(|(term, power)| product.times_binomial(term, power))?;
        if factor.lead != Monomial::ONE {
            let unscaled = std::mem::replace(&mut product, Table::zeros(length));
            product.add_multiple(&factor.lead, &unscaled)?;
        }
    }
    Ok(Some(product.into_series(variables)))
}

impl Series {
    /// This series, which is the sum of the summands, by tables where their form allows it.
    pub(super) fn with_tabulated_sum(self, summands: Rc<dyn Summands>) -> Result<Series> {
        let variables = self.variables();
        match variables.count() {
            _ if summands.changes().is_none() => Ok(self),
            1 => self.tabulated(FIRST_TABULATED, move |length| sum::<Number>(&*summands, variables, length)),
            _ => self
                .tabulated(FIRST_TABULATED, move |length| sum::<Vec<Number>>(&*summands, variables, length)),
        }
    }

    /// In one variable the logarithmic derivative is the better route.
    pub(super) fn with_tabulated_product(self, factors: Rc<dyn Summands>) -> Result<Series> {
        let variables = self.variables();
        if variables.count() != 2 {
            return Ok(self);
        }
        self.tabulated(FIRST_TABULATED, move |length| product_with_rows(&*factors, variables, length))
    }
}
