//! A session: definitions, settings and limits, and the statements and commands that use them.
//! It knows no terminal; a `Frontend` takes what it prints.

pub(crate) mod commands;
pub(crate) mod complete;
pub(crate) mod files;
mod frontend;
pub(crate) mod help;
pub(crate) mod highlight;
mod oeis;
mod runner;
pub(crate) mod settings;

use std::cell::Cell;
use std::fmt;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

pub(crate) use frontend::{Frontend, RichOutput, Terminal};
pub(crate) use runner::{Flow, GO_ON, Runner};
use settings::Settings;

use crate::base::budget::{self, Watch};
use crate::base::{Result, Source, Span};
use crate::eval::Workspace;
use crate::oeis::{Evidence, evidence};
use crate::{library, syntax};

/// Definitions, settings and limits, with the last result: all that the prompt keeps between lines.
///
/// Sessions share nothing, even on one thread. An error, a limit or an interrupt leaves every
/// definition as it was.
///
/// ```
/// use seqalg::{ErrorKind, Limit, Session};
///
/// let (mut small, mut usual) = (Session::new(), Session::new());
/// small.set_limit(Limit::Digits, 100);
/// assert_eq!(small.run("1000!").unwrap_err().kind(), ErrorKind::Limit);
/// assert_eq!(usual.run("1000!/999!")?, "1000\n");
/// # Ok::<(), seqalg::Error>(())
/// ```
pub struct Session {
    pub(crate) workspace: Workspace,
    pub(crate) settings: Settings,
    pub(crate) interrupt: Arc<AtomicBool>,
    pub(crate) deadline: Option<Instant>,
    /// Remarks that a Rust caller has not taken yet.
    pub(crate) notes: Vec<String>,
    memory_held: Rc<Cell<u64>>,
}

impl Default for Session {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Session").finish_non_exhaustive()
    }
}

impl Session {
    /// A session with the library, the default settings and no deadline.
    pub fn new() -> Self {
        let (settings, interrupt, notes, memory_held) = Default::default();
        Self { workspace: library::workspace(), settings, interrupt, deadline: None, notes, memory_held }
    }

    pub(crate) fn watch(&self) -> Watch {
        Watch {
            limits: self.settings.limits,
            memory_held: Some(Rc::clone(&self.memory_held)),
            interrupt: Arc::clone(&self.interrupt),
            deadline: self.deadline,
            observer: None,
        }
    }

    /// Parses without running. A line with a label or a signature of the OEIS passes as it stands.
    pub(crate) fn check_syntax(&self, source: &Arc<Source>) -> Result<()> {
        budget::watched(self.watch(), || {
            let (text, mut position) = (&source.text, 0);
            while let Some(start) = syntax::next_start(text, position) {
                position = match syntax::read_statement(&Span::new(source, start..text.len())) {
                    Ok((_, end)) => end,
                    Err(error) => {
                        let line = text[start..].lines().next().unwrap_or("");
                        let is_pasted = matches!(evidence(line), Some(Evidence::Label | Evidence::Signature));
                        is_pasted.then_some(start + line.len()).ok_or(error)?
                    }
                };
            }
            Ok(())
        })
    }

    /// Runs `work` under this session's limits, with its output going to `frontend`.
    pub(crate) fn with_frontend<T>(
        &mut self,
        frontend: &mut dyn Frontend,
        work: impl FnOnce(&mut Runner) -> Result<T>,
    ) -> Result<T> {
        let watch = Watch { observer: frontend.observer(), ..self.watch() };
        budget::watched(watch, || work(&mut Runner::new(self, frontend)))
    }
}
