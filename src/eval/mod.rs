//! From statements to values: resolving, interpreting, and the definitions in force.

mod definitions;
mod interpret;
mod resolve;
mod sequences;
mod sums;
pub(crate) mod value;

pub(crate) use definitions::{LastResult, Outcome, Workspace};
pub(crate) use interpret::pointwise::needs_value;
pub(crate) use sequences::of_function;
pub(crate) use value::Value;
pub(crate) use value::application::{apply, apply_at};
