//! The one error type: what went wrong, where, and what to do.

use std::fmt;

use super::Span;

/// The result of anything that can be refused.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What callers need to tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ErrorKind {
    /// The input has no value; asking again gives the same error.
    Invalid,
    /// A term past the `O(x^order)` of a truncated series was needed.
    Truncated,
    /// The text stops in the middle of a statement.
    Unfinished,
    /// A candidate for an unknown term can be neither followed nor ruled out.
    Undecided,
    /// A stated limit was passed.
    Limit,
    /// Ctrl-C, or the user's timeout.
    Stopped,
}

/// Why there is no answer. It displays as a sentence for the user.
#[derive(Clone, Debug)]
pub struct Error(Box<Detail>);

#[derive(Clone, Debug)]
struct Detail {
    kind: ErrorKind,
    message: String,
    help: Option<String>,
    span: Option<Span>,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self::of_kind(ErrorKind::Invalid, message)
    }

    pub(crate) fn of_kind(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Detail { kind, message: message.into(), help: None, span: None }))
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

    pub(crate) fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    pub(crate) fn message(&self) -> &str {
        &self.0.message
    }

    pub(crate) fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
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

/// Turns a failure into `None` where another route can be tried, but lets Ctrl-C through.
pub(crate) fn attempt<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(error) if error.kind() == ErrorKind::Stopped => Err(error),
        Err(_) => Ok(None),
    }
}
