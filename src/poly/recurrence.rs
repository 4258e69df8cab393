//! Linear recurrences with polynomial coefficients.

use super::{Polynomial, Variable};
use crate::base::{Result, budget};
use crate::number::splitting::Leap;
use crate::number::{Number, convolution, integer};

/// The sum of `c_j(n) a(n - j)` is zero for all `n` from `valid_from` on.
#[derive(Clone, Debug)]
pub(crate) struct Recurrence {
    /// The `c_j`, lowest power first, with (Gaussian) integer coefficients.
    pub coefficients: Vec<Vec<Number>>,
    pub valid_from: i64,
}

impl Recurrence {
    /// For a differential equation, written with the factor of y^(k) at Y^(k + 1) and the free term at Y^0.
    ///
    /// The term `x^i y^(k)` gives `a(m - i + k)` times a falling factorial to the coefficient of `x^m`.
    pub fn of_operator(operator: &Polynomial) -> Result<Self> {
        let mut terms = Vec::new();
        for (place, row) in operator.rows(Variable::Y).into_iter().filter(|(place, _)| *place > 0) {
            terms.extend(row.terms().map(|(powers, value)| (powers[0], place - 1, value.clone())));
        }
        let reach = terms.iter().map(|(i, k, _)| k - i).max().unwrap_or(0);
        let mut coefficients = Vec::<Vec<Number>>::new();
        for (i, k, value) in terms {
            let j = reach - (k - i);
            let factors = (j..j + k).map(|root| [Number::from(-root), Number::ONE]);
            let falling =
                factors.fold(vec![value], |product, factor| convolution::multiply(&product, &factor));
            coefficients.resize(coefficients.len().max(j as usize + 1), Vec::new());
            // The orders ascend, so the new polynomial is the longest so far.
            let earlier = coefficients[j as usize].iter().chain(std::iter::repeat(&Number::ZERO));
            coefficients[j as usize] = falling.iter().zip(earlier).map(|(a, b)| a + b).collect();
        }
        let free = operator.coefficient(Variable::Y, 0);
        let valid_from = if free.is_zero() { i64::MIN } else { free.degree(Variable::X) + reach + 1 };
        Ok(Self { coefficients, valid_from })
    }

    fn weights_at(&self, n: i64) -> impl Iterator<Item = Number> {
        let at = move |c: &Vec<Number>| {
            c.iter().rev().fold(Number::ZERO, |sum, value| &(&sum * &n.into()) + value)
        };
        self.coefficients.iter().map(at)
    }

    pub fn order(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// That of the terms times n!.
    pub fn times_factorial(mut self) -> Self {
        let mut falling = vec![Number::ONE];
        for (lag, coefficient) in (0..).zip(&mut self.coefficients) {
            *coefficient = convolution::multiply(coefficient, &falling);
            falling = convolution::multiply(&falling, &[Number::from(-lag), Number::ONE]);
        }
        self
    }

    /// `a(n)` by binary splitting, from the terms up to `a(known)`, the latest first.
    pub fn far_term(&self, known: i64, latest: &[Number], n: i64) -> Result<Option<Number>> {
        let Some(mut leap) = Leap::new(latest, false).filter(|_| known >= self.valid_from) else {
            return Ok(None);
        };
        for index in known + 1..=n {
            budget::poll()?;
            let weights: Vec<_> = self.weights_at(index).collect();
            if leap.step(&weights[1..], &-&weights[0]).is_none() {
                return Ok(None);
            }
        }
        Ok(leap.finish())
    }

    /// `a(n)`, where `earlier(j)` is `a(n - j)`; `None` where the recurrence does not fix it.
    pub fn next(&self, n: i64, earlier: impl Fn(usize) -> Number) -> Option<Number> {
        let mut weights = self.weights_at(n);
        let lead = -&weights.next()?;
        if n < self.valid_from || lead.is_zero() {
            return None;
        }
        let used = (1..).zip(weights).filter(|(_, weight)| !weight.is_zero());
        let pairs: Vec<_> = used.map(|(lag, weight)| (weight, earlier(lag))).collect();
        let sum = convolution::dot(pairs.iter().map(|(factor, term)| (factor, term)));
        // Among residues even zero needs the inverse.
        if let Some(modulus) = pairs.iter().find_map(|(_, term)| term.modulus()) {
            return sum.modulo(&modulus).and_then(|sum| sum.divide(&lead)).ok();
        }
        if let (Some(sum), Some(lead)) = (sum.integer(), lead.integer()) {
            let (whole, rest) = integer::div_rem(&sum, &lead);
            let whole = Number::from(whole);
            return Some(if rest.bits() == 0 {
                whole
            } else {
                &whole + &Number::ratio(rest, lead.into_owned())
            });
        }
        sum.divide(&lead).ok()
    }
}
