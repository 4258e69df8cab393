//! The value of a formula at given indices, as the language computes it.

use super::{Expression, Function, Kind, Signs};
use crate::base::{Error, Limit, Result, budget, stack};
use crate::holonomic::N;
use crate::number::{Number, special};
use crate::poly::{Quotient, Variable};

fn number(value: &Quotient) -> Result<Number> {
    value.as_constant().ok_or_else(|| {
        Error::new("expected a number in this formula, but a symbol is left in it")
            .with_help("keep parameters out of counts: write `binomial(m + k, k)` or `rise(m, k)`")
    })
}

fn whole(value: &Quotient) -> Result<i64> {
    let number = number(value)?;
    if !number.is_integer() {
        return Err(Error::new(format!("expected a whole number, but this is {number}"))
            .with_help("round it with `floor`"));
    }
    number.to_i64().filter(|whole| whole.abs() < 1 << 60).ok_or_else(|| Limit::Length.exceeded())
}

fn count(value: &Quotient, trouble: &str) -> Result<u64> {
    u64::try_from(whole(value)?).map_err(|_| Error::new(trouble).with_help("check the range of the index"))
}

fn falling(top: &Quotient, count: u64) -> Result<Quotient> {
    if let Some(top) = top.as_constant() {
        return special::falling(&top, count).map(Quotient::from);
    }
    Limit::Length.check(count)?;
    (0..count as i64).try_fold(1.into(), |product: Quotient, step| product.mul(&top.sub(&step.into())?))
}

impl Function {
    fn value(&self, arguments: &[Quotient]) -> Result<Quotient> {
        let first = &arguments[0];
        let number = match self {
            Self::Factorial => special::factorial(count(first, "a negative number has no factorial")?)?,
            Self::DoubleFactorial => special::double_factorial(whole(first)?)?,
            Self::Gamma => number(first)?.gamma()?,
            Self::Binomial => match (first.as_constant(), whole(&arguments[1])?) {
                (Some(top), bottom) => special::binomial(&top, &bottom.into())?,
                (None, ..0) => Number::ZERO,
                (None, bottom) => {
                    return falling(first, bottom as u64)?.div(&special::factorial(bottom as u64)?.into());
                }
            },
            Self::Rise => {
                let count = count(&arguments[1], "expected a count, but this number is negative")?;
                return falling(&first.add(&(count as i64 - 1).into())?, count);
            }
            Self::Floor => number(first)?.rounded_down()?,
            Self::Mod => {
                let (dividend, modulus) = (number(first)?, number(&arguments[1])?);
                &dividend - &(&dividend.divide(&modulus)?.rounded_down()? * &modulus)
            }
            Self::Named(named) => (named.run)(&arguments.iter().map(number).collect::<Result<Vec<_>>>()?)?,
        };
        Ok(number.into())
    }
}

impl Signs {
    pub(in crate::holonomic) fn accept(self, value: &Quotient) -> Result<bool> {
        let sign =
            if self.is_equality() { i8::from(!value.vanishes()?) } else { number(value)?.sign()? as i8 };
        Ok(self.0[(sign + 1) as usize])
    }
}

impl Expression {
    /// For one whose only index is `n`.
    pub fn term(&self, n: i64) -> Result<Quotient> {
        self.value(&[(N, n)])
    }

    pub(in crate::holonomic) fn value(&self, indices: &[(Variable, i64)]) -> Result<Quotient> {
        budget::poll()?;
        let value = |part: &Self| stack::deeper(|| part.value(indices));
        match self.kind() {
            Kind::Polynomial(polynomial) if self.free().is_empty() => Ok(polynomial.clone()),
            Kind::Polynomial(polynomial) => {
                let put = |rest: crate::poly::Polynomial, (index, at): &(Variable, i64)| {
                    rest.evaluate(*index, &(*at).into())
                };
                Quotient::new(
                    indices.iter().try_fold(polynomial.numerator().clone(), put)?,
                    polynomial.denominator().clone(),
                )
            }
            Kind::Sum(parts) => parts.iter().try_fold(0.into(), |sum: Quotient, part| sum.add(&value(part)?)),
            Kind::Product(parts) => {
                let mut product = Quotient::from(1);
                for part in parts {
                    product = product.mul(&value(part)?)?;
                    if product.is_zero() && matches!(part.kind(), Kind::Test(..) | Kind::Choice(_)) {
                        break;
                    }
                }
                Ok(product)
            }
            Kind::Power(base, exponent) => match (value(base)?, value(exponent)?) {
                (base, exponent) if let Some(base) = base.as_constant() => {
                    Ok(base.power(&number(&exponent)?)?.into())
                }
                (base, exponent) => base.pow(whole(&exponent)?),
            },
            Kind::Call(function, arguments) => {
                function.value(&arguments.iter().map(value).collect::<Result<Vec<_>>>()?)
            }
            Kind::Entry(source, index) => (source.terms)(whole(&value(index)?)?),
            Kind::Indexed { is_sum, index, parts: [first, last, term] } => {
                let (first, last) = (whole(&value(first)?)?, whole(&value(last)?)?);
                Limit::Length.check((last - first).max(0) as u64)?;
                let (mut inner, combine) =
                    ([indices, &[(*index, 0)]].concat(), if *is_sum { Quotient::add } else { Quotient::mul });
                (first..=last).try_fold(i64::from(!is_sum).into(), |so_far, at| {
                    inner[indices.len()].1 = at;
                    combine(&so_far, &stack::deeper(|| term.value(&inner))?)
                })
            }
            Kind::Test(signs, tested) => Ok(i64::from(signs.accept(&value(tested)?)?).into()),
            Kind::Choice([test, then, otherwise]) => {
                value(if value(test)?.is_zero() { otherwise } else { then })
            }
            Kind::Item(items, position) => {
                let position = whole(&value(position)?)?;
                let missing =
                    || Error::new(format!("there is no item {position}: there are {}", items.len()));
                value(items.get(position as usize).ok_or_else(missing)?)
            }
            Kind::Unknown(..) | Kind::OverRoots { .. } => {
                Err(Error::new("this formula has no value by itself"))
            }
            Kind::Numeral(number) => Ok(number.clone().into()),
            Kind::Undefined(error) => Err(error.clone()),
        }
    }
}
