//! Differential equations that follow from a recipe, and the short cuts that they give.

mod far;
mod field;
mod rows;

pub(super) use far::FarTerms;
pub(super) use rows::RowShortcut;
