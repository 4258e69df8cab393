//! A series that is not even built until a term is needed, as in an endless continued fraction.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use crate::base::{Error, ErrorKind, Limit, Result, error::attempt};
use crate::poly::Variables;
use crate::series::equations::pending::Clock;
use crate::series::{Recipe, Series, Term, View};

thread_local! {
    /// The levels that are being built.
    static BUILDING: Cell<u32> = const { Cell::new(0) };
    /// The lowest exponent that the open levels ask for, and the levels since it fell.
    static DESCENT: Cell<(i64, u64)> = const { Cell::new((i64::MAX, 0)) };
}

/// Stands while one level is built. The levels inside give unknown terms until then, so that
/// building ends, and goes the same way whether or not they have been opened before.
#[derive(Clone)]
pub(crate) struct Scaffold(Rc<RefCell<Option<Rc<Clock>>>>);

impl Scaffold {
    pub fn around<T>(build: impl FnOnce(&Scaffold) -> Result<T>) -> Result<T> {
        let clock = Clock::new();
        let scaffold = Self(Rc::new(RefCell::new(Some(Rc::clone(&clock)))));
        BUILDING.set(BUILDING.get() + 1);
        scopeguard::defer! {
            BUILDING.set(BUILDING.get() - 1);
            scaffold.0.take();
            clock.change_all();
            clock.assumptions.take();
        }
        build(&scaffold)
    }

    /// The inner level, as the level that is being built may see it.
    pub fn hiding(&self, inner: &Series) -> Result<Series> {
        let (scaffold, view) = (self.clone(), inner.view()?);
        Ok(Series::computed(inner.variables(), 0, Recipe::Opaque, move |_, n| {
            let clock = scaffold.0.borrow().clone();
            clock.map_or_else(|| view.term(n), |clock| Ok(Term::plain(clock.opaque())))
        }))
    }
}

/// Enters a level, unless level after level has brought the term no nearer.
fn descend(exponent: i64) -> Result<impl Drop> {
    let (lowest, levels) = DESCENT.get();
    if levels > Limit::Search.get() {
        let message = format!(
            "the recursion does not settle: the limit is {} levels without a higher power of x",
            levels - 1
        );
        return Err(Error::of_kind(ErrorKind::Limit, message).with_help(format!(
            "multiply the inner call by x, or give a case that stops; {}",
            Limit::Search.how_to_raise()
        )));
    }
    let inner = if exponent < lowest { (exponent, 0) } else { (lowest, levels + 1) };
    Ok(scopeguard::guard(DESCENT.replace(inner), |outer| DESCENT.set(outer)))
}

/// Where a factor starts. Beside a deferred series its leading zeros must be known beforehand,
/// since looking at the other factor first would open one level after another.
pub(in crate::series) fn proven_start(factor: &View) -> Result<i64> {
    let start = factor.start();
    if start > 0 || BUILDING.get() == 0 {
        return Ok(start);
    }
    let is_zero = attempt(factor.term(start))?.is_some_and(|term| term.is_zero());
    Ok(start + i64::from(is_zero))
}

/// Owns what a deferred series has built.
pub(crate) struct Level(Rc<OnceCell<View>>);

impl Series {
    /// The power series that `build` gives when it is first needed. What is built may lead back
    /// to the series, so it belongs to the caller's `Level`, and goes with that.
    pub fn deferred(variables: Variables, build: impl Fn() -> Result<Series> + 'static) -> (Series, Level) {
        let level = Level(Rc::default());
        let built = Rc::downgrade(&level.0);
        let series = Self::computed(variables, 0, Recipe::Opaque, move |_, n| {
            let _leave = descend(n)?;
            let built = built.upgrade().ok_or_else(crate::series::graph::coefficient::read_too_early)?;
            let view = match built.get() {
                Some(view) => view,
                None => {
                    let view = fitted(&build()?, variables)?;
                    built.get_or_init(|| view)
                }
            };
            for exponent in (view.start()..0).filter(|_| n == 0) {
                if !view.term(exponent)?.is_zero() {
                    return Err(Error::new("a function that always calls itself must give a power series")
                        .with_help("multiply it by a power of x, so that it has no negative powers"));
                }
            }
            view.term(n)
        });
        (series, level)
    }
}

/// The view of a series that turned up late, among variables that were fixed before.
pub(in crate::series) fn fitted(series: &Series, variables: Variables) -> Result<View> {
    let known = if variables.is_empty() { variables.merged(series.variables()) } else { variables };
    if series.modulus().is_some() && known.modulus().is_none() {
        return Err(crate::series::residues::late_residue());
    }
    known.union(series.variables())?;
    if let Some(stranger) = series.variables().iter().find(|variable| !known.contains(*variable)) {
        return Err(Error::new(format!("the variable {stranger} turns up only in later terms"))
            .with_help("write the term so that every variable appears in it from the start"));
    }
    series.view_among(known)
}
