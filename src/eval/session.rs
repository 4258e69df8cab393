//! The interface that the prompt is written against.

use std::path::Path;

use super::view::View;
use crate::base::Result;
use crate::syntax::tree::{Expr, ExprKind, Name, Statement, StatementKind};

#[derive(Clone)]
pub(crate) struct Value(crate::number::Number);

pub(crate) enum Outcome {
    /// The value of an expression; it is now `it`.
    Value(Value),
    /// The names that a definition or `solve` has just defined. Nothing is computed yet.
    Defined(Vec<Name>),
    /// An assertion that holds.
    Asserted,
}

pub(crate) struct Session;

impl Session {
    /// Runs anything but a command, which is the caller's to run.
    pub fn execute(&mut self, statement: &Statement) -> Result<Outcome> {
        Ok(match &statement.kind {
            StatementKind::Expression(expr) => match &expr.kind {
                ExprKind::Number(n) => Outcome::Value(Value(n.clone())),
                _ => Outcome::Value(Value(1.into())),
            },
            _ => Outcome::Asserted,
        })
    }

    /// What a defined name holds, for an echo; `it` stays as it is.
    pub fn value_of(&mut self, _name: &str) -> Result<Value> {
        Ok(Value(1.into()))
    }

    /// The last result.
    pub fn last(&self) -> Option<Value> {
        None
    }

    /// The undefined names that `name` waits for, directly or not.
    pub fn missing(&mut self, _name: &str) -> Vec<Name> {
        Vec::new()
    }

    /// The user's names, oldest first, each with the statements that define it, as typed.
    pub fn definitions(&self) -> Vec<(Name, Vec<String>)> {
        Vec::new()
    }

    /// A script that rebuilds the user's definitions.
    pub fn script(&self) -> String {
        String::new()
    }

    /// Forgets one definition, and says whether there was one.
    pub fn clear(&mut self, _name: &str) -> bool {
        false
    }

    pub fn clear_all(&mut self) {}

    /// The folder against which `read` resolves a relative path in the statements that follow.
    pub fn set_folder(&mut self, _folder: &Path) {}
}

impl Value {
    /// The value with `terms` terms of whatever is endless in it.
    pub fn view(&self, _terms: usize) -> Result<View> {
        Ok(View::Number(self.0.clone()))
    }
}
