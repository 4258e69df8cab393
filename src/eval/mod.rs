//! Values, scopes, definitions and the session.

mod advice;
pub(crate) mod arithmetic;
pub(crate) mod builtin;
mod calls;
mod clauses;
pub(crate) mod comparison;
mod comprehension;
mod defined;
mod expression;
mod formula;
mod function;
mod globals;
mod group;
mod indexing;
pub(crate) mod list;
pub(crate) mod matrices;
mod member;
mod recursion;
mod scope;
mod script;
mod session;
mod shape;
mod solve;
mod sums;
pub(crate) mod thunk;
pub(crate) mod value;
pub(crate) mod view;
mod viewing;

pub(crate) use calls::apply;
pub(crate) use session::{Outcome, Session};
pub(crate) use value::Value;
