//! What a matrix asks of its entries.

use crate::base::{Limit, Result, budget};
use crate::number::{Number, convolution};

pub(crate) trait MatrixEntry: Clone {
    fn zero() -> Self;
    fn one() -> Self;
    fn add(&self, other: &Self) -> Result<Self>;
    fn sub(&self, other: &Self) -> Result<Self>;
    fn mul(&self, other: &Self) -> Result<Self>;
    fn neg(&self) -> Result<Self>;
    fn divide(&self, divisor: &Self) -> Result<Self>;

    fn as_number(&self) -> Option<&Number>;
    fn of_number(number: Number) -> Self;

    /// May be slow or fail unless the entry is exact.
    fn is_zero(&self) -> Result<bool>;

    /// Whether `is_zero` is quick and certain, here and for whatever is computed from such entries.
    fn is_exact(&self) -> bool;

    /// The size of the numbers inside, where known; it lets a huge power be refused early.
    fn bits(&self) -> u64 {
        0
    }

    /// The sum of the products of the pairs.
    fn dot(left: &[Self], right: &[Self]) -> Result<Self> {
        let mut sum = None::<Self>;
        for (a, b) in left.iter().zip(right) {
            budget::poll()?;
            if !a.is_plainly_zero()? && !b.is_plainly_zero()? {
                let product = a.mul(b)?;
                sum = Some(if let Some(sum) = sum { sum.add(&product)? } else { product });
            }
        }
        Ok(sum.unwrap_or_else(Self::zero))
    }

    /// Never starts a search.
    fn is_plainly_zero(&self) -> Result<bool> {
        Ok(self.is_exact() && self.is_zero()?)
    }

    fn signed(&self, negate: bool) -> Result<Self> {
        if negate { self.neg() } else { Ok(self.clone()) }
    }
}

impl MatrixEntry for Number {
    fn zero() -> Self {
        Self::ZERO
    }

    fn one() -> Self {
        Self::ONE
    }

    fn add(&self, other: &Self) -> Result<Self> {
        Ok(self + other)
    }

    fn sub(&self, other: &Self) -> Result<Self> {
        Ok(self - other)
    }

    fn mul(&self, other: &Self) -> Result<Self> {
        Limit::check_bits((self.bits() + other.bits()) as f64)?;
        Ok(self * other)
    }

    fn neg(&self) -> Result<Self> {
        Ok(-self)
    }

    fn divide(&self, divisor: &Self) -> Result<Self> {
        Number::divide(self, divisor)
    }

    fn as_number(&self) -> Option<&Number> {
        Some(self)
    }

    fn of_number(number: Number) -> Self {
        number
    }

    fn is_zero(&self) -> Result<bool> {
        Ok(Number::is_zero(self))
    }

    fn is_exact(&self) -> bool {
        true
    }

    fn bits(&self) -> u64 {
        Number::bits(self)
    }

    fn dot(left: &[Self], right: &[Self]) -> Result<Self> {
        budget::poll()?;
        Limit::check_bits(left.iter().zip(right).map(|(a, b)| a.bits() + b.bits()).max().unwrap_or(0) as f64)?;
        Ok(convolution::dot(left.iter().zip(right)))
    }
}
