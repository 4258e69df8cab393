//! The built-ins, on formulas.

use std::rc::Rc;

use super::analysis::{Meaning, formula, substitution};
use crate::base::Result;
use crate::eval::value::Value;
use crate::eval::value::builtin::{Builtin, Nature};
use crate::eval::value::symbolic::cannot_tell;
use crate::holonomic::{Expression, Function, Holonomic, Kind, Named, Signs, Source};
use crate::number::Number;
use crate::poly::{Polynomial, Variable};

/// A function of which only the values are known. A truth counts as 1 or 0.
fn by_values(builtin: &Builtin, arguments: &[Expression]) -> Result<Expression> {
    let own = builtin.clone();
    let run = move |numbers: &[Number]| match own
        .call(&numbers.iter().cloned().map(Value::from).collect::<Vec<_>>())?
    {
        Value::Truth(truth) => Ok(i64::from(truth.holds).into()),
        value => value.to_number(),
    };
    Expression::call(
        Function::Named(Rc::new(Named { name: builtin.name.into(), run: Box::new(run) })),
        arguments,
    )
}

/// A function of its first argument that obeys this recurrence from 0 on.
fn recurrent(builtin: &Builtin, arguments: &[Expression], recurrence: Vec<Polynomial>) -> Result<Expression> {
    let term = by_values(builtin, &[&[Variable::N.into()], &arguments[1..]].concat())?;
    let own = term.clone();
    let derive = move || {
        let own = own.clone();
        Holonomic::with_recurrence(recurrence.clone(), 0, move |n| own.term(n))
    };
    Expression::new(Kind::Entry(Source::new(move |n| term.term(n), derive), arguments[0].clone()))
}

fn harmonic_recurrence(order: u64) -> Result<Vec<Polynomial>> {
    let [lower, upper] =
        [1, 2].map(|shift| Polynomial::from_dense(Variable::N, vec![shift.into(), Number::ONE]).pow(order));
    let (lower, upper) = (lower?, upper?);
    Ok(vec![lower.clone(), lower.add(&upper)?.neg(), upper])
}

pub(super) fn call(builtin: &Builtin, operands: &[Value]) -> Result<Meaning> {
    if let (Nature::Family, [degree, point]) = (builtin.nature, operands)
        && !degree.is_symbolic()
    {
        let polynomial = (builtin.run)(std::slice::from_ref(degree))?;
        return substitution(&polynomial, &[Variable::X], std::slice::from_ref(point)).map(Meaning::Number);
    }
    if !matches!(builtin.nature, Nature::Numeric | Nature::Polynomial | Nature::Analytic) {
        return Err(cannot_tell());
    }
    let arguments = operands.iter().map(formula).collect::<Result<Vec<_>>>()?;
    let (one, known) = (Expression::from(1), |function| Expression::call(function, &arguments));
    let modulo = |dividend: &Expression, modulus: i64| {
        Expression::call(Function::Mod, &[dividend.clone(), modulus.into()])
    };
    let is_negative = |value: &Expression| value.test(Signs::NEGATIVE);
    Ok(Meaning::Number(match (builtin.name, &arguments[..]) {
        ("factorial", _) => known(Function::Factorial)?,
        ("doubleFactorial", _) => known(Function::DoubleFactorial)?,
        ("gamma", _) => known(Function::Gamma)?,
        ("binomial", _) => known(Function::Binomial)?,
        ("rise", _) => known(Function::Rise)?,
        ("fall", [top, count]) => {
            Expression::call(Function::Rise, &[top.sub(count)?.add(&one)?, count.clone()])?
        }
        ("floor", [value]) => value.floor()?,
        ("ceil", [value]) => value.ceil()?,
        ("above", [limit]) => limit.floor()?.add(&one)?,
        ("below", [limit]) => limit.ceil()?.sub(&one)?,
        ("mod", _) => known(Function::Mod)?,
        ("div", [a, b]) => a.div(b)?.floor()?,
        ("even" | "odd", [value]) => {
            return modulo(value, 2)?
                .sub(&i64::from(builtin.name == "odd").into())?
                .test(Signs::ZERO)
                .map(Meaning::Truth);
        }
        ("isPrime", _) => return by_values(builtin, &arguments).map(Meaning::Truth),
        ("abs", [value]) if value.as_polynomial().is_some_and(|own| own.numerator().is_rational()) => {
            is_negative(value)?.choose(&value.neg()?, value)?
        }
        ("min", [first, rest @ ..]) => rest
            .iter()
            .try_fold(first.clone(), |least, next| is_negative(&next.sub(&least)?)?.choose(next, &least))?,
        ("max", [first, rest @ ..]) => rest
            .iter()
            .try_fold(first.clone(), |most, next| is_negative(&most.sub(next)?)?.choose(next, &most))?,
        ("exp", [exponent]) => Expression::from(Number::ONE.exp()?).pow(exponent)?,
        ("sqrt", [base]) => base.pow(&Number::ratio(1, 2).into())?,
        ("sin" | "cos", [angle]) if let Some(turns) = in_half_turns(angle)? => {
            by_values(builtin, &[modulo(&turns, 2)?.mul(&Number::pi().into())?])?
        }
        ("catalan", [k]) => {
            let [above, below] = [[-2, -4], [2, 1]]
                .map(|line| Polynomial::from_dense(Variable::N, line.map(Number::from).into()));
            recurrent(builtin, std::slice::from_ref(k), vec![above, below])?
        }
        ("fibonacci", _) => recurrent(
            builtin,
            &arguments,
            [-1, -1, 1].map(|weight| Polynomial::constant(weight.into())).into(),
        )?,
        ("harmonic", [_, rest @ ..])
            if let Some(order @ 1..=100) =
                rest.first().map_or(Some(1), |order| order.as_number()?.to_i64()) =>
        {
            recurrent(builtin, &arguments, harmonic_recurrence(order as u64)?)?
        }
        ("Mod" | "lift" | "approx", _) => return Err(cannot_tell()),
        _ => by_values(builtin, &arguments)?,
    }))
}

/// The angle over pi, if that has rational coefficients.
fn in_half_turns(angle: &Expression) -> Result<Option<Expression>> {
    let turns = angle.div(&Number::pi().into())?;
    Ok(turns.as_polynomial().is_some_and(|own| own.numerator().is_rational()).then_some(turns))
}
