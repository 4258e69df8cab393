//! Quotients in some variables and a few generators, whose derivatives are such quotients too.
//!
//! The generators may obey relations that are not recorded, so a linear relation that is found is true,
//! but one may be missed. No denominator is zero as a series.

use super::dependence::{Echelon, Vector};
use super::{Polynomial, Quotient, Variable};
use crate::base::{Error, ErrorKind, Result, budget};
use crate::number::Number;

/// How large the work may grow before it is given up.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub generators: usize,
    pub terms: usize,
    pub degree: i64,
    pub takes_irrationals: bool,
}

#[derive(Clone)]
pub(crate) struct Generator {
    pub symbol: Variable,
    /// Its derivative in each variable, where that is known.
    pub slopes: Vec<Option<Quotient>>,
    /// A polynomial in it and in others that is zero.
    pub relation: Option<Polynomial>,
}

pub(crate) struct Extension {
    pub variables: Vec<Variable>,
    pub generators: Vec<Generator>,
    pub effort: Effort,
}

pub(crate) fn beyond_reach() -> Error {
    Error::new("no linear recurrence or differential equation follows from the form of this series")
        .with_help("`guess` looks for a law in the terms, without a proof")
}

fn too_large() -> Error {
    Error::of_kind(ErrorKind::Limit, "the equations of this series grow too large")
        .with_help(crate::base::Limit::Search.how_to_raise())
}

impl Extension {
    pub fn checked(&self, quotient: Quotient) -> Result<Quotient> {
        budget::look()?;
        let fits = |part: &Polynomial| {
            part.term_count() <= self.effort.terms
                && (self.effort.takes_irrationals || part.is_gaussian())
                && part.variables().iter().all(|variable| part.degree(variable) <= self.effort.degree)
        };
        if fits(quotient.numerator()) && fits(quotient.denominator()) {
            Ok(quotient)
        } else {
            Err(too_large())
        }
    }

    pub fn power(&self, base: &Quotient, exponent: i64) -> Result<Quotient> {
        let terms = base.numerator().term_count().max(base.denominator().term_count()) as f64;
        let size = (exponent.abs() as f64 + 1.0).powf((terms - 1.0).min(base.variables().count() as f64));
        if exponent.abs() > self.effort.degree || size > 8.0 * self.effort.terms as f64 {
            return Err(too_large());
        }
        self.checked(base.pow(exponent)?)
    }

    /// Gives its position.
    pub fn add_generator(&mut self) -> Result<usize> {
        let position = self.generators.len();
        if position == self.effort.generators {
            return Err(too_large());
        }
        let symbol = Variable::auxiliary("generator", position);
        self.generators.push(Generator { symbol, slopes: vec![None; self.variables.len()], relation: None });
        Ok(position)
    }

    pub fn own(&self, position: usize) -> Quotient {
        self.generators[position].symbol.into()
    }

    /// The positions of the generators in a value.
    pub fn generators_in(&self, value: &Quotient) -> Vec<usize> {
        (0..self.generators.len()).filter(|position| value.has(self.generators[*position].symbol)).collect()
    }

    /// Puts values for generators into all slopes and relations.
    pub fn replace(&mut self, values: &[(Variable, Quotient)]) -> Result<()> {
        for generator in &mut self.generators {
            for slope in generator.slopes.iter_mut().flatten() {
                *slope = slope.substitute(values)?;
            }
            if let Some(relation) = generator.relation.take() {
                let relation = Quotient::from(relation).substitute(values)?.numerator().clone();
                generator.relation = relation.has(generator.symbol).then_some(relation);
            }
        }
        Ok(())
    }

    /// In the variable of this position.
    pub fn derivative(&self, value: &Quotient, variable: usize) -> Result<Quotient> {
        let mut total = value.derivative(self.variables[variable])?;
        for generator in self.generators.iter().filter(|generator| value.has(generator.symbol)) {
            let slope = generator.slopes[variable].as_ref().ok_or_else(beyond_reach)?;
            total = self.checked(total.add(&value.derivative(generator.symbol)?.mul(slope)?)?)?;
        }
        self.simplified(&total)
    }

    /// The same value, with lower powers of the generators that have relations.
    pub fn simplified(&self, value: &Quotient) -> Result<Quotient> {
        let [above, below] = [value.numerator(), value.denominator()].map(|part| self.reduced(part));
        self.checked(above?.div(&below?)?)
    }

    fn reduced(&self, polynomial: &Polynomial) -> Result<Quotient> {
        let (mut above, mut below) = (polynomial.clone(), Polynomial::one());
        for Generator { symbol, relation, .. } in self.generators.iter().rev() {
            let Some(relation) = relation else { continue };
            let (degree, lead) = (relation.degree(*symbol), relation.leading(*symbol));
            // A leading coefficient with a generator in it might be zero.
            while above.degree(*symbol) >= degree
                && degree > 0
                && self.generators_in(&lead.clone().into()).is_empty()
            {
                budget::poll()?;
                let step = above.leading(*symbol).shift(*symbol, above.degree(*symbol) - degree)?;
                (above, below) = (above.mul(&lead)?.sub(&relation.mul(&step)?)?, below.mul(&lead)?);
                if above.term_count() > 8 * self.effort.terms {
                    return Err(too_large());
                }
            }
        }
        Quotient::new(above, below)
    }

    /// The coefficients of the products of the generators, of which the denominator must have none.
    pub fn by_generators(&self, value: &Quotient) -> Result<Vector<Vec<i64>>> {
        let mut parts = vec![(Vec::new(), value.numerator().clone())];
        for generator in self.generators.iter().rev() {
            let split = |(powers, part): (Vec<i64>, Polynomial)| {
                part.rows(generator.symbol)
                    .into_iter()
                    .map(move |(k, row)| ([&powers[..], &[k]].concat(), row))
            };
            parts = parts.into_iter().flat_map(split).collect();
        }
        parts
            .into_iter()
            .map(|(powers, part)| Ok((powers, Quotient::new(part, value.denominator().clone())?)))
            .collect()
    }

    /// Polynomials in the variables, the last not zero, with which the values add up to zero.
    /// The values before the last must be independent.
    pub fn relation(&self, values: &[Quotient]) -> Result<Option<Vec<Polynomial>>> {
        let (common, mut echelon, mut factors) =
            (Quotient::common_denominator(values)?.into(), Echelon::new(), None);
        for value in values {
            let whole = self.checked(self.reduced(value.mul(&common)?.numerator())?)?;
            factors = echelon.insert(self.by_generators(&whole)?)?;
        }
        factors.map(|factors| Quotient::cleared(&factors)).transpose()
    }
}

/// `free + coefficients[0] f + coefficients[1] f' + ... = 0`. The last coefficient is not zero.
#[derive(Clone)]
pub(crate) struct DifferentialEquation {
    pub variable: Variable,
    pub free: Polynomial,
    pub coefficients: Vec<Polynomial>,
}

impl DifferentialEquation {
    pub fn order(&self) -> usize {
        self.coefficients.len() - 1
    }
}

impl Extension {
    /// The equation of least order that shows, in the first variable.
    pub fn differential_equation(
        &self,
        value: &Quotient,
        highest: usize,
    ) -> Result<Option<DifferentialEquation>> {
        let mut values = vec![Number::ONE.into(), value.clone()];
        while values.len() <= highest + 2 {
            if let Some(mut coefficients) = self.relation(&values)? {
                let free = coefficients.remove(0);
                return Ok(Some(DifferentialEquation { variable: self.variables[0], free, coefficients }));
            }
            values.push(self.derivative(&values[values.len() - 1], 0)?);
        }
        Ok(None)
    }

    /// A solution of the equation at a point. Its derivatives below the order become the last generators.
    pub fn adjoin_solution(&mut self, equation: &DifferentialEquation, point: &Quotient) -> Result<Quotient> {
        let at = |part: &Polynomial| Quotient::from(part.clone()).at(equation.variable, point.clone());
        let (speed, first) = (self.derivative(point, 0)?, self.generators.len());
        let (mut derivatives, mut highest) = (Vec::new(), at(&equation.free)?);
        for coefficient in &equation.coefficients[..equation.order()] {
            let position = self.add_generator()?;
            highest = highest.add(&at(coefficient)?.mul(&self.own(position))?)?;
            derivatives.push(self.own(position));
        }
        derivatives.push(highest.neg().div(&at(&equation.coefficients[equation.order()])?)?);
        for (generator, next) in self.generators[first..].iter_mut().zip(&derivatives[1..]) {
            generator.slopes[0] = Some(next.mul(&speed)?);
        }
        Ok(derivatives.swap_remove(0))
    }
}
