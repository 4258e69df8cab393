//! Sums over the divisors d of n. Where the term is f(d)*g(n/d) in machine words, the values of f and g are kept.

use std::cell::{Cell, OnceCell, RefCell};

use super::Summand;
use crate::base::{Error, Result};
use crate::eval::resolve::code::{Code, Kind, Level};
use crate::eval::resolve::summands::{Dependence, Factor};
use crate::eval::value::Value;
use crate::eval::value::total::Total;
use crate::number::{Number, special};
use crate::syntax::tree::IndexedOperator;

/// Tables pay only where the sum is asked for often, and are no longer than this many entries for each time.
const CALLS_BEFORE: u64 = 64;
const ENTRIES_PER_CALL: u64 = 16;
const UNKNOWN: i64 = i64::MIN;

/// What one sum keeps between its evaluations.
#[derive(Default)]
pub(in crate::eval) struct KeptValues {
    /// The positions of the factors of f and of g.
    sides: OnceCell<Option<[Vec<usize>; 2]>>,
    tables: [RefCell<Vec<i64>>; 2],
    calls: Cell<u64>,
    has_failed: Cell<bool>,
}

fn sides(factors: &[Factor], levels: [Level; 2]) -> Option<[Vec<usize>; 2]> {
    let mut sides = [Vec::new(), Vec::new()];
    for (position, Factor { code, .. }) in factors.iter().enumerate() {
        match code.dependence(levels) {
            Dependence::Neither | Dependence::Index => sides[0].push(position),
            _ => sides[1].push(code.follows_quotient(levels).then_some(position)?),
        }
    }
    Some(sides)
}

impl Summand {
    pub(super) fn over_divisors(&self, number: &Value, place: &Code) -> Result<Value> {
        let small =
            number.to_whole().map_err(|error| place.mark(error))?.to_i64().filter(|n| *n > 0).ok_or_else(
                || {
                    let error = Error::new("a sum over divisors needs a whole number from 1 to 2^63");
                    place.mark(error.with_help("check the range of the index"))
                },
            )?;
        let divisors = special::divisors(small as u64)?;
        let words = divisors.iter().map(|divisor| *divisor as i64);
        match self.indexed.operator {
            IndexedOperator::Product => self.fold(words.map(Number::from)),
            IndexedOperator::Sum => {
                self.by_kept_values(&divisors, place)?.map_or_else(|| self.add_up(words), Ok)
            }
        }
    }

    fn by_kept_values(&self, divisors: &[u64], of: &Code) -> Result<Option<Value>> {
        let (kept, body, n) = (&self.indexed.kept_values, &self.indexed.body, divisors[divisors.len() - 1]);
        let calls = kept.calls.replace(kept.calls.get() + 1);
        let Kind::Local(level) = of.kind else { return Ok(None) };
        if calls < CALLS_BEFORE
            || n > calls * ENTRIES_PER_CALL
            || kept.has_failed.get()
            || body.traits.has_series
        {
            return Ok(None);
        }
        let factors = self.indexed.factors();
        let reads_only_n =
            self.environment.only_local(body.traits).is_some_and(|own| own.is_none_or(|own| own.0 == level));
        let Some(sides) = kept
            .sides
            .get_or_init(|| sides(factors, [level, self.indexed.level + 1]).filter(|_| reads_only_n))
        else {
            return Ok(None);
        };
        let value = |side: usize, argument: u64, divisor: u64| -> Result<Option<i64>> {
            if let Some(known) =
                kept.tables[side].borrow().get(argument as usize).filter(|known| **known != UNKNOWN)
            {
                return Ok(Some(*known));
            }
            let chosen: Vec<_> = sides[side].iter().map(|position| &factors[*position]).collect();
            let word = self.product_at(&chosen, divisor as i64)?.and_then(|value| value.to_i64());
            let mut table = kept.tables[side].borrow_mut();
            let length = table.len().max(argument as usize + 1);
            table.resize(length, UNKNOWN);
            table[argument as usize] = word.unwrap_or(UNKNOWN);
            Ok(word)
        };
        let mut total = Total::default();
        for (divisor, cofactor) in divisors.iter().zip(divisors.iter().rev()) {
            let (Some(left), Some(right)) = (value(0, *divisor, *divisor)?, value(1, *cofactor, *divisor)?)
            else {
                kept.has_failed.set(true);
                return Ok(None);
            };
            match left.checked_mul(right) {
                Some(word) => total.add_word(word)?,
                None => total.add((&Number::from(left) * &right.into()).into())?,
            }
        }
        total.finish().map(Some)
    }
}
