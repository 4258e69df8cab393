//! The language's variables, and the pair that a series may have.

use std::fmt;

use crate::base::{Error, Result};

/// In the order that decides which of two indexes the rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Variable {
    X,
    Z,
    T,
    Q,
    Y,
    U,
    N,
}

impl Variable {
    pub const ALL: [Variable; 7] = [Self::X, Self::Z, Self::T, Self::Q, Self::Y, Self::U, Self::N];

    pub fn name(self) -> &'static str {
        ["x", "z", "t", "q", "y", "u", "n"][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|variable| variable.name() == name)
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A set of variables. A series has at most two, which `union` enforces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Variables(u8);

impl Variables {
    pub const NONE: Variables = Variables(0);

    pub fn iter(self) -> impl Iterator<Item = Variable> {
        Variable::ALL.into_iter().filter(move |&variable| self.contains(variable))
    }

    pub fn contains(self, variable: Variable) -> bool {
        self.0 >> variable as u8 & 1 == 1
    }

    /// The only variable, or the one that indexes the rows.
    pub fn first(self) -> Option<Variable> {
        Variable::ALL.get(self.0.trailing_zeros() as usize).copied()
    }

    /// The variable within a row.
    pub fn second(self) -> Option<Variable> {
        Self(self.0 & self.0.wrapping_sub(1)).first()
    }

    pub fn without(self, variable: Variable) -> Self {
        Self(self.0 & !(1 << variable as u8))
    }

    /// The union, however large.
    pub fn merged(self, other: Variables) -> Self {
        Self(self.0 | other.0)
    }

    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }

    pub fn union(self, other: Variables) -> Result<Self> {
        let both = Self(self.0 | other.0);
        if both.0.count_ones() <= 2 {
            return Ok(both);
        }
        let names: Vec<_> = both.iter().map(Variable::name).collect();
        Err(Error::new(format!(
            "a series has at most two variables, but this has a third: {}",
            names.join(", ")
        ))
        .with_help("give one of them a value, or rename it by calling the series, as in `f(z)`"))
    }
}

impl From<Variable> for Variables {
    fn from(variable: Variable) -> Self {
        Self(1 << variable as u8)
    }
}
