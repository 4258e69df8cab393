//! A node of the graph: a rule for the next term, and the terms so far.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;

use crate::base::{Error, Limit, Result, budget, stack};
use crate::number::Number;
use crate::poly::{Quotient, Variables};
use crate::series::compose::replay::Origin;
use crate::series::differential::{FarTerms, RowShortcut};
use crate::series::equations::System;
use crate::series::equations::pending;
use crate::series::exact::degree::Degree;
use crate::series::graph::timing::Timing;
use crate::series::infinite::endless::Summands;
use crate::series::{Coefficient, Integrality, Series, Term};

/// The first exponent at which a node asks whether to hold its terms over n!.
const FIRST_REVIEW: i64 = 16;
/// A rule that is entered this often without returning goes in a circle.
const MOST_REENTRIES: u32 = 64;

/// How a node was made, for the routes that work on the expression rather than on its terms.
#[derive(Clone, Default)]
pub(in crate::series) enum Recipe {
    #[default]
    Opaque,
    /// `O(x^start)`
    Unspecified,
    Exact(Quotient),
    Sum(Vec<Series>),
    Product(Series, Series),
    Quotient(Series, Series),
    Power(Series, Number),
    Exp(Series),
    /// Only with rows; in one variable it is an integral.
    Log(Series),
    Integral(Series),
    Derivative(Series),
    /// A power series at an argument without a constant term.
    Composition(Series, Series),
    /// Each term is a multiple of the source's term of the same powers.
    Termwise(Series, Weight),
    /// The residues of the source as whole numbers.
    Lift(Series),
    /// Each term follows from the sources' terms up to the same power, and has no pole unless they do.
    Causal(Vec<Series>),
    Hadamard(Series, Series),
    /// The series that starts with 1, and has this as its `x f'/f`.
    WithLogDerivative(Series),
    /// An endless sum or product.
    Endless(Rc<dyn Summands>),
    /// The series at a multiple of x.
    Dilation(Series, Number),
    /// An unknown as its own equations see it.
    Unknown,
    /// An unknown as everything else sees it.
    Solution(Rc<System>, usize),
}

/// What term n of the source is multiplied by.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::series) enum Weight {
    One,
    /// Zero below this exponent, and 1 from there on.
    From(i64),
    Index,
    Factorial,
    OverFactorial,
    Other,
}

impl Recipe {
    fn is_polynomial(&self) -> bool {
        match self {
            Self::Exact(quotient) => quotient.as_polynomial().is_some(),
            Self::Sum(parts) => parts.iter().all(Series::is_plainly_polynomial),
            Self::Product(a, b) => a.is_plainly_polynomial() && b.is_plainly_polynomial(),
            Self::Power(base, exponent) => {
                exponent.to_i64().is_some_and(|whole| whole > 0) && base.is_plainly_polynomial()
            }
            _ => false,
        }
    }

    fn is_rational(&self) -> bool {
        match self {
            Self::Exact(_) => true,
            Self::Sum(parts) => parts.iter().all(Series::is_rational),
            Self::Product(a, b) | Self::Quotient(a, b) => a.is_rational() && b.is_rational(),
            Self::Dilation(source, _) => source.is_rational(),
            Self::Power(base, exponent) => exponent.to_i64().is_some() && base.is_rational(),
            _ => false,
        }
    }
}

/// Gives the term of an exponent. Earlier terms are there; after a pending one it may be asked again.
type Rule = Box<dyn Fn(&Node, i64) -> Result<Term>>;

pub(in crate::series) struct Node {
    pub variables: Variables,
    /// No term lies below this exponent.
    pub start: i64,
    /// No term lies above this one.
    pub end: i64,
    pub recipe: Recipe,
    /// Whether the recipe leads to a quotient of polynomials.
    pub is_rational: bool,
    /// Whether it does so without a division.
    pub is_polynomial: bool,
    /// For a quotient, bounds on the degree of its numerator less that of its denominator.
    pub degree: Degree,
    pub timing: Timing,
    pub exact: OnceCell<Quotient>,
    pub origin: OnceCell<Origin>,
    pub description: OnceCell<Rc<dyn std::any::Any>>,
    /// The same recipe on residues, for the modulus that was last asked for.
    pub reduced: RefCell<Option<Box<(Integrality, Series)>>>,
    /// Whole powers of this node that are in use, so that they are shared.
    pub powers: RefCell<FxHashMap<u64, Weak<Node>>>,
    pub far_terms: OnceCell<Box<FarTerms>>,
    pub row_shortcut: RowShortcut,
    rule: Rule,
    memo: RefCell<Memo>,
    entries: Cell<u32>,
}

struct Memo {
    terms: Vec<Term>,
    /// The terms that follow, the first of them pending.
    tentative: Vec<Term>,
    checked_at: u64,
    is_exponential: bool,
    next_review: i64,
}

impl Memo {
    /// The count of terms, after dropping those that went stale.
    fn refresh(&mut self) -> usize {
        if !self.tentative.is_empty() && self.checked_at != pending::now() {
            let is_stale = |term: &Term| matches!(&term.value, Coefficient::Pending(p) if p.is_stale());
            self.tentative.truncate(self.tentative.iter().position(is_stale).unwrap_or(usize::MAX));
            self.checked_at = pending::now();
        }
        self.terms.len() + self.tentative.len()
    }

    fn get(&self, index: usize) -> Option<&Term> {
        self.terms.get(index).or_else(|| self.tentative.get(index - self.terms.len()))
    }

    fn push(&mut self, exponent: i64, term: Term) -> Result<()> {
        if term.is_pending() || !self.tentative.is_empty() {
            self.tentative.push(term);
            return Ok(());
        }
        let n = u32::try_from(exponent).unwrap_or(0);
        if exponent >= self.next_review && !term.is_zero() {
            self.is_exponential = term.is_exponential(n)?;
            self.next_review = exponent.saturating_mul(2);
        }
        self.terms.push(term.over_factorial(if self.is_exponential { n } else { 0 })?);
        Ok(())
    }
}

impl Node {
    pub fn new(
        variables: Variables,
        start: i64,
        recipe: Recipe,
        rule: impl Fn(&Node, i64) -> Result<Term> + 'static,
    ) -> Self {
        let (terms, tentative) = Default::default();
        let memo = Memo { terms, tentative, checked_at: 0, is_exponential: false, next_review: FIRST_REVIEW };
        Self {
            variables,
            start,
            end: i64::MAX,
            is_rational: recipe.is_rational(),
            is_polynomial: recipe.is_polynomial(),
            reduced: RefCell::new(None),
            degree: Degree::of(&recipe, crate::series::leading_variable(variables)),
            timing: Timing::of(&recipe, crate::series::leading_variable(variables), start),
            recipe,
            exact: OnceCell::new(),
            origin: OnceCell::new(),
            description: OnceCell::new(),
            powers: RefCell::default(),
            far_terms: OnceCell::new(),
            row_shortcut: RowShortcut::default(),
            rule: Box::new(rule),
            memo: RefCell::new(memo),
            entries: Cell::new(0),
        }
    }

    /// Holds term n over n! without asking whether that is cheaper.
    pub fn stay_exponential(&self) {
        let mut memo = self.memo.borrow_mut();
        (memo.is_exponential, memo.next_review) = (true, i64::MAX);
    }

    /// The first exponent whose term is not final.
    pub fn settled(&self) -> i64 {
        self.start + self.memo.borrow().terms.len() as i64
    }

    #[inline]
    pub fn term(&self, exponent: i64) -> Result<Term> {
        if exponent < self.start || exponent > self.end {
            return Ok(Term::ZERO);
        }
        let index = exponent.abs_diff(self.start);
        let known = self.memo.borrow().terms.get(index as usize).cloned();
        known.map_or_else(|| self.extend_to(index), Ok)
    }

    fn extend_to(&self, index: u64) -> Result<Term> {
        Limit::Length.check(index)?;
        let _leave = scopeguard::guard(self.entries.replace(self.entries.get() + 1), |n| self.entries.set(n));
        if self.entries.get() > MOST_REENTRIES {
            return Err(Error::new("a term of this series depends on itself")
                .with_help("give the first terms, or write it as an equation with `solve`"));
        }
        stack::deeper(|| {
            loop {
                let count = self.memo.borrow_mut().refresh();
                if let Some(term) = self.memo.borrow().get(index as usize) {
                    return Ok(term.clone());
                }
                budget::poll()?;
                let exponent = self.start + count as i64;
                let term =
                    self.row_by_recurrence(exponent)?.map_or_else(|| (self.rule)(self, exponent), Ok)?;
                let term = term.in_ring(self.variables)?;
                // Through a cycle, the rule may have come back here and stored the term already.
                let mut memo = self.memo.borrow_mut();
                if !term.is_pending() && memo.terms.len() == count {
                    memo.tentative.clear();
                    if count as u64 == index
                        && term.factorial == 0
                        && !memo.is_exponential
                        && exponent < memo.next_review
                        && !term.is_zero()
                    {
                        memo.terms.push(term.clone());
                        return Ok(term);
                    }
                }
                if memo.refresh() == count {
                    memo.push(exponent, term)?;
                }
            }
        })
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        let spent: Rule = Box::new(|_, _| Ok(Term::ZERO));
        let parts = (
            std::mem::replace(&mut self.rule, spent),
            std::mem::take(&mut self.recipe),
            self.origin.take(),
            self.description.take(),
            self.reduced.take(),
        );
        stack::drop_link(parts);
    }
}
