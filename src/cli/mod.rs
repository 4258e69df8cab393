//! The program: arguments, the prompt and signals, as a client of `Session`.

mod arguments;
mod check;
mod console;
mod editor;
mod history;
mod progress;
mod prompt;

use std::io::{self, IsTerminal, Read};
use std::mem::ManuallyDrop;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::{Duration, Instant};

use self::arguments::{Arguments, Input};
use self::console::Console;
use self::prompt::Prompt;
use crate::base::{Error, Result, Source, budget, decode};
use crate::session::settings::Settings;
use crate::session::{Flow, Frontend, GO_ON, Runner, Session};

/// A session, and the console that it prints to.
struct Program {
    session: Session,
    console: Console,
    timeout: Option<Duration>,
}

/// The whole of the `seqalg` binary.
pub fn main() -> ExitCode {
    let (arguments, inputs) = arguments::parse();
    let (mut session, Arguments { terms, style, format, from, timeout, .. }) = (Session::new(), &arguments);
    session.settings =
        Settings { terms: *terms, style: *style, format: *format, from: *from, ..session.settings };
    // Freeing a large session takes time that the system spares us at exit.
    let mut program =
        ManuallyDrop::new(Program { session, console: Console::new(arguments.color), timeout: *timeout });
    let outcome = match &arguments.check[..] {
        [] => program.start(&arguments, inputs).map(|()| true),
        entries => check::run(&mut program.console, entries, *format, *timeout),
    };
    match outcome {
        Ok(false) => ExitCode::FAILURE,
        Err(error) if !program.console.closed => {
            program.console.report(&error);
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

impl Program {
    fn start(&mut self, arguments: &Arguments, mut inputs: Vec<Input>) -> Result<()> {
        if let Some(shell) = arguments.completions {
            return self.console.print_with(&mut |sink| sink.plain(&arguments::completion_script(shell)));
        }
        #[cfg(feature = "kernel")]
        if let Some(connection_file) = &arguments.kernel {
            return crate::kernel::serve(connection_file, &mut self.session, self.timeout);
        } else if arguments.install_kernel {
            let done =
                format!("installed the Jupyter kernel seqalg in {}\n", crate::kernel::install()?.display());
            return self.console.print_with(&mut |sink| sink.plain(&done));
        }
        self.start_clock();
        let wants_prompt = arguments.interactive || inputs.is_empty();
        if !(wants_prompt && io::stdin().is_terminal()) {
            inputs.extend(wants_prompt.then_some(Input::Standard));
            return self.run(|runner| run_all(runner, inputs)).map(drop);
        }
        prompt::catch_signals(self)?;
        match self.run(|runner| run_all(runner, inputs)) {
            Ok(Flow::Break(())) => return Ok(()),
            Ok(GO_ON) => {}
            Err(error) => drop(prompt::recover(self, &error)),
        }
        Prompt::open(self)?.run()
    }

    fn start_clock(&mut self) {
        self.session.set_deadline(self.timeout.and_then(|timeout| Instant::now().checked_add(timeout)));
    }

    fn run<T>(&mut self, work: impl FnOnce(&mut Runner) -> Result<T>) -> Result<T> {
        let outcome = self.session.with_frontend(&mut self.console, work);
        self.console.clear_meter();
        outcome
    }
}

fn run_all(runner: &mut Runner, inputs: Vec<Input>) -> Result<Flow> {
    for input in inputs {
        let flow = match input {
            Input::File(path) => runner.run_file(&path),
            Input::Text(text) => runner.run(&Source::new("<-e>", decode::decode("<-e>", text.as_bytes())?)),
            Input::Standard => runner.run(&standard_input()?),
        };
        if flow?.is_break() {
            return Ok(Flow::Break(()));
        }
    }
    Ok(GO_ON)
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
