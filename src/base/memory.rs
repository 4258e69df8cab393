//! The memory that a session answers for: what the process has grown by while it was at work.

use std::cell::Cell;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use super::{Error, ErrorKind, Limit, Result};

const INTERVAL: Duration = Duration::from_millis(10);

thread_local! {
    /// The resident bytes that belong to the host, once they have been measured.
    static BASELINE: Cell<Option<u64>> = const { Cell::new(None) };
    static LAST_LOOK: Cell<Option<Instant>> = const { Cell::new(None) };
}

fn resident() -> Option<u64> {
    memory_stats::memory_stats().map(|usage| usage.physical_mem as u64)
}

/// Charges what `work` keeps to `held`. Without an account, only growth during `work` counts.
pub(super) fn charged_to<T>(held: Option<&Cell<u64>>, work: impl FnOnce() -> T) -> T {
    let baseline = held.and_then(|held| Some(resident()?.saturating_sub(held.get())));
    let outer = (BASELINE.replace(baseline), LAST_LOOK.take());
    scopeguard::defer! {
        if let Some((held, baseline)) = held.zip(baseline) {
            held.set(resident().unwrap_or(0).saturating_sub(baseline));
        }
        BASELINE.set(outer.0);
        LAST_LOOK.set(outer.1);
    }
    work()
}

/// `check`, but only once in each interval, and never for work that ends within the first.
pub(super) fn check_if_due(now: Instant) -> Result<()> {
    match LAST_LOOK.get() {
        Some(last) if now - last < INTERVAL => Ok(()),
        last => {
            LAST_LOOK.set(Some(now));
            last.map_or(Ok(()), |_| check(0))
        }
    }
}

/// Refuses to go on if `more` bytes would pass the session's limit or the system's.
pub(super) fn check(more: u64) -> Result<()> {
    let Some(usage) = memory_stats::memory_stats() else { return Ok(()) };
    let baseline = BASELINE.get().unwrap_or(usage.physical_mem as u64);
    BASELINE.set(Some(baseline));
    Limit::Memory.check((usage.physical_mem as u64).saturating_sub(baseline).saturating_add(more) >> 20)?;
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
