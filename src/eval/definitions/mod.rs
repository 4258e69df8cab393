//! The user's definitions.

pub(crate) mod clauses;
pub(crate) mod globals;
pub(crate) mod script;
pub(crate) mod workspace;
