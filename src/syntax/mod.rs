//! From text to a tree with spans.

pub(crate) mod tree;

use std::sync::Arc;

use crate::base::{Error, Result, Source};

/// The statements of `source`, read one at a time, so that those before a faulty one can run.
pub(crate) fn statements(_source: &Arc<Source>) -> impl Iterator<Item = Result<tree::Statement>> + use<> {
    std::iter::once(Err(Error::new("no parser")))
}
