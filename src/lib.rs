//! Exact sequence algebra: lazy power series, and the equations that define them.
//!
//! This crate is mainly the `seqalg` program. Its engine is offered as [`Series`], whose terms are
//! [`Number`]s; these convert from and to the types of `num-bigint` and `num-rational`.
//!
//! ```
//! use seqalg::{Number, Series};
//!
//! // The tangent is the integral of one plus its square.
//! let tangent = Series::define(|t| Series::polynomial([1]).add(&t.mul(t)?)?.integral())?;
//! assert_eq!(tangent.coefficient(5)?.to_string(), "2/15");
//! assert_eq!(tangent.coefficient(6)?, Number::from(0));
//! # Ok::<(), seqalg::Error>(())
//! ```
#![deny(unsafe_code, missing_docs)]

mod base;

mod number;

mod poly;

mod series;

mod guess;

mod syntax;

mod eval;

mod library;

mod render;

mod session;

mod cli;

mod api;

pub use api::Series;
pub use base::{Error, Result};
pub use number::Number;

#[doc(hidden)]
pub use cli::main;

#[cfg(test)]
mod properties;
