//! Online convolution: terms of a product while its factors are still arriving.
//!
//! Short sums are taken directly. Long ones are taken modulo as many primes as a proven bound
//! demands, and put together by the Chinese remainder theorem.

mod cost;
mod factor;
mod kronecker;
mod modular;
mod profile;
mod residues;
mod rows;
mod sum;
mod terms;
#[cfg(test)]
mod tests;

use factor::{Element, Factor, Request};
pub(crate) use kronecker::multiply;
pub(crate) use sum::dot;

use super::{Number, Scaled};

/// The product of two sequences of numbers.
pub(crate) type Convolution = Online<Number>;

/// The product of two sequences of dense polynomials, lowest power first.
/// A term has no zeros at its end.
pub(crate) type RowConvolution = Online<Vec<Number>>;

/// A product whose terms may be asked for in any order. An abandoned call changes nothing.
pub(crate) struct Online<T: Element> {
    left: Parts<T>,
    right: Option<Parts<T>>,
    /// For each product of a real or imaginary part by another.
    caches: [[Option<Box<T::Cache>>; 2]; 2],
}

struct Parts<T> {
    real: Factor<T>,
    imaginary: Option<Box<Factor<T>>>,
}

impl<T: Element> Parts<T> {
    fn new(offset: u32) -> Self {
        Self { real: Factor::new(offset), imaginary: None }
    }

    fn push(&mut self, mut entry: Scaled<T>) {
        let usual = self.real.usual_factorial(self.real.entries.len());
        if entry.factorial > usual {
            let factor = entry.factor_to(usual);
            entry = Scaled { value: entry.value.map(|number| number * &factor), factorial: usual };
        }
        if self.imaginary.is_none() && entry.value.numbers().iter().all(Number::is_real) {
            return self.real.push(entry);
        }
        let part =
            |of: fn(&Number) -> Number| Scaled { value: entry.value.map(of), factorial: entry.factorial };
        self.imaginary.get_or_insert_with(|| Box::new(self.real.zeros())).push(part(Number::im));
        self.real.push(part(Number::re));
    }

    fn both(&self) -> [Option<&Factor<T>>; 2] {
        [Some(&self.real), self.imaginary.as_deref()]
    }
}

impl<T: Element> Online<T> {
    /// Element `i` of a factor whose entries are scaled usually stands over `(i + offset)!`.
    pub fn new(left_offset: u32, right_offset: u32) -> Self {
        Self { right: Some(Parts::new(right_offset)), ..Self::square(left_offset) }
    }

    /// The product of a sequence with itself, which takes `push_left` alone.
    pub fn square(offset: u32) -> Self {
        Self { left: Parts::new(offset), right: None, caches: Default::default() }
    }

    /// How many entries each factor has.
    pub fn lengths(&self) -> (usize, usize) {
        (self.left.real.entries.len(), self.right.as_ref().unwrap_or(&self.left).real.entries.len())
    }

    pub fn push_left(&mut self, entry: Scaled<T>) {
        self.left.push(entry);
    }

    pub fn push_right(&mut self, entry: Scaled<T>) {
        self.right.as_mut().expect("a square has no right factor").push(entry);
    }

    /// The sum of `left[i] * right[n - i]` over the entries pushed so far. Once an entry other than
    /// zero is scaled, it stands over `(n + left_offset + right_offset)!`.
    pub fn term(&mut self, n: usize) -> Scaled<T> {
        let (left, right) = (&self.left, self.right.as_ref().unwrap_or(&self.left));
        let scaled = left.both().into_iter().chain(right.both()).flatten().any(|part| part.scaled);
        let factorial = scaled.then(|| left.real.usual_factorial(n).saturating_add(right.real.offset));
        let mut product = |i: usize, j: usize| match (left.both()[i], right.both()[j]) {
            (Some(left), Some(right)) => {
                T::term(&mut self.caches[i][j], Request { left, right, n, factorial })
            }
            _ => T::zero(),
        };
        let mut value = product(0, 0);
        if left.imaginary.is_some() || right.imaginary.is_some() {
            let real = value.zip(&product(1, 1), |a, b| a - b);
            let mixed = product(0, 1);
            let mirrored = if self.right.is_some() { product(1, 0) } else { mixed.clone() };
            value = real.zip(&mixed.zip(&mirrored, |a, b| a + b), |re, im| {
                Number::from_parts(re.clone(), im.clone())
            });
        }
        Scaled { value, factorial: factorial.unwrap_or(0) }
    }
}
