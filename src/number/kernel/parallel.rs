//! Two pieces of work at once, under the caller's budget.

use std::panic;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use crate::base::budget::{self, Watch};
use crate::base::limits::Limits;

const WAIT_BETWEEN_LOOKS: Duration = Duration::from_millis(10);
/// The address space that the allocator and a stack may claim for one more thread.
const SPACE_PER_THREAD: u64 = 1 << 30;

/// Cores with nothing to do.
static IDLE_CORES: LazyLock<AtomicUsize> = LazyLock::new(|| {
    let spare = thread::available_parallelism().map_or(0, |cores| cores.get() as u64 - 1);
    let affordable = budget::system_allowance().map_or(spare, |bytes| bytes / 2 / SPACE_PER_THREAD);
    AtomicUsize::new(spare.min(affordable) as usize)
});

/// Runs both, the second on another core if one is idle. A thread costs about 0.1 ms.
///
/// Ctrl-C and the timeout reach both through `budget`. Whatever one abandons stops the other,
/// and is raised here.
pub(crate) fn join<A, B: Send>(first: impl FnOnce() -> A, second: impl FnOnce() -> B + Send) -> (A, B) {
    let claim = |idle: usize| idle.checked_sub(1);
    if IDLE_CORES.fetch_update(Ordering::Relaxed, Ordering::Relaxed, claim).is_err() {
        return (first(), second());
    }
    // Of the two threads, the one that finishes first frees a core.
    let freed = AtomicBool::new(false);
    let free_core = || {
        if !freed.swap(true, Ordering::Relaxed) {
            IDLE_CORES.fetch_add(1, Ordering::Relaxed);
        }
    };
    // The work stays here, so that it is not lost with a thread that fails to start.
    let waiting = Mutex::new(Some(second));
    let run_second = || waiting.lock().unwrap_or_else(PoisonError::into_inner).take().map(|work| work());
    let (stop, limits) = (Arc::new(AtomicBool::new(false)), Limits::in_force());
    #[cfg(test)]
    let forced = super::lanes::FORCED.get();
    let (running, ended) = mpsc::channel::<()>();
    thread::scope(|scope| {
        let _stop_on_leaving = scopeguard::guard((), |()| {
            stop.store(true, Ordering::Relaxed);
            free_core();
        });
        let worker = thread::Builder::new().spawn_scoped(scope, || {
            let _running = scopeguard::guard(running, |_| free_core());
            #[cfg(test)]
            super::lanes::FORCED.set(forced);
            budget::watched(Watch { limits, interrupt: Arc::clone(&stop), ..Watch::default() }, || {
                Ok(run_second())
            })
        });
        let a = first();
        let Ok(worker) = worker else { return (a, run_second().expect("no thread took the work")) };
        free_core();
        while ended.recv_timeout(WAIT_BETWEEN_LOOKS) == Err(RecvTimeoutError::Timeout) {
            budget::checkpoint();
        }
        match worker.join() {
            Ok(Ok(b)) => (a, b.expect("only the thread took the work")),
            Ok(Err(error)) => panic::resume_unwind(Box::new(error)),
            Err(payload) => panic::resume_unwind(payload),
        }
    })
}

/// `join` for work that is `large` enough to repay a thread.
#[inline]
pub(crate) fn join_if<A, B: Send>(
    large: bool,
    first: impl FnOnce() -> A,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if large { join(first, second) } else { (first(), second()) }
}
