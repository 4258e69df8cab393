//! An error as the user sees it: the message, the marked source and what to do.

use std::ops::Range;

use ariadne::{CharSet, Color, Config, Label, Report, ReportKind};
use owo_colors::OwoColorize;

use crate::base::{Error, Span};

/// Characters of a long line kept on either side of the mark, and of the mark itself.
const CONTEXT: usize = 30;
const MARKED: usize = 60;
/// A line up to this long is shown whole.
const WHOLE: usize = 120;
/// Stands for the file in ariadne's heading, whose column would count from the start of the excerpt.
const PLACEHOLDER: &str = "\u{1}";

/// The line on which a span starts.
struct Excerpt {
    text: String,
    /// In characters of `text`.
    marked: Range<usize>,
    line: usize,
    column: usize,
}

impl Excerpt {
    fn of(span: &Span) -> Self {
        let source = &span.source.text;
        let start = span.range.start.min(source.trim_end().len());
        let line_start = source[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = source[start..].find('\n').map_or(source.len(), |at| start + at);
        let length = source[line_start..line_end].chars().count();
        let before = source[line_start..start].chars().count();
        let mut marked = source[start..span.range.end.clamp(start, line_end)].chars().count().max(1);
        let mut shown = 0..length;
        if length > WHOLE {
            marked = marked.min(MARKED);
            shown = before.saturating_sub(CONTEXT)..length.min(before + marked + CONTEXT);
        }
        let printable = |c: char| if c.is_control() || c.is_whitespace() { ' ' } else { c };
        let mut text = String::from(if shown.start > 0 { "..." } else { "" });
        let offset = text.len() + before - shown.start;
        text.extend(source[line_start..line_end].chars().take(shown.end).skip(shown.start).map(printable));
        // The space gives a mark at the end of the line something to stand under.
        text.push_str(if shown.end < length { "..." } else { " " });
        let line = source[..start].matches('\n').count() + 1;
        Self { text, marked: offset..offset + marked, line, column: before + 1 }
    }
}

pub(crate) fn report(error: &Error, colour: bool, unicode: bool) -> String {
    let heading = |word: &str, style| if colour { word.style(style).to_string() } else { word.to_owned() };
    let bold = owo_colors::Style::new().bold();
    let mut text = format!("{} {}\n", heading("error:", bold.red()), error.message());
    if let Some(span) = error.span() {
        text += &marked_source(span, colour, unicode);
    }
    if let Some(help) = error.help() {
        text += &format!("{} {help}\n", heading("help:", bold.cyan()));
    }
    text
}

fn marked_source(span: &Span, colour: bool, unicode: bool) -> String {
    let Excerpt { text, marked, line, column } = Excerpt::of(span);
    let characters = if unicode { CharSet::Unicode } else { CharSet::Ascii };
    // Empty lines stand for those before, so that the margin has the right number.
    let source = ariadne::Source::from("\n".repeat(line - 1) + &text);
    let marked = marked.start + line - 1..marked.end + line - 1;
    let mut drawn = Vec::new();
    Report::build(ReportKind::Error, (PLACEHOLDER, marked.clone()))
        .with_config(Config::new().with_color(colour).with_char_set(characters))
        .with_label(Label::new((PLACEHOLDER, marked)).with_color(Color::Red).with_message("here"))
        .finish()
        .write((PLACEHOLDER, source), &mut drawn)
        .expect("writing to memory cannot fail");
    // The first line is ariadne's own heading.
    let lines = String::from_utf8_lossy(&drawn);
    let redrawn = lines.lines().skip(1).map(|drawn| match drawn.split_once(PLACEHOLDER) {
        Some((before, after)) => {
            let after = after.trim_start_matches(|c: char| c == ':' || c.is_ascii_digit());
            format!("{before}{}:{line}:{column}{after}\n", span.source.name)
        }
        None => format!("{}\n", drawn.trim_end()),
    });
    redrawn.collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Source;

    fn reported(text: &str, range: Range<usize>) -> String {
        let span = Span::new(&Source::new("a.seq", text), range);
        report(&Error::new("wrong").with_help("mend it").at(&span), false, false)
    }

    #[test]
    fn the_place_counts_lines_and_characters() {
        let report = reported("1\n√2 + oops\n3", 9..13);
        assert!(report.starts_with("error: wrong\n") && report.ends_with("help: mend it\n"), "{report}");
        assert!(report.contains("a.seq:2:6") && report.contains("2 | √2 + oops\n"), "{report}");
        assert!(report.contains("  |      ^^|^\n"), "{report}");
    }

    #[test]
    fn a_long_line_is_excerpted_and_keeps_its_column() {
        let text = format!("{}oops{}", "1 + ".repeat(5000), " + 1".repeat(5000));
        let report = reported(&text, 20_000..20_004);
        assert!(report.contains("a.seq:1:20001") && report.contains("+ oops +"), "{report}");
        assert!(report.len() < 400, "{report}");
    }

    #[test]
    fn the_end_of_the_text_is_marked_on_its_last_line() {
        let report = reported("1 +\n\n", 5..5);
        assert!(report.contains("a.seq:1:4") && report.contains("  |    |\n"), "{report}");
        assert!(reported("", 0..0).contains("a.seq:1:1"));
    }
}
