//! What each format holds, and that it reads back.
#![cfg(feature = "cli")]

mod common;

use common::{Run, Sandbox, run, script};
use serde_json::{Value, json};

fn formatted(format: &str, text: &str) -> Run {
    run(&["--terms", "3", "--format", format, "-e", text])
}

#[test]
fn random_polynomials_read_back_in_both_styles() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut term = || {
        let mut part = || format!("({}/{})", random.i32(-2..=2), random.u32(1..=2));
        let coefficient = format!("({} + {}*i*{})", part(), part(), part());
        format!("{coefficient}*x^({})*y^{}", random.i32(-1..3), random.u32(..3))
    };
    let values: Vec<_> =
        (0..200).map(|k| (0..=k % 5).map(|_| term()).collect::<Vec<_>>().join(" + ")).collect();
    for style in ["ascending", "textbook"] {
        let printed = script(&format!(":set style {style}\n{}", values.join("\n"))).success();
        assert!(printed.is_ascii() && printed.lines().count() == values.len());
        let checks = printed.lines().zip(&values).map(|(printed, value)| format!("{printed} == {value}\n"));
        assert_eq!(script(&checks.collect::<String>()).success(), "true\n".repeat(values.len()));
    }
}

#[test]
fn other_values_print_as_they_read_back() {
    let values = [
        "-1/2 - 5/3*i",
        "[[], [1/2, x], [\"a\"]]",
        "matrix [[1, -x], [i, 1 + x]]",
        "x^-1 + 1/2*x + O(x^3)",
        "1 + (1 + u)*z + O(z^2)",
    ];
    for value in values {
        assert_eq!(script(value).success(), format!("{value}\n"));
    }
}

#[test]
fn json_holds_every_kind() {
    let polynomial = |variable, terms| json!({"type": "polynomial", "variable": variable, "terms": terms});
    let cases = [
        ("2^100", json!("1267650600228229401496703205376")),
        ("1/2 - i", json!({"type": "gaussian", "re": "1/2", "im": "-1"})),
        ("[1, [-1/3], 1 < 2]", json!(["1", ["-1/3"], true])),
        ("[1..]", json!({"type": "endless-list", "items": ["1", "2", "3"]})),
        ("1 - x^7", polynomial("x", json!([[0, "1"], [7, "-1"]]))),
        ("z*u^2", polynomial("z", json!([[1, polynomial("u", json!([[2, "1"]]))]]))),
        ("cos(x)", json!({"type": "series", "variable": "x", "terms": [[0, "1"], [2, "-1/2"]], "order": 3})),
        ("matrix [[1, 2]]", json!({"type": "matrix", "rows": [["1", "2"]]})),
        ("exp(x)' == exp(x)", json!({"type": "truth", "value": true, "variable": "x", "order": 50})),
        ("\"é\\ 𝔸\t\"", json!({"type": "text", "value": "é\\ 𝔸\t"})),
    ];
    let parsed = |text| serde_json::from_str::<Value>(&formatted("json", text).success()).unwrap();
    for (text, expected) in cases {
        assert_eq!(parsed(text), expected, "{text}");
    }
    assert_eq!(parsed("approx(4/3, 3)")["exact"], false);
    assert_eq!(parsed("binomial")["type"], "function");
    assert_eq!(parsed("fraction (1/(1 - x))")["denominator"], polynomial("x", json!([[0, "1"], [1, "-1"]])));
    assert_eq!(parsed("guess [1, 2, 4, 8, 16, 32, 64, 128]")["series"]["terms"][2], json!([2, "4"]));
}

#[test]
fn latex_is_ready_for_math_mode() {
    let cases = [
        ("bernoulli 20", r"-\frac{174611}{330}"),
        ("cos(x)", r"1 - \frac{1}{2} x^{2} + O(x^{3})"),
        (":set style textbook; 3n^10/4 - n", r"\frac{3 n^{10}}{4} - n"),
        ("(1 + i)*x", r"\left(1 + i\right) x"),
        ("[1..]", r"\left[1, 2, 3, \ldots\right]"),
        ("matrix [[1, x], [0, 1]]", r"\begin{pmatrix} 1 & x \\ 0 & 1 \end{pmatrix}"),
        ("fraction (x/(1 - x))", r"\frac{x}{1 - x}"),
        (r#""50% \a_{b}""#, r"\texttt{50\% \textbackslash{}a\_\{b\}}"),
        ("\"α ≤ é 中\"", r"{\alpha}\texttt{ }{\le}\texttt{ é [U+4E2D]}"),
        ("symbols α, Γ1, my_a; α*Γ1*my_a", r"\alpha \Gamma_{1} \mathinner{\mathit{my\_a}}"),
        (
            "matrix [[0 | k <- [1..11]]]",
            &format!(r"\left(\begin{{array}}{{ccccccccccc}} {} \end{{array}}\right)", ["0"; 11].join(" & ")),
        ),
        ("factor 360", r"{2}^{3} \cdot {3}^{2} \cdot 5"),
        ("(3/(1 - 2x))[n]", r"3 \cdot {2}^{n}"),
        ("recurrence (exp x)", r"a(0) = 1, \quad a(n) = \frac{a(n - 1)}{n}"),
        ("ode (exp(x^2))", r"A' - 2 x A = 0, \quad A(0) = 1"),
    ];
    for (text, expected) in cases {
        assert_eq!(formatted("latex", text).success().trim_end(), expected);
    }
}

#[test]
fn tables_index_their_terms() {
    assert_eq!(formatted("bfile", "x/(1 + 2x)").success(), "0 0\n1 1\n2 -2\n");
    assert_eq!(formatted("bfile", "[[1], [2, 3]]").success(), "0 1\n1 2\n2 3\n");
    assert_eq!(formatted("csv", "cos(x)").success(), "n,value\n0,1\n1,0\n2,-1/2\n");
    assert_eq!(formatted("csv", "[[1], [2, 3]]").success(), "n,k,value\n0,0,1\n1,0,2\n1,1,3\n");
    assert_eq!(formatted("csv", "1 + z*u").success(), "n,k,value\n0,0,1\n1,0,0\n1,1,1\n");
    assert_eq!(formatted("csv", "1/3").success(), "value\n1/3\n");
    assert_eq!(formatted("csv", r#"["=1+1", "a,b"]"#).success(), "n,value\n0,'=1+1\n1,\"a,b\"\n");
}

#[test]
fn a_format_refuses_what_it_cannot_hold() {
    let refusals = [
        ("bfile", "5", "single number"),
        ("bfile", "expx", "integers term 2 1/2"),
        ("bfile", "1/(1 - z - u*z)", "two variables triangle"),
        ("bfile", "[[1..]]", "endless"),
        ("bfile", "x^1000000000", "limit"),
        ("csv", "binomial", "function"),
    ];
    for (format, text, words) in refusals {
        assert_eq!(formatted(format, text).failure(words), "");
    }
}

#[test]
fn tables_read_back() {
    let sandbox = Sandbox::new();
    for (format, series) in [("bfile", "sqrt(1 - 4x)"), ("bfile", "x^2/(1 - 100x)"), ("csv", "tan(x)")] {
        sandbox.write("terms", sandbox.run(&["--terms", "40", "--format", format, "-e", series]).success());
        let check = format!("take 40 (read \"terms\") == take 40 ({series})");
        assert_eq!(sandbox.run(&["-e", &check]).success(), "true\n");
    }
    sandbox.write("offset", "3 10\n4 -20\n");
    assert_eq!(sandbox.run(&["--format", "bfile", "-e", "read \"offset\""]).success(), "3 10\n4 -20\n");
}
