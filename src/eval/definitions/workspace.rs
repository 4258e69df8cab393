//! A user's definitions and last result, and the statements that change them.

use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::base::{Error, Result, Span, stack};
use crate::eval::Value;
use crate::eval::definitions::globals::{Globals, LastResult, Setting, Statements};
use crate::eval::interpret::expression::{evaluate, evaluate_as};
use crate::eval::interpret::scope::Scope;
use crate::eval::value::builtin::{Library, in_folder};
use crate::eval::value::comparison::{Equality, equality};
use crate::syntax::tree::{Comparison, Expr, ExprKind, Name, Statement, StatementKind};

pub(crate) enum Outcome {
    /// The value of an expression; it is now `it`.
    Value(Value),
    /// The names that a definition or `solve` has just defined. Nothing is computed yet.
    Defined(Vec<Name>),
    /// An assertion that holds.
    Asserted,
}

pub(crate) struct Session {
    globals: Globals,
    setting: Setting,
    /// What `it` was before the last expression, in case that one cannot be shown.
    previous: Option<Rc<LastResult>>,
}

impl Session {
    pub fn new(library: Library) -> Self {
        Self { globals: Globals::new(library), setting: Setting::default(), previous: None }
    }

    /// Runs anything but a command, which is the caller's to run.
    pub fn execute(&mut self, statement: &Statement) -> Result<Outcome> {
        match &statement.kind {
            StatementKind::Expression(expr) => {
                let unit = self.globals.scope_for(&expr.free_names(), &self.setting)?;
                let value = in_folder(&self.setting.folder, || evaluate(expr, &unit.scope))?;
                let before = self.setting.last.clone().filter(|_| expr.mentions("it"));
                let result = LastResult { value: value.clone(), text: expr.span.text().into(), unit, before };
                self.previous = self.setting.last.replace(Rc::new(result));
                Ok(Outcome::Value(value))
            }
            StatementKind::Assert(condition) => {
                let unit = self.globals.scope_for(&condition.free_names(), &self.setting)?;
                in_folder(&self.setting.folder, || assert(condition, &unit.scope)).map(|()| Outcome::Asserted)
            }
            StatementKind::Definition(clause) => {
                refuse_x(&clause.name, &clause.span)?;
                self.globals.define(clause, self.setting.clone());
                Ok(Outcome::Defined(vec![Rc::clone(&clause.name)]))
            }
            StatementKind::Solve(solve) => {
                solve.unknowns.iter().try_for_each(|name| refuse_x(name, &solve.span))?;
                self.globals.insert(Statements::Solve(Rc::clone(solve)), self.setting.clone());
                Ok(Outcome::Defined(solve.unknowns.clone()))
            }
            StatementKind::Command { name, .. } => Err(Error::new("a command cannot stand here").at(name)),
        }
    }

    /// Gives `it` its earlier value again, after the last result turned out to be an error.
    pub fn withdraw_last(&mut self) {
        self.setting.last = self.previous.take();
    }

    /// What a defined name holds, for an echo; `it` stays as it is.
    pub fn value_of(&mut self, name: &str) -> Result<Value> {
        self.globals.scope_for(&[name.into()], &self.setting)?.scope.lookup(name)
    }

    /// The last result.
    pub fn last(&self) -> Option<Value> {
        self.setting.last.as_ref().map(|last| last.value.clone())
    }

    /// The undefined names that `name` waits for, directly or not.
    pub fn missing(&mut self, name: &str) -> Vec<Name> {
        let (mut waiting, mut seen, mut missing) = (vec![Name::from(name)], FxHashSet::default(), Vec::new());
        while let Some(name) = waiting.pop() {
            match self.globals.entries().get(&name) {
                _ if !seen.insert(Rc::clone(&name)) => {}
                Some(entry) => waiting.extend(entry.mentions().iter().rev().cloned()),
                None if matches!(&*name, "e" | "it") || self.globals.is_predefined(&name) => {}
                None => missing.push(name),
            }
        }
        missing
    }

    /// The user's names, oldest first, each with the statements that define it, as typed.
    pub fn definitions(&self) -> Vec<(Name, Vec<String>)> {
        let mut entries: Vec<_> = self.globals.entries().iter().collect();
        entries.sort_by_key(|(name, entry)| (entry.age, *name));
        entries.into_iter().map(|(name, entry)| (Rc::clone(name), entry.statements.texts())).collect()
    }

    /// A script that rebuilds the user's definitions.
    pub fn script(&self) -> String {
        crate::eval::definitions::script::rebuilding(&self.globals)
    }

    /// Forgets one definition, and says whether there was one.
    pub fn clear(&mut self, name: &str) -> bool {
        self.globals.remove(name)
    }

    pub fn clear_all(&mut self) {
        self.globals.clear();
    }

    /// The folder against which `read` resolves a relative path in the statements that follow.
    pub fn set_folder(&mut self, folder: &Path) {
        self.setting.folder = Some(folder.into());
    }
}

fn refuse_x(name: &str, place: &Span) -> Result<()> {
    if name != "x" {
        return Ok(());
    }
    Err(Error::new("`x` is the variable, and cannot be defined")
        .with_help("to put a value in its place, call the series: `f(2)`")
        .at(place))
}

fn assert(condition: &Rc<Expr>, scope: &Scope) -> Result<()> {
    let failure = |message: String| Err(Error::new(message).at(&condition.span));
    match &condition.kind {
        ExprKind::And(left, right) => {
            stack::deeper(|| assert(left, scope).and_then(|()| assert(right, scope)))
        }
        ExprKind::Where(body, definitions) => {
            assert(body, &crate::eval::interpret::group::with_locals(scope, definitions)?)
        }
        ExprKind::Compare(Comparison::Equal, left, right) => {
            match equality(evaluate(left, scope)?, evaluate(right, scope)?)
                .map_err(|error| error.at(&condition.span))?
            {
                Equality::Equal(_) => Ok(()),
                Equality::Different { places, detail } if places.is_empty() => {
                    failure(format!("the assertion fails: {detail}"))
                }
                Equality::Different { places, detail } => {
                    failure(format!("the assertion fails at {}: {detail}", places.join(", ")))
                }
            }
        }
        _ if evaluate_as(condition, scope, Value::to_truth)?.holds => Ok(()),
        _ => failure("the assertion fails".into()),
    }
}
