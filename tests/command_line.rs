//! Arguments, scripts, commands and exit statuses.
#![cfg(feature = "cli")]

mod common;

use std::io::Read;
use std::process::Stdio;

use common::{BINARY, Run, Sandbox, run, script};

#[test]
fn texts_files_and_standard_input_run_in_the_order_given() {
    let sandbox = Sandbox::new();
    sandbox.write("a.seq", "k = 2\nk");
    let arguments = ["-e", "-1", "a.seq", "-e", "k + 1", "-", "--eval", "it + 1"];
    assert_eq!(sandbox.pipe(&arguments, "k + 2").success(), "-1\n2\n3\n4\n5\n");
    assert_eq!(sandbox.pipe(&["a.seq"], "9").success(), "2\n");
    assert_eq!(sandbox.pipe(&["-i", "a.seq"], "k^3").success(), "2\n8\n");
}

#[test]
fn the_first_error_ends_the_run_and_gives_its_place() {
    let sandbox = Sandbox::new();
    sandbox.write("a.seq", "1\n\n2 + nonesuch\n3\n");
    let run = sandbox.run(&["a.seq", "-e", "4"]);
    assert!(run.err.is_ascii() && run.err.contains("3 | 2 + nonesuch"), "{}", run.err);
    assert_eq!(run.failure("a.seq:3:5 nonesuch"), "1\n");
}

#[test]
fn a_result_that_fails_halfway_prints_nothing() {
    assert_eq!(script("[1/(3 - k) | k <- [1..5]]").failure("zero"), "");
    let long = script("[1/(50000 - k) | k <- [1..50000]]").failure("zero");
    assert!(long.starts_with("[1/49999, ") && long.ends_with(" ...\n"));
}

#[test]
fn a_wrong_command_line_has_status_two() {
    let wrong: [&[&str]; 6] = [
        &["--nonesuch"],
        &["-e"],
        &["--terms", "0"],
        &["--format", "xml"],
        &["--timeout", "nan"],
        &["--color", "red"],
    ];
    for arguments in wrong {
        let run = run(arguments);
        assert!(run.status == Some(2) && run.out.is_empty() && run.err.contains(arguments[0]), "{run:?}");
    }
}

#[test]
fn help_version_and_completions() {
    assert!(run(&["--help"]).success().contains("--format"));
    assert_eq!(run(&["--version"]).success(), format!("seqalg {}\n", env!("CARGO_PKG_VERSION")));
    for shell in ["bash", "zsh", "fish"] {
        assert!(run(&["--completions", shell]).success().contains("bfile"));
    }
}

#[test]
fn settings_come_from_flags_and_from_set() {
    assert_eq!(
        run(&["--terms", "2", "-e", "starx; :set terms 3; starx"]).success(),
        "1 + x + O(x^2)\n1 + x + x^2 + O(x^3)\n"
    );
    assert_eq!(run(&["--style", "textbook", "-e", "1 + x/2"]).success(), "x/2 + 1\n");
    let listed = script(":set max-search 1e3\n:set format csv\n:set").success();
    assert!(listed.contains(":set max-search 1000\n") && listed.contains(":set format csv\n"), "{listed}");
    assert_eq!(script(&format!("{listed}:set")).success(), listed);
    script(":set max-digits 100\n10^1000").failure("max-digits");
    script(":set terms 10^12").failure("max-length");
    script(":set terms -1").failure("whole number");
    script(":set style fancy").failure("textbook");
    script(":set colour on").failure("no setting");
}

#[test]
fn colour_is_off_in_a_pipe_unless_forced() {
    assert_eq!(run(&["-e", "2x"]).success(), "2*x\n");
    assert!(run(&["--color", "always", "-e", "2x"]).success().contains('\x1b'));
    assert!(run(&["--color", "always", "-e", "1/0"]).err.contains('\x1b'));
    assert!(!run(&["--color", "always", "--format", "json", "-e", "2x"]).success().contains('\x1b'));
}

#[test]
fn the_timeout_ends_the_run() {
    let run = run(&["--timeout", "0.7", "-e", "sum(j = 1..10^6, sum(k = 1..10^6, mod(j^2 + k, 7)))"]);
    assert!(run.err.starts_with("error"), "progress is for terminals: {}", run.err);
    run.failure("--timeout");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(BINARY);
    command.args(["--format", "bfile", "--terms", "5000000", "-e", "[1..]", "-e", "1/0"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut start = [0; 8];
    child.stdout.take().unwrap().read_exact(&mut start).unwrap();
    let rest = child.wait_with_output().unwrap();
    assert_eq!((&start, rest.status.code(), &*rest.stderr), (b"0 1\n1 2\n", Some(0), &b""[..]));
}

#[cfg(unix)]
#[test]
fn a_script_runs_by_its_first_line() {
    let sandbox = Sandbox::new();
    let setup = "printf '#!/usr/bin/env seqalg\\n6*7\\n' > job && chmod +x job && ./job";
    assert_eq!(Run::of(sandbox.command("sh").args(["-c", setup]), b"").success(), "42\n");
}

#[test]
fn scripts_are_read_as_people_save_them() {
    let text = "# café\r\nk\u{a0}=\t3\r\nk − 1";
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let sandbox = Sandbox::new();
    for bytes in [format!("\u{feff}{text}").into_bytes(), utf16, b"# caf\xe9\rk = 3\rk - 1".to_vec()] {
        sandbox.write("a.seq", &bytes);
        assert_eq!(sandbox.run(&["a.seq"]).success(), "2\n");
        assert_eq!(sandbox.pipe(&[], &bytes).success(), "2\n");
    }
}

#[test]
fn load_is_relative_to_the_loading_script() {
    let sandbox = Sandbox::new();
    sandbox.write("lib/main.seq", ":load \"my parts/a.seq\"\n:load b.seq\n:load b.seq");
    sandbox.write("lib/my parts/a.seq", "sum (read \"terms.txt\")");
    sandbox.write("lib/my parts/terms.txt", "1, 2, 3");
    sandbox.write("lib/b.seq", "7");
    sandbox.write("b.seq", "8");
    assert_eq!(
        sandbox.run(&["lib/main.seq", "-e", ":load b.seq; :load ~/b.seq"]).success(),
        "6\n7\n7\n8\n8\n"
    );
}

#[test]
fn load_refuses_what_it_cannot_run() {
    let sandbox = Sandbox::new();
    sandbox.write("lib/a.seq", ":load ../b.seq");
    sandbox.write("b.seq", "1\n:load lib/a.seq");
    assert_eq!(sandbox.run(&["lib/a.seq"]).failure("loads itself b.seq:2:1"), "1\n");
    sandbox.run(&["missing.seq"]).failure("missing.seq");
    sandbox.run(&["lib"]).failure("folder");
    sandbox.run(&["-e", ":load"]).failure("name of a file");
}

#[test]
fn save_rebuilds_the_definitions_and_keeps_an_existing_file() {
    let sandbox = Sandbox::new();
    let definitions = "s = integ c; c = 7; c = 1 - integ s; a(0) = 1; a(n) = n*a(n - 1)";
    sandbox.run(&["-e", definitions, "-e", ":save work.seq"]).success();
    assert_eq!(sandbox.run(&["work.seq", "-e", "[s[3], a(5)]"]).success(), "[-1/6, 120]\n");
    let saved = sandbox.read("work.seq");
    sandbox.run(&["-e", "k = 1; :save work.seq"]).failure("exists --force");
    assert_eq!(sandbox.read("work.seq"), saved);
    sandbox.run(&["-e", "k = 1; :save --force work.seq"]).success();
    assert_eq!(sandbox.read("work.seq"), "k = 1\n");
    sandbox.run(&["-e", ":save nowhere/work.seq"]).failure("folder does not exist");
    sandbox.run(&["-e", ":save --force ."]).failure("folder");
    assert_eq!(sandbox.root().read_dir().unwrap().count(), 1, "no temporary file is left");
}

#[test]
fn definitions_are_listed_and_cleared() {
    assert_eq!(script("a = 1; b = 2; c = 3\n:clear a c\n:defs\n:clear\n:defs").success(), "b = 2\n");
    script(":clear exp").failure("not defined");
}

#[test]
fn quit_ends_every_script() {
    assert_eq!(run(&["-e", "1; :quit; 1/0", "-e", "2"]).success(), "1\n");
    script(":qiut").failure("did you mean :quit");
}

#[test]
fn help_finds_names_commands_topics_and_words() {
    let help = |word: &str| script(&format!("mine k = 2k\n:help {word}"));
    assert!(help("faulhaber").success().contains("\n  > "));
    assert!(help(":save").success().contains("--force"));
    assert!(help("matrices").success().contains("charpoly"));
    assert!(help("BERNOULLI").success().contains("bernoulliPlus"));
    assert!(help("mine").success().contains("mine k = 2k"));
    assert_eq!(help("it").success(), "  it^2  the last result\n");
    help("faulhauber").failure("did you mean faulhaber");
}

#[test]
fn time_keeps_standard_output_clean() {
    let run = script(":time 6*7\nit");
    assert!(run.out == "42\n42\n" && run.err.starts_with("time: "), "{run:?}");
}

#[test]
fn fraction_shows_a_quotient_and_its_recurrence() {
    let shown = script("x/(1 - x - x^2)\n:fraction 2*it").success();
    let lines: Vec<_> = shown.lines().collect();
    assert_eq!(script(&format!("{} == 2x/(1 - x - x^2)", lines[1])).success(), "true\n");
    assert_eq!(script(&format!("{}\na(10)", lines[2])).success(), "110\n");
}

#[test]
fn oeis_prints_a_link() {
    assert_eq!(script(":oeis [1, -2, 5]").success(), "https://oeis.org/search?q=1,-2,5\n");
    script(":oeis expx").failure("integers e2o");
    script(":oeis").failure("no last result");
}

#[test]
fn plot_draws_or_writes_a_picture() {
    let sandbox = Sandbox::new();
    let drawn = script(":plot 1/(1 - 3x)").success();
    assert!(drawn.is_ascii() && drawn.contains("log scale") && drawn.matches('*').count() == 32, "{drawn}");
    let command = ":plot [k | k <- [1..9], k > 4] \"my plot.svg\"";
    sandbox.run(&["-e", command]).success();
    let picture = sandbox.read("my plot.svg");
    assert!(
        picture.contains("k &lt;- [1..9], k &gt; 4") && picture.matches("<circle").count() == 5,
        "{picture}"
    );
    sandbox.run(&["-e", command]).failure("exists");
    sandbox.run(&["-e", "starx; :plot > last.svg; :plot last.svg --force"]).success();
    script(":plot 3").failure("sequence");
    script(":plot [i]").failure("real");
}

#[cfg(feature = "kernel")]
#[test]
fn the_kernel_is_installed_where_jupyter_looks() {
    let sandbox = Sandbox::new();
    let mut install = sandbox.command(BINARY);
    install.arg("--install-kernel").env("JUPYTER_DATA_DIR", sandbox.path("jupyter"));
    // A second installation replaces the first.
    for _ in 0..2 {
        common::assert_has(&Run::of(&mut install, b"").success(), "kernels");
    }
    let specification: serde_json::Value =
        sandbox.read("jupyter/kernels/seqalg/kernel.json").parse().unwrap();
    assert_eq!(specification["argv"][2], "{connection_file}");
    sandbox.write("empty.json", "{}");
    sandbox.run(&["--kernel", "empty.json"]).failure("connection file");
}
