//! The tree that the parser builds. Brackets and spellings are gone; spans remain.

use std::rc::Rc;

use crate::base::{Error, Span};
use crate::number::Number;

pub(crate) type Name = Rc<str>;

#[derive(Debug)]
pub(crate) struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum StatementKind {
    Expression(Rc<Expr>),
    Definition(Rc<Definition>),
    Solve(Rc<Solve>),
    Assert(Rc<Expr>),
    /// `prove L == R`, unless the user has a definition of that name.
    Prove(Result<Rc<Expr>, Error>),
    /// `symbols a, b`, unless the user has a function of that name.
    Symbols(Vec<Span>),
    /// `:name argument`, with the argument as typed, less any comment.
    Command {
        name: Span,
        argument: Span,
    },
}

/// `name = body`, `name a b = body` or `name(a, b) = body`: one clause.
#[derive(Debug)]
pub(crate) struct Definition {
    pub name: Name,
    pub parameters: Vec<Pattern>,
    /// Whether the parameters stand in brackets, as in mathematics.
    pub bracketed: bool,
    pub body: Rc<Expr>,
    /// The name with its parameters.
    pub head: Span,
    /// Text that defines this clause again.
    pub span: Span,
    /// The whole statement, which commas may have joined from several clauses.
    pub statement: Span,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Pattern {
    Name(Name),
    /// A case, as in `a(0) = 1`.
    Number(Number),
    /// `a(n + 2) = ...`, `a(2n + 1) = ...`: the argument is `factor * name + offset`.
    Linear {
        name: Name,
        factor: i64,
        offset: i64,
    },
}

/// `solve equations for unknowns`; conditions such as `A(0) = 1` are among the equations.
#[derive(Debug)]
pub(crate) struct Solve {
    pub equations: Vec<(Rc<Expr>, Rc<Expr>)>,
    pub unknowns: Vec<Name>,
    /// The equations as clauses, if they are recurrences for sequences and not equations for series.
    pub recurrences: Vec<Rc<Definition>>,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum ExprKind {
    Number(Number),
    Text(Rc<str>),
    Name(Name),
    /// A flat run of `+` and `-`, so that a long one is no deep tree. Unary minus is a run of one.
    Sum(Vec<(Sign, Rc<Expr>)>),
    /// A flat run of products, taken from the left. Juxtaposed factors come as `Times`.
    Product(Rc<Expr>, Vec<(ProductOperator, Rc<Expr>)>),
    /// `dividend % divisor`, or with the name `mod` between them.
    Remainder {
        dividend: Rc<Expr>,
        word: Option<Rc<Expr>>,
        divisor: Rc<Expr>,
    },
    Power(Rc<Expr>, Rc<Expr>),
    Factorial(Rc<Expr>),
    /// `n!!`
    DoubleFactorial(Rc<Expr>),
    /// The condition in `Product_{p prime}`.
    IsPrime(Rc<Expr>),
    /// `√e`
    SquareRoot(Rc<Expr>),
    /// `f'`
    Prime(Rc<Expr>),
    /// `f[n]`, `f[n, k]`
    Index(Rc<Expr>, Vec<Rc<Expr>>),
    /// `f(a, b)` and `f a b`. A head that is a factor multiplies its arguments instead.
    Call(Rc<Expr>, Vec<Rc<Expr>>),
    /// `f o g`
    Compose(Rc<Expr>, Rc<Expr>),
    /// `head : tail`
    Cons(Rc<Expr>, Rc<Expr>),
    /// `front ++ back`
    Append(Rc<Expr>, Rc<Expr>),
    Compare(Comparison, Rc<Expr>, Rc<Expr>),
    Not(Rc<Expr>),
    And(Rc<Expr>, Rc<Expr>),
    Or(Rc<Expr>, Rc<Expr>),
    If {
        condition: Rc<Expr>,
        then: Rc<Expr>,
        otherwise: Rc<Expr>,
    },
    /// `\a b -> body`; an operator in brackets, such as `(+)`, comes as one too.
    Lambda(Vec<Name>, Rc<Expr>),
    Where(Rc<Expr>, Vec<Rc<Definition>>),
    List(Vec<Rc<Expr>>),
    /// `[first..]`, `[first..last]`, `[first, second..last]`
    Range {
        first: Rc<Expr>,
        second: Option<Rc<Expr>>,
        last: Option<Rc<Expr>>,
    },
    Comprehension(Rc<Expr>, Rc<[Qualifier]>),
    Indexed(Rc<Indexed>),
    /// The first whole number above or below a limit, as `k > a` and `k < b` ask for.
    Beyond(Sign, Rc<Expr>),
    /// `Integral body dx`; the variable is a `Name`.
    Integral {
        body: Rc<Expr>,
        variable: Rc<Expr>,
    },
    /// `d/dx body`, `d^order/dx^order body`
    Derivative {
        body: Rc<Expr>,
        variable: Rc<Expr>,
        order: Option<Rc<Expr>>,
    },
    /// Text whose grouping depends on what `subject` holds: `k(k + 1)^2` against `A(x)^2`.
    /// The readings share their operands, so a walk of the tree follows `operands` alone.
    Reading {
        subject: Rc<Expr>,
        as_factor: Rc<Expr>,
        as_function: Rc<Expr>,
        as_series: Rc<Expr>,
        operands: Vec<Rc<Expr>>,
    },
    /// The value of `function(arguments)` that makes `difference` zero: the body of `n*a(n) = ...`.
    Implicit {
        function: Rc<Expr>,
        arguments: Vec<Rc<Expr>>,
        difference: Rc<Expr>,
        /// The factor of that value and the rest of the difference, where the text shows them.
        linear_parts: Option<[Rc<Expr>; 2]>,
    },
    /// An error if it is reached: a reading that is itself ambiguous, or a rule outside its `for n > 1`.
    Ambiguous(Error),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Plus,
    Minus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ProductOperator {
    Times,
    Over,
    Hadamard,
    Shuffle,
    Infiltration,
}

impl ProductOperator {
    /// Whether it is `*` or `/`.
    pub fn is_plain(self) -> bool {
        matches!(self, Self::Times | Self::Over)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Debug)]
pub(crate) enum Qualifier {
    /// `name <- list`
    Draw(Name, Rc<Expr>),
    Guard(Rc<Expr>),
}

/// `sum(k = a..b, body)`, `prod(...)`, `Sum_{...} body`, `Product_{...} body`
#[derive(Debug)]
pub(crate) struct Indexed {
    pub operator: IndexedOperator,
    pub index: Name,
    pub domain: Domain,
    pub body: Rc<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum IndexedOperator {
    Sum,
    Product,
}

#[derive(Debug)]
pub(crate) enum Domain {
    /// Both ends belong to it; a missing one is infinite.
    Range { from: Option<Rc<Expr>>, to: Option<Rc<Expr>> },
    /// `Sum_{d|n}`
    Divisors(Rc<Expr>),
}
