//! Output as tagged spans, which a back end colours and lays out.

use std::borrow::Cow;

use owo_colors::OwoColorize;

use crate::base::Result;

/// What a span of text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    Plain,
    Number,
    Variable,
    Builtin,
    Keyword,
    Text,
    /// Comments, hints, and whatever stands for terms not shown.
    Faint,
    Strong,
}

impl Tag {
    pub fn paint(self, text: &str, colour: bool) -> Cow<'_, str> {
        let style = owo_colors::Style::new();
        let style = match self {
            _ if !colour || text.is_empty() => return text.into(),
            Self::Plain => return text.into(),
            Self::Number => style.cyan(),
            Self::Variable => style.yellow(),
            Self::Builtin => style.blue(),
            Self::Keyword => style.magenta(),
            Self::Text => style.green(),
            Self::Faint => style.dimmed(),
            Self::Strong => style.bold(),
        };
        text.style(style).to_string().into()
    }
}

/// Structure that a layout may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    /// A space at which a line may break.
    Gap,
    /// A space between two rows, the second indented by so much if it starts a line.
    Row(usize),
    CellStart,
    CellEnd,
}

/// Where spans go.
pub(crate) trait Sink {
    fn put(&mut self, tag: Tag, text: &str) -> Result<()>;

    fn plain(&mut self, text: &str) -> Result<()> {
        self.put(Tag::Plain, text)
    }

    fn mark(&mut self, mark: Mark) -> Result<()> {
        match mark {
            Mark::Gap | Mark::Row(_) => self.plain(" "),
            Mark::CellStart | Mark::CellEnd => Ok(()),
        }
    }

    /// Hears of a long span before the work of spelling it is done, and may refuse it.
    fn expect(&mut self, _characters: u64) -> Result<()> {
        Ok(())
    }
}

impl Sink for String {
    fn put(&mut self, _: Tag, text: &str) -> Result<()> {
        self.push_str(text);
        Ok(())
    }
}

/// Drops the tags, for output that programs read.
pub(super) struct Untagged<'a>(pub &'a mut dyn Sink);

impl Sink for Untagged<'_> {
    fn put(&mut self, _: Tag, text: &str) -> Result<()> {
        self.0.plain(text)
    }
}

/// `1,234,567`
pub(crate) fn grouped(count: u64) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}
