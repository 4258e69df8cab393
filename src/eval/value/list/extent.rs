//! Whether a list ends, as far as that can be told without a search that might not.

use std::cell::Cell;
use std::rc::Rc;

use super::{List, Source};
use crate::base::{Limit, Result, budget, error::attempt};
use crate::eval::value::thunk::Thunk;

/// Cells of a list built with `:` that are opened in search of its end.
const CELLS: u32 = 20_000;
/// Opening a cell may ask about another list, and that one again; it stops at this depth.
const DEEPEST: u32 = 3;

thread_local! {
    static DEPTH: Cell<u32> = const { Cell::new(0) };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Extent {
    Finite,
    Unknown,
    Endless,
}

/// Runs a look ahead that nothing depends on, unless too many are under way already.
pub(super) fn glance<T>(look: impl FnOnce() -> Result<T>) -> Result<Option<T>> {
    if DEPTH.get() >= DEEPEST {
        return Ok(None);
    }
    let _leave = scopeguard::guard(DEPTH.replace(DEPTH.get() + 1), |depth| DEPTH.set(depth));
    attempt(look())
}

fn open(delayed: &Thunk) -> Result<Option<List>> {
    match delayed.peek() {
        Some(list) => attempt(list.to_list()),
        None => glance(|| delayed.force()?.to_list()),
    }
}

pub(super) fn of_delayed(delayed: &Thunk) -> Result<Extent> {
    Ok(glance(|| delayed.force()?.to_list()?.extent())?.unwrap_or(Extent::Unknown))
}

impl List {
    pub fn extent(&self) -> Result<Extent> {
        let (mut list, mut landmark) = (self.clone(), Rc::as_ptr(&self.source));
        for cell in 1..=CELLS {
            budget::poll()?;
            let tail = match &*list.source {
                _ if list.known_length().is_some() => return Ok(Extent::Finite),
                Source::Cons { tail, is_endless, .. } if !is_endless.get() => tail,
                // A list whose end depends on its own end has none.
                Source::Produced(produced) => {
                    let ask = |mut extent: std::cell::RefMut<Box<dyn FnMut() -> _>>| {
                        crate::base::stack::deeper(&mut *extent)
                    };
                    return produced.extent.try_borrow_mut().map_or(Ok(Extent::Unknown), ask);
                }
                _ => return Ok(Extent::Endless),
            };
            let Some(rest) = open(tail)? else { break };
            list = rest;
            if Rc::as_ptr(&list.source) == landmark {
                return Ok(Extent::Endless);
            }
            if cell.is_power_of_two() {
                landmark = Rc::as_ptr(&list.source);
            }
        }
        Ok(Extent::Unknown)
    }

    /// Whether it is known to end, after a short walk if its form does not tell.
    pub fn ends(&self) -> Result<bool> {
        Ok(match self.extent()? {
            Extent::Unknown if DEPTH.get() < DEEPEST => {
                let _leave = scopeguard::guard(DEPTH.replace(DEEPEST), |depth| DEPTH.set(depth));
                attempt(self.get(Limit::Search.get()))?.is_some_and(|item| item.is_none())
            }
            extent => extent == Extent::Finite,
        })
    }

    /// Records that this list, made with `:`, goes on for ever.
    pub(in crate::eval) fn mark_endless(&self) {
        if let Source::Cons { is_endless, .. } = &*self.source {
            is_endless.set(true);
        }
    }
}
