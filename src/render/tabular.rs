//! The formats with one term to a line: b-file and CSV. And the OEIS link, made of the same terms.

use super::markup::Sink;
use super::sequence::{each_term, entries, kind};
use super::writer::{Notation, Writer};
use super::{Format, Style};
use crate::base::{Error, Result};
use crate::eval::value::list::List;
use crate::eval::value::view::{Coefficient, Expansion, Printable};
use crate::eval::{Value, apply};
use crate::number::Number;

/// A search for more terms than an entry lists would miss it.
const LINK_CHARACTERS: usize = 120;

fn whole(user: &str, index: i64, term: &Number) -> Result<()> {
    if term.is_integer() {
        return Ok(());
    }
    let what = if term.bits() < 200 { term.to_string() } else { "not one".to_owned() };
    Err(Error::new(format!("{user} needs integers, but term {index} is {what}")).with_help(
        "try `e2o f`, which multiplies by n!, or `map numerator f`; the csv format takes fractions",
    ))
}

pub(super) fn bfile(view: Printable, sink: &mut dyn Sink) -> Result<()> {
    if let Printable::Script { lines, .. } = &view {
        for line in lines {
            sink.plain(&format!("# {}\n", line.trim_start_matches(['#', ' '])))?;
        }
    }
    each_term(view, "a b-file", |index, term| {
        whole("a b-file", index, &term)?;
        sink.plain(&format!("{index} {term}\n"))
    })
}

/// The value as this format shows it. A table starts at `from`: a series and a function have indices of their own,
/// and the items of a list are counted from there.
pub(crate) fn view(value: &Value, format: Format, from: Option<i32>, terms: usize) -> Result<Printable> {
    if !matches!(format, Format::Bfile | Format::Csv) {
        return value.view(terms);
    }
    let from = from.map(i64::from);
    if let Value::Function(function) = value
        && value.values_as_series()?.is_some()
    {
        let (own, first) = (value.clone(), from.or(function.first_case()).unwrap_or(0));
        let values = Value::from(List::tabulated(move |place| apply(&own, &[(first + place).into()])));
        return Ok(counted_from(values.view(terms)?, first));
    }
    let value = match value {
        Value::Sequence(term) => {
            crate::holonomic::series_of(term, crate::poly::Variable::X, from.unwrap_or(0))?.into()
        }
        other => other.clone(),
    };
    let Some(from) = from else { return value.view(terms) };
    let mut view = value.view(terms)?;
    if let Printable::Expansion(series) | Printable::Script { series, .. } = &view {
        let skipped = usize::try_from(from - series.first_index / series.root).unwrap_or(0);
        view = value.view(terms.saturating_add(skipped))?;
    }
    if let Printable::Expansion(series) | Printable::Script { series, .. } = &mut view {
        let least = from * series.root;
        let all = std::mem::replace(&mut series.terms, Box::new(std::iter::empty()));
        (series.terms, series.first_index) =
            (Box::new(all.filter(move |term| !matches!(term, Ok((power, _)) if *power < least))), least);
    }
    Ok(counted_from(view, from))
}

fn counted_from(mut view: Printable, first: i64) -> Printable {
    if let Printable::List(list) = &mut view {
        list.first_index = first;
    }
    view
}

/// At most so many terms of a sequence, or of a triangle by rows.
pub(crate) fn first_terms(value: &Value, count: usize) -> Result<Vec<Number>> {
    let mut terms = Vec::new();
    each_term(view(value, Format::Bfile, None, count)?, "a look-up", |_, term| {
        terms.extend((terms.len() < count).then_some(term));
        Ok(())
    })?;
    Ok(terms)
}

/// The address of a search of the OEIS for the first terms, without leading zeros.
pub(crate) fn oeis_link(value: &Value, count: usize) -> Result<String> {
    const USER: &str = "an OEIS search";
    let (mut terms, mut length) = (Vec::new(), 0);
    each_term(view(value, Format::Bfile, None, count)?, USER, |index, term| {
        if length <= LINK_CHARACTERS && !(terms.is_empty() && term.is_zero()) {
            whole(USER, index, &term)?;
            let text = term.to_string();
            length += text.len() + 1;
            if length <= LINK_CHARACTERS || terms.is_empty() {
                terms.push(text);
            }
        }
        Ok(())
    })?;
    if terms.is_empty() {
        return Err(Error::new("there are no terms to search for")
            .with_help("leading zeros are left off; `:set terms` takes more"));
    }
    Ok(format!("https://oeis.org/search?q={}", terms.join(",")))
}

/// Any term may be the first to show a second variable, so all are read and then put back.
fn has_two_variables(series: &mut Expansion) -> Result<bool> {
    let terms = series.terms.by_ref().collect::<Result<Vec<_>>>()?;
    let found = terms.iter().any(|(_, coefficient)| matches!(coefficient, Coefficient::Row(_)));
    series.terms = Box::new(terms.into_iter().map(Ok));
    Ok(found)
}

pub(super) fn csv(mut view: Printable, sink: &mut dyn Sink) -> Result<()> {
    let two_variables = if let Printable::Expansion(series @ Expansion { is_table: true, .. }) = &mut view {
        has_two_variables(series)?
    } else {
        false
    };
    let mut outer = match entries(view) {
        Ok(entries) => entries.peekable(),
        Err(function @ Printable::Function(_)) => {
            return Err(Error::new(format!("the csv format cannot hold {}", kind(&function)))
                .with_help("give its values, as in `map f [0..9]`"));
        }
        Err(single) => return sink.plain(&format!("value\n{}\n", field(single)?)),
    };
    let is_row = |view: &Printable| two_variables || matches!(view, Printable::List(_));
    let two_indices = matches!(outer.peek(), Some(Ok((_, first))) if is_row(first));
    sink.plain(if two_indices { "n,k,value\n" } else { "n,value\n" })?;
    for entry in outer {
        let (n, entry) = entry?;
        match if two_indices && is_row(&entry) { entries(entry) } else { Err(entry) } {
            Ok(mut row) => row.try_for_each(|entry| {
                let (k, entry) = entry?;
                sink.plain(&format!("{n},{k},{}\n", field(entry)?))
            })?,
            Err(entry) if two_indices => sink.plain(&format!("{n},0,{}\n", field(entry)?))?,
            Err(entry) => sink.plain(&format!("{n},{}\n", field(entry)?))?,
        }
    }
    Ok(())
}

fn field(view: Printable) -> Result<String> {
    if let Printable::Text(own) = &view {
        return Ok(csv_field(own));
    }
    let mut text = String::new();
    Writer::new(&mut text, Notation::Ascii, Style::Ascending).text(view)?;
    Ok(quoted(text))
}

/// A text as a field. An apostrophe keeps a spreadsheet from running it as a formula.
pub(crate) fn csv_field(text: &str) -> String {
    quoted(if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text.into() })
}

fn quoted(text: String) -> String {
    let needs_quotes = text.bytes().any(|byte| matches!(byte, b',' | b';' | b'"' | b'\t' | b'\n' | b'\r'));
    if needs_quotes { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}
