//! The one budget that every long loop polls: Ctrl-C, the user's timeout, and memory.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use super::{Error, ErrorKind, Limit, Result};

/// Light steps between two looks at the clock.
const STEPS_PER_LOOK: u32 = 64;
const MEMORY_INTERVAL: Duration = Duration::from_millis(10);

/// How far the outermost request has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Progress {
    pub done: u64,
    pub wanted: u64,
}

/// What the user can do to a computation, and hears of it.
#[derive(Default)]
pub(crate) struct Watch {
    pub interrupt: Arc<AtomicBool>,
    pub deadline: Option<Instant>,
    /// Called at each look at the clock, so it must be cheap.
    pub observer: Option<Box<dyn FnMut(Option<Progress>)>>,
}

thread_local! {
    static WATCH: RefCell<Option<Watch>> = const { RefCell::new(None) };
    static STEPS: Cell<u32> = const { Cell::new(0) };
    static PROGRESS: Cell<Option<Progress>> = const { Cell::new(None) };
    static MEMORY_SEEN: Cell<Option<Instant>> = const { Cell::new(None) };
    static GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work` under `watch`.
pub(crate) fn watched<T>(watch: Watch, work: impl FnOnce() -> Result<T>) -> Result<T> {
    let outer = WATCH.replace(Some(watch));
    let _restore = scopeguard::guard(outer, |outer| WATCH.set(outer));
    guarded(work)
}

/// Runs `work`, and returns as an error whatever `abandon` raised inside it.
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
            return Err(Error::of_kind(ErrorKind::Stopped, "the time set by --timeout ran out")
                .with_help("ask for fewer terms, or allow more time"));
        }
        Ok(())
    })?;
    match MEMORY_SEEN.get() {
        Some(seen) if now - seen < MEMORY_INTERVAL => Ok(()),
        // A run that ends within the first interval never pays for a measurement.
        None => {
            MEMORY_SEEN.set(Some(now));
            Ok(())
        }
        Some(_) => {
            MEMORY_SEEN.set(Some(now));
            check_memory(0)
        }
    }
}

/// Refuses, before it is made, an allocation that would not fit. Small ones are left to `look`.
pub(crate) fn reserve(bytes: u64) -> Result<()> {
    if bytes < 1 << 20 { Ok(()) } else { check_memory(bytes) }
}

fn check_memory(more: u64) -> Result<()> {
    let Some(usage) = memory_stats::memory_stats() else { return Ok(()) };
    Limit::Memory.check((usage.physical_mem as u64).saturating_add(more) >> 20)?;
    match system_allowance() {
        // A growing vector needs its old and its new block at once, so stop well short.
        Some(allowed) if (usage.virtual_mem as u64).saturating_add(more) > allowed / 3 * 2 => {
            let message = format!("out of memory: the system's limit is {} MB", allowed >> 20);
            Err(Error::of_kind(ErrorKind::Limit, message).with_help("raise it with `ulimit`"))
        }
        _ => Ok(()),
    }
}

/// The bytes that `ulimit -v` and `ulimit -d` allow, if either is set.
pub(crate) fn system_allowance() -> Option<u64> {
    static ALLOWED: OnceLock<Option<u64>> = OnceLock::new();
    *ALLOWED.get_or_init(|| {
        #[cfg(all(unix, not(target_os = "openbsd")))]
        let limits = [rlimit::Resource::AS, rlimit::Resource::DATA]
            .map(|resource| resource.get_soft().ok().filter(|&soft| soft != rlimit::INFINITY));
        #[cfg(not(all(unix, not(target_os = "openbsd"))))]
        let limits = [None];
        limits.into_iter().flatten().min()
    })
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
