//! From values to what printing sees.

use std::cell::Cell;
use std::rc::Rc;

use crate::base::budget::{self, Counter};
use crate::base::{ErrorKind, Limit, Result, error::attempt, stack};
use crate::eval::Value;
use crate::eval::value::Look;
use crate::eval::value::list::List;
use crate::eval::value::view::{Coefficient as Shown, Expansion, Printable, PrintableList};
use crate::number::Number;
use crate::poly::{Polynomial, Variable};
use crate::series::{Coefficient, Series};

/// Terms that are computed before any is shown, so that an error seldom follows half a line.
const CHECKED_FIRST: u64 = 200;

impl Value {
    /// The value with `terms` terms of whatever is endless in it.
    pub fn view(&self, terms: usize) -> Result<Printable> {
        self.view_at(terms, 0)
    }

    fn view_at(&self, terms: usize, depth: u64) -> Result<Printable> {
        Limit::Nesting.check(depth)?;
        Ok(match self {
            Value::Number(number) => Printable::Number(number.clone()),
            Value::Constant(constant) => Printable::Number(constant.0.clone()),
            Value::Symbolic(_) => return Err(self.mismatch("a value")),
            Value::Truth(truth) => Printable::Truth(*truth),
            Value::Text(text) => Printable::Text(text.to_string()),
            Value::Series(series) => Printable::Expansion(expansion(series, terms, None)?),
            Value::List(list) => Printable::List(list_view(list, terms, depth)?),
            Value::Matrix(matrix) => {
                let entry = |entry: &Coefficient| Value::of_coefficient(entry.clone())?.view(terms);
                let rows = (0..matrix.rows()).map(|row| matrix.row(row).iter().map(entry).collect());
                Printable::Matrix(rows.collect::<Result<_>>()?)
            }
            Value::Function(function) => match function.as_value()? {
                Some(value) => stack::deeper(|| value.view_at(terms, depth + 1))?,
                None => Printable::Function(function.signature()),
            },
            Value::Presented(presented) => presented_view(&presented.0, &presented.1, terms)?,
        })
    }
}

fn presented_view(value: &Value, look: &Look, terms: usize) -> Result<Printable> {
    Ok(match look {
        &Look::Decimal { places, exact } => Printable::Decimal {
            digits: &value.to_number()? * &Number::from(10).pow(places.into())?,
            places,
            exact,
        },
        Look::Fraction => match value.to_series()?.exact()? {
            Some(quotient) => {
                let variable = value.to_series()?.variable();
                Printable::Fraction(
                    of_polynomial(quotient.numerator(), variable, 0),
                    of_polynomial(quotient.denominator(), variable, 0),
                )
            }
            None => value.view(terms)?,
        },
        Look::Script(lines) => {
            Printable::Script { lines: lines.clone(), series: expansion(&value.to_series()?, terms, None)? }
        }
        Look::Data(indices) => {
            Printable::Expansion(expansion(&value.to_series()?, terms, Some(indices.start))?)
        }
    })
}

fn list_view(list: &List, terms: usize, depth: u64) -> Result<PrintableList> {
    let mut endless = !list.ends()?;
    if endless {
        Limit::Length.check(terms as u64)?;
        endless = attempt(list.get(terms as u64))?.is_none_or(|next| next.is_some());
    }
    let count = if endless { terms as u64 } else { list.length()? };
    Limit::Length.check(count)?;
    let mut shown = count;
    let (mut rest, counter) = (list.clone(), Counter::new(count));
    for position in 0..count.min(CHECKED_FIRST) {
        counter.reach(position);
        match rest.pop().and_then(|item| item.map(|item| item.force()).transpose()) {
            Err(error) if endless && error.kind() == ErrorKind::Truncated => {
                shown = position;
                break;
            }
            item => drop(item?),
        }
    }
    let mut rest = list.clone();
    let items = (0..shown).map_while(move |_| {
        let item = budget::poll().and_then(|()| rest.pop()).transpose()?;
        Some(item.and_then(|item| stack::deeper(|| item.force()?.view_at(terms, depth + 1))))
    });
    Ok(PrintableList { items: Box::new(items), endless })
}

/// `polynomial * variable^shift`
fn of_polynomial(polynomial: &Polynomial, variable: Variable, shift: i64) -> Expansion {
    let first_index = (polynomial.valuation(variable) + shift).min(0);
    let terms = polynomial.rows(variable).into_iter().map(move |(exponent, row)| {
        let shown = match (row.as_constant(), row.variables().first()) {
            (None, Some(inner)) => Shown::Row(of_polynomial(&row, inner, 0)),
            (number, _) => Shown::Number(number.unwrap_or(Number::ZERO)),
        };
        Ok((exponent + shift, shown))
    });
    Expansion { variable, terms: Box::new(terms), order: None, first_index }
}

/// `first` is the index at which data starts.
fn expansion(series: &Series, terms: usize, first: Option<i64>) -> Result<Expansion> {
    let variable = series.variable();
    let mut end = None;
    if let Some(quotient) = series.finite()? {
        let shift = -quotient.denominator().valuation(variable);
        if quotient.denominator().variables().without(variable).first().is_none() {
            return Ok(of_polynomial(quotient.numerator(), variable, shift));
        }
        end = Some(quotient.numerator().degree(variable) + shift + 1);
    }
    Limit::Length.check(terms as u64)?;
    let first_index = match (first, series.pole()) {
        (Some(first), _) => first,
        (None, Err(error)) if error.kind() == ErrorKind::Truncated => series.start()?,
        (None, pole) => pole?.unwrap_or(0),
    };
    let order = end.unwrap_or(first_index + terms as i64);
    Limit::Length.check(order.abs_diff(first_index))?;
    let counter = Counter::new(order.abs_diff(first_index));
    let (series, order) = (series.clone(), Rc::new(Cell::new(order)));
    let shown_order = end.is_none().then(|| Rc::clone(&order));
    let term = move |exponent: i64| {
        counter.reach(exponent.abs_diff(first_index));
        match (exponent < order.get()).then(|| budget::poll().and_then(|()| series.coefficient(exponent)))? {
            Err(error) if error.kind() == ErrorKind::Truncated => {
                order.set(exponent);
                None
            }
            term => Some(term.map(|term| (exponent, term))),
        }
    };
    (first_index..).take(CHECKED_FIRST as usize).map_while(&term).try_for_each(|term| term.map(drop))?;
    let shown = (first_index..).map_while(term).filter_map(move |term| {
        let shown = term.and_then(|(exponent, term)| match term {
            Coefficient::Number(number) => {
                Ok((!number.is_zero()).then_some((exponent, Shown::Number(number))))
            }
            row => Ok(Some((exponent, Shown::Row(expansion(&row.to_series()?, terms, None)?)))),
        });
        shown.transpose()
    });
    Ok(Expansion { variable, terms: Box::new(shown), order: shown_order, first_index })
}
