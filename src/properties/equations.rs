//! Random equations, checked by putting the solution back in with plain arithmetic.

use super::formula::{Formula, Generator};
use super::plain::{Plain, ratio};
use super::user::User;
use super::{for_seeds, pick};
use crate::base::ErrorKind;

const TERMS: usize = 9;

#[test]
fn expressions_have_the_terms_of_plain_arithmetic() {
    for_seeds(150, |rng| {
        let formula = Generator::closed(rng).unit(4);
        User::new("").expect(&formula.text, &formula.terms(TERMS));
    });
}

#[test]
fn a_definition_satisfies_its_equation() {
    for_seeds(300, |rng| {
        let constant = rng.i64(0..=1);
        let side = Generator::right_side(rng, constant);
        let mut user = User::new(&format!("A(x) = {}", side.text));
        let solution = user.terms("A", TERMS);
        user.expect("A", &side.at(&solution));
    });
}

/// Both sides go through a function with a converse, so the solution is no longer read off one side.
#[test]
fn a_solution_satisfies_its_implicit_equation() {
    for_seeds(200, |rng| {
        let side = Generator::right_side(rng, 1);
        let wrapper = pick(rng, &["(#)^3", "log(#)", "1/(#)", "sqrt(#)", "(#)*exp(# - 1)", "deriv((#)^2)"]);
        let [left, right] = ["A(x)", &side.text].map(|inner| wrapper.replace('#', inner));
        let mut user = User::new(&format!("solve {left} = {right}, A(0) = 1 for A"));
        let solution = user.terms("A", TERMS);
        user.expect("A", &side.at(&solution));
    });
}

#[test]
fn a_system_satisfies_both_equations() {
    for_seeds(60, |rng| {
        let [first, second] = [(); 2].map(|()| Generator::right_side(rng, 1));
        let (a, b) = (first.text.replace('A', "B"), &second.text);
        let mut user = User::new(&match rng.bool() {
            true => format!("A(x) = {a}; B(x) = {b}"),
            false => format!("solve A + B = {a} + {b}, A*{b} = B*{a}, A(0) = 1, B(0) = 1 for A, B"),
        });
        let (a, b) = (user.terms("A", TERMS), user.terms("B", TERMS));
        user.expect("A", &first.at(&b));
        user.expect("B", &second.at(&a));
    });
}

#[test]
fn a_functional_square_root_composes_to_its_series() {
    for_seeds(30, |rng| {
        let target = Formula::x().join('*', Generator::closed(rng).unit(2));
        let mut user = User::new(&format!("solve A(A(x)) = {}, A(0) = 0, A'(0) = 1 for A", target.text));
        let root = user.terms("A", TERMS);
        user.expect(&target.text, &root.compose(&root));
    });
}

#[test]
fn a_second_variable_acts_as_any_number() {
    for_seeds(80, |rng| {
        let side = Generator::right_side(rng, 1);
        let (value, weight) =
            (ratio(rng.i64(2..6), pick(rng, &[-1, 1, 3])), pick(rng, &["y", "(1 + y^2)/2"]));
        let with = |y: &str| format!("{}*(1 + {}*x)", side.text, weight.replace('y', y));
        let wanted = User::new(&format!("A(x) = {}", with(&format!("({value})")))).terms("A", 6);
        User::new(&format!("A = {}", with("y"))).expect(&format!("A(x, {value})"), &wanted);
    });
}

#[test]
fn several_solutions_or_none_are_refused() {
    for_seeds(25, |rng| {
        let (unit, order) = (Generator::closed(rng).unit(2).text, rng.u32(1..5));
        for equation in [
            format!("A^2 = x^{}*{unit}", 2 * order),
            format!("A^2 = x^{}*{unit}", 2 * order + 1),
            format!("A^2 = 2*{unit}"),
            format!("(A - {unit})*(A - {unit} - x^{order}) = 0"),
            format!("A(x) = {unit}*A(x^2)"),
            format!("x*A'(x) = {order}*A(x)*{unit}"),
            format!("x*A'(x) = {order}*A(x) + x^{order}*{unit}"),
            format!("x^{order}*A = {unit}"),
        ] {
            let answer = User::new("").ask(&format!("solve {equation} for A; take 6 A"));
            assert_eq!(answer.map_err(|error| error.kind()), Err(ErrorKind::Invalid), "{equation}");
        }
    });
}

/// Whatever is printed of a function of truncated data must hold however the data goes on.
#[test]
fn truncated_series_invent_no_terms() {
    for_seeds(120, |rng| {
        let (side, known) = (Generator::right_side(rng, 1), rng.usize(2..5));
        let data = Plain::from_fn(TERMS, |n| ratio(if n == 0 { 1 } else { rng.i64(-9..=9) }, 1));
        let start = Plain(data.0[..known].to_vec());
        let mut user = User::new(&format!("A = poly {start} + O(x^{known}); f = {}", side.text));
        for (n, wanted) in side.at(&data).0.iter().enumerate() {
            match user.ask(&format!("f[{n}]")) {
                Ok(term) => assert_eq!(term, wanted.to_string(), "term {n} of {} at {start}", side.text),
                Err(error) => {
                    let is_past_the_data = error.kind() == ErrorKind::Truncated && n >= known;
                    assert!(is_past_the_data, "term {n} of {} at {start}: {error}", side.text);
                }
            }
        }
    });
}
