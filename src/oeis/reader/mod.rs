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
use self::tree::{Expr, Kind};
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
    /// As in `Expansion of`, which older entries also say of an exponential one.
    Unstated,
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

impl Equation {
    pub fn place(&self) -> Range<usize> {
        self.members[0].at.start..self.members[self.members.len() - 1].at.end
    }
}

/// Words that say what a name means.
#[derive(Clone)]
pub(super) struct Gloss {
    /// `[]` and `{}` for those brackets.
    pub name: String,
    pub is_function: bool,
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
    /// Whether it has an equation for `A(x)`, with no word of what that is.
    pub is_unlabelled: bool,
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
    let line = clauses::read(text, readings)?;
    line.restriction().map_or(Ok(line), Err)
}

impl Line {
    /// A clause that would be dropped as an unused definition, though it may restrict an index.
    fn restriction(&self) -> Option<Doubt> {
        let members = || self.equations.iter().flat_map(|own| &own.members);
        let is_index = |name: &str| {
            members().any(|member| member.any(&|part| matches!(&part.kind, Kind::Big { indices, .. } if indices.iter().any(|own| own == name))))
                || self.equations.iter().any(|own| !own.is_subordinate && own.members[0].callee().is_some() && own.members[0].has_free(name) && own.form == Form::Terms)
        };
        let is_harmless = |gloss: &Gloss| {
            gloss.is_function
                || matches!(&*gloss.words, "an integer" | "the imaginary unit")
                || gloss.name == "p" && gloss.words.ends_with("prime")
        };
        let gloss = self
            .glosses
            .iter()
            .find(|gloss| is_index(&gloss.name) && !is_harmless(gloss))
            .map(|gloss| gloss.at.clone());
        let is_idle = |own: &&Equation| {
            let (head, value) = (&own.members[0], &own.members[own.members.len() - 1]);
            let is_entry = |side: &Expr| side.callee().is_some_and(|name| ANumber::parse(name).is_some());
            let is_used = |name: &str| {
                self.equations.iter().any(|other| {
                    !std::ptr::eq(*own, other)
                        && (other.members.iter().chain(&other.conditions)).any(|member| member.uses(name))
                })
            };
            match (&head.kind, head.as_name().or(head.callee())) {
                (Kind::Name(name), _) => is_index(name) && !is_used(name),
                (Kind::Power, _) => head.parts[0].as_name() != Some("i"),
                (Kind::Primed(..), _) => false,
                (_, Some(name)) => {
                    name != "a"
                        && name != "A"
                        && !is_used(name)
                        && !is_entry(head)
                        && !is_entry(value)
                        && head.parts.iter().any(|part| !part.free().is_empty())
                }
                _ => !head.uses("a") && !head.uses("A"),
            }
        };
        let equation = self
            .equations
            .iter()
            .filter(|own| own.is_subordinate && self.equations.iter().any(|other| !other.is_subordinate))
            .find(is_idle);
        let at = gloss.or(equation.map(Equation::place))?;
        Some(Doubt::new(
            &at,
            "this may restrict an index, and could change the meaning",
            "put a condition under the sum, as in `Sum_{k=1..n, gcd(k, n) = 1}`",
        ))
    }
}

/// The limits of k that a name states, as in `0 <= k <= 2n`: the first, and the text of the last.
pub(super) fn stated_columns(name: &str) -> Option<(i64, &str)> {
    (0..name.len()).filter(|place| name.is_char_boundary(*place)).find_map(|place| {
        let pair = matching(
            Rule::columns,
            name[place..].starts_with(['0', '1', '2', 'k']).then(|| &name[place..])?,
        )?;
        let mut parts = pair.into_inner();
        Some((parts.next()?.as_str().parse().ok()?, parts.next()?.as_str()))
    })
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
