//! From values to what printing sees.

use std::cell::Cell;
use std::rc::Rc;

use crate::base::budget::{self, Counter};
use crate::base::{ErrorKind, Limit, Result, error::attempt, stack};
use crate::eval::Value;
use crate::eval::value::Look;
use crate::eval::value::chart::Chart;
use crate::eval::value::list::List;
use crate::eval::value::view::{Coefficient as Shown, Expansion, Printable, PrintableList};
use crate::holonomic::closed_form;
use crate::number::Number;
use crate::poly::{Polynomial, Quotient, Variable, Variables};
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
            Value::Number(number) => match number.known_digits() {
                Some((digits, places)) => Printable::Decimal { digits, places, exact: false },
                None => Printable::Number(number.clone()),
            },
            Value::Sequence(term) => Printable::Formula(closed_form(term)?),
            Value::Constant(constant) => Printable::Number(constant.0.clone()),
            Value::Symbolic(_) => return Err(self.mismatch("a value")),
            Value::Truth(truth) => Printable::Truth(*truth),
            Value::Text(text) => Printable::Text(text.to_string()),
            Value::Dirichlet(_) => return Err(self.mismatch("a value")),
            Value::Series(series) => series_view(series, &Chart::default(), terms)?,
            Value::Charted(charted) => match &**charted {
                (Value::Series(series), chart) => series_view(series, chart, terms)?,
                _ => {
                    let row = |row: &Value| {
                        row.to_list()?.values("end")?.iter().map(|entry| entry.view(terms)).collect()
                    };
                    Printable::Matrix(self.to_list()?.values("end")?.iter().map(row).collect::<Result<_>>()?)
                }
            },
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
        Look::Fraction => {
            let (inner, chart) = value.uncharted()?;
            match inner.to_series()?.exact()? {
                Some(quotient) => {
                    let [above, below] = parts(&quotient, &chart);
                    Printable::Fraction(above, below)
                }
                None => value.view(terms)?,
            }
        }
        Look::Formula(formula) => Printable::Formula(formula.clone()),
        Look::Reason(_) => value.view(terms)?,
        Look::Script(lines) => {
            let series = expansion(&value.to_series()?, &Chart::default(), terms, None)?;
            Printable::Script { lines: lines.clone(), series }
        }
        Look::Data(indices) => Printable::Expansion(expansion(
            &value.to_series()?,
            &Chart::default(),
            terms,
            Some(indices.start),
        )?),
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
    Ok(PrintableList { items: Box::new(items), endless, first_index: 0 })
}

fn is_table(variables: Variables) -> bool {
    variables.count() == 2 && variables.iter().all(|variable| !variable.is_parameter())
}

/// `polynomial * variable^shift`
fn of_polynomial(polynomial: &Polynomial, chart: &Chart, variable: Variable, shift: i64) -> Expansion {
    let (first_index, root) = ((polynomial.valuation(variable) + shift).min(0), chart.root(variable));
    let (chart, is_table) = (chart.clone(), is_table(polynomial.variables().merged(variable.into())));
    let mut rows = polynomial.rows(variable);
    // A zero among residues shows its modulus.
    rows.extend(
        (rows.is_empty() && polynomial.variables().modulus().is_some()).then(|| (0, polynomial.clone())),
    );
    let terms = rows.into_iter().map(move |(exponent, row)| {
        let shown = match (row.as_constant(), row.variables().first()) {
            (None, Some(inner)) => Shown::Row(of_polynomial(&row, &chart, inner, 0)),
            (number, _) => Shown::Number(number.unwrap_or(Number::ZERO)),
        };
        Ok((exponent + shift, shown))
    });
    Expansion { variable, root, is_table, terms: Box::new(terms), order: None, first_index }
}

fn parts(quotient: &Quotient, chart: &Chart) -> [Expansion; 2] {
    let variable = quotient.variables().first().unwrap_or(Variable::X);
    [quotient.numerator(), quotient.denominator()].map(|part| of_polynomial(part, chart, variable, 0))
}

/// A parameter is no small quantity, so a quotient in parameters alone is not expanded.
fn as_fraction(series: &Series, chart: &Chart) -> Result<Option<[Expansion; 2]>> {
    let quotient = if series.variable().is_parameter() { series.exact()? } else { None };
    let Some(quotient) = quotient.filter(|quotient| quotient.as_polynomial().is_none()) else {
        return Ok(None);
    };
    let both = [quotient.numerator(), quotient.denominator()];
    let numbers = both.iter().flat_map(|part| part.terms().map(|(_, number)| number));
    let common = numbers
        .fold(Number::ONE, |common, number| &common * &(number * &common).denominator().into_owned().into());
    Ok(Some(both.map(|part| of_polynomial(&part.scale(&common), chart, series.variable(), 0))))
}

fn series_view(series: &Series, chart: &Chart, terms: usize) -> Result<Printable> {
    Ok(match as_fraction(series, chart)? {
        Some([above, below]) => Printable::Fraction(above, below),
        None => Printable::Expansion(expansion(series, chart, terms, None)?),
    })
}

/// Where so many terms other than zero end, or else so many whole powers past the first.
fn order_in_root(series: &Series, first: i64, terms: usize, root: i64) -> Result<i64> {
    let (start, spacing) = (series.start()?.max(first), series.spacing()?);
    let (mut order, mut found) = (start, 0);
    while found < terms && order < start + terms as i64 * root {
        match series.coefficient(order) {
            Err(error) if error.kind() == ErrorKind::Truncated => break,
            term => found += usize::from(!term?.is_zero()),
        }
        order += spacing;
    }
    Ok(order)
}

/// `first` is the index at which data starts.
fn expansion(series: &Series, chart: &Chart, terms: usize, first: Option<i64>) -> Result<Expansion> {
    let variable = series.variable();
    let mut end = None;
    if let Some(quotient) = series.finite()? {
        let shift = -quotient.denominator().valuation(variable);
        if quotient.denominator().variables().without(variable).first().is_none() {
            return Ok(of_polynomial(quotient.numerator(), chart, variable, shift));
        }
        end = Some(quotient.numerator().degree(variable) + shift + 1);
    }
    Limit::Length.check(terms as u64)?;
    let first_index = match (first, series.pole()) {
        (Some(first), _) => first,
        (None, Err(error)) if error.kind() == ErrorKind::Truncated => series.start()?,
        (None, pole) => pole?.unwrap_or(0),
    };
    let (root, is_table, chart) = (chart.root(variable), is_table(series.variables()), chart.clone());
    let order = match end {
        None if root > 1 => order_in_root(series, first_index, terms, root)?,
        end => end.unwrap_or(first_index + terms as i64),
    };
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
            row => {
                let row = row.to_series()?;
                let shown = match as_fraction(&row, &chart)? {
                    Some(parts) => Shown::Fraction(Box::new(parts)),
                    None => Shown::Row(expansion(&row, &chart, terms, None)?),
                };
                Ok(Some((exponent, shown)))
            }
        });
        shown.transpose()
    });
    Ok(Expansion { variable, root, is_table, terms: Box::new(shown), order: shown_order, first_index })
}
