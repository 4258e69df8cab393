//! Runs one job in one program, and measures it. Each program enforces the time limit itself.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

use crate::jobs::{FLINT_PRELUDE, Job, PARI_PRELUDE};

/// Answers are compared modulo this prime, which spares printing them.
const MODULUS: u64 = 999_999_999_999_999_989;
/// A run longer than this many seconds is not repeated.
const REPEATED_BELOW: f64 = 3.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Program {
    Seqalg,
    Flint,
    Pari,
}

pub struct Measurement {
    pub answer: String,
    pub seconds: f64,
    pub megabytes: f64,
}

pub struct Runner {
    pub runs: u32,
    pub timeout: u32,
    pub python: String,
}

impl Runner {
    fn start(&self, program: Program, script: &str) -> io::Result<Child> {
        let timeout = self.timeout.to_string();
        let (path, arguments) = match program {
            Program::Seqalg => (env!("CARGO_BIN_EXE_seqalg"), &["--timeout", &timeout][..]),
            Program::Flint => (self.python.as_str(), &["-"][..]),
            Program::Pari => ("gp", &["--quiet", "--fast", "--stacksize", "4G"][..]),
        };
        let mut command = Command::new(path);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn()?;
        child.stdin.take().expect("input is piped").write_all(script.as_bytes())?;
        Ok(child)
    }

    /// A script prints its answer, and a peer's then the milliseconds that its work took.
    fn once(&self, program: Program, script: &str) -> Option<Measurement> {
        let (start, mut output) = (Instant::now(), String::new());
        let mut child = self.start(program, script).ok()?;
        child.stdout.take()?.read_to_string(&mut output).ok()?;
        let usage = child.wait4().ok().filter(|usage| usage.status.success())?.rusage;
        let (whole, mut words) = (start.elapsed().as_secs_f64(), output.split_whitespace());
        let answer = words.next()?.to_owned();
        let seconds =
            if program == Program::Seqalg { whole } else { words.next()?.parse::<f64>().ok()? / 1e3 };
        Some(Measurement { answer, seconds, megabytes: usage.maxrss as f64 / 1e6 })
    }

    /// The fastest of the runs, unless the program is missing, fails or runs out of time.
    pub fn best(&self, program: Program, script: &str) -> Option<Measurement> {
        let mut best = self.once(program, script)?;
        for _ in 1..if best.seconds < REPEATED_BELOW { self.runs } else { 1 } {
            let next = self.once(program, script)?;
            assert_eq!(next.answer, best.answer, "two runs of one script disagree:\n{script}");
            if next.seconds < best.seconds {
                best = next;
            }
        }
        Some(best)
    }

    pub fn version(&self, program: Program) -> Option<String> {
        let script = match program {
            Program::Seqalg => return Some(env!("CARGO_PKG_VERSION").into()),
            Program::Flint => "import flint\nprint(flint.__FLINT_VERSION__, 0)\n",
            Program::Pari => "print(strjoin(version()[1..3], \".\"), \" 0\")\n",
        };
        self.once(program, script).map(|run| run.answer)
    }

    pub fn measure(&self, program: Program, job: &Job, size: u64) -> Option<Measurement> {
        let timeout = self.timeout;
        let script = match program {
            Program::Flint if job.flint.is_empty() => return None,
            Program::Pari if job.pari.is_empty() => return None,
            Program::Seqalg => {
                seqalg_script(job, size, |value| format!("mod({}, {MODULUS})", job.shape.folded(value)))
            }
            Program::Flint => format!(
                "import os, signal, time\nfrom itertools import accumulate\nfrom operator import mul\nfrom flint import *\n\
                 N = {size}\nctx.threads = os.cpu_count()\n{FLINT_PRELUDE}\
                 signal.alarm({timeout})\nstart = time.perf_counter()\n{}\n\
                 print(answer % {MODULUS}, 1000*(time.perf_counter() - start))\n",
                job.flint
            ),
            Program::Pari => format!(
                "N = {size};\n{PARI_PRELUDE}alarm({timeout}); start = getwalltime(); {}; \
                 print(answer % {MODULUS}, \" \", getwalltime() - start)\n",
                job.pari
            ),
        };
        self.best(program, &script)
    }

    /// The megabytes that the job's numbers take in binary, from the digits that seqalg prints.
    pub fn size_of_terms(&self, job: &Job, size: u64) -> Option<f64> {
        let mut child = self.start(Program::Seqalg, &seqalg_script(job, size, str::to_owned)).ok()?;
        let (mut output, mut digits) = (BufReader::new(child.stdout.take()?), 0);
        while let chunk @ [_, ..] = output.fill_buf().ok()? {
            let length = chunk.len();
            digits += chunk.iter().filter(|byte| byte.is_ascii_digit()).count();
            output.consume(length);
        }
        child.wait().ok()?.success().then_some(digits as f64 * std::f64::consts::LOG2_10 / 8e6)
    }
}

fn seqalg_script(job: &Job, size: u64, printed: impl Fn(&str) -> String) -> String {
    let text = job.seqalg.replace('N', &size.to_string());
    let (definitions, value) = text.rsplit_once('\n').unwrap_or(("", &text));
    format!("{definitions}\n{}\n", printed(value))
}
