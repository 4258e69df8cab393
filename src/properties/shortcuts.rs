//! Every short cut of the evaluator gives what plain evaluation gives, or a refusal.

use fastrand::Rng;
use num_bigint::BigInt;

use super::program::{Expression, NAMES, Program};
use super::user::User;
use super::{for_seeds, pick};

/// Past the length from which a sum looks for a closed form.
const LONG: i64 = 10_050;

/// A program, and an expression in these indices that may call any part of it.
fn program_and_term(rng: &mut Rng, indices: &[&'static str]) -> (Program, Expression) {
    let (program, depth) = (Program::random(rng), rng.u32(1..=2));
    let term = match rng.usize(..2 * NAMES.len()) {
        called @ 0..3 => Expression::Call(called, vec![Expression::Parameter(0, indices[0])]),
        _ => Expression::random(rng, indices, NAMES.len(), depth),
    };
    (program, term)
}

fn listed(values: impl Iterator<Item = BigInt>) -> String {
    format!("{:?}", values.collect::<Vec<_>>())
}

/// Checks each answer, and that not too many questions are refused.
fn answers_are_right(count: u64, least_percent: u64, case: impl Fn(&mut Rng) -> (Program, String, String)) {
    let (mut tried, mut answered) = (0, 0);
    for_seeds(count, |rng| {
        let (program, question, wanted) = case(rng);
        tried += 1;
        if let Ok(answer) = User::new(&program.to_string()).ask(&question) {
            assert_eq!(answer, wanted, "{program}; {question}");
            answered += 1;
        }
    });
    assert!(100 * answered >= least_percent * tried, "only {answered} of {tried} were answered");
}

#[test]
fn a_call_evaluates_its_formula() {
    answers_are_right(200, 100, |rng| {
        let (program, term) = program_and_term(rng, &["k"]);
        let wanted = listed((-3..=12).map(|k| program.value(&term, &[k.into()])));
        (program, format!("[{term} | k <- [-3..12]]"), wanted)
    });
}

#[test]
fn a_long_sum_adds_its_terms() {
    answers_are_right(40, 100, |rng| {
        let (program, term) = program_and_term(rng, &["k"]);
        let wanted: BigInt = (-2..=LONG).map(|k| program.value(&term, &[k.into()])).sum();
        (program, format!("sum(k = -2..{LONG}, {term})"), wanted.to_string())
    });
}

#[test]
fn a_sum_up_to_n_has_the_partial_sums_as_values() {
    answers_are_right(300, 10, |rng| {
        let (program, term) = program_and_term(rng, &["k", "n"]);
        let up_to = |n: i64| (0..=n).map(|k| program.value(&term, &[k.into(), n.into()])).sum();
        let wanted = listed((0..=14).map(up_to));
        (program, format!("[s(j) | j <- [0..14]] where s = sum(k = 0..n, {term})"), wanted)
    });
}

#[test]
fn a_composition_applies_one_function_after_the_other() {
    answers_are_right(200, 100, |rng| {
        let (program, [outer, inner]) = (Program::random(rng), [(); 2].map(|()| rng.usize(..3)));
        let wanted = listed((-3..=8).map(|k| program.call(outer, &[program.call(inner, &[k.into()])])));
        (program, format!("map ({} o {}) [-3..8]", NAMES[outer], NAMES[inner]), wanted)
    });
}

#[test]
fn an_endless_sum_has_every_term_of_a_long_one() {
    answers_are_right(200, 50, |rng| {
        let (program, weight) = program_and_term(rng, &["k"]);
        let shift = Expression::random(rng, &["k"], NAMES.len(), 1);
        let with_power = |power: i64| {
            let indices = (0..200).map(|k| [BigInt::from(k)]);
            let reaches = |k: &[BigInt; 1]| &k[0] + program.value(&shift, k) == power.into();
            indices.filter(reaches).map(|k| program.value(&weight, &k)).sum()
        };
        let wanted = listed((-2..=5).map(with_power));
        let sum = format!("0*x + sum(k = 0..inf, {weight}*x^(k + {shift}))");
        (program, format!("[s[j] | j <- [-2..5]] where s = {sum}"), wanted)
    });
}

#[test]
fn an_endless_sum_in_two_variables_has_its_terms_in_their_rows() {
    answers_are_right(100, 90, |rng| {
        let (program, weight) = program_and_term(rng, &["k", "j"]);
        let places = (0..=4).flat_map(|k| (0..=k).map(move |j| [k, j].map(BigInt::from)));
        let wanted = listed(places.map(|place| program.value(&weight, &place)));
        let sum = format!("0*y + sum(k = 0..inf, sum(j = 0..k, {weight}*x^k*y^j))");
        (program, format!("[s[a, b] | a <- [0..4], b <- [0..a]] where s = {sum}"), wanted)
    });
}

#[test]
fn a_used_session_answers_and_refuses_as_a_fresh_one_does() {
    let questions = [
        "f",
        "g'",
        "take 3 g",
        "p(x, 2)",
        "p(3, y)",
        "map g [0..4]",
        "p(2, 3)",
        "(f o g)(3)",
        "f o g",
        "g(x^2)",
        "h(x)",
        "take 4 (seq h)",
        "sum(k = 1..n, g(k))",
        "take 4 sum(k = 0..inf, g(k)*x^k)",
        "take 3 sum(k = 0..inf, p(k, 2)*x^(k + abs(h(k))))",
        "take 3 (1/G(0))",
        "take 3 G(2)",
    ];
    for_seeds(40, |rng| {
        let definitions = format!("{}; G(k) = 1 - g(k)*x*y^mod(h(k), 2)/G(k + 1)", Program::random(rng));
        let mut user = User::new(&definitions);
        for _ in 0..8 {
            let question = pick(rng, &questions);
            let [used, fresh] = [&mut user, &mut User::new(&definitions)]
                .map(|user| user.ask(question).map_err(|error| error.to_string()));
            assert_eq!(used, fresh, "{definitions}; {question}");
        }
    });
}
