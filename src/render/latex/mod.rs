//! Any value as LaTeX for math mode.

mod characters;
mod equations;

pub(super) use self::characters::latex_name;
use self::characters::text;
use self::equations::equations;
use super::Style;
use super::text::split_comment;
use super::writer::{Notation, Writer};
use crate::base::{Result, budget};
use crate::eval::value::view::{Printable, PrintableList, Truth};

/// A result as a notebook displays it, where a guess or a triangle has room for several lines.
/// None if it holds text, whose escapes MathJax would show.
pub(crate) fn typeset(view: Printable, style: Style) -> Result<Option<String>> {
    let mut latex = String::new();
    let mut writer = Writer::new(&mut latex, Notation::Latex, style);
    match view {
        Printable::Script { lines, .. } => {
            let mut rows = Vec::new();
            for (code, comment) in lines.iter().map(|line| split_comment(line)) {
                rows.extend(
                    [equations(code)?.join(BETWEEN_EQUATIONS)].into_iter().filter(|row| !row.is_empty()),
                );
                rows.extend((!comment.is_empty()).then(|| text("text", comment)));
            }
            latex = format!(r"\begin{{aligned}} & {} \end{{aligned}}", rows.join(r" \\ & "));
        }
        Printable::Decimal { exact: false, .. } => {
            writer.sink.plain(r"\approx ").and_then(|()| writer.latex(view))?
        }
        Printable::List(list) => writer.list_or_triangle(list)?,
        _ => writer.latex(view)?,
    }
    Ok(Some(latex).filter(|latex| !latex.contains(r"\texttt")))
}

const BETWEEN_EQUATIONS: &str = r", \quad ";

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
            Printable::Text(words) | Printable::Function(words) => self.sink.plain(&text("texttt", &words)),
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
                    _ => (
                        format!(r"\left(\begin{{array}}{{{}}} ", "c".repeat(columns)),
                        r" \end{array}\right)",
                    ),
                };
                self.sink.plain(&open)?;
                self.separated(rows.into_iter().map(Ok), r" \\ ", |writer, row| {
                    writer.separated(row.into_iter().map(Ok), " & ", Self::latex).map(drop)
                })?;
                self.sink.plain(close)
            }
            Printable::Formula(formula) => self.sink.plain(&formula.latex(latex_name)?),
            Printable::Script { lines, series } => {
                let (code, mut comments): (Vec<_>, Vec<_>) =
                    lines.iter().map(|line| split_comment(line)).unzip();
                comments.retain(|comment| !comment.is_empty());
                if comments.is_empty() {
                    return self.sink.plain(&equations(&code.join("\n"))?.join(BETWEEN_EQUATIONS));
                }
                // Only a guess has a comment. It prints as its series, which scripts rely on.
                self.expansion(series)?;
                let mut remarks = comments.into_iter().map(|comment| text("text", &format!("({comment})")));
                remarks.try_for_each(|remark| self.sink.plain(&format!(r" \quad {remark}")))
            }
        }
    }

    fn list_or_triangle(&mut self, list: PrintableList) -> Result<()> {
        let items = list.items.collect::<Result<Vec<_>>>()?;
        if items.len() < 2 || !items.iter().all(|item| matches!(item, Printable::List(_))) {
            let items = Box::new(items.into_iter().map(Ok));
            return self.latex(Printable::List(PrintableList { items, ..list }));
        }
        let mut rows = Vec::new();
        for item in items {
            let Printable::List(row) = item else { continue };
            let cells = row.items.map(|cell| {
                let mut latex = String::new();
                Writer::new(&mut latex, Notation::Latex, self.style).latex(cell?).map(|()| latex)
            });
            let cells = cells.chain(row.endless.then(|| Ok(r"\ldots".into()))).collect::<Result<Vec<_>>>()?;
            rows.push(if cells.is_empty() { vec![r"\left[\right]".into()] } else { cells });
        }
        rows.extend(list.endless.then(|| vec![r"\vdots".into()]));
        let columns = "r".repeat(rows.iter().map(Vec::len).max().unwrap_or(1));
        let rows: Vec<_> = rows.iter().map(|cells| cells.join(" & ")).collect();
        self.sink.plain(&format!(r"\begin{{array}}{{{columns}}} {} \end{{array}}", rows.join(r" \\ ")))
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
