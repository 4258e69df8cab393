//! Times seqalg beside FLINT and PARI/GP, compares the answers, and prints the tables of
//! docs/performance.md. `cargo bench -- --help` lists the options.

mod everyday;
mod jobs;
mod programs;

use std::process::ExitCode;

use clap::Parser;

use everyday::EVERYDAY;
use jobs::{Job, STANDARD};
use programs::{Measurement, Program, Runner};

/// PARI's clock counts milliseconds.
const SHORTEST_SECONDS: f64 = 0.001;

/// Times seqalg beside python-flint and gp, where they are installed, and compares the answers
#[derive(Parser)]
struct Options {
    /// The jobs to run; all by default
    #[arg(value_parser = STANDARD.iter().chain(EVERYDAY).map(|job| job.name).collect::<Vec<_>>())]
    names: Vec<String>,

    /// Multiplies every size
    #[arg(long, default_value_t = 1.0)]
    scale: f64,

    /// Run seqalg alone, and hold its memory against the size of the terms
    #[arg(long)]
    memory: bool,

    /// The best of this many runs counts
    #[arg(long, default_value_t = 5)]
    runs: u32,

    /// Give a run up after this many seconds
    #[arg(long, default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,

    /// The Python that has python-flint
    #[arg(long, default_value = "python3")]
    python: String,

    /// Passed by `cargo bench`, and not by `cargo test`
    #[arg(long, hide = true)]
    bench: bool,
}

impl Options {
    /// Sizes are even, since odd Bernoulli numbers are zero.
    fn size(&self, job: &Job) -> u64 {
        2 * ((job.size as f64 * self.scale / 2.0).round() as u64).max(2)
    }

    fn chosen(&self, jobs: &'static [Job]) -> Vec<&'static Job> {
        jobs.iter()
            .filter(|job| self.names.is_empty() || self.names.iter().any(|name| name == job.name))
            .collect()
    }
}

fn print_row<const COLUMNS: usize>(name: &str, cells: [String; COLUMNS]) {
    println!("| {name:<15} |{}", cells.map(|cell| format!(" {cell:>9} |")).concat());
}

fn print_heading<const COLUMNS: usize>(titles: [&str; COLUMNS]) {
    println!();
    print_row("job", titles.map(str::to_owned));
    println!("|{}|{}", "-".repeat(17), "----------:|".repeat(COLUMNS));
}

fn cell(value: Option<f64>, decimals: usize) -> String {
    value.map_or("-".into(), |value| format!("{value:.decimals$}"))
}

fn seconds(run: &Option<Measurement>) -> Option<f64> {
    run.as_ref().map(|run| run.seconds)
}

fn megabytes(run: &Option<Measurement>) -> Option<f64> {
    run.as_ref().map(|run| run.megabytes)
}

/// Prints the table, and returns what went wrong.
fn race(options: &Options, runner: &Runner, jobs: &[&Job]) -> Vec<String> {
    print_heading(["size", "seqalg s", "FLINT s", "PARI s", "ratio", "seqalg MB", "FLINT MB", "PARI MB"]);
    let (mut ratios, mut faults) = (Vec::new(), Vec::new());
    for job in jobs {
        let size = options.size(job);
        let runs = [Program::Seqalg, Program::Flint, Program::Pari]
            .map(|program| runner.measure(program, job, size));
        let answers: Vec<_> = runs.iter().flatten().map(|run| &run.answer).collect();
        if runs[0].is_none() {
            faults.push(format!("{}: seqalg failed or ran out of time", job.name));
        }
        if answers.iter().any(|answer| *answer != answers[0]) {
            faults.push(format!("{}: the answers differ: {answers:?}", job.name));
        }
        let fastest = runs[1..].iter().filter_map(seconds).reduce(f64::min);
        let ratio = seconds(&runs[0]).zip(fastest).map(|(ours, theirs)| ours / theirs.max(SHORTEST_SECONDS));
        ratios.extend(ratio);
        let [ours, flint, pari] = runs.each_ref().map(|run| cell(seconds(run), 3));
        let [our_peak, flint_peak, pari_peak] = runs.each_ref().map(|run| cell(megabytes(run), 0));
        print_row(
            job.name,
            [size.to_string(), ours, flint, pari, cell(ratio, 3), our_peak, flint_peak, pari_peak],
        );
    }
    if let Some(worst) = ratios.iter().copied().reduce(f64::max) {
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        println!(
            "\nOver {} jobs the ratio has geometric mean {mean:.2} and maximum {worst:.2}.",
            ratios.len()
        );
    }
    faults
}

fn weigh(options: &Options, runner: &Runner, jobs: &[&Job]) {
    print_heading(["size", "seconds", "peak MB", "terms MB", "aim MB"]);
    for job in jobs {
        let size = options.size(job);
        let run = runner.measure(Program::Seqalg, job, size);
        let terms = run.as_ref().and_then(|_| runner.size_of_terms(job, size));
        let aim = cell(terms.map(|terms| 10.0 * terms + 50.0), 0);
        print_row(
            job.name,
            [size.to_string(), cell(seconds(&run), 3), cell(megabytes(&run), 0), cell(terms, 1), aim],
        );
    }
}

fn main() -> ExitCode {
    // Under `cargo test` the arguments are the test harness's, and the build is not optimised.
    if !std::env::args().any(|argument| argument == "--bench") {
        return ExitCode::SUCCESS;
    }
    let options = Options::parse();
    let runner = Runner { runs: options.runs, timeout: options.timeout, python: options.python.clone() };
    let [ours, flint, pari] = [Program::Seqalg, Program::Flint, Program::Pari]
        .map(|program| runner.version(program).unwrap_or_else(|| "not found".into()));
    let start_up = cell(seconds(&runner.best(Program::Seqalg, "1 + 1\n")).map(|seconds| 1e3 * seconds), 1);
    println!(
        "seqalg {ours}, FLINT {flint}, PARI/GP {pari}; best of {} runs. Start-up takes {start_up} ms.",
        runner.runs
    );
    let mut faults = Vec::new();
    for jobs in [STANDARD, EVERYDAY].map(|jobs| options.chosen(jobs)).iter().filter(|jobs| !jobs.is_empty()) {
        if options.memory {
            weigh(&options, &runner, jobs);
        } else {
            faults.extend(race(&options, &runner, jobs));
        }
    }
    faults.iter().for_each(|fault| eprintln!("error: {fault}"));
    if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
