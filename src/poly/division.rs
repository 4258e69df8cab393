//! Division of polynomials, with a remainder or exact.

use std::collections::BTreeMap;

use super::packing::{Packed, Packing};
use super::{Polynomial, Variables};
use crate::base::{Error, Limit, Result, budget};
use crate::number::Number;

type Terms = Vec<(i128, Number)>;

impl Polynomial {
    /// Quotient and remainder, in one variable.
    pub fn div_rem(&self, divisor: &Self) -> Result<(Self, Self)> {
        self.div_rem_within(divisor, Limit::Length.get())?.ok_or_else(|| Limit::Length.exceeded())
    }

    /// `None` if the quotient has more than `most` terms.
    pub(super) fn div_rem_within(&self, divisor: &Self, most: u64) -> Result<Option<(Self, Self)>> {
        if let Some(divisor) = divisor.as_constant() {
            return Ok(Some((self.scale(&divisor.inverse()?), Self::zero())));
        }
        let variables = self.variables().union(divisor.variables())?;
        if variables.second().is_some() {
            return Err(Error::new("division with a remainder needs polynomials in one variable"));
        }
        if self.is_zero() {
            return Ok(Some((Self::zero(), Self::zero())));
        }
        let packing = Packing::new(variables, self.degrees_in(variables));
        let parts = long_division(packing.pack(self), &packing.pack(divisor), most)?;
        Ok(parts.map(|(quotient, remainder)| (packing.unpack(0, quotient), packing.unpack(0, remainder))))
    }

    /// The quotient, if there is no remainder.
    pub fn divide_exactly(&self, divisor: &Self) -> Result<Option<Self>> {
        if let Some(divisor) = divisor.as_constant() {
            return Ok(Some(self.scale(&divisor.inverse()?)));
        }
        if self.is_zero() {
            return Ok(Some(Self::zero()));
        }
        let fits = |variable| {
            let room = self.valuation(variable) - divisor.valuation(variable);
            room >= 0 && self.degree(variable) - divisor.degree(variable) >= room
        };
        if !divisor.variables().iter().all(fits) {
            return Ok(None);
        }
        let variables = self.variables();
        let packing = Packing::new(variables, self.degrees_in(variables));
        let (a, b) = (packing.pack(self), packing.pack(divisor));
        let (quotient, remainder) =
            long_division(a, &b, Limit::Length.get())?.ok_or_else(|| Limit::Length.exceeded())?;
        let quotient = packing.unpack(0, quotient);
        // Otherwise the second exponents of the packed product have wrapped round.
        let is_faithful =
            |variable| quotient.degree(variable) == self.degree(variable) - divisor.degree(variable);
        Ok((remainder.is_empty() && variables.iter().all(is_faithful)).then_some(quotient))
    }
}

fn long_division(a: Packed, b: &Packed, most: u64) -> Result<Option<(Terms, Terms)>> {
    let mut rest: BTreeMap<_, _> = a.terms.into_iter().map(|(key, value)| (a.origin + key, value)).collect();
    let ((span, lead), lower) = (&b.terms[b.terms.len() - 1], &b.terms[..b.terms.len() - 1]);
    let mut quotient = Vec::new();
    while let Some(top) = rest.last_entry().filter(|top| *top.key() >= b.origin + span) {
        let (key, value) = top.remove_entry();
        if value.is_zero() {
            continue;
        }
        if quotient.len() as u64 >= most {
            return Ok(None);
        }
        let factor = value.divide(lead)?;
        for (offset, coefficient) in lower {
            budget::poll()?;
            let entry = rest.entry(key - span + offset).or_insert(Number::ZERO);
            *entry = &*entry - &(&factor * coefficient);
        }
        quotient.push((key - span - b.origin, factor));
    }
    quotient.reverse();
    Ok(Some((quotient, rest.into_iter().filter(|(_, value)| !value.is_zero()).collect())))
}
