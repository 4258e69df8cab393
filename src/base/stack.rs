//! Deep recursion continues on segments from the heap, so the native stack cannot overflow.

use std::cell::Cell;

use corosensei::stack::DefaultStack;

use super::{Limit, Result, budget};

/// What may be used of the caller's own stack, whose size is unknown.
const BORROWED: usize = 96 << 10;
const SEGMENT: usize = 4 << 20;
/// Left free for the calls between two checks.
const MARGIN: usize = 512 << 10;

thread_local! {
    /// The address below which a new segment is due; zero outside any guarded call.
    static FLOOR: Cell<usize> = const { Cell::new(0) };
    /// Kept so that a loop at the edge of a segment does not map one at every turn.
    static SPARE: Cell<Option<DefaultStack>> = const { Cell::new(None) };
}

#[inline(always)]
fn position() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker).addr()
}

/// Wraps one level of a recursion that the input controls.
#[inline]
pub(crate) fn deeper<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let floor = FLOOR.get();
    if floor != 0 && position() > floor { work() } else { with_new_floor(work) }
}

/// `deeper` for work that cannot fail, such as a drop: without memory for a segment it runs in place.
pub(crate) fn deeper_always<T>(work: impl FnOnce() -> T) -> T {
    let mut work = Some(work);
    let mut run = || work.take().expect("the work runs once")();
    deeper(|| Ok(run())).unwrap_or_else(|_| run())
}

/// Gives `bytes` of stack to recursion that cannot call `deeper`, such as a generated parser's.
pub(crate) fn with_room<T>(bytes: usize, work: impl FnOnce() -> Result<T>) -> Result<T> {
    let size = bytes + MARGIN;
    run_on(&mut new_segment(size)?, size, work)
}

#[cold]
#[inline(never)]
fn with_new_floor<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    if FLOOR.get() == 0 {
        return above(position().saturating_sub(BORROWED).max(1), work);
    }
    let spare = SPARE.try_with(Cell::take).ok().flatten();
    let mut segment = spare.map_or_else(|| new_segment(SEGMENT), Ok)?;
    let result = run_on(&mut segment, SEGMENT, work);
    // While the thread ends there is no spare to keep.
    let _ = SPARE.try_with(|spare| spare.set(Some(segment)));
    result
}

fn new_segment(size: usize) -> Result<DefaultStack> {
    budget::reserve(size as u64)?;
    DefaultStack::new(size).map_err(|_| Limit::Memory.exceeded())
}

fn run_on<T>(segment: &mut DefaultStack, size: usize, work: impl FnOnce() -> T) -> T {
    corosensei::on_stack(segment, || above(position() - (size - MARGIN), work))
}

fn above<T>(floor: usize, work: impl FnOnce() -> T) -> T {
    let _restore = scopeguard::guard(FLOOR.replace(floor), |outer| FLOOR.set(outer));
    work()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn count_down(n: u64) -> Result<u64> {
        deeper(|| if n == 0 { Ok(0) } else { Ok(std::hint::black_box(count_down(n - 1)?) + 1) })
    }

    #[test]
    fn recursion_outgrows_a_small_thread() {
        let thread = std::thread::Builder::new().stack_size(256 << 10);
        let depth = thread.spawn(|| count_down(1_000_000)).unwrap().join().unwrap();
        assert_eq!(depth.unwrap(), 1_000_000);
    }
}
