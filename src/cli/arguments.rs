//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ColorChoice, CommandFactory, FromArgMatches, Parser, ValueHint};

use crate::render::{Format, Style};
use crate::session::settings::{count, named};

const EXAMPLES: &str = "\
Examples:
  seqalg                                   open the prompt; type :help there
  seqalg -e 'bernoulli 20'
  seqalg -e 'b = 1 + x*b^2; take 8 b'
  seqalg trees.seq -e b --terms 1000 --format bfile
  seqalg --check A000045.seq

Exit status: 0 on success, 1 after an error in a script or if a checked line differs, 2 for a wrong command line.";

/// Exact sequence algebra: lazy power series, functional equations, Bernoulli numbers
#[derive(Parser)]
#[command(name = "seqalg", version, after_help = EXAMPLES, args_override_self = true)]
pub(super) struct Arguments {
    /// Scripts to run, in order; `-` is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,

    /// Run this text; may be repeated and mixed with files
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    eval: Vec<String>,

    /// Open the prompt after the scripts
    #[arg(short, long)]
    pub interactive: bool,

    /// Check the lines of OEIS entries against their terms; each is a file or an A-number
    #[arg(long, value_name = "ENTRY", num_args = 1.., value_hint = ValueHint::FilePath, conflicts_with_all = ["files", "eval", "interactive"])]
    pub check: Vec<PathBuf>,

    /// Terms shown of an endless value
    #[arg(long, value_name = "N", default_value = "10", value_parser = count)]
    pub terms: u64,

    /// Form of each result
    #[arg(long, default_value = "text", value_parser = one_of(Format::NAMES))]
    pub format: Format,

    /// First index of a b-file or CSV
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = clap::value_parser!(i32))]
    pub from: Option<i32>,

    /// Order and spelling of the terms of a polynomial
    #[arg(long, default_value = "ascending", value_parser = one_of(Style::NAMES))]
    pub style: Style,

    /// Stop the run, each input at the prompt, or each checked line after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,

    /// When to use colour; `auto` honours NO_COLOR
    #[arg(long, value_name = "WHEN", value_enum, default_value = "auto")]
    pub color: ColorChoice,

    /// Register the Jupyter kernel for this user
    #[cfg(feature = "kernel")]
    #[arg(long, conflicts_with_all = ["files", "eval", "interactive", "check", "kernel"])]
    pub install_kernel: bool,

    /// Run as a Jupyter kernel; Jupyter passes this
    #[cfg(feature = "kernel")]
    #[arg(long, value_name = "CONNECTION_FILE", value_hint = ValueHint::FilePath, conflicts_with_all = ["eval", "interactive", "check"])]
    pub kernel: Option<PathBuf>,

    /// Print a completion script for a shell
    #[arg(long, value_name = "SHELL")]
    pub completions: Option<clap_complete::Shell>,
}

pub(super) enum Input {
    File(PathBuf),
    Text(String),
    Standard,
}

/// The arguments, and the scripts among them in the order given. Exits on a wrong command line.
pub(super) fn parse() -> (Arguments, Vec<Input>) {
    let matches = Arguments::command().get_matches();
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let positions = |id| matches.indices_of(id).into_iter().flatten();
    let file =
        |path: &PathBuf| if path.as_os_str() == "-" { Input::Standard } else { Input::File(path.clone()) };
    let files = positions("files").zip(arguments.files.iter().map(file));
    let texts = positions("eval").zip(arguments.eval.iter().cloned().map(Input::Text));
    let mut inputs: Vec<_> = files.chain(texts).collect();
    inputs.sort_by_key(|(position, _)| *position);
    (arguments, inputs.into_iter().map(|(_, input)| input).collect())
}

pub(super) fn completion_script(shell: clap_complete::Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "seqalg", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

fn one_of<T: Copy + Send + Sync>(names: &'static [(&'static str, T)]) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(names.iter().map(|(name, _)| *name))
        .try_map(|word| named(names, &word).ok_or("no such value"))
}

fn seconds(text: &str) -> Result<Duration, String> {
    let positive = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    positive
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or_else(|| "expected a number of seconds above zero".to_owned())
}
