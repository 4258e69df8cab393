//! Terms from a data file: a b-file, a table or a plain list.

mod digit_groups;
mod fields;
mod table;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

use self::fields::{Field, Separator, UNGROUPED, split};
use crate::base::{Error, Limit, Result, Source, Span, budget};
use crate::number::Number;

#[derive(Debug, PartialEq)]
pub(crate) struct Data {
    pub first_index: i64,
    pub terms: Vec<Number>,
}

/// A line that has fields.
struct Row {
    fields: Vec<Field>,
    /// It ends in a separator, as the lines of a wrapped list do.
    goes_on: bool,
}

struct DataParser<'a> {
    source: &'a Arc<Source>,
    /// Those that may hold data, without their comments.
    lines: &'a [Range<usize>],
    rows: Vec<Row>,
    /// The columns of a header that starts with the name of an index, or those taken from a table.
    columns: Option<usize>,
    /// Whether a point separates thousands.
    has_grouping_points: bool,
}

pub(crate) fn parse(source: &Arc<Source>) -> Result<Data> {
    let lines = &data_lines(source)?;
    let mut reader =
        DataParser { source, lines, rows: Vec::new(), columns: None, has_grouping_points: false };
    let mut is_table = false;
    for (at, line) in lines.iter().enumerate() {
        budget::poll()?;
        if reader.rows.is_empty()
            && at < MOST_TITLES
            && let Some(columns) = reader.take_table(&lines[at..])?
        {
            (reader.columns, is_table) = (Some(columns), true);
            break;
        }
        reader.add_line(line.clone());
    }
    if !is_table {
        reader.drop_ellipsis();
        reader.check_digit_groups()?;
    }
    if reader.rows.is_empty() {
        return Err(Error::new(format!("`{}` holds no terms", source.name)).with_help(
            "write numbers separated by commas, spaces or lines, or an index and a term on each line",
        ));
    }
    reader.has_grouping_points = reader.points_group_digits()?;
    reader.check_lone_pair()?;
    let data = if reader.is_indexed() { reader.indexed()? } else { reader.listed()? };
    Limit::Length.check(data.terms.len() as u64)?;
    Ok(data)
}

/// Leaves out blank lines, comments, the fence of a Markdown block and the words after it.
fn data_lines(source: &Arc<Source>) -> Result<Vec<Range<usize>>> {
    let (mut lines, mut start, mut fences) = (Vec::new(), 0, 0);
    for line in source.text.split_inclusive('\n') {
        budget::poll()?;
        let (bare, data) = (line.trim(), without_comment(line));
        if bare.starts_with("~~~") || bare.starts_with("```") && !bare.trim_start_matches('`').contains('`') {
            fences += 1;
            if fences > 2 {
                return Err(Error::new("this is a second block of code")
                    .with_help("keep only the block with the terms")
                    .at(&Span::new(source, start..start + line.trim_end().len())));
            }
        } else if !data.trim().is_empty() && (fences < 2 || data.contains(char::is_numeric)) {
            lines.push(start..start + data.len());
        }
        start += line.len();
    }
    Ok(lines)
}

impl DataParser<'_> {
    fn text(&self, field: &Field) -> &str {
        &self.source.text[field.bytes.clone()]
    }

    fn refuse(&self, bytes: Range<usize>, message: impl Into<String>, help: impl Into<String>) -> Error {
        Error::new(message).with_help(help).at(&Span::new(self.source, bytes))
    }

    fn add_line(&mut self, line: Range<usize>) {
        let (mut fields, goes_on) = split(&self.source.text, line);
        if self.rows.is_empty() && !fields.is_empty() {
            fields.drain(..self.heading(&fields));
        }
        if let Some(first) = fields.first_mut() {
            first.after = Separator::Space;
            self.rows.push(Row { fields, goes_on });
        }
    }

    /// How many fields of a line before the data are a title, a header or a label.
    fn heading(&mut self, fields: &[Field]) -> usize {
        let is_word =
            |field: &&Field| !field.looks_like_number(&self.source.text) && !is_ellipsis(self.text(field));
        let words = fields.iter().filter(is_word).count();
        let numbers_at_end = fields.iter().rev().take_while(|field| !is_word(field)).count();
        if words == 0 {
            return 0;
        }
        if numbers_at_end >= 3 {
            // `Catalan: 1, 1, 2` and `A000108 ,1,1,2` have a label; any other word here is a stray one.
            let last_word = self.text(&fields[fields.len() - numbers_at_end - 1]);
            let is_entry =
                last_word.len() == 7 && last_word.starts_with('A') && last_word[1..].parse::<u32>().is_ok();
            let is_label =
                is_word(&&fields[0]) && (last_word.ends_with([':', '=']) || is_entry && words == 1);
            return if is_label { fields.len() - numbers_at_end } else { 0 };
        }
        let first = self.text(&fields[0]);
        let starts_as_data = first.starts_with(|c: char| c.is_numeric() || "+-−#".contains(c))
            || NOT_A_VALUE.contains(&&*first.to_lowercase());
        let ends_in_a_cell = numbers_at_end > 0 && fields[fields.len() - 1].after != Separator::Space;
        if starts_as_data && 2 * words <= fields.len().max(2) || ends_in_a_cell {
            return 0;
        }
        self.columns = ["n", "k", "i", "index"].contains(&&*first.to_lowercase()).then_some(fields.len());
        fields.len()
    }

    /// Drops the `...` or the full stop after the last term.
    fn drop_ellipsis(&mut self) {
        let text = &self.source.text;
        let Some(row) = self.rows.last_mut() else { return };
        if let Some(last) = row.fields.last_mut() {
            last.bytes.end = last.bytes.start + text[last.bytes.clone()].trim_end_matches(['.', '…']).len();
            if last.bytes.is_empty() {
                row.fields.pop();
                row.goes_on = true;
            }
        }
        if row.fields.is_empty() {
            self.rows.pop();
        }
    }

    fn is_indexed(&self) -> bool {
        let is_pair = |row: &&Row| row.fields.len() == 2 && !row.goes_on;
        let pairs = self.rows.iter().filter(is_pair).count();
        let starts_with_pairs = self.rows.iter().take_while(is_pair).count() >= 2;
        // A spreadsheet may end each row with an empty cell.
        let are_padded_pairs = self.rows.iter().all(|row| row.fields.len() == 2) && self.rows_are_numbered();
        self.columns == Some(2)
            || starts_with_pairs
            || are_padded_pairs
            || self.rows.len() > 2 && 2 * pairs > self.rows.len()
    }

    /// Refuses `0 5` by itself, which is also a b-file of one term.
    fn check_lone_pair(&self) -> Result<()> {
        let ([row], false) = (&self.rows[..], self.is_indexed()) else { return Ok(()) };
        let [first, second] = &row.fields[..] else { return Ok(()) };
        if !self.source.text[first.bytes.end..second.bytes.start].trim().is_empty() {
            return Ok(());
        }
        let (a, b) = (self.text(first), self.text(second));
        Err(self.refuse(
            first.bytes.start..second.bytes.end,
            format!("`{a} {b}` has two readings: two terms, or an index and a term"),
            format!("write `{a}, {b}` for two terms, or put the header `n value` above an index and a term"),
        ))
    }

    /// Whether there are several rows, whose first fields count up.
    fn rows_are_numbered(&self) -> bool {
        let index = |row: &Row| self.text(&row.fields[0]).parse::<i64>().ok();
        let follows = |pair: &[Row]| index(&pair[0]).is_some_and(|n| n.checked_add(1) == index(&pair[1]));
        self.rows.len() > 2 && self.rows.windows(2).all(follows)
    }

    fn number(&self, field: &Field) -> Result<Number> {
        budget::poll()?;
        field
            .number(&self.source.text, self.has_grouping_points)
            .map_err(|error| error.at(&Span::new(self.source, field.marked(&self.source.text))))
    }

    fn indexed(&self) -> Result<Data> {
        let mut data = Data { first_index: 0, terms: Vec::new() };
        for row in &self.rows {
            let numbers = row.fields.iter().map(|field| self.number(field)).collect::<Result<Vec<_>>>()?;
            let place = row.fields[0].bytes.clone();
            let [index, term] = &numbers[..] else {
                let line = place.start..row.fields[numbers.len() - 1].bytes.end;
                let is_grouped = row.fields.get(2).is_some_and(|third| third.bytes.len() == 3);
                let help = if is_grouped { UNGROUPED } else { "write it as the others are" };
                return Err(self.refuse(line, "this line is not an index and a term", help));
            };
            let Some(index) = index.to_i64().filter(|index| index.unsigned_abs() < 1 << 60) else {
                return Err(self.refuse(place, "this is not an index", AS_A_LIST));
            };
            if data.terms.is_empty() {
                data.first_index = index;
            }
            let expected = data.first_index + data.terms.len() as i64;
            if index != expected {
                let trouble = if index > expected {
                    "there is a gap in the indices"
                } else {
                    "the indices are out of order"
                };
                return Err(self.refuse(
                    place,
                    format!("{trouble}: expected {expected}, found {index}"),
                    AS_A_LIST,
                ));
            }
            data.terms.push(term.clone());
        }
        Ok(data)
    }

    fn listed(&self) -> Result<Data> {
        let fields = self.rows.iter().flat_map(|row| &row.fields);
        let terms = fields.map(|field| self.number(field)).collect::<Result<Vec<_>>>()?;
        let wide = self.rows.iter().find(|row| row.fields.len() > 2 && !row.goes_on);
        if let Some(row) =
            wide.filter(|row| self.columns == Some(row.fields.len()) || self.rows_are_numbered())
        {
            let (message, help) =
                ("this table has more than an index and a term", "keep two columns, or only the terms");
            return Err(self.refuse(row.fields[2].marked(&self.source.text), message, help));
        }
        Ok(Data { first_index: 0, terms })
    }
}

/// Lines that may stand above the header of a table.
const MOST_TITLES: usize = 20;
const AS_A_LIST: &str = "lines of two numbers are an index and a term, and the indices count up by one; a plain list can go on one line";

fn is_ellipsis(text: &str) -> bool {
    !text.is_empty() && text.trim_matches(['.', '…']).is_empty()
}

/// What programs write where they have no number. A first row with one is damaged data, not a header.
const NOT_A_VALUE: [&str; 7] = ["nan", "na", "n/a", "null", "none", "inf", "infinity"];
const SPREADSHEET_ERRORS: [&str; 7] = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"];

/// A spreadsheet's error stands in the place of a term, so it is no comment.
fn without_comment(line: &str) -> &str {
    let is_error = |at: usize| SPREADSHEET_ERRORS.iter().any(|error| line[at..].starts_with(error));
    line.find('#').filter(|&at| !is_error(at)).map_or(line, |at| &line[..at])
}
