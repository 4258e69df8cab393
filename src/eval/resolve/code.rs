//! The resolved form of a program: names are slots, and juxtaposition is settled as far as the
//! definitions settle it.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::linear::LinearRule;
use super::summands::Factor;
use crate::base::{Error, Span, stack};
use crate::eval::sums::convolution::Kept;
use crate::eval::sums::divisors::KeptValues;
use crate::eval::value::Value;
use crate::eval::value::builtin::Builtin;
use crate::number::Number;
use crate::poly::Variable;
use crate::syntax::tree::{Comparison, IndexedOperator, Name, ProductOperator, Sign};

/// The place of a frame in an environment, counted from the outermost. That one holds the
/// definitions of other groups.
pub(in crate::eval) type Level = u32;

/// A definition: the frame of its group, and its position there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::eval) struct Slot {
    pub level: Level,
    pub index: usize,
}

/// A set of levels. All from the 63rd on count as one.
#[derive(Clone, Copy, Default)]
pub(in crate::eval) struct Levels(u64);

impl Levels {
    pub fn of(level: Level) -> Self {
        Self(1 << level.min(63))
    }

    pub fn may_have(self, level: Level) -> bool {
        self.0 & Self::of(level).0 != 0
    }

    pub fn are_below(self, level: Level) -> bool {
        self.0 >> level.min(63) == 0
    }

    pub fn up_to(self, level: Level) -> Self {
        Self(self.0 & (u64::MAX >> (63 - level.min(63))))
    }
}

/// What some code, or any definition that it leads to, has in it.
#[derive(Clone, Copy, Default)]
pub(in crate::eval) struct Traits {
    /// The frames around it that it reads.
    pub uses: Levels,
    /// A variable, or something that makes or takes apart a series.
    pub has_series: bool,
    /// A built-in that works on a series as a whole, but gives numbers for numbers, as `sigma` does.
    pub has_overload: bool,
    /// Lists or matrices.
    pub has_lists: bool,
    /// An `if`, or a choice among clauses.
    pub has_branch: bool,
}

impl Traits {
    pub fn include(&mut self, other: Traits) {
        self.uses.0 |= other.uses.0;
        self.has_series |= other.has_series;
        self.has_overload |= other.has_overload;
        self.has_lists |= other.has_lists;
        self.has_branch |= other.has_branch;
    }

    pub fn may_work_on_series(self) -> bool {
        self.has_series || self.has_overload
    }

    pub fn has_only_numbers(self) -> bool {
        !self.may_work_on_series() && !self.has_lists
    }
}

pub(in crate::eval) struct Code {
    pub kind: Kind,
    /// None in the prelude, whose errors are marked where the user called it.
    pub span: Option<Span>,
    pub traits: Traits,
    /// Evaluations to go before machine words are tried on it again.
    pub words_pause: Cell<u8>,
}

pub(in crate::eval) enum Kind {
    Constant(Value),
    Local(Level),
    Defined(Slot),
    /// An error if it is reached, such as a name that is not defined.
    Fault(Error),
    Sum(Vec<(Sign, Rc<Code>)>),
    Product(Rc<Code>, Vec<(ProductOperator, Rc<Code>)>),
    Power(Rc<Code>, Rc<Code>),
    Prime(Rc<Code>),
    Index(Rc<Code>, Vec<Rc<Code>>),
    /// `f[a..b]`
    Slice(Rc<Code>, Rc<Code>),
    /// A built-in with as many arguments as it takes.
    Builtin(Rc<Builtin>, Vec<Rc<Code>>),
    /// A function or a series with its arguments.
    Call(Rc<Code>, Vec<Rc<Code>>),
    /// A call or a product, as the value of the head decides.
    Juxtaposed {
        head: Head,
        arguments: Vec<Rc<Code>>,
        has_commas: bool,
    },
    /// Text whose grouping depends on the value of the head: as a factor, a function and a series.
    Readings(Head, [Rc<Code>; 3]),
    /// `a mod m`, where `a` may yet be a function that takes `mod` and `m`.
    Infix {
        left: Rc<Code>,
        function: Rc<Code>,
        right: Rc<Code>,
    },
    Compose(Rc<Code>, Rc<Code>),
    Cons(Rc<Code>, Rc<Code>),
    Append(Rc<Code>, Rc<Code>),
    Compare(Comparison, Rc<Code>, Rc<Code>),
    Not(Rc<Code>),
    And(Rc<Code>, Rc<Code>),
    Or(Rc<Code>, Rc<Code>),
    If {
        condition: Rc<Code>,
        then: Rc<Code>,
        otherwise: Rc<Code>,
    },
    Lambda(Rc<Lambda>),
    /// Each group may use those before it.
    Where(Vec<Rc<Definitions>>, Rc<Code>),
    List(Vec<Rc<Code>>),
    Range {
        first: Rc<Code>,
        second: Option<Rc<Code>>,
        last: Option<Rc<Code>>,
    },
    Comprehension(Rc<Comprehension>),
    Indexed(Rc<Indexed>),
    /// A part of a term that no index from this level on enters, and so is evaluated once for a sum.
    Invariant {
        level: Level,
        number: u32,
        code: Rc<Code>,
    },
    /// An operation on a whole series, in a formula whose frames start at this level.
    OnWholeSeries {
        level: Level,
        variables: Rc<[Variable]>,
        code: Rc<Code>,
    },
    Implicit(Rc<Implicit>),
}

/// What stands before other operands with no operator between.
pub(in crate::eval) struct Head {
    pub code: Rc<Code>,
    /// Whether a series there multiplies, as a variable does.
    pub is_variable: bool,
}

/// How the value at the head of a run of operands treats them, in the order of `Kind::Readings`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::eval) enum Role {
    Factor,
    Function,
    Series,
}

pub(in crate::eval) struct Lambda {
    pub parameters: Vec<Name>,
    /// That of the first parameter; the others follow.
    pub level: Level,
    pub is_strict: Vec<bool>,
    pub body: Rc<Code>,
}

pub(in crate::eval) struct Comprehension {
    pub qualifiers: Vec<Qualifier>,
    pub item: Rc<Code>,
}

pub(in crate::eval) enum Qualifier {
    Draw(Level, Rc<Code>),
    Guard(Rc<Code>),
}

pub(in crate::eval) struct Indexed {
    pub operator: IndexedOperator,
    pub index: Name,
    /// That of the frame for invariants; the index follows.
    pub level: Level,
    pub has_invariants: bool,
    pub domain: Domain,
    pub body: Rc<Code>,
    /// The level and number of the invariant that holds its latest value, where the next is that with more terms.
    pub partial: Option<(Level, u32)>,
    pub factors: OnceCell<Vec<Factor>>,
    pub kept: Kept,
    pub kept_values: KeptValues,
}

impl Indexed {
    pub fn factors(&self) -> &[Factor] {
        self.factors.get_or_init(|| self.body.factors(self.level + 1))
    }
}

pub(in crate::eval) enum Domain {
    /// Both ends belong to it; a missing one is infinite.
    Range {
        from: Option<Rc<Code>>,
        to: Option<Rc<Code>>,
    },
    Divisors(Rc<Code>),
}

/// The value of `function(arguments)` that makes `difference` zero. That reads the function from `level`.
pub(in crate::eval) struct Implicit {
    pub name: Name,
    pub level: Level,
    pub function: Rc<Code>,
    pub arguments: Vec<Rc<Code>>,
    pub difference: Rc<Code>,
    /// The factor of that value and the rest of the difference, where the text shows them.
    pub linear_parts: Option<[Rc<Code>; 2]>,
}

/// Definitions that mention one another, in the order of their names.
pub(in crate::eval) struct Definitions {
    pub level: Level,
    pub members: Vec<Member>,
    /// The statements of `solve` among them.
    pub systems: Vec<Vec<Equation>>,
    pub is_recursive: bool,
    pub traits: Traits,
}

pub(in crate::eval) struct Member {
    pub name: Name,
    /// The name with its parameters, as typed.
    pub head: Span,
    pub span: Span,
    pub meaning: Meaning,
}

pub(in crate::eval) enum Meaning {
    Value(Rc<Code>),
    Formula(Formula),
    Function(Clauses),
    Solved {
        system: usize,
        /// The variables that its calls fill, where the equations name them.
        parameters: Vec<Variable>,
        /// The second variable, where only a first row such as `B(0, y)` names it.
        row_variable: Option<Variable>,
    },
}

/// `A(x) = ...`. Its frames follow that of its group: one for how it is called, then its parameters.
pub(in crate::eval) struct Formula {
    pub variables: Rc<[Variable]>,
    /// Whether it takes its arguments whole, as `f(t) = head t` does, and so is a plain function.
    pub is_procedure: bool,
    pub body: Rc<Code>,
}

/// The parameters of a clause follow the frame of its group.
pub(in crate::eval) struct Clauses {
    /// Those that have numbers for all their parameters.
    pub cases: Cases,
    /// The others, the most specific first.
    pub rules: Vec<Rule>,
    /// For each parameter, whether every call needs its value.
    pub is_strict: Vec<bool>,
    pub first_case: Option<i64>,
    pub last_case: Option<i64>,
    pub linear: Option<LinearRule>,
    /// Whether each term is sure to need the one before it.
    pub needs_previous: bool,
    /// For a recurrence that only ever steps down: the first case, below which no call can end.
    pub floor: Option<i64>,
    /// Whether it only ever steps down, and has no case to stop at.
    pub lacks_case: bool,
    /// Whether no call can end without another call in its group, as in a continued fraction.
    pub always_recurses: bool,
    /// Whether it is `f ... = a : b : f ...`.
    pub conses_for_ever: bool,
    /// Whether no rule calls a function or has a sum in it.
    pub is_leaf: bool,
}

/// Cases of one argument whose values are plain numbers.
pub(in crate::eval) type CaseTable = rpds::RedBlackTreeMap<i64, Rc<Code>>;

pub(in crate::eval) struct Cases {
    pub resolved: FxHashMap<Box<[Number]>, Rc<Code>>,
    pub table: CaseTable,
}

impl Cases {
    pub fn get(&self, arguments: &[Number]) -> Option<&Rc<Code>> {
        self.resolved.get(arguments).or_else(|| self.table.get(&arguments[0].to_i64()?))
    }

    pub fn count(&self) -> usize {
        self.resolved.len() + self.table.size()
    }

    pub fn is_empty(&self) -> bool {
        self.count() == 0
    }

    pub fn values(&self) -> impl Iterator<Item = &Rc<Code>> {
        self.resolved.values().chain(self.table.values())
    }

    /// The least and the greatest whole number that is the one argument of a case.
    pub fn ends(&self) -> (Option<i64>, Option<i64>) {
        let own = self.resolved.keys().filter(|key| key.len() == 1).filter_map(|key| key[0].to_i64());
        let all = own.chain(self.table.first().into_iter().chain(self.table.last()).map(|(index, _)| *index));
        (all.clone().min(), all.max())
    }
}

pub(in crate::eval) struct Rule {
    pub patterns: Vec<Pattern>,
    pub body: Rc<Code>,
}

pub(in crate::eval) enum Pattern {
    Any,
    Number(Number),
    /// As the second `n` of `T(n, n)`: equal to the argument in this position.
    SameAs(usize),
    /// The argument is `factor * parameter + offset`.
    Linear {
        factor: i64,
        offset: i64,
    },
}

pub(in crate::eval) enum Equation {
    Between(Rc<Code>, Rc<Code>),
    /// Gives one term of the member in this position.
    Condition {
        member: usize,
        term: ConditionOn,
        value: Rc<Code>,
        span: Span,
    },
}

pub(in crate::eval) enum ConditionOn {
    /// `A[k]`
    Coefficient(Rc<Code>),
    /// `A(0)`, `A'(0)`, or a first row `A(0, y)`.
    Derivative(i64),
}

impl Code {
    pub fn new(kind: Kind, span: Option<Span>, traits: Traits) -> Rc<Self> {
        Rc::new(Self { kind, span, traits, words_pause: Cell::new(0) })
    }

    /// Marks the error with this code's place, unless it has one.
    pub fn mark(&self, error: Error) -> Error {
        match &self.span {
            Some(span) => error.at(span),
            None => error,
        }
    }
}

/// Dropping recurses as deep as the code is.
impl Drop for Code {
    fn drop(&mut self) {
        if !matches!(self.kind, Kind::Constant(Value::Number(_)) | Kind::Local(_) | Kind::Defined(_)) {
            stack::drop_link(std::mem::replace(&mut self.kind, Kind::Local(0)));
        }
    }
}

impl Member {
    /// The variables that its calls fill, in their order.
    pub fn parameters(&self) -> &[Variable] {
        match &self.meaning {
            Meaning::Formula(formula) => &formula.variables,
            Meaning::Solved { parameters, .. } => parameters,
            Meaning::Value(_) | Meaning::Function(_) => &[],
        }
    }
}
