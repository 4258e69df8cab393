//! An inner sum or product whose upper limit alone follows the outer index. Each comes from the one before.

use super::Summand;
use crate::base::Result;
use crate::eval::value::list::List;
use crate::eval::value::{Value, arithmetic};
use crate::syntax::tree::IndexedOperator;

impl Summand {
    /// `between` gives the sum or product over a range that is not empty.
    pub(super) fn extending_partial(
        &self,
        first: i64,
        last: i64,
        between: impl Fn(i64, i64) -> Result<Value>,
    ) -> Result<Value> {
        let Some((level, number)) = self.indexed.partial else { return between(first, last) };
        let kept = self.environment.replace_invariant(level, number, None);
        let kept = kept.map(|pair| pair.to_list()?.take(2)).transpose()?;
        let value = match kept.as_deref() {
            Some([reached, partial])
                if let Ok(reached) = reached.to_index()
                    && reached <= last =>
            {
                match self.indexed.operator {
                    _ if reached == last => partial.clone(),
                    IndexedOperator::Sum => arithmetic::add(partial.clone(), between(reached + 1, last)?)?,
                    IndexedOperator::Product => {
                        arithmetic::mul(partial.clone(), between(reached + 1, last)?)?
                    }
                }
            }
            _ => between(first, last)?,
        };
        // A series that is itself still to be built holds these frames, which must not hold it in turn.
        let is_kept = match &value {
            Value::Series(series) => {
                series.as_quotient().is_some() || self.indexed.body.is_arithmetic_on_series()
            }
            other => matches!(other, Value::Number(_)),
        };
        let pair = is_kept.then(|| [last.into(), value.clone()].into_iter().collect::<List>().into());
        self.environment.replace_invariant(level, number, pair);
        Ok(value)
    }
}
