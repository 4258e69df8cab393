//! `guess` and `read`, end to end.
#![cfg(feature = "cli")]

mod common;

use common::{Sandbox, run, script};
use fastrand::Rng;

const GIVEN: usize = 40;
const CHECKED: usize = 70;

/// Words from the comment that a guess should get, and a random definition of `S` of that kind.
fn planted(random: &mut Rng) -> [(&'static str, String); 10] {
    let [p, q, r] = [(); 3].map(|()| random.i32(1..9));
    let algebraic = format!("F = 1 + {p}*x*F + {q}*x^2*F^2 + x^{}*F^3", 1 + r % 2);
    [
        ("a polynomial in n", format!("S = seq (\\k -> {p}*k^4 - {q}/3*k + {r})")),
        ("a rational generating", format!("S = x^{r}*(1 + {p}*x)/(1 - {q}*x + {r}*x^3)")),
        ("a rational generating", format!("S = 1/(1 - {p}*i*x - {q}*x^2)")),
        ("an algebraic equation for the generating", format!("{algebraic}; S = F")),
        ("an algebraic equation for the exponential", format!("{algebraic}; S = e2o F")),
        (
            "a linear recurrence",
            format!("s(0) = 1; s(1) = {p}; s(n) = {q}*s(n-1) - (n^2 + {r})*s(n-2); S = seq s"),
        ),
        (
            "a differential equation for the exponential",
            format!("F = 1 + integ ({p}*F^2 + {q}*x); S = e2o F"),
        ),
        ("an Euler product", format!("S = prod(k = 1..inf, (1 - x^(3k))^{p}/(1 - x^k)^({q}*k))")),
        (
            "2 interleaved",
            format!("S = prod(k = 1..inf, (1 - x^(2k))^(-{p})) + x*(e2o (exp({q}*x + x^2)))(x^2)"),
        ),
        ("every second term", format!("F = integ (1 + {p}*F^2); S = [(e2o F)[2k + 1] | k <- nats]")),
    ]
}

#[test]
fn a_guess_gives_later_terms_and_so_do_its_printed_lines() {
    let mut random = Rng::with_seed(6);
    for (kind, definition) in (0..3).flat_map(|_| planted(&mut random)) {
        let terms = |count| script(&format!("{definition}\ntake {count} S")).success();
        let (given, expected) = (terms(GIVEN), terms(CHECKED));
        let printed = script(&format!("guess {given}")).success();
        assert!(printed.contains(&format!("# conjecture: {kind}")), "{definition}: {printed}");
        assert_eq!(script(&format!("G = guess {given}take {CHECKED} G")).success(), expected, "{definition}");
        assert_eq!(script(&format!("{printed}take {CHECKED} A")).success(), expected, "{printed}");
    }
}

#[test]
fn the_secant_numbers_are_found_without_their_zeros() {
    let given = "[1, 1, 5, 61, 1385, 50521, 2702765, 199360981, 19391512145, 2404879675441, \
                 370371188237525, 69348874393137901, 15514534163557086905, 4087072509293123892361]";
    assert_eq!(script(&format!("(guess {given})[14]")).success(), "1252259641403629865468285\n");
}

#[test]
fn random_terms_have_no_formula() {
    let mut random = Rng::with_seed(7);
    for (size, count) in [(1, 40), (9, 20), (1000, 14), (1 << 60, 100)] {
        for _ in 0..4 {
            let terms: Vec<i64> = (0..count).map(|_| random.i64(-size..=size)).collect();
            script(&format!("guess {terms:?}")).failure("no formula");
        }
    }
    script("guess [1, 2, 7]").failure("more terms");
}

#[test]
fn a_b_file_keeps_its_offset_and_its_end() {
    let sandbox = Sandbox::new();
    let rows: String = (3..15).map(|n| format!("{n} {}\r\n", 5 - (-2i64).pow(n))).collect();
    sandbox.write("b.txt", format!("\u{FEFF}# 5 - (-2)^n\r\n{rows}"));
    let with_data = |text: &str| sandbox.pipe(&[], format!("data = read \"b.txt\"\n{text}"));
    assert_eq!(with_data("[data[3], data[14], (guess data)[20]]").success(), "[13, -16379, -1048571]\n");
    assert_eq!(with_data("data[15]").status, Some(1));
    sandbox.write("b.txt", "0 1\n1 1\n3 2\n");
    assert!(with_data("data").err.contains("b.txt:3"));
    with_data("data").failure("gap");
}

#[test]
fn our_own_output_reads_back() {
    let sandbox = Sandbox::new();
    let series = ["sqrt(1 - 4x)", "x^3/(1 - 1000x)", "1/(x^2 - x^3)", "exp(-x)", "1/(2 - (1 + i)*x)"];
    // A b-file holds only integers.
    for (format, all) in [("bfile", &series[..3]), ("csv", &series)] {
        for series in all {
            sandbox.write("terms", run(&["--format", format, "--terms", "20", "-e", series]).success());
            let check = format!("assert take 30 (x^2*guess (read \"terms\")) == take 30 (x^2*{series})");
            sandbox.pipe(&[], check).success();
        }
    }
}

#[test]
fn a_path_may_start_at_home() {
    let sandbox = Sandbox::new();
    sandbox.write("data/terms", "1, 2, 6");
    sandbox.write("scripts/first.seq", "take 3 (read \"~/data/terms\")");
    assert_eq!(sandbox.run(&["scripts/first.seq"]).success(), "[1, 2, 6]\n");
}
