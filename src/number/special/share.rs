//! Jobs shared among the cores, which Ctrl-C still stops.

use std::num::NonZero;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use crate::base::budget::{self, Watch};
use crate::base::{Limit, Result};

const WAIT_PER_LOOK: Duration = Duration::from_millis(10);

/// Runs the jobs `0..count`, started in that order, and returns the state of each thread that
/// took part. Unless the work `is_heavy`, the calling thread does it all.
pub(super) fn fold_shared<S: Default + Send>(
    count: usize,
    is_heavy: bool,
    job: impl Fn(&mut S, usize) -> Result<()> + Sync,
) -> Result<Vec<S>> {
    let next = AtomicUsize::new(0);
    let work = || {
        let mut state = S::default();
        loop {
            budget::poll()?;
            match next.fetch_add(1, Ordering::Relaxed) {
                index if index < count => job(&mut state, index)?,
                _ => return Ok(state),
            }
        }
    };
    let threads =
        if is_heavy { thread::available_parallelism().map_or(1, NonZero::get).min(count) } else { 1 };
    if threads <= 1 {
        return Ok(vec![work()?]);
    }
    // The budget and the limits belong to a thread, so each worker is handed its own.
    let stop = Arc::new(AtomicBool::new(false));
    let limits = Limit::ALL.map(|limit| (limit, limit.get()));
    thread::scope(|scope| {
        let _stop_workers = scopeguard::guard((), |()| stop.store(true, Ordering::Relaxed));
        let (sender, receiver) = mpsc::channel();
        for _ in 1..threads {
            let (sender, interrupt, work) = (sender.clone(), stop.clone(), &work);
            // A thread that the system refuses leaves its share to the others.
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                limits.into_iter().for_each(|(limit, value)| limit.set(value));
                let _ = sender.send(budget::watched(Watch { interrupt, ..Watch::default() }, work));
            });
        }
        drop(sender);
        let mut states = vec![work()?];
        loop {
            match receiver.recv_timeout(WAIT_PER_LOOK) {
                Ok(state) => states.push(state?),
                Err(mpsc::RecvTimeoutError::Timeout) => budget::look()?,
                Err(mpsc::RecvTimeoutError::Disconnected) => return Ok(states),
            }
        }
    })
}

/// The results of the jobs `0..count`, on all cores if the work `is_heavy`.
pub(crate) fn map_shared<T: Send>(
    count: usize,
    is_heavy: bool,
    job: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let keep = |done: &mut Vec<(usize, T)>, index| job(index).map(|result| done.push((index, result)));
    let mut done: Vec<_> = fold_shared(count, is_heavy, keep)?.into_iter().flatten().collect();
    done.sort_by_key(|(index, _)| *index);
    Ok(done.into_iter().map(|(_, result)| result).collect())
}
