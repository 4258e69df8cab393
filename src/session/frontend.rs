//! What a session asks of the program that shows its results.

use crate::base::Result;
use crate::base::budget::Observer;
use crate::render::Sink;
use crate::syntax::tree::Name;

/// A screen that a person reads, on which results are laid out and may be shortened.
#[derive(Clone, Copy)]
pub(crate) struct Terminal {
    pub unicode: bool,
}

/// A result for a notebook: as text, and in a better form if it has one.
pub(crate) struct RichOutput {
    pub text: String,
    /// For math mode.
    pub latex: Option<String>,
    pub svg: Option<String>,
}

pub(crate) trait Frontend {
    /// Prints what `write` produces. If that fails, no unfinished line may pass for a result.
    fn print_with(&mut self, write: &mut dyn FnMut(&mut dyn Sink) -> Result<()>) -> Result<()>;

    /// A remark that is no result.
    fn note(&mut self, text: &str);

    /// Tells a person, though not a script, what a command did.
    fn confirm(&mut self, _text: &str) {}

    fn columns(&self) -> usize {
        80
    }

    fn terminal(&self) -> Option<Terminal> {
        None
    }

    /// Whether results are to go to `display`.
    fn is_notebook(&self) -> bool {
        false
    }

    fn display(&mut self, output: RichOutput) -> Result<()> {
        self.print_with(&mut |sink| sink.plain(&output.text))
    }

    fn observer(&self) -> Option<Observer> {
        None
    }

    fn statement_starts(&mut self) {}

    /// Hears of the names that the input itself has defined, as against a script that it loads.
    fn defined(&mut self, _names: Vec<Name>) {}
}
