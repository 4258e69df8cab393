//! Evaluation.

pub(crate) mod calls;
pub(crate) mod comprehension;
pub(crate) mod defined;
pub(crate) mod expression;
pub(crate) mod formula;
pub(crate) mod group;
pub(crate) mod recursion;
pub(crate) mod scope;
pub(crate) mod solve;
