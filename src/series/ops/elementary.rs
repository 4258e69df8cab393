//! The trigonometric family and Lambert's W, each from its differential or functional equation.

use super::powers::outside_the_rationals;
use crate::base::Result;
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
}

impl Series {
    pub fn apply(&self, function: Elementary) -> Result<Series> {
        if !self.has_two_variables() {
            self.vanishing_below(1, |at| outside_the_rationals("this function", "0", at))?;
        }
        function.series()?.compose(self)
    }
}
