//! Each shortcut of the engine against the plain route, on both sides of its cut-off.

use fastrand::Rng;

use super::formula::{Formula, Generator};
use super::plain::{Plain, factorial, ratio};
use super::user::User;
use super::{for_seeds, pick};

/// `opaque f` has the terms of `f`, and nothing that a shortcut could recognise.
const OPAQUE: &str = "opaque f = seq (\\k -> f[k])";

/// `1 + ...` with `count` terms that are not zero, as the first `length` terms of a series.
fn random_polynomial(rng: &mut Rng, count: usize, length: usize) -> Plain {
    let mut is_used: Vec<_> = (1..length).map(|n| n < count).collect();
    rng.shuffle(&mut is_used);
    Plain::from_fn(length, |n| match n {
        0 => ratio(1, 1),
        _ if is_used[n - 1] => ratio(pick(rng, &[-3, -2, -1, 1, 2, 5]), 1),
        _ => ratio(0, 1),
    })
}

/// A node may change to terms over n! at exponent 16, and change back at 32.
#[test]
fn terms_over_factorials_mix_with_plain_ones() {
    const LENGTH: usize = 36;
    for_seeds(8, |rng| {
        let [f, g] = [(); 2].map(|()| {
            let scaled = pick(rng, &[0..0, 0..LENGTH, 0..LENGTH, 0..24, 24..LENGTH]);
            let below = |n| factorial(if scaled.contains(&n) { n } else { 0 });
            random_polynomial(rng, LENGTH - 4, LENGTH).map(|n, term| term / below(n))
        });
        let mut user = User::new(&format!("{OPAQUE}; f = opaque (poly {f}); g = opaque (poly {g})"));
        let [x, cube] = [1, 3].map(|exponent| f.monomial(exponent));
        user.expect("f*g - f^2", &f.mul(&g).sub(&f.mul(&f)));
        user.expect("(x^3*f + g)*(x*g)", &cube.mul(&f).add(&g).mul(&x.mul(&g)));
        user.expect("integ(f)*x*deriv(g)", &f.integral().mul(&g.theta()));
        user.expect("e2o(f*g)", &f.mul(&g).map(|n, term| term * factorial(n)));
        let [quotient, root, exponential] = ["f/g", "sqrt f", "exp(f - 1)"].map(|e| user.terms(e, LENGTH));
        user.expect("f", &quotient.mul(&g));
        user.expect("f", &root.mul(&root));
        user.expect("x*deriv(exp(f - 1))", &f.theta().mul(&exponential));
    });
}

#[test]
fn short_and_long_polynomials_act_alike() {
    const LENGTH: usize = 40;
    for_seeds(2, |rng| {
        for count in [2, 23, 24, 25, 26, 38] {
            let (p, f) = (random_polynomial(rng, count, LENGTH), random_polynomial(rng, 30, LENGTH));
            let mut user = User::new(&format!("{OPAQUE}; p = poly {p}; f = opaque (poly {f})"));
            user.expect("p*f", &p.mul(&f));
            let quotient = user.terms("f/p", LENGTH);
            user.expect("f", &quotient.mul(&p));
            user.expect("f*(1/p)", &quotient);
            user.expect("p(f - 1)", &p.compose(&f.plus(&ratio(-1, 1))));
        }
    });
}

/// From term 96 on, an algebraic series follows a recurrence derived from its equation.
#[test]
fn a_derived_recurrence_continues_the_solution() {
    const LENGTH: usize = 112;
    for_seeds(10, |rng| {
        let weights: Vec<_> = (0..rng.usize(3..=4)).map(|_| random_polynomial(rng, 2, 3)).collect();
        let powers: Vec<_> = weights.iter().enumerate().map(|(k, w)| format!("poly({w})*A^{k}")).collect();
        let (shift, sum) = (rng.usize(1..=2), powers.join(" + "));
        let mut user = User::new(&match rng.bool() {
            true => format!("A = 1 + x^{shift}*({sum})"),
            false => format!("solve A - x^{shift}*({sum}) = 1 for A"),
        });
        let a = user.terms("A", LENGTH);
        let sum = weights.iter().rev().fold(a.scale(&ratio(0, 1)), |sum, weight| {
            sum.mul(&a).add(&a.map(|n, _| weight.0.get(n).cloned().unwrap_or_default()))
        });
        user.expect("A", &sum.mul(&a.monomial(shift)).plus(&ratio(1, 1)));
    });
}

#[test]
fn a_far_term_is_the_one_reached_step_by_step() {
    for_seeds(6, |rng| {
        let [p, q] = [(); 2].map(|()| random_polynomial(rng, 4, 8));
        let shape = pick(rng, &["r", "r/x^2", "r(-x^2)*x", "r*(2 + i)/3"]);
        let definitions = format!("r = poly({p})/poly({q}); f = {shape}");
        let mut patient = User::new(&definitions);
        let terms = patient.answer("[f[k] | k <- [0..901]]");
        let terms: Vec<_> = terms.trim_matches(['[', ']']).split(", ").collect();
        for n in [398, 399, 400, 401, 402, 803, 901] {
            assert_eq!(User::new(&definitions).answer(&format!("f[{n}]")), terms[n], "{definitions}; f[{n}]");
        }
    });
}

/// A product of more than 4,096 pairs, or a costly gcd, waits until the whole quotient is needed.
#[test]
fn a_quotient_that_was_put_off_is_still_exact() {
    for_seeds(1, |rng| {
        for count in [20, 64, 65, 150] {
            let [p, q] = [(); 2].map(|()| random_polynomial(rng, count, count + 5));
            let mut user = User::new(&format!("p = poly {p}; q = poly {q}; f = p*q; g = f/q + 1/p"));
            user.expect("f", &p.mul(&q));
            user.expect_same("f(2)", "p(2)*q(2)");
            user.expect_same("g(7)", "p(7) + 1/p(7)");
            user.expect_same("f/q", "p");
            assert_eq!(user.answer("g*p == p^2 + 1"), "true");
            assert_eq!(user.answer("f == f + x^1000"), "false");
        }
    });
}

#[test]
fn substitution_into_an_expression_agrees_with_baby_and_giant_steps() {
    for_seeds(40, |rng| {
        let outer = match rng.bool() {
            true => Generator::closed(rng).unit(3),
            false => Generator::right_side(rng, 1),
        };
        let inner = Generator::closed(rng).small(2);
        let mut user = User::new(&format!("{OPAQUE}; A = {}; g = {}", outer.text, inner.text));
        let wanted = user.terms("A", 18).compose(&inner.terms(18));
        user.expect("A(g)", &wanted);
        user.expect("(opaque A) o g", &wanted);
    });
}

#[test]
fn a_converse_by_its_equation_agrees_with_lagrange() {
    for_seeds(30, |rng| {
        let series = Formula::x().join('*', Generator::closed(rng).unit(3));
        let mut user = User::new(&format!("{OPAQUE}; f = {}", series.text));
        let wanted = user.terms("f", 18).converse();
        user.expect("converse f", &wanted);
        user.expect("converse (opaque f)", &wanted);
        user.expect("converse (f/2)", &wanted.compose(&wanted.monomial(1).scale(&ratio(2, 1))));
    });
}

/// Exponents up to 8 go by squaring, and larger ones by `f y' = r f' y`.
#[test]
fn powers_agree_with_repeated_products() {
    for_seeds(10, |rng| {
        let factor = pick(rng, &["1", "-2/3", "x", "(3 - x)"]);
        let definitions = format!("f = {factor}*{}", Generator::closed(rng).unit(2).text);
        let base = User::new(&definitions).terms("f", 20);
        for exponent in [2, 7, 8, 9, 10, 17] {
            let mut user = User::new(&definitions);
            user.expect(&format!("f^{exponent}"), &base.whole_power(exponent));
            user.expect(&format!("f^-{exponent}*f^{}", exponent + 1), &base);
        }
    });
}
