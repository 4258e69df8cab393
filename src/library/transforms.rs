//! Transforms of sequences.

use crate::base::{Caveats, Limit, Result};
use crate::eval::Value;
use crate::eval::value::arithmetic::{on_terms, termwise};
use crate::number::Number;
use crate::poly::{self, Polynomial, Quotient, Variable};
use crate::series::Series;

table! { "transforms";
    "e2o f" => Series(|a| termwise(&a[0], Series::e2o)),
        "Multiplies term n by n!: from an exponential generating function to its sequence.", "take 5 (e2o (tan x))", "[0, 1, 0, 2, 0]";
    "o2e f" => Series(|a| termwise(&a[0], Series::o2e)), "Divides term n by n!.", "o2e [1, 1, 1, 1]", "[1, 1, 1/2, 1/6]";
    "delta f" => Prelude, "The differences f[n + 1] - f[n].", "take 4 (delta [k^2 | k <- nats])", "[1, 3, 5, 7]";
    "sigma f [k]" => Series(sigma), "The sums of the first 0, 1, 2, ... terms. Of a number, the sum of its divisors, or of their kth powers.", "take 5 (sigma pos)", "[0, 1, 3, 6, 10]";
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
        "The Euler transform, which counts multisets: the product of (1 - x^k)^-f[k] over k >= 1. The constant term of f plays no part.",
        "take 6 (eulerTransform starx)", "[1, 1, 2, 3, 5, 7]";
    "invEulerTransform f" => Series(|a| on_terms(&a[0], Series::inverse_euler_transform)),
        "The exponents whose Euler transform is f.", "take 6 (invEulerTransform (1/(1 - 2x)))", "[0, 2, 1, 2, 3, 6]";
}

fn sigma(arguments: &[Value]) -> Result<Value> {
    if matches!(arguments, [Value::Number(_)] | [_, _]) {
        return super::arithmetic::divisor_sum(
            &arguments[0],
            &arguments.get(1).map_or(Ok(Number::ONE), Value::to_number)?,
        );
    }
    if arguments[0].ring() == Variable::N.into() {
        Caveats::current().add("these are the running sums of a series in n; for the sum of divisors at each n, write `seq (sigma(...))`".into());
    }
    on_terms(&arguments[0], |series| {
        let variable = Series::from(series.first_variable());
        series.drop_terms(0)?.mul(&variable.div(&Series::from(1).sub(&variable)?)?)
    })
}

type Conversion = fn(&[Number]) -> Result<Vec<Number>>;

/// The polynomial that a linear map makes of these coefficients, which may hold other symbols.
fn converted(coefficients: &[Quotient], convert: Conversion, variable: Variable) -> Result<Series> {
    if let Some(numbers) = coefficients.iter().map(Quotient::as_constant).collect::<Option<Vec<_>>>() {
        return Ok(Polynomial::from_dense(variable, convert(&numbers)?).into());
    }
    let image = |(place, coefficient): (usize, &Quotient)| {
        let mut unit = vec![Number::ZERO; coefficients.len()];
        unit[place] = Number::ONE;
        coefficient.mul(&Polynomial::from_dense(variable, convert(&unit)?).into())
    };
    let mut images = coefficients.iter().enumerate().filter(|(_, own)| !own.is_zero()).map(image);
    Ok(images.try_fold(Quotient::from(Number::ZERO), |sum, image| sum.add(&image?))?.into())
}

fn in_other_basis(value: &Value, convert: Conversion) -> Result<Value> {
    termwise(value, |series| {
        let (polynomial, variable) = (Value::from(series.clone()).to_polynomial()?, series.variable());
        Limit::Length.check(polynomial.degree(variable) as u64)?;
        let coefficients =
            (0..=polynomial.degree(variable)).map(|n| polynomial.coefficient(variable, n).into());
        converted(&coefficients.collect::<Vec<_>>(), convert, variable)
    })
}

fn interpolate(arguments: &[Value]) -> Result<Value> {
    let values = arguments[0].to_list()?.values("interpolating polynomial")?;
    let exact = |value: &Value| match value.to_series()?.exact()? {
        Some(quotient) if !quotient.variables().contains(Variable::X) => Ok(quotient),
        _ => value.to_number().map(Quotient::from),
    };
    let series =
        converted(&values.iter().map(exact).collect::<Result<Vec<_>>>()?, poly::interpolate, Variable::X)?;
    Ok(series.in_ring(Variable::X.into()).into())
}
