//! The terms of a sequence against their indices, in the terminal or as SVG.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::markup::{Sink, Tag};
use super::sequence::each_term;
use crate::base::{Error, Result};
use crate::eval::value::view::Printable;
use crate::number::Number;

/// The scale is logarithmic if the largest term is this many powers of ten above the median.
const FAST_GROWTH: f64 = 2.0;
/// Powers of ten beyond which a linear scale is shifted to stay within `f64`.
const FLOAT_RANGE: f64 = 100.0;
const ROWS: usize = 15;
const MOST_COLUMNS: usize = 100;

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
    low: f64,
    high: f64,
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

/// `10^log`, to three or four figures.
fn figure(log: f64) -> String {
    let trimmed = |text: String| text.trim_end_matches('0').trim_end_matches('.').to_owned();
    let exponent = (log + 3e-4).floor();
    match exponent {
        f64::NEG_INFINITY => "0".to_owned(),
        -3.0..=5.0 => trimmed(format!("{:.*}", (2.0 - exponent).max(1.0) as usize, 10f64.powf(log))),
        _ => format!("{}e{exponent}", trimmed(format!("{:.2}", 10f64.powf(log - exponent)))),
    }
}

impl Plot {
    pub fn new(view: Printable) -> Result<Self> {
        let mut points = Vec::new();
        each_term(view, "a plot", |index, term| {
            let term = if term.is_real() { term.nearby_rational()? } else { term };
            let height = log10(&term).ok_or_else(|| {
                Error::new(format!("a plot needs real numbers, but term {index} is not real"))
                    .with_help("plot `map re f` or `map im f`")
            })?;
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
        let high = if high > low { high } else { low + 1.0 };
        Ok(Self { omits_zeros: points.len() < count, points, scale, first, last, low, high })
    }

    /// The cell of a point in a grid whose origin is at the top left.
    fn cell(&self, point: &Point, columns: usize, rows: usize) -> (usize, usize) {
        let across = point.index.abs_diff(self.first) as f64 / self.last.abs_diff(self.first).max(1) as f64;
        let down = (self.high - point.height) / (self.high - self.low);
        ((across * (columns - 1) as f64).round() as usize, (down * (rows - 1) as f64).round() as usize)
    }

    /// The value at a fraction of the way down.
    fn label(&self, down: f64) -> String {
        let height = self.high * (1.0 - down) + self.low * down;
        match self.scale {
            Scale::Logarithmic => figure(height),
            Scale::Linear { .. } if height.abs() < (self.high - self.low) * 1e-9 => "0".to_owned(),
            Scale::Linear { shift } => {
                format!("{}{}", if height < 0.0 { "-" } else { "" }, figure(height.abs().log10() + shift))
            }
        }
    }

    fn legend(&self, hollow: &str) -> String {
        let remarks = [
            matches!(self.scale, Scale::Logarithmic).then(|| "log scale".to_owned()),
            self.points.iter().any(|point| point.hollow).then(|| format!("{hollow} is negative")),
            self.omits_zeros.then(|| "zeros are left out".to_owned()),
        ];
        remarks.into_iter().flatten().collect::<Vec<_>>().join("; ")
    }

    pub fn draw(&self, columns: usize, unicode: bool, sink: &mut dyn Sink) -> Result<()> {
        let [full, hollow, side, tick, corner, base] =
            if unicode { ["●", "○", "│", "┤", "└", "─"] } else { ["*", "o", "|", "+", "+", "-"] };
        let label =
            |row: usize| row.is_multiple_of(ROWS / 2).then(|| self.label(row as f64 / (ROWS - 1) as f64));
        let margin = (0..ROWS).filter_map(label).map(|label| label.len()).max().unwrap_or(0);
        let room = columns.min(MOST_COLUMNS).saturating_sub(margin + 3).max(2);
        // Whole steps keep the points evenly spaced.
        let steps = usize::try_from(self.last.abs_diff(self.first)).unwrap_or(usize::MAX).max(1);
        let width = if steps < room { steps * ((room - 1) / steps).min(4) + 1 } else { room };
        let mut grid = vec![vec![" "; width]; ROWS];
        for point in &self.points {
            let (column, row) = self.cell(point, width, ROWS);
            grid[row][column] = if point.hollow { hollow } else { full };
        }
        for (row, cells) in grid.iter().enumerate() {
            let (label, edge) = label(row).map_or((String::new(), side), |label| (label, tick));
            sink.put(Tag::Faint, &format!("{label:>margin$} {edge}"))?;
            sink.put(Tag::Number, cells.concat().trim_end())?;
            sink.plain("\n")?;
        }
        let first = self.first.to_string();
        let last = if self.last > self.first { format!(" {}", self.last) } else { String::new() };
        let rest = width.saturating_sub(first.len());
        let lines = [
            format!("{:margin$} {corner}{}", "", base.repeat(width)),
            format!("{:margin$}  {first}{last:>rest$}", ""),
            format!("{:margin$}  {}", "", self.legend(hollow)),
        ];
        for line in lines.iter().map(|line| line.trim_end()).filter(|line| !line.is_empty()) {
            sink.put(Tag::Faint, line)?;
            sink.plain("\n")?;
        }
        Ok(())
    }

    pub fn svg(&self, title: &str) -> String {
        const LEFT: usize = 90;
        const TOP: usize = 50;
        const WIDTH: usize = 680;
        const HEIGHT: usize = 380;
        const INK: &str = "#1f5fa8";
        let (right, bottom, middle) = (LEFT + WIDTH, TOP + HEIGHT, LEFT + WIDTH / 2);
        let text = |x: usize, y: usize, anchor: &str, words: &str| {
            format!(r#"<text x="{x}" y="{y}" text-anchor="{anchor}">{}</text>"#, escape(words))
        };
        let mut lines = vec![
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 800 490" font-family="sans-serif" font-size="14">"#
                .to_owned(),
            format!("<title>{}</title>", escape(title)),
            r#"<rect width="800" height="490" fill="white"/>"#.to_owned(),
            text(middle, TOP - 22, "middle", title),
            text(middle, bottom + 46, "middle", &self.legend("a hollow point")),
            text(LEFT, bottom + 24, "middle", &self.first.to_string()),
        ];
        if self.last > self.first {
            lines.push(text(right, bottom + 24, "middle", &self.last.to_string()));
        }
        for quarter in 0..=4 {
            let y = TOP + HEIGHT * quarter / 4;
            lines.push(format!(r##"<path d="M{LEFT} {y}H{right}" stroke="#ccc"/>"##));
            lines.push(text(LEFT - 10, y + 5, "end", &self.label(quarter as f64 / 4.0)));
        }
        // Points that fall on one pixel are drawn once.
        let cells: BTreeSet<_> =
            self.points.iter().map(|point| (self.cell(point, WIDTH + 1, HEIGHT + 1), point.hollow)).collect();
        let radius = if cells.len() > 200 { 1 } else { 3 };
        lines.extend(cells.into_iter().map(|((x, y), hollow)| {
            let (x, y, fill) = (LEFT + x, TOP + y, if hollow { "white" } else { INK });
            format!(r#"<circle cx="{x}" cy="{y}" r="{radius}" fill="{fill}" stroke="{INK}"/>"#)
        }));
        lines.join("\n") + "\n</svg>\n"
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

fn escape(text: &str) -> String {
    let allowed = |c: char| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(|c| !allowed(c), " ")
}
