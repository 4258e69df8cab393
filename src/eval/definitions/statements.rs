//! The statements that define a name, as they were typed.

use std::cell::OnceCell;
use std::path::Path;
use std::rc::Rc;

use super::LastResult;
use crate::base::Result;
use crate::eval::resolve::clauses::ClauseSet;
use crate::eval::resolve::definitions::{Draft, by_name};
use crate::syntax::tree::{Expr, Name, Solve};

/// What `it` was when a statement was typed, if that mentions it.
pub(super) type Then = Option<Rc<LastResult>>;

#[derive(Clone)]
pub(super) enum Statements {
    Clauses(Name, ClauseSet<Then>),
    Solve(Rc<Solve>, Then),
}

/// One definition in the table.
#[derive(Clone)]
pub(super) struct Global {
    pub statements: Statements,
    /// That of the script that made it.
    pub folder: Option<Rc<Path>>,
    /// The position among all definitions made.
    pub age: u64,
    mentions: OnceCell<Mentions>,
}

/// The names that some text leaves to the table.
#[derive(Clone, Default)]
pub(super) struct Mentions {
    pub needed: Vec<Name>,
    /// Those that matter only by being defined, as `e2` does to `32e2`.
    incidental: Vec<Name>,
}

impl Mentions {
    pub fn of(expr: &Expr) -> Self {
        let mut mentions = Self::default();
        mentions.add(expr, expr.free_names());
        mentions
    }

    fn add(&mut self, expr: &Expr, free_names: Vec<Name>) {
        self.needed.extend(free_names);
        expr.names_in_exponents(&mut self.incidental);
    }

    pub fn all(&self) -> impl Iterator<Item = &Name> {
        self.needed.iter().chain(&self.incidental)
    }
}

impl Global {
    pub fn new(statements: Statements, folder: Option<Rc<Path>>, age: u64) -> Self {
        Self { statements, folder, age, mentions: OnceCell::new() }
    }

    pub fn mentions(&self) -> &Mentions {
        self.mentions.get_or_init(|| {
            let mut mentions = Mentions::default();
            match &self.statements {
                Statements::Solve(solve, _) if solve.recurrences.is_empty() => {
                    let sides = solve.equations.iter().flat_map(|(left, right)| [left, right]);
                    sides.for_each(|side| mentions.add(side, side.free_names()));
                }
                Statements::Solve(solve, _) => solve
                    .recurrences
                    .iter()
                    .for_each(|clause| mentions.add(&clause.body, clause.free_names())),
                Statements::Clauses(_, clauses) => clauses
                    .split()
                    .0
                    .into_iter()
                    .for_each(|(clause, _)| mentions.add(&clause.body, clause.free_names())),
            }
            mentions.needed.sort();
            mentions.needed.dedup();
            mentions
        })
    }
}

impl Statements {
    pub fn names(&self) -> Vec<Name> {
        match self {
            Self::Clauses(name, _) => vec![Rc::clone(name)],
            Self::Solve(solve, _) => solve.unknowns.clone(),
        }
    }

    pub fn texts(&self) -> Vec<String> {
        match self {
            Self::Clauses(_, clauses) => {
                clauses.iter().map(|(clause, _)| clause.span.text().into()).collect()
            }
            Self::Solve(solve, _) => vec![solve.span.text().into()],
        }
    }

    /// The earlier results that they mention as `it`, in the order typed.
    pub fn results(&self) -> Vec<&Rc<LastResult>> {
        let mut results: Vec<_> = match self {
            Self::Clauses(_, clauses) => clauses.iter().filter_map(|(_, then)| then.as_ref()).collect(),
            Self::Solve(_, then) => then.iter().collect(),
        };
        results.dedup_by(|a, b| Rc::ptr_eq(a, b));
        results
    }

    pub fn drafts(&self) -> Result<Vec<(Name, Draft)>> {
        let value = |then: &Then| then.as_ref().map(|result| result.value.clone());
        Ok(match self {
            Self::Clauses(name, clauses) => {
                let (typed, table) = clauses.split();
                let typed = typed.into_iter().map(|(clause, then)| (Rc::clone(clause), value(then)));
                vec![(Rc::clone(name), Draft::Clauses(typed.collect(), table))]
            }
            Self::Solve(solve, then) if solve.recurrences.is_empty() => {
                let draft = |name: &Name| (Rc::clone(name), Draft::Solve(Rc::clone(solve), value(then)));
                solve.unknowns.iter().map(draft).collect()
            }
            Self::Solve(solve, then) => {
                let sets = by_name(&solve.recurrences, &value(then))?.into_iter();
                sets.map(|(name, clauses)| (name, Draft::Clauses(clauses, Default::default()))).collect()
            }
        })
    }
}
