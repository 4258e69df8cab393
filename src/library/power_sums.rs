//! Bernoulli numbers and sums of powers.

use super::Meaning::{Numeric, Whole};
use crate::base::Result;
use crate::eval::{Value, apply};
use crate::number::{Number, special};
use crate::poly::{self, Polynomial, Variable};

table! { "power sums";
    "bernoulli k" => Numeric(|a| Ok(special::bernoulli(a[0].to_count()?)?.into())),
        "The Bernoulli numbers, with B1 = -1/2.", "bernoulli 20", "-174611/330";
    "bernoulliPlus k" => Numeric(|a| bernoulli_plus(a[0].to_count()?)),
        "The Bernoulli numbers, with B1 = +1/2.", "map bernoulliPlus [0..2]", "[1, 1/2, 1/6]";
    "bernoulliPoly k" => Whole(|a| poly::bernoulli_polynomial(a[0].to_count()?).map(in_x)),
        "The Bernoulli polynomial of degree k.", "bernoulliPoly 2", "1/6 - x + x^2";
    "faulhaber m ..." => Whole(faulhaber),
        "The polynomial 1^m + 2^m + ... + x^m. A second argument goes in the place of x.", "faulhaber 2 10", "385";
}

pub(super) fn in_x(coefficients: Vec<Number>) -> Value {
    Polynomial::from_dense(Variable::X, coefficients).into()
}

fn bernoulli_plus(k: u64) -> Result<Value> {
    let number = special::bernoulli(k)?;
    Ok(if k == 1 { -&number } else { number }.into())
}

fn faulhaber(arguments: &[Value]) -> Result<Value> {
    let power = arguments[0].to_count()?;
    match &arguments[1..] {
        [] => poly::faulhaber(power).map(in_x),
        [Value::Number(last)] => Ok(poly::power_sum(power, last)?.into()),
        further => apply(&in_x(poly::faulhaber(power)?), further),
    }
}
