use super::*;
use crate::base::ErrorKind;

fn euclid(a: &Polynomial, b: &Polynomial) -> Polynomial {
    if b.is_zero() {
        a.normalised().unwrap()
    } else {
        euclid(b, &a.div_rem(b).unwrap().1.normalised().unwrap())
    }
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
        assert_eq!(
            a.mul(&common).unwrap().gcd(&b.mul(&common).unwrap()).unwrap(),
            common.normalised().unwrap()
        );
    }
}

#[test]
fn huge_sparse_inputs_are_never_written_out() {
    const E: i64 = 1_000_000_000;
    let (one, trinomial) = (Polynomial::one(), sparse(&[(0, 1), (1, -1), (E, -1)]));
    let (golden, doubling) = (dense(X, &[1, -1, -1]), dense(X, &[1, -2]));
    let times = |a: &Polynomial, b: &Polynomial| a.mul(b).unwrap();
    let cyclic = |n| sparse(&[(0, 1), (n, -1)]);
    let with_y = |a: &Polynomial, exponent| a.add(&Polynomial::monomial(Number::ONE, Y, exponent)).unwrap();
    let cases = [
        (trinomial.clone(), golden.clone(), one.clone()),
        (trinomial.clone(), cyclic(E), one.clone()),
        (times(&trinomial, &sparse(&[(5, 1)])), sparse(&[(E, 3)]), sparse(&[(5, 1)])),
        (times(&trinomial, &golden), times(&trinomial, &doubling), trinomial.clone()),
        (times(&trinomial, &doubling), times(&golden, &doubling), doubling.clone()),
        (cyclic(E), cyclic(300_000), cyclic(100_000)),
        (cyclic(E), times(&golden, &cyclic(6)), cyclic(2)),
        (with_y(&trinomial, 1), with_y(&golden, 2), one.clone()),
        (
            times(&with_y(&trinomial, 1), &golden),
            times(&with_y(&trinomial, 1), &with_y(&one, 1)),
            with_y(&trinomial, 1),
        ),
    ];
    for (a, b, expected) in cases {
        assert_eq!(a.gcd(&b).unwrap(), expected);
        assert_eq!(b.gcd(&a).unwrap(), expected);
    }
    let unrelated = [1_000_000, 300_007].map(|degree| sparse(&[(0, 1), (degree % 3, -1), (degree, -1)]));
    assert_eq!(unrelated[0].gcd(&unrelated[1]).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(cyclic(E).trial_division(&cyclic(1)).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn sparse_steps_match_euclid() {
    let mut rng = Rng::with_seed(3);
    let mut unit_binomial =
        |highest| sparse(&[(0, 1), (rng.i64(1..highest), if rng.bool() { 1 } else { -1 })]);
    for round in 0..60 {
        let a = unit_binomial([400, 9000][round % 2]).mul(&unit_binomial(12)).unwrap();
        let b = unit_binomial(8).mul(&unit_binomial(12)).unwrap();
        assert_eq!(a.gcd(&b).unwrap(), euclid(&a, &b));
    }
}

#[test]
fn unlucky_primes_are_passed_over() {
    let mut primes = crate::number::reduction::reductions().map(|reduction| reduction.field.prime as i64);
    let [p, q] = [(); 2].map(|()| primes.next().unwrap());
    let common = dense(X, &[1, 3, p]);
    for offset in [p.into(), q.into(), &Number::from(p) * &q.into()] {
        let linear = |constant, slope| Polynomial::from_dense(X, vec![constant, slope]);
        let next = &offset + &Number::ONE;
        for common in [&common, &linear(Number::ONE, next.clone()), &Polynomial::one()] {
            let [a, b] = [Number::ONE, next.clone()]
                .map(|constant| linear(constant, Number::ONE).mul(common).unwrap());
            assert_eq!(a.gcd(&b).unwrap(), *common);
        }
    }
}

#[test]
fn common_strides_in_two_variables_are_taken_out() {
    let one_less = |x, y| {
        let monomial = Polynomial::monomial(Number::ONE, Y, y).shift(X, x).unwrap();
        Polynomial::one().sub(&monomial).unwrap()
    };
    assert_eq!(
        one_less(2_000_000, 6_000_000).gcd(&one_less(3_000_000, 9_000_000)).unwrap(),
        one_less(1_000_000, 3_000_000)
    );
}
