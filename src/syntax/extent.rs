//! Where a statement ends, and whether its brackets match. This runs before the generated parser,
//! which recurses at each bracket and so must know their depth.

use super::KEYWORDS;
use super::lexer::{Lexeme, OPENING_QUOTES, is_space, lexemes};
use crate::base::{Error, ErrorKind, Limit, Result, Span, budget};

const OPERATOR_ENDS: &str = "+-*/%^=<>:,|\\`−–‐‑‒×·⋅∗∙÷∕⁄∘≠≤≥⩽⩾√→∫";
/// Commands whose argument goes on over lines as a statement does.
const TAKE_AN_EXPRESSION: [&str; 6] = ["time", "plot", "oeis", "lookup", "full", "fraction"];
/// The command whose argument may have any `;` or `#` in it.
const TAKES_THE_LINE: &str = "formula";

pub(super) struct Extent {
    /// Without the spaces and comment that follow.
    pub span: Span,
    /// Of the innermost bracket.
    pub depth: usize,
}

pub(super) fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The operator or keyword that `text` ends in, if it wants something after it.
pub(super) fn trailing_operator(text: &str) -> Option<&str> {
    let word = &text[text.trim_end_matches(is_in_word).len()..];
    let symbols = &text[text.trim_end_matches(|c| OPERATOR_ENDS.contains(c)).len()..];
    if KEYWORDS.contains(&word) { Some(word) } else { Some(symbols).filter(|symbols| !symbols.is_empty()) }
}

/// Skips spaces, semicolons and comments (a `#!` line is one).
pub(crate) fn next_start(text: &str, position: usize) -> Option<usize> {
    let is_gap = |lexeme| matches!(lexeme, Lexeme::Space | Lexeme::Separator | Lexeme::Comment);
    lexemes(&text[position..]).find(|(lexeme, _)| !is_gap(*lexeme)).map(|(_, bytes)| position + bytes.start)
}

/// The statement that `rest` starts with.
pub(super) fn of_statement(rest: &Span) -> Result<Extent> {
    let text = rest.text();
    let span =
        |start: usize, end: usize| Span::new(&rest.source, rest.range.start + start..rest.range.start + end);
    let mut open: Vec<(usize, char)> = Vec::new();
    let (mut depth, mut end) = (0, 0);
    let mut goes_on = false;
    for (lexeme, bytes) in lexemes(text) {
        budget::poll()?;
        let (at, c) = (bytes.start, text[bytes.start..].chars().next().unwrap_or(' '));
        match lexeme {
            Lexeme::Separator if c == ';' => {
                let Some(&(start, bracket)) = open.last() else {
                    return Ok(Extent { span: span(0, end), depth });
                };
                return Err(Error::new(format!("this `{bracket}` is still open at the `;`"))
                    .with_help(format!("close it with `{}`; items are separated by commas", closer(bracket)))
                    .at(&span(start, start + 1)));
            }
            Lexeme::Separator if open.is_empty() && !goes_on => {
                goes_on = trailing_operator(&text[..end]).is_some();
                if !goes_on {
                    break;
                }
                continue;
            }
            Lexeme::Separator | Lexeme::Space | Lexeme::Comment => continue,
            Lexeme::Open => {
                open.push((at, c));
                depth = depth.max(open.len());
                Limit::Nesting.check(depth as u64).map_err(|error| error.at(&span(at, at + 1)))?;
            }
            Lexeme::Close => check_match(open.pop(), c).map_err(|error| error.at(&span(at, at + 1)))?,
            Lexeme::Text { closed: false } => {
                return Err(Error::new("this text has no closing quote")
                    .with_help("end it with `\"` on the same line")
                    .at(&span(at, at + c.len_utf8())));
            }
            _ => {}
        }
        (end, goes_on) = (bytes.end, false);
    }
    if let Some(&(at, bracket)) = open.last() {
        return Err(Error::of_kind(ErrorKind::Unfinished, format!("this `{bracket}` is never closed"))
            .with_help(format!("add the missing `{}`", closer(bracket)))
            .at(&span(at, at + 1)));
    }
    if let Some(operator) = trailing_operator(&text[..end]) {
        return Err(Error::of_kind(ErrorKind::Unfinished, "the input ends in the middle of a statement")
            .with_help("finish it, or remove what is marked")
            .at(&span(end - operator.len(), end)));
    }
    Ok(Extent { span: span(0, end), depth })
}

fn closer(bracket: char) -> char {
    match bracket {
        '(' => ')',
        '[' => ']',
        _ => '}',
    }
}

fn check_match(opened: Option<(usize, char)>, closing: char) -> Result<()> {
    match opened {
        Some((_, bracket)) if closer(bracket) == closing => Ok(()),
        Some((_, bracket)) => {
            Err(Error::new(format!("this `{closing}` does not match the open `{bracket}`"))
                .with_help(format!("close that with `{}` first", closer(bracket))))
        }
        None => Err(Error::new(format!("this `{closing}` closes no bracket"))
            .with_help("remove it, or add the opening bracket")),
    }
}

/// The name and the argument, if `rest` starts with a command.
pub(super) fn of_command(rest: &Span) -> Result<Option<(Span, Span)>> {
    let Some(after_colon) = rest.text().strip_prefix(':') else { return Ok(None) };
    let from = |tail: &str, length: usize| {
        let start = rest.range.end - tail.len();
        Span::new(&rest.source, start..start + length)
    };
    let after_name = after_colon.trim_start_matches(|c| is_in_word(c) || c == '?');
    let name = from(after_colon, after_colon.len() - after_name.len());
    if name.range.is_empty() {
        return Err(Error::new("a command's name must follow the `:`")
            .with_help("`:help` lists the commands")
            .at(&from(rest.text(), 1)));
    }
    let tail = after_name.trim_start_matches(|c| is_space(c) && c != '\n');
    if TAKE_AN_EXPRESSION.contains(&name.text()) {
        return Ok(Some((name, of_statement(&from(tail, tail.len()))?.span)));
    }
    // A `#` within a word may belong to a file's name.
    let (mut quoted, mut after_space) = (false, true);
    let stop = tail.find(|c| {
        quoted ^= OPENING_QUOTES.contains(&c);
        let starts_comment = c == '#' && after_space;
        after_space = is_space(c);
        c == '\n' || !quoted && name.text() != TAKES_THE_LINE && (c == ';' || starts_comment)
    });
    let argument = tail[..stop.unwrap_or(tail.len())].trim_end_matches(is_space);
    Ok(Some((name, from(tail, argument.len()))))
}
