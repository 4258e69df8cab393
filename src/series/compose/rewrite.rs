//! Composition with an expression in x: the argument goes into its recipe, at the price of a few products.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::composition::compose_quotient;
use crate::base::{Result, error::attempt, stack};
use crate::poly::Quotient;
use crate::series::equations::System;
use crate::series::{Form, Node, Recipe, Series};

/// An expression with more nodes than this costs more than the general route.
const MOST_NODES: usize = 48;

impl Series {
    /// `self(argument)` by substitution, if `self` is an expression in x. The argument has no constant term.
    pub(in crate::series) fn put_into_expression(&self, argument: &Series) -> Result<Option<Series>> {
        // The rule for an integral divides by n, where a composition of residues needs no division.
        if self.has_rows() || argument.modulus().is_some() {
            return Ok(None);
        }
        let may_divide =
            attempt(argument.outline(argument.variable()))?.is_some_and(|outline| outline.is_sharp);
        let (images, slope) = Default::default();
        Substitution { argument: argument.clone(), may_divide, images, slope }.series(self)
    }
}

struct Substitution {
    argument: Series,
    /// Whether the argument's first term is known, so that powers of it can be divided out.
    may_divide: bool,
    images: FxHashMap<*const Node, Series>,
    slope: OnceCell<Series>,
}

impl Substitution {
    fn series(&mut self, outer: &Series) -> Result<Option<Series>> {
        let view = match &outer.0 {
            Form::Exact(exact) => return self.quotient(&exact.quotient),
            Form::Lazy(lazy) => &lazy.view,
        };
        if view.shift < 0 && !self.may_divide {
            return Ok(None);
        }
        let image = match view.stretch {
            1 => stack::deeper(|| self.node(&view.node))?,
            stretch => self.within(self.argument.pow(&stretch.into())?, &view.node)?,
        };
        let factor = self.argument.pow(&view.shift.abs().into())?;
        let shifted = image.map(|image| if view.shift < 0 { image.div(&factor) } else { image.mul(&factor) });
        Ok(shifted.transpose()?.map(|image| image.scale(&view.scale)))
    }

    /// The image of `node` at another argument.
    fn within(&self, argument: Series, node: &Rc<Node>) -> Result<Option<Series>> {
        let (images, slope) = Default::default();
        Self { argument, may_divide: self.may_divide, images, slope }.node(node)
    }

    fn quotient(&self, outer: &Quotient) -> Result<Option<Series>> {
        let variable = crate::series::leading_variable(outer.variables());
        let is_possible = self.may_divide || outer.denominator().valuation(variable) == 0;
        is_possible.then(|| compose_quotient(outer, variable, &self.argument)).transpose()
    }

    fn node(&mut self, node: &Rc<Node>) -> Result<Option<Series>> {
        if let Some(image) = self.images.get(&Rc::as_ptr(node)) {
            return Ok(Some(image.clone()));
        }
        let image = if self.images.len() < MOST_NODES { self.recipe(&node.recipe)? } else { None };
        self.images.extend(image.clone().map(|image| (Rc::as_ptr(node), image)));
        Ok(image)
    }

    fn all(&mut self, operands: &[&Series]) -> Result<Option<Vec<Series>>> {
        operands.iter().map(|operand| self.series(operand).transpose()).collect::<Option<_>>().transpose()
    }

    fn recipe(&mut self, recipe: &Recipe) -> Result<Option<Series>> {
        match recipe {
            Recipe::Exact(quotient) => return self.quotient(quotient),
            Recipe::Sum(parts) => self.all(&parts.iter().collect::<Vec<_>>())?.map(Series::sum),
            Recipe::Product(a, b) => self.all(&[a, b])?.map(|images| images[0].mul(&images[1])),
            Recipe::Quotient(a, b) => {
                let lead = b.view()?.leading("the divisor")?;
                if !lead.is_some_and(|(at, term)| !term.is_pending() && (at == 0 || self.may_divide)) {
                    return Ok(None);
                }
                self.all(&[a, b])?.map(|images| images[0].div(&images[1]))
            }
            Recipe::Power(base, exponent) => self.series(base)?.map(|image| image.pow(exponent)),
            Recipe::Exp(exponent) => self.series(exponent)?.map(|image| image.exp()),
            Recipe::Integral(body) if body.start()? < 0 => None,
            Recipe::Integral(body) => self.series(body)?.map(|image| {
                let variable = self.argument.variable();
                let slope =
                    self.slope.get().cloned().map_or_else(|| self.argument.derivative(variable), Ok)?;
                image.mul(self.slope.get_or_init(|| slope))?.integral(variable)
            }),
            Recipe::Dilation(source, ratio) => {
                return self.within(self.argument.scale(ratio), &source.view()?.node);
            }
            Recipe::Solution(system, unknown) => return self.solution(system, *unknown),
            _ => None,
        }
        .transpose()
    }

    /// Solves a productive definition anew, with the argument in the place of x.
    fn solution(&mut self, system: &Rc<System>, unknown: usize) -> Result<Option<Series>> {
        let Some(definitions) = system.productive_definitions()? else { return Ok(None) };
        let mut succeeded = true;
        let copies = System::productive(definitions.len(), self.argument.variables(), |unknowns| {
            let originals = definitions.iter().map(|(node, _)| Rc::as_ptr(node));
            let images = originals.zip(unknowns.iter().cloned()).collect();
            let mut inner =
                Self { argument: self.argument.clone(), images, slope: self.slope.clone(), ..*self };
            let bodies = inner.all(&definitions.iter().map(|(_, body)| body).collect::<Vec<_>>())?;
            succeeded = bodies.is_some();
            Ok(bodies.unwrap_or_else(|| unknowns.to_vec()))
        })?;
        Ok(succeeded.then(|| copies[unknown].clone()))
    }
}
