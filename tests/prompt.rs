//! The prompt, driven through a pseudo-terminal.
#![cfg(feature = "cli")]
#![cfg(unix)]

mod common;

use common::terminal::{COLUMNS, CTRL_C, CTRL_D, Terminal};
use common::{Sandbox, assert_has};

/// Work that no machine finishes, and that needs little memory.
const ENDLESS: &str = "sum(j = 1..10^6, sum(k = 1..10^6, mod(j^2 + k, 7)))";

/// An echo has a deadline that a loaded machine may miss, so the definition is made again until it shows.
fn echo_of(terminal: &mut Terminal, definition: &str) -> String {
    (0..50).map(|_| terminal.enter(definition)).find(|echo| !echo.is_empty()).unwrap_or_default()
}

#[test]
fn results_are_typeset_and_read_back() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox);
    assert_eq!(terminal.enter("bernoulli 20"), "-174611/330");
    for value in ["faulhaber 4", "(1 + i*x/2)^3/x", "(1 + x - y/3)^2"] {
        let shown = terminal.enter(value);
        assert_eq!(terminal.enter(&format!("{shown} == {value}")), "true", "{shown}");
    }
    assert_eq!(terminal.enter("faulhaber 2"), "1/6·x + 1/2·x² + 1/3·x³");
    terminal.enter(":set style textbook");
    assert_eq!(terminal.enter("faulhaber 2 n"), "n³/3 + n²/2 + n/6");
    assert_eq!(terminal.leave_by(CTRL_D), Some(0));
}

#[test]
fn a_pasted_line_shows_its_translation_and_never_waits_for_more() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox);
    assert_has(&terminal.enter("E.g.f.: exp(2x)."), "A = exp(2*x)\na(n) = n!*A[n]");
    assert_has(&terminal.enter("G.f.: 1/(1 - x"), "error");
    assert_eq!(terminal.enter("a(5)"), "32");
    // The first terms have a deadline, which a loaded machine may miss.
    let echo = (0..50).map(|_| terminal.enter("G.f.: 1/(1 + x).")).find(|echo| echo.contains("map a"));
    assert_has(&echo.unwrap(), "map a [0..9] = [1, -1, 1,");
}

#[test]
fn long_results_break_between_terms_and_triangles_align() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox);
    let broken = terminal.enter("(1 + x)^40");
    assert!(
        broken.lines().count() > 3 && broken.lines().rev().skip(1).all(|line| line.ends_with('+')),
        "{broken}"
    );
    assert_eq!(terminal.enter("[[1], [10, 1], [1, 100, 1]]"), "[[ 1],\n [10,   1],\n [ 1, 100, 1]]");
}

#[test]
fn a_huge_result_is_shortened_until_asked_for_in_full() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox);
    assert_has(&terminal.enter("10^6000"), "<6,001 digits>");
    assert_eq!(terminal.enter(":full").replace('\n', ""), format!("1{}", "0".repeat(6000)));
}

#[test]
fn a_definition_echoes_or_says_what_it_waits_for() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox);
    assert_has(&echo_of(&mut terminal, "b = 1 + x*b^2"), "b = 1 + x + 2x² + 5x³ + 14x⁴");
    assert_eq!(echo_of(&mut terminal, "s = integ c"), "s waits for c");
    assert_eq!(terminal.enter(&format!("slow = {ENDLESS}")), "");
    assert_eq!(terminal.enter("bad = 1/0"), "");
    terminal.enter("7");
    assert_has(&echo_of(&mut terminal, "a(0) = 1; a(n) = n*a(n - 1)"), "seq a = 1 + x + 2x² + 6x³");
    assert_eq!(terminal.enter("it"), "7");
}

#[test]
fn an_operator_goes_on_from_the_last_result() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox);
    terminal.enter("1 + 2");
    assert_eq!(terminal.enter("* 5"), "15");
    assert_eq!(terminal.enter("^2"), "225");
    assert_eq!(terminal.enter("-1"), "-1");
}

#[test]
fn unfinished_input_waits_and_ctrl_c_drops_it() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox);
    terminal.enter("(3");
    assert_eq!(terminal.line(), "...");
    terminal.enter("* 2) +");
    assert_eq!(terminal.enter("1"), "7");
    terminal.enter("[1,");
    terminal.submit(CTRL_C);
    assert_eq!(terminal.line(), ">");
    assert_eq!(terminal.enter("7"), "7");
}

#[test]
fn a_pasted_block_runs_line_by_line() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox);
    let shown = terminal.enter("\x1b[200~f k = (k +\r\t1)\r1/0\rf 20\r* 2\x1b[201~");
    assert_has(&shown, "division by zero");
    assert!(shown.ends_with("\n21\n42"), "{shown}");
    // A terminal without bracketed paste sends the lines as keys.
    terminal.press("g k = 3k\rg 11\r* 101\r");
    terminal.wait_until(|terminal| terminal.screen().contents().contains("\n3333\n"));
}

#[test]
fn an_error_marks_its_place_and_loses_nothing() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox);
    terminal.enter("k = 6; 7");
    let report = terminal.enter("1 + bernouli 20");
    assert_has(&report, "<prompt>:1:5");
    assert_has(&report, "did you mean");
    assert_has(&terminal.enter("[1, 1/0]"), "division by zero");
    assert_eq!(terminal.enter("k*it"), "42");
}

#[test]
fn long_work_shows_progress_and_ctrl_c_stops_it() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox);
    terminal.enter("b = 1 + x*b^2");
    terminal.press(&format!("{ENDLESS}\r"));
    terminal.wait_for_line("Ctrl-C stops");
    terminal.submit(CTRL_C);
    assert_has(&terminal.screen().contents(), "interrupted");
    assert!(!terminal.screen().contents().contains("Ctrl-C stops"));
    assert_eq!(terminal.enter("b[10]"), "16796");
}

#[test]
fn a_second_ctrl_c_gets_out_of_anything() {
    let sandbox = Sandbox::new();
    assert!(sandbox.command("mkfifo").arg("pipe").status().unwrap().success());
    let mut terminal = Terminal::open(&sandbox);
    terminal.press(":load pipe\r");
    // Opening returns once the prompt has the other end, from which it then waits to read.
    let _writer = std::fs::OpenOptions::new().write(true).open(sandbox.path("pipe")).unwrap();
    assert_eq!(terminal.leave_by(CTRL_C), Some(130));
}

#[test]
fn the_timeout_applies_to_each_input() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open_with(&sandbox, &["--timeout", "2"], &[]);
    assert_has(&terminal.enter(ENDLESS), "--timeout");
    assert_eq!(terminal.enter("6*7"), "42");
}

#[test]
fn tab_completes_and_a_hint_gives_the_signature() {
    let sandbox = Sandbox::new();
    sandbox.write("library/trees.seq", "twice value = 2*value");
    let mut terminal = Terminal::open(&sandbox);
    terminal.press(":loa\t lib\ttr\t");
    terminal.wait_for_line("> :load library/trees.seq");
    terminal.submit("\r");
    terminal.press("twi\t(faulh\t ");
    terminal.wait_for_line("> twice(faulhaber    # faulhaber ");
    terminal.press("1 6)");
    terminal.wait_for_line("# twice value");
    assert_eq!(terminal.submit("\r"), "42");
    assert!(!terminal.screen().contents().contains('#'));
}

fn is_coloured(terminal: &Terminal, row: u16) -> bool {
    (0..COLUMNS).any(|column| terminal.screen().cell(row, column).unwrap().fgcolor() != vt100::Color::Default)
}

#[test]
fn input_and_results_are_coloured_unless_the_user_says_no() {
    let sandbox = Sandbox::new();
    let no_color = [("NO_COLOR", "1")];
    let cases: [(&[&str], &[_], _); 4] = [
        (&[], &[], true),
        (&[], &no_color, false),
        (&["--color", "never"], &[], false),
        (&["--color", "always"], &no_color, true),
    ];
    for (arguments, variables, coloured) in cases {
        let mut terminal = Terminal::open_with(&sandbox, arguments, variables);
        let row = terminal.row();
        terminal.enter("2x");
        assert_eq!([is_coloured(&terminal, row), is_coloured(&terminal, row + 1)], [coloured; 2]);
    }
}

#[test]
fn the_matching_bracket_is_marked() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox);
    terminal.press("((1) + 2)");
    let marked =
        |terminal: &Terminal, column| terminal.screen().cell(terminal.row(), column).unwrap().underline();
    terminal.wait_until(|terminal| marked(terminal, 2) && marked(terminal, 10) && !marked(terminal, 3));
}

#[test]
fn help_fits_one_screen() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open(&sandbox);
    let help = terminal.enter("help");
    assert!(help.lines().count() <= 22 && help.contains(":quit"), "{help}");
    assert_eq!(terminal.leave_by(":quit\r"), Some(0));
}

#[test]
fn the_prompt_opens_after_scripts_even_if_one_fails() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::open_with(&sandbox, &["-i", "-e", "k = 5; x^2; 1/0"], &[]);
    assert!(terminal.screen().contents().starts_with("x^2\nerror"));
    assert_eq!(terminal.enter("k"), "5");
}
