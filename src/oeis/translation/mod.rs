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
use crate::syntax;

/// The error for a term that no equation of the line gives.
pub(super) const NO_RULE: &str = "the line gives no rule for this term";
/// An upper bound on the stack that reading takes for one character.
const STACK_PER_BYTE: usize = 8 << 10;

pub(crate) struct Translation {
    /// One on each line.
    pub statements: String,
    pub is_table: bool,
    /// Whether the line calls itself a conjecture.
    pub is_conjecture: bool,
}

/// Runs work that recurses on the form of this line.
pub(super) fn with_room_for<T>(line: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
    stack::with_room((line.len().min(LONGEST_LINE) + 200) * STACK_PER_BYTE, work)
}

pub(crate) fn translate(line: &Span, is_predefined: &dyn Fn(&str) -> bool) -> Result<Translation> {
    with_room_for(line.text(), || {
        let readings = Readings::default();
        let read = reader::read(line.text(), &readings);
        let statements =
            read.and_then(|read| definitions(&read, &readings, Context { is_predefined, entry: None }));
        let statements = statements.map_err(|doubt| doubt.into_error(line))?;
        let is_table = statements.last().is_some_and(|rule| rule.starts_with("T("));
        let is_conjecture = ["conjectur", "empirical", "it appears", "apparently"]
            .iter()
            .any(|word| line.text().to_lowercase().contains(word));
        let statements = statements.join("\n");
        if let Some(fault) =
            syntax::statements(&Source::new("<translation>", &statements)).find_map(Result::err)
        {
            let message = format!("this line gives no definition: in its translation, {}", fault.message());
            return Err(Error::of_kind(fault.kind(), message)
                .with_help("start it with `a(n) =` or `G.f.:`")
                .at(line));
        }
        Ok(Translation { statements, is_table, is_conjecture })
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
    let is_table = context.entry.is_some_and(|entry| entry.has_keyword("tabl") || entry.has_keyword("tabf"));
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
    let mut failure = None;
    for first in firsts {
        let statements = match &first.form {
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
        };
        match statements {
            Ok(statements) => return Ok(statements),
            Err(doubt) => drop(failure.get_or_insert(doubt)),
        }
    }
    failure.map_or_else(|| new().term_definitions(), Err)
}

impl<'a> Translator<'a> {
    fn generating_function(&mut self, first: &'a Equation) -> Read<Vec<String>> {
        let statements = self.series_statements(first)?;
        let mut failure = None;
        for sides in &statements.ways {
            match self.attempt(|own| own.series_definition(&statements, sides, &[])) {
                Ok(definition) => {
                    return Ok(
                        [vec![definition], self.cases()?, vec![self.terms_of_series(&statements)?]].concat()
                    );
                }
                Err(doubt) => drop(failure.get_or_insert(doubt)),
            }
        }
        Err(failure.unwrap_or_else(|| {
            Doubt::new(&first.place(), "this gives no formula for the generating function", "add one")
        }))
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
