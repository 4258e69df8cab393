//! An endless sum is refused, or else agrees with a long finite one.

use fastrand::Rng;

use super::user::User;
use super::{for_seeds, pick};

/// Fills each `#` of the pattern anew.
pub(super) fn fill(pattern: &str, mut part: impl FnMut() -> String) -> String {
    let mut pieces = pattern.split('#');
    let first = pieces.next().unwrap_or_default().to_string();
    pieces.fold(first, |text, piece| text + &part() + piece)
}

/// A whole number that depends on `k`, and may dip long after it first grows.
fn exponent(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        return pick(rng, &["k", "k", "k", "1", "2", "5", "(-1)", "(k - 9)"]).into();
    }
    let patterns = [
        "(# + #)",
        "(# - #)",
        "#*#",
        "(#)^2",
        "abs(#)",
        "floor(#/2)",
        "ceil(#/3)",
        "mod(#, 3)",
        "min(#, #)",
        "max(#, #)",
        "gcd(#, #)",
        "binomial(#, 2)",
        "(-1)^(#)",
        "(if k == 12 then # else #)",
        "sum(j = 1..k, j - #)",
    ];
    fill(pick(rng, &patterns), || {
        let lower = rng.u32(..depth);
        exponent(rng, lower)
    })
}

fn term(rng: &mut Rng) -> String {
    let patterns = [
        "x^(#)",
        "x^(k + #)",
        "x^(k^2 + #)",
        "x^k/(2 - x^(#))",
        "x^(#)*(1 + x)^(#)",
        "x^k*(3 + x^(#))^(-1)",
        "1/(x^(-(#)) + 2)",
        "(x + x^2)^(#) - x^(#)",
        "x^k*sum(j = 0..k, x^(j + #))",
        "prod(j = 1..k, 1 - (1 - x)^j)*(#)",
        "deriv(x^(#)/(1 - x))",
    ];
    fill(pick(rng, &patterns), || {
        let depth = rng.u32(..=2);
        exponent(rng, depth)
    })
}

#[test]
fn an_endless_sum_misses_no_term() {
    let (mut tried, mut answered) = (0, 0);
    for_seeds(300, |rng| {
        let (body, first) = (term(rng), pick(rng, &["0", "1", "-2", "-LAST"]));
        let query = format!("[f[j] | j <- [-3..4]] where f = 0*x + sum(k = {first}..LAST, {body})");
        tried += 1;
        if let Ok(endless) = User::new("").ask(&query.replace("LAST", "inf")) {
            // Slow growth, such as that of floor(k/2)/3, needs the longer sum.
            let mut finite =
                ["30", "200"].iter().map(|last| User::new("").answer(&query.replace("LAST", last)));
            assert!(finite.any(|finite| finite == endless), "{query}\ngave {endless}");
            answered += 1;
        }
    });
    assert!(3 * answered > tried, "only {answered} of {tried} sums were answered");
}

#[test]
fn an_endless_product_agrees_with_a_finite_one() {
    let factors = [
        "1 + #*x^k",
        "1/(1 - x^k)^#",
        "(1 + #*x^k)^(1/2)/(1 - x^(2k))^#",
        "1 + #*x^k - x^(2k + 1)",
        "1 + x^k/(1 - #*x)",
        "1 + x^k*exp(#*x)",
        "exp(#*x^k/k!)",
        "1 + #*x^(k^2)*y",
        "prod(j = 1..3, 1 - #*x^(j*k))",
    ];
    for_seeds(40, |rng| {
        let factor = fill(pick(rng, &factors), || pick(rng, &["1", "2", "k", "(-1)^k", "(1/k)"]).into());
        let [endless, finite] = ["inf", "20"].map(|last| format!("prod(k = 1..{last}, {factor})"));
        User::new("").expect_same_terms(&endless, &finite, 20);
    });
}

#[test]
fn sums_and_products_meet_in_the_classical_identities() {
    for (sum, product) in [
        // Euler's pentagonal numbers, Jacobi's triple product, and Rogers and Ramanujan's first identity
        ("sum(k = -inf..inf, (-1)^k*x^(k*(3k - 1)/2))", "prod(k = 1..inf, 1 - x^k)"),
        (
            "sum(k = -inf..inf, x^(k^2)*y^k)",
            "prod(k = 1..inf, (1 - x^(2k))*(1 + x^(2k - 1)*y)*(1 + x^(2k - 1)/y))",
        ),
        (
            "sum(k = 0..inf, x^(k^2)/prod(j = 1..k, 1 - x^j))",
            "prod(k = 0..inf, 1/((1 - x^(5k + 1))*(1 - x^(5k + 4))))",
        ),
    ] {
        User::new("").expect_same_terms(sum, product, 60);
    }
}

#[test]
fn a_sum_up_to_n_agrees_with_its_values() {
    for_seeds(20, |rng| {
        let body = fill("#*# + #", || pick(rng, &["k", "k^3", "(n - k)", "binomial(k, 2)", "2/3"]).into());
        let last = pick(rng, &["n", "2n + 1", "n^2"]);
        let mut user = User::new(&format!("p = sum(k = 1..{last}, {body})"));
        user.expect_same("[p(j) | j <- [0..8]]", &format!("[sum(k = 1..{last}, {body}) | n <- [0..8]]"));
    });
}
