//! Composition, reversion and substitution.

pub(super) mod brent_kung;
pub(super) mod composition;
pub(super) mod converse;
pub(super) mod rewrite;
pub(super) mod substitute;
pub(super) mod support;
