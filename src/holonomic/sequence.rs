//! A sequence that is fixed by a linear recurrence and its first terms.

use std::cell::RefCell;
use std::rc::Rc;

use super::expression::Terms;
use super::operator::Operator;
use super::{Expression, Kind, N, Source, closure, within_search};
use crate::base::{ErrorKind, Result, budget};
use crate::poly::{Polynomial, Quotient};

/// From `from` on, every term has a value, the operator gives zero, and its last coefficient does not.
/// Cloning is cheap.
#[derive(Clone)]
pub(crate) struct Holonomic {
    pub(super) operator: Operator,
    pub(super) from: i64,
    /// By the definition. It may have no value below `from`.
    pub(super) terms: Terms,
    /// The terms from `from` on.
    known: Rc<RefCell<Vec<Quotient>>>,
}

impl Holonomic {
    /// The operator must hold from `from` on.
    pub(super) fn new(operator: Operator, from: i64, terms: Terms) -> Result<Self> {
        let unused = operator.0.iter().take_while(|coefficient| coefficient.is_zero()).count() as i64;
        let lowered =
            operator.0[unused as usize..].iter().map(|coefficient| coefficient.translated(N, -unused));
        let operator = Operator(lowered.collect::<Result<_>>()?);
        let from = (from + unused).max(operator.leading().past_roots(N)?);
        within_search("the index from which the recurrence holds", from as u64, (10, 1))?;
        let operator = Operator::cleared(&operator.quotients())?;
        Ok(Self { operator, from, terms, known: Rc::default() })
    }

    /// With `coefficients[i](n) * a(n + i)` adding up to zero from `from` on.
    pub fn with_recurrence(
        coefficients: Vec<Polynomial>,
        from: i64,
        terms: impl Fn(i64) -> Result<Quotient> + 'static,
    ) -> Result<Self> {
        Self::new(Operator(coefficients), from, Rc::new(terms))
    }

    /// For a formula whose only index is `n`.
    pub fn of(expression: &Expression) -> Result<Self> {
        Self::unreduced(expression)?.minimised()
    }

    /// The order may be higher than it need be.
    pub(super) fn unreduced(expression: &Expression) -> Result<Self> {
        let terms: Terms = {
            let expression = expression.clone();
            Rc::new(move |n| expression.term(n))
        };
        match (expression.kind(), expression.period(N)) {
            (Kind::Entry(source, index), _) if index.as_polynomial() == Some(&N.into()) => source.holonomic(),
            (_, 1) => closure::derive(expression, terms),
            (_, period) => {
                within_search("the period", period as u64, (1, 4))?;
                let classes = (0..period).map(|class| {
                    crate::base::stack::deeper(|| Self::of(&expression.section(period, class)?))
                });
                let classes = classes.collect::<Result<Vec<_>>>()?;
                let from = classes.iter().map(|own| own.from * period).max().unwrap_or(0);
                Self::new(
                    Operator::interleaved(&classes.into_iter().map(|own| own.operator).collect::<Vec<_>>())?,
                    from,
                    terms,
                )
            }
        }
    }

    pub(super) fn order(&self) -> usize {
        self.operator.order()
    }

    /// Its term at this index, as a formula.
    pub fn entry(&self, index: Expression) -> Result<Expression> {
        let (own, derived) = (self.clone(), self.clone());
        Expression::new(Kind::Entry(Source::new(move |n| own.term(n), move || Ok(derived.clone())), index))
    }

    pub(super) fn term(&self, n: i64) -> Result<Quotient> {
        if n < self.from {
            return (self.terms)(n);
        }
        crate::base::Limit::Length.check((n - self.from) as u64)?;
        loop {
            let count = self.known.borrow().len();
            if let Some(term) = self.known.borrow().get((n - self.from) as usize) {
                return Ok(term.clone());
            }
            budget::poll()?;
            let next = match count.checked_sub(self.order()) {
                None => (self.terms)(self.from + count as i64)?,
                Some(first) => {
                    let at = self.from + first as i64;
                    let lead = self.operator.leading().evaluate(N, &at.into())?.neg();
                    self.operator.applied(at, &self.known.borrow()[first..])?.div(&lead.into())?
                }
            };
            self.known.borrow_mut().push(next);
        }
    }

    pub(super) fn run(&self, first: i64, count: usize) -> Result<Vec<Quotient>> {
        (first..first + count as i64).map(|n| self.term(n)).collect()
    }

    /// `None` where an early term has no value.
    pub(super) fn early_term(&self, n: i64) -> Result<Option<Quotient>> {
        match self.term(n) {
            Err(error) if n < self.from && error.kind() == ErrorKind::Invalid => Ok(None),
            term => term.map(Some),
        }
    }

    pub(super) fn is_eventually_zero(&self) -> Result<bool> {
        self.run(self.from, self.order())?.iter().try_fold(true, |all, term| Ok(all && term.vanishes()?))
    }

    /// Whether the operator gives zero at this index, with a value for each term in it.
    pub(super) fn holds_at(&self, n: i64) -> Result<bool> {
        let terms = (n..=n + self.order() as i64).map(|index| self.early_term(index));
        match terms.collect::<Result<Option<Vec<_>>>>()? {
            Some(terms) => self.operator.applied(n, &terms)?.vanishes(),
            None => Ok(false),
        }
    }

    /// The same, with `from` as low as the terms allow.
    pub(super) fn extended_to_earliest(&self) -> Result<Self> {
        let mut from = self.from;
        while from > 0
            && !self.operator.leading().evaluate(N, &(from - 1).into())?.is_zero()
            && self.holds_at(from - 1)?
        {
            from -= 1;
        }
        Ok(if from == self.from { self.clone() } else { Self { from, known: Rc::default(), ..self.clone() } })
    }
}
