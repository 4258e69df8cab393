//! The state of one rendering, and how it shortens what is too long.

use std::collections::VecDeque;

use num_bigint::BigInt;

use super::Style;
use super::markup::{Sink, Tag, grouped};
use crate::base::{Limit, Result, budget, stack};
use crate::number::integer;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Notation {
    /// `2*x^2`
    Ascii,
    /// `2x²`
    Unicode,
    /// `2 x^{2}`
    Latex,
}

/// How much of a huge result is kept.
#[derive(Clone, Copy, Debug)]
pub(super) struct Abridgement {
    /// Of each list or sum, from its start.
    pub items: usize,
    /// Of each integer, at either end.
    pub digits: usize,
}

/// Items kept from the end of an abridged run.
const LAST_ITEMS: usize = 2;

/// One of a run of items, or the count of those left out at this place.
pub(super) enum Kept<T> {
    Item(T),
    Omitted(u64),
}

pub(super) struct Writer<'a> {
    pub sink: &'a mut dyn Sink,
    pub notation: Notation,
    pub style: Style,
    pub abridgement: Option<Abridgement>,
    /// Brackets open around what is being written.
    pub depth: u64,
}

impl<'a> Writer<'a> {
    pub fn new(sink: &'a mut dyn Sink, notation: Notation, style: Style) -> Self {
        Self { sink, notation, style, abridgement: None, depth: 0 }
    }

    /// The spelling for the notation in use.
    pub fn spell(&self, ascii: &'static str, unicode: &'static str, latex: &'static str) -> &'static str {
        match self.notation {
            Notation::Ascii => ascii,
            Notation::Unicode => unicode,
            Notation::Latex => latex,
        }
    }

    /// Goes one level in. A list may hold itself, so the depth has a limit.
    pub fn nested(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.depth += 1;
        Limit::Nesting.check(self.depth)?;
        stack::deeper(|| write(self))?;
        self.depth -= 1;
        Ok(())
    }

    pub fn bracketed(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.sink.plain(self.spell("(", "(", r"\left("))?;
        self.nested(write)?;
        self.sink.plain(self.spell(")", ")", r"\right)"))
    }

    /// Passes on the items that are to be shown.
    pub fn each<T>(
        &mut self,
        items: impl Iterator<Item = Result<T>>,
        mut write: impl FnMut(&mut Self, Kept<T>) -> Result<()>,
    ) -> Result<()> {
        let leading = self.abridgement.map_or(usize::MAX, |kept| kept.items);
        let (mut last, mut omitted) = (VecDeque::new(), 0);
        for (index, item) in items.enumerate() {
            budget::poll()?;
            if index < leading {
                write(self, Kept::Item(item?))?;
                continue;
            }
            last.push_back(item?);
            if last.len() > LAST_ITEMS {
                last.pop_front();
                omitted += 1;
            }
        }
        if omitted > 0 {
            write(self, Kept::Omitted(omitted))?;
        }
        last.into_iter().try_for_each(|item| write(self, Kept::Item(item)))
    }

    pub fn omission(&mut self, count: u64) -> Result<()> {
        let shown = self.abridgement.map_or(0, |kept| kept.items + LAST_ITEMS);
        self.sink.put(Tag::Faint, &format!("... <{} in all>", grouped(count + shown as u64)))
    }

    /// An integer that is not negative.
    pub fn natural(&mut self, n: &BigInt) -> Result<()> {
        let about = (n.bits() as f64 * std::f64::consts::LOG10_2) as u64;
        match self.abridgement {
            Some(Abridgement { digits, .. }) if about > 2 * digits as u64 + 20 => {
                let ten = BigInt::from(10);
                let dropped = about - digits as u64 - 2;
                let head = integer::to_decimal(&integer::div_rem(n, &integer::pow(&ten, dropped)).0);
                let tail = integer::to_decimal(&integer::div_rem(n, &integer::pow(&ten, digits as u64)).1);
                self.sink.put(Tag::Number, &head[..digits])?;
                self.sink.put(Tag::Faint, "...")?;
                self.sink.put(Tag::Number, &format!("{tail:0>digits$}"))?;
                self.sink.put(Tag::Faint, &format!("<{} digits>", grouped(dropped + head.len() as u64)))
            }
            _ => {
                self.sink.expect(about)?;
                self.sink.put(Tag::Number, &integer::to_decimal(n))
            }
        }
    }
}
