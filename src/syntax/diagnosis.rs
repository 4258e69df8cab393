//! Plain words for text that the grammar refuses, or that has two readings.

use std::borrow::Cow;

use super::extent::{is_in_word, trailing_operator};
use super::lexer::is_space;
use super::{KEYWORDS, habits};
use crate::base::{Error, Span};

/// Bytes of the user's text that a message repeats in one piece.
const QUOTED: usize = 100;

/// `text` on one line, with the middle of a long one left out.
pub(super) fn excerpt(text: &str) -> Cow<'_, str> {
    if text.len() > QUOTED {
        let boundary = |from| (from..).find(|&at| text.is_char_boundary(at)).unwrap_or(from);
        let (front, back) = (&text[..boundary(QUOTED / 3)], &text[boundary(text.len() - QUOTED / 3)..]);
        return format!("{} ... {}", excerpt(front), excerpt(back)).into();
    }
    if !text.contains('\n') {
        return text.into();
    }
    let lines: Vec<_> = text.lines().map(|line| line.split('#').next().unwrap_or(line).trim()).collect();
    lines.join(" ").into()
}

pub(crate) fn two_readings(span: &Span, one: &str, other: &str) -> Error {
    Error::new(format!("`{}` has two readings", excerpt(span.text())))
        .with_help(format!("write `{one}` or `{other}`"))
        .at(span)
}

pub(super) fn second_statement(span: &Span) -> Error {
    Error::new("only one expression can stand here").with_help("put the rest on a line of its own").at(span)
}

/// Why `statement` cannot go on at this byte of it.
pub(super) fn explain(statement: &Span, position: usize) -> Error {
    let text = statement.text();
    let before = text[..position].trim_end_matches(is_space);
    let rest = text[position..].trim_start_matches(is_space);
    let found = first_token(rest);
    let start = statement.range.end - rest.len();
    let place = match before.chars().next_back() {
        Some(last) if found.is_empty() => {
            let end = statement.range.start + before.len();
            end - last.len_utf8()..end
        }
        _ => start..start + found.len(),
    };
    let (message, help) = match habits::recognise(text, before, rest) {
        Some((message, help)) => (message.to_owned(), help.to_owned()),
        None => complaint(text, before, found),
    };
    Error::new(message).with_help(help).at(&Span::new(&statement.source, place))
}

fn first_token(text: &str) -> &str {
    let Some(first) = text.chars().next() else { return text };
    let rest = match first {
        _ if is_in_word(first) => text.trim_start_matches(is_in_word),
        '.' | '&' | '|' | '*' | '=' => text.trim_start_matches(first),
        _ => &text[first.len_utf8()..],
    };
    &text[..text.len() - rest.len()]
}

fn complaint(text: &str, before: &str, found: &str) -> (String, String) {
    let solving = first_token(text) == "solve";
    let wants_value =
        trailing_operator(before).is_some() || before.is_empty() || before.ends_with(['(', '[', '{']);
    let shown = excerpt(found);
    let misplaced = |help: &str| (format!("`{shown}` cannot stand here"), help.to_owned());
    let said = |message: &str, help: &str| (message.to_owned(), help.to_owned());
    match found {
        "" | "." | "for" | "," | "==" if solving && !wants_value => said(
            "`solve` needs equations with `=`, then `for` and the unknowns",
            "write it as in `solve A(x)^2 = 1 + x, A(0) = 1 for A`",
        ),
        "" if text.is_empty() => said("an expression is missing", "write one, such as `1/(1 - x)`"),
        "" => said(
            "a value is missing after this",
            "finish the expression on the same line, or inside brackets",
        ),
        "=" if KEYWORDS.contains(&before) => {
            (format!("`{before}` is a keyword, so it cannot be defined"), "choose another name".into())
        }
        "=" if before.ends_with(':') => said("`:=` is not an operator", "define with `=` alone"),
        "=" if wants_value => misplaced("the comparisons are `==`, `!=`, `<=` and `>=`"),
        "=" if is_equation(before) => (
            "the left side of a definition must be a name, with or without parameters".into(),
            format!(
                "for an equation, write `solve {} for {}`; to compare, use `==`",
                excerpt(text.split(" for ").next().unwrap_or(text).trim_end_matches('.')),
                unknown(before)
            ),
        ),
        "=" => misplaced("to compare, use `==`; separate definitions with `;`"),
        "for" => misplaced(
            "`for` ends a `solve`, or a rule such as `a(n) = n*a(n-1) for n > 0`; a list is `[k^2 | k <- [1..9]]`",
        ),
        "where" if !wants_value => {
            misplaced("write `e where a = 1, b = 2`, and put a second `where` in brackets")
        }
        "&" | "&&" => misplaced("write `and`"),
        "||" => misplaced("write `or`"),
        "|" => misplaced("write `abs(a)` for a size, and `[k^2 | k <- list]` for a comprehension"),
        "!" => {
            misplaced("a factorial follows its number without a space, as in `n!`; for negation write `not`")
        }
        "'" | "‘" | "’" => {
            misplaced("a derivative is `f'`, without a space; text stands in double quotes")
        }
        "." => misplaced("a decimal has digits on both sides, as in `0.5`; a product is written with `*`"),
        ".." | "..." | "…" => misplaced("ranges are written `[1..9]`, `[1, 3..9]` and `[1..]`"),
        "\\" => misplaced("a function is written `\\a b -> a + b`; for a whole quotient, write `div(a, b)`"),
        "," if !wants_value => misplaced("a list is written `[1, 2, 3]`; statements are separated by `;`"),
        _ if !found.starts_with(|c: char| {
            c.is_alphabetic() || c.is_ascii_digit() || "()[]{}*/%^+-<>:,×·−∘≤≥≠\"".contains(c)
        }) =>
        {
            let code = found.chars().next().map_or(0, u32::from);
            let shown = found.chars().take(1).flat_map(char::escape_debug).collect::<String>();
            (
                format!("the character `{shown}` (U+{code:04X}) has no meaning here"),
                "remove it, or retype it".into(),
            )
        }
        _ if wants_value => (
            format!("a value is missing before `{shown}`"),
            "write a number, a name or a bracket there".into(),
        ),
        _ => misplaced("look for a missing operator, comma or bracket before it"),
    }
}

/// Whether an `=` after `before` would be the statement's first, and outside brackets.
fn is_equation(before: &str) -> bool {
    !before.contains('=')
        && !KEYWORDS.contains(&first_token(before))
        && before.matches(['(', '[', '{']).count() == before.matches([')', ']', '}']).count()
}

/// The likely unknown of an equation with this left side.
fn unknown(left: &str) -> &str {
    let names = || left.split(|c| !is_in_word(c)).filter(|word| word.starts_with(char::is_alphabetic));
    let short = names().find(|&name| name.chars().count() == 1 && name != "x");
    short.or_else(|| names().find(|&name| name != "x")).unwrap_or("A")
}
