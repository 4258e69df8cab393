use super::*;
use crate::number::special;
use crate::poly::{bernoulli_polynomial, faulhaber, from_falling, interpolate, power_sum, to_falling};

fn at(coefficients: &[Number], point: i64) -> Number {
    let polynomial = Polynomial::from_dense(X, coefficients.to_vec());
    polynomial.evaluate(X, &point.into()).unwrap().lowest_coefficient()
}

#[test]
fn interpolation_recovers_a_polynomial_from_spare_values() {
    let mut rng = Rng::with_seed(1);
    for length in 0..16 {
        let coefficients = random_numbers(&mut rng, KINDS[length % 4], length);
        let values: Vec<_> = (0..length + length % 3).map(|point| at(&coefficients, point as i64)).collect();
        assert_eq!(interpolate(&values).unwrap(), coefficients);
        assert_eq!(from_falling(&to_falling(&coefficients).unwrap()).unwrap(), coefficients);
    }
}

#[test]
fn a_change_of_basis_gives_stirling_numbers() {
    let power = dense(X, &[0, 1]).pow(9).unwrap().to_dense(X).unwrap();
    assert_eq!(
        to_falling(&power).unwrap(),
        (0..=9).map(|k| special::stirling2(9, k).unwrap()).collect::<Vec<_>>()
    );
    assert_eq!(
        from_falling(&power).unwrap(),
        (0..=9).map(|k| special::stirling1(9, k).unwrap()).collect::<Vec<_>>()
    );
}

#[test]
fn power_sums_match_direct_sums() {
    for m in (0..20).chain([1001]) {
        let power = |base: i64, exponent| Number::from(base).pow(exponent).unwrap();
        let direct = (1..=30).fold(Number::ZERO, |sum, base| &sum + &power(base, m));
        assert_eq!(at(&faulhaber(m as u64).unwrap(), 30), direct);
        let bernoulli = bernoulli_polynomial(m as u64 + 1).unwrap();
        assert_eq!(&at(&bernoulli, 8) - &at(&bernoulli, 7), &power(7, m) * &(m + 1).into());
        assert_eq!(bernoulli[0], special::bernoulli(m as u64 + 1).unwrap());
    }
    assert!(faulhaber(u64::MAX).is_err());
}

#[test]
fn one_power_sum_is_a_value_of_the_polynomial() {
    let mut rng = Rng::with_seed(2);
    for m in (0..24).chain([1000, 1001]) {
        let polynomial = Polynomial::from_dense(X, faulhaber(m).unwrap());
        let whole = (-3..14).chain([500, 501, 502, 1_000_000, i64::MIN]).map(Number::from);
        for point in whole.chain(KINDS.into_iter().flat_map(|kind| random_numbers(&mut rng, kind, 1))) {
            let expected = polynomial.evaluate(X, &point).unwrap().lowest_coefficient();
            assert!(power_sum(m, &point).unwrap() == expected, "exponent {m} at {point}");
        }
    }
    assert_eq!(power_sum(u64::MAX, &Number::ONE).unwrap(), Number::ONE);
    for point in [2, -1, i64::MAX] {
        assert!(power_sum(u64::MAX, &point.into()).is_err());
    }
}
