//! The linear recurrence that the terms of an algebraic series obey.
//!
//! Modulo a squarefree `P(x, y)` of degree `d` in `y`, the derivatives of `y` lie with 1 in a space
//! of dimension `d` over the rational functions of `x`. Their first linear dependence is a
//! differential equation for every root at once, and comparing coefficients gives the recurrence.

use super::Polynomial;
use super::Variable;
use crate::base::{Error, ErrorKind, Result};
use crate::number::{Number, convolution, integer};

const X: Variable = Variable::X;
const Y: Variable = Variable::Y;

const HIGHEST_DEGREE: usize = 24;
/// What a derivation may spend, in products of two short terms.
const EFFORT: u64 = 400_000;

/// The sum of `c_j(n) a(n - j)` is zero for all `n` from `valid_from` on.
#[derive(Clone, Debug)]
pub(crate) struct Recurrence {
    /// The `c_j`, lowest power first, with (Gaussian) integer coefficients.
    pub coefficients: Vec<Vec<Number>>,
    pub valid_from: i64,
}

impl Recurrence {
    /// `a(n)`, where `earlier(j)` is `a(n - j)`; `None` where the recurrence does not fix it.
    pub fn next(&self, n: i64, earlier: impl Fn(usize) -> Number) -> Option<Number> {
        let point = Number::from(n);
        let at = |c: &[Number]| c.iter().rev().fold(Number::ZERO, |sum, value| &(&sum * &point) + value);
        let lead = -&at(&self.coefficients[0]);
        if n < self.valid_from || lead.is_zero() {
            return None;
        }
        let used = self.coefficients.iter().enumerate().skip(1).filter(|(_, c)| !c.is_empty());
        let pairs: Vec<_> = used.map(|(j, c)| (at(c), earlier(j))).collect();
        let sum = convolution::dot(pairs.iter().map(|(factor, term)| (factor, term)));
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

/// For every Laurent series `y` that makes the sum of `equation[j](x) y^j` zero. `None` if the
/// equation has no `y`, or if the derivation is too costly.
pub(crate) fn recurrence(equation: &[Vec<Number>]) -> Result<Option<Recurrence>> {
    let rows = (0..).zip(equation).map(|(j, row)| (j, Polynomial::from_dense(X, row.clone())));
    let equation = Polynomial::from_rows(Y, rows)?;
    if !(1..=HIGHEST_DEGREE as i64).contains(&equation.degree(Y)) {
        return Ok(None);
    }
    match Derivation::new(&equation).and_then(|mut derivation| derivation.differential_equation()) {
        Ok(operator) => compare_coefficients(&operator).map(Some),
        Err(error) if error.kind() == ErrorKind::Limit => Ok(None),
        Err(error) => Err(error),
    }
}

/// Arithmetic modulo the equation. A vector is a polynomial whose powers of `y` are its places.
struct Derivation {
    equation: Polynomial,
    degree: i64,
    effort_left: u64,
}

fn leading_row(polynomial: &Polynomial) -> Polynomial {
    polynomial.coefficient(Y, polynomial.degree(Y))
}

impl Derivation {
    fn new(equation: &Polynomial) -> Result<Self> {
        let mut derivation = Self { equation: Polynomial::zero(), degree: 0, effort_left: EFFORT };
        derivation.charge_gcd(equation, equation.degree(Y) as u64)?;
        let [squarefree, _, _] = equation.cancel(&equation.derivative(Y))?;
        (derivation.degree, derivation.equation) = (squarefree.degree(Y), squarefree.primitive()?);
        Ok(derivation)
    }

    fn charge(&mut self, effort: u64) -> Result<()> {
        let left = self.effort_left.checked_sub(effort);
        self.effort_left =
            left.ok_or_else(|| Error::of_kind(ErrorKind::Limit, "the derivation is too costly"))?;
        Ok(())
    }

    fn charge_gcd(&mut self, polynomial: &Polynomial, times: u64) -> Result<()> {
        let length = polynomial.degree(X) as u64 + 1;
        self.charge(
            (length.saturating_mul(length) / 4).saturating_mul(times * (1 + polynomial.height_bits() / 64)),
        )
    }

    fn mul(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        let words = 1 + (a.height_bits() + b.height_bits()) / 64;
        self.charge(((a.term_count() * b.term_count()) as u64).saturating_mul(words))?;
        a.mul(b)
    }

    /// `(factor, rest)`: the rest is `factor * vector` less the multiple of `pivot` that clears its top place.
    fn clear_top(&mut self, vector: &Polynomial, pivot: &Polynomial) -> Result<(Polynomial, Polynomial)> {
        let [own, factor] = self.without_common_factor(&leading_row(vector), &leading_row(pivot))?;
        let multiple = self.mul(&own.shift(Y, vector.degree(Y) - pivot.degree(Y))?, pivot)?;
        let rest = self.mul(vector, &factor)?.sub(&multiple)?;
        Ok((factor, rest))
    }

    /// The second is a polynomial in `x`.
    fn without_common_factor(&mut self, a: &Polynomial, b: &Polynomial) -> Result<[Polynomial; 2]> {
        self.charge_gcd(b, 1 + a.term_count() as u64 / (a.degree(X) as u64 + 1))?;
        let common = a.gcd(b)?.primitive()?;
        Ok([a.cofactor(&common)?, b.cofactor(&common)?])
    }

    /// `above/below` modulo the equation, where `below` has no `y`.
    fn reduced(&mut self, mut above: Polynomial, mut below: Polynomial) -> Result<[Polynomial; 2]> {
        while above.degree(Y) >= self.degree {
            let (factor, rest) = self.clear_top(&above, &self.equation.clone())?;
            (above, below) = (rest, self.mul(&below, &factor)?);
        }
        self.without_common_factor(&above, &below)
    }

    /// Adds vector number `index` to an echelon basis. If it depends on the earlier ones, returns
    /// the combination that is zero, with the factor of vector `k` in place `k`.
    fn insert(
        &mut self,
        basis: &mut Vec<Polynomial>,
        [above, below]: &[Polynomial; 2],
    ) -> Result<Option<Polynomial>> {
        // The places below this one record how a row was made.
        let record = self.degree + 1;
        let mut row = above.shift(Y, record)?.add(&below.shift(Y, basis.len() as i64)?)?;
        while let Some(pivot) = basis.iter().find(|pivot| pivot.degree(Y) == row.degree(Y)) {
            let rest = self.clear_top(&row, pivot)?.1;
            let [primitive, _] = self.without_common_factor(&rest, &leading_row(&rest))?;
            row = primitive.primitive()?;
        }
        if row.degree(Y) < record {
            return Ok(Some(row));
        }
        basis.push(row);
        Ok(None)
    }

    /// `y' = -P_x/P_y`, as the combination of the `y^k P_y` that cancels `P_x`.
    fn slope(&mut self) -> Result<[Polynomial; 2]> {
        let mut basis = Vec::new();
        let mut vector = [self.equation.derivative(Y), Polynomial::one()];
        for _ in 0..self.degree {
            self.insert(&mut basis, &vector)?;
            let [above, below] = vector;
            vector = self.reduced(above.shift(Y, 1)?, below)?;
        }
        let target = self.reduced(self.equation.derivative(X), Polynomial::one())?;
        let spans = basis.len() as i64 == self.degree;
        let combination = self.insert(&mut basis, &target)?.filter(|_| spans);
        let combination = combination.ok_or_else(|| Error::new("the equation has a repeated root"))?;
        let below = leading_row(&combination);
        Ok([combination.sub(&below.shift(Y, self.degree)?)?, below])
    }

    /// Place 0 has the term without `y`, and place `k + 1` the factor of the `k`th derivative.
    fn differential_equation(&mut self) -> Result<Polynomial> {
        let [slope_above, slope_below] = self.slope()?;
        let mut basis = Vec::new();
        self.insert(&mut basis, &[Polynomial::one(), Polynomial::one()])?;
        let mut vector = self.reduced(Polynomial::monomial(Number::ONE, Y, 1), Polynomial::one())?;
        loop {
            if let Some(combination) = self.insert(&mut basis, &vector)? {
                return combination.primitive();
            }
            // (a/b)' = (a_x - a b'/b + a_y y')/b, over the least denominator of b'/b and y'.
            let [a, b] = vector;
            let [log_above, log_below] = self.without_common_factor(&b.derivative(X), &b)?;
            let [log_only, slope_only] = self.without_common_factor(&log_below, &slope_below)?;
            let along_x = self.mul(&a.derivative(X), &log_below)?.sub(&self.mul(&a, &log_above)?)?;
            let along_y = self.mul(&a.derivative(Y), &slope_above)?;
            let above = self.mul(&along_x, &slope_only)?.add(&self.mul(&along_y, &log_only)?)?;
            let below = self.mul(&b, &log_below.mul(&slope_only)?)?;
            vector = self.reduced(above, below)?;
        }
    }
}

/// The term `x^i y^(k)` gives `a(m - i + k)` times a falling factorial to the coefficient of `x^m`.
fn compare_coefficients(operator: &Polynomial) -> Result<Recurrence> {
    let mut terms = Vec::new();
    for (place, row) in operator.rows(Y).into_iter().filter(|(place, _)| *place > 0) {
        terms.extend(row.terms().map(|(powers, value)| (powers[0], place - 1, value.clone())));
    }
    let reach = terms.iter().map(|(i, k, _)| k - i).max().unwrap_or(0);
    let mut coefficients = Vec::<Vec<Number>>::new();
    for (i, k, value) in terms {
        let j = reach - (k - i);
        let factors = (j..j + k).map(|root| [Number::from(-root), Number::ONE]);
        let falling = factors.fold(vec![value], |product, factor| convolution::multiply(&product, &factor));
        coefficients.resize(coefficients.len().max(j as usize + 1), Vec::new());
        // The orders ascend, so the new polynomial is the longest so far.
        let earlier = coefficients[j as usize].iter().chain(std::iter::repeat(&Number::ZERO));
        coefficients[j as usize] = falling.iter().zip(earlier).map(|(a, b)| a + b).collect();
    }
    let free = operator.coefficient(Y, 0);
    let valid_from = if free.is_zero() { i64::MIN } else { free.degree(X) + reach + 1 };
    Ok(Recurrence { coefficients, valid_from })
}
