//! A-numbers as functions.

use std::cell::OnceCell;
use std::rc::Rc;

use crate::base::Result;
use crate::eval::Value;
use crate::eval::value::builtin::{Builtin, Nature, TermSource};
use crate::oeis::{ANumber, Entry, store};

/// An entry of the local copy, read when its first term is needed.
struct Stored {
    number: ANumber,
    entry: OnceCell<Entry>,
}

impl Stored {
    fn entry(&self) -> Result<&Entry> {
        match self.entry.get() {
            Some(entry) => Ok(entry),
            None => store::entry(self.number).map(|entry| self.entry.get_or_init(|| entry)),
        }
    }
}

impl TermSource for Stored {
    fn term(&self, indices: &[Value]) -> Result<Value> {
        let (entry, n) = (self.entry()?, indices[0].to_index()?);
        indices.get(1).map_or_else(|| entry.term(n), |k| entry.table_term(n, k.to_index()?)).map(Value::from)
    }

    fn first_index(&self) -> Option<i64> {
        self.entry().ok().map(|entry| entry.offset)
    }
}

pub(super) fn builtin(name: &str) -> Option<Builtin> {
    let source = Rc::new(Stored { number: ANumber::parse(name)?, entry: OnceCell::new() });
    Some(Builtin {
        source: Some(source),
        ..Builtin::new("A-number n [k]", Nature::Numeric, |a| Ok(a[0].clone()))
    })
}
