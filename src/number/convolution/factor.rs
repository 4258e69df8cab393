//! A real factor of an online product, and the pairs of entries that make up one term.

use std::ops::Range;

use num_bigint::BigInt;
use num_traits::One;

use crate::number::{Number, Scaled, integer};

/// What a sequence can be made of.
pub(crate) trait Element: Clone {
    /// What one term leaves for the next.
    type Cache;

    fn zero() -> Self;
    fn numbers(&self) -> &[Number];
    fn from_numbers(numbers: Vec<Number>) -> Self;
    fn map(&self, change: impl Fn(&Number) -> Number) -> Self;
    fn zip(&self, other: &Self, combine: impl Fn(&Number, &Number) -> Number) -> Self;
    /// The value of the term, over the factorial that the request names.
    fn term(cache: &mut Option<Box<Self::Cache>>, request: Request<Self>) -> Self;
}

pub(crate) struct Factor<T> {
    pub offset: u32,
    /// None stands over more than its usual factorial.
    pub entries: Vec<Scaled<T>>,
    /// The entries that are not zero.
    pub support: Vec<Nonzero>,
    /// The gcd of the distances between them.
    pub stride: usize,
    pub scaled: bool,
    pub fractional: bool,
    /// How many numbers are not zero, and their words.
    totals: (u64, u64),
}

pub(crate) struct Nonzero {
    pub index: usize,
    /// The mean size in words of the numbers other than zero, up to this entry.
    pub mean_words: f32,
    /// How many of its numbers are not zero.
    pub count: u32,
}

impl<T: Element> Factor<T> {
    pub fn new(offset: u32) -> Self {
        Self {
            offset,
            entries: Vec::new(),
            support: Vec::new(),
            stride: 0,
            scaled: false,
            fractional: false,
            totals: (0, 0),
        }
    }

    /// A factor of the same length and offset, all zero.
    pub fn zeros(&self) -> Self {
        Self { entries: vec![Scaled::plain(T::zero()); self.entries.len()], ..Self::new(self.offset) }
    }

    pub fn usual_factorial(&self, index: usize) -> u32 {
        u32::try_from(index).unwrap_or(u32::MAX).saturating_add(self.offset)
    }

    pub fn push(&mut self, entry: Scaled<T>) {
        let (index, earlier) = (self.entries.len(), self.totals.0);
        for number in entry.value.numbers().iter().filter(|number| !number.is_zero()) {
            self.totals = (self.totals.0 + 1, self.totals.1 + number.bits().div_ceil(64));
            self.fractional |= !number.is_integer();
        }
        let (numbers, words) = self.totals;
        if numbers > earlier {
            if let Some(last) = self.support.last().filter(|_| self.stride != 1) {
                self.stride = num_integer::gcd(self.stride, index - last.index);
            }
            self.scaled |= entry.factorial > 0;
            let (mean_words, count) = (words as f32 / numbers as f32, (numbers - earlier) as u32);
            self.support.push(Nonzero { index, mean_words, count });
        }
        self.entries.push(entry);
    }

    fn support_within(&self, indices: Range<usize>) -> &[Nonzero] {
        let position = |index: usize| match index {
            0 => 0,
            _ if index >= self.entries.len() => self.support.len(),
            _ => self.support.partition_point(|nonzero| nonzero.index < index),
        };
        self.support.get(position(indices.start)..position(indices.end)).unwrap_or_default()
    }
}

/// Term `n` of the product of two real factors, which for a square are the same.
pub(crate) struct Request<'a, T> {
    pub left: &'a Factor<T>,
    pub right: &'a Factor<T>,
    pub n: usize,
    pub factorial: Option<u32>,
}

impl<'a, T: Element> Request<'a, T> {
    pub fn is_square(&self) -> bool {
        std::ptr::eq(self.left, self.right)
    }

    /// For each factor, the entries other than zero whose partner has been pushed.
    pub fn supports(&self) -> [&'a [Nonzero]; 2] {
        let end = self.n.saturating_add(1);
        [(self.left, self.right), (self.right, self.left)]
            .map(|(factor, other)| factor.support_within(end.saturating_sub(other.entries.len())..end))
    }

    /// Pairs of entries, among them all whose product is not zero.
    pub fn pairs(&self, supports: [&'a [Nonzero]; 2]) -> impl Iterator<Item = [&'a Scaled<T>; 2]> {
        let (sparse, other, support) = if supports[0].len() <= supports[1].len() {
            (self.left, self.right, supports[0])
        } else {
            (self.right, self.left, supports[1])
        };
        let n = self.n;
        support.iter().map(move |nonzero| [&sparse.entries[nonzero.index], &other.entries[n - nonzero.index]])
    }
}

pub(super) const WORD_FACTORIALS: [i64; 21] = {
    let mut table = [1; 21];
    let mut n = 1;
    while n < table.len() {
        table[n] = table[n - 1] * n as i64;
        n += 1;
    }
    table
};

/// `total! / (f! * g!)` for one pair of factorials after another, each from the last.
pub(super) struct Weights {
    total: u32,
    last: Option<([u32; 2], BigInt)>,
}

impl Weights {
    pub fn new(total: u32) -> Self {
        Self { total, last: None }
    }

    /// The two must not add up to more than the total.
    pub fn get(&mut self, factorials: [u32; 2]) -> Number {
        if let Some(total) = WORD_FACTORIALS.get(self.total as usize) {
            return (total / factorials.iter().map(|&f| WORD_FACTORIALS[f as usize]).product::<i64>()).into();
        }
        let nearest_end = if factorials[0] < factorials[1] { [0, self.total] } else { [self.total, 0] };
        let (from, weight) = self.last.take().unwrap_or_else(|| (nearest_end, BigInt::one()));
        let between = |low: [u32; 2], high: [u32; 2]| {
            let [a, b] = [0, 1].map(|k| integer::range_product(u64::from(low[k]) + 1, high[k].into()));
            integer::mul(&a, &b)
        };
        let grown = integer::mul(&weight, &between(factorials, from));
        let weight = integer::div_rem(&grown, &between(from, factorials)).0;
        self.last = Some((factorials, weight.clone()));
        weight.into()
    }
}
