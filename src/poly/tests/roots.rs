use super::*;
use crate::poly::roots;

#[test]
fn planted_roots_are_found_among_irrational_ones() {
    let mut rng = Rng::with_seed(1);
    for round in 0..40 {
        let mut planted = vec![Number::ZERO; round % 2];
        let mut product = dense(X, &[-2, 0, 1]).mul(&dense(X, &[1, 1, 0, 1])).unwrap();
        for kind in KINDS.into_iter().cycle().skip(round).take(round % 6) {
            let divisor = random_number(&mut rng, KINDS[round % 4]);
            planted.push(random_number(&mut rng, kind).divide(&divisor).unwrap());
        }
        for root in &planted {
            let factor = Polynomial::from_dense(X, vec![-root, Number::ONE]);
            product = product.mul(&factor.pow(rng.u64(1..3)).unwrap()).unwrap();
        }
        let found = roots(&product.to_dense(X).unwrap()).unwrap();
        assert!(planted.iter().all(|root| found.iter().filter(|other| *other == root).count() == 1));
        assert!(found.iter().all(|root| planted.contains(root)));
    }
}

#[test]
fn more_roots_than_the_first_prime_has_residues() {
    let product = (1..=120).fold(Polynomial::one(), |product, k| product.mul(&dense(X, &[-k, 1])).unwrap());
    assert_eq!(
        roots(&product.to_dense(X).unwrap()).unwrap(),
        (1..=120).map(Number::from).collect::<Vec<_>>()
    );
}

#[test]
fn a_real_polynomial_may_have_imaginary_roots() {
    let i = Number::imaginary_unit();
    assert_eq!(roots(&numbers(&[1, 0, 1])).unwrap(), [-&i, i]);
    assert_eq!(roots(&numbers(&[5])).unwrap(), []);
}
