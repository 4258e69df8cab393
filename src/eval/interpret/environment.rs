//! The frames that hold what the slots of resolved code stand for.

use std::cell::RefCell;
use std::path::Path;
use std::rc::{Rc, Weak};

use super::group::{Group, Place};
use crate::base::{Caveats, Result, stack};
use crate::eval::resolve::code::{Level, Slot, Traits};
use crate::eval::value::Value;
use crate::eval::value::symbolic::Trace;
use crate::eval::value::thunk::{Holder, Thunk};

/// The outermost frame of one question, or of definitions that mention each other.
pub(in crate::eval) struct Root {
    /// The definitions of other groups that it mentions.
    links: Vec<Place>,
    pub is_library: bool,
    pub folder: Option<Rc<Path>>,
    pub caveats: Caveats,
    /// The places through which values may form cycles, which `dismantle` breaks.
    holders: RefCell<Vec<Weak<dyn Holder>>>,
}

impl Root {
    pub fn register(&self, holder: &Rc<impl Holder + 'static>) {
        let mut holders = self.holders.borrow_mut();
        if holders.len() == holders.capacity() {
            holders.retain(|holder| holder.strong_count() > 0);
            let kept = holders.len();
            holders.reserve(kept);
        }
        holders.push(Rc::downgrade(holder) as Weak<_>);
    }

    pub fn dismantle(&self) {
        self.holders.take().iter().filter_map(Weak::upgrade).for_each(|holder| holder.forget());
    }

    /// Runs `work`, keeping the caveats that it raises. Those of the prelude go to its caller.
    pub fn recording<T>(&self, work: impl FnOnce() -> T) -> T {
        if self.is_library { work() } else { self.caveats.recording(work) }
    }
}

/// A chain of frames, with levels that fall towards the root.
#[derive(Clone)]
pub(in crate::eval) struct Environment(Rc<Frame>);

struct Frame {
    level: Level,
    binding: Binding,
    parent: Option<Environment>,
}

enum Binding {
    Value(Thunk),
    Group(Box<Group>),
    /// Those of a sum that have been needed, by their numbers.
    Invariants(Box<RefCell<Vec<(u32, Value)>>>),
    Root(Box<Root>),
}

impl Drop for Frame {
    #[inline]
    fn drop(&mut self) {
        let is_shallow = matches!(self.binding, Binding::Value(Thunk::Ready(Value::Number(_))))
            && self.parent.as_ref().is_none_or(|parent| Rc::strong_count(&parent.0) > 1);
        if !is_shallow {
            let binding = std::mem::replace(&mut self.binding, Binding::Value(0.into()));
            stack::drop_link((binding, self.parent.take()));
        }
    }
}

impl Holder for Frame {
    fn forget(&self) {
        if let Binding::Group(group) = &self.binding {
            group.forget();
        }
    }
}

impl Environment {
    pub fn new(links: Vec<Place>, is_library: bool, folder: Option<Rc<Path>>) -> Self {
        let root =
            Root { links, is_library, folder, caveats: Caveats::default(), holders: RefCell::default() };
        Self(Rc::new(Frame { level: 0, binding: Binding::Root(Box::new(root)), parent: None }))
    }

    #[inline]
    fn extended(&self, level: Level, binding: Binding) -> Self {
        Self(Rc::new(Frame { level, binding, parent: Some(self.clone()) }))
    }

    #[inline]
    pub fn with(&self, level: Level, value: impl Into<Thunk>) -> Self {
        self.extended(level, Binding::Value(value.into()))
    }

    /// Gives the innermost frame another value, in place if nothing has captured it.
    #[inline]
    pub fn rebind(&mut self, value: Value) {
        match Rc::get_mut(&mut self.0) {
            Some(frame) => frame.binding = Binding::Value(value.into()),
            None => *self = self.parent().with(self.0.level, value),
        }
    }

    pub fn with_group(&self, group: Group) -> Self {
        let extended = self.extended(group.definitions.level, Binding::Group(Box::new(group)));
        self.root().register(&extended.0);
        extended
    }

    pub fn with_invariants(&self, level: Level) -> Self {
        self.extended(level, Binding::Invariants(Box::default()))
    }

    /// The environment around the innermost frame; that of the root is the root.
    pub fn parent(&self) -> &Self {
        self.0.parent.as_ref().unwrap_or(self)
    }

    /// The innermost frame that is not above `level`.
    #[inline]
    pub fn at(&self, level: Level) -> &Self {
        let mut environment = self;
        while environment.0.level > level {
            environment = environment.parent();
        }
        environment
    }

    fn frames(&self) -> impl Iterator<Item = &Frame> {
        std::iter::successors(Some(&*self.0), |frame| frame.parent.as_ref().map(|parent| &*parent.0))
    }

    #[inline]
    pub fn local(&self, level: Level) -> &Thunk {
        let Binding::Value(value) = &self.at(level).0.binding else { unreachable!("a local has a frame") };
        value
    }

    #[inline]
    pub fn place(&self, slot: Slot) -> Place {
        let frame = self.at(slot.level);
        match &frame.0.binding {
            Binding::Root(root) => root.links[slot.index].clone(),
            _ => Place { environment: frame.clone(), index: slot.index },
        }
    }

    /// The group in the innermost frame.
    #[inline]
    pub fn group(&self) -> &Group {
        let Binding::Group(group) = &self.0.binding else { unreachable!("a definition has a group") };
        group
    }

    pub fn root(&self) -> &Root {
        let Binding::Root(root) = &self.at(0).0.binding else {
            unreachable!("the outermost frame is the root")
        };
        root
    }

    /// The invariant of the sum at `level`. It is computed outside that sum, so that it cannot hold its frames.
    pub fn invariant(
        &self,
        level: Level,
        number: u32,
        compute: impl FnOnce(&Self) -> Result<Value>,
    ) -> Result<Value> {
        let frame = self.at(level);
        let known = match &frame.0.binding {
            Binding::Invariants(known) if frame.0.level == level => known,
            _ => return compute(self),
        };
        if let Some((_, value)) = known.borrow().iter().find(|(own, _)| *own == number) {
            return Ok(value.clone());
        }
        let value = compute(frame.parent())?;
        known.borrow_mut().push((number, value.clone()));
        Ok(value)
    }

    /// Exchanges what is kept under this number among the invariants of the sum at `level`.
    pub fn replace_invariant(&self, level: Level, number: u32, value: Option<Value>) -> Option<Value> {
        let frame = Some(&self.at(level).0).filter(|frame| frame.level == level)?;
        let Binding::Invariants(known) = &frame.binding else { return None };
        let mut known = known.borrow_mut();
        let earlier =
            known.iter().position(|(own, _)| *own == number).map(|place| known.swap_remove(place).1);
        known.extend(value.map(|value| (number, value)));
        earlier
    }

    /// The first thing that `look` finds among the values that code with these traits can read.
    /// A value that is not computed yet comes as `None`.
    fn find_among_locals<T>(
        &self,
        mut traits: Traits,
        look: impl Fn(Option<Value>) -> Option<T>,
    ) -> Option<T> {
        self.frames().find_map(|frame| match &frame.binding {
            _ if !traits.uses.may_have(frame.level) => None,
            Binding::Value(value) => look(value.peek()),
            Binding::Group(group) => {
                traits.include(group.definitions.traits);
                None
            }
            Binding::Invariants(_) | Binding::Root(_) => None,
        })
    }

    /// The level and value of the local that code with these traits reads, if any. `None` if it reads more
    /// than top-level definitions and one machine word.
    pub fn only_local(&self, traits: Traits) -> Option<Option<(Level, i64)>> {
        self.frames().filter(|frame| traits.uses.may_have(frame.level)).try_fold(None, |found, frame| match (
            &frame.binding,
            found,
        ) {
            (Binding::Value(value), None) if let Value::Number(number) = value.peek()? => {
                Some(Some((frame.level, number.to_i64()?)))
            }
            (Binding::Group(group), _) if frame.level == 1 && !group.definitions.traits.has_series => {
                Some(found)
            }
            (Binding::Invariants(_) | Binding::Root(_), _) => Some(found),
            _ => None,
        })
    }

    /// The analysis whose symbolic values code with these traits can read.
    pub fn trace(&self, traits: Traits) -> Option<Trace> {
        self.find_among_locals(traits, |value| value?.trace())
    }

    /// Whether code with these traits can neither make a series nor read one.
    pub fn is_free_of_series(&self, traits: Traits) -> bool {
        let is_plain = |value: Value| match value {
            Value::Symbolic(symbolic) => symbolic.contents.is_number(),
            other => matches!(other, Value::Number(_) | Value::Truth(_)),
        };
        let in_group = |frame: &Frame| {
            matches!(&frame.binding, Binding::Group(group) if group.definitions.traits.may_work_on_series())
                && traits.uses.may_have(frame.level)
        };
        !traits.may_work_on_series()
            && !self.frames().any(in_group)
            && self.find_among_locals(traits, |value| (!value.is_some_and(is_plain)).then_some(())).is_none()
    }
}
