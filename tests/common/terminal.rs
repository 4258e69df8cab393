//! The prompt on a real pseudo-terminal. Every step waits for what the screen shows, never for a time.

use std::io::{Read, Write};
use std::process::Child;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use pty_process::blocking::{self, Pty};

use super::{BINARY, Sandbox};

pub const COLUMNS: u16 = 80;
/// Enough that nothing scrolls away.
const ROWS: u16 = 400;
/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(90);
pub const CTRL_C: &str = "\x03";
pub const CTRL_D: &str = "\x04";
pub const UP: &str = "\x1b[A";

pub struct Terminal {
    pty: Arc<Pty>,
    child: Child,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
}

impl Terminal {
    pub fn open(sandbox: &Sandbox) -> Self {
        Self::open_with(sandbox, &[], &[])
    }

    pub fn open_with(sandbox: &Sandbox, arguments: &[&str], variables: &[(&str, &str)]) -> Self {
        let (pty, pts) = blocking::open().unwrap();
        pty.resize(pty_process::Size::new(ROWS, COLUMNS)).unwrap();
        let command = blocking::Command::new(BINARY).args(arguments).current_dir(sandbox.root()).env_clear();
        let command =
            command.env("TERM", "xterm").env("HOME", sandbox.root()).envs(variables.iter().copied());
        let child = command.spawn(pts).unwrap();
        let pty = Arc::new(pty);
        let (sender, output) = mpsc::channel();
        let reader = Arc::clone(&pty);
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = (&*reader).read(&mut buffer)
                && sender.send(buffer[..count].to_vec()).is_ok()
            {}
        });
        let parser = vt100::Parser::new(ROWS.try_into().unwrap(), COLUMNS.try_into().unwrap(), 0);
        let mut terminal = Self { pty, child, output, parser };
        terminal.wait_for_prompt(0);
        terminal
    }

    pub fn process_id(&self) -> u32 {
        self.child.id()
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.parser.screen()
    }

    /// The row of the cursor.
    pub fn row(&self) -> u16 {
        self.screen().cursor_position().0
    }

    pub fn lines(&self, rows: std::ops::Range<u16>) -> String {
        let all = self.screen().rows(0, COLUMNS).take(rows.end.into()).skip(rows.start.into());
        all.map(|line| line.trim_end().to_owned()).collect::<Vec<_>>().join("\n")
    }

    /// The line of the cursor.
    pub fn line(&self) -> String {
        self.lines(self.row()..self.row() + 1)
    }

    pub fn press(&mut self, keys: &str) {
        (&*self.pty).write_all(keys.as_bytes()).unwrap();
    }

    /// Presses keys that end an input, and returns what appears before the next prompt.
    #[track_caller]
    pub fn submit(&mut self, keys: &str) -> String {
        let start = self.row() + 1;
        self.press(keys);
        self.wait_for_prompt(start);
        self.lines(start..self.row())
    }

    #[track_caller]
    pub fn enter(&mut self, line: &str) -> String {
        self.submit(&format!("{line}\r"))
    }

    #[track_caller]
    pub fn wait_for_prompt(&mut self, from_row: u16) {
        self.wait_until(|terminal| {
            let (row, column) = terminal.screen().cursor_position();
            row >= from_row && matches!((terminal.line().as_str(), column), (">", 2) | ("...", 4))
        });
    }

    #[track_caller]
    pub fn wait_for_line(&mut self, text: &str) {
        self.wait_until(|terminal| terminal.line().contains(text));
    }

    #[track_caller]
    pub fn wait_until(&mut self, holds: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + PATIENCE;
        while !holds(self) {
            match self.output.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(bytes) => self.parser.process(&bytes),
                Err(error) => panic!("{error}; the screen shows:\n{}", self.screen().contents()),
            }
        }
    }

    /// Presses `keys` again and again until the program ends, and returns its status.
    #[track_caller]
    pub fn leave_by(&mut self, keys: &str) -> Option<i32> {
        let deadline = Instant::now() + PATIENCE;
        while Instant::now() < deadline {
            // The program may have just closed the terminal.
            let _ = (&*self.pty).write_all(keys.as_bytes());
            loop {
                match self.output.recv_timeout(Duration::from_millis(200)) {
                    Ok(bytes) => self.parser.process(&bytes),
                    Err(RecvTimeoutError::Timeout) => break,
                    Err(RecvTimeoutError::Disconnected) => return self.child.wait().unwrap().code(),
                }
            }
        }
        panic!("the program goes on; the screen shows:\n{}", self.screen().contents());
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
