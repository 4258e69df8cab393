//! The local copy of the OEIS. Nothing here uses the network.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, SyncSender};

use super::{ANumber, Entry};
use crate::base::{Error, Result, budget, decode, folders};

pub(super) const VARIABLE: &str = "SEQALG_OEIS";

/// The bytes of a download that are unpacked at a time, and the most that one line may have.
const BLOCK: u64 = 1 << 19;

pub(super) fn folder() -> PathBuf {
    std::env::var_os(VARIABLE)
        .filter(|path| !path.is_empty())
        .map(PathBuf::from)
        .or_else(|| Some(folders::data()?.join("oeis")))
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

/// Passes on each line of a download that starts with an A-number, while `visit` asks for more.
pub(super) fn scan(name: &str, mut visit: impl FnMut(ANumber, &[u8]) -> bool) -> Result<()> {
    let folder = folder();
    let places = [folder.join(name), folder.join(format!("{name}.gz"))];
    let path = places.iter().find(|path| path.is_file()).ok_or_else(|| {
        Error::new(format!("the local copy of the OEIS has no file `{name}`")).with_help(format!(
            "save https://oeis.org/{name}.gz in {}; {VARIABLE} names another folder",
            folder.display()
        ))
    })?;
    let failure = |error: io::Error| {
        Error::new(format!("cannot read `{}`: {error}", path.display())).with_help("save the file again")
    };
    // Unpacking takes as long as searching, so it has a thread of its own.
    std::thread::scope(|scope| {
        let (sender, blocks) = mpsc::sync_channel(4);
        let unpack = move || send_blocks(path, &sender).or_else(|error| sender.send(Err(error)));
        std::thread::Builder::new().spawn_scoped(scope, unpack).map_err(failure)?;
        for block in blocks {
            let block = block.map_err(failure)?;
            for line in lines(&block) {
                budget::poll()?;
                let text = line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(line);
                if let Some((number, rest)) = text.split_at_checked(7)
                    && let Some(number) = str::from_utf8(number).ok().and_then(ANumber::parse)
                    && !visit(number, rest.trim_ascii())
                {
                    return Ok(());
                }
            }
        }
        Ok(())
    })
}

fn lines(mut block: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let whole = block;
        block.skip_until(b'\n').ok().filter(|length| *length > 0).map(|length| &whole[..length])
    })
}

/// Sends whole lines of a file, gzipped or not, until nobody listens.
fn send_blocks(path: &Path, sender: &SyncSender<io::Result<Vec<u8>>>) -> io::Result<()> {
    let mut file = BufReader::with_capacity(1 << 16, File::open(path)?);
    let mut text: Box<dyn BufRead> = match file.fill_buf()?.starts_with(&[0x1f, 0x8b]) {
        true => Box::new(BufReader::new(flate2::bufread::MultiGzDecoder::new(file))),
        false => Box::new(file),
    };
    loop {
        let mut block = Vec::with_capacity(BLOCK as usize + 4096);
        text.by_ref().take(BLOCK).read_to_end(&mut block)?;
        text.by_ref().take(BLOCK).read_until(b'\n', &mut block)?;
        if block.is_empty() || sender.send(Ok(block)).is_err() {
            return Ok(());
        }
    }
}
