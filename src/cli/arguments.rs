//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::{ColorChoice, CommandFactory, FromArgMatches, Parser, ValueHint};

use crate::render::{Format, Style};

const EXAMPLES: &str = "\
Examples:
  seqalg                                   open the prompt; type :help there
  seqalg -e 'bernoulli 20'
  seqalg -e 'b = 1 + x*b^2; take 8 b'
  seqalg trees.seq -e b --terms 1000 --format bfile

Exit status: 0 on success, 1 after an error in a script, 2 for a wrong command line.";

/// Exact sequence algebra: lazy power series, functional equations, Bernoulli numbers
#[derive(Parser)]
#[command(name = "seqalg", version, after_help = EXAMPLES, args_override_self = true)]
pub(crate) struct Arguments {
    /// Scripts to run, in order; `-` is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,

    /// Run this text; may be repeated and mixed with files
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    eval: Vec<String>,

    /// Open the prompt after the scripts
    #[arg(short, long)]
    pub interactive: bool,

    /// Terms shown of an endless value
    #[arg(long, value_name = "N", default_value = "10", value_parser = count)]
    pub terms: u64,

    /// Form of each result
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,

    /// Order and spelling of the terms of a polynomial
    #[arg(long, value_enum, default_value = "ascending")]
    pub style: Style,

    /// Stop the run, or each input at the prompt, after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,

    /// When to use colour; `auto` honours NO_COLOR
    #[arg(long, value_name = "WHEN", value_enum, default_value = "auto")]
    pub color: ColorChoice,

    /// Print a completion script for a shell
    #[arg(long, value_name = "SHELL")]
    pub completions: Option<clap_complete::Shell>,
}

pub(crate) enum Input {
    File(PathBuf),
    Text(String),
    Standard,
}

/// The arguments, and the scripts among them in the order given. Exits on a wrong command line.
pub(crate) fn parse() -> (Arguments, Vec<Input>) {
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

pub(crate) fn completion_script(shell: clap_complete::Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "seqalg", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// A whole number from 1 up, also as `1e6` or `10^6`.
pub(crate) fn count(text: &str) -> Result<u64, String> {
    let power = |base: u64, exponent: &str| base.checked_pow(exponent.parse().ok()?);
    let value = || match (text.split_once('e'), text.split_once('^')) {
        (Some((digits, exponent)), _) => power(10, exponent)?.checked_mul(digits.parse().ok()?),
        (_, Some((base, exponent))) => power(base.parse().ok()?, exponent),
        _ => text.parse().ok(),
    };
    let in_range = |value: &u64| (1..=10u64.pow(18)).contains(value);
    value().filter(in_range).ok_or_else(|| "expected a whole number from 1 to 10^18".to_owned())
}

fn seconds(text: &str) -> Result<Duration, String> {
    let positive = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    positive
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or_else(|| "expected a number of seconds above zero".to_owned())
}
