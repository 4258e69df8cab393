//! What every layer needs: errors and their places, the budget, and room on the stack.

pub(crate) mod budget;
pub(crate) mod decode;
pub(crate) mod error;
pub(crate) mod limits;
pub(crate) mod source;
pub(crate) mod stack;
pub(crate) mod words;

pub(crate) use error::ErrorKind;
pub use error::{Error, Result};
pub(crate) use limits::Limit;
pub(crate) use source::{Source, Span};
