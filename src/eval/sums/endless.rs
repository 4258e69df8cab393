//! Endless sums and products, which stop where the form of their term proves that they may.

use std::cell::RefCell;
use std::rc::Rc;

use super::Summand;
use super::bound::{Bound, Bounds, Measure, exactly};
use super::interval::Curve;
use crate::base::{Error, ErrorKind, Limit, Result, Span, error::attempt, stack};
use crate::eval::interpret::environment::Environment;
use crate::eval::interpret::expression::{evaluate, evaluate_as};
use crate::eval::resolve::code::{Code, Kind};
use crate::eval::value::Value;
use crate::eval::value::symbolic::{Contents, ContentsOnly, Finding, Trace, told};
use crate::number::Number;
use crate::poly::{Variable, Variables};
use crate::series::infinite::endless::{Reach, Summands};
use crate::series::{Coefficient, Series};
use crate::syntax::tree::{IndexedOperator, ProductOperator};

const FAR_POWER: i64 = 256;

/// The terms from the index `first` on, in steps of 1 or -1.
struct EndlessTerms {
    summand: Summand,
    first: Number,
    step: i64,
    place: Option<Span>,
    measure: Measure,
    /// An unknown term that a reading could not see past.
    waits: RefCell<Option<Coefficient>>,
}

pub(super) fn endless(summand: &Summand, first: Number, step: i64, place: Option<&Span>) -> Result<Value> {
    let (summand, place, waits) = (summand.clone(), place.cloned(), RefCell::default());
    let mut terms = EndlessTerms { summand, first, step, place, measure: Measure::Total, waits };
    // The first term shows errors early, and the analysis shows the variables that later terms have.
    let early = match terms.summand(0) {
        Ok(first) => first.to_series()?.variables(),
        Err(error) if error.kind() == ErrorKind::Limit => Variables::NONE,
        Err(error) => return Err(error),
    };
    let any_index = Trace::new(Rc::new(ContentsOnly)).value(Contents::NUMBER, Finding::Nothing);
    let contents = told(terms.summand.at(any_index).and_then(|term| Contents::of(&term)))?;
    let contents = contents.ok_or_else(|| terms.no_bound())?.as_series();
    let variables = early.union(contents.variables)?;
    terms.measure = Measure::In(variables.first().unwrap_or(Variable::X));
    let is_sum = terms.summand.indexed.operator == IndexedOperator::Sum;
    // With two variables, a bound that holds for the first few powers only is not the one to use.
    let series = match terms.reach(if variables.second().is_some() { FAR_POWER } else { 0 }) {
        Ok(_) if is_sum => Series::endless_sum(terms, variables),
        Ok(_) => Series::endless_product(terms, variables),
        Err(error) if error.kind() == ErrorKind::Stopped || variables.second().is_none() => Err(error),
        Err(error) => terms.by_total_degree(variables).unwrap_or(Err(error)),
    };
    Ok(series?.in_ring(contents.ring).into())
}

impl EndlessTerms {
    fn index(&self, position: u64) -> Number {
        &self.first + &(position as i64 * self.step).into()
    }

    fn frames_at(&self, position: u64) -> Environment {
        self.summand.frames_at(self.index(position).into())
    }

    /// A power below which no term from this position on differs from 0, or in a product from 1.
    fn least_start(&self, position: u64, bounds: &Rc<Bounds>) -> Result<Option<Number>> {
        let index = Bound::from(exactly(Curve::line(self.index(position), self.step)));
        let index = Trace::new(bounds.clone()).value(Contents::NUMBER, Finding::of(index));
        let term = told(self.summand.at(index).and_then(|term| bounds.estimate(&term)))?;
        if let Some(pending) = bounds.waits.take() {
            self.waits.replace(Some(pending));
        }
        let is_product = self.summand.indexed.operator == IndexedOperator::Product;
        let term = term.map(|term| if is_product { term.plus(&exactly(-1)) } else { term });
        Ok(term.and_then(|term| term.growth().lowest_start()?.least()))
    }

    fn no_bound(&self) -> Error {
        let (word, trouble) = match self.summand.indexed.operator {
            IndexedOperator::Sum => ("sum", "start at ever higher powers"),
            IndexedOperator::Product => ("prod", "differ from 1 at ever higher powers"),
        };
        let (index, first) = (&self.summand.indexed.index, &self.first);
        let message = format!(
            "cannot tell where to stop: the form of the terms does not show that they {trouble} of the variable"
        );
        let error = Error::of_kind(ErrorKind::Limit, message);
        let error = error.with_help(format!(
            "give it an upper limit, as in `{word}({index} = {first}..{}, ...)`",
            first + &50.into()
        ));
        self.place.iter().fold(error, Error::at)
    }

    /// With two variables the terms may grow in both together, as (x + y)^k does.
    fn by_total_degree(mut self, variables: Variables) -> Option<Result<Series>> {
        self.measure = Measure::Total;
        let early = match attempt(self.reach(0)) {
            Ok(Some(Reach::Count(early))) => early,
            Ok(_) => return None,
            Err(error) => return Some(Err(error)),
        };
        if self.summand.indexed.operator == IndexedOperator::Sum {
            return Some(Series::endless_sum_by_total_degree(self, variables));
        }
        let product = (0..early).try_fold(Series::from(1), |product, position| {
            product.mul(&self.summand(position)?.to_series()?)
        });
        let logarithms = Series::endless_sum_by_total_degree(Logarithms { factors: self, early }, variables);
        Some(logarithms.and_then(|sum| product?.mul(&sum.exp()?)))
    }
}

impl Summands for EndlessTerms {
    fn reach(&self, exponent: i64) -> Result<Reach> {
        self.waits.take();
        let bounds = Rc::new(Bounds::new(self.measure));
        let is_past = |position| {
            Ok::<_, Error>(
                self.least_start(position, &bounds)?
                    .is_some_and(|start| (&start - &exponent.into()).is_positive()),
            )
        };
        let (mut low, mut high) = (0, 0);
        while !is_past(high)? {
            if high > Limit::Length.get() {
                return self.waits.take().map(Reach::Waits).ok_or_else(|| self.no_bound());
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
        Ok(evaluate_as(&self.summand.indexed.body, &self.frames_at(position), Value::to_series)?.into())
    }

    fn factor(&self, position: u64) -> Result<Vec<(Series, Number)>> {
        let mut factors = Vec::new();
        split(&self.summand.indexed.body, Number::ONE, &self.frames_at(position), &mut factors)?;
        Ok(factors)
    }

    /// In total degree only units are inverted, so a bound there leaves just the poles that are written.
    fn ingredients(&self) -> Result<Option<Vec<Series>>> {
        let bounds = Rc::new(Bounds::new(Measure::Total));
        let start = self.least_start(0, &bounds)?;
        Ok((start.is_some_and(|start| !start.is_negative()) && !bounds.may_have_pole.get()).then(Vec::new))
    }
}

/// Takes a product apart, so that (1 - x^k)^(-k^2) is never multiplied out.
fn split(
    code: &Code,
    power: Number,
    environment: &Environment,
    factors: &mut Vec<(Series, Number)>,
) -> Result<()> {
    match &code.kind {
        Kind::Product(first, rest) if rest.iter().all(|(operator, _)| operator.is_plain()) => {
            stack::deeper(|| split(first, power.clone(), environment, factors))?;
            rest.iter().try_for_each(|(operator, factor)| {
                let power = if *operator == ProductOperator::Over { -&power } else { power.clone() };
                stack::deeper(|| split(factor, power, environment, factors))
            })
        }
        Kind::Power(base, exponent) if let Value::Number(exponent) = evaluate(exponent, environment)? => {
            match exponent.is_zero() {
                true => Ok(()),
                false => stack::deeper(|| split(base, &power * &exponent, environment, factors)),
            }
        }
        _ => {
            factors.push((evaluate_as(code, environment, Value::to_series)?, power));
            Ok(())
        }
    }
}

/// The logarithms of the factors after the early ones, which start where the factors leave 1.
struct Logarithms {
    factors: EndlessTerms,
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

    fn ingredients(&self) -> Result<Option<Vec<Series>>> {
        self.factors.ingredients()
    }
}
