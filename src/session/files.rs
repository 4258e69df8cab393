//! Paths as the user types them, and files written safely.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::base::{Error, Result, decode};

pub(crate) const QUOTES: [char; 7] = ['"', '“', '”', '„', '\'', '‘', '’'];
const FORCE: &str = "--force";

/// A path without its quotes, and with `~/` as the home folder.
pub(crate) fn path_of(typed: &str) -> PathBuf {
    decode::with_home(typed.strip_prefix(QUOTES).and_then(|rest| rest.strip_suffix(QUOTES)).unwrap_or(typed))
}

/// What to do about a file that is there already.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Existing {
    Keep,
    Replace,
}

/// Takes `--force` from either end of a command's argument.
pub(crate) fn without_force(argument: &str) -> (&str, Existing) {
    let leading = argument.strip_prefix(FORCE).filter(|rest| rest.is_empty() || rest.starts_with(' '));
    match leading.or_else(|| argument.strip_suffix(FORCE).filter(|rest| rest.ends_with(' '))) {
        Some(rest) => (rest.trim(), Existing::Replace),
        None => (argument, Existing::Keep),
    }
}

/// Writes the whole file or nothing.
pub(crate) fn write(path: &Path, contents: &str, existing: Existing) -> Result<()> {
    let name = path.display();
    if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
        return Err(
            Error::new(format!("`{name}` is a folder or a device")).with_help("give the name of a file")
        );
    }
    write_beside_and_rename(path, contents.as_bytes(), existing).map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => Error::new(format!("`{name}` already exists"))
            .with_help(format!("choose another name, or add `{FORCE}` to overwrite it")),
        io::ErrorKind::NotFound => Error::new(format!("cannot write `{name}`: its folder does not exist")),
        kind => Error::new(format!("cannot write `{name}`: {kind}")),
    })
}

pub(crate) fn write_beside_and_rename(path: &Path, contents: &[u8], existing: Existing) -> io::Result<()> {
    // A link keeps pointing at the file that is replaced.
    let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let builder = &mut tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.tempfile_in(target.parent().unwrap_or(&target))?;
    file.write_all(contents)?;
    if let Ok(old) = fs::metadata(&target) {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.as_file().sync_all()?;
    match existing {
        Existing::Keep => file.persist_noclobber(&target)?,
        Existing::Replace => file.persist(&target)?,
    };
    Ok(())
}
