//! A user's definitions and last result, and the statements that change them.

use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::globals::Globals;
use super::statements::{Statements, Then};
use super::unit::LastResult;
use crate::base::{Error, ErrorKind, Result, Source, Span, stack};
use crate::eval::Value;
use crate::eval::interpret::environment::Environment;
use crate::eval::interpret::expression::{evaluate, evaluate_as, with_locals};
use crate::eval::resolve::code::{Code, Kind};
use crate::eval::sequences::{evaluate_or_read, or_read, prove};
use crate::eval::value::builtin::{Builtin, Library, in_folder};
use crate::eval::value::comparison::{Equality, equality};
use crate::syntax::tree::{Comparison, Expr, Name, Statement, StatementKind};

pub(crate) enum Outcome {
    /// The value of an expression; it is now `it`.
    Value(Rc<LastResult>),
    /// The names that a definition or `solve` has just defined. Nothing is computed yet.
    Defined(Vec<Name>),
    /// An assertion that holds, as far as the caveats say.
    Asserted { caveats: Vec<String> },
}

pub(crate) struct Workspace {
    globals: Globals,
    /// Where relative paths start.
    folder: Option<Rc<Path>>,
    last: Then,
    /// What `it` was before the last expression, in case that one cannot be shown.
    previous: Then,
}

impl Workspace {
    pub fn new(library: Library) -> Self {
        Self { globals: Globals::new(library), folder: None, last: None, previous: None }
    }

    /// Runs anything but a command, which is the caller's to run.
    pub fn execute(&mut self, statement: &Statement) -> Result<Outcome> {
        match &statement.kind {
            StatementKind::Expression(expr) => self.evaluate(expr).map(Outcome::Value),
            StatementKind::Assert(condition) => {
                let result = self.answer(condition, |code, frames| {
                    let holds =
                        or_read(assert(code, frames).map(|()| true.into()), code, frames)?.to_truth()?.holds;
                    if holds { Ok(true.into()) } else { Err(code.mark(Error::new("the assertion fails"))) }
                })?;
                Ok(Outcome::Asserted { caveats: result.caveats() })
            }
            StatementKind::Definition(clause) => {
                refuse_x(&clause.name, &clause.span)?;
                self.globals.define(clause, self.last.clone(), self.folder.clone())?;
                Ok(Outcome::Defined(vec![Rc::clone(&clause.name)]))
            }
            StatementKind::Solve(solve) => {
                solve.unknowns.iter().try_for_each(|name| refuse_x(name, &solve.span))?;
                let mentions_it =
                    solve.equations.iter().any(|(left, right)| left.mentions("it") || right.mentions("it"));
                let statements =
                    Statements::Solve(Rc::clone(solve), self.last.clone().filter(|_| mentions_it));
                statements.drafts()?;
                self.globals.insert(statements, self.folder.clone());
                Ok(Outcome::Defined(solve.unknowns.clone()))
            }
            StatementKind::Symbols(_) if self.defines("symbols") && !statement.span.text().contains(',') => {
                self.evaluate(&crate::syntax::expression(&statement.span)?).map(Outcome::Value)
            }
            StatementKind::Prove(_) if self.defines("prove") => {
                self.evaluate(&crate::syntax::expression(&statement.span)?).map(Outcome::Value)
            }
            StatementKind::Prove(claim) => {
                let claim = claim.clone().map_err(|error| error.with_kind(ErrorKind::Syntax))?;
                let mut result = self.answer(&claim, prove)?;
                // A script that rebuilds `it` needs an expression.
                if let Some(own) = Rc::get_mut(&mut result) {
                    (own.text, own.before) = (own.value.to_truth()?.holds.to_string(), None);
                }
                self.previous = self.last.replace(Rc::clone(&result));
                Ok(Outcome::Value(result))
            }
            StatementKind::Symbols(names) => {
                if let Some(name) =
                    names.iter().find(|name| matches!(name.text(), "it" | "true" | "false" | "∞"))
                {
                    return Err(Error::new(format!("`{}` cannot be a parameter", name.text()))
                        .with_help("choose another name")
                        .at(name));
                }
                names.iter().for_each(|name| self.globals.declare(name.text()));
                Ok(Outcome::Defined(Vec::new()))
            }
            StatementKind::Command { name, .. } => Err(Error::new("a command cannot stand here").at(name)),
        }
    }

    /// The value of the expression, which becomes `it`.
    pub fn evaluate(&mut self, expr: &Rc<Expr>) -> Result<Rc<LastResult>> {
        let result = self.answer(expr, evaluate_or_read)?;
        self.previous = self.last.replace(Rc::clone(&result));
        Ok(result)
    }

    /// The value of an expression that the program itself asks for; `it` stays as it is.
    pub fn peek(&self, text: &str) -> Result<Rc<LastResult>> {
        self.answer(&crate::syntax::expression(&Span::new(&Source::new("", text), 0..text.len()))?, evaluate)
    }

    fn answer(
        &self,
        expr: &Rc<Expr>,
        run: fn(&Code, &Environment) -> Result<Value>,
    ) -> Result<Rc<LastResult>> {
        let (code, unit) = self.globals.question(expr, &self.last, self.folder.clone())?;
        let environment = &unit.environment;
        let value = environment.root().recording(|| in_folder(&self.folder, || run(&code, environment)))?;
        let before = self.last.clone().filter(|_| expr.mentions("it"));
        Ok(Rc::new(LastResult { value, text: expr.span.text().into(), unit, before }))
    }

    /// Gives `it` its earlier value again, after the last result turned out to be an error.
    pub fn withdraw_last(&mut self) {
        self.last = self.previous.take();
    }

    pub fn last(&self) -> Option<Rc<LastResult>> {
        self.last.clone()
    }

    pub fn defines(&self, name: &str) -> bool {
        self.globals.table().contains_key(name)
    }

    /// Whether the user has given the name a meaning, as a definition or a parameter.
    pub fn hides(&self, name: &str) -> bool {
        self.defines(name) || self.globals.declared().any(|parameter| parameter.name() == name)
    }

    pub fn is_predefined(&self, name: &str) -> bool {
        self.globals.is_predefined(name)
    }

    /// Adds a function beside the library's, before anything is evaluated.
    pub fn provide(&mut self, builtin: Builtin) {
        self.globals.provided.push(builtin);
    }

    /// The undefined names that `name` waits for, directly or not.
    pub fn missing(&self, name: &str) -> Vec<Name> {
        let (mut waiting, mut seen, mut missing) = (vec![Name::from(name)], FxHashSet::default(), Vec::new());
        while let Some(name) = waiting.pop() {
            match self.globals.table().get(&name) {
                _ if !seen.insert(Rc::clone(&name)) => {}
                Some(global) => waiting.extend(global.mentions().needed.iter().rev().cloned()),
                None if self.globals.declared().any(|parameter| parameter.name() == &*name) => {}
                None if &*name == "it" || self.globals.is_predefined(&name) => {}
                None => missing.push(name),
            }
        }
        // `dirichlet` binds s.
        missing.retain(|name| &**name != "s" || !seen.contains("dirichlet"));
        missing
    }

    /// The user's names, oldest first, each with the statements that define it, as typed.
    pub fn definitions(&self) -> Vec<(Name, Vec<String>)> {
        let mut globals: Vec<_> = self.globals.table().iter().collect();
        globals.sort_by_key(|(name, global)| (global.age, *name));
        let declaration = super::script::declaration(self.globals.declared());
        let parameters = self
            .globals
            .declared()
            .map(|parameter| (parameter.name().into(), Vec::from_iter(declaration.clone())));
        parameters
            .chain(globals.into_iter().map(|(name, global)| (Rc::clone(name), global.statements.texts())))
            .collect()
    }

    /// A script that rebuilds the user's definitions.
    pub fn script(&self) -> String {
        super::script::rebuilding(&self.globals)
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
        self.folder = Some(folder.into());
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

fn assert(condition: &Code, environment: &Environment) -> Result<()> {
    let failure = |message: String| Err(condition.mark(Error::new(message)));
    match &condition.kind {
        Kind::And(left, right) => {
            stack::deeper(|| assert(left, environment).and_then(|()| assert(right, environment)))
        }
        Kind::Where(groups, body) => stack::deeper(|| assert(body, &with_locals(groups, environment))),
        Kind::Compare(Comparison::Equal, left, right) => {
            let sides = (evaluate(left, environment)?, evaluate(right, environment)?);
            match equality(sides.0, sides.1).map_err(|error| condition.mark(error))? {
                Equality::Equal(_) => Ok(()),
                Equality::Different { places, detail } if places.is_empty() => {
                    failure(format!("the assertion fails: {detail}"))
                }
                Equality::Different { places, detail } => {
                    failure(format!("the assertion fails at {}: {detail}", places.join(", ")))
                }
            }
        }
        _ if evaluate_as(condition, environment, Value::to_truth)?.holds => Ok(()),
        _ => failure("the assertion fails".into()),
    }
}
