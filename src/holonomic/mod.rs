//! Recurrences, closed forms, proofs and asymptotics, on one type: a linear operator with its first terms.
//!
//! Every operator carries the index from which it is proven to hold. Below that index the terms are computed
//! from the definition, so exceptions need no reasoning of their own.

mod asymptotics;
mod closed;
mod closure;
mod equation;
mod expression;
mod hypergeometric;
mod minimal;
mod operator;
mod proof;
mod rational_solutions;
mod recursion;
mod scripts;
mod sequence;
mod series;
mod summation;
mod tower;

pub(crate) use asymptotics::{Asymptotics, Subject};
pub(crate) use closed::{closed_form, factored, of_polynomial};
pub(crate) use expression::{Expression, Function, Kind, Named, Signs, Source, open_index};
pub(crate) use proof::{Verdict, of_sequences, of_series};
pub(crate) use recursion::{Recursion, Rule};
pub(crate) use scripts::{differential_script, recurrence_script};
pub(crate) use sequence::Holonomic;
pub(crate) use series::{Description, as_quotient, described, series_of};
pub(crate) use summation::endless_sum;

use crate::base::{Error, ErrorKind, Limit, Result};
use crate::poly::Variable;

const N: Variable = Variable::N;

fn not_holonomic(what: &str) -> Error {
    Error::new(format!("no linear recurrence follows from {what}"))
        .with_help("`guess` looks for a law in the terms, without a proof")
}

/// Refuses an amount above this share of the limit on searches.
fn within_search(what: &str, amount: u64, (times, over): (u64, u64)) -> Result<()> {
    let limit = Limit::Search.get().saturating_mul(times) / over;
    if amount <= limit {
        return Ok(());
    }
    let message = format!("{what} is too large: the limit is {limit}");
    Err(Error::of_kind(ErrorKind::Limit, message).with_help(Limit::Search.how_to_raise()))
}

fn check_order(order: usize) -> Result<()> {
    within_search("the order of the equation", order as u64, (1, 10))
}
