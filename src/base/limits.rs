//! The stated limits, each of which `:set` can raise.

use std::cell::Cell;

use super::{Error, ErrorKind, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    /// Brackets and operators inside one another.
    Nesting,
    /// Calls inside one another.
    Recursion,
    /// Decimal digits of one number.
    Digits,
    /// Terms of one list, polynomial or series.
    Length,
    /// Terms examined by a search that might not end.
    Search,
    /// Megabytes held by the process.
    Memory,
}

thread_local! {
    static VALUES: [Cell<u64>; Limit::ALL.len()] = Limit::ALL.map(|limit| Cell::new(limit.default_value()));
}

impl Limit {
    pub const ALL: [Limit; 6] =
        [Self::Nesting, Self::Recursion, Self::Digits, Self::Length, Self::Search, Self::Memory];

    /// The word that follows `:set`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Nesting => "max-nesting",
            Self::Recursion => "max-recursion",
            Self::Digits => "max-digits",
            Self::Length => "max-length",
            Self::Search => "max-search",
            Self::Memory => "max-memory",
        }
    }

    pub fn default_value(self) -> u64 {
        match self {
            Self::Nesting => 1_000,
            Self::Recursion => 250_000,
            Self::Digits => 50_000_000,
            Self::Length => 10_000_000,
            Self::Search => 500,
            Self::Memory => 8_000,
        }
    }

    pub fn get(self) -> u64 {
        VALUES.with(|values| values[self as usize].get())
    }

    pub fn set(self, value: u64) {
        VALUES.with(|values| values[self as usize].set(value));
    }

    /// Refuses an amount above the limit.
    pub fn check(self, amount: u64) -> Result<()> {
        if amount <= self.get() { Ok(()) } else { Err(self.exceeded()) }
    }

    /// Refuses a number of about this many bits if it has too many digits.
    pub fn check_bits(bits: f64) -> Result<()> {
        Self::Digits.check((bits * std::f64::consts::LOG10_2) as u64)
    }

    pub fn exceeded(self) -> Error {
        let (trouble, unit) = match self {
            Self::Nesting => ("the nesting is too deep", "levels"),
            Self::Recursion => ("the recursion is too deep", "calls"),
            Self::Digits => ("a number is too large", "digits"),
            Self::Length => ("too many terms", "terms"),
            Self::Search => ("the search found nothing", "terms"),
            Self::Memory => ("out of memory", "MB"),
        };
        Error::of_kind(ErrorKind::Limit, format!("{trouble}: the limit is {} {unit}", self.get()))
            .with_help(self.how_to_raise())
    }

    pub fn how_to_raise(self) -> String {
        format!("to raise the limit, use `:set {} {}`", self.name(), self.get().saturating_mul(4))
    }
}
