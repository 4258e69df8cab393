//! Products and quotients of Euler's function E(x^m) = (1 - x^m)(1 - x^2m)..., term by term.
//!
//! By the pentagonal number theorem E has about 1.6 sqrt(n) terms up to x^n, all 1 or -1, so a term of
//! such a product takes additions only.

use std::ops::Range;

use num_bigint::{BigInt, BigUint};

use super::{Number, convolution};

/// Digits this short can be added 2^15 at a time before a carry is due.
const DIGIT_BITS: u32 = 48;
/// Past this index a convolution is faster. Up to it, a term has far fewer than 2^15 summands.
const MOST_TERMS: usize = 200_000;
const MOST_RESIDUES: usize = 100_000_000;
/// A residue is one digit.
pub(crate) const LARGEST_MODULUS: i64 = 1 << (DIGIT_BITS - 1);

/// Lags of at least this are added for as many terms at once, as one long run of digits.
const BLOCK: usize = 64;

/// Integers side by side, each as `width` digits from the lowest. The highest non-zero one has the sign.
#[derive(Default)]
struct PackedIntegers {
    digits: Vec<i64>,
    width: usize,
    count: usize,
}

impl PackedIntegers {
    fn run(&self, indices: Range<usize>) -> &[i64] {
        &self.digits[indices.start * self.width..indices.end * self.width]
    }

    fn get(&self, index: usize) -> &[i64] {
        self.run(index..index + 1)
    }

    /// Carries, and keeps the sum as the next term.
    fn push(&mut self, sum: &mut Vec<i64>) {
        let mut carry = 0;
        for digit in sum.iter_mut() {
            let total = *digit + carry;
            (*digit, carry) = (total & ((1 << DIGIT_BITS) - 1), total >> DIGIT_BITS);
        }
        // A sign that the digit below can hold needs no digit of its own.
        while let Some(digit) = sum.pop_if(|_| carry == 0 || carry == -1) {
            carry = digit + (carry << DIGIT_BITS);
        }
        sum.push(carry);
        if sum.len() > self.width {
            let mut wider = vec![0; self.count * sum.len()];
            for (index, term) in wider.chunks_mut(sum.len()).enumerate() {
                term[..self.width].copy_from_slice(self.get(index));
            }
            (self.digits, self.width) = (wider, sum.len());
        }
        self.count += 1;
        self.digits.extend_from_slice(sum);
        self.digits.resize(self.count * self.width, 0);
    }
}

fn accumulate(sum: &mut [i64], digits: &[i64], is_added: bool) {
    if is_added {
        sum.iter_mut().zip(digits).for_each(|(sum, digit)| *sum += digit);
    } else {
        sum.iter_mut().zip(digits).for_each(|(sum, digit)| *sum -= digit);
    }
}

/// One factor, and the product as far as it.
struct Stage {
    stride: usize,
    divides: bool,
    terms: PackedIntegers,
    /// What the long lags give to each term of the current block.
    block: PackedIntegers,
}

pub(crate) struct EulerProduct {
    one: PackedIntegers,
    stages: Vec<Stage>,
    modulus: Option<i64>,
}

impl EulerProduct {
    /// The product of `E(x^stride)^power`.
    pub fn new(factors: impl IntoIterator<Item = (usize, i64)>, modulus: Option<i64>) -> Self {
        let copies = |(stride, power): (usize, i64)| {
            (0..power.abs()).map(move |_| Stage {
                stride,
                divides: power < 0,
                terms: PackedIntegers::default(),
                block: PackedIntegers::default(),
            })
        };
        let mut stages: Vec<_> = factors.into_iter().flat_map(copies).collect();
        // Dividing makes the numbers long, so it comes last.
        stages.sort_by_key(|stage| stage.divides);
        Self { one: PackedIntegers::default(), stages, modulus }
    }

    pub fn reaches(&self, index: usize) -> bool {
        index <= self.modulus.map_or(MOST_TERMS, |_| MOST_RESIDUES)
    }

    /// The count of terms so far.
    pub fn count(&self) -> usize {
        self.one.count
    }

    pub fn next_term(&mut self) -> Number {
        let (n, mut sum) = (self.count(), Vec::new());
        self.one.push(&mut vec![i64::from(n == 0)]);
        let mut input = &self.one;
        for Stage { stride, divides, terms, block } in &mut self.stages {
            let source = if *divides { &*terms } else { input };
            let pentagonal = (1..).flat_map(|j: usize| {
                [3 * j - 1, 3 * j + 1].map(|odd| (j * odd / 2 * *stride, j.is_multiple_of(2) != *divides))
            });
            if n.is_multiple_of(BLOCK) {
                *block = PackedIntegers {
                    digits: vec![0; BLOCK * source.width],
                    width: source.width,
                    count: BLOCK,
                };
                for (lag, is_added) in pentagonal
                    .clone()
                    .skip_while(|(lag, _)| *lag < BLOCK)
                    .take_while(|(lag, _)| *lag < n + BLOCK)
                {
                    let unreached = lag.saturating_sub(n);
                    accumulate(
                        &mut block.digits[unreached * source.width..],
                        source.run(n + unreached - lag..n + BLOCK - lag),
                        is_added,
                    );
                }
            }
            sum.clear();
            sum.resize(source.width.max(input.width), 0);
            accumulate(&mut sum, input.get(n), true);
            accumulate(&mut sum, block.get(n % BLOCK), true);
            for (lag, is_added) in pentagonal.take_while(|(lag, _)| *lag < BLOCK.min(n + 1)) {
                accumulate(&mut sum, source.get(n - lag), is_added);
            }
            self.modulus.inspect(|modulus| sum[0] = sum[0].rem_euclid(*modulus));
            terms.push(&mut sum);
            input = terms;
        }
        let digits = input.get(n);
        match &digits[..digits.iter().rposition(|digit| *digit != 0).map_or(0, |top| top + 1)] {
            [small] => (*small).into(),
            [] => Number::ZERO,
            [low @ .., high] => {
                let bytes: Vec<u8> = low
                    .iter()
                    .flat_map(|digit| digit.to_le_bytes().into_iter().take(DIGIT_BITS as usize / 8))
                    .collect();
                (BigInt::from(BigUint::from_bytes_le(&bytes)) + (BigInt::from(*high) << (8 * bytes.len())))
                    .into()
            }
        }
    }
}

/// The first terms of E(x), or by Jacobi's identity of its cube.
fn sparse_power(is_cube: bool, length: usize) -> Vec<Number> {
    let mut terms = vec![Number::ZERO; length];
    for j in (0..).take_while(|j| j * (j + 1) / 2 < length) {
        let sign = if j % 2 == 0 { 1 } else { -1 };
        match is_cube {
            true => terms[j * (j + 1) / 2] = (sign * (2 * j as i64 + 1)).into(),
            false => {
                let places = [j * (3 * j + 1) / 2, j * (3 * j + 1) / 2 - j];
                places
                    .into_iter()
                    .filter(|place| *place < length)
                    .for_each(|place| terms[place] = sign.into());
            }
        }
    }
    terms
}

/// The first terms of the product of `E(x^stride)^power`, for positive powers. The sparse factors come first.
pub(crate) fn positive_product(factors: &[(usize, i64)], length: usize) -> Vec<Number> {
    let times = |a: &[Number], b: &[Number], length| convolution::multiply_below(a, b, length);
    let mut product = vec![Number::ONE];
    for &(stride, power) in factors {
        let short = length.div_ceil(stride);
        let (cube, mut own) = (sparse_power(true, short), vec![Number::ONE]);
        for bit in (0..i64::BITS - (power / 3).leading_zeros()).rev() {
            own = times(&own, &own, short);
            if (power / 3) >> bit & 1 == 1 {
                own = times(&own, &cube, short);
            }
        }
        own = (0..power % 3).fold(own, |own, _| times(&own, &sparse_power(false, short), short));
        let mut spread = vec![Number::ZERO; length];
        spread.iter_mut().step_by(stride).zip(own).for_each(|(place, term)| *place = term);
        product = if product.len() == 1 { spread } else { times(&product, &spread, length) };
    }
    product.resize(length, Number::ZERO);
    product
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_one_binomial_after_another() {
        const COUNT: usize = 700;
        for factors in [
            &[(1, -1)][..],
            &[(1, 1)],
            &[(1, -1), (2, 1)],
            &[(1, 3), (2, -4), (5, 1)],
            &[(3, -2)],
            &[],
            &[(1, 24)],
            &[(1, 2), (3, 7)],
        ] {
            let mut plain = vec![BigInt::ZERO; COUNT];
            plain[0] = 1.into();
            for &(stride, power) in factors {
                for lag in (stride..COUNT)
                    .step_by(stride)
                    .flat_map(|lag| std::iter::repeat_n(lag, i64::abs(power) as usize))
                {
                    if power < 0 {
                        (lag..COUNT).for_each(|n| plain[n] = &plain[n] + &plain[n - lag]);
                    } else {
                        (lag..COUNT).rev().for_each(|n| plain[n] = &plain[n] - &plain[n - lag]);
                    }
                }
            }
            if factors.iter().all(|(_, power)| *power > 0) {
                assert_eq!(
                    positive_product(factors, COUNT),
                    plain.iter().cloned().map(Number::from).collect::<Vec<_>>()
                );
            }
            let modulus = LARGEST_MODULUS - 1;
            let [mut product, mut reduced] =
                [None, Some(modulus)].map(|own| EulerProduct::new(factors.iter().copied(), own));
            for term in plain {
                assert_eq!(reduced.next_term(), ((&term % modulus + modulus) % modulus).into());
                assert_eq!(product.next_term(), term.into(), "{factors:?}");
            }
        }
    }
}
