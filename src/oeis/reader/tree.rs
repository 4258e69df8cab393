//! The expressions of a line, as written.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::doubt::Doubt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::oeis) enum Relation {
    Equal,
    /// Written `==`.
    Congruent,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Divides,
    ExactlyDivides,
    /// The `..` of a range.
    UpTo,
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::oeis) enum Kind {
    Number(String),
    Name(String),
    /// A subscript that is no number is the first argument, and the name then ends in `_`.
    Call(String),
    /// The derivative of a named function, of this order, at its one part.
    Primed(String, usize),
    Sum,
    Negative,
    Product,
    /// A divisor among the factors of a product.
    Inverse,
    Power,
    /// With this many exclamation marks.
    Factorial(usize),
    Mod,
    Square,
    Curly,
    /// The term, and then the clauses that give the range of its indices.
    Big {
        is_sum: bool,
        indices: Vec<String>,
    },
    /// The series, and then an exponent for each of these variables.
    Coefficient(Vec<String>),
    /// The series and the order.
    Derivative(String),
    /// The integrand, and the limits if there are any.
    Integral(String),
    /// One between each two parts.
    Relations(Vec<Relation>),
    /// Two sides and a modulus.
    Congruence,
    /// A word such as `even`.
    Quality(String),
    Not,
    And,
    Or,
    /// A test, a value, and perhaps another value.
    If,
    Dots,
    /// An endless continued fraction: the partial denominator and numerator of each level of one period, in this index.
    Levels(String),
    /// Text of our own language, with `#1` or `@1` for the first part, bare or bracketed.
    Native(String),
    /// This part cannot be read, though another member of its chain may be.
    Unreadable(Doubt),
}

#[derive(Clone, Debug)]
pub(in crate::oeis) struct Expr {
    pub kind: Kind,
    pub parts: Vec<Expr>,
    pub at: Range<usize>,
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind && self.parts == other.parts
    }
}

impl From<Doubt> for Expr {
    fn from(doubt: Doubt) -> Self {
        Self { at: doubt.at.clone(), kind: Kind::Unreadable(doubt), parts: Vec::new() }
    }
}

/// A whole number, and whole multiples of names. No multiple is zero.
#[derive(Clone, Default, PartialEq)]
pub(in crate::oeis) struct Linear {
    pub constant: i64,
    pub slopes: BTreeMap<String, i64>,
}

impl Linear {
    pub fn as_constant(&self) -> Option<i64> {
        self.slopes.is_empty().then_some(self.constant)
    }

    pub fn plus(&self, factor: i64, other: &Self) -> Option<Self> {
        let add = |own: i64, more: i64| {
            own.checked_add(factor.checked_mul(more)?).filter(|sum| sum.unsigned_abs() < 1 << 40)
        };
        let mut sum = Self { constant: add(self.constant, other.constant)?, ..self.clone() };
        for (name, slope) in &other.slopes {
            let own = sum.slopes.entry(name.clone()).or_default();
            *own = add(*own, *slope)?;
        }
        sum.slopes.retain(|_, slope| *slope != 0);
        Some(sum)
    }

    pub fn to_expr(&self, at: &Range<usize>) -> Expr {
        let multiple = |(name, slope): (&String, &i64)| {
            let size = match slope.abs() {
                1 => Expr::name(name, at),
                size => Expr::new(Kind::Product, [Expr::whole(size, at), Expr::name(name, at)]),
            };
            if *slope < 0 { size.inside(Kind::Negative) } else { size }
        };
        let constant = (self.constant != 0 || self.slopes.is_empty()).then(|| Expr::whole(self.constant, at));
        let mut terms: Vec<_> = self.slopes.iter().map(multiple).chain(constant).collect();
        terms.sort_by_key(|term| term.kind == Kind::Negative);
        Expr::joined(Kind::Sum, terms)
    }
}

impl Expr {
    pub fn leaf(kind: Kind, at: &Range<usize>) -> Self {
        Self { kind, parts: Vec::new(), at: at.clone() }
    }

    pub fn new(kind: Kind, parts: impl Into<Vec<Self>>) -> Self {
        let parts = parts.into();
        let start = parts.iter().map(|part| part.at.start).min().unwrap_or(0);
        let end = parts.iter().map(|part| part.at.end).max().unwrap_or(0);
        Self { kind, parts, at: start..end }
    }

    /// A sum or the like, unless it has just one part.
    pub fn joined(kind: Kind, mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 && parts[0].kind != Kind::Inverse {
            parts.swap_remove(0)
        } else {
            Self::new(kind, parts)
        }
    }

    pub fn inside(self, kind: Kind) -> Self {
        Self::new(kind, [self])
    }

    pub fn placed(self, at: Range<usize>) -> Self {
        Self { at, ..self }
    }

    pub fn name(name: &str, at: &Range<usize>) -> Self {
        Self::leaf(Kind::Name(name.into()), at)
    }

    pub fn whole(value: i64, at: &Range<usize>) -> Self {
        let size = Self::leaf(Kind::Number(value.unsigned_abs().to_string()), at);
        if value < 0 { size.inside(Kind::Negative) } else { size }
    }

    pub fn call(name: &str, arguments: impl Into<Vec<Self>>) -> Self {
        Self::new(Kind::Call(name.into()), arguments)
    }

    pub fn related(self, relation: Relation, other: Self) -> Self {
        Self::new(Kind::Relations(vec![relation]), [self, other])
    }

    pub fn as_name(&self) -> Option<&str> {
        if let Kind::Name(name) = &self.kind { Some(name) } else { None }
    }

    pub fn callee(&self) -> Option<&str> {
        if let Kind::Call(name) = &self.kind { Some(name) } else { None }
    }

    pub fn relations(&self) -> &[Relation] {
        if let Kind::Relations(relations) = &self.kind { relations } else { &[] }
    }

    pub fn as_whole(&self) -> Option<i64> {
        self.linear()?.as_constant()
    }

    pub fn is_test(&self) -> bool {
        matches!(
            self.kind,
            Kind::Relations(_) | Kind::Congruence | Kind::Quality(_) | Kind::Not | Kind::And | Kind::Or
        )
    }

    /// The sign of an infinite limit.
    pub fn infinity(&self) -> Option<i64> {
        match &self.kind {
            Kind::Name(name) => {
                matches!(&*name.to_lowercase(), "oo" | "inf" | "infty" | "infinity" | "∞").then_some(1)
            }
            Kind::Negative => self.parts[0].infinity().map(|sign| -sign),
            _ => None,
        }
    }

    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.parts.iter().any(|part| part.any(test))
    }

    /// Whether the name is used, as a function or as a value.
    pub fn uses(&self, name: &str) -> bool {
        self.has_free(name)
            || self.any(&|part| matches!(&part.kind, Kind::Call(own) | Kind::Primed(own, _) if own == name))
    }

    fn bound(&self) -> &[String] {
        match &self.kind {
            Kind::Big { indices: names, .. } | Kind::Coefficient(names) => names,
            Kind::Levels(index) => std::slice::from_ref(index),
            Kind::Integral(variable) if self.parts.len() > 1 => std::slice::from_ref(variable),
            _ => &[],
        }
    }

    /// The names that stand as values, and that nothing inside binds.
    pub fn free(&self) -> BTreeSet<String> {
        let mut names: BTreeSet<_> = self.parts.iter().flat_map(Self::free).collect();
        names.retain(|name| !self.bound().contains(name));
        match &self.kind {
            Kind::Name(name) if self.infinity().is_none() => names.extend([name.clone()]),
            Kind::Integral(_) => names.extend(self.parts[1..].iter().flat_map(Self::free)),
            _ => {}
        }
        names
    }

    pub fn has_free(&self, name: &str) -> bool {
        self.free().contains(name)
    }

    pub fn linear(&self) -> Option<Linear> {
        let zero = Linear::default();
        match &self.kind {
            Kind::Number(digits) => {
                zero.plus(1, &Linear { constant: digits.parse().ok()?, ..Linear::default() })
            }
            Kind::Name(name) => Some(Linear { constant: 0, slopes: [(name.clone(), 1)].into() }),
            Kind::Negative => zero.plus(-1, &self.parts[0].linear()?),
            Kind::Sum => self.parts.iter().try_fold(zero, |sum, part| sum.plus(1, &part.linear()?)),
            Kind::Product => self.parts[1..].iter().try_fold(self.parts[0].linear()?, |product, part| {
                let part = part.linear()?;
                match product.as_constant() {
                    Some(factor) => zero.plus(factor, &part),
                    None => zero.plus(part.as_constant()?, &product),
                }
            }),
            _ => None,
        }
    }

    /// With values for some names, all at once. Sums that become linear are collected.
    pub fn with(&self, values: &[(String, Self)]) -> Self {
        if let Some((_, value)) = values.iter().find(|(name, _)| self.as_name() == Some(name)) {
            return value.clone().placed(self.at.clone());
        }
        let values: Vec<_> =
            values.iter().filter(|(name, _)| !self.bound().contains(name)).cloned().collect();
        let new = Self {
            kind: self.kind.clone(),
            parts: self.parts.iter().map(|part| part.with(&values)).collect(),
            at: self.at.clone(),
        };
        new.linear().filter(|_| new != *self).map_or(new, |linear| linear.to_expr(&self.at))
    }

    /// Each factor, and whether it divides.
    pub fn factors(&self) -> Vec<(Self, bool)> {
        match self.kind {
            Kind::Product => self.parts.iter().flat_map(Self::factors).collect(),
            Kind::Inverse => {
                self.parts[0].factors().into_iter().map(|(factor, divides)| (factor, !divides)).collect()
            }
            _ => vec![(self.clone(), false)],
        }
    }
}
