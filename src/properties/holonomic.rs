//! Derived recurrences and closed forms against computed terms, and proofs against spoilt identities.

use fastrand::Rng;

use super::user::User;
use super::{for_seeds, pick};

const LAST: usize = 199;
const SERIES: &[&str] = &[
    "1/(1 - 2x)^2",
    "1/(1 - x - x^2)",
    "x^7/(1 + x^3)",
    "exp(-2x)",
    "exp(x^2)",
    "sin(x)",
    "log(1 + x)",
    "atan(x)",
    "sqrt(1 - 4x)",
    "(1 + x)^(1/3)",
    "(1 + x)^5",
    "hypergeom([1/2], [3], x)",
    "cos(sqrt(x))",
    "b",
    "m",
];
const OPERATIONS: &[&str] = &[
    "@ + #",
    "@*#",
    "@ |*| #",
    "integ @",
    "deriv @",
    "e2o @",
    "tail @",
    "@ o (x/(1 - x))",
    "@ o (-x^2)",
    "multisect(@, 2, 3)",
    "@ + x^70",
];
const ALGEBRAIC: &str = "b = 1 + x*b^2; m = 1 + x*m + x^2*m^2";
const FACTORS: &[&str] = &[
    "binomial(n, k)",
    "binomial(n + k, k)",
    "binomial(n, 2k)",
    "binomial(2k, k)",
    "binomial(7, k)",
    "(-1)^k",
    "(k - 3)",
    "1/(k + 2)",
    "fibonacci(k)",
    "mod(k, 3)",
    "(if 2k > n then 1 else 0)",
];
/// Each has a closed form for any whole number from 1 to 5 in the place of `@`.
const SUMMABLE: &[&str] = &[
    "sum(k = 0..n, k^@*2^k)",
    "sum(k = @..n, binomial(k, @))",
    "sum(k = 0..n, (-1)^k*k^@*binomial(n, k))",
    "sum(k = 0..n, binomial(n, k)*binomial(n + @, k))",
    "sum(k = 1..n, 1/(k*(k + @)))",
    "sum(k = 1..n, k^@*harmonic(k))",
    "sum(k = 0..n, floor(k/@))",
    "sum(k = n - @..n, binomial(2n, k))",
    "prod(k = 1..n, @*k + 1)",
    "((1 + x^9)/((1 - x)*(1 - x^@)))[n]",
    "(1/(1 - @*x - x^2))[n]",
    "(1/(1 - x - @*x^3))[n]",
    "(b^@)[n]",
    "(x^@*exp(x) + x^20)[n]",
    "(atan(@*x))[n]",
];

fn series(rng: &mut Rng) -> String {
    let [first, second] = [(); 2].map(|()| format!("({})", pick(rng, SERIES)));
    pick(rng, OPERATIONS).replace('@', &first).replace('#', &second)
}

fn values(term: &str) -> String {
    format!("[{term} | place <- [0..{LAST}]]")
}

#[test]
fn derived_recurrences_and_equations_give_the_terms() {
    for_seeds(30, |rng| {
        let definitions = format!("{ALGEBRAIC}; f = {}", series(rng));
        let mut user = User::new(&definitions);
        let wanted = user.answer(&values("f[place]"));
        for (question, term) in [("recurrence f", "a(place)"), ("ode f", "A[place]")] {
            let derived = user.answer(question);
            assert_eq!(User::new(&derived).answer(&values(term)), wanted, "{definitions}; {derived}");
        }
    });
}

#[test]
fn recurrences_of_sums_give_the_terms() {
    for_seeds(25, |rng| {
        let (first, last) = (pick(rng, &["0", "0", "2", "n/2"]), pick(rng, &["n", "n", "n - 1", "2n"]));
        let definition =
            format!("s(n) = sum(k = {first}..{last}, {}*{})", pick(rng, FACTORS), pick(rng, FACTORS));
        let mut user = User::new(&definition);
        let derived = user.answer("recurrence s");
        let found = User::new(&derived).answer(&values("a(place)"));
        assert_eq!(found, user.answer(&values("s(place)")), "{definition}; {derived}");
    });
}

#[test]
fn closed_forms_read_back_to_the_terms() {
    for_seeds(2, |rng| {
        for pattern in SUMMABLE {
            let term = pattern.replace('@', &rng.u8(1..=5).to_string());
            let mut user = User::new(&format!("{ALGEBRAIC}; s(n) = {term}"));
            let formula = user.answer(&term);
            let found = User::new(&format!("g(n) = {formula}")).answer(&values("g(place)"));
            assert_eq!(found, user.answer(&values("s(place)")), "{term} is not {formula}");
        }
    });
}

#[test]
fn identities_of_series_are_proved_unless_spoilt_late() {
    const IDENTITIES: &[&str] = &[
        "sin(2*@) == 2*sin(@)*cos(@)",
        "tan(2*@) == 2*tan(@)/(1 - tan(@)^2)",
        "exp(@)^2 == exp(2*@)",
        "atan(@) == asin(@/sqrt(1 + @^2))",
        "log((1 + @)/(1 - @)) == 2*atanh(@)",
        "2*@*(b o @) == 1 - sqrt(1 - 4*@)",
    ];
    for_seeds(20, |rng| {
        let identity =
            pick(rng, IDENTITIES).replace('@', pick(rng, &["(x)", "(3x)", "(x^2)", "(x/(1 - x))"]));
        let flaw = format!("x^{}*{}", rng.usize(60..400), pick(rng, &["1", "exp(x)", "b", "1/(1 - x)"]));
        let mut user = User::new(ALGEBRAIC);
        assert_eq!(user.answer(&format!("prove {identity}")), "true", "{identity}");
        assert_eq!(user.answer(&format!("prove {identity} + {flaw}")), "false", "{identity} + {flaw}");
    });
}

#[test]
fn identities_of_sequences_are_proved_unless_spoilt_late() {
    for_seeds(20, |rng| {
        let term = pick(rng, SUMMABLE).replace('@', &rng.u8(1..=5).to_string());
        let mut user = User::new(ALGEBRAIC);
        let other = match user.answer(&term) {
            formula if formula.contains("roots") => term.clone(),
            formula => formula,
        };
        let flaw = pick(rng, &["binomial(n, @)", "(if n == @ then 1 else 0)", "max(n - @, 0)"])
            .replace('@', &rng.usize(60..300).to_string());
        assert_eq!(user.answer(&format!("prove {term} == ({other})")), "true", "{term}");
        assert_eq!(user.answer(&format!("prove {term} == ({other}) + {flaw}")), "false", "{term}; {flaw}");
    });
}

#[test]
fn factors_and_partial_fractions_multiply_and_add_back() {
    for_seeds(30, |rng| {
        let second = pick(rng, &["1", "y"]);
        let mut factor = |degree: usize| {
            let lower: Vec<_> =
                (1..degree).map(|power| format!("({})*x^{power}", 2 * rng.i8(-3..=3))).collect();
            // Eisenstein's criterion at 2 makes it irreducible.
            format!("(x^{degree} + {} + 2*{second})", [lower, vec!["0".into()]].concat().join(" + "))
        };
        let (first, other, last) = (factor(2), factor(3), factor(5));
        let mut user = User::new(&format!("p = {first}^2*{other}*{last}"));
        assert_eq!(user.answer("length (factors p)"), "3");
        assert_eq!(user.answer("product [pair[0]^pair[1] | pair <- factors p] == p"), "true");
        assert_eq!(user.answer("sum (apart (x^15/p)) == x^15/p"), "true");
        assert_eq!(user.answer("resultant(x - 3, p, x) == subst(p, x, 3)"), "true");
    });
}
