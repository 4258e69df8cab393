//! The numbers of a factor modulo one group of primes.

use super::profile::Profile;
use crate::number::kernel::field::Field;
use crate::number::kernel::lanes::{Lanes, Simd};

/// Reciprocals of factorials made for each inversion.
const WINDOW: u32 = 48;

/// A denominator is a multiple of one of the primes, so the residue system cannot be used.
pub(super) struct Unlucky;

/// The last factorial asked for.
#[derive(Default)]
pub(super) struct Factorial(Option<(u32, Lanes)>);

impl Factorial {
    #[inline(always)]
    pub fn get<S: Simd>(&mut self, field: Field<S>, n: u32) -> S::Vector {
        let (from, mut value) = match &self.0 {
            Some((from, value)) if *from <= n => (*from, field.load(value)),
            _ => (0, field.one()),
        };
        let mut k = u64::from(from);
        // Two factors fit in a digit.
        while k + 2 <= u64::from(n.min(1 << 25)) {
            value = field.mul(value, field.small((k + 1) * (k + 2)));
            k += 2;
        }
        for k in k..u64::from(n) {
            value = field.mul(value, field.small(k + 1));
        }
        self.0 = Some((n, field.store(value)));
        value
    }
}

/// The reciprocals of the factorials from `first!` on.
#[derive(Default)]
struct Reciprocals {
    first: u32,
    values: Vec<Lanes>,
    last: Factorial,
}

impl Reciprocals {
    #[inline(always)]
    fn get<S: Simd>(&mut self, field: Field<S>, n: u32) -> S::Vector {
        if let Some(value) = self.values.get(n.wrapping_sub(self.first) as usize) {
            return field.load(value);
        }
        let last = n.saturating_add(WINDOW - 1);
        let mut value = field.invert(self.last.get(field, last)).expect("the primes exceed every factor");
        self.first = n;
        self.values.resize((last - n + 1) as usize, Lanes::ZERO);
        for (k, entry) in self.values.iter_mut().enumerate().rev() {
            *entry = field.store(value);
            value = field.mul(value, field.small(u64::from(n) + k as u64));
        }
        field.load(&self.values[0])
    }
}

#[derive(Default)]
pub(super) struct Residues {
    pub values: Vec<Lanes>,
    reciprocals: Reciprocals,
}

impl Residues {
    /// Catches up with the profile. All the new denominators share one inversion.
    #[inline(always)]
    pub fn extend<S: Simd>(&mut self, field: Field<S>, profile: &Profile) -> Result<(), Unlucky> {
        let new = &profile.numbers[self.values.len()..];
        if self.values.capacity() < profile.numbers.len() {
            self.values.reserve(new.len() + profile.numbers.len().max(WINDOW as usize));
        }
        let (mut denominators, mut product) = (Vec::new(), field.one());
        for number in new {
            let (numerator, denominator) = (profile.numerator(number), profile.denominator(number));
            let mut value = match numerator {
                [] => field.zero,
                [digit] => field.small(*digit),
                _ => field.residue(numerator),
            };
            if number.negative {
                value = field.sub(field.zero, value);
            }
            if number.factorial > 1 && !numerator.is_empty() {
                value = field.mul(value, self.reciprocals.get(field, number.factorial));
            }
            if !denominator.is_empty() {
                let denominator = field.residue(denominator);
                (value, product) = (field.mul(value, product), field.mul(product, denominator));
                denominators.push((self.values.len(), field.store(denominator)));
            }
            self.values.push(field.store(value));
        }
        field.simd.prefetch(self.values.as_ptr_range().end.wrapping_add(1));
        if !denominators.is_empty() {
            let Some(mut inverse) = field.invert(product) else {
                self.values.truncate(profile.numbers.len() - new.len());
                return Err(Unlucky);
            };
            for (index, denominator) in denominators.iter().rev() {
                self.values[*index] = field.store(field.mul(field.load(&self.values[*index]), inverse));
                inverse = field.mul(inverse, field.load(denominator));
            }
        }
        Ok(())
    }
}
