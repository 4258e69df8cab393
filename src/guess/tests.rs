use fastrand::Rng;

use super::*;
use crate::number::special::{binomial, factorial, nth_prime};
use crate::poly::{Polynomial, Quotient, Variable};

fn numbers(values: &[i64]) -> Vec<Number> {
    values.iter().copied().map(Number::from).collect()
}

/// Each term from its index and the terms before it.
fn unfold(count: usize, next: impl Fn(i64, &[Number]) -> Number) -> Vec<Number> {
    (0..count as i64).fold(Vec::new(), |mut terms, n| {
        terms.push(next(n, &terms));
        terms
    })
}

fn total(terms: impl Iterator<Item = Number>) -> Number {
    terms.fold(Number::ZERO, |sum, term| &sum + &term)
}

/// The term `steps` before the next one.
fn back(terms: &[Number], steps: usize) -> Number {
    terms.len().checked_sub(steps).map_or(Number::ZERO, |at| terms[at].clone())
}

/// The last known coefficient of the square.
fn squared(terms: &[Number]) -> Number {
    total(terms.iter().zip(terms.iter().rev()).map(|(a, b)| a * b))
}

fn choose(n: i64, k: i64) -> Number {
    binomial(&n.into(), &k.into()).unwrap()
}

fn catalan(count: usize) -> Vec<Number> {
    unfold(count, |n, _| choose(2 * n, n).divide(&(n + 1).into()).unwrap())
}

fn times_factorials(terms: Vec<Number>) -> Vec<Number> {
    (0..).zip(terms).map(|(n, term)| &term * &factorial(n).unwrap()).collect()
}

/// The product of (1 - x^k)^-exponent(k), a factor at a time.
fn euler_product(count: usize, exponent: impl Fn(usize) -> usize) -> Vec<Number> {
    let mut terms = unfold(count, |n, _| i64::from(n == 0).into());
    for k in (1..count).flat_map(|k| std::iter::repeat_n(k, exponent(k))) {
        (k..count).for_each(|n| terms[n] = &terms[n] + &terms[n - k]);
    }
    terms
}

#[track_caller]
fn definitions(terms: &[Number], first_index: i64) -> String {
    guess(terms, first_index, None).unwrap().lines[1..].join("; ")
}

#[test]
fn known_sequences_get_their_known_formulas() {
    let fibonacci = guess(&numbers(&[0, 1, 1, 2, 3, 5, 8, 13, 21, 34]), 0, None).unwrap();
    let comment = "# conjecture: a rational generating function, confirmed by 6 spare terms";
    assert_eq!(
        (fibonacci.lines.join("; "), &*fibonacci.name),
        (format!("{comment}; A = x/(1 - x - x^2)"), "A")
    );
    let apery =
        unfold(24, |n, _| total((0..=n).map(|k| (&choose(n, k) * &choose(n + k, k)).pow(2).unwrap())));
    let bell = unfold(24, |n, b| {
        if n == 0 { Number::ONE } else { total((0..n).map(|k| &choose(n - 1, k) * &b[k as usize])) }
    });
    let trees = unfold(24, |n, _| if n == 0 { Number::ZERO } else { Number::from(n).pow(n - 1).unwrap() });
    for (terms, expected) in [
        (unfold(8, |n, _| choose(n + 1, 2)), "a(n) = (n^2 + n)/2; A = seq(a)"),
        (unfold(12, |n, _| Number::ratio(1, 2 * n + 1)), "a(n) = 1/(2*n + 1); A = seq(a)"),
        (times_factorials(vec![Number::ONE; 9]), "B = 1/(1 - x); A = e2o(B)"),
        (catalan(12), "solve x*A^2 - A + 1 = 0, A(0) = 1 for A"),
        (
            apery,
            "a(0) = 1; a(1) = 5; a(n) = ((34*n^3 - 51*n^2 + 27*n - 5)*a(n - 1) \
             - (n^3 - 3*n^2 + 3*n - 1)*a(n - 2))/n^3; A = seq(a)",
        ),
        (bell, "solve B*B'' - B'^2 - B*B' = 0, B(0) = 1, B'(0) = 1 for B; A = e2o(B)"),
        (trees, "solve x*B*B' - x*B' + B = 0, B(0) = 0, B'(0) = 1 for B; A = e2o(B)"),
        (euler_product(20, |k| k), "A = prod(k = 1..inf, 1/(1 - x^k)^k)"),
        (euler_product(20, |k| k % 2), "A = prod(k = 0..inf, 1/(1 - x^(2*k + 1)))"),
        (
            unfold(9, |n, _| (&Number::ONE + &Number::imaginary_unit()).pow(n).unwrap()),
            "A = 1/(1 + (-1 - i)*x)",
        ),
    ] {
        assert_eq!(definitions(&terms, 0), expected);
    }
}

#[test]
fn offsets_and_leading_zeros() {
    let doubling = numbers(&[1, 2, 4, 8, 16, 32]);
    assert_eq!(definitions(&[numbers(&[0; 30]), doubling.clone()].concat(), 0), "A = x^30/(1 - 2*x)");
    assert_eq!(definitions(&doubling, -2), "B = 1/(1 - 2*x); A = x^-2*B");
    assert_eq!(definitions(&numbers(&[9, 16, 25, 36, 49, 64]), 3), "a(3) = 9; a(n) = n^2; A = seq(a)");
    assert_eq!(definitions(&catalan(12), 1), "solve A^2 - A + x = 0, A(0) = 0, A'(0) = 1 for A");
    assert_eq!(definitions(&euler_product(20, |_| 1)[1..], 1), "A = prod(k = 1..inf, 1/(1 - x^k)) - 1");
}

#[test]
fn a_quotient_that_only_imitates_the_partition_numbers_loses() {
    for count in [12, 22, 51, 70] {
        assert_eq!(definitions(&euler_product(count, |_| 1), 0), "A = prod(k = 1..inf, 1/(1 - x^k))");
    }
}

#[test]
fn interleaved_sequences_are_taken_apart() {
    let (even, odd) = (catalan(12), euler_product(12, |_| 1));
    let terms: Vec<_> = even.into_iter().zip(odd).flat_map(<[Number; 2]>::from).collect();
    assert_eq!(
        definitions(&terms, 0),
        "solve x*A0^2 - A0 + 1 = 0, A0(0) = 1 for A0; A1 = prod(k = 1..inf, 1/(1 - x^k)); A = A0(x^2) + x*A1(x^2)"
    );
}

#[test]
fn cases_and_conditions_reach_past_what_the_rule_leaves_open() {
    // (n - at) a(n) = (n^2 + 1) a(n - 1) says nothing of a(at).
    let singular = |count, at: i64| {
        unfold(count, |n, a| match n {
            0 => Number::ONE,
            _ if n == at => 7.into(),
            _ => &back(a, 1) * &Number::ratio(n * n + 1, n - at),
        })
    };
    assert!(definitions(&singular(30, 3), 0).contains("a(3) = 7; a(n) ="));
    let error = guess(&singular(30, 50), 0, None).unwrap_err();
    assert!(error.message().contains("no formula"), "a(50) is not determined");
    // The two roots 1 ± x^2 sqrt(1 - 4x) first differ at x^2.
    let root = unfold(30, |n, _| {
        &binomial(&Number::ratio(1, 2), &n.into()).unwrap() * &Number::from(-4).pow(n).unwrap()
    });
    let terms = [numbers(&[1, 0]), root].concat();
    let view = Window::indexed(&terms, 0, terms.len());
    let formula = equation::algebraic(&view, &Names::with_suffix("")).unwrap().unwrap();
    assert!(formula.lines[0].ends_with("A(0) = 1, A'(0) = 0, A[2] = 1 for A"));
}

/// The first `count` terms of a random sequence of each kind, with words from the comment it should get.
fn planted(random: &mut Rng, count: usize) -> [(&'static str, Vec<Number>); 7] {
    let [p, q, r] = [(); 3].map(|()| Number::ratio(random.i64(1..9), random.i64(1..3)));
    let start = |n: i64, otherwise: Number| if n == 0 { Number::ONE } else { otherwise };
    let linear = |a: &[Number]| &(&p * &back(a, 1)) + &(&q * &back(a, 3));
    let algebraic = unfold(count, |n, a| start(n, &linear(a) + &(&r * &squared(a))));
    let riccati = unfold(count, |n, a| start(n, &(&linear(a) + &squared(a)) * &Number::ratio(1, n.max(1))));
    let exponents = [random.usize(1..4), random.usize(..4), random.usize(..4)];
    [
        ("polynomial", unfold(count, |n, _| recurrence::value(&[p.clone(), q.clone(), r.clone()], n))),
        ("rational generating", unfold(count, |n, a| start(n, linear(a)))),
        ("algebraic equation for the generating", algebraic.clone()),
        ("algebraic equation for the exponential", times_factorials(algebraic)),
        ("recurrence", unfold(count, |n, a| start(n, &linear(a) + &(&Number::from(n * n) * &back(a, 2))))),
        ("differential equation for the exponential", times_factorials(riccati)),
        ("Euler product", euler_product(count, |k| exponents[k % 3])),
    ]
}

#[test]
fn a_formula_from_few_terms_holds_for_later_ones_and_not_for_a_wrong_one() {
    let mut random = Rng::with_seed(11);
    for (kind, mut terms) in (0..3).flat_map(|_| planted(&mut random, 60)) {
        let early = guess(&terms[..40], 0, None).unwrap();
        assert!(early.lines[0].contains(kind), "{kind}: {early:?}");
        assert_eq!(early.lines[1..].join("; "), definitions(&terms, 0));
        terms[39] = &terms[39] + &Number::ONE;
        assert!(guess(&terms[..40], 0, None).is_err(), "{kind}");
    }
}

#[test]
fn terms_past_the_fitted_ones_are_checked_exactly() {
    let mut terms = catalan(230);
    assert!(guess(&terms, 0, None).unwrap().lines[0].ends_with("225 spare terms"));
    terms[229] = &terms[229] + &Number::ONE;
    assert!(guess(&terms, 0, None).is_err());
}

#[test]
fn the_first_prime_does_not_decide() {
    let prime = Number::from(crate::number::reduction::reductions().next().unwrap().field.prime as i64);
    let powers = unfold(8, |n, _| prime.pow(n - 3).unwrap());
    assert!(definitions(&powers, 0).starts_with("A = 1/("));
    // Modulo that prime these are all 1.
    let mut random = Rng::with_seed(2);
    let terms: Vec<_> =
        (0..20).map(|_| &Number::ONE + &(&prime * &Number::from(random.i64(1..1000)))).collect();
    assert!(guess(&terms, 0, None).is_err());
}

#[test]
fn nothing_is_found_in_noise() {
    let mut random = Rng::with_seed(5);
    for (range, count) in [(0..=1, 30), (-1..=1, 24), (0..=9, 16), (1..=1000, 8), (-1 << 60..=1 << 60, 20)] {
        for _ in 0..20 {
            let terms: Vec<_> = (0..count).map(|_| random.i64(range.clone()).into()).collect();
            assert!(guess(&terms, 0, None).is_err(), "{terms:?}");
        }
    }
    let refusal = |terms: &[Number]| guess(terms, 0, None).unwrap_err().to_string();
    let primes = unfold(100, |n, _| (nth_prime(n as u64 + 1).unwrap() as i64).into());
    assert!(refusal(&primes).starts_with("no formula among the kinds tried"));
    assert!(refusal(&[&primes[..15], &numbers(&[0; 30])].concat()).starts_with("no formula"));
    for few in
        [&[][..], &[1, 2, 7], &[0; 40], &[0, 0, 0, 0, 0, 0, 0, 0, 1, 2], &[3, 1, 4, 0, 0, 0, 0, 0, 0, 0]]
    {
        assert!(refusal(&numbers(few)).starts_with("more terms"), "{few:?}");
    }
}

#[test]
fn pade_approximants_of_the_exponential_follow_their_closed_form() {
    let x = Variable::X;
    let over_factorial = |n: i64| factorial(n as u64).unwrap().inverse().unwrap();
    let exponential = unfold(20, |n, _| over_factorial(n));
    for (m, n) in [(0, 0), (2, 1), (0, 4), (5, 0), (9, 10)] {
        let side = |degree: i64, sign: i64| {
            let scale = |k: i64| &Number::from(sign.pow(k as u32)) * &factorial((m + n - k) as u64).unwrap();
            Polynomial::from_dense(x, unfold(degree as usize + 1, |k, _| &choose(degree, k) * &scale(k)))
        };
        let expected = Quotient::new(side(m, 1), side(n, -1)).unwrap();
        assert_eq!(pade(&exponential, m as usize, n as usize, x).unwrap(), expected);
    }
    let geometric = Quotient::new(Polynomial::one(), Polynomial::from_dense(x, numbers(&[1, -1]))).unwrap();
    assert_eq!(pade(&numbers(&[1; 9]), 4, 4, x).unwrap(), geometric);
    assert!(pade(&numbers(&[1, 0, 1]), 1, 1, x).unwrap_err().message().contains("no quotient"));
    assert!(pade(&exponential, 10, 10, x).unwrap_err().message().contains("21 terms"));
}

#[test]
fn a_factor_that_only_excuses_a_term_is_cancelled() {
    let mut terms = unfold(24, |n, _| Number::ratio(1, 2 * n + 1));
    terms[6] = 1000.into();
    assert!(definitions(&terms, 0).ends_with("a(6) = 1000; a(n) = 1/(2*n + 1); A = seq(a)"));
}

#[test]
fn a_long_run_of_zeros_ends_a_sequence() {
    assert_eq!(definitions(&[numbers(&[0, 1, -3]), numbers(&[0; 20])].concat(), 0), "A = x - 3*x^2");
    assert!(guess(&[numbers(&[1, 1]), numbers(&[0; 10])].concat(), 0, None).is_err());
}
