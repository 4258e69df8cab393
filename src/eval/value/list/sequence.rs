//! A list of numbers as a series in x, and a series as the list of its coefficients.

use std::cell::RefCell;

use super::{List, Source};
use crate::base::{Error, Result};
use crate::eval::Value;
use crate::poly::{Polynomial, Variable, Variables};
use crate::series::{Coefficient, Series};

/// The items that are looked at for a second variable.
const SAMPLED: u64 = 4;

impl List {
    pub fn of_terms(series: &Series) -> Result<List> {
        let series = &series.by_first_variable()?;
        let length = series.polynomial()?.map(|polynomial| polynomial.degree(series.variable()) as u64 + 1);
        Self::of_series(series, length)
    }

    /// The coefficients of a series that is known below `end`.
    pub fn of_data(series: &Series, end: i64) -> Result<List> {
        Self::of_series(series, Some(end.max(0) as u64))
    }

    /// The coefficients, with no end even if it is a polynomial.
    pub fn of_padded(series: &Series) -> Result<List> {
        Self::of_series(&series.by_first_variable()?, None)
    }

    fn of_series(series: &Series, length: Option<u64>) -> Result<List> {
        if let Some(exponent) = series.pole()? {
            let variable = series.variable();
            return Err(Error::new(format!(
                "a list would hide the negative powers of this series, from {variable}^{exponent} on"
            ))
            .with_help(format!(
                "multiply it by {variable}^{}, or read them with `f[{exponent}]`",
                -exponent
            )));
        }
        Ok(Self::from_source(Source::Terms { series: series.clone(), length }))
    }

    pub(super) fn is_terms(&self) -> bool {
        matches!(&*self.source, Source::Terms { .. })
    }

    /// For the coefficients of a polynomial zero, and for those of data the error that it has run out.
    pub(super) fn term_past_the_end(&mut self) -> Result<Option<Value>> {
        let list = self.beyond_cells()?.unwrap_or_else(|| self.clone());
        let Source::Terms { series, .. } = &*list.source else { return Ok(None) };
        Value::term_of(series, series.first_variable(), list.skipped.min(1 << 61) as i64).map(Some)
    }

    /// The series behind the list, if it is all of one.
    pub fn as_series(&self) -> Option<&Series> {
        match &*self.source {
            Source::Terms { series, .. } if self.skipped == 0 => Some(series),
            _ => None,
        }
    }

    pub fn to_series(&self) -> Result<Series> {
        if let Source::Terms { series, .. } = &*self.source {
            let rest = if self.skipped == 0 {
                series.clone()
            } else {
                series.drop_terms(self.skipped.min(1 << 61) as i64)?
            };
            let others = series.ring().without(series.first_variable());
            return Ok(rest
                .substitute(&[(series.variable(), Variable::X.into())])?
                .in_ring(others.merged(Variable::X.into())));
        }
        if self.ends()? {
            let items = self.values("end")?;
            if let Some(numbers) = items.iter().map(Value::plain_number).collect() {
                return Ok(
                    Series::from(Polynomial::from_dense(Variable::X, numbers)).in_ring(Variable::X.into())
                );
            }
            let terms = (0..).zip(&items).map(|(n, item)| {
                as_term(item)?.to_series()?.mul(&Polynomial::monomial(1.into(), Variable::X, n).into())
            });
            return Ok(Series::sum(terms.collect::<Result<_>>()?)?.in_ring(Variable::X.into()));
        }
        let variables =
            sampled_variables(|index| self.get(index)?.map_or(Ok(0.into()), |item| item.force()))?;
        let cursor = RefCell::new((0, self.clone()));
        let whole = self.clone();
        Ok(Series::from_rule(variables, 0, move |n| {
            let (at, rest) = cursor.borrow().clone();
            let mut rest = if at == n { rest } else { whole.skip(n as u64) };
            let term = match rest.pop()? {
                Some(item) => term_among(&item.force()?, variables)?,
                None => {
                    rest.term_past_the_end()?.map_or(Ok(Coefficient::ZERO), |term| term.to_coefficient())?
                }
            };
            cursor.replace((n + 1, rest));
            Ok(term)
        }))
    }

    /// The series in x whose terms from `start` on are `item(n)`.
    pub fn series_of(start: i64, item: impl Fn(i64) -> Result<Value> + 'static) -> Result<Series> {
        let variables = sampled_variables(|index| item(start + index as i64))?;
        Ok(Series::from_rule(variables, start, move |n| term_among(&item(n)?, variables)))
    }
}

fn as_term(item: &Value) -> Result<Coefficient> {
    match item.clone().settle()? {
        Value::Series(series) if series.variables().contains(Variable::X) => {
            Err(Error::new("as a series in x, a list cannot have x in its items")
                .with_help("work on the items with `map` or `zipWith`, or write them in another variable"))
        }
        Value::List(_) => Err(Error::new("only a list of numbers is a series, but this one holds lists")
            .with_help("work on the inner lists with `map` or `zipWith`")),
        item => item.to_coefficient(),
    }
}

fn sampled_variables(item: impl Fn(u64) -> Result<Value>) -> Result<Variables> {
    let mut variables = Variables::from(Variable::X);
    for index in 0..SAMPLED {
        let Some(item) = super::extent::glance(|| item(index))? else { break };
        variables = variables.union(as_term(&item)?.to_series()?.variables())?;
    }
    Ok(variables)
}

fn term_among(item: &Value, variables: Variables) -> Result<Coefficient> {
    let term = as_term(item)?;
    match &term {
        Coefficient::Row(row) if row.variables().union(variables)? != variables => {
            Err(Error::new(format!("the variable {} turns up only in later items", row.variable()))
                .with_help("write the series as `sum(k = 0..inf, ...)`, with the variable in its term"))
        }
        _ => Ok(term),
    }
}
