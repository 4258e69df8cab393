use super::*;
use crate::base::ErrorKind;
use crate::poly::far_term::{bostan_mori, far_term};
use crate::poly::fiduccia::fiduccia;

fn expansion(numerator: &[Number], denominator: &[Number], length: usize) -> Vec<Number> {
    let mut terms = Vec::new();
    for n in 0..length {
        let start = numerator.get(n).cloned().unwrap_or(Number::ZERO);
        let rest =
            denominator[1..].iter().zip(terms.iter().rev()).fold(start, |rest, (a, b)| &rest - &(a * b));
        terms.push(rest.divide(&denominator[0]).unwrap());
    }
    terms
}

#[test]
fn matches_long_division() {
    let mut rng = Rng::with_seed(1);
    for kind in [Kind::Small, Kind::Fraction, Kind::Gaussian] {
        for (above, below) in [(1, 1), (0, 2), (1, 2), (7, 3), (2, 4), (5, 6), (3, 14), (3, 19), (40, 2)] {
            let (p, q) = (random_numbers(&mut rng, kind, above), random_numbers(&mut rng, kind, below));
            for (n, term) in expansion(&p, &q, 70).iter().enumerate().step_by(3) {
                assert_eq!(far_term(&p, &q, n as u64).unwrap(), *term);
            }
        }
    }
}

#[test]
fn slow_growth_reaches_any_index() {
    let n = 1_000_000_000_000_000_000;
    let term = |denominator: &[i64], n| far_term(&[Number::ONE], &numbers(denominator), n).unwrap();
    assert_eq!(term(&[1, -1, -1, 1], n), Number::from(n as i64 / 2 + 1));
    assert_eq!(term(&[1, 1], u64::MAX), Number::from(-1));
    assert_eq!(term(&[1, 0, -4], n + 1), Number::ZERO);
}

#[test]
fn fast_growth_is_refused() {
    for denominator in
        [&[1, -1, -1][..], &[2, -1], &[1, -1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -1]]
    {
        let error = far_term(&[Number::ONE], &numbers(denominator), 10_000_000_000).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
    }
}

#[test]
fn the_two_methods_agree_on_big_terms() {
    let mut rng = Rng::with_seed(2);
    // The first has a quadratic form with no square to complete.
    let mut cases = vec![(numbers(&[0, 1]), numbers(&[1, 0, -9])), (numbers(&[1]), numbers(&[1, -7]))];
    for (kind, degree) in
        [(Kind::Small, 2), (Kind::Small, 3), (Kind::Small, 6), (Kind::Fraction, 2), (Kind::Gaussian, 2)]
    {
        let q = [Number::ONE].into_iter().chain(random_numbers(&mut rng, kind, degree)).collect();
        cases.push((random_numbers(&mut rng, kind, 4), q));
    }
    let tribonacci = (numbers(&[0, 1]), numbers(&[1, -1, -1, -1]));
    for ((p, q), n) in cases.into_iter().map(|case| (case, 50_000)).chain([(tribonacci, 700_000)]) {
        for n in [n, n + 1] {
            assert_eq!(fiduccia(&p, &q, n).unwrap(), bostan_mori(p.clone(), q.clone(), n).unwrap());
        }
    }
}

#[test]
fn a_far_tribonacci_number_matches_pari() {
    let term = far_term(&numbers(&[0, 1]), &numbers(&[1, -1, -1, -1]), 1_000_000).unwrap();
    assert_eq!(&*term.integer().unwrap() % 1_000_000_007, 71313044.into());
}
