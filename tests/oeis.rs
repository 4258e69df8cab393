//! A local copy of the OEIS: A-numbers, checks and look-up.
#![cfg(feature = "cli")]

mod common;

use std::io::Write;

use common::Sandbox;
use serde_json::Value;

const SQUARES: &str = "1,4,9,16,25,36,49,64,81,100,121,144";
const PASCAL: &str = "1,1,1,1,2,1,1,3,3,1,1,4,6,4,1";

fn entry(number: &str, terms: &str, offset: i64, keywords: &str, lines: &[&str]) -> String {
    let tagged = lines
        .iter()
        .enumerate()
        .map(|(place, line)| format!("%{} {number} {line}\n", if place == 0 { 'N' } else { 'F' }));
    format!(
        "%I {number}\n%S {number} {terms}\n{}%K {number} {keywords}\n%O {number} {offset},2\n",
        tagged.collect::<String>()
    )
}

fn with_copy() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("oeis/seq/A900/A900001.seq", entry("A900001", SQUARES, 1, "nonn", &["Squares."]));
    sandbox.write(
        "oeis/seq/A900/A900002.seq",
        entry("A900002", PASCAL, 0, "nonn,tabl", &["Pascal's triangle."]),
    );
    let name = "Array T(n,k) = 10n + k, n >= 1, k >= 0, read by ascending antidiagonals.";
    sandbox.write("oeis/seq/A900/A900003.seq", entry("A900003", "10,20,11,30,21,12", 1, "tabl", &[name]));
    sandbox
}

/// The findings on the formula lines, and the status.
fn check(terms: &str, offset: i64, keywords: &str, lines: &[&str]) -> (Vec<Value>, Option<i32>) {
    let sandbox = with_copy();
    let run = sandbox.pipe(
        &["--format", "json", "--timeout", "60", "--check", "-"],
        entry("A900009", terms, offset, keywords, lines),
    );
    (run.out.lines().skip(1).map(|line| serde_json::from_str(line).unwrap()).collect(), run.status)
}

#[track_caller]
fn assert_verdicts(terms: &str, offset: i64, keywords: &str, name: &str, lines: &[(&str, &str)]) {
    let all: Vec<_> = [name].into_iter().chain(lines.iter().map(|(_, line)| *line)).collect();
    let (findings, status) = check(terms, offset, keywords, &all);
    assert_eq!(findings.len(), lines.len());
    for (finding, (verdict, _)) in findings.iter().zip(lines) {
        assert_eq!(finding["verdict"], *verdict, "{finding}");
    }
    assert_eq!(status, Some(lines.iter().any(|(verdict, _)| *verdict == "differs").into()));
}

#[test]
fn an_a_number_has_its_offset_its_end_and_its_b_file() {
    let sandbox = with_copy();
    let ask = |text: &str| sandbox.pipe(&[], text);
    assert_eq!(ask("[A900001(3), A900002(4, 2), A900002(2, 3), A900003(2, 1)]").success(), "[9, 6, 0, 21]\n");
    assert_eq!(ask("A900001 = 2; A900001").success(), "2\n");
    assert_eq!(ask("a(n) = A900001(n) + |n - 5|\na(2)").success(), "7\n");
    assert_eq!(ask("Partial sums of A900001.\na(3)").success(), "14\n");
    ask("A900001(0)").failure("not in the data from 1 to 12");
    ask("A900001(13)").failure("not in the data b900001.txt");
    ask("A900001(2, 1)").failure("table");
    ask("A900004(1)").failure("oeis.org A900004.seq SEQALG_OEIS");
    sandbox
        .write("oeis/seq/A900/b900001.txt", (1..=20).map(|n| format!("{n} {}\n", n * n)).collect::<String>());
    assert_eq!(ask("A900001(20)").success(), "400\n");
    sandbox.write("oeis/seq/A900/b900001.txt", "0 1\n1 4\n2 9\n");
    ask("A900001(2)").failure("does not start as");
}

#[test]
fn each_line_of_a_sequence_gets_its_verdict() {
    assert_verdicts(
        SQUARES,
        1,
        "nonn",
        "Squares.",
        &[
            ("holds", "a(n) = 3*a(n-1) - 3*a(n-2) + a(n-3)."),
            ("holds", "a(n) = Sum_{k=1..n} 2k - 1 = A900001(n) = A900009(n)."),
            ("holds", "a(2n) = 4*a(n); a(n+1)*a(n-1) = (a(n) - 1)^2."),
            ("holds", "Multiplicative with a(p^e) = p^(2e)."),
            ("holds", "G.f.: x*(1+x)/(1-x)^3. E.g.f.: x*(1+x)*exp(x)."),
            ("holds", "a(n) = 2n^3/2n."),
            ("shifted", "a(n) = (n+1)^2."),
            ("shifted", "G.f.: (1+x)/(1-x)^3."),
            ("differs", "a(n) = n^2 = n^2 + [n/12]."),
            ("differs", "a(n) = n^2. G.f.: x/(1-x)^3."),
            ("differs", "a(1) = 2, a(n) = a(n-1) + 2n - 1."),
            ("unread", "a(n) = F(n)^2."),
            ("unread", "a(n) = A900004(n)."),
            ("unread", "a(n) = a(n-20)."),
            ("unread", "a(n) = n^2 read backwards."),
        ],
    );
}

#[test]
fn each_line_of_a_table_gets_its_verdict() {
    assert_verdicts(
        PASCAL,
        0,
        "tabl",
        "A triangle.",
        &[
            ("holds", "T(n,k) = T(n-1,k-1) + T(n-1,k), T(n,0) = 1."),
            ("holds", "Sum_{k=0..n} T(n,k) = 2^n."),
            ("holds", "G.f.: 1/(1-x-x*y)."),
            ("holds", "T(n,k) = (n+k)!/(n!*k!)."),
            ("differs", "T(n,k) = C(n,k) + [n*k/8]."),
        ],
    );
    assert_verdicts("0,0,1,2,0,2,4,6,8", 0, "tabf", "Rows with 0 <= k <= 2n.", &[("holds", "T(n,k) = n*k.")]);
}

#[test]
fn a_difference_has_its_place_and_only_terms_past_the_start_count() {
    let (findings, _) =
        check("1,1,2,3,5,8,13,22", 0, "nonn", &["Name.", "a(n) = a(n-1) + a(n-2). \"Quoted\"."]);
    let fields = ["line", "index", "expected", "found", "terms"].map(|field| findings[0][field].to_string());
    assert_eq!(fields, ["4", "\"n = 7\"", "\"22\"", "\"21\"", "5"]);
}

#[test]
fn a_slow_line_and_a_bad_file_do_not_stop_the_rest() {
    let sandbox = Sandbox::new();
    let slow = "a(n) = Sum_{j=1..10^6} Sum_{k=1..10^6} ((j^2 + k) mod 7).";
    sandbox.write("good", entry("A900009", SQUARES, 1, "nonn", &[slow, "a(n) = n^2."]));
    sandbox.write("bad", entry("A900009", "1,4,,16", 1, "nonn", &["Squares."]));
    let run = sandbox.run(&["--timeout", "1", "--check", "bad", "good"]);
    assert!(run.out.contains(":3 unread: the time limit") && run.out.contains(":4 holds"), "{run:#?}");
    run.failure("no whole number bad:2");
}

#[test]
fn terms_are_found_after_a_shift_a_factor_signs_or_a_transform() {
    let stripped = format!(
        "# header\nA900001 ,0,{SQUARES},\nA900005 ,1,-3,5,-7,9,-11,13,-15,17,-19,21,\nA900006 ,2,3,5,7,11,13,17,19,\n"
    );
    let mut zipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    zipped.write_all(stripped.as_bytes()).unwrap();
    for (file, bytes) in
        [("oeis/stripped", stripped.clone().into_bytes()), ("oeis/stripped.gz", zipped.finish().unwrap())]
    {
        let sandbox = Sandbox::new();
        sandbox.pipe(&[], ":lookup nats").failure("oeis.org/stripped.gz");
        sandbox.write(file, bytes);
        sandbox.write("oeis/names", "A900001 The squares.\n");
        let found = |terms: &str| sandbox.pipe(&[], format!(":lookup {terms}")).out;
        let both = "A900001 The squares.\nA900005 [their differences, with other signs]\n";
        assert_eq!(found("[k^2 | k <- nats]"), both);
        assert_eq!(
            found("[18, 32, 50, 72]"),
            "A900001 [times 1/2, after 3 of the entry's terms] The squares.\n"
        );
        assert_eq!(found("[9, 2, 3, 5, 7, 11, 13, 17, 19, 23, 29]"), "A900006 [without the first term]\n");
        assert_eq!(found("[2, 3, 5, 7, 11, 13, 17, 19 + 2^64]"), "");
    }
}
