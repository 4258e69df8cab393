//! The built-ins by topic, and the prelude. One table feeds the evaluator, `:help` and the reference.

/// Rows of `signature => meaning, description, example, result`. The meaning is a `Nature` with the
/// code, `Prelude` or `Constant`. `Builtin::signature` says how a signature is read.
macro_rules! table {
    (@meaning Prelude) => { super::Meaning::Prelude };
    (@meaning Constant) => { super::Meaning::Constant };
    (@meaning $nature:ident $run:expr) => { super::Meaning::Rust(super::Nature::$nature, $run) };
    ($topic:literal; $($signature:literal => $nature:ident $(($run:expr))?, $description:literal, $example:literal, $result:literal;)*) => {
        pub(super) const ENTRIES: &[super::Entry] = &[$(super::Entry {
            topic: $topic,
            name: super::first_word($signature),
            signature: $signature,
            description: $description,
            example: $example,
            result: $result,
            meaning: table!(@meaning $nature $($run)?),
        }),*];
    };
}

mod arithmetic;
mod classics;
mod coefficients;
mod continued;
mod entries;
mod factors;
mod formulas;
mod functions;
mod guessing;
mod lists;
mod matrices;
mod named;
mod numbers;
mod power_sums;
mod q_series;
mod series;
mod structures;
#[cfg(test)]
mod tests;
mod transforms;
mod variables;

pub(crate) use formulas::{as_fraction, as_recurrence};

use crate::base::Result;
use crate::eval::value::builtin::{Builtin, Library, Nature};
use crate::eval::{Value, Workspace};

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

enum Meaning {
    Rust(Nature, fn(&[Value]) -> Result<Value>),
    /// Defined in `prelude.seq`.
    Prelude,
    /// Known to the resolver.
    Constant,
}

/// The spellings of other systems and of the OEIS.
pub(crate) const ALIASES: &[(&str, &str)] = &[
    ("ln", "log"),
    ("arcsin", "asin"),
    ("arccos", "acos"),
    ("arccosh", "acosh"),
    ("arcosh", "acosh"),
    ("Gamma", "gamma"),
    ("Zeta", "zeta"),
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
    ("numdiv", "tau"),
    ("numbpart", "partitions"),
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
        arithmetic::ENTRIES,
        classics::ENTRIES,
        power_sums::ENTRIES,
        lists::ENTRIES,
        series::ENTRIES,
        functions::ENTRIES,
        transforms::ENTRIES,
        named::ENTRIES,
        structures::ENTRIES,
        q_series::ENTRIES,
        continued::ENTRIES,
        variables::ENTRIES,
        coefficients::ENTRIES,
        matrices::ENTRIES,
        formulas::ENTRIES,
        factors::ENTRIES,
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
    let Some(entry) = entry(name) else { return entries::builtin(name) };
    let Meaning::Rust(nature, run) = entry.meaning else { return None };
    let (on_words, reduces) = (numbers::on_words(entry.name), coefficients::reduces(entry.name));
    Some(Builtin {
        on_words,
        on_word: numbers::on_word(entry.name),
        reduces,
        first_index: matches!(
            entry.name,
            "prime" | "moebius" | "totient" | "sigma" | "tau" | "omega" | "bigomega"
        )
        .then_some(1),
        takes_sequence: formulas::takes_sequence(entry.name),
        ..Builtin::new(entry.signature, nature, run)
    })
}

pub(crate) const LIBRARY: Library = Library {
    builtin,
    names: || entries().map(|entry| entry.name).chain(ALIASES.iter().map(|(alias, _)| *alias)).collect(),
    prelude: include_str!("prelude.seq"),
};

/// An empty workspace that knows the library.
pub(crate) fn workspace() -> Workspace {
    Workspace::new(LIBRARY)
}
