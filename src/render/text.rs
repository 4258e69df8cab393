//! Any value as text of the language.

use super::markup::{Mark, Tag};
use super::writer::{Kept, Notation, Writer};
use crate::base::Result;
use crate::eval::value::view::{Printable, PrintableList, Truth};

const MATRIX: &str = "matrix ";

/// The part that a list plays in a table.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// The outermost list, which is a table, indented by so much, if its items are lists.
    Outermost(usize),
    Row,
    Inner,
}

/// A matrix as the list of its rows.
pub(super) fn rows_as_list(rows: Vec<Vec<Printable>>) -> PrintableList {
    let finite = |items: Vec<Printable>| PrintableList {
        items: Box::new(items.into_iter().map(Ok)),
        endless: false,
        first_index: 0,
    };
    finite(rows.into_iter().map(|row| Printable::List(finite(row))).collect())
}

/// A line of the language as its code and its comment.
pub(super) fn split_comment(line: &str) -> (&str, &str) {
    let (code, comment) = line.split_once('#').unwrap_or((line, ""));
    (code.trim(), comment.trim())
}

impl Writer<'_> {
    pub fn text(&mut self, view: Printable) -> Result<()> {
        let outermost = self.depth == 0;
        let role = |indent| if outermost { Role::Outermost(indent) } else { Role::Inner };
        match view {
            Printable::Number(number) => self.number(&number),
            Printable::Decimal { digits, places, exact } => {
                if !exact && outermost && self.notation == Notation::Unicode {
                    self.sink.put(Tag::Faint, "≈ ")?;
                }
                self.decimal(&digits, places)
            }
            Printable::Truth(Truth { holds, up_to }) => {
                self.sink.put(Tag::Keyword, if holds { "true" } else { "false" })?;
                let Some((variable, order)) = up_to else { return Ok(()) };
                self.sink.put(Tag::Faint, " up to ")?;
                self.order(variable, order)
            }
            Printable::Text(text) => self.sink.put(Tag::Text, &format!("\"{text}\"")),
            Printable::Function(signature) => self.sink.put(Tag::Builtin, &format!("<function {signature}>")),
            Printable::Expansion(expansion) => self.expansion(expansion),
            Printable::Fraction(numerator, denominator) => self.fraction(numerator, denominator),
            Printable::List(list) => self.list(list, role(1)),
            Printable::Matrix(rows) => {
                self.sink.put(Tag::Builtin, MATRIX)?;
                self.list(rows_as_list(rows), role(MATRIX.len() + 1))
            }
            Printable::Formula(formula) => self.formula(&formula.text()?),
            Printable::Script { lines, .. } if outermost => self.script(&lines),
            Printable::Script { series, .. } => self.expansion(series),
        }
    }

    fn list(&mut self, list: PrintableList, role: Role) -> Result<()> {
        self.sink.plain("[")?;
        let mut next_gap = None;
        self.nested(|writer| {
            writer.each(list.items, |writer, kept| {
                let gap = match (&kept, role) {
                    (Kept::Item(Printable::List(_)), Role::Outermost(indent)) => Mark::Row(indent),
                    (Kept::Omitted(_), _) => next_gap.unwrap_or(Mark::Gap),
                    _ => Mark::Gap,
                };
                writer.comma(next_gap.replace(gap))?;
                match kept {
                    Kept::Omitted(count) => writer.omission(count),
                    Kept::Item(Printable::List(row)) if gap != Mark::Gap => writer.list(row, Role::Row),
                    Kept::Item(cell) if role == Role::Row => {
                        writer.sink.mark(Mark::CellStart)?;
                        writer.text(cell)?;
                        writer.sink.mark(Mark::CellEnd)
                    }
                    Kept::Item(item) => writer.text(item),
                }
            })
        })?;
        if list.endless {
            self.comma(next_gap)?;
            self.sink.put(Tag::Faint, "...")?;
        }
        self.sink.plain("]")
    }

    /// A line may break before a sign, a choice or an item.
    fn formula(&mut self, text: &str) -> Result<()> {
        let mut previous = "";
        for word in text.split(' ') {
            match word {
                _ if previous.is_empty() => {}
                "+" | "-" | "else" => self.sink.mark(Mark::Gap)?,
                _ if previous.ends_with(',') => self.sink.mark(Mark::Gap)?,
                _ => self.sink.plain(" ")?,
            }
            self.sink.plain(word)?;
            previous = word;
        }
        Ok(())
    }

    /// Nothing, before the first item.
    fn comma(&mut self, gap: Option<Mark>) -> Result<()> {
        gap.map_or(Ok(()), |gap| self.sink.plain(",").and_then(|()| self.sink.mark(gap)))
    }

    /// The statements on one line, with the comments gathered at its end.
    fn script(&mut self, lines: &[String]) -> Result<()> {
        let (mut code, mut comments): (Vec<_>, Vec<_>) = lines.iter().map(|line| split_comment(line)).unzip();
        code.retain(|part| !part.is_empty());
        comments.retain(|part| !part.is_empty());
        self.sink.plain(&code.join("; "))?;
        if comments.is_empty() {
            return Ok(());
        }
        self.sink.put(Tag::Faint, &format!("  # {}", comments.join("; ")))
    }
}
