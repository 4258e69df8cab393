//! A value whose division by a factorial is deferred, which spares a gcd with that factorial.

use super::{Number, integer};

/// `value / factorial!`
#[derive(Clone, Debug)]
pub(crate) struct Scaled<T = Number> {
    pub value: T,
    pub factorial: u32,
}

impl<T> Scaled<T> {
    pub fn plain(value: T) -> Self {
        Self { value, factorial: 0 }
    }

    /// `factorial! / self.factorial!`: what the value must be multiplied by to stand over `factorial!`.
    pub fn factor_to(&self, factorial: u32) -> Number {
        let (from, to) = (u64::from(self.factorial), u64::from(factorial));
        if from <= to {
            integer::range_product(from + 1, to).into()
        } else {
            Number::from_coprime(1.into(), integer::range_product(to + 1, from))
        }
    }
}
