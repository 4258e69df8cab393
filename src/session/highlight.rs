//! Half-typed input as a front end shows it: colours, brackets and the call in hand.

use std::ops::Range;

use crate::base::Result;
use crate::library;
use crate::poly::Variable;
use crate::render::{Sink, Tag};
use crate::syntax::lexer::{Lexeme, lexemes};
use crate::syntax::{KEYWORDS, STATEMENT_WORDS};

pub(crate) fn tagged(text: &str) -> impl Iterator<Item = (Tag, Range<usize>)> {
    lexemes(text).map(|(kind, range)| {
        let word = &text[range.clone()];
        let tag = match kind {
            Lexeme::Number => Tag::Number,
            Lexeme::Text { .. } => Tag::Text,
            Lexeme::Comment => Tag::Faint,
            Lexeme::Command => Tag::Keyword,
            Lexeme::Word if KEYWORDS.contains(&word) || STATEMENT_WORDS.contains(&word) => Tag::Keyword,
            Lexeme::Word if word == "i" || Variable::named(word).is_some() => Tag::Variable,
            Lexeme::Word if library::entries().any(|entry| entry.name == word) => Tag::Builtin,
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
    for (kind, range) in lexemes(text) {
        match kind {
            Lexeme::Open => open.push(range.start),
            Lexeme::Close => pairs.extend(open.pop().map(|start| [start, range.start])),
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
    for (kind, range) in lexemes(text) {
        let word = &text[range];
        match kind {
            Lexeme::Command => outer.push(Some(word)),
            Lexeme::Word if KEYWORDS.contains(&word) => head = None,
            Lexeme::Word if Variable::named(word).is_none() => head = head.or(Some(word)),
            Lexeme::Open => outer.push(head.take()),
            Lexeme::Close => head = outer.pop().flatten(),
            Lexeme::Separator => (outer, head) = (Vec::new(), None),
            Lexeme::Other => head = None,
            _ => {}
        }
    }
    head.into_iter().chain(outer.into_iter().rev().flatten())
}

#[cfg(test)]
mod tests {
    use super::*;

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
