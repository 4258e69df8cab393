//! Reads the term of an endless sum for a bound on where it starts, valid for all later indices.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::growth::{Estimate, Growth};
use super::interval::Interval;
use crate::base::{Result, budget, stack};
use crate::eval::Value;
use crate::eval::interpret::calls::Head;
use crate::eval::interpret::defined::only_numbers;
use crate::eval::interpret::expression::{evaluate, head_of, reading};
use crate::eval::interpret::scope::Scope;
use crate::eval::resolve::member::Member;
use crate::eval::resolve::shape::name_of;
use crate::number::Number;
use crate::poly::{Polynomial, Variable, Variables};
use crate::series::{Coefficient, Series};
use crate::syntax::tree::{Expr, ExprKind, Name, ProductOperator, Sign};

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
    pub remembers: bool,
    /// The definitions that are being read, in place of calls.
    pub calls: Vec<*const Member>,
}

pub(super) fn scalar(interval: Interval) -> Estimate {
    Estimate::Scalar(interval)
}

impl Reader<'_> {
    pub fn varies(&self, expr: &Expr) -> bool {
        self.bound.iter().any(|(name, _)| expr.mentions(name))
    }

    pub fn with(&self, name: &Name, estimate: Estimate) -> Self {
        let mut inner = self.clone();
        inner.bound.push((Rc::clone(name), estimate));
        inner
    }

    /// In another scope the same text has other values, so none are remembered there.
    pub fn within_scope(&self, scope: Scope) -> Self {
        Self { scope, remembers: false, ..self.clone() }
    }

    pub fn fixed(&self, expr: &Rc<Expr>) -> Result<Value> {
        if let Some(value) = self.survey.fixed.borrow().get(&Rc::as_ptr(expr)).filter(|_| self.remembers) {
            return Ok(value.clone());
        }
        let value = evaluate(expr, &self.scope)?;
        if self.remembers {
            self.survey.fixed.borrow_mut().insert(Rc::as_ptr(expr), value.clone());
        }
        Ok(value)
    }

    pub fn note(&self, variables: Variables) -> Result<()> {
        self.survey.variables.set(self.survey.variables.get().union(variables)?);
        Ok(())
    }

    pub fn of_value(&self, value: Value) -> Result<Estimate> {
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
    pub fn outline(&self, series: &Series) -> Result<Growth> {
        let outline = series.outline(series.variable())?;
        if outline.waits.is_some() {
            self.survey.waits.replace(outline.waits);
        }
        let constant = outline.constant.as_number().cloned().unwrap_or(Number::ZERO);
        Ok(Growth::new(constant, Some(outline.rest.into()), outline.is_sharp.then(|| outline.rest.into())))
    }

    pub fn read(&self, expr: &Rc<Expr>) -> Result<Estimate> {
        budget::poll()?;
        if !self.varies(expr) {
            return self.of_value(self.fixed(expr)?);
        }
        match self.as_function_of_power(expr)? {
            Some(estimate) => Ok(estimate),
            None => stack::deeper(|| self.read_varying(expr)),
        }
    }

    pub fn all_scalar(&self, exprs: &[Rc<Expr>]) -> Result<Option<Vec<Interval>>> {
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
                        ProductOperator::Over => product.times(&self.power(&factor, &constant((-1).into()))),
                        _ => Estimate::UNKNOWN,
                    })
                })?
            }
            ExprKind::Power(base, exponent) if !self.varies(base) && self.scope.is_eulers_number(base) => {
                self.inside(&Series::from(Variable::X).exp()?, &self.read(exponent)?)?
            }
            ExprKind::Power(base, exponent)
                if !self.varies(base)
                    && name_of(base).is_some_and(|name| self.scope.variable(name).is_some()) =>
            {
                self.read(base)?.pow(&self.read(exponent)?)
            }
            ExprKind::Power(base, exponent) => self.power(&self.read(base)?, &self.read(exponent)?),
            ExprKind::SquareRoot(base) => self.power(&self.read(base)?, &constant(Number::ratio(1, 2))),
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

    /// In total degree only a unit has an inverse or a root: the terms of 1/(x + y^2) fall without end.
    pub fn power(&self, base: &Estimate, exponent: &Estimate) -> Estimate {
        let is_natural =
            exponent.interval().is_some_and(|exponent| exponent.is_whole() && exponent.is_at_least(0));
        match (self.measure, base) {
            (Measure::Total, Estimate::Series(growth)) if !growth.is_unit() && !is_natural => {
                Estimate::UNKNOWN
            }
            _ => base.pow(exponent),
        }
    }

    /// A derivative or an integral moves the start by at least `shift`, and makes no new negative power.
    pub fn moved(&self, body: &Rc<Expr>, shift: &Interval) -> Result<Estimate> {
        let body = self.read(body)?;
        if body.is_zero() {
            return Ok(body);
        }
        let start = body.growth().valuation();
        let moved = start.plus(shift);
        let low = if start.is_at_least(0) && !moved.is_at_least(0) { Some(0.into()) } else { moved.low };
        Ok(Estimate::Series(Growth::new(Number::ZERO, low, None)))
    }

    pub fn head(&self, subject: &Rc<Expr>) -> Result<Head> {
        if !self.varies(subject) {
            return head_of(subject, &self.scope);
        }
        let is_factor = self.read(subject)?.interval().is_some()
            || name_of(subject).is_some_and(|name| Variable::named(name).is_some());
        Ok(if is_factor { Head::Factor } else { Head::Series })
    }

    /// A number of which nothing is known, if the expression can only compute with numbers.
    pub fn numeric(&self, expr: &Expr) -> Estimate {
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
