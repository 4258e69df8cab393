//! Runs a cell, and sends what it prints.

use std::collections::HashMap;
use std::sync::atomic::Ordering;

use jupyter_protocol::{
    ErrorOutput, ExecuteInput, ExecuteReply, ExecuteRequest, ExecuteResult, ExecutionCount, ExpressionResult,
    Media, MediaType, Payload, ReplyError, ReplyStatus, StreamContent,
};

use super::Kernel;
use super::wire::Request;
use crate::base::error::shielded;
use crate::base::{Error, ErrorKind, Result, Source, budget};
use crate::render::{Sink, Tag, report};
use crate::session::{Frontend, RichOutput, Terminal};

const COLUMNS: usize = 100;

enum Output {
    Result(Media),
    Stream(StreamContent),
}

/// The front end of one cell, which hands each output on as it comes.
struct Cell<F>(F);

/// Text that counts against the limit on memory as it grows.
struct Held(String);

impl Sink for Held {
    fn put(&mut self, _: Tag, text: &str) -> Result<()> {
        if self.0.len() + text.len() > self.0.capacity() {
            // Sending it takes two more copies.
            budget::reserve(4 * (self.0.len() + text.len()) as u64)?;
        }
        self.0.push_str(text);
        Ok(())
    }
}

impl<F: FnMut(Output)> Frontend for Cell<F> {
    fn print_with(&mut self, write: &mut dyn FnMut(&mut dyn Sink) -> Result<()>) -> Result<()> {
        let mut held = Held(String::new());
        write(&mut held)?;
        if !held.0.is_empty() {
            self.0(Output::Stream(StreamContent::stdout(&held.0)));
        }
        Ok(())
    }

    fn note(&mut self, text: &str) {
        self.0(Output::Stream(StreamContent::stderr(&format!("{text}\n"))));
    }

    fn confirm(&mut self, text: &str) {
        self.0(Output::Stream(StreamContent::stdout(&format!("{text}\n"))));
    }

    fn columns(&self) -> usize {
        COLUMNS
    }

    fn terminal(&self) -> Option<Terminal> {
        Some(Terminal { unicode: false })
    }

    fn is_notebook(&self) -> bool {
        true
    }

    fn display(&mut self, RichOutput { text, latex, svg }: RichOutput) -> Result<()> {
        let latex = latex.map(|latex| MediaType::Latex(format!(r"$\displaystyle {latex}$")));
        let forms = [Some(MediaType::Plain(text.trim_end().to_owned())), latex, svg.map(MediaType::Svg)];
        self.0(Output::Result(Media::new(forms.into_iter().flatten().collect())));
        Ok(())
    }
}

/// `help`, `take?` and `?take` ask for help, as they do in other notebooks.
fn help_query(code: &str) -> Option<&str> {
    let code = code.trim();
    let query = if code == "help" { Some("") } else { code.strip_suffix('?').or(code.strip_prefix('?')) };
    query
        .map(|query| query.trim_matches(['?', ' ']))
        .filter(|query| query.chars().all(|c| c.is_alphanumeric() || "_:".contains(c)))
}

impl Kernel<'_> {
    pub(super) fn execute(&mut self, request: &Request, cell: ExecuteRequest) -> ExecuteReply {
        if cell.store_history && !cell.silent {
            self.executed += 1;
        }
        let (outbox, execution_count) = (self.sockets.outbox.clone(), ExecutionCount(self.executed));
        let mut reply = self.reply(ReplyStatus::Ok);
        if !cell.silent {
            outbox.broadcast(request, ExecuteInput { code: cell.code.clone(), execution_count });
        }
        let code = match help_query(&cell.code) {
            Some(query) if !self.session.workspace.defines(cell.code.trim()) => format!(":help {query}"),
            _ => cell.code.replace("\r\n", "\n"),
        };
        let outcome = self.run(code, |output| match output {
            _ if cell.silent => {}
            Output::Result(forms) => outbox.broadcast(request, ExecuteResult::new(execution_count, forms)),
            Output::Stream(text) => outbox.broadcast(request, text),
        });
        match outcome {
            Ok(has_quit) => {
                reply.payload.extend(has_quit.then_some(Payload::AskExit { keepkernel: false }));
                let expressions = cell.user_expressions.into_iter().flatten();
                reply.user_expressions =
                    Some(expressions.map(|(name, code)| (name, self.evaluate(code))).collect());
            }
            Err(error) => {
                let ReplyError { ename, evalue, traceback } = error.clone();
                if !cell.silent {
                    outbox.broadcast(request, ErrorOutput { ename, evalue, traceback });
                }
                (reply.status, reply.error) = (ReplyStatus::Error, Some(Box::new(error)));
            }
        }
        reply
    }

    pub(super) fn reply(&self, status: ReplyStatus) -> ExecuteReply {
        let (execution_count, user_expressions) = (ExecutionCount(self.executed), Some(HashMap::new()));
        ExecuteReply { status, execution_count, payload: Vec::new(), user_expressions, error: None }
    }

    fn evaluate(&mut self, code: String) -> ExpressionResult {
        let mut data = Media::default();
        let outcome = self.run(code, |output| {
            if let Output::Result(forms) = output {
                data = forms;
            }
        });
        match outcome {
            Ok(_) => ExpressionResult::Ok { data, metadata: Default::default() },
            Err(ReplyError { ename, evalue, traceback }) => {
                ExpressionResult::Error { ename, evalue, traceback }
            }
        }
    }

    /// Says whether the code ended in `:quit`.
    fn run(&mut self, code: String, send: impl FnMut(Output)) -> Result<bool, ReplyError> {
        let source = Source::new(format!("<cell {}>", self.executed), code);
        let flow = shielded(|| self.session.with_frontend(&mut Cell(send), |runner| runner.run(&source)));
        flow.map(|flow| flow.is_break()).map_err(|error| self.describe(error))
    }

    fn describe(&self, mut error: Error) -> ReplyError {
        let mut ename = format!("{:?}", error.kind());
        if error.kind() == ErrorKind::Stopped && self.session.interrupt.load(Ordering::SeqCst) {
            (ename, error) = ("Interrupted".into(), error.with_help("your definitions are kept"));
        }
        // The terminal's greys cannot be read on the red that a notebook gives an error.
        let traceback = report(&error, false, true).lines().map(str::to_owned).collect();
        ReplyError { ename, evalue: error.message().to_owned(), traceback }
    }
}
