//! No answer depends on earlier questions, on interrupts, or on the order in which things are written.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use fastrand::Rng;

use super::formula::Generator;
use super::user::User;
use super::{for_seeds, pick};
use crate::base::ErrorKind;
use crate::base::budget::Watch;

/// `A` and `B` define each other, and `C` uses both. Each line comes as written and mirrored.
fn random_lines(rng: &mut Rng) -> [Vec<String>; 2] {
    let [a, b, c] = [(); 3].map(|()| Generator::right_side(rng, 1));
    [[a.text, b.text, c.text], [a.mirrored, b.mirrored, c.mirrored]].map(|[a, b, c]| {
        vec![format!("A = {}", a.replace('A', "B")), format!("B = {b}"), format!("C = B*{c}")]
    })
}

#[test]
fn the_order_of_factors_and_lines_does_not_matter() {
    for_seeds(60, |rng| {
        let [lines, mut mirrored] = random_lines(rng);
        rng.shuffle(&mut mirrored);
        let wanted = User::new(&lines.join("; ")).terms("C", 8);
        User::new(&mirrored.join("; ")).expect("C", &wanted);
    });
}

#[test]
fn earlier_questions_do_not_matter() {
    let questions = [
        "A[7]",
        "B[0]",
        "take 8 C",
        "take 5 (A/B)",
        "take 5 (B/A)",
        "take 6 (A^9)",
        "take 6 (A^8)",
        "valuation(x^2*C)",
        "take 6 (C(B - 1))",
        "take 6 (converse(x*A))",
        "1/(A - 1 - x/7)",
        "exp(A)",
        "C[-1]",
    ];
    for_seeds(25, |rng| {
        let definitions = random_lines(rng)[0].join("; ");
        let mut user = User::new(&definitions);
        for _ in 0..6 {
            let question = pick(rng, &questions);
            let [used, fresh] = [&mut user, &mut User::new(&definitions)]
                .map(|user| user.ask(question).map_err(|error| error.to_string()));
            assert_eq!(used, fresh, "{definitions}; {question}");
        }
    });
}

#[test]
fn a_redefinition_leaves_no_trace() {
    for_seeds(30, |rng| {
        let ([mut lines, _], [others, _]) = (random_lines(rng), random_lines(rng));
        let mut user = User::new(&lines.join("; "));
        user.answer("take 6 C");
        let changed = rng.usize(..lines.len());
        lines[changed] = others[changed].clone();
        user.answer(&lines[changed]);
        user.expect("C", &User::new(&lines.join("; ")).terms("C", 7));
    });
}

/// A watch that presses Ctrl-C at its look number `last`, and the count of its looks.
fn interrupting_at(last: u64) -> (Watch, Rc<Cell<u64>>) {
    let (interrupt, looks) = (Arc::new(AtomicBool::new(false)), Rc::new(Cell::new(0)));
    let (flag, count) = (Arc::clone(&interrupt), Rc::clone(&looks));
    let observer = move |_| {
        count.set(count.get() + 1);
        flag.store(count.get() >= last, Ordering::Relaxed);
    };
    (Watch { interrupt, observer: Some(Box::new(observer)), ..Watch::default() }, looks)
}

/// Interrupts the question a few times in one session, and then lets it finish. Gives the count of stops.
fn interrupt_and_ask_again(rng: &mut Rng, definitions: &str, question: &str) -> u32 {
    let (watch, looks) = interrupting_at(u64::MAX);
    let wanted = User::new(definitions).ask_under(watch, question);
    let wanted = wanted.unwrap_or_else(|error| panic!("{definitions}; {question}\nwas refused: {error}"));
    let (mut user, mut stops) = (User::new(definitions), 0);
    for _ in 0..4 {
        // Early looks fall where definitions are built, so they get a larger share.
        let span = (looks.get() >> rng.u32(..6)).max(1);
        match user.ask_under(interrupting_at(rng.u64(1..=span)).0, question) {
            Ok(answer) => assert_eq!(answer, wanted, "{definitions}; {question}"),
            Err(error) if error.kind() == ErrorKind::Stopped => stops += 1,
            Err(error) => panic!("{definitions}; {question}\nwas refused after an interrupt: {error}"),
        }
    }
    assert_eq!(user.answer(question), wanted, "{definitions}; {question}");
    stops
}

#[test]
fn an_interrupted_equation_goes_on_to_the_right_terms() {
    let mut stops = 0;
    for_seeds(60, |rng| {
        let definitions = match rng.bool() {
            true => random_lines(rng)[0].join("; "),
            false => format!("solve A^2 = ({})^2, A(0) = 1 for A; C = A", Generator::right_side(rng, 1).text),
        };
        stops += interrupt_and_ask_again(rng, &definitions, "take 12 C");
    });
    assert!(stops >= 60, "only {stops} interrupts arrived");
}

#[test]
fn every_kind_of_work_survives_an_interrupt() {
    let jobs = [
        ("b = 1 + x*b^2", "take 300 b"),
        ("T = x*exp(T)", "take 100 T"),
        ("A = x + exp(A) - 1 - A", "take 30 A"),
        ("A = x + A(A(x))^2", "take 25 A"),
        ("A(x) = x*exp(sum(k = 1..inf, A(x^k)/k))", "take 60 A"),
        ("solve A(x - A(x)^2) = x for A", "take 16 A"),
        ("solve A(A(x)) = exp(x) - 1, A(0) = 0 for A", "take 12 A"),
        ("solve C^2 - S^2 = 1, S' = C^3, S(0) = 0, C(0) = 1 for S, C", "take 30 S"),
        ("p = prod(k = 1..inf, 1/(1 - x^k))", "take 300 p"),
        ("f = converse (seq (\\k -> k^2))", "take 40 f"),
        ("f = 1/(1 - x - x^2)", "mod(f[200000], 1000003)"),
        ("f = prod(k = 1..40, 1 + x^k)/prod(k = 1..20, 1 + x^(2k))", "f(2)"),
        ("G k = 1 - (k + 1)*x/G(k + 1)", "take 25 (1/G(0))"),
        ("F = 1 + x*F^2 + x*y*F^3", "triangle 14 F"),
        ("F(x, y) = 1 + x*y*F(x, y) + x*(F(x, y) - F(x, 0))/y", "take 20 (F(x, 0))"),
        ("a(0) = 1; a(n) = sum(k = 0..n - 1, binomial(n, k)*a(k))", "a(60)"),
        ("fibs = 0 : 1 : zipWith (+) fibs (tail fibs)", "fibs[2000]"),
        ("primes = filter isPrime [2..]", "primes[400]"),
        ("f = tanx + secx |><| expx", "take 60 f"),
        ("M = matrix [[1/(j + k + 1) | j <- [0..11]] | k <- [0..11]]", "charpoly (inverse M)"),
        ("B = [bernoulli k | k <- [0..200]]", "sum B"),
    ];
    let mut stops = jobs.map(|_| 0);
    for_seeds(3, |rng| {
        for ((definitions, question), stops) in jobs.iter().zip(&mut stops) {
            *stops += interrupt_and_ask_again(rng, definitions, question);
        }
    });
    assert!(!stops.contains(&0), "a job was never interrupted: {stops:?}");
}
