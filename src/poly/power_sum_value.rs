//! One value of `S(x) = 1^m + 2^m + ... + x^m`, by interpolation and with no Bernoulli numbers.
//!
//! For positive `m`, `S(-1 - x) = ±S(x)`. So `S` is a polynomial of degree `d = (m + 1)/2` in
//! `x (x + 1)`, times `2x + 1` if `m` is even, and its values at `0, 1, ..., d` determine it.
//! Lagrange's weights have a rational ratio, so their sum is taken by binary splitting.

use std::ops::Range;

use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::base::{Limit, Result, budget};
use crate::number::{Number, integer, special};

/// From this exponent on, the powers are shared among the cores.
const SHARED_FROM: u64 = 1000;
/// The room for powers that are kept as factors of later ones, and for those made ahead of their use.
/// Tests have little, so that small sums outgrow it.
const TABLE_BYTES: f64 = if cfg!(test) { 1e5 } else { 24e6 };
const AHEAD_BYTES: f64 = TABLE_BYTES / 4.0;

pub(crate) fn power_sum(m: u64, x: &Number) -> Result<Number> {
    if m == 0 {
        return Ok(x.clone());
    }
    let degree = m.div_ceil(2);
    if let Some(count) = x.to_i64().and_then(|x| u64::try_from(x).ok()).filter(|&count| count <= degree) {
        let mut sums = PartialSums::new(m, count)?;
        return (0..=count).try_fold(Number::ZERO, |_, j| sums.next(j));
    }
    Limit::check_bits((x.bits() as f64 - 1.0) * m as f64)?;
    let denominator = Number::from(x.denominator().into_owned());
    let (numerator, scale) = (x * &denominator, &denominator * &denominator);
    let oblong = &numerator * &(&numerator + &denominator);
    let mut lagrange =
        Lagrange { degree, is_odd: m % 2 == 1, oblong, scale, sums: PartialSums::new(m, degree)? };
    let sum = lagrange.split(0..degree + 1)?.sum;
    let factorials = &special::factorial(degree)? * &special::factorial(2 * degree + 1)?;
    let factor = if lagrange.is_odd { Number::ONE } else { &(x + x) + &Number::ONE };
    let sum = &(&sum * &factor) * &Number::from(-1).pow(degree as i64)?;
    sum.divide(&(&factorials * &lagrange.scale.pow(degree as i64)?))
}

/// `S(0)`, `S(1)`, and so on up to `S(last)`.
struct PartialSums {
    exponent: u64,
    last: u64,
    /// The powers of 1, 3, 5, ..., as far as there is room.
    odd_powers: Vec<BigInt>,
    /// The next powers beyond the table, last first, and how many are made at a time.
    ahead: Vec<BigInt>,
    batch: u64,
    sum: BigInt,
}

impl PartialSums {
    fn new(exponent: u64, last: u64) -> Result<Self> {
        let bits = exponent as f64 * (last.max(1) as f64).log2();
        Limit::check_bits(bits)?;
        Limit::Length.check(last)?;
        let [room, batch] =
            [TABLE_BYTES, AHEAD_BYTES].map(|bytes| (8.0 * bytes / bits.max(512.0)) as u64 + 2);
        let count = last.div_ceil(2).min(room) as usize;
        let (odd_powers, ahead) = (vec![BigInt::one()], Vec::new());
        let mut sums = Self { exponent, last, odd_powers, ahead, batch, sum: BigInt::zero() };
        while sums.odd_powers.len() < count {
            let known = sums.odd_powers.len();
            // A proper factor of an odd number is a third of it at most, and so is known.
            let more = sums.powers((2 * known).min(count - known), |k| 2 * (known + k) as u64 + 1)?;
            sums.odd_powers.extend(more);
        }
        Ok(sums)
    }

    fn powers(&self, count: usize, base: impl Fn(usize) -> u64 + Sync) -> Result<Vec<BigInt>> {
        special::map_shared(count, self.exponent >= SHARED_FROM && count > 20, |k| Ok(self.power(base(k))))
    }

    fn power(&self, base: u64) -> BigInt {
        let (twos, known) = (base.trailing_zeros(), |odd: u64| self.odd_powers.get(odd as usize / 2));
        let (odd, shift) = (base >> twos, u64::from(twos) * self.exponent);
        if let Some(power) = known(odd) {
            return power << shift;
        }
        let mut factors = (3..=odd.isqrt()).filter(|&factor| odd.is_multiple_of(factor));
        match factors.find_map(|factor| known(factor).zip(known(odd / factor))) {
            Some((a, b)) => integer::mul(a, b) << shift,
            None => integer::pow(&base.into(), self.exponent),
        }
    }

    /// `S(j)`, where the last one asked for was `S(j - 1)`.
    fn next(&mut self, j: u64) -> Result<Number> {
        budget::poll()?;
        if j > 2 * self.odd_powers.len() as u64 && self.ahead.is_empty() {
            let top = self.last.min(j + self.batch);
            self.ahead = self.powers((top + 1 - j) as usize, |k| top - k as u64)?;
        }
        if j > 0 {
            self.sum += self.ahead.pop().unwrap_or_else(|| self.power(j));
        }
        Ok(self.sum.clone().into())
    }
}

struct Lagrange {
    degree: u64,
    is_odd: bool,
    /// `x (x + 1)` is `oblong / scale`.
    oblong: Number,
    scale: Number,
    sums: PartialSums,
}

/// Each node's value is weighted by the `before` of every earlier node and the `after` of every later one.
struct Split {
    before: Number,
    after: Number,
    sum: Number,
}

impl Lagrange {
    fn split(&mut self, nodes: Range<u64>) -> Result<Split> {
        if nodes.end - nodes.start > 1 {
            let middle = nodes.start.midpoint(nodes.end);
            let (low, high) = (self.split(nodes.start..middle)?, self.split(middle..nodes.end)?);
            let sum = &(&low.sum * &high.after) + &(&low.before * &high.sum);
            return Ok(Split { before: &low.before * &high.before, after: &low.after * &high.after, sum });
        }
        let (j, degree, value) = (nodes.start as i64, self.degree as i64, self.sums.next(nodes.start)?);
        let distance = &self.oblong - &(&(&self.scale * &j.into()) * &(j + 1).into());
        Ok(Split {
            before: &distance * &(j - degree).into(),
            after: &distance * &(degree + j + 1).into(),
            sum: if self.is_odd { &value * &(2 * j + 1).into() } else { value },
        })
    }
}
