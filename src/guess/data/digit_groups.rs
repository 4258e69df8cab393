//! Numbers whose digits may be grouped, as in `1,430`, `1 430` and `1.430`.

use super::fields::{Field, Separator, has_grouping_points};
use super::{DataParser, Row};
use crate::base::{Caveats, Result};

impl DataParser<'_> {
    /// Whether points separate thousands here. Refuses data that does not show what they are.
    pub(super) fn points_group_digits(&self) -> Result<bool> {
        let fields = || self.rows.iter().flat_map(|row| &row.fields);
        let Some(first) = fields().find(|field| has_grouping_points(self.text(field))) else {
            return Ok(false);
        };
        // Some languages leave four digits ungrouped, but none leaves five.
        let is_ungrouped =
            |text: &str| text.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() > 4);
        let texts = || fields().map(|field| self.text(field));
        if texts().any(|text| !has_grouping_points(text) && (text.contains('.') || is_ungrouped(text))) {
            return Ok(false);
        }
        if texts().any(|text| text.matches('.').count() > 1) {
            return Ok(true);
        }
        let text = self.text(first);
        let whole = text.replace('.', "");
        let terms_have_points = match self.is_indexed() {
            true => {
                self.rows.iter().filter_map(|row| row.fields.last()).all(|term| self.text(term).contains('.'))
            }
            false => texts().all(|text| text.contains('.')),
        };
        // A fixed number of places is how programs write decimals, unless they also write semicolons.
        let has_semicolons = self.lines.iter().any(|line| self.source.text[line.clone()].contains(';'));
        if terms_have_points && !has_semicolons {
            Caveats::current().add(format!(
                "`{text}` is read as a decimal; if its point separates thousands, write `{whole}`"
            ));
            return Ok(false);
        }
        Err(self.refuse(
            first.bytes.clone(),
            format!("`{text}` has two readings: a point for thousands, or a decimal point"),
            format!("write `{whole}` or `{text}0`"),
        ))
    }

    /// Refuses `1,000` and `1 000`, and `1,5` beside semicolons.
    pub(super) fn check_digit_groups(&self) -> Result<()> {
        let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        let is_group = |field: &Field| self.text(field).len() == 3 && is_digits(self.text(field));
        let is_grouped = |fields: &[Field]| {
            let first = self.text(&fields[0]).trim_start_matches(['-', '−']);
            is_digits(first)
                && first.len() <= 3
                && !first.starts_with('0')
                && fields[1..].iter().all(is_group)
        };
        let runs = |separator: Separator| {
            let runs = self
                .rows
                .iter()
                .flat_map(move |row| row.fields.chunk_by(move |_, next| next.after == separator));
            runs.filter(|run| run.len() > 1)
        };
        let uses = |row: &Row, separator| row.fields.iter().any(|field| field.after == separator);
        let padded = self.rows.iter().flat_map(|row| row.fields.windows(2)).find(|pair| {
            is_group(&pair[1]) && self.text(&pair[1]).starts_with('0') && self.text(&pair[0]).len() <= 4
        });
        let spaced =
            self.rows.iter().filter(|row| uses(row, Separator::Comma) || uses(row, Separator::Semicolon));
        let mut spaced = spaced.flat_map(|row| row.fields.chunk_by(|_, next| next.after == Separator::Space));
        let grouped = (runs(Separator::BareComma).next())
            .filter(|_| self.columns != Some(2) && runs(Separator::BareComma).all(is_grouped))
            .or_else(|| spaced.find(|run| run.len() > 1 && is_grouped(run)))
            .or(padded);
        let (run, joint) = match (grouped, runs(Separator::BareComma).next()) {
            (Some(run), _) => (run, ""),
            (_, Some(run @ [_, _])) if self.rows.iter().any(|row| uses(row, Separator::Semicolon)) => {
                (run, ".")
            }
            _ => return Ok(()),
        };
        let run = &run[..run.len().min(12)];
        let bytes = run[0].bytes.start..run[run.len() - 1].bytes.end;
        let parts: Vec<_> = run.iter().map(|field| self.text(field)).collect();
        let message =
            format!("`{}` has two readings: one number, or several", &self.source.text[bytes.clone()]);
        Err(self.refuse(bytes, message, format!("write `{}` or `{}`", parts.join(joint), parts.join(", "))))
    }
}
