//! What every layer needs: errors and their places, the budget, and room on the stack.

pub(crate) mod budget;
mod caveats;
pub(crate) mod decode;
pub(crate) mod error;
pub(crate) mod folders;
pub(crate) mod limits;
mod memory;
pub(crate) mod source;
pub(crate) mod stack;
pub(crate) mod words;

pub(crate) use caveats::Caveats;
pub(crate) use error::Signal;
pub use error::{Error, ErrorKind, Place, Result};
pub use limits::Limit;
pub(crate) use source::{Source, Span};
