//! The compositional inverse.

use std::cell::RefCell;

use super::brent_kung::Powers;
use crate::base::{Error, Result};
use crate::series::equations::System;
use crate::series::graph::leading::Proviso;
use crate::series::ops::division::nonzero_lead;
use crate::series::{Coefficient, Recipe, Series, Term};

fn no_converse(exponent: i64) -> Error {
    let trouble = match exponent {
        ..0 => "it has negative powers",
        0 => "its constant term is not zero",
        _ => "its term in x^1 is zero",
    };
    Error::new(format!("this series has no converse: {trouble}"))
        .with_help("a converse needs a series that starts with a non-zero multiple of x^1")
}

impl Series {
    /// The series g with `self(g) = x`, in the first variable.
    pub fn converse(&self) -> Result<Series> {
        let (series, proviso) = self.vanishing_below(1, no_converse)?;
        let slope = series.view()?.term(1)?.into_coefficient()?;
        if slope.is_zero() {
            return Err(no_converse(1));
        }
        if self.modulus().is_some() {
            Coefficient::ONE.div(&slope)?;
        } else if !slope.is_pending()
            && let Some(converse) = series.converse_by_equation(&slope)?
        {
            return Proviso::guard(proviso, converse);
        }
        Proviso::guard(proviso, series.past_the_characteristic(Self::converse_by_lagrange)?)
    }

    /// Solves `self(g) = x` if `self` is an expression in x, at the price of a few products.
    fn converse_by_equation(&self, slope: &Coefficient) -> Result<Option<Series>> {
        if self.has_rows() {
            return Ok(None);
        }
        let system = System::new();
        let unknown = system.unknown("the converse", self.variables());
        system.pin(0, 0, Coefficient::ZERO)?;
        system.pin(0, 1, Coefficient::ONE.div(slope)?)?;
        let Some(image) = self.put_into_expression(&unknown)? else { return Ok(None) };
        // Every term enters with the same slope, which is not zero.
        system.skip_vetting();
        Ok(system.solve(vec![image.sub(&self.variable().into())?])?.pop())
    }

    /// `n g[n] = (x/f)^n[n - 1]`, with the power split as a square number and a remainder.
    fn converse_by_lagrange(&self) -> Result<Series> {
        let (variables, view) = (self.variables(), self.view()?);
        let ratio = Series::from(1).div(&self.terms_from(1)?.shifted(-1)?)?;
        let babies = Powers::of(&ratio);
        let giants = RefCell::new(vec![babies.get(0)?]);
        Ok(Self::computed(variables, 1, Recipe::Causal(vec![ratio]), move |_, n| {
            nonzero_lead(view.term(1)?, "series to revert", 1)?;
            let root = n.isqrt();
            while giants.borrow().len() <= root as usize {
                let count = giants.borrow().len();
                let last = giants.borrow()[count - 1].clone();
                let next = Series::product(&last, &babies.get(2 * count as i64 - 1)?, variables)?.view()?;
                giants.borrow_mut().truncate(count);
                giants.borrow_mut().push(next);
            }
            let (giant, baby) = (giants.borrow()[root as usize].clone(), babies.get(n - root * root)?);
            let pairs = (0..n).map(|i| Ok((giant.term(i)?, baby.term(n - 1 - i)?)));
            Term::dot(pairs.collect::<Result<_>>()?)?.over(n, variables)
        }))
    }
}
