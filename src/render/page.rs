//! Results laid out for the prompt: broken between terms, aligned in tables, shortened when huge.

use unicode_width::UnicodeWidthStr;

use super::Style;
use super::markup::{Mark, Sink, Tag};
use super::writer::{Abridgement, Notation, Writer};
use crate::base::{Error, Result};
use crate::eval::value::view::Printable;

/// Characters up to which a result is shown whole.
const WHOLE_ROOM: usize = 5_000;
/// Characters that a shortened result may take.
const SHORT_ROOM: usize = 1_500;
/// Tried in turn until one fits.
const ABRIDGEMENTS: [Abridgement; 5] = [
    Abridgement { items: 60, digits: 20 },
    Abridgement { items: 20, digits: 12 },
    Abridgement { items: 8, digits: 10 },
    Abridgement { items: 3, digits: 8 },
    Abridgement { items: 1, digits: 6 },
];
/// The indent of a line that continues a row.
const HANGING: usize = 2;
/// An echo with fewer terms than this is shortened instead.
const FEWEST_TERMS: usize = 3;

pub(crate) struct Screen {
    pub columns: usize,
    pub unicode: bool,
    pub style: Style,
}

enum Token {
    Span(Tag, String),
    Mark(Mark),
}

impl Token {
    fn width(&self) -> usize {
        match self {
            Self::Span(_, text) => text.width(),
            Self::Mark(Mark::Gap | Mark::Row(_)) => 1,
            Self::Mark(Mark::CellStart | Mark::CellEnd) => 0,
        }
    }

    fn is_break(&self) -> bool {
        matches!(self, Self::Mark(Mark::Gap | Mark::Row(_)))
    }
}

fn width(tokens: &[Token]) -> usize {
    tokens.iter().map(Token::width).sum()
}

/// Tokens collected until there is no more room.
struct Draft {
    tokens: Vec<Token>,
    room: usize,
    overflowed: bool,
}

impl Draft {
    fn push(&mut self, token: Token) -> Result<()> {
        self.expect(token.width() as u64)?;
        self.room -= token.width();
        self.tokens.push(token);
        Ok(())
    }
}

impl Sink for Draft {
    fn put(&mut self, tag: Tag, text: &str) -> Result<()> {
        self.push(Token::Span(tag, text.to_owned()))
    }

    fn mark(&mut self, mark: Mark) -> Result<()> {
        self.push(Token::Mark(mark))
    }

    fn expect(&mut self, characters: u64) -> Result<()> {
        self.overflowed |= characters > self.room as u64;
        if self.overflowed { Err(Error::new("the result does not fit")) } else { Ok(()) }
    }
}

impl Screen {
    /// Shows a result, which `view` gives afresh for each attempt to fit it.
    pub fn show(&self, view: impl Fn() -> Result<Printable>, sink: &mut dyn Sink) -> Result<()> {
        let whole = match view()? {
            Printable::Script { lines, .. } => return script(&lines, sink),
            other => self.draft(other, None, WHOLE_ROOM)?,
        };
        if !whole.overflowed {
            return self.lay_out(whole.tokens, sink);
        }
        self.lay_out(self.shortened(view, SHORT_ROOM)?, sink)?;
        sink.put(Tag::Faint, "shortened; :full shows it whole")?;
        sink.plain("\n")
    }

    /// Whether `show` shows it whole.
    pub fn fits(&self, view: Printable) -> Result<bool> {
        Ok(!self.draft(view, None, WHOLE_ROOM)?.overflowed)
    }

    /// Shows `name = ` and as many of `terms` terms as fit on the line.
    pub fn echo(
        &self,
        name: &str,
        view: impl Fn(usize) -> Result<Printable>,
        terms: usize,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let label = format!("{name} = ");
        let room = self.columns.saturating_sub(label.width() + 5);
        let fewest = FEWEST_TERMS.min(terms);
        let mut drafts = (fewest..=terms).rev().map(|terms| self.draft(view(terms)?, None, room));
        let tokens = match drafts.find(|draft| !draft.as_ref().is_ok_and(|draft| draft.overflowed)) {
            Some(draft) => draft?.tokens,
            None => self.shortened(|| view(fewest), room)?,
        };
        sink.put(Tag::Faint, &label)?;
        flow(&tokens, usize::MAX, false, sink)
    }

    fn draft(&self, view: Printable, abridgement: Option<Abridgement>, room: usize) -> Result<Draft> {
        let mut draft = Draft { tokens: Vec::new(), room, overflowed: false };
        let notation = if self.unicode { Notation::Unicode } else { Notation::Ascii };
        match (Writer { abridgement, ..Writer::new(&mut draft, notation, self.style) }).text(view) {
            Err(error) if !draft.overflowed => Err(error),
            _ => Ok(draft),
        }
    }

    fn shortened(&self, view: impl Fn() -> Result<Printable>, room: usize) -> Result<Vec<Token>> {
        let mut tokens = Vec::new();
        for abridgement in ABRIDGEMENTS {
            let draft = self.draft(view()?, Some(abridgement), room)?;
            if !draft.overflowed {
                return Ok(draft.tokens);
            }
            tokens = draft.tokens;
        }
        // Cut at a gap, so that no part of a term passes for the term.
        tokens.truncate(tokens.iter().rposition(Token::is_break).map_or(0, |at| at + 1));
        tokens.push(Token::Span(Tag::Faint, "...".to_owned()));
        Ok(tokens)
    }

    fn lay_out(&self, mut tokens: Vec<Token>, sink: &mut dyn Sink) -> Result<()> {
        let is_table = align(&mut tokens, self.columns);
        flow(&tokens, self.columns, is_table || width(&tokens) > self.columns, sink)
    }
}

fn script(lines: &[String], sink: &mut dyn Sink) -> Result<()> {
    lines.iter().try_for_each(|line| {
        let (code, comment) = line.split_at(line.find('#').unwrap_or(line.len()));
        sink.plain(code)?;
        sink.put(Tag::Faint, comment)?;
        sink.plain("\n")
    })
}

/// Pads each cell to the width of its column, if the table then fits. Says whether there are cells.
fn align(tokens: &mut [Token], columns: usize) -> bool {
    // Each cell's position among the tokens, its column and its width.
    let mut cells = Vec::new();
    let (mut column, mut start, mut indent) = (0, 0, 0);
    for (at, token) in tokens.iter().enumerate() {
        match token {
            Token::Mark(Mark::Row(row_indent)) => (column, indent) = (0, *row_indent),
            Token::Mark(Mark::CellStart) => start = at,
            Token::Mark(Mark::CellEnd) => {
                cells.push((start, column, width(&tokens[start..at])));
                column += 1;
            }
            _ => {}
        }
    }
    let mut widths = Vec::new();
    for &(_, column, width) in &cells {
        widths.resize(widths.len().max(column + 1), 0);
        widths[column] = widths[column].max(width);
    }
    if indent + "[".len() + widths.iter().map(|width| width + ", ".len()).sum::<usize>() <= columns {
        for &(at, column, width) in &cells {
            tokens[at] = Token::Span(Tag::Plain, " ".repeat(widths[column] - width));
        }
    }
    !cells.is_empty()
}

/// The width of what should stay on one line: up to the next gap, or to the first gap after a cell.
fn next_word(tokens: &[Token]) -> usize {
    let cell = match tokens {
        [Token::Mark(Mark::CellStart), ..] => {
            tokens.iter().position(|token| matches!(token, Token::Mark(Mark::CellEnd)))
        }
        _ => None,
    };
    let (cell, rest) = tokens.split_at(cell.unwrap_or(0));
    width(cell) + rest.split(Token::is_break).next().map_or(0, width)
}

/// Fills lines of `columns`, breaking only at gaps. With `by_rows`, each row starts a line.
fn flow(tokens: &[Token], columns: usize, by_rows: bool, sink: &mut dyn Sink) -> Result<()> {
    let indent_of =
        |token: &Token| if let Token::Mark(Mark::Row(indent)) = token { Some(*indent) } else { None };
    let (mut used, row_indent) = (0, tokens.iter().find_map(indent_of).unwrap_or(0));
    for (at, token) in tokens.iter().enumerate() {
        let indent = match token {
            Token::Mark(Mark::Row(_)) if by_rows => Some(row_indent),
            _ if token.is_break() => {
                (used + 1 + next_word(&tokens[at + 1..]) > columns).then_some(row_indent + HANGING)
            }
            _ => None,
        };
        used = indent.unwrap_or(used + token.width());
        match (indent, token) {
            (Some(indent), _) => sink.plain(&format!("\n{:indent$}", ""))?,
            (None, Token::Span(tag, text)) => sink.put(*tag, text)?,
            (None, Token::Mark(mark)) => sink.mark(*mark)?,
        }
    }
    sink.plain("\n")
}
