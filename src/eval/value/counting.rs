//! In `sum(k = 0..n, t)` the variable n stands for a whole number. What treats it as a polynomial,
//! as `mod(n, 2)` and `n == 0` do, would give a formula that is wrong at those numbers.

use std::cell::Cell;

use super::Value;
use crate::base::{Error, Result, Signal};
use crate::poly::{Variable, Variables};

thread_local! {
    static COUNTED: Cell<Variables> = const { Cell::new(Variables::NONE) };
}

/// Runs `work` with just these variables standing for whole numbers.
pub(in crate::eval) fn counting<T>(variables: Variables, work: impl FnOnce() -> T) -> T {
    let _restore = scopeguard::guard(COUNTED.replace(variables), |outer| COUNTED.set(outer));
    work()
}

/// For the operand of an operation that does not commute with giving a variable a value.
pub(in crate::eval) fn refuse_counted(operand: &Value) -> Result<()> {
    let Value::Series(series) = operand else { return Ok(()) };
    series.variables().iter().find(|variable| COUNTED.get().contains(*variable)).map_or(Ok(()), |variable| {
        Err(Error::new(format!(
            "{variable} stands for a whole number here, and no formula in {variable} follows from this"
        ))
        .with_help("give it a value, or make the whole a function: `s(n) = ...`")
        .with_signal((variable == Variable::N).then_some(Signal::NeedsIndex)))
    })
}
