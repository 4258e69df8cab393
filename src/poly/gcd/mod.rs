//! Greatest common divisors, pieced together from their images modulo primes.
//!
//! A prime that spares the leading coefficients gives an image at least as high as the true gcd,
//! so a candidate that is as high as an image and divides both polynomials is the gcd.

mod brown;
pub(super) mod dense;
mod multivariate;
mod sparse;

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_integer::Integer;

use super::{Polynomial, Powers, Variables};
use crate::base::{Error, Result, budget};
use crate::number::Number;
use crate::number::reduction::{Reduction, Residues, reductions};

/// The exponents of a term in at most two variables.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Pair {
    first: i64,
    second: i64,
}

/// Non-zero terms modulo a prime, ascending.
type Image = Vec<(Pair, u64)>;

impl Polynomial {
    /// Its lowest term has coefficient 1.
    pub fn gcd(&self, other: &Self) -> Result<Self> {
        self.common_factor(other, true)
    }

    /// The gcd. Without patience it may be a lesser factor, where the coefficients are constants.
    fn common_factor(&self, other: &Self, is_patient: bool) -> Result<Self> {
        let joint = self.variables().union(other.variables())?;
        if let Some(modulus) = joint.modulus() {
            if !modulus.is_prime_modulus() {
                return Err(Error::new(format!(
                    "polynomials have no gcd modulo {modulus}, which is not prime"
                )));
            }
            if self.variables().modulus() != other.variables().modulus() {
                return self.modulo(modulus)?.gcd(&other.modulo(modulus)?);
            }
        }
        if self.is_zero() || other.is_zero() {
            return self.add(other)?.normalised();
        }
        if self.is_constant() || other.is_constant() {
            return Ok(Self::one());
        }
        let monomial = self.common_monomial(other)?;
        if self.term_count() == 1 || other.term_count() == 1 {
            return Ok(monomial);
        }
        self.without_monomial()?.gcd_without_monomials(&other.without_monomial()?, is_patient)?.mul(&monomial)
    }

    fn common_monomial(&self, other: &Self) -> Result<Self> {
        let lowest = |variable| self.valuation(variable).min(other.valuation(variable));
        self.variables()
            .iter()
            .try_fold(Self::one(), |monomial, variable| monomial.shift(variable, lowest(variable)))
    }

    fn without_monomial(&self) -> Result<Self> {
        self.variables()
            .iter()
            .try_fold(self.clone(), |rest, variable| rest.shift(variable, -self.valuation(variable)))
    }

    fn gcd_without_monomials(&self, other: &Self, is_patient: bool) -> Result<Self> {
        if self == other {
            return self.normalised();
        }
        // A variable that only one of them has cannot be in the gcd.
        for (a, b) in [(self, other), (other, self)] {
            if let Some(own) = a.variables().iter().find(|&variable| !b.variables().contains(variable)) {
                return a
                    .rows(own)
                    .iter()
                    .try_fold(b.clone(), |common, (_, row)| common.common_factor(row, is_patient));
            }
        }
        let mut strides = Powers::zeros(self.variables().count());
        for (powers, _) in self.terms().chain(other.terms()) {
            strides
                .iter_mut()
                .zip(powers.iter())
                .for_each(|(stride, exponent)| *stride = exponent.gcd(stride));
        }
        if strides.iter().all(|stride| *stride <= 1) {
            return match (self.is_gaussian() && other.is_gaussian(), self.variables().count()) {
                (true, ..=2) => modular_gcd(&self.primitive()?, &other.primitive()?),
                (true, _) => multivariate::gcd(&self.primitive()?, &other.primitive()?, is_patient),
                (false, _) => multivariate::gcd(self, other, is_patient),
            };
        }
        let with_exponents = |polynomial: &Self, change: fn(i64, i64) -> i64| {
            let mut terms = polynomial.terms_in(self.variables()).into_owned();
            for (powers, _) in &mut terms {
                powers
                    .iter_mut()
                    .zip(strides.iter())
                    .for_each(|(own, stride)| *own = change(*own, *stride.max(&1)));
            }
            Self::from_sorted(self.variables(), terms)
        };
        let [a, b] = [self, other].map(|whole| with_exponents(whole, |exponent, stride| exponent / stride));
        Ok(with_exponents(&a.common_factor(&b, is_patient)?, |exponent, stride| exponent * stride))
    }

    /// The quotient by a known factor.
    pub fn cofactor(&self, factor: &Self) -> Result<Self> {
        self.trial_division(factor)?.ok_or_else(|| Error::new("a common factor failed to divide"))
    }

    /// What is left of each of the two without their gcd, and the gcd.
    pub(super) fn cancel(&self, other: &Self) -> Result<[Self; 3]> {
        let common = match self.variables().union(other.variables())?.modulus() {
            Some(modulus) if self.variables().modulus() != other.variables().modulus() => {
                return self.modulo(modulus)?.cancel(&other.modulo(modulus)?);
            }
            Some(_) if self.is_zero() || other.is_zero() => Self::one(),
            Some(modulus) if !modulus.is_prime_modulus() => self.common_monomial(other)?,
            _ => self.common_factor(other, false)?,
        };
        Ok([self.cofactor(&common)?, other.cofactor(&common)?, common])
    }
}

/// For Gaussian integer coefficients and the same variables.
fn modular_gcd(a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
    let is_real = a.terms().chain(b.terms()).all(|(_, value)| value.is_rational());
    // The gcd that leads with either of the two leading coefficients has no denominators.
    let lead = std::cmp::min_by_key(a.highest_coefficient(), b.highest_coefficient(), Number::bits);
    let mut lift = Lift::default();
    for reduction in reductions() {
        budget::poll()?;
        let Some(plus) = image_of_gcd(reduction, [a, b], &lead)? else { continue };
        if height(&plus) == Pair::default() {
            return Ok(Polynomial::one());
        }
        let minus =
            if is_real { Some(plus.clone()) } else { image_of_gcd(reduction.conjugate(), [a, b], &lead)? };
        let Some(minus) = minus else { continue };
        if height(&plus) == height(&minus) && lift.is_confirmed_by(reduction, &plus, &minus)? {
            let candidate = lift.polynomial(a.variables()).primitive()?;
            if a.is_multiple_of(&candidate)? && b.is_multiple_of(&candidate)? {
                return candidate.normalised();
            }
        }
    }
    Err(Error::new("the coefficients of a common factor are too large to find"))
}

fn height(image: &Image) -> Pair {
    image.last().map_or(Pair::default(), |(powers, _)| *powers)
}

/// `None` if the leading term vanishes.
fn image(reduction: Reduction, polynomial: &Polynomial) -> Result<Option<Image>> {
    let terms = polynomial.terms().map(|(powers, value)| {
        let place = Pair { first: powers[0], second: powers[1] };
        budget::poll().map(|()| (place, reduction.of(value).unwrap_or(0)))
    });
    let mut image = terms.collect::<Result<Image>>()?;
    let keeps_lead = image.last().is_some_and(|(_, value)| *value != 0);
    image.retain(|(_, value)| *value != 0);
    Ok(keeps_lead.then_some(image))
}

/// The gcd of the images that leads with the image of `lead`.
fn image_of_gcd(reduction: Reduction, [a, b]: [&Polynomial; 2], lead: &Number) -> Result<Option<Image>> {
    let (Some(left), Some(right), Some(lead)) =
        (image(reduction, a)?, image(reduction, b)?, reduction.of(lead))
    else {
        return Ok(None);
    };
    let field = reduction.field;
    let mut common = if a.variables().second().is_some() {
        brown::gcd(field, left, right)?
    } else {
        let terms = |image: Image| image.into_iter().map(|(powers, value)| (powers.first, value)).collect();
        let common = sparse::gcd(field, terms(left), terms(right))?;
        common.into_iter().map(|(exponent, value)| (Pair { first: exponent, second: 0 }, value)).collect()
    };
    let factor = field.mul(lead, field.inverse(common[common.len() - 1].1));
    common.iter_mut().for_each(|(_, value)| *value = field.mul(*value, factor));
    Ok(Some(common))
}

/// The least coefficients that agree with the lowest images so far.
#[derive(Default)]
struct Lift {
    height: Option<Pair>,
    /// The terms in the order in which they turned up, which is that of their real and imaginary parts.
    places: Vec<Pair>,
    parts: Residues,
}

impl Lift {
    /// Takes in the images under a map and its conjugate, and tells whether they changed nothing.
    fn is_confirmed_by(&mut self, reduction: Reduction, plus: &Image, minus: &Image) -> Result<bool> {
        match self.height {
            Some(known) if known < height(plus) => return Ok(false),
            Some(known) if known == height(plus) => {}
            _ => *self = Self { height: Some(height(plus)), ..Self::default() },
        }
        let mut known: BTreeSet<_> = self.places.iter().copied().collect();
        self.places
            .extend(plus.iter().chain(minus).map(|(place, _)| *place).filter(|place| known.insert(*place)));
        let at = |image: &Image, place| {
            image.binary_search_by_key(place, |term| term.0).map_or(0, |at| image[at].1)
        };
        let images = self.places.iter().flat_map(|place| reduction.parts(at(plus, place), at(minus, place)));
        self.parts.include(reduction.field, &images.collect::<Vec<_>>())
    }

    fn polynomial(&self, variables: Variables) -> Polynomial {
        let term = |(place, [re, im]): (&Pair, &[BigInt; 2])| {
            (
                Powers::Few([place.first, place.second]),
                Number::from_parts(re.clone().into(), im.clone().into()),
            )
        };
        Polynomial::from_unsorted(
            variables,
            self.places.iter().zip(self.parts.integers().as_chunks().0).map(term).collect(),
        )
    }
}
