use super::*;
use crate::base::ErrorKind;
use crate::poly::far_term;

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
        for (above, below) in [(1, 1), (0, 2), (1, 2), (7, 3), (2, 4), (5, 6), (3, 14), (40, 2)] {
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
