//! How the terms of an entry fill a triangle or an array.

use std::fmt;

use super::Entry;

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Shape {
    Triangle,
    /// Each antidiagonal starts in the first column.
    Ascending,
    Descending,
    /// The lengths of the rows.
    Irregular(Vec<i64>),
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Layout {
    pub shape: Shape,
    /// The indices of the first term.
    pub row: i64,
    pub column: i64,
}

pub(super) enum Cell {
    At(usize),
    /// Beside the rows of a triangle.
    Zero,
    Unknown,
}

/// The least value that a name gives an index, as in `0 <= k` or `k = 1..n`.
fn least(name: &str, index: &str) -> Option<i64> {
    let is_stated = |value: &i64| {
        let below = value - 1;
        [
            format!("{value}<={index}"),
            format!("{index}>={value}"),
            format!("{index}={value}.."),
            format!("{below}<{index}"),
        ]
        .iter()
        .any(|bound| name.contains(bound))
    };
    (0..=2).find(is_stated)
}

impl Layout {
    /// The one that the keywords and the name settle. Columns count as rows do, unless the name says otherwise.
    pub fn stated(entry: &Entry) -> Option<Self> {
        let name: String = entry.name().to_lowercase().chars().filter(|c| !matches!(c, ' ' | '-')).collect();
        let has = |words: &[&str]| words.iter().any(|word| name.contains(word));
        let shape = match has(&["antidiagonal", "squarearray"]) && !has(&["byrows"]) {
            _ if !entry.has_keyword("tabl") && !name.starts_with("riordanarray") => return None,
            false => Shape::Triangle,
            true if has(&["ascending", "upward", "rising"]) => Shape::Ascending,
            true if has(&["descending", "downward", "falling"]) => Shape::Descending,
            true => return None,
        };
        let usual = Some(entry.offset).filter(|offset| (0..=1).contains(offset));
        let column = least(&name, "k").or_else(|| least(&name, "m"));
        let row = if shape == Shape::Triangle { entry.offset } else { least(&name, "n").or(usual)? };
        // A range that starts late may be that of one rule.
        let column = column.filter(|column| *column <= row || shape != Shape::Triangle).or(usual)?;
        Some(Self { shape, row, column })
    }

    /// Those that an entry with the keyword `tabl` may have, the stated one first.
    pub fn candidates(entry: &Entry) -> Vec<Self> {
        let mut all = Vec::from_iter(Self::stated(entry));
        let offset = entry.offset;
        for (row, column) in [(offset, offset), (offset, 0), (offset, 1), (0, 0), (1, 1), (1, 0), (0, 1)] {
            for shape in [Shape::Triangle, Shape::Descending, Shape::Ascending] {
                let layout = Self { shape, row, column };
                all.extend((!all.contains(&layout)).then_some(layout));
            }
        }
        all
    }

    pub fn cell(&self, n: i64, k: i64) -> Cell {
        let (Ok(down), across) = (
            i32::try_from(n.saturating_sub(self.row)).map(i128::from),
            i128::from(k) - i128::from(self.column),
        ) else {
            return Cell::Unknown;
        };
        let before = |row: i128| row.saturating_mul(row + 1) / 2;
        let place = match &self.shape {
            _ if down < 0 => return Cell::Unknown,
            Shape::Triangle if !(0..=down).contains(&across) => return Cell::Zero,
            Shape::Triangle => before(down) + across,
            Shape::Irregular(lengths) => match lengths.get(down as usize) {
                Some(length) if !(0..i128::from(*length)).contains(&across) => return Cell::Zero,
                Some(_) => i128::from(lengths[..down as usize].iter().sum::<i64>()) + across,
                None => return Cell::Unknown,
            },
            _ if across < 0 => return Cell::Unknown,
            Shape::Ascending => before(down + across) + across,
            Shape::Descending => before(down + across) + down,
        };
        usize::try_from(place).map_or(Cell::Unknown, Cell::At)
    }

    /// The indices of the terms, in the order listed.
    pub fn indices(&self) -> impl Iterator<Item = [i64; 2]> {
        let lengths: Box<dyn Iterator<Item = i64>> = match &self.shape {
            Shape::Irregular(lengths) => Box::new(lengths.iter().copied()),
            _ => Box::new(1..),
        };
        (0..).zip(lengths).flat_map(|(line, length)| (0..length).map(move |place| (line, place))).map(
            |(line, place)| {
                let (down, across) = match self.shape {
                    Shape::Ascending => (line - place, place),
                    Shape::Descending => (place, line - place),
                    _ => (line, place),
                };
                [self.row + down, self.column + across]
            },
        )
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let order = match self.shape {
            Shape::Triangle | Shape::Irregular(_) => "rows",
            Shape::Ascending => "ascending antidiagonals",
            Shape::Descending => "descending antidiagonals",
        };
        write!(f, "read by {order} from T({}, {})", self.row, self.column)
    }
}
