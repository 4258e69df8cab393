//! Definitions that mention one another, with the values that they have so far.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::continued::Unfolding;
use super::environment::Environment;
use super::expression::evaluate_to_keep;
use super::formula::Verdicts;
use super::memo::Memo;
use super::unknowns::{Unknowns, solve_group};
use crate::base::{Result, stack};
use crate::eval::resolve::code::{Clauses, Definitions, Meaning, Member};
use crate::eval::value::Value;
use crate::eval::value::application::forced;
use crate::eval::value::builtin::in_folder;
use crate::eval::value::counting::counting;
use crate::eval::value::function::Callable;
use crate::eval::value::symbolic::{Trace, cannot_tell};
use crate::eval::value::thunk::{Thunk, depends_on_itself};
use crate::poly::{Variable, Variables};

#[derive(Clone, Default)]
pub(super) enum Progress {
    #[default]
    Unset,
    Running,
    Done(Value),
}

/// What one member has computed.
#[derive(Default)]
pub(super) struct State {
    pub value: RefCell<Progress>,
    pub memo: Memo,
    pub verdicts: Verdicts,
}

pub(in crate::eval) struct Group {
    pub definitions: Rc<Definitions>,
    pub(super) states: Vec<State>,
    pub(super) unfolding: Unfolding,
    /// Set in the copy that equations are built in: there, a value that meets itself is an unknown.
    pub(super) unknowns: Option<Rc<Unknowns>>,
    pub(super) is_solved: Cell<bool>,
}

/// One definition in its group, whose frame is the innermost.
#[derive(Clone)]
pub(in crate::eval) struct Place {
    pub environment: Environment,
    pub index: usize,
}

impl Group {
    pub fn new(definitions: &Rc<Definitions>) -> Self {
        Self {
            states: definitions.members.iter().map(|_| State::default()).collect(),
            unfolding: Unfolding::default(),
            unknowns: None,
            is_solved: Cell::new(!definitions.is_recursive),
            definitions: Rc::clone(definitions),
        }
    }

    pub(super) fn forget(&self) {
        for state in &self.states {
            drop(state.value.take());
            state.memo.forget();
        }
        self.unfolding.forget();
    }
}

impl Place {
    #[inline]
    pub fn group(&self) -> &Group {
        self.environment.group()
    }

    #[inline]
    pub fn member(&self) -> &Member {
        &self.group().definitions.members[self.index]
    }

    #[inline]
    pub(super) fn state(&self) -> &State {
        &self.group().states[self.index]
    }

    #[inline]
    pub(super) fn clauses(&self) -> Option<&Clauses> {
        if let Meaning::Function(clauses) = &self.member().meaning { Some(clauses) } else { None }
    }

    /// What its name evaluates to.
    pub fn value(self) -> Result<Value> {
        match self.member().meaning {
            Meaning::Value(_) => self.force(),
            _ => Ok(Rc::new(self).into()),
        }
    }

    /// The value of a definition that is no function, computed once.
    pub(super) fn force(&self) -> Result<Value> {
        let (group, progress) = (self.group(), &self.state().value);
        if let Progress::Done(value) = &*progress.borrow() {
            return Ok(value.clone());
        }
        if !group.is_solved.get() {
            if self.trace().is_some() {
                return Err(cannot_tell());
            }
            self.as_written(|| solve_group(&self.environment))?;
        }
        match (progress.borrow().clone(), &group.unknowns) {
            (Progress::Done(value), _) => return Ok(value),
            (Progress::Running, Some(unknowns)) => return unknowns.placeholder(self),
            (Progress::Running, None) => return Err(depends_on_itself(&format!("`{}`", self.member().name))),
            (Progress::Unset, _) => {}
        }
        progress.replace(Progress::Running);
        let mut outcome = scopeguard::guard(Progress::Unset, |outcome| drop(progress.replace(outcome)));
        let mut value = self.as_written(|| stack::deeper(|| self.right_side()))?;
        if let Some(unknowns) = &group.unknowns {
            value = unknowns.record(self, value)?;
        }
        *outcome = Progress::Done(value.clone());
        Ok(value)
    }

    /// Runs `work` on behalf of this definition, in the folder of its script.
    fn as_written<T>(&self, work: impl FnOnce() -> T) -> T {
        let root = self.environment.root();
        if self.group().definitions.level > 1 {
            return root.recording(|| in_folder(&root.folder, work));
        }
        // A global value is kept, so it must not depend on the sum that first needs it.
        root.recording(|| in_folder(&root.folder, || counting(Variables::NONE, work)))
    }

    pub(super) fn right_side(&self) -> Result<Value> {
        match &self.member().meaning {
            Meaning::Value(body)
                if self.group().definitions.level == 1 && !self.group().definitions.is_recursive =>
            {
                crate::eval::sequences::or_read(
                    evaluate_to_keep(body, &self.environment),
                    body,
                    &self.environment,
                )
            }
            Meaning::Value(body) => evaluate_to_keep(body, &self.environment),
            Meaning::Formula(formula) => self.series_of(formula),
            _ => Err(depends_on_itself(&format!("`{}`", self.member().name))),
        }
    }
}

impl Callable for Place {
    fn arity(&self) -> usize {
        self.clauses().map_or(self.member().parameters().len().max(1), |clauses| clauses.is_strict.len())
    }

    fn signature(&self) -> String {
        let text = self.member().head.text();
        text.split('=').next().unwrap_or(text).trim().into()
    }

    fn call(&self, arguments: &[Thunk]) -> Result<Value> {
        match self.clauses() {
            Some(clauses) => self.call_function(clauses, arguments),
            None => self.call_formula(forced(arguments)?),
        }
    }

    fn is_strict_in(&self, position: usize) -> bool {
        self.clauses().is_none_or(|clauses| clauses.is_strict.get(position).is_none_or(|strict| *strict))
    }

    fn formula_variables(&self) -> Option<&[Variable]> {
        self.clauses().is_none().then(|| self.member().parameters())
    }

    fn as_value(&self) -> Result<Option<Value>> {
        self.clauses().is_none().then(|| self.force()).transpose()
    }

    fn name(&self) -> Option<&str> {
        self.clauses().map(|_| &*self.member().name)
    }

    fn has_cases(&self) -> bool {
        self.clauses().is_some_and(|clauses| clauses.cases.count() + clauses.rules.len() > 1)
    }

    fn first_case(&self) -> Option<i64> {
        self.clauses()?.first_case
    }

    fn is_predefined(&self) -> bool {
        self.environment.root().is_library
    }

    fn trace(&self) -> Option<Trace> {
        self.environment.trace(self.group().definitions.traits)
    }
}
