//! The fast routes for sums, recurrences, far terms and tables, each against a route that cannot take them.

use fastrand::Rng;

use super::user::User;
use super::{for_seeds, pick};

/// `opaque f` has the terms of `f`, and nothing that a fast route could recognise.
const OPAQUE: &str = "opaque f = seq (\\k -> f[k])";

/// The template with each `#` a small number, and each `@` one that is not zero.
fn filled(rng: &mut Rng, template: &str) -> String {
    let fill = |c| match c {
        '#' => format!("({})", rng.i32(-3..=4)),
        '@' => format!("({})", pick(rng, &["1", "-1", "2", "3", "-2", "1/2", "-2/3"])),
        c => c.to_string(),
    };
    template.chars().map(fill).collect()
}

fn one_of(rng: &mut Rng, templates: &[&str]) -> String {
    let template = pick(rng, templates);
    filled(rng, template)
}

fn product_of(rng: &mut Rng, factors: &[&str], most: usize) -> String {
    let chosen: Vec<_> = (0..rng.usize(1..=most)).map(|_| pick(rng, factors)).collect();
    filled(rng, &format!("1{}", chosen.concat()))
}

/// Both give the same, or both are refused.
#[track_caller]
fn expect_alike(definitions: &str, fast: &str, plain: &str) {
    let [fast_answer, plain_answer] = [fast, plain].map(|question| User::new(definitions).ask(question).ok());
    assert!(fast_answer == plain_answer, "{definitions}; {fast}; {plain}");
}

#[test]
fn sums_by_ratios_match_lists() {
    const FACTORS: &[&str] = &[
        "*binomial(n, k)",
        "*binomial(n + #, k + #)^2",
        "*binomial(n + k, 2k + #)",
        "*binomial(# - n, k)",
        "*binomial(2n - 3k, n + #*k)",
        "/binomial(2n, k)",
        "/k!",
        "*(2k + #)!",
        "/((n - k + #)!*2^k)",
        "*@^k",
        "*#^(n - 2k)",
        "/(k + #)",
        "/(n - 2k + #)^2",
        "*(k^2 + #)",
        "*n!/@",
        "*bernoulli(abs k)",
        "*(i + k)",
        "*stirling2(n, k)",
        "*sqrt(2)^k",
        "*Mod(k, 101)",
    ];
    for_seeds(200, |rng| {
        let term = product_of(rng, FACTORS, 3) + pick(rng, &["*binomial(n, k)", "*k!", "*3^k", ""]);
        let range = one_of(rng, &["0..n", "0..n", "#..n + #", "1..n/2"]);
        let n = pick(rng, &[15, 17, 60, 130]);
        expect_alike(
            &format!("n = {n}"),
            &format!("sum(k = {range}, {term})"),
            &format!("sum [{term} | k <- [{range}]]"),
        );
    });
}

#[test]
fn sums_by_convolution_match_lists() {
    const FACTORS: &[&str] = &[
        "*a(k)",
        "*a(n - 1 - k)",
        "*binomial(n + #, k + #)",
        "*binomial(n, n - k)",
        "*binomial(n - 1, k)",
        "*(k + #)",
        "/(n - k + 1)",
        "*(n + k)",
        "*@^(n - k)",
        "*(-1)^k",
        "/n",
        "*mod(k*(n - k), 3)",
        "*(if k < 30 then 1 else @)",
        "*sum(j = 0..k, j*@)",
        "*(if n - k < 35 then 1 else sqrt 2)",
    ];
    for_seeds(60, |rng| {
        let term = product_of(rng, FACTORS, 4);
        let term = term.replacen("a(", "A(", 2).replace("a(", "abs(").replace("A(", "a(");
        let range = pick(rng, &["0..n - 1", "0..n - 1", "1..n - 2", "floor(n/4)..n - 1"]);
        let question = pick(rng, &["map a [0..45]", "map a [45, 44..0]", "[a(50), a(20), a(53)]"]);
        let answers = [format!("sum(k = {range}, {term})"), format!("sum [{term} | k <- [{range}]]")]
            .map(|sum| User::new(&format!("a(0) = 1; a(n) = 1 + {sum}")).ask(question).ok());
        assert!(answers[0] == answers[1], "{term}; {range}; {question}");
    });
}

#[test]
fn sums_over_divisors_match_lists() {
    const FACTORS: &[&str] = &[
        "*moebius(n/d)",
        "*totient(d)",
        "*d^3",
        "*(n/d + #)^2",
        "*(n/d)",
        "*n/d",
        "*(-1)^(n/d + d)",
        "*2^d",
        "/d",
        "*gcd(d, n/d)",
        "*(if d < n then a(d) else 1)",
        "*(10^17 + d)*(200 + n/d)",
    ];
    for_seeds(40, |rng| {
        let term = product_of(rng, FACTORS, 3);
        let answers = [format!("Sum_{{d|n}} ({term})"), format!("sum [{term} | d <- divisors n]")]
            .map(|sum| User::new(&format!("a(n) = {sum}")).answer("map a [1..200]"));
        assert!(answers[0] == answers[1], "{term}");
    });
}

#[test]
fn inner_sums_and_products_match_lists() {
    for_seeds(40, |rng| {
        let inner = one_of(rng, &["j + @", "1 + @*x^abs(j)", "j*k + 1", "1/(2j + 1)", "exp(j*x)"]);
        let range = one_of(rng, &["#..k", "1..9 - k", "0..mod(k, 4)", "k..2k", "#..k/2"]);
        let (word, fold) = pick(rng, &[("sum", "sum"), ("prod", "product")]);
        let plain = format!("sum [k*{fold} [{inner} | j <- [{range}]] | k <- [0..12]]");
        User::new("").expect_same_terms(
            &format!("sum(k = 0..12, k*{word}(j = {range}, {inner}))"),
            &plain,
            5,
        );
    });
}

#[test]
fn long_sums_of_fractions_match_a_fold() {
    for_seeds(6, |rng| {
        let term = one_of(rng, &["@/k", "(-1)^k/(2k + 1)^2", "(k + #)/k^3", "#/(k*(k + 1))", "1/(k^2 + 1)"]);
        let count = pick(rng, &[1990, 2600]);
        User::new("").expect_same(
            &format!("sum(k = 1..{count}, {term})"),
            &format!("foldl (+) 0 [{term} | k <- [1..{count}]]"),
        );
    });
}

#[test]
fn far_terms_of_recurrences_match_the_steps() {
    const RULES: &[&str] = &[
        "a(n) = #*a(n - 1) + #*a(n - 2) + #",
        "a(n) = a(n - 2) + #*a(n - 3)",
        "a(n) = (n + #)*a(n - 1) + #*a(n - 3) + (-1)^n",
        "a(n) = (#*a(n - 1) + 2*n*a(n - 2))*#",
        "a(n + 2) = 2*(n + 1)*a(n) - a(n + 1)",
        "(n + 4)*a(n) = (4n + 2)*a(n - 1)",
        "a(n) = n*a(n - 1)/(n - 3500)",
        "a(n) = if n < 3400 then 2*a(n - 1) else a(n - 1) + a(n - 2)",
        "a(n) = if n == 3 or n <= 9 then n else 3*a(n - 1) - mod(n, 3)*a(n - 2)",
        "a(n) = a(n - 1)/2 + i*a(n - 2)",
        "a(n) = Mod(2, 9)*a(n - 1) + a(n - 3)",
    ];
    for_seeds(30, |rng| {
        let rule = filled(rng, "a(0) = #; a(1) = 1; a(2) = #; ") + &one_of(rng, RULES);
        let (index, modulus) = (pick(rng, &[3200, 3600, 4001]), pick(rng, &["7", "1000003", "2^61 - 1"]));
        let plain = format!("(foldl (\\old k -> a(k)) 0 [0..{index}])");
        expect_alike(&rule, &format!("a({index})"), &plain);
        expect_alike(
            &rule,
            &format!("mod(a({index}) + 1, {modulus})"),
            &format!("mod({plain} + 1, {modulus})"),
        );
    });
    let mut user = User::new("F(0) = 0; F(1) = 1; F(n) = F(n - 1) + F(n - 2)");
    // The prime is 2 modulo 5, so the period divides 2(p + 1).
    assert_eq!(user.answer("mod(F(2*(10^9 + 8)*10^8 + 10), 10^9 + 7)"), "55");
}

const HOLONOMIC: &[&str] = &[
    "B where B = 1 + #*x*B + @*x^2*B^2",
    "B where B = 1 + x*B^3",
    "(1 - 4x + #*x^2)^(-1/2)",
    "sqrt(1 + 4x)/(1 - #*x)",
    "e2o (exp(#*x + x^2/2))",
    "e2o (exp(x)/sqrt(1 - 2x))",
    "e2o (sin(2x)*exp(#*x) + log(1 + x)^2)",
    "x^-2*(1 - 4x^2)^(1/2)",
    "deriv(sqrt(1 - 4x))*(1 + x)^(-40)",
];

#[test]
fn far_terms_of_series_match_the_steps() {
    for_seeds(5, |rng| {
        let (series, index) = (one_of(rng, HOLONOMIC), pick(rng, &[3100, 3300, 3301]));
        expect_alike(
            &format!("f = {series}"),
            &format!("f[{index}]"),
            &format!("foldl (\\old k -> f[k]) 0 [0..{index}]"),
        );
    });
}

#[test]
fn residues_from_the_start_match_exact_terms() {
    const OTHERS: &[&str] = &[
        "e2o (exp(exp(#*x) - 1))",
        "e2o (1/(2 - exp x) + tan x)",
        "e2o (exp(@*x^2)/(1 - x))",
        "e2o (log(2 - cos x)*deriv(exp(x^3/6)))",
        "e2o (x/(exp x - 1))",
        "exp(sin x)",
        "prod(k = 1..inf, (1 - x^k)^#*(1 - x^(2k))^#)",
        "-x*prod(k = 1..inf, (1 + x^k)^#/(if k == 280 then 1 + x^k/2 else 1))",
    ];
    for_seeds(30, |rng| {
        let series = one_of(rng, &[HOLONOMIC, OTHERS, OTHERS].concat());
        let (word, modulus) =
            (pick(rng, &["mod", "Mod"]), pick(rng, &["10", "67", "211", "263*1009", "1000003"]));
        let terms = |series| format!("({series})[0..300]");
        let plain = format!("{word}({}, {modulus})", terms("f".into()));
        expect_alike(&format!("f = {series}"), &terms(format!("{word}(f, {modulus})")), &plain);
    });
}

#[test]
fn q_series_by_tables_match_finite_sums() {
    const FACTORS: &[&str] = &[
        "/prod(j = 1..k, 1 - x^j)",
        "*prod(j = 0..k - 1, 1 + @*x^(2j + 1))^2",
        "/prod(j = k + 1..2k, (1 + x^j)*(1 - #*x))",
        "*prod(j = 1..k, x^j - @)",
        "*prod(j = 1..k, 1 - x^(k + j))",
        "*prod(j = 0..5 - k, 1 + x^j)",
        "/prod(j = 1..k, 1 - j*x)",
        "/(1 + x^(k + 1))",
        "*(k - 3)*(-1)^k",
        "*(1 - x^abs(k - 7))",
        "*y^k",
        "/prod(j = 1..k, 1 - y*x^j)",
        "*Mod(1, 7)",
    ];
    for_seeds(30, |rng| {
        let term = product_of(rng, FACTORS, 3)
            + pick(rng, &["*x^(k^2)", "*x^(k*(k + 1)/2)", "*x^((k - 3)^2)", "*x^(4k)"]);
        User::new("").expect_same_terms(
            &format!("sum(k = 0..inf, {term})"),
            &format!("sum [{term} | k <- [0..16]]"),
            62,
        );
    });
}

#[test]
fn products_of_binomials_match_finite_products() {
    const FACTORS: &[&str] = &[
        "*(1 - x^k)^#",
        "/(1 + @*y*x^k)",
        "*(1 + y^2*x^(2k - 1))",
        "*(1 + @*x^k)^@",
        "*(x^k - 1)/(x^(2k) - 1)",
        "*((1 - x^k)^2)^(1/2)",
        "/(1 - y^k*x^k)",
    ];
    for_seeds(20, |rng| {
        let factor = product_of(rng, FACTORS, 2);
        let plain = format!("product [{factor} | k <- [1..44]]");
        User::new("").expect_same_terms(&format!("prod(k = 1..inf, {factor})"), &plain, 44);
    });
    let mut user = User::new(&format!("{OPAQUE}; E = prod(k = 1..inf, 1 - x^k); P = opaque E"));
    user.expect_same("take 600 (prod(k = 1..inf, (1 - x^k)^7*(1 - x^(3k))^2))", "take 600 (P^7*P(x^3)^2)");
    user.expect_same("take 600 (E^24)", "take 600 (P^24)");
}

#[test]
fn convergents_match_finite_continued_fractions() {
    const LEVELS: &[&str] = &[
        "1 - (k + #)^2*x/NEXT",
        "1 - (2k + #)*x - @*(k + 1)*x^2/NEXT",
        "1 + @*x^(k + 1)/NEXT",
        "2k + 1 + @*x/(x + 1 + 2/NEXT)",
        "1 - x*(k + 1)/(1 - x*(k + 2)/NEXT)",
        "1 + x*(k - 45)*NEXT/(1 - x)",
        "1 - x*(y + k)/NEXT",
        "1 + x*deriv(x*NEXT)",
        "1 + x/NEXT^2",
    ];
    for_seeds(14, |rng| {
        let level = one_of(rng, LEVELS);
        let [endless, finite] = ["G(k + 1)", "H(k + 1)"].map(|next| level.replace("NEXT", next));
        let mut user = User::new(&format!("G(k) = {endless}; H(k) = if k > 52 then 1 + 0*x else {finite}"));
        user.expect_same_terms("1/G(0)", "1/H(0)", 48);
    });
}

#[test]
fn rows_by_recurrences_match_their_values() {
    const TRIANGLES: &[&str] = &[
        "(y - 1)/(y - exp((y - 1)*x))",
        "exp(y*(exp(@*x) - 1) + #*x)",
        "1/(1 - y*(exp(x) - 1))^2",
        "B where B = 1 + x*B*(y + B + #)",
        "B where B = 1 + x*y*B + x^2*B^3",
        "(1 - 2*x*y + @*x^2)^(-1/2)",
        "exp(x*y)*x/(exp(x) - 1)",
        "log(1 + y*x*exp(x))",
        "(1 - x)^(-y)*exp(#*x*y^2)",
        "1/(1 - y*sin x)",
        "x^40*y + sqrt(1 + x*y + x^35)",
    ];
    for_seeds(14, |rng| {
        let (triangle, value) = (one_of(rng, TRIANGLES), rng.i32(2..9));
        let wanted = User::new(&format!("y = {value}")).answer(&format!("({triangle})[0..44]"));
        assert!(
            User::new("").answer(&format!("subst(({triangle})[0..44], y, {value})")) == wanted,
            "{triangle}"
        );
    });
}

#[test]
fn products_of_exponentials_and_powers_match_convolutions() {
    const FACTORS: &[&str] = &[
        "exp(@*x + x^2)",
        "(1 + #*x)^@",
        "x^#*(4 - x)^(1/2)",
        "(1 - x - x^2)^400",
        "(@ + x^3)^90",
        "(1 + x/(1 - x))^(-70)",
        "(@*exp(@*x) - @)^3",
        "(1 - exp(#*x))^9",
    ];
    for_seeds(40, |rng| {
        let [f, g, h] = [(); 3].map(|()| one_of(rng, FACTORS));
        let hidden = |factor: &str| factor.replace('x', "X").replace("eXp", "exp");
        let definitions = format!("{OPAQUE}; X = x*opaque (1 + 0*x)");
        let plain = format!("(({})*({})/(1 + x^3*{}))[-3..20]", hidden(&f), hidden(&g), hidden(&h));
        if !plain.contains("(0)*") {
            expect_alike(&definitions, &format!("(({f})*({g})/(1 + x^3*{h}))[-3..20]"), &plain);
            expect_alike(
                &definitions,
                &format!("(({f})/({g}))[-3..20]"),
                &format!("(({})/({}))[-3..20]", hidden(&f), hidden(&g)),
            );
        }
    });
}

#[test]
fn diagonals_match_single_terms() {
    for_seeds(10, |rng| {
        let quotient = filled(rng, "(1 + #*x*y^2)/(1 - x - @*y - z^2 + #*x^2*z + #*y*z)");
        let mut user = User::new(&format!("F = {quotient}"));
        user.expect_same("take 9 (diagonal F)", "[F[k, k, k] | k <- [0..8]]");
    });
}

#[test]
fn many_cases_act_as_few_do() {
    for_seeds(20, |rng| {
        let (mut user, mut cases) = (User::new("a(n) = a(n - 1) + 1000; a(0) = 0"), [None; 40]);
        cases[0] = Some(0);
        for _ in 0..60 {
            let (index, value, asked) = (rng.usize(..40), rng.i64(-9..9), rng.usize(..40));
            user.answer(&format!("a({index}) = {value}{}", pick(rng, &["", "", " + 0"])));
            cases[index] = Some(value);
            let (steps, case) =
                (0..).zip(cases[..=asked].iter().rev()).find_map(|(k, case)| Some((k, (*case)?))).unwrap();
            assert_eq!(user.answer(&format!("a({asked})")), (case + 1000 * steps).to_string());
        }
    });
}
