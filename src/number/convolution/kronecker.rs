//! Whole products of polynomials, through one product of integers where that is faster.

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::One;

use super::MOST_COMPONENTS;
use super::sum::{Sum, add_polynomial_product, widened};
use crate::base::budget;
use crate::number::{Number, integer};

/// With no more terms than this in one factor, a common denominator is not worth finding.
const FEW_TERMS: usize = 4;

/// The whole product of two dense polynomials.
pub(crate) fn multiply(a: &[Number], b: &[Number]) -> Vec<Number> {
    multiply_below(a, b, usize::MAX)
}

/// No more of the product than its first `length` terms.
pub(crate) fn multiply_below(a: &[Number], b: &[Number], length: usize) -> Vec<Number> {
    let mut product = at_least_below(a, b, length);
    product.truncate(length);
    product
}

fn at_least_below(a: &[Number], b: &[Number], length: usize) -> Vec<Number> {
    if a.is_empty() || b.is_empty() {
        return Vec::new();
    }
    let [a_terms, b_terms] = [a, b].map(|factor| factor.iter().filter(|n| !n.is_zero()).count());
    if a_terms.min(b_terms) <= FEW_TERMS {
        return schoolbook(a, b);
    }
    if !a.iter().chain(b).all(Number::is_rational) {
        return by_components(a, b);
    }
    let (a, a_denominator) = cleared(a);
    let (b, b_denominator) = cleared(b);
    let [a_bits, b_bits] = [&a, &b].map(|factor| factor.iter().map(Number::bits));
    let [a_words, b_words] = [&a_bits, &b_bits].map(|bits| bits.clone().sum::<u64>() as f64 / 64.0);
    let largest = a_bits.max().unwrap_or(0) + b_bits.max().unwrap_or(0);
    let slot = (largest + u64::from(a_terms.min(b_terms).ilog2()) + 2).div_ceil(32) as usize;
    // Estimates in cycles.
    let direct =
        a_terms as f64 * b_terms as f64 * if largest <= 126 { 5.0 } else { 20.0 } + a_words * b_words;
    let packed = (a.len() + b.len()) as f64 * (150.0 + 35.0 * slot as f64);
    let mut product = match direct < packed {
        true if slot <= 4
            && let Some(product) = in_double_words(&a, &b, length) =>
        {
            product
        }
        true => schoolbook(&a, &b),
        false => substituted(&a, &b, slot, length),
    };
    divide_each(&mut product, &integer::mul(&a_denominator, &b_denominator));
    product
}

fn of_double_word(value: i128) -> Number {
    i64::try_from(value).map_or_else(|_| BigInt::from(value).into(), Number::from)
}

/// The schoolbook product, where every sum is known to fit two words.
fn in_double_words(a: &[Number], b: &[Number], length: usize) -> Option<Vec<Number>> {
    let words = |factor: &[Number]| {
        let terms = factor.iter().enumerate().filter(|(_, number)| !number.is_zero());
        terms.map(|(place, number)| Some((place, number.to_i64()?))).collect::<Option<Vec<_>>>()
    };
    let (left, right, mut sums) = (words(a)?, words(b)?, vec![0i128; length.min(a.len() + b.len() - 1)]);
    for (i, a) in left {
        budget::abandon_on(if right.len() > 1000 { budget::look() } else { budget::poll() });
        for (j, b) in &right {
            let Some(sum) = sums.get_mut(i + j) else { break };
            *sum += i128::from(a) * i128::from(*b);
        }
    }
    Some(sums.into_iter().map(of_double_word).collect())
}

fn schoolbook(a: &[Number], b: &[Number]) -> Vec<Number> {
    let mut sums = Vec::new();
    add_polynomial_product(&mut sums, &Number::ONE, a, b);
    let mut product: Vec<_> = sums.into_iter().map(Sum::finish).collect();
    product.resize(a.len() + b.len() - 1, Number::ZERO);
    product
}

/// Residues multiply as their lifts do, and other numbers by their rational components.
fn by_components(a: &[Number], b: &[Number]) -> Vec<Number> {
    if let Some(modulus) = a.iter().chain(b).find_map(Number::modulus) {
        let reduced = |number: &Number| budget::or_abandon(number.modulo(&modulus));
        let [a, b] =
            [a, b].map(|factor| factor.iter().map(|number| reduced(number).lift()).collect::<Vec<_>>());
        return multiply(&a, &b).iter().map(reduced).collect();
    }
    let (Some(left), Some(right)) = (components(a), components(b)) else { return schoolbook(a, b) };
    let mut product = vec![Number::ZERO; a.len() + b.len() - 1];
    for ((c, left), (d, right)) in left.iter().flat_map(|left| right.iter().map(move |right| (left, right))) {
        let unit = c * d;
        product.iter_mut().zip(multiply(left, right)).for_each(|(sum, term)| *sum = &*sum + &(&term * &unit));
    }
    product
}

/// The numbers as a sum of rational sequences, each times one number. `None` if there are too many.
pub(super) fn components(numbers: &[Number]) -> Option<Vec<(Number, Vec<Number>)>> {
    let mut parts: Vec<(Number, Vec<Number>)> = Vec::new();
    for (index, number) in numbers.iter().enumerate() {
        for (unit, weight) in number.components() {
            let place = parts.iter().position(|(known, _)| *known == unit).unwrap_or(parts.len());
            if place == MOST_COMPONENTS {
                return None;
            }
            if place == parts.len() {
                parts.push((unit, vec![Number::ZERO; numbers.len()]));
            }
            parts[place].1[index] = &parts[place].1[index] + &weight;
        }
    }
    Some(parts)
}

/// Rational numbers as integers over their least common denominator.
fn cleared(numbers: &[Number]) -> (Cow<'_, [Number]>, BigInt) {
    if numbers.iter().all(Number::is_integer) {
        return (Cow::Borrowed(numbers), BigInt::one());
    }
    // The last denominators are usually the largest, and hold the others.
    let common = numbers.iter().rev().fold(BigInt::one(), |common, number| {
        budget::abandon_on(budget::poll());
        widened(&common, &number.denominator()).unwrap_or(common)
    });
    budget::abandon_on(budget::reserve(common.bits() / 8 * numbers.len() as u64));
    let integers = numbers.iter().map(|number| {
        budget::abandon_on(budget::poll());
        let (numerator, denominator) = number.fraction().expect("the numbers are real");
        integer::mul(&numerator, &integer::div_rem(&common, &denominator).0).into()
    });
    (integers.collect(), common)
}

/// Divides integers by a positive one.
pub(super) fn divide_each(integers: &mut [Number], denominator: &BigInt) {
    if denominator.is_one() {
        return;
    }
    // A gcd takes about 4 ns for each bit, and more if it is long.
    if integers.len() > 1 && integers.len() as u64 * denominator.bits() > 200_000 {
        let (low, high) = integers.split_at_mut(integers.len() / 2);
        integer::join(|| divide_each(low, denominator), || divide_each(high, denominator));
        return;
    }
    for number in integers.iter_mut().filter(|number| !number.is_zero()) {
        budget::abandon_on(budget::poll());
        *number = Number::ratio(number.integer().expect("an integer").into_owned(), denominator.clone());
    }
}

/// The product of integer polynomials from their values at `2^(32 * slot)`.
fn substituted(a: &[Number], b: &[Number], slot: usize, length: usize) -> Vec<Number> {
    let len = length.min(a.len() + b.len() - 1);
    budget::abandon_on(budget::reserve((len as u64).saturating_mul(16 * slot as u64)));
    let (left, right) = (value(a, slot), (!std::ptr::eq(a, b)).then(|| value(b, slot)));
    let (sign, mut halves) = integer::mul_unlimited(&left, right.as_ref().unwrap_or(&left)).to_u32_digits();
    halves.resize(len * slot, 0);
    let (base, mut borrowed) = (BigInt::one() << (32 * slot), false);
    let coefficients = halves.chunks_exact(slot).map(|place| {
        budget::abandon_on(budget::poll());
        if slot < 4 {
            let digit =
                place.iter().rfold(0, |high, half| high << 32 | i128::from(*half)) + i128::from(borrowed);
            borrowed = digit >> (32 * slot - 1) != 0;
            let digit = digit - (i128::from(borrowed) << (32 * slot));
            return of_double_word(if sign == Sign::Minus { -digit } else { digit });
        }
        let mut digit = BigInt::from(BigUint::from_slice(place) + u32::from(borrowed));
        borrowed = digit.bits() >= 32 * slot as u64;
        if borrowed {
            digit -= &base;
        }
        integer::admit(digit.bits());
        if sign == Sign::Minus { -digit } else { digit }.into()
    });
    coefficients.collect()
}

fn value(integers: &[Number], slot: usize) -> BigInt {
    let [positive, negative] = [Number::is_positive, Number::is_negative].map(|has_sign| {
        let len = integers.iter().rposition(has_sign).map_or(0, |last| last + 1);
        let mut halves = vec![0; len * slot];
        for (place, number) in halves.chunks_exact_mut(slot).zip(integers).filter(|(_, n)| has_sign(n)) {
            let number = number.integer().expect("an integer");
            place.iter_mut().zip(number.iter_u32_digits()).for_each(|(half, digit)| *half = digit);
        }
        BigInt::from(BigUint::new(halves))
    });
    positive - negative
}
