//! Special numbers: factorials and their kin, primes, Stirling and Bernoulli numbers.

mod bernoulli;
mod factorial;
mod factors;
mod field;
mod fractions;
mod large_factors;
mod partitions;
mod primes;
mod share;
mod sieve;
mod stirling;
mod stirling_rows;
#[cfg(test)]
mod tests;

pub(crate) use bernoulli::{bernoulli, bernoulli_table};
pub(crate) use factorial::{binomial, double_factorial, factorial, falling};
pub(crate) use factors::{divisors, factorise, is_prime, visit_factors};
pub(crate) use field::Field;
pub(crate) use fractions::{PartialFractions, harmonic};
pub(crate) use large_factors::{is_probable_prime, prime_factors};
pub(crate) use partitions::partitions;
pub(crate) use primes::{nth_prime, prime_count};
pub(crate) use share::map_shared;
pub(crate) use stirling::{stirling1, stirling2};
