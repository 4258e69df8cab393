//! A reading of half-typed input, loose enough never to fail: colours, brackets and the call in hand.

use std::ops::Range;

use crate::base::Result;
use crate::library;
use crate::poly::Variable;
use crate::render::{Sink, Tag};
use crate::syntax::KEYWORDS;

const QUOTES: [char; 4] = ['"', '“', '”', '„'];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Space,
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

fn is_in_word(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || c == '_'
}

/// Covers the whole of `text`.
pub(crate) fn tokens(text: &str) -> impl Iterator<Item = (Kind, Range<usize>)> {
    let (mut at, mut starts_statement) = (0, true);
    std::iter::from_fn(move || {
        let first = text[at..].chars().next()?;
        let rest = &text[at + first.len_utf8()..];
        let run = |goes_on: fn(char) -> bool| rest.find(|c| !goes_on(c)).unwrap_or(rest.len());
        let (kind, more) = match first {
            '#' => (Kind::Comment, run(|c| c != '\n')),
            ':' if starts_statement => (Kind::Command, run(is_in_word)),
            '(' | '[' | '{' => (Kind::Open, 0),
            ')' | ']' | '}' => (Kind::Close, 0),
            '0'..='9' => (Kind::Number, run(|c| c.is_ascii_digit())),
            _ if QUOTES.contains(&first) => {
                let inside = run(|c| c != '\n' && !QUOTES.contains(&c));
                let closer = rest[inside..].chars().next().filter(|&c| c != '\n');
                (Kind::Text { closed: closer.is_some() }, inside + closer.map_or(0, char::len_utf8))
            }
            _ if is_in_word(first) => (Kind::Word, run(is_in_word)),
            _ if first.is_whitespace() && first != '\n' => (Kind::Space, 0),
            _ => (Kind::Other, 0),
        };
        starts_statement = matches!(first, ';' | '\n') || starts_statement && kind == Kind::Space;
        let start = at;
        at += first.len_utf8() + more;
        Some((kind, start..at))
    })
}

pub(crate) fn tagged(text: &str) -> impl Iterator<Item = (Tag, Range<usize>)> {
    tokens(text).map(|(kind, range)| {
        let word = &text[range.clone()];
        let tag = match kind {
            Kind::Number => Tag::Number,
            Kind::Text { .. } => Tag::Text,
            Kind::Comment => Tag::Faint,
            Kind::Command => Tag::Keyword,
            Kind::Word if KEYWORDS.contains(&word) => Tag::Keyword,
            Kind::Word if word == "i" || Variable::named(word).is_some() => Tag::Variable,
            Kind::Word if library::entries().any(|entry| entry.name == word) => Tag::Builtin,
            _ => Tag::Plain,
        };
        (tag, range)
    })
}

pub(crate) fn write(code: &str, sink: &mut dyn Sink) -> Result<()> {
    tagged(code).try_for_each(|(tag, range)| sink.put(tag, &code[range]))
}

/// The positions of the bracket at or just before the cursor and of its partner.
pub(crate) fn bracket_pair(text: &str, cursor: usize) -> Option<[usize; 2]> {
    let (mut open, mut pairs) = (Vec::new(), Vec::new());
    for (kind, range) in tokens(text) {
        match kind {
            Kind::Open => open.push(range.start),
            Kind::Close => pairs.extend(open.pop().map(|start| [start, range.start])),
            _ => {}
        }
    }
    pairs.retain(|pair| matches!(&pair.map(|at| text.as_bytes()[at]), b"()" | b"[]" | b"{}"));
    let holding = |at: usize| pairs.iter().find(|pair| pair.contains(&at)).copied();
    holding(cursor).or_else(|| holding(cursor.checked_sub(1)?))
}

/// The names that may be being called at the end of `text`, innermost first.
pub(crate) fn callees(text: &str) -> impl Iterator<Item = &str> {
    // For each open bracket, the name that heads the run of operands which holds it.
    let (mut outer, mut head) = (Vec::new(), None);
    for (kind, range) in tokens(text) {
        let word = &text[range];
        match kind {
            Kind::Command => outer.push(Some(word)),
            Kind::Word if KEYWORDS.contains(&word) => head = None,
            Kind::Word if Variable::named(word).is_none() => head = head.or(Some(word)),
            Kind::Open => outer.push(head.take()),
            Kind::Close => head = outer.pop().flatten(),
            Kind::Other if matches!(word, ";" | "\n") => (outer, head) = (Vec::new(), None),
            Kind::Other => head = None,
            _ => {}
        }
    }
    head.into_iter().chain(outer.into_iter().rev().flatten())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tokens_cover_any_text() {
        let alphabet: Vec<char> = "ab1 \n;:#\"“”([)]²−√\u{a0}".chars().collect();
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let text: String = (0..12).map(|_| alphabet[random.usize(..alphabet.len())]).collect();
            assert_eq!(tokens(&text).map(|(_, range)| &text[range]).collect::<String>(), text);
        }
    }

    #[test]
    fn brackets_pair_up_outside_texts_and_comments() {
        assert_eq!(bracket_pair(r#"f(")", [1])"#, 11), Some([1, 10]));
        assert_eq!(bracket_pair("f([1])", 2), Some([2, 4]));
        assert_eq!(bracket_pair("(1 # )", 6), None);
        assert_eq!(bracket_pair("(1]", 3), None);
    }

    #[test]
    fn the_innermost_call_comes_first() {
        let of = |text| callees(text).collect::<Vec<_>>();
        assert_eq!(of("take 5 (map f "), ["map", "take"]);
        assert_eq!(of("binomial(gcd(4, 6), "), ["binomial"]);
        assert_eq!(of(":time 2x exp("), ["exp", ":time"]);
        assert!(of("exp(x) + ").is_empty());
    }
}
