//! Any value as LaTeX for math mode.

use super::text::split_comment;
use super::writer::Writer;
use crate::base::{Result, budget};
use crate::eval::value::view::{Printable, Truth};

impl Writer<'_> {
    pub fn latex(&mut self, view: Printable) -> Result<()> {
        match view {
            Printable::Number(number) => self.number(&number),
            Printable::Decimal { digits, places, .. } => self.decimal(&digits, places),
            Printable::Truth(Truth { holds, up_to: None }) => self.sink.plain(&format!(r"\text{{{holds}}}")),
            Printable::Truth(Truth { holds, up_to: Some((variable, order)) }) => {
                self.sink.plain(&format!(r"\text{{{holds} up to }} "))?;
                self.order(variable, order)
            }
            Printable::Text(text) | Printable::Function(text) => self.sink.plain(&verbatim(&text)),
            Printable::Expansion(expansion) => self.expansion(expansion),
            Printable::Fraction(numerator, denominator) => self.fraction(numerator, denominator),
            Printable::List(list) => {
                self.sink.plain(r"\left[")?;
                let any = self.separated(list.items, ", ", Self::latex)?;
                if list.endless {
                    self.sink.plain(if any { r", \ldots" } else { r"\ldots" })?;
                }
                self.sink.plain(r"\right]")
            }
            Printable::Matrix(rows) => {
                // `array` has no limit on its columns, where `pmatrix` stops at ten.
                let columns = rows.first().map_or(0, Vec::len);
                let (open, close) = match columns {
                    0..=10 => (r"\begin{pmatrix} ".to_owned(), r" \end{pmatrix}"),
                    _ => (format!(r"\left(\begin{{array}}{{*{{{columns}}}c}} "), r" \end{array}\right)"),
                };
                self.sink.plain(&open)?;
                self.separated(rows.into_iter().map(Ok), r" \\ ", |writer, row| {
                    writer.separated(row.into_iter().map(Ok), " & ", Self::latex).map(drop)
                })?;
                self.sink.plain(close)
            }
            Printable::Formula(formula) => self.sink.plain(&formula.latex(latex_name)?),
            Printable::Script { lines, series } => {
                self.expansion(series)?;
                let comments = lines.iter().map(|line| split_comment(line).1).filter(|text| !text.is_empty());
                comments
                    .map(escape)
                    .try_for_each(|text| self.sink.plain(&format!(r" \quad \text{{({text})}}")))
            }
        }
    }

    /// Says whether there was any item.
    pub fn separated<T>(
        &mut self,
        items: impl Iterator<Item = Result<T>>,
        separator: &str,
        mut write: impl FnMut(&mut Self, T) -> Result<()>,
    ) -> Result<bool> {
        let mut any = false;
        self.nested(|writer| {
            for item in items {
                budget::poll()?;
                if std::mem::replace(&mut any, true) {
                    writer.sink.plain(separator)?;
                }
                write(writer, item?)?;
            }
            Ok(())
        })?;
        Ok(any)
    }
}

/// A variable or parameter: `alpha` and `α` as the letter, `a1` and `a_1` with a subscript.
pub(super) fn latex_name(name: &str) -> String {
    const GREEK: [&str; 25] = [
        "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda",
        "mu", "nu", "xi", "", "pi", "rho", "varsigma", "sigma", "tau", "upsilon", "phi", "chi", "psi",
        "omega",
    ];
    let (stem, digits) = name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let stem = stem.strip_suffix('_').filter(|rest| !rest.is_empty() && !digits.is_empty()).unwrap_or(stem);
    let is_named =
        |(letter, word): &(char, &str)| !word.is_empty() && (*word == stem || stem.chars().eq([*letter]));
    let base = match ('α'..).zip(GREEK).find(is_named) {
        Some((_, word)) => format!(r"\{word}"),
        None if stem.len() == 1 && stem != "_" => stem.to_owned(),
        None => format!(r"\textit{{{}}}", escape(stem)),
    };
    if digits.is_empty() { base } else { format!("{base}_{{{digits}}}") }
}

fn verbatim(text: &str) -> String {
    format!(r"\texttt{{{}}}", escape(text))
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', c]),
            '\\' => escaped.push_str(r"\textbackslash{}"),
            '^' => escaped.push_str(r"\textasciicircum{}"),
            '~' => escaped.push_str(r"\textasciitilde{}"),
            _ if c.is_control() => escaped.push(' '),
            _ => escaped.push(c),
        }
    }
    escaped
}
