//! The one walk of resolved code that gives it a meaning.

use std::rc::Rc;

use super::environment::Environment;
use super::group::Group;
use super::{calls, formula, implicit, lists, modular, words};
use crate::base::{Error, Result, error::attempt, stack};
use crate::eval::resolve::code::{Code, Definitions, Kind};
use crate::eval::value::function::Function;
use crate::eval::value::symbolic::{Connective, Operation, told};
use crate::eval::value::thunk::Thunk;
use crate::eval::value::total::Total;
use crate::eval::value::{Value, arithmetic, calculus, comparison, indexing};
use crate::eval::{sequences, sums};
use crate::number::Number;
use crate::poly::Variable;
use crate::syntax::tree::{ProductOperator, Sign};

#[inline]
pub(in crate::eval) fn evaluate(code: &Code, environment: &Environment) -> Result<Value> {
    match &code.kind {
        Kind::Constant(Value::Number(number)) => Ok(Value::Number(number.clone())),
        Kind::Local(level) if let Thunk::Ready(Value::Number(number)) = environment.local(*level) => {
            Ok(Value::Number(number.clone()))
        }
        _ => compound(code, environment),
    }
}

/// Evaluates and converts, marking the code if its value is of the wrong kind.
pub(in crate::eval) fn evaluate_as<T>(
    code: &Code,
    environment: &Environment,
    convert: impl FnOnce(&Value) -> Result<T>,
) -> Result<T> {
    convert(&evaluate(code, environment)?).map_err(|error| code.mark(error))
}

/// Evaluates what an analysis may meet later as a value, and lets an endless list say what it holds.
pub(super) fn evaluate_to_keep(code: &Code, environment: &Environment) -> Result<Value> {
    let value = evaluate(code, environment)?;
    if let Value::List(list) = &value
        && environment.is_free_of_series(code.traits)
    {
        list.mark_numeric();
    }
    Ok(value)
}

/// The code, to be evaluated if it is needed. Counters are worked out now, so calls are remembered.
pub(super) fn delayed(code: &Rc<Code>, environment: &Environment) -> Result<Thunk> {
    delayed_as(code, environment, evaluate)
}

#[inline]
pub(super) fn delayed_as(
    code: &Rc<Code>,
    environment: &Environment,
    compute: fn(&Code, &Environment) -> Result<Value>,
) -> Result<Thunk> {
    if let Kind::Local(level) = code.kind {
        return Ok(environment.local(level).clone());
    }
    if let Some(number) = small_arithmetic(code, environment) {
        return Ok(number.into());
    }
    // An analysis must see that the argument is symbolic.
    if (environment.trace(code.traits).is_some()
        || code.traits.has_series && is_line_in_n(code) == Some(true))
        && let Some(Some(value)) = attempt(told(evaluate(code, environment)))?
    {
        return Ok(value.into());
    }
    Ok(postponed(code, environment, compute))
}

/// Its value may come to hold the thunk itself, as in `ones = 1 : ones`, so the root keeps track of it.
pub(super) fn postponed(
    code: &Rc<Code>,
    environment: &Environment,
    compute: fn(&Code, &Environment) -> Result<Value>,
) -> Thunk {
    let (code, frames) = (Rc::clone(code), environment.clone());
    let thunk = Thunk::delay(move || compute(&code, &frames));
    if let Thunk::Delayed(delayed) = &thunk {
        environment.root().register(delayed);
    }
    thunk
}

/// For sums and products of constants, whether the variable `n` is among those.
fn is_line_in_n(code: &Code) -> Option<bool> {
    let any = |so_far: bool, part: &Rc<Code>| Some(so_far | stack::deeper_always(|| is_line_in_n(part))?);
    match &code.unmarked().kind {
        Kind::Constant(Value::Number(_)) => Some(false),
        Kind::Constant(Value::Series(series)) => series.is_variable(Variable::N).then_some(true),
        Kind::Sum(terms) => terms.iter().map(|(_, term)| term).try_fold(false, any),
        Kind::Product(first, rest) => {
            [first].into_iter().chain(rest.iter().map(|(_, factor)| factor)).try_fold(false, any)
        }
        _ => None,
    }
}

fn small_arithmetic(code: &Code, environment: &Environment) -> Option<Number> {
    let within = |inner: &Code| match &inner.kind {
        Kind::Constant(Value::Number(number)) => Some(number.clone()),
        Kind::Local(level) if let Thunk::Ready(Value::Number(number)) = environment.local(*level) => {
            Some(number.clone())
        }
        _ => stack::deeper_always(|| small_arithmetic(inner, environment)),
    };
    match &code.unmarked().kind {
        Kind::Constant(Value::Number(number)) => Some(number.clone()),
        Kind::Local(level) if let Some(Value::Number(number)) = environment.local(*level).peek() => {
            Some(number)
        }
        Kind::Sum(terms) => terms.iter().try_fold(Number::ZERO, |sum, (sign, term)| {
            Some(if *sign == Sign::Plus { &sum + &within(term)? } else { &sum - &within(term)? })
        }),
        Kind::Product(first, factors) => {
            factors.iter().try_fold(within(first)?, |product, (operator, factor)| {
                let factor = within(factor).filter(|factor| factor.bits() + product.bits() <= 128)?;
                (*operator == ProductOperator::Times).then(|| &product * &factor)
            })
        }
        _ => None,
    }
}

fn compound(code: &Code, environment: &Environment) -> Result<Value> {
    let value = stack::deeper(|| match &code.kind {
        Kind::Invariant { level, number, code } => {
            environment.invariant(*level, *number, |outside| evaluate_to_keep(code, outside))
        }
        _ if !code.traits.has_series
            && let Some(value) = words::try_words(code, environment) =>
        {
            value
        }
        Kind::Sum(terms) => sum(terms, environment),
        Kind::Product(first, factors) => product(first, factors, environment),
        Kind::Call(head, arguments) => calls::call(head, arguments, environment),
        Kind::Builtin(builtin, arguments) => calls::builtin(builtin, arguments, environment),
        Kind::If { condition, then, otherwise } => choice(condition, [then, otherwise], environment),
        Kind::Compare(operator, left, right) => {
            comparison::compare(*operator, evaluate(left, environment)?, evaluate(right, environment)?)
        }
        Kind::Power(base, exponent) => {
            arithmetic::pow(evaluate(base, environment)?, evaluate(exponent, environment)?)
        }
        Kind::And(left, right) => connective(false, left, right, environment),
        Kind::Or(left, right) => connective(true, left, right, environment),
        _ => less_common(code, environment),
    });
    value.and_then(|value| sequences::lifted(value, environment)).map_err(|error| code.mark(error))
}

/// Kept apart so that the frames of a deep recursion stay small.
#[inline(never)]
fn less_common(code: &Code, environment: &Environment) -> Result<Value> {
    let value = |operand: &Rc<Code>| evaluate(operand, environment);
    match &code.kind {
        Kind::Constant(constant) => Ok(constant.clone()),
        Kind::Local(level) => environment.local(*level).force(),
        Kind::Defined(slot) => environment.place(*slot).value(),
        Kind::Fault(error) => Err(error.clone()),
        Kind::Prime(operand) => calculus::prime(value(operand)?),
        Kind::Index(subject, indices) => index(value(subject)?, indices, environment),
        Kind::Slice(subject, range) => lists::slice(indexable(value(subject)?)?, value(range)?),
        Kind::Juxtaposed { head, arguments, has_commas } => {
            calls::juxtaposed(head, arguments, *has_commas, environment)
        }
        Kind::Readings(head, readings) => {
            value(&readings[calls::role(&value(&head.code)?, head.is_variable)? as usize])
        }
        Kind::Infix { left, function, right }
            if let Kind::Constant(Value::Function(Function::Builtin(builtin))) = &function.kind
                && let Some(reduced) = modular::reduced(builtin, left, right, environment)? =>
        {
            Ok(reduced)
        }
        Kind::Infix { left, function, right } => calls::infix(value(left)?, value(function)?, value(right)?),
        Kind::Compose(outer, inner) => calls::compose(value(outer)?, value(inner)?),
        Kind::Not(operand) => match value(operand)? {
            Value::Symbolic(ref symbolic) => symbolic
                .trace
                .operate(Operation::Logic(Connective::Not), &[Value::Symbolic(Rc::clone(symbolic))]),
            plain => Ok(Value::Truth(plain.to_truth().map_err(|error| operand.mark(error))?.negated())),
        },
        Kind::Lambda(lambda) => Ok(calls::closure(lambda, code, environment)),
        Kind::Where(groups, body) => evaluate(body, &with_locals(groups, environment)),
        Kind::Cons(..) | Kind::Append(..) | Kind::List(_) | Kind::Range { .. } | Kind::Comprehension(_) => {
            lists::list(code, environment)
        }
        Kind::Indexed(indexed) => sums::indexed(indexed, code, environment),
        Kind::OnWholeSeries { level, variables, code } => {
            formula::on_whole_series(code, *level, variables, environment)
        }
        Kind::Implicit(rule) => implicit::solve_for_term(rule, code, environment),
        Kind::Sum(_)
        | Kind::Product(..)
        | Kind::Call(..)
        | Kind::Builtin(..)
        | Kind::If { .. }
        | Kind::Compare(..)
        | Kind::Power(..)
        | Kind::And(..)
        | Kind::Or(..)
        | Kind::Invariant { .. } => compound(code, environment),
    }
}

pub(in crate::eval) fn with_locals(groups: &[Rc<Definitions>], environment: &Environment) -> Environment {
    groups.iter().fold(environment.clone(), |frames, definitions| frames.with_group(Group::new(definitions)))
}

fn sum(terms: &[(Sign, Rc<Code>)], environment: &Environment) -> Result<Value> {
    /// A longer sum of numbers is added in pairs of like size.
    const SHORT: usize = 8;
    let mut so_far = Number::ZERO;
    for (position, (sign, term)) in terms.iter().enumerate() {
        so_far = match (evaluate(term, environment)?, sign) {
            (Value::Number(number), Sign::Plus) if position == 0 => number,
            (Value::Number(number), Sign::Plus) if position < SHORT => so_far.plus(&number),
            (Value::Number(number), Sign::Minus) if position < SHORT => &so_far - &number,
            (value, _) => {
                return general_sum((position > 0).then_some(so_far), value, &terms[position..], environment);
            }
        };
    }
    Ok(so_far.into())
}

/// `earlier` plus `terms`, the first of which has the value `first`.
#[inline(never)]
fn general_sum(
    earlier: Option<Number>,
    first: Value,
    terms: &[(Sign, Rc<Code>)],
    environment: &Environment,
) -> Result<Value> {
    let (mut total, mut first) = (Total::default(), Some(first));
    earlier.map_or(Ok(()), |number| total.add(number.into()))?;
    for (sign, term) in terms {
        let value = first.take().map_or_else(|| evaluate(term, environment), Ok)?;
        let signed = if *sign == Sign::Plus { Ok(value) } else { arithmetic::neg(value) };
        signed.and_then(|value| total.add(value)).map_err(|error| term.mark(error))?;
    }
    total.finish()
}

fn product(
    first: &Code,
    factors: &[(ProductOperator, Rc<Code>)],
    environment: &Environment,
) -> Result<Value> {
    let mut product = evaluate(first, environment)?;
    for (at, (operator, factor)) in factors.iter().enumerate() {
        let value = evaluate(factor, environment)?;
        if *operator == ProductOperator::Over
            && at > 0
            && !factors[at - 1].0.is_plain()
            && matches!(value, Value::Series(_))
        {
            let note = "`f |*| g/h` means `(f |*| g)/h`, and so for the other products; for a quotient on the right, write `f |*| (g/h)`";
            crate::base::Caveats::current().add(note.into());
        }
        product = match arithmetic::product(*operator, product, value) {
            Err(error) if *operator == ProductOperator::Over => return Err(factor.mark(error)),
            outcome => outcome?,
        };
    }
    Ok(product)
}

fn choice(condition: &Code, branches: [&Rc<Code>; 2], environment: &Environment) -> Result<Value> {
    let holds = match evaluate(condition, environment)? {
        Value::Truth(truth) => truth.holds,
        Value::Symbolic(symbolic) => return either_branch(Value::Symbolic(symbolic), branches, environment),
        other => other.to_truth().map_err(|error| condition.mark(error))?.holds,
    };
    evaluate(branches[usize::from(!holds)], environment)
}

/// A branch that is only an error, as outside the `for n > 1` of a rule, gives no value to allow for.
#[cold]
fn either_branch(condition: Value, branches: [&Rc<Code>; 2], environment: &Environment) -> Result<Value> {
    let trace = condition.trace().ok_or_else(crate::eval::value::symbolic::cannot_tell)?;
    let mut operands = vec![condition];
    for (position, branch) in branches.into_iter().enumerate() {
        let is_undefined = matches!(&branch.kind, Kind::Builtin(builtin, _) if builtin.name == "undefined");
        if position == 0 || !(is_undefined || matches!(branch.kind, Kind::Fault(_))) {
            operands.push(evaluate(branch, environment)?);
        }
    }
    trace.operate(Operation::Choice, &operands)
}

/// `or` if `deciding` is true, else `and`: a left side that surely has that value is the result.
fn connective(deciding: bool, left: &Code, right: &Code, environment: &Environment) -> Result<Value> {
    let operand = |code: &Code| match evaluate(code, environment)? {
        value @ (Value::Truth(_) | Value::Symbolic(_)) => Ok(value),
        other => other.to_truth().map(Value::Truth).map_err(|error| code.mark(error)),
    };
    let left = operand(left)?;
    if matches!(left, Value::Truth(truth) if truth.is_surely(deciding)) {
        return Ok(left);
    }
    match (left, operand(right)?) {
        (Value::Truth(a), Value::Truth(b)) if deciding => {
            Ok(Value::Truth(a.negated().and(b.negated()).negated()))
        }
        (Value::Truth(a), Value::Truth(b)) => Ok(Value::Truth(a.and(b))),
        (a, b) => a
            .trace()
            .or(b.trace())
            .ok_or_else(|| a.mismatch("true or false"))?
            .operate(Operation::Logic(if deciding { Connective::Or } else { Connective::And }), &[a, b]),
    }
}

fn indexable(subject: Value) -> Result<Value> {
    match subject.into_operand()? {
        (Value::Function(_), _) => Err(Error::new("a function has no terms to index")
            .with_help("call it with round brackets; to pass it a list, put a space before the `[`")),
        (subject, ring) => Ok(subject.in_ring(ring)),
    }
}

fn index(subject: Value, indices: &[Rc<Code>], environment: &Environment) -> Result<Value> {
    let mut operands = vec![indexable(subject)?];
    for index in indices {
        operands.push(evaluate(index, environment)?);
    }
    if let Some(trace) = operands.iter().find_map(Value::trace) {
        return trace.operate(Operation::Index, &operands);
    }
    let positions = indices
        .iter()
        .zip(&operands[1..])
        .map(|(code, index)| index.to_exponent().map_err(|error| code.mark(error)));
    let positions = positions.collect::<Result<Vec<_>>>()?;
    indexing::index(operands.swap_remove(0), &positions)
}
