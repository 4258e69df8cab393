//! The gcd with a product of high powers of a few primes. A series with fractions in its equation has such
//! denominators, each a short multiple of the one before, and so recent ones are kept.

use std::cell::RefCell;

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::{div_rem_magnitudes, gcd_magnitudes, mul_magnitudes};

/// A shorter gcd is quick as it is.
const LEAST_BITS: u64 = 2048;
/// The most by which one denominator may differ from the last.
const STEP_BITS: u64 = 1024;
const KEPT_FAMILIES: usize = 4;
/// The calls between the two denominators that show which primes grow, and the most between two such trials.
const SPACING: u32 = 8;
const LONGEST_WAIT: u32 = 2048;

/// Every prime of `power` divides the short `base`.
struct Family {
    base: BigUint,
    power: BigUint,
}

#[derive(Default)]
struct Recent {
    families: Vec<Family>,
    sample: BigUint,
    misses: u32,
    wait: u32,
}

thread_local! {
    static RECENT: RefCell<Recent> = RefCell::default();
}

fn remainder(a: &BigUint, b: &BigUint) -> BigUint {
    div_rem_magnitudes(a, b).1
}

impl Family {
    /// That of the primes whose powers have grown since an earlier number, if the rest of this one is short.
    fn of(odd: &BigUint, earlier: &BigUint) -> Option<Self> {
        (odd.bits().abs_diff(earlier.bits()) <= STEP_BITS).then_some(())?;
        let common =
            Some(gcd_magnitudes(odd, earlier)).filter(|common| odd.bits() - common.bits() <= STEP_BITS)?;
        let growth = gcd_magnitudes(&div_rem_magnitudes(odd, &common).0, &common);
        let base = Some(gcd_magnitudes(&growth.pow(4), &common)).filter(|base| !base.is_one())?;
        let square = |power: BigUint, _| remainder(&mul_magnitudes(&power, &power), odd);
        let power = gcd_magnitudes(odd, &(0..odd.bits().ilog2()).fold(base.clone(), square));
        (odd.bits() - power.bits() <= STEP_BITS)
            .then(|| Self { base: gcd_magnitudes(&base.pow(4), &power), power })
    }

    /// Moves on to this number, if it is of the family, and gives the rest of it.
    fn cofactor(&mut self, odd: &BigUint) -> Option<BigUint> {
        (odd.bits().abs_diff(self.power.bits()) <= 2 * STEP_BITS && remainder(odd, &self.base).is_zero())
            .then_some(())?;
        // The two are nearly proportional, so Euclid's algorithm takes few steps.
        let power = gcd_magnitudes(odd, &mul_magnitudes(&self.power, &self.base));
        self.power = Some(power).filter(|power| odd.bits() - power.bits() <= 2 * STEP_BITS)?;
        Some(div_rem_magnitudes(odd, &self.power).0)
    }
}

/// `None` unless `b` is of a known family, and `a` has no high power of its primes.
pub(super) fn gcd(a: &BigUint, b: &BigUint) -> Option<BigUint> {
    let twos = b.trailing_zeros().filter(|twos| (b.bits() - twos).min(a.bits()) >= LEAST_BITS)?;
    let odd = b >> twos;
    RECENT.with_borrow_mut(|recent| {
        for family in &mut recent.families {
            if remainder(&odd, &family.base).is_zero() {
                // With a lower power of each prime than the base has, `a` shares no more with any higher one.
                let shared = gcd_magnitudes(a, &family.base);
                let rest = div_rem_magnitudes(&family.base, &shared).0;
                if !remainder(&rest.pow(4), &shared).is_zero() {
                    return None;
                }
                if let Some(cofactor) = family.cofactor(&odd) {
                    return Some(gcd_magnitudes(a, &((cofactor * shared) << twos)));
                }
            }
        }
        recent.misses += 1;
        if recent.misses == recent.wait + 1 {
            recent.sample = odd;
        } else if recent.misses > recent.wait + SPACING {
            let found = Family::of(&odd, &std::mem::take(&mut recent.sample));
            recent.wait = if found.is_some() { 0 } else { (2 * recent.wait + SPACING).min(LONGEST_WAIT) };
            recent.misses = 0;
            found.into_iter().for_each(|family| recent.families.insert(0, family));
            recent.families.truncate(KEPT_FAMILIES);
        }
        None
    })
}
