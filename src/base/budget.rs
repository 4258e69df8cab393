//! The one budget that every long loop polls: Ctrl-C, the user's timeout, and memory.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::limits::Limits;
pub(crate) use super::memory::system_allowance;
use super::{Error, ErrorKind, Result, memory};

#[cfg(panic = "abort")]
compile_error!(
    "seqalg needs `panic = \"unwind\"`: an interrupt, a deadline or a limit leaves big-number arithmetic by unwinding"
);

/// Light steps between two looks at the clock.
const STEPS_PER_LOOK: u32 = 64;

/// How far the outermost request has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Progress {
    pub done: u64,
    pub wanted: u64,
}

/// Called at each look at the clock, so it must be cheap.
pub(crate) type Observer = Box<dyn FnMut(Option<Progress>)>;

/// What a computation may use, how it can be stopped, and who hears of its progress.
#[derive(Default)]
pub(crate) struct Watch {
    pub limits: Limits,
    /// The bytes that earlier work of the same session has kept.
    pub memory_held: Option<Rc<Cell<u64>>>,
    pub interrupt: Arc<AtomicBool>,
    pub deadline: Option<Instant>,
    pub observer: Option<Observer>,
}

thread_local! {
    static WATCH: RefCell<Option<Watch>> = const { RefCell::new(None) };
    static STEPS: Cell<u32> = const { Cell::new(0) };
    static PROGRESS: Cell<Option<Progress>> = const { Cell::new(None) };
    static GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work` under `watch`, and leaves the thread as it found it.
pub(crate) fn watched<T>(mut watch: Watch, work: impl FnOnce() -> Result<T>) -> Result<T> {
    let held = watch.memory_held.take();
    let outer = (watch.limits.enforce(), WATCH.replace(Some(watch)));
    let _restore = scopeguard::guard(outer, |(limits, watch)| {
        limits.enforce();
        WATCH.set(watch);
    });
    memory::charged_to(held.as_deref(), || guarded(work))
}

/// Runs a closure of the host program. Its arithmetic is never abandoned, so nothing unwinds through it.
pub(crate) fn in_host_code<T>(work: impl FnOnce() -> T) -> T {
    let _restore = scopeguard::guard(GUARDED.replace(false), |outer| GUARDED.set(outer));
    work()
}

/// Runs `work`, and returns as an error whatever `abandon_on` raised inside it.
pub(crate) fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let outer = GUARDED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    GUARDED.set(outer);
    outcome.unwrap_or_else(|payload| match payload.downcast::<Error>() {
        Ok(error) => Err(*error),
        Err(other) => panic::resume_unwind(other),
    })
}

/// Leaves arithmetic that has no `Result` to return, such as `a * b`, by unwinding to the
/// nearest `guarded`. Outside one (on a worker thread, say) the arithmetic simply goes on.
pub(crate) fn abandon_on(verdict: Result<()>) {
    if let Err(error) = verdict
        && GUARDED.get()
    {
        panic::resume_unwind(Box::new(error));
    }
}

/// `abandon_on` for arithmetic that has no result to go on with, as when its operands do not mix.
pub(crate) fn or_abandon<T>(outcome: Result<T>) -> T {
    outcome.unwrap_or_else(|error| panic::resume_unwind(Box::new(error)))
}

/// The poll for a heavy step inside arithmetic that returns no `Result`.
pub(crate) fn checkpoint() {
    abandon_on(look());
}

/// The poll for a light step; it costs a counter.
#[inline]
pub(crate) fn poll() -> Result<()> {
    let steps = STEPS.get().wrapping_add(1);
    STEPS.set(steps);
    if steps.is_multiple_of(STEPS_PER_LOOK) { look() } else { Ok(()) }
}

/// The poll for a heavy step.
pub(crate) fn look() -> Result<()> {
    let now = Instant::now();
    WATCH.with_borrow_mut(|watch| {
        let Some(watch) = watch else { return Ok(()) };
        if let Some(observer) = &mut watch.observer {
            observer(PROGRESS.get());
        }
        if watch.interrupt.load(Ordering::Relaxed) {
            return Err(Error::of_kind(ErrorKind::Stopped, "interrupted"));
        }
        if watch.deadline.is_some_and(|deadline| now >= deadline) {
            return Err(Error::of_kind(ErrorKind::Stopped, "the time ran out").with_help(
                "ask for fewer terms, or allow more time than was set by --timeout or the deadline",
            ));
        }
        Ok(())
    })?;
    memory::check_if_due(now)
}

/// Refuses, before it is made, an allocation that would not fit. Small ones are left to `look`.
pub(crate) fn reserve(bytes: u64) -> Result<()> {
    if bytes < 1 << 20 { Ok(()) } else { memory::check(bytes) }
}

/// Reports the terms of a request while it lives, unless an outer request already does.
pub(crate) struct Counter {
    wanted: Option<u64>,
}

impl Counter {
    pub fn new(wanted: u64) -> Self {
        let counter = Self { wanted: PROGRESS.get().is_none().then_some(wanted) };
        counter.reach(0);
        counter
    }

    pub fn reach(&self, done: u64) {
        if let Some(wanted) = self.wanted {
            PROGRESS.set(Some(Progress { done, wanted }));
        }
    }
}

impl Drop for Counter {
    fn drop(&mut self) {
        if self.wanted.is_some() {
            PROGRESS.set(None);
        }
    }
}

/// How many terms to compute at once, for an algorithm that starts afresh each time and has reached `done`.
/// It aims at the length of the request at hand, but overshoots no more than eightfold.
pub(crate) fn next_length(done: u64) -> u64 {
    let least = done + done / 2 + 8;
    match PROGRESS.get().map(|progress| progress.wanted).filter(|wanted| (done..u64::MAX).contains(wanted)) {
        Some(wanted) if wanted < least => (wanted + 2).max(done + done / 4 + 8),
        Some(mut wanted) => {
            while wanted / 8 > done + 8 {
                wanted /= 4;
            }
            wanted + 2
        }
        None => least,
    }
}
