//! Floors, remainders and signs, which become polynomials on each class of an index modulo a period.

use num_integer::Integer;

use super::{Expression, Function, Kind, is_index};
use crate::base::{Result, stack};
use crate::number::Number;
use crate::poly::{Polynomial, Quotient, Variable};

/// The polynomial, if it has only indices and rational numbers in it.
fn in_indices(expression: &Expression) -> Option<&Polynomial> {
    let polynomial = expression.as_polynomial()?.as_polynomial()?;
    (polynomial.is_rational() && polynomial.variables().iter().all(is_index)).then_some(polynomial)
}

/// Takes whole multiples of the indices out of a floor, and multiples of the modulus out of a remainder.
pub(super) fn rounded(function: Function, mut arguments: Vec<Expression>) -> Result<Expression> {
    let modulus =
        arguments.get(1).map_or(Some(Number::ONE), Expression::as_number).filter(Number::is_positive);
    let (Some(polynomial), Some(modulus)) = (in_indices(&arguments[0]).cloned(), modulus) else {
        let is_whole = matches!(function, Function::Floor) && is_whole(&arguments[0]);
        return Ok(if is_whole { arguments.swap_remove(0) } else { Kind::Call(function, arguments).into() });
    };
    let is_multiple = |value: &Number| value.divide(&modulus).map(|ratio| ratio.is_integer());
    let whole =
        polynomial.map_numbers(|value| Ok(if is_multiple(value)? { value.clone() } else { Number::ZERO }))?;
    arguments[0] = Quotient::from(polynomial.sub(&whole)?).into();
    let rest = Expression::from(Kind::Call(function.clone(), arguments));
    let rest = if rest.free().is_empty() { rest.value(&[])?.into() } else { rest };
    match function {
        Function::Floor => rest.add(&Quotient::from(whole).into()),
        _ => Ok(rest),
    }
}

fn is_whole(expression: &Expression) -> bool {
    match expression.kind() {
        Kind::Call(Function::Floor, _) => true,
        Kind::Sum(parts) | Kind::Product(parts) => parts.iter().all(is_whole),
        _ => in_indices(expression).is_some_and(|own| own.terms().all(|(_, value)| value.is_integer())),
    }
}

/// A power of -1 depends only on the parity of its exponent.
pub(super) fn power(base: Expression, exponent: Expression) -> Result<Expression> {
    let is_curved =
        in_indices(&exponent).is_some_and(|own| own.terms().any(|(powers, _)| powers.total_degree() > 1));
    if is_curved && base.as_whole() == Some(-1) {
        return Ok(Kind::Power(base, Expression::call(Function::Mod, &[exponent, 2.into()])?).into());
    }
    Ok(Kind::Power(base, exponent).into())
}

/// The least step of the index that changes the expression, times the factor, by a whole number.
fn step(expression: &Expression, factor: &Number, index: Variable) -> i64 {
    let Some(polynomial) = expression.as_polynomial().and_then(Quotient::as_polynomial) else { return 1 };
    let rows = polynomial.rows(index).into_iter().filter(|(power, _)| *power > 0);
    let weights = rows.flat_map(|(_, row)| row.terms().map(|(_, value)| value * factor).collect::<Vec<_>>());
    weights
        .filter(Number::is_rational)
        .fold(1, |step, weight| joint(step, i64::try_from(&*weight.denominator()).unwrap_or(1)))
}

fn joint(a: i64, b: i64) -> i64 {
    (a / a.gcd(&b)).saturating_mul(b)
}

impl Expression {
    /// A step of the index on whose classes the innermost floors and fractions of it are gone.
    pub(in crate::holonomic) fn period(&self, index: Variable) -> i64 {
        if !self.has(index) {
            return 1;
        }
        let own = match self.kind() {
            Kind::Call(Function::Mod, arguments) => {
                let inverse = arguments[1].as_number().and_then(|modulus| modulus.inverse().ok());
                inverse.map_or(1, |inverse| step(&arguments[0], &inverse, index))
            }
            Kind::Call(Function::DoubleFactorial, arguments) => {
                step(&arguments[0], &Number::ratio(1, 2), index)
            }
            Kind::Call(Function::Named(_), _) => 1,
            Kind::Call(_, arguments) => {
                arguments.iter().fold(1, |all, one| joint(all, step(one, &Number::ONE, index)))
            }
            Kind::Power(_, part) | Kind::Entry(_, part) | Kind::Item(_, part) => {
                step(part, &Number::ONE, index)
            }
            // A sum takes care of its own limits.
            Kind::Indexed { is_sum: true, parts, .. } => {
                return stack::deeper_always(|| parts[2].period(index));
            }
            _ => 1,
        };
        self.kind()
            .children()
            .iter()
            .fold(own, |all, child| joint(all, stack::deeper_always(|| child.period(index))))
    }
}
