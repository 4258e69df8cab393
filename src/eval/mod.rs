//! Values, scopes, definitions and the session.

mod session;
pub(crate) mod view;

pub(crate) use session::{Outcome, Session, Value};
