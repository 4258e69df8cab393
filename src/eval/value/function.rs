//! Functions as values.

use std::rc::Rc;

use super::builtin::Builtin;
use super::symbolic::Trace;
use super::thunk::Thunk;
use super::{Value, application};
use crate::base::{Result, error::attempt, stack};
use crate::poly::Variable;

/// A function that is written in the language.
pub(crate) trait Callable {
    /// A call with fewer arguments is partial.
    fn arity(&self) -> usize;

    /// Its name and parameters.
    fn signature(&self) -> String;

    /// Calls it with `arity` arguments; a formula that names no variables takes any number.
    fn call(&self, arguments: &[Thunk]) -> Result<Value>;

    /// Whether the argument in this position is sure to be needed.
    fn is_strict_in(&self, _position: usize) -> bool {
        true
    }

    /// For a formula, the variables that its calls fill.
    fn formula_variables(&self) -> Option<&[Variable]> {
        None
    }

    /// What it stands for without arguments, if anything.
    fn as_value(&self) -> Result<Option<Value>> {
        Ok(None)
    }

    /// The name under which it was defined by clauses.
    fn name(&self) -> Option<&str> {
        None
    }

    fn has_cases(&self) -> bool {
        false
    }

    /// The lowest case of a recurrence.
    fn first_case(&self) -> Option<i64> {
        None
    }

    /// Whether it is part of the library, and so takes only the arguments of its signature.
    fn is_predefined(&self) -> bool {
        false
    }

    /// The analysis whose symbolic values it has captured.
    fn trace(&self) -> Option<Trace> {
        None
    }
}

#[derive(Clone)]
pub(crate) enum Function {
    Builtin(Rc<Builtin>),
    Closure(Rc<dyn Callable>),
    /// The derivative of a formula, which takes the same arguments.
    Derived(Rc<(Value, Vec<Variable>)>),
    Partial(Rc<(Function, Vec<Thunk>)>),
    /// The outer and the inner one.
    Composed(Rc<(Value, Value)>),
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

impl<C: Callable + 'static> From<Rc<C>> for Value {
    fn from(callable: Rc<C>) -> Self {
        Self::Function(Function::Closure(callable))
    }
}

impl Function {
    /// What it stands for without arguments, if anything.
    pub fn as_value(&self) -> Result<Option<Value>> {
        match self {
            Self::Closure(closure) => closure.as_value(),
            Self::Derived(derived) => Ok(Some(derived.0.clone())),
            Self::Composed(pair) => stack::deeper(|| match attempt(pair.1.clone().settle())? {
                None | Some(Value::Function(_)) => Ok(None),
                Some(inner) => application::apply(&pair.0, &[inner]).map(Some),
            }),
            _ => Ok(None),
        }
    }

    /// For a function that stands for a series, the variables that its calls fill.
    pub fn formula_variables(&self) -> Option<&[Variable]> {
        match self {
            Self::Closure(closure) => closure.formula_variables(),
            Self::Derived(derived) => Some(&derived.1),
            _ => None,
        }
    }

    pub fn arity(&self) -> usize {
        match self {
            Self::Builtin(builtin) => builtin.arity,
            Self::Closure(closure) => closure.arity(),
            Self::Derived(derived) => derived.1.len().max(1),
            Self::Partial(partial) => partial.0.arity() - partial.1.len(),
            Self::Composed(_) => 1,
        }
    }

    /// Whether the argument in this position is sure to be needed.
    pub fn is_strict_in(&self, position: usize) -> bool {
        match self {
            Self::Closure(closure) => closure.is_strict_in(position),
            Self::Partial(partial) => partial.0.is_strict_in(position + partial.1.len()),
            _ => true,
        }
    }

    /// Its name and parameters.
    pub fn signature(&self) -> String {
        match self {
            Self::Builtin(builtin) => builtin.signature.into(),
            Self::Closure(closure) => closure.signature(),
            Self::Partial(partial) => format!("{}, given {}", partial.0.signature(), partial.1.len()),
            Self::Derived(_) | Self::Composed(_) => "f o g".into(),
        }
    }

    pub fn how_to_call(&self) -> String {
        match self {
            Self::Closure(closure) if let (1, Some(name)) = (closure.arity(), closure.name()) => {
                format!(
                    "call it, as in `{}`, or make the series of its values with `seq {name}`",
                    self.signature()
                )
            }
            Self::Partial(partial) => format!("it waits for more arguments: `{}`", partial.0.signature()),
            _ => format!("give it its arguments: `{}`", self.signature()),
        }
    }

    /// The lowest case of a recurrence.
    pub fn first_case(&self) -> Option<i64> {
        match self {
            Self::Closure(closure) => closure.first_case(),
            Self::Builtin(builtin) => {
                builtin.source.as_ref().map_or(builtin.first_index, |source| source.first_index())
            }
            _ => None,
        }
    }

    /// The analysis whose symbolic values it holds. Deeply nested ones are not looked for: they
    /// say that they cannot tell when they are used.
    pub(super) fn trace(&self, depth: u32) -> Option<Trace> {
        let of_value = |value: &Value| match value {
            Value::Function(function) => function.trace(depth.checked_sub(1)?),
            other => other.trace(),
        };
        match self {
            Self::Closure(closure) => closure.trace(),
            Self::Partial(partial) => partial
                .0
                .trace(depth)
                .or_else(|| partial.1.iter().filter_map(Thunk::peek).find_map(|given| of_value(&given))),
            Self::Composed(pair) => of_value(&pair.0).or_else(|| of_value(&pair.1)),
            Self::Builtin(_) | Self::Derived(_) => None,
        }
    }
}
