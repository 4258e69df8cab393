//! A recipe as a quotient in its variables and a few generators: each exponential, root, integral and unknown.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::presentation::Thorough;
use crate::base::{Result, stack};
use crate::number::Number;
use crate::poly::differential::{Effort, Extension, Generator, beyond_reach};
use crate::poly::{Quotient, Variable, Variables};
use crate::series::equations::System;
use crate::series::{Form, Node, Recipe, Series, Weight, leading_variable};

/// What stands in the place of one variable.
#[derive(Clone, PartialEq)]
pub(super) struct Argument {
    pub variable: Variable,
    pub value: Quotient,
}

pub(super) struct Field<'a> {
    pub extension: Extension,
    /// The value of each node at each point.
    pub seen: FxHashMap<*const Node, Vec<(Quotient, Quotient)>>,
    /// Without it, only what is sure to pay off as a short cut is read.
    pub thorough: Option<Thorough<'a>>,
    /// Integrals inside an equation that is being read: the position, the integrand and its argument.
    open_integrals: Option<Vec<(usize, Series, Argument)>>,
}

impl Field<'_> {
    pub fn new(variables: Variables, effort: Effort) -> Self {
        let extension = Extension { variables: variables.iter().collect(), generators: Vec::new(), effort };
        Self { extension, seen: FxHashMap::default(), thorough: None, open_integrals: None }
    }

    pub fn of_node(&mut self, node: &Node) -> Result<Quotient> {
        let variable = leading_variable(node.variables);
        let value = self.recipe(node, &Argument { variable, value: variable.into() })?;
        self.extension.checked(value)
    }

    pub fn series(&mut self, series: &Series, argument: &Argument) -> Result<Quotient> {
        let first = series.variable();
        if series.variables().without(first).contains(argument.variable) {
            return Err(beyond_reach());
        }
        let point = if first == argument.variable { argument.value.clone() } else { Quotient::from(first) };
        let view = match &series.0 {
            Form::Exact(exact) => return self.quotient(&exact.quotient, argument),
            Form::Lazy(lazy) => &lazy.view,
        };
        let inner = self.extension.power(&point, view.stretch)?;
        let core = stack::deeper(|| self.node(&view.node, &inner))?;
        self.extension.checked(core.mul(&self.extension.power(&point, view.shift)?)?.scale(&view.scale))
    }

    fn quotient(&self, quotient: &Quotient, argument: &Argument) -> Result<Quotient> {
        let quotient = self.extension.checked(quotient.clone())?;
        if argument.value == Quotient::from(argument.variable) {
            return Ok(quotient);
        }
        let degree =
            [quotient.numerator(), quotient.denominator()].map(|part| part.degree(argument.variable));
        self.extension.power(&argument.value, degree[0].max(degree[1]))?;
        self.extension.checked(quotient.substitute(&[(argument.variable, argument.value.clone())])?)
    }

    fn node(&mut self, node: &Rc<Node>, point: &Quotient) -> Result<Quotient> {
        let mut known = self.seen.get(&Rc::as_ptr(node)).into_iter().flatten();
        if let Some((_, value)) = known.find(|(own, _)| own == point) {
            return Ok(value.clone());
        }
        let argument = Argument { variable: leading_variable(node.variables), value: point.clone() };
        let value = if self.thorough.is_some() {
            self.thoroughly(node, &argument)?
        } else {
            self.recipe(node, &argument)?
        };
        let value = self.extension.checked(value)?;
        self.seen.entry(Rc::as_ptr(node)).or_default().push((point.clone(), value.clone()));
        Ok(value)
    }

    pub fn recipe(&mut self, node: &Node, at: &Argument) -> Result<Quotient> {
        let is_plain = node.variables.count() == 1 || at.value == Quotient::from(at.variable);
        match &node.recipe {
            Recipe::Exact(quotient) => self.quotient(quotient, at),
            Recipe::Sum(parts) => parts.iter().try_fold(Number::ZERO.into(), |sum: Quotient, part| {
                let part = self.series(part, at)?;
                self.extension.checked(sum.add(&part)?)
            }),
            Recipe::Product(a, b) => self.series(a, at)?.mul(&self.series(b, at)?),
            Recipe::Quotient(a, b) => self.series(a, at)?.div(&self.series(b, at)?),
            Recipe::Power(base, exponent) => {
                let base = self.series(base, at)?;
                if let Some(whole) = exponent.to_i64().filter(|whole| whole.abs() <= 8) {
                    return self.extension.power(&base, whole);
                }
                self.adjoin(|own, slope| Ok(own.mul(&slope(&base)?.div(&base)?)?.scale(exponent)))
            }
            Recipe::Exp(exponent) => {
                let exponent = self.series(exponent, at)?;
                self.adjoin(|own, slope| own.mul(&slope(&exponent)?))
            }
            Recipe::Log(base) => {
                let base = self.series(base, at)?;
                self.adjoin(|_, slope| slope(&base)?.div(&base))
            }
            Recipe::Integral(body) if is_plain => {
                let position = self.extension.add_generator()?;
                match &mut self.open_integrals {
                    Some(open) => open.push((position, body.clone(), at.clone())),
                    None => self.close_integral(position, body, at, node.variables.count() > 1)?,
                }
                Ok(Quotient::from(self.extension.generators[position].symbol))
            }
            Recipe::Derivative(source) if is_plain => self.derivative_at(source, at),
            Recipe::Termwise(source, Weight::Index) if is_plain => {
                self.derivative_at(source, at)?.mul(&at.value)
            }
            Recipe::Termwise(source, Weight::One) => self.series(source, at),
            Recipe::Termwise(source, Weight::From(order)) => {
                let dropped = self.series(&source.truncation(*order)?.neg(), at)?;
                self.series(source, at)?.add(&dropped)
            }
            Recipe::Dilation(source, ratio) => {
                self.series(source, &Argument { value: at.value.scale(ratio), ..*at })
            }
            Recipe::Composition(outer, inner) if !outer.has_rows() => {
                let value = self.series(inner, at)?;
                self.series(outer, &Argument { variable: outer.variable(), value })
            }
            Recipe::Solution(system, unknown) => self.solution(system, *unknown, at),
            _ => Err(beyond_reach()),
        }
    }

    /// The derivative of the source, at the argument.
    fn derivative_at(&mut self, source: &Series, at: &Argument) -> Result<Quotient> {
        let value = self.series(source, at)?;
        self.slope_of(&value)?.div(&self.slope_of(&at.value)?)
    }

    /// A generator whose derivative the rule makes from itself and a way to differentiate.
    fn adjoin(
        &mut self,
        rule: impl Fn(&Quotient, &dyn Fn(&Quotient) -> Result<Quotient>) -> Result<Quotient>,
    ) -> Result<Quotient> {
        let position = self.extension.add_generator()?;
        let own = Quotient::from(self.extension.generators[position].symbol);
        self.set_slopes(position, |field, variable| {
            rule(&own, &|value| field.extension.derivative(value, variable))
        })?;
        Ok(own)
    }

    fn set_slopes(
        &mut self,
        position: usize,
        slope: impl Fn(&Self, usize) -> Result<Quotient>,
    ) -> Result<()> {
        for variable in 0..self.extension.variables.len() {
            let found = slope(self, variable).and_then(|slope| self.extension.checked(slope));
            self.extension.generators[position].slopes[variable] = crate::base::error::attempt(found)?;
        }
        Ok(())
    }

    fn close_integral(
        &mut self,
        position: usize,
        body: &Series,
        at: &Argument,
        has_rows: bool,
    ) -> Result<()> {
        let body = self.series(body, at)?;
        self.set_slopes(position, |field, variable| {
            match has_rows && field.extension.variables[variable] != at.variable {
                true => Err(beyond_reach()),
                false => body.mul(&field.extension.derivative(&at.value, variable)?),
            }
        })
    }

    /// Each unknown must be the only one outside the integrals of its equation.
    fn solution(&mut self, system: &System, wanted: usize, at: &Argument) -> Result<Quotient> {
        let equations = system.lasting_equations()?.ok_or_else(beyond_reach)?;
        let first = self.extension.generators.len();
        if let Some((_, known)) = self
            .seen
            .get(&Rc::as_ptr(&equations[wanted].0))
            .into_iter()
            .flatten()
            .find(|seen| seen.0 == at.value)
        {
            return Ok(known.clone());
        }
        for (unknown, _) in &equations {
            let position = self.extension.add_generator()?;
            let own = Quotient::from(self.extension.generators[position].symbol);
            self.seen.entry(&**unknown).or_default().push((at.value.clone(), own));
        }
        let outer = self.open_integrals.replace(Vec::new());
        let differences = equations.iter().map(|(_, difference)| self.series(difference, at));
        let differences = differences.collect::<Result<Vec<_>>>()?;
        let mut rows_of_integrals = std::mem::replace(&mut self.open_integrals, outer).unwrap_or_default();
        while let Some((position, body, at)) = rows_of_integrals.pop() {
            self.close_integral(position, &body, &at, equations[wanted].0.variables.count() > 1)?;
        }
        for (position, difference) in (first..).zip(differences) {
            let (symbol, relation) = (self.extension.generators[position].symbol, difference.numerator());
            let repeated = relation.gcd(&relation.derivative(symbol))?;
            let relation = Quotient::new(relation.clone(), repeated)?;
            let along = Quotient::from(relation.numerator().derivative(symbol).neg());
            self.extension.generators[position].slopes.fill(Some(Number::ZERO.into()));
            let held = (0..self.extension.variables.len())
                .map(|variable| self.extension.derivative(&relation, variable)?.div(&along));
            let slopes = held.map(crate::base::error::attempt).collect::<Result<_>>()?;
            self.extension.generators[position] =
                Generator { symbol, slopes, relation: Some(relation.numerator().clone()) };
        }
        Ok(Quotient::from(self.extension.generators[first + wanted].symbol))
    }
}
