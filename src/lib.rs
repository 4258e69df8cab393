//! Exact sequence algebra: lazy power series, and the equations that define them.
//!
//! A [`Session`] runs the language of the `seqalg` program, under limits of its own.
//!
//! ```
//! use seqalg::{ErrorKind, Format, Number, Session};
//!
//! let mut session = Session::new();
//! assert_eq!(session.run("b = 1 + x*b^2; take 5 b")?, "[1, 1, 2, 5, 14]\n");
//!
//! let square = session.evaluate("b^2")?;
//! assert_eq!(session.terms(&square, 3)?, [1, 2, 5].map(Number::from));
//!
//! let half = session.evaluate("b[1]/2")?;
//! assert_eq!(session.render(&half, Format::Latex)?, r"\frac{1}{2}");
//! assert_eq!(session.run("b(1)").unwrap_err().kind(), ErrorKind::Invalid);
//! # Ok::<(), seqalg::Error>(())
//! ```
//!
//! The engine beneath it is offered as [`Series`], whose terms are [`Number`]s; the rational ones convert
//! from and to the types of `num-bigint` and `num-rational`.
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
//!
//! The default features build the program (`cli`) and its Jupyter kernel (`kernel`). The library needs neither.
//! It must be built with `panic = "unwind"`, though nothing unwinds through a caller's code.
#![deny(unsafe_code, missing_docs)]
// The layouts for terminals and notebooks, and completion, have no other user.
#![cfg_attr(not(feature = "kernel"), allow(dead_code, unused_imports))]

mod base;

mod number;

mod poly;

mod series;

mod guess;

mod holonomic;

mod syntax;

mod eval;

mod oeis;

mod library;

mod render;

mod session;

#[cfg(feature = "kernel")]
mod kernel;

#[cfg(feature = "cli")]
mod cli;

mod api;

pub use api::{Series, Value};
pub use base::{Error, ErrorKind, Limit, Place, Result};
pub use number::Number;
pub use render::Format;
pub use session::Session;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main;

#[cfg(test)]
mod properties;
