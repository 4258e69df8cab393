//! A value that is computed when it is first needed.

use std::cell::RefCell;
use std::rc::Rc;

use crate::base::{Error, ErrorKind, Result, stack};
use crate::eval::Value;

#[derive(Clone)]
pub(crate) enum Thunk {
    Ready(Value),
    Delayed(Rc<Delayed>),
}

/// Something that keeps values, and so may be part of a cycle of them.
pub(in crate::eval) trait Holder {
    /// Drops them, and with them any such cycle.
    fn forget(&self);
}

pub(crate) struct Delayed(RefCell<State>);

enum State {
    Waiting(Box<dyn Fn() -> Result<Value>>),
    Running,
    Done(Value),
}

impl<T: Into<Value>> From<T> for Thunk {
    fn from(value: T) -> Self {
        Self::Ready(value.into())
    }
}

pub(in crate::eval) fn depends_on_itself(what: &str) -> Error {
    Error::of_kind(ErrorKind::Limit, format!("{what} depends on itself"))
        .with_help("give what comes first, as in `ones = 1 : ones`")
}

impl Thunk {
    pub fn delay(compute: impl Fn() -> Result<Value> + 'static) -> Self {
        Self::Delayed(Rc::new(Delayed(RefCell::new(State::Waiting(Box::new(compute))))))
    }

    /// The value, if having it takes no work.
    pub fn peek(&self) -> Option<Value> {
        match self {
            Self::Ready(value) => Some(value.clone()),
            Self::Delayed(delayed) => match &*delayed.0.borrow() {
                State::Done(value) => Some(value.clone()),
                _ => None,
            },
        }
    }

    #[inline]
    pub fn force(&self) -> Result<Value> {
        match self {
            Self::Ready(value) => Ok(value.clone()),
            Self::Delayed(delayed) => self.peek().map_or_else(|| Self::compute(delayed), Ok),
        }
    }

    fn compute(delayed: &Delayed) -> Result<Value> {
        // After an error or an interrupt the work is put back, to be tried again.
        let mut state =
            scopeguard::guard(delayed.0.replace(State::Running), |state| drop(delayed.0.replace(state)));
        let State::Waiting(compute) = &*state else { return Err(depends_on_itself("this value")) };
        let value = stack::deeper(compute)?;
        *state = State::Done(value.clone());
        Ok(value)
    }
}

impl Holder for Delayed {
    fn forget(&self) {
        let state = self.0.replace(State::Running);
        stack::drop_link(state);
    }
}

impl Drop for Delayed {
    fn drop(&mut self) {
        self.forget();
    }
}
