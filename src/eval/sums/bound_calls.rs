//! Bounds through calls: of built-ins, of series, and of the user's functions.

use std::rc::Rc;

use super::bound::{Measure, Reader, scalar};
use super::growth::{Estimate, Growth};
use super::interval::Interval;
use crate::base::{Result, error::attempt};
use crate::eval::Value;
use crate::eval::interpret::calls::Head;
use crate::eval::interpret::expression::evaluate;
use crate::eval::interpret::group::Place;
use crate::eval::interpret::scope::{Binding, Link};
use crate::eval::resolve::shape::{any_child, are_plain, as_calls, call_of, name_of};
use crate::eval::value::builtin::{Builtin, Nature};
use crate::eval::value::function::Function;
use crate::number::Number;
use crate::poly::{Polynomial, Variable};
use crate::series::Series;
use crate::syntax::tree::{Expr, ExprKind, Pattern, ProductOperator};

/// Calls inside one another that are read in place.
const DEEPEST_CALL: usize = 16;
/// A polynomial of no higher degree is read term by term at any argument.
const HIGHEST_DEGREE: i64 = 32;

impl Reader<'_> {
    pub fn call(&self, whole: &Expr, head: &Rc<Expr>, arguments: &[Rc<Expr>]) -> Result<Estimate> {
        if let Head::Factor = self.head(head)? {
            return arguments
                .iter()
                .try_fold(self.read(head)?, |product, factor| Ok(product.times(&self.read(factor)?)));
        }
        if self.varies(head) {
            // f(a)(b) is f(a, b).
            let ExprKind::Call(function, earlier) = &as_calls(head).kind else {
                return Ok(Estimate::UNKNOWN);
            };
            let is_builtin = !self.varies(function)
                && matches!(self.fixed(function)?, Value::Function(Function::Builtin(_)));
            return if is_builtin {
                self.call(whole, function, &[earlier, arguments].concat())
            } else {
                Ok(Estimate::UNKNOWN)
            };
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
        let (Some(place), Some(clause), ..DEEPEST_CALL) = (place, clause, self.calls.len()) else {
            return match (self.numeric(whole), place) {
                (Estimate::Series(_), Some(place)) => self.by_induction(place, arguments),
                (estimate, _) => Ok(estimate),
            };
        };
        let mut body = self.within(place);
        for (name, argument) in clause.parameters.iter().filter_map(Pattern::name).zip(arguments) {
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
            (_, "sqrt", [base]) => {
                self.power(&self.read(base)?, &scalar(Interval::exactly(Number::ratio(1, 2))))
            }
            (_, "log", [argument]) => {
                let logarithm = Series::from(Variable::X).add(&1.into())?.log()?;
                self.inside(&logarithm, &self.read(argument)?.plus(&scalar(Interval::exactly(-1))))?
            }
            (Nature::Analytic, _, [argument]) => self.inside(
                &(builtin.run)(&[Series::from(Variable::X).into()])?.to_series()?,
                &self.read(argument)?,
            )?,
            (_, "deriv", [body]) | (_, "diff", [body, _]) => self.moved(body, &Interval::exactly(-1))?,
            (_, "faulhaber" | "bernoulliPoly", [degree, point @ ..]) if point.len() <= 1 => {
                let x = || self.of_value(Series::from(Variable::X).into());
                match (self.read(degree)?, point.first().map_or_else(x, |point| self.read(point))?) {
                    (_, Estimate::Scalar(_)) => scalar(Interval::default()),
                    (_, point) if point.growth().valuation().is_at_least(0) => Estimate::power_series(),
                    _ => Estimate::UNKNOWN,
                }
            }
            (_, "converse", _) if matches!(self.measure, Measure::Total) => Estimate::UNKNOWN,
            (_, "converse", [body]) => {
                self.read(body).map(|_| Estimate::Series(Growth::starting(Interval::exactly(1))))?
            }
            (_, "integ", [body]) => self.moved(body, &Interval::exactly(0))?,
            (Nature::Numeric, name, _) if arguments.len() == builtin.arity => {
                match self.all_scalar(arguments)? {
                    Some(intervals) => scalar(Interval::of_builtin(name, &intervals)),
                    // These three are polynomials in their first argument.
                    None if matches!(name, "binomial" | "fall" | "rise")
                        && self.read(&arguments[0])?.growth().valuation().is_at_least(0) =>
                    {
                        Estimate::power_series()
                    }
                    None => Estimate::UNKNOWN,
                }
            }
            _ => self.numeric(whole),
        })
    }

    /// A fixed series in one variable, at an argument that varies.
    pub fn inside(&self, outer: &Series, argument: &Estimate) -> Result<Estimate> {
        if argument.is_zero()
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
        Ok(at(quotient.numerator())
            .times(&self.power(&at(quotient.denominator()), &scalar(Interval::exactly(-1)))))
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

    /// A recursive function of numbers gives power series if each clause does, given that its calls do.
    fn by_induction(&self, place: &Place, arguments: &[Rc<Expr>]) -> Result<Estimate> {
        let Some(clauses) = place.clauses().filter(|clauses| clauses.is_strict.len() == arguments.len())
        else {
            return Ok(Estimate::UNKNOWN);
        };
        if self.all_scalar(arguments)?.is_none()
            || place.always_recurses()
            || self.calls.len() >= DEEPEST_CALL
        {
            return Ok(Estimate::UNKNOWN);
        }
        if self.calls.contains(&std::ptr::from_ref(place.member())) {
            return Ok(Estimate::power_series());
        }
        for clause in &clauses.all {
            // A recurrence that steps down refuses arguments below its first case.
            let argument = Interval::between(clauses.floor.map(Into::into), None);
            let names = clause.parameters.iter().filter_map(Pattern::name);
            let body = names.fold(self.within(place), |body, name| body.with(name, scalar(argument.clone())));
            if !body.read(&clause.body)?.growth().valuation().is_at_least(0) {
                return Ok(Estimate::UNKNOWN);
            }
        }
        Ok(Estimate::power_series())
    }

    fn within(&self, place: &Place) -> Self {
        let calls = [&self.calls[..], &[place.member()]].concat();
        Self { bound: Vec::new(), calls, ..self.within_scope(place.group.scope()) }
    }

    /// A quotient with x and k only as x^k is a fixed series at x^k, whose terms show what cancels.
    pub fn as_function_of_power(&self, expr: &Rc<Expr>) -> Result<Option<Estimate>> {
        let (ExprKind::Product(_, factors), [(index, estimate)], Measure::In(variable)) =
            (&expr.kind, &self.bound[..], self.measure)
        else {
            return Ok(None);
        };
        let is_power = |base: &Rc<Expr>, exponent: &Rc<Expr>| {
            name_of(exponent) == Some(index)
                && name_of(base).is_some_and(|name| self.scope.variable(name) == Some(variable))
        };
        let divides = factors.iter().any(|(operator, _)| *operator == ProductOperator::Over);
        if !divides
            || !estimate.interval().is_some_and(|k| k.is_at_least(1))
            || self.has_more_than_power(expr, &is_power)
        {
            return Ok(None);
        }
        let Some(outer) =
            attempt(evaluate(expr, &self.scope.with(index, 1)).and_then(|value| value.to_series()))?
        else {
            return Ok(None);
        };
        let power = self.of_value(Series::from(variable).into())?.pow(estimate);
        Ok(Some(Estimate::Series(power.growth().inside(&self.outline(&outer)?))))
    }

    fn has_more_than_power(&self, expr: &Rc<Expr>, is_power: &dyn Fn(&Rc<Expr>, &Rc<Expr>) -> bool) -> bool {
        let is_analytic = |name: &str| matches!(self.scope.find(name), Binding::Global(Link::Builtin(b)) if b.nature == Nature::Analytic);
        let expr = as_calls(expr);
        match (&expr.kind, call_of(expr)) {
            (ExprKind::Number(_), _) => false,
            (ExprKind::Power(base, exponent), _) if is_power(base, exponent) => false,
            (_, Some((name, [argument]))) if is_analytic(name) && name != &self.bound[0].0 => {
                self.has_more_than_power(argument, is_power)
            }
            (ExprKind::Product(_, factors), _) if !are_plain(factors) => true,
            (ExprKind::Sum(_) | ExprKind::Product(..) | ExprKind::Power(..), _) => {
                any_child(expr, |child| self.has_more_than_power(child, is_power))
            }
            _ => true,
        }
    }
}
