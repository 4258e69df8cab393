//! The state of a translation: what is in scope, and the local definitions that have been needed.

use std::collections::BTreeSet;
use std::ops::Range;

use super::text::Text;
use crate::oeis::reader::tree::Expr;
use crate::oeis::reader::{Doubt, Equation, Form, Line, Read, Readings};
use crate::oeis::{ANumber, Entry};

/// What a line may call the variable of a series.
pub(super) const SERIES_LETTERS: &str = "xyzqtuwv";
/// Ours, in their order.
const VARIABLES: [&str; 6] = ["x", "y", "u", "q", "t", "z"];

#[derive(Clone, Copy)]
pub(in crate::oeis) struct Context<'a> {
    /// Whether the name means something in the library.
    pub is_predefined: &'a dyn Fn(&str) -> bool,
    /// The entry that the line is checked against.
    pub entry: Option<&'a Entry>,
}

pub(super) struct Translator<'a> {
    pub line: &'a Line,
    pub readings: &'a Readings,
    pub context: Context<'a>,
    /// The line's name for the sequence.
    pub subject: String,
    /// Its name for the generating function.
    pub unknown: Option<String>,
    /// The line's variables of series, with ours.
    pub series: Vec<(String, &'static str)>,
    pub scope: Vec<(String, Text)>,
    /// The line's names that have a local definition: ours, and its text unless that is being made.
    pub locals: Vec<(String, String, Option<String>)>,
    /// Names whose definitions are being written out in place.
    pub inlined: Vec<String>,
    /// Whether the series may have fractional powers.
    pub has_roots: bool,
    pub work: usize,
}

impl Equation {
    /// The name that it defines, and the arguments.
    pub(super) fn head(&self) -> Option<(&str, &[Expr])> {
        let first = self.members.first().filter(|_| self.members.len() > 1)?;
        first.callee().or(first.as_name()).map(|name| (name, &first.parts[..]))
    }

    pub(super) fn uses(&self, name: &str) -> bool {
        self.members.iter().any(|member| member.uses(name))
    }
}

impl<'a> Translator<'a> {
    pub fn new(line: &'a Line, readings: &'a Readings, context: Context<'a>, subject: &str) -> Self {
        let (series, scope, locals, inlined) = Default::default();
        Self {
            line,
            readings,
            context,
            subject: subject.into(),
            unknown: None,
            series,
            scope,
            locals,
            inlined,
            has_roots: false,
            work: 0,
        }
    }

    pub fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        let outer = self.scope.clone();
        let result = work(self);
        self.scope = outer;
        result
    }

    /// Forgets the local definitions of work that fails.
    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        let count = self.locals.len();
        self.scoped(work).inspect_err(|_| self.locals.truncate(count))
    }

    /// A name that hides nothing.
    pub fn fresh(&self, name: &str) -> String {
        let stem = if name.is_ascii() { name.trim_end_matches('_') } else { "v" };
        let is_taken = |own: &str| {
            name == "j_" && own == "j_"
                || matches!(own, "a" | "A" | "T" | "x" | "y" | "it" | "inf" | "oo")
                || own.len() > 1 && (self.context.is_predefined)(own)
                || own == "s" && self.is_series_variable("s")
                || own == "i" && self.line.text.contains('I')
                || crate::syntax::KEYWORDS.contains(&own)
                || self.series.iter().any(|(_, image)| *image == own)
                || self.scope.iter().any(|(_, text)| text.text == own)
                || self.locals.iter().any(|(_, local, _)| local == own)
        };
        (0..)
            .map(|count| if count == 0 { stem.into() } else { format!("{stem}{count}") })
            .find(|own| !is_taken(own))
            .unwrap_or_default()
    }

    /// Brings an index or a parameter into scope, and gives our name for it.
    pub fn bind(&mut self, name: &str) -> String {
        let own = self.fresh(name);
        self.scope.push((name.into(), Text::atom(&own)));
        own
    }

    pub fn bound(&self, name: &str) -> Option<Text> {
        let variable =
            || self.series.iter().find(|(own, _)| own == name).map(|(_, image)| Text::atom(*image));
        self.scope.iter().rev().find(|(own, _)| own == name).map(|(_, text)| text.clone()).or_else(variable)
    }

    pub fn series_variable(&mut self, name: &str, at: &Range<usize>) -> Read<&'static str> {
        if let Some((_, image)) = self.series.iter().find(|(own, _)| own == name) {
            return Ok(image);
        }
        let image = VARIABLES
            .get(self.series.len())
            .ok_or_else(|| Doubt::new(at, "this has too many variables", "type it in the language"))?;
        self.series.push((name.into(), image));
        Ok(image)
    }

    pub fn is_series_variable(&self, name: &str) -> bool {
        self.bound(name).is_some_and(|text| self.series.iter().any(|(_, image)| *image == text.text))
    }

    /// The free names, with those of the definitions that they lead to.
    pub fn reach(&self, expr: &Expr) -> BTreeSet<String> {
        let (mut names, mut seen, mut waiting) = (expr.free(), Vec::new(), vec![expr]);
        while let Some(expr) = waiting.pop() {
            for (place, equation) in self.line.equations.iter().enumerate() {
                if let Some((name, _)) = equation.head()
                    && !self.is_own(name)
                    && !seen.contains(&place)
                    && expr.uses(name)
                {
                    seen.push(place);
                    names.extend(equation.members[1].free().into_iter().filter(|own| {
                        equation.members[0].as_name().is_some() || !equation.members[0].has_free(own)
                    }));
                    waiting.push(&equation.members[1]);
                }
            }
        }
        names
    }

    pub fn has_series(&self, expr: &Expr) -> bool {
        let is_series = |name: &String| {
            self.is_series_variable(name)
                || self.bound(name).is_some()
                    && self.scope.iter().any(|(own, _)| own == name && "xqz".contains(&**own))
                    && !self.series.is_empty()
        };
        self.reach(expr).iter().any(is_series)
            || self.unknown.as_ref().is_some_and(|unknown| expr.uses(unknown))
    }

    pub fn is_subject(&self, name: &str) -> bool {
        name == self.subject
            || self.context.entry.is_some_and(|entry| ANumber::parse(name) == Some(entry.number))
    }

    pub fn uses_subject(&self, expr: &Expr) -> bool {
        expr.any(&|part| part.callee().is_some_and(|name| self.is_subject(name)))
    }

    /// Whether it names the sequence or its generating function.
    pub fn is_own(&self, name: &str) -> bool {
        self.is_subject(name) || self.unknown.as_deref() == Some(name)
    }

    /// The equations that define another name than the line's own.
    pub fn definition(&self, name: &str, arity: Option<usize>) -> Vec<&'a Equation> {
        let defines = |equation: &&Equation| {
            equation.head().is_some_and(|(own, arguments)| {
                // log(A(x)) = ... defines no logarithm.
                own == name
                    && (name.len() < 3
                        || arguments.iter().all(|argument| argument.linear().is_some())
                        || equation.is_subordinate)
                    && arity.is_none_or(|arity| {
                        arity == arguments.len() || matches!(equation.form, Form::PrimePowers { .. })
                    })
            })
        };
        self.line.equations.iter().filter(defines).collect()
    }

    pub fn knows(&self, name: &str) -> bool {
        self.bound(name).is_some() || !self.definition(name, None).is_empty()
    }

    /// An expression for a term that the line does not give.
    pub fn no_rule(&self) -> String {
        format!("undefined \"{}\"", super::NO_RULE)
    }

    /// The text, with the local definitions that it leads to.
    pub fn with_locals(&self, text: &str) -> String {
        let mentions = |text: &str, name: &str| {
            text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == name)
        };
        let (mut needed, mut rest): (Vec<&str>, Vec<_>) = (Vec::new(), self.locals.iter().collect());
        while let Some(place) = rest
            .iter()
            .position(|(_, name, _)| mentions(text, name) || needed.iter().any(|own| mentions(own, name)))
        {
            needed.extend(rest.remove(place).2.as_deref());
        }
        if needed.is_empty() { text.into() } else { format!("{text} where {}", needed.join(", ")) }
    }

    /// The same as one side of an equation, where local definitions need brackets.
    pub fn side_with_locals(&self, side: &Text) -> String {
        let whole = self.with_locals(&side.text);
        if whole == side.text { whole } else { format!("({whole})") }
    }
}
