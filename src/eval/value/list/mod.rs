//! Lists, finite or endless, whose items are computed as they are needed.

mod extent;
mod sequence;

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

pub(crate) use extent::Extent;

use crate::base::budget::{self, Counter};
use crate::base::{Error, Limit, Result, stack};
use crate::eval::Value;
use crate::eval::value::thunk::{Thunk, depends_on_itself};
use crate::number::Number;
use crate::series::Series;

/// What is left of a source after its first `skipped` items.
#[derive(Clone)]
pub(crate) struct List {
    source: Rc<Source>,
    skipped: u64,
}

enum Source {
    Items(Vec<Thunk>),
    Cons {
        head: Thunk,
        tail: Thunk,
        is_endless: Cell<bool>,
        is_numeric: Cell<bool>,
    },
    Range {
        first: Number,
        step: Number,
        length: Option<u64>,
    },
    /// The coefficients of a series; a polynomial's end at its degree.
    Terms {
        series: Series,
        length: Option<u64>,
    },
    Produced(Produced),
}

/// Gives the next item. After an error it is called again, so it moves on only when it succeeds.
type Producer = Box<dyn FnMut() -> Result<Option<Thunk>>>;

type Change = Rc<dyn Fn(&Thunk) -> Result<Value>>;

struct Produced {
    items: RefCell<Vec<Thunk>>,
    producer: RefCell<Option<Producer>>,
    extent: RefCell<Box<dyn FnMut() -> Result<Extent>>>,
    /// How many items it has at most, where its sources show that.
    most: Cell<Option<u64>>,
    /// For a list made by `map`: its source and its function.
    mapping: OnceCell<(List, Change)>,
    is_numeric: Cell<bool>,
}

impl Produced {
    fn get(&self, index: u64) -> Result<Option<Thunk>> {
        loop {
            if let Some(item) = self.items.borrow().get(index as usize) {
                return Ok(Some(item.clone()));
            }
            budget::poll()?;
            Limit::Length.check(self.items.borrow().len() as u64)?;
            let mut producer =
                self.producer.try_borrow_mut().map_err(|_| depends_on_itself("an item of this list"))?;
            let Some(item) = producer.as_mut().map(stack::deeper).transpose()?.flatten() else {
                *producer = None;
                return Ok(None);
            };
            self.items.borrow_mut().push(item);
        }
    }
}

impl Drop for List {
    fn drop(&mut self) {
        if let Some(source) = Rc::get_mut(&mut self.source) {
            let source = std::mem::replace(source, Source::Items(Vec::new()));
            stack::drop_link(source);
        }
    }
}

impl<T: Into<Thunk>> FromIterator<T> for List {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::from_source(Source::Items(items.into_iter().map(Into::into).collect()))
    }
}

impl List {
    fn from_source(source: Source) -> Self {
        Self { source: Rc::new(source), skipped: 0 }
    }

    pub fn empty() -> Self {
        Self::from_source(Source::Items(Vec::new()))
    }

    pub fn cons(head: Thunk, tail: Thunk) -> Self {
        Self::from_source(Source::Cons {
            head,
            tail,
            is_endless: Cell::new(false),
            is_numeric: Cell::new(false),
        })
    }

    pub fn range(first: Number, step: Number, length: Option<u64>) -> Self {
        Self::from_source(Source::Range { first, step, length })
    }

    pub fn produced(
        extent: impl FnMut() -> Result<Extent> + 'static,
        producer: impl FnMut() -> Result<Option<Thunk>> + 'static,
    ) -> Self {
        let (producer, extent): (Producer, Box<dyn FnMut() -> _>) = (Box::new(producer), Box::new(extent));
        let (items, producer, extent) =
            (RefCell::default(), RefCell::new(Some(producer)), RefCell::new(extent));
        Self::from_source(Source::Produced(Produced {
            items,
            producer,
            extent,
            most: Cell::new(None),
            mapping: OnceCell::new(),
            is_numeric: Cell::new(false),
        }))
    }

    /// Notes that this list, which was just made, is no longer than the other.
    pub fn no_longer_than(self, other: &List) -> Self {
        if let Source::Produced(produced) = &*self.source {
            produced.most.set(produced.most.get().into_iter().chain(other.most_items()).min());
        }
        self
    }

    fn most_items(&self) -> Option<u64> {
        match &*self.source {
            Source::Produced(produced) => produced.most.get().map(|most| most.saturating_sub(self.skipped)),
            _ => self.known_length().filter(|_| !self.is_terms()),
        }
    }

    /// The endless list of `item(0)`, `item(1)`, ...
    pub fn tabulated(item: impl Fn(i64) -> Result<Value> + 'static) -> Self {
        let item = Rc::new(item);
        Self::range(Number::ZERO, Number::ONE, None).map(move |index| item(index.force()?.to_index()?))
    }

    pub fn map(&self, change: impl Fn(&Thunk) -> Result<Value> + 'static) -> Self {
        let (whole, mut rest, change): (_, _, Change) = (self.clone(), self.clone(), Rc::new(change));
        let mapping = (self.clone(), Rc::clone(&change));
        let next = move || {
            let change = Rc::clone(&change);
            Ok(rest.pop()?.map(|item| Thunk::delay(move || change(&item))))
        };
        let list = Self::produced(move || whole.extent(), next).no_longer_than(self);
        if let Source::Produced(produced) = &*list.source {
            produced.mapping.get_or_init(|| mapping);
        }
        list
    }

    /// Visits the items of a finite list. Those of a `map` that has no other holder are not kept.
    pub fn for_each(&self, purpose: &str, mut visit: impl FnMut(Value) -> Result<()>) -> Result<()> {
        self.refuse_if_endless(purpose)?;
        let (mut rest, change) = match &*self.source {
            Source::Produced(Produced { mapping, items, .. })
                if let Some((source, change)) = mapping.get()
                    && Rc::strong_count(&self.source) == 1
                    && items.borrow().is_empty() =>
            {
                (source.skip(self.skipped), Some(change))
            }
            _ => (self.clone(), None),
        };
        Limit::Length.check(rest.known_length().unwrap_or(0))?;
        let (counter, mut done) =
            (Counter::new(rest.known_length().or(rest.most_items()).unwrap_or(u64::MAX)), 0);
        while let Some(item) = rest.pop()? {
            budget::poll()?;
            Limit::Length.check(done)?;
            visit(change.map_or_else(|| item.force(), |change| change(&item))?)?;
            done += 1;
            counter.reach(done);
        }
        Ok(())
    }

    /// This list, and then the one that `back` gives.
    pub fn append(&self, back: Thunk) -> Self {
        let (front, later, mut rest) = (self.clone(), back.clone(), self.clone());
        let extent = move || match front.extent()? {
            Extent::Finite => extent::of_delayed(&later),
            other => Ok(other),
        };
        let mut back = Some(Self::cons(0.into(), back).skip(1));
        Self::produced(extent, move || {
            loop {
                match (rest.pop()?, back.is_some()) {
                    (None, true) => rest = back.take().unwrap_or_else(Self::empty),
                    (item, _) => return Ok(item),
                }
            }
        })
    }

    /// The list that holds the next item, if it lies past the last `:`. This one stays before that
    /// tail, so that a list that leads back to itself does so only through tails, which can be cut.
    fn beyond_cells(&mut self) -> Result<Option<List>> {
        while let Source::Cons { tail, .. } = &*self.source
            && self.skipped > 0
        {
            budget::poll()?;
            let rest = tail.force()?.to_list()?.skip(self.skipped - 1);
            if !matches!(&*rest.source, Source::Cons { .. }) {
                return Ok(Some(rest));
            }
            *self = rest;
        }
        Ok(None)
    }

    /// Takes off the first item. An error leaves the list as it was.
    #[inline]
    pub fn pop(&mut self) -> Result<Option<Thunk>> {
        let item = match &*self.source {
            Source::Cons { .. } => self.beyond_cells()?.as_ref().unwrap_or(self).first()?,
            _ => self.first()?,
        };
        self.skipped = self.skipped.saturating_add(item.is_some().into());
        Ok(item)
    }

    fn first(&self) -> Result<Option<Thunk>> {
        let index = self.skipped;
        let within = |length: &Option<u64>| length.is_none_or(|length| index < length);
        Ok(match &*self.source {
            Source::Items(items) => items.get(index as usize).cloned(),
            Source::Cons { head, .. } => Some(head.clone()),
            Source::Range { first, step, length } => {
                within(length).then(|| (first + &(step * &Number::from_count(index))).into())
            }
            Source::Terms { series, length } if within(length) => {
                Some(Value::term_of(series, series.first_variable(), index.min(1 << 61) as i64)?.into())
            }
            Source::Terms { .. } => None,
            Source::Produced(produced) => produced.get(index)?,
        })
    }

    fn numeric_mark(&self) -> Option<&Cell<bool>> {
        match &*self.source {
            Source::Cons { is_numeric, .. } | Source::Produced(Produced { is_numeric, .. }) => {
                Some(is_numeric)
            }
            _ => None,
        }
    }

    /// Records that no series can be among its items, however far they go.
    pub(in crate::eval) fn mark_numeric(&self) {
        self.numeric_mark().inspect(|mark| mark.set(true));
    }

    pub(super) fn is_known_numeric(&self) -> bool {
        matches!(&*self.source, Source::Range { .. }) || self.numeric_mark().is_some_and(Cell::get)
    }

    pub fn skip(&self, count: u64) -> Self {
        Self { source: Rc::clone(&self.source), skipped: self.skipped.saturating_add(count) }
    }

    pub fn get(&self, index: u64) -> Result<Option<Thunk>> {
        if !matches!(&*self.source, Source::Items(_) | Source::Range { .. } | Source::Terms { .. }) {
            Limit::Length.check(index)?;
        }
        self.skip(index).pop()
    }

    /// The first `count` items, or all there are. The coefficients of a series go on with zeros.
    pub fn take(&self, count: u64) -> Result<Vec<Value>> {
        let count =
            self.known_length().filter(|_| !self.is_terms()).map_or(count, |length| length.min(count));
        if count > Limit::Length.get() && (self.extent()? == Extent::Endless || self.known_length().is_some())
        {
            return Err(Limit::Length.exceeded());
        }
        let counter = Counter::new(self.most_items().map_or(count, |most| most.min(count)));
        let (mut rest, mut items) = (self.clone(), Vec::new());
        while (items.len() as u64) < count {
            budget::poll()?;
            Limit::Length.check(items.len() as u64)?;
            counter.reach(items.len() as u64);
            match rest.pop()? {
                Some(item) => items.push(item.force()?),
                None if let Some(padding) = rest.term_past_the_end()? => items.push(padding),
                None => break,
            }
        }
        Ok(items)
    }

    /// All the items, not yet computed. `purpose` finishes the sentence "an endless list has no ...".
    pub fn all(&self, purpose: &str) -> Result<Vec<Thunk>> {
        self.refuse_if_endless(purpose)?;
        Limit::Length.check(self.known_length().unwrap_or(0))?;
        let (mut rest, mut items) = (self.clone(), Vec::new());
        while let Some(item) = rest.pop()? {
            budget::poll()?;
            items.push(item);
            Limit::Length.check(items.len() as u64)?;
        }
        Ok(items)
    }

    pub fn values(&self, purpose: &str) -> Result<Vec<Value>> {
        self.refuse_if_endless(purpose)?;
        self.take(self.known_length().unwrap_or(u64::MAX))
    }

    pub fn length(&self) -> Result<u64> {
        self.known_length().map_or_else(|| Ok(self.all("length")?.len() as u64), Ok)
    }

    fn refuse_if_endless(&self, purpose: &str) -> Result<()> {
        if self.extent()? != Extent::Endless {
            return Ok(());
        }
        Err(Error::new(format!("an endless list or series has no {purpose}"))
            .with_help("take a part of it first, as in `take 10 f`"))
    }

    fn known_length(&self) -> Option<u64> {
        let whole = match &*self.source {
            Source::Items(items) => Some(items.len() as u64),
            Source::Range { length, .. } | Source::Terms { length, .. } => *length,
            Source::Produced(produced) if produced.producer.try_borrow().is_ok_and(|next| next.is_none()) => {
                Some(produced.items.borrow().len() as u64)
            }
            _ => None,
        };
        whole.map(|length| length.saturating_sub(self.skipped))
    }
}

/// Counts the items that a search passes over, so that it cannot go on for ever.
#[derive(Default)]
pub(crate) struct Misses(u64);

impl Misses {
    /// An item costs far less than a term of a series, so a search may pass this many for each.
    const PER_TERM: u64 = 400;

    pub fn count(&mut self, source: impl FnOnce() -> Result<Extent>) -> Result<()> {
        budget::poll()?;
        self.0 += 1;
        if self.0 != Limit::Search.get().saturating_mul(Self::PER_TERM) || source()? == Extent::Finite {
            return Ok(());
        }
        let message = format!(
            "no item fits among {} in a row of an endless list, which is the limit of the search",
            self.0
        );
        Err(Error::of_kind(crate::base::ErrorKind::Limit, message).with_help(Limit::Search.how_to_raise()))
    }
}
