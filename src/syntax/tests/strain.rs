//! Long, deep and random input.

use super::*;
use crate::base::ErrorKind;

/// Runs `test` on a stack far too small for recursion as deep as its input.
fn on_small_stack(test: fn()) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn long_input_stays_flat() {
    let terms: Vec<_> = (0..10_000).map(|k| format!("{k}*x^{k}")).collect();
    let polynomial = expression(&terms.join(" +\n")).unwrap();
    assert!(matches!(&polynomial.kind, ExprKind::Sum(terms) if terms.len() == 10_000));
    let list = expression(&format!("{:?}", (0..100_000).collect::<Vec<_>>())).unwrap();
    assert!(matches!(&list.kind, ExprKind::List(items) if items.len() == 100_000));
    let product = expression(&"(1 - x)".repeat(10_000)).unwrap();
    assert!(matches!(&product.kind, ExprKind::Product(_, rest) if rest.len() == 9_999));
    assert_eq!(parse(&"a(n) = 1/f(n)\n".repeat(10_000)).unwrap().len(), 10_000);
}

const BRACKETS: [(&str, &str); 10] = [
    ("(", ")"),
    ("[", "]"),
    ("1/f(", ")^2"),
    ("f(", ") k"),
    ("k[x + ", "]"),
    ("d^(", ")"),
    ("sum(k = 1..", ", k)"),
    ("Sum_{k>=", "} k"),
    ("[k | k <- ", "]"),
    ("(k where k = ", ")"),
];

#[test]
fn deep_brackets_are_read_walked_and_dropped() {
    on_small_stack(|| {
        for (open, close) in BRACKETS {
            let nest = |inside: &str| format!("{}{inside}{}", open.repeat(900), close.repeat(900));
            let expr = expression(&nest("b")).unwrap();
            assert!(expr.mentions("b") && !expr.mentions("c"), "{open}");
            assert_eq!(expression(&nest("b $")).unwrap_err().span().unwrap().text(), "$");
        }
    });
}

#[test]
fn every_deep_shape_meets_the_limit() {
    on_small_stack(|| {
        let prefixes =
            ["-", "not ", "2^", "1 : ", "k and ", "A o ", "\\k -> ", "if k then 1 else ", "k ", "Sum_{k>0} "];
        let suffixes = ["'", "!", "[0]", "(1)", "[x + 1]"];
        let shapes = BRACKETS
            .into_iter()
            .chain(prefixes.map(|open| (open, "")))
            .chain(suffixes.map(|close| ("", close)));
        for (open, close) in shapes {
            let error = expression(&format!("{}b{}", open.repeat(20_000), close.repeat(20_000))).unwrap_err();
            assert!(error.message().contains("nesting"), "{open}{close}: {error}");
        }
        for number in ["1e99999999999", "1e-99999999999999999999999"] {
            assert_eq!(expression(number).unwrap_err().kind(), ErrorKind::Limit);
        }
    });
}

#[test]
fn random_text_is_read_or_refused_with_a_place_and_a_help() {
    const OPERANDS: &str =
        "x;2;0.5;k;A;f;a;e;dx;oo;é;√x;\"t\";[];(+);(#);(#, #);{#};[#];[#..#];[# | k <- #];sum(k = #..#, #)";
    const JOINS: &str = ";;;; ; ; ;+; - ;*;/;^;^-;²;';!; o ;:;==;<; and ; where k = ;-\\k -> ; Sum_{k>=#} ; Sum_{#} ;\
        *Product_{k=1..#} ; Integral ; dx ; d/dx ;(d/dx); if # then # else ; = ;,;\n";
    fn text(random: &mut fastrand::Rng, depth: u32) -> String {
        let pick = |random: &mut fastrand::Rng, choices: &'static str| {
            let choices: Vec<_> =
                choices.split(';').filter(|choice| depth > 0 || !choice.contains('#')).collect();
            let mut parts = choices[random.usize(..choices.len())].split('#');
            let first = parts.next().unwrap().to_owned();
            parts.fold(first, |filled, part| filled + &text(random, depth - 1) + part)
        };
        let first = pick(random, OPERANDS);
        (0..random.u32(..=2 * depth + 1))
            .fold(first, |text, _| text + &pick(random, JOINS) + &pick(random, OPERANDS))
    }
    let mut random = fastrand::Rng::with_seed(7);
    let mut read = 0;
    for round in 0..10_000 {
        let mut input = text(&mut random, round % 3);
        if round % 5 == 0 {
            input.remove(random.choice(input.char_indices().map(|(at, _)| at).collect::<Vec<_>>()).unwrap());
        }
        match parse(&input).and_then(|all| all.iter().map(statement).collect::<Result<Vec<_>>>()) {
            Ok(_) => read += 1,
            Err(error) => {
                assert!(error.help().is_some() && !error.span().unwrap().text().is_empty(), "{input}")
            }
        }
    }
    assert!(read > 2_000, "only {read} inputs were read");
}
