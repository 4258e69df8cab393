//! Recent rows of Stirling's triangles. A sum over a row then costs one step of the recurrence a term.

use std::cell::RefCell;

use num_bigint::BigInt;
use num_traits::One;

use crate::base::{Result, budget};
use crate::number::Number;

const KEPT_ROWS: usize = 6;
/// A row with more entries times n than this would hold too much memory.
const LARGEST_ROW: u64 = 1 << 24;
/// How many times wider a row is made for a scan.
const SCAN_GROWTH: u64 = 32;
/// Rows below this are all kept.
const SMALL_ROWS: u64 = 128;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Cycles,
    Subsets,
}

/// The entries of row `n` from column 0, all of them or the first few.
#[derive(Clone)]
struct Row {
    n: u64,
    entries: Vec<BigInt>,
}

impl Row {
    fn first() -> Self {
        Self { n: 0, entries: vec![BigInt::one()] }
    }

    fn is_whole(&self) -> bool {
        self.entries.len() as u64 > self.n
    }

    fn leads_to(&self, n: u64, k: u64) -> bool {
        self.n <= n && (self.is_whole() || k < self.entries.len() as u64)
    }

    /// The columns that it should have on the way to `(n, k)`. A whole row stays whole on a short way.
    fn width_for(&self, n: u64, k: u64) -> u64 {
        match self.is_whole() {
            true if self.n > 0 && n - self.n <= KEPT_ROWS as u64 => n + 1,
            true => (n + 1).min(2 * k + 2),
            false => self.entries.len() as u64,
        }
    }

    fn advance(&mut self, kind: Kind, width: u64) {
        if self.is_whole() {
            self.entries.push(BigInt::ZERO);
        }
        self.entries.truncate(width as usize);
        for k in (0..self.entries.len()).rev() {
            let (before, from) = self.entries.split_at_mut(k);
            from[0] *= if kind == Kind::Cycles { self.n } else { k as u64 };
            before.last().inspect(|left| from[0] += *left);
        }
        self.n += 1;
    }
}

#[derive(Default)]
struct Triangle {
    small: Vec<Row>,
    /// The one last used comes last.
    recent: Vec<Row>,
    /// The steps that single entries have cost since a row was made.
    spent: u64,
}

thread_local! {
    static TRIANGLES: RefCell<[Triangle; 2]> = RefCell::default();
}

/// The unsigned number, for k below n. `None` until single entries, at `price` steps each, have cost as much
/// as the row would.
pub(super) fn from_rows(kind: Kind, n: u64, k: u64, price: u64) -> Result<Option<Number>> {
    if n >= LARGEST_ROW {
        return Ok(None);
    }
    TRIANGLES.with_borrow_mut(|triangles| {
        let Triangle { small, recent, spent } = &mut triangles[kind as usize];
        if n < SMALL_ROWS {
            while small.len() as u64 <= n {
                let next = small.last().cloned().map_or_else(Row::first, |mut row| {
                    row.advance(kind, SMALL_ROWS);
                    row
                });
                small.push(next);
            }
            return Ok(Some(small[n as usize].entries[k as usize].clone().into()));
        }
        let first = Row::first();
        let steps = |row: &Row| (n - row.n).saturating_mul(row.width_for(n, k));
        let sources = recent.iter().filter(|row| row.leads_to(n, k));
        let source = sources.chain([&first]).min_by_key(|row| steps(row)).unwrap_or(&first);
        if source.n == n {
            return Ok(Some(source.entries[k as usize].clone().into()));
        }
        *spent = spent.saturating_add(price);
        // A scan that runs off the end of a part of the row is likely to go on.
        let is_scan =
            recent.iter().any(|row| row.n == n && row.entries.len() as u64 == k) && source.is_whole();
        let wide = (n + 1).min(SCAN_GROWTH * k).min(LARGEST_ROW / n);
        let width = if is_scan { source.width_for(n, k).max(wide) } else { source.width_for(n, k) };
        if *spent < steps(source) / 2 && !is_scan || width.saturating_mul(n) > LARGEST_ROW {
            return Ok(None);
        }
        let mut row = source.clone();
        while row.n < n {
            budget::look()?;
            row.advance(kind, width);
        }
        let entry = row.entries[k as usize].clone();
        recent.retain(|kept| kept.n != n);
        recent.drain(..(recent.len() + 1).saturating_sub(KEPT_ROWS));
        recent.push(row);
        *spent = 0;
        Ok(Some(entry.into()))
    })
}
