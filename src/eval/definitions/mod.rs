//! The user's definitions: what was typed, how it is linked, and the script that rebuilds it.

mod globals;
mod script;
mod statements;
mod unit;
mod workspace;

pub(crate) use unit::LastResult;
pub(crate) use workspace::{Outcome, Workspace};
