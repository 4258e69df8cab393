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
pub(crate) use kronecker::{multiply, multiply_below};
pub(crate) use sum::dot;
pub(super) use sum::widened;

use super::{Number, Scaled};
use crate::base::budget;

/// The product of two sequences of numbers.
pub(crate) type Convolution = Online<Number>;

/// The product of two sequences of dense polynomials, lowest power first.
/// A term has no zeros at its end.
pub(crate) type RowConvolution = Online<Vec<Number>>;

/// Irrational numbers with more rational components than this are multiplied one by one.
const MOST_COMPONENTS: usize = 8;

/// A product whose terms may be asked for in any order. An abandoned call changes nothing.
pub(crate) struct Online<T: Element> {
    left: Parts<T>,
    right: Option<Parts<T>>,
    /// For each product of a part by another.
    caches: Vec<Vec<Option<Box<T::Cache>>>>,
}

/// A sequence as a sum of rational ones, each times a number. Residues are held as their lifts.
struct Parts<T> {
    /// The first is times 1.
    all: Vec<(Number, Factor<T>)>,
    modulus: Option<Number>,
}

impl<T: Element> Parts<T> {
    fn new(offset: u32) -> Self {
        Self { all: vec![(Number::ONE, Factor::new(offset))], modulus: None }
    }

    fn rational(&self) -> &Factor<T> {
        &self.all[0].1
    }

    fn push(&mut self, mut entry: Scaled<T>) -> bool {
        let usual = self.rational().usual_factorial(self.rational().entries.len());
        if entry.factorial > usual {
            let factor = entry.factor_to(usual);
            entry = Scaled { value: entry.value.map(|number| number * &factor), factorial: usual };
        }
        if let Some(modulus) = entry.value.numbers().iter().find_map(Number::modulus) {
            entry.value = entry.value.map(Number::lift);
            self.modulus = Some(modulus);
        }
        if self.all.len() == 1 && entry.value.numbers().iter().all(Number::is_rational) {
            self.all[0].1.push(entry);
            return true;
        }
        let Some(components) = kronecker::components(entry.value.numbers()) else { return false };
        for (unit, _) in &components {
            if self.all.iter().all(|(known, _)| known != unit) {
                self.all.push((unit.clone(), self.rational().zeros()));
            }
        }
        for (unit, part) in &mut self.all {
            let weights = components.iter().find(|(own, _)| own == unit).map(|(_, weights)| weights.clone());
            part.push(Scaled {
                value: weights.map_or_else(T::zero, T::from_numbers),
                factorial: entry.factorial,
            });
        }
        self.all.len() <= MOST_COMPONENTS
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
        (
            self.left.rational().entries.len(),
            self.right.as_ref().unwrap_or(&self.left).rational().entries.len(),
        )
    }

    /// False if the factor has too many components, and the product is of no more use.
    pub fn push_left(&mut self, entry: Scaled<T>) -> bool {
        self.left.push(entry)
    }

    pub fn push_right(&mut self, entry: Scaled<T>) -> bool {
        self.right.as_mut().expect("a square has no right factor").push(entry)
    }

    /// The sum of `left[i] * right[n - i]` over the entries pushed so far. Once an entry other than
    /// zero is scaled, it stands over `(n + left_offset + right_offset)!`.
    pub fn term(&mut self, n: usize) -> Scaled<T> {
        let (left, right) = (&self.left, self.right.as_ref().unwrap_or(&self.left));
        let scaled = left.all.iter().chain(&right.all).any(|(_, part)| part.scaled);
        let factorial =
            scaled.then(|| left.rational().usual_factorial(n).saturating_add(right.rational().offset));
        self.caches.resize_with(left.all.len(), Vec::new);
        let mut value = T::zero();
        for (i, ((c, a), caches)) in left.all.iter().zip(&mut self.caches).enumerate() {
            caches.resize_with(right.all.len(), || None);
            // A square has each mixed product twice.
            let is_square = self.right.is_none();
            for (j, (d, b)) in right.all.iter().enumerate().skip(if is_square { i } else { 0 }) {
                let product = T::term(&mut caches[j], Request { left: a, right: b, n, factorial });
                if i + j == 0 {
                    value = product;
                } else {
                    let unit = &(c * d) * &Number::from(if is_square && i != j { 2 } else { 1 });
                    value = value.zip(&product, |sum, term| sum + &(term * &unit));
                }
            }
        }
        if let Some(modulus) = left.modulus.as_ref().or(right.modulus.as_ref()) {
            value = value.zip(&T::zero(), |sum, _| budget::or_abandon(sum.modulo(modulus)));
        }
        Scaled { value, factorial: factorial.unwrap_or(0) }
    }
}
