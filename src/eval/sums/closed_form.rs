//! Sums up to a variable. The term is evaluated on polynomials in its indices, or else refused.

use std::cell::RefCell;
use std::rc::Rc;

use super::Summand;
use crate::base::{Error, Limit, Result};
use crate::eval::value::Value;
use crate::eval::value::application::substitute;
use crate::eval::value::builtin::{Builtin, Nature};
use crate::eval::value::symbolic::{
    Analysis, Contents, Finding, Indices, Operation, TermAt, Trace, cannot_tell, told,
};
use crate::number::{Number, special};
use crate::poly::{self, Variable};
use crate::series::equations::multivariate::Multivariate;
use crate::series::{Coefficient, Series};
use crate::syntax::tree::IndexedOperator;

/// A polynomial in the indices, which are numbered from the outermost sum inwards.
type InIndices = Multivariate<usize>;

#[derive(Default)]
struct Polynomials {
    /// The limits of each index.
    ranges: RefCell<Vec<[InIndices; 2]>>,
}

pub(super) fn closed_form(summand: &Summand, indices: &Indices) -> Result<Value> {
    let trace = Trace::new(Rc::new(Polynomials::default()));
    let sum = told(trace.indexed(summand.indexed.operator, indices, |index| summand.at(index)))?;
    let total = sum.as_ref().and_then(Value::detail).and_then(InIndices::as_constant).ok_or_else(|| {
        Error::new("no formula follows from the form of this sum; up to any variable but n, its term must be a polynomial in its index").with_help(
            "give it a whole number as its limit, or make it a function: `s(n) = sum(k = 0..n, ...)`",
        )
    })?;
    let contents = sum.as_ref().map_or(Ok(Contents::NUMBER), Contents::of)?;
    // Only the constants of a ring add up to one that is no series.
    let is_number = contents.variables.is_empty();
    Ok(if is_number { Value::of_coefficient(total)? } else { total.to_series()?.into() }
        .in_ring(contents.ring))
}

fn constant(number: Number) -> InIndices {
    InIndices::constant(number.into())
}

fn polynomial(value: &Value) -> Result<InIndices> {
    match value.clone().settle()? {
        // The formulas for power sums divide, which residues may not.
        Value::Number(_) | Value::Series(_) => Some(value.to_coefficient()?)
            .filter(|value| value.modulus().is_none())
            .map(InIndices::constant)
            .ok_or_else(cannot_tell),
        other => other.detail().cloned().ok_or_else(cannot_tell),
    }
}

fn count(value: &Value) -> Result<u64> {
    let number = polynomial(value)?.as_constant().and_then(|value| value.as_number()?.to_i64());
    let count = number.and_then(|number| u64::try_from(number).ok()).ok_or_else(cannot_tell)?;
    Limit::Length.check(count.saturating_mul(count)).map(|()| count)
}

/// A limit, which must be a whole number wherever its variable and the outer indices are.
fn limit(value: &Value) -> Result<InIndices> {
    let limit = polynomial(value)?;
    let mut parts = vec![limit.clone()];
    for symbol in limit.symbols() {
        parts = parts.iter().flat_map(|part| part.powers_of(symbol)).collect();
    }
    for part in parts.iter().filter_map(InIndices::as_constant) {
        let series = part.to_series()?;
        let degree = series.polynomial()?.map(|polynomial| polynomial.degree(series.variable()));
        let at = |point: i64| series.compose(&point.into()).map(|value| value.exact().ok().flatten());
        let is_whole = |value: Option<poly::Quotient>| {
            value.is_some_and(|value| value.numerator().terms().all(|(_, c)| c.is_integer()))
        };
        Limit::Search.check(degree.unwrap_or(0) as u64 / 2)?;
        let mut values = (0..=degree.unwrap_or(0)).map(at);
        if degree.is_none()
            || !values.try_fold(true, |all, value| value.map(|value| all && is_whole(value)))?
        {
            return Err(Error::new("a limit with a variable must be a polynomial that takes whole values")
                .with_help("give it a whole number, or make the sum a function: `s(n) = sum(...)`"));
        }
    }
    Ok(limit)
}

fn builtin(builtin: &Builtin, operands: &[Value]) -> Result<InIndices> {
    match (builtin.nature, builtin.name, operands) {
        (Nature::Polynomial, name, [top, length]) => {
            let (top, length, step) = (polynomial(top)?, count(length)?, if name == "rise" { 1 } else { -1 });
            let factor = |j: i64| top.add(&constant((step * j).into()));
            let product =
                (0..length as i64).try_fold(constant(Number::ONE), |product, j| product.mul(&factor(j)?))?;
            Ok(if name == "binomial" {
                product.scale(&special::factorial(length)?.inverse()?)
            } else {
                product
            })
        }
        (Nature::Family, _, [degree, point]) if !degree.is_symbolic() => substitution(
            &(builtin.run)(std::slice::from_ref(degree))?,
            &[Variable::X],
            std::slice::from_ref(point),
        ),
        // A limit is whole, or it is refused.
        (_, "above", [bound]) => limit(bound)?.add(&constant(Number::ONE)),
        (_, "below", [bound]) => limit(bound)?.sub(&constant(Number::ONE)),
        _ => Err(cannot_tell()),
    }
}

fn substitution(subject: &Value, variables: &[Variable], arguments: &[Value]) -> Result<InIndices> {
    if !arguments.iter().any(Value::is_symbolic) {
        // A pole could cancel for some indices, and so only polynomials are taken apart.
        return polynomial(subject)?.map(|part| {
            let part = part.to_series()?.polynomial()?.ok_or_else(cannot_tell)?;
            substitute(&part.into(), variables, arguments)?.to_coefficient().map_err(|_| cannot_tell())
        });
    }
    let images = arguments.iter().map(polynomial).collect::<Result<Vec<_>>>()?;
    let image = |variable: Variable| match variables.iter().position(|filled| *filled == variable) {
        Some(position) => images[position].clone(),
        None => InIndices::constant(Series::from(variable).into()),
    };
    let whole = polynomial(subject)?.as_constant().ok_or_else(cannot_tell)?.to_series()?.polynomial()?;
    at_images(&whole.ok_or_else(cannot_tell)?, &image)
}

fn at_images(polynomial: &poly::Polynomial, image: &dyn Fn(Variable) -> InIndices) -> Result<InIndices> {
    let Some(first) = polynomial.variables().first() else {
        return Ok(InIndices::constant(polynomial.clone().into()));
    };
    Limit::Length.check(polynomial.degree(first) as u64)?;
    let rows =
        (0..=polynomial.degree(first)).map(|power| at_images(&polynomial.coefficient(first, power), image));
    image(first).apply(&rows.collect::<Result<Vec<_>>>()?)
}

impl Analysis for Polynomials {
    fn operate(&self, operation: Operation, operands: &[Value], contents: Contents) -> Result<Finding> {
        Ok(Finding::of(match (operation, operands) {
            _ if contents.depth > 0 => return Err(cannot_tell()),
            (Operation::Add, [a, b]) => polynomial(a)?.add(&polynomial(b)?)?,
            (Operation::Multiply, [a, b]) => polynomial(a)?.mul(&polynomial(b)?)?,
            (Operation::Divide, [a, b]) => {
                let divisor = polynomial(b)?.as_constant().ok_or_else(cannot_tell)?;
                polynomial(a)?.mul(&InIndices::constant(Coefficient::ONE.div(&divisor)?))?
            }
            (Operation::Power, [base, exponent]) => {
                let base = polynomial(base)?;
                (0..count(exponent)?).try_fold(constant(Number::ONE), |power, _| power.mul(&base))?
            }
            (Operation::Builtin(function), _) => builtin(function, operands)?,
            (Operation::Substitute(variables), [subject, arguments @ ..]) => {
                substitution(subject, variables, arguments)?
            }
            _ => return Err(cannot_tell()),
        }))
    }

    fn indexed(&self, operator: IndexedOperator, indices: &Indices, term: TermAt) -> Result<Finding> {
        let (IndexedOperator::Sum, Indices::Between(Some(from), Some(to))) = (operator, indices) else {
            return Err(Error::new("this needs whole numbers as its limits")
                .with_help("only a sum of polynomials may run up to a variable; make it a function: `p(n) = prod(k = 1..n, ...)`"));
        };
        let (first, last, index) = (limit(from)?, limit(to)?, self.ranges.borrow().len());
        if index > 0 && !self.is_never_negative(last.sub(&first)?.add(&constant(Number::ONE))?)? {
            return Err(Error::new("the inner range may be empty, so no one polynomial gives this sum")
                .with_help("give the outer sum a whole number as its limit"));
        }
        self.ranges.borrow_mut().push([first.clone(), last.clone()]);
        scopeguard::defer!(self.ranges.borrow_mut().truncate(index));
        let (before, mut sum) = (first.sub(&constant(Number::ONE))?, constant(Number::ZERO));
        let weights = polynomial(&term(Finding::of(InIndices::symbol(index)))?)?.powers_of(index);
        for (power, weight) in weights.iter().enumerate().filter(|(_, weight)| weight.term_count() > 0) {
            let power_sum: Vec<_> = poly::faulhaber(power as u64)?.into_iter().map(constant).collect();
            sum = sum.add(&last.apply(&power_sum)?.sub(&before.apply(&power_sum)?)?.mul(weight)?)?;
        }
        Ok(Finding::of(sum))
    }
}

impl Polynomials {
    /// Whether a count that is linear in the indices is at least 0 at all their limits.
    fn is_never_negative(&self, count: InIndices) -> Result<bool> {
        let Some(&index) = count.symbols().last() else {
            let series = count.as_constant().unwrap_or(Coefficient::ZERO).to_series()?;
            let least = Series::from(self.least_argument()?);
            let from_one = |variable: Variable| Ok((variable, Series::from(variable).add(&least)?));
            let shifted =
                series.substitute(&series.variables().iter().map(from_one).collect::<Result<Vec<_>>>()?)?;
            return Ok(shifted.polynomial()?.is_some_and(|p| p.terms().all(|(_, c)| c.is_positive())));
        };
        let powers = count.powers_of(index);
        let rises = |power: &InIndices| self.is_never_negative(power.clone());
        if powers.len() > 2
            && !(self.is_never_negative(self.ranges.borrow()[index][0].clone())?
                && powers[1..].iter().map(rises).try_fold(true, |all, one| one.map(|one| all && one))?)
        {
            return Ok(false);
        }
        let limits = self.ranges.borrow()[index].clone();
        let mut at_limits =
            limits.iter().map(|limit| self.is_never_negative(count.substitute(index, limit)?));
        at_limits.try_fold(true, |all, one| one.map(|one| all && one))
    }

    /// The least value of the variable at which the outermost sum has a term, or else 0.
    fn least_argument(&self) -> Result<Number> {
        let [first, last] = self.ranges.borrow()[0].clone();
        let distance = last.sub(&first)?.as_constant().unwrap_or(Coefficient::ZERO).to_series()?;
        Ok(Series::from(distance.variable()).sub(&distance)?.as_constant().unwrap_or(Number::ZERO))
    }
}
