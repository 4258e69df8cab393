//! The methods of `Session` that other Rust programs call.

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;
use std::{fmt, io};

use crate::base::budget::{self, in_host_code};
use crate::base::{Error, ErrorKind, Limit, Result, Source, Span, decode};
use crate::eval::{self, LastResult};
use crate::number::Number;
use crate::render::{self, Format, Sink};
use crate::session::{Frontend, Runner, Session};

const SOURCE_NAME: &str = "<input>";

/// The result of an expression: a number, a series, a list or any other value of the language.
///
/// It keeps the definitions that it was made from, whatever the session does later.
#[derive(Clone)]
pub struct Value(Rc<LastResult>);

impl Value {
    /// The number, if it is one.
    pub fn as_number(&self) -> Option<Number> {
        self.0.value.plain_number()
    }

    /// The truth value, if it is one and is certain, as against `true up to O(x^50)`.
    pub fn as_bool(&self) -> Option<bool> {
        match &self.0.value {
            eval::Value::Truth(truth) if truth.up_to.is_none() => Some(truth.holds),
            _ => None,
        }
    }
}

/// Shows no terms, since computing them may take long or fail.
impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Value").field(&self.0.value.kind()).finish()
    }
}

/// Passes each whole result on to a writer, and keeps the notes.
struct Writing<'a> {
    out: &'a mut dyn io::Write,
    notes: Vec<String>,
}

impl Frontend for Writing<'_> {
    fn print_with(&mut self, write: &mut dyn FnMut(&mut dyn Sink) -> Result<()>) -> Result<()> {
        let mut text = String::new();
        write(&mut text)?;
        in_host_code(|| self.out.write_all(text.as_bytes()))
            .map_err(|error| Error::of_kind(ErrorKind::Stopped, format!("cannot write the output: {error}")))
    }

    fn note(&mut self, text: &str) {
        self.notes.push(text.into());
    }
}

impl Session {
    /// Runs statements and commands as a script would, and returns what they print.
    ///
    /// The first error ends the run; definitions made before it stay. Commands such as `:load` and
    /// `:save`, and the built-in `read`, use files with the rights of the process.
    pub fn run(&mut self, text: &str) -> Result<String> {
        let mut printed = Vec::new();
        self.run_into(text, &mut printed)?;
        Ok(String::from_utf8_lossy(&printed).into_owned())
    }

    /// Like [`run`](Self::run), but writes each result as soon as it is whole.
    pub fn run_into(&mut self, text: &str, out: &mut dyn io::Write) -> Result<()> {
        let source = Source::new(SOURCE_NAME, decode::decode(SOURCE_NAME, text.as_bytes())?);
        self.writing_to(out, |runner| runner.run(&source).map(drop))
    }

    /// The value of one expression, which becomes `it`. No term is computed until it is asked for.
    pub fn evaluate(&mut self, expression: &str) -> Result<Value> {
        let span = Span::new(&Source::new(SOURCE_NAME, expression), 0..expression.len());
        self.writing_to(&mut io::sink(), |runner| runner.evaluate(&span).map(Value))
    }

    /// The first `count` terms of a series or a list of numbers, as `take` gives them.
    pub fn terms(&mut self, value: &Value, count: usize) -> Result<Vec<Number>> {
        self.reading(value, |value| {
            value.to_padded_list()?.take(count as u64)?.iter().map(eval::Value::to_number).collect()
        })
    }

    /// The value as a script would print it in this format, without the last line end.
    pub fn render(&mut self, value: &Value, format: Format) -> Result<String> {
        let settings = self.settings;
        self.reading(value, |value| {
            let mut text = String::new();
            render::write(
                render::view(value, format, settings.from, settings.terms_shown()?)?,
                format,
                settings.style,
                &mut text,
            )?;
            Ok(text.trim_end_matches('\n').into())
        })
    }

    /// Takes the remarks that the program would have put on standard error, such as how far an
    /// equation was checked. A result with such a remark holds only as far as it says.
    pub fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes)
    }

    /// The value of a limit.
    pub fn limit(&self, limit: Limit) -> u64 {
        self.settings.limits.get(limit)
    }

    /// Changes a limit of this session, as `:set` does.
    pub fn set_limit(&mut self, limit: Limit, value: u64) {
        self.settings.limits.set(limit, value.clamp(1, 10u64.pow(18)));
    }

    /// Stops any work that goes on past `deadline`, until another is set.
    pub fn set_deadline(&mut self, deadline: Option<Instant>) {
        self.deadline = deadline;
    }

    /// The flag that stops this session's work while it is true. Any thread may raise it; lower it to go on.
    pub fn interrupt(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.interrupt)
    }

    fn writing_to<T>(
        &mut self,
        out: &mut dyn io::Write,
        work: impl FnOnce(&mut Runner) -> Result<T>,
    ) -> Result<T> {
        let mut frontend = Writing { out, notes: Vec::new() };
        let outcome = self.with_frontend(&mut frontend, work);
        self.keep_notes(frontend.notes);
        outcome
    }

    fn reading<T>(&mut self, value: &Value, read: impl FnOnce(&eval::Value) -> Result<T>) -> Result<T> {
        let outcome = budget::watched(self.watch(), || value.0.reading(read))?;
        self.keep_notes(value.0.caveats());
        Ok(outcome)
    }

    fn keep_notes(&mut self, mut notes: Vec<String>) {
        notes.retain(|note| !self.notes.contains(note));
        self.notes.extend(notes);
    }
}
