//! Where the inputs of the prompt are kept between runs.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use etcetera::BaseStrategy;

pub(super) const VARIABLE: &str = "SEQALG_HISTORY";
pub(super) const ENTRIES: usize = 5_000;

/// None if the user wants no history: the variable is empty, or names a device such as /dev/null.
pub(super) fn location() -> Option<PathBuf> {
    let path = match env::var_os(VARIABLE) {
        Some(path) if path.is_empty() => return None,
        Some(path) => path.into(),
        None => {
            etcetera::base_strategy::choose_native_strategy().ok()?.data_dir().join("seqalg").join("history")
        }
    };
    let is_device = fs::metadata(&path).is_ok_and(|found| !found.is_file() && !found.is_dir());
    (!is_device).then_some(path)
}

/// Makes sure that the file is there: rustyline locks one that exists, but two prompts could
/// each create it over the other's.
pub(super) fn create(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::OpenOptions::new().append(true).create(true).open(path).map(drop)
}
