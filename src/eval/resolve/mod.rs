//! What the text of a definition says.

pub(crate) mod advice;
pub(crate) mod member;
pub(crate) mod shape;
