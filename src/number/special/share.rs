//! A queue of jobs shared among the idle cores.

use std::num::NonZero;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use crate::base::{Result, budget};
use crate::number::integer;

/// Runs the jobs `0..count`, started in that order, and returns the state of each worker. Unless
/// the work `is_heavy`, the calling thread does it all.
pub(super) fn fold_shared<S: Default + Send>(
    count: usize,
    is_heavy: bool,
    job: impl Fn(&mut S, usize) -> Result<()> + Sync,
) -> Result<Vec<S>> {
    let next = AtomicUsize::new(0);
    let work = || {
        let _leave_no_jobs = scopeguard::guard((), |()| next.store(count, Ordering::Relaxed));
        let mut state = S::default();
        loop {
            budget::poll()?;
            match next.fetch_add(1, Ordering::Relaxed) {
                index if index < count => job(&mut state, index)?,
                _ => return Ok(state),
            }
        }
    };
    let cores = if is_heavy { thread::available_parallelism().map_or(1, NonZero::get) } else { 1 };
    run_workers(cores.min(count), &work)
}

fn run_workers<S: Send>(workers: usize, work: &(impl Fn() -> Result<S> + Sync)) -> Result<Vec<S>> {
    if workers <= 1 {
        return Ok(vec![work()?]);
    }
    let half = workers / 2;
    let (first, second) = integer::join(|| run_workers(half, work), || run_workers(workers - half, work));
    Ok(first?.into_iter().chain(second?).collect())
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
