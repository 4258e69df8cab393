//! The exponents of one term of a polynomial.

use std::ops::{Deref, DerefMut};

use crate::base::{Error, ErrorKind, Result};

/// One exponent for each of the polynomial's variables, in their order. Terms compare lexicographically.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Powers {
    /// For up to two variables, with zeros for those that are missing.
    Few([i64; 2]),
    Many(Box<[i64]>),
}

impl Powers {
    #[inline]
    pub(super) fn of_first(first: i64) -> Self {
        Self::Few([first, 0])
    }

    #[inline]
    pub(super) fn zeros(count: usize) -> Self {
        if count <= 2 { Self::Few([0; 2]) } else { Self::Many(vec![0; count].into()) }
    }

    #[inline]
    pub(super) fn plus(&self, other: &Powers) -> Result<Self> {
        let mut sum = self.clone();
        for (own, added) in sum.iter_mut().zip(other.iter()) {
            *own = own.checked_add(*added).ok_or_else(exponent_overflow)?;
        }
        Ok(sum)
    }

    /// With the variable in this position left out.
    #[inline]
    pub(super) fn without(&self, position: usize) -> Self {
        match self {
            Self::Few(pair) => Self::of_first(pair[1 - position]),
            Self::Many(all) => all[..position].iter().chain(&all[position + 1..]).copied().collect(),
        }
    }

    pub fn total_degree(&self) -> i64 {
        self.iter().fold(0, |sum, exponent| sum.saturating_add(*exponent))
    }
}

impl FromIterator<i64> for Powers {
    #[inline]
    fn from_iter<T: IntoIterator<Item = i64>>(exponents: T) -> Self {
        let mut exponents = exponents.into_iter().fuse();
        let pair = [(); 2].map(|()| exponents.next().unwrap_or(0));
        match exponents.next() {
            None => Self::Few(pair),
            Some(third) => Self::Many(pair.into_iter().chain([third]).chain(exponents).collect()),
        }
    }
}

impl Deref for Powers {
    type Target = [i64];

    #[inline]
    fn deref(&self) -> &[i64] {
        match self {
            Self::Few(pair) => pair,
            Self::Many(all) => all,
        }
    }
}

impl DerefMut for Powers {
    #[inline]
    fn deref_mut(&mut self) -> &mut [i64] {
        match self {
            Self::Few(pair) => pair,
            Self::Many(all) => all,
        }
    }
}

pub(super) fn exponent_overflow() -> Error {
    Error::of_kind(ErrorKind::Limit, format!("an exponent is too large: the limit is {}", i64::MAX))
}
