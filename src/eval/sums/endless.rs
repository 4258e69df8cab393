//! Endless sums and products, which stop where the form of their term proves that they may.

use std::rc::Rc;

use super::bound::{Measure, Reader, Survey};
use super::growth::Estimate;
use super::interval::{Curve, Interval};
use crate::base::{Error, ErrorKind, Limit, Result, Span, error::attempt};
use crate::eval::Value;
use crate::eval::interpret::expression::{evaluate, evaluate_as};
use crate::eval::interpret::scope::Scope;
use crate::eval::resolve::shape::are_plain;
use crate::number::Number;
use crate::poly::{Variable, Variables};
use crate::series::infinite::endless::{Reach, Summands};
use crate::series::{Coefficient, Series};
use crate::syntax::tree::{Expr, ExprKind, Indexed, IndexedOperator, ProductOperator};

const FAR_POWER: i64 = 256;

#[derive(Clone)]
struct Terms {
    indexed: Rc<Indexed>,
    first: Number,
    step: i64,
    place: Span,
    scope: Scope,
    survey: Rc<Survey>,
    measure: Measure,
}

pub(super) fn endless(
    indexed: &Rc<Indexed>,
    first: Number,
    step: i64,
    place: &Span,
    scope: &Scope,
) -> Result<Value> {
    let (indexed, place, scope) = (Rc::clone(indexed), place.clone(), scope.clone());
    let mut terms =
        Terms { indexed, first, step, place, scope, survey: Rc::default(), measure: Measure::Total };
    // The first term shows errors early, and the reading shows the variables that later terms have.
    match terms.summand(0) {
        Ok(first) => terms.survey.variables.set(first.to_series()?.variables()),
        Err(error) if error.kind() == ErrorKind::Limit => {}
        Err(error) => return Err(error),
    }
    terms.least_start(0)?;
    let variables = terms.survey.variables.get();
    terms.measure = Measure::In(variables.first().unwrap_or(Variable::X));
    let is_sum = terms.indexed.operator == IndexedOperator::Sum;
    // With two variables, a bound that holds for the first few powers only is not the one to use.
    let series = match terms.reach(if variables.second().is_some() { FAR_POWER } else { 0 }) {
        Ok(_) if is_sum => Series::endless_sum(terms, variables),
        Ok(_) => Series::endless_product(terms, variables),
        Err(error) if error.kind() == ErrorKind::Stopped || variables.second().is_none() => Err(error),
        Err(error) => terms.by_total_degree(variables).unwrap_or(Err(error)),
    };
    Ok(series?.into())
}

impl Terms {
    fn index(&self, position: u64) -> Number {
        &self.first + &(position as i64 * self.step).into()
    }

    fn scope_at(&self, position: u64) -> Scope {
        self.scope.with(&self.indexed.index, self.index(position))
    }

    /// A power below which no term from this position on differs from 0, or in a product from 1.
    fn least_start(&self, position: u64) -> Result<Option<Number>> {
        let index = Estimate::Scalar(Interval::exactly(Curve::line(self.index(position), self.step)));
        let bound = vec![(Rc::clone(&self.indexed.index), index)];
        let reader = Reader {
            survey: &self.survey,
            measure: self.measure,
            scope: self.scope.clone(),
            bound,
            remembers: true,
            calls: Vec::new(),
        };
        let mut term = reader.read(&self.indexed.body)?;
        if self.indexed.operator == IndexedOperator::Product {
            term = term.plus(&Estimate::Scalar(Interval::exactly(-1)));
        }
        Ok(term.growth().lowest_start().and_then(|start| start.least()))
    }

    fn no_bound(&self) -> Error {
        let (word, trouble) = match self.indexed.operator {
            IndexedOperator::Sum => ("sum", "start at ever higher powers"),
            IndexedOperator::Product => ("prod", "differ from 1 at ever higher powers"),
        };
        let (index, first) = (&self.indexed.index, &self.first);
        let message = format!(
            "cannot tell where to stop: the form of the terms does not show that they {trouble} of the variable"
        );
        let error = Error::of_kind(ErrorKind::Limit, message);
        let error = error.with_help(format!(
            "give it an upper limit, as in `{word}({index} = {first}..{}, ...)`",
            first + &50.into()
        ));
        if self.scope.root.is_library { error } else { error.at(&self.place) }
    }

    /// With two variables the terms may grow in both together, as (x + y)^k does.
    fn by_total_degree(mut self, variables: Variables) -> Option<Result<Series>> {
        self.measure = Measure::Total;
        let early = match attempt(self.reach(0)) {
            Ok(Some(Reach::Count(early))) => early,
            Ok(_) => return None,
            Err(error) => return Some(Err(error)),
        };
        if self.indexed.operator == IndexedOperator::Sum {
            return Some(Series::endless_sum_by_total_degree(self, variables));
        }
        let product = (0..early).try_fold(Series::from(1), |product, position| {
            product.mul(&self.summand(position)?.to_series()?)
        });
        let logarithms = Series::endless_sum_by_total_degree(Logarithms { factors: self, early }, variables);
        Some(logarithms.and_then(|sum| product?.mul(&sum.exp()?)))
    }
}

impl Summands for Terms {
    fn reach(&self, exponent: i64) -> Result<Reach> {
        self.survey.waits.take();
        let is_past = |position| {
            Ok::<_, Error>(
                self.least_start(position)?.is_some_and(|start| (&start - &exponent.into()).is_positive()),
            )
        };
        let (mut low, mut high) = (0, 0);
        while !is_past(high)? {
            if high > Limit::Length.get() {
                return self.survey.waits.take().map(Reach::Waits).ok_or_else(|| self.no_bound());
            }
            (low, high) = (high + 1, 4 * high + 1);
        }
        while high > low {
            let middle = low.midpoint(high);
            if is_past(middle)? { high = middle } else { low = middle + 1 }
        }
        Ok(Reach::Count(high))
    }

    fn summand(&self, position: u64) -> Result<Coefficient> {
        Ok(evaluate_as(&self.indexed.body, &self.scope_at(position), Value::to_series)?.into())
    }

    fn factor(&self, position: u64) -> Result<Vec<(Series, Number)>> {
        let mut factors = Vec::new();
        split(&self.indexed.body, Number::ONE, &self.scope_at(position), &mut factors)?;
        Ok(factors)
    }
}

/// Takes a product apart, so that (1 - x^k)^(-k^2) is never multiplied out.
fn split(expr: &Rc<Expr>, power: Number, scope: &Scope, factors: &mut Vec<(Series, Number)>) -> Result<()> {
    match &expr.kind {
        ExprKind::Product(first, rest) if are_plain(rest) => {
            split(first, power.clone(), scope, factors)?;
            rest.iter().try_for_each(|(operator, factor)| {
                split(
                    factor,
                    if *operator == ProductOperator::Over { -&power } else { power.clone() },
                    scope,
                    factors,
                )
            })
        }
        ExprKind::Power(base, exponent)
            if !scope.is_eulers_number(base)
                && let Value::Number(exponent) = evaluate(exponent, scope)? =>
        {
            if exponent.is_zero() {
                Ok(())
            } else {
                crate::base::stack::deeper(|| split(base, &power * &exponent, scope, factors))
            }
        }
        _ => {
            factors.push((evaluate_as(expr, scope, Value::to_series)?, power));
            Ok(())
        }
    }
}

/// The logarithms of the factors after the early ones, which start where the factors leave 1.
struct Logarithms {
    factors: Terms,
    early: u64,
}

impl Summands for Logarithms {
    fn reach(&self, exponent: i64) -> Result<Reach> {
        self.factors.reach(exponent)
    }

    fn summand(&self, position: u64) -> Result<Coefficient> {
        if position < self.early {
            return Ok(Coefficient::ZERO);
        }
        Ok(self.factors.summand(position)?.to_series()?.log()?.into())
    }
}
