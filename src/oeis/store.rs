//! The local copy of the OEIS. Nothing here uses the network.

use std::path::PathBuf;

use etcetera::BaseStrategy;

use super::{ANumber, Entry};
use crate::base::{Error, Result, decode};

pub(super) const VARIABLE: &str = "SEQALG_OEIS";

pub(super) fn folder() -> PathBuf {
    let usual = || {
        Some(etcetera::base_strategy::choose_native_strategy().ok()?.data_dir().join("seqalg").join("oeis"))
    };
    std::env::var_os(VARIABLE)
        .filter(|path| !path.is_empty())
        .map(PathBuf::from)
        .or_else(usual)
        .unwrap_or_else(|| "oeis".into())
}

/// In the layout of the OEIS's own repository.
fn path(number: ANumber) -> PathBuf {
    let name = number.to_string();
    folder().join("seq").join(&name[..4]).join(name + ".seq")
}

pub(super) fn has(number: ANumber) -> bool {
    path(number).is_file()
}

/// As its file has it.
pub(crate) fn listed(number: ANumber) -> Result<Entry> {
    let path = path(number);
    if !path.exists() {
        return Err(Error::new(format!("{number} is not in the local copy of the OEIS")).with_help(format!(
            "save https://oeis.org/search?q=id:{number}&fmt=text as {}; {VARIABLE} names another folder",
            path.display()
        )));
    }
    Entry::all_in(&decode::read_file(&path)?)?.into_iter().find(|entry| entry.number == number).ok_or_else(
        || {
            Error::new(format!("`{}` holds another entry than {number}", path.display()))
                .with_help("save the entry again")
        },
    )
}

/// With the terms of its b-file, if it has one.
pub(crate) fn entry(number: ANumber) -> Result<Entry> {
    let (mut entry, name) = (listed(number)?, number.to_string());
    let file = format!("b{}.txt", &name[1..]);
    let places = [path(number).with_file_name(&file), folder().join("files").join(&name[..4]).join(&file)];
    let Some(path) = places.into_iter().find(|path| path.is_file()) else { return Ok(entry) };
    let source = decode::read_file(&path)?;
    // A clone of the repository has such pointers in the place of files that were not fetched.
    if source.text.starts_with("version https://git-lfs") {
        return Ok(entry);
    }
    let data = crate::guess::data::parse(&source)?;
    if data.first_index != entry.offset || data.terms.iter().zip(&entry.terms).any(|(a, b)| a != b) {
        return Err(Error::new(format!("`{}` does not start as {number} does", path.display()))
            .with_help("save both again, or remove the b-file"));
    }
    if data.terms.len() > entry.terms.len() {
        entry.terms = data.terms;
    }
    Ok(entry)
}
