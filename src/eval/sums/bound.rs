//! Reads the term of an endless sum for a bound on where it starts, valid for all later indices.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::growth::{Estimate, Growth};
use super::interval::{Curve, Interval};
use crate::base::{Result, budget, error::attempt, stack};
use crate::eval::Value;
use crate::eval::builtin::{Builtin, Nature};
use crate::eval::calls::Head;
use crate::eval::expression::{evaluate, head_of, reading};
use crate::eval::function::{Function, only_numbers};
use crate::eval::member::pattern_name;
use crate::eval::scope::Scope;
use crate::eval::shape::name_of;
use crate::number::Number;
use crate::poly::{Polynomial, Variable, Variables};
use crate::series::{Coefficient, Series};
use crate::syntax::tree::{Domain, Expr, ExprKind, Indexed, IndexedOperator, Name, ProductOperator, Sign};

/// Calls inside one another that are read in place.
const DEEPEST_CALL: usize = 16;
/// A polynomial of no higher degree is read term by term at any argument.
const HIGHEST_DEGREE: i64 = 32;

/// The degree that a bound is about.
#[derive(Clone, Copy)]
pub(super) enum Measure {
    In(Variable),
    Total,
}

/// What all readings of one term share.
#[derive(Default)]
pub(super) struct Survey {
    /// The parts of the term that do not depend on an index.
    fixed: RefCell<FxHashMap<*const Expr, Value>>,
    pub variables: Cell<Variables>,
    /// An unknown term that the last reading could not see past.
    pub waits: RefCell<Option<Coefficient>>,
}

#[derive(Clone)]
pub(super) struct Reader<'a> {
    pub survey: &'a Survey,
    pub measure: Measure,
    pub scope: Scope,
    /// The names that depend on an index, the innermost last.
    pub bound: Vec<(Name, Estimate)>,
    pub calls: usize,
}

fn scalar(interval: Interval) -> Estimate {
    Estimate::Scalar(interval)
}

impl Reader<'_> {
    fn varies(&self, expr: &Expr) -> bool {
        self.bound.iter().any(|(name, _)| expr.mentions(name))
    }

    fn with(&self, name: &Name, estimate: Estimate) -> Self {
        let mut inner = self.clone();
        inner.bound.push((Rc::clone(name), estimate));
        inner
    }

    fn fixed(&self, expr: &Rc<Expr>) -> Result<Value> {
        if let Some(value) = self.survey.fixed.borrow().get(&Rc::as_ptr(expr)).filter(|_| self.calls == 0) {
            return Ok(value.clone());
        }
        let value = evaluate(expr, &self.scope)?;
        if self.calls == 0 {
            self.survey.fixed.borrow_mut().insert(Rc::as_ptr(expr), value.clone());
        }
        Ok(value)
    }

    fn note(&self, variables: Variables) -> Result<()> {
        self.survey.variables.set(self.survey.variables.get().union(variables)?);
        Ok(())
    }

    fn of_value(&self, value: Value) -> Result<Estimate> {
        let series = match value.settle()? {
            Value::Number(number) => return Ok(scalar(Interval::of(&number))),
            value @ (Value::Series(_) | Value::List(_)) => value.to_series()?,
            _ => return Ok(Estimate::UNKNOWN),
        };
        self.note(series.variables())?;
        match (self.measure, series.as_constant()) {
            (_, Some(number)) => Ok(scalar(Interval::of(&number))),
            (Measure::In(variable), _)
                if series.variables().first().is_some_and(|first| first != variable) =>
            {
                let is_absent = !series.variables().contains(variable);
                Ok(if is_absent {
                    scalar(Interval { is_nonzero: series.as_quotient().is_some(), ..Interval::default() })
                } else {
                    Estimate::UNKNOWN
                })
            }
            (Measure::Total, _) if series.has_two_variables() => Ok(match series.exact()? {
                Some(quotient)
                    if quotient
                        .denominator()
                        .terms()
                        .next()
                        .is_some_and(|(at, _)| at.first + at.second == 0) =>
                {
                    by_total_degree(quotient.numerator())
                        .times(&by_total_degree(quotient.denominator()).pow(&scalar(Interval::exactly(-1))))
                }
                _ => Estimate::UNKNOWN,
            }),
            _ => self.outline(&series).map(Estimate::Series),
        }
    }

    /// Where the series starts in its own first variable.
    fn outline(&self, series: &Series) -> Result<Growth> {
        let outline = series.outline(series.variable())?;
        if outline.waits.is_some() {
            self.survey.waits.replace(outline.waits);
        }
        let constant = outline.constant.as_number().cloned().unwrap_or(Number::ZERO);
        Ok(Growth::new(constant, Some(outline.rest.into()), outline.is_sharp.then(|| outline.rest.into())))
    }

    pub fn read(&self, expr: &Rc<Expr>) -> Result<Estimate> {
        budget::poll()?;
        if self.varies(expr) {
            stack::deeper(|| self.read_varying(expr))
        } else {
            self.of_value(self.fixed(expr)?)
        }
    }

    fn all_scalar(&self, exprs: &[Rc<Expr>]) -> Result<Option<Vec<Interval>>> {
        let estimates = exprs.iter().map(|expr| self.read(expr)).collect::<Result<Vec<_>>>()?;
        Ok(estimates.iter().map(|estimate| estimate.interval().cloned()).collect())
    }

    fn read_varying(&self, expr: &Rc<Expr>) -> Result<Estimate> {
        let constant = |number: Number| scalar(Interval::exactly(number));
        Ok(match &expr.kind {
            ExprKind::Name(name) => self
                .bound
                .iter()
                .rfind(|(bound, _)| bound == name)
                .map_or(Estimate::UNKNOWN, |(_, e)| e.clone()),
            ExprKind::Sum(terms) => terms.iter().try_fold(constant(Number::ZERO), |sum, (sign, term)| {
                self.read(term).map(|term| sum.plus(&if *sign == Sign::Plus { term } else { term.negated() }))
            })?,
            ExprKind::Product(first, factors) => {
                factors.iter().try_fold(self.read(first)?, |product, (operator, factor)| {
                    self.read(factor).map(|factor| match operator {
                        ProductOperator::Times => product.times(&factor),
                        ProductOperator::Over => product.times(&factor.pow(&constant((-1).into()))),
                        _ => Estimate::UNKNOWN,
                    })
                })?
            }
            ExprKind::Power(base, exponent)
                if name_of(base)
                    .is_some_and(|name| !self.varies(base) && self.scope.is_eulers_number(name)) =>
            {
                self.inside(&Series::from(Variable::X).exp()?, &self.read(exponent)?)?
            }
            ExprKind::Power(base, exponent) => self.read(base)?.pow(&self.read(exponent)?),
            ExprKind::SquareRoot(base) => self.read(base)?.pow(&constant(Number::ratio(1, 2))),
            ExprKind::Factorial(operand) => {
                scalar(self.read(operand)?.interval().cloned().unwrap_or_default().factorial())
            }
            ExprKind::DoubleFactorial(_) => scalar(Interval::NONZERO),
            ExprKind::Reading { .. } => self.read(reading(expr, |subject| self.head(subject))?)?,
            ExprKind::Ambiguous(error) => return Err(error.clone()),
            ExprKind::Call(head, arguments) => self.call(expr, head, arguments)?,
            ExprKind::Compose(outer, inner) if !self.varies(outer) => {
                self.call(expr, outer, std::slice::from_ref(inner))?
            }
            ExprKind::If { then, otherwise, .. } => self.read(then)?.either(&self.read(otherwise)?),
            ExprKind::Beyond(sign, limit) => {
                let limit = self.read(limit)?;
                limit.either(&limit.plus(&constant(super::step(*sign).into())))
            }
            ExprKind::Indexed(inner) => self.indexed(inner)?,
            ExprKind::Where(body, definitions)
                if definitions.iter().all(|definition| definition.parameters.is_empty()) =>
            {
                // Each name hides any outer one from the start, and is known once its own text is read.
                let mut inner =
                    definitions.iter().fold(self.clone(), |inner, d| inner.with(&d.name, Estimate::UNKNOWN));
                for definition in definitions.iter().chain(definitions.iter().rev()) {
                    inner = inner.with(&definition.name, inner.read(&definition.body)?);
                }
                inner.read(body)?
            }
            ExprKind::Prime(body) => self.moved(body, &Interval::exactly(-1))?,
            ExprKind::Derivative { body, order, .. } => {
                match order.as_ref().map(|order| self.read(order)).transpose()? {
                    Some(Estimate::Scalar(order)) => self.moved(body, &order.negated())?,
                    Some(_) => Estimate::UNKNOWN,
                    None => self.moved(body, &Interval::exactly(-1))?,
                }
            }
            ExprKind::Integral { body, variable } => {
                self.read(variable)?;
                self.moved(body, &Interval::exactly(0))?
            }
            ExprKind::Index(subject, indices) if !self.varies(subject) => {
                self.index(expr, self.fixed(subject)?, indices.len())?
            }
            ExprKind::Index(subject, _) => {
                // A coefficient of a series in the measured variable alone is a number.
                let survey = Survey::default();
                Reader { survey: &survey, ..self.clone() }.read(subject)?;
                let is_number =
                    survey.variables.get().first().is_some() && survey.variables.get().second().is_none();
                if is_number && !matches!(subject.kind, ExprKind::List(_)) {
                    scalar(Interval::default())
                } else {
                    self.numeric(expr)
                }
            }
            _ => Estimate::UNKNOWN,
        })
    }

    /// A derivative or an integral moves the start by at least `shift`, and makes no new negative power.
    fn moved(&self, body: &Rc<Expr>, shift: &Interval) -> Result<Estimate> {
        let start = self.read(body)?.growth().valuation();
        let moved = start.plus(shift);
        let low = if start.is_at_least(0) && !moved.is_at_least(0) { Some(0.into()) } else { moved.low };
        Ok(Estimate::Series(Growth::new(Number::ZERO, low, None)))
    }

    fn head(&self, subject: &Rc<Expr>) -> Result<Head> {
        if !self.varies(subject) {
            return head_of(subject, &self.scope);
        }
        let is_factor = self.read(subject)?.interval().is_some()
            || name_of(subject).is_some_and(|name| Variable::named(name).is_some());
        Ok(if is_factor { Head::Factor } else { Head::Series })
    }

    /// A number of which nothing is known, if the expression can only compute with numbers.
    fn numeric(&self, expr: &Expr) -> Estimate {
        let (varying, fixed): (Vec<_>, Vec<_>) =
            expr.free_names().into_iter().partition(|name| self.bound.iter().any(|(bound, _)| bound == name));
        let is_scalar = |name: &Name| {
            self.bound.iter().rfind(|(bound, _)| bound == name).is_some_and(|(_, e)| e.interval().is_some())
        };
        if varying.iter().all(is_scalar) && only_numbers(fixed, &self.scope) {
            scalar(Interval::default())
        } else {
            Estimate::UNKNOWN
        }
    }

    fn index(&self, whole: &Expr, subject: Value, indices: usize) -> Result<Estimate> {
        let series = match subject.settle()? {
            Value::Series(series) => series,
            Value::List(ref list) if let Some(series) = list.as_series() => series.clone(),
            Value::List(list)
                if list.ends()?
                    && list.values("end")?.iter().all(|item| matches!(item, Value::Number(_))) =>
            {
                0.into()
            }
            _ => return Ok(self.numeric(whole)),
        };
        Ok(match (series.variables().second().filter(|_| indices == 1), self.measure) {
            (None, _) => scalar(Interval::default()),
            (Some(second), Measure::In(variable)) if second != variable => {
                self.note(second.into()).map(|()| scalar(Interval::default()))?
            }
            (Some(second), _) => self.note(second.into()).map(|()| Estimate::UNKNOWN)?,
        })
    }

    fn call(&self, whole: &Expr, head: &Rc<Expr>, arguments: &[Rc<Expr>]) -> Result<Estimate> {
        if let Head::Factor = self.head(head)? {
            return arguments
                .iter()
                .try_fold(self.read(head)?, |product, factor| Ok(product.times(&self.read(factor)?)));
        }
        if self.varies(head) {
            return Ok(Estimate::UNKNOWN);
        }
        let callee = self.fixed(head)?;
        let place = match &callee {
            Value::Function(Function::Builtin(builtin)) => return self.builtin(whole, builtin, arguments),
            Value::Function(Function::Defined(place) | Function::Formula(place)) => Some(place),
            _ => None,
        };
        let parameters = place.map(|place| place.member().parameters()).unwrap_or_default();
        let is_series = place.is_none_or(|place| place.clauses().is_none());
        if is_series && let Some(Value::Series(series)) = attempt(callee.clone().settle())? {
            return self.substitution(&series, parameters, arguments);
        }
        let clause = place
            .and_then(|place| place.inlinable())
            .filter(|clause| clause.parameters.len() == arguments.len());
        let (Some(place), Some(clause), ..DEEPEST_CALL) = (place, clause, self.calls) else {
            return Ok(self.numeric(whole));
        };
        let mut body =
            Reader { scope: place.group.scope(), bound: Vec::new(), calls: self.calls + 1, ..self.clone() };
        for (name, argument) in clause.parameters.iter().filter_map(pattern_name).zip(arguments) {
            if self.varies(argument) {
                body.bound.push((Rc::clone(name), self.read(argument)?));
            } else {
                body.scope = body.scope.with(name, self.fixed(argument)?);
            }
        }
        body.read(&clause.body)
    }

    fn builtin(&self, whole: &Expr, builtin: &Builtin, arguments: &[Rc<Expr>]) -> Result<Estimate> {
        Ok(match (builtin.nature, builtin.name, arguments) {
            (_, "sqrt", [base]) => self.read(base)?.pow(&scalar(Interval::exactly(Number::ratio(1, 2)))),
            (_, "log", [argument]) => {
                let logarithm = Series::from(Variable::X).add(&1.into())?.log()?;
                self.inside(&logarithm, &self.read(argument)?.plus(&scalar(Interval::exactly(-1))))?
            }
            (Nature::Analytic, _, [argument]) => self.inside(
                &(builtin.run)(&[Series::from(Variable::X).into()])?.to_series()?,
                &self.read(argument)?,
            )?,
            (_, "deriv", [body]) | (_, "diff", [body, _]) => self.moved(body, &Interval::exactly(-1))?,
            (_, "integ", [body]) => self.moved(body, &Interval::exactly(0))?,
            (Nature::Numeric, name, _) if arguments.len() == builtin.arity => {
                match self.all_scalar(arguments)? {
                    Some(intervals) => scalar(Interval::of_builtin(name, &intervals)),
                    // These three are polynomials in their first argument.
                    None if matches!(name, "binomial" | "fall" | "rise")
                        && self.read(&arguments[0])?.growth().valuation().is_at_least(0) =>
                    {
                        Estimate::Series(Growth::new(Number::ZERO, Some(0.into()), None))
                    }
                    None => Estimate::UNKNOWN,
                }
            }
            _ => self.numeric(whole),
        })
    }

    /// A fixed series in one variable, at an argument that varies.
    fn inside(&self, outer: &Series, argument: &Estimate) -> Result<Estimate> {
        if argument.interval().is_some() {
            return Ok(scalar(Interval::default()));
        }
        let variable = outer.variable();
        let small = outer.as_quotient().filter(|q| {
            q.numerator().degree(variable).max(q.denominator().degree(variable)) <= HIGHEST_DEGREE
        });
        let Some(quotient) = small else {
            return Ok(Estimate::Series(argument.growth().inside(&self.outline(outer)?)));
        };
        let at = |part: &Polynomial| {
            part.terms().fold(scalar(Interval::exactly(0)), |sum, (powers, value)| {
                sum.plus(
                    &scalar(Interval::of(value))
                        .times(&argument.pow(&scalar(Interval::exactly(powers.first)))),
                )
            })
        };
        Ok(at(quotient.numerator()).times(&at(quotient.denominator()).pow(&scalar(Interval::exactly(-1)))))
    }

    fn substitution(
        &self,
        outer: &Series,
        mut parameters: Vec<Variable>,
        arguments: &[Rc<Expr>],
    ) -> Result<Estimate> {
        if parameters.is_empty() {
            parameters = outer.variables().iter().chain([Variable::X]).take(arguments.len()).collect();
        }
        let image = |variable: Variable| match parameters
            .iter()
            .position(|parameter| *parameter == variable)
            .and_then(|at| arguments.get(at))
        {
            Some(argument) => self.read(argument),
            None => self.of_value(Series::from(variable).into()),
        };
        let first = image(outer.variable())?;
        let Some(second) = outer.variables().second() else {
            arguments.iter().try_for_each(|argument| self.read(argument).map(drop))?;
            return self.inside(outer, &first);
        };
        // The rows stay rows only if the second argument is free of the measured variable.
        let is_row = matches!(self.measure, Measure::In(_)) && image(second)?.interval().is_some();
        let growth = Growth { highest_start: None, ..self.outline(outer)? };
        Ok(if is_row && first.interval().is_none() {
            Estimate::Series(first.growth().inside(&growth))
        } else {
            Estimate::UNKNOWN
        })
    }

    fn indexed(&self, indexed: &Indexed) -> Result<Estimate> {
        let limit = |limit: &Option<Rc<Expr>>| {
            Ok::<_, crate::base::Error>(
                limit
                    .as_ref()
                    .map(|e| self.read(e))
                    .transpose()?
                    .and_then(|e| e.interval().cloned())
                    .unwrap_or_default(),
            )
        };
        let (first, last) = match &indexed.domain {
            Domain::Range { from, to } => (limit(from)?, limit(to)?),
            Domain::Divisors(of) => (Interval::exactly(1), limit(&Some(Rc::clone(of)))?),
        };
        let body = |low: Option<Curve>, high: Option<Curve>| {
            self.with(&indexed.index, scalar(Interval::between(low, high))).read(&indexed.body)
        };
        // Limits that are not whole let in up to two indices fewer than their distance says.
        let count = match indexed.domain {
            Domain::Range { .. } => {
                Interval::between(last.plus(&first.negated()).plus(&Interval::exactly(-1)).low, None)
            }
            Domain::Divisors(_) => Interval::exactly(0).either(&last),
        };
        let count = if count.is_at_least(0) { count } else { Interval::between(Some(0.into()), None) };
        // The first index is often unlike the rest, as in 1 + x^0, so it is read by itself.
        let start = first.as_constant().filter(|start| start.is_integer() && count.is_at_least(1));
        let (alone, rest) = match start {
            Some(start) => (
                Some(body(Some(start.clone().into()), Some(start.clone().into()))?),
                body(Some((&start + &Number::ONE).into()), last.high)?,
            ),
            None => (None, body(first.low, last.high)?),
        };
        let rest = match (indexed.operator, rest) {
            (IndexedOperator::Sum, Estimate::Scalar(term)) if term.is_at_least(0) => {
                scalar(Interval::between(count.times(&term).low, None))
            }
            (IndexedOperator::Sum, Estimate::Scalar(_)) => scalar(Interval::default()),
            (IndexedOperator::Sum, Estimate::Series(term)) => {
                Estimate::Series(Growth::new(Number::ZERO, term.lowest_start(), None))
            }
            (IndexedOperator::Product, Estimate::Scalar(factor)) => {
                scalar(Interval { is_nonzero: factor.is_nonzero, ..Interval::default() })
            }
            (IndexedOperator::Product, Estimate::Series(factor)) => Estimate::Series(factor.pow(&count)),
        };
        Ok(match (alone, indexed.operator) {
            (Some(alone), IndexedOperator::Sum) => alone.plus(&rest),
            (Some(alone), IndexedOperator::Product) => alone.times(&rest),
            (None, _) => rest,
        })
    }
}

fn by_total_degree(polynomial: &Polynomial) -> Estimate {
    let degrees = || polynomial.terms().map(|(powers, value)| (powers.first + powers.second, value));
    let constant =
        degrees().find(|(degree, _)| *degree == 0).map_or(Number::ZERO, |(_, value)| value.clone());
    match degrees().map(|(degree, _)| degree).filter(|degree| *degree > 0).min() {
        Some(rest) => Estimate::Series(Growth::new(constant, Some(rest.into()), Some(rest.into()))),
        None => scalar(Interval::of(&constant)),
    }
}
