//! Bounds through the sums and products inside a term.

use super::bound::{Bound, Bounds, scalar};
use super::growth::{Estimate, Growth};
use super::interval::{Curve, Interval};
use crate::base::{Result, error::attempt};
use crate::eval::value::Value;
use crate::eval::value::symbolic::{Finding, Indices, TermAt};
use crate::number::Number;
use crate::syntax::tree::IndexedOperator;

impl Bounds {
    fn limit(&self, limit: Option<&Value>) -> Result<Interval> {
        let estimate = limit.map(|limit| self.estimate(limit)).transpose()?;
        Ok(estimate.and_then(|estimate| estimate.interval().cloned()).unwrap_or_default())
    }

    /// A first index is often unlike the rest, as in 1 + x^0, and signs decide what a square does.
    /// So the range is read in pieces.
    pub fn over_range(&self, operator: IndexedOperator, indices: &Indices, term: TermAt) -> Result<Estimate> {
        let some = Interval::between(Some(0.into()), None);
        let (from, to) = match indices {
            Indices::Between(from, to) => (from.as_ref(), to.as_ref()),
            Indices::Divisors(of) => {
                return self.piece(operator, term, Some(1.into()), self.limit(Some(of))?.high, &some);
            }
        };
        let (first, last) = (self.limit(from)?, self.limit(to)?);
        let join = |a: Estimate, b: Estimate| {
            if operator == IndexedOperator::Sum { a.plus(&b) } else { a.times(&b) }
        };
        let alone = |index: &Number| {
            let value = attempt(term(Finding::Value(index.clone().into())))?;
            value.map_or(Ok(Estimate::UNKNOWN), |value| self.estimate(&value))
        };
        // Limits that are not whole let in up to two indices fewer than their distance says.
        let count = Interval::between(last.plus(&first.negated()).plus(&Interval::exactly(-1)).low, None);
        let count = if count.is_at_least(0) { count } else { some.clone() };
        if !first.is_at_least(0)
            && (from.is_none() || first.negated().is_at_least(0))
            && (to.is_none() || last.is_at_least(0))
        {
            let negative = self.piece(operator, term, first.low, Some((-1).into()), &some)?;
            let positive = self.piece(operator, term, Some(1.into()), last.high, &some)?;
            return Ok(join(join(negative, alone(&Number::ZERO)?), positive));
        }
        match first.as_constant().filter(|start| start.is_integer() && (to.is_none() || count.is_at_least(1)))
        {
            Some(start) => Ok(join(
                alone(&start)?,
                self.piece(operator, term, Some((&start + &Number::ONE).into()), last.high, &count)?,
            )),
            None => self.piece(operator, term, first.low, last.high, &count),
        }
    }

    /// At least `count` terms, with indices between `low` and `high`.
    fn piece(
        &self,
        operator: IndexedOperator,
        term: TermAt,
        low: Option<Curve>,
        high: Option<Curve>,
        count: &Interval,
    ) -> Result<Estimate> {
        let term = self.estimate(&term(Finding::of(Bound::from(scalar(Interval::between(low, high)))))?)?;
        Ok(match (operator, term) {
            (IndexedOperator::Sum, Estimate::Scalar(term)) if term.is_at_least(0) => {
                scalar(Interval::between(count.times(&term).low, None))
            }
            (IndexedOperator::Sum, Estimate::Scalar(_)) => scalar(Interval::default()),
            (IndexedOperator::Sum, Estimate::Series(term)) => {
                Estimate::Series(Growth::new(Number::ZERO, term.lowest_start(), None))
            }
            (IndexedOperator::Product, Estimate::Scalar(factor)) => {
                scalar(Interval { is_nonzero: factor.is_nonzero, ..Interval::default() })
            }
            (IndexedOperator::Product, Estimate::Series(factor)) => Estimate::Series(factor.pow(count)),
        })
    }
}
