//! One Bernoulli number: the high bits of its numerator from Euler's product for `zeta(n)`, and
//! the rest from residues modulo small primes. Each method is cheap for its first bits and dear
//! for its last, so together they beat either.
//!
//! The numerator is below `2^size` and the primes multiply to at least `2^known`, so a relative
//! error of `2^-(size - known + 2)` picks the right member of the residue class. The factors left
//! out of Euler's product cost at most half of that. All roundings together count as fewer than
//! `16 n` operations at `GUARD_BITS` more bits.

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::float::{Float, two_pi_squared};
use super::tree::Tree;
use super::{denominator_primes, log2_size, residue};
use crate::base::Result;
use crate::number::special::factorial::{product, whole_factorial};
use crate::number::special::primes::primes_up_to;
use crate::number::special::share::{fold_shared, map_shared};
use crate::number::{Number, integer};

const GUARD_BITS: u64 = 64;
const SHARED_FROM: u64 = 4000;
const PRIMES_PER_JOB: usize = 128;

/// The share of the numerator's bits that residues should supply.
pub(super) fn modular_share(n: u64) -> f64 {
    if n < 1000 { 0.0 } else { 0.33 }
}

/// What one thread has found.
#[derive(Default)]
struct Findings {
    /// `(2 pi)^n`
    power: Option<Float>,
    /// The product of some of the factors `1 - p^-n`, in fixed point.
    euler: Option<BigInt>,
    tree: Option<Tree>,
    /// Primes, each with the numerator's residue.
    residues: Vec<(u64, u64)>,
}

enum Job<'a> {
    Power,
    Tree,
    EulerFactor(u64),
    Residues(&'a [u64]),
}

/// For even `n` from 32 on.
pub(super) fn single(n: u64, modular_share: f64) -> Result<Number> {
    let denominator = product(&denominator_primes(n)?)?;
    let size = log2_size(n) as u64 + denominator.bits() + 2;
    // The primes up to x multiply to about e^x.
    let reach = (log2_size(n) * modular_share * std::f64::consts::LN_2) as u64;
    let mut moduli = primes_up_to(reach.min(residue::PRIMES_BELOW - 1))?;
    moduli.retain(|&p| residue::is_usable(n, p));
    let known = (moduli.iter().map(|&p| (p as f64).log2()).sum::<f64>() as u64).saturating_sub(1);
    let needed = size - known + 2;
    let bits = needed + GUARD_BITS;
    // The terms of zeta past k add up to less than 2 (k + 1)^-n, as k < n - 1.
    let euler_primes = primes_up_to(((needed + 4) as f64 / n as f64).exp2() as u64)?;

    // The long jobs come first, so that the short ones can even out the threads.
    let mut jobs = vec![Job::Power, Job::Tree];
    jobs.extend(euler_primes.into_iter().map(Job::EulerFactor));
    jobs.extend(moduli.chunks(PRIMES_PER_JOB).rev().map(Job::Residues));
    let work = |found: &mut Findings, index: usize| {
        match jobs[index] {
            Job::Power => found.power = Some(two_pi_squared(bits)?.pow(n / 2, bits)?),
            Job::Tree => found.tree = Some(Tree::new(&moduli)?),
            Job::EulerFactor(p) => {
                let so_far = found.euler.get_or_insert_with(|| BigInt::one() << bits);
                *so_far -= over_power(so_far, p, n)?;
            }
            Job::Residues(primes) => {
                for &p in primes {
                    found.residues.push((p, residue::numerator(n, &denominator, p)?));
                }
            }
        }
        Ok(())
    };
    let (mut divisors, mut tree, mut residues) = (Vec::new(), Tree::new(&[])?, Vec::new());
    for found in fold_shared(jobs.len(), n >= SHARED_FROM, work)? {
        divisors
            .extend(found.power.into_iter().chain(found.euler.map(|euler| Float::from_fixed(euler, bits))));
        tree = found.tree.unwrap_or(tree);
        residues.extend(found.residues);
    }
    residues.sort_unstable();

    let estimate = || {
        let divisor =
            divisors[1..].iter().fold(divisors[0].clone(), |product, factor| product.mul(factor, bits));
        let dividend =
            Float::from(whole_factorial(n)?).truncated(bits).mul(&(&denominator << 1u8).into(), bits);
        let size: BigInt = (dividend.div(&divisor, bits).to_fixed(1) + 1) >> 1;
        Ok(if n.is_multiple_of(4) { -size } else { size })
    };
    let ends =
        map_shared(2, n >= SHARED_FROM, |end| if end == 0 { estimate() } else { tree.combine(&residues) })?;
    Ok(Number::from_coprime(nearest(&ends[0], &ends[1], tree.modulus()), denominator))
}

/// `value/p^n`, to within two units.
fn over_power(value: &BigInt, p: u64, n: u64) -> Result<BigInt> {
    if p == 2 {
        return Ok(value >> n);
    }
    let bits = value.bits().saturating_sub((n as f64 * (p as f64).log2()) as u64) + GUARD_BITS;
    let power = Float::from(BigInt::from(p)).pow(n, bits)?;
    Ok(Float::from(value.clone()).div(&power, bits).to_fixed(0))
}

/// The member of a residue class that is nearest to `estimate`.
fn nearest(estimate: &BigInt, member: &BigInt, modulus: &BigInt) -> BigInt {
    let step = integer::div_rem(&(member - estimate), modulus).1;
    if step.abs() << 1u8 > *modulus { estimate + &step - modulus * step.signum() } else { estimate + step }
}
