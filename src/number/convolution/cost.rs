//! Estimates, in cycles, of a term taken directly and of one taken modulo primes.

use super::factor::{Nonzero, Request, WORD_FACTORIALS};

/// The words of an integer that one group of primes can hold.
const GROUP_WORDS: f32 = 6.2;

/// The counts that decide how a term is best computed.
pub(super) struct Work {
    /// Products of two numbers, taken directly.
    pub products: u64,
    /// Products of two vectors for each group of primes, taken modulo them.
    pub modular_products: u64,
    /// Numbers in the term.
    pub outputs: u64,
}

pub(super) struct Cost {
    work: Work,
    /// The words of a typical pair of numbers together.
    words: f32,
    /// One direct product, and what it gains with each group that the term needs.
    product: f32,
    product_per_group: f32,
}

impl Cost {
    pub fn new<T>(request: &Request<T>, supports: [&[Nonzero]; 2], work: Work) -> Self {
        let [a, b] = supports.map(|support| support.last().map_or(0.0, |nonzero| nonzero.mean_words));
        let mut product = if a + b <= 2.0 { 5.0 } else { 15.0 + (2.0 * a * b).min(150.0 * (a + b)) };
        let mut product_per_group = 0.0;
        // A running denominator or a binomial weight is as long as the term.
        if request.left.fractional || request.right.fractional {
            (product, product_per_group) = (300.0 + 8.0 * product, 100.0);
        }
        if request.factorial.is_some_and(|factorial| factorial as usize >= WORD_FACTORIALS.len()) {
            (product, product_per_group) = (300.0 + product + 8.0 * (a + b), product_per_group + 100.0);
        }
        Self { work, words: a + b, product, product_per_group }
    }

    /// Judges by the sizes of the entries, before any bound is known.
    pub fn may_repay_residues(&self) -> bool {
        self.repays((self.words / GROUP_WORDS) as usize + 1, 1.0)
    }

    /// Judges by the groups that the bound demands, but leans to the choice already made.
    pub fn repays_residues(&self, groups: usize) -> bool {
        self.repays(groups, 3.0)
    }

    fn repays(&self, groups: usize, leaning: f32) -> bool {
        let (groups, work) = (groups as f32, &self.work);
        let direct = work.products as f32 * (self.product + self.product_per_group * groups);
        let fixed = if self.product_per_group > 0.0 { 4000.0 } else { 1000.0 };
        let output = 300.0 + groups * (150.0 + 4.0 * self.words + (20.0 * groups).min(6000.0));
        leaning * direct > fixed + work.outputs as f32 * output + 3.0 * groups * work.modular_products as f32
    }
}
