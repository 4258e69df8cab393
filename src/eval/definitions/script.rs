//! The script that `:save` writes.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use crate::base::stack;
use crate::eval::definitions::globals::{Entry, Globals, LastResult, Unit};
use crate::syntax::tree::Name;

pub(in crate::eval) fn rebuilding(globals: &Globals) -> String {
    let by_age: BTreeMap<_, _> = globals.entries().values().map(|entry| (entry.age, entry)).collect();
    let (with_history, plain): (Vec<_>, Vec<_>) =
        by_age.into_values().partition(|entry| entry.setting.last.is_some());
    let mut script = Script::default();
    with_history.iter().for_each(|entry| script.entry(entry));
    plain.iter().for_each(|entry| script.entry(entry));
    let defined = std::mem::take(&mut script.defined);
    for name in defined.keys().filter(|name| !globals.entries().contains_key(*name)) {
        script.lines.push(format!(":clear {name}"));
    }
    script.lines.iter().flat_map(|line| [line, "\n"]).collect()
}

/// Lines that rebuild definitions. One that mentions `it` comes after all that made that result.
#[derive(Default)]
struct Script {
    lines: Vec<String>,
    /// The age of the definition that each name has so far.
    defined: BTreeMap<Name, u64>,
}

impl Script {
    fn entry(&mut self, entry: &Entry) {
        let names = entry.statements.names();
        if names.iter().all(|name| self.defined.get(name) == Some(&entry.age)) {
            return;
        }
        if let Some(last) = &entry.setting.last {
            stack::deeper_always(|| self.result(last));
        }
        for name in names {
            if self.defined.insert(Rc::clone(&name), entry.age).is_some() {
                self.lines.push(format!(":clear {name}"));
            }
        }
        self.lines.extend(entry.statements.texts());
    }

    fn result(&mut self, result: &LastResult) {
        let (mut waiting, mut seen): (Vec<&Unit>, BTreeSet<u64>) = (vec![&result.unit], BTreeSet::new());
        let mut entries = Vec::new();
        while let Some(unit) = waiting.pop() {
            if unit.entries.iter().all(|entry| seen.insert(entry.age)) {
                entries.extend(&unit.entries);
                waiting.extend(unit.uses.iter().map(Rc::as_ref));
            }
        }
        entries.sort_by_key(|entry| entry.age);
        let (with_history, plain): (Vec<_>, Vec<_>) =
            entries.into_iter().partition(|entry| entry.setting.last.is_some());
        with_history.into_iter().for_each(|entry: &Rc<Entry>| self.entry(entry));
        if let Some(before) = &result.before {
            stack::deeper_always(|| self.result(before));
        }
        plain.into_iter().for_each(|entry| self.entry(entry));
        self.lines.push(result.text.clone());
    }
}
