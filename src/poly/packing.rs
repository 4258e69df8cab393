//! Kronecker substitution: all exponents as one key, so that one-variable algorithms serve for several.

use num_integer::Integer;

use super::{Polynomial, Powers, Variables};
use crate::number::Number;

/// Keys add as exponents do, while each exponent after the first stays within its degree.
pub(super) struct Packing {
    variables: Variables,
    degrees: Powers,
}

/// The terms of a non-zero polynomial, keyed by their distance from the lowest.
pub(super) struct Packed {
    pub origin: i128,
    pub terms: Vec<(i128, Number)>,
}

impl Packing {
    /// With room for exponents up to `degrees`. There is always room for two variables.
    pub fn new(variables: Variables, degrees: Powers) -> Option<Self> {
        let size = degrees.iter().try_fold(1i128, |size, degree| size.checked_mul(i128::from(*degree) + 1));
        size.is_some_and(|size| size <= 1 << 126).then_some(Self { variables, degrees })
    }

    pub fn pack(&self, polynomial: &Polynomial) -> Packed {
        let key = |powers: &Powers| {
            let digits = powers.iter().zip(self.degrees.iter());
            digits.fold(0, |key, (exponent, degree)| key * (i128::from(*degree) + 1) + i128::from(*exponent))
        };
        let terms = polynomial.terms_in(self.variables);
        let origin = key(&terms[0].0);
        Packed {
            origin,
            terms: terms.iter().map(|(powers, value)| (key(powers) - origin, value.clone())).collect(),
        }
    }

    /// The keys must ascend.
    pub fn unpack(&self, origin: i128, terms: impl IntoIterator<Item = (i128, Number)>) -> Polynomial {
        let count = self.variables.count();
        let powers = |mut key: i128| {
            let mut powers = Powers::zeros(count);
            for position in (1..count).rev() {
                let width = i128::from(self.degrees[position]) + 1;
                (key, powers[position]) = (key / width, (key % width) as i64);
            }
            powers[0] = key as i64;
            powers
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
