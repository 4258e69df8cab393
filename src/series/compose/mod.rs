//! Composition, reversion and substitution.

pub(super) mod brent_kung;
pub(super) mod columns;
mod composition;
pub(super) mod converse;
pub(super) mod replay;
mod rewrite;
pub(super) mod substitute;
pub(super) mod support;
