//! The language's variables and declared parameters, and sets of them.

use std::collections::HashSet;
use std::fmt;
use std::hash::Hash;
use std::sync::{LazyLock, Mutex, PoisonError};

use crate::base::Result;
use crate::number::Number;

/// Values that are kept for good, each once, so that a reference to one is as cheap as a word.
struct Interner<T: ?Sized + 'static>(LazyLock<Mutex<HashSet<&'static T>>>);

impl<T: ?Sized + Eq + Hash> Interner<T> {
    const fn new() -> Self {
        Self(LazyLock::new(Mutex::default))
    }

    fn intern(&self, value: Box<T>) -> &'static T {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        known.get(&*value).copied().unwrap_or_else(|| {
            let kept = &*Box::leak(value);
            known.insert(kept);
            kept
        })
    }
}

/// Far past the parameters that a session can declare.
const FIRST_AUXILIARY: usize = 1 << 24;

static NAMES: Interner<str> = Interner::new();
static SYMBOLS: Interner<Symbol> = Interner::new();
static EXTENSIONS: Interner<Extension> = Interner::new();

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Symbol {
    rank: i32,
    name: &'static str,
}

/// In the order in which a series is expanded: the first indexes the rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Variable(&'static Symbol);

impl Variable {
    pub const X: Self = Self(&Symbol { rank: 0, name: "x" });
    pub const Z: Self = Self(&Symbol { rank: 1, name: "z" });
    pub const T: Self = Self(&Symbol { rank: 2, name: "t" });
    pub const Q: Self = Self(&Symbol { rank: 3, name: "q" });
    pub const Y: Self = Self(&Symbol { rank: 4, name: "y" });
    pub const U: Self = Self(&Symbol { rank: 5, name: "u" });
    pub const N: Self = Self(&Symbol { rank: 6, name: "n" });
    /// The one that `dirichlet` binds.
    pub const S: Self = Self(&Symbol { rank: i32::MAX, name: "s" });
    /// Those that need no declaration.
    pub const ALL: [Variable; 7] = [Self::X, Self::Z, Self::T, Self::Q, Self::Y, Self::U, Self::N];

    /// The parameter that a session declares in this position.
    pub fn parameter(name: &str, position: usize) -> Self {
        let rank = (Self::ALL.len() + position) as i32;
        Self(SYMBOLS.intern(Box::new(Symbol { rank, name: NAMES.intern(name.into()) })))
    }

    /// A symbol that an algorithm brings in. It comes after all parameters.
    pub fn auxiliary(name: &str, position: usize) -> Self {
        Self::parameter(name, FIRST_AUXILIARY + position)
    }

    pub fn is_auxiliary(self) -> bool {
        self.0.rank >= FIRST_AUXILIARY as i32
    }

    /// Another variable of the same name, which comes before all of `others`.
    pub fn put_before(self, others: Variables) -> Self {
        let rank = others.first().map_or(0, |first| first.0.rank.min(0)) - 1;
        Self(SYMBOLS.intern(Box::new(Symbol { rank, name: self.0.name })))
    }

    pub fn is_parameter(self) -> bool {
        self.0.rank >= Self::ALL.len() as i32
    }

    pub fn name(self) -> &'static str {
        self.0.name
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|variable| variable.name() == name)
    }

    /// Its bit in a set, or 0 if it is none of the seven.
    #[inline]
    fn bit(self) -> u8 {
        if (0..Self::ALL.len() as i32).contains(&self.0.rank) { 1 << self.0.rank } else { 0 }
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A set of variables, with the modulus of the coefficients if those are residues. The modulus travels
/// with the variables, so every operation that unites them also checks it and keeps it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Variables {
    usual: u8,
    extension: Option<&'static Extension>,
}

#[derive(Debug, PartialEq, Eq, Hash)]
struct Extension {
    /// Those outside the seven, ascending.
    others: Vec<Variable>,
    modulus: Option<Number>,
}

impl Variables {
    pub const NONE: Variables = Self { usual: 0, extension: None };

    fn new(usual: u8, others: Vec<Variable>, modulus: Option<&Number>) -> Self {
        let is_extended = !others.is_empty() || modulus.is_some();
        let extension =
            is_extended.then(|| EXTENSIONS.intern(Box::new(Extension { others, modulus: modulus.cloned() })));
        Self { usual, extension }
    }

    #[inline]
    fn others(self) -> &'static [Variable] {
        self.extension.map_or(&[], |extension| &extension.others)
    }

    #[inline]
    pub fn modulus(self) -> Option<&'static Number> {
        self.extension?.modulus.as_ref()
    }

    pub fn with_modulus(self, modulus: Option<&Number>) -> Self {
        if self.modulus() == modulus { self } else { Self::new(self.usual, self.others().to_vec(), modulus) }
    }

    pub fn iter(self) -> impl Iterator<Item = Variable> + Clone {
        let (early, late) = self.others().split_at(self.others().partition_point(|other| other.0.rank < 0));
        let rests = std::iter::successors(Some(self.usual), |rest| Some(rest & rest.wrapping_sub(1)));
        let usual = rests.map_while(|rest| Variable::ALL.get(rest.trailing_zeros() as usize).copied());
        early.iter().copied().chain(usual).chain(late.iter().copied())
    }

    #[inline]
    pub fn count(self) -> usize {
        self.usual.count_ones() as usize + self.others().len()
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.count() == 0
    }

    #[inline]
    pub fn contains(self, variable: Variable) -> bool {
        self.usual & variable.bit() != 0 || self.others().contains(&variable)
    }

    #[inline]
    pub fn position(self, variable: Variable) -> Option<usize> {
        match self.extension {
            None => {
                self.contains(variable).then(|| (self.usual & (variable.bit() - 1)).count_ones() as usize)
            }
            Some(_) => self.iter().position(|own| own == variable),
        }
    }

    /// The only variable, or the one that indexes the rows.
    #[inline]
    pub fn first(self) -> Option<Variable> {
        match self.extension {
            None => Variable::ALL.get(self.usual.trailing_zeros() as usize).copied(),
            Some(_) => self.iter().next(),
        }
    }

    /// The first variable within a row.
    pub fn second(self) -> Option<Variable> {
        if self.count() < 2 { None } else { self.iter().nth(1) }
    }

    #[inline]
    pub fn without(self, variable: Variable) -> Self {
        if !self.others().contains(&variable) {
            return Self { usual: self.usual & !variable.bit(), ..self };
        }
        Self::new(
            self.usual,
            self.others().iter().copied().filter(|own| *own != variable).collect(),
            self.modulus(),
        )
    }

    /// The union, with the first modulus that there is.
    #[inline]
    pub fn merged(self, other: Variables) -> Self {
        let usual = self.usual | other.usual;
        match (self.extension, other.extension) {
            (Some(a), Some(b)) if !std::ptr::eq(a, b) => {
                let mut others = [&a.others[..], &b.others].concat();
                others.sort();
                others.dedup();
                Self::new(usual, others, a.modulus.as_ref().or(b.modulus.as_ref()))
            }
            (a, b) => Self { usual, extension: a.or(b) },
        }
    }

    /// The union, unless the moduli differ.
    #[inline]
    pub fn union(self, other: Variables) -> Result<Self> {
        match (self.modulus(), other.modulus()) {
            (Some(a), Some(b)) if a != b => Err(Number::different_moduli(a, b)),
            _ => Ok(self.merged(other)),
        }
    }
}

impl From<Variable> for Variables {
    #[inline]
    fn from(variable: Variable) -> Self {
        match variable.bit() {
            0 => Self::new(0, vec![variable], None),
            usual => Self { usual, extension: None },
        }
    }
}

impl FromIterator<Variable> for Variables {
    fn from_iter<T: IntoIterator<Item = Variable>>(variables: T) -> Self {
        variables.into_iter().fold(Self::NONE, |all, one| all.merged(one.into()))
    }
}
