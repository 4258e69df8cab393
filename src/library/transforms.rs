//! Transforms of sequences.

use super::power_sums::in_x;
use crate::base::{Error, Result};
use crate::eval::Value;
use crate::eval::value::arithmetic::{on_terms, termwise};
use crate::number::Number;
use crate::poly::{self, Polynomial};
use crate::series::Series;

table! { "transforms";
    "e2o f" => Series(|a| termwise(&a[0], Series::e2o)),
        "Multiplies term n by n!: from an exponential generating function to its sequence.", "take 5 (e2o (tan x))", "[0, 1, 0, 2, 0]";
    "o2e f" => Series(|a| termwise(&a[0], Series::o2e)), "Divides term n by n!.", "o2e [1, 1, 1, 1]", "[1, 1, 1/2, 1/6]";
    "delta f" => Prelude, "The differences f[n + 1] - f[n].", "take 4 (delta [k^2 | k <- nats])", "[1, 3, 5, 7]";
    "sigma f" => Series(sigma), "The sums of the first 0, 1, 2, ... terms.", "take 5 (sigma pos)", "[0, 1, 3, 6, 10]";
    "h2i f" => Series(|a| on_terms(&a[0], |f| f.binomial_transform(-1))),
        "The Newton coefficients: the first term of each repeated difference.", "take 4 (h2i [k^2 | k <- nats])", "[0, 1, 2, 0]";
    "i2h f" => Series(|a| on_terms(&a[0], |f| f.binomial_transform(1))),
        "The binomial transform, which undoes `h2i`.", "take 4 (i2h starx)", "[1, 2, 4, 8]";
    "shInv f" => Prelude, "The inverse under the shuffle product `|><|`.", "take 5 (shInv (1 - x))", "[1, 1, 2, 6, 24]";
    "shPow f r" => Prelude, "A power under the shuffle product.", "take 4 (shPow starx 3)", "[1, 3, 9, 27]";
    "toFacPoly p" => Series(|a| in_other_basis(&a[0], poly::to_falling)),
        "The coefficients of a polynomial on the falling powers `fall x k`.", "toFacPoly (x^3)", "x + 3*x^2 + x^3";
    "fromFacPoly p" => Series(|a| in_other_basis(&a[0], poly::from_falling)),
        "The polynomial with these coefficients on the falling powers.", "fromFacPoly (x^2)", "-x + x^2";
    "interpolate values" => Series(interpolate),
        "The polynomial of least degree with these values at 0, 1, 2, ...", "interpolate [0, 1, 4]", "x^2";
    "eulerTransform f" => Series(|a| on_terms(&a[0], Series::euler_transform)),
        "The product of (1 - x^k)^-f[k] over k >= 1. The constant term of f plays no part.",
        "take 6 (eulerTransform starx)", "[1, 1, 2, 3, 5, 7]";
    "invEulerTransform f" => Series(|a| on_terms(&a[0], Series::inverse_euler_transform)),
        "The exponents whose Euler transform is f.", "take 6 (invEulerTransform (1/(1 - 2x)))", "[0, 2, 1, 2, 3, 6]";
}

fn sigma(arguments: &[Value]) -> Result<Value> {
    if let Value::Number(_) = arguments[0] {
        return Err(Error::new("`sigma` gives the running sums of a sequence, but this is a number")
            .with_help("for the sum of the divisors of k, write `sum (divisors k)`"));
    }
    on_terms(&arguments[0], |series| {
        let variable = Series::from(series.first_variable());
        series.drop_terms(0)?.mul(&variable.div(&Series::from(1).sub(&variable)?)?)
    })
}

fn in_other_basis(value: &Value, convert: fn(&[Number]) -> Result<Vec<Number>>) -> Result<Value> {
    termwise(value, |series| {
        let (polynomial, variable) = (Value::from(series.clone()).to_polynomial()?, series.variable());
        let coefficients = (0..=polynomial.degree(variable)).map(|n| series.number(n));
        crate::base::Limit::Length.check(polynomial.degree(variable) as u64)?;
        Ok(Polynomial::from_dense(variable, convert(&coefficients.collect::<Result<Vec<_>>>()?)?).into())
    })
}

fn interpolate(arguments: &[Value]) -> Result<Value> {
    let values = arguments[0].to_list()?.values("interpolating polynomial")?;
    poly::interpolate(&values.iter().map(Value::to_number).collect::<Result<Vec<_>>>()?).map(in_x)
}
