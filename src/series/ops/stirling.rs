//! High powers of `exp(c*x) - 1`, whose terms are Stirling numbers. A sum of such powers reads one row of those
//! for each of its terms.

use std::cell::RefCell;

use crate::base::Result;
use crate::number::{Number, Scaled, special};
use crate::series::{Recipe, Series, View};

impl Series {
    /// `(scale, rate)`, if its recipe is `scale*(exp(rate*x) - 1)`.
    fn as_shifted_exponential(&self) -> Option<(Number, Number)> {
        let is_whole = |view: &&View| (view.shift, view.stretch) == (0, 1);
        let sum = self.as_lazy().map(|lazy| &lazy.view).filter(is_whole).filter(|_| !self.has_rows())?;
        let Recipe::Sum(parts) = &sum.node.recipe else { return None };
        let [exponential, constant] = &parts[..] else { return None };
        let exponential = exponential.as_lazy().map(|lazy| &lazy.view).filter(is_whole)?;
        let Recipe::Exp(exponent) = &exponential.node.recipe else { return None };
        let (rate, _, 1) = exponent.as_monomial()? else { return None };
        (constant.as_constant()? == -&exponential.scale).then(|| (&sum.scale * &exponential.scale, rate))
    }

    /// For a positive exponent and exact numbers.
    pub(super) fn power_by_stirling_numbers(&self, exponent: i64) -> Result<Option<Series>> {
        let Some((scale, rate)) = self.as_shifted_exponential().filter(|_| exponent < 1 << 24) else {
            return Ok(None);
        };
        // The last term, and the factor of its Stirling number.
        let last = RefCell::new(None::<(i64, Number)>);
        let recipe = Recipe::Power(self.clone(), exponent.into());
        let power = Self::computed(self.variables(), exponent, recipe, move |_, n| {
            let factor = match last.take() {
                Some((before, factor)) if before + 1 == n => &factor * &rate,
                _ => &(&scale.pow(exponent)? * &special::factorial(exponent as u64)?) * &rate.pow(n)?,
            };
            let value = &factor * &special::stirling2(n as u64, exponent as u64)?;
            last.replace(Some((n, factor)));
            Ok(Scaled { value: value.into(), factorial: n as u32 })
        });
        power.view()?.node.stay_exponential();
        Ok(Some(power))
    }
}
