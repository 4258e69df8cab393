//! Remarks that bound a result, such as how far an equation was checked. They stay with the
//! definition whose evaluation raised them, so that every later use of it states them too.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

#[derive(Clone, Default)]
pub(crate) struct Caveats(Rc<RefCell<Vec<String>>>);

thread_local! {
    static RECORDING: RefCell<Option<Caveats>> = const { RefCell::new(None) };
    static ANY_RAISED: Cell<bool> = const { Cell::new(false) };
}

impl Caveats {
    /// Those of the definition or statement that is being evaluated.
    pub fn current() -> Self {
        RECORDING.with_borrow(Clone::clone).unwrap_or_default()
    }

    pub fn recording<T>(&self, work: impl FnOnce() -> T) -> T {
        let _restore = scopeguard::guard(RECORDING.replace(Some(self.clone())), |outer| RECORDING.set(outer));
        work()
    }

    pub fn add(&self, caveat: String) {
        /// More would only repeat the point.
        const MOST: usize = 3;
        let mut all = self.0.borrow_mut();
        if all.len() < MOST && !all.contains(&caveat) {
            all.push(caveat);
            ANY_RAISED.set(true);
        }
    }

    /// False if there are surely none, which spares the search for them.
    pub fn any_raised() -> bool {
        ANY_RAISED.get()
    }

    pub fn to_vec(&self) -> Vec<String> {
        self.0.borrow().clone()
    }
}
