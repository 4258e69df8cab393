//! Field operations, powers and roots of numbers.

use std::borrow::Cow;
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::scalar::Form;
use super::{Number, integer, irrational, residue};
use crate::base::{Error, Limit, Result};

fn without<'a>(n: &'a BigInt, divisor: &BigInt) -> Cow<'a, BigInt> {
    if divisor.is_one() { Cow::Borrowed(n) } else { Cow::Owned(integer::div_rem(n, divisor).0) }
}

impl Number {
    /// Numerator and denominator, if each fits a signed word.
    pub(crate) fn word_fraction(&self) -> Option<(i64, i64)> {
        match &self.0 {
            Form::Small(n) => Some((*n, 1)),
            Form::Fraction(q) => Some((q.numer().to_i64()?, q.denom().to_i64()?)),
            _ => None,
        }
    }
}

/// The gcd of a word and a positive word.
fn word_gcd(n: i64, positive: i64) -> i64 {
    integer::gcd_words(n.unsigned_abs(), positive.unsigned_abs()) as i64
}

fn add_word_fractions((a, b): (i64, i64), (c, d): (i64, i64)) -> Number {
    let shared = word_gcd(b, d);
    let sum = i128::from(a) * i128::from(d / shared) + i128::from(c) * i128::from(b / shared);
    let cancels = word_gcd((sum % i128::from(shared)) as i64, shared);
    let denominator = i128::from(b / shared) * i128::from(d / cancels);
    Number::from_coprime((sum / i128::from(cancels)).into(), denominator.into())
}

fn mul_word_fractions((a, b): (i64, i64), (c, d): (i64, i64)) -> Number {
    let (ad, cb) = (word_gcd(a, d), word_gcd(c, b));
    let (numerator, denominator) =
        (i128::from(a / ad) * i128::from(c / cb), i128::from(b / cb) * i128::from(d / ad));
    Number::from_coprime(numerator.into(), denominator.into())
}

/// Where the arithmetic on two numbers is done, unless both are rational.
enum Ring {
    Gaussian,
    Residues,
    Irrational,
}

impl Number {
    fn joint_ring(&self, other: &Number) -> Ring {
        match () {
            _ if self.is_residue() || other.is_residue() => Ring::Residues,
            _ if self.is_gaussian() && other.is_gaussian() => Ring::Gaussian,
            _ => Ring::Irrational,
        }
    }
}

impl Add for &Number {
    type Output = Number;

    fn add(self, other: &Number) -> Number {
        match (&self.0, &other.0) {
            (Form::Small(a), Form::Small(b)) => {
                a.checked_add(*b).map_or_else(|| (BigInt::from(*a) + b).into(), Number::from)
            }
            (Form::Small(0), _) => other.clone(),
            (_, Form::Small(0)) => self.clone(),
            (Form::Integer(a), Form::Integer(b)) => (&**a + &**b).into(),
            (Form::Integer(a), Form::Small(b)) | (Form::Small(b), Form::Integer(a)) => (&**a + b).into(),
            _ => {
                if let (Some(a), Some(b)) = (self.word_fraction(), other.word_fraction()) {
                    return add_word_fractions(a, b);
                }
                let (Some((a, b)), Some((c, d))) = (self.fraction(), other.fraction()) else {
                    return match self.joint_ring(other) {
                        Ring::Gaussian => {
                            Number::from_parts(&self.re() + &other.re(), &self.im() + &other.im())
                        }
                        Ring::Residues => residue::add(self, other),
                        Ring::Irrational => irrational::add(self, other),
                    };
                };
                if b.is_one() && d.is_one() {
                    return (&*a + &*c).into();
                }
                // Only a factor that the denominators share can cancel.
                let shared = integer::gcd(&b, &d);
                let (b_rest, d_rest) = (without(&b, &shared), without(&d, &shared));
                let sum = integer::mul(&a, &d_rest) + integer::mul(&c, &b_rest);
                let cancels = integer::gcd(&sum, &shared);
                Number::from_coprime(
                    without(&sum, &cancels).into_owned(),
                    integer::mul(&b_rest, &without(&d, &cancels)),
                )
            }
        }
    }
}

impl Neg for &Number {
    type Output = Number;

    fn neg(self) -> Number {
        match &self.0 {
            Form::Small(n) => n.checked_neg().map_or_else(|| (-BigInt::from(*n)).into(), Number::from),
            Form::Integer(n) => (-&**n).into(),
            Form::Fraction(q) => Number::from_coprime(-q.numer(), q.denom().clone()),
            Form::Gaussian(parts) => Number::from_parts(-&parts[0], -&parts[1]),
            _ => self * &Number::from(-1),
        }
    }
}

impl Sub for &Number {
    type Output = Number;

    fn sub(self, other: &Number) -> Number {
        match (&self.0, &other.0) {
            (Form::Small(a), Form::Small(b)) if let Some(difference) = a.checked_sub(*b) => difference.into(),
            (Form::Integer(a), Form::Integer(b)) => (&**a - &**b).into(),
            _ => self + &-other,
        }
    }
}

impl Mul for &Number {
    type Output = Number;

    fn mul(self, other: &Number) -> Number {
        match (&self.0, &other.0) {
            (Form::Small(a), Form::Small(b)) => {
                a.checked_mul(*b).map_or_else(|| (BigInt::from(*a) * b).into(), Number::from)
            }
            (Form::Small(0), _) | (_, Form::Small(0)) if !self.is_residue() && !other.is_residue() => {
                Number::ZERO
            }
            (Form::Small(1), _) => other.clone(),
            (_, Form::Small(1)) => self.clone(),
            (Form::Integer(a), Form::Small(b)) | (Form::Small(b), Form::Integer(a)) => {
                integer::mul_word(a, *b).into()
            }
            (Form::Integer(a), Form::Integer(b)) => integer::mul(a, b).into(),
            _ => {
                if let (Some(a), Some(b)) = (self.word_fraction(), other.word_fraction()) {
                    return mul_word_fractions(a, b);
                }
                let (Some((a, b)), Some((c, d))) = (self.fraction(), other.fraction()) else {
                    return match self.joint_ring(other) {
                        Ring::Gaussian => {
                            let (a, b, c, d) = (self.re(), self.im(), other.re(), other.im());
                            Number::from_parts(&(&a * &c) - &(&b * &d), &(&a * &d) + &(&b * &c))
                        }
                        Ring::Residues => residue::mul(self, other),
                        Ring::Irrational => irrational::mul(self, other),
                    };
                };
                if b.is_one() && d.is_one() {
                    return integer::mul(&a, &c).into();
                }
                let (ad, cb) = (integer::gcd(&a, &d), integer::gcd(&c, &b));
                Number::from_coprime(
                    integer::mul(&without(&a, &ad), &without(&c, &cb)),
                    integer::mul(&without(&b, &cb), &without(&d, &ad)),
                )
            }
        }
    }
}

impl Number {
    /// The sum, in the digits of this number where no one else holds them.
    #[inline]
    pub(crate) fn plus(mut self, other: &Number) -> Number {
        if matches!((&self.0, &other.0), (Form::Integer(_), Form::Integer(_))) {
            self.add_product(&Number::ONE, other);
            return self;
        }
        &self + other
    }

    /// Adds `factor * term`, in place where no one else holds the digits.
    #[inline]
    pub(crate) fn add_product(&mut self, factor: &Number, term: &Number) {
        if let (Form::Small(sum), Form::Small(factor), Form::Small(term)) = (&mut self.0, &factor.0, &term.0)
            && let Some(total) = factor.checked_mul(*term).and_then(|product| product.checked_add(*sum))
        {
            *sum = total;
        } else if let (Form::Integer(sum), Form::Small(factor), Form::Integer(term)) =
            (&mut self.0, &factor.0, &term.0)
            && let Some(sum) = Arc::get_mut(sum)
        {
            match factor {
                1 => *sum += &**term,
                -1 => *sum -= &**term,
                _ => *sum += integer::mul_word(term, *factor),
            }
            sum.to_i64().into_iter().for_each(|word| *self = word.into());
        } else if !matches!(term.0, Form::Small(0)) {
            *self =
                if matches!(factor.0, Form::Small(-1)) { &*self - term } else { &*self + &(factor * term) };
        }
    }

    pub(crate) fn conj(&self) -> Number {
        match &self.0 {
            Form::Gaussian(parts) => Self::from_parts(parts[0].clone(), -&parts[1]),
            _ => irrational::conj(self),
        }
    }

    pub(crate) fn inverse(&self) -> Result<Number> {
        match self.fraction() {
            Some((a, _)) if a.is_zero() => Err(Error::division_by_zero()),
            Some((a, b)) => Ok(Self::from_coprime(&*b * a.signum(), a.abs())),
            None if self.is_gaussian() => Ok(&self.conj() * &(self * &self.conj()).inverse()?),
            None if self.is_residue() => residue::inverse(self),
            None => irrational::inverse(self),
        }
    }

    pub(crate) fn divide(&self, divisor: &Number) -> Result<Number> {
        match (&self.0, &divisor.0) {
            (_, Form::Small(0)) => Err(Error::division_by_zero()),
            (Form::Small(a), Form::Small(b)) if a.checked_rem(*b) == Some(0) => Ok((a / b).into()),
            (_, Form::Small(1)) => Ok(self.clone()),
            (Form::Small(a), Form::Small(b @ 1..)) => {
                let common = word_gcd(*a, *b);
                Ok(Self::from_coprime((a / common).into(), (b / common).into()))
            }
            // Recurrences divide exactly as a rule, which one pass shows.
            (Form::Integer(a), Form::Small(b)) => {
                let (quotient, remainder) = integer::div_rem(a, &(*b).into());
                Ok(&Number::from(quotient) + &Number::ratio(remainder, *b))
            }
            _ if let Some(modulus) = self.modulus().or_else(|| divisor.modulus()) => {
                Ok(&self.modulo(&modulus)? * &divisor.modulo(&modulus)?.inverse()?)
            }
            _ => Ok(self * &divisor.inverse()?),
        }
    }

    /// The greatest integer not above a rational number. `rounded_down` takes any real one.
    pub(crate) fn floor(&self) -> Option<Number> {
        if self.is_integer() {
            return Some(self.clone());
        }
        let (a, b) = self.fraction()?;
        let toward_zero = integer::div_rem(&a, &b).0;
        Some(if a.is_negative() { toward_zero - 1 } else { toward_zero }.into())
    }

    /// An integer power; 0^0 is 1.
    pub(crate) fn pow(&self, exponent: i64) -> Result<Number> {
        if self.is_residue() {
            return residue::power(self, &exponent.into());
        }
        if let Some(power) = irrational::power_of_monomial(self, &exponent.into())? {
            return Ok(power);
        }
        let base = if exponent < 0 { self.inverse()? } else { self.clone() };
        let exponent = exponent.unsigned_abs();
        if let Form::Small(n) = base.0
            && let Some(power) = u32::try_from(exponent).ok().and_then(|exponent| n.checked_pow(exponent))
        {
            return Ok(power.into());
        }
        if !base.is_unit_or_zero() {
            Limit::check_bits((base.bits() as f64 - 0.5) * exponent as f64)?;
        }
        if let Some((a, b)) = base.fraction() {
            return Ok(Self::from_coprime(integer::pow(&a, exponent), integer::pow(&b, exponent)));
        }
        let mut power = Self::ONE;
        for bit in (0..64 - exponent.leading_zeros()).rev() {
            power = &power * &power;
            if exponent >> bit & 1 == 1 {
                power = &power * &base;
            }
        }
        Ok(power)
    }

    /// One of 0, 1, -1, i and -i, whose powers never grow.
    fn is_unit_or_zero(&self) -> bool {
        self.bits() <= 1
    }

    /// The principal power, except that an odd root of a negative number is the real one.
    pub(crate) fn power(&self, exponent: &Number) -> Result<Number> {
        if let Some(exponent) = exponent.to_i64() {
            return self.pow(exponent);
        }
        if self.is_residue() || exponent.is_residue() {
            return residue::power(self, exponent);
        }
        if self.is_one() {
            return Ok(Self::ONE);
        }
        if self.is_zero() {
            return match exponent.re().sign()? {
                std::cmp::Ordering::Greater => Ok(Self::ZERO),
                _ => Err(Error::division_by_zero()),
            };
        }
        let Some((numerator, denominator)) = exponent.fraction() else {
            return (exponent * &self.log()?).exp();
        };
        let root = u32::try_from(&*denominator).ok().and_then(|degree| self.root(degree));
        match (root, i64::try_from(&*numerator)) {
            (Some(root), Ok(numerator)) => root.pow(numerator),
            (Some(root), Err(_)) if root.is_unit_or_zero() => {
                root.pow(i64::try_from(&*numerator % 4).unwrap_or(0))
            }
            (Some(root), Err(_)) => irrational::power_of_monomial(&root, &numerator.into_owned().into())?
                .ok_or_else(|| Limit::Digits.exceeded()),
            (None, _) => irrational::fractional_power(self, exponent),
        }
    }

    /// Among the Gaussian rationals: the real root if there is one, else the principal root by repeated square roots.
    pub(crate) fn root(&self, degree: u32) -> Option<Number> {
        if degree == 1 {
            return Some(self.clone());
        }
        if let Some((a, b)) = self.fraction()
            && (!a.is_negative() || degree % 2 == 1)
        {
            let exact = |n: &BigInt| {
                Some(integer::root(n, degree)).filter(|root| integer::pow(root, degree.into()) == *n)
            };
            return Some(Self::from_coprime(exact(&a.abs())? * a.signum(), exact(&b)?));
        }
        if degree % 2 == 1 || !self.is_gaussian() {
            return None;
        }
        let half = Self::ratio(1, 2);
        let modulus = (self * &self.conj()).root(2)?;
        let re = (&(&modulus + &self.re()) * &half).root(2)?;
        let im = (&(&modulus - &self.re()) * &half).root(2)?;
        Self::from_parts(re, if self.im().is_negative() { -&im } else { im }).root(degree / 2)
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use num_rational::BigRational;

    use super::integer::tests::random_integer;
    use super::*;

    #[test]
    fn fractions_around_a_word_match_num_rational() {
        let rng = &mut Rng::with_seed(1);
        let mut part = || match rng.u64(1..80) {
            70.. => BigInt::from([i64::MIN, i64::MAX, 1, 6][rng.usize(..4)]),
            bits => random_integer(rng, bits),
        };
        for _ in 0..3000 {
            let (p, q) = (BigRational::new(part(), part()), BigRational::new(part(), part()));
            let (a, b) = (Number::from(p.clone()), Number::from(q.clone()));
            assert_eq!(&a + &b, (&p + &q).into());
            assert_eq!(&a - &b, (&p - &q).into());
            assert_eq!(&a * &b, (&p * &q).into());
            assert_eq!(a.divide(&b).unwrap(), (&p / &q).into());
            assert_eq!(&a - &a, Number::ZERO);
        }
    }
}
