//! Arithmetic, calculus, elementary functions, transforms and comparison.

pub(super) mod arithmetic;
pub(super) mod calculus;
pub(super) mod comparison;
pub(super) mod division;
pub(super) mod elementary;
pub(super) mod eta;
mod hyperexponential;
pub(super) mod powers;
mod stirling;
pub(super) mod transforms;
