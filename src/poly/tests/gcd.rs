use super::*;

fn euclid(a: &Polynomial, b: &Polynomial) -> Polynomial {
    if b.is_zero() { a.normalised() } else { euclid(b, &a.div_rem(b).unwrap().1.normalised()) }
}

#[test]
fn one_variable_matches_euclid() {
    let mut rng = Rng::with_seed(1);
    for round in 0..240 {
        let [a, b, common] = [0; 3].map(|_| {
            let terms = rng.usize(1..6);
            random_polynomial(&mut rng, KINDS[round % 4], terms, (4, 0))
        });
        let (a, b) = (a.mul(&common).unwrap(), b.mul(&common).unwrap());
        assert_eq!(a.gcd(&b).unwrap(), euclid(&a, &b));
    }
}

#[test]
fn two_variables_give_the_planted_factor() {
    let mut rng = Rng::with_seed(2);
    for round in 0..120 {
        let shape = [(2, 2), (0, 2), (2, 0)][round % 3];
        let common = random_polynomial(&mut rng, KINDS[round % 4], 3, shape);
        let [a, factor] = [0; 2].map(|_| random_polynomial(&mut rng, Kind::Small, 3, (2, 1)));
        // Coprime, because b - factor*a = 1.
        let b = a.mul(&factor).unwrap().add(&Polynomial::one()).unwrap();
        assert_eq!(a.mul(&common).unwrap().gcd(&b.mul(&common).unwrap()).unwrap(), common.normalised());
    }
}
