//! Polynomials, their quotients and matrices. Nothing here is lazy.

mod dense;
mod division;
mod evaluate;
mod far_term;
mod gcd;
mod packing;
mod polynomial;
mod power;
mod quotient;
mod ring;
mod roots;
mod substitute;
#[cfg(test)]
mod tests;
mod variable;

pub(crate) use far_term::far_term;
pub(crate) use polynomial::{Polynomial, Powers};
pub(crate) use quotient::Quotient;
pub(crate) use roots::roots;
pub(crate) use variable::{Variable, Variables};
