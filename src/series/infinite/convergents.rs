//! The terms of a continued fraction from one convergent, in place of a series for each level.
//!
//! Each level is `(a*t + b)/(c*t + d)` in the next one, t. While no denominator is zero at 0, changing the tail
//! changes the value by a multiple of the product of the determinants.

use std::cell::RefCell;

use super::table::{Entry, FIRST_TABULATED, Monomial, Table};
use crate::base::{Result, budget};
use crate::number::Number;
use crate::poly::{Polynomial, Variable, Variables};
use crate::series::{Series, leading_variable};

pub(crate) struct Mobius {
    /// `[[a, b], [c, d]]`
    entries: [[Vec<Monomial>; 2]; 2],
    /// The lowest power of the first variable in the determinant, unless that is zero.
    gain: Option<i64>,
}

impl Mobius {
    /// The level as a function of the inner one, if its recipe shows that it is of this form.
    pub fn of(level: &Series, inner: Option<&Series>, variables: Variables) -> Result<Option<Self>> {
        let (spare, first) = (Variable::S, leading_variable(variables));
        let quotient = match inner {
            Some(inner) => level.as_function_of(&inner.view()?.node, spare)?,
            None => level.exact()?,
        };
        let Some(quotient) = quotient else { return Ok(None) };
        let parts = [quotient.numerator(), quotient.denominator()];
        if parts.iter().any(|part| part.degree(spare) > 1) {
            return Ok(None);
        }
        let all = parts.iter().flat_map(|part| [1, 0].map(|power| part.coefficient(spare, power)));
        let all = Polynomial::jointly_primitive(all.collect())?;
        let determinant = all[0].mul(&all[3])?.sub(&all[1].mul(&all[2])?)?;
        let terms = |entry| {
            Monomial::all_of(entry, variables).filter(|terms| terms.iter().all(Monomial::suits_table))
        };
        let [Some(a), Some(b), Some(c), Some(d)] = [0, 1, 2, 3].map(|place| terms(&all[place])) else {
            return Ok(None);
        };
        let gain = (!determinant.is_zero()).then(|| determinant.valuation(first));
        Ok(Some(Self { entries: [[a, b], [c, d]], gain }))
    }

    fn apply<T: Entry>(&self, tail: &[Table<T>; 2], length: usize) -> Result<[Table<T>; 2]> {
        let combined = |row: &[Vec<Monomial>; 2]| {
            let terms =
                || row.iter().zip(tail).flat_map(|(entry, part)| entry.iter().map(move |term| (term, part)));
            let reach = terms().map(|(term, part)| (term.first as usize).saturating_add(part.0.len())).max();
            let mut sum = Table::zeros(reach.unwrap_or(0).clamp(1, length));
            terms().try_for_each(|(term, part)| sum.add_multiple(term, part)).map(|()| sum)
        };
        Ok([combined(&self.entries[0])?, combined(&self.entries[1])?])
    }
}

/// The deepest level must fix its own constant term, which then any tail gives.
fn convergent<T: Entry>(levels: &[Mobius], variables: Variables, length: usize) -> Result<Option<Series>> {
    let Some((deepest, above)) = levels.split_last() else { return Ok(None) };
    let mut value = deepest.apply(&[Table::<T>::one(1), Table::zeros(1)], length)?;
    if value[1].0[0].is_zero() {
        value = deepest.apply(&[Table::zeros(1), Table::one(1)], length)?;
    }
    for level in above.iter().rev() {
        if value[1].0[0].is_zero() {
            break;
        }
        value = level.apply(&value, length)?;
    }
    if value[1].0[0].is_zero() {
        return Ok(None);
    }
    let [above, below] = value.map(|part| part.into_polynomial(variables).map(Series::from));
    above?.div(&below?).map(Some)
}

impl Series {
    /// The same series, which is the first of the levels that `next` gives in turn.
    pub fn with_convergents(self, next: impl FnMut() -> Result<Option<Mobius>> + 'static) -> Result<Series> {
        /// Levels past those that the terms need. One of them that divides by zero is then noticed.
        const MARGIN: i64 = 3;
        let (variables, state) = (self.variables(), RefCell::new((next, Vec::<Mobius>::new(), 0i64)));
        if variables.modulus().is_some_and(|modulus| !modulus.is_prime_modulus()) {
            return Ok(self);
        }
        self.tabulated(FIRST_TABULATED, move |length| {
            let Ok(mut state) = state.try_borrow_mut() else { return Ok(None) };
            let (next, levels, gained) = &mut *state;
            while *gained < length as i64 + MARGIN || levels.last().is_some_and(|last| last.gain == Some(0)) {
                budget::poll()?;
                let Some(level) = next()?.filter(|_| levels.len() < 4 * length) else { return Ok(None) };
                // The gain of the deepest level does not count, since its tail may be wrong from the start.
                let earlier = levels.last().and_then(|last| last.gain).unwrap_or(0);
                *gained = if level.gain.is_none() { i64::MAX } else { gained.saturating_add(earlier) };
                levels.push(level);
            }
            match variables.count() {
                1 => convergent::<Number>(levels, variables, length),
                _ => convergent::<Vec<Number>>(levels, variables, length),
            }
        })
    }
}
