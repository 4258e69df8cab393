//! What the evaluator knows of the library.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::symbolic::Contents;
use crate::base::Result;
use crate::eval::Value;
use crate::series::Integrality;

/// What a built-in makes of its arguments, as far as an analysis needs to know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Nature {
    /// A number or a truth value from numbers.
    Numeric,
    /// A polynomial in its first argument, of a degree that the second gives.
    Polynomial,
    /// A polynomial in x for a whole number. A second argument takes the place of x.
    Family,
    /// A function of its argument's value, with a power series at 0, or at 1 for `log` and `sqrt`.
    Analytic,
    /// A list of the items that it is given, or of what a function makes of them.
    List,
    /// A list of the values of a function alone.
    Map,
    /// What is left of a list or a series.
    Rest,
    /// One item of a list, or all of them combined.
    Item,
    /// A whole number that measures a list or a series.
    Size,
    /// A list of lists of the numbers in a series.
    Table,
    /// A matrix, by arithmetic on entries.
    Matrix,
    /// One entry, by arithmetic on entries.
    Determinant,
    /// Works on a series as a whole, or makes one.
    Series,
}

/// Numbers that are kept outside the program.
pub(crate) trait TermSource {
    fn term(&self, indices: &[Value]) -> Result<Value>;
    fn first_index(&self) -> Option<i64>;
}

#[derive(Clone)]
pub(crate) struct Builtin {
    pub name: &'static str,
    /// As one types it: `binomial n k`, with `[k]` for what may be left out and `...` for any more.
    pub signature: &'static str,
    /// A call with fewer arguments is partial.
    pub arity: usize,
    pub most_arguments: usize,
    pub nature: Nature,
    pub run: fn(&[Value]) -> Result<Value>,
    /// The same on two machine words or on one, where that is simple.
    pub on_words: Option<OnWords>,
    pub on_word: Option<OnWord>,
    /// For `mod` and `Mod`: what lets their first argument be computed on residues from the start.
    pub reduces: Option<Integrality>,
    /// Whether `n` in its one argument is the index of a sequence.
    pub takes_sequence: bool,
    /// Where its values start as a sequence, if not at 0.
    pub first_index: Option<i64>,
    /// What answers in the place of `run`.
    pub source: Option<Rc<dyn TermSource>>,
}

pub(crate) type OnWord = fn(i64) -> Option<i64>;
pub(crate) type OnWords = fn(i64, i64) -> Option<i64>;

impl Builtin {
    pub fn new(signature: &'static str, nature: Nature, run: fn(&[Value]) -> Result<Value>) -> Self {
        let (name, words) = signature.split_once(' ').unwrap_or((signature, ""));
        let arity = words.split(' ').filter(|word| !word.starts_with(['[', '.'])).count();
        let most_arguments = if words.ends_with("...") { usize::MAX } else { words.split(' ').count() };
        Self {
            name,
            signature,
            arity,
            most_arguments,
            nature,
            run,
            on_words: None,
            on_word: None,
            reduces: None,
            takes_sequence: false,
            first_index: None,
            source: None,
        }
    }

    pub fn of_source(signature: &'static str, source: Rc<dyn TermSource>) -> Self {
        Self { source: Some(source), ..Self::new(signature, Nature::Numeric, |a| Ok(a[0].clone())) }
    }

    /// Whether the signature has a list in this position.
    pub fn takes_list_at(&self, position: usize) -> bool {
        let word = self.signature.split(' ').nth(position + 1);
        matches!(word, Some("list" | "lists" | "other" | "counts" | "table"))
    }

    /// Whether it takes a series by its terms, and not by its value at a point.
    pub fn reads_terms_at(&self, position: usize) -> bool {
        self.takes_list_at(position) || matches!(self.nature, Nature::Size | Nature::Table | Nature::Series)
    }

    /// `sigma` of numbers is a number, and of a sequence a series.
    pub fn is_numeric_on_numbers(&self) -> bool {
        self.nature == Nature::Numeric || self.name == "sigma"
    }

    #[inline]
    fn answer(&self, arguments: &[Value]) -> Result<Value> {
        self.source.as_ref().map_or_else(|| (self.run)(arguments), |source| source.term(arguments))
    }

    /// Calls it with as many arguments as its signature allows.
    #[inline]
    pub fn call(&self, arguments: &[Value]) -> Result<Value> {
        if arguments.iter().all(|argument| matches!(argument, Value::Number(_))) {
            return self.answer(arguments);
        }
        if let Some(trace) = arguments.iter().find_map(Value::trace) {
            if self.nature != Nature::Numeric
                && self.is_numeric_on_numbers()
                && Contents::of(&arguments[0])?.is_number()
            {
                return trace.builtin(&Self { nature: Nature::Numeric, ..self.clone() }, arguments);
            }
            return trace.builtin(self, arguments);
        }
        if matches!(self.nature, Nature::Matrix | Nature::Determinant) {
            return super::chart::entries_in_one_chart(arguments, self.run);
        }
        if self.is_numeric_on_numbers() {
            arguments.iter().try_for_each(super::counting::refuse_counted)?;
        }
        if self.nature != Nature::Numeric {
            return (self.run)(arguments);
        }
        let plain =
            |argument: &Value| argument.plain_number().map_or_else(|| argument.clone(), Value::Number);
        self.answer(&arguments.iter().map(plain).collect::<Vec<_>>())
    }
}

/// The names that every session starts with.
#[derive(Clone, Copy)]
pub(crate) struct Library {
    pub builtin: fn(&str) -> Option<Builtin>,
    pub names: fn() -> Vec<&'static str>,
    /// Definitions in the language, parsed when the first of them is needed.
    pub prelude: &'static str,
}

thread_local! {
    static FOLDER: RefCell<Option<Rc<Path>>> = const { RefCell::new(None) };
}

/// Runs `work` with relative paths starting from `folder`.
pub(in crate::eval) fn in_folder<T>(folder: &Option<Rc<Path>>, work: impl FnOnce() -> T) -> T {
    let _restore = scopeguard::guard(FOLDER.replace(folder.clone()), |outer| FOLDER.set(outer));
    work()
}

/// Resolves a path relative to the script.
pub(crate) fn resolve_path(path: &str) -> PathBuf {
    let path = crate::base::decode::with_home(path);
    FOLDER.with_borrow(|folder| folder.as_ref().map_or_else(|| path.clone(), |folder| folder.join(&path)))
}
