//! What the evaluator knows of the library.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::base::Result;
use crate::eval::Value;

/// What a built-in does with its arguments, as far as bounds and formulas care.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Nature {
    /// Gives a number for numbers.
    Numeric,
    /// A function of its argument's value, with a power series at 0, or at 1 for `log` and `sqrt`.
    Analytic,
    /// Works on items, and makes no series that it was not given.
    Lists,
    /// Works on a series as a whole, or makes one.
    Series,
}

pub(crate) struct Builtin {
    pub name: &'static str,
    /// As one types it: `binomial n k`.
    pub signature: &'static str,
    /// A call with fewer arguments is partial.
    pub arity: usize,
    /// Whether it takes further arguments itself, rather than passing them to its result.
    pub is_variadic: bool,
    pub nature: Nature,
    pub run: fn(&[Value]) -> Result<Value>,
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

/// A path as the script that mentions it means it.
pub(crate) fn resolve_path(path: &str) -> PathBuf {
    FOLDER.with_borrow(|folder| folder.as_ref().map_or_else(|| path.into(), |folder| folder.join(path)))
}
