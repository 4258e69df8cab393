//! The file that keeps the inputs of the prompt between runs, in rustyline's `#V2` format.
//!
//! An input is only ever appended, and the file is shortened only by renaming a whole copy over it. So a
//! failed write loses no earlier entry.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};
use std::{env, thread};

use crate::base::folders;
use crate::session::files::{self, Existing};

pub(super) const VARIABLE: &str = "SEQALG_HISTORY";
pub(super) const ENTRIES: usize = 5_000;
/// Without this first line, the entries of a file have no escapes.
const HEADER: &[u8] = b"#V2";
/// A lock that lasts longer is not that of another prompt, which holds it for one write.
const LOCK_WAIT: Duration = Duration::from_millis(100);

pub(super) struct History {
    pub path: PathBuf,
    /// Inputs that could not be written yet. They go with the next one.
    unsaved: Vec<String>,
}

impl History {
    /// None if the user wants no history: the variable is empty, or names a device such as /dev/null.
    pub fn locate() -> Option<Self> {
        let path = match env::var_os(VARIABLE) {
            Some(path) if path.is_empty() => return None,
            Some(path) => path.into(),
            None => folders::data()?.join("history"),
        };
        let is_device = fs::metadata(&path).is_ok_and(|found| !found.is_file() && !found.is_dir());
        (!is_device).then_some(Self { path, unsaved: Vec::new() })
    }

    /// Oldest first. There may be no file yet; any other trouble is reported at the first write.
    pub fn entries(&self) -> Vec<String> {
        let bytes = fs::read(&self.path).unwrap_or_default();
        let (is_escaped, lines) = lines(&bytes);
        let texts = lines.into_iter().map(String::from_utf8_lossy);
        texts
            .map(|line| is_escaped.then(|| unescape(&line)).flatten().unwrap_or_else(|| line.into()))
            .collect()
    }

    pub fn is_behind(&self) -> bool {
        !self.unsaved.is_empty()
    }

    pub fn add(&mut self, entry: &str) -> io::Result<()> {
        self.unsaved.push(entry.to_owned());
        self.flush()
    }

    pub fn flush(&mut self) -> io::Result<()> {
        if self.unsaved.is_empty() {
            return Ok(());
        }
        self.path.parent().map_or(Ok(()), fs::create_dir_all)?;
        // An append is safe without the lock, which only keeps `trim` away.
        let (mut file, _) = self.open()?;
        let length = file.metadata()?.len();
        let mut start = Vec::new();
        (&file).take(HEADER.len() as u64 + 2).read_to_end(&mut start)?;
        let (mut text, mut last) = (Vec::new(), [0]);
        if length == 0 {
            text.extend(HEADER);
        } else {
            file.seek(SeekFrom::End(-1)).and_then(|_| file.read_exact(&mut last))?;
        }
        if last != *b"\n" {
            text.push(b'\n');
        }
        let is_escaped = length == 0 || lines(&start).0;
        for entry in &self.unsaved {
            text.extend(if is_escaped { escape(entry.as_bytes()) } else { entry.as_bytes().to_vec() });
            text.push(b'\n');
        }
        if let Err(error) = file.write_all(&text) {
            // Half an input must not be recalled as a whole one.
            let mut added = Vec::new();
            file.seek(SeekFrom::Start(length)).and_then(|_| file.read_to_end(&mut added))?;
            if text.starts_with(&added) {
                file.set_len(length)?;
            }
            return Err(error);
        }
        self.unsaved.clear();
        Ok(())
    }

    /// Drops all but the latest entries, and gives a file without escapes its header.
    pub fn trim(&self) -> io::Result<()> {
        if !self.path.is_file() {
            return Ok(());
        }
        let (mut file, true) = self.open()? else { return Ok(()) };
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        let (is_escaped, lines) = lines(&bytes);
        if is_escaped && lines.len() <= ENTRIES {
            return Ok(());
        }
        let mut text = [HEADER, b"\n"].concat();
        for line in &lines[lines.len().saturating_sub(ENTRIES)..] {
            text.extend(if is_escaped { line.to_vec() } else { escape(line) });
            text.push(b'\n');
        }
        files::write_beside_and_rename(&self.path, &text, Existing::Replace)
    }

    /// The file, and whether it is locked for us.
    fn open(&self) -> io::Result<(File, bool)> {
        let mut options = File::options();
        options.read(true).append(true).create(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let deadline = Instant::now() + LOCK_WAIT;
        loop {
            let file = options.open(&self.path)?;
            let is_late = Instant::now() >= deadline;
            match file.try_lock() {
                // Another prompt may have put a trimmed, and so shorter, copy in its place.
                Ok(()) if file.metadata()?.len() == fs::metadata(&self.path)?.len() => {
                    return Ok((file, true));
                }
                Ok(()) | Err(TryLockError::WouldBlock) if !is_late => thread::sleep(LOCK_WAIT / 50),
                _ => return Ok((file, false)),
            }
        }
    }
}

/// Whether the file has the header, and the lines that are entries.
fn lines(bytes: &[u8]) -> (bool, Vec<&[u8]>) {
    let mut lines =
        bytes.split(|&byte| byte == b'\n').map(|line| line.strip_suffix(b"\r").unwrap_or(line)).peekable();
    (lines.next_if_eq(&HEADER).is_some(), lines.filter(|line| !line.is_empty()).collect())
}

fn escape(entry: &[u8]) -> Vec<u8> {
    let spelt = entry.iter().flat_map(|byte| match byte {
        b'\\' => br"\\",
        b'\n' => br"\n",
        _ => std::slice::from_ref(byte),
    });
    spelt.copied().collect()
}

/// None if the line has an escape that `escape` does not write.
fn unescape(line: &str) -> Option<String> {
    let (mut characters, mut entry) = (line.chars(), String::new());
    while let Some(c) = characters.next() {
        entry.push(match c {
            '\\' => match characters.next()? {
                'n' => '\n',
                '\\' => '\\',
                _ => return None,
            },
            _ => c,
        });
    }
    Some(entry)
}

#[cfg(test)]
mod tests {
    use rustyline::history::{FileHistory, History as _};

    use super::*;

    const INPUTS: [&str; 3] = ["map (\\n -> n)\n[1, 2]", "α = \"\\\\\"", "1"];

    fn in_folder(folder: &tempfile::TempDir) -> History {
        History { path: folder.path().join("history"), unsaved: Vec::new() }
    }

    #[test]
    fn the_format_is_that_of_rustyline() {
        let folder = tempfile::tempdir().unwrap();
        let (mut ours, mut theirs, other) =
            (in_folder(&folder), FileHistory::new(), folder.path().join("other"));
        for input in INPUTS {
            ours.add(input).unwrap();
            theirs.add(input).unwrap();
        }
        theirs.save(&other).unwrap();
        assert_eq!(fs::read(&ours.path).unwrap(), fs::read(other).unwrap());
        assert_eq!(ours.entries(), INPUTS);
    }

    #[test]
    fn a_file_without_header_or_last_line_end_keeps_its_entries() {
        let folder = tempfile::tempdir().unwrap();
        let mut history = in_folder(&folder);
        fs::write(&history.path, "\\n -> n\r\n2").unwrap();
        history.add("\\k -> k").unwrap();
        assert_eq!(history.entries(), ["\\n -> n", "2", "\\k -> k"]);
        history.trim().unwrap();
        assert_eq!(fs::read_to_string(&history.path).unwrap(), "#V2\n\\\\n -> n\n2\n\\\\k -> k\n");
    }

    #[test]
    fn trimming_keeps_the_latest_entries_byte_for_byte() {
        let folder = tempfile::tempdir().unwrap();
        let (history, latest) = (in_folder(&folder), b"caf\xE9\n".repeat(ENTRIES));
        fs::write(&history.path, [b"#V2\nold\n", &latest[..]].concat()).unwrap();
        history.trim().unwrap();
        assert_eq!(fs::read(&history.path).unwrap(), [b"#V2\n", &latest[..]].concat());
    }

    #[test]
    fn an_input_that_could_not_be_written_goes_with_the_next() {
        let folder = tempfile::tempdir().unwrap();
        let mut history = in_folder(&folder);
        fs::create_dir(&history.path).unwrap();
        assert!(history.add("1").is_err());
        fs::remove_dir(&history.path).unwrap();
        history.add("2").unwrap();
        assert_eq!(history.entries(), ["1", "2"]);
    }
}
