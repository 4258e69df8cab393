//! Online convolution: terms of a product while its factors are still arriving.

use super::{Number, Scaled};

/// The product of two sequences of numbers.
pub(crate) struct Convolution {
    left: Vec<Number>,
    right: Option<Vec<Number>>,
}

impl Convolution {
    /// Entry `i` of a factor whose entries are scaled usually stands over `(i + offset)!`.
    pub fn new(_left_offset: u32, _right_offset: u32) -> Self {
        Self { left: Vec::new(), right: Some(Vec::new()) }
    }

    /// The product of a sequence with itself, which takes `push_left` alone.
    pub fn square(_offset: u32) -> Self {
        Self { left: Vec::new(), right: None }
    }

    /// How many entries each factor has.
    pub fn lengths(&self) -> (usize, usize) {
        (self.left.len(), self.right.as_ref().unwrap_or(&self.left).len())
    }

    pub fn push_left(&mut self, entry: Scaled) {
        self.left.push(&entry.value * &entry.factor_to(0));
    }

    pub fn push_right(&mut self, entry: Scaled) {
        self.right.as_mut().unwrap().push(&entry.value * &entry.factor_to(0));
    }

    /// The sum of `left[i] * right[n - i]` over the entries pushed so far.
    pub fn term(&mut self, n: usize) -> Scaled {
        let right = self.right.as_ref().unwrap_or(&self.left);
        let pairs = self.left.iter().enumerate().take(n + 1).filter_map(|(i, a)| Some(a * right.get(n - i)?));
        Scaled::plain(pairs.fold(Number::ZERO, |sum, term| &sum + &term))
    }
}

/// The product of two sequences of dense polynomials, lowest power first.
pub(crate) struct RowConvolution {
    left: Vec<Vec<Number>>,
    right: Vec<Vec<Number>>,
}

fn plain_row(row: &Scaled<Vec<Number>>) -> Vec<Number> {
    let factor = row.factor_to(0);
    row.value.iter().map(|entry| entry * &factor).collect()
}

impl RowConvolution {
    pub fn new(_left_offset: u32, _right_offset: u32) -> Self {
        Self { left: Vec::new(), right: Vec::new() }
    }

    pub fn lengths(&self) -> (usize, usize) {
        (self.left.len(), self.right.len())
    }

    pub fn push_left(&mut self, row: Scaled<Vec<Number>>) {
        self.left.push(plain_row(&row));
    }

    pub fn push_right(&mut self, row: Scaled<Vec<Number>>) {
        self.right.push(plain_row(&row));
    }

    pub fn term(&mut self, n: usize) -> Scaled<Vec<Number>> {
        let mut sum = Vec::new();
        for (i, a) in self.left.iter().enumerate().take(n + 1) {
            let Some(b) = self.right.get(n - i) else { continue };
            for (k, entry) in multiply(a, b).iter().enumerate() {
                sum.resize(sum.len().max(k + 1), Number::ZERO);
                sum[k] = &sum[k] + entry;
            }
        }
        Scaled::plain(sum)
    }
}

/// The whole product of two dense polynomials.
pub(crate) fn multiply(a: &[Number], b: &[Number]) -> Vec<Number> {
    if a.is_empty() || b.is_empty() {
        return Vec::new();
    }
    let mut product = vec![Number::ZERO; a.len() + b.len() - 1];
    for (i, a) in a.iter().enumerate() {
        for (j, b) in b.iter().enumerate() {
            product[i + j] = &product[i + j] + &(a * b);
        }
    }
    product
}

/// The sum of the products of the pairs, reduced once.
pub(crate) fn dot<'a>(pairs: impl IntoIterator<Item = (&'a Number, &'a Number)>) -> Number {
    pairs.into_iter().fold(Number::ZERO, |sum, (a, b)| &sum + &(a * b))
}
