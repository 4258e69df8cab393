//! Files that earlier releases wrote, one of each format version, still open whole.
#![cfg(feature = "cli")]

mod common;

use common::Sandbox;

/// Catalan, Fibonacci, Pascal, partition and Jacobsthal numbers, and terms that are easy to do by hand.
const QUESTION: &str = "[b[5], s[3], a(5), F(10), g(6), T(6, 3), A[2], C[4], P[4, 2], (1/G(0))[4], fibs[10], \
    twice (\\v -> 3v) 1, p[10], (M^10)[0, 1], r[1], kept, h(5), mod2 7]";
const ANSWER: &str = "[42, -1/6, 120, 55, 63, 20, 1/4, 1/24, 6, 14, 55, 9, 42, 55, 2, 1025, 21, 1]\n";

#[test]
fn a_saved_file_of_version_1_opens_and_can_be_saved_again() {
    let sandbox = Sandbox::new();
    sandbox.write("old.seq", include_str!("stored/saved-1.seq"));
    assert!(sandbox.run(&["old.seq", "-e", ":save new.seq", "-e", QUESTION]).success().ends_with(ANSWER));
    assert!(sandbox.run(&["new.seq", "-e", QUESTION]).success().ends_with(ANSWER));
}

#[test]
fn a_saved_file_keeps_which_cases_a_rule_has() {
    let lucas = "a(0) = 2, a(1) = 1, a(n) = a(n - 1) + a(n - 2)";
    for (later, wanted) in [
        ("a(n) = 3^n", "[1, 3, 9, 27]\n"),
        ("a(n) = 3*a(n - 1), a(0) = 1", "[1, 3, 9, 27]\n"),
        ("n*a(n) = 6*a(n - 1), a(0) = 1", "[1, 6, 18, 36]\n"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.run(&["-e", lucas, "-e", ":save before.seq", "-e", later, "-e", ":save after.seq"]).success();
        assert_eq!(sandbox.run(&["after.seq", "-e", "map a [0..3]"]).success(), wanted);
        assert_eq!(sandbox.run(&["before.seq", "-e", later, "-e", "map a [0..3]"]).success(), wanted);
    }
}

#[cfg(unix)]
#[test]
fn a_history_of_version_1_is_recalled_and_kept() {
    use common::terminal::{Terminal, UP};

    let (sandbox, history) = (Sandbox::new(), include_str!("stored/history-1"));
    for (steps, result) in [(1, "3"), (2, "6"), (3, "[1, 4, 9, 16]")] {
        sandbox.write("history", history);
        let mut terminal = Terminal::open_with(&sandbox, &[], &[("SEQALG_HISTORY", "history")]);
        // Within an entry of two lines, the key first moves up a line.
        let presses = if steps == 3 { 4 } else { steps };
        assert!(terminal.submit(&format!("{}\r", UP.repeat(presses))).ends_with(result));
        assert!(sandbox.read("history").starts_with(history));
    }
}
