//! Values to text, LaTeX, JSON, b-files, CSV and plots.

mod algebra;
mod json;
mod latex;
mod markup;
mod page;
mod plot;
#[cfg(feature = "cli")]
mod report;
mod sequence;
mod tabular;
#[cfg(test)]
mod tests;
mod text;
mod writer;

use crate::base::Result;
use crate::eval::value::view::Printable;
pub(crate) use json::quote as json_string;
pub(crate) use latex::typeset;
use markup::Untagged;
pub(crate) use markup::{Sink, Tag, grouped};
pub(crate) use page::Screen;
pub(crate) use plot::Plot;
#[cfg(feature = "cli")]
pub(crate) use report::report;
pub(crate) use tabular::{csv_field, first_terms, oeis_link, view};
use writer::{Notation, Writer};

/// The form in which a result is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// One line that the language reads back.
    Text,
    /// One line of JSON, with numbers as strings.
    Json,
    /// A formula for math mode.
    Latex,
    /// An index and a term on each line, as in the OEIS.
    Bfile,
    /// Comma-separated values.
    Csv,
}

impl Format {
    pub(crate) const NAMES: &[(&str, Self)] = &[
        ("text", Self::Text),
        ("json", Self::Json),
        ("latex", Self::Latex),
        ("bfile", Self::Bfile),
        ("csv", Self::Csv),
    ];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// `1/6*n + 1/2*n^2`
    Ascending,
    /// `n^2/2 + n/6`
    Textbook,
}

impl Style {
    pub const NAMES: &[(&str, Self)] = &[("ascending", Self::Ascending), ("textbook", Self::Textbook)];
}

/// Writes a result in full as its terms come, through to its last line end.
pub(crate) fn write(view: Printable, format: Format, style: Style, sink: &mut dyn Sink) -> Result<()> {
    match format {
        Format::Text => Writer::new(sink, Notation::Ascii, style).text(view)?,
        Format::Latex => Writer::new(&mut Untagged(sink), Notation::Latex, style).latex(view)?,
        Format::Json => Writer::new(&mut Untagged(sink), Notation::Ascii, Style::Ascending).json(view)?,
        Format::Bfile => return tabular::bfile(view, sink),
        Format::Csv => return tabular::csv(view, sink),
    }
    sink.plain("\n")
}
