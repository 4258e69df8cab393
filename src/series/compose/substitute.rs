//! Substitution in a series of two variables.

use crate::base::{Error, Result, error::attempt};
use crate::poly::{Polynomial, Variable, Variables};
use crate::series::exact::expansion::sparse;
use crate::series::infinite::endless::{Reach, Summands};
use crate::series::{Coefficient, Recipe, Series, Term, leading_variable};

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
        if inner.variables().contains(variable) || inner.as_constant().is_some() {
            self.check_early_rows(|row| {
                let image = row.compose(&inner)?;
                let has_pole = image.variables().contains(variable) && image.pole()?.is_some();
                if has_pole { Err(negative_powers_in_rows(variable)) } else { Ok(()) }
            })?;
        }
        if inner.variables().contains(variable) {
            let (view, outer) = (self.view()?, outer.clone());
            return Series::endless_sum(RowsAt { view, outer, inner, variable }, variables);
        }
        let row_variables = inner.variables().union(variable.into())?;
        let is_same = self.variables().second().is_some_and(|second| inner.is_variable(second));
        let rows = if is_same {
            Self::viewing(self.view()?, row_variables)
        } else {
            self.map_rows(row_variables, move |row| row.compose(&inner))?
        };
        match outer.as_monomial() {
            Some((scale, _, stretch)) if scale.is_one() => {
                Ok(Self::viewing(rows.view()?.moved(0, stretch)?, variables))
            }
            _ => rows.compose_endless(outer),
        }
    }

    /// A pole in a later row would change earlier terms of a substitution or a diagonal, so some
    /// rows are examined before any term is given. Those of a series in the making are not there yet.
    pub fn check_early_rows(&self, check: impl Fn(&Series) -> Result<()>) -> Result<()> {
        const EXAMINED: i64 = 24;
        let view = self.view()?;
        for inner in (view.node.start..).take(EXAMINED as usize) {
            match attempt(view.node.term(inner))?.map(|term| term.value) {
                Some(Coefficient::Row(row))
                    if row.as_quotient().is_none_or(|q| q.as_polynomial().is_none()) =>
                {
                    check(&row)?
                }
                Some(Coefficient::Pending(_)) | None => break,
                Some(_) => {}
            }
        }
        Ok(())
    }

    /// The series with its two variables exchanged.
    pub fn transposed(&self) -> Result<Series> {
        let (first, Some(second)) = (self.variable(), self.variables().second()) else {
            return Ok(self.clone());
        };
        self.check_early_rows(|row| entry(row, 0, first).map(drop))?;
        let view = self.view()?;
        Ok(Self::computed(self.variables(), 0, Recipe::Opaque, move |_, k| {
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
        let n = self.view.start() + position as i64;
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
