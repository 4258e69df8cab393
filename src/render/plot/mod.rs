//! The terms of a sequence against their indices, in the terminal or as SVG.

mod axis;
mod svg;
mod terminal;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use self::axis::{Axis, figure};
use super::sequence::each_term;
use crate::base::{Error, Result};
use crate::eval::value::view::Printable;
use crate::number::Number;

/// The scale is logarithmic if the largest term is this many powers of ten above the median.
const FAST_GROWTH: f64 = 2.0;
/// Powers of ten beyond which a linear scale is shifted to stay within `f64`.
const FLOAT_RANGE: f64 = 100.0;
/// Between the ticks of the upright axis.
const MOST_STEPS: i64 = 7;

struct Point {
    index: i64,
    height: f64,
    /// A negative term on the logarithmic scale, drawn by its size.
    hollow: bool,
}

#[derive(Clone, Copy)]
enum Scale {
    /// A height is the term over `10^shift`.
    Linear {
        shift: f64,
    },
    Logarithmic,
}

pub(crate) struct Plot {
    points: Vec<Point>,
    scale: Scale,
    first: i64,
    last: i64,
    axis: Axis,
    omits_zeros: bool,
}

/// The logarithm of the size of a real number of any length.
fn log10(number: &Number) -> Option<f64> {
    let of_integer = |n: &BigInt| {
        let dropped = n.bits().saturating_sub(64);
        let top = (n.magnitude() >> dropped).to_f64().unwrap_or_default();
        top.log10() + dropped as f64 * std::f64::consts::LOG10_2
    };
    number.fraction().map(|(above, below)| of_integer(&above) - of_integer(&below))
}

impl Plot {
    pub fn new(view: Printable) -> Result<Self> {
        let (mut points, mut are_whole) = (Vec::new(), true);
        each_term(view, "a plot", |index, term| {
            let term = if term.is_real() { term.nearby_rational()? } else { term };
            let height = log10(&term).ok_or_else(|| {
                Error::new(format!("a plot needs real numbers, but term {index} is not real"))
                    .with_help("plot `map re f` or `map im f`")
            })?;
            are_whole &= term.is_integer();
            points.push(Point { index, height, hollow: term.is_negative() });
            Ok(())
        })?;
        let (Some(&Point { index: first, .. }), Some(&Point { index: last, .. })) =
            (points.first(), points.last())
        else {
            return Err(Error::new("there are no terms to plot"));
        };
        let count = points.len();
        let scale = Scale::suiting(&points);
        match scale {
            Scale::Logarithmic => points.retain(|point| point.height.is_finite()),
            Scale::Linear { shift } => points.iter_mut().for_each(|point| {
                let sign = if std::mem::take(&mut point.hollow) { -1.0 } else { 1.0 };
                point.height = sign * 10f64.powf(point.height - shift);
            }),
        }
        let anchor = if matches!(scale, Scale::Logarithmic) { points[0].height } else { 0.0 };
        let low = points.iter().map(|point| point.height).fold(anchor, f64::min);
        let high = points.iter().map(|point| point.height).fold(anchor, f64::max);
        let whole = match scale {
            Scale::Logarithmic => true,
            Scale::Linear { shift } => are_whole && shift == 0.0,
        };
        let axis = Axis::enclosing(low, high, MOST_STEPS, whole);
        Ok(Self { omits_zeros: points.len() < count, points, scale, first, last, axis })
    }

    fn column(&self, index: i64, columns: usize) -> usize {
        let across = index.abs_diff(self.first) as f64 / self.last.abs_diff(self.first).max(1) as f64;
        (across * (columns - 1) as f64).round() as usize
    }

    /// The cell of a point in a grid whose origin is at the top left.
    fn cell(&self, point: &Point, columns: usize, rows: usize) -> (usize, usize) {
        (
            self.column(point.index, columns),
            (self.axis.depth(point.height) * (rows - 1) as f64).round() as usize,
        )
    }

    /// Those of the ticks, from the top.
    fn labels(&self) -> Vec<String> {
        let label = |tick: i64| match self.scale {
            Scale::Logarithmic => figure(1, self.axis.value(tick).round() as i64),
            Scale::Linear { shift } => {
                figure(tick * self.axis.unit, i64::from(self.axis.exponent) + shift as i64)
            }
        };
        self.axis.ticks.clone().rev().map(label).collect()
    }

    /// Which tick from the top is zero. A logarithmic scale has none.
    fn zero_tick(&self) -> Option<usize> {
        matches!(self.scale, Scale::Linear { .. }).then(|| self.axis.ticks.end().unsigned_abs() as usize)
    }

    /// Round indices, as many as can be labelled in a line of so many characters.
    fn index_ticks(&self, characters: usize) -> Vec<i64> {
        let label = self.first.to_string().len().max(self.last.to_string().len());
        let most = (characters / (2 * label + 2)).clamp(2, 10) as i64;
        let axis = Axis::enclosing(0.0, self.last.abs_diff(self.first) as f64, most, true);
        let step = axis.value(1) as i64;
        let start = self.first + (-self.first).rem_euclid(step);
        (start..=self.last).step_by(step as usize).collect()
    }

    fn legend(&self, hollow: &str) -> String {
        let remarks = [
            matches!(self.scale, Scale::Logarithmic).then(|| "log scale".to_owned()),
            self.points.iter().any(|point| point.hollow).then(|| format!("{hollow} is negative")),
            self.omits_zeros.then(|| "zeros are left out".to_owned()),
        ];
        remarks.into_iter().flatten().collect::<Vec<_>>().join("; ")
    }
}

impl Scale {
    /// For points whose heights are still logarithms.
    fn suiting(points: &[Point]) -> Self {
        let mut logs: Vec<_> =
            points.iter().map(|point| point.height).filter(|log| log.is_finite()).collect();
        logs.sort_by(f64::total_cmp);
        match logs.last() {
            Some(largest) if largest - logs[logs.len() / 2] > FAST_GROWTH => Self::Logarithmic,
            Some(&largest) if largest.abs() > FLOAT_RANGE => Self::Linear { shift: largest.floor() },
            _ => Self::Linear { shift: 0.0 },
        }
    }
}
