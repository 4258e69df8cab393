//! Reads a recipe back as a quotient of polynomials: a lazy rational function, or an algebraic equation.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::{Result, budget, error::attempt, stack};
use crate::poly::{Polynomial, Quotient, Variable};
use crate::series::{Form, Node, Recipe, Series, leading_variable};

/// An equation with larger parts than this is left to the term-by-term solver.
const MOST_TERMS: usize = 200;
const HIGHEST_POWER: u64 = 24;
const HIGHEST_DEGREE: i64 = 2000;

struct Recovery<'a> {
    /// The node that stands for a spare variable.
    unknown: Option<(&'a Rc<Node>, Variable)>,
    seen: FxHashMap<*const Node, Option<Quotient>>,
}

macro_rules! known {
    ($reading:expr) => {
        match $reading? {
            Some(quotient) => quotient,
            None => return Ok(None),
        }
    };
}

impl Recovery<'_> {
    fn series(&mut self, series: &Series) -> Result<Option<Quotient>> {
        let lazy = match &series.0 {
            Form::Exact(exact) => return Ok(self.if_manageable(exact.quotient.clone())),
            Form::Lazy(lazy) => lazy,
        };
        let view = &lazy.view;
        let mut quotient = known!(stack::deeper(|| self.node(&view.node)));
        let (inner, outer) = (leading_variable(view.node.variables), leading_variable(lazy.variables));
        let power = |exponent| Quotient::from(Polynomial::monomial(1.into(), outer, 1)).pow(exponent);
        if inner != outer || view.stretch != 1 {
            if !view.node.is_rational {
                return Ok(None);
            }
            quotient = quotient.substitute(&[(inner, power(view.stretch)?)])?;
        }
        Ok(self.if_manageable(quotient.scale(&view.scale).mul(&power(view.shift)?)?))
    }

    fn if_manageable(&self, quotient: Quotient) -> Option<Quotient> {
        let fits = |part: &Polynomial| {
            part.term_count() <= MOST_TERMS
                && part.variables().iter().all(|v| part.degree(v) <= HIGHEST_DEGREE)
        };
        (self.unknown.is_none() || fits(quotient.numerator()) && fits(quotient.denominator()))
            .then_some(quotient)
    }

    fn node(&mut self, node: &Rc<Node>) -> Result<Option<Quotient>> {
        if let Some((_, variable)) = self.unknown.filter(|(unknown, _)| Rc::ptr_eq(unknown, node)) {
            return Ok(Some(Polynomial::monomial(1.into(), variable, 1).into()));
        }
        if let Some(quotient) = node.exact.get() {
            return Ok(self.if_manageable(quotient.clone()));
        }
        if let Some(seen) = self.seen.get(&Rc::as_ptr(node)) {
            return Ok(seen.clone());
        }
        budget::look()?;
        let quotient = self.recipe(&node.recipe)?.and_then(|quotient| self.if_manageable(quotient));
        // A chain of large products would keep every link; only a node with other users is worth it.
        if Rc::strong_count(node) > 3 {
            self.seen.insert(Rc::as_ptr(node), quotient.clone());
        }
        Ok(quotient)
    }

    fn recipe(&mut self, recipe: &Recipe) -> Result<Option<Quotient>> {
        Ok(Some(match recipe {
            Recipe::Exact(quotient) => quotient.clone(),
            Recipe::Sum(parts) => {
                let mut sum = Quotient::from(Polynomial::zero());
                for part in parts {
                    let Some(so_far) = self.if_manageable(sum) else { return Ok(None) };
                    sum = so_far.add(&known!(self.series(part)))?;
                }
                sum
            }
            Recipe::Product(a, b) => known!(self.series(a)).mul(&known!(self.series(b)))?,
            Recipe::Quotient(a, b) => known!(self.series(a)).div(&known!(self.series(b)))?,
            Recipe::Power(base, exponent) => match exponent.to_i64() {
                Some(whole) if self.unknown.is_none() || whole.unsigned_abs() <= HIGHEST_POWER => {
                    known!(self.series(base)).pow(whole)?
                }
                _ => return Ok(None),
            },
            Recipe::Dilation(source, ratio) if source.is_rational() => {
                let argument = Polynomial::monomial(ratio.clone(), source.variable(), 1);
                known!(self.series(source)).substitute(&[(source.variable(), argument.into())])?
            }
            _ => return Ok(None),
        }))
    }
}

impl Series {
    /// Whether it is known to be a quotient of polynomials, at hand or not.
    pub fn is_rational(&self) -> bool {
        self.as_lazy().is_none_or(|lazy| lazy.view.node.is_rational)
    }

    /// Whether it is made from polynomials by sums and products alone.
    pub fn is_plainly_polynomial(&self) -> bool {
        match &self.0 {
            Form::Exact(exact) => exact.quotient.as_polynomial().is_some(),
            Form::Lazy(lazy) => lazy.view.node.is_polynomial && lazy.view.shift >= 0,
        }
    }

    /// The quotient of polynomials that it is known to be, worked out now if it was lazy.
    /// One that is too large to write down stays a series.
    pub fn exact(&self) -> Result<Option<Quotient>> {
        let Some(node) = self.as_lazy().map(|lazy| &lazy.view.node) else {
            return Ok(self.as_quotient().cloned());
        };
        if !node.is_rational {
            return Ok(None);
        }
        let mut recovery = Recovery { unknown: None, seen: FxHashMap::default() };
        let Some(quotient) = attempt(recovery.node(node))?.flatten() else { return Ok(None) };
        node.exact.get_or_init(|| quotient);
        Ok(attempt(recovery.series(self))?.flatten())
    }

    /// The quotient, if it is known to have finitely many terms in its first variable.
    pub fn finite(&self) -> Result<Option<Quotient>> {
        if !self.is_rational() || self.is_plainly_endless()? {
            return Ok(None);
        }
        let variable = self.variable();
        Ok(self.exact()?.filter(|quotient| {
            quotient.denominator().valuation(variable) == quotient.denominator().degree(variable)
        }))
    }

    /// The polynomial that it is known to be.
    pub fn polynomial(&self) -> Result<Option<Polynomial>> {
        Ok(self.finite()?.and_then(|quotient| quotient.as_polynomial().cloned()))
    }

    /// This series as a small quotient in its one variable and `spare`, which stands for `unknown`.
    pub(in crate::series) fn as_function_of(
        &self,
        unknown: &Rc<Node>,
        spare: Variable,
    ) -> Result<Option<Quotient>> {
        Recovery { unknown: Some((unknown, spare)), seen: FxHashMap::default() }.series(self)
    }
}
