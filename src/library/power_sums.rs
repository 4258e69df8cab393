//! Bernoulli numbers and sums of powers.

use crate::base::Result;
use crate::eval::{Value, apply};
use crate::number::{Number, special};
use crate::poly::{self, Polynomial, Variable};

table! { "power sums";
    "bernoulli k" => Numeric(|a| Ok(special::bernoulli(a[0].to_count()?)?.into())),
        "The Bernoulli numbers, with B1 = -1/2.", "bernoulli 20", "-174611/330";
    "bernoulliPlus k" => Numeric(|a| bernoulli_plus(a[0].to_count()?)),
        "The Bernoulli numbers, with B1 = +1/2.", "map bernoulliPlus [0..2]", "[1, 1/2, 1/6]";
    "bernoulliPoly k [v]" => Family(|a| at_point(poly::bernoulli_polynomial(a[0].to_count()?)?, a.get(1))),
        "The Bernoulli polynomial of degree k, in x or at v.", "bernoulliPoly 2", "1/6 - x + x^2";
    "faulhaber m [v]" => Family(faulhaber),
        "The polynomial 1^m + 2^m + ... + x^m, in x or at v.", "faulhaber 2 10", "385";
}

fn in_x(coefficients: Vec<Number>) -> Value {
    Value::from(Polynomial::from_dense(Variable::X, coefficients)).in_ring(Variable::X.into())
}

fn at_point(coefficients: Vec<Number>, point: Option<&Value>) -> Result<Value> {
    let polynomial = in_x(coefficients);
    point.map_or_else(|| Ok(polynomial.clone()), |point| apply(&polynomial, std::slice::from_ref(point)))
}

fn bernoulli_plus(k: u64) -> Result<Value> {
    let number = special::bernoulli(k)?;
    Ok(if k == 1 { -&number } else { number }.into())
}

fn faulhaber(arguments: &[Value]) -> Result<Value> {
    let power = arguments[0].to_count()?;
    match arguments.get(1) {
        Some(Value::Number(last)) if last.is_gaussian() => Ok(poly::power_sum(power, last)?.into()),
        point => at_point(poly::faulhaber(power)?, point),
    }
}
