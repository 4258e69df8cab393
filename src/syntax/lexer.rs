//! Text as a run of lexemes, loose enough never to fail. It finds where statements end, and colours input.

use std::ops::Range;

pub(super) const OPENING_QUOTES: [char; 4] = ['"', '“', '”', '„'];
const CLOSING_QUOTES: [char; 3] = ['"', '“', '”'];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lexeme {
    Space,
    /// A line end or `;`.
    Separator,
    Word,
    Number,
    Text {
        closed: bool,
    },
    Comment,
    /// `:name` at the start of a statement.
    Command,
    Open,
    Close,
    Other,
}

pub(super) fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}

fn is_in_name(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || c == '_'
}

/// Covers the whole of `text`.
pub(crate) fn lexemes(text: &str) -> impl Iterator<Item = (Lexeme, Range<usize>)> {
    let (mut at, mut starts_statement) = (0, true);
    std::iter::from_fn(move || {
        let first = text[at..].chars().next()?;
        let rest = &text[at + first.len_utf8()..];
        let run = |goes_on: fn(char) -> bool| rest.find(|c| !goes_on(c)).unwrap_or(rest.len());
        let (lexeme, more) = match first {
            ';' | '\n' => (Lexeme::Separator, 0),
            '#' => (Lexeme::Comment, run(|c| c != '\n')),
            ':' if starts_statement => (Lexeme::Command, run(is_in_name)),
            '(' | '[' | '{' => (Lexeme::Open, 0),
            ')' | ']' | '}' => (Lexeme::Close, 0),
            '0'..='9' => (Lexeme::Number, run(|c| c.is_ascii_digit() || c == '_')),
            _ if OPENING_QUOTES.contains(&first) => {
                let inside = run(|c| c != '\n' && !CLOSING_QUOTES.contains(&c));
                let closer = rest[inside..].chars().next().filter(|&c| c != '\n');
                (Lexeme::Text { closed: closer.is_some() }, inside + closer.map_or(0, char::len_utf8))
            }
            _ if is_in_name(first) => (Lexeme::Word, run(is_in_name)),
            _ if is_space(first) => (Lexeme::Space, 0),
            _ => (Lexeme::Other, 0),
        };
        starts_statement = lexeme == Lexeme::Separator || starts_statement && lexeme == Lexeme::Space;
        let start = at;
        at += first.len_utf8() + more;
        Some((lexeme, start..at))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lexemes_cover_any_text() {
        let alphabet: Vec<char> = "ab1 \n;:#\"“”([)]²−√\u{a0}".chars().collect();
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let text: String = (0..12).map(|_| alphabet[random.usize(..alphabet.len())]).collect();
            assert_eq!(lexemes(&text).map(|(_, range)| &text[range]).collect::<String>(), text);
        }
    }
}
