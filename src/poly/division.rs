//! Division of polynomials, with a remainder or exact.

use std::collections::BTreeMap;

use num_integer::Integer;

use super::packing::{Packed, Packing, spread};
use super::{Polynomial, Powers, Variable};
use crate::base::{Error, Limit, Result, budget};
use crate::number::{Number, convolution};

/// Up to this many terms of a quotient are found one by one.
const SCHOOLBOOK_TERMS: usize = 32;

type PackedTerms = Vec<(i128, Number)>;

/// The terms of a quotient and of a remainder.
struct Parts {
    quotient: PackedTerms,
    remainder: PackedTerms,
}

impl Polynomial {
    /// Quotient and remainder, in one variable.
    pub fn div_rem(&self, divisor: &Self) -> Result<(Self, Self)> {
        if let Some(divisor) = divisor.as_constant() {
            return Ok((self.scale(&divisor.inverse()?), Self::zero()));
        }
        let variables = self.variables().union(divisor.variables())?;
        if variables.second().is_some() {
            return Err(Error::new("division with a remainder needs polynomials in one variable"));
        }
        if self.is_zero() {
            return Ok((Self::zero(), Self::zero()));
        }
        let packing = Packing::new(variables, Powers::zeros(1)).expect("one variable always fits");
        let parts = divide(packing.pack(self), &packing.pack(divisor))?;
        Ok((packing.unpack(0, parts.quotient), packing.unpack(0, parts.remainder)))
    }

    /// The quotient, if there is no remainder. The divisor should very likely be a factor: a division
    /// that fails can first fill the gaps of a sparse polynomial with ever larger numbers.
    pub(super) fn trial_division(&self, divisor: &Self) -> Result<Option<Self>> {
        if let Some(divisor) = divisor.as_constant() {
            return Ok(Some(if divisor.is_one() { self.clone() } else { self.scale(&divisor.inverse()?) }));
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
        if divisor.term_count() == 1 {
            let lower = |rest: Self, variable| rest.shift(variable, -divisor.degree(variable));
            let quotient = divisor.variables().iter().try_fold(self.clone(), lower)?;
            return Ok(Some(quotient.scale(&divisor.lowest_coefficient().inverse()?)));
        }
        let variables = self.variables();
        let Some(packing) =
            Packing::new(variables, self.degrees_in(variables)).filter(|_| variables.count() <= 2)
        else {
            return self.division_by_leading_terms(divisor);
        };
        let (mut a, mut b) = (packing.pack(self), packing.pack(divisor));
        let origin = std::mem::take(&mut a.origin) - std::mem::take(&mut b.origin);
        if origin < 0 {
            return Ok(None);
        }
        let parts = divide(a, &b)?;
        let quotient = packing.unpack(origin, parts.quotient);
        // Otherwise the second exponents of the packed product have wrapped round.
        let is_faithful =
            |variable| quotient.degree(variable) == self.degree(variable) - divisor.degree(variable);
        Ok((parts.remainder.is_empty() && variables.iter().all(is_faithful)).then_some(quotient))
    }

    /// Stops at the first term of the quotient that has a power out of range.
    fn division_by_leading_terms(&self, divisor: &Self) -> Result<Option<Self>> {
        let variables = self.variables();
        let room: Vec<_> =
            variables.iter().map(|variable| self.degree(variable) - divisor.degree(variable)).collect();
        let divisor = divisor.terms_in(variables);
        let ((lead, lead_value), lower) = (&divisor[divisor.len() - 1], &divisor[..divisor.len() - 1]);
        let (inverse, mut quotient) = (lead_value.inverse()?, Vec::new());
        let mut rest: BTreeMap<_, _> = self.terms_in(variables).iter().cloned().collect();
        while let Some((top, value)) = rest.pop_last() {
            if value.is_zero() {
                continue;
            }
            let step: Powers = top.iter().zip(lead.iter()).map(|(own, lead)| own - lead).collect();
            if !step.iter().zip(&room).all(|(exponent, room)| (0..=*room).contains(exponent)) {
                return Ok(None);
            }
            let factor = &value * &inverse;
            for (powers, value) in lower {
                budget::poll()?;
                let entry = rest.entry(powers.plus(&step)?).or_insert(Number::ZERO);
                *entry = &*entry - &(&factor * value);
            }
            quotient.push((step, factor));
            Limit::Length.check((quotient.len() + rest.len()) as u64)?;
        }
        quotient.reverse();
        Ok(Some(Self::from_sorted(variables, quotient)))
    }

    /// Like `trial_division`, but also where the quotient would be too long to write out.
    pub(super) fn is_multiple_of(&self, divisor: &Self) -> Result<bool> {
        match (self.variables().first(), self.variables().second()) {
            (Some(variable), None)
                if self.degree(variable) / 256 / self.term_count() as i64 > divisor.degree(variable) =>
            {
                Ok(self.remainder_by_powering(divisor, variable)?.is_zero())
            }
            _ => Ok(self.trial_division(divisor)?.is_some()),
        }
    }

    /// Horner's rule, with each gap crossed by repeated squaring, or for nothing if no rest is carried.
    fn remainder_by_powering(&self, divisor: &Self, variable: Variable) -> Result<Self> {
        let (mut rest, mut above) = (Self::zero(), self.degree(variable));
        for (powers, value) in self.terms().rev() {
            if !rest.is_zero() {
                let gap = above - powers[0];
                let mut power = Self::one();
                for bit in (0..=gap.ilog2()).rev() {
                    power = power.mul(&power)?.shift(variable, gap >> bit & 1)?.div_rem(divisor)?.1;
                }
                rest = rest.mul(&power)?.div_rem(divisor)?.1;
            }
            (rest, above) = (rest.add(&Self::constant(value.clone()))?, powers[0]);
        }
        rest.shift(variable, above)?.div_rem(divisor).map(|(_, rest)| rest)
    }
}

fn divide(a: Packed, b: &Packed) -> Result<Parts> {
    let stride = a.stride().gcd(&b.stride()).gcd(&a.origin).gcd(&b.origin);
    let fills =
        |packed: &Packed, part| (packed.origin + packed.span()) / stride < part * packed.terms.len() as i128;
    // Packing leaves gaps between the rows, and wider ones in the divisor.
    if !fills(&a, 8) || !fills(b, 16) {
        return sparse_division(a, b);
    }
    let descending = |packed: &Packed| {
        let low_zeros = std::iter::repeat_n(Number::ZERO, (packed.origin / stride) as usize);
        packed.to_dense(stride).into_iter().rev().chain(low_zeros).collect::<Vec<_>>()
    };
    let (mut rest, divisor) = (descending(&a), descending(b));
    let length = (rest.len() + 1).saturating_sub(divisor.len());
    let (quotient, remainder) = rest.split_at_mut(length);
    divide_series(quotient, &divisor)?;
    subtract_overhang(remainder, quotient, &divisor)?;
    let terms = |part: &[Number]| {
        spread(part.iter().rev().cloned().collect(), stride).filter(|(_, value)| !value.is_zero()).collect()
    };
    Ok(Parts { quotient: terms(quotient), remainder: terms(remainder) })
}

/// In place, by halves: unlike Newton's iteration, this meets no number larger than the answer's.
fn divide_series(terms: &mut [Number], divisor: &[Number]) -> Result<()> {
    if terms.len() > SCHOOLBOOK_TERMS && divisor.len() > SCHOOLBOOK_TERMS {
        let (low, high) = terms.split_at_mut(terms.len() / 2);
        divide_series(low, divisor)?;
        subtract_overhang(high, low, divisor)?;
        return divide_series(high, divisor);
    }
    for n in 0..terms.len() {
        budget::poll()?;
        let known = convolution::dot(terms[..n].iter().rev().zip(&divisor[1..]));
        terms[n] = (&terms[n] - &known).divide(&divisor[0])?;
    }
    Ok(())
}

/// Takes from `rest` the terms of `found * divisor` that lie past the end of `found`.
fn subtract_overhang(rest: &mut [Number], found: &[Number], divisor: &[Number]) -> Result<()> {
    budget::poll()?;
    let found = &found[found.len().saturating_sub(divisor.len())..];
    let product = convolution::multiply(found, &divisor[..divisor.len().min(found.len() + rest.len())]);
    for (entry, term) in rest.iter_mut().zip(product.iter().skip(found.len())) {
        *entry = &*entry - term;
    }
    Ok(())
}

fn sparse_division(a: Packed, b: &Packed) -> Result<Parts> {
    let mut rest: BTreeMap<_, _> = a.terms.into_iter().map(|(key, value)| (a.origin + key, value)).collect();
    let ((span, lead), lower) = (&b.terms[b.terms.len() - 1], &b.terms[..b.terms.len() - 1]);
    let mut quotient = Vec::new();
    while let Some(top) = rest.last_entry().filter(|top| *top.key() >= b.origin + span) {
        let (key, value) = top.remove_entry();
        let factor = value.divide(lead)?;
        for (offset, coefficient) in lower {
            budget::poll()?;
            let place = key - span + offset;
            let entry = &rest.remove(&place).unwrap_or(Number::ZERO) - &(&factor * coefficient);
            if !entry.is_zero() {
                rest.insert(place, entry);
            }
        }
        quotient.push((key - span - b.origin, factor));
        // A rest shorter than the divisor cannot vanish before it meets the next lower term.
        if quotient.len().is_power_of_two() && rest.range(key - span..).next().is_some() {
            let next = rest.range(..key - span).next_back().map_or(0, |(place, _)| *place);
            let steps = (key - next.max(b.origin)) / span - 2;
            Limit::Length.check(steps.max(0) as u64)?;
        }
        Limit::Length.check(quotient.len() as u64)?;
    }
    quotient.reverse();
    Ok(Parts { quotient, remainder: rest.into_iter().collect() })
}
