//! The gamma and zeta functions of real numbers: their exact cases, and intervals for the rest.

use super::Transcendental;
use super::combination::{Atom, Key};
use super::interval::{Enclosed, Failure, Interval, Rectangle};
use crate::base::{Error, Limit, Result};
use crate::number::{Number, special};

impl Number {
    fn real_argument(&self, function: &str) -> Result<Number> {
        if !self.is_real() {
            return Err(Error::new(format!("{function} takes a real number, but this is {}", self.kind())));
        }
        self.decided()
    }

    pub(crate) fn gamma(&self) -> Result<Number> {
        let argument = self.real_argument("gamma")?;
        let whole = argument.rounded_down()?;
        let (rest, steps) = (&argument - &whole, whole.to_i64().ok_or_else(|| Limit::Digits.exceeded())?);
        if rest.is_zero() {
            let pole = || Error::new(format!("gamma has a pole at {steps}"));
            return special::factorial(u64::try_from(steps.saturating_sub(1)).map_err(|_| pole())?);
        }
        let (half, pi) = (Self::ratio(1, 2), Self::pi());
        let atom = |argument| Transcendental::of_atom(Atom::Gamma(Key(argument)));
        let first = match (&rest - &half).sign()? {
            std::cmp::Ordering::Equal => pi.power(&half)?,
            std::cmp::Ordering::Less => atom(rest.clone()),
            // Euler's reflection formula.
            std::cmp::Ordering::Greater => pi.divide(&(&(&pi * &rest).sin()? * &atom(&Self::ONE - &rest)))?,
        };
        if steps >= 0 {
            return Ok(&first * &special::falling(&(&argument - &Self::ONE), steps as u64)?);
        }
        first.divide(&special::falling(&(&rest - &Self::ONE), steps.unsigned_abs())?)
    }

    pub(crate) fn zeta(&self) -> Result<Number> {
        let argument = self.real_argument("zeta")?;
        match argument.to_i64() {
            Some(1) => Err(Error::new("zeta has a pole at 1")),
            Some(0) => Ok(Self::ratio(-1, 2)),
            Some(whole @ ..0) => {
                special::bernoulli(whole.unsigned_abs() + 1)?.divide(&(&argument - &Self::ONE))
            }
            Some(even) if even % 2 == 0 => {
                let factor = special::bernoulli(even as u64)?.divide(&special::factorial(even as u64)?)?;
                let size = if factor.is_negative() { -&factor } else { factor };
                Ok(&(&size * &Self::from(2).pow(even - 1)?) * &Self::pi().pow(even)?)
            }
            _ => Ok(Transcendental::of_atom(Atom::Zeta(Key(argument)))),
        }
    }
}

/// `B(2k)` for k from 1 on, from a table that grows.
fn even_bernoulli_numbers() -> impl Iterator<Item = Result<Number>> {
    let mut table = Vec::new();
    (1..).map(move |k: usize| {
        if table.len() <= 2 * k {
            table = special::bernoulli_table(4 * k as u64 + 16)?;
        }
        Ok(table[2 * k].clone())
    })
}

/// Gamma between 0 and 1, by Stirling's series far to the right. Its error is below the first term left out.
pub(super) fn stirling(argument: &Interval, pi: &Interval) -> Enclosed {
    let precision = argument.precision();
    let whole = |value: i64| Interval::whole(value, precision);
    let steps = precision as i64;
    let rising = (0..steps).try_fold(whole(1), |product, step| product.mul(&argument.add(&whole(step))?))?;
    let far = argument.add(&whole(steps))?;
    let mut sum = far.sub(&whole(1).times_power_of_two(-1))?.mul(&far.log()?)?.sub(&far)?;
    let mut power = whole(1).div(&far)?;
    let step = power.mul(&power)?;
    for (k, bernoulli) in (1..).zip(even_bernoulli_numbers()) {
        let term =
            Interval::rational(&bernoulli?.divide(&(2 * k * (2 * k - 1)).into())?, precision)?.mul(&power)?;
        if term.magnitude() < -(precision as isize) || k > steps {
            sum = sum.widened(term.magnitude())?;
            break;
        }
        (sum, power) = (sum.add(&term)?, power.mul(&step)?);
    }
    sum.exp()?.mul(&pi.times_power_of_two(1).sqrt()?)?.div(&rising)
}

/// Zeta by the Euler-Maclaurin formula. Once s + 2k > 1, its error is below the first term left out.
pub(super) fn euler_maclaurin(exact: &Number, s: &Interval) -> Enclosed {
    let precision = s.precision();
    let whole = |value: i64| Interval::whole(value, precision);
    let below_zero = i64::try_from(-&s.floors()?[0])
        .unwrap_or(if s.sign().is_some_and(|sign| sign.is_gt()) { 0 } else { i64::MAX });
    Limit::Length.check(below_zero.max(0) as u64)?;
    let count = precision as i64 / 2 + below_zero.max(0);
    let inverse_power = |n: i64| match exact.is_rational() {
        true => Rectangle::from(whole(n)).power(&-exact).map(|power| power.re),
        false => whole(n).log()?.mul(s)?.neg().exp(),
    };
    // The powers are completely multiplicative, so only those of primes are computed.
    let mut powers = vec![whole(0), whole(1)];
    for n in 2..=count {
        let least = (2..=n.isqrt()).find(|divisor| n % divisor == 0);
        let power = least.map(|least| powers[least as usize].mul(&powers[(n / least) as usize]));
        powers.push(power.unwrap_or_else(|| inverse_power(n))?);
    }
    let last = powers.pop().ok_or(Failure::TooWide)?;
    let tail = last.mul(&whole(count))?.div(&s.sub(&whole(1))?)?.add(&last.times_power_of_two(-1))?;
    let mut sum = powers.iter().try_fold(tail, |sum, power| sum.add(power))?;
    // s (s + 1) ... (s + 2k - 2) / ((2k)! count^(s + 2k - 1))
    let mut factor = last.mul(s)?.div(&whole(2 * count))?;
    for (k, bernoulli) in (1..).zip(even_bernoulli_numbers()) {
        let term = Interval::rational(&bernoulli?, precision)?.mul(&factor)?;
        if 2 * k > below_zero + 1 && (term.magnitude() < -(precision as isize) || k > 2 * count) {
            return sum.widened(term.magnitude());
        }
        let rise = s.add(&whole(2 * k - 1))?.mul(&s.add(&whole(2 * k))?)?;
        factor = factor.mul(&rise)?.div(&whole((2 * k + 1) * (2 * k + 2)).mul(&whole(count * count))?)?;
        sum = sum.add(&term)?;
    }
    Err(Failure::TooWide)
}
