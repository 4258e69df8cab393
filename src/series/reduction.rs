//! Computing a series modulo m from the start, by following its recipe on residues.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::equations::System;
use super::hurwitz::is_hurwitz;
use super::residues::first_without_inverse;
use super::{Form, Node, Recipe, Series, Weight};
use crate::base::{Error, Result, budget, error::attempt, stack};
use crate::number::Number;
use crate::poly::Quotient;

/// Where the modulus has a smaller prime factor, too few terms can be divided by their index.
const LEAST_PRIME: i64 = 64;

/// What must be proven of the coefficients before a series is computed modulo m from the start.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Integrality {
    /// That they have residues.
    AtModulus,
    /// That they are whole numbers.
    Whole,
}

impl Series {
    /// The same recipe on residues, if each step of it is proven to keep its coefficients integral.
    pub fn recomputed_modulo(&self, modulus: &Number, integrality: Integrality) -> Result<Option<Series>> {
        let mut reduction = Reduction { modulus, integrality, may_divide: false, done: FxHashMap::default() };
        let Some(node) = self.as_lazy().map(|lazy| &lazy.view.node) else {
            return attempt(reduction.series(self));
        };
        let kept = node
            .reduced
            .borrow()
            .clone()
            .filter(|kept| kept.0 == integrality && kept.1.modulus() == Some(modulus));
        let image = match kept {
            Some(kept) => kept.1,
            None if let Some(image) = attempt(reduction.node(node))? => image.by_recurrence_of(node)?,
            None => return Ok(None),
        };
        reduction.done.insert(Rc::as_ptr(node), image);
        let series = attempt(reduction.series(self))?;
        node.reduced
            .replace(reduction.done.remove(&Rc::as_ptr(node)).map(|image| Box::new((integrality, image))));
        Ok(series)
    }

    /// The same for a recipe that divides by n. Its terms are right while n has an inverse.
    fn divided_modulo(&self, modulus: &Number) -> Result<Option<Series>> {
        if self.has_rows() || first_without_inverse(modulus)? < LEAST_PRIME {
            return Ok(None);
        }
        let integrality = Integrality::AtModulus;
        attempt(Reduction { modulus, integrality, may_divide: true, done: FxHashMap::default() }.series(self))
    }

    /// Its residues, of which only the late ones need exact terms.
    pub(super) fn early_terms_modulo(&self, modulus: &Number) -> Result<Option<Series>> {
        self.divided_modulo(modulus)?.map(|early| self.starting_as(&early, modulus)).transpose()
    }

    fn starting_as(&self, early: &Series, modulus: &Number) -> Result<Series> {
        let (variables, exact) = (self.variables().with_modulus(Some(modulus)), self.view()?);
        let (early, end) =
            (early.view_among(variables)?, std::cell::Cell::new(first_without_inverse(modulus)?));
        Ok(Self::computed(
            variables,
            exact.start(),
            Recipe::Termwise(self.clone(), Weight::Other),
            move |_, n| {
                let term = if n < end.get() { attempt(early.term(n))? } else { None };
                term.map_or_else(|| exact.term(n).inspect(|_| end.set(i64::MIN)), Ok)
            },
        ))
    }
}

struct Reduction<'a> {
    modulus: &'a Number,
    integrality: Integrality,
    /// Whether a step may divide term n by n, so that only the early terms of the result are of use.
    may_divide: bool,
    done: FxHashMap<*const Node, Series>,
}

fn unproven() -> Error {
    Error::new("the coefficients are not known to be integral")
}

impl Reduction<'_> {
    fn number(&self, number: &Number) -> Result<Number> {
        if self.integrality == Integrality::Whole && !number.is_integer() {
            Err(unproven())
        } else {
            number.modulo(self.modulus)
        }
    }

    /// The lowest term of a denominator is 1, so its terms need no division.
    fn quotient(&self, quotient: &Quotient) -> Result<Series> {
        Ok(quotient
            .map_parts(|part| part.map_numbers(|number| self.number(number))?.modulo(self.modulus))?
            .into())
    }

    fn divisor(&mut self, divisor: &Series) -> Result<Series> {
        let (_, lead) = divisor.view()?.leading("the divisor")?.ok_or_else(unproven)?;
        self.number(&lead.into_coefficient()?.as_number().ok_or_else(unproven)?.inverse()?)?;
        self.series(divisor)
    }

    fn series(&mut self, series: &Series) -> Result<Series> {
        let view = match &series.0 {
            Form::Exact(exact) => return self.quotient(&exact.quotient),
            Form::Lazy(lazy) => &lazy.view,
        };
        let core = stack::deeper(|| self.node(&view.node))?.view_among(view.node.variables)?;
        let moved = core.moved(view.shift, view.stretch)?.scaled(&self.number(&view.scale)?);
        Ok(Series::viewing(moved, series.variables().with_modulus(Some(self.modulus))))
    }

    fn node(&mut self, node: &Rc<Node>) -> Result<Series> {
        if let Some(known) = self.done.get(&Rc::as_ptr(node)) {
            return Ok(known.clone());
        }
        budget::poll()?;
        let first = super::leading_variable(node.variables);
        let image = match &node.recipe {
            Recipe::Exact(quotient) => self.quotient(quotient),
            Recipe::Sum(parts) => {
                Series::sum(parts.iter().map(|part| self.series(part)).collect::<Result<_>>()?)
            }
            Recipe::Product(a, b) => self.series(a)?.mul(&self.series(b)?),
            Recipe::Quotient(a, b) => self.series(a)?.div(&self.divisor(b)?),
            Recipe::Power(base, exponent) if exponent.is_integer() && exponent.is_positive() => {
                self.series(base)?.pow(exponent)
            }
            Recipe::Power(base, exponent) => {
                self.number(exponent).and_then(|_| match base.constant_number()? {
                    Some(lead) if lead.is_one() || exponent.is_integer() => self.divisor(base)?.pow(exponent),
                    _ => Err(unproven()),
                })
            }
            Recipe::Derivative(source) => self.series(source)?.derivative(first),
            Recipe::Hadamard(a, b) => self.series(a)?.hadamard(&self.series(b)?),
            Recipe::Composition(outer, argument) if !outer.has_rows() => {
                self.series(outer)?.compose(&self.series(argument)?)
            }
            Recipe::Dilation(source, ratio) => {
                self.series(source)?.compose(&Series::from(first).scale(&self.number(ratio)?))
            }
            Recipe::Termwise(source, Weight::One) if source.variables() == node.variables => {
                self.series(source)
            }
            Recipe::Termwise(source, Weight::From(order)) => self.series(source)?.terms_from(*order),
            Recipe::Termwise(source, Weight::Index) => self.series(source)?.theta(),
            Recipe::Termwise(source, Weight::Factorial) => match attempt(self.series(source))? {
                Some(image) => image.e2o(),
                None if self.integrality == Integrality::AtModulus || is_hurwitz(source)? => {
                    let early = source.divided_modulo(self.modulus)?.ok_or_else(unproven)?.e2o()?;
                    source.e2o()?.starting_as(&early, self.modulus)
                }
                None => Err(unproven()),
            },
            Recipe::Termwise(source, Weight::OverFactorial) if self.may_divide => self.series(source)?.o2e(),
            Recipe::Exp(exponent) if self.may_divide => self.series(exponent)?.exp(),
            Recipe::Integral(body) if self.may_divide => self.series(body)?.integral(first),
            Recipe::Solution(system, unknown) => self.solution(system, *unknown),
            _ => Err(unproven()),
        }?;
        self.done.insert(Rc::as_ptr(node), image.clone());
        Ok(image)
    }

    /// Each term follows from earlier ones by integral steps, so all are integral by induction.
    fn solution(&mut self, system: &Rc<System>, unknown: usize) -> Result<Series> {
        let definitions = system.contractive_definitions()?.ok_or_else(unproven)?;
        let variables = definitions[unknown].0.variables;
        if definitions.iter().any(|(node, _)| node.variables != variables) {
            return Err(unproven());
        }
        let copies =
            System::productive(definitions.len(), variables.with_modulus(Some(self.modulus)), |unknowns| {
                let done = definitions
                    .iter()
                    .map(|(node, _)| Rc::as_ptr(node))
                    .zip(unknowns.iter().cloned())
                    .collect();
                let mut inner = Self { done, ..*self };
                definitions.iter().map(|(_, side)| inner.series(side)).collect()
            })?;
        Ok(copies[unknown].clone())
    }
}
