//! Arguments, the prompt, commands and signals.

mod arguments;
mod console;
mod progress;
mod report;
mod runner;
mod settings;

use std::mem::ManuallyDrop;
use std::process::ExitCode;

use crate::base::Result;
use arguments::Input;
use runner::{Flow, GO_ON, Runner};

/// The whole of the `seqalg` binary.
pub fn main() -> ExitCode {
    let (arguments, mut inputs) = arguments::parse();
    // Freeing a large session takes time that the system spares us at exit.
    let mut runner = ManuallyDrop::new(Runner::new(&arguments));
    if arguments.interactive || inputs.is_empty() {
        inputs.push(Input::Standard);
    }
    let outcome = match arguments.completions {
        Some(shell) => runner.console.print(&arguments::completion_script(shell)),
        None => run_all(&mut runner, inputs).map(drop),
    };
    match outcome {
        Err(error) if !runner.console.closed => {
            runner.console.report(&error);
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn run_all(runner: &mut Runner, inputs: Vec<Input>) -> Result<Flow> {
    for input in inputs {
        if runner.run_input(input)?.is_break() {
            return Ok(Flow::Break(()));
        }
    }
    Ok(GO_ON)
}
