//! The linear recurrence that the terms of an algebraic series obey.
//!
//! Modulo a squarefree `P(x, y)` of degree `d` in `y`, the derivatives of `y` lie with 1 in a space
//! of dimension `d` over the rational functions of `x`. Their first linear dependence is a
//! differential equation for every root at once, and comparing coefficients gives the recurrence.

use super::Polynomial;
use super::Variable;
use super::recurrence::Recurrence;
use crate::base::{Error, ErrorKind, Result};
use crate::number::Number;

const X: Variable = Variable::X;
const Y: Variable = Variable::Y;

const HIGHEST_DEGREE: usize = 24;
/// What a derivation may spend, in products of two short terms.
const EFFORT: u64 = 400_000;

/// For every Laurent series `y` that makes the sum of `equation[j](x) y^j` zero. `None` if the
/// equation has no `y`, or if the derivation is too costly.
pub(crate) fn recurrence(equation: &[Vec<Number>]) -> Result<Option<Recurrence>> {
    let rows = (0..).zip(equation).map(|(j, row)| (j, Polynomial::from_dense(X, row.clone())));
    let equation = Polynomial::from_rows(Y, rows)?;
    if !(1..=HIGHEST_DEGREE as i64).contains(&equation.degree(Y)) {
        return Ok(None);
    }
    match Derivation::new(&equation).and_then(|mut derivation| derivation.differential_equation()) {
        Ok(operator) => Recurrence::of_operator(&operator).map(Some),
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
