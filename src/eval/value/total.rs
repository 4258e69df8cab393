//! Sums and products of many values.

use num_bigint::BigInt;

use super::Value;
use super::arithmetic::{add, mul};
use crate::base::{Result, budget};
use crate::number::Number;
use crate::number::special::PartialFractions;
use crate::poly::Variables;
use crate::series::Series;

/// Combines numbers in pairs of like size, so that a long sum or product meets large numbers seldom.
struct Balanced {
    combine: fn(&Number, &Number) -> Number,
    /// Partial results, the largest first.
    partial: Vec<Number>,
}

impl Balanced {
    fn push(&mut self, mut number: Number) {
        while let Some(earlier) = self.partial.pop_if(|earlier| earlier.bits() <= 2 * number.bits().max(512))
        {
            number = (self.combine)(&earlier, &number);
        }
        self.partial.push(number);
    }

    fn finish(self) -> Option<Number> {
        self.partial.into_iter().rev().reduce(|later, earlier| (self.combine)(&earlier, &later))
    }
}

/// A sum of many values.
pub(crate) struct Total {
    /// The sum of the terms that are machine words.
    words: Option<i128>,
    /// The sum of the longer integers, which grows in place.
    whole: Number,
    numbers: Balanced,
    /// The count of numbers so far, and after many the short fractions among them.
    fractions: (u32, Option<Box<PartialFractions>>),
    ring: Variables,
    series: Vec<Series>,
    others: Vec<Value>,
}

impl Default for Total {
    fn default() -> Self {
        Self {
            numbers: Balanced { combine: |a, b| a + b, partial: Vec::new() },
            words: None,
            whole: Number::ZERO,
            fractions: (0, None),
            ring: Variables::NONE,
            series: Vec::new(),
            others: Vec::new(),
        }
    }
}

impl Total {
    #[inline]
    pub fn add(&mut self, value: Value) -> Result<()> {
        if let Value::Number(number) = &value
            && let Some(word) = number.to_i64()
        {
            return self.add_word(word);
        }
        budget::poll()?;
        self.add_other(value)
    }

    #[inline]
    pub fn add_word(&mut self, word: i64) -> Result<()> {
        // No count of terms that the limits allow can overflow this.
        self.words = Some(self.words.unwrap_or(0) + i128::from(word));
        budget::poll()
    }

    fn add_other(&mut self, value: Value) -> Result<()> {
        /// A shorter sum does not repay the sieve.
        const MANY: u32 = 2000;
        if let Value::Number(number) = value {
            self.fractions.0 = self.fractions.0.saturating_add(1);
            if self.fractions.0 < MANY
                || number.is_integer()
                || !self.fractions.1.get_or_insert_default().add(&number)?
            {
                match number.is_integer() {
                    true => self.whole.add_product(&Number::ONE, &number),
                    false => self.numbers.push(number),
                }
                self.words.get_or_insert(0);
            }
            return Ok(());
        }
        let (value, ring) = value.into_operand()?;
        self.ring = self.ring.merged(ring);
        match value {
            Value::Number(number) => self.numbers.push(number),
            Value::Series(series) => self.series.push(series),
            other @ (Value::List(_)
            | Value::Matrix(_)
            | Value::Charted(_)
            | Value::Dirichlet(_)
            | Value::Symbolic(_)) => self.others.push(other),
            other => return Err(other.mismatch("something to add")),
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Value> {
        if let Some(sum) = self.words {
            let sum =
                &i64::try_from(sum).map_or_else(|_| BigInt::from(sum).into(), Number::from) + &self.whole;
            if self.numbers.partial.is_empty()
                && self.fractions.1.is_none()
                && self.series.is_empty()
                && self.others.is_empty()
            {
                return Ok(Value::Number(sum).in_ring(self.ring));
            }
            self.numbers.push(sum);
        }
        if let Some(fractions) = self.fractions.1 {
            self.numbers.push(fractions.finish()?);
        }
        let number = self.numbers.finish();
        let scalar = if self.series.is_empty() {
            number.map(Value::Number)
        } else {
            self.series.extend(number.map(Series::from));
            Some(Series::sum(self.series)?.into())
        };
        let mut parts = self.others.into_iter().chain(scalar.map(|scalar| scalar.in_ring(self.ring)));
        parts.next().map_or(Ok(0.into()), |first| parts.try_fold(first, add))
    }
}

/// The product of the values, in their order.
pub(crate) fn product(values: impl Iterator<Item = Result<Value>>) -> Result<Value> {
    let (mut numbers, mut rest) = (Balanced { combine: |a, b| a * b, partial: Vec::new() }, None);
    for value in values {
        budget::poll()?;
        match value? {
            Value::Number(number) => numbers.push(number),
            other => rest = Some(mul(rest.unwrap_or_else(|| 1.into()), other)?),
        }
    }
    let number = numbers.finish().unwrap_or(Number::ONE).into();
    rest.map_or_else(|| Ok(Value::clone(&number)), |rest| mul(number.clone(), rest))
}
