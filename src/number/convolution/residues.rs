//! The numbers of a factor modulo one group of primes.

use super::profile::{Packed, Profile};
use crate::number::kernel::entries::{CHUNK, Entries};
use crate::number::kernel::field::Field;
use crate::number::kernel::lanes::{Lanes, Simd, vectorised};
use crate::number::kernel::primes::Group;

/// Reciprocals of factorials made for each inversion.
const WINDOW: u32 = 48;
/// Reciprocals of factorials are slow to make again, so they are forgotten only where groups are many.
const SCALED_FORGETTING_FROM_GROUP: usize = 32;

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
struct Reciprocals {
    window: u32,
    first: u32,
    values: Vec<Lanes>,
    last: Factorial,
}

impl Reciprocals {
    fn new(window: u32) -> Self {
        Self { window, first: 0, values: Vec::new(), last: Factorial::default() }
    }

    #[inline(always)]
    fn get<S: Simd>(&mut self, field: Field<S>, n: u32) -> S::Vector {
        if let Some(value) = self.values.get(n.wrapping_sub(self.first) as usize) {
            return field.load(value);
        }
        let last = n.saturating_add(self.window - 1);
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

pub(super) struct Residues {
    pub entries: Entries,
    reciprocals: Reciprocals,
}

impl Default for Residues {
    fn default() -> Self {
        Self { entries: Entries::default(), reciprocals: Reciprocals::new(WINDOW) }
    }
}

impl Residues {
    /// Catches up with the profile, and if `forgetful` lets go of what `remake` can make cheaply.
    #[inline(always)]
    pub fn extend<S: Simd>(
        &mut self,
        field: Field<S>,
        profile: &Profile,
        forgetful: bool,
    ) -> Result<(), Unlucky> {
        let even_scaled = field.group.index >= SCALED_FORGETTING_FROM_GROUP;
        let is_cheap = |numbers| forgetful && profile.are_short_integers(numbers, even_scaled);
        while let Some((start, out)) = self.entries.grow_toward(profile.numbers.len(), is_cheap) {
            convert(field, profile, &profile.numbers[start..], &mut self.reciprocals, out)?;
            field.simd.prefetch(out.as_ptr_range().end.wrapping_add(1));
        }
        Ok(())
    }
}

/// Writes the residues of forgotten numbers, from `start` on.
pub(super) fn remake(group: &'static Group, profile: &Profile, start: usize, out: &mut [Lanes]) {
    let (numbers, reciprocals) = (&profile.numbers[start..], &mut Reciprocals::new(CHUNK as u32));
    let outcome = vectorised!(simd => convert(Field::new(simd, group), profile, numbers, reciprocals, out));
    assert!(outcome.is_ok(), "only integers are forgotten");
}

/// Fills `out` from the first of the numbers. All their denominators share one inversion.
#[inline(always)]
fn convert<S: Simd>(
    field: Field<S>,
    profile: &Profile,
    numbers: &[Packed],
    reciprocals: &mut Reciprocals,
    out: &mut [Lanes],
) -> Result<(), Unlucky> {
    let (mut denominators, mut product) = (Vec::new(), field.one());
    for (index, (number, entry)) in numbers.iter().zip(&mut *out).enumerate() {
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
            value = field.mul(value, reciprocals.get(field, number.factorial));
        }
        if !denominator.is_empty() {
            let denominator = field.residue(denominator);
            (value, product) = (field.mul(value, product), field.mul(product, denominator));
            denominators.push((index, field.store(denominator)));
        }
        *entry = field.store(value);
    }
    if !denominators.is_empty() {
        let mut inverse = field.invert(product).ok_or(Unlucky)?;
        for (index, denominator) in denominators.iter().rev() {
            out[*index] = field.store(field.mul(field.load(&out[*index]), inverse));
            inverse = field.mul(inverse, field.load(denominator));
        }
    }
    Ok(())
}
