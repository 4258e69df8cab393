//! The one error type: what went wrong, where, and what to do.

use std::fmt;
use std::panic::{self, AssertUnwindSafe};

use super::Span;

/// The result of anything that can be refused.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The kinds of failure that a caller may want to tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is no statement of the language.
    Syntax,
    /// The text stops in the middle of a statement.
    Unfinished,
    /// The input has no value; asking again gives the same error.
    Invalid,
    /// A term past the `O(x^order)` of a truncated series was needed.
    Truncated,
    /// A candidate for a term of an equation can be neither followed nor ruled out.
    Undecided,
    /// A stated limit was passed.
    Limit,
    /// The interrupt was raised, the deadline passed, or the output was closed.
    Stopped,
}

/// An exit that is no failure. It has the kind `Stopped`, so only the code that waits for it catches it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Signal {
    /// An operation needs a value of which an analysis has only a description.
    CannotTell,
    /// A deep recursive call is to be made again from the top of its recursion.
    Postponed,
    /// The variable `n` is used as a whole number. This one marks an ordinary error, which stands unless the
    /// expression can be read as a sequence.
    NeedsIndex,
}

/// Where in the input an error was found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place<'a> {
    /// The name of the file, or a label such as `<input>`.
    pub source: &'a str,
    /// The marked text.
    pub text: &'a str,
    /// The line on which it starts, from 1.
    pub line: usize,
    /// The character of that line at which it starts, from 1.
    pub column: usize,
}

/// Why there is no answer. It displays as a sentence for the user.
#[derive(Clone, Debug)]
pub struct Error(Box<Detail>);

#[derive(Clone, Debug)]
struct Detail {
    kind: ErrorKind,
    signal: Option<Signal>,
    message: String,
    help: Option<String>,
    span: Option<Span>,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self::of_kind(ErrorKind::Invalid, message)
    }

    pub(crate) fn of_kind(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Detail { kind, signal: None, message: message.into(), help: None, span: None }))
    }

    pub(crate) fn division_by_zero() -> Self {
        Self::new("division by zero")
    }

    /// Says what to do about it.
    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Marks the place, unless a more exact one is marked already.
    pub(crate) fn at(mut self, span: &Span) -> Self {
        self.0.span.get_or_insert_with(|| span.clone());
        self
    }

    pub(crate) fn without_place(mut self) -> Self {
        self.0.span = None;
        self
    }

    pub(crate) fn signal(signal: Signal) -> Self {
        let mut error =
            Self::of_kind(ErrorKind::Stopped, "this depends on the index in a way that cannot be followed");
        error.0.signal = Some(signal);
        error
    }

    pub(crate) fn with_signal(mut self, signal: Option<Signal>) -> Self {
        self.0.signal = signal;
        self
    }

    pub(crate) fn is_signal(&self, signal: Signal) -> bool {
        self.0.signal == Some(signal)
    }

    pub(crate) fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What went wrong.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// Where it went wrong, if it came from text.
    pub fn place(&self) -> Option<Place<'_>> {
        let span = self.span()?;
        let before = &span.source.text[..span.range.start];
        let (line, column) =
            (before.matches('\n').count(), before.chars().rev().take_while(|c| *c != '\n').count());
        Some(Place { source: &span.source.name, text: span.text(), line: line + 1, column: column + 1 })
    }

    pub(crate) fn span(&self) -> Option<&Span> {
        self.0.span.as_ref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())?;
        self.help().map_or(Ok(()), |help| write!(f, "; {help}"))
    }
}

impl std::error::Error for Error {}

/// Turns a failure into `None` where another route can be tried, but lets Ctrl-C and signals through.
pub(crate) fn attempt<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(error) if error.kind() == ErrorKind::Stopped => Err(error),
        Err(_) => Ok(None),
    }
}

/// Turns a panic into an error, so that a fault of ours does not cost the user their work.
pub(crate) fn shielded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        Err(Error::new("internal error: this is a bug in seqalg")
            .with_help("your definitions are kept; please report it with the input and the lines above"))
    })
}

#[cfg(test)]
mod tests {
    use std::time::Instant;

    use super::*;
    use crate::base::budget::{self, Watch};

    #[test]
    fn a_panic_becomes_an_error_and_the_budget_still_works() {
        let fault = shielded::<()>(|| budget::watched(Watch::default(), || panic!("a fault")));
        assert!(fault.unwrap_err().message().contains("internal error"));
        let expired = Watch { deadline: Some(Instant::now()), ..Watch::default() };
        assert_eq!(budget::watched(expired, budget::look).unwrap_err().kind(), ErrorKind::Stopped);
    }
}
