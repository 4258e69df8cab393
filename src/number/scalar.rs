//! The exact number, in whichever ring it lies, with short forms for the common cases.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::integer;
use super::irrational::{Combination, Spelling, Transcendental};

/// An exact number: a rational, a Gaussian rational, an algebraic number, or a constant such as `pi`.
/// Cloning is cheap. `==` compares forms, and an irrational number may have several.
#[derive(Clone, PartialEq, Eq)]
pub struct Number(pub(super) Form);

/// A Gaussian rational or a residue has exactly one form: the first that can hold it.
#[derive(Clone)]
pub(super) enum Form {
    Small(i64),
    Integer(Arc<BigInt>),
    Fraction(Arc<BigRational>),
    Gaussian(Arc<[Number; 2]>),
    Residue {
        value: u32,
        modulus: u32,
    },
    /// The value and the modulus.
    LargeResidue(Arc<[Number; 2]>),
    Algebraic(Arc<Combination>),
    /// It may be algebraic or even zero, by a relation that is not known.
    Transcendental(Arc<Transcendental>),
}

// `BigRational` compares and hashes through continued fractions; reduced parts need none of that.
impl PartialEq for Form {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Small(a), Self::Small(b)) => a == b,
            (Self::Integer(a), Self::Integer(b)) => a == b,
            (Self::Fraction(a), Self::Fraction(b)) => a.numer() == b.numer() && a.denom() == b.denom(),
            (Self::Gaussian(a), Self::Gaussian(b)) | (Self::LargeResidue(a), Self::LargeResidue(b)) => a == b,
            (Self::Residue { value: a, modulus: m }, Self::Residue { value: b, modulus: n }) => {
                (a, m) == (b, n)
            }
            (Self::Algebraic(a), Self::Algebraic(b)) => a == b,
            (Self::Transcendental(a), Self::Transcendental(b)) => a == b,
            _ => false,
        }
    }
}

impl Eq for Form {}

impl std::hash::Hash for Number {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        match &self.0 {
            Form::Small(n) => n.hash(state),
            Form::Integer(n) => n.hash(state),
            Form::Fraction(q) => (q.numer(), q.denom()).hash(state),
            Form::Gaussian(parts) | Form::LargeResidue(parts) => parts.hash(state),
            Form::Residue { value, modulus } => (value, modulus).hash(state),
            Form::Algebraic(terms) => terms.hash(state),
            Form::Transcendental(quotient) => quotient.hash(state),
        }
    }
}

impl Number {
    pub(crate) const ZERO: Number = Number(Form::Small(0));
    pub(crate) const ONE: Number = Number(Form::Small(1));

    /// `re + im*i`.
    pub fn gaussian(re: BigRational, im: BigRational) -> Self {
        Self::from_parts(re.into(), im.into())
    }

    /// The value, if it is rational.
    pub fn to_rational(&self) -> Option<BigRational> {
        let (numerator, denominator) = self.fraction()?;
        Some(BigRational::new_raw(numerator.into_owned(), denominator.into_owned()))
    }

    /// The real part.
    pub fn re(&self) -> Number {
        match &self.0 {
            Form::Gaussian(parts) => parts[0].clone(),
            Form::Algebraic(_) | Form::Transcendental(_) => match self.conj() {
                mirrored if mirrored == *self => mirrored,
                mirrored => &(self + &mirrored) * &Self::ratio(1, 2),
            },
            _ => self.clone(),
        }
    }

    /// The imaginary part.
    pub fn im(&self) -> Number {
        match &self.0 {
            Form::Gaussian(parts) => parts[1].clone(),
            Form::Algebraic(_) | Form::Transcendental(_) => {
                &(self - &self.conj()) * &Self::from_parts(Self::ZERO, Self::ratio(-1, 2))
            }
            _ => Self::ZERO,
        }
    }

    pub(crate) fn from_count(count: u64) -> Self {
        i64::try_from(count).map_or_else(|_| BigInt::from(count).into(), Self::from)
    }

    pub(crate) fn imaginary_unit() -> Self {
        Self::from_parts(Self::ZERO, Self::ONE)
    }

    /// Both parts must be rational.
    pub(crate) fn from_parts(re: Number, im: Number) -> Self {
        if im.is_zero() { re } else { Self(Form::Gaussian(Arc::new([re, im]))) }
    }

    /// The denominator must be positive and share no factor with the numerator.
    pub(crate) fn from_coprime(numerator: BigInt, denominator: BigInt) -> Self {
        if denominator.is_one() || numerator.is_zero() {
            return numerator.into();
        }
        Self(Form::Fraction(Arc::new(BigRational::new_raw(numerator, denominator))))
    }

    /// Reduces to lowest terms. The denominator must not be zero.
    pub(crate) fn ratio(numerator: impl Into<BigInt>, denominator: impl Into<BigInt>) -> Self {
        let (mut numerator, mut denominator) = (numerator.into(), denominator.into());
        if denominator.is_negative() {
            (numerator, denominator) = (-numerator, -denominator);
        }
        if denominator.is_one() {
            return numerator.into();
        }
        let common = integer::gcd(&numerator, &denominator);
        if common.is_one() {
            return Self::from_coprime(numerator, denominator);
        }
        Self::from_coprime(integer::div_rem(&numerator, &common).0, integer::div_rem(&denominator, &common).0)
    }

    /// Plainly zero. `equals` also decides for a constant.
    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        match &self.0 {
            Form::Small(n) => *n == 0,
            Form::Residue { value, .. } => *value == 0,
            Form::LargeResidue(parts) => matches!(parts[0].0, Form::Small(0)),
            _ => false,
        }
    }

    pub(crate) fn is_one(&self) -> bool {
        matches!(self.0, Form::Small(1))
    }

    pub(crate) fn is_integer(&self) -> bool {
        matches!(self.0, Form::Small(_) | Form::Integer(_))
    }

    pub(crate) fn is_rational(&self) -> bool {
        matches!(self.0, Form::Small(_) | Form::Integer(_) | Form::Fraction(_))
    }

    /// A Gaussian rational, real or not.
    pub(crate) fn is_gaussian(&self) -> bool {
        self.is_rational() || matches!(self.0, Form::Gaussian(_))
    }

    /// What it is, for a message.
    pub(crate) fn kind(&self) -> &'static str {
        match &self.0 {
            Form::Small(_) | Form::Integer(_) => "a whole number",
            Form::Fraction(_) => "a fraction",
            Form::Residue { .. } | Form::LargeResidue(_) => "a residue",
            _ if !self.is_real() => "a complex number",
            Form::Algebraic(_) => "an algebraic number",
            _ => "a real constant",
        }
    }

    /// Rational and below zero. `sign` takes any real number.
    pub(crate) fn is_negative(&self) -> bool {
        match &self.0 {
            Form::Small(n) => *n < 0,
            Form::Integer(n) => n.is_negative(),
            Form::Fraction(q) => q.numer().is_negative(),
            _ => false,
        }
    }

    /// Rational and above zero.
    pub(crate) fn is_positive(&self) -> bool {
        self.is_rational() && !self.is_zero() && !self.is_negative()
    }

    pub(crate) fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Form::Small(n) => Some(n),
            _ => None,
        }
    }

    pub(crate) fn integer(&self) -> Option<Cow<'_, BigInt>> {
        match &self.0 {
            Form::Small(n) => Some(Cow::Owned((*n).into())),
            Form::Integer(n) => Some(Cow::Borrowed(n)),
            _ => None,
        }
    }

    /// Numerator and positive denominator of a rational number.
    pub(crate) fn fraction(&self) -> Option<(Cow<'_, BigInt>, Cow<'_, BigInt>)> {
        match &self.0 {
            Form::Fraction(q) => Some((Cow::Borrowed(q.numer()), Cow::Borrowed(q.denom()))),
            _ => Some((self.integer()?, Cow::Owned(BigInt::one()))),
        }
    }

    /// The least positive integer that makes the rationals in it whole.
    pub(crate) fn denominator(&self) -> Cow<'_, BigInt> {
        match &self.0 {
            Form::Fraction(q) => Cow::Borrowed(q.denom()),
            Form::Gaussian(parts) => Cow::Owned(common_denominator(parts.iter())),
            Form::Algebraic(terms) => Cow::Owned(common_denominator(terms.coefficients())),
            Form::Transcendental(quotient) => Cow::Owned(common_denominator(quotient.coefficients())),
            _ => Cow::Owned(BigInt::one()),
        }
    }

    /// The bits that numerators and denominators take together. A residue never grows, and counts as one.
    pub(crate) fn bits(&self) -> u64 {
        match &self.0 {
            Form::Small(n) => u64::from(64 - n.unsigned_abs().leading_zeros()),
            Form::Integer(n) => n.bits(),
            Form::Fraction(q) => q.numer().bits() + q.denom().bits(),
            Form::Gaussian(parts) => parts[0].bits() + parts[1].bits(),
            Form::Residue { .. } | Form::LargeResidue(_) => 1,
            Form::Algebraic(terms) => terms.coefficients().map(Self::bits).sum::<u64>() + 1,
            Form::Transcendental(quotient) => quotient.coefficients().map(Self::bits).sum::<u64>() + 1,
        }
    }

    /// The order of two rational numbers. `order` takes any real ones.
    pub(crate) fn compare(&self, other: &Number) -> Option<Ordering> {
        if let (Form::Small(a), Form::Small(b)) = (&self.0, &other.0) {
            return Some(a.cmp(b));
        }
        let ((a, b), (c, d)) = (self.fraction()?, other.fraction()?);
        Some(integer::mul(&a, &d).cmp(&integer::mul(&c, &b)))
    }
}

fn common_denominator<'a>(numbers: impl Iterator<Item = &'a Number>) -> BigInt {
    numbers.fold(BigInt::one(), |common, number| {
        let own = number.denominator();
        integer::mul(&integer::div_rem(&own, &integer::gcd(&common, &own)).0, &common)
    })
}

impl From<i64> for Number {
    fn from(n: i64) -> Self {
        Self(Form::Small(n))
    }
}

impl From<BigInt> for Number {
    fn from(n: BigInt) -> Self {
        Self(n.to_i64().map_or_else(|| Form::Integer(Arc::new(n)), Form::Small))
    }
}

impl From<BigRational> for Number {
    fn from(q: BigRational) -> Self {
        let (numerator, denominator) = q.into_raw();
        Self::ratio(numerator, denominator)
    }
}

/// As the language reads it back: `-174611/330`, `2 + 3*i`, `1/2*sqrt(5)`.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Form::Small(n) => write!(f, "{n}"),
            Form::Integer(n) => f.write_str(&integer::to_decimal(n)),
            Form::Fraction(q) => {
                write!(f, "{}/{}", integer::to_decimal(q.numer()), integer::to_decimal(q.denom()))
            }
            Form::Gaussian(parts) => {
                let [re, im] = &**parts;
                match (re.is_zero(), im.is_negative()) {
                    (true, false) => {}
                    (true, true) => f.write_str("-")?,
                    (false, false) => write!(f, "{re} + ")?,
                    (false, true) => write!(f, "{re} - ")?,
                }
                let size = if im.is_negative() { -im } else { im.clone() };
                if size.is_one() { f.write_str("i") } else { write!(f, "{size}*i") }
            }
            _ => f.write_str(&self.spelt(Spelling::Text)),
        }
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
