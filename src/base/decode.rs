//! Files as people save them, read as clean text.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Error, Result, Source, Span, budget};

/// The bytes read between two looks at the budget, and examined to tell the encoding.
const BLOCK: usize = 1 << 20;

/// Text from bytes, with `\n` line ends. `name` is for the error.
pub(crate) fn decode(name: &str, bytes: &[u8]) -> Result<String> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_end_matches('\u{1A}');
    if text.contains(|c: char| c.is_ascii_control() && !c.is_whitespace() && c != '\u{1B}') {
        return Err(not_text(name));
    }
    if damaged && encoding == UTF_8 {
        return Err(stray_byte(name, &bytes[mark..]));
    }
    if damaged {
        return Err(Error::new(format!("`{name}` is not valid {}", encoding.name()))
            .with_help("it may be cut short; save it again as UTF-8"));
    }
    Ok(with_plain_line_ends(text))
}

fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Marks the first byte that is not UTF-8.
fn stray_byte(name: &str, bytes: &[u8]) -> Error {
    let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let (byte, start) = (bytes[valid.len()], with_plain_line_ends(valid).len());
    let source = Source::new(name, with_plain_line_ends(&String::from_utf8_lossy(bytes)));
    let meant = WINDOWS_1252.decode_without_bom_handling(&bytes[valid.len()..][..1]).0;
    Error::new(format!("the byte 0x{byte:02X} is not valid UTF-8, the encoding of the rest of `{name}`"))
        .with_help(format!(
            "in Latin-1 it is `{}`; retype it, and save the file as UTF-8",
            meant.escape_debug()
        ))
        .at(&Span::new(&source, start..start + char::REPLACEMENT_CHARACTER.len_utf8()))
}

/// Whether reading the bytes as Windows-1252 would garble UTF-8 outside comments.
fn has_utf_8_code(bytes: &[u8]) -> bool {
    // Pairs such as `×–` and `É”` in Windows-1252 are by chance the UTF-8 of these.
    let is_chance = |c: char| matches!(c, '\u{240}'..='\u{36F}' | '\u{500}'..='\u{7FF}');
    let lines = bytes.split(|byte| b"\r\n".contains(byte));
    let code = lines.filter_map(|line| line.split(|&byte| byte == b'#').next());
    code.flat_map(<[u8]>::utf8_chunks)
        .flat_map(|chunk| chunk.valid().chars())
        .any(|c| !c.is_ascii() && !is_chance(c))
}

fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(BLOCK)];
    let zeros = |parity: usize| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    // In UTF-16, every other byte of ASCII text is zero.
    let is_high_byte = |parity: usize| zeros(parity) > sample.len() / 8 + 2 * zeros(1 - parity);
    match () {
        () if is_high_byte(1) => UTF_16LE,
        () if is_high_byte(0) => UTF_16BE,
        () if str::from_utf8(bytes).is_ok() || has_utf_8_code(bytes) => UTF_8,
        () => WINDOWS_1252,
    }
}

fn not_text(name: &str) -> Error {
    Error::new(format!("`{name}` holds binary data, not text")).with_help("save or export it as plain text")
}

/// The path, with `~/` as the home folder.
pub(crate) fn with_home(path: &str) -> PathBuf {
    match (path.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => path.into(),
    }
}

pub(crate) fn read_file(path: &Path) -> Result<Arc<Source>> {
    let name = path.display().to_string();
    if path.is_dir() {
        return Err(
            Error::new(format!("`{name}` is a folder, not a file")).with_help("name a file inside it")
        );
    }
    let mut file = std::fs::File::open(path).map_err(|error| unreadable(&name, &error))?;
    let mut bytes = Vec::new();
    while (&mut file).take(BLOCK as u64).read_to_end(&mut bytes).map_err(|error| unreadable(&name, &error))?
        == BLOCK
    {
        // A large file that is no text is refused by its first block.
        if bytes.len() == BLOCK && bytes.windows(4).any(|four| four == [0; 4]) {
            return Err(not_text(&name));
        }
        budget::look()?;
        budget::reserve(2 * bytes.len() as u64)?;
    }
    Ok(Source::new(&name, decode(&name, &bytes)?))
}

fn unreadable(name: &str, error: &io::Error) -> Error {
    let (reason, help) = match error.kind() {
        io::ErrorKind::NotFound => ("no such file".to_owned(), "check its name and folder"),
        io::ErrorKind::PermissionDenied => ("permission denied".to_owned(), "check who may read it"),
        _ => (error.to_string(), "check its name and folder"),
    };
    Error::new(format!("cannot read `{name}`: {reason}")).with_help(help)
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "f = 1 – x²\n# “café”\n";

    #[test]
    fn every_encoding_gives_the_same_text() {
        for line_end in ["\n", "\r\n", "\r"] {
            for mark in ["", "\u{FEFF}"] {
                let text = format!("{mark}{}", TEXT.replace('\n', line_end));
                let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
                let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
                for bytes in [text.as_bytes(), &little, &big] {
                    assert_eq!(decode("a", bytes).unwrap(), TEXT);
                }
            }
        }
        assert_eq!(decode("a", b"f = 1 \x96 x\xB2\r\n# \x93caf\xE9\x94\r\n\x1A").unwrap(), TEXT);
        assert_eq!(decode("a", b"").unwrap(), "");
    }

    #[test]
    fn a_stray_byte_in_utf_8_is_marked() {
        for mark in ["", "\u{FEFF}"] {
            let bytes = [mark.as_bytes(), "1 − x²\r\n2 # caf".as_bytes(), b"\xE9\r\n3"].concat();
            let error = decode("a", &bytes).unwrap_err();
            let place = error.place().unwrap();
            assert_eq!((place.line, place.column), (2, 8));
            assert!(error.to_string().contains("0xE9") && error.to_string().contains("`é`"), "{error}");
        }
        // Where only comments are mixed, or a pair is UTF-8 by chance, the code has one reading.
        assert!(decode("a", &[b"x\xB2 # ", "é".as_bytes()].concat()).unwrap().starts_with("x² #"));
        assert_eq!(decode("a", b"x\xB2 \xD7\x963").unwrap(), "x² ×–3");
    }

    #[test]
    fn what_is_no_text_is_named() {
        assert!(decode("a.png", b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR").unwrap_err().message().contains("binary"));
        assert!(decode("a", &[0; 64]).unwrap_err().message().contains("binary"));
        assert!(decode("a", b"\xFF\xFE1\x002").unwrap_err().message().contains("not valid UTF-16"));
        let folder = tempfile::tempdir().unwrap();
        assert!(read_file(folder.path()).unwrap_err().message().contains("is a folder"));
        assert!(read_file(&folder.path().join("a.seq")).unwrap_err().message().contains("no such file"));
    }

    #[test]
    fn a_file_of_several_blocks_is_read_whole() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let text = "1234567\n".repeat(BLOCK / 4);
        std::fs::write(file.path(), &text).unwrap();
        assert!(read_file(file.path()).unwrap().text == text);
    }
}
