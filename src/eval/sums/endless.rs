//! Endless sums and products, which stop where the form of their term proves that they may.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::Summand;
use super::binomials::{Cursor, Reader};
use super::bound::{Bound, Bounds, Measure, exactly};
use super::interval::Curve;
use crate::base::{Caveats, Error, ErrorKind, Limit, Result, Span, error::attempt, stack};
use crate::eval::interpret::environment::Environment;
use crate::eval::interpret::expression::{evaluate, evaluate_as};
use crate::eval::resolve::code::{Code, Kind};
use crate::eval::sequences::of_index;
use crate::eval::value::Value;
use crate::eval::value::arithmetic::{add, mul};
use crate::eval::value::chart::Chart;
use crate::eval::value::symbolic::{Contents, ContentsOnly, Finding, Trace, told};
use crate::holonomic::{Description, Expression, described, endless_sum};
use crate::number::Number;
use crate::poly::{Variable, Variables};
use crate::series::dirichlet::{Dirichlet, Parts};
use crate::series::infinite::binomials::{Binomials, Changes};
use crate::series::infinite::endless::{Reach, Summands};
use crate::series::{Coefficient, Series};
use crate::syntax::tree::{IndexedOperator, ProductOperator};

const FAR_POWER: i64 = 256;
/// These many terms show all the denominators of an exponent that is a polynomial of lower degree.
const SAMPLED: u64 = 6;

/// The terms from the index `first` on, in steps of 1 or -1.
#[derive(Clone)]
struct EndlessTerms {
    summand: Summand,
    first: Number,
    step: i64,
    place: Option<Span>,
    measure: Measure,
    chart: Chart,
    variables: Variables,
    /// Whether the terms so far were products of binomials.
    is_binomial: Cell<bool>,
    /// An unknown term that a reading could not see past.
    waits: RefCell<Option<Coefficient>>,
}

pub(super) fn endless(summand: &Summand, first: Number, step: i64, place: Option<&Span>) -> Result<Value> {
    let (summand, place, waits) = (summand.clone(), place.cloned(), RefCell::default());
    let (measure, chart) = (Measure::Total, Chart::default());
    let (variables, is_binomial) = (Variables::NONE, Cell::new(!summand.indexed.body.has_product()));
    let mut terms =
        EndlessTerms { summand, first, step, place, measure, chart, variables, is_binomial, waits };
    // The first term shows errors early, and the analysis shows the variables that later terms have.
    let early = match terms
        .value_at(0)
        .and_then(|first| variables_of(&first).map_err(|error| terms.summand.indexed.body.mark(error)))
    {
        Err(error) if error.kind() == ErrorKind::Limit => Variables::NONE,
        early => early?,
    };
    let any_index = Trace::new(Rc::new(ContentsOnly)).value(Contents::NUMBER, Finding::Nothing);
    let contents = told(terms.summand.at(any_index).and_then(|term| Contents::of(&term)))?;
    let contents = contents.ok_or_else(|| terms.no_bound())?.as_series();
    let variables = early.union(contents.variables)?;
    terms.variables = variables;
    if variables.contains(Variable::S) {
        return terms.dirichlet_series(variables.without(Variable::S));
    }
    terms.measure = Measure::In(variables.first().unwrap_or(Variable::X));
    terms.chart = terms.sampled_chart()?;
    // With several variables, a bound that holds for the first few powers only is not the one to use.
    let value = match terms.reach(if variables.count() > 1 { FAR_POWER } else { 0 }) {
        Ok(_) => terms.clone().series(variables).map(|series| terms.described(&series)),
        Err(error)
            if error.kind() != ErrorKind::Stopped && variables == Variables::NONE && terms.is_sum() =>
        {
            let sum = attempt(terms.formula())?.map(|term| endless_sum(&term)).transpose()?.flatten();
            let message =
                "cannot tell where to stop: no exact value is known for this endless sum of numbers";
            let unknown =
                || Error::of_kind(ErrorKind::Limit, message).with_help(error.help().unwrap_or_default());
            return Ok(Value::from(sum.ok_or_else(unknown)?).in_ring(contents.ring));
        }
        Err(error) if error.kind() == ErrorKind::Stopped || variables.count() < 2 => Err(error),
        // A bound on the total degree does not show where negative powers end.
        Err(_)
            if terms.ingredients()?.is_none()
                && let Some(value) = terms.by_later_variable(variables)? =>
        {
            return Ok(value.in_ring(contents.ring));
        }
        Err(error) => terms.clone().by_total_degree(variables).unwrap_or(Err(error)),
    };
    let (mut series, chart) = (value?, terms.chart.clone());
    if variables.count() > 1 {
        series = series.with_reordering(move |variable| terms.by_powers_of(*variable, variables));
    }
    Ok(chart.outer(series.into())?.in_ring(contents.ring))
}

fn variables_of(term: &Value) -> Result<Variables> {
    match term.uncharted()? {
        (Value::Dirichlet(series), _) => Ok(series.variables().merged(Variable::S.into())),
        (inner, chart) => {
            inner.to_series().map(|series| chart.usual_all(series.variables()).with_modulus(series.modulus()))
        }
    }
}

impl EndlessTerms {
    fn is_sum(&self) -> bool {
        self.summand.indexed.operator == IndexedOperator::Sum
    }

    /// The term at position `n`.
    fn formula(&self) -> Result<Expression> {
        of_index(|position| {
            self.summand.at(add(mul(position, self.step.into())?, self.first.clone().into())?)
        })
    }

    /// The series of a sum, with the means to read it as the generating function of a sequence.
    fn described(&self, series: &Series) -> Series {
        if !self.is_sum() || !self.chart.is_plain() || self.variables.is_empty() {
            return series.clone();
        }
        let (terms, variable) = (self.clone(), series.variable());
        described(series, move || terms.formula()?.as_power_series(variable).map(Description::Equal))
    }

    fn value_at(&self, position: u64) -> Result<Value> {
        evaluate(&self.summand.indexed.body, &self.frames_at(position))
    }

    fn bounds(&self) -> Rc<Bounds> {
        Rc::new(Bounds { has_modulus: self.variables.modulus().is_some(), ..Bounds::new(self.measure) })
    }

    /// The roots in the first terms. A later term with another is refused when it is built.
    fn sampled_chart(&self) -> Result<Chart> {
        let bounds = self.bounds();
        attempt(self.least_start(0, &bounds))?;
        let mut chart = Chart::default();
        for position in (0..SAMPLED).filter(|_| bounds.may_have_roots.get()) {
            let own = attempt(self.value_at(position).and_then(|term| term.uncharted()))?;
            chart = own.map_or(Ok(chart.clone()), |(_, own)| chart.joined(&own.roots_alone()))?;
        }
        Ok(chart)
    }

    /// The series in the chart.
    fn series(self, variables: Variables) -> Result<Series> {
        let variables = self.chart.own_all(variables);
        if self.is_sum() {
            Series::endless_sum(self, variables)
        } else {
            Series::endless_product(self, variables)
        }
    }

    fn dirichlet_series(mut self, variables: Variables) -> Result<Value> {
        self.measure = Measure::In(Variable::S);
        self.count(FAR_POWER as u64)?;
        Ok(if self.is_sum() {
            Dirichlet::endless_sum(self, variables)
        } else {
            Dirichlet::endless_product(self, variables)
        }
        .into())
    }

    /// The terms of a theta series have negative powers of z without end, but ever higher ones of q.
    fn by_later_variable(&self, variables: Variables) -> Result<Option<Value>> {
        for variable in variables.iter().skip(1).filter(|variable| !variable.is_parameter()) {
            if let Some(series) = self.by_powers_of(variable, variables)? {
                Caveats::current().add(format!(
                    "the terms grow only in {variable}, so the result is expanded and indexed by powers of {variable} first"
                ));
                return self.chart.with_leading(variable).outer(series.into()).map(Some);
            }
        }
        Ok(None)
    }

    /// The series that is expanded in this variable first, if its powers in the terms grow.
    fn by_powers_of(&self, variable: Variable, variables: Variables) -> Result<Option<Series>> {
        let terms =
            Self { measure: Measure::In(variable), chart: self.chart.with_leading(variable), ..self.clone() };
        attempt(terms.reach(FAR_POWER))?.map(|_| terms.series(variables)).transpose()
    }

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
        bounds.bases.forget();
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
        let subject = if matches!(self.measure, Measure::In(Variable::S)) {
            "1/2^s, or ever larger n in 1/n^s"
        } else {
            "the variable"
        };
        let message = format!(
            "cannot tell where to stop: the form of the terms does not show that they {trouble} of {subject}"
        );
        let error = Error::of_kind(ErrorKind::Limit, message);
        let error = error.with_help(format!(
            "give it an upper limit, as in `{word}({index} = {first}..{}, ...)`",
            first + &50.into()
        ));
        self.place.iter().fold(error, Error::at)
    }

    /// With several variables the terms may grow in all together, as (x + y)^k does.
    fn by_total_degree(mut self, variables: Variables) -> Option<Result<Series>> {
        self.measure = self.chart.is_plain().then_some(Measure::Total)?;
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
        let bounds = self.bounds();
        let root = if let Measure::In(variable) = self.measure { self.chart.root(variable) } else { 1 };
        let exponent = Number::ratio(exponent, root);
        let is_past = |position| {
            Ok::<_, Error>(
                self.least_start(position, &bounds)?.is_some_and(|start| (&start - &exponent).is_positive()),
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
        Ok(evaluate_as(&self.summand.indexed.body, &self.frames_at(position), |term| {
            self.chart.series_of(term)
        })?
        .into())
    }

    fn factor(&self, position: u64) -> Result<Vec<(Series, Number)>> {
        let mut factors = Vec::new();
        split(&self.summand.indexed.body, Number::ONE, &self.frames_at(position), &mut factors)?;
        let series = |(factor, power): (Value, _)| Ok((self.chart.series_of(&factor)?, power));
        factors.into_iter().map(series).collect()
    }

    fn binomials(&self, position: u64) -> Result<Option<Binomials>> {
        /// The first terms are often exceptions, as with a factor k.
        const FORGIVEN: u64 = 4;
        if !self.is_binomial.get() || !self.chart.is_plain() {
            return Ok(None);
        }
        let read = Reader::term(&self.summand.indexed.body, &self.frames_at(position), self.variables)?;
        self.is_binomial.set(read.is_some() || position < FORGIVEN);
        Ok(read)
    }

    fn changes(&self) -> Option<Changes<'_>> {
        let (indexed, mut positions) = (&self.summand.indexed, 0..);
        let mut cursor = Cursor::new(self.variables, indexed.level + 1);
        let next = move || cursor.change(&indexed.body, &self.frames_at(positions.next().unwrap_or(0)));
        (self.chart.is_plain() && indexed.body.has_product()).then(|| Box::new(next) as _)
    }

    /// In total degree only units are inverted, so a bound there leaves just the poles that are written.
    fn ingredients(&self) -> Result<Option<Vec<Series>>> {
        let bounds = Rc::new(Bounds::new(Measure::Total));
        let start = self.least_start(0, &bounds)?;
        Ok((start.is_some_and(|start| !start.is_negative()) && !bounds.may_have_pole.get()).then(Vec::new))
    }
}

impl Parts for EndlessTerms {
    fn count(&self, bound: u64) -> Result<u64> {
        match self.reach(bound as i64 - 1)? {
            Reach::Count(count) => Ok(count),
            Reach::Waits(_) => Err(self.no_bound()),
        }
    }

    fn part(&self, position: u64) -> Result<Dirichlet> {
        evaluate_as(&self.summand.indexed.body, &self.frames_at(position), Value::to_dirichlet)
    }
}

/// Takes a product apart, so that (1 - x^k)^(-k^2) is never multiplied out.
fn split(
    code: &Code,
    power: Number,
    environment: &Environment,
    factors: &mut Vec<(Value, Number)>,
) -> Result<()> {
    match &code.kind {
        Kind::Product(first, rest) if rest.iter().all(|(operator, _)| operator.is_plain()) => {
            stack::deeper(|| split(first, power.clone(), environment, factors))?;
            rest.iter().try_for_each(|(operator, factor)| {
                let power = if *operator == ProductOperator::Over { -&power } else { power.clone() };
                stack::deeper(|| split(factor, power, environment, factors))
            })
        }
        Kind::Power(base, exponent)
            if let Value::Number(exponent) = evaluate(exponent, environment)?
                && !exponent.is_residue() =>
        {
            match exponent.is_zero() {
                true => Ok(()),
                false => stack::deeper(|| split(base, &power * &exponent, environment, factors)),
            }
        }
        _ => {
            factors.push((evaluate_as(code, environment, Value::to_any_series)?, power));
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
