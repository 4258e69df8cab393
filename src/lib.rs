//! Exact sequence algebra.
#![allow(dead_code, unused_imports)]
#![deny(unsafe_code)]

mod base;

mod number;

mod poly;

mod series;

mod guess;

mod syntax;

mod eval;

mod library;

mod render;

mod cli;

#[doc(hidden)]
pub use cli::main;
