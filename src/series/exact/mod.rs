//! Series that are quotients of polynomials: their expansion, and their recovery from a recipe.

pub(super) mod degree;
pub(super) mod expansion;
pub(super) mod rational;
