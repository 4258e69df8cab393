//! Sums of f(k)*g(n - k), perhaps times a binomial coefficient, that are asked for at one n after another.
//!
//! They are the terms of one product, so the values of f and g are kept in a convolution.

use std::cell::{Cell, OnceCell, RefCell};

use super::Summand;
use crate::base::{Result, budget};
use crate::eval::resolve::code::{Code, Level};
use crate::eval::resolve::summands::{Dependence, Factor, Form};
use crate::eval::value::Value;
use crate::number::convolution::Convolution;
use crate::number::{Number, Scaled, integer};

const LEAST_TERMS: i64 = 24;
/// The sums so far must have had this many times the terms of the next, and lengths this close to each other.
const CALLS_BEFORE: i64 = 4;
const LARGEST_GAP: u64 = 8;

/// What one sum keeps between its evaluations. Its code lives no longer than the definitions that it reads.
#[derive(Default)]
pub(in crate::eval) struct Kept {
    sides: OnceCell<Option<Sides>>,
    /// The first index, n less the last, and the factorials under the first entries.
    origin: Cell<[i64; 4]>,
    last_count: Cell<i64>,
    spent: Cell<i64>,
    has_failed: Cell<bool>,
    product: RefCell<Option<Product>>,
}

/// The positions of the factors, by what they depend on.
#[derive(Default)]
struct Sides {
    outer_level: Level,
    outer: Vec<usize>,
    left: Vec<usize>,
    right: Vec<usize>,
    /// With whether its lower index rises with k.
    binomial: Option<(usize, bool)>,
}

enum Product {
    Convolution(Box<Convolution>),
    /// Without a right side: the sums of the first terms.
    Running(Vec<Number>),
}

impl Sides {
    fn of(factors: &[Factor], levels: [Level; 2]) -> Option<Self> {
        let mut sides = Self { outer_level: levels[0], ..Self::default() };
        for (position, factor) in factors.iter().enumerate() {
            match (factor.code.dependence(levels), &factor.form) {
                (Dependence::Neither | Dependence::Outer, _) => sides.outer.push(position),
                (Dependence::Index, _) => sides.left.push(position),
                (Dependence::Difference, _) => sides.right.push(position),
                (_, Form::Binomial(top, bottom)) if factor.power == 1 && sides.binomial.is_none() => {
                    let slopes @ ([0, 1] | [1, -1]) = bottom.slopes(levels)? else { return None };
                    sides.binomial =
                        Some((top.slopes(levels)? == [1, 0]).then_some((position, slopes[1] == 1))?);
                }
                _ => return None,
            }
        }
        Some(sides)
    }
}

impl Product {
    fn length(&self, is_left: bool) -> usize {
        match self {
            Self::Convolution(kernel) if is_left => kernel.lengths().0,
            Self::Convolution(kernel) => kernel.lengths().1,
            Self::Running(sums) if is_left => sums.len(),
            Self::Running(_) => usize::MAX,
        }
    }

    fn push(&mut self, is_left: bool, entry: Scaled<Number>) -> bool {
        match self {
            Self::Convolution(kernel) if is_left => kernel.push_left(entry),
            Self::Convolution(kernel) => kernel.push_right(entry),
            Self::Running(sums) => {
                sums.push(sums.last().unwrap_or(&Number::ZERO) + &entry.value);
                true
            }
        }
    }
}

impl Summand {
    /// The factorials under the first entry of each side.
    fn offsets(&self, sides: &Sides, first: i64, last: i64) -> Result<Option<[i64; 2]>> {
        let Some((position, rises)) = sides.binomial else { return Ok(Some([0; 2])) };
        let Form::Binomial(top, bottom) = &self.indexed.factors()[position].form else { return Ok(None) };
        let word = |code: &Code, index| {
            let word = self.number_at(code, index)?.and_then(|number| number.to_i64());
            Ok::<_, crate::base::Error>(word.filter(|word| (0..1 << 24).contains(word)))
        };
        let (Some(top), Some(low), Some(high)) =
            (word(top, first)?, word(bottom, first)?, word(bottom, last)?)
        else {
            return Ok(None);
        };
        Ok((low.max(high) <= top).then_some(if rises { [low, top - high] } else { [top - low, high] }))
    }

    pub(super) fn by_convolution(&self, first: i64, last: i64) -> Result<Option<Value>> {
        let (kept, count, body) = (&self.indexed.kept, last - first + 1, &self.indexed.body);
        if count < LEAST_TERMS || kept.has_failed.get() || body.traits.has_series {
            return Ok(None);
        }
        // A prefix sum may read no local at all.
        let Some(outer) = self.environment.only_local(body.traits) else { return Ok(None) };
        let (factors, index) = (self.indexed.factors(), self.indexed.level + 1);
        let sides = kept
            .sides
            .get_or_init(|| Sides::of(factors, [outer.map_or(self.indexed.level, |own| own.0), index]));
        let Some(sides) = sides.as_ref().filter(|sides| outer.is_none_or(|own| own.0 == sides.outer_level))
        else {
            return Ok(None);
        };
        let Some([left_offset, right_offset]) = self.offsets(sides, first, last)? else { return Ok(None) };
        let is_running = sides.right.is_empty() && sides.binomial.is_none();
        let gap = if is_running { Some(0) } else { outer.and_then(|(_, n)| n.checked_sub(last)) };
        let Some(origin) = gap.map(|gap| [first, gap, left_offset, right_offset]) else { return Ok(None) };
        let is_near = kept.last_count.replace(count).abs_diff(count) <= LARGEST_GAP;
        if kept.origin.replace(origin) != origin {
            drop((kept.product.take(), kept.spent.take()));
        }
        if kept.product.borrow().is_none() {
            if !is_near || kept.spent.replace(kept.spent.get() + count) < CALLS_BEFORE * count {
                return Ok(None);
            }
            kept.product.replace(Some(match is_running {
                true => Product::Running(Vec::new()),
                false => {
                    Product::Convolution(Box::new(Convolution::new(left_offset as u32, right_offset as u32)))
                }
            }));
        }
        let chosen =
            |positions: &[usize]| positions.iter().map(|position| &factors[*position]).collect::<Vec<_>>();
        // An entry may call this very sum, so nothing is borrowed while it is evaluated.
        let length = |is_left| {
            kept.product
                .borrow()
                .as_ref()
                .filter(|_| kept.origin.get() == origin)
                .map(|own| own.length(is_left))
        };
        for (is_left, side, offset) in
            [(true, chosen(&sides.left), left_offset), (false, chosen(&sides.right), right_offset)]
        {
            while let Some(held) = length(is_left).filter(|held| *held < count as usize) {
                budget::poll()?;
                let index = if is_left { first + held as i64 } else { last - held as i64 };
                let factorial = if sides.binomial.is_some() { offset as u32 + held as u32 } else { 0 };
                let value = self.product_at(&side, index)?.filter(|value| value.is_gaussian() || is_running);
                let push = |value| {
                    kept.product
                        .borrow_mut()
                        .as_mut()
                        .is_some_and(|own| own.push(is_left, Scaled { value, factorial }))
                };
                if length(is_left) == Some(held) && !value.is_some_and(push) {
                    kept.has_failed.set(true);
                    kept.product.take();
                }
            }
        }
        let outer = self.product_at(&chosen(&sides.outer), first)?;
        let mut product = kept.product.borrow_mut();
        let is_whole = |own: &&mut Product| {
            kept.origin.get() == origin && own.length(true).min(own.length(false)) >= count as usize
        };
        let sum = match product.as_mut().filter(is_whole) {
            Some(Product::Running(sums)) => sums[count as usize - 1].clone(),
            Some(Product::Convolution(kernel)) => {
                let Scaled { value, factorial } = kernel.term(count as usize - 1);
                let top = if sides.binomial.is_some() { left_offset + right_offset + count - 1 } else { 0 };
                &value * &integer::range_product(u64::from(factorial) + 1, top as u64).into()
            }
            None => return Ok(None),
        };
        Ok(outer.filter(|outer| outer.is_gaussian()).map(|outer| (&outer * &sum).into()))
    }
}
