//! Bounds through calls of built-ins and of series.

use super::bound::{Bound, Bounds, Measure, exactly, has_variable, scalar};
use super::growth::{Estimate, Growth};
use super::interval::Interval;
use crate::base::{Result, error::attempt};
use crate::eval::value::Value;
use crate::eval::value::builtin::{Builtin, Nature};
use crate::eval::value::symbolic::Contents;
use crate::number::Number;
use crate::poly::{Polynomial, Quotient, Variable};
use crate::series::Series;

/// A quotient of no higher degree is read term by term at any argument.
const HIGHEST_DEGREE: i64 = 32;

fn is_small(quotient: &Quotient) -> bool {
    let fits = |variable| {
        quotient.numerator().degree(variable).max(quotient.denominator().degree(variable)) <= HIGHEST_DEGREE
    };
    quotient.variables().modulus().is_none() && quotient.variables().iter().all(fits)
}

impl Bounds {
    pub fn builtin(&self, builtin: &Builtin, operands: &[Value], contents: Contents) -> Result<Bound> {
        let estimate = |value: &Value| self.estimate(value);
        let x = Series::from(Variable::X);
        let known = match (builtin.nature, builtin.name, operands) {
            (_, "sqrt", [base]) => self.power(&estimate(base)?, &exactly(Number::ratio(1, 2))),
            (_, "log", [argument]) => {
                self.inside(&x.add(&1.into())?.log()?, &estimate(argument)?.plus(&exactly(-1)))?
            }
            (Nature::Analytic, _, [argument]) => {
                self.inside(&(builtin.run)(&[x.into()])?.to_series()?, &estimate(argument)?)?
            }
            (_, "deriv" | "diff", [body] | [body, _]) => self.moved(body, &Interval::exactly(-1))?,
            (_, "diff", [body, _, order]) => match estimate(order)? {
                Estimate::Scalar(order) => self.moved(body, &order.negated())?,
                Estimate::Series(_) => Estimate::UNKNOWN,
            },
            (_, "integ" | "e2o" | "o2e", [body, ..]) => self.moved(body, &Interval::exactly(0))?,
            (_, "converse", [body]) if matches!(self.measure, Measure::In(variable) if Contents::of(body)?.ring.first() == Some(variable)) => {
                Estimate::Series(Growth::starting(Interval::exactly(1)))
            }
            (Nature::Family, _, [_]) => {
                return Ok(Bound { is_polynomial: true, ..Estimate::power_series().into() });
            }
            (Nature::Family, _, [_, point]) => self.polynomial_at(point, contents)?,
            (Nature::Numeric | Nature::Polynomial, name, _) if contents.is_number() => {
                let estimates = operands.iter().map(estimate).collect::<Result<Vec<_>>>()?;
                let intervals =
                    estimates.iter().map(|estimate| estimate.interval().cloned().unwrap_or_default());
                scalar(Interval::of_builtin(name, &intervals.collect::<Vec<_>>()))
            }
            (Nature::Polynomial, _, [point, _]) => self.polynomial_at(point, contents)?,
            _ => self.of_contents(contents),
        };
        Ok(known.into())
    }

    /// Some polynomial at a point.
    fn polynomial_at(&self, point: &Value, contents: Contents) -> Result<Estimate> {
        Ok(match self.estimate(point)? {
            Estimate::Series(growth) if growth.valuation().is_at_least(0) => Estimate::power_series(),
            _ => self.of_contents(contents),
        })
    }

    /// A derivative or an integral moves the start by at least `shift`, and makes no new negative power.
    pub fn moved(&self, body: &Value, shift: &Interval) -> Result<Estimate> {
        let body = self.estimate(body)?;
        if body.is_zero() {
            return Ok(body);
        }
        let start = body.growth().valuation();
        let moved = start.plus(shift);
        let low = if start.is_at_least(0) && !self.may_have_roots.get() && !moved.is_at_least(0) {
            Some(0.into())
        } else {
            moved.low
        };
        Ok(Estimate::Series(Growth::new(Number::ZERO, low, None)))
    }

    /// A fixed series in one variable, at an argument that varies.
    fn inside(&self, outer: &Series, argument: &Estimate) -> Result<Estimate> {
        if argument.is_zero()
            && outer.modulus().is_none()
            && outer.start()? >= 0
            && let Some(constant) = attempt(outer.number(0))?
        {
            return Ok(scalar(Interval::of(&constant)));
        }
        if argument.interval().is_some() {
            return Ok(scalar(Interval::default()));
        }
        if matches!(self.measure, Measure::Total) && outer.start()? < 0 {
            return Ok(Estimate::UNKNOWN);
        }
        match outer.as_quotient().filter(|quotient| is_small(quotient)) {
            Some(quotient) => Ok(self.term_by_term(quotient, &|_| argument.clone())),
            None => Ok(Estimate::Series(argument.growth().inside(&self.outline(outer)?))),
        }
    }

    fn term_by_term(&self, quotient: &Quotient, image: &dyn Fn(Variable) -> Estimate) -> Estimate {
        let at = |part: &Polynomial| {
            part.terms().fold(exactly(0), |sum, (powers, value)| {
                let factors = part.variables().iter().zip(powers.iter().copied());
                let factors = factors.map(|(variable, power)| image(variable).pow(&exactly(power)));
                sum.plus(&factors.fold(scalar(Interval::of(value)), |term, factor| term.times(&factor)))
            })
        };
        at(quotient.numerator()).times(&self.power(&at(quotient.denominator()), &exactly(-1)))
    }

    pub fn substitution(
        &self,
        subject: &Value,
        filled: &[Variable],
        arguments: &[Value],
        contents: Contents,
    ) -> Result<Estimate> {
        if subject.is_symbolic() {
            return match (subject.detail::<Bound>(), arguments) {
                (Some(bound), [point]) if bound.is_polynomial => self.polynomial_at(point, contents),
                _ => Ok(self.of_contents(contents)),
            };
        }
        let image = |variable: Variable| match filled.iter().position(|filled| *filled == variable) {
            Some(position) => arguments[position].clone(),
            None => Series::from(variable).into(),
        };
        let (outer, chart) = subject.uncharted()?;
        let outer = outer.to_series()?;
        if !chart.is_plain() {
            let (Some(variable), None) = (outer.variables().first(), outer.variables().second()) else {
                return Ok(self.of_contents(contents));
            };
            let root = self
                .power(&self.estimate(&image(variable))?, &exactly(Number::ratio(1, chart.root(variable))));
            return self.inside(&outer, &root);
        }
        let first = self.estimate(&image(outer.variable()))?;
        let later: Vec<_> = outer.variables().iter().skip(1).map(image).collect();
        if later.is_empty() {
            return self.inside(&outer, &first);
        }
        let others = later.iter().map(|image| self.estimate(image)).collect::<Result<Vec<_>>>()?;
        let exact = outer.exact()?;
        // The rows stay rows if the later arguments are free of the measured variable, and no pole of theirs.
        // At a fixed pole an endless series is refused, but a varying one may lie in a term that is never built.
        let keeps_rows = matches!(self.measure, Measure::In(_))
            && others.iter().all(|other| other.interval().is_some())
            && first.interval().is_none()
            && (matches!(&later[..], [only] if has_variable(only))
                || match &exact {
                    Some(quotient) => has_polynomial_rows(quotient, outer.variable()),
                    None => !later.iter().any(Value::is_symbolic) || outer.has_polynomial_rows()?,
                });
        Ok(match exact {
            _ if keeps_rows => Estimate::Series(
                first.growth().inside(&Growth { highest_start: None, ..self.outline(&outer)? }),
            ),
            Some(quotient) if is_small(&quotient) && self.of_contents(contents).interval().is_none() => self
                .term_by_term(&quotient, &|variable| {
                    let position =
                        outer.variables().position(variable).and_then(|position| position.checked_sub(1));
                    position.map_or(&first, |position| &others[position]).clone()
                }),
            _ => self.of_contents(contents),
        })
    }
}

fn has_polynomial_rows(quotient: &Quotient, variable: Variable) -> bool {
    let below = quotient.denominator();
    below.coefficient(variable, below.valuation(variable)).as_constant().is_some()
}
