//! A recipe as a quotient in its variables and a few generators, whose derivatives are such quotients too.
//!
//! Each exponential, root, integral and unknown is a generator. They may obey relations that are not recorded,
//! so a linear relation that is found is true, but one may be missed. No denominator is zero as a series.

use rustc_hash::FxHashMap;

use crate::base::{Error, Result, budget, stack};
use crate::number::Number;
use crate::poly::matrix::Matrix;
use crate::poly::{Polynomial, Quotient, Variable, Variables};
use crate::series::equations::System;
use crate::series::{Coefficient, Form, Node, Recipe, Series, Weight, leading_variable};

/// How large the work may grow before it is given up.
#[derive(Clone, Copy)]
pub(in crate::series) struct Effort {
    pub generators: usize,
    pub terms: usize,
    pub degree: i64,
}

struct Generator {
    symbol: Variable,
    /// Its derivative in each variable, where that is known.
    slopes: Vec<Option<Quotient>>,
    /// A polynomial in it and in earlier ones that is zero.
    relation: Option<Polynomial>,
}

/// What stands in the place of one variable.
#[derive(Clone, PartialEq)]
struct Argument {
    variable: Variable,
    value: Quotient,
}

pub(in crate::series) struct Field {
    variables: Vec<Variable>,
    generators: Vec<Generator>,
    effort: Effort,
    seen: FxHashMap<*const Node, Vec<(Quotient, Quotient)>>,
    /// Integrals inside an equation that is being read: the position, the integrand and its argument.
    open_integrals: Option<Vec<(usize, Series, Argument)>>,
}

fn beyond_reach() -> Error {
    Error::new("no differential equation follows from the form of this series")
}

fn of_variable(variable: Variable) -> Quotient {
    Polynomial::monomial(Number::ONE, variable, 1).into()
}

impl Field {
    pub fn new(variables: Variables, effort: Effort) -> Self {
        let (generators, seen) = Default::default();
        Self { variables: variables.iter().collect(), generators, effort, seen, open_integrals: None }
    }

    pub fn of_node(&mut self, node: &Node) -> Result<Quotient> {
        self.node(node, &of_variable(leading_variable(node.variables)))
    }

    fn checked(&self, quotient: Quotient) -> Result<Quotient> {
        budget::look()?;
        let fits = |part: &Polynomial| {
            part.term_count() <= self.effort.terms
                && part.is_gaussian()
                && part.variables().iter().all(|variable| part.degree(variable) <= self.effort.degree)
        };
        if fits(quotient.numerator()) && fits(quotient.denominator()) {
            Ok(quotient)
        } else {
            Err(beyond_reach())
        }
    }

    fn power(&self, base: &Quotient, exponent: i64) -> Result<Quotient> {
        let terms = base.numerator().term_count().max(base.denominator().term_count()) as f64;
        let size = (exponent.abs() as f64 + 1.0).powf((terms - 1.0).min(base.variables().count() as f64));
        if exponent.abs() > self.effort.degree || size > 8.0 * self.effort.terms as f64 {
            return Err(beyond_reach());
        }
        self.checked(base.pow(exponent)?)
    }

    fn series(&mut self, series: &Series, argument: &Argument) -> Result<Quotient> {
        let first = series.variable();
        if series.variables().without(first).contains(argument.variable) {
            return Err(beyond_reach());
        }
        let point = if first == argument.variable { argument.value.clone() } else { of_variable(first) };
        let view = match &series.0 {
            Form::Exact(exact) => return self.quotient(&exact.quotient, argument),
            Form::Lazy(lazy) => &lazy.view,
        };
        let inner = self.power(&point, view.stretch)?;
        let core = stack::deeper(|| self.node(&view.node, &inner))?;
        self.checked(core.mul(&self.power(&point, view.shift)?)?.scale(&view.scale))
    }

    fn quotient(&self, quotient: &Quotient, argument: &Argument) -> Result<Quotient> {
        let quotient = self.checked(quotient.clone())?;
        if argument.value == of_variable(argument.variable) {
            return Ok(quotient);
        }
        let degree =
            [quotient.numerator(), quotient.denominator()].map(|part| part.degree(argument.variable));
        self.power(&argument.value, degree[0].max(degree[1]))?;
        self.checked(quotient.substitute(&[(argument.variable, argument.value.clone())])?)
    }

    fn node(&mut self, node: &Node, point: &Quotient) -> Result<Quotient> {
        let mut known = self.seen.get(&std::ptr::from_ref(node)).into_iter().flatten();
        if let Some((_, value)) = known.find(|(own, _)| own == point) {
            return Ok(value.clone());
        }
        let argument = Argument { variable: leading_variable(node.variables), value: point.clone() };
        let value = self.recipe(node, &argument)?;
        let value = self.checked(value)?;
        self.seen.entry(node).or_default().push((point.clone(), value.clone()));
        Ok(value)
    }

    fn recipe(&mut self, node: &Node, at: &Argument) -> Result<Quotient> {
        let is_plain = node.variables.count() == 1 || at.value == of_variable(at.variable);
        match &node.recipe {
            Recipe::Exact(quotient) => self.quotient(quotient, at),
            Recipe::Sum(parts) => parts.iter().try_fold(Number::ZERO.into(), |sum: Quotient, part| {
                let part = self.series(part, at)?;
                self.checked(sum.add(&part)?)
            }),
            Recipe::Product(a, b) => self.series(a, at)?.mul(&self.series(b, at)?),
            Recipe::Quotient(a, b) => self.series(a, at)?.div(&self.series(b, at)?),
            Recipe::Power(base, exponent) => {
                let base = self.series(base, at)?;
                if let Some(whole) = exponent.to_i64().filter(|whole| whole.abs() <= 8) {
                    return self.power(&base, whole);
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
                let position = self.add_generator()?;
                match &mut self.open_integrals {
                    Some(open) => open.push((position, body.clone(), at.clone())),
                    None => self.close_integral(position, body, at, node.variables.count() > 1)?,
                }
                Ok(of_variable(self.generators[position].symbol))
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
        self.derivative(&value, 0)?.div(&self.derivative(&at.value, 0)?)
    }

    fn add_generator(&mut self) -> Result<usize> {
        /// Far past the parameters that a session can declare.
        const FIRST_RANK: usize = 1 << 24;
        let position = self.generators.len();
        if position == self.effort.generators {
            return Err(beyond_reach());
        }
        let symbol = Variable::parameter("generator", FIRST_RANK + position);
        self.generators.push(Generator { symbol, slopes: vec![None; self.variables.len()], relation: None });
        Ok(position)
    }

    /// A generator whose derivative the rule makes from itself and a way to differentiate.
    fn adjoin(
        &mut self,
        rule: impl Fn(&Quotient, &dyn Fn(&Quotient) -> Result<Quotient>) -> Result<Quotient>,
    ) -> Result<Quotient> {
        let position = self.add_generator()?;
        let own = of_variable(self.generators[position].symbol);
        self.set_slopes(position, |field, variable| rule(&own, &|value| field.derivative(value, variable)))?;
        Ok(own)
    }

    fn set_slopes(
        &mut self,
        position: usize,
        slope: impl Fn(&Self, usize) -> Result<Quotient>,
    ) -> Result<()> {
        for variable in 0..self.variables.len() {
            let found = slope(self, variable).and_then(|slope| self.checked(slope));
            self.generators[position].slopes[variable] = crate::base::error::attempt(found)?;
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
            match has_rows && field.variables[variable] != at.variable {
                true => Err(beyond_reach()),
                false => body.mul(&field.derivative(&at.value, variable)?),
            }
        })
    }

    /// Each unknown must be the only one outside the integrals of its equation.
    fn solution(&mut self, system: &System, wanted: usize, at: &Argument) -> Result<Quotient> {
        let equations = system.lasting_equations()?.ok_or_else(beyond_reach)?;
        let first = self.generators.len();
        if let Some((_, known)) = self
            .seen
            .get(&std::rc::Rc::as_ptr(&equations[wanted].0))
            .into_iter()
            .flatten()
            .find(|seen| seen.0 == at.value)
        {
            return Ok(known.clone());
        }
        for (unknown, _) in &equations {
            let position = self.add_generator()?;
            let own = of_variable(self.generators[position].symbol);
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
            let (symbol, relation) = (self.generators[position].symbol, difference.numerator());
            let repeated = relation.gcd(&relation.derivative(symbol))?;
            let relation = Quotient::new(relation.clone(), repeated)?;
            let along = Quotient::from(relation.numerator().derivative(symbol).neg());
            self.generators[position].slopes.fill(Some(Number::ZERO.into()));
            let held =
                (0..self.variables.len()).map(|variable| self.derivative(&relation, variable)?.div(&along));
            let slopes = held.map(crate::base::error::attempt).collect::<Result<_>>()?;
            self.generators[position] =
                Generator { symbol, slopes, relation: Some(relation.numerator().clone()) };
        }
        Ok(of_variable(self.generators[first + wanted].symbol))
    }

    /// In the variable of this position.
    pub fn derivative(&self, value: &Quotient, variable: usize) -> Result<Quotient> {
        let mut total = value.derivative(self.variables[variable])?;
        for generator in
            self.generators.iter().filter(|generator| value.variables().contains(generator.symbol))
        {
            let slope = generator.slopes[variable].as_ref().ok_or_else(beyond_reach)?;
            total = self.checked(total.add(&value.derivative(generator.symbol)?.mul(slope)?)?)?;
        }
        let [above, below] = [total.numerator(), total.denominator()].map(|part| self.reduced(part));
        self.checked(above?.div(&below?)?)
    }

    /// The same value, with lower powers of the generators that have relations.
    fn reduced(&self, polynomial: &Polynomial) -> Result<Quotient> {
        let (mut above, mut below) = (polynomial.clone(), Polynomial::one());
        for Generator { symbol, relation, .. } in &self.generators {
            let Some(relation) = relation else { continue };
            let degree = relation.degree(*symbol);
            let lead = relation.coefficient(*symbol, degree);
            // A leading coefficient with a generator in it might be zero.
            while above.degree(*symbol) >= degree && degree > 0 && self.is_free_of_generators(&lead) {
                let top = above.degree(*symbol);
                let step = above.coefficient(*symbol, top).mul(&Polynomial::monomial(
                    Number::ONE,
                    *symbol,
                    top - degree,
                ))?;
                (above, below) = (above.mul(&lead)?.sub(&relation.mul(&step)?)?, below.mul(&lead)?);
                if above.term_count() > 8 * self.effort.terms {
                    return Err(beyond_reach());
                }
            }
        }
        Quotient::new(above, below)
    }

    fn is_free_of_generators(&self, polynomial: &Polynomial) -> bool {
        self.generators.iter().all(|generator| !polynomial.variables().contains(generator.symbol))
    }

    /// Polynomials in the variables, the last not zero, with which the values add up to zero.
    /// The values before the last must be independent.
    pub fn relation(&self, values: &[Quotient]) -> Result<Option<Vec<Polynomial>>> {
        let common = common_denominator(values)?;
        let mut rows = std::collections::BTreeMap::new();
        for (column, value) in values.iter().enumerate() {
            let whole = self.checked(self.reduced(value.mul(&common)?.numerator())?)?;
            let mut parts = vec![(Vec::new(), whole.numerator().clone())];
            for generator in &self.generators {
                let split = |(powers, part): (Vec<i64>, Polynomial)| {
                    part.rows(generator.symbol)
                        .into_iter()
                        .map(move |(k, row)| ([&powers[..], &[k]].concat(), row))
                };
                parts = parts.into_iter().flat_map(split).collect();
            }
            for (powers, part) in parts {
                let row = rows.entry(powers).or_insert_with(|| vec![Coefficient::ZERO; values.len()]);
                row[column] = Quotient::new(part, whole.denominator().clone())?.into();
            }
        }
        let (reduced, last) = (Matrix::new(rows.into_values().collect())?.rref()?, values.len() - 1);
        let mut factors = vec![Quotient::from(Number::ZERO); last];
        for row in (0..reduced.rows()).map(|row| reduced.row(row)) {
            match row.iter().position(|entry| !entry.is_zero()) {
                Some(pivot) if pivot == last => return Ok(None),
                Some(pivot) => factors[pivot] = row[last].neg().to_quotient().ok_or_else(beyond_reach)?,
                None => {}
            }
        }
        factors.push(Number::ONE.into());
        let common = common_denominator(&factors)?;
        let whole = factors.iter().map(|factor| Ok(factor.mul(&common)?.numerator().clone()));
        Ok(Some(Polynomial::jointly_primitive(whole.collect::<Result<_>>()?)?))
    }
}

fn common_denominator(values: &[Quotient]) -> Result<Quotient> {
    values.iter().try_fold(Quotient::from(Number::ONE), |common, value| {
        common.mul(&value.mul(&common)?.denominator().clone().into())
    })
}
