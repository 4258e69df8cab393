//! Calls of a series that was defined with parameters, as in `f(x) = log(x)`.
//!
//! The text is evaluated at the arguments, so that `f(1 + x)` works although `f` itself is no series.
//! Only where the text works on the whole series, or has its variable from elsewhere, is the series
//! composed with them instead.

use std::cell::RefCell;

use super::environment::Environment;
use super::expression::evaluate;
use super::function::nested;
use super::group::Place;
use super::pointwise::{self, Roots, Verdict};
use crate::base::{Error, ErrorKind, Result, error::attempt};
use crate::eval::resolve::code::{Code, Formula, Level, Meaning};
use crate::eval::value::Value;
use crate::eval::value::application::substitute;
use crate::eval::value::comparison::{Equality, equality};
use crate::eval::value::function::Callable;
use crate::eval::value::symbolic::Trace;
use crate::poly::{Variable, Variables};
use crate::series::Series;

/// What an operation on a whole series, such as `deriv(x^3)`, is applied to during a call.
#[derive(Clone, Copy, PartialEq)]
enum WholeSeries {
    /// The arguments as they are.
    OfArguments,
    /// The variables; the arguments go into its result.
    OfVariables,
}

/// By the `WholeSeries`, and then which arguments are numbers, as the bits of a word.
pub(super) type Verdicts = RefCell<Vec<(usize, Verdict)>>;

fn is_number(value: &Value) -> bool {
    match value {
        Value::Symbolic(symbolic) => symbolic.contents.is_number(),
        other => other.plain_number().is_some(),
    }
}

fn as_values(variables: &[Variable]) -> Vec<Value> {
    variables.iter().map(|variable| Series::from(*variable).into()).collect()
}

/// The frames of a formula that start at `level`.
fn frames(outer: &Environment, level: Level, mode: WholeSeries, arguments: &[Value]) -> Environment {
    let first = outer.with(level, mode == WholeSeries::OfVariables);
    (level + 1..).zip(arguments).fold(first, |frames, (level, argument)| frames.with(level, argument.clone()))
}

/// Evaluates an operation on a whole series in the formula whose frames start at `level`.
pub(super) fn on_whole_series(
    code: &Code,
    level: Level,
    variables: &[Variable],
    environment: &Environment,
) -> Result<Value> {
    if !environment.local(level).force()?.to_truth()?.holds {
        return evaluate(code, environment);
    }
    let generic =
        frames(environment.at(level).parent(), level, WholeSeries::OfArguments, &as_values(variables));
    let arguments = (level + 1..).take(variables.len()).map(|level| environment.local(level).force());
    at_arguments(evaluate(code, &generic)?, variables, &arguments.collect::<Result<Vec<_>>>()?)
}

/// Puts the arguments into a series that has any of the variables.
fn at_arguments(value: Value, variables: &[Variable], arguments: &[Value]) -> Result<Value> {
    let ring = match &value {
        Value::Symbolic(symbolic) if symbolic.contents.depth == 0 => symbolic.contents.ring,
        other => other.clone().into_operand()?.1,
    };
    let has_any = variables.iter().any(|variable| ring.contains(*variable));
    if has_any { substitute(&value, variables, arguments) } else { Ok(value) }
}

/// A formula among the arguments of another is the series that it stands for, if one can.
pub(super) fn as_operand(argument: Value) -> Result<Value> {
    match &argument {
        Value::Function(function)
            if function.formula_variables().is_some() && !pointwise::needs_value(&argument)? =>
        {
            Ok(attempt(argument.clone().into_operand())?
                .map_or(argument, |(value, ring)| value.in_ring(ring)))
        }
        Value::Presented(_) => argument.settle(),
        _ => Ok(argument),
    }
}

impl Place {
    /// What the name of a formula stands for by itself.
    pub(super) fn series_of(&self, formula: &Formula) -> Result<Value> {
        let (value, ring) = self
            .evaluated(formula, &as_values(&formula.variables), WholeSeries::OfArguments)?
            .into_operand()?;
        Ok(value.in_ring(ring))
    }

    fn evaluated(&self, formula: &Formula, arguments: &[Value], mode: WholeSeries) -> Result<Value> {
        let environment = frames(&self.environment, self.group().definitions.level + 1, mode, arguments);
        let value = match formula.body.traits.has_series {
            true => self.environment.root().recording(|| nested(&formula.body, &environment))?,
            false => nested(&formula.body, &environment)?,
        };
        let brought = arguments.iter().fold(Variables::NONE, |all, argument| all.merged(argument.ring()));
        let ring = value.ring().merged(brought);
        Ok(if formula.is_procedure || brought.is_empty() { value } else { value.in_ring(ring) })
    }

    fn composed(&self, arguments: &[Value]) -> Result<Value> {
        substitute(&self.force()?, self.member().parameters(), arguments)
    }

    fn has_series(&self) -> Result<bool> {
        Ok(matches!(attempt(self.force().and_then(Value::settle))?, Some(Value::Series(_))))
    }

    fn verdict(&self, formula: &Formula, arguments: &[Value], mode: WholeSeries) -> Result<Verdict> {
        let position =
            arguments.iter().fold(mode as usize, |position, one| 2 * position + usize::from(is_number(one)));
        let known = &self.state().verdicts;
        if let Some((_, verdict)) = known.borrow().iter().find(|(own, _)| *own == position) {
            return Ok(*verdict);
        }
        let are_numbers: Vec<_> = arguments.iter().map(is_number).collect();
        let verdict =
            pointwise::examine(&formula.variables, &are_numbers, |any| self.evaluated(formula, any, mode))?;
        known.borrow_mut().push((position, verdict));
        Ok(verdict)
    }

    pub(super) fn call_formula(&self, arguments: Vec<Value>) -> Result<Value> {
        let arguments = &arguments.into_iter().map(as_operand).collect::<Result<Vec<_>>>()?;
        let (parameters, definitions) = (self.member().parameters(), &self.group().definitions);
        let is_itself = |(argument, variable): (&Value, &Variable)| matches!(argument, Value::Series(series) if series.is_variable(*variable));
        if arguments.len() == parameters.len() && arguments.iter().zip(parameters).all(is_itself) {
            return self.force();
        }
        let Meaning::Formula(formula) = &self.member().meaning else { return self.composed(arguments) };
        let are_numbers = arguments.iter().all(is_number);
        if definitions.is_recursive {
            let ends = are_numbers && !definitions.traits.has_series && definitions.members.len() > 1;
            return if ends {
                self.evaluated(formula, arguments, WholeSeries::OfArguments)
            } else {
                self.composed(arguments)
            };
        }
        let is_operand = |argument: &Value| match argument {
            Value::Symbolic(symbolic) => !symbolic.contents.is_list(),
            other => {
                matches!(
                    other,
                    Value::Number(_)
                        | Value::Constant(_)
                        | Value::Series(_)
                        | Value::Charted(_)
                        | Value::Matrix(_)
                )
            }
        };
        if formula.is_procedure || !arguments.iter().all(is_operand) {
            return self.evaluated(formula, arguments, WholeSeries::OfArguments);
        }
        let trace = arguments.iter().find_map(Value::trace);
        if definitions.traits.has_only_numbers()
            && trace.is_none()
            && self.environment.is_free_of_series(definitions.traits)
        {
            return self.at_point(formula, arguments);
        }
        let verdict = self.verdict(formula, arguments, WholeSeries::OfArguments)?;
        let is_pointwise = !verdict.needs_series
            && !verdict.keeps_variable
            && !verdict.reduces_series
            && (verdict.is_complete || self.environment.is_free_of_series(definitions.traits));
        if is_pointwise {
            let by_series =
                trace.is_some_and(|trace| verdict.lets_series_stand_in(&trace)) && self.has_series()?;
            return if by_series { self.composed(arguments) } else { self.at_point(formula, arguments) };
        }
        if are_numbers && (verdict.needs_value || !verdict.is_complete || attempt(self.force())?.is_none()) {
            return self.part_by_part(formula, arguments);
        }
        match self.force()?.settle()? {
            Value::Series(_) | Value::Charted(_) => self.composed(arguments),
            _ => self.evaluated(formula, arguments, WholeSeries::OfArguments),
        }
    }

    fn at_point(&self, formula: &Formula, arguments: &[Value]) -> Result<Value> {
        match self.evaluated(formula, arguments, WholeSeries::OfArguments) {
            // The text may read 0/0 at a point where its series has a value.
            Err(error)
                if error.kind() == ErrorKind::Invalid
                    && !self.verdict(formula, arguments, WholeSeries::OfArguments)?.needs_value =>
            {
                attempt(self.composed(arguments))?.ok_or(error)
            }
            value => value,
        }
    }

    /// A call on numbers of a text that needs both their values and series in its variables.
    fn part_by_part(&self, formula: &Formula, arguments: &[Value]) -> Result<Value> {
        let verdict = self.verdict(formula, arguments, WholeSeries::OfVariables)?;
        let value = self.evaluated(formula, arguments, WholeSeries::OfVariables);
        let value = value.and_then(|value| at_arguments(value, &formula.variables, arguments));
        if verdict.is_complete && !verdict.needs_series && !verdict.reduces_series {
            return value;
        }
        let is_sure = |composed: &Value| match &value {
            Ok(value) => {
                Ok(matches!(attempt(equality(value.clone(), composed.clone()))?, Some(Equality::Equal(_))))
            }
            Err(error) if error.kind() == ErrorKind::Invalid => Ok(!verdict.needs_value),
            Err(error) => Err(error.clone()),
        };
        match self.has_series()?.then(|| attempt(self.composed(arguments))).transpose()?.flatten() {
            Some(composed) if is_sure(&composed)? => Ok(composed),
            None if !verdict.needs_series && !verdict.reduces_series => value,
            _ => Err(value.err().unwrap_or_else(|| {
                let (name, head) = (&self.member().name, self.signature());
                Error::new(format!("this call has two readings: `{head}` uses both the value of its argument and its whole series"))
                    .with_help(format!("define that series by itself and call it in `{name}`, as in `g = deriv(x^3); f(x) = mod(x, 2) + g(x)`"))
            })),
        }
    }
}

impl Verdict {
    /// Whether the series at an argument gives all that the text would, as far as this analysis cares.
    /// The series shows what cancels, which the text does not.
    fn lets_series_stand_in(self, trace: &Trace) -> bool {
        let most = if trace.analysis().is_about_valuations() { Roots::OfUnits } else { Roots::None };
        self.is_complete && !self.needs_value && self.roots <= most
    }
}
