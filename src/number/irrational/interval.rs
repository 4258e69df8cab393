//! Interval arithmetic: each end is rounded outwards, so a result holds the true value.

use std::cmp::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use dashu_float::round::mode::{Down, Up};
use dashu_float::round::{Round, Rounded};
use dashu_float::{Context, FBig, FpError};
use dashu_int::IBig;
use dashu_int::ops::{BitTest, UnsignedAbs};
use num_bigint::BigInt;
use num_traits::Signed;

use crate::base::{Limit, Result, budget};
use crate::number::{Number, integer};

type Float = dashu_float::Repr<2>;

/// From this many bits on, a function is computed on a thread of its own, so that Ctrl-C need not wait for it.
const SLOW_BITS: usize = 1 << 13;
/// Past this binary exponent a number has more digits than any limit allows.
const FARTHEST: isize = 1 << 44;

#[derive(Clone)]
pub(super) struct Interval {
    low: Float,
    high: Float,
    /// The bits to which results are rounded.
    precision: usize,
}

/// Why there is no interval.
pub(super) enum Failure {
    /// An operand may be zero or negative, as far as this precision shows.
    TooWide,
    Error(crate::base::Error),
}

impl From<crate::base::Error> for Failure {
    fn from(error: crate::base::Error) -> Self {
        Self::Error(error)
    }
}

pub(super) type Enclosed<T = Interval> = Result<T, Failure>;

fn end<R: Round>(result: Result<Rounded<FBig<R, 2>>, FpError>) -> Enclosed<Float> {
    let value = result.map(|rounded| rounded.value().into_repr()).ok();
    let value = value.filter(|value| value.is_finite() && value.exponent().abs() < FARTHEST);
    let value = value.ok_or_else(|| Limit::Digits.exceeded())?;
    // The sign of a zero must not count.
    Ok(if value.significand().is_zero() { Float::zero() } else { value })
}

fn sign(value: &Float) -> Ordering {
    value.significand().cmp(&IBig::ZERO)
}

fn negated(value: &Float) -> Float {
    Float::new(-value.significand(), value.exponent())
}

/// The least k with |value| < 2^k.
fn magnitude(value: &Float) -> isize {
    if sign(value).is_eq() {
        -2 * FARTHEST
    } else {
        value.exponent() + value.significand().unsigned_abs().bit_len() as isize
    }
}

fn of_integer(value: &BigInt) -> Float {
    let size = IBig::from(integer::to_dashu(value.magnitude()));
    Float::new(if value.is_negative() { -size } else { size }, 0)
}

fn floor(value: &Float) -> Result<BigInt> {
    Limit::check_bits(magnitude(value).max(0) as f64)?;
    let size = BigInt::from(integer::from_dashu(&value.significand().unsigned_abs()));
    let whole = if sign(value).is_lt() { -size } else { size };
    Ok(if value.exponent() < 0 {
        whole >> value.exponent().unsigned_abs()
    } else {
        whole << value.exponent()
    })
}

/// Runs work that cannot poll. After an interrupt it runs on to its end unheeded.
fn interruptible<T: Send + 'static>(
    precision: usize,
    work: impl FnOnce() -> Enclosed<T> + Send + 'static,
) -> Enclosed<T>
where
    Enclosed<T>: Send,
{
    budget::look()?;
    if precision < SLOW_BITS {
        return work();
    }
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new().spawn(move || sender.send(work())).map_err(|_| Limit::Memory.exceeded())?;
    loop {
        match receiver.recv_timeout(Duration::from_millis(20)) {
            Ok(outcome) => return outcome,
            Err(RecvTimeoutError::Timeout) => budget::look()?,
            Err(RecvTimeoutError::Disconnected) => return Err(Limit::Memory.exceeded().into()),
        }
    }
}

/// The interval from one operation on its lower ends, rounded down, and one on its upper ends, rounded up.
macro_rules! outwards {
    ($precision:expr, $operation:ident($($low:expr),*; $($high:expr),*)) => {
        Enclosed::Ok(Interval {
            low: end(Context::<Down>::new($precision).$operation($($low),*))?,
            high: end(Context::<Up>::new($precision).$operation($($high),*))?,
            precision: $precision,
        })
    };
}

impl Interval {
    pub fn whole(value: i64, precision: usize) -> Self {
        let point = Float::new(value.into(), 0);
        Self { low: point.clone(), high: point, precision }
    }

    pub fn rational(value: &Number, precision: usize) -> Enclosed {
        let (above, below) = value.fraction().ok_or(Failure::TooWide)?;
        let [above, below] = [above, below].map(|part| of_integer(&part));
        let rounded = |point: &Float| outwards!(precision, mul(point, &Float::one(); point, &Float::one()));
        if below.is_one() { rounded(&above) } else { rounded(&above)?.div(&rounded(&below)?) }
    }

    /// From `centre - radius` to `centre + radius`, all over 2^scale.
    pub fn around(centre: &BigInt, radius: &BigInt, scale: usize, precision: usize) -> Self {
        let [low, high] = [centre - radius, centre + radius].map(|end| of_integer(&end));
        Self { low, high, precision }.times_power_of_two(-(scale as isize))
    }

    pub fn pi(precision: usize) -> Enclosed {
        interruptible(precision, move || {
            let low = Context::<Down>::new(precision).pi::<2>(None).value().into_repr();
            Self { high: low.clone(), low, precision }.widened(3 - precision as isize)
        })
    }

    pub fn precision(&self) -> usize {
        self.precision
    }

    pub fn is_zero(&self) -> bool {
        sign(&self.low).is_eq() && sign(&self.high).is_eq()
    }

    /// The sign of all its members, if they have one.
    pub fn sign(&self) -> Option<Ordering> {
        (sign(&self.low) == sign(&self.high)).then(|| sign(&self.low))
    }

    /// All its members are less than 2 to this power in size.
    pub fn magnitude(&self) -> isize {
        magnitude(&self.low).max(magnitude(&self.high))
    }

    /// Its width is less than 2 to this power.
    pub fn uncertainty(&self) -> isize {
        end(Context::<Up>::new(32).sub(&self.high, &self.low)).map_or(FARTHEST, |width| magnitude(&width))
    }

    pub fn floors(&self) -> Result<[BigInt; 2]> {
        Ok([floor(&self.low)?, floor(&self.high)?])
    }

    pub fn times_power_of_two(&self, exponent: isize) -> Self {
        let moved = |value: &Float| match sign(value) {
            Ordering::Equal => Float::zero(),
            _ => Float::new(value.significand().clone(), value.exponent() + exponent),
        };
        Self { low: moved(&self.low), high: moved(&self.high), ..*self }
    }

    /// With 2^exponent more on either side.
    pub fn widened(&self, exponent: isize) -> Enclosed {
        let margin = Float::new(IBig::ONE, exponent);
        self.add(&Self { low: negated(&margin), high: margin, ..*self })
    }

    pub fn neg(&self) -> Self {
        Self { low: negated(&self.high), high: negated(&self.low), ..*self }
    }

    pub fn add(&self, other: &Self) -> Enclosed {
        outwards!(self.precision, add(&self.low, &other.low; &self.high, &other.high))
    }

    pub fn sub(&self, other: &Self) -> Enclosed {
        self.add(&other.neg())
    }

    pub fn mul(&self, other: &Self) -> Enclosed {
        if self.precision < SLOW_BITS {
            budget::poll()?
        } else {
            budget::look()?
        }
        let (a, b) = (self, other);
        match (sign(&a.low).is_ge(), sign(&b.low).is_ge()) {
            (true, true) => outwards!(a.precision, mul(&a.low, &b.low; &a.high, &b.high)),
            (true, false) if sign(&b.high).is_gt() => {
                outwards!(a.precision, mul(&a.high, &b.low; &a.high, &b.high))
            }
            (true, false) => Ok(a.mul(&b.neg())?.neg()),
            (false, true) => b.mul(a),
            (false, false) if sign(&a.high).is_le() => Ok(a.neg().mul(b)?.neg()),
            (false, false) if sign(&b.high).is_le() => Ok(a.mul(&b.neg())?.neg()),
            (false, false) => Self::whole(0, a.precision).widened(a.magnitude() + b.magnitude()),
        }
    }

    pub fn div(&self, divisor: &Self) -> Enclosed {
        let one = Float::one();
        match divisor.sign() {
            Some(Ordering::Equal) | None => Err(Failure::TooWide),
            _ => self.mul(&outwards!(self.precision, div(&one, &divisor.high; &one, &divisor.low))?),
        }
    }

    fn positive(&self) -> Enclosed {
        if sign(&self.low).is_gt() { Ok(self.clone()) } else { Err(Failure::TooWide) }
    }

    pub fn sqrt(&self) -> Enclosed {
        let Self { low, high, precision } = self.positive()?;
        interruptible(precision, move || outwards!(precision, sqrt(&low; &high)))
    }

    pub fn log(&self) -> Enclosed {
        let Self { low, high, precision } = self.positive()?;
        interruptible(precision, move || outwards!(precision, ln(&low, None; &high, None)))
    }

    pub fn exp(&self) -> Enclosed {
        if self.magnitude() > 40 {
            return Err(if self.uncertainty() > self.magnitude() - 2 {
                Failure::TooWide
            } else {
                Limit::Digits.exceeded().into()
            });
        }
        let Self { low, high, precision } = self.clone();
        if self.magnitude() < -(precision as isize) {
            return Self::whole(1, precision).widened(self.magnitude() + 1);
        }
        interruptible(precision, move || outwards!(precision, exp(&low, None; &high, None)))
    }

    pub fn atan(&self) -> Enclosed {
        let Self { low, high, precision } = self.clone();
        interruptible(precision, move || outwards!(precision, atan(&low, None; &high, None)))
    }

    /// Neither has a slope above 1, so the values at one end show them all.
    pub fn sin_cos(&self) -> Enclosed<[Self; 2]> {
        let (start, precision, margin) = (self.low.clone(), self.precision, self.uncertainty());
        if margin > 0 || self.magnitude() > precision as isize {
            return Err(Failure::TooWide);
        }
        if self.magnitude() < -(precision as isize) {
            return Ok([
                self.widened(3 * self.magnitude())?,
                Self::whole(1, precision).widened(2 * self.magnitude())?,
            ]);
        }
        interruptible(precision, move || {
            let (sine, cosine) = Context::<Down>::new(precision).sin_cos(&start, None);
            let around = |low: Float| {
                let error = (magnitude(&low) + 1 - precision as isize).max(margin) + 1;
                Self { high: low.clone(), low, precision }.widened(error)
            };
            Ok([around(end(sine)?)?, around(end(cosine)?)?])
        })
    }
}

/// A rectangle that holds a complex number.
#[derive(Clone)]
pub(super) struct Rectangle {
    pub re: Interval,
    pub im: Interval,
}

impl From<Interval> for Rectangle {
    fn from(re: Interval) -> Self {
        Self { im: Interval::whole(0, re.precision), re }
    }
}

impl Rectangle {
    /// `exp(i*angle)`
    pub fn on_circle(angle: &Interval) -> Enclosed<Self> {
        angle.sin_cos().map(|[im, re]| Self { re, im })
    }

    pub fn is_never_zero(&self) -> bool {
        [&self.re, &self.im].iter().any(|part| part.sign().is_some_and(Ordering::is_ne))
    }

    pub fn uncertainty(&self) -> isize {
        self.re.uncertainty().max(self.im.uncertainty())
    }

    pub fn neg(&self) -> Self {
        Self { re: self.re.neg(), im: self.im.neg() }
    }

    pub fn add(&self, other: &Self) -> Enclosed<Self> {
        Ok(Self { re: self.re.add(&other.re)?, im: self.im.add(&other.im)? })
    }

    pub fn scale(&self, factor: &Interval) -> Enclosed<Self> {
        let im = if self.im.is_zero() { self.im.clone() } else { self.im.mul(factor)? };
        Ok(Self { re: self.re.mul(factor)?, im })
    }

    pub fn mul(&self, other: &Self) -> Enclosed<Self> {
        let straight = self.scale(&other.re)?;
        if other.im.is_zero() {
            return Ok(straight);
        }
        straight.add(&Self { re: self.im.neg(), im: self.re.clone() }.scale(&other.im)?)
    }

    /// The square of its absolute value.
    pub fn norm(&self) -> Enclosed {
        self.re.mul(&self.re)?.add(&self.im.mul(&self.im)?)
    }

    pub fn inverse(&self) -> Enclosed<Self> {
        let one = Interval::whole(1, self.re.precision);
        if self.im.is_zero() {
            return Ok(one.div(&self.re)?.into());
        }
        Self { re: self.re.clone(), im: self.im.neg() }.scale(&one.div(&self.norm()?)?)
    }

    /// The principal angle, away from the negative real axis.
    pub fn angle(&self) -> Enclosed {
        Ok(self.im.div(&self.norm()?.sqrt()?.add(&self.re)?)?.atan()?.times_power_of_two(1))
    }

    /// The principal power, for a rational exponent.
    pub fn power(&self, exponent: &Number) -> Enclosed<Self> {
        if let Some(whole) = exponent.to_i64() {
            let base = if whole < 0 { self.inverse()? } else { self.clone() };
            return (0..whole.unsigned_abs().checked_ilog2().unwrap_or(0)).rev().try_fold(
                base.clone(),
                |power, bit| {
                    let square = power.mul(&power)?;
                    if whole.unsigned_abs() >> bit & 1 == 1 { square.mul(&base) } else { Ok(square) }
                },
            );
        }
        let factor = Interval::rational(exponent, self.re.precision)?;
        match (self.im.is_zero(), (exponent + exponent).to_i64()) {
            (true, Some(twice)) => Self::from(self.re.sqrt()?).power(&twice.into()),
            (true, None) => Ok(self.re.log()?.mul(&factor)?.exp()?.into()),
            (false, _) => {
                let size = self.norm()?.log()?.mul(&factor)?.times_power_of_two(-1).exp()?;
                Self::on_circle(&self.angle()?.mul(&factor)?)?.scale(&size)
            }
        }
    }
}
