//! Infinite sums, products and continued fractions.

pub(super) mod agenda;
pub(crate) mod binomials;
pub(crate) mod convergents;
pub(crate) mod deferred;
pub(crate) mod endless;
pub(crate) mod table;
