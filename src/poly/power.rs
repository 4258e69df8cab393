//! Powers and exact roots of polynomials.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::packing::{Packed, Packing, spread};
use super::powers::exponent_overflow;
use super::{Polynomial, Powers, dense};
use crate::base::{Limit, Result, budget};
use crate::number::{Number, convolution};

/// Miller's recurrence takes a small product for each term of the base and of the result, which
/// beats squaring up to about this many terms.
const MILLER_TERMS: usize = 24;

impl Polynomial {
    pub fn pow(&self, exponent: u64) -> Result<Self> {
        match exponent {
            0 => return Ok(Self::one()),
            1 => return Ok(self.clone()),
            _ => {}
        }
        if let Some(value) = self.as_constant() {
            return Ok(Self::constant(value.power(&BigInt::from(exponent).into())?));
        }
        let exponent = i64::try_from(exponent).map_err(|_| exponent_overflow())?;
        let times = |degree: i64| degree.checked_mul(exponent).ok_or_else(exponent_overflow);
        let degrees: Powers =
            self.degrees_in(self.variables()).iter().copied().map(times).collect::<Result<_>>()?;
        if self.term_count() == 1 {
            let term = (degrees, self.lowest_coefficient().pow(exponent)?);
            return Ok(Self::from_sorted(self.variables(), vec![term]));
        }
        if exponent == 2 {
            return self.mul(self);
        }
        let Some(packing) = Packing::new(self.variables(), degrees).filter(|_| self.is_gaussian()) else {
            return self.pow_by_squaring(exponent);
        };
        let denominator = dense::common_denominator(self.terms().map(|(_, value)| value))?;
        let base = packing.pack(&self.scale(&denominator.clone().into()));
        let fill = refuse_large_power(&base, &denominator, exponent)?;
        if self.term_count() > MILLER_TERMS && fill > 0.05 {
            return self.pow_by_squaring(exponent);
        }
        let lowest = base.terms[0].1.pow(exponent)?;
        let terms = miller(&base, lowest, (exponent, 1), |_| true)?.unwrap_or_default();
        let power = packing.unpack(base.origin * i128::from(exponent), terms);
        Ok(power.scale(&Number::from(denominator).pow(-exponent)?))
    }

    fn pow_by_squaring(&self, exponent: i64) -> Result<Self> {
        (0..exponent.ilog2()).rev().try_fold(self.clone(), |power, bit| {
            let square = power.mul(&power)?;
            if exponent >> bit & 1 == 1 { square.mul(self) } else { Ok(square) }
        })
    }

    /// The polynomial whose `degree`th power this is, with the lowest term that `Number::root` gives.
    pub fn root(&self, degree: u32) -> Result<Option<Self>> {
        if degree == 1 || self.is_zero() {
            return Ok(Some(self.clone()));
        }
        let k = i64::from(degree);
        let fits = |variable| self.degree(variable) % k == 0 && self.valuation(variable) % k == 0;
        if degree == 0 || !self.variables().iter().all(fits) {
            return Ok(None);
        }
        let Some(lowest) = self.lowest_coefficient().root(degree) else { return Ok(None) };
        let Some(packing) = Packing::new(self.variables(), self.degrees_in(self.variables())) else {
            return Ok(None);
        };
        let (power, is_gaussian) = (packing.pack(self), self.is_gaussian());
        if !is_gaussian && power.span() > MILLER_TERMS as i128 * i128::from(k) {
            return Ok(None);
        }
        if power.origin % i128::from(k) != 0 || power.span() % i128::from(k) != 0 {
            return Ok(None);
        }
        // By Gauss's lemma a root needs no new denominator, and by Parseval's identity its squared
        // coefficients sum to at most 1 or the power's. An endless series soon breaks one of the two.
        let denominator = Number::from(dense::common_denominator(self.terms().map(|(_, value)| value))?);
        let mut room = self.terms().fold(Number::ONE, |sum, (_, value)| &sum + &(value * &value.conj()));
        let is_plausible = |value: &Number| {
            room = &room - &(value * &value.conj());
            !is_gaussian || !room.is_negative() && (value * &denominator).denominator().is_one()
        };
        let is_long_and_dense =
            self.term_count() > MILLER_TERMS && power.span() / power.stride() < 8 * self.term_count() as i128;
        let terms = if is_long_and_dense {
            dense_root(&power, lowest, k, is_plausible)?
        } else {
            miller(&power, lowest, (1, k), is_plausible)?
        };
        let Some(terms) = terms else { return Ok(None) };
        let root = packing.unpack(power.origin / i128::from(k), terms);
        let is_right =
            root.variables().iter().all(|variable| root.degree(variable) == self.degree(variable) / k)
                && root.pow(degree.into())? == *self;
        Ok(is_right.then_some(root))
    }
}

/// Returns the share of the result's span that its terms can fill.
fn refuse_large_power(base: &Packed, denominator: &BigInt, exponent: i64) -> Result<f64> {
    let k = exponent as f64;
    let span = (base.span() / base.stride()) as f64 * k + 1.0;
    let mut choices = 1.0;
    for more in 1..base.terms.len() {
        choices = f64::min(span, choices * (k + more as f64) / more as f64);
    }
    Limit::Length.check(choices as u64)?;
    let weight: BigInt =
        base.terms.iter().flat_map(|(_, value)| dense::integer_parts(value)).map(|part| part.abs()).sum();
    let bits = k * (dense::log2(&weight) + dense::log2(denominator));
    Limit::check_bits(bits)?;
    // The average coefficient has more than half the bits of the largest.
    budget::reserve((choices * (48.0 + bits / 16.0)) as u64)?;
    Ok(choices / span)
}

/// The terms of `f^(p/q)` up to `p/q` times the span of `f`, by J. C. P. Miller's recurrence
/// `q n f(0) g(n) = sum of (p i - q m) f(i) g(m) over i + m = n`. Each term found is pushed to the
/// sums it enters, so gaps cost nothing. `None` once a term is not accepted.
fn miller(
    f: &Packed,
    lowest: Number,
    (p, q): (i64, i64),
    mut accept: impl FnMut(&Number) -> bool,
) -> Result<Option<Vec<(i128, Number)>>> {
    let number = |n: i128| i64::try_from(n).map_or_else(|_| BigInt::from(n).into(), Number::from);
    let (p, q) = (i128::from(p), i128::from(q));
    let end = f.span() * p / q;
    let mut sums = BTreeMap::<i128, Number>::new();
    let mut terms = Vec::new();
    let mut found = Some((0, lowest));
    while let Some((m, value)) = found.take() {
        if !accept(&value) {
            return Ok(None);
        }
        for (i, coefficient) in f.terms[1..].iter().take_while(|(i, _)| m + i <= end) {
            budget::poll()?;
            let sum = sums.entry(m + i).or_insert(Number::ZERO);
            *sum = &*sum + &(&(&number(p * i - q * m) * coefficient) * &value);
        }
        terms.push((m, value));
        Limit::Length.check(terms.len() as u64)?;
        if let Some((n, sum)) = std::iter::from_fn(|| sums.pop_first()).find(|(_, sum)| !sum.is_zero()) {
            found = Some((n, sum.divide(&(&number(q * n) * &f.terms[0].1))?));
        }
    }
    Ok(Some(terms))
}

/// Miller's recurrence for `f^(1/k)`, with its sums gathered in blocks by fast products.
fn dense_root(
    f: &Packed,
    lowest: Number,
    k: i64,
    mut accept: impl FnMut(&Number) -> bool,
) -> Result<Option<Vec<(i128, Number)>>> {
    let stride = f.stride();
    let f = f.to_dense(stride);
    let slope: Vec<_> = (0..).zip(&f).map(|(i, value)| value * &i.into()).collect();
    // An entry holds its sum until its turn comes, and its term from then on.
    let mut g = vec![Number::ZERO; (f.len() - 1) / k as usize + 1];
    g[0] = lowest;
    for n in 1..g.len() {
        budget::poll()?;
        let size = 1 << n.trailing_zeros();
        let (block, reach) = (&g[n - size..n], (2 * size).min(g.len() - n + size));
        let weighted: Vec<_> =
            (n - size..).zip(block).map(|(m, value)| value * &(k * m as i64).into()).collect();
        let (plus, minus) =
            (convolution::multiply(block, &slope[..reach]), convolution::multiply(&weighted, &f[..reach]));
        for (sum, (plus, minus)) in g[n..].iter_mut().zip(plus.iter().zip(&minus).take(reach).skip(size)) {
            *sum = &*sum + &(plus - minus);
        }
        g[n] = g[n].divide(&(&f[0] * &(k * n as i64).into()))?;
        if !accept(&g[n]) {
            return Ok(None);
        }
    }
    Ok(Some(spread(g, stride).collect()))
}
