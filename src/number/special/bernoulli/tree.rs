//! The Chinese remainder theorem for many small primes, on a tree of their products.

use num_bigint::BigInt;
use num_traits::One;

use crate::base::{Result, budget};
use crate::number::integer;
use crate::number::special::Field;
use crate::number::special::factorial::product;

const PRIMES_PER_LEAF: usize = 16;

pub(super) struct Tree {
    modulus: BigInt,
    halves: Option<Box<[Tree; 2]>>,
    /// In a leaf, for each prime, the inverse of the product of all the whole tree's other primes.
    weights: Vec<u64>,
}

impl Tree {
    pub fn new(primes: &[u64]) -> Result<Self> {
        let mut tree = Self::products(primes)?;
        tree.weigh(primes, &BigInt::one())?;
        Ok(tree)
    }

    pub fn modulus(&self) -> &BigInt {
        &self.modulus
    }

    fn products(primes: &[u64]) -> Result<Self> {
        budget::poll()?;
        if primes.len() <= PRIMES_PER_LEAF {
            return Ok(Self { modulus: product(primes)?, halves: None, weights: Vec::new() });
        }
        let (low, high) = primes.split_at(primes.len() / 2);
        let halves = [Self::products(low)?, Self::products(high)?];
        let modulus = integer::mul(&halves[0].modulus, &halves[1].modulus);
        Ok(Self { modulus, halves: Some(Box::new(halves)), weights: Vec::new() })
    }

    /// `outside` is congruent to the product of the primes that are not below this node.
    fn weigh(&mut self, primes: &[u64], outside: &BigInt) -> Result<()> {
        budget::poll()?;
        let Some([left, right]) = self.halves.as_deref_mut() else {
            let weight = |&p: &u64| {
                let field = Field::new(p);
                let others = primes.iter().filter(|&&q| q != p);
                field.inverse(others.fold(field.residue(outside), |product, &q| field.mul(product, q)))
            };
            self.weights = primes.iter().map(weight).collect();
            return Ok(());
        };
        let (low, high) = primes.split_at(primes.len() / 2);
        let narrowed = |own: &BigInt, other: &BigInt| {
            integer::div_rem(&integer::mul(&integer::div_rem(outside, own).1, other), own).1
        };
        left.weigh(low, &narrowed(&left.modulus, &right.modulus))?;
        right.weigh(high, &narrowed(&right.modulus, &left.modulus))
    }

    /// A number with these residues, each given after its prime in the tree's order.
    pub fn combine(&self, residues: &[(u64, u64)]) -> Result<BigInt> {
        budget::poll()?;
        let Some([left, right]) = self.halves.as_deref() else {
            let term =
                |(&(p, residue), weight): (&(u64, u64), &u64)| &self.modulus / p * (residue * weight % p);
            return Ok(residues.iter().zip(&self.weights).map(term).sum());
        };
        let (low, high) = residues.split_at(residues.len() / 2);
        Ok(integer::mul(&left.combine(low)?, &right.modulus)
            + integer::mul(&right.combine(high)?, &left.modulus))
    }
}
