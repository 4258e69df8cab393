//! Runs the binary as a user would, in a folder of its own.

// Each test crate uses a part of this module.
#![allow(dead_code)]

#[cfg(unix)]
pub mod terminal;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const BINARY: &str = env!("CARGO_BIN_EXE_seqalg");

#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn of(command: &mut Command, input: &[u8]) -> Self {
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        // The program may end without reading its input.
        let _ = child.stdin.take().unwrap().write_all(input);
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }

    /// The output of a run that succeeded in silence.
    #[track_caller]
    pub fn success(self) -> String {
        assert!(self.status == Some(0) && self.err.is_empty(), "{self:#?}");
        self.out
    }

    /// Whether the run failed with each of `words` in its message or help, as against the quoted source.
    pub fn failed_with(&self, words: &str) -> bool {
        let is_source =
            |line: &&str| line.trim_start_matches(|c: char| c == ' ' || c.is_ascii_digit()).starts_with('|');
        let message =
            self.err.lines().filter(|line| !is_source(line)).collect::<Vec<_>>().join("\n").to_lowercase();
        self.status == Some(1) && words.to_lowercase().split_whitespace().all(|word| message.contains(word))
    }

    /// The output before the error.
    #[track_caller]
    pub fn failure(self, words: &str) -> String {
        assert!(self.failed_with(words), "expected an error with `{words}`: {self:#?}");
        self.out
    }
}

/// A working folder that is also the home folder.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Any program, with `seqalg` first on its path.
    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let inherited = std::env::var_os("PATH").unwrap_or_default();
        let ours = Path::new(BINARY).parent().map(Path::to_owned);
        let path = std::env::join_paths(ours.into_iter().chain(std::env::split_paths(&inherited))).unwrap();
        let mut command = Command::new(program);
        command.current_dir(self.root()).env("PATH", path).env("HOME", self.root());
        command.env_remove("XDG_DATA_HOME").env_remove("SEQALG_HISTORY").env_remove("NO_COLOR");
        command.env("SEQALG_OEIS", self.path("oeis"));
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        self.pipe(arguments, "")
    }

    pub fn pipe(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
        Run::of(self.command(BINARY).args(arguments), input.as_ref())
    }
}

pub fn run(arguments: &[&str]) -> Run {
    Sandbox::new().run(arguments)
}

pub fn script(text: &str) -> Run {
    Sandbox::new().pipe(&[], text)
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "expected `{part}` in:\n{text}");
}
