//! A Bernoulli number modulo a prime, eight terms to a table look-up (after Harvey).
//!
//! Voronoi's congruence gives `(2^n - 1) B(n)/n` as the sum of `y^(n-1)` over the odd `y` below
//! `p`. That is a sum over pairs `y, -y`, signed by the parity of `y`. Along `y, y/2, y/4, ...`
//! the powers form a geometric sequence, and the parities are the 2-adic digits of `-y/p`.

use num_bigint::BigInt;

use crate::base::{Result, budget};
use crate::number::special::{Field, factorise};

/// So that 64 residues add up within 32 bits.
pub(super) const PRIMES_BELOW: u64 = 1 << 26;
const WORDS: usize = 4;
const BLOCK_BITS: u64 = 64 * WORDS as u64;

/// Whether the congruence can be solved for B(n), which then has no `p` in its denominator.
pub(super) fn is_usable(n: u64, p: u64) -> bool {
    p > 3 && Field::new(p).pow(2, n % (p - 1)) > 2
}

/// `denominator B(n)` modulo a usable prime.
pub(super) fn numerator(n: u64, denominator: &BigInt, p: u64) -> Result<u64> {
    budget::poll()?;
    let field = Field::new(p);
    let exponent = (n - 1) % (p - 1);
    let (length, generator) = orbits(field)?;
    let ratio = field.pow(p.div_ceil(2), exponent);
    let digits = DigitSums::new(field, ratio);
    let (mut start, mut weight, mut odd_sum, mut weights) = (1, 1, 0, 0);
    let weight_step = if generator == 1 { 1 } else { field.pow(generator, exponent) };
    for _ in 0..p / 2 / length {
        odd_sum = field.mul_add(weight, digits.sum(start, length), odd_sum);
        weights = field.add(weights, weight);
        (start, weight) = (field.mul(start, generator), field.mul(weight, weight_step));
    }
    // The signed sum is twice the odd terms less all terms, which are geometric; `ratio^length` is 1 or -1.
    let less_one = field.sub(ratio, 1);
    let all = field.mul(weights, field.sub(field.pow(ratio, length), 1));
    let signed = field.sub(field.mul(2 * odd_sum, less_one), all);
    // 2^n - 1 = (2 - ratio)/ratio
    let above = field.mul(field.mul(signed, ratio), field.mul(n % p, field.residue(denominator)));
    Ok(field.mul(above, field.inverse(field.mul(less_one, field.sub(2, ratio)))))
}

/// The order of 2 when signs are ignored, and a number whose powers reach each orbit of halving.
fn orbits(field: Field) -> Result<(u64, u64)> {
    let pairs = field.prime / 2;
    let is_sign = |base, exponent| [1, field.prime - 1].contains(&field.pow(base, exponent));
    let (mut length, mut missed) = (pairs, Vec::new());
    for (q, _) in factorise(pairs)? {
        while length.is_multiple_of(q) && is_sign(2, length / q) {
            length /= q;
        }
        missed.extend((pairs / length).is_multiple_of(q).then_some(q));
    }
    let generator =
        (1..field.prime).find(|&g| g != 2 && missed.iter().all(|q| g > 1 && !is_sign(g, pairs / q)));
    Ok((length, generator.unwrap_or(1)))
}

/// Sums `ratio^i` over the places `i` where `-y/p` has the digit 1.
struct DigitSums {
    field: Field,
    /// The sum for each byte in each place of a word.
    bytes: [[u32; 256]; 8],
    word_ratio: u64,
    /// `-1/p` modulo 2^BLOCK_BITS.
    reciprocal: [u64; WORDS],
}

impl DigitSums {
    fn new(field: Field, ratio: u64) -> Self {
        let (mut bytes, mut power) = ([[0; 256]; 8], 1);
        for table in &mut bytes {
            for bit in 0..8 {
                let (without, with) = table.split_at_mut(1 << bit);
                with.iter_mut().zip(without).for_each(|(sum, rest)| *sum = *rest + power as u32);
                power = field.mul(power, ratio);
            }
        }
        let p = field.prime;
        let inverse =
            (0..5).fold(p, |inverse, _| inverse.wrapping_mul(2u64.wrapping_sub(p.wrapping_mul(inverse))));
        let mut y = 1u64;
        let reciprocal = [(); WORDS].map(|()| {
            let word = y.wrapping_mul(inverse).wrapping_neg();
            y = after(word, p);
            word
        });
        Self { field, bytes, word_ratio: power, reciprocal }
    }

    /// Over the first `length` places.
    fn sum(&self, mut y: u64, length: u64) -> u64 {
        let field = self.field;
        let block_ratio = field.pow(self.word_ratio, WORDS as u64);
        let (mut sums, mut weight) = ([0u128; WORDS], 1);
        for _ in 0..length / BLOCK_BITS {
            let block = self.block(y);
            y = after(block[WORDS - 1], field.prime);
            for (sum, word) in sums.iter_mut().zip(block) {
                *sum += u128::from(self.word_sum(word) * weight);
            }
            weight = field.mul(weight, block_ratio);
        }
        for (place, (sum, word)) in (0..).step_by(64).zip(sums.iter_mut().zip(self.block(y))) {
            let wanted = (length % BLOCK_BITS).saturating_sub(place).min(64);
            *sum += u128::from(self.word_sum(word & ((1u128 << wanted) - 1) as u64) * weight);
        }
        let reduced = sums.map(|sum| (sum % u128::from(field.prime)) as u64);
        reduced.into_iter().rev().fold(0, |total, sum| field.mul_add(total, self.word_ratio, sum))
    }

    #[inline]
    fn block(&self, y: u64) -> [u64; WORDS] {
        let (mut block, mut carry) = (self.reciprocal, 0);
        for word in &mut block {
            carry = u128::from(*word) * u128::from(y) + (carry >> 64);
            *word = carry as u64;
        }
        block
    }

    #[inline]
    fn word_sum(&self, word: u64) -> u64 {
        let entry = |place: usize| self.bytes[place][usize::from((word >> (8 * place)) as u8)];
        u64::from(entry(0) + entry(1) + entry(2) + entry(3) + entry(4) + entry(5) + entry(6) + entry(7))
    }
}

/// The `y` whose digits follow this word.
#[inline]
fn after(word: u64, p: u64) -> u64 {
    ((u128::from(word) * u128::from(p)) >> 64) as u64 + 1
}
