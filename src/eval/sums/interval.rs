//! Bounds on a number that hold for every index from some K on, as polynomials in s = k - K >= 0.

use crate::number::{Number, special};

/// No bound of higher degree is worth its cost.
const HIGHEST_DEGREE: usize = 24;
/// A power or a factorial is bounded from below by its value at no larger argument.
const LARGEST_ARGUMENT: i64 = 64;

/// A polynomial in s with rational coefficients, lowest first.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Curve(Vec<Number>);

impl From<Number> for Curve {
    fn from(value: Number) -> Self {
        Self(vec![value]).trimmed()
    }
}

impl From<i64> for Curve {
    fn from(value: i64) -> Self {
        Number::from(value).into()
    }
}

impl Curve {
    pub fn line(start: Number, slope: i64) -> Self {
        Self(vec![start, slope.into()])
    }

    fn trimmed(mut self) -> Self {
        while self.0.pop_if(|last| last.is_zero()).is_some() {}
        self
    }

    fn at(&self, power: usize) -> Number {
        self.0.get(power).cloned().unwrap_or(Number::ZERO)
    }

    fn zip(&self, other: &Self, combine: impl Fn(Number, Number) -> Number) -> Self {
        Self(
            (0..self.0.len().max(other.0.len()))
                .map(|power| combine(self.at(power), other.at(power)))
                .collect(),
        )
        .trimmed()
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.zip(other, |a, b| &a + &b)
    }

    pub fn negated(&self) -> Self {
        Self(self.0.iter().map(|value| -value).collect())
    }

    pub fn times(&self, other: &Self) -> Option<Self> {
        let length = self.0.len() + other.0.len();
        let term =
            |power| (0..=power).fold(Number::ZERO, |sum, i| &sum + &(&self.at(i) * &other.at(power - i)));
        (length <= HIGHEST_DEGREE).then(|| Self((0..length).map(term).collect()).trimmed())
    }

    /// A curve that is nowhere above either.
    pub fn under(&self, other: &Self) -> Self {
        self.zip(other, |a, b| if (&a - &b).is_negative() { a } else { b })
    }

    pub fn as_constant(&self) -> Option<Number> {
        (self.0.len() <= 1).then(|| self.at(0))
    }

    /// Its least value, if it plainly never falls.
    pub fn least(&self) -> Option<Number> {
        self.0.iter().skip(1).all(|value| !value.is_negative()).then(|| self.at(0))
    }

    pub fn is_at_least(&self, bound: i64) -> bool {
        self.least().is_some_and(|least| !(&least - &bound.into()).is_negative())
    }

    pub fn is_positive(&self) -> bool {
        self.least().is_some_and(|least| least.is_positive())
    }
}

/// What is known of a number. With a bound, it is real.
#[derive(Clone, Debug, Default)]
pub(super) struct Interval {
    pub low: Option<Curve>,
    pub high: Option<Curve>,
    pub is_nonzero: bool,
}

fn both(
    a: &Option<Curve>,
    b: &Option<Curve>,
    combine: impl Fn(&Curve, &Curve) -> Option<Curve>,
) -> Option<Curve> {
    combine(a.as_ref()?, b.as_ref()?)
}

impl Interval {
    pub const NONZERO: Interval = Self { low: None, high: None, is_nonzero: true };

    pub fn between(low: Option<Curve>, high: Option<Curve>) -> Self {
        let is_nonzero = low.as_ref().is_some_and(Curve::is_positive)
            || high.as_ref().is_some_and(|high| high.negated().is_positive());
        Self { low, high, is_nonzero }
    }

    pub fn exactly(curve: impl Into<Curve>) -> Self {
        let curve = curve.into();
        Self::between(Some(curve.clone()), Some(curve))
    }

    pub fn of(number: &Number) -> Self {
        /// An irrational number lies between two multiples of one over this.
        const GRID: i64 = 1 << 20;
        if number.is_rational() {
            return Self::exactly(number.clone());
        }
        let step = |steps: Number| Some(Curve::from(&steps * &Number::ratio(1, GRID)));
        match (!number.is_residue()).then(|| (number * &GRID.into()).rounded_down().ok()).flatten() {
            Some(low) => Self::between(step(low.clone()), step(&low + &Number::ONE)),
            None => Self { is_nonzero: number.is_algebraic(), ..Self::default() },
        }
    }

    fn as_exact(&self) -> Option<&Curve> {
        self.low.as_ref().filter(|_| self.low == self.high)
    }

    pub fn as_constant(&self) -> Option<Number> {
        self.as_exact()?.as_constant()
    }

    /// Whether it is a polynomial in the index that takes whole values only.
    pub fn is_whole(&self) -> bool {
        let value =
            |curve: &Curve, s: i64| curve.0.iter().rev().fold(Number::ZERO, |sum, c| &(&sum * &s.into()) + c);
        self.as_exact().is_some_and(|curve| (0..=curve.0.len() as i64).all(|s| value(curve, s).is_integer()))
    }

    pub fn is_at_least(&self, bound: i64) -> bool {
        self.low.as_ref().is_some_and(|low| low.is_at_least(bound))
    }

    pub fn plus(&self, other: &Self) -> Self {
        let sum = |a: &Curve, b: &Curve| Some(a.plus(b));
        Self::between(both(&self.low, &other.low, sum), both(&self.high, &other.high, sum))
    }

    pub fn negated(&self) -> Self {
        Self {
            low: self.high.as_ref().map(Curve::negated),
            high: self.low.as_ref().map(Curve::negated),
            ..*self
        }
    }

    pub fn either(&self, other: &Self) -> Self {
        let low = both(&self.low, &other.low, |a, b| Some(a.under(b)));
        let high = both(&self.high, &other.high, |a, b| Some(a.negated().under(&b.negated()).negated()));
        Self { low, high, is_nonzero: self.is_nonzero && other.is_nonzero }
    }

    pub fn times(&self, other: &Self) -> Self {
        if [self, other].iter().any(|factor| factor.as_constant().is_some_and(|value| value.is_zero())) {
            return Self::exactly(0);
        }
        let product = self.times_by_signs(other).or_else(|| other.times_by_signs(self)).unwrap_or_default();
        Self { is_nonzero: self.is_nonzero && other.is_nonzero, ..product }
    }

    fn times_by_signs(&self, other: &Self) -> Option<Self> {
        if let (Some(a), Some(b)) = (self.as_exact(), other.as_exact()) {
            return Some(Self::exactly(a.times(b)?));
        }
        if !self.is_at_least(0) {
            return self
                .negated()
                .is_at_least(0)
                .then(|| self.negated().times_by_signs(other))
                .flatten()
                .map(|p| p.negated());
        }
        // A factor that is not negative stretches each end of the other by one of its own ends.
        let lowest = |end: &Option<Curve>| match end.as_ref()? {
            end if end.is_at_least(0) || self.as_exact().is_some() => self.low.as_ref()?.times(end),
            end => self.high.as_ref()?.times(&end.under(&0.into())),
        };
        Some(Self::between(lowest(&other.low), lowest(&other.negated().low).map(|curve| curve.negated())))
    }

    /// A divisor is not zero, or the term that has it is an error.
    pub fn inverse(&self) -> Self {
        match self.as_constant().and_then(|value| value.inverse().ok()) {
            Some(inverse) => Self::exactly(inverse),
            None if self.is_at_least(0) => {
                Self { low: Some(0.into()), high: self.is_at_least(1).then(|| 1.into()), is_nonzero: true }
            }
            None => Self::NONZERO,
        }
    }

    pub fn pow(&self, exponent: &Self) -> Self {
        let small = |number: Option<Number>| {
            number.and_then(|number| number.to_i64()).filter(|n| n.abs() <= HIGHEST_DEGREE as i64)
        };
        if let Some(count) = small(exponent.as_constant()) {
            let power = (0..count.abs()).fold(Self::exactly(1), |power, _| power.times(self));
            let is_square =
                count % 2 == 0 && power.low.is_none() && (self.low.is_some() || self.high.is_some());
            let power = if is_square { Self { low: Some(0.into()), ..power } } else { power };
            return if count < 0 { power.inverse() } else { power };
        }
        match self.as_constant() {
            Some(base) if base.is_one() || base.is_zero() && exponent.is_at_least(1) => {
                return Self::exactly(base);
            }
            Some(base) if (-&base).is_one() && exponent.is_whole() => {
                return Self { low: Some((-1).into()), high: Some(1.into()), is_nonzero: true };
            }
            _ => {}
        }
        let least = |interval: &Self| {
            interval.low.as_ref()?.least()?.floor()?.to_i64().map(|least| least.min(LARGEST_ARGUMENT))
        };
        let low = match (least(self), least(exponent), &exponent.low) {
            // b^e >= b^m * (1 + (e - m)/2) for b >= 2 and e >= m
            (Some(base @ 2..), Some(m @ 0..), Some(e)) => Number::from(base)
                .pow(m)
                .ok()
                .and_then(|floor| e.plus(&(2 - m).into()).times(&(&floor * &Number::ratio(1, 2)).into())),
            (Some(1..), Some(1..), _) => self.low.clone(),
            (Some(0..), ..) if exponent.low.is_some() || exponent.high.is_some() => Some(0.into()),
            _ => None,
        };
        Self { low, high: None, is_nonzero: self.is_nonzero }
    }

    pub fn floor(&self) -> Self {
        match self.as_constant().and_then(|value| value.floor()) {
            Some(value) => Self::exactly(value),
            None => Self::between(self.low.as_ref().map(|low| low.plus(&(-1).into())), self.high.clone()),
        }
    }

    pub fn abs(&self) -> Self {
        match (self.is_at_least(0), self.negated().is_at_least(0)) {
            (true, _) => self.clone(),
            (_, true) => self.negated(),
            _ => Self { low: Some(0.into()), high: None, ..*self },
        }
    }

    /// n! >= (m - 1)! * n for n >= m >= 1
    pub fn factorial(&self) -> Self {
        let least =
            self.low.as_ref().and_then(|low| low.least()?.floor()?.to_i64()).filter(|least| *least >= 1);
        let floor = least.and_then(|least| special::factorial(least.min(LARGEST_ARGUMENT) as u64 - 1).ok());
        Self::between(both(&self.low, &floor.map(Curve::from), Curve::times).or(Some(1.into())), None)
    }

    /// The value of a built-in, where something is known of it.
    pub fn of_builtin(name: &str, arguments: &[Interval]) -> Self {
        let at_least = |a: &Interval| Self::between(a.low.clone(), None);
        match (name, arguments) {
            ("floor", [a]) => a.floor(),
            ("above", [a]) => a.either(&a.plus(&Self::exactly(1))),
            ("below", [a]) => a.either(&a.plus(&Self::exactly(-1))),
            ("doubleFactorial", _) => Self::NONZERO,
            ("ceil", [a]) => a.negated().floor().negated(),
            ("div", [a, b]) => a.times(&b.inverse()).floor(),
            ("abs", [a]) => a.abs(),
            ("factorial", [a]) => a.factorial(),
            ("round", [a]) => a.plus(&Self::exactly(1)).floor().either(&a.floor()),
            ("mod", [_, m]) if m.is_at_least(0) => Self::between(Some(0.into()), m.high.clone()),
            ("prime", [a]) => at_least(a),
            ("fibonacci", [a]) if a.is_at_least(0) => at_least(&a.plus(&Self::exactly(-1))),
            ("totient", _) => Self::between(Some(1.into()), None),
            ("gcd", _) => Self::between(Some(0.into()), None),
            ("lcm", [a, b]) if a.is_at_least(1) && b.is_at_least(1) => {
                at_least(if a.as_constant().is_some() { b } else { a })
            }
            ("max", [a, b]) => at_least(if a.as_constant().is_some() && b.low.is_some() { b } else { a }),
            ("min", [a, b]) => a.either(b),
            ("binomial", [top, k]) => match k
                .as_constant()
                .and_then(|k| k.to_i64())
                .filter(|k| (0..=HIGHEST_DEGREE as i64).contains(k))
            {
                Some(k) => (0..k).fold(Self::exactly(1), |product, j| {
                    product
                        .times(&top.plus(&Self::exactly(-j)))
                        .times(&Self::exactly(Number::ratio(1, j + 1)))
                }),
                None if k.is_at_least(1) && top.plus(&k.negated()).is_at_least(1) => at_least(top),
                None if top.is_at_least(0) && k.is_at_least(0) && top.plus(&k.negated()).is_at_least(0) => {
                    Self::between(Some(0.into()), None)
                }
                None => Self::default(),
            },
            _ => Self::default(),
        }
    }
}
