//! Where the terms of a series with rows can lie, as far as its recipe shows.
//!
//! Putting x in the place of y moves the term x^n y^k to x^(n + k). A row with a pole, however late,
//! would then change early terms. So a substitution gives each monomial a weight, and needs all
//! weights to be at least 0. With more than two variables it asks only whether any row has a pole or is endless.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::{Result, error::attempt, stack};
use crate::poly::{Polynomial, Quotient, Variable, Variables};
use crate::series::{Node, Recipe, Series, View};

/// The weight of x^n y^k is `first * n + second * k`. Unless `second` is positive, only rows with
/// finitely many terms have a least weight.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::series) struct Weights {
    pub first: i64,
    pub second: i64,
}

impl Weights {
    /// Under these, a weight is negative just where a row has a pole.
    pub const POLES: Weights = Self { first: 0, second: 1 };
    /// Under these, there is a least weight just where all rows are finite.
    pub const FINITE_ROWS: Weights = Self { first: 0, second: 0 };

    fn of(self, n: i64, k: i64) -> i64 {
        self.first.saturating_mul(n).saturating_add(self.second.saturating_mul(k))
    }
}

#[derive(Clone, Copy)]
pub(in crate::series) struct Support {
    /// No term weighs less.
    least: Option<i64>,
    /// The row in which a term may weigh that little.
    lightest_row: i64,
    /// The last row in which a part of the expression has its least weight, where that is negative.
    pub suspect_row: i64,
}

impl Support {
    pub const UNKNOWN: Support = Self { least: None, lightest_row: 0, suspect_row: 0 };

    const ORIGIN: Support = Self { least: Some(0), lightest_row: 0, suspect_row: 0 };

    /// That of x^n y^k.
    fn monomial(n: i64, k: i64, weights: Weights) -> Self {
        Self { least: Some(weights.of(n, k)), lightest_row: n, suspect_row: 0 }
    }

    pub fn of(series: &Series, weights: Weights) -> Result<Self> {
        Walk::default().series(series, series.variables(), weights)
    }

    /// For poles, on the assumption that the unknowns have none.
    pub fn of_equations(differences: &[View], unknowns: &[Rc<Node>]) -> Result<Self> {
        let mut walk = Walk::default();
        unknowns.iter().for_each(|unknown| walk.assume(unknown, Weights::POLES));
        differences.iter().try_fold(Self::ORIGIN, |all, one| Ok(all.or(walk.view(one, Weights::POLES)?)))
    }

    pub fn is_certain(self) -> bool {
        self.least.is_some_and(|least| least >= 0)
    }

    fn or(self, other: Self) -> Self {
        let lighter = if other.least < self.least { other } else { self };
        Self { suspect_row: self.suspect_row.max(other.suspect_row), ..lighter }
    }

    fn times(self, other: Self) -> Self {
        let product = Self {
            least: self.least.zip(other.least).map(|(a, b)| a.saturating_add(b)),
            lightest_row: self.lightest_row.saturating_add(other.lightest_row),
            suspect_row: 0,
        };
        let moved =
            |a: Self, b: Self| if a.is_certain() { 0 } else { a.suspect_row.saturating_add(b.lightest_row) };
        product.suspecting(moved(self, other).max(moved(other, self)).max(product.lightest_row))
    }

    fn suspecting(self, row: i64) -> Self {
        if self.is_certain() { self } else { Self { suspect_row: self.suspect_row.max(row), ..self } }
    }

    /// That of a power series in this.
    fn closure(self) -> Self {
        if self.is_certain() { Self::ORIGIN } else { Self::UNKNOWN.suspecting(self.suspect_row) }
    }

    /// That of the reciprocal, given that of the reciprocal of the first term.
    fn reciprocal(self, over_lead: Self) -> Self {
        self.times(over_lead).closure().times(over_lead)
    }
}

/// The exponents of each term, in the first and the second of `variables`.
fn exponents(polynomial: &Polynomial, variables: Variables) -> impl Iterator<Item = (i64, i64)> {
    let lacks_first = polynomial.variables().first() != variables.first();
    polynomial.terms().map(move |(at, _)| if lacks_first { (0, at[0]) } else { (at[0], at[1]) })
}

fn of_quotient_in_many(quotient: &Quotient, variables: Variables, weights: Weights) -> Support {
    let (above, below) =
        (quotient.numerator().terms_in(variables), quotient.denominator().terms_in(variables));
    let origin = &below[0].0;
    let is_certain = match weights.second > 0 {
        true => above
            .iter()
            .chain(&*below)
            .all(|(at, _)| at.iter().zip(origin.iter()).skip(1).all(|(a, b)| a >= b)),
        false => below.get(1).is_none_or(|(next, _)| next[0] > origin[0]),
    };
    let last_row = above.iter().chain(&*below).map(|(at, _)| at[0] - origin[0]).max().unwrap_or(0);
    if is_certain { Support::ORIGIN } else { Support::UNKNOWN.suspecting(last_row) }
}

fn of_quotient(quotient: &Quotient, variables: Variables, weights: Weights) -> Support {
    if variables.count() > 2 {
        return of_quotient_in_many(quotient, variables.merged(quotient.variables()), weights);
    }
    let mut below = exponents(quotient.denominator(), variables);
    let (row, column) = below.next().unwrap_or_default();
    let has_finite_rows = below.next().is_none_or(|(next_row, _)| next_row > row);
    let of =
        |part| exponents(part, variables).map(|(n, k)| Support::monomial(n, k, weights)).reduce(Support::or);
    let [above, below] =
        [quotient.numerator(), quotient.denominator()].map(|part| of(part).unwrap_or(Support::ORIGIN));
    let support = above.times(below.reciprocal(Support::monomial(-row, -column, weights)));
    if weights.second > 0 || has_finite_rows {
        return support;
    }
    let last_row = exponents(quotient.numerator(), variables).last().map_or(0, |(n, _)| n - row);
    Support::UNKNOWN.suspecting(support.suspect_row.max(last_row))
}

/// The support of 1 over the first term of a divisor or a base, which lies in this row.
fn over_lead(series: &Series, first: Variable, row: i64, weights: Weights) -> Result<Support> {
    let Some(lead) = attempt(series.coefficient_in(first, row).and_then(|lead| lead.to_series()))? else {
        return Ok(Support::UNKNOWN);
    };
    let is_monomial =
        lead.as_quotient().is_some_and(|q| q.numerator().term_count() * q.denominator().term_count() == 1);
    let mut column = attempt(lead.valuation())?.flatten().filter(|_| weights.second > 0 || is_monomial);
    if series.variables().count() > 2 && lead.constant_number()?.is_none_or(|constant| constant.is_zero()) {
        column = None;
    }
    Ok(column.map_or(Support::UNKNOWN, |column| Support::monomial(-row, -column, weights)))
}

#[derive(Default)]
struct Walk {
    seen: FxHashMap<(*const Node, Weights), Support>,
}

impl Walk {
    fn assume(&mut self, unknown: &Rc<Node>, weights: Weights) {
        self.seen.insert((Rc::as_ptr(unknown), weights), Support::ORIGIN);
    }

    fn series(&mut self, series: &Series, variables: Variables, weights: Weights) -> Result<Support> {
        if let Some(quotient) = series.as_quotient() {
            return Ok(of_quotient(quotient, variables, weights));
        }
        let view = series.view()?;
        let is_row = series
            .variables()
            .first()
            .is_some_and(|own| variables.contains(own) && Some(own) != variables.first());
        let support = match is_row {
            true if weights.second <= 0 => Support::UNKNOWN,
            true if series.has_rows() => {
                Support::monomial(0, view.start(), weights).or(self.view(&view, Weights::POLES)?)
            }
            true => Support::monomial(0, view.start(), weights),
            false => self.view(&view, weights)?,
        };
        // A power of one variable does not make up for a pole in another.
        Ok(if variables.count() > 2 { support.or(Support::ORIGIN) } else { support })
    }

    fn view(&mut self, view: &View, weights: Weights) -> Result<Support> {
        let inner = Weights { first: weights.first.saturating_mul(view.stretch), ..weights };
        let key = (Rc::as_ptr(&view.node), inner);
        let support = match self.seen.get(&key) {
            Some(support) => *support,
            None => stack::deeper(|| self.node(&view.node, inner))?,
        };
        self.seen.insert(key, support);
        let [lightest_row, suspect_row] =
            [support.lightest_row, support.suspect_row].map(|row| row.saturating_mul(view.stretch));
        Ok(Support { lightest_row, suspect_row, ..support }.times(Support::monomial(view.shift, 0, weights)))
    }

    fn node(&mut self, node: &Node, weights: Weights) -> Result<Support> {
        let (variables, Some(first)) = (node.variables, node.variables.first()) else {
            return Ok(Support::UNKNOWN);
        };
        if variables.second().is_none() {
            return Ok(Support::monomial(node.start, 0, weights));
        }
        let mut of = |series: &Series| self.series(series, variables, weights);
        let support = match &node.recipe {
            Recipe::Opaque | Recipe::Unknown | Recipe::Unspecified => Support::UNKNOWN,
            Recipe::Exact(quotient) => of_quotient(quotient, variables, weights),
            Recipe::Sum(parts) => {
                let supports = parts.iter().map(of).collect::<Result<Vec<_>>>()?;
                supports.into_iter().reduce(Support::or).unwrap_or(Support::UNKNOWN)
            }
            Recipe::Product(a, b) => of(a)?.times(of(b)?),
            Recipe::Quotient(above, below) => {
                let lead = over_lead(below, first, above.view_in(first)?.start() - node.start, weights)?;
                of(above)?.times(of(below)?.reciprocal(lead))
            }
            Recipe::Power(base, _) | Recipe::Log(base) => {
                let lead = over_lead(base, first, 0, weights)?;
                of(base)?.or(lead).closure()
            }
            Recipe::Exp(exponent) => of(exponent)?.closure(),
            Recipe::Integral(source) => of(source)?.times(Support::monomial(1, 0, weights)),
            Recipe::Derivative(source) => of(source)?.times(Support::monomial(-1, 0, weights)),
            Recipe::Dilation(source, _) | Recipe::Termwise(source, _) | Recipe::Lift(source) => of(source)?,
            Recipe::Composition(a, b) | Recipe::Hadamard(a, b) => self.made_of([a, b], node, weights)?,
            Recipe::WithLogDerivative(source) => self.made_of([source], node, weights)?,
            Recipe::Causal(parts) => self.made_of(parts, node, weights)?,
            Recipe::Endless(summands) => match summands.ingredients()? {
                Some(parts) => self.made_of(&parts, node, weights)?,
                None => Support::UNKNOWN,
            },
            // By induction on the terms.
            Recipe::Solution(system, _) => match system.contractive_definitions()? {
                Some(definitions) => {
                    let mut inner = Walk::default();
                    definitions.iter().for_each(|(unknown, _)| inner.assume(unknown, weights));
                    let mut sides =
                        definitions.iter().map(|(_, side)| inner.series(side, variables, weights));
                    sides.try_fold(Support::ORIGIN, |all, side| side.map(|side| all.or(side)))?.closure()
                }
                None => Support::UNKNOWN,
            },
        };
        Ok(support.suspecting(node.start))
    }

    /// For a node whose rows have no pole if those of these parts have none.
    fn made_of<'a>(
        &mut self,
        parts: impl IntoIterator<Item = &'a Series>,
        node: &Node,
        weights: Weights,
    ) -> Result<Support> {
        let mut support =
            if weights.second > 0 && node.start >= 0 { Support::ORIGIN } else { Support::UNKNOWN };
        for part in parts {
            let variables = if part.has_rows() { part.variables() } else { node.variables };
            let is_foreign = part.variables().first().is_some_and(|own| !variables.contains(own));
            if !is_foreign {
                support = support.or(self.series(part, variables, Weights::POLES)?.closure());
            }
        }
        Ok(support)
    }
}
