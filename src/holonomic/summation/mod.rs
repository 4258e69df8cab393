//! Sums and products whose limits are linear in `n`, and endless sums of numbers.

mod endless;
mod lines;
mod telescoping;

use std::rc::Rc;

pub(crate) use endless::endless_sum;

use self::telescoping::Summand;
use super::closure::whole_line;
use super::hypergeometric::{Shape, past_crossing};
use super::operator::{Operator, linear};
use super::{Expression, Function, Holonomic, Kind, N, Signs, equation, not_holonomic, within_search};
use crate::base::{Result, stack};
use crate::number::Number;
use crate::poly::{Quotient, Variable};

/// The changes `k -> ±k + shear*n` that are tried, to free a sequence inside the term from `n`.
const SHEARS: [i64; 7] = [0, 1, -1, 2, -2, 3, -3];
/// A sum that always has at most this many terms is written out.
const WRITTEN_OUT: i64 = 10;

/// The sum as a formula without it.
pub(super) fn definite_sum(k: Variable, [first, last, term]: &[Expression; 3]) -> Result<Expression> {
    if let (Some((slope, low)), Some((same, high))) = (whole_line(first), whole_line(last))
        && slope == same
        && high - low < WRITTEN_OUT
    {
        return Expression::sum(
            (low..=high).map(|offset| term.at(k, linear(slope, offset)?)).collect::<Result<_>>()?,
        );
    }
    let sum = |factors: Vec<Expression>| {
        let (inner, outer): (Vec<_>, Vec<_>) = factors.into_iter().partition(|factor| factor.has(k));
        Expression::product(outer)?.mul(&stack::deeper(|| sum_of_product(k, [first, last], &inner))?)
    };
    Expression::sum(expanded(term, k)?.into_iter().map(sum).collect::<Result<_>>()?)
}

/// The term as a sum of products. A factor with just one index stays whole, and a choice becomes two tests.
fn expanded(term: &Expression, k: Variable) -> Result<Vec<Vec<Expression>>> {
    let times = |products: Vec<Vec<Expression>>, factor: &Expression| {
        let factors = stack::deeper(|| expanded(factor, k))?;
        within_search("the number of products in the term", (products.len() * factors.len()) as u64, (1, 5))?;
        Ok(products
            .iter()
            .flat_map(|left| factors.iter().map(move |right| [&left[..], right].concat()))
            .collect())
    };
    match term.kind() {
        Kind::Product(parts) => parts.iter().try_fold(vec![Vec::new()], times),
        Kind::Power(base, exponent)
            if let (Kind::Product(parts), Some(_)) = (base.kind(), exponent.as_whole()) =>
        {
            parts.iter().try_fold(vec![Vec::new()], |products, part| times(products, &part.pow(exponent)?))
        }
        _ if !term.has(k) || !term.has(N) || term.as_quotient()?.is_some() => Ok(vec![vec![term.clone()]]),
        Kind::Sum(parts) => {
            Ok(parts.iter().map(|part| expanded(part, k)).collect::<Result<Vec<_>>>()?.concat())
        }
        Kind::Power(base, exponent) if let Some(power @ 2..) = exponent.as_whole() => {
            (0..power).try_fold(vec![Vec::new()], |products, _| times(products, base))
        }
        Kind::Choice([test, then, otherwise]) => {
            let opposite = match test.kind() {
                Kind::Test(Signs(signs), tested) => tested.test(Signs(signs.map(|sign| !sign)))?,
                _ => test.choose(&0.into(), &1.into())?,
            };
            match test.kind() {
                Kind::Choice([inner, a, b]) => {
                    expanded(&inner.choose(&a.choose(then, otherwise)?, &b.choose(then, otherwise)?)?, k)
                }
                _ => expanded(&test.mul(then)?.add(&opposite.mul(otherwise)?)?, k),
            }
        }
        _ => Ok(vec![vec![term.clone()]]),
    }
}

fn sum_of_product(k: Variable, limits: [&Expression; 2], factors: &[Expression]) -> Result<Expression> {
    let term = Expression::product(factors.to_vec())?;
    let whole = Expression::from(Kind::Indexed {
        is_sum: true,
        index: k,
        parts: [limits[0].clone(), limits[1].clone(), term.clone()],
    });
    let terms = Rc::new(move |n| whole.term(n));
    for (shear, sign) in SHEARS.into_iter().flat_map(|shear| [(shear, 1), (shear, -1)]) {
        let moved = term.at(k, Quotient::from(k).scale(&sign.into()).add(&linear(shear, 0)?)?)?;
        let [first, last] = limits.map(|limit| limit.sub(&linear(shear, 0)?.into())?.mul(&sign.into()));
        let limits = if sign > 0 { [first?, last?] } else { [last?, first?] };
        if let Some(summand) = Summand::read(k, &moved, limits)? {
            return summand.sum(terms)?.minimised()?.entry(N.into());
        }
    }
    if let Some([left, right, outside]) = as_convolution(k, limits, factors)? {
        let product = equation::convolution(&Holonomic::of(&left)?, &Holonomic::of(&right)?)?;
        return product.minimised()?.entry(N.into())?.mul(&outside);
    }
    let period = term.period(k);
    if period == 1 {
        return Err(not_holonomic("the form of this sum"));
    }
    within_search("the period", period as u64, (1, 20))?;
    let class = |class: i64| {
        let [first, last] = limits.map(|limit| limit.sub(&class.into())?.div(&period.into()));
        let term = term.at(k, Quotient::from(k).scale(&period.into()).add(&class.into())?)?;
        Holonomic::of(&Expression::indexed(true, k, [first?, last?, term])?)?.entry(N.into())
    };
    Expression::sum((0..period).map(class).collect::<Result<_>>()?)
}

/// Formulas u, v and w in `n`, if the sum is `w(n)` times that of `u(k) v(n - k)` from 0 to `n`.
fn as_convolution(
    k: Variable,
    limits: [&Expression; 2],
    factors: &[Expression],
) -> Result<Option<[Expression; 3]>> {
    let (Some((0, first @ 0..)), Some((1, last @ ..=0))) = (whole_line(limits[0]), whole_line(limits[1]))
    else {
        return Ok(None);
    };
    let from = |least: i64| Expression::from(linear(1, -least)?).test(Signs([false, true, true]));
    let mut parts = [vec![from(first)?], vec![from(-last)?], Vec::new()];
    let mirrored = |factor: &Expression| factor.at(k, Quotient::from(N).sub(&k.into())?);
    let factorial = Expression::call(Function::Factorial, &[N.into()])?;
    for factor in factors {
        match factor.kind() {
            _ if !factor.has(N) => parts[0].push(factor.at(k, N.into())?),
            _ if !mirrored(factor)?.has(N) => parts[1].push(mirrored(factor)?.at(k, N.into())?),
            Kind::Call(Function::Binomial, arguments)
                if arguments[0].as_polynomial() == Some(&N.into())
                    && [arguments[1].clone(), mirrored(&arguments[1])?]
                        .iter()
                        .any(|bottom| bottom.as_polynomial() == Some(&k.into())) =>
            {
                for (part, power) in parts.iter_mut().zip([-1, -1, 1]) {
                    part.push(factorial.pow(&power.into())?);
                }
            }
            _ => return Ok(None),
        }
    }
    let [left, right, outside] = parts.map(Expression::product);
    Ok(Some([left?, right?, outside?]))
}

/// The product as a formula without it.
pub(super) fn definite_product(k: Variable, parts: &[Expression; 3]) -> Result<Expression> {
    let [first, last, factor] = parts;
    let refusal = || not_holonomic("a product of anything but a quotient of polynomials");
    let (Some(quotient), Some(lower), Some(upper)) =
        (factor.as_quotient()?, whole_line(first), whole_line(last))
    else {
        return Err(refusal());
    };
    let count = Expression::from(linear(upper.0 - lower.0, upper.1 - lower.1 + 1)?);
    if !factor.has(N) && lower.0 == 0 && upper.0 > 0 {
        within_search("the step of an index", upper.0 as u64, (1, 5))?;
        let gained = (1..=upper.0).try_fold(Quotient::from(1), |product, step| {
            product.mul(&quotient.at(k, linear(upper.0, upper.1 + step)?)?)
        })?;
        let from = past_crossing(count.as_polynomial().ok_or_else(refusal)?)?;
        let whole = Expression::from(Kind::Indexed { is_sum: false, index: k, parts: parts.clone() });
        let operator = Operator(vec![gained.numerator().neg(), gained.denominator().clone()]);
        return Holonomic::new(operator, from, Rc::new(move |n| whole.term(n)))?.entry(N.into());
    }
    let mut factors = vec![Expression::from(quotient.leading(k)?).pow(&count)?];
    for (side, sign) in [(quotient.numerator(), 1), (quotient.denominator(), -1)] {
        for (own, power) in side.factors_or_whole()?.factors.into_iter().filter(|(own, _)| own.has(k)) {
            let start = Quotient::new(own.clone(), own.leading(k))?.at(k, linear(lower.0, lower.1)?)?;
            let rise = Expression::call(Function::Rise, &[start.into(), count.clone()])?;
            if own.degree(k) > 1 || Shape::of(&rise)?.is_none() {
                return Err(refusal());
            }
            factors.push(rise.pow(&Number::from(power * sign).into())?);
        }
    }
    let product = count.test(Signs::NEGATIVE)?.choose(&1.into(), &Expression::product(factors)?)?;
    Holonomic::of(&product)?.entry(N.into())
}
