//! A shortcut for a series whose logarithmic derivative is that of a short product of Euler's functions E(x^m).
//!
//! Term n of a series follows from that up to n, and each of those terms is checked before the shortcut
//! gives that term. So nothing is guessed, and at the first difference the general route takes over.

use crate::base::{Result, budget};
use crate::number::Number;
use crate::number::pentagonal::{EulerProduct, MOST_TERMS};
use crate::series::View;

/// The term from which the shortcut is tried.
pub(in crate::series) const WORTH_TRYING: i64 = 256;
const LONGEST_STRIDE: usize = 64;
/// The most work, in divisions by E(x), that still beats a convolution; a multiplication costs half.
const MOST_WORK: f64 = 1.6;

pub(in crate::series) struct Eta {
    /// Strides and powers.
    factors: Vec<(usize, i64)>,
    product: EulerProduct,
    divisor_sums: Vec<i64>,
}

fn divisor_sums(count: usize) -> Vec<i64> {
    let mut sums = vec![0; count];
    for divisor in 1..count {
        sums.iter_mut().step_by(divisor).skip(1).for_each(|sum| *sum += divisor as i64);
    }
    sums
}

/// The term of the logarithmic derivative, if it is final and a small whole number.
fn whole(log_derivative: &View, n: usize) -> Result<Option<i64>> {
    let term = log_derivative.term(n as i64)?;
    Ok(term
        .value
        .as_number()
        .and_then(Number::to_i64)
        .filter(|value| term.factorial == 0 && value.unsigned_abs() < 1 << 48))
}

impl Eta {
    /// The product whose logarithmic derivative starts as this one does, if it is short.
    pub fn fitting(log_derivative: &View) -> Result<Option<Self>> {
        let mut eta = Self {
            factors: Vec::new(),
            product: EulerProduct::new([]),
            divisor_sums: divisor_sums(LONGEST_STRIDE + 1),
        };
        let mut work = 0.0;
        for stride in 1..=LONGEST_STRIDE {
            let excess = whole(log_derivative, stride)?.map(|term| eta.log_derivative(stride) - term);
            let Some(excess) = excess.filter(|excess| excess % stride as i64 == 0) else { return Ok(None) };
            let power = excess / stride as i64;
            work += (power as f64 / 2.0).max(-power as f64) / (stride as f64).sqrt();
            if work > MOST_WORK {
                return Ok(None);
            }
            eta.factors.extend((power != 0).then_some((stride, power)));
        }
        eta.product = EulerProduct::new(eta.factors.clone());
        Ok(Some(eta))
    }

    fn log_derivative(&self, n: usize) -> i64 {
        let reaching = self.factors.iter().filter(|(stride, _)| n.is_multiple_of(*stride));
        reaching.map(|(stride, power)| -power * *stride as i64 * self.divisor_sums[n / stride]).sum()
    }

    /// Term `n` of the series with constant term 1, unless its logarithmic derivative now differs from the product's.
    pub fn term(&mut self, log_derivative: &View, n: usize) -> Result<Option<Number>> {
        let mut term = None;
        while self.product.count() <= n.min(MOST_TERMS) {
            budget::poll()?;
            let next = self.product.count();
            if next >= self.divisor_sums.len() {
                self.divisor_sums = divisor_sums(2 * next);
            }
            if next > 0 && whole(log_derivative, next)? != Some(self.log_derivative(next)) {
                return Ok(None);
            }
            term = Some(self.product.next_term()).filter(|_| next == n);
        }
        Ok(term)
    }
}
