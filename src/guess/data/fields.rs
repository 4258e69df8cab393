//! The fields of one line of data, and the numbers in them.

use std::ops::Range;

use crate::base::{Error, ErrorKind, Result};
use crate::number::Number;

const MINUS: [char; 3] = ['-', '−', '–'];
pub(super) const UNGROUPED: &str =
    "write a number with no separators for thousands, and with a point for decimals";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    Space,
    /// With a space beside it.
    Comma,
    /// Between two numbers, without a space, where it may also group digits.
    BareComma,
    Semicolon,
}

pub(super) struct Field {
    /// Empty between two separators.
    pub bytes: Range<usize>,
    /// What it comes after.
    pub after: Separator,
}

/// Quotes, backticks and the brackets of a pasted list count as spaces.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || "\"“”`[]{}\u{FEFF}\u{200B}".contains(c)
}

/// The fields of `text[line]`, and whether it ends in a separator.
pub(super) fn split(text: &str, line: Range<usize>) -> (Vec<Field>, bool) {
    let mut fields: Vec<Field> = Vec::new();
    let (mut rest, mut after) = (&text[line.clone()], Separator::Space);
    let mut missing = None;
    loop {
        rest = rest.trim_start_matches(is_blank);
        let start = line.end - rest.len();
        if let Some(tail) = rest.strip_prefix([',', ';']) {
            if after != Separator::Space && !fields.is_empty() {
                missing.get_or_insert(Field { bytes: start..start, after });
            }
            let is_digit = |c: char| c.is_ascii_digit();
            after = match rest.starts_with(';') {
                true => Separator::Semicolon,
                false
                    if text[..start].ends_with(is_digit)
                        && tail.trim_start_matches(MINUS).starts_with(is_digit) =>
                {
                    Separator::BareComma
                }
                false => Separator::Comma,
            };
            rest = tail;
        } else if rest.is_empty() {
            return (fields, after != Separator::Space);
        } else {
            rest = rest.trim_start_matches(|c| !is_blank(c) && c != ',' && c != ';');
            fields.extend(missing.take());
            fields.push(Field { bytes: start..line.end - rest.len(), after });
            join_gaussian(text, &mut fields);
            after = Separator::Space;
        }
    }
}

/// Makes one field of `2 + 3*i`.
fn join_gaussian(text: &str, fields: &mut Vec<Field>) {
    if let [.., real, sign, imaginary] = &mut fields[..]
        && matches!(&text[sign.bytes.clone()], "+" | "-" | "−")
        && text[imaginary.bytes.clone()].ends_with('i')
        && [sign.after, imaginary.after] == [Separator::Space; 2]
    {
        real.bytes.end = imaginary.bytes.end;
        fields.truncate(fields.len() - 2);
    }
}

impl Field {
    /// The field, or the separator that stands in its place.
    pub fn marked(&self, text: &str) -> Range<usize> {
        let Range { start, end } = self.bytes;
        match () {
            () if start < end => start..end,
            () if start < text.len() => start..text.ceil_char_boundary(start + 1),
            () => text.floor_char_boundary(start - 1)..start,
        }
    }

    /// A number that is too large, or that divides by zero, looks like one too.
    pub fn looks_like_number(&self, text: &str) -> bool {
        let text = text[self.bytes.clone()].trim_end_matches('.');
        self.bytes.is_empty() || has_grouping_points(text) || gaussian(text).is_some()
    }

    pub fn number(&self, text: &str, points_group_digits: bool) -> Result<Number> {
        let text = &text[self.bytes.clone()];
        if text.is_empty() {
            return Err(Error::new("a term is missing here").with_help("write it, or remove one separator"));
        }
        let number = if points_group_digits { gaussian(&text.replace('.', "")) } else { gaussian(text) };
        number.unwrap_or_else(|| {
            let shown: String = text.chars().take(40).collect();
            let is_grouped = text.contains(|c: char| c.is_ascii_digit())
                && text.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || "-,.'’".contains(c));
            let help = if is_grouped { UNGROUPED } else { "remove it, or put `#` before a remark" };
            Err(Error::new(format!("`{shown}` is not a number")).with_help(help))
        })
    }
}

/// Whether the text has the form of `1.430` or `-2.674.440`.
pub(super) fn has_grouping_points(text: &str) -> bool {
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    text.trim_start_matches(MINUS).trim_start_matches('+').split_once('.').is_some_and(|(first, rest)| {
        (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && is_digits(first)
            && rest.split('.').all(|group| group.len() == 3 && is_digits(group))
    })
}

/// None if the text has not the form of a number.
fn gaussian(text: &str) -> Option<Result<Number>> {
    let Some(rest) = text.strip_suffix('i') else { return rational(text) };
    let is_inner_sign = |&(at, c): &(usize, char)| {
        at > 0 && (c == '+' || MINUS.contains(&c)) && !rest[..at].ends_with(['e', 'E'])
    };
    let split = rest.char_indices().rfind(is_inner_sign).map_or(0, |(at, _)| at);
    let real = if split == 0 { Ok(Number::ZERO) } else { rational(rest[..split].trim_end())? };
    let factor = rest[split..].replace(char::is_whitespace, "");
    let imaginary = match factor.strip_suffix('*') {
        Some(factor) => rational(factor)?,
        None if factor.ends_with(|c: char| c.is_ascii_digit()) && !factor.contains('/') => rational(&factor)?,
        None if factor.chars().all(|c| c == '+' || MINUS.contains(&c)) => rational(&format!("{factor}1"))?,
        None => return None,
    };
    Some(real.and_then(|real| Ok(Number::from_parts(real, imaginary?))))
}

fn rational(text: &str) -> Option<Result<Number>> {
    let size = text.strip_prefix(MINUS).or(text.strip_prefix('+')).unwrap_or(text);
    let size = match size.split_once('/') {
        Some((above, below)) => {
            let (above, below) = (decimal(above)?, decimal(below)?);
            above.and_then(|above| above.divide(&below?))
        }
        None => decimal(size)?,
    };
    Some(size.map(|size| if text.starts_with(MINUS) { -&size } else { size }))
}

fn decimal(text: &str) -> Option<Result<Number>> {
    match Number::from_literal(text) {
        Err(error) if error.kind() == ErrorKind::Invalid => None,
        Ok(_) if text.contains('.') && (text.contains("E+") || text.contains("e+")) => {
            let help = "spreadsheets round long numbers so; export the terms with all their digits";
            Some(Err(Error::new("this number looks rounded").with_help(help)))
        }
        number => Some(number),
    }
}
