//! Composition, reversion and substitution.

mod brent_kung;
mod columns;
mod composition;
mod converse;
mod diagonal;
pub(super) mod replay;
mod rewrite;
mod substitute;
pub(super) mod support;
