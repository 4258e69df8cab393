//! The primes of the residue system, eight to a group, found as they are needed.

use std::array::from_fn;
use std::sync::{Arc, Mutex, PoisonError};

use super::lanes::{DIGIT_BITS, DIGIT_MASK, LANES, Lanes};

/// Each prime is `c * 2^TWO_ADICITY + 1` with `c < 2^TWO_ADICITY`, so it lies below 2^50.
pub(crate) const TWO_ADICITY: u32 = 25;
pub(crate) const MAX_GROUPS: usize = 4096;
/// The product of each of the first `MAX_GROUPS` groups exceeds two to this power.
pub(crate) const GROUP_BITS: u64 = 399;
/// Digits of an integer that are reduced in one step.
pub(crate) const POWERS: usize = 32;
/// The precision to which a residue over its prime is taken.
pub(crate) const FRACTION_BITS: u32 = 38;

const SMALL_PRIMES: [u64; 24] =
    [3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89, 97];

/// Eight primes and their constants. The Montgomery form of `x` is `x * R`, where `R` is 2^52.
pub(crate) struct Group {
    pub index: usize,
    pub primes: Lanes,
    /// `1 / p` modulo `R`.
    pub inverses: Lanes,
    /// `2^66 / p`, rounded down.
    pub reciprocals: Lanes,
    /// `2^(FRACTION_BITS + 52) / p`, rounded down.
    pub fractions: Lanes,
    /// One, in Montgomery form.
    pub one: Lanes,
    /// `R^(j + 2)`.
    pub powers: [Lanes; POWERS],
    /// A root of unity of order `2^TWO_ADICITY`, in Montgomery form.
    pub root: Lanes,
    #[cfg(target_arch = "x86_64")]
    pub doubles: super::lanes::Doubles,
    /// The roots that transforms have left for later ones.
    pub twiddles: Mutex<Arc<Vec<Lanes>>>,
}

static GROUPS: Mutex<Vec<&'static Group>> = Mutex::new(Vec::new());

impl Group {
    pub fn get(index: usize) -> &'static Group {
        let mut groups = GROUPS.lock().unwrap_or_else(PoisonError::into_inner);
        while groups.len() <= index {
            let below = groups.last().map_or(1 << (2 * TWO_ADICITY), |group| group.primes.0[LANES - 1]);
            let group = Self::below(below, groups.len());
            groups.push(Box::leak(Box::new(group)));
        }
        groups[index]
    }

    fn below(bound: u64, index: usize) -> Self {
        let mut cofactor = bound >> TWO_ADICITY;
        let found: [(u64, u64); LANES] = from_fn(|_| {
            loop {
                cofactor -= 1;
                let candidate = (cofactor << TWO_ADICITY) + 1;
                if let Some(witness) = proth_witness(candidate) {
                    break (candidate, pow_mod(witness, cofactor, candidate));
                }
            }
        });
        let primes = Lanes(found.map(|(prime, _)| prime));
        let times_r = |x: Lanes| Lanes(from_fn(|i| mul_mod(x.0[i], 1 << DIGIT_BITS, primes.0[i])));
        let over_primes = |bits: u32| Lanes(primes.0.map(|p| ((1 << bits) / u128::from(p)) as u64));
        let one = times_r(Lanes([1; LANES]));
        let mut power = one;
        Self {
            index,
            primes,
            // With p = 1 + e, the cube of e vanishes modulo R.
            inverses: Lanes(primes.0.map(|p| (p - 1).wrapping_mul(p - 2).wrapping_add(1) & DIGIT_MASK)),
            reciprocals: over_primes(66),
            fractions: over_primes(FRACTION_BITS + DIGIT_BITS),
            one,
            powers: from_fn(|_| {
                power = times_r(power);
                power
            }),
            root: times_r(Lanes(found.map(|(_, root)| root))),
            #[cfg(target_arch = "x86_64")]
            doubles: super::lanes::Doubles::new(primes),
            twiddles: Mutex::default(),
        }
    }
}

/// A base whose `(n - 1) / 2`th power is -1, which proves `n` prime by Proth's theorem.
fn proth_witness(n: u64) -> Option<u64> {
    if SMALL_PRIMES.iter().any(|&prime| n.is_multiple_of(prime)) {
        return None;
    }
    // By reciprocity, a base is a square modulo a prime `n` just when `n` is one modulo the base.
    let base = SMALL_PRIMES.into_iter().find(|&base| pow_mod(n % base, base / 2, base) != 1)?;
    (pow_mod(base, n / 2, n) == n - 1).then_some(base)
}

pub(crate) fn mul_mod(a: u64, b: u64, modulus: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64
}

pub(crate) fn pow_mod(base: u64, exponent: u64, modulus: u64) -> u64 {
    (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |power, bit| {
        let square = mul_mod(power, power, modulus);
        if exponent >> bit & 1 == 1 { mul_mod(square, base, modulus) } else { square }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_group_is_still_large_enough() {
        let bits: f64 = Group::get(MAX_GROUPS - 1).primes.0.iter().map(|&p| (p as f64).log2()).sum();
        assert!(bits > GROUP_BITS as f64, "{bits}");
    }
}
