//! Infinite sums, products and continued fractions.

pub(super) mod agenda;
pub(crate) mod deferred;
pub(crate) mod endless;
