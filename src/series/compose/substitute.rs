//! Substitution in a series of two variables.

use super::support::{Support, Weights};
use crate::base::{Caveats, Error, ErrorKind, Limit, Result, error::attempt};
use crate::poly::{Polynomial, Quotient, Variable, Variables};
use crate::series::equations::assumption::Assumption;
use crate::series::exact::expansion::sparse;
use crate::series::infinite::endless::{Reach, Summands};
use crate::series::{Coefficient, Recipe, Series, Term, leading_variable};

/// The rows that are examined at least, where their form proves nothing.
const EXAMINED: i64 = 24;

impl Series {
    /// Puts each series in the place of its variable, all at once.
    pub fn substitute(&self, arguments: &[(Variable, Series)]) -> Result<Series> {
        let image = |variable: Variable| {
            let given = arguments.iter().find(|(name, _)| *name == variable);
            given.map_or_else(|| variable.into(), |(_, argument)| argument.clone())
        };
        let (first, second) = match (self.variables().first(), self.variables().second()) {
            (Some(first), Some(second)) => (first, second),
            (Some(only), None) => return self.compose(&image(only)),
            _ if self.as_quotient().is_some() => return Ok(self.clone()),
            _ => {
                let all =
                    arguments.iter().try_fold(Variables::NONE, |all, (_, a)| all.union(a.variables()))?;
                return Ok(Self::viewing(self.view()?, all));
            }
        };
        let (outer, inner) = (image(first), image(second));
        if outer.is_variable(first) && inner.is_variable(second) {
            return Ok(self.clone());
        }
        let variables = outer.variables().union(inner.variables())?;
        if let Some(quotient) = self.exact()? {
            if let (Some(a), Some(b)) = (outer.as_quotient(), inner.as_quotient()) {
                return Ok(quotient.substitute(&[(first, a.clone()), (second, b.clone())])?.into());
            }
            let at = |part: &Polynomial| {
                let rows = sparse(part, first).into_iter();
                let terms =
                    rows.map(|(n, row)| row.to_series()?.compose(&inner)?.mul(&outer.pow(&n.into())?));
                Series::sum(terms.collect::<Result<_>>()?)
            };
            return at(quotient.numerator())?.div(&at(quotient.denominator())?);
        }
        if outer.is_plainly_zero() {
            return self.compose_endless(&outer)?.substitute(&[(second, inner)]);
        }
        let leads = |series: &Series| -> Result<bool> {
            let outline = series.outline(leading_variable(variables))?;
            Ok(outline.constant.is_zero() && outline.rest > 0)
        };
        if leads(&outer)? {
            return self.substitute_by_rows(&outer, inner, variables);
        }
        let outline = outer.outline(leading_variable(variables))?;
        if outline.waits.is_some() && outer.variable() == leading_variable(variables) {
            let (outer, proviso) = outer.vanishing_below(1, super::composition::constant_term_in_the_way)?;
            return crate::series::graph::leading::Proviso::guard(
                proviso,
                self.substitute_by_rows(&outer, inner, variables)?,
            );
        }
        if leads(&inner)? || inner.is_plainly_zero() {
            return self.transposed()?.substitute(&[(first, inner), (second, outer)]);
        }
        Err(Error::new(format!("an endless series takes no constant term in the place of {first}"))
            .with_help(format!("every term would be an endless sum; {second} may take any value where the rows are polynomials")))
    }

    /// `outer`, which has no constant term, takes the place of the first variable.
    fn substitute_by_rows(&self, outer: &Series, inner: Series, variables: Variables) -> Result<Series> {
        let variable = leading_variable(variables);
        if inner.variables().contains(variable) {
            let rows =
                RowsAt { source: self.clone(), view: self.view()?, outer: outer.clone(), inner, variable };
            if let Some(weights) = rows.weights()? {
                self.check_rows(&weights, |n, _| rows.at(n).map(drop))?;
            }
            return Series::endless_sum(rows, variables);
        }
        if inner.as_constant().is_some() {
            // A later pole cannot change an earlier term, but an early one shows that the series has no value there.
            self.examine_rows(EXAMINED, |_, row| {
                match row.as_quotient().and_then(Quotient::as_polynomial) {
                    Some(_) => Ok(()),
                    None => row.compose(&inner).map(drop),
                }
            })?;
        }
        let row_variables = inner.variables().union(variable.into())?;
        let is_same = self.variables().second().is_some_and(|second| inner.is_variable(second));
        let rows = if is_same {
            Self::viewing(self.view()?, row_variables)
        } else {
            let keeps_origin = inner.as_constant().is_some()
                || attempt(inner.outline(inner.variable()))?
                    .is_some_and(|at| at.constant.is_zero() && at.rest > 0);
            let recipe = if keeps_origin { Recipe::Causal(vec![self.clone()]) } else { Recipe::Opaque };
            self.map_rows(row_variables, recipe, move |row| row.compose(&inner))?
        };
        match outer.as_monomial() {
            Some((scale, _, stretch)) if scale.is_one() => {
                Ok(Self::viewing(rows.view()?.moved(0, stretch)?, variables))
            }
            _ => rows.compose_endless(outer),
        }
    }

    /// Refuses a series with a pole in a row, which would change earlier terms of a diagonal.
    pub fn check_rows_for_poles(&self, check: impl Fn(&Series) -> Result<()>) -> Result<()> {
        self.check_rows(&[Weights::POLES], |_, row| check(row))
    }

    /// Whether no row has a pole at any number but 0.
    pub fn has_polynomial_rows(&self) -> Result<bool> {
        let is_finite =
            |_, row: &Series| row.finite()?.map(drop).ok_or_else(|| Error::new("a row is endless"));
        Ok(attempt(self.check_rows(&[Weights::FINITE_ROWS], is_finite))?.is_some())
    }

    /// Unless the recipe shows, by one of the weights, that no row fails the check: examines the rows
    /// that it casts doubt on, and says how many those were.
    fn check_rows(&self, weights: &[Weights], check: impl Fn(i64, &Series) -> Result<()>) -> Result<()> {
        let Some(second) = self.variables().second() else { return Ok(()) };
        let supports =
            weights.iter().map(|weights| Support::of(self, *weights)).collect::<Result<Vec<_>>>()?;
        if supports.iter().any(|support| support.is_certain()) {
            return Ok(());
        }
        let suspect = supports.first().map_or(0, |support| support.suspect_row);
        if suspect > Limit::Search.get() as i64 {
            let message = format!("row {suspect} may have a power of {second} that changes the first terms");
            return Err(Error::of_kind(ErrorKind::Limit, message).with_help(Limit::Search.how_to_raise()));
        }
        let end = (self.start()? + EXAMINED).max(suspect + 2);
        if let Some(Coefficient::Pending(first)) =
            attempt(self.view()?.term(self.start()?))?.map(|term| term.value)
        {
            first.assume(Assumption::RegularRows);
        } else if self.examine_rows(end, check)? {
            Caveats::current().add(format!(
                "the rows were checked up to O({}^{end}); an extreme power of {second} in a later one would change earlier terms",
                self.variable(),
            ));
        }
        Ok(())
    }

    /// Checks the rows below `end`. False if they stop sooner, or are those of an unknown, which its solver checks.
    fn examine_rows(&self, end: i64, check: impl Fn(i64, &Series) -> Result<()>) -> Result<bool> {
        let view = self.view()?;
        for n in view.start()..end {
            match view.term(n).map(|term| term.value) {
                Ok(Coefficient::Row(row)) => check(n, &row)?,
                Ok(Coefficient::Number(_)) => {}
                Ok(Coefficient::Pending(_)) => return Ok(false),
                Err(error) if error.kind() == ErrorKind::Stopped => return Err(error),
                Err(error) => return Ok(error.kind() != ErrorKind::Truncated),
            }
        }
        Ok(true)
    }

    /// The series with its two variables exchanged.
    pub fn transposed(&self) -> Result<Series> {
        let (first, Some(second)) = (self.variable(), self.variables().second()) else {
            return Ok(self.clone());
        };
        self.check_rows_for_poles(|row| entry(row, 0, first).map(drop))?;
        let view = self.view()?;
        Ok(Self::computed(self.variables(), 0, Recipe::Causal(vec![self.clone()]), move |_, k| {
            let view = view.clone();
            let column = Self::computed(second.into(), view.start(), Recipe::Opaque, move |_, n| {
                view.term(n)?.map(|row| row.map_if_known(|row| entry(&row.to_series()?, k, first)))
            });
            Ok(Term::plain(Coefficient::Row(column)))
        }))
    }
}

fn negative_powers_in_rows(first: Variable) -> Error {
    Error::new(format!("this substitution needs rows without negative powers, for each power of {first}"))
        .with_help("multiply by a power of the second variable first")
}

fn entry(row: &Series, k: i64, first: Variable) -> Result<Coefficient> {
    if row.pole()?.is_some() { Err(negative_powers_in_rows(first)) } else { row.coefficient(k) }
}

/// The summands `outer^n * row_n(inner)`.
struct RowsAt {
    source: Series,
    view: crate::series::View,
    outer: Series,
    inner: Series,
    variable: Variable,
}

impl Summands for RowsAt {
    fn reach(&self, exponent: i64) -> Result<Reach> {
        Ok(Reach::Count((exponent + 1 - self.view.start()).max(0) as u64))
    }

    fn looks_ahead(&self) -> bool {
        false
    }

    fn summand(&self, position: u64) -> Result<Coefficient> {
        self.at(self.view.start() + position as i64)
    }

    fn ingredients(&self) -> Result<Option<Vec<Series>>> {
        let inner = self.inner.outline(self.variable)?;
        let keeps_origin = inner.constant.is_zero() && inner.rest > 0;
        Ok(keeps_origin.then(|| vec![self.source.clone(), self.outer.clone(), self.inner.clone()]))
    }
}

impl RowsAt {
    /// Weights under any of which summand n starts at x^n or later. `None` if it does for all rows.
    fn weights(&self) -> Result<Option<Vec<Weights>>> {
        let (outer, inner) = (self.outer.outline(self.variable)?, self.inner.outline(self.variable)?);
        let second = if inner.constant.is_zero() { inner.rest } else { 0 };
        // No row has a pole at a point that is itself a variable.
        if second == 0 && matches!(self.inner.view_in(self.variable)?.term(0)?.value, Coefficient::Row(_)) {
            return Ok(None);
        }
        let is_known = inner.is_sharp || !inner.constant.is_zero();
        let exact = is_known.then_some(Weights { first: outer.rest - 1, second });
        Ok(Some(exact.into_iter().chain((second > 0).then_some(Weights::POLES)).collect()))
    }

    fn at(&self, n: i64) -> Result<Coefficient> {
        let row = self.view.term(n)?.into_coefficient()?;
        if let Coefficient::Pending(pending) = row {
            return Ok(pending.to_opaque());
        }
        let image = row.to_series()?.compose(&self.inner)?;
        let summand = image.mul(&self.outer.pow(&n.into())?)?;
        let outline = summand.outline(self.variable)?;
        let lowest = if outline.constant.is_zero() { outline.rest } else { 0 };
        if lowest < n && !summand.is_plainly_zero() && image.view_in(self.variable)?.start() < 0 || n < 0 {
            return Err(negative_powers_in_rows(self.variable));
        }
        Ok(summand.into())
    }
}
