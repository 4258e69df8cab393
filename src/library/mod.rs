//! The built-ins by topic, and the prelude.

use crate::eval::Session;

/// One line of the table that feeds `:help`, completion and the reference.
pub(crate) struct Entry {
    pub topic: &'static str,
    pub name: &'static str,
    /// As one types it: `binomial n k`.
    pub signature: &'static str,
    pub description: &'static str,
    /// One line of the language, and what it prints outside the prompt.
    pub example: &'static str,
    pub result: &'static str,
}

pub(crate) fn entries() -> impl Iterator<Item = &'static Entry> {
    [Entry {
        topic: "numbers",
        name: "binomial",
        signature: "binomial n k",
        description: "Choices.",
        example: "binomial 4 2",
        result: "6",
    }]
    .iter()
}

/// A session that knows the library.
pub(crate) fn session() -> Session {
    Session
}
