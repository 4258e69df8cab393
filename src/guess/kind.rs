//! The kinds of formula, by the words that ask for one alone.

use crate::base::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Polynomial,
    Rational,
    Algebraic,
    Recurrence,
    Differential,
    Euler,
    Interleaved,
    Power,
    Product,
    Somos,
    Regular,
}

const WORDS: [(&str, Kind); 11] = [
    ("polynomial", Kind::Polynomial),
    ("rational", Kind::Rational),
    ("algebraic", Kind::Algebraic),
    ("recurrence", Kind::Recurrence),
    ("differential", Kind::Differential),
    ("euler", Kind::Euler),
    ("interleaved", Kind::Interleaved),
    ("power", Kind::Power),
    ("product", Kind::Product),
    ("somos", Kind::Somos),
    ("regular", Kind::Regular),
];

impl Kind {
    pub fn named(word: &str) -> Result<Self> {
        WORDS.iter().find(|(own, _)| own.eq_ignore_ascii_case(word)).map(|(_, kind)| *kind).ok_or_else(|| {
            Error::new(format!("`{word}` is no kind of formula"))
                .with_help(format!("the kinds are {}", WORDS.map(|(word, _)| word).join(", ")))
        })
    }

    pub(super) fn is_among(self, wanted: Option<Kind>) -> bool {
        wanted.is_none_or(|wanted| wanted == self)
    }
}
