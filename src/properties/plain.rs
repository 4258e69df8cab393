//! Truncated power series by the schoolbook methods. It shares no code with the engine.

use std::fmt;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

pub(super) fn ratio(above: i64, below: i64) -> BigRational {
    BigRational::new(above.into(), below.into())
}

pub(super) fn factorial(n: usize) -> BigRational {
    (1..=n).map(BigInt::from).product::<BigInt>().into()
}

/// The first terms of a series. Operands have the same length, and so has the result.
#[derive(Clone, PartialEq)]
pub(super) struct Plain(pub Vec<BigRational>);

impl fmt::Display for Plain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}]", self.0.iter().map(ToString::to_string).collect::<Vec<_>>().join(", "))
    }
}

impl Plain {
    pub fn from_fn(length: usize, term: impl FnMut(usize) -> BigRational) -> Self {
        Self((0..length).map(term).collect())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// `x^exponent`, to the same length.
    pub fn monomial(&self, exponent: usize) -> Self {
        Self::from_fn(self.len(), |n| ratio((n == exponent).into(), 1))
    }

    pub fn map(&self, term: impl Fn(usize, &BigRational) -> BigRational) -> Self {
        Self::from_fn(self.len(), |n| term(n, &self.0[n]))
    }

    pub fn scale(&self, factor: &BigRational) -> Self {
        self.map(|_, term| term * factor)
    }

    pub fn plus(&self, constant: &BigRational) -> Self {
        self.map(|n, term| if n == 0 { term + constant } else { term.clone() })
    }

    pub fn add(&self, other: &Self) -> Self {
        self.map(|n, term| term + &other.0[n])
    }

    pub fn sub(&self, other: &Self) -> Self {
        self.map(|n, term| term - &other.0[n])
    }

    fn over_common_denominator(&self) -> (Vec<BigInt>, BigInt) {
        let below = self.0.iter().fold(BigInt::one(), |below, term| below.lcm(term.denom()));
        (self.0.iter().map(|term| term.numer() * (&below / term.denom())).collect(), below)
    }

    pub fn mul(&self, other: &Self) -> Self {
        let ((a, below_a), (b, below_b)) = (self.over_common_denominator(), other.over_common_denominator());
        let below = below_a * below_b;
        self.map(|n, _| BigRational::new((0..=n).map(|i| &a[i] * &b[n - i]).sum(), below.clone()))
    }

    pub fn whole_power(&self, exponent: usize) -> Self {
        (0..exponent).fold(self.monomial(0), |power, _| power.mul(self))
    }

    pub fn compose(&self, inner: &Self) -> Self {
        assert!(inner.0[0].is_zero(), "the argument has a constant term");
        self.0.iter().rev().fold(self.scale(&ratio(0, 1)), |sum, term| sum.mul(inner).plus(term))
    }

    /// The binomial series, for a base with constant term 1.
    pub fn pow(&self, exponent: &BigRational) -> Self {
        let mut next = ratio(1, 1);
        let binomials = Self::from_fn(self.len(), |n| {
            let following = &next * (exponent - ratio(n as i64, 1)) / ratio(n as i64 + 1, 1);
            std::mem::replace(&mut next, following)
        });
        binomials.compose(&self.plus(&ratio(-1, 1)))
    }

    pub fn div(&self, divisor: &Self) -> Self {
        self.mul(&divisor.pow(&ratio(-1, 1)))
    }

    /// The function whose derivatives at zero repeat these four values.
    pub fn periodic(&self, derivatives: [i64; 4]) -> Self {
        self.map(|n, _| ratio(derivatives[n % 4], 1) / factorial(n)).compose(self)
    }

    pub fn exp(&self) -> Self {
        self.periodic([1; 4])
    }

    pub fn log(&self) -> Self {
        let mercator = self.map(|n, _| ratio(if n % 2 == 0 { -1 } else { 1 }, 1)).integral();
        mercator.scale(&ratio(-1, 1)).compose(&self.plus(&ratio(-1, 1)))
    }

    pub fn integral(&self) -> Self {
        self.map(|n, _| if n == 0 { ratio(0, 1) } else { &self.0[n - 1] / ratio(n as i64, 1) })
    }

    /// `x f'`, which loses no term.
    pub fn theta(&self) -> Self {
        self.map(|n, term| term * ratio(n as i64, 1))
    }

    /// For a series `x + ...`, by cancelling one term of `g(self) - x` at a time.
    pub fn converse(&self) -> Self {
        let (mut rest, mut power) = (self.monomial(1), self.monomial(0));
        Self::from_fn(self.len(), |n| {
            let term = rest.0[n].clone();
            (rest, power) = (rest.sub(&power.scale(&term)), power.mul(self));
            term
        })
    }
}
