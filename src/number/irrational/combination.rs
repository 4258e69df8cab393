//! Sums of products of atoms with rational exponents. The atoms' own relations are applied elsewhere.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::One;

use super::isolation::Root;
use crate::base::{Error, ErrorKind, Limit, budget};
use crate::number::scalar::Form;
use crate::number::{Number, integer};

/// A number in an order of forms, which for rationals is that of their values.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Key(pub Number);

fn form_order(a: &Number, b: &Number) -> Ordering {
    let rank = |number: &Number| match number.0 {
        Form::Gaussian(_) => 1,
        Form::Algebraic(_) => 2,
        Form::Transcendental(_) => 3,
        _ => 0,
    };
    match (&a.0, &b.0) {
        (Form::Gaussian(a), Form::Gaussian(b)) => {
            form_order(&a[0], &b[0]).then_with(|| form_order(&a[1], &b[1]))
        }
        (Form::Algebraic(a), Form::Algebraic(b)) => a.cmp(b),
        (Form::Transcendental(a), Form::Transcendental(b)) => a.cmp(b),
        _ => a.compare(b).unwrap_or_else(|| rank(a).cmp(&rank(b))),
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Atom {
    /// A prime, or a whole number that is too large to factor. Its exponent lies between 0 and 1.
    Prime(Key),
    /// An algebraic integer that is not negative, with an exponent between 0 and 1: the principal power.
    Radical(Key),
    /// With a whole exponent below its degree.
    Root(Root),
    /// `exp(i*pi)`, with an exponent between -1/4 and 1/4.
    Turn,
    Pi,
    /// Of a real number.
    Exp(Key),
    /// Of a number above 1.
    Log(Key),
    /// Of a positive number.
    Atan(Key),
    /// Of a number between 0 and 1.
    Gamma(Key),
    /// Of a real number.
    Zeta(Key),
    /// A positive constant of which only these digits and this count of decimal places are known.
    Decimal(Key, u32),
    /// A positive constant, with an exponent between 0 and 1.
    Base(Key),
    /// `exp(i*a)` for a real a. Sines and cosines are made of these, and so their identities hold by themselves.
    Phase(Key),
}

/// Atoms ascending, each with an exponent other than zero.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Monomial(pub Vec<(Atom, Number)>);

impl Monomial {
    pub fn of(atom: Atom, exponent: Number) -> Self {
        Self(if exponent.is_zero() { Vec::new() } else { vec![(atom, exponent)] })
    }

    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    pub fn exponent(&self, atom: &Atom) -> Number {
        self.0.iter().find(|(own, _)| own == atom).map_or(Number::ZERO, |(_, exponent)| exponent.clone())
    }

    pub fn mul(&self, other: &Self) -> Self {
        let mut powers = self.0.clone();
        for (atom, exponent) in &other.0 {
            match powers.binary_search_by(|(own, _)| own.cmp(atom)) {
                Ok(place) => powers[place].1 = &powers[place].1 + exponent,
                Err(place) => powers.insert(place, (atom.clone(), exponent.clone())),
            }
        }
        powers.retain(|(_, exponent)| !exponent.is_zero());
        Self(powers)
    }

    /// With each exponent multiplied.
    pub fn pow(&self, factor: &Number) -> Self {
        let powers = self.0.iter().map(|(atom, exponent)| (atom.clone(), exponent * factor));
        Self(powers.filter(|(_, exponent)| !exponent.is_zero()).collect())
    }

    pub fn inverse(&self) -> Self {
        self.pow(&(-1).into())
    }

    pub fn conj(&self) -> Self {
        let mirrored = self.0.iter().map(|(atom, exponent)| match atom {
            Atom::Turn | Atom::Phase(_) => (atom.clone(), -exponent),
            Atom::Radical(radicand) if !radicand.0.is_real() => {
                (Atom::Radical(Key(radicand.0.conj())), exponent.clone())
            }
            Atom::Root(root) => (Atom::Root(root.conj()), exponent.clone()),
            _ => (atom.clone(), exponent.clone()),
        });
        let mut powers: Vec<_> = mirrored.collect();
        powers.sort_by(|a, b| a.0.cmp(&b.0));
        Self(powers)
    }

    pub fn is_real(&self) -> bool {
        self.conj() == *self
    }

    /// Whether each of its atoms is positive, so that a power of it is a power of each.
    pub fn is_positive(&self) -> bool {
        self.0.iter().all(|(atom, _)| match atom {
            Atom::Radical(radicand) => radicand.0.is_real(),
            Atom::Zeta(argument) => (&argument.0 - &Number::ONE).is_positive(),
            Atom::Root(_) | Atom::Turn | Atom::Phase(_) => false,
            _ => true,
        })
    }
}

/// Lexicographic from the highest atom, so that products keep the order.
impl Ord for Monomial {
    fn cmp(&self, other: &Self) -> Ordering {
        let (mut left, mut right) = (self.0.iter().rev(), other.0.iter().rev());
        let sign = |exponent: &Number| form_order(exponent, &Number::ZERO);
        loop {
            match (left.next(), right.next()) {
                (None, None) => return Ordering::Equal,
                (Some(a), Some(b)) if a == b => {}
                (Some(a), Some(b)) if a.0 == b.0 => return form_order(&a.1, &b.1),
                (Some(a), b) if b.is_none_or(|b| a.0 > b.0) => return sign(&a.1),
                (_, b) => return b.map_or(Ordering::Equal, |b| sign(&b.1).reverse()),
            }
        }
    }
}

/// Monomials ascending, each with a coefficient other than zero.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(in crate::number) struct Combination(Vec<(Monomial, Number)>);

impl Combination {
    pub(super) fn single(monomial: Monomial, coefficient: Number) -> Self {
        Self(if coefficient.is_zero() { Vec::new() } else { vec![(monomial, coefficient)] })
    }

    pub(super) fn constant(value: Number) -> Self {
        Self::single(Monomial::default(), value)
    }

    pub(super) fn sum(terms: impl IntoIterator<Item = (Monomial, Number)>) -> Self {
        let mut sums = BTreeMap::<Monomial, Number>::new();
        for (monomial, coefficient) in terms {
            budget::abandon_on(budget::poll().and_then(|()| Limit::Length.check(sums.len() as u64)));
            let sum = sums.entry(monomial).or_insert(Number::ZERO);
            *sum = &*sum + &coefficient;
        }
        Self(sums.into_iter().filter(|(_, sum)| !sum.is_zero()).collect())
    }

    pub(super) fn terms(&self) -> &[(Monomial, Number)] {
        &self.0
    }

    pub fn coefficients(&self) -> impl Iterator<Item = &Number> {
        self.0.iter().map(|(_, coefficient)| coefficient)
    }

    pub(super) fn powers(&self) -> impl Iterator<Item = &(Atom, Number)> {
        self.0.iter().flat_map(|(monomial, _)| &monomial.0)
    }

    pub(super) fn as_constant(&self) -> Option<Number> {
        match &self.0[..] {
            [] => Some(Number::ZERO),
            [(monomial, coefficient)] => monomial.is_one().then(|| coefficient.clone()),
            _ => None,
        }
    }

    pub(super) fn add(&self, other: &Self) -> Self {
        Self::sum(self.0.iter().chain(&other.0).cloned())
    }

    /// The factor must not be zero.
    pub(super) fn scale(&self, factor: &Number) -> Self {
        Self(self.0.iter().map(|(monomial, coefficient)| (monomial.clone(), coefficient * factor)).collect())
    }

    pub(super) fn mul(&self, other: &Self) -> Self {
        /// A product of two terms costs about as much as this many terms of a list.
        const WEIGHT: u64 = 10;
        if self.0.len() as u64 * other.0.len() as u64 * WEIGHT > Limit::Length.get() {
            let most = Limit::Length.get() / WEIGHT;
            let message =
                format!("these numbers are too long to multiply out: the limit is {most} products of terms");
            budget::abandon_on(Err(
                Error::of_kind(ErrorKind::Limit, message).with_help(Limit::Length.how_to_raise())
            ));
        }
        Self::sum(self.0.iter().flat_map(|(a, c)| other.0.iter().map(move |(b, d)| (a.mul(b), c * d))))
    }

    pub(super) fn conj(&self) -> Self {
        Self::sum(self.0.iter().map(|(monomial, coefficient)| (monomial.conj(), coefficient.conj())))
    }

    pub(super) fn is_plainly_real(&self) -> bool {
        self.0.iter().all(|(monomial, coefficient)| coefficient.is_real() && monomial.is_real())
    }

    /// With the other sign for a square root.
    pub(super) fn with_root_negated(&self, root: &Atom) -> Self {
        let signed = |(monomial, coefficient): &(Monomial, Number)| {
            (
                monomial.clone(),
                if monomial.exponent(root).is_zero() { coefficient.clone() } else { -coefficient },
            )
        };
        Self(self.0.iter().map(signed).collect())
    }

    /// The least and the greatest exponent of the atom.
    pub(super) fn span(&self, atom: &Atom) -> [Key; 2] {
        let exponents = || self.0.iter().map(|(monomial, _)| Key(monomial.exponent(atom)));
        [exponents().min(), exponents().max()].map(|end| end.unwrap_or(Key(Number::ZERO)))
    }

    /// The atoms that occur, each once.
    pub(super) fn atoms(&self) -> Vec<&Atom> {
        let mut atoms: Vec<_> = self.powers().map(|(atom, _)| atom).collect();
        atoms.sort();
        atoms.dedup();
        atoms
    }

    /// The quotient, if the division by leading terms leaves no remainder.
    pub(super) fn exact_quotient(&self, divisor: &Self) -> Option<Self> {
        let room = |atom| {
            let ([low, high], [own_low, own_high]) = (self.span(atom), divisor.span(atom));
            (atom, Key(&low.0 - &own_low.0)..=Key(&high.0 - &own_high.0))
        };
        let rooms: Vec<_> = divisor.atoms().into_iter().map(room).collect();
        let ((lead, lead_coefficient), lower) = divisor.0.split_last()?;
        let (over_lead, over_coefficient) = (lead.inverse(), lead_coefficient.inverse().ok()?);
        let (mut rest, mut quotient) = (self.0.iter().cloned().collect::<BTreeMap<_, _>>(), Vec::new());
        while let Some((top, coefficient)) = rest.pop_last() {
            budget::abandon_on(budget::poll());
            if coefficient.is_zero() {
                continue;
            }
            let (step, factor) = (top.mul(&over_lead), &coefficient * &over_coefficient);
            if !rooms.iter().all(|(atom, room)| room.contains(&Key(step.exponent(atom)))) {
                return None;
            }
            for (monomial, coefficient) in lower {
                let entry = rest.entry(monomial.mul(&step)).or_insert(Number::ZERO);
                *entry = &*entry - &(&factor * coefficient);
            }
            quotient.push((step, factor));
        }
        Some(Self::sum(quotient))
    }
}

impl Ord for Combination {
    fn cmp(&self, other: &Self) -> Ordering {
        let mut orders =
            self.0.iter().zip(&other.0).map(|(a, b)| a.0.cmp(&b.0).then_with(|| form_order(&a.1, &b.1)));
        orders.find(|order| order.is_ne()).unwrap_or_else(|| self.0.len().cmp(&other.0.len()))
    }
}

impl Ord for Key {
    fn cmp(&self, other: &Self) -> Ordering {
        form_order(&self.0, &other.0)
    }
}

macro_rules! partial_order_from_total {
    ($($ordered:ty),*) => {$(
        impl PartialOrd for $ordered {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                Some(self.cmp(other))
            }
        }
    )*};
}

partial_order_from_total!(Key, Monomial, Combination);

/// The greatest positive rational of which all these are whole multiples.
pub(super) fn content<'a>(rationals: impl Iterator<Item = &'a Number>) -> Number {
    let (mut above, mut below) = (BigInt::ZERO, BigInt::one());
    for (numerator, denominator) in rationals.filter_map(Number::fraction) {
        above = integer::gcd(&above, &numerator);
        below = integer::mul(&integer::div_rem(&below, &integer::gcd(&below, &denominator)).0, &denominator);
    }
    Number::ratio(above, below)
}
