//! The script that `:save` writes.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::globals::Globals;
use super::statements::{Global, Statements, Then};
use super::unit::{LastResult, Unit};
use crate::base::stack;
use crate::eval::resolve::clauses::{ClauseSet, Nearness, nearness};
use crate::poly::Variable;
use crate::syntax::tree::{Definition, Name};

pub(super) fn rebuilding(globals: &Globals) -> String {
    let by_age: BTreeMap<_, _> = globals.table().values().map(|global| (global.age, global)).collect();
    let (with_history, plain): (Vec<_>, Vec<_>) =
        by_age.into_values().partition(|global| has_history(global));
    let mut script = Script { globals, lines: Vec::new(), defined: BTreeMap::new(), holders: 0 };
    // An earlier result may rest on a parameter that is gone, or on an earlier meaning of a name.
    let has_results = !with_history.is_empty();
    let parameters = || globals.parameters().iter().filter(|(_, is_declared)| *is_declared || has_results);
    script.lines.extend(declaration(parameters().map(|(parameter, _)| *parameter)));
    with_history.iter().chain(&plain).for_each(|global| script.global(global));
    let gone = parameters().filter(|(_, is_declared)| !is_declared).map(|(parameter, _)| parameter.name());
    let names: BTreeSet<_> =
        script.defined.keys().map(|name| &**name).chain(gone.map(|name| -> &str { name })).collect();
    for name in names.into_iter().filter(|name| !globals.table().contains_key(*name)) {
        script.lines.push(format!(":clear {name}"));
    }
    script.lines.extend(declaration(
        globals.declared().filter(|parameter| script.defined.contains_key(parameter.name())),
    ));
    script.lines.iter().flat_map(|line| [line, "\n"]).collect()
}

pub(super) fn declaration(parameters: impl Iterator<Item = Variable>) -> Option<String> {
    let names: Vec<_> = parameters.map(Variable::name).collect();
    (!names.is_empty()).then(|| format!("symbols {}", names.join(", ")))
}

fn has_history(global: &Global) -> bool {
    !global.statements.results().is_empty()
}

/// Lines that rebuild definitions. One that mentions `it` comes after all that made that result.
struct Script<'a> {
    globals: &'a Globals,
    lines: Vec<String>,
    /// The age of the definition that each name has so far.
    defined: BTreeMap<Name, u64>,
    /// The names that have been made up to hold results.
    holders: u64,
}

impl Script<'_> {
    fn global(&mut self, global: &Global) {
        let names = global.statements.names();
        if names.iter().all(|name| self.defined.get(name) == Some(&global.age)) {
            return;
        }
        // Making one result may need other definitions of these names, so all are made first.
        let results = global.statements.results();
        let mut holders = Vec::new();
        for result in &results {
            stack::deeper_always(|| self.result(result));
            if results.len() > 1 {
                holders.push(self.hold_result());
            }
        }
        for name in names {
            if self.defined.insert(Rc::clone(&name), global.age).is_some() {
                self.lines.push(format!(":clear {name}"));
            }
        }
        match &global.statements {
            Statements::Solve(solve, _) => self.lines.push(solve.span.text().into()),
            Statements::Clauses(_, clauses) => self.clauses(clauses, results.into_iter().zip(&holders)),
        }
        self.lines.extend(holders.iter().map(|holder| format!(":clear {holder}")));
    }

    /// Gives `it` a name that nothing else has.
    fn hold_result(&mut self) -> String {
        loop {
            self.holders += 1;
            let name = format!("result_{}", self.holders);
            if !self.globals.table().contains_key(&*name) && !self.defined.contains_key(&*name) {
                self.lines.push(format!("{name} = it"));
                return name;
            }
        }
    }

    /// Clauses stay as near to their rule as they were typed, since that decides which go with it.
    fn clauses<'a>(
        &mut self,
        clauses: &ClauseSet<Then>,
        held: impl Iterator<Item = (&'a Rc<LastResult>, &'a String)>,
    ) {
        let (mut held, mut previous, mut follows_rule) = (held.peekable(), None::<&Definition>, false);
        for (clause, then) in clauses.iter() {
            let holder =
                held.next_if(|(result, _)| then.as_ref().is_some_and(|then| Rc::ptr_eq(then, result)));
            let (text, near) =
                (clause.span.text(), previous.map_or(Nearness::Apart, |one| nearness(one, clause)));
            // A rule's text has the cases of its `where`, and `a(0) = a(1) = 1` has both cases.
            let overlaps = previous.is_some_and(|one| one.span.range.end > clause.span.range.start);
            match (self.lines.last_mut(), near, holder) {
                (_, _, Some((_, holder))) => self.lines.extend([holder.clone(), text.into()]),
                (Some(line), Nearness::SameStatement, _) if !overlaps => *line += &format!(", {text}"),
                (Some(line), Nearness::SameLine | Nearness::SameStatement, _) if follows_rule => {
                    *line += &format!("; {text}")
                }
                _ => self.lines.push(text.into()),
            }
            follows_rule |= clause.parameters.iter().all(|pattern| pattern.name().is_some());
            previous = Some(clause);
        }
    }

    fn result(&mut self, result: &LastResult) {
        let (mut waiting, mut seen): (Vec<&Unit>, BTreeSet<u64>) = (vec![&result.unit], BTreeSet::new());
        let mut globals = Vec::new();
        while let Some(unit) = waiting.pop() {
            if !unit.environment.root().is_library
                && unit.globals.iter().all(|global| seen.insert(global.age))
            {
                globals.extend(&unit.globals);
                waiting.extend(unit.uses.iter().map(Rc::as_ref));
            }
        }
        globals.sort_by_key(|global| global.age);
        let (with_history, plain): (Vec<_>, Vec<_>) =
            globals.into_iter().partition(|global| has_history(global));
        with_history.into_iter().for_each(|global: &Rc<Global>| self.global(global));
        if let Some(before) = &result.before {
            stack::deeper_always(|| self.result(before));
        }
        plain.into_iter().for_each(|global| self.global(global));
        self.lines.push(result.text.clone());
    }
}
