//! Linear recurrence operators with polynomial coefficients.

use super::{N, check_order};
use crate::base::Result;
use crate::number::Number;
use crate::poly::dependence::{Echelon, Vector};
use crate::poly::{Polynomial, Quotient};

/// The sum of `coefficients[i](n) * a(n + i)`. The last coefficient is not zero.
#[derive(Clone, PartialEq)]
pub(super) struct Operator(pub Vec<Polynomial>);

/// `slope*n + offset`
pub(super) fn linear(slope: impl Into<Number>, offset: impl Into<Number>) -> Result<Quotient> {
    Quotient::from(N).scale(&slope.into()).add(&offset.into().into())
}

impl Operator {
    /// A multiple with coprime polynomials as its coefficients.
    pub fn cleared(coefficients: &[Quotient]) -> Result<Self> {
        let last = coefficients.iter().rposition(|coefficient| !coefficient.is_zero()).unwrap_or(0);
        Quotient::cleared(&coefficients[..=last]).map(Self)
    }

    pub fn order(&self) -> usize {
        self.0.len() - 1
    }

    pub fn degree(&self) -> i64 {
        self.0.iter().map(|coefficient| coefficient.degree(N)).max().unwrap_or(0)
    }

    pub fn leading(&self) -> &Polynomial {
        &self.0[self.order()]
    }

    pub fn quotients(&self) -> Vec<Quotient> {
        self.0.iter().cloned().map(Quotient::from).collect()
    }

    /// Its coefficients with this for `n`.
    pub fn at(&self, index: &Quotient) -> Result<Vec<Quotient>> {
        match index.as_constant() {
            Some(number) => self
                .0
                .iter()
                .map(|coefficient| coefficient.evaluate(N, &number).map(Quotient::from))
                .collect(),
            None => self.quotients().iter().map(|coefficient| coefficient.at(N, index.clone())).collect(),
        }
    }

    /// Its value at `n`, where `terms` start with `a(n)`. Those that are missing count as zero.
    pub fn applied(&self, n: i64, terms: &[Quotient]) -> Result<Quotient> {
        let mut used = self.0.iter().zip(terms).filter(|(weight, term)| !weight.is_zero() && !term.is_zero());
        used.try_fold(0.into(), |sum: Quotient, (weight, term)| {
            sum.add(&term.mul(&weight.evaluate(N, &n.into())?.into())?)
        })
    }

    /// The operator that applies `inner`, and then this one.
    pub fn after(&self, inner: &Self) -> Result<Self> {
        let mut product = vec![Polynomial::zero(); self.order() + inner.order() + 1];
        for (i, outer) in self.0.iter().enumerate() {
            for (j, coefficient) in inner.0.iter().enumerate() {
                product[i + j] = product[i + j].add(&outer.mul(&coefficient.translated(N, i as i64)?)?)?;
            }
        }
        Ok(Self(product))
    }

    /// Whether the other is some operator after this one. Without fractions no gcd is needed.
    pub fn divides(&self, other: &Self) -> Result<bool> {
        let mut rest = other.0.clone();
        while rest.len() > self.order() {
            crate::base::budget::look()?;
            let shift = rest.len() - 1 - self.order();
            let own = self
                .0
                .iter()
                .map(|coefficient| coefficient.translated(N, shift as i64))
                .collect::<Result<Vec<_>>>()?;
            let top = rest.pop().unwrap_or_default();
            for (place, entry) in rest.iter_mut().enumerate().filter(|_| !top.is_zero()) {
                let taken =
                    place.checked_sub(shift).map_or(Ok(Polynomial::zero()), |at| top.mul(&own[at]))?;
                *entry = entry.mul(&own[self.order()])?.sub(&taken)?;
            }
        }
        Ok(rest.iter().all(Polynomial::is_zero))
    }

    /// What is left of `rest` when its terms from `a(n + order)` on are written by the lower ones.
    fn remainder(&self, mut rest: Vec<Quotient>) -> Result<Vec<Quotient>> {
        while rest.len() > self.order() {
            let shift = rest.len() - 1 - self.order();
            let own = self.at(&linear(1, shift as i64)?)?;
            let factor = rest.pop().unwrap_or_else(|| 0.into()).div(&own[self.order()])?;
            for (entry, coefficient) in rest[shift..].iter_mut().zip(&own) {
                *entry = entry.sub(&factor.mul(coefficient)?)?;
            }
        }
        Ok(rest)
    }

    /// For the sequence that takes in turn a term of one that each annihilates.
    pub fn interleaved(classes: &[Self]) -> Result<Self> {
        let period = classes.len() as i64;
        let moved = (0..).zip(classes).map(|(class, own): (i64, _)| {
            Self::cleared(&own.at(&linear(1, Number::ratio(-class, period))?)?)
        });
        let common = Self::common_multiple(&moved.collect::<Result<Vec<_>>>()?)?;
        let mut spread = vec![Quotient::from(0); common.order() * classes.len() + 1];
        for (shift, coefficient) in common.at(&linear(Number::ratio(1, period), 0)?)?.into_iter().enumerate()
        {
            spread[shift * classes.len()] = coefficient;
        }
        Self::cleared(&spread)
    }

    /// The least common left multiple.
    fn common_multiple(operators: &[Self]) -> Result<Self> {
        let (mut echelon, mut remainders) = (Echelon::new(), vec![vec![Quotient::from(1)]; operators.len()]);
        for order in 0.. {
            check_order(order)?;
            let mut vector = Vector::new();
            for (position, (operator, remainder)) in operators.iter().zip(&mut remainders).enumerate() {
                let reduced = operator.remainder(std::mem::take(remainder))?;
                let entries = reduced.iter().enumerate().filter(|(_, entry)| !entry.is_zero());
                vector.extend(entries.map(|(place, entry)| ((position, place), entry.clone())));
                *remainder = [Ok(0.into())]
                    .into_iter()
                    .chain(reduced.iter().map(|entry| entry.translated(N, 1)))
                    .collect::<Result<_>>()?;
            }
            if let Some(factors) = echelon.insert(vector)? {
                return Self::cleared(&factors);
            }
        }
        unreachable!("the order meets its limit")
    }

    /// The greatest step between the terms that it mentions.
    pub fn spacing(&self) -> i64 {
        let used = (0..).zip(&self.0).filter(|(_, coefficient)| !coefficient.is_zero());
        used.fold(0, |step, (shift, _)| num_integer::gcd(step, shift)).max(1)
    }

    /// For each edge of its Newton polygon, the k and the polynomial in `n` of the z for which a solution may
    /// grow as `n!^k z^n`. The k ascend.
    pub fn edges(&self) -> Result<Vec<(Number, Polynomial)>> {
        let used = (0..).zip(&self.0).filter(|(_, coefficient)| !coefficient.is_zero());
        let points: Vec<(i64, i64, &Polynomial)> =
            used.map(|(shift, own)| (shift, own.degree(N), own)).collect();
        let (mut edges, mut corner) = (Vec::new(), 0);
        while corner + 1 < points.len() {
            let (start, height, _) = points[corner];
            let rate = |at: usize| Number::ratio(height - points[at].1, points[at].0 - start);
            let least =
                (corner + 1..points.len()).map(rate).min_by_key(Number::to_rational).unwrap_or(Number::ZERO);
            let on_edge: Vec<_> =
                (corner..points.len()).filter(|at| *at == corner || rate(*at) == least).collect();
            let rows = on_edge.iter().map(|at| (points[*at].0 - start, points[*at].2.leading(N)));
            edges.push((least, Polynomial::from_rows(N, rows)?));
            corner = on_edge[on_edge.len() - 1];
        }
        Ok(edges)
    }
}
