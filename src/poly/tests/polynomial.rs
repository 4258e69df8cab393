use super::*;
use crate::base::ErrorKind;
use crate::poly::Variables;

const SHAPES: [(usize, (i64, i64)); 7] =
    [(1, (3, 3)), (3, (4, 0)), (3, (0, 4)), (12, (12, 0)), (20, (4, 4)), (7, (900, 0)), (7, (40, 40))];

fn pairs(seed: u64) -> impl Iterator<Item = (Polynomial, Polynomial)> {
    let mut rng = Rng::with_seed(seed);
    (0..196).map(move |i| {
        let [a, b] = [i % 7, i / 7 % 7].map(|shape| SHAPES[shape]);
        (
            random_polynomial(&mut rng, KINDS[i / 49], a.0, a.1),
            random_polynomial(&mut rng, KINDS[i % 4], b.0, b.1),
        )
    })
}

#[test]
fn sums_and_products_commute_with_evaluation() {
    let (x, y) = (Number::from(2), Number::from(-3));
    for (a, b) in pairs(1) {
        let at = |polynomial: &Polynomial| plain_value(polynomial, &x, &y);
        assert_eq!(at(&a.mul(&b).unwrap()), &at(&a) * &at(&b));
        assert_eq!(at(&a.sub(&b).unwrap()), &at(&a) - &at(&b));
        assert_eq!(a.add(&b).unwrap().sub(&b).unwrap(), a);
    }
}

#[test]
fn evaluation_matches_the_sum_of_terms() {
    let mut rng = Rng::with_seed(2);
    for (a, _) in pairs(2).step_by(2) {
        let (x, y) = (random_number(&mut rng, Kind::Fraction), random_number(&mut rng, Kind::Gaussian));
        let value = a.evaluate(Y, &y).unwrap().evaluate(X, &x).unwrap();
        assert_eq!(value.as_constant(), Some(plain_value(&a, &x, &y)));
    }
    let long = Polynomial::from_dense(X, random_numbers(&mut rng, Kind::Fraction, 2100));
    assert_eq!(
        long.evaluate(X, &2.into()).unwrap().as_constant(),
        Some(plain_value(&long, &2.into(), &Number::ONE))
    );
    let huge = sparse(&[(0, 1), (1, -1), (1_000_000_001, 5)]);
    assert_eq!(huge.evaluate(X, &(-1).into()).unwrap(), dense(X, &[-3]));
    assert_eq!(huge.evaluate(X, &2.into()).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn rows_rebuild_the_polynomial() {
    for (a, _) in pairs(3) {
        for variable in [X, Y, Variable::T] {
            let rows = a.rows(variable);
            assert!(rows.iter().all(|(exponent, row)| a.coefficient(variable, *exponent) == *row));
            assert_eq!((rows[0].0, rows[rows.len() - 1].0), (a.valuation(variable), a.degree(variable)));
            assert_eq!(Polynomial::from_rows(variable, rows).unwrap(), a);
        }
        assert_eq!(a.integral(Y).unwrap().derivative(Y), a);
        assert_eq!(a.integral(X).unwrap().derivative(X), a);
    }
}

#[test]
fn a_cancelled_variable_is_gone_and_a_third_joins() {
    let (x, y) = (dense(X, &[0, 1]), dense(Y, &[0, 1]));
    let both = x.add(&y).unwrap();
    assert_eq!(both.sub(&x).unwrap(), y);
    assert_eq!(both.sub(&both).unwrap().variables(), Variables::NONE);
    assert_eq!(both.mul(&dense(Variable::T, &[1, 1])).unwrap().coefficient(Variable::T, 1), both);
}

#[test]
fn powers_match_repeated_products_and_roots_undo_them() {
    let mut rng = Rng::with_seed(4);
    let long = Polynomial::from_dense(X, random_numbers(&mut rng, Kind::Small, 30));
    for a in pairs(4).map(|(a, _)| a).step_by(5).chain([long]) {
        let mut product = Polynomial::one();
        for exponent in 1..=4 {
            product = product.mul(&a).unwrap();
            assert_eq!(a.pow(exponent).unwrap(), product);
            let root = product.normalised().unwrap().root(exponent as u32).unwrap();
            assert_eq!(root, Some(a.normalised().unwrap()));
        }
    }
}

#[test]
fn a_missing_root_is_found_missing_at_once() {
    assert_eq!(sparse(&[(0, 1), (1, 4), (2_000_000_000, 1)]).root(2).unwrap(), None);
    assert_eq!(dense(X, &[1, 2, 2]).root(2).unwrap(), None);
    assert_eq!(dense(X, &[1; 101]).root(2).unwrap(), None);
    assert_eq!(dense(X, &[2, 4, 2]).root(2).unwrap(), None);
    let huge = sparse(&[(0, 1), (1, -1), (1_000_000_000, 1)]);
    assert_eq!(huge.pow(3).unwrap().root(3).unwrap(), Some(huge));
}

#[test]
fn oversized_results_are_refused() {
    let x = dense(X, &[0, 1]);
    assert_eq!(x.pow(1 << 62).unwrap().term_count(), 1);
    let failures = [
        x.pow(1 << 63),
        x.pow(1 << 62).unwrap().pow(2),
        x.pow(i64::MAX as u64).unwrap().integral(X),
        dense(X, &[1, 1]).pow(1_000_000_000),
        dense(X, &[1, 1]).pow(5_000_000),
    ];
    for failure in failures {
        assert_eq!(failure.unwrap_err().kind(), ErrorKind::Limit);
    }
    assert_eq!(x.pow(1 << 40).unwrap().to_dense(X).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn exact_division_undoes_a_product_and_notices_a_remainder() {
    for (a, b) in pairs(5) {
        let product = a.mul(&b).unwrap();
        assert_eq!(product.trial_division(&b).unwrap(), Some(a));
        if !b.is_constant() {
            assert_eq!(product.add(&Polynomial::one()).unwrap().trial_division(&b).unwrap(), None);
        }
    }
}

#[test]
fn division_leaves_a_smaller_remainder() {
    let mut rng = Rng::with_seed(6);
    for kind in KINDS {
        for (long, short) in [(1, 3), (5, 5), (12, 3), (150, 70)] {
            let [a, b] =
                [long, short].map(|length| Polynomial::from_dense(X, random_numbers(&mut rng, kind, length)));
            if matches!(kind, Kind::Small) || long < 100 {
                let (quotient, remainder) = a.div_rem(&b).unwrap();
                assert!(remainder.degree(X) < b.degree(X));
                assert_eq!(quotient.mul(&b).unwrap().add(&remainder).unwrap(), a);
            }
        }
    }
    assert!(dense(X, &[1, 1]).div_rem(&Polynomial::zero()).is_err());
}
