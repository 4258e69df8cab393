//! Deep recursion continues on segments from the heap, so the native stack cannot overflow.

use std::any::Any;
use std::cell::{Cell, RefCell};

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
    static DROP_DEPTH: Cell<u32> = const { Cell::new(0) };
    static WAITING: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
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

/// `deeper` for a walk that cannot fail and whose depth is limited: without memory for a segment it runs in place.
pub(crate) fn deeper_always<T>(work: impl FnOnce() -> T) -> T {
    let mut work = Some(work);
    let mut run = || work.take().expect("the work runs once")();
    deeper(|| Ok(run())).unwrap_or_else(|_| run())
}

/// Drops one link of a chain of any length. Deep links wait in a queue, so that this needs no stack
/// and works when memory has run out.
pub(crate) fn drop_link<T: 'static>(link: T) {
    const DEEPEST: u32 = 24;
    let depth = DROP_DEPTH.get();
    if depth >= DEEPEST {
        // While the thread ends there is no queue, and what is left goes with the thread.
        let mut link = Some(link);
        let _ = WAITING.try_with(|waiting| waiting.borrow_mut().push(Box::new(link.take())));
        return std::mem::forget(link);
    }
    DROP_DEPTH.set(depth + 1);
    drop(link);
    while depth == 0
        && let Ok(Some(next)) = WAITING.try_with(|waiting| waiting.borrow_mut().pop())
    {
        drop(next);
    }
    DROP_DEPTH.set(depth);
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

    struct Link(Option<Box<Link>>, std::rc::Rc<()>);

    impl Drop for Link {
        fn drop(&mut self) {
            drop_link(self.0.take());
        }
    }

    #[test]
    fn a_long_chain_is_dropped_whole() {
        let shared = std::rc::Rc::new(());
        let chain = (0..1_000_000).fold(None, |rest, _| Some(Box::new(Link(rest, shared.clone()))));
        assert_eq!(chain.as_ref().map(|link| std::rc::Rc::strong_count(&link.1)), Some(1_000_001));
        drop(chain);
        assert_eq!(std::rc::Rc::strong_count(&shared), 1);
    }

    #[test]
    fn recursion_outgrows_a_small_thread() {
        let thread = std::thread::Builder::new().stack_size(256 << 10);
        let depth = thread.spawn(|| count_down(1_000_000)).unwrap().join().unwrap();
        assert_eq!(depth.unwrap(), 1_000_000);
    }
}
