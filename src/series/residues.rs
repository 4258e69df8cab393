//! Series whose coefficients are residues.
//!
//! The usual algorithms serve, but for those that divide by n. These run on residues while n has an
//! inverse, and after that on exact lifts, whose terms are then reduced.

use super::equations::System;
use super::{Coefficient, Integrality, Recipe, Series, Term};
use crate::base::{Error, Limit, Result, error::attempt};
use crate::number::{Number, special};
use crate::poly::{Polynomial, Quotient};
use crate::series::Weight;

/// A modulus too large to factor is tried with divisors up to this.
const TRIED_DIVISORS: i64 = 1 << 12;
/// A root of a higher degree comes from lifts.
const HIGHEST_ROOT: u32 = 8;

pub(super) fn late_residue() -> Error {
    Error::new("a residue turns up only in later terms of a series of exact numbers")
        .with_help("put `Mod` around the whole series, or make its first term a residue too")
}

/// Every whole number from 1 to just below this has an inverse.
pub(super) fn first_without_inverse(modulus: &Number) -> Result<i64> {
    match modulus.to_i64() {
        Some(word) => {
            Ok(special::factorise(word as u64)?.iter().map(|(prime, _)| *prime as i64).min().unwrap_or(1))
        }
        None if modulus.is_prime_modulus() => Ok(i64::MAX),
        None => {
            let divides = |divisor: &i64| modulus.modulo(&(*divisor).into()).is_ok_and(|rest| rest.is_zero());
            Ok((2..TRIED_DIVISORS).find(divides).unwrap_or(TRIED_DIVISORS))
        }
    }
}

impl Coefficient {
    pub fn modulus(&self) -> Option<Number> {
        match self {
            Self::Number(number) => number.modulus(),
            Self::Row(row) => row.modulus().cloned(),
            Self::Pending(_) => None,
        }
    }

    pub fn modulo(&self, modulus: &Number) -> Result<Self> {
        match self {
            Self::Number(number) => number.modulo(modulus).map(Self::Number),
            Self::Row(row) => row.modulo(modulus).map(Self::from),
            Self::Pending(pending) => Ok(pending.scale(&Number::ONE.modulo(modulus)?)),
        }
    }
}

impl Series {
    pub fn modulus(&self) -> Option<&'static Number> {
        self.variables().modulus()
    }

    /// The residues of its terms. One that does not exist is an error when it is reached.
    pub fn modulo(&self, modulus: &Number) -> Result<Series> {
        match (self.modulus(), self.as_quotient()) {
            (Some(own), _) if own == modulus => return Ok(self.clone()),
            (Some(own), _) => return Err(Number::different_moduli(own, modulus)),
            (_, Some(quotient)) => return Ok(quotient.map_parts(|part| part.modulo(modulus))?.into()),
            _ => {}
        }
        if let Some(series) = self.recomputed_modulo(modulus, Integrality::AtModulus)? {
            return Ok(series);
        }
        if let Some(series) = self.early_terms_modulo(modulus)? {
            return Ok(series);
        }
        let (view, variables) =
            (self.congruent(modulus)?.view()?, self.variables().with_modulus(Some(modulus)));
        Ok(Self::computed(
            variables,
            view.start(),
            Recipe::Termwise(self.clone(), Weight::Other),
            move |_, n| view.term(n),
        ))
    }

    /// How many terms are still to be computed on the way to this one.
    pub fn distance_to(&self, exponent: i64) -> Result<i64> {
        let view = self.view()?;
        Ok((exponent.saturating_sub(view.shift) / view.stretch).saturating_sub(view.node.settled()))
    }

    /// Both as residues, if just one of them has them.
    pub(super) fn in_one_ring(&self, other: &Series) -> Result<Option<[Series; 2]>> {
        match (self.modulus(), other.modulus()) {
            (Some(modulus), None) | (None, Some(modulus)) => {
                Ok(Some([self.modulo(modulus)?, other.modulo(modulus)?]))
            }
            _ => Ok(None),
        }
    }

    /// For a lazy series, where it or the factor has a modulus.
    pub(super) fn scale_by_residue(&self, factor: &Number) -> Result<Series> {
        let modulus = factor.modulus().or_else(|| self.modulus().cloned()).unwrap_or(Number::ONE);
        let (series, factor) = (self.modulo(&modulus)?, factor.modulo(&modulus)?);
        // Zero times a series that has no residues is not known to be zero.
        if factor.is_zero() && self.modulus().is_some() {
            return Ok(factor.into());
        }
        match series.as_lazy() {
            Some(lazy) => Ok(Self::viewing(lazy.view.clone().scaled(&factor), lazy.variables)),
            None => Ok(series.scale(&factor)),
        }
    }

    /// Each residue as a whole number from 0 to the modulus less 1.
    pub fn lift(&self) -> Result<Series> {
        match self.as_quotient().and_then(Quotient::as_polynomial) {
            Some(polynomial) => Ok(polynomial.map_numbers(|residue| Ok(residue.lift()))?.into()),
            None => self.lift_termwise(),
        }
    }

    /// `lift`, as an endless series even if its terms come to an end.
    pub fn lift_termwise(&self) -> Result<Series> {
        if self.modulus().is_none() {
            return Ok(self.clone());
        }
        let view = self.view()?;
        Ok(Self::computed(
            self.variables().with_modulus(None),
            view.start(),
            Recipe::Lift(self.clone()),
            move |_, n| view.term(n)?.into_coefficient()?.map_row(Series::lift).map(Term::plain),
        ))
    }

    /// Some series with these residues, whose numbers are small.
    pub fn some_lift(&self) -> Result<Series> {
        let centred = |part: &Polynomial| part.map_numbers(|residue| Ok(residue.centred_lift()));
        self.as_quotient()
            .map_or_else(|| self.lift(), |quotient| quotient.map_parts(centred).map(Series::from))
    }

    /// An operation that divides its term n by n, and whose residues do not depend on the lift.
    pub(super) fn past_the_characteristic(
        &self,
        operation: impl Fn(&Series) -> Result<Series>,
    ) -> Result<Series> {
        let Some(modulus) = self.modulus() else { return operation(self) };
        Self::spliced(attempt(operation(self))?, operation(&self.some_lift()?)?, modulus)
    }

    /// The terms of `direct` while n has an inverse, and then the residues of `exact`.
    pub(super) fn spliced(direct: Option<Series>, exact: Series, modulus: &Number) -> Result<Series> {
        let (variables, bound) =
            (exact.variables().with_modulus(Some(modulus)), first_without_inverse(modulus)?);
        let Some(direct) = direct.filter(|_| exact.as_quotient().is_none()) else {
            return exact.modulo(modulus);
        };
        let (early, late) = (direct.view_among(variables)?, exact.view()?);
        let start = late.start();
        Ok(Self::computed(variables, start, Recipe::Causal(vec![direct]), move |_, n| {
            if n - start.min(0) < bound { early.term(n) } else { late.term(n) }
        }))
    }

    /// The same series, whose term n waits for the terms of `outer` that it may rest on. A power of the
    /// argument may vanish modulo m, and so hide that one of those has no residue.
    pub(super) fn reading_alongside(&self, outer: &Series, argument: &Series) -> Result<Series> {
        let (view, outer, pace) = (self.view()?, outer.view()?, argument.start()?.max(1));
        Ok(Self::computed(
            self.variables(),
            view.start(),
            Recipe::Termwise(self.clone(), Weight::Other),
            move |_, n| {
                outer.term(n / pace)?;
                view.term(n)
            },
        ))
    }

    /// A power that is not quick to write down. A root needs the first coefficient 1.
    pub(super) fn power_of_residues(&self, exponent: &Number) -> Result<Series> {
        match exponent.to_i64() {
            Some(whole @ 0..) if whole as u64 <= Limit::Length.get() => {
                return self.whole_power(whole as u64);
            }
            // Too long to write down, so it must not pass for a polynomial.
            Some(whole @ 0..) => return Ok(self.whole_power(whole as u64)?.keeping(())),
            Some(whole) => return Series::from(1).div(&self.whole_power(whole.unsigned_abs())?),
            None => {}
        }
        let Some((lowest, lead)) = self.view()?.leading("the base of the power")? else {
            return Ok(self.clone());
        };
        let lead = lead.into_coefficient()?;
        lead.pow(exponent)?;
        let (degree, shift) =
            (u32::try_from(&*exponent.denominator()), (&Number::from(lowest) * exponent).to_i64());
        let (Ok(degree @ 2..=HIGHEST_ROOT), Some(shift), Coefficient::Number(_)) = (degree, shift, &lead)
        else {
            return self.past_the_characteristic(|base| base.general_power(exponent));
        };
        // With g = 1 + h, the equation g^q = f gives each term of h from earlier ones, over q alone.
        let (excess, count) = (self.shifted(-lowest)?.sub(&1.into())?, Number::from(i64::from(degree)));
        let mut rest = System::productive(1, self.variables(), |unknowns| {
            let (rest, mut side) = (unknowns[0].terms_from(1)?, excess.clone());
            for k in 2..=i64::from(degree) {
                side =
                    side.sub(&rest.whole_power(k as u64)?.scale(&special::binomial(&count, &k.into())?))?;
            }
            Ok(vec![side.div(&count.clone().into())?])
        })?;
        rest.swap_remove(0).add(&1.into())?.pow(&(exponent * &count))?.shifted(shift)
    }
}
