//! Translates a line that has been read into definitions of our language.

mod claims;
mod expressions;
mod names;
mod pieces;
mod ranges;
mod series;
mod terms;
mod text;
mod transforms;
mod translator;
mod vocabulary;

pub(super) use self::claims::{Claim, Identity, claims};
pub(super) use self::translator::Context;
use self::translator::Translator;
use super::reader::{self, Doubt, Equation, Form, LONGEST_LINE, Line, Read, Readings};
use crate::base::{Error, Result, Source, Span, stack};
use crate::syntax::{self, tree::Statement};

/// The error for a term that no equation of the line gives.
pub(super) const NO_RULE: &str = "the line gives no rule for this term";
/// An upper bound on the stack that reading takes for one character.
const STACK_PER_BYTE: usize = 8 << 10;

pub(crate) struct Translation {
    /// One statement on each line.
    pub text: String,
    pub statements: Vec<Statement>,
    pub is_table: bool,
    /// Whether the line calls itself a conjecture.
    pub is_conjecture: bool,
}

/// Runs work that recurses on the form of this line.
pub(super) fn with_room_for<T>(line: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
    stack::with_room((line.len().min(LONGEST_LINE) + 200) * STACK_PER_BYTE, work)
}

fn parsed(text: &str) -> Result<Vec<Statement>> {
    syntax::statements(&Source::new("<translation>", text)).collect()
}

pub(crate) fn translate(line: &Span, is_predefined: &dyn Fn(&str) -> bool) -> Result<Translation> {
    with_room_for(line.text(), || {
        let readings = Readings::default();
        let read = reader::read(line.text(), &readings);
        let statements =
            read.and_then(|read| definitions(&read, &readings, Context { is_predefined, entry: None }));
        let statements = statements.map_err(|doubt| doubt.into_error(line))?;
        let is_table = statements.last().is_some_and(|rule| rule.starts_with("T("));
        let words = line.text().to_lowercase();
        let is_conjecture =
            ["conjectur", "empirical", "it appears", "apparently"].iter().any(|word| words.contains(word));
        let text = statements.join("\n");
        let statements = parsed(&text).map_err(|fault| {
            let message = format!("this line gives no definition: in its translation, {}", fault.message());
            Error::of_kind(fault.kind(), message).with_help("start it with `a(n) =` or `G.f.:`").at(line)
        })?;
        Ok(Translation { text, statements, is_table, is_conjecture })
    })
}

/// The line's name for its sequence: `a`, or else the first function that it defines.
fn subject(line: &Line, context: Context) -> String {
    let calls = |name: &str| {
        line.equations
            .iter()
            .flat_map(|own| &own.members)
            .any(|member| member.any(&|part| part.callee() == Some(name)))
    };
    let is_own = |name: &&str| super::ANumber::parse(name).is_none() || context.entry.is_none();
    let heads = line
        .equations
        .iter()
        .filter(|own| !own.is_subordinate && matches!(own.form, Form::Terms | Form::PrimePowers { .. }));
    let first =
        heads.filter_map(|own| own.members[0].callee().filter(|_| own.members.len() > 1)).find(is_own);
    let has_label =
        line.equations.first().is_some_and(|own| !matches!(own.form, Form::Terms | Form::PrimePowers { .. }));
    let is_table = context.entry.is_some_and(super::Entry::is_table);
    match first {
        _ if calls("a") || has_label => "a",
        _ if is_table && calls("T") => "T",
        Some(name) => name,
        None => ["T", "A"].into_iter().find(|name| is_table && calls(name)).unwrap_or("a"),
    }
    .into()
}

fn definitions(line: &Line, readings: &Readings, context: Context) -> Read<Vec<String>> {
    let subject = subject(line, context);
    let new = || Translator::new(line, readings, context, &subject);
    if subject != "a"
        && let Some(words) = line.prose.iter().find(|words| {
            reader::speaks_of_another(words) && !words.is_empty() && !words.to_lowercase().contains("read by")
        })
    {
        let start = line.text.find(words.trim()).unwrap_or(0);
        return Err(Doubt::new(
            &(start..start + words.trim().len()),
            format!("these words may say that the sequence is not `{subject}`"),
            "give it as `a(n) = ...`",
        ));
    }
    let is_statement = |own: &&Equation| match own.form {
        Form::Terms => !pieces::is_case(own) && own.members.iter().any(|member| new().uses_subject(member)),
        Form::PrimePowers { .. } => own.head().is_some_and(|(name, _)| name == subject),
        _ => true,
    };
    // Each sentence may fix the sequence by itself.
    let mut firsts: Vec<_> = line.equations.iter().filter(is_statement).collect();
    firsts.dedup_by(|later, first| {
        later.form == first.form && (later.form == Form::Terms || later.sentence == first.sentence)
    });
    let attempts = firsts.into_iter().map(|first| match &first.form {
        Form::Terms => new().term_definitions(),
        Form::Series { .. } => new().generating_function(first),
        Form::PrimePowers { .. } => new().multiplicative(),
        Form::Transform(name) => new().transform(name, first),
        Form::Constant => Err(Doubt::new(
            &first.place(),
            "this gives a constant and no terms",
            "for its digits, write `Decimal expansion of ...`",
        )),
        form => new().expansion(form, &first.members[0]),
    });
    first_read(attempts).unwrap_or_else(|| new().term_definitions())
}

/// The first attempt that succeeds, or else the doubt of the first. Later ones are not made.
fn first_read<T>(mut attempts: impl Iterator<Item = Read<T>>) -> Option<Read<T>> {
    let first = attempts.next()?;
    Some(first.or_else(|doubt| attempts.find_map(Read::ok).ok_or(doubt)))
}

impl<'a> Translator<'a> {
    fn generating_function(&mut self, first: &'a Equation) -> Read<Vec<String>> {
        let statements = self.series_statements(first)?;
        let define = |sides| self.attempt(|own| own.series_definition(&statements, sides, &[]));
        let definition =
            first_read(statements.ways.iter().map(Vec::as_slice).map(define)).unwrap_or_else(|| {
                Err(Doubt::new(
                    &first.place(),
                    "this gives no formula for the generating function",
                    "add one",
                ))
            })?;
        self.with_terms(definition, &statements)
    }

    fn multiplicative(&mut self) -> Read<Vec<String>> {
        let equations = self.own_equations();
        let value = self.scoped(|own| {
            own.parameters(&["n"]);
            own.by_prime_powers(&equations)
        })?;
        Ok([self.cases()?, vec![format!("a(n) = {} for n >= 1", self.with_locals(&value.text))]].concat())
    }
}
