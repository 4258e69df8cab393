//! The built-ins by topic, and the prelude. One table feeds the evaluator, `:help` and the reference.

/// Rows of `signature => meaning, description, example, result`. The words of a signature after the
/// name are its parameters, and `...` lets it take more.
macro_rules! table {
    ($topic:literal; $($signature:literal => $meaning:expr, $description:literal, $example:literal, $result:literal;)*) => {
        pub(super) const ENTRIES: &[super::Entry] = &[$(super::Entry {
            topic: $topic,
            name: super::first_word($signature),
            signature: $signature,
            description: $description,
            example: $example,
            result: $result,
            meaning: $meaning,
        }),*];
    };
}

mod functions;
mod guessing;
mod lists;
mod matrices;
mod named;
mod numbers;
mod power_sums;
mod series;
#[cfg(test)]
mod tests;
mod transforms;
mod two_variables;

use crate::base::Result;
use crate::eval::value::builtin::{Builtin, Library, Nature};
use crate::eval::{Session, Value};

/// One line of the table.
pub(crate) struct Entry {
    pub topic: &'static str,
    pub name: &'static str,
    /// As one types it: `binomial n k`.
    pub signature: &'static str,
    pub description: &'static str,
    /// One line of the language, and what it prints outside the prompt.
    pub example: &'static str,
    pub result: &'static str,
    meaning: Meaning,
}

type Run = fn(&[Value]) -> Result<Value>;

enum Meaning {
    Numeric(Run),
    Analytic(Run),
    Lists(Run),
    Whole(Run),
    /// Defined in `prelude.seq`.
    Prelude,
}

/// The spellings of other systems and of the OEIS.
pub(crate) const ALIASES: &[(&str, &str)] = &[
    ("ln", "log"),
    ("arcsin", "asin"),
    ("arctan", "atan"),
    ("arcsinh", "asinh"),
    ("arsinh", "asinh"),
    ("arctanh", "atanh"),
    ("artanh", "atanh"),
    ("cosec", "csc"),
    ("cosech", "csch"),
    ("LambertW", "lambertw"),
    ("Series_Reversion", "converse"),
    ("SeriesReversion", "converse"),
    ("serreverse", "converse"),
    ("Bernoulli", "bernoulli"),
    ("Binomial", "binomial"),
    ("Fibonacci", "fibonacci"),
    ("Stirling1", "stirling1"),
    ("Stirling2", "stirling2"),
    ("ceiling", "ceil"),
    ("mu", "moebius"),
    ("phi", "totient"),
    ("eulerphi", "totient"),
];

const fn first_word(signature: &'static str) -> &'static str {
    let mut length = 0;
    while length < signature.len() && signature.as_bytes()[length] != b' ' {
        length += 1;
    }
    signature.split_at(length).0
}

pub(crate) fn entries() -> impl Iterator<Item = &'static Entry> {
    let topics = [
        numbers::ENTRIES,
        power_sums::ENTRIES,
        lists::ENTRIES,
        series::ENTRIES,
        functions::ENTRIES,
        transforms::ENTRIES,
        named::ENTRIES,
        two_variables::ENTRIES,
        matrices::ENTRIES,
        guessing::ENTRIES,
    ];
    topics.into_iter().flatten()
}

/// The entry of a name or of another spelling of it.
pub(crate) fn entry(name: &str) -> Option<&'static Entry> {
    let name = ALIASES.iter().find(|(alias, _)| *alias == name).map_or(name, |(_, name)| name);
    entries().find(|entry| entry.name == name)
}

fn builtin(name: &str) -> Option<Builtin> {
    let Entry { name, signature, meaning, .. } = entry(name)?;
    let (nature, run) = match *meaning {
        Meaning::Numeric(run) => (Nature::Numeric, run),
        Meaning::Analytic(run) => (Nature::Analytic, run),
        Meaning::Lists(run) => (Nature::Lists, run),
        Meaning::Whole(run) => (Nature::Series, run),
        Meaning::Prelude => return None,
    };
    let arity = signature.split(' ').skip(1).filter(|word| *word != "...").count();
    Some(Builtin { name, signature, arity, is_variadic: signature.ends_with("..."), nature, run })
}

/// A session that knows the library.
pub(crate) fn session() -> Session {
    let names = || entries().map(|entry| entry.name).chain(ALIASES.iter().map(|(alias, _)| *alias)).collect();
    Session::new(Library { builtin, names, prelude: include_str!("prelude.seq") })
}
