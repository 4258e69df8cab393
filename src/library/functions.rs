//! The elementary functions.

use crate::base::{Result, error::attempt};
use crate::eval::Value;
use crate::eval::value::arithmetic::{add, analytic, div, mul, pow, sub};
use crate::eval::value::chart::in_one_chart;
use crate::eval::value::matrices;
use crate::number::Number;
use crate::poly::Variable;
use crate::series::Elementary::{self, *};
use crate::series::Series;

table! { "functions";
    "sqrt f" => Analytic(|a| sqrt(&a[0])), "The square root that leads with a positive term.", "take 4 (sqrt(1 - 4x))", "[1, -2, -2, -4]";
    "exp f" => Analytic(|a| analytic(&a[0], Series::exp)),
        "The exponential, also of a matrix; `e^f` is the same.", "take 4 (exp x)", "[1, 1, 1/2, 1/6]";
    "log f" => Analytic(|a| around_one(&a[0], Series::log)),
        "The natural logarithm of a number, or of a series with a constant term.", "take 4 (log(1 + x))", "[0, 1, -1/2, 1/3]";
    "sin f" => Analytic(|a| of(Sin, a)), "The sine.", "take 4 (sin x)", "[0, 1, 0, -1/6]";
    "cos f" => Analytic(|a| of(Cos, a)), "The cosine.", "take 4 (cos x)", "[1, 0, -1/2, 0]";
    "tan f" => Analytic(|a| of(Tan, a)), "The tangent.", "take 4 (tan x)", "[0, 1, 0, 1/3]";
    "sec f" => Analytic(|a| one_over(Cos, a)), "1/cos f.", "take 4 (sec x)", "[1, 0, 1/2, 0]";
    "csc f" => Analytic(|a| one_over(Sin, a)), "1/sin f.", "csc(x)[1]", "1/6";
    "cot f" => Analytic(|a| one_over(Tan, a)), "1/tan f.", "cot(x)[1]", "-1/3";
    "sinh f" => Analytic(|a| of(Sinh, a)), "The hyperbolic sine.", "take 4 (sinh x)", "[0, 1, 0, 1/6]";
    "cosh f" => Analytic(|a| of(Cosh, a)), "The hyperbolic cosine.", "take 4 (cosh x)", "[1, 0, 1/2, 0]";
    "tanh f" => Analytic(|a| of(Tanh, a)), "The hyperbolic tangent.", "take 4 (tanh x)", "[0, 1, 0, -1/3]";
    "sech f" => Analytic(|a| one_over(Cosh, a)), "1/cosh f.", "take 4 (sech x)", "[1, 0, -1/2, 0]";
    "csch f" => Analytic(|a| one_over(Sinh, a)), "1/sinh f.", "csch(x)[1]", "-1/6";
    "coth f" => Analytic(|a| one_over(Tanh, a)), "1/tanh f.", "coth(x)[1]", "1/3";
    "asin f" => Analytic(asin), "The inverse sine.", "take 4 (asin x)", "[0, 1, 0, 1/6]";
    "acos f" => Analytic(|a| sub(div(Number::pi().into(), 2.into())?, asin(a)?)), "The inverse cosine.", "acos (1/2)", "1/3*pi";
    "atan f" => Analytic(|a| of(Atan, a)), "The inverse tangent.", "take 4 (atan x)", "[0, 1, 0, -1/3]";
    "asinh f" => Analytic(|a| of(Asinh, a)), "The inverse hyperbolic sine.", "take 4 (asinh x)", "[0, 1, 0, -1/6]";
    "acosh f" => Analytic(|a| acosh(&a[0])), "The inverse hyperbolic cosine.", "acosh (5/4)", "log(2)";
    "atanh f" => Analytic(|a| of(Atanh, a)), "The inverse hyperbolic tangent.", "take 4 (atanh x)", "[0, 1, 0, 1/3]";
    "lambertw f" => Analytic(|a| of(LambertW, a)), "The series W with W*exp(W) = f.", "take 4 (lambertw x)", "[0, 1, -1, 3/2]";
}

fn of(function: Elementary, arguments: &[Value]) -> Result<Value> {
    analytic(&arguments[0], |series| series.apply(function))
}

fn one_over(function: Elementary, arguments: &[Value]) -> Result<Value> {
    div(1.into(), of(function, arguments)?)
}

/// Around 1 and -1 it is a series in a square root.
fn asin(arguments: &[Value]) -> Result<Value> {
    let centre = match arguments[0].uncharted()?.0 {
        Value::Series(series) if series.as_constant().is_none() => {
            attempt(series.constant_number())?.flatten()
        }
        _ => None,
    };
    let Some(sign) = centre.filter(|centre| (centre * centre).is_one() && centre.is_rational()) else {
        return of(Asin, arguments);
    };
    let half_gap = div(sub(1.into(), mul(sign.clone().into(), arguments[0].clone())?)?, 2.into())?;
    let angle = mul(2.into(), of(Asin, &[sqrt(&half_gap)?])?)?;
    mul(sign.into(), sub(div(Number::pi().into(), 2.into())?, angle)?)
}

fn acosh(value: &Value) -> Result<Value> {
    let root = |step: i64| sqrt(&add(value.clone(), step.into())?);
    around_one(&add(value.clone(), mul(root(1)?, root(-1)?)?)?, Series::log)
}

fn sqrt(value: &Value) -> Result<Value> {
    match value {
        _ if matches!(value, Value::Matrix(_)) || value.is_charted_matrix() => {
            around_one(value, |series| series.pow(&Number::ratio(1, 2)))
        }
        _ => pow(value.clone(), Number::ratio(1, 2).into()),
    }
}

/// A function whose power series is at 1, so that a matrix must be near the identity.
fn around_one(value: &Value, function: fn(&Series) -> Result<Series>) -> Result<Value> {
    in_one_chart(std::slice::from_ref(value), |inner| {
        let Value::Matrix(matrix) = inner[0].clone().settle()? else { return analytic(&inner[0], function) };
        let shifted = function(&Series::from(Variable::X).add(&1.into())?)?;
        Ok(matrices::series_at(&shifted, &matrix.sub(&matrix.pow(0)?)?)?.into())
    })
}
