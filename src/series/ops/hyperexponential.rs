//! Products and quotients of powers and exponentials of short quotients, such as `exp(x)/sqrt(1 - 2x)`.
//! Their logarithmic derivatives are short quotients too, so each term follows from a few before it.

use std::rc::Rc;

use crate::base::Result;
use crate::poly::Quotient;
use crate::series::{Coefficient, Form, Lazy, Recipe, Series, View};

const HIGHEST_DEGREE: i64 = 8;
const DEEPEST: u32 = 4;

fn if_short(quotient: Quotient) -> Option<Quotient> {
    let variable = crate::series::leading_variable(quotient.variables());
    let parts = [quotient.numerator(), quotient.denominator()];
    parts.iter().all(|part| part.is_gaussian() && part.degree(variable) <= HIGHEST_DEGREE).then_some(quotient)
}

impl Series {
    /// `x f'/f` of its node, which starts with 1.
    fn short_log_derivative(&self, depth: u32) -> Result<Option<Quotient>> {
        let is_plain = |view: &&View| {
            view.stretch == 1 && view.node.variables == self.variables() && view.node.start == 0
        };
        let Some(view) = self.as_lazy().map(|lazy| &lazy.view).filter(is_plain).filter(|_| depth < DEEPEST)
        else {
            return Ok(None);
        };
        let is_short = |series: &Series| series.as_quotient().cloned().and_then(if_short).is_some();
        let series = match &view.node.recipe {
            Recipe::Power(base, exponent)
                if is_short(base) && base.constant_number()?.is_some_and(|lead| lead.is_one()) =>
            {
                base.log_derivative()?.scale(exponent)
            }
            Recipe::Exp(exponent) if is_short(exponent) => exponent.theta()?,
            Recipe::Product(a, b) => return a.joint_log_derivative(b, 1, depth + 1),
            Recipe::Quotient(a, b) => return a.joint_log_derivative(b, -1, depth + 1),
            _ => return Ok(None),
        };
        Ok(series.as_quotient().cloned())
    }

    fn joint_log_derivative(&self, other: &Series, power: i64, depth: u32) -> Result<Option<Quotient>> {
        let is_bare = |series: &Series| {
            series.as_lazy().is_some_and(|lazy| lazy.view.shift == 0 && lazy.view.scale.is_one())
        };
        if !is_bare(self) || !is_bare(other) {
            return Ok(None);
        }
        let Some(own) = self.short_log_derivative(depth)? else { return Ok(None) };
        let sum = other.short_log_derivative(depth)?.map(|theirs| own.add(&theirs.scale(&power.into())));
        Ok(sum.transpose()?.and_then(if_short))
    }

    /// This exact power, which was just made, with a note of what it is a power of.
    pub(super) fn remembering_base(mut self, base: &Series, exponent: i64) -> Series {
        if let Form::Exact(exact) = &mut self.0
            && let Some(exact) = Rc::get_mut(exact)
                .filter(|own| exponent.abs() > HIGHEST_DEGREE && own.quotient.numerator().term_count() > 1)
        {
            exact.power = Some(Box::new((base.clone(), exponent.into())));
        }
        self
    }

    fn as_lazy_power(&self) -> Result<Series> {
        match &self.0 {
            Form::Exact(exact) if let Some(power) = &exact.power => power.0.general_power(&power.1),
            _ => Ok(self.clone()),
        }
    }

    /// This times the other to the power 1 or -1.
    pub(super) fn by_short_recurrence(&self, other: &Series, power: i64) -> Result<Option<Series>> {
        let variables = self.variables();
        if variables != other.variables() || variables.count() != 1 || variables.modulus().is_some() {
            return Ok(None);
        }
        let (own, other) = (self.as_lazy_power()?, other.as_lazy_power()?);
        let is_plain = |lazy: &&Lazy| lazy.view.stretch == 1;
        let (Some(left), Some(right)) = (own.as_lazy().filter(is_plain), other.as_lazy().filter(is_plain))
        else {
            return Ok(None);
        };
        let [a, b] = [left, right].map(|own| Self::viewing(View::of(Rc::clone(&own.view.node)), variables));
        let Some(log_derivative) = a.joint_log_derivative(&b, power, 0)? else { return Ok(None) };
        let recipe = if power == 1 { Recipe::Product(a, b) } else { Recipe::Quotient(a, b) };
        let core =
            Self::from_log_derivative(&log_derivative.into(), variables, recipe, || Ok(Coefficient::ONE))?;
        let scale = &left.view.scale * &right.view.scale.pow(power)?;
        Ok(Some(Self::viewing(
            core.view()?.moved(left.view.shift + power * right.view.shift, 1)?.scaled(&scale),
            variables,
        )))
    }
}
