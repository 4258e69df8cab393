//! Simpler recurrences for a sequence. They are guessed from its terms, and then proven from the known one.

use super::operator::Operator;
use super::{Holonomic, N};
use crate::base::Result;
use crate::number::Number;
use crate::poly::{Polynomial, Quotient, Variable};

/// The terms that a guess is made from.
const SAMPLED: usize = 160;
const HIGHEST_GUESSED: usize = 32;
/// Above this order only small operators are looked for, since each large one that fits takes long to lift.
const HIGH_ORDER: usize = 24;
const FEW_UNKNOWNS: usize = 64;
/// A lower order is not worth more than this many times the coefficients.
const MOST_GROWTH: usize = 3;
/// The highest multiplicity of a root that is looked for, with and without symbols in the terms.
const MOST_REPEATS: [usize; 2] = [8, 64];

impl Holonomic {
    /// With the least order that can be found.
    pub(super) fn minimised(self) -> Result<Self> {
        if self.is_eventually_zero()? {
            return Self::new(Operator(vec![Polynomial::one()]), self.from, self.terms.clone())?
                .extended_to_earliest();
        }
        if self.order() >= 2 && self.operator.degree() == 0 {
            return self.in_lowest_terms()?.extended_to_earliest();
        }
        if self.order() < 2
            || !self.operator.0.iter().all(|own| own.is_gaussian() && own.variables().without(N).is_empty())
        {
            return self.extended_to_earliest();
        }
        let is_plain = |term: &Quotient| term.as_constant().filter(Number::is_gaussian);
        if self.run(self.from, self.order())?.iter().any(|term| is_plain(term).is_none()) {
            return self.extended_to_earliest();
        }
        let size = (self.order() + 1) * (self.operator.degree() as usize + 1);
        let count = SAMPLED.min(MOST_GROWTH * size * 2 + 40).max(3 * self.order());
        let terms: Vec<_> = self.run(self.from, count)?.iter().filter_map(is_plain).collect();
        let unknowns = if self.order() > HIGH_ORDER { FEW_UNKNOWNS } else { MOST_GROWTH * size + 8 };
        for order in 1..self.order().min(HIGHEST_GUESSED) {
            let Some(guessed) = crate::guess::recurrence_of_order(&terms, self.from, order, unknowns)? else {
                continue;
            };
            let forward =
                |dense| Quotient::from(Polynomial::from_dense(N, dense)).translated(N, order as i64);
            let coefficients = guessed.into_iter().rev().map(forward).collect::<Result<Vec<_>>>()?;
            if let Some(lower) = self.with_factor(Operator::cleared(&coefficients)?)? {
                return lower.extended_to_earliest();
            }
        }
        self.extended_to_earliest()
    }

    /// With constant coefficients: the denominator of the generating function of its late terms.
    fn in_lowest_terms(&self) -> Result<Self> {
        let below = self.quotient_from(N, self.from, self.from)?.denominator().clone();
        let operator =
            Operator((0..=below.degree(N)).rev().map(|power| below.coefficient(N, power)).collect());
        Self::new(operator, self.from, self.terms.clone())
    }

    /// With constant coefficients: the sum of its terms from `start` on, where term `origin` has the power 0.
    fn quotient_from(&self, variable: Variable, start: i64, origin: i64) -> Result<Quotient> {
        let (order, from) = (self.order() as i64, self.from.max(start));
        let below = Polynomial::from_rows(variable, (0..).zip(self.operator.0.iter().rev().cloned()))?;
        let terms =
            [vec![Quotient::from(0); order as usize], self.run(start, (from + order - start) as usize)?]
                .concat();
        let mut above = Quotient::from(0);
        for (n, run) in (start - origin..).zip(terms.windows(order as usize + 1)) {
            above = above.add(&self.operator.applied(0, run)?.mul(&Quotient::from(variable).pow(n)?)?)?;
        }
        above.div(&below.into())
    }

    /// The same with constant coefficients, unless that makes the order much higher.
    pub fn conventional(self) -> Result<Self> {
        const HIGHEST_GAIN: usize = 6;
        let constant = self.with_constant_coefficients()?.map(Self::minimised).transpose()?;
        Ok(constant.filter(|own| own.order() <= self.order() + HIGHEST_GAIN).unwrap_or(self))
    }

    /// The sequence under another operator M, if L = Q M and M a starts with enough zeros for Q to keep it so.
    fn with_factor(&self, factor: Operator) -> Result<Option<Self>> {
        let from = self.from.max(factor.leading().past_roots(N)?);
        for n in from..from + (self.order() - factor.order()) as i64 {
            if !factor.applied(n, &self.run(n, factor.order() + 1)?)?.vanishes()? {
                return Ok(None);
            }
        }
        if !factor.divides(&self.operator)? {
            return Ok(None);
        }
        let own = self.clone();
        Self::new(factor, from, std::rc::Rc::new(move |n| own.term(n))).map(Some)
    }

    /// With constant coefficients, if it has such a recurrence. The roots of that are among the present one's.
    pub(super) fn with_constant_coefficients(&self) -> Result<Option<Self>> {
        if self.operator.degree() == 0 {
            return Ok(Some(self.clone()));
        }
        let Some((_, roots)) = self.operator.edges()?.into_iter().find(|(rate, _)| rate.is_zero()) else {
            return Ok(None);
        };
        let distinct = roots.cofactor(&roots.gcd(&roots.derivative(N))?)?;
        let as_operator = |polynomial: &Polynomial| {
            Operator((0..=polynomial.degree(N)).map(|k| polynomial.coefficient(N, k)).collect())
        };
        let (step, is_numeric) =
            (as_operator(&distinct), self.operator.0.iter().all(|own| own.variables().without(N).is_empty()));
        let most = MOST_REPEATS[usize::from(is_numeric)].min(SAMPLED / step.order() + 1);
        let mut terms = self.run(self.from, most * step.order() + self.order() + 2)?;
        for repeats in 1..=most {
            terms = terms.windows(step.order() + 1).map(|run| step.applied(0, run)).collect::<Result<_>>()?;
            if terms.iter().all(Quotient::is_zero) {
                let (operator, own) = (as_operator(&distinct.pow(repeats as u64)?), self.clone());
                let image = super::closure::applied(&operator, self)?;
                if image.is_eventually_zero()? {
                    return Self::new(
                        operator,
                        image.from.max(self.from),
                        std::rc::Rc::new(move |n| own.term(n)),
                    )?
                    .extended_to_earliest()
                    .map(Some);
                }
                break;
            }
        }
        Ok(None)
    }

    /// The sum of its terms from `start` on times powers of the variable, if that is a quotient of polynomials.
    pub(super) fn generating_function(&self, variable: Variable, start: i64) -> Result<Option<Quotient>> {
        self.with_constant_coefficients()?.map(|own| own.quotient_from(variable, start, 0)).transpose()
    }
}
