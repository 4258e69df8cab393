//! Values, scopes, definitions and the session.

mod definitions;
mod interpret;
mod resolve;
mod sums;
pub(crate) mod value;

pub(crate) use definitions::workspace::{Outcome, Session};
pub(crate) use interpret::calls::apply;
pub(crate) use value::Value;
