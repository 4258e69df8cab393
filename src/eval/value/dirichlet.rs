//! Dirichlet series among the other values. The `s` that `dirichlet` binds is a variable, and a power of
//! a number or `zeta` turns a linear expression in it into such a series.

use super::Value;
use super::symbolic::Operation;
use crate::base::{Error, Result};
use crate::number::Number;
use crate::poly::Variable;
use crate::series::dirichlet::Dirichlet;
use crate::series::{Coefficient, Series};

fn misplaced() -> Error {
    Error::new("a power series in s does not mix with a Dirichlet series").with_help(
        "s may stand only in a linear exponent of a number and in zeta, as in `2^(1 - s)` or `zeta(2s - 1)`",
    )
}

/// The slope and the rest of `slope*s + rest`, if the value has s in it.
pub(crate) fn as_linear(value: &Value) -> Result<Option<(Number, Series)>> {
    let Value::Series(series) = value else { return Ok(None) };
    if !series.variables().contains(Variable::S) {
        return Ok(None);
    }
    let polynomial = series
        .polynomial()?
        .filter(|polynomial| polynomial.degree(Variable::S) == 1)
        .ok_or_else(misplaced)?;
    let slope = polynomial.coefficient(Variable::S, 1).as_constant().ok_or_else(misplaced)?;
    Ok(Some((slope, polynomial.coefficient(Variable::S, 0).into())))
}

/// `base^(slope*s + rest)`
pub(super) fn power_of_number(base: &Number, (slope, rest): (Number, Series)) -> Result<Value> {
    let index = base
        .is_positive()
        .then(|| base.power(&-&slope))
        .transpose()?
        .filter(Number::is_positive)
        .ok_or_else(|| {
            Error::new(format!(
                "a Dirichlet series has only powers r^s of positive rationals, and ({base})^({slope}) is none"
            ))
            .with_help("write a sign as `(-1)^n/n^s`")
        })?;
    Dirichlet::monomial(Series::from(base.clone()).pow_series(&rest)?.into(), index).map(Value::from)
}

pub(crate) fn zeta((slope, rest): (Number, Series)) -> Result<Value> {
    let slope = slope.to_i64().and_then(|slope| u32::try_from(slope).ok()).ok_or_else(|| {
        Error::new("zeta is a Dirichlet series only at a positive whole multiple of s, plus a shift")
            .with_help("write it as in `zeta(2s - 1)`")
    })?;
    Ok(Dirichlet::zeta(slope, rest).into())
}

impl Value {
    fn to_dirichlet_coefficient(&self) -> Result<Coefficient> {
        match self.to_coefficient()? {
            Coefficient::Row(row) if row.variables().contains(Variable::S) => Err(misplaced()),
            coefficient => Ok(coefficient),
        }
    }

    pub fn to_dirichlet(&self) -> Result<Dirichlet> {
        match self.clone().settle()? {
            Value::Dirichlet(series) => Ok(Dirichlet::clone(&series)),
            other => Dirichlet::monomial(other.to_dirichlet_coefficient()?, Number::ONE),
        }
    }
}

/// At least one of the two is a Dirichlet series.
pub(super) fn operate(operation: Operation, a: &Value, b: &Value) -> Result<Value> {
    let series = match (operation, b) {
        (Operation::Add, _) => a.to_dirichlet()?.add(&b.to_dirichlet()?),
        (Operation::Multiply, _) => a.to_dirichlet()?.mul(&b.to_dirichlet()?),
        (Operation::Divide, _) => a.to_dirichlet()?.mul(&b.to_dirichlet()?.pow(&(-1).into())?),
        (Operation::Power, Value::Dirichlet(exponent)) => {
            a.to_dirichlet()?.apply(Series::log)?.mul(exponent)?.apply(Series::exp)
        }
        (Operation::Power, _) => a.to_dirichlet()?.pow(&b.to_dirichlet_coefficient()?),
        _ => Err(Error::new("this product takes sequences, not Dirichlet series")
            .with_help("put `dirichlet` around each factor")),
    };
    series.map(Value::from)
}

/// The derivative in s.
pub(crate) fn derivative(series: &Dirichlet) -> Value {
    series.map_terms(|index, value| Ok(value.scale(&-&index.log()?))).into()
}

/// `zeta'(v)`
pub(super) fn zeta_prime(arguments: &[Value]) -> Result<Value> {
    let linear = as_linear(&arguments[0])?.ok_or_else(|| {
        Error::new("the derivative of zeta is known only as a Dirichlet series")
            .with_help("write it as in `dirichlet(zeta'(s))`")
    })?;
    let slope = linear.0.clone();
    super::arithmetic::div(derivative(&zeta(linear)?.to_dirichlet()?), slope.into())
}
