//! The trigonometric family and Lambert's W, each from its differential or functional equation.

use super::powers::unforeseen_constant_term;
use crate::base::{Error, Result};
use crate::number::Number;
use crate::poly::Variable;
use crate::series::Series;
use crate::series::equations::System;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Elementary {
    Sin,
    Cos,
    Tan,
    Sinh,
    Cosh,
    Tanh,
    Asin,
    Atan,
    Asinh,
    Atanh,
    LambertW,
}

impl Elementary {
    /// The function of `x` itself.
    fn series(self) -> Result<Series> {
        use Elementary::*;
        let (x, one) = (Series::from(Variable::X), Series::from(1));
        // Each circular function and its hyperbolic twin differ by this sign alone.
        let sign = Number::from(if matches!(self, Sin | Cos | Tan | Asin | Atan) { -1 } else { 1 });
        let integ = |f: Series| f.integral(Variable::X);
        let solved = |count, equations: &dyn Fn(&[Series]) -> Result<Vec<Series>>| {
            System::productive(count, Variable::X.into(), equations)
        };
        match self {
            Sin | Cos | Sinh | Cosh => {
                let mut pair = solved(2, &|unknowns| {
                    Ok(vec![integ(unknowns[1].clone())?, one.add(&integ(unknowns[0].scale(&sign))?)?])
                })?;
                Ok(pair.swap_remove(usize::from(matches!(self, Cos | Cosh))))
            }
            Tan | Tanh => {
                Ok(solved(1, &|t| Ok(vec![integ(one.sub(&t[0].mul(&t[0])?.scale(&sign))?)?]))?.swap_remove(0))
            }
            Asin | Asinh => integ(one.add(&x.mul(&x)?.scale(&sign))?.pow(&Number::ratio(-1, 2))?),
            Atan | Atanh => integ(one.div(&one.sub(&x.mul(&x)?.scale(&sign))?)?),
            LambertW => {
                Ok(solved(1, &|w| Ok(vec![x.mul(&w[0].terms_from(1)?.neg().exp()?)?]))?.swap_remove(0))
            }
        }
    }

    pub fn at(self, point: &Number) -> Result<Number> {
        use Elementary::*;
        let i = Number::imaginary_unit();
        match self {
            _ if point.is_zero() => {
                Ok(if matches!(self, Cos | Cosh) { point + &Number::ONE } else { point.clone() })
            }
            _ if point.is_residue() => {
                Err(Error::new(format!("this function has no value at the residue {point}"))
                    .with_help("`lift` makes it a whole number"))
            }
            Sin => point.sin(),
            Cos => point.cos(),
            Tan => point.sin()?.divide(&point.cos()?),
            Sinh => point.sinh(),
            Cosh => point.cosh(),
            Tanh => point.sinh()?.divide(&point.cosh()?),
            Asin => point.asin(),
            Atan => point.atan(),
            Asinh => point.asinh(),
            Atanh if point.is_real() => {
                (&(&Number::ONE + point).log()? - &(&Number::ONE - point).log()?).divide(&2.into())
            }
            Atanh => (&i * point).atan()?.divide(&i),
            LambertW => Err(Error::new("lambertw needs an argument with constant term 0")
                .with_help("its other values are not among the exact constants")),
        }
    }

    /// The function of `centre + x`.
    fn series_around(self, centre: &Number) -> Result<Series> {
        use Elementary::*;
        let (value, one) = (self.at(centre)?, Series::from(1));
        let sign = Number::from(if matches!(self, Sin | Cos | Tan | Asin | Atan) { -1 } else { 1 });
        let by_addition = |even: Elementary, odd: Elementary, slope: Number| {
            even.series()?.scale(&value).add(&odd.series()?.scale(&slope))
        };
        let point = Series::from(Variable::X).add(&centre.clone().into())?;
        let square = point.mul(&point)?.scale(&sign);
        let slope = match self {
            Sin => return by_addition(Cos, Sin, centre.cos()?),
            Cos => return by_addition(Cos, Sin, -&centre.sin()?),
            Sinh => return by_addition(Cosh, Sinh, centre.cosh()?),
            Cosh => return by_addition(Cosh, Sinh, centre.sinh()?),
            Tan | Tanh => {
                let own = self.series()?;
                return own.add(&value.clone().into())?.div(&one.add(&own.scale(&(&value * &sign)))?);
            }
            Asin | Asinh => one.add(&square)?.pow(&Number::ratio(-1, 2))?,
            Atan | Atanh | LambertW => one.div(&one.sub(&square)?)?,
        };
        slope.integral(Variable::X)?.add(&value.into())
    }
}

impl Series {
    pub fn apply(&self, function: Elementary) -> Result<Series> {
        if let Some(point) = self.as_constant() {
            return function.at(&point).map(Series::from);
        }
        if !self.has_rows() {
            self.vanishing_below(0, |at| unforeseen_constant_term("this function", "0", at))?;
        }
        let value = match self.constant_number()?.filter(|centre| !centre.is_zero()) {
            Some(centre) => function.series_around(&centre)?.compose(&self.sub(&centre.into())?)?,
            None => self.past_the_characteristic(|argument| {
                if !argument.has_rows() {
                    argument.vanishing_below(1, |at| unforeseen_constant_term("this function", "0", at))?;
                }
                function.series()?.compose(argument)
            })?,
        };
        Ok(value.with_call(move |argument| argument.apply(function), self))
    }
}
