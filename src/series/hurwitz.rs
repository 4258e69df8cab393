//! Whether the form of an exponential generating function shows that n! times term n is always whole.
//!
//! Such series are closed under sums, products, integrals, derivatives, exponentials and composition.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Form, Integrality, Node, Recipe, Series, Weight};
use crate::base::{Result, budget, stack};
use crate::number::{Number, special};
use crate::poly::{Polynomial, Quotient};

/// No factorial beyond this is worked out.
const HIGHEST_FACTORIAL: i64 = 1000;

pub(super) fn is_hurwitz(series: &Series) -> Result<bool> {
    Ok(!series.has_rows() && Proof::default().series(series)?)
}

/// The nodes that have passed, and the unknowns of an induction.
#[derive(Default)]
struct Proof(FxHashSet<*const Node>);

fn is_whole_at(coefficient: &Number, exponent: i64) -> Result<bool> {
    Ok(exponent >= 0
        && (coefficient * &special::factorial(exponent.min(HIGHEST_FACTORIAL) as u64)?).is_integer())
}

fn polynomial(polynomial: &Polynomial) -> Result<bool> {
    polynomial.terms().try_fold(true, |all, (powers, value)| Ok(all && is_whole_at(value, powers[0])?))
}

fn quotient(quotient: &Quotient) -> Result<bool> {
    let below = quotient.denominator();
    Ok(below.terms().next().is_some_and(|(powers, _)| powers[0] == 0)
        && polynomial(quotient.numerator())?
        && polynomial(below)?)
}

impl Proof {
    fn series(&mut self, series: &Series) -> Result<bool> {
        match &series.0 {
            Form::Exact(exact) => quotient(&exact.quotient),
            Form::Lazy(lazy) => Ok(is_whole_at(&lazy.view.scale, lazy.view.shift)?
                && stack::deeper(|| self.node(&lazy.view.node))?),
        }
    }

    fn unit(&mut self, series: &Series) -> Result<bool> {
        Ok(self.series(series)?
            && series.constant_number()?.is_some_and(|lead| matches!(lead.to_i64(), Some(1 | -1))))
    }

    fn all<'a>(&mut self, parts: impl IntoIterator<Item = &'a Series>) -> Result<bool> {
        parts.into_iter().try_fold(true, |all, part| Ok(all && self.series(part)?))
    }

    fn node(&mut self, node: &Rc<Node>) -> Result<bool> {
        budget::poll()?;
        if self.0.contains(&Rc::as_ptr(node)) {
            return Ok(true);
        }
        let passes = match &node.recipe {
            Recipe::Exact(own) => quotient(own)?,
            Recipe::Sum(parts) => self.all(parts)?,
            Recipe::Product(a, b) | Recipe::Composition(a, b) => self.all([a, b])?,
            Recipe::Quotient(above, below) => self.series(above)? && self.unit(below)?,
            Recipe::Power(base, exponent) if exponent.is_integer() => {
                if exponent.is_positive() {
                    self.series(base)?
                } else {
                    self.unit(base)?
                }
            }
            Recipe::Exp(source)
            | Recipe::Integral(source)
            | Recipe::Derivative(source)
            | Recipe::Termwise(source, Weight::One | Weight::From(_) | Weight::Index | Weight::Factorial) => {
                self.series(source)?
            }
            Recipe::Termwise(source, Weight::OverFactorial) => {
                source.recomputed_modulo(&Number::ONE, Integrality::Whole)?.is_some()
            }
            Recipe::Dilation(source, ratio) => ratio.is_integer() && self.series(source)?,
            Recipe::Solution(system, _) => match system.contractive_definitions()? {
                Some(definitions) => {
                    self.0.extend(definitions.iter().map(|(unknown, _)| Rc::as_ptr(unknown)));
                    self.all(definitions.iter().map(|(_, side)| side))?
                }
                None => false,
            },
            _ => false,
        };
        self.0.extend(passes.then_some(Rc::as_ptr(node)));
        Ok(passes)
    }
}
