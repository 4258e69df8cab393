//! An axis with its ticks at round numbers.

use std::ops::RangeInclusive;

/// Heights come from logarithms, so one may miss its tick by this many steps.
const SLACK: f64 = 1e-9;

/// Ticks at multiples of a step, which is `unit * 10^exponent`.
pub(super) struct Axis {
    /// 1, 2 or 5.
    pub unit: i64,
    pub exponent: i32,
    /// In steps. The first and the last enclose the values.
    pub ticks: RangeInclusive<i64>,
}

impl Axis {
    /// The finest axis with at most `most` steps, which is two or more. With `whole`, a step is a whole number.
    pub fn enclosing(low: f64, high: f64, most: i64, whole: bool) -> Self {
        let finest = if high > low { ((high - low) / most as f64).log10().floor() as i32 } else { 0 };
        let steps = (if whole { finest.max(0) } else { finest }..)
            .flat_map(|exponent| [1, 2, 5].map(|unit| (unit, exponent)));
        let mut axes = steps.map(|(unit, exponent)| {
            let step = unit as f64 * 10f64.powi(exponent);
            let (first, last) = ((low / step + SLACK).floor() as i64, (high / step - SLACK).ceil() as i64);
            Self { unit, exponent, ticks: first..=last.max(first + 1) }
        });
        axes.find(|axis| axis.steps() as i64 <= most).expect("a step above the span needs two steps at most")
    }

    pub fn steps(&self) -> usize {
        self.ticks.end().abs_diff(*self.ticks.start()) as usize
    }

    pub fn value(&self, tick: i64) -> f64 {
        (tick * self.unit) as f64 * 10f64.powi(self.exponent)
    }

    /// From 0 at the last tick to 1 at the first.
    pub fn depth(&self, value: f64) -> f64 {
        let (low, high) = (self.value(*self.ticks.start()), self.value(*self.ticks.end()));
        ((high - value) / (high - low)).clamp(0.0, 1.0)
    }
}

/// `digits * 10^exponent`, exactly.
pub(super) fn figure(digits: i64, exponent: i64) -> String {
    let (sign, size) = (if digits < 0 { "-" } else { "" }, digits.unsigned_abs().to_string());
    let (figures, magnitude) = (size.trim_end_matches('0'), exponent + size.len() as i64 - 1);
    let with_point = |at: usize| match figures.split_at_checked(at) {
        Some((whole, rest)) if !rest.is_empty() => format!("{whole}.{rest}"),
        _ => format!("{figures:0<at$}"),
    };
    match magnitude {
        _ if digits == 0 => "0".to_owned(),
        -3..0 => format!("{sign}0.{}{figures}", "0".repeat((-1 - magnitude) as usize)),
        0..=5 => format!("{sign}{}", with_point(magnitude as usize + 1)),
        _ => format!("{sign}{}e{magnitude}", with_point(1)),
    }
}
