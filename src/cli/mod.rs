//! Arguments, the prompt, commands and signals.

pub(crate) mod arguments;
mod complete;
pub(crate) mod console;
mod editor;
mod history;
mod progress;
mod prompt;
mod report;

use std::io::{self, IsTerminal};
use std::mem::ManuallyDrop;
use std::process::ExitCode;

use self::arguments::{Arguments, Input};
use self::prompt::Prompt;
use crate::base::Result;
use crate::session::runner::{Flow, GO_ON, Runner};

/// The whole of the `seqalg` binary.
pub fn main() -> ExitCode {
    let (arguments, inputs) = arguments::parse();
    // Freeing a large session takes time that the system spares us at exit.
    let mut runner = ManuallyDrop::new(Runner::new(&arguments));
    match run(&mut runner, &arguments, inputs) {
        Err(error) if !runner.console.closed => {
            runner.console.report(&error);
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn run(runner: &mut Runner, arguments: &Arguments, mut inputs: Vec<Input>) -> Result<()> {
    if let Some(shell) = arguments.completions {
        return runner.console.print(&arguments::completion_script(shell));
    }
    let wants_prompt = arguments.interactive || inputs.is_empty();
    if !(wants_prompt && io::stdin().is_terminal()) {
        inputs.extend(wants_prompt.then_some(Input::Standard));
        return run_all(runner, inputs).map(drop);
    }
    prompt::catch_interrupts(runner)?;
    match run_all(runner, inputs) {
        Ok(Flow::Break(())) => return Ok(()),
        Ok(GO_ON) => {}
        Err(error) => drop(prompt::recover(runner, &error)),
    }
    Prompt::open(runner)?.run()
}

fn run_all(runner: &mut Runner, inputs: Vec<Input>) -> Result<Flow> {
    for input in inputs {
        if runner.run_input(input)?.is_break() {
            return Ok(Flow::Break(()));
        }
    }
    Ok(GO_ON)
}
