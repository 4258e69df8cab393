//! The stated limits, each of which `:set` can raise.

use std::cell::Cell;

use super::{Error, ErrorKind, Result};

/// A bound on the size of a computation. An error that meets one has the kind [`ErrorKind::Limit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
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
    /// Megabytes by which the process has grown while the session was at work.
    Memory,
    /// Decimal places to which a constant is refined before a question about it is given up.
    Precision,
}

/// A value for each limit.
#[derive(Clone, Copy)]
pub(crate) struct Limits([u64; Limit::ALL.len()]);

thread_local! {
    /// A copy of the limits of the session at work, for arithmetic that takes no context.
    static IN_FORCE: Cell<Limits> = const { Cell::new(Limits::DEFAULT) };
}

impl Default for Limits {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Limits {
    const DEFAULT: Self = Self([1_000, 250_000, 50_000_000, 10_000_000, 500, 8_000, 2_000]);

    pub fn get(&self, limit: Limit) -> u64 {
        self.0[limit as usize]
    }

    pub fn set(&mut self, limit: Limit, value: u64) {
        self.0[limit as usize] = value;
    }

    pub fn in_force() -> Self {
        IN_FORCE.get()
    }

    /// Puts these in force, and returns those that were. `budget::watched` puts those back.
    pub fn enforce(self) -> Self {
        IN_FORCE.replace(self)
    }
}

impl Limit {
    pub(crate) const ALL: [Limit; 7] = [
        Self::Nesting,
        Self::Recursion,
        Self::Digits,
        Self::Length,
        Self::Search,
        Self::Memory,
        Self::Precision,
    ];

    /// The word that follows `:set`.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Nesting => "max-nesting",
            Self::Recursion => "max-recursion",
            Self::Digits => "max-digits",
            Self::Length => "max-length",
            Self::Search => "max-search",
            Self::Memory => "max-memory",
            Self::Precision => "max-precision",
        }
    }

    /// The value in force.
    #[inline]
    pub(crate) fn get(self) -> u64 {
        IN_FORCE.get().get(self)
    }

    /// Refuses an amount above the limit.
    #[inline]
    pub(crate) fn check(self, amount: u64) -> Result<()> {
        if amount <= self.get() { Ok(()) } else { Err(self.exceeded()) }
    }

    /// Refuses a number of about this many bits if it has too many digits.
    pub(crate) fn check_bits(bits: f64) -> Result<()> {
        Self::Digits.check((bits * std::f64::consts::LOG10_2) as u64)
    }

    pub(crate) fn exceeded(self) -> Error {
        let (trouble, unit) = match self {
            Self::Nesting => ("the nesting is too deep", "levels"),
            Self::Recursion => ("the recursion is too deep", "calls"),
            Self::Digits => ("a number is too large", "digits"),
            Self::Length => ("too many terms", "terms"),
            Self::Search => ("the search found nothing", "terms"),
            Self::Memory => ("out of memory", "MB"),
            Self::Precision => {
                ("two constants are too close to tell apart, and are not known to be equal", "places")
            }
        };
        Error::of_kind(ErrorKind::Limit, format!("{trouble}: the limit is {} {unit}", self.get()))
            .with_help(self.how_to_raise())
    }

    pub(crate) fn how_to_raise(self) -> String {
        format!("to raise the limit, use `:set {} {}`", self.name(), self.get().saturating_mul(4))
    }
}
