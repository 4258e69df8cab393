//! Sums, products, derivatives and integrals of polynomials.

use std::cmp::Ordering;

use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::packing::{Packed, Packing, spread};
use super::{Polynomial, Variable, Variables, dense};
use crate::base::{Limit, Result, budget};
use crate::number::{Number, convolution, integer};

/// Up to this many products of terms, sorting them beats any set-up.
const FEW_PRODUCTS: usize = 32;

impl Polynomial {
    pub fn add(&self, other: &Self) -> Result<Self> {
        let variables = self.variables().union(other.variables())?;
        if (self.is_zero() || other.is_zero()) && variables.modulus().is_none() {
            return Ok(if self.is_zero() { other } else { self }.clone());
        }
        let (left, right) = (self.terms_in(variables), other.terms_in(variables));
        let (mut left, mut right) = (&*left, &*right);
        let mut terms = Vec::with_capacity(left.len() + right.len());
        while let (Some(a), Some(b)) = (left.first(), right.first()) {
            let order = a.0.cmp(&b.0);
            terms.push(match order {
                Ordering::Less => a.clone(),
                Ordering::Greater => b.clone(),
                Ordering::Equal => budget::poll().map(|()| (a.0.clone(), &a.1 + &b.1))?,
            });
            left = &left[usize::from(order.is_le())..];
            right = &right[usize::from(order.is_ge())..];
        }
        terms.extend(left.iter().chain(right).cloned());
        Limit::Length.check(terms.len() as u64)?;
        Ok(Self::from_sorted(variables, terms))
    }

    pub fn sub(&self, other: &Self) -> Result<Self> {
        self.add(&other.neg())
    }

    pub fn sum(parts: Vec<Polynomial>) -> Result<Self> {
        let variables = parts.iter().try_fold(Variables::NONE, |all, part| all.union(part.variables()))?;
        let mut terms = Vec::new();
        for part in parts {
            budget::poll()?;
            terms.extend_from_slice(&part.terms_in(variables));
        }
        let sum = Self::from_unsorted(variables, terms);
        Limit::Length.check(sum.term_count() as u64)?;
        Ok(sum)
    }

    pub fn neg(&self) -> Self {
        self.scale(&(-1).into())
    }

    pub fn scale(&self, factor: &Number) -> Self {
        if factor.is_one() {
            return self.clone();
        }
        let terms = self.terms().map(|(powers, value)| {
            budget::abandon_on(budget::poll());
            (powers.clone(), value * factor)
        });
        let modulus = factor.modulus().or_else(|| self.variables().modulus().cloned());
        Self::from_sorted(self.variables().with_modulus(modulus.as_ref()), terms.collect())
    }

    /// The multiple whose lowest term has coefficient 1.
    pub(super) fn normalised(&self) -> Result<Self> {
        Ok(if self.is_zero() { self.clone() } else { self.scale(&self.lowest_coefficient().inverse()?) })
    }

    /// The multiple whose coefficients are Gaussian integers that no rational prime divides.
    pub fn primitive(&self) -> Result<Self> {
        let whole = self.scale(&dense::common_denominator(self.terms().map(|(_, value)| value))?.into());
        let mut content = Number::ZERO;
        for part in whole.terms().flat_map(|(_, value)| [value.re(), value.im()]) {
            budget::poll()?;
            content = match (content.to_i64(), part.to_i64()) {
                (Some(a), Some(b)) if b > i64::MIN => a.gcd(&b).into(),
                _ => {
                    integer::gcd(&content.integer().unwrap_or_default(), &part.integer().unwrap_or_default())
                        .into()
                }
            };
            if content.is_one() {
                return Ok(whole.clone());
            }
        }
        whole.map_numbers(|value| value.divide(&content))
    }

    /// The same multiple of each, such that all coefficients are whole and have no common factor.
    pub fn jointly_primitive(all: Vec<Self>) -> Result<Vec<Self>> {
        let numbers: Vec<_> = all.iter().flat_map(Self::terms).map(|(_, value)| value.clone()).collect();
        let joint = Self::from_dense(Variable::X, numbers);
        if joint.is_zero() || !joint.is_gaussian() {
            return Ok(all);
        }
        let factor = joint.primitive()?.lowest_coefficient().divide(&joint.lowest_coefficient())?;
        Ok(all.iter().map(|own| own.scale(&factor)).collect())
    }

    pub fn mul(&self, other: &Self) -> Result<Self> {
        Limit::check_bits((self.height_bits() + other.height_bits()) as f64)?;
        if let Some(factor) = other.as_constant() {
            return Ok(self.scale(&factor));
        }
        if let Some(factor) = self.as_constant() {
            return Ok(other.scale(&factor));
        }
        let variables = self.variables().union(other.variables())?;
        let degrees = self.degrees_in(variables).plus(&other.degrees_in(variables))?;
        let products = self.term_count() * other.term_count();
        let is_long = products > FEW_PRODUCTS && self.term_count().min(other.term_count()) > 2;
        let Some(packing) = is_long.then(|| Packing::new(variables, degrees)).flatten() else {
            return self.mul_term_by_term(other, variables);
        };
        let (a, b) = (packing.pack(self), packing.pack(other));
        let stride = a.stride().gcd(&b.stride());
        let length = (a.span() + b.span()) / stride + 1;
        let is_dense =
            length <= 2 * (a.terms.len() + b.terms.len()) as i128 || length <= products as i128 / 8;
        if !is_dense {
            return Ok(packing.unpack(a.origin + b.origin, sparse_product(&a, &b)?));
        }
        Limit::Length.check(length as u64)?;
        budget::reserve((length as u64).saturating_mul(16 + (self.mean_bits() + other.mean_bits()) / 8))?;
        let left = a.to_dense(stride);
        let product = if self == other {
            convolution::multiply(&left, &left)
        } else {
            convolution::multiply(&left, &b.to_dense(stride))
        };
        Ok(packing.unpack(a.origin + b.origin, spread(product, stride)))
    }

    fn mean_bits(&self) -> u64 {
        self.terms().map(|(_, value)| value.bits()).sum::<u64>() / self.term_count() as u64
    }

    fn mul_term_by_term(&self, other: &Self, variables: Variables) -> Result<Self> {
        let (short, long) =
            if self.term_count() <= other.term_count() { (self, other) } else { (other, self) };
        let (short, long) = (short.terms_in(variables), long.terms_in(variables));
        Limit::Length.check((short.len() * long.len()) as u64 / 2)?;
        let mut terms = Vec::with_capacity(short.len() * long.len());
        for (i, a) in short.iter() {
            for (j, b) in long.iter() {
                budget::poll()?;
                terms.push((i.plus(j)?, a * b));
            }
        }
        let product = Self::from_unsorted(variables, terms);
        Limit::Length.check(product.term_count() as u64)?;
        Ok(product)
    }

    pub fn derivative(&self, variable: Variable) -> Self {
        let Some(position) = self.variables().position(variable) else { return self.scale(&Number::ZERO) };
        let terms = self.terms().filter(|(powers, _)| powers[position] > 0).map(|(powers, value)| {
            budget::abandon_on(budget::poll());
            let mut lowered = powers.clone();
            lowered[position] -= 1;
            (lowered, value * &powers[position].into())
        });
        Self::from_sorted(self.variables(), terms.collect())
    }

    /// The integral from zero.
    pub fn integral(&self, variable: Variable) -> Result<Self> {
        let raised = self.shift(variable, 1)?;
        let position = raised.variables().position(variable).unwrap_or(0);
        let terms = raised.terms().map(|(powers, value)| {
            budget::poll()?;
            Ok((powers.clone(), value.divide(&powers[position].into())?))
        });
        Ok(Self::from_sorted(raised.variables(), terms.collect::<Result<_>>()?))
    }
}

fn sparse_product(a: &Packed, b: &Packed) -> Result<Vec<(i128, Number)>> {
    let mut sums = FxHashMap::<i128, Number>::default();
    for (i, a) in &a.terms {
        for (j, b) in &b.terms {
            budget::poll()?;
            let sum = sums.entry(i + j).or_insert(Number::ZERO);
            *sum = &*sum + &(a * b);
        }
        Limit::Length.check(sums.len() as u64)?;
    }
    let mut terms: Vec<_> = sums.into_iter().collect();
    terms.sort_unstable_by_key(|(key, _)| *key);
    Ok(terms)
}
