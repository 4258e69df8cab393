//! A value as indexed entries, zeros included: what tables, plots and links are made from.

use crate::base::{Error, Limit, Result, budget};
use crate::eval::value::view::{Coefficient, Expansion, Printable, Stream};
use crate::number::Number;

use super::text::rows_as_list;

/// The entries of a list, series or matrix with their indices; any other value is handed back.
pub(super) fn entries(view: Printable) -> Result<Stream<(i64, Printable)>, Printable> {
    match view {
        Printable::List(list) => Ok(Box::new(
            (list.first_index..).zip(list.items).map(|(index, item)| Ok((index, budget::poll().and(item)?))),
        )),
        Printable::Matrix(rows) => entries(Printable::List(rows_as_list(rows))),
        Printable::Expansion(series) | Printable::Script { series, .. } => Ok(coefficients(series)),
        other => Err(other),
    }
}

fn coefficients(
    Expansion { variable, root, terms, order, first_index, .. }: Expansion,
) -> Stream<(i64, Printable)> {
    let whole = move |term: Result<(i64, Coefficient)>| match term? {
        (power, coefficient) if power % root == 0 => Ok((power / root, coefficient)),
        _ => Err(Error::new(format!(
            "a table needs whole powers of {variable}, but this series has a fractional one"
        ))
        .with_help(format!("make them whole by a substitution such as `f({variable}^{root})`"))),
    };
    let (mut terms, first_index) = (terms.map(whole).fuse().peekable(), first_index / root);
    let mut index = first_index;
    Box::new(std::iter::from_fn(move || {
        let zeros_end = match terms.peek() {
            Some(Ok((power, _))) => *power,
            Some(Err(_)) => index,
            // The zero polynomial has one entry.
            None => order
                .as_ref()
                .map_or(first_index.saturating_add(1), |order| (order.get() + root - 1).div_euclid(root)),
        };
        let entry = if index < zeros_end {
            Limit::Length.check(zeros_end.abs_diff(index)).map(|()| (index, Printable::Number(Number::ZERO)))
        } else {
            terms.next()?.map(|(power, coefficient)| match coefficient {
                Coefficient::Number(number) => (power, Printable::Number(number)),
                Coefficient::Row(row) => (power, Printable::Expansion(row)),
                Coefficient::Fraction(parts) => {
                    let [above, below] = *parts;
                    (power, Printable::Fraction(above, below))
                }
            })
        };
        if let Ok((given, _)) = &entry {
            index = given.saturating_add(1);
        }
        Some(budget::poll().and(entry))
    }))
}

/// Passes on the terms of a sequence of numbers, or of a triangle read by rows as the OEIS does.
/// `user` names what needs them, for the error.
pub(super) fn each_term(
    view: Printable,
    user: &str,
    mut take: impl FnMut(i64, Number) -> Result<()>,
) -> Result<()> {
    let refuse = |found: &str| Error::new(format!("{user} needs a sequence of numbers, but this {found}"));
    let is_series = matches!(view, Printable::Expansion(_));
    let entries = entries(view).map_err(|other| {
        refuse(&format!("is {}", kind(&other)))
            .with_help("give a list or a series, such as `map bernoulli [0..9]`")
    })?;
    let mut extra = 0;
    let number = |view: Printable| match view {
        Printable::Number(number) => Ok(number.lift()),
        Printable::Decimal { digits, places, .. } => digits.divide(&Number::from(10).pow(places.into())?),
        _ if is_series => {
            Err(refuse("has two variables or more").with_help("take its rows, as in `triangle 10 f`"))
        }
        other => Err(refuse(&format!("holds {}", kind(&other)))
            .with_help("give a list of numbers, or a triangle such as `triangle 10 f`")),
    };
    for entry in entries {
        match entry? {
            (index, Printable::List(row)) if !row.endless => {
                for item in row.items {
                    take(index + extra, number(budget::poll().and(item)?)?)?;
                    extra += 1;
                }
                extra -= 1;
            }
            (index, item) => take(index + extra, number(item)?)?,
        }
    }
    Ok(())
}

pub(super) fn kind(view: &Printable) -> &'static str {
    match view {
        Printable::Number(_) | Printable::Decimal { .. } => "a single number",
        Printable::Truth(_) => "a truth value",
        Printable::Text(_) => "a text",
        Printable::Function(_) => "a function",
        Printable::Expansion(Expansion { order: None, .. }) => "a polynomial",
        Printable::Expansion(_) | Printable::Script { .. } => "a series",
        Printable::Formula(_) => "a formula",
        Printable::Fraction(..) => "a fraction of polynomials",
        Printable::List(list) if list.endless => "an endless list",
        Printable::List(_) => "a list",
        Printable::Matrix(_) => "a matrix",
    }
}
