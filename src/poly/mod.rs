//! Polynomials, their quotients and matrices. Nothing here is lazy.

pub(crate) mod algebraic;
mod dense;
pub(crate) mod dependence;
pub(crate) mod differential;
mod division;
mod evaluate;
mod factor;
mod far_term;
mod fiduccia;
mod gcd;
mod main_variable;
pub(crate) mod matrix;
mod newton;
mod packing;
mod partial_fractions;
mod polynomial;
mod power;
mod power_sum_value;
mod power_sums;
mod powers;
mod quotient;
mod reconstruction;
pub(crate) mod recurrence;
mod ring;
mod roots;
pub(crate) mod spelling;
mod substitute;
#[cfg(test)]
mod tests;
mod variable;

pub(crate) use factor::cyclotomic_order;
pub(crate) use far_term::far_term;
pub(crate) use main_variable::root_bound;
pub(crate) use newton::{from_falling, interpolate, to_falling};
pub(crate) use polynomial::Polynomial;
pub(crate) use power_sum_value::power_sum;
pub(crate) use power_sums::{bernoulli_polynomial, faulhaber};
use powers::Powers;
pub(crate) use quotient::Quotient;
pub(crate) use reconstruction::reconstruct;
pub(crate) use roots::{all_roots, roots};
pub(crate) use variable::{Variable, Variables};
