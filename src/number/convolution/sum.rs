//! Sums of products, added in place and reduced once.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::One;

use crate::base::budget;
use crate::number::scalar::Form;
use crate::number::{Number, integer};

/// Up to this many words in the shorter factor, a product is added one row at a time.
const ROW_BY_ROW_WORDS: usize = 14;
/// Words of a factor from which a product by one word is worth a poll of the budget.
const POLLED_WORDS: usize = 64;

/// The sum of the products of the pairs, reduced once.
pub(crate) fn dot<'a>(pairs: impl IntoIterator<Item = (&'a Number, &'a Number)>) -> Number {
    let mut sum = Sum::default();
    for (a, b) in pairs {
        sum.add_product(a, b);
    }
    sum.finish()
}

#[derive(Default)]
pub(super) struct Sum {
    small: i128,
    /// In two's complement, with a word more than any product added.
    words: Vec<u64>,
    fractions: Option<Box<Fractions>>,
    imaginary: Option<Box<Sum>>,
    /// The sum of the products with an irrational factor, or zero modulo the modulus of the residues.
    others: Option<Number>,
}

enum Fractions {
    /// A lone product cancels more cheaply factor by factor.
    One(Number, Number),
    /// A numerator and the least common denominator of the products.
    Many(BigInt, BigInt),
}

impl Sum {
    #[inline]
    pub fn add_product(&mut self, a: &Number, b: &Number) {
        match (&a.0, &b.0) {
            (Form::Small(a), Form::Small(b)) => {
                let product = i128::from(*a) * i128::from(*b);
                self.small = self.small.checked_add(product).unwrap_or_else(|| {
                    self.add_integer(&self.small.into());
                    product
                });
            }
            (Form::Small(0), _) | (_, Form::Small(0)) => {}
            (Form::Small(a), Form::Integer(b)) | (Form::Integer(b), Form::Small(a)) => {
                self.add_row(b.magnitude(), a.unsigned_abs(), 0, (*a < 0) != (b.sign() == Sign::Minus));
            }
            (Form::Integer(a), Form::Integer(b)) => self.add_integers(a, b),
            _ => self.add_other(a, b),
        }
    }

    fn add_integers(&mut self, a: &BigInt, b: &BigInt) {
        let (a_words, b_words) = (a.iter_u64_digits(), b.iter_u64_digits());
        let (short, long) = if a_words.len() <= b_words.len() { (a_words, b) } else { (b_words, a) };
        if short.len() > ROW_BY_ROW_WORDS {
            return self.add_integer(&integer::mul(a, b));
        }
        for (place, word) in short.enumerate() {
            self.add_row(long.magnitude(), word, place, a.sign() != b.sign());
        }
    }

    fn add_integer(&mut self, n: &BigInt) {
        self.add_row(n.magnitude(), 1, 0, n.sign() == Sign::Minus);
    }

    /// Adds or subtracts `n * factor`, shifted up by `place` words.
    #[inline]
    fn add_row(&mut self, n: &BigUint, factor: u64, place: usize, subtract: bool) {
        let digits = n.iter_u64_digits();
        let end = place + digits.len();
        if end >= POLLED_WORDS {
            budget::abandon_on(budget::poll());
        }
        if self.words.len() < end + 2 {
            self.words.resize(end + 2, if self.is_negative() { u64::MAX } else { 0 });
        }
        // Subtracting is adding to the complement.
        let flip = if subtract { u64::MAX } else { 0 };
        let (row, rest) = self.words[place..].split_at_mut(digits.len());
        let mut carry = 0;
        for (word, digit) in row.iter_mut().zip(digits) {
            let total = u128::from(digit) * u128::from(factor) + u128::from(*word ^ flip) + u128::from(carry);
            (*word, carry) = (total as u64 ^ flip, (total >> 64) as u64);
        }
        for word in rest {
            let (total, overflows) = (*word ^ flip).overflowing_add(carry);
            (*word, carry) = (total ^ flip, 1);
            if !overflows {
                break;
            }
        }
    }

    fn is_negative(&self) -> bool {
        self.words.last().is_some_and(|top| top >> 63 == 1)
    }

    fn add_other(&mut self, a: &Number, b: &Number) {
        budget::abandon_on(budget::poll());
        if let Some(modulus) = a.modulus().or_else(|| b.modulus()) {
            let [a, b] = [a, b].map(|factor| budget::or_abandon(factor.modulo(&modulus)));
            if self.others.as_ref().is_none_or(|others| others.modulus().as_ref() != Some(&modulus)) {
                self.others = Some(self.others.as_ref().unwrap_or(&Number::ZERO) + &(&a * &Number::ZERO));
            }
            return self.add_product(&a.lift(), &b.lift());
        }
        if !a.is_gaussian() || !b.is_gaussian() {
            self.others = Some(self.others.as_ref().unwrap_or(&Number::ZERO) + &(a * b));
            return;
        }
        if !a.is_rational() || !b.is_rational() {
            self.add_product(&a.re(), &b.re());
            self.add_product(&-&a.im(), &b.im());
            let imaginary = self.imaginary.get_or_insert_default();
            imaginary.add_product(&a.re(), &b.im());
            return imaginary.add_product(&a.im(), &b.re());
        }
        let Some(fractions) = self.fractions.as_deref_mut() else {
            self.fractions = Some(Box::new(Fractions::One(a.clone(), b.clone())));
            return;
        };
        let (top, bottom) = unreduced_product(a, b);
        let add_to = |numerator: &BigInt, denominator: &BigInt| {
            if *denominator == bottom {
                return Fractions::Many(numerator + top, bottom);
            }
            let shared = integer::gcd(denominator, &bottom);
            let [ours, theirs] = [denominator, &bottom].map(|n| integer::div_rem(n, &shared).0);
            let numerator = integer::mul(numerator, &theirs) + integer::mul(&top, &ours);
            Fractions::Many(numerator, integer::mul(denominator, &theirs))
        };
        *fractions = match &*fractions {
            Fractions::Many(numerator, denominator) => add_to(numerator, denominator),
            Fractions::One(a, b) => {
                let (numerator, denominator) = unreduced_product(a, b);
                add_to(&numerator, &denominator)
            }
        };
    }

    pub fn finish(mut self) -> Number {
        let whole: Number = match i64::try_from(self.small) {
            Ok(small) if self.words.is_empty() => small.into(),
            _ if self.words.is_empty() => BigInt::from(self.small).into(),
            _ => {
                let negative = self.is_negative();
                if negative {
                    self.words.iter_mut().for_each(|word| *word = !*word);
                }
                let size = BigInt::from(integer::from_words(&self.words) + u64::from(negative));
                integer::admit(size.bits());
                (if negative { -size } else { size } + self.small).into()
            }
        };
        let real = match self.fractions.map(|fractions| *fractions) {
            None => whole,
            Some(Fractions::One(a, b)) => &whole + &(&a * &b),
            Some(Fractions::Many(numerator, denominator)) => &whole + &Number::ratio(numerator, denominator),
        };
        let gaussian = Number::from_parts(real, self.imaginary.map_or(Number::ZERO, |sum| sum.finish()));
        match self.others {
            Some(others) => &gaussian + &others,
            None => gaussian,
        }
    }
}

/// The numerator and denominator of the product of two rational numbers.
fn unreduced_product(a: &Number, b: &Number) -> (BigInt, BigInt) {
    let ((a, b), (c, d)) = a.fraction().zip(b.fraction()).expect("both are rational");
    (integer::mul(&a, &c), integer::mul(&b, &d))
}

/// The least common multiple of a positive integer and a denominator, unless it is the former.
pub(in crate::number) fn widened(common: &BigInt, denominator: &BigInt) -> Option<BigInt> {
    if denominator.is_one() {
        return None;
    }
    let rest = integer::div_rem(common, denominator).1;
    let missing = || integer::div_rem(denominator, &integer::gcd(denominator, &rest)).0;
    (rest.sign() != Sign::NoSign).then(|| integer::mul(common, &missing()))
}

/// Adds `weight * a * b` to the coefficients of a polynomial, which grows as needed.
pub(super) fn add_polynomial_product(sums: &mut Vec<Sum>, weight: &Number, a: &[Number], b: &[Number]) {
    let [a, b] = [a, b].map(|row| row.iter().enumerate().filter(|(_, n)| !n.is_zero()).collect::<Vec<_>>());
    let (Some(a_last), Some(b_last)) = (a.last(), b.last()) else { return };
    sums.resize_with(sums.len().max(a_last.0 + b_last.0 + 1), Sum::default);
    let (few, many) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    for (i, a) in few {
        let a = a * weight;
        budget::abandon_on(if many.len() > 1000 { budget::look() } else { budget::poll() });
        for &(j, b) in &many {
            sums[i + j].add_product(&a, b);
        }
    }
}
