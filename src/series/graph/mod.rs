//! Nodes, their terms, and how terms are read.

pub(super) mod coefficient;
pub(super) mod convolver;
pub(super) mod leading;
pub(super) mod node;
pub(super) mod reading;
pub(super) mod term;
pub(super) mod timing;
pub(super) mod view;
