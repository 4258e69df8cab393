//! Evaluation of the resolved form. The analyses run it too, on symbolic values.

mod calls;
mod continued;
pub(super) mod environment;
pub(super) mod expression;
mod formula;
mod function;
pub(super) mod group;
mod implicit;
mod induction;
mod leap;
pub(super) mod lists;
mod memo;
mod modular;
pub(super) mod pointwise;
pub(super) mod recurrence;
mod shape;
mod solve;
mod unknowns;
pub(super) mod words;
