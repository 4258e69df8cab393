//! Polynomials, their quotients and matrices. Nothing here is lazy.

mod variable;

pub(crate) use variable::{Variable, Variables};
