//! Identities of algebra and calculus on random series.

use fastrand::Rng;

use super::formula::Generator;
use super::user::User;
use super::{for_seeds, pick};

/// Past the exponent at which terms may be held over factorials.
const LAST: usize = 19;

/// Power series `f`, `g` and `h`, `v` and `w` with constant term 1, and `r` and `s` with none.
fn random_series(rng: &mut Rng) -> String {
    let mut definitions = Vec::new();
    for name in ["f", "g", "h"] {
        let factor = pick(rng, &["1", "-2", "3/2", "x", "x^2", "(1 + i)", "(2 - x)"]);
        definitions.push(format!("{name} = {factor}*{}", Generator::closed(rng).unit(2).text));
    }
    for (unit, small) in [("v", "r"), ("w", "s")] {
        definitions.push(format!("{unit} = {}", Generator::closed(rng).unit(2).text));
        definitions.push(format!("{small} = x*{}", Generator::closed(rng).unit(1).text));
    }
    definitions.join("; ")
}

#[track_caller]
fn hold(laws: &[(&str, &str)]) {
    for_seeds(12, |rng| {
        let mut user = User::new(&random_series(rng));
        for (left, right) in laws {
            user.expect_same_terms(left, right, LAST);
        }
    });
}

#[test]
fn laurent_series_are_a_field() {
    hold(&[
        ("f + (g + h)", "(h + f) + g"),
        ("f*(g*h)", "(h*f)*g"),
        ("f*(g - h)", "f*g - h*f"),
        ("(f/g)*g", "f"),
        ("f/g + g/h", "(f*h + g^2)/(g*h)"),
        ("(f/x^3)*(g/x)", "f*g/x^4"),
        ("f^-2*f^5", "f*f*f"),
    ]);
}

#[test]
fn calculus_keeps_its_rules() {
    hold(&[
        ("deriv(f*g)", "f'*g + f*g'"),
        ("deriv(f/g)", "(f'*g - f*g')/g^2"),
        ("deriv(f(r))", "f'(r)*r'"),
        ("deriv(integ f)", "f"),
        ("integ(f'*g) + integ(f*g')", "f*g - f[0]*g[0]"),
    ]);
}

#[test]
fn elementary_functions_keep_their_identities() {
    hold(&[
        ("exp(r + s)", "exp(r)*exp(s)"),
        ("log(v*w)", "log(v) + log(w)"),
        ("exp(log v)", "v"),
        ("v^(1/3)*v^(-5/6)", "1/sqrt(v)"),
        ("v^(f + g)", "v^f*v^g"),
        ("exp(i*r)", "cos(r) + i*sin(r)"),
        ("tan(atan r) + sinh(asinh s)", "r + s"),
        ("cot(r)*tan(r)", "1"),
        ("lambertw(r)*exp(lambertw r)", "r"),
    ]);
}

#[test]
fn composition_is_a_ring_map_with_converses() {
    hold(&[
        ("(f o r) o s", "f o (r o s)"),
        ("(f*g + h) o r", "f(r)*g(r) + h(r)"),
        ("(f/g) o r", "f(r)/g(r)"),
        ("r o (converse r)", "x"),
        ("converse(r o s)", "(converse s) o (converse r)"),
    ]);
}

#[test]
fn transforms_are_isomorphisms() {
    hold(&[
        ("e2o(f*g)", "e2o(f) |><| e2o(g)"),
        ("v |><| shInv(v)", "1"),
        ("h2i(f |*| g)", "h2i(f) |^| h2i(g)"),
        ("i2h(h2i f)", "f"),
        ("i2h f", "f(x/(1 - x))/(1 - x)"),
        ("delta(sigma f)", "f"),
        ("eulerTransform(r + s)", "eulerTransform(r)*eulerTransform(s)"),
        ("invEulerTransform(eulerTransform r)", "r"),
    ]);
}

#[test]
fn lagrange_inversion_gives_the_terms_of_a_tree() {
    for_seeds(20, |rng| {
        let mut user = User::new(&format!("{}; T = x*v(T)", random_series(rng)));
        user.expect_same_terms("T", "converse(x/v)", LAST);
        user.expect_same("[f(T)[k] | k <- [1..12]]", "[(f'*v^k)[k - 1]/k | k <- [1..12]]");
    });
}

fn random_matrix(rng: &mut Rng, size: usize, entries: &[&str]) -> String {
    let mut row = || format!("[{}]", (0..size).map(|_| pick(rng, entries)).collect::<Vec<_>>().join(", "));
    format!("matrix [{}]", (0..size).map(|_| row()).collect::<Vec<_>>().join(", "))
}

#[test]
fn a_matrix_is_a_root_of_its_characteristic_polynomial() {
    for_seeds(40, |rng| {
        // Many zeros, so that pivots vanish.
        let (size, entries) = (rng.usize(1..=5), ["0", "0", "0", "1", "-1", "2", "7", "1/3", "i"]);
        let [m, n] = [(); 2].map(|()| random_matrix(rng, size, &entries));
        let mut user = User::new(&format!("M = {m}; N = {n}; p = charpoly M"));
        user.expect_same("p(M)", "0*M");
        user.expect_same("p", &format!("det(x*identity {size} - M)"));
        user.expect_same("det(M*N)", "det(M)*det(N)");
        user.expect_same("M*adjugate(M)", &format!("det(M)*identity {size}"));
    });
}
