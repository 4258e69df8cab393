//! A formula in whole-number indices, of which `n` is the outermost. Other symbols are constants in it.

mod periods;
mod spelling;
mod values;

use std::cell::OnceCell;
use std::rc::Rc;

use super::{Holonomic, N};
use crate::base::{Error, ErrorKind, Limit, Result, stack};
use crate::number::Number;
use crate::poly::{Quotient, Variable, Variables};

/// Cloning is cheap.
#[derive(Clone)]
pub(crate) struct Expression(Rc<Node>);

struct Node {
    kind: Kind,
    /// The indices that no sum inside it binds.
    free: Variables,
    /// The most sums that lie inside one another in it.
    height: usize,
    depth: u64,
    has_unknown: bool,
    /// As a tree, in which a shared part counts each time.
    size: u64,
}

#[derive(Clone)]
pub(crate) enum Kind {
    /// A polynomial in the indices.
    Polynomial(Quotient),
    Sum(Vec<Expression>),
    Product(Vec<Expression>),
    Power(Expression, Expression),
    Call(Function, Vec<Expression>),
    /// A term of another sequence.
    Entry(Rc<Source>, Expression),
    /// A term of a function whose rule is being read, by its number.
    Unknown(usize, Expression),
    /// A sum or a product: the index, and then the first and last values of that and the term.
    Indexed {
        is_sum: bool,
        index: Variable,
        parts: [Expression; 3],
    },
    /// 1 if the sign of the value is among these, and else 0.
    Test(Signs, Expression),
    /// A test, and the values where it gives 1 and 0.
    Choice([Expression; 3]),
    /// An item of a list, from 0.
    Item(Vec<Expression>, Expression),
    /// The sum of a term over the roots of a polynomial in x. It is only ever printed.
    OverRoots {
        root: Variable,
        polynomial: Expression,
        term: Expression,
    },
    /// A number that is not multiplied into the other factors.
    Numeral(Number),
    Undefined(Error),
}

/// Whether a value may be negative, zero and positive.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Signs(pub [bool; 3]);

impl Signs {
    pub const ZERO: Self = Self([false, true, false]);
    pub const NEGATIVE: Self = Self([true, false, false]);

    /// Whether it only tells zero from the rest, and so takes any value.
    pub fn is_equality(self) -> bool {
        self.0[0] == self.0[2]
    }
}

#[derive(Clone)]
pub(crate) enum Function {
    Factorial,
    DoubleFactorial,
    Gamma,
    Binomial,
    Rise,
    Floor,
    Mod,
    Named(Rc<Named>),
}

type OnNumbers = Box<dyn Fn(&[Number]) -> Result<Number>>;

/// A function of which nothing is known but its values.
pub(crate) struct Named {
    pub name: String,
    pub run: OnNumbers,
}

pub(super) type Terms = Rc<dyn Fn(i64) -> Result<Quotient>>;

/// A sequence, with the means to derive its recurrence.
pub(crate) struct Source {
    pub(super) terms: Terms,
    derive: Box<dyn Fn() -> Result<Holonomic>>,
    derived: OnceCell<Holonomic>,
}

impl Source {
    pub fn new(
        terms: impl Fn(i64) -> Result<Quotient> + 'static,
        derive: impl Fn() -> Result<Holonomic> + 'static,
    ) -> Rc<Self> {
        Rc::new(Self { terms: Rc::new(terms), derive: Box::new(derive), derived: OnceCell::new() })
    }

    pub(super) fn holonomic(&self) -> Result<Holonomic> {
        if let Some(known) = self.derived.get() {
            return Ok(known.clone());
        }
        let derived = stack::deeper(|| (self.derive)())?;
        Ok(self.derived.get_or_init(|| derived).clone())
    }
}

/// The index of a sum or a rule that is being read inside so many others.
pub(crate) fn open_index(depth: usize) -> Variable {
    Variable::auxiliary("index", 2 * depth)
}

/// A closed sum is named by its height, so that nothing that is put into it can be captured.
fn bound_index(height: usize) -> Variable {
    Variable::auxiliary("index", 2 * height + 1)
}

fn is_index(variable: Variable) -> bool {
    variable == N || variable.is_auxiliary() && variable.name() == "index"
}

fn indices_of(variables: Variables) -> Variables {
    variables.iter().filter(|variable| is_index(*variable)).collect()
}

impl Kind {
    pub(super) fn children(&self) -> Vec<&Expression> {
        match self {
            Self::Polynomial(_) | Self::Numeral(_) | Self::Undefined(_) => Vec::new(),
            Self::Sum(parts) | Self::Product(parts) | Self::Call(_, parts) => parts.iter().collect(),
            Self::Power(a, b) | Self::OverRoots { polynomial: a, term: b, .. } => vec![a, b],
            Self::Entry(_, only) | Self::Unknown(_, only) | Self::Test(_, only) => vec![only],
            Self::Indexed { parts, .. } | Self::Choice(parts) => parts.iter().collect(),
            Self::Item(items, position) => items.iter().chain([position]).collect(),
        }
    }
}

/// Takes the form as it is given.
impl From<Kind> for Expression {
    fn from(kind: Kind) -> Self {
        let children = kind.children();
        let all = children.iter().fold(Variables::NONE, |all, child| all.merged(child.0.free));
        let height = children.iter().map(|child| child.0.height).max().unwrap_or(0);
        let (free, height) = match &kind {
            Kind::Polynomial(polynomial) => (indices_of(polynomial.variables()), 0),
            Kind::Indexed { index, .. } => (all.without(*index), height + 1),
            _ => (all, height),
        };
        let depth = children.iter().map(|child| child.0.depth + 1).max().unwrap_or(0);
        let size = children.iter().fold(1, |size: u64, child| size.saturating_add(child.0.size));
        let has_unknown =
            matches!(kind, Kind::Unknown(..)) || children.iter().any(|child| child.0.has_unknown);
        Self(Rc::new(Node { kind, free, height, depth, has_unknown, size }))
    }
}

impl From<Number> for Expression {
    fn from(number: Number) -> Self {
        Kind::Polynomial(number.into()).into()
    }
}

impl From<i64> for Expression {
    fn from(integer: i64) -> Self {
        Number::from(integer).into()
    }
}

impl From<Variable> for Expression {
    fn from(variable: Variable) -> Self {
        Kind::Polynomial(variable.into()).into()
    }
}

impl From<Quotient> for Expression {
    fn from(quotient: Quotient) -> Self {
        if indices_of(quotient.denominator().variables()).is_empty() {
            return Kind::Polynomial(quotient).into();
        }
        let [above, below] = [quotient.numerator(), quotient.denominator()]
            .map(|part| Self::from(Quotient::from(part.clone())));
        Kind::Product(vec![above, Kind::Power(below, (-1).into()).into()]).into()
    }
}

impl Expression {
    /// A number that is printed as a factor of its own.
    pub fn numeral(number: &Number) -> Self {
        Kind::Numeral(number.clone()).into()
    }

    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    pub fn free(&self) -> Variables {
        self.0.free
    }

    pub fn has(&self, index: Variable) -> bool {
        self.0.free.contains(index)
    }

    pub fn has_unknown(&self) -> bool {
        self.0.has_unknown
    }

    pub fn as_polynomial(&self) -> Option<&Quotient> {
        if let Kind::Polynomial(polynomial) = self.kind() { Some(polynomial) } else { None }
    }

    /// Its value, if no index enters it.
    pub fn as_constant(&self) -> Option<&Quotient> {
        self.as_polynomial().filter(|_| self.0.free.is_empty())
    }

    pub fn as_number(&self) -> Option<Number> {
        self.as_polynomial()?.as_constant()
    }

    /// The quotient that it is made of by sums, products and whole powers.
    pub fn as_quotient(&self) -> Result<Option<Quotient>> {
        let all = |parts: &[Self]| parts.iter().map(Self::as_quotient).collect::<Result<Option<Vec<_>>>>();
        let fold =
            |parts: Vec<Quotient>, first: i64, combine: fn(&Quotient, &Quotient) -> Result<Quotient>| {
                parts.iter().try_fold(first.into(), |so_far, part| combine(&so_far, part))
            };
        stack::deeper(|| match self.kind() {
            Kind::Polynomial(polynomial) => Ok(Some(polynomial.clone())),
            Kind::Sum(parts) => all(parts)?.map(|parts| fold(parts, 0, Quotient::add)).transpose(),
            Kind::Product(parts) => all(parts)?.map(|parts| fold(parts, 1, Quotient::mul)).transpose(),
            Kind::Power(base, exponent) if let Some(whole) = exponent.as_whole() => {
                base.as_quotient()?.map(|base| checked_power(&base, whole)).transpose()
            }
            _ => Ok(None),
        })
    }

    pub(super) fn as_whole(&self) -> Option<i64> {
        self.as_number()?.to_i64()
    }

    pub fn sum(parts: Vec<Self>) -> Result<Self> {
        Self::new(Kind::Sum(parts))
    }

    pub fn product(parts: Vec<Self>) -> Result<Self> {
        Self::new(Kind::Product(parts))
    }

    pub fn add(&self, other: &Self) -> Result<Self> {
        Self::sum(vec![self.clone(), other.clone()])
    }

    pub fn sub(&self, other: &Self) -> Result<Self> {
        self.add(&other.neg()?)
    }

    pub fn neg(&self) -> Result<Self> {
        self.mul(&(-1).into())
    }

    pub fn mul(&self, other: &Self) -> Result<Self> {
        Self::product(vec![self.clone(), other.clone()])
    }

    pub fn div(&self, other: &Self) -> Result<Self> {
        self.mul(&other.pow(&(-1).into())?)
    }

    pub fn pow(&self, exponent: &Self) -> Result<Self> {
        Self::new(Kind::Power(self.clone(), exponent.clone()))
    }

    pub fn call(function: Function, arguments: &[Self]) -> Result<Self> {
        Self::new(Kind::Call(function, arguments.to_vec()))
    }

    pub fn floor(&self) -> Result<Self> {
        Self::call(Function::Floor, std::slice::from_ref(self))
    }

    pub fn ceil(&self) -> Result<Self> {
        self.neg()?.floor()?.neg()
    }

    pub fn test(&self, signs: Signs) -> Result<Self> {
        Self::new(Kind::Test(signs, self.clone()))
    }

    pub fn choose(&self, then: &Self, otherwise: &Self) -> Result<Self> {
        Self::new(Kind::Choice([self.clone(), then.clone(), otherwise.clone()]))
    }

    /// Over the whole numbers between the limits.
    pub fn indexed(is_sum: bool, index: Variable, [first, last, term]: [Self; 3]) -> Result<Self> {
        let bound =
            bound_index([&first, &last, &term].map(|part| part.0.height).into_iter().max().unwrap_or(0));
        let parts = [first.ceil()?, last.floor()?, term.at(index, bound.into())?];
        Self::new(Kind::Indexed { is_sum, index: bound, parts })
    }

    /// Works out what no index enters, and what the form decides.
    pub fn new(kind: Kind) -> Result<Self> {
        let expression = match kind {
            Kind::Sum(parts) => gathered(parts, true)?,
            Kind::Product(parts) => gathered(parts, false)?,
            Kind::Power(base, exponent) => match (base.as_polynomial(), exponent.as_whole()) {
                (_, Some(1)) => base,
                (Some(polynomial), Some(whole @ 0..)) => checked_power(polynomial, whole)?.into(),
                _ => periods::power(base, exponent)?,
            },
            Kind::Call(function @ (Function::Floor | Function::Mod), arguments) => {
                periods::rounded(function, arguments)?
            }
            Kind::Choice([test, then, otherwise]) if let Some(outcome) = test.as_number() => {
                if outcome.is_zero() { otherwise } else { then }
            }
            Kind::Item(ref items, ref position)
                if let Some(item) = position.as_whole().and_then(|at| items.get(at as usize)) =>
            {
                item.clone()
            }
            kind => kind.into(),
        };
        Limit::Nesting.check(expression.0.depth)?;
        super::within_search("the formula", expression.0.size, (200, 1))?;
        if !expression.0.free.is_empty() || expression.0.has_unknown || expression.as_polynomial().is_some() {
            return Ok(expression);
        }
        match expression.value(&[]) {
            Err(error) if error.kind() == ErrorKind::Invalid => Ok(Kind::Undefined(error).into()),
            value => Ok(value?.into()),
        }
    }

    /// The same form with other parts.
    pub fn map(&self, mut change: impl FnMut(&Self) -> Result<Self>) -> Result<Self> {
        let mut changed = |part: &Self| stack::deeper(|| change(part));
        let mut all = |parts: &[Self]| parts.iter().map(&mut changed).collect::<Result<Vec<_>>>();
        Self::new(match self.kind() {
            Kind::Polynomial(_) | Kind::Numeral(_) | Kind::Undefined(_) | Kind::OverRoots { .. } => {
                return Ok(self.clone());
            }
            Kind::Sum(parts) => Kind::Sum(all(parts)?),
            Kind::Product(parts) => Kind::Product(all(parts)?),
            Kind::Call(function, parts) => Kind::Call(function.clone(), all(parts)?),
            Kind::Item(items, position) => Kind::Item(all(items)?, changed(position)?),
            Kind::Power(base, exponent) => Kind::Power(changed(base)?, changed(exponent)?),
            Kind::Entry(source, index) => Kind::Entry(Rc::clone(source), changed(index)?),
            Kind::Unknown(number, index) => Kind::Unknown(*number, changed(index)?),
            Kind::Test(signs, value) => Kind::Test(*signs, changed(value)?),
            Kind::Choice([a, b, c]) => Kind::Choice([changed(a)?, changed(b)?, changed(c)?]),
            &Kind::Indexed { is_sum, index, parts: [ref a, ref b, ref c] } => {
                Kind::Indexed { is_sum, index, parts: [changed(a)?, changed(b)?, changed(c)?] }
            }
        })
    }

    /// Puts polynomials in the place of indices, all at once.
    pub fn substitute(&self, values: &[(Variable, Quotient)]) -> Result<Self> {
        match self.kind() {
            _ if values.iter().all(|(index, _)| !self.has(*index)) => Ok(self.clone()),
            Kind::Polynomial(polynomial) => Ok(polynomial.substitute(values)?.into()),
            _ => self.map(|part| part.substitute(values)),
        }
    }

    pub fn at(&self, index: Variable, value: Quotient) -> Result<Self> {
        self.substitute(&[(index, value)])
    }

    /// With `step*n + offset` for `n`.
    pub fn section(&self, step: i64, offset: i64) -> Result<Self> {
        self.at(N, super::operator::linear(step, offset)?)
    }

    /// The factors of a product, or else itself.
    pub(super) fn factors(&self) -> Vec<Self> {
        match self.kind() {
            Kind::Product(parts) => parts.clone(),
            _ => vec![self.clone()],
        }
    }
}

fn checked_power(base: &Quotient, exponent: i64) -> Result<Quotient> {
    if !indices_of(base.variables()).is_empty() {
        super::within_search("a power of an index", exponent.unsigned_abs(), (1, 1))?;
    }
    base.pow(exponent)
}

/// A flat sum or product, with its polynomials as one. A test that is a factor stays in front of what it guards.
fn gathered(parts: Vec<Expression>, is_sum: bool) -> Result<Expression> {
    let neutral = Quotient::from(i64::from(!is_sum));
    let (mut polynomial, mut others, mut waiting) = (neutral.clone(), Vec::new(), parts);
    waiting.reverse();
    while let Some(part) = waiting.pop() {
        match (part.kind(), is_sum) {
            (Kind::Polynomial(own), true) => polynomial = polynomial.add(own)?,
            (Kind::Polynomial(own), false) => polynomial = polynomial.mul(own)?,
            (Kind::Sum(inner), true) | (Kind::Product(inner), false) => {
                waiting.extend(inner.iter().rev().cloned())
            }
            _ => others.push(part),
        }
    }
    if others.is_empty() || !is_sum && polynomial.is_zero() {
        return Ok(polynomial.into());
    }
    others.splice(..0, (polynomial != neutral).then(|| polynomial.into()));
    Ok(match (others.len(), is_sum) {
        (1, _) => others.swap_remove(0),
        (_, true) => Kind::Sum(others).into(),
        (_, false) => Kind::Product(others).into(),
    })
}
