//! What is known of where a series begins, for every index from some K on.

use super::interval::{Curve, Interval};
use crate::number::Number;

/// Above every power that can be asked for; the valuation of zero.
const BEYOND: i64 = 1 << 61;

/// A series as `constant + O(x^rest)`.
#[derive(Clone, Debug)]
pub(super) struct Growth {
    pub constant: Number,
    /// `None` where nothing is known.
    pub rest: Option<Curve>,
    /// Set if the series is not zero, and has a term at or below this power.
    pub highest_start: Option<Curve>,
}

/// What the index makes of an expression.
#[derive(Clone, Debug)]
pub(super) enum Estimate {
    /// Free of the variable.
    Scalar(Interval),
    Series(Growth),
}

impl Growth {
    pub const UNKNOWN: Growth = Self { constant: Number::ZERO, rest: None, highest_start: None };

    pub fn new(constant: Number, rest: Option<Curve>, highest_start: Option<Curve>) -> Self {
        // A constant that is zero in disguise must not pass for a first term.
        if constant.is_transcendental() && constant.inverse().is_err() {
            return Self::new(Number::ZERO, rest.map(|rest| rest.under(&0.into())), None);
        }
        let leads = !constant.is_zero() && rest.as_ref().is_some_and(Curve::is_positive);
        Self { constant, rest, highest_start: if leads { Some(0.into()) } else { highest_start } }
    }

    /// A series whose first term lies in the interval.
    pub fn starting(valuation: Interval) -> Self {
        Self::new(Number::ZERO, valuation.low, valuation.high)
    }

    /// A power that no term lies below.
    pub fn lowest_start(&self) -> Option<Curve> {
        self.rest
            .as_ref()
            .map(|rest| if self.constant.is_zero() { rest.clone() } else { rest.under(&0.into()) })
    }

    pub fn valuation(&self) -> Interval {
        Interval::between(self.lowest_start(), self.highest_start.clone())
    }

    fn is_constant(&self) -> bool {
        self.rest == Some(BEYOND.into())
    }

    /// Whether it is a known non-zero constant plus higher powers.
    pub fn is_unit(&self) -> bool {
        !self.constant.is_zero() && self.rest.as_ref().is_some_and(Curve::is_positive)
    }

    /// What still holds when the coefficients are reduced: only 1 and -1 are sure not to vanish.
    pub fn among_residues(&self) -> Self {
        match self.constant.centred_lift() {
            constant if constant.to_i64().is_some_and(|word| word.abs() <= 1) => {
                Self::new(constant, self.rest.clone(), None)
            }
            _ => Self::new(Number::ZERO, self.lowest_start(), None),
        }
    }

    /// The same series, where its variable is this root of the one that is measured.
    pub fn in_root(&self, root: i64) -> Self {
        let scaled = |curve: &Option<Curve>| curve.as_ref()?.times(&Number::ratio(1, root).into());
        Self::new(self.constant.clone(), scaled(&self.rest), scaled(&self.highest_start))
    }

    pub fn negated(&self) -> Self {
        Self { constant: -&self.constant, ..self.clone() }
    }

    /// The lower of two bounds on the rest, where a plain constant has no rest at all.
    fn lower_rest(&self, other: &Self) -> Option<Curve> {
        match (self.is_constant(), other.is_constant()) {
            (true, _) => other.rest.clone(),
            (_, true) => self.rest.clone(),
            _ => Some(self.rest.as_ref()?.under(other.rest.as_ref()?)),
        }
    }

    pub fn plus(&self, other: &Self) -> Self {
        let stays_first = |a: &Self, b: &Self| {
            let (high, low) = (a.highest_start.as_ref()?, b.lowest_start()?);
            low.plus(&high.negated()).is_positive().then(|| high.clone())
        };
        let highest = stays_first(self, other).or_else(|| stays_first(other, self));
        Self::new(&self.constant + &other.constant, self.lower_rest(other), highest)
    }

    pub fn either(&self, other: &Self) -> Self {
        let valuation = self.valuation().either(&other.valuation());
        if self.constant != other.constant {
            return Self::starting(valuation);
        }
        Self::new(self.constant.clone(), self.lower_rest(other), valuation.high)
    }

    pub fn times(&self, other: &Self) -> Self {
        let highest = self.valuation().plus(&other.valuation()).high;
        let rest = match (self.is_constant(), other.is_constant()) {
            (true, _) | (_, true) => self.lower_rest(other),
            _ => self.rest.as_ref().zip(other.rest.as_ref()).map(|(a, b)| {
                let beside = [(&self.constant, b), (&other.constant, a)]
                    .into_iter()
                    .filter(|(constant, _)| !constant.is_zero());
                beside.fold(a.plus(b), |rest, (_, alone)| rest.under(alone))
            }),
        };
        Self::new(&self.constant * &other.constant, rest, highest)
    }

    pub fn pow(&self, exponent: &Interval) -> Self {
        if !self.is_unit() {
            let valuation = self.valuation().times(exponent);
            // A series that may be zero stays so, whatever the bounds of its power say.
            return Self::starting(Interval {
                high: valuation.high.filter(|_| self.highest_start.is_some()),
                ..valuation
            });
        }
        let small = exponent.as_constant().filter(|exponent| exponent.bits() < 8);
        match small.map_or(Some(Number::ONE).filter(|_| self.constant.is_one()), |small| {
            self.constant.power(&small).ok()
        }) {
            Some(constant) => Self::new(constant, self.rest.clone(), None),
            None => Self::starting(Interval::exactly(0)),
        }
    }

    /// `outer(self)`, where the outer series does not depend on the index.
    pub fn inside(&self, outer: &Self) -> Self {
        if !self.valuation().low.is_some_and(|low| low.is_positive()) {
            return Self::UNKNOWN;
        }
        let Some(rest) = outer.rest.clone() else { return Self::UNKNOWN };
        let rest = self.pow(&Interval::exactly(rest)).lowest_start();
        let highest = outer.highest_start.clone().filter(|high| Some(high) == outer.lowest_start().as_ref());
        Self::new(
            outer.constant.clone(),
            rest,
            highest.and_then(|high| self.pow(&Interval::exactly(high)).highest_start),
        )
    }
}

impl Estimate {
    pub const UNKNOWN: Estimate = Self::Series(Growth::UNKNOWN);

    /// A series of which nothing is known but that it has no negative powers.
    pub fn power_series() -> Self {
        Self::Series(Growth::new(Number::ZERO, Some(0.into()), None))
    }

    pub fn growth(&self) -> Growth {
        match self {
            Self::Series(growth) => growth.clone(),
            Self::Scalar(interval) => match interval.as_constant() {
                Some(constant) => Growth::new(constant, Some(BEYOND.into()), None),
                None => Growth::new(Number::ZERO, Some(0.into()), interval.is_nonzero.then(|| 0.into())),
            },
        }
    }

    pub fn interval(&self) -> Option<&Interval> {
        if let Self::Scalar(interval) = self { Some(interval) } else { None }
    }

    fn combine(
        &self,
        other: &Self,
        scalars: fn(&Interval, &Interval) -> Interval,
        series: fn(&Growth, &Growth) -> Growth,
    ) -> Self {
        match (self, other) {
            (Self::Scalar(a), Self::Scalar(b)) => Self::Scalar(scalars(a, b)),
            _ => Self::Series(series(&self.growth(), &other.growth())),
        }
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.combine(other, Interval::plus, Growth::plus)
    }

    pub fn is_zero(&self) -> bool {
        self.interval().and_then(Interval::as_constant).is_some_and(|value| value.is_zero())
    }

    pub fn times(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::Scalar(Interval::exactly(0));
        }
        self.combine(other, Interval::times, Growth::times)
    }

    pub fn either(&self, other: &Self) -> Self {
        self.combine(other, Interval::either, Growth::either)
    }

    pub fn negated(&self) -> Self {
        match self {
            Self::Scalar(interval) => Self::Scalar(interval.negated()),
            Self::Series(growth) => Self::Series(growth.negated()),
        }
    }

    pub fn pow(&self, exponent: &Self) -> Self {
        match (self, exponent) {
            (_, Self::Scalar(exponent)) if exponent.as_constant().is_some_and(|e| e.is_zero()) => {
                Self::Scalar(Interval::exactly(1))
            }
            (Self::Scalar(base), Self::Scalar(exponent)) => Self::Scalar(base.pow(exponent)),
            (Self::Series(base), Self::Scalar(exponent)) => Self::Series(base.pow(exponent)),
            (base, Self::Series(exponent)) => {
                let logarithm = base.growth().plus(&Self::Scalar(Interval::exactly(-1)).growth()).valuation();
                let rest = logarithm.plus(&exponent.valuation()).low.filter(Curve::is_positive);
                Self::Series(
                    rest.filter(|_| base.growth().is_unit())
                        .map_or(Growth::UNKNOWN, |rest| Growth::new(Number::ONE, Some(rest), None)),
                )
            }
        }
    }
}
