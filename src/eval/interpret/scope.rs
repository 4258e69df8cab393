//! What names mean at one place in the text.

use std::cell::RefCell;
use std::path::Path;
use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;

use crate::base::{Result, stack};
use crate::eval::Value;
use crate::eval::interpret::group::{Group, Place};
use crate::eval::value::builtin::Builtin;
use crate::eval::value::function::Function;
use crate::eval::value::thunk::Thunk;
use crate::number::Number;
use crate::poly::Variable;
use crate::series::Series;
use crate::syntax::tree::{Expr, Name};

/// What a name at the top level was bound to when its user was first evaluated.
#[derive(Clone)]
pub(in crate::eval) enum Link {
    Defined(Place),
    Value(Value),
    Builtin(Rc<Builtin>),
    Variable(Variable, Series),
    /// No such name; perhaps this one was meant.
    Missing(Option<Name>),
}

/// The outermost scope of one definition, or of several that mention each other.
pub(in crate::eval) struct Root {
    pub links: FxHashMap<Name, Link>,
    /// Errors in the prelude are marked where the user called it.
    pub is_library: bool,
    pub folder: Option<Rc<Path>>,
    /// The places through which values may form cycles, which `dismantle` breaks.
    holders: RefCell<Vec<Weak<dyn Holder>>>,
}

impl Drop for Root {
    fn drop(&mut self) {
        stack::drop_link(std::mem::take(&mut self.links));
    }
}

impl Root {
    pub fn new(links: FxHashMap<Name, Link>, is_library: bool, folder: Option<Rc<Path>>) -> Rc<Self> {
        Rc::new(Self { links, is_library, folder, holders: RefCell::default() })
    }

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
}

/// Something that keeps values.
pub(in crate::eval) trait Holder {
    /// Drops them, and with them any cycle that they are part of.
    fn forget(&self);
}

#[derive(Clone)]
pub(in crate::eval) struct Scope {
    frame: Option<Rc<Frame>>,
    pub root: Rc<Root>,
}

struct Frame {
    /// Empty only while it is dropped.
    binds: Option<Binds>,
    parent: Option<Rc<Frame>>,
}

enum Binds {
    Local(Name, Thunk),
    /// The parameter of a formula, which multiplies a bracket as a variable does.
    Parameter(Name, Value),
    Group(Rc<Group>),
}

impl Drop for Frame {
    fn drop(&mut self) {
        stack::drop_link((self.binds.take(), self.parent.take()));
    }
}

pub(in crate::eval) enum Binding<'a> {
    Local(&'a Thunk),
    Parameter(&'a Value),
    Defined(Place),
    Global(&'a Link),
}

impl Scope {
    pub fn at(root: Rc<Root>) -> Self {
        Self { frame: None, root }
    }

    fn extended(&self, binds: Binds) -> Self {
        Self {
            frame: Some(Rc::new(Frame { binds: Some(binds), parent: self.frame.clone() })),
            root: Rc::clone(&self.root),
        }
    }

    pub fn with(&self, name: &Name, value: impl Into<Thunk>) -> Self {
        self.extended(Binds::Local(Rc::clone(name), value.into()))
    }

    pub fn with_parameter(&self, name: &Name, value: Value) -> Self {
        self.extended(Binds::Parameter(Rc::clone(name), value))
    }

    pub fn with_group(&self, group: &Rc<Group>) -> Self {
        self.extended(Binds::Group(Rc::clone(group)))
    }

    pub fn find(&self, name: &str) -> Binding<'_> {
        let mut frame = self.frame.as_deref();
        while let Some(Frame { binds: Some(binds), parent }) = frame {
            match binds {
                Binds::Local(bound, value) if **bound == *name => return Binding::Local(value),
                Binds::Parameter(bound, value) if **bound == *name => return Binding::Parameter(value),
                Binds::Group(group) if let Some(place) = group.place_of(name) => {
                    return Binding::Defined(place);
                }
                _ => frame = parent.as_deref(),
            }
        }
        match self.root.links.get(name) {
            Some(Link::Defined(place)) => Binding::Defined(place.clone()),
            link => Binding::Global(link.unwrap_or(&Link::Missing(None))),
        }
    }

    pub fn lookup(&self, name: &str) -> Result<Value> {
        match self.find(name) {
            Binding::Local(value) => value.force(),
            Binding::Parameter(value) | Binding::Global(Link::Value(value)) => Ok(value.clone()),
            Binding::Defined(place) => place.value(),
            Binding::Global(Link::Defined(place)) => place.value(),
            Binding::Global(Link::Builtin(builtin)) => {
                Ok(Value::Function(Function::Builtin(Rc::clone(builtin))))
            }
            Binding::Global(Link::Variable(_, series)) => Ok(series.clone().into()),
            Binding::Global(Link::Missing(suggestion)) => {
                Err(crate::eval::resolve::advice::undefined(name, suggestion.as_deref()))
            }
        }
    }

    /// The variable that the name stands for, unless something hides it.
    pub fn variable(&self, name: &str) -> Option<Variable> {
        if let Binding::Global(Link::Variable(variable, _)) = self.find(name) {
            Some(*variable)
        } else {
            None
        }
    }

    /// Whether the name multiplies what follows it, whatever it holds.
    pub fn is_factor(&self, name: &str) -> bool {
        match self.find(name) {
            Binding::Parameter(_) | Binding::Global(Link::Variable(..)) => true,
            Binding::Local(_) => name == "n",
            _ => false,
        }
    }

    /// Whether the expression is `e` and means the base of natural logarithms.
    pub fn is_eulers_number(&self, expr: &Expr) -> bool {
        crate::eval::resolve::shape::name_of(expr).is_some_and(|name| &**name == "e")
            && matches!(self.find("e"), Binding::Global(Link::Missing(_)))
    }

    /// The number in a local name, if having it takes no work.
    pub fn ready_number(&self, name: &str) -> Option<Number> {
        match self.find(name) {
            Binding::Local(value) if let Some(Value::Number(number)) = value.peek() => Some(number),
            _ => None,
        }
    }
}
