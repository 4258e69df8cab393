//! A-numbers as functions.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::{Mutex, PoisonError};

use crate::base::Result;
use crate::eval::Value;
use crate::eval::value::builtin::{Builtin, TermSource};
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

/// A signature lives as long as the program, so each is made once.
fn signature(name: &str) -> &'static str {
    static MADE: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let (mut made, text) = (MADE.lock().unwrap_or_else(PoisonError::into_inner), format!("{name} n [k]"));
    let signature = made.get(&*text).copied().unwrap_or_else(|| text.leak());
    made.insert(signature);
    signature
}

pub(super) fn builtin(name: &str) -> Option<Builtin> {
    let source = Rc::new(Stored { number: ANumber::parse(name)?, entry: OnceCell::new() });
    Some(Builtin::of_source(signature(name), source))
}
