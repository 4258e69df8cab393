//! Standard output and standard error, and what they can show.

use std::env;
use std::io::{self, IsTerminal, Write};
use std::rc::Rc;
use std::time::{Duration, Instant};

use clap::ColorChoice;

use super::progress::{Meter, draw};
use crate::base::budget::Observer;
use crate::base::{Error, ErrorKind, Result};
use crate::render::{Sink, Tag, report};
use crate::session::{Frontend, Terminal};
use crate::syntax::tree::Name;

/// A result shorter than this is held until it is whole, so that one that fails prints nothing.
const HELD_BYTES: usize = 64 << 10;
/// Whole lines that have waited this long are sent anyway.
const HELD_TIME: Duration = Duration::from_millis(200);

#[derive(Clone, Copy)]
pub(super) struct Channel {
    pub terminal: bool,
    /// A terminal that takes escape codes and more than ASCII.
    pub screen: bool,
    pub colour: bool,
}

impl Channel {
    fn new(is_terminal: bool, choice: ColorChoice) -> Self {
        let screen = is_terminal && env::var_os("TERM").is_none_or(|name| name != "dumb");
        let colour = match choice {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => screen && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()),
        };
        Self { terminal: is_terminal, screen, colour }
    }
}

pub(super) struct Console {
    pub out: Channel,
    pub err: Channel,
    pub meter: Option<Rc<Meter>>,
    held: String,
    held_since: Instant,
    /// Whether what was sent so far stops inside a line.
    mid_line: bool,
    /// Whether the reader of standard output has gone.
    pub closed: bool,
    /// Set while an input of the prompt runs: the names that it has defined.
    pub typed: Option<Vec<Name>>,
}

impl Console {
    pub fn new(choice: ColorChoice) -> Self {
        let err = Channel::new(io::stderr().is_terminal(), choice);
        Self {
            out: Channel::new(io::stdout().is_terminal(), choice),
            err,
            meter: err.screen.then(|| Rc::new(Meter::new(err.colour))),
            held: String::new(),
            held_since: Instant::now(),
            mid_line: false,
            closed: false,
            typed: None,
        }
    }

    pub fn report(&self, error: &Error) {
        self.clear_meter();
        draw(&report(error, self.err.colour, self.err.screen));
    }

    pub fn clear_meter(&self) {
        if let Some(meter) = &self.meter {
            meter.make_way(true);
        }
    }

    fn send(&mut self) -> Result<()> {
        if self.held.is_empty() {
            return Ok(());
        }
        self.mid_line = !self.held.ends_with('\n');
        // A pipe may lead to the same terminal, so the meter makes way in any case.
        if let Some(meter) = &self.meter {
            meter.make_way(!(self.mid_line && self.out.screen));
        }
        let mut stdout = io::stdout().lock();
        let sent = stdout.write_all(self.held.as_bytes()).and_then(|()| stdout.flush());
        self.held.clear();
        self.held_since = Instant::now();
        sent.map_err(|error| {
            self.closed = error.kind() == io::ErrorKind::BrokenPipe;
            Error::of_kind(ErrorKind::Stopped, format!("cannot write the output: {error}"))
        })
    }
}

impl Sink for Console {
    fn put(&mut self, tag: Tag, text: &str) -> Result<()> {
        self.held.push_str(&tag.paint(text, self.out.colour));
        let is_due =
            self.held.len() >= HELD_BYTES || text.ends_with('\n') && self.held_since.elapsed() >= HELD_TIME;
        if is_due { self.send() } else { Ok(()) }
    }
}

impl Frontend for Console {
    fn print_with(&mut self, write: &mut dyn FnMut(&mut dyn Sink) -> Result<()>) -> Result<()> {
        self.held_since = Instant::now();
        let mut console = scopeguard::guard(self, |console| {
            console.held.clear();
            if console.mid_line {
                console.held.push_str(" ...\n");
                // The failure that cut the line short is the one to report.
                let _ = console.send();
            }
        });
        write(*console)?;
        console.send()
    }

    fn note(&mut self, text: &str) {
        self.clear_meter();
        draw(&format!("{}\n", Tag::Faint.paint(text, self.err.colour)));
    }

    fn confirm(&mut self, text: &str) {
        if self.typed.is_some() {
            self.note(text);
        }
    }

    fn columns(&self) -> usize {
        let size = terminal_size::terminal_size_of(io::stdout());
        size.map_or(80, |(width, _)| usize::from(width.0).max(20))
    }

    fn terminal(&self) -> Option<Terminal> {
        (self.typed.is_some() && self.out.terminal).then_some(Terminal { unicode: self.out.screen })
    }

    fn observer(&self) -> Option<Observer> {
        let meter = self.meter.clone()?;
        Some(Box::new(move |progress| meter.update(progress)))
    }

    fn statement_starts(&mut self) {
        self.meter.iter().for_each(|meter| meter.start());
    }

    fn defined(&mut self, names: Vec<Name>) {
        self.typed.iter_mut().for_each(|typed| typed.extend_from_slice(&names));
    }
}
