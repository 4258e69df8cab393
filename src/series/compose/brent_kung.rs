//! Composition with any outer series, by the baby steps and giant steps of Brent and Kung.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use crate::base::Result;
use crate::poly::{Quotient, Variables};
use crate::series::{Coefficient, Recipe, Series, Term, View};

/// The powers of a series, built as they are needed.
pub(in crate::series) struct Powers {
    base: Series,
    built: RefCell<Vec<View>>,
}

impl Powers {
    pub fn of(base: &Series) -> Rc<Self> {
        Rc::new(Self { base: base.clone(), built: RefCell::default() })
    }

    pub fn get(&self, exponent: i64) -> Result<View> {
        let variables = self.base.variables();
        while self.built.borrow().len() <= exponent as usize {
            let (count, last) = (self.built.borrow().len() as u64, self.built.borrow().last().cloned());
            let next = match (last, self.base.as_quotient()) {
                (None, _) => Series::from(1),
                (Some(last), Some(_)) => Series::viewing(last, variables).mul(&self.base)?,
                (Some(_), None) => self.base.whole_power(count)?,
            };
            let view = next.view_among(variables)?;
            if self.built.borrow().len() as u64 == count {
                self.built.borrow_mut().push(view);
            }
        }
        Ok(self.built.borrow()[exponent as usize].clone())
    }
}

pub(in crate::series) fn brent_kung(outer: View, argument: &Series, variables: Variables) -> Series {
    let recipe = Recipe::Composition(Series::viewing(outer.clone(), outer.node.variables), argument.clone());
    block(outer, Powers::of(argument), variables, 0, recipe)
}

/// `x^(a^2) * (f[a^2] + f[a^2 + 1] g + ...)`. Block `a` takes 2a + 1 terms of f, so that no final
/// length has to be chosen; the power of x puts its terms over the right factorials.
fn block(outer: View, powers: Rc<Powers>, variables: Variables, a: i64, recipe: Recipe) -> Series {
    let (first, width, later_blocks) = (a * a, 2 * a + 1, OnceCell::new());
    Series::computed(variables, first, recipe, move |_, n| {
        let (m, mut pairs) = (n - first, Vec::new());
        for b in 0..width.min(m + 1) {
            let power = powers.get(b)?.term(m)?;
            if !power.is_zero() {
                pairs.push((outer.term(first + b)?, power));
            }
        }
        if m >= width && first + width <= outer.end() {
            if later_blocks.get().is_none() {
                let next =
                    block(outer.clone(), Rc::clone(&powers), variables, a + 1, Recipe::Opaque).view()?;
                let giant = Series::viewing(powers.get(width)?.moved(-width, 1)?, variables);
                let giant = match powers.base.as_quotient().and_then(Quotient::as_polynomial) {
                    Some(_) => powers.base.pow(&width.into())?.shifted(-width)?,
                    None => giant.terms_from(0)?,
                };
                let rest = giant.mul(&Series::viewing(next, variables))?.view_among(variables)?;
                later_blocks.get_or_init(|| rest);
            }
            let rest = later_blocks.get().map(|rest| rest.term(n)).transpose()?;
            pairs.extend(rest.map(|rest| (Term::plain(Coefficient::ONE), rest)));
        }
        Term::dot(pairs)
    })
}
