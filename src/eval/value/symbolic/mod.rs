//! Values that stand for many: "any index from K on", "whatever the parameter is".
//!
//! An analysis binds a name to such a value and runs the evaluator itself, so names, calls and
//! juxtaposition mean to it exactly what they mean to evaluation. It supplies only the arithmetic.
//! An operation that needs the value itself signals `CannotTell`, and never guesses.

mod builtins;
mod contents;

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

pub(crate) use contents::Contents;

use super::Value;
use super::builtin::Builtin;
use crate::base::{Error, Result, Signal, budget};
use crate::poly::Variable;
use crate::syntax::tree::{Comparison, IndexedOperator};

/// Symbolic calls are not remembered, so an analysis gives up after this many operations.
const MOST_OPERATIONS: u32 = 200_000;

pub(crate) struct Symbolic {
    pub contents: Contents,
    pub trace: Trace,
    /// What the analysis knows beyond the contents.
    detail: Option<Rc<dyn Any>>,
}

/// What is done to operands of which at least one is symbolic.
#[derive(Clone, Copy)]
pub(crate) enum Operation<'a> {
    Add,
    Multiply,
    Divide,
    Power,
    /// The Hadamard, shuffle or infiltration product.
    ProductByTerms,
    Prime,
    /// The arguments, and then what any functions among them give.
    Builtin(&'a Builtin),
    /// The subject, and then the indices.
    Index,
    /// The subject, and then what takes the place of each of these variables.
    Substitute(&'a [Variable]),
    Compare(Comparison),
    Logic(Connective),
    /// The operands decide what happens next, as in the choice of a clause.
    Test,
    /// A term of a function, and a difference that this term makes zero.
    Root,
    /// A condition, and the values of which it picks one.
    Choice,
    /// A list of the operands.
    List,
    /// Any item of the operand.
    Item,
    /// Any value that an argument may come to have in a recursion; a number is at least the floor.
    AnyArgument {
        floor: Option<i64>,
    },
    /// What a recursive call is assumed to give, for these arguments.
    Hypothesis,
    /// Some function of the operands.
    Opaque,
}

#[derive(Clone, Copy)]
pub(crate) enum Connective {
    And,
    Or,
    Not,
}

/// What an analysis knows of a result.
pub(crate) enum Finding {
    Nothing,
    Detail(Rc<dyn Any>),
    /// It is the same in every case.
    Value(Value),
}

impl Finding {
    pub fn of(detail: impl Any) -> Self {
        Self::Detail(Rc::new(detail))
    }
}

/// The indices of a sum or a product.
pub(crate) enum Indices {
    /// A missing end is infinite.
    Between(Option<Value>, Option<Value>),
    Divisors(Value),
}

impl Indices {
    pub fn limits(&self) -> impl Iterator<Item = &Value> {
        match self {
            Self::Between(from, to) => [from.as_ref(), to.as_ref()].into_iter().flatten(),
            Self::Divisors(of) => [Some(of), None].into_iter().flatten(),
        }
    }
}

/// Evaluates the term of a sum at an index.
pub(crate) type TermAt<'a> = &'a dyn Fn(Finding) -> Result<Value>;

pub(crate) trait Analysis: Any {
    /// What is known of a result with these contents.
    fn operate(&self, operation: Operation, operands: &[Value], contents: Contents) -> Result<Finding>;

    /// What is known of a sum or a product. It must evaluate the term at every index, or for any.
    fn indexed(&self, _operator: IndexedOperator, _indices: &Indices, term: TermAt) -> Result<Finding> {
        term(Finding::Nothing).map(|_| Finding::Nothing)
    }

    /// Whether the value of a clause bears out what was assumed of the recursive calls in it.
    fn confirms(&self, _hypothesis: &Value, _value: &Value) -> Result<bool> {
        Ok(true)
    }

    /// Whether its values are formulas in the indices.
    fn reads_formulas(&self) -> bool {
        false
    }

    /// Whether it cares only where a series starts, and not for the sign of a root at a number.
    fn is_about_valuations(&self) -> bool {
        false
    }
}

/// The analysis that finds the contents of a value, and no more.
pub(crate) struct ContentsOnly;

impl Analysis for ContentsOnly {
    fn operate(&self, _: Operation, _: &[Value], _: Contents) -> Result<Finding> {
        Ok(Finding::Nothing)
    }
}

/// One run of an analysis.
#[derive(Clone)]
pub(crate) struct Trace(Rc<TraceState>);

struct TraceState {
    analysis: Rc<dyn Analysis>,
    operations: Cell<u32>,
    assumptions: RefCell<Vec<Assumption>>,
}

/// A recursive function that is being read, with what its calls are assumed to take and to give.
pub(crate) struct Assumption {
    pub function: *const (),
    pub arguments: Vec<Contents>,
    /// `None` while it is merely read in the place of its call.
    pub result: Option<Value>,
}

pub(crate) fn cannot_tell() -> Error {
    Error::signal(Signal::CannotTell)
}

/// The outcome of an analysis, or `None` where it cannot tell.
pub(crate) fn told<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if error.is_signal(Signal::CannotTell) => Ok(None),
        outcome => outcome.map(Some),
    }
}

impl Trace {
    pub fn new(analysis: Rc<dyn Analysis>) -> Self {
        Self(Rc::new(TraceState { analysis, operations: Cell::new(0), assumptions: RefCell::default() }))
    }

    pub fn analysis(&self) -> &dyn Analysis {
        &*self.0.analysis
    }

    pub fn reads_formulas(&self) -> bool {
        self.0.analysis.reads_formulas()
    }

    pub fn assumptions(&self) -> &RefCell<Vec<Assumption>> {
        &self.0.assumptions
    }

    /// Runs `work` under the assumption, and gives that back as recursive calls have widened it.
    pub fn assuming<T>(
        &self,
        assumption: Assumption,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<(T, Assumption)> {
        let (all, mut widened) = (self.assumptions(), None);
        all.borrow_mut().push(assumption);
        let outcome = {
            scopeguard::defer!(widened = all.borrow_mut().pop());
            work()
        };
        Ok((outcome?, widened.ok_or_else(cannot_tell)?))
    }

    pub fn value(&self, contents: Contents, finding: Finding) -> Value {
        let detail = match finding {
            Finding::Value(value) => return value,
            Finding::Detail(detail) => Some(detail),
            Finding::Nothing => None,
        };
        Value::Symbolic(Rc::new(Symbolic { contents, trace: self.clone(), detail }))
    }

    pub fn operate(&self, operation: Operation, operands: &[Value]) -> Result<Value> {
        let contents = operands.iter().map(Contents::of).collect::<Result<Vec<_>>>()?;
        self.conclude(operation, operands, Contents::after(operation, &contents)?)
    }

    /// `operate`, where the caller knows the contents of the result.
    pub fn conclude(&self, operation: Operation, operands: &[Value], contents: Contents) -> Result<Value> {
        budget::poll()?;
        let is_foreign = |operand: &Value| !self.owns(operand);
        if self.0.operations.replace(self.0.operations.get() + 1) > MOST_OPERATIONS
            || operands.iter().any(is_foreign)
        {
            return Err(cannot_tell());
        }
        Ok(self.value(contents, self.0.analysis.operate(operation, operands, contents)?))
    }

    /// Whether the value is plain, or belongs to this run.
    pub fn owns(&self, value: &Value) -> bool {
        !matches!(value, Value::Symbolic(symbolic) if !Rc::ptr_eq(&symbolic.trace.0, &self.0))
    }

    pub fn indexed(
        &self,
        operator: IndexedOperator,
        indices: &Indices,
        term: impl Fn(Value) -> Result<Value>,
    ) -> Result<Value> {
        let terms: Cell<Option<Contents>> = Cell::new(None);
        let term_at = |index| {
            let value = term(self.value(Contents::NUMBER, index))?;
            let contents = Contents::of(&value)?;
            terms.set(Some(terms.get().map_or(Ok(contents), |earlier| earlier.combined(contents))?));
            if self.owns(&value) { Ok(value) } else { Err(cannot_tell()) }
        };
        if !indices.limits().all(|limit| self.owns(limit)) {
            return Err(cannot_tell());
        }
        let finding = self.0.analysis.indexed(operator, indices, &term_at)?;
        let contents = terms.get().ok_or_else(cannot_tell)?;
        let contents =
            indices.limits().try_fold(contents, |all, limit| all.combined(Contents::of(limit)?))?;
        // An empty range gives a number.
        Ok(self.value(contents.or_number(), finding))
    }
}

impl Value {
    pub fn is_symbolic(&self) -> bool {
        matches!(self, Self::Symbolic(_))
    }

    /// The analysis that it belongs to, if it is symbolic or a function that holds such a value.
    pub fn trace(&self) -> Option<Trace> {
        const DEEPEST: u32 = 4;
        match self {
            Self::Symbolic(symbolic) => Some(symbolic.trace.clone()),
            Self::Function(function) => function.trace(DEEPEST),
            _ => None,
        }
    }

    /// What the analysis knows of it.
    pub fn detail<T: Any>(&self) -> Option<&T> {
        if let Self::Symbolic(symbolic) = self { symbolic.detail.as_ref()?.downcast_ref() } else { None }
    }
}
