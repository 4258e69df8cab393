//! Scripts drawn from the grammar, sensible or not. None may panic, and a question has one answer.

use std::panic::{self, AssertUnwindSafe};
use std::time::{Duration, Instant};

use fastrand::Rng;

use super::sums::fill;
use super::user::User;
use super::{for_seeds, pick};
use crate::base::budget::Watch;
use crate::base::{ErrorKind, Limit};
use crate::library;

const DEADLINE: Duration = Duration::from_millis(100);
/// Work that ends this long after its deadline has a loop that does not poll.
const GRACE: Duration = Duration::from_secs(10);

const COMMON: &[&str] = &["x", "x", "x", "1", "2", "3", "0", "A", "B", "k", "(1 - x)", "y"];
#[rustfmt::skip]
const RARE: &[&str] = &[
    "(-1)", "(1/2)", "0.25", "i", "n", "z", "f", "a", "it", "e", "inf", "[]", "[1, 2]", "nats", "expx", "(+)",
    "\"text\"", "O(x^3)", "O(1)", "(1/x)", "(x*y)", "(x - x)", "(sin(x) - sin(x))", "40", "(2^31)", "(2^62)",
    "(2^63 - 1)", "(-2^63)", "(2^64)", "1e30", "x^(2^59)", "x^(-2^59)", "(matrix [[1, 2], [x, 0]])", "(1 < 2)",
];
#[rustfmt::skip]
const FORMS: &[&str] = &[
    "(# + #)", "(# + #)", "(# - #)", "(#*#)", "(#*#)", "(x*#)", "(1 + x*#)", "(#/#)", "(#)^(#)", "(#)^2", "(-#)",
    "(# |*| #)", "(# |><| #)", "(# |^| #)", "(# o #)", "(# : #)", "(#)!", "(#)'", "(#)[#]", "(#)[#, #]", "√(#)",
    "A(#)", "B(#)", "A(#, #)", "A'(#)", "f(#)", "f(#, #)", "a(#)", "(# #)", "[#, #]", "[#..#]", "[#, #..]",
    "[# | k <- #]", "[# | k <- [0..], # < #]", "(\\k -> #)", "(if # == # then # else #)", "(# <= # or not #)",
    "(# where k = #)", "(# where B = #, f k = #)", "sum(k = #..#, #)", "prod(k = #..#, #)", "sum(k = 1..n, #)",
    "sum(k = 0..inf, x^k*#)", "sum(k = -inf..inf, #)", "prod(k = 1..inf, 1 + x^k*#)", "(Sum_{k>=1} #)",
    "(Sum_{k|#} #)", "(Integral # dx)", "(d/dx #)", "(matrix [[#, #], [#, #]])",
];
#[rustfmt::skip]
const DEFINITIONS: &[&str] = &[
    "A = #", "A = 1 + x*#", "A = x + #*#", "B = #", "B = # : #", "A(x) = #", "A(x, y) = 1 + x*#", "k = #", "f k = #",
    "f k = 1 + x*#/f(k + 1)", "f(x) = #", "f(k, B) = #", "a(0) = #; a(n) = # + a(n - 1)", "solve # = # for A",
    "solve A = #, A(0) = # for A", "solve A^2 = #, A(0) = 1 for A", "solve A = #, # = # for A, B",
];
const QUESTIONS: &[&str] = &["#", "#", "#", "A", "B", "take 4 #", "# == #", "assert #"];

fn expression(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        let leaves = if rng.u32(..4) == 0 { RARE } else { COMMON };
        return pick(rng, leaves).into();
    }
    let form = if rng.u32(..3) == 0 {
        // A file is the one thing that a script could reach outside the session.
        let entries: Vec<_> = library::entries().filter(|entry| entry.name != "read").collect();
        let entry = pick(rng, &entries);
        format!("({}{})", entry.name, " (#)".repeat(entry.signature.split(' ').count() - 1))
    } else {
        pick(rng, FORMS).into()
    };
    filled(rng, &form, depth - 1)
}

fn filled(rng: &mut Rng, form: &str, deepest: u32) -> String {
    fill(form, || {
        let depth = rng.u32(..=deepest);
        expression(rng, depth)
    })
}

/// The output or the refusal, unless time or a limit cut the work short.
fn outcome(user: &mut User, line: &str, script: &str) -> Option<Result<String, ErrorKind>> {
    let deadline = Instant::now() + DEADLINE;
    let mut watch = Watch { deadline: Some(deadline), ..Watch::default() };
    for (limit, value) in
        [(Limit::Recursion, 200), (Limit::Digits, 2000), (Limit::Length, 500), (Limit::Search, 30)]
    {
        watch.limits.set(limit, value);
    }
    let Ok(answer) = panic::catch_unwind(AssertUnwindSafe(|| user.ask_under(watch, line))) else {
        panic!("this script panics: {script}");
    };
    assert!(Instant::now() < deadline + GRACE, "this script ignores its deadline: {script}");
    match answer.map_err(|error| error.kind()) {
        Err(ErrorKind::Stopped | ErrorKind::Limit) => None,
        answer => Some(answer),
    }
}

#[test]
fn random_scripts_are_answered_or_refused() {
    let (mut asked, mut answered) = (0, 0);
    for_seeds(1000, |rng| {
        let mut definitions = "k = 2; A = 1 + x*A^2; B = sin(x)".to_string();
        let (mut user, mut script) = (User::new(&definitions), definitions.clone());
        for _ in 0..4 {
            let is_definition = rng.u32(..3) == 0;
            let form = pick(rng, if is_definition { DEFINITIONS } else { QUESTIONS });
            let line = filled(rng, form, 3);
            script = format!("{script}; {line}");
            // An abort loses captured output, so run with --nocapture to see its script.
            println!("{script}");
            let Some(first) = outcome(&mut user, &line, &script) else { continue };
            asked += 1;
            answered += u32::from(first.as_ref().is_ok_and(|printed| !printed.is_empty()));
            if is_definition && first.is_ok() {
                definitions = format!("{definitions}; {line}");
            } else if !script.split(|c: char| !c.is_alphabetic()).any(|word| word == "it") {
                for user in [&mut user, &mut User::new(&definitions)] {
                    let again = outcome(user, &line, &script);
                    assert!(again.is_none_or(|again| again == first), "this has two answers: {script}");
                }
            }
        }
    });
    assert!(5 * answered > asked, "only {answered} of {asked} lines had a result");
}
