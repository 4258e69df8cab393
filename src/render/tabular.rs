//! The formats with one term to a line: b-file and CSV. And the OEIS link, made of the same terms.

use super::Style;
use super::markup::Sink;
use super::sequence::{each_term, entries, kind};
use super::writer::{Notation, Writer};
use crate::base::{Error, Result};
use crate::eval::view::View;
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

pub(super) fn bfile(view: View, sink: &mut dyn Sink) -> Result<()> {
    if let View::Script { lines, .. } = &view {
        for line in lines {
            sink.plain(&format!("# {}\n", line.trim_start_matches(['#', ' '])))?;
        }
    }
    each_term(view, "a b-file", |index, term| {
        whole("a b-file", index, &term)?;
        sink.plain(&format!("{index} {term}\n"))
    })
}

/// The address of a search of the OEIS for the first terms.
pub(crate) fn oeis_link(view: View) -> Result<String> {
    const USER: &str = "an OEIS search";
    let (mut terms, mut length) = (Vec::new(), 0);
    each_term(view, USER, |index, term| {
        if length <= LINK_CHARACTERS {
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
        return Err(Error::new("there are no terms to search for"));
    }
    Ok(format!("https://oeis.org/search?q={}", terms.join(",")))
}

pub(super) fn csv(view: View, sink: &mut dyn Sink) -> Result<()> {
    let is_series = matches!(view, View::Expansion(_));
    let mut outer = match entries(view) {
        Ok(entries) => entries,
        Err(function @ View::Function(_)) => {
            return Err(Error::new(format!("the csv format cannot hold {}", kind(&function)))
                .with_help("give its values, as in `map f [0..9]`"));
        }
        Err(single) => return sink.plain(&format!("value\n{}\n", field(single)?)),
    };
    let is_row = |view: &View| matches!((view, is_series), (View::List(_), _) | (View::Expansion(_), true));
    // A series in two variables may start with zeros, which do not tell its shape.
    let mut leading = Vec::new();
    for entry in outer.by_ref() {
        leading.push(entry?);
        if !is_series || !matches!(leading.last(), Some((_, View::Number(n))) if n.is_zero()) {
            break;
        }
    }
    let two_indices = leading.last().is_some_and(|(_, entry)| is_row(entry));
    sink.plain(if two_indices { "n,k,value\n" } else { "n,value\n" })?;
    for entry in leading.into_iter().map(Ok).chain(outer) {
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

fn field(view: View) -> Result<String> {
    let mut text = String::new();
    match view {
        // The apostrophe keeps a spreadsheet from running the text as a formula.
        View::Text(own) if own.trim_start().starts_with(['=', '+', '-', '@']) => text = format!("'{own}"),
        View::Text(own) => text = own,
        other => Writer::new(&mut text, Notation::Ascii, Style::Ascending).text(other)?,
    }
    let needs_quotes = text.bytes().any(|byte| matches!(byte, b',' | b';' | b'"' | b'\t' | b'\n' | b'\r'));
    Ok(if needs_quotes { format!("\"{}\"", text.replace('"', "\"\"")) } else { text })
}
