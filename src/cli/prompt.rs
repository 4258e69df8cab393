//! The loop that reads, evaluates and prints.

use std::io;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use rustyline::error::ReadlineError;
use rustyline::history::MemHistory;
use rustyline::{Behavior, ColorMode, CompletionType, Config, Editor};
use signal_hook::consts::SIGINT;

use super::Program;
use super::editor::Assistant;
use super::history::{self, History};
use super::progress::draw;
use crate::base::error::shielded;
use crate::base::{Error, ErrorKind, Result, Source};
use crate::session::{Flow, Frontend, GO_ON};

const SOURCE_NAME: &str = "<prompt>";
const READY: &str = "> ";
const WAITING: &str = "... ";
/// A line that starts with one of these goes on from the last result.
const OPERATORS: [char; 9] = ['*', '/', '+', '^', '|', '×', '·', '÷', '∘'];
/// What newcomers type before they know of the colon.
const BARE_COMMANDS: [&str; 4] = ["help", "?", "quit", "exit"];
const ECHO_TIME: Duration = Duration::from_millis(300);
const INTERRUPTED_STATUS: i32 = 130;

/// The first Ctrl-C asks the computation to stop; a second, before it has, ends the process.
pub(super) fn catch_signals(program: &Program) -> Result<()> {
    // A write past the system's limit on file size is to fail, and not to end the prompt.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
    let flag = || program.session.interrupt();
    signal_hook::flag::register_conditional_shutdown(SIGINT, INTERRUPTED_STATUS, flag())
        .and_then(|_| signal_hook::flag::register(SIGINT, flag()))
        .map(drop)
        .map_err(|error| Error::new(format!("cannot catch Ctrl-C: {error}")))
}

/// Reports a failure after which the prompt goes on. Says whether it was Ctrl-C.
pub(super) fn recover(program: &mut Program, error: &Error) -> bool {
    let interrupted = program.session.interrupt.swap(false, Ordering::Relaxed);
    if interrupted && error.kind() == ErrorKind::Stopped {
        program.console.clear_meter();
        // Over the `^C` that the terminal has printed.
        draw(if program.console.err.screen { "\r\x1b[K" } else { "\n" });
        program.console.note("interrupted; your definitions are kept");
    } else if !program.console.closed {
        program.console.report(error);
    }
    interrupted
}

fn terminal_failure(error: ReadlineError) -> Error {
    Error::new(format!("cannot read from the terminal: {error}"))
}

pub(super) struct Prompt<'a> {
    program: &'a mut Program,
    editor: Editor<Assistant, MemHistory>,
    history: Option<History>,
    /// The lines of a statement that is not finished yet.
    pending: String,
}

impl<'a> Prompt<'a> {
    pub fn open(program: &'a mut Program) -> Result<Self> {
        let out = program.console.out;
        let config = Config::builder()
            .max_history_size(history::ENTRIES)
            .map_err(terminal_failure)?
            .completion_type(CompletionType::List)
            .completion_show_all_if_ambiguous(true)
            .color_mode(if out.colour { ColorMode::Forced } else { ColorMode::Disabled })
            .behavior(if out.terminal { Behavior::Stdio } else { Behavior::PreferTerm })
            .build();
        let recalled = MemHistory::with_config(&config);
        let mut editor = Editor::with_history(config, recalled).map_err(terminal_failure)?;
        editor.set_helper(Some(Assistant::default()));
        let history = History::locate();
        if let Some(history) = &history {
            // A file that cannot be trimmed stays as it is.
            let _ = history.trim();
            for entry in history.entries() {
                editor.add_history_entry(entry).map_err(terminal_failure)?;
            }
        }
        Ok(Self { program, editor, history, pending: String::new() })
    }

    pub fn run(mut self) -> Result<()> {
        let version = env!("CARGO_PKG_VERSION");
        self.program.console.note(&format!("seqalg {version}. Type :help to start, Ctrl-D to leave."));
        while !self.program.console.closed {
            let definitions = self.program.session.workspace.definitions();
            self.editor.helper_mut().expect("the helper is set at the start").learn(definitions);
            let prompt = if self.pending.is_empty() { READY } else { WAITING };
            let editor = &mut self.editor;
            let input = match shielded(|| Ok(editor.readline(prompt))) {
                Ok(input) => input,
                Err(error) => {
                    self.program.console.report(&error);
                    continue;
                }
            };
            match input {
                Ok(block) if self.take_block(&block).is_break() => break,
                Ok(_) => {}
                Err(ReadlineError::Eof) if self.pending.is_empty() => break,
                Err(ReadlineError::Eof | ReadlineError::Interrupted) => self.pending.clear(),
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    self.program.console.report(
                        &Error::new("the input is not UTF-8")
                            .with_help("set the terminal's encoding to UTF-8"),
                    );
                }
                Err(error) => return Err(terminal_failure(error)),
            }
        }
        if let Some(history) = &mut self.history {
            // A failure to write has been reported already.
            let _ = history.flush().and_then(|()| history.trim());
        }
        Ok(())
    }

    /// Runs a line, or the lines of a pasted block until Ctrl-C.
    fn take_block(&mut self, block: &str) -> Flow {
        for line in block.split(['\n', '\r']) {
            let outcome = shielded(|| self.take_line(line));
            self.program.console.typed = None;
            let interrupted = match outcome {
                Ok(flow) => {
                    flow?;
                    self.program.session.interrupt.swap(false, Ordering::Relaxed)
                }
                Err(error) => recover(self.program, &error),
            };
            if interrupted {
                self.pending.clear();
                break;
            }
        }
        GO_ON
    }

    fn take_line(&mut self, line: &str) -> Result<Flow> {
        let typed = std::mem::take(&mut self.pending) + line;
        if typed.trim().is_empty() {
            return Ok(GO_ON);
        }
        self.program.start_clock();
        let source = Source::new(SOURCE_NAME, self.in_full(&typed));
        if self
            .program
            .session
            .check_syntax(&source)
            .is_err_and(|error| error.kind() == ErrorKind::Unfinished)
        {
            self.pending = typed + "\n";
            return Ok(GO_ON);
        }
        self.remember(&typed);
        self.program.console.typed = Some(Vec::new());
        let flow = self.program.run(|runner| runner.run(&source))?;
        if flow.is_continue() {
            self.echo_definitions();
        }
        Ok(flow)
    }

    /// The statement that the typed text is short for.
    fn in_full(&self, typed: &str) -> String {
        let text = typed.trim();
        let is_own = || self.editor.helper().is_some_and(|assistant| assistant.knows(text));
        if text.starts_with(OPERATORS) {
            format!("it {text}")
        } else if BARE_COMMANDS.contains(&text) && !is_own() {
            format!(":{text}")
        } else {
            typed.to_owned()
        }
    }

    fn remember(&mut self, typed: &str) {
        let is_new = self.editor.add_history_entry(typed).unwrap_or(true);
        let Some(history) = self.history.as_mut().filter(|_| is_new) else { return };
        let is_reported = history.is_behind();
        if let Err(error) = history.add(typed)
            && !is_reported
        {
            let (path, variable) = (history.path.display(), history::VARIABLE);
            self.program
                .console
                .note(&format!("history is not saved: {path}: {error}; {variable} sets the file"));
        }
    }

    fn echo_definitions(&mut self) {
        let names = self.program.console.typed.replace(Vec::new()).unwrap_or_default();
        let deadline = Instant::now() + ECHO_TIME;
        self.program.session.set_deadline(Some(deadline));
        self.program.console.statement_starts();
        for (at, name) in names.iter().enumerate() {
            if Instant::now() < deadline && !names[..at].contains(name) {
                // An echo is a courtesy: an error shows when the value is asked for.
                let _ = self.program.run(|runner| runner.echo(name));
            }
        }
    }
}
