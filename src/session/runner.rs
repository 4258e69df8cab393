//! Runs statements, from a script or from the prompt, and prints their results.

use std::io::{self, Read};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::settings::Settings;
use crate::base::budget::{self, Watch};
use crate::base::{Error, Limit, Result, Source, decode, stack};
use crate::cli::arguments::{Arguments, Input};
use crate::cli::console::Console;
use crate::eval::{Outcome, Session, Value};
use crate::render::{Format, Screen};
use crate::syntax::tree::{Name, Statement, StatementKind};
use crate::{library, render, syntax};

/// `Break` after `:quit`.
pub(crate) type Flow = ControlFlow<()>;
pub(crate) const GO_ON: Flow = Flow::Continue(());

pub(crate) struct Runner {
    pub session: Session,
    pub settings: Settings,
    pub console: Console,
    pub interrupt: Arc<AtomicBool>,
    timeout: Option<Duration>,
    deadline: Option<Instant>,
    /// The scripts being run, outermost first, by their canonical paths.
    loading: Vec<PathBuf>,
    /// Where relative paths start.
    pub folder: PathBuf,
    /// Set while an input of the prompt runs: the names that it has defined.
    pub typed: Option<Vec<Name>>,
}

impl Runner {
    pub fn new(arguments: &Arguments) -> Self {
        let mut runner = Self {
            session: library::session(),
            settings: Settings { terms: arguments.terms, style: arguments.style, format: arguments.format },
            console: Console::new(arguments.color),
            interrupt: Arc::default(),
            timeout: arguments.timeout,
            deadline: None,
            loading: Vec::new(),
            folder: PathBuf::new(),
            typed: None,
        };
        runner.start_clock();
        runner
    }

    pub fn start_clock(&mut self) {
        self.deadline = self.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
    }

    pub fn run_input(&mut self, input: Input) -> Result<Flow> {
        match input {
            Input::File(path) => self.run_file(&path),
            Input::Text(text) => self.run(&Source::new("<-e>", decode::decode("<-e>", text.as_bytes())?)),
            Input::Standard => self.run(&standard_input()?),
        }
    }

    pub fn run_file(&mut self, path: &Path) -> Result<Flow> {
        let source = decode::read_file(path)?;
        let identity = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if self.loading.contains(&identity) {
            return Err(Error::new(format!("`{}` loads itself", path.display()))
                .with_help("remove the `:load` that closes the cycle"));
        }
        self.loading.push(identity);
        let outer = self.enter(path.parent().unwrap_or(path).to_owned());
        let mut runner = scopeguard::guard(self, |runner| {
            runner.loading.pop();
            runner.enter(outer);
        });
        stack::deeper(|| runner.run(&source))
    }

    /// Changes folder, and returns the one before.
    fn enter(&mut self, folder: PathBuf) -> PathBuf {
        self.session.set_folder(&folder);
        std::mem::replace(&mut self.folder, folder)
    }

    /// Runs the statements of `source` up to the first error.
    pub fn run(&mut self, source: &Arc<Source>) -> Result<Flow> {
        let mut statements = syntax::statements(source);
        loop {
            let step = budget::watched(self.watch(), || {
                let Some(statement) = statements.next().transpose()? else { return Ok(None) };
                let flow = budget::guarded(|| budget::look().and_then(|()| self.execute(&statement)));
                flow.map(Some).map_err(|error| error.at(&statement.span))
            });
            self.console.clear_meter();
            match step? {
                Some(GO_ON) => {}
                last => return Ok(last.unwrap_or(GO_ON)),
            }
        }
    }

    pub fn watch(&self) -> Watch {
        let observer = self.console.meter.clone().map(|meter| -> Box<dyn FnMut(_)> {
            meter.start();
            Box::new(move |progress| meter.update(progress))
        });
        Watch { interrupt: Arc::clone(&self.interrupt), deadline: self.deadline, observer }
    }

    fn execute(&mut self, statement: &Statement) -> Result<Flow> {
        if let StatementKind::Command { name, argument } = &statement.kind {
            return self.command(name, argument);
        }
        match self.session.execute(statement)? {
            Outcome::Value(value) => self.presenting(|runner| runner.show(&value))?,
            Outcome::Defined(names) => match &mut self.typed {
                Some(typed) if self.loading.is_empty() => typed.extend(names),
                _ => {}
            },
            Outcome::Asserted => {}
        }
        Ok(GO_ON)
    }

    /// Presents the value that has just become `it`. If that fails, `it` is the result before again.
    pub fn presenting(&mut self, present: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        budget::guarded(|| present(self)).inspect_err(|_| self.session.withdraw_last())
    }

    /// The terms to show of an endless value.
    pub fn terms(&self) -> Result<usize> {
        Limit::Length.check(self.settings.terms)?;
        usize::try_from(self.settings.terms).map_err(|_| Limit::Length.exceeded())
    }

    /// How to lay a result out, where it goes to the terminal of the prompt.
    pub fn screen(&self) -> Option<Screen> {
        (self.typed.is_some() && self.console.out.terminal).then(|| Screen {
            columns: self.console.columns(),
            unicode: self.console.out.screen,
            style: self.settings.style,
        })
    }

    pub fn show(&mut self, value: &Value) -> Result<()> {
        let Some(screen) = self.screen().filter(|_| self.settings.format == Format::Text) else {
            return self.show_whole(value);
        };
        let terms = self.terms()?;
        self.console.print_with(|sink| screen.show(|| value.view(terms), sink))
    }

    pub fn show_whole(&mut self, value: &Value) -> Result<()> {
        let view = value.view(self.terms()?)?;
        let Settings { format, style, .. } = self.settings;
        self.console.print_with(|sink| render::write(view, format, style, sink))
    }
}

fn standard_input() -> Result<Arc<Source>> {
    const NAME: &str = "<stdin>";
    const BLOCK: u64 = 16 << 20;
    let mut bytes = Vec::new();
    loop {
        let read = io::stdin().take(BLOCK).read_to_end(&mut bytes);
        if read.map_err(|error| Error::new(format!("cannot read standard input: {error}")))? < BLOCK as usize
        {
            return Ok(Source::new(NAME, decode::decode(NAME, &bytes)?));
        }
        // Input that never ends meets the limit on memory.
        budget::reserve(bytes.len() as u64)?;
    }
}
