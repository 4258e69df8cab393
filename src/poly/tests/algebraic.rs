use super::*;
use crate::number::{convolution, special};
use crate::poly::algebraic::recurrence;
use crate::poly::recurrence::Recurrence;

const TERMS: usize = 40;

fn equation(rows: &[&[i64]]) -> Vec<Vec<Number>> {
    rows.iter().map(|row| numbers(row)).collect()
}

fn rows_of(polynomial: &Polynomial) -> Vec<Vec<Number>> {
    (0..=polynomial.degree(Y)).map(|j| polynomial.coefficient(Y, j).to_dense(X).unwrap()).collect()
}

/// The series with `y = start + x F(x, y)`, by iteration.
fn solution(start: &Number, f: &Polynomial) -> Vec<Number> {
    let mut y = vec![start.clone()];
    for known in 1..TERMS {
        let value = rows_of(f).iter().rev().fold(vec![Number::ZERO], |sum, row| {
            let product = convolution::multiply(&sum, &y);
            let at = |values: &[Number], i| values.get(i).cloned().unwrap_or(Number::ZERO);
            (0..known).map(|i| &at(&product, i) + &at(row, i)).collect()
        });
        y.push(value[known - 1].clone());
    }
    y
}

/// The terms start at `x^valuation`. Most must be predicted, and none wrongly.
fn assert_obeyed(rule: &Recurrence, terms: &[Number], valuation: i64) {
    let mut predicted = 0;
    for (index, term) in terms.iter().enumerate() {
        let earlier = |j| index.checked_sub(j).map_or(Number::ZERO, |at| terms[at].clone());
        if let Some(value) = rule.next(index as i64 + valuation, earlier) {
            assert_eq!(value, *term);
            predicted += 1;
        }
    }
    assert!(predicted >= terms.len() / 3);
}

#[test]
fn trees_of_any_arity_have_a_first_order_recurrence() {
    for arity in 2..=8 {
        let mut rows = equation(&[&[1], &[-1]]);
        rows.resize(arity, Vec::new());
        rows.push(numbers(&[0, 1]));
        let rule = recurrence(&rows).unwrap().unwrap();
        assert_eq!(rule.coefficients.len(), 2);
        let count = |n: i64| {
            let size = Number::from(arity as i64 * n + 1);
            special::binomial(&size, &n.into()).unwrap().divide(&size).unwrap()
        };
        assert_obeyed(&rule, &(0..TERMS as i64).map(count).collect::<Vec<_>>(), 0);
    }
}

#[test]
fn random_equations_with_extra_and_repeated_factors() {
    let mut rng = Rng::with_seed(1);
    let y = dense(Y, &[0, 1]);
    for round in 0..36 {
        let kind = [Kind::Small, Kind::Fraction, Kind::Gaussian, Kind::Small][round % 4];
        let (start, f) =
            (random_number(&mut rng, kind), random_polynomial(&mut rng, kind, 3, (1, 2 + round as i64 % 2)));
        let minimal =
            f.shift(X, 1).unwrap().add(&Polynomial::constant(start.clone())).unwrap().sub(&y).unwrap();
        let extra = [Polynomial::one(), minimal.clone(), y.mul(&dense(X, &[1, 1])).unwrap()];
        let rule = recurrence(&rows_of(&minimal.mul(&extra[round % 3]).unwrap())).unwrap().unwrap();
        assert_obeyed(&rule, &solution(&start, &f), 0);
    }
}

#[test]
fn a_root_with_a_pole_obeys_the_same_recurrence() {
    let rule = recurrence(&equation(&[&[1], &[-1], &[0, 1]])).unwrap().unwrap();
    let catalan = solution(&Number::ONE, &dense(Y, &[0, 0, 1]));
    let other: Vec<_> = [Number::ONE].into_iter().chain(catalan.iter().map(|term| -term)).collect();
    assert_obeyed(&rule, &other, -1);
}

#[test]
fn costly_or_empty_equations_have_none() {
    let mut rng = Rng::with_seed(2);
    let crowded: Vec<_> = (0..9).map(|_| random_numbers(&mut rng, Kind::Small, 6)).collect();
    assert!(recurrence(&crowded).unwrap().is_none());
    assert!(recurrence(&equation(&[&[1, 1], &[0]])).unwrap().is_none());
    assert!(recurrence(&[]).unwrap().is_none());
}
