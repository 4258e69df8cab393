//! The history file, through the prompt on a pseudo-terminal.
#![cfg(feature = "cli")]
#![cfg(unix)]

mod common;

use std::fs::{self, File};

use common::terminal::{CTRL_D, Terminal, UP};
use common::{Sandbox, assert_has};

fn open(sandbox: &Sandbox) -> Terminal {
    Terminal::open_with(sandbox, &[], &[("SEQALG_HISTORY", "history")])
}

fn numbers(entries: std::ops::Range<u32>) -> String {
    entries.fold("#V2\n".to_owned(), |file, entry| format!("{file}{entry}\n"))
}

#[test]
fn history_is_appended_by_two_prompts_and_survives_a_kill() {
    let sandbox = Sandbox::new();
    let (mut first, mut second) = (Terminal::open(&sandbox), Terminal::open(&sandbox));
    first.enter("101");
    second.enter("102");
    first.enter("103");
    drop((first, second));
    sandbox.pipe(&[], "104").success();
    let mut third = Terminal::open(&sandbox);
    for earlier in ["> 103", "> 102", "> 101"] {
        third.press(UP);
        third.wait_for_line(earlier);
    }
    assert!(!third.screen().contents().contains("104"));
    if cfg!(target_os = "linux") {
        assert!(sandbox.read(".local/share/seqalg/history").ends_with("101\n102\n103\n"));
    }
}

#[test]
fn history_goes_where_it_is_told_and_may_fail() {
    let sandbox = Sandbox::new();
    Terminal::open_with(&sandbox, &[], &[("SEQALG_HISTORY", "mine")]).enter("1 + 1");
    assert_has(&sandbox.read("mine"), "1 + 1");
    Terminal::open_with(&sandbox, &[], &[("SEQALG_HISTORY", "")]).enter("1 + 1");
    assert_eq!(sandbox.root().read_dir().unwrap().count(), 1);
    // No folder can be made below a file, whoever runs the test.
    let home = sandbox.path("mine");
    let mut terminal = Terminal::open_with(&sandbox, &[], &[("HOME", home.to_str().unwrap())]);
    assert_has(&terminal.enter("1"), "history is not saved");
    assert_eq!(terminal.enter("2"), "2");
    assert_eq!(terminal.submit(&format!("{UP}{UP}\r")), "1");
}

#[test]
fn a_full_history_is_trimmed_on_leaving() {
    let sandbox = Sandbox::new();
    sandbox.write("history", numbers(0..5000));
    let mut terminal = open(&sandbox);
    terminal.enter("5000");
    assert!(sandbox.read("history") == numbers(0..5001));
    assert_eq!(terminal.leave_by(CTRL_D), Some(0));
    assert!(sandbox.read("history") == numbers(1..5001));
}

#[cfg(target_os = "linux")]
#[test]
fn a_write_that_is_cut_short_loses_nothing() {
    let (sandbox, full) = (Sandbox::new(), numbers(0..5000));
    let allow = |terminal: &Terminal, bytes| {
        let limits = Some((bytes, rlimit::INFINITY));
        rlimit::prlimit(terminal.process_id() as i32, rlimit::Resource::FSIZE, limits, None).unwrap();
    };
    for bytes in [1024, full.len() as u64 + 2] {
        sandbox.write("history", &full);
        let mut terminal = open(&sandbox);
        allow(&terminal, bytes);
        assert_has(&terminal.enter("5000"), "history is not saved");
        assert_eq!(terminal.enter("5001"), "5001");
        assert!(sandbox.read("history") == full);
        allow(&terminal, rlimit::INFINITY);
        terminal.enter("5002");
        // The trimmed copy is cut short too.
        allow(&terminal, 1024);
        assert_eq!(terminal.leave_by(CTRL_D), Some(0));
        assert!(sandbox.read("history") == numbers(0..5003));
        assert_eq!(sandbox.root().read_dir().unwrap().count(), 1);
    }
}

#[test]
fn an_invalid_byte_stops_neither_recall_nor_saving() {
    let (sandbox, damaged) = (Sandbox::new(), b"#V2\n11\n# caf\xE9\n22\n");
    sandbox.write("history", damaged);
    let mut terminal = open(&sandbox);
    assert_eq!(terminal.submit(&format!("{UP}{UP}{UP}\r")), "11");
    assert_eq!(fs::read(sandbox.path("history")).unwrap(), [&damaged[..], b"11\n"].concat());
}

#[test]
fn a_lock_held_elsewhere_stops_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("history", numbers(0..2));
    let held = File::open(sandbox.path("history")).unwrap();
    held.lock().unwrap();
    let mut terminal = open(&sandbox);
    assert_eq!(terminal.enter("2"), "2");
    assert_eq!(terminal.leave_by(CTRL_D), Some(0));
    assert_eq!(sandbox.read("history"), numbers(0..3));
}
