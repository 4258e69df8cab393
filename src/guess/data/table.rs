//! A table whose header says which column holds the terms.

use std::ops::Range;

use super::fields::{Field, Separator};
use super::{DataParser, Row};
use crate::base::{Caveats, Result, budget};

/// In the order in which a header is searched for them.
const DELIMITERS: [char; 5] = ['|', '\t', ';', ',', ' '];
const INDEX_NAMES: [&str; 5] = ["n", "k", "i", "index", "idx"];
const TERM_NAMES: [&str; 9] =
    ["value", "values", "term", "terms", "an", "a_n", "coefficient", "coefficients", "coeff"];
/// These name the terms unless another column does.
const VAGUE_TERM_NAMES: [&str; 2] = ["count", "number"];

/// Whether the text is `a(n)`, `C[n]` or `A000108`.
fn is_sequence_name(name: &str) -> bool {
    let stem = name.strip_suffix("(n)").or(name.strip_suffix("[n]"));
    let is_entry = |name: &str| name.len() == 7 && name.starts_with('a') && name[1..].parse::<u32>().is_ok();
    stem.is_some_and(|stem| stem.chars().count() == 1) || is_entry(stem.unwrap_or(name))
}

/// The cells of a line, without their quotes. Quotes and round brackets protect a delimiter.
fn cells(text: &str, line: Range<usize>, delimiter: char) -> Vec<Range<usize>> {
    let (mut is_quoted, mut depth) = (false, 0);
    let ends_cell = |c: char| {
        is_quoted ^= c == '"';
        depth += i32::from(!is_quoted && c == '(') - i32::from(!is_quoted && c == ')');
        !is_quoted && depth <= 0 && (c == delimiter || delimiter == ' ' && c.is_whitespace())
    };
    let whole = text[line].trim_end_matches('\n');
    let whole = if delimiter == '|' { whole.trim().trim_start_matches('|') } else { whole };
    let whole = whole.strip_suffix('|').filter(|_| delimiter == '|').unwrap_or(whole);
    let parts = whole.split(ends_cell).filter(|part| delimiter != ' ' || !part.is_empty());
    let bare = parts.map(|part| part.trim_matches(|c: char| c.is_whitespace() || "\"`$\u{FEFF}".contains(c)));
    bare.map(|part| {
        part.as_ptr().addr() - text.as_ptr().addr()..part.as_ptr().addr() - text.as_ptr().addr() + part.len()
    })
    .collect()
}

struct Table<'a> {
    text: &'a str,
    delimiter: char,
    header: Vec<Range<usize>>,
    /// In lower case, without spaces and Markdown's stars.
    names: Vec<String>,
    rows: Vec<Vec<Range<usize>>>,
}

impl<'a> Table<'a> {
    /// If the first line is a header, one of whose names is known.
    fn under_header(text: &'a str, lines: &[Range<usize>]) -> Option<Self> {
        let line = lines.first()?;
        let split = |delimiter| (delimiter, cells(text, line.clone(), delimiter));
        let is_markdown = text[line.clone()].trim_start().starts_with('|');
        let (delimiter, header) =
            DELIMITERS.into_iter().map(split).find(|(_, cells)| cells.len() > 1 || is_markdown)?;
        let names =
            header.iter().map(|cell| text[cell.clone()].to_lowercase().replace([' ', '*'], "")).collect();
        let mut table = Self { text, delimiter, header, names, rows: Vec::new() };
        let is_named = !table.indices().is_empty() || !table.terms().is_empty();
        if table.header.iter().any(|cell| is_number(text, cell)) || !is_named && !is_markdown {
            return None;
        }
        let is_rule = |row: &Vec<Range<usize>>| {
            row.iter().all(|cell| text[cell.clone()].trim_matches([':', '-']).is_empty())
        };
        let mut rows = lines[1..].iter().map(|line| cells(text, line.clone(), delimiter)).peekable();
        rows.next_if(is_rule);
        table.rows = rows.filter(|row| !row.iter().all(Range::is_empty)).collect();
        Some(table)
    }

    fn columns(&self, is_wanted: impl Fn(&str) -> bool) -> Vec<usize> {
        (0..self.names.len()).filter(|&at| is_wanted(&self.names[at])).collect()
    }

    fn indices(&self) -> Vec<usize> {
        let mut named = self.columns(|name| INDEX_NAMES.contains(&name));
        // Beside n, a column called `index` is the row number that a program added.
        if self.names.iter().any(|name| name == "n") {
            named.retain(|&at| self.names[at].len() == 1);
        }
        named
    }

    fn terms(&self) -> Vec<usize> {
        let named = self.columns(|name| TERM_NAMES.contains(&name) || is_sequence_name(name));
        if named.is_empty() { self.columns(|name| VAGUE_TERM_NAMES.contains(&name)) } else { named }
    }

    fn integers(&self, column: usize) -> Option<Vec<i64>> {
        self.rows.iter().map(|row| self.text[row.get(column)?.clone()].parse().ok()).collect()
    }

    fn is_filled(&self, column: usize) -> bool {
        self.rows.iter().any(|row| row.get(column).is_some_and(|cell| !cell.is_empty()))
    }

    fn counts_up(&self, column: usize) -> bool {
        let follows = |pair: &[i64]| pair[0].checked_add(1) == Some(pair[1]);
        self.integers(column).is_some_and(|all| all.len() > 2 && all.windows(2).all(follows))
    }

    /// Whether the header may be a title, such as `First n terms` over a list or `Values,` over two columns.
    fn is_title(&self) -> bool {
        let Some(first) = self.rows.first().filter(|row| row.iter().any(|cell| is_number(self.text, cell)))
        else {
            return true;
        };
        let is_ragged = self.rows.iter().any(|row| row.len() != self.names.len());
        match (self.delimiter, &self.indices()[..], &self.terms()[..]) {
            (' ', [0], [1]) | (' ', [1], [0]) => is_ragged,
            (' ', ..) => true,
            ('|', ..) | (_, [_, ..], [_, ..]) => false,
            (_, [], [0]) if first.get(1).is_some_and(|cell| is_number(self.text, cell)) => {
                first.len() != self.names.len() || self.names[1].is_empty() || self.counts_up(0)
            }
            _ => first.len() != self.names.len(),
        }
    }

    /// The column of the indices, if there is one, and that of the terms.
    fn choose_columns(&self) -> Option<(Option<usize>, usize)> {
        let index = match self.indices()[..] {
            [] => None,
            [only] => Some(only),
            _ => return None,
        };
        let others: Vec<_> =
            (0..self.names.len()).filter(|&at| Some(at) != index && self.is_filled(at)).collect();
        let term = match (&self.terms()[..], &others[..]) {
            ([only], _) | ([], [only]) => *only,
            ([], [0, second]) if index.is_none() => *second,
            _ => return None,
        };
        // As in a table without a header, whole numbers in front are the indices.
        Some((index.or_else(|| (term > 0 && self.integers(0).is_some()).then_some(0)), term))
    }
}

/// By itself `i` is the name of an index.
fn is_number(text: &str, cell: &Range<usize>) -> bool {
    !cell.is_empty() && field(cell).looks_like_number(text) && &text[cell.clone()] != "i"
}

fn field(cell: &Range<usize>) -> Field {
    Field { bytes: cell.clone(), after: Separator::Space }
}

impl DataParser<'_> {
    /// Takes the rows of a table with its header on the first of `lines`. Gives the number of columns taken,
    /// or None if this is no such table, or one of just an index and a term.
    pub(super) fn take_table(&mut self, lines: &[Range<usize>]) -> Result<Option<usize>> {
        let Some(table) = Table::under_header(&self.source.text, lines).filter(|table| !table.is_title())
        else {
            return Ok(None);
        };
        let (width, columns) = (table.names.len(), table.choose_columns());
        let is_plain = matches!(columns, Some((Some(0), 1)) | None) || table.indices() == [0];
        if width == 2 && table.delimiter != '|' && is_plain {
            return Ok(None);
        }
        let Some((index, term)) = columns else {
            return Err(self.refuse(
                table.header[0].start..table.header[width - 1].end,
                "this table has more than an index and a term",
                "call one column `n` and one `value`, and give the others other names",
            ));
        };
        for row in &table.rows {
            budget::poll()?;
            // A comma inside a number moves the cells after it.
            let is_group =
                |cell: &Range<usize>| cell.len() == 3 && table.text[cell.clone()].parse::<u16>().is_ok();
            let is_shifted = row.iter().skip(width).any(|cell| !cell.is_empty())
                || table.delimiter == ','
                    && row.iter().skip(1).any(is_group)
                    && row.len() > table.rows[0].len();
            let cells: Option<Vec<_>> =
                index.into_iter().chain([term]).map(|at| row.get(at).map(field)).collect();
            let Some(fields) = cells.filter(|_| !is_shifted) else {
                return Err(self.refuse(
                    field(&(row[0].start..row[row.len() - 1].end)).marked(table.text),
                    "the cells of this line do not match the rest of the table",
                    "give it one cell for each name in the header, and write numbers without separators",
                ));
            };
            self.rows.push(Row { fields, goes_on: false });
        }
        if let Some(other) = (0..width).find(|&at| index.is_none() && at != term && table.counts_up(at)) {
            let name = &table.text[table.header[other].clone()];
            Caveats::current()
                .add(format!("the column `{name}` is ignored; if it holds the indices, call it `n`"));
        }
        Ok(Some(1 + usize::from(index.is_some())))
    }
}
