//! One partition number, by Rademacher's series in interval arithmetic.

use std::f64::consts::{LN_2, PI};

use super::interval::{Enclosed, Failure, Interval};
use crate::base::{Limit, Result, budget};
use crate::number::Number;

/// Rademacher's bound on what the terms past `count` add up to.
fn remainder(n: f64, count: f64) -> f64 {
    44.0 * PI * PI / (225.0 * (3.0 * count).sqrt())
        + PI * 2f64.sqrt() / 75.0 * (count / (n - 1.0)).sqrt() * (PI / count * (2.0 * n / 3.0).sqrt()).sinh()
}

/// Selberg's form of the Kloosterman sum, without its factor sqrt(k/3).
fn cosine_sum(n: u64, k: u64, pi: &Interval) -> Enclosed<Option<Interval>> {
    let (mut sum, mut residue, mut step) = (None::<Interval>, n % k, 2 % k);
    let whole = |value: u64| Interval::whole(value as i64, pi.precision());
    for l in 0..2 * k {
        // The residue is that of n + (3l^2 + l)/2.
        if residue == 0 {
            let [_, cosine] = pi.mul(&whole(6 * l + 1))?.div(&whole(6 * k))?.sin_cos()?;
            let term = if l % 2 == 0 { cosine } else { cosine.neg() };
            sum = Some(sum.map_or(Ok(term.clone()), |sum| sum.add(&term))?);
        }
        (residue, step) = ((residue + step) % k, (step + 3) % k);
    }
    Ok(sum)
}

fn enclosure(n: u64, bits: f64, guard: usize) -> Enclosed {
    let precision = bits as usize + guard;
    let mut count = 1;
    while remainder(n as f64, count as f64) > 0.24 {
        count += 1;
    }
    let (pi, scale) = (Interval::pi(precision)?, Interval::whole(24 * n as i64 - 1, precision));
    let exponent = pi.mul(&scale.sqrt()?)?.div(&Interval::whole(6, precision))?;
    let mut sum = Interval::whole(0, precision);
    for k in (1..=count).rev() {
        budget::look()?;
        let whole = |value: u64| Interval::whole(value as i64, (bits / k as f64) as usize + guard);
        let Some(cosines) = cosine_sum(n, k, &whole(1).mul(&pi)?)? else { continue };
        let point = whole(1).mul(&exponent)?.div(&whole(k))?;
        let rising = point.exp()?;
        let falling = whole(1).div(&rising)?;
        let twice = rising.add(&falling)?.sub(&rising.sub(&falling)?.div(&point)?)?;
        sum = sum.add(&twice.mul(&cosines)?)?;
    }
    sum.times_power_of_two(1).div(&scale)?.widened(-2)
}

/// For n from 2 on.
pub(crate) fn partition_number(n: u64) -> Result<Number> {
    let bits = PI * (2.0 * n as f64 / 3.0).sqrt() / LN_2;
    Limit::check_bits(bits)?;
    for guard in [64, 256, 1024] {
        match enclosure(n, bits, guard) {
            Ok(interval) => {
                let [below, above] = interval.floors()?;
                if &below + 1 == above && interval.uncertainty() <= 0 {
                    return Ok(above.into());
                }
            }
            Err(Failure::Error(error)) => return Err(error),
            Err(Failure::TooWide) => {}
        }
    }
    Err(Limit::Digits.exceeded())
}
