//! Differential equations that follow from a recipe, and the short cuts that they give.

mod far;
mod field;
mod presentation;
mod rows;

pub(super) use far::FarTerms;
pub(super) use presentation::AroundRow;
pub(crate) use presentation::{Presentation, Reading};
pub(super) use rows::RowShortcut;
