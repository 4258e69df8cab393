//! How the terms of a node depend on those of an unknown, as far as its recipe shows.

use crate::poly::{Quotient, Variable};
use crate::series::{Recipe, Series, View};

#[derive(Clone, Copy)]
pub(in crate::series) struct Timing {
    /// Term n needs an unknown only up to n less this. `None` if it needs none.
    pub delay: Option<i64>,
    /// The way in which an unknown enters may still change up to this order.
    pub settles: i64,
    /// The highest power that is written in the expression.
    pub horizon: i64,
    /// Whether it may change at any order at all.
    pub is_irregular: bool,
}

impl Timing {
    pub const FIXED: Timing = Self { delay: None, settles: 0, horizon: 0, is_irregular: false };

    fn of_quotient(quotient: &Quotient, variable: Variable) -> Self {
        let horizon = quotient.numerator().degree(variable).max(quotient.denominator().degree(variable));
        Self { horizon, ..Self::FIXED }
    }

    pub fn of_view(view: &View) -> Self {
        let Self { delay, settles, horizon, is_irregular } = view.node.timing;
        let stretched = |order: i64| order.saturating_mul(view.stretch);
        let delay = delay.map(|delay| delay.min(stretched(delay)));
        let horizon = stretched(horizon.max(view.node.start)).saturating_add(view.shift.abs());
        Self { delay, settles: stretched(settles), horizon, is_irregular }.later(view.shift)
    }

    /// With the lowest power that the series may have.
    fn of_series(series: &Series, variable: Variable) -> (Self, i64) {
        match (series.as_quotient(), series.as_lazy()) {
            (Some(quotient), _) => (
                Self::of_quotient(quotient, variable),
                quotient.numerator().valuation(variable) - quotient.denominator().valuation(variable),
            ),
            (_, Some(lazy)) if series.variable() == variable => {
                (Self::of_view(&lazy.view), lazy.view.start())
            }
            _ => (Self::FIXED, 0),
        }
    }

    /// For a node of this recipe whose terms start at `start`.
    pub fn of(recipe: &Recipe, variable: Variable, start: i64) -> Self {
        let with_start = |series| Self::of_series(series, variable);
        let of = |series| with_start(series).0;
        match recipe {
            Recipe::Unspecified => Self::FIXED,
            // Whatever it hides shows in its first terms, which meet the unknown or do not.
            Recipe::Opaque | Recipe::Endless(_) => Self { delay: Some(1), ..Self::FIXED },
            Recipe::Unknown => Self { delay: Some(0), ..Self::FIXED },
            Recipe::Solution(system, _) => Self { horizon: system.timing().horizon, ..Self::FIXED },
            Recipe::Exact(quotient) => Self::of_quotient(quotient, variable),
            Recipe::Sum(parts) | Recipe::Causal(parts) => parts.iter().map(of).fold(Self::FIXED, Self::with),
            Recipe::WithLogDerivative(source) => Self::FIXED.with(of(source)),
            Recipe::Composition(outer, argument) => {
                Self::of_series(outer, outer.variable()).0.with(of(argument))
            }
            Recipe::Product(a, b) => {
                let ((a, a_start), (b, b_start)) = (with_start(a), with_start(b));
                a.later(b_start).with(b.later(a_start))
            }
            Recipe::Quotient(above, below) => {
                let (above, above_start) = with_start(above);
                let lowest = above_start - start;
                above.later(-lowest).with(of(below).later(start - lowest))
            }
            Recipe::Power(source, _) | Recipe::Exp(source) | Recipe::Dilation(source, _) => of(source),
            Recipe::Termwise(source, _) | Recipe::Lift(source) | Recipe::Log(source) => of(source),
            Recipe::Integral(source) => of(source).later(1),
            Recipe::Derivative(source) => of(source).later(-1),
            Recipe::Hadamard(a, b) => match of(a).with(of(b)) {
                both @ Self { delay: Some(..1), .. } => {
                    Self { settles: both.settles.max(both.horizon).max(1), is_irregular: true, ..both }
                }
                both => both,
            },
        }
    }

    pub fn with(self, other: Self) -> Self {
        let delay = self.delay.into_iter().chain(other.delay).min();
        let (settles, horizon) = (self.settles.max(other.settles), self.horizon.max(other.horizon));
        Self { delay, settles, horizon, is_irregular: self.is_irregular || other.is_irregular }
    }

    /// A step back drops as many terms of the unknown, which enters only after them.
    fn later(self, steps: i64) -> Self {
        let Some(delay) = self.delay else { return self };
        let (delay, settles) = (delay.saturating_add(steps), self.settles.saturating_sub(steps.min(0)));
        Self { delay: Some(delay), settles, is_irregular: self.is_irregular && delay < 1, ..self }
    }
}
