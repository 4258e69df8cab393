//! A plot in characters.

use super::Plot;
use crate::base::Result;
use crate::render::markup::{Sink, Tag};

/// The rows below the top one, before they are shared out evenly between the ticks.
const ROWS: usize = 15;
const MOST_COLUMNS: usize = 100;

impl Plot {
    pub fn draw(&self, columns: usize, unicode: bool, sink: &mut dyn Sink) -> Result<()> {
        let [full, hollow, side, tick, corner, base, notch, zero] = match unicode {
            true => ["●", "○", "│", "┤", "└", "─", "┬", "─"],
            false => ["*", "o", "|", "+", "+", "-", "+", "-"],
        };
        let (labels, spacing) = (self.labels(), ROWS / self.axis.steps());
        let rows = spacing * self.axis.steps() + 1;
        let margin = labels.iter().map(String::len).max().unwrap_or(0);
        let room = columns.min(MOST_COLUMNS).saturating_sub(margin + 3).max(2);
        // Whole steps keep the points evenly spaced.
        let steps = usize::try_from(self.last.abs_diff(self.first)).unwrap_or(usize::MAX).max(1);
        let width = if steps < room { steps * ((room - 1) / steps).min(4) + 1 } else { room };
        let mut grid = vec![vec![" "; width]; rows];
        if let Some(position) = self.zero_tick() {
            grid[position * spacing].fill(zero);
        }
        for point in &self.points {
            let (column, row) = self.cell(point, width, rows);
            grid[row][column] = if point.hollow { hollow } else { full };
        }
        for (row, cells) in grid.iter().enumerate() {
            let (label, edge) = if row % spacing == 0 { (&*labels[row / spacing], tick) } else { ("", side) };
            sink.put(Tag::Faint, &format!("{label:>margin$} {edge}"))?;
            let cells = &cells[..cells.iter().rposition(|cell| *cell != " ").map_or(0, |at| at + 1)];
            for run in cells.chunk_by(|one, next| (*one == zero) == (*next == zero)) {
                sink.put(if run[0] == zero { Tag::Faint } else { Tag::Number }, &run.concat())?;
            }
            sink.plain("\n")?;
        }
        let (mut edge, mut indices) = (vec![base; width], String::new());
        for index in self.index_ticks(width) {
            let (column, index) = (self.column(index, width), index.to_string());
            edge[column] = notch;
            // The last index ends at the edge, if it would pass it.
            let start = column.min((room + 1).saturating_sub(index.len()));
            indices = format!("{indices:start$}{index}");
        }
        let lines = [
            format!("{:margin$} {corner}{}", "", edge.concat()),
            format!("{:margin$}  {indices}", ""),
            format!("{:margin$}  {}", "", self.legend(hollow)),
        ];
        for line in lines.iter().map(|line| line.trim_end()).filter(|line| !line.is_empty()) {
            sink.put(Tag::Faint, line)?;
            sink.plain("\n")?;
        }
        Ok(())
    }
}
