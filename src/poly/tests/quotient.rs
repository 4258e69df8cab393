use super::*;
use crate::poly::Quotient;

fn random_quotient(rng: &mut Rng, kind: Kind, degrees: (i64, i64)) -> Quotient {
    let [numerator, denominator] = [0; 2].map(|_| {
        let terms = rng.usize(1..4);
        random_polynomial(rng, kind, terms, degrees)
    });
    Quotient::new(numerator, denominator).unwrap()
}

fn value(quotient: &Quotient, x: &Number, y: &Number) -> Number {
    plain_value(quotient.numerator(), x, y).divide(&plain_value(quotient.denominator(), x, y)).unwrap()
}

fn assert_reduced(quotient: &Quotient) {
    assert_eq!(quotient.numerator().gcd(quotient.denominator()).unwrap(), Polynomial::one());
    assert!(quotient.denominator().lowest_coefficient().is_one());
}

#[test]
fn field_identities_hold_as_equality() {
    let mut rng = Rng::with_seed(1);
    for round in 0..60 {
        let [a, b] =
            [0; 2].map(|_| random_quotient(&mut rng, KINDS[round % 4], [(3, 0), (3, 0), (1, 1)][round % 3]));
        let (sum, product) = (a.add(&b).unwrap(), a.mul(&b).unwrap());
        assert_eq!(sum.add(&b.scale(&(-1).into())).unwrap(), a);
        assert_eq!(product.div(&b).unwrap(), a);
        assert_eq!(a.pow(-2).unwrap().mul(&a).unwrap(), Quotient::from(Number::ONE).div(&a).unwrap());
        let slope = |quotient: &Quotient| quotient.derivative(X).unwrap();
        assert_eq!(slope(&product), slope(&a).mul(&b).unwrap().add(&a.mul(&slope(&b)).unwrap()).unwrap());
        [&sum, &product, &slope(&product)].into_iter().for_each(assert_reduced);
    }
}

#[test]
fn substitution_commutes_with_evaluation() {
    let mut rng = Rng::with_seed(2);
    let (x, y) = (Number::ratio(101, 7), Number::ratio(-13, 103));
    for round in 0..60 {
        let shape = [(3, 0), (1, 1), (0, 2)][round % 3];
        let outer = random_quotient(&mut rng, KINDS[round % 4], shape);
        let [f, g] = [(1, 1), (1, 0)].map(|shape| random_quotient(&mut rng, Kind::Fraction, shape));
        let expected = value(&outer, &value(&f, &x, &y), &value(&g, &x, &y));
        let result = outer.substitute(&[(X, f), (Y, g)]).unwrap();
        assert_eq!(value(&result, &x, &y), expected);
        assert_reduced(&result);
    }
}

#[test]
fn substitution_is_simultaneous_and_sparse() {
    let (x, y) = (dense(X, &[0, 1]), dense(Y, &[0, 1]));
    let huge = |a: &Polynomial, b: &Polynomial| Quotient::from(a.pow(1 << 40).unwrap().sub(b).unwrap());
    assert_eq!(
        huge(&x, &y).substitute(&[(X, y.clone().into()), (Y, x.clone().into())]).unwrap(),
        huge(&y, &x)
    );
}

#[test]
fn poles_and_zero_divisors_are_errors() {
    let geometric = Quotient::new(Polynomial::one(), dense(X, &[1, -1])).unwrap();
    assert!(geometric.substitute(&[(X, Number::ONE.into())]).unwrap_err().message().contains("pole"));
    assert!(Quotient::new(dense(X, &[1, 1]), Polynomial::zero()).is_err());
    assert!(Quotient::from(Number::ZERO).pow(-1).is_err());
    assert!(geometric.div(&Number::ZERO.into()).is_err());
}
