//! Reads a name or formula line into equations, with what it says of their names.

mod clauses;
mod doubt;
mod ellipsis;
mod grouping;
mod indices;
mod labels;
mod phrases;
mod prose;
pub(super) mod tree;

use std::ops::Range;

use pest::Parser;

pub(super) use self::doubt::{Doubt, Read, Readings};
use self::grammar::{Grammar, Rule};
pub(super) use self::prose::speaks_of_another;
use self::tree::Expr;
use super::ANumber;

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar/oeis.pest"]
    pub(super) struct Grammar;
}

type Pair<'a> = pest::iterators::Pair<'a, Rule>;

pub(super) const LONGEST_LINE: usize = 10_000;
const DEEPEST_BRACKET: i32 = 100;

/// What the rule matches at the start of the text.
fn matching(rule: Rule, text: &str) -> Option<Pair<'_>> {
    Grammar::parse(rule, text).ok()?.next()
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SeriesKind {
    Ordinary,
    Exponential,
    Logarithmic,
    Dirichlet,
}

/// What an equation speaks of, by the label before it.
#[derive(Clone, Default, PartialEq)]
pub(super) enum Form {
    #[default]
    Terms,
    Series {
        kind: SeriesKind,
        unknown: Option<String>,
    },
    PrimePowers {
        is_complete: bool,
        is_additive: bool,
    },
    Digits,
    ContinuedFraction,
    /// `Equals ...`, which gives the constant of an entry of digits.
    Constant,
    /// The name of a transform. The members are what it is applied to.
    Transform(String),
}

#[derive(Clone)]
pub(super) struct Equation {
    /// Those of a chain. After a label there may be just one.
    pub members: Vec<Expr>,
    pub conditions: Vec<Expr>,
    /// Whether it holds only where the earlier ones do not.
    pub is_otherwise: bool,
    /// Whether it follows a word such as `where`.
    pub is_subordinate: bool,
    pub form: Form,
    pub sentence: usize,
}

/// Words that say what a name means.
#[derive(Clone)]
pub(super) struct Gloss {
    /// `[]` and `{}` for those brackets.
    pub name: String,
    pub words: String,
    pub at: Range<usize>,
}

#[derive(Clone, Default)]
pub(super) struct Line {
    pub text: String,
    pub equations: Vec<Equation>,
    pub glosses: Vec<Gloss>,
    /// The titles and sentences that were dropped.
    pub prose: Vec<String>,
    /// The power in `in powers of q^2`.
    pub power: Option<Expr>,
    /// Why some formula in it was passed over.
    pub unread: Option<Doubt>,
}

pub(super) fn read(text: &str, readings: &Readings) -> Read<Line> {
    let mut depth = 0;
    let too_deep = text.find(|c| {
        depth = (depth + i32::from("([{".contains(c)) - i32::from(")]}".contains(c))).max(0);
        depth > DEEPEST_BRACKET
    });
    if let Some(place) = too_deep.or((text.len() > LONGEST_LINE).then_some(0)) {
        let message =
            format!("a line may have {LONGEST_LINE} characters, and brackets {DEEPEST_BRACKET} deep");
        return Err(Doubt::new(&(place..place), message, "type it as definitions of the language"));
    }
    clauses::read(text, readings)
}

/// Why a line may come from the OEIS.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Evidence {
    Label,
    Signature,
    ANumber,
}

pub(crate) fn evidence(line: &str) -> Option<Evidence> {
    let start = &line[..line.floor_char_boundary(200)];
    let has_word = start.starts_with(|c: char| c.is_uppercase() || c == '%') || start.contains(".f");
    if has_word && (super::entry::field(line).is_some() || labels::starts(start)) {
        return Some(Evidence::Label);
    }
    let code = line.split(" #").next().filter(|code| code.len() <= LONGEST_LINE)?;
    let may_be_signed =
        code.contains('_') || code.contains(" 20") || code.contains(" 19") || code.contains("(End)");
    if may_be_signed && !prose::signature_places(code).is_empty() {
        return Some(Evidence::Signature);
    }
    ANumber::all_in(code).next().map(|_| Evidence::ANumber)
}
