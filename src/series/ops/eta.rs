//! A shortcut for a series whose logarithmic derivative is that of a short product of Euler's functions E(x^m).
//!
//! Term n of a series follows from that up to n, and each of those terms is checked before the shortcut
//! gives that term. So nothing is guessed, and at the first difference the general route takes over.

use crate::base::{Result, budget};
use crate::number::Number;
use crate::number::pentagonal::{EulerProduct, LARGEST_MODULUS, positive_product};
use crate::series::{Recipe, Series, Term, View};

/// The term from which the shortcut is tried.
pub(in crate::series) const WORTH_TRYING: i64 = 256;
const LONGEST_STRIDE: usize = 64;
/// The most work, in divisions by E(x), that still beats a convolution; a multiplication costs half.
const MOST_WORK: f64 = 1.6;

const MOST_WORK_ON_RESIDUES: f64 = 50.0;
const HIGHEST_POWER: i64 = 240;
const MOST_FACTORS: usize = 6;

pub(in crate::series) struct Eta {
    /// Strides and powers.
    factors: Vec<(usize, i64)>,
    route: Route,
    /// The terms of the logarithmic derivative below this were checked.
    checked: usize,
    divisor_sums: Vec<i64>,
}

enum Route {
    TermByTerm(EulerProduct),
    /// For high positive powers: the first terms, made afresh when more are needed.
    AllAtOnce(Vec<Number>),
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
    pub fn fitting(log_derivative: &View, modulus: Option<i64>) -> Result<Option<Self>> {
        let mut eta = Self {
            factors: Vec::new(),
            route: Route::AllAtOnce(Vec::new()),
            checked: 1,
            divisor_sums: divisor_sums(LONGEST_STRIDE + 1),
        };
        let mut work = 0.0;
        for stride in 1..=LONGEST_STRIDE {
            let excess = whole(log_derivative, stride)?.map(|term| eta.log_derivative(stride) - term);
            let Some(excess) = excess.filter(|excess| excess % stride as i64 == 0) else { return Ok(None) };
            let power = excess / stride as i64;
            work += (power as f64 / 2.0).max(-power as f64) / (stride as f64).sqrt();
            eta.factors.extend((power != 0).then_some((stride, power)));
            let suits_squaring =
                modulus.is_none() && eta.factors.iter().all(|(_, power)| (1..=HIGHEST_POWER).contains(power));
            if work > modulus.map_or(MOST_WORK, |_| MOST_WORK_ON_RESIDUES)
                && (!suits_squaring || eta.factors.len() > MOST_FACTORS)
            {
                return Ok(None);
            }
        }
        if modulus.is_some() || eta.factors.iter().any(|(_, power)| *power < 0) {
            eta.route = Route::TermByTerm(EulerProduct::new(eta.factors.clone(), modulus));
        }
        Ok(Some(eta))
    }

    fn log_derivative(&self, n: usize) -> i64 {
        let reaching = self.factors.iter().filter(|(stride, _)| n.is_multiple_of(*stride));
        reaching.map(|(stride, power)| -power * *stride as i64 * self.divisor_sums[n / stride]).sum()
    }

    /// Term `n` of the series with constant term 1, unless its logarithmic derivative now differs from the product's.
    pub fn term(&mut self, log_derivative: &View, n: usize) -> Result<Option<Number>> {
        if matches!(&self.route, Route::TermByTerm(product) if !product.reaches(n)) {
            return Ok(None);
        }
        while self.checked <= n {
            budget::poll()?;
            if self.checked >= self.divisor_sums.len() {
                self.divisor_sums = divisor_sums(2 * self.checked);
            }
            if whole(log_derivative, self.checked)? != Some(self.log_derivative(self.checked)) {
                return Ok(None);
            }
            self.checked += 1;
        }
        Ok(match &mut self.route {
            Route::TermByTerm(product) => (product.count()..=n).map(|_| product.next_term()).last(),
            Route::AllAtOnce(terms) => {
                if n >= terms.len() {
                    *terms = positive_product(&self.factors, budget::next_length(n as u64) as usize);
                }
                Some(terms[n].clone())
            }
        })
    }
}

impl Series {
    /// A series with the same residues. Where it is a product of Euler's functions, its terms stay below the modulus.
    pub fn congruent(&self, modulus: &Number) -> Result<Series> {
        let modulus = modulus.to_i64().filter(|word| (1..LARGEST_MODULUS).contains(word));
        let is_plain = |view: &&View| {
            view.scale.is_integer() && self.variables().count() == 1 && self.modulus().is_none()
        };
        let Some(view) = self.as_lazy().map(|lazy| &lazy.view).filter(is_plain) else {
            return Ok(self.clone());
        };
        let (Recipe::WithLogDerivative(log_derivative), Some(_)) = (&view.node.recipe, modulus) else {
            return Ok(self.clone());
        };
        let (exact, log_derivative, eta) =
            (view.node.clone(), log_derivative.view()?, std::cell::Cell::new(None));
        let core = Self::computed(exact.variables, 0, Recipe::Opaque, move |_, n| {
            let fitted = if n == WORTH_TRYING { Eta::fitting(&log_derivative, modulus)? } else { eta.take() };
            if let Some(mut fitted) = fitted
                && let Some(term) = fitted.term(&log_derivative, n as usize)?
            {
                eta.set(Some(fitted));
                return Ok(Term::plain(term.into()));
            }
            exact.term(n)
        });
        Ok(Self::viewing(View { node: core.view()?.node, ..view.clone() }, self.variables()))
    }
}
