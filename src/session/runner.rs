//! Runs statements, and prints their results.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::{Frontend, RichOutput, Session};
use crate::base::{Error, ErrorKind, Result, Source, Span, budget, decode, stack};
use crate::eval::value::Look;
use crate::eval::value::view::Printable;
use crate::eval::{LastResult, Outcome, Value};
use crate::render::{self, Format, Screen, Sink};
use crate::syntax;
use crate::syntax::tree::{Statement, StatementKind};

/// An echo shows no more terms than this.
const ECHO_TERMS: usize = 10;

/// `Break` after `:quit`.
pub(crate) type Flow = ControlFlow<()>;
pub(crate) const GO_ON: Flow = Flow::Continue(());

/// A session at work for a front end.
pub(crate) struct Runner<'a> {
    pub(super) session: &'a mut Session,
    pub(super) frontend: &'a mut dyn Frontend,
    /// The scripts being run, outermost first, by their canonical paths.
    loading: Vec<PathBuf>,
    /// Where relative paths start.
    pub(super) folder: PathBuf,
}

fn as_syntax_error(error: Error) -> Error {
    if error.kind() == ErrorKind::Invalid { error.with_kind(ErrorKind::Syntax) } else { error }
}

impl<'a> Runner<'a> {
    pub(super) fn new(session: &'a mut Session, frontend: &'a mut dyn Frontend) -> Self {
        Self { session, frontend, loading: Vec::new(), folder: PathBuf::new() }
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
        self.session.workspace.set_folder(&folder);
        std::mem::replace(&mut self.folder, folder)
    }

    /// Runs the statements of `source` up to the first error.
    pub fn run(&mut self, source: &Arc<Source>) -> Result<Flow> {
        self.frontend.statement_starts();
        let mut position = 0;
        while let Some(start) = syntax::next_start(&source.text, position) {
            let rest = Span::new(source, start..source.text.len());
            let starts_line = position == 0 || source.text[position..start].contains('\n');
            if starts_line && let Some(end) = budget::guarded(|| self.pasted_line(&rest))? {
                position = end;
                continue;
            }
            let statements;
            (statements, position) = syntax::read_statement(&rest).map_err(as_syntax_error)?;
            for statement in statements {
                let flow = budget::guarded(|| budget::look().and_then(|()| self.execute(&statement)));
                if flow.map_err(|error| error.at(&statement.span))?.is_break() {
                    return Ok(Flow::Break(()));
                }
                self.frontend.statement_starts();
            }
        }
        Ok(GO_ON)
    }

    /// The value of the one expression that `text` holds, which becomes `it`.
    pub fn evaluate(&mut self, text: &Span) -> Result<Rc<LastResult>> {
        budget::look()?;
        self.session.workspace.evaluate(&syntax::expression(text).map_err(as_syntax_error)?)
    }

    fn execute(&mut self, statement: &Statement) -> Result<Flow> {
        if let StatementKind::Command { name, argument } = &statement.kind {
            return self.command(name, argument);
        }
        match self.session.workspace.execute(statement)? {
            Outcome::Value(result) => {
                self.presenting(&result, Self::show)?;
                if let (StatementKind::Prove(_), Value::Presented(presented)) =
                    (&statement.kind, &result.value)
                    && let Look::Reason(reason) = &presented.1
                {
                    self.frontend.confirm(reason);
                }
            }
            Outcome::Defined(names) if self.loading.is_empty() => self.frontend.defined(names),
            Outcome::Defined(_) => {}
            Outcome::Asserted { caveats } => self.state(caveats),
        }
        Ok(GO_ON)
    }

    /// Presents the result that has just become `it`. If that fails, `it` is the result before again.
    pub(super) fn presenting(
        &mut self,
        result: &LastResult,
        present: impl FnOnce(&mut Self, &Value) -> Result<()>,
    ) -> Result<()> {
        budget::guarded(|| result.reading(|value| present(self, value)))
            .inspect_err(|_| self.session.workspace.withdraw_last())?;
        self.state(result.caveats());
        Ok(())
    }

    pub(super) fn state(&mut self, caveats: Vec<String>) {
        caveats.iter().for_each(|caveat| self.frontend.note(&format!("note: {caveat}")));
    }

    pub(super) fn print_with(&mut self, write: impl FnOnce(&mut dyn Sink) -> Result<()>) -> Result<()> {
        let mut write = Some(write);
        self.frontend.print_with(&mut |sink| write.take().map_or(Ok(()), |write| write(sink)))
    }

    pub(super) fn print(&mut self, text: &str) -> Result<()> {
        self.print_with(|sink| sink.plain(text))
    }

    /// How to lay a result out, where a person reads it.
    pub(super) fn screen(&self) -> Option<Screen> {
        let (terminal, style) = (self.frontend.terminal()?, self.session.settings.style);
        Some(Screen { columns: self.frontend.columns(), unicode: terminal.unicode, style })
    }

    pub(super) fn show(&mut self, value: &Value) -> Result<()> {
        let settings = self.session.settings;
        let is_rich = self.frontend.is_notebook() && settings.format == Format::Text;
        let Some(screen) = self.screen().filter(|_| is_rich) else { return self.show_as_text(value) };
        let terms = settings.terms_shown()?;
        let (mut text, mut latex) = (String::new(), None);
        if screen.fits(value.view(terms)?)? {
            render::write(value.view(terms)?, Format::Text, settings.style, &mut text)?;
            latex = render::typeset(value.view(terms)?, settings.style)?;
        } else {
            screen.show(|| value.view(terms), &mut text)?;
        }
        self.frontend.display(RichOutput { text, latex, svg: None })
    }

    fn show_as_text(&mut self, value: &Value) -> Result<()> {
        let settings = self.session.settings;
        let Some(screen) = self.screen().filter(|_| settings.format == Format::Text) else {
            return self.show_whole(value);
        };
        let terms = settings.terms_shown()?;
        self.print_with(|sink| screen.show(|| value.view(terms), sink))
    }

    pub(super) fn show_whole(&mut self, value: &Value) -> Result<()> {
        let settings = self.session.settings;
        let view = render::view(value, settings.format, settings.from, settings.terms_shown()?)?;
        self.print_with(|sink| render::write(view, settings.format, settings.style, sink))
    }

    /// Shows the first terms of a name that was just defined, or what it waits for.
    pub fn echo(&mut self, name: &str) -> Result<()> {
        let missing = self.session.workspace.missing(name);
        if !missing.is_empty() {
            self.frontend.note(&format!("{name} waits for {}", missing.join(", ")));
            return Ok(());
        }
        let Some(screen) = self.screen() else { return Ok(()) };
        let workspace = &self.session.workspace;
        let terms = self.session.settings.terms_shown()?.min(ECHO_TERMS);
        let (mut label, mut result) = (name.to_owned(), workspace.peek(name)?);
        // The series of `f(x) = x % 2` says nothing of its values.
        if !result.value.has_cases() && crate::eval::needs_value(&result.value)? {
            return Ok(());
        }
        // A formula need not have a closed form, but it has terms.
        if matches!(result.value, Value::Sequence(_))
            || matches!(result.value.view(terms)?, Printable::Function(_))
        {
            // A function with cases is a recurrence, whose terms the library's `seq` gives.
            if !result.value.has_cases() && !matches!(result.value, Value::Sequence(_))
                || workspace.defines("seq")
            {
                return Ok(());
            }
            label = format!("seq {name}");
            result = workspace.peek(&label)?;
        }
        self.print_with(|sink| screen.echo(&label, |terms| result.value.view(terms), terms, sink))?;
        self.state(result.caveats());
        Ok(())
    }
}
