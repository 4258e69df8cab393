//! A plot as an SVG picture.

use std::collections::BTreeSet;

use super::Plot;

const LEFT: usize = 90;
const TOP: usize = 50;
const WIDTH: usize = 680;
const HEIGHT: usize = 380;
const CHARACTER_WIDTH: usize = 9;
const INK: &str = "#1f5fa8";

impl Plot {
    pub fn svg(&self, title: &str) -> String {
        let (right, bottom, middle) = (LEFT + WIDTH, TOP + HEIGHT, LEFT + WIDTH / 2);
        let text = |x: usize, y: usize, anchor: &str, words: &str| {
            format!(r#"<text x="{x}" y="{y}" text-anchor="{anchor}">{}</text>"#, escape(words))
        };
        let mut lines = vec![
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="800" height="490" viewBox="0 0 800 490" font-family="sans-serif" font-size="14">"#
                .to_owned(),
            format!("<title>{}</title>", escape(title)),
            r#"<rect width="800" height="490" fill="white"/>"#.to_owned(),
            text(middle, TOP - 22, "middle", title),
            text(middle, bottom + 50, "middle", &self.legend("a hollow point")),
        ];
        for index in self.index_ticks(WIDTH / CHARACTER_WIDTH) {
            let x = LEFT + self.column(index, WIDTH + 1);
            lines.push(format!(r##"<path d="M{x} {bottom}v6" stroke="#888"/>"##));
            lines.push(text(x, bottom + 24, "middle", &index.to_string()));
        }
        for (position, label) in self.labels().iter().enumerate() {
            let y = TOP + (HEIGHT as f64 * position as f64 / self.axis.steps() as f64).round() as usize;
            let stroke = if self.zero_tick() == Some(position) { "#000" } else { "#ccc" };
            lines.push(format!(r#"<path d="M{LEFT} {y}H{right}" stroke="{stroke}"/>"#));
            lines.push(text(LEFT - 10, y + 5, "end", label));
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

fn escape(text: &str) -> String {
    let allowed = |c: char| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(|c| !allowed(c), " ")
}
