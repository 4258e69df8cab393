//! Why a line is not read, and the places where it has two readings.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use crate::base::{Error, Span};

#[derive(Clone, Debug, PartialEq)]
pub(in crate::oeis) struct Doubt {
    /// Bytes of the line.
    pub at: Range<usize>,
    pub message: String,
    pub help: String,
}

pub(in crate::oeis) type Read<T> = Result<T, Doubt>;

impl Doubt {
    pub fn new(at: &Range<usize>, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { at: at.clone(), message: message.into(), help: help.into() }
    }

    pub fn into_error(self, line: &Span) -> Error {
        let start = line.range.start;
        let place = Span::new(&line.source, start + self.at.start..(start + self.at.end).min(line.range.end));
        Error::new(self.message).with_help(self.help).at(&place)
    }
}

/// Without terms to compare with, two readings are an error. A check tries each combination.
#[derive(Default)]
pub(in crate::oeis) struct Readings {
    /// One bit for each place, in the order met.
    pub chosen: Option<u32>,
    taken: RefCell<Vec<(usize, String)>>,
    has_assumed: Cell<bool>,
}

impl Readings {
    pub fn choosing(bits: u32) -> Self {
        Self { chosen: Some(bits), ..Self::default() }
    }

    /// Whether to take the second.
    pub fn choose(&self, at: &Range<usize>, readings: [&str; 2]) -> Read<bool> {
        let [first, second] = readings;
        let bits = self.chosen.ok_or_else(|| {
            Doubt::new(
                at,
                format!("this has two readings: {first}, or {second}"),
                "write it so that it has one",
            )
        })?;
        let mut taken = self.taken.borrow_mut();
        let place = taken
            .iter()
            .position(|(start, reading)| *start == at.start && readings.contains(&&**reading))
            .unwrap_or(taken.len());
        let is_second = place < 32 && bits >> place & 1 == 1;
        if place == taken.len() {
            taken.push((at.start, readings[usize::from(is_second)].into()));
        }
        Ok(is_second)
    }

    /// The same where the first is the convention, which needs no check.
    pub fn prefer(&self, at: &Range<usize>, readings: [&str; 2]) -> bool {
        self.choose(at, readings).unwrap_or(false)
    }

    /// A meaning that is usual but not sure. Only a check takes it, and a difference then shows nothing.
    pub fn assume(&self, doubt: Doubt) -> Read<()> {
        self.has_assumed.set(true);
        self.chosen.map(drop).ok_or(doubt)
    }

    pub fn has_assumed(&self) -> bool {
        self.has_assumed.get()
    }

    pub fn taken(&self) -> Vec<String> {
        self.taken.borrow().iter().map(|(_, reading)| reading.clone()).collect()
    }
}
