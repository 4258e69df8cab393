//! Functions as values.

use std::rc::Rc;

use crate::base::{Result, stack};
use crate::eval::Value;
use crate::eval::interpret::group::Place;
use crate::eval::interpret::scope::Scope;
use crate::eval::resolve::shape;
use crate::eval::value::builtin::Builtin;
use crate::eval::value::thunk::Thunk;
use crate::poly::Variable;
use crate::series::Series;
use crate::syntax::tree::{Expr, Name};

#[derive(Clone)]
pub(crate) enum Function {
    Builtin(Rc<Builtin>),
    Defined(Place),
    /// A series that was defined with parameters.
    Formula(Place),
    /// Its derivative, which takes the same arguments.
    Derived(Rc<(Series, Vec<Variable>)>),
    Lambda(Rc<Lambda>),
    Partial(Rc<(Function, Vec<Thunk>)>),
    /// The outer and the inner one.
    Composed(Rc<(Value, Value)>),
}

pub(crate) struct Lambda {
    pub(in crate::eval) parameters: Vec<Name>,
    pub(in crate::eval) body: Rc<Expr>,
    pub(in crate::eval) scope: Scope,
}

/// Functions can be made of functions to any depth.
impl Drop for Function {
    fn drop(&mut self) {
        match self {
            Self::Partial(partial) => {
                stack::drop_link(Rc::get_mut(partial).map(|(_, given)| std::mem::take(given)))
            }
            Self::Composed(pair) => {
                stack::drop_link(Rc::get_mut(pair).map(|pair| std::mem::replace(pair, (0.into(), 0.into()))))
            }
            _ => {}
        }
    }
}

impl Function {
    /// What it stands for without arguments, if anything.
    pub(in crate::eval) fn as_value(&self) -> Result<Option<Value>> {
        match self {
            Self::Formula(place) => place.force()?.settle().map(Some),
            Self::Derived(derived) => Ok(Some(derived.0.clone().into())),
            _ => Ok(None),
        }
    }

    pub(in crate::eval) fn arity(&self) -> usize {
        match self {
            Self::Builtin(builtin) => builtin.arity,
            Self::Defined(place) => place.clauses().map_or(1, |clauses| clauses.is_strict.len()),
            Self::Formula(place) => place.member().parameters().len().max(1),
            Self::Derived(derived) => derived.1.len().max(1),
            Self::Lambda(lambda) => lambda.parameters.len(),
            Self::Partial(partial) => partial.0.arity() - partial.1.len(),
            Self::Composed(_) => 1,
        }
    }

    /// Whether the argument in this position is sure to be needed.
    pub(in crate::eval) fn is_strict_in(&self, position: usize) -> bool {
        match self {
            Self::Defined(place) => {
                place.clauses().is_none_or(|c| c.is_strict.get(position).is_none_or(|strict| *strict))
            }
            Self::Lambda(lambda) => {
                lambda.parameters.get(position).is_none_or(|name| shape::surely_uses(&lambda.body, name))
            }
            Self::Partial(partial) => partial.0.is_strict_in(position + partial.1.len()),
            _ => true,
        }
    }

    /// Its name and parameters.
    pub(in crate::eval) fn signature(&self) -> String {
        match self {
            Self::Builtin(builtin) => builtin.signature.into(),
            Self::Defined(place) | Self::Formula(place) => {
                let text = place.member().span().text();
                text.split('=').next().unwrap_or(text).trim().into()
            }
            Self::Lambda(lambda) => format!("\\{} -> ...", lambda.parameters.join(" ")),
            Self::Partial(partial) => format!("{}, given {}", partial.0.signature(), partial.1.len()),
            Self::Derived(_) | Self::Composed(_) => "f o g".into(),
        }
    }

    pub(in crate::eval) fn how_to_call(&self) -> String {
        match self {
            Self::Defined(place) if self.arity() == 1 => {
                format!(
                    "call it, as in `{}`, or make the series of its values with `seq {}`",
                    self.signature(),
                    place.member().name
                )
            }
            Self::Partial(partial) => format!("it waits for more arguments: `{}`", partial.0.signature()),
            _ => format!("give it its arguments: `{}`", self.signature()),
        }
    }

    /// The lowest case of a recurrence.
    pub fn first_case(&self) -> Option<i64> {
        let Self::Defined(place) = self else { return None };
        crate::eval::resolve::member::first_case(&place.clauses()?.all)
    }
}
