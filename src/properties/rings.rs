//! Giving parameters values, reducing modulo m and taking roots of x commute with the operations.

use fastrand::Rng;

use super::user::User;
use super::{for_seeds, pick};

/// Operations on the series `@` and `#` that keep coefficients whole, and treat x as a value.
const POINTWISE: &[&str] = &[
    "@ + #",
    "@ - #",
    "@*#",
    "@^2",
    "(1 + x*@)^11",
    "@/(1 - x*#)",
    "(1 + x*@)^(-3)",
    "sqrt(1 + 4*x*@)",
    "(1 + 9*x*@)^(-1/3)",
    "prod(k = 1..inf, 1 + x^k*@)",
    "prod(k = 1..inf, (1 - a*x^k)^(-k))",
    "sum(k = 0..inf, x^k*@/(1 - b*x^(k + 1)))",
    "det (matrix [[@, 1, x], [x, #, a], [b, 2, 3]])",
    "B where B = 1 + x*@*B^2",
];
/// Those that keep them whole, and read the terms.
const TERMWISE: &[&str] = &[
    "deriv(@ + x, x)",
    "(@ + x) |*| (# + x)",
    "(@ + x) |><| (# + x)",
    "tail (@ + x)",
    "e2o (@ + x)",
    "converse (x + x^2*@)",
    "subst(@, x, x*# + x^2)",
    "subst(@, x, -x^2)",
    "C where C = @ + x*subst(C, x, x^2)*C",
];
/// Those that divide.
const DIVIDING: &[&str] = &[
    "exp(x*@)",
    "log(1 + x*@)",
    "sin(x*@)",
    "atan(x*@)",
    "(1 + x*@)^(2/5)",
    "(1 + x*@)^a",
    "integ(@ + 1/(1 - x - x^3), x)",
    "o2e (@ + 1/(1 - x - x^3))",
    "@/(2 + x*#)",
];

/// A power series in x with the coefficients a and b.
fn series(rng: &mut Rng, operations: &[&[&str]], depth: u32) -> String {
    if depth == 0 {
        return pick(
            rng,
            &["a", "b", "(a + x)", "(1 - b*x)", "(a*x^2 + b)", "(a*b*x)", "(2 - a*x)", "(b/(1 - x))"],
        )
        .into();
    }
    let group = pick(rng, operations);
    let (operation, shallower) = (pick(rng, group), rng.u32(..depth));
    let (left, right) = (series(rng, operations, depth - 1), series(rng, operations, shallower));
    format!("({})", operation.replace('@', &left).replace('#', &right))
}

fn terms(series: &str, count: usize) -> String {
    format!("[whole[place] | place <- [0..{}]] where whole = {series} + 0*x", count - 1)
}

#[test]
fn values_for_parameters_commute_with_the_operations() {
    for_seeds(60, |rng| {
        let series = series(rng, &[POINTWISE, TERMWISE, DIVIDING], 2);
        let [a, b] =
            [(); 2].map(|()| pick(rng, &["2", "-3/2", "1 + i", "sqrt(2)", "2^(1/3) - 1", "pi", "1/e"]));
        let wanted = User::new(&format!("a = {a}; b = {b}")).answer(&terms(&series, 5));
        let mut user = User::new(pick(rng, &["symbols a, b", "symbols b, a", "a = y; b = u"]));
        for late in [
            terms(&format!("subst(subst({series}, a, {a}), b, {b})"), 5),
            format!("subst(subst(({}), b, {b}), a, {a})", terms(&series, 5)),
        ] {
            assert_eq!(user.answer(&format!("({late}) == {wanted}")), "true", "{late}; {wanted}");
        }
    });
}

#[test]
fn reduction_commutes_with_the_operations() {
    for_seeds(150, |rng| {
        let is_whole = rng.bool();
        let series =
            series(rng, if is_whole { &[POINTWISE, TERMWISE] } else { &[POINTWISE, TERMWISE, DIVIDING] }, 2);
        let modulus = pick(
            rng,
            &["2", "3", "4", "5", "7", "9", "10", "49", "998244353", "(2^61 - 1)", "10^25", "(2^127 - 1)"],
        );
        let (a, b, count) = (rng.i32(-9..=9), rng.i32(-9..=9), rng.usize(3..=12));
        let mut exact = User::new(&format!("a = {a}; b = {b}"));
        let all = exact.answer(&terms(&series, count));
        let wanted = exact.ask(&format!("Mod({all}, {modulus})")).ok();
        assert_eq!(
            exact.ask(&terms(&format!("Mod({series} + 0*x, {modulus})"), count)).ok().or(wanted.clone()),
            wanted,
            "{series}"
        );
        exact.expect_same(
            &terms(&format!("mod({series} + 0*x, {modulus})"), count),
            &format!("mod({all}, {modulus})"),
        );
        let mut reduced = User::new(&format!("a = Mod({a}, {modulus}); b = Mod({b}, {modulus})"));
        match reduced.ask(&terms(&format!("{series} + 0*a"), count)) {
            Ok(found) => assert_eq!(Some(found), wanted, "{series} at {a}, {b} modulo {modulus}"),
            // A root may have no inverse of its degree.
            Err(error) => assert!(
                !is_whole || series.contains("sqrt") || series.contains("1/3"),
                "{series} modulo {modulus}: {error}"
            ),
        }
    });
}

#[test]
fn a_root_of_x_commutes_with_the_operations() {
    for_seeds(60, |rng| {
        let (series, root) = (series(rng, &[POINTWISE, &DIVIDING[..6]], 2), rng.u32(2..=4));
        let mut user = User::new(&format!("a = 2; b = -1/3; r = x^(1/{root})"));
        let wanted = user.answer(&terms(&series, 7));
        let in_root = series.replace('x', "r").replace("erp(", "exp(").replace("matrir", "matrix");
        for whole in [in_root, format!("subst({series}, x, r)")] {
            let found =
                user.answer(&format!("[whole[place/{root}] | place <- [0..6]] where whole = {whole} + 0*x"));
            assert_eq!(found, wanted, "{whole}");
        }
    });
}

#[test]
fn a_coefficient_is_the_same_in_any_order() {
    for_seeds(40, |rng| {
        let series = series(rng, &[POINTWISE, TERMWISE, DIVIDING], 2);
        let mut user = User::new(&format!("a = y; b = u; F = {series} + 0*x*y*u"));
        let [j, k, l] = [(); 3].map(|()| rng.u32(..3));
        let wanted = format!("F[{j}, {k}, {l}]");
        user.expect_same(&format!("coeff(coeff(coeff(F, u, {l}), x, {j}), y, {k})"), &wanted);
        user.expect_same(&format!("coeff(F, y, {k})[{j}, {l}]"), &wanted);
        user.expect_same(&format!("(diagonal F)[{j}]"), &format!("F[{j}, {j}, {j}]"));
        user.expect_same(&format!("F(y, x, u)[{k}, {j}, {l}]"), &wanted);
        user.expect_same("F(x, x, x)[2]", "sum(j = 0..2, sum(k = 0..2 - j, F[j, k, 2 - j - k]))");
    });
}

#[test]
fn dirichlet_series_multiply_by_their_divisors() {
    const SERIES: &[&str] = &[
        "zeta(s)",
        "zeta(2s - 1)",
        "(1 - 2^(1 - s))",
        "(1 + a/3^s)",
        "(Product_{p prime} (1 + a/p^s - p/p^(2s)))",
        "(Sum_{m>=1} (-1)^(m + 1)/m^s)",
        "(Product_{k>=2} 1/(1 - k^-s))",
    ];
    for_seeds(30, |rng| {
        let (f, g) = (pick(rng, SERIES), pick(rng, SERIES));
        let a = pick(rng, &["a = 2", "a = sqrt(3)", "symbols a"]);
        let mut user = User::new(&format!("{a}; F = dirichlet({f}); G = dirichlet({g})"));
        let product = "[Sum_{d|m} F[d]*G[m/d] | m <- [1..150]]";
        user.expect_same(&format!("dirichlet({f}*{g})[1..150]"), product);
        user.expect_same(&format!("dirichlet(exp(log({f}) + log({g})))[1..150]"), product);
        user.expect_same(&format!("dirichlet(({f}^(1/3))^3*{g}^2/{g})[1..150]"), product);
        user.expect_same(&format!("dirichlet(({f} + {g})/(2^s - 1)*(2^s - 1) - {g})[1..150]"), "F[1..150]");
    });
}

fn polynomial(rng: &mut Rng, symbols: &[&str], unit: &str) -> String {
    let term = |rng: &mut Rng| {
        let powers = (0..rng.usize(1..=3))
            .map(|_| format!("*{}^{}", pick(rng, symbols), rng.u32(1..=2)))
            .collect::<String>();
        format!(" + {}*{}{powers}", rng.i32(1..=6), pick(rng, &["1", "(-1)", unit]))
    };
    format!("({unit}{})", (0..rng.usize(1..=4)).map(|_| term(rng)).collect::<String>())
}

#[test]
fn common_factors_cancel_in_many_symbols_and_any_field() {
    for_seeds(100, |rng| {
        let (unit, most) =
            pick(rng, &[("1", 6), ("10^20", 5), ("i", 3), ("sqrt(2)", 3), ("Mod(1, 7)", 3), ("pi", 1)]);
        let symbols = &["x", "a", "y", "b", "c", "u"][..rng.usize((most / 2).max(1)..=most)];
        let [p, q, common] = [(); 3].map(|()| polynomial(rng, symbols, unit));
        // P and P*Q + 1 are coprime.
        let mut user = User::new(&format!("symbols a, b, c; P = {p}; Q = P*{q} + 1; G = {common}"));
        user.expect_same("gcd(P*G, Q*G) == gcd(G, G)", "true");
        user.expect_same("denominator((P*G)/(Q*G)) == denominator(P/Q)", "true");
    });
}
