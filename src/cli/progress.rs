//! The line that shows, at a terminal, how far long work has come.

use std::cell::Cell;
use std::io::{self, Write};
use std::time::{Duration, Instant};

use crate::base::budget::Progress;
use crate::render::{Tag, grouped};

const PATIENCE: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);
const ERASE: &str = "\r\x1b[K";

pub(super) struct Meter {
    colour: bool,
    started: Cell<Instant>,
    /// When to draw next; never while a result has left the cursor in mid-line.
    due: Cell<Option<Instant>>,
    visible: Cell<bool>,
}

impl Meter {
    pub fn new(colour: bool) -> Self {
        Self { colour, started: Instant::now().into(), due: None.into(), visible: false.into() }
    }

    pub fn start(&self) {
        self.started.set(Instant::now());
        self.make_way(true);
    }

    pub fn update(&self, progress: Option<Progress>) {
        let now = Instant::now();
        if self.due.get().is_none_or(|due| now < due) {
            return;
        }
        self.due.set(Some(now + REDRAW));
        self.visible.set(true);
        let done = progress.map_or("working".to_owned(), |Progress { done, wanted }| {
            format!("{} of {} terms", grouped(done), grouped(wanted))
        });
        let line = format!("{done}, {:.1} s (Ctrl-C stops)", (now - self.started.get()).as_secs_f64());
        draw(&format!("{ERASE}{}", Tag::Faint.paint(&line, self.colour)));
    }

    /// Clears the line for other output, and returns later if that output ends its line.
    pub fn make_way(&self, ends_line: bool) {
        if self.visible.replace(false) {
            draw(ERASE);
        }
        self.due.set(ends_line.then(|| Instant::now() + PATIENCE));
    }
}

/// Progress that cannot be shown is no reason to stop.
pub(super) fn draw(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
