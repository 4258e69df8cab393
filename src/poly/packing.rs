//! Kronecker substitution: two exponents as one key, so that one-variable algorithms serve for two.

use num_integer::Integer;

use super::{Polynomial, Powers, Variables};
use crate::number::Number;

/// Keys add as exponents do, while second exponents stay below the width.
#[derive(Clone, Copy)]
pub(super) struct Packing {
    variables: Variables,
    width: i128,
}

/// The terms of a non-zero polynomial, keyed by their distance from the lowest.
pub(super) struct Packed {
    pub origin: i128,
    pub terms: Vec<(i128, Number)>,
}

impl Packing {
    /// With room for exponents up to `degrees`.
    pub fn new(variables: Variables, degrees: Powers) -> Self {
        Self { variables, width: i128::from(degrees.second) + 1 }
    }

    pub fn pack(self, polynomial: &Polynomial) -> Packed {
        let key = |powers: Powers| i128::from(powers.first) * self.width + i128::from(powers.second);
        let terms = polynomial.terms_in(self.variables);
        let origin = key(terms[0].0);
        Packed {
            origin,
            terms: terms.iter().map(|(powers, value)| (key(*powers) - origin, value.clone())).collect(),
        }
    }

    /// The keys must ascend.
    pub fn unpack(self, origin: i128, terms: impl IntoIterator<Item = (i128, Number)>) -> Polynomial {
        let powers = |key: i128| match self.width {
            1 => Powers::of_first(key as i64),
            width => Powers { first: (key / width) as i64, second: (key % width) as i64 },
        };
        let terms = terms.into_iter().filter(|(_, value)| !value.is_zero());
        Polynomial::from_sorted(
            self.variables,
            terms.map(|(key, value)| (powers(origin + key), value)).collect(),
        )
    }
}

impl Packed {
    pub fn span(&self) -> i128 {
        self.terms.last().map_or(0, |(key, _)| *key)
    }

    /// The greatest step that reaches every key; zero for a monomial.
    pub fn stride(&self) -> i128 {
        let mut stride = 0;
        for (key, _) in &self.terms {
            stride = key.gcd(&stride);
            if stride == 1 {
                break;
            }
        }
        stride
    }

    pub fn to_dense(&self, stride: i128) -> Vec<Number> {
        let mut dense = vec![Number::ZERO; (self.span() / stride) as usize + 1];
        for (key, value) in &self.terms {
            dense[(key / stride) as usize] = value.clone();
        }
        dense
    }
}

/// The keys of a dense vector.
pub(super) fn spread(dense: Vec<Number>, stride: i128) -> impl Iterator<Item = (i128, Number)> {
    dense.into_iter().enumerate().map(move |(index, value)| (index as i128 * stride, value))
}
