//! Exact scalars, special numbers, and the one door to big-integer kernels.

mod arithmetic;
pub(crate) mod convolution;
pub(crate) mod integer;
pub(crate) mod irrational;
mod kernel;
mod literal;
pub(crate) mod multimodular;
pub(crate) mod pentagonal;
pub(crate) mod reduction;
mod residue;
mod scalar;
mod scaled;
pub(crate) mod special;
pub(crate) mod splitting;

#[cfg(test)]
pub(crate) use kernel::lanes::on_each_instruction_set;
pub use scalar::Number;
pub(crate) use scaled::Scaled;
