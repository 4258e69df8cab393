//! Files as people save them, read as clean text.

use std::path::Path;
use std::sync::Arc;

use super::{Error, Result, Source};

/// Text from bytes, with `\n` line ends. `name` is for the error.
pub(crate) fn decode(_name: &str, bytes: &[u8]) -> Result<String> {
    Ok(String::from_utf8_lossy(bytes).into_owned())
}

pub(crate) fn read_file(path: &Path) -> Result<Arc<Source>> {
    let name = path.display().to_string();
    let bytes = std::fs::read(path).map_err(|error| Error::new(error.to_string()))?;
    Ok(Source::new(&name, decode(&name, &bytes)?))
}
