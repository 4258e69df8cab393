//! Any value as one line of JSON. Numbers are strings, so that no reader rounds them.

use super::writer::Writer;
use crate::base::Result;
use crate::eval::value::view::{Coefficient, Expansion, Printable, Truth};
use crate::number::Number;

impl Writer<'_> {
    pub fn json(&mut self, view: Printable) -> Result<()> {
        match view {
            Printable::Number(number) => self.json_number(&number, Self::number),
            Printable::Decimal { digits, places, exact } => self.object("decimal", |writer| {
                writer.sink.plain(&format!(r#""exact":{exact},"value":"#))?;
                writer.json_number(&digits, |writer, part| writer.decimal(part, places))
            }),
            Printable::Truth(Truth { holds, up_to: None }) => self.sink.plain(&holds.to_string()),
            Printable::Truth(Truth { holds, up_to: Some((variable, order)) }) => {
                self.object("truth", |writer| {
                    writer.sink.plain(&format!(
                        r#""value":{holds},"variable":{},"order":{order}"#,
                        quote(variable.name())
                    ))
                })
            }
            Printable::Text(text) => {
                self.object("text", |writer| writer.sink.plain(&format!(r#""value":{}"#, quote(&text))))
            }
            Printable::Function(signature) => self.object("function", |writer| {
                writer.sink.plain(&format!(r#""signature":{}"#, quote(&signature)))
            }),
            Printable::Expansion(expansion) => self.json_expansion(expansion),
            Printable::Fraction(numerator, denominator) => self.json_fraction([numerator, denominator]),
            Printable::List(list) if list.endless => self.object("endless-list", |writer| {
                writer.sink.plain(r#""items":"#)?;
                writer.array(list.items, Self::json)
            }),
            Printable::List(list) => self.array(list.items, Self::json),
            Printable::Matrix(rows) => self.object("matrix", |writer| {
                writer.sink.plain(r#""rows":"#)?;
                writer.array(rows.into_iter().map(Ok), |writer, row| {
                    writer.array(row.into_iter().map(Ok), Self::json)
                })
            }),
            Printable::Formula(formula) => self.object("formula", |writer| {
                writer.sink.plain(&format!(r#""value":{}"#, quote(&formula.text()?)))
            }),
            Printable::Script { lines, series } => self.object("definitions", |writer| {
                writer.sink.plain(r#""lines":"#)?;
                writer.array(lines.iter().map(Ok), |writer, line| writer.sink.plain(&quote(line)))?;
                writer.sink.plain(r#","series":"#)?;
                writer.json_expansion(series)
            }),
        }
    }

    fn json_fraction(&mut self, [numerator, denominator]: [Expansion; 2]) -> Result<()> {
        self.object("fraction", |writer| {
            writer.sink.plain(r#""numerator":"#)?;
            writer.json_expansion(numerator)?;
            writer.sink.plain(r#","denominator":"#)?;
            writer.json_expansion(denominator)
        })
    }

    fn json_number(
        &mut self,
        number: &Number,
        real: impl Fn(&mut Self, &Number) -> Result<()>,
    ) -> Result<()> {
        let quoted = |writer: &mut Self, key: &str, part: &Number| {
            writer.sink.plain(key)?;
            writer.sink.plain("\"")?;
            real(writer, part)?;
            writer.sink.plain("\"")
        };
        if number.is_rational() {
            return quoted(self, "", number);
        }
        if let Some(modulus) = number.modulus() {
            return self.object("residue", |writer| {
                quoted(writer, r#""value":"#, &number.lift())?;
                quoted(writer, r#","modulus":"#, &modulus)
            });
        }
        if !number.is_gaussian() {
            let kind = if number.is_algebraic() { "algebraic" } else { "constant" };
            return self.object(kind, |writer| quoted(writer, r#""value":"#, number));
        }
        self.object("gaussian", |writer| {
            quoted(writer, r#""re":"#, &number.re())?;
            quoted(writer, r#","im":"#, &number.im())
        })
    }

    fn json_expansion(&mut self, Expansion { variable, root, terms, order, .. }: Expansion) -> Result<()> {
        // With a type of its own, no reader takes the powers of a root for those of the variable.
        let (kind, root) = match root {
            1 => (if order.is_some() { "series" } else { "polynomial" }, String::new()),
            root => ("puiseux", format!(r#""root":{root},"#)),
        };
        self.object(kind, |writer| {
            writer.sink.plain(&format!(r#""variable":{},{root}"terms":"#, quote(variable.name())))?;
            writer.array(terms, |writer, (power, coefficient)| {
                writer.sink.plain(&format!("[{power},"))?;
                match coefficient {
                    Coefficient::Number(number) => writer.json_number(&number, Self::number)?,
                    Coefficient::Row(row) => writer.json_expansion(row)?,
                    Coefficient::Fraction(parts) => writer.json_fraction(*parts)?,
                }
                writer.sink.plain("]")
            })?;
            order.map_or(Ok(()), |order| writer.sink.plain(&format!(r#","order":{}"#, order.get())))
        })
    }

    fn object(&mut self, kind: &str, fields: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.sink.plain(&format!(r#"{{"type":"{kind}","#))?;
        fields(self)?;
        self.sink.plain("}")
    }

    fn array<T>(
        &mut self,
        items: impl Iterator<Item = Result<T>>,
        write: impl FnMut(&mut Self, T) -> Result<()>,
    ) -> Result<()> {
        self.sink.plain("[")?;
        self.separated(items, ",", write)?;
        self.sink.plain("]")
    }
}

/// A JSON string in ASCII.
pub(crate) fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for unit in text.encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte @ (b'"' | b'\\')) => quoted.extend(['\\', byte.into()]),
            Ok(byte @ b' '..=b'~') => quoted.push(byte.into()),
            _ => quoted.push_str(&format!("\\u{unit:04x}")),
        }
    }
    quoted + "\""
}
