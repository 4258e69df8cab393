//! Binary splitting: many steps with short numbers are multiplied out in pairs of like size, and divided once.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::{Number, integer};
use crate::base::{Result, budget};

/// Steps are taken one by one until their product has this many bits.
const LEAF_BITS: u64 = 768;
/// From this many leaves, halves repay a thread.
const PARALLEL_LEAVES: usize = 64;

fn quotient(above: BigInt, below: &BigInt) -> Number {
    match integer::div_rem(&above, below) {
        (whole, rest) if rest.is_zero() => whole.into(),
        _ => Number::ratio(above, below.clone()),
    }
}

/// Rational numbers as integers over one denominator.
fn cleared(numbers: &[Number]) -> Option<(Vec<BigInt>, BigInt)> {
    let mut common = BigInt::one();
    for (_, below) in numbers.iter().map(Number::fraction).collect::<Option<Vec<_>>>()? {
        common = super::convolution::widened(&common, &below).unwrap_or(common);
    }
    let scale = Number::from(common.clone());
    let whole = numbers.iter().map(|number| Some((number * &scale).integer()?.into_owned()));
    Some((whole.collect::<Option<_>>()?, common))
}

/// Terms `h(k)*r(k)`. They add up to `h(first)*sum/below`, and the next h is `h(first)*above/below`.
struct Segment {
    above: BigInt,
    below: BigInt,
    /// The sum, in two parts so that the whole one grows in place.
    whole: BigInt,
    rest: Number,
}

impl Default for Segment {
    fn default() -> Self {
        Self { above: BigInt::one(), below: BigInt::one(), whole: BigInt::ZERO, rest: Number::ZERO }
    }
}

impl Segment {
    fn bits(&self) -> u64 {
        self.above.bits().max(self.below.bits())
    }

    /// Without the factor for the next h, if nothing follows.
    fn then(self, later: Self, is_last: bool) -> Self {
        let mul = integer::mul_unlimited;
        let rest = match self.rest.is_zero() && later.rest.is_zero() {
            true => Number::ZERO,
            false => {
                &(&self.rest * &later.below.clone().into()) + &(&later.rest * &self.above.clone().into())
            }
        };
        Self {
            whole: mul(&self.whole, &later.below) + mul(&self.above, &later.whole),
            above: if is_last { BigInt::ZERO } else { mul(&self.above, &later.above) },
            below: mul(&self.below, &later.below),
            rest,
        }
    }
}

/// A sum of terms `h(k)*r(k)`, where the ratio of one h to the last is a short fraction.
#[derive(Default)]
pub(crate) struct RatioSum {
    open: Segment,
    /// The longest first.
    closed: Vec<Segment>,
}

impl RatioSum {
    /// Adds the current h times a rational or Gaussian number.
    #[inline]
    pub fn add(&mut self, weight: &Number) {
        let open = &mut self.open;
        match (weight.to_i64(), weight.integer()) {
            (Some(0), _) => {}
            (Some(1), _) => open.whole += &open.above,
            (Some(word), _) => open.whole += &open.above * word,
            (_, Some(whole)) => open.whole += integer::mul_unlimited(&open.above, &whole),
            _ => open.rest = &open.rest + &(weight * &open.above.clone().into()),
        }
    }

    /// Multiplies h by `above/below`.
    #[inline]
    pub fn step(&mut self, above: i64, below: i64) {
        let open = &mut self.open;
        open.above *= above;
        if below != 1 {
            open.below *= below;
            open.whole *= below;
            if !open.rest.is_zero() {
                open.rest = &open.rest * &below.into();
            }
        }
        if open.bits() >= LEAF_BITS {
            let mut segment = std::mem::take(open);
            while let Some(earlier) = self.closed.pop_if(|earlier| 2 * earlier.bits() < 3 * segment.bits()) {
                segment = earlier.then(segment, false);
            }
            self.closed.push(segment);
        }
    }

    /// The sum, where the first h is this rational number.
    pub fn finish(self, first: &Number) -> Result<Number> {
        let all = self.closed.into_iter().rfold(self.open, |later, earlier| earlier.then(later, true));
        let (above, below) = first.fraction().expect("the first term is rational");
        let below = integer::mul_unlimited(&below, &all.below);
        let whole = integer::mul_unlimited(&above, &all.whole);
        if all.rest.is_zero() {
            return Ok(quotient(whole, &below));
        }
        (&Number::from(whole) + &(&all.rest * &above.into_owned().into())).divide(&below.into())
    }
}

/// A matrix of integers over a denominator.
struct Transition {
    rows: Vec<Vec<BigInt>>,
    below: BigInt,
}

impl Transition {
    fn identity(order: usize) -> Self {
        let row = |own| (0..order).map(|column| u8::from(column == own).into()).collect();
        Self { rows: (0..order).map(row).collect(), below: BigInt::one() }
    }

    fn after(&self, earlier: &Self, is_large: bool) -> Self {
        let entry = |row: &[BigInt], column: usize| {
            row.iter().zip(&earlier.rows).map(|(a, other)| integer::mul_unlimited(a, &other[column])).sum()
        };
        let rows = |rows: &[Vec<BigInt>]| -> Vec<Vec<BigInt>> {
            rows.iter().map(|row| (0..earlier.rows[0].len()).map(|k| entry(row, k)).collect()).collect()
        };
        let (upper, lower) = self.rows.split_at(self.rows.len().div_ceil(2));
        let (mut upper, (lower, below)) = integer::join_if(
            is_large,
            || rows(upper),
            || (rows(lower), integer::mul_unlimited(&self.below, &earlier.below)),
        );
        upper.extend(lower);
        Self { rows: upper, below }
    }

    /// The product of the steps, of which the earliest comes first.
    fn of_all(mut steps: Vec<Self>) -> Self {
        budget::abandon_on(budget::poll());
        if steps.len() == 1 {
            return steps.remove(0);
        }
        let (is_large, later) = (steps.len() >= PARALLEL_LEAVES, steps.split_off(steps.len() / 2));
        let (earlier, later) = integer::join_if(is_large, || Self::of_all(steps), || Self::of_all(later));
        later.after(&earlier, is_large)
    }
}

/// A linear recurrence with rational weights, taken many steps at once.
pub(crate) struct Leap {
    order: usize,
    /// The first is the column of the first terms, the latest at the top.
    leaves: Vec<Transition>,
    open: Transition,
}

impl Leap {
    /// From the latest terms, the latest first. `None` unless they are rational.
    pub fn new(latest: &[Number], has_free_term: bool) -> Option<Self> {
        let state: Vec<_> = latest.iter().cloned().chain(has_free_term.then_some(Number::ONE)).collect();
        let (column, below) = cleared(&state)?;
        let first = Transition { rows: column.into_iter().map(|entry| vec![entry]).collect(), below };
        Some(Self { order: latest.len(), leaves: vec![first], open: Transition::identity(state.len()) })
    }

    /// The next term is the sum of the latest ones and any free term, with these weights, over the divisor.
    /// `None` unless all are rational, and the divisor is not zero.
    pub fn step(&mut self, weights: &[Number], divisor: &Number) -> Option<()> {
        let all: Vec<_> = weights.iter().chain([divisor]).cloned().collect();
        let (mut weights, _) = cleared(&all)?;
        let divisor = weights.pop().filter(|divisor| !divisor.is_zero())?;
        let Transition { rows, below } = &mut self.open;
        let entry = |column: usize| {
            let used = weights.iter().zip(&*rows).filter(|(weight, _)| !weight.is_zero());
            used.map(|(weight, row)| weight * &row[column]).sum()
        };
        let newest: Vec<BigInt> = (0..rows.len()).map(entry).collect();
        let bits = newest.iter().map(BigInt::bits).max().unwrap_or(0);
        rows[..self.order].rotate_right(1);
        rows[0] = newest;
        if !divisor.is_one() {
            rows[1..].iter_mut().flatten().chain([&mut *below]).for_each(|entry| *entry *= &divisor);
        }
        if bits.max(below.bits()) >= LEAF_BITS {
            let fresh = Transition::identity(rows.len());
            self.leaves.push(std::mem::replace(&mut self.open, fresh));
        }
        Some(())
    }

    /// The latest term.
    pub fn finish(mut self) -> Option<Number> {
        self.open.rows.truncate(1);
        self.leaves.push(self.open);
        let Transition { rows, below } = Transition::of_all(self.leaves);
        let term = quotient(rows.into_iter().flatten().next()?, &below);
        integer::admit(term.bits());
        Some(term)
    }
}
