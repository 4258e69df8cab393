//! Evaluation of the syntax tree.

use std::rc::Rc;

use crate::base::{Error, Limit, Result, budget, stack};
use crate::eval::Value;
use crate::eval::interpret::calls::{self, Head};
use crate::eval::interpret::comprehension;
use crate::eval::interpret::group;
use crate::eval::interpret::scope::Scope;
use crate::eval::resolve::shape::name_of;
use crate::eval::sums;
use crate::eval::value::arithmetic;
use crate::eval::value::comparison;
use crate::eval::value::function::{Function, Lambda};
use crate::eval::value::indexing;
use crate::eval::value::list::List;
use crate::eval::value::thunk::Thunk;
use crate::number::{Number, special};
use crate::series::Series;
use crate::syntax::tree::{Expr, ExprKind, ProductOperator, Sign};

pub(in crate::eval) fn evaluate(expr: &Rc<Expr>, scope: &Scope) -> Result<Value> {
    let value = match &expr.kind {
        ExprKind::Number(number) => return Ok(number.clone().into()),
        ExprKind::Name(name) => scope.lookup(name),
        _ => stack::deeper(|| compound(expr, scope)),
    };
    value.map_err(|error| marked(error, expr, scope))
}

pub(in crate::eval) fn marked(error: Error, expr: &Expr, scope: &Scope) -> Error {
    if scope.root.is_library { error } else { error.at(&expr.span) }
}

/// Evaluates and converts, marking the expression if it is of the wrong kind.
pub(in crate::eval) fn evaluate_as<T>(
    expr: &Rc<Expr>,
    scope: &Scope,
    convert: impl FnOnce(&Value) -> Result<T>,
) -> Result<T> {
    convert(&evaluate(expr, scope)?).map_err(|error| marked(error, expr, scope))
}

/// The expression, to be evaluated if it is needed. Counters are worked out now, so calls are remembered.
pub(in crate::eval) fn delayed(expr: &Rc<Expr>, scope: &Scope) -> Thunk {
    if let Some(number) = small_arithmetic(expr, scope) {
        return number.into();
    }
    if let Some(crate::eval::interpret::scope::Binding::Local(thunk)) =
        name_of(expr).map(|name| scope.find(name))
    {
        return thunk.clone();
    }
    postponed(expr, scope, evaluate)
}

/// Its value may come to hold the thunk itself, as in `ones = 1 : ones`, so the scope keeps track of it.
fn postponed(expr: &Rc<Expr>, scope: &Scope, compute: fn(&Rc<Expr>, &Scope) -> Result<Value>) -> Thunk {
    let (expr, inner) = (Rc::clone(expr), scope.clone());
    let thunk = Thunk::delay(move || compute(&expr, &inner));
    if let Thunk::Delayed(delayed) = &thunk {
        scope.root.register(delayed);
    }
    thunk
}

fn small_arithmetic(expr: &Expr, scope: &Scope) -> Option<Number> {
    let within = |inner: &Expr| stack::deeper_always(|| small_arithmetic(inner, scope));
    let number = match &expr.kind {
        ExprKind::Number(number) => return Some(number.clone()),
        ExprKind::Name(name) => return scope.ready_number(name),
        ExprKind::Sum(terms) => terms.iter().try_fold(Number::ZERO, |sum, (sign, term)| {
            Some(if *sign == Sign::Plus { &sum + &within(term)? } else { &sum - &within(term)? })
        })?,
        ExprKind::Product(first, factors) => {
            factors.iter().try_fold(within(first)?, |product, (operator, factor)| {
                let factor = within(factor).filter(|factor| factor.bits() + product.bits() <= 128)?;
                (*operator == ProductOperator::Times).then(|| &product * &factor)
            })?
        }
        _ => return None,
    };
    Some(number)
}

/// The reading that the value of its subject calls for.
pub(in crate::eval) fn reading(
    expr: &Rc<Expr>,
    kind: impl FnOnce(&Rc<Expr>) -> Result<Head>,
) -> Result<&Rc<Expr>> {
    let ExprKind::Reading { subject, as_factor, as_function, as_series, .. } = &expr.kind else {
        return Ok(expr);
    };
    Ok(match kind(subject)? {
        Head::Factor => as_factor,
        Head::Function => as_function,
        Head::Series => as_series,
    })
}

pub(in crate::eval) fn head_of(subject: &Rc<Expr>, scope: &Scope) -> Result<Head> {
    if scope.is_eulers_number(subject) {
        return Ok(Head::Factor);
    }
    Ok(calls::head_kind(subject, &evaluate(subject, scope)?, scope))
}

fn compound(expr: &Rc<Expr>, scope: &Scope) -> Result<Value> {
    let value = |operand: &Rc<Expr>| evaluate(operand, scope);
    match &expr.kind {
        ExprKind::Sum(terms) => sum(terms, scope),
        ExprKind::Product(first, factors) => product(first, factors, scope),
        ExprKind::Call(head, arguments) => calls::call(head, arguments, scope),
        ExprKind::If { condition, then, otherwise } => {
            value(if evaluate_as(condition, scope, Value::to_truth)?.holds { then } else { otherwise })
        }
        ExprKind::Reading { .. } => value(reading(expr, |subject| head_of(subject, scope))?),
        _ => less_common(expr, scope),
    }
}

/// Kept apart so that the frames of a deep recursion stay small.
#[inline(never)]
fn less_common(expr: &Rc<Expr>, scope: &Scope) -> Result<Value> {
    let value = |operand: &Rc<Expr>| evaluate(operand, scope);
    let truth = |operand: &Rc<Expr>| evaluate_as(operand, scope, Value::to_truth);
    match &expr.kind {
        ExprKind::Text(text) => Ok(Value::Text(Rc::clone(text))),
        ExprKind::Power(base, exponent) if scope.is_eulers_number(base) => {
            arithmetic::analytic(&value(exponent)?, Series::exp)
        }
        ExprKind::Power(base, exponent) => arithmetic::pow(value(base)?, value(exponent)?),
        ExprKind::Factorial(operand) => arithmetic::factorial(&value(operand)?),
        ExprKind::DoubleFactorial(operand) => {
            Ok(special::double_factorial(value(operand)?.to_index()?)?.into())
        }
        ExprKind::SquareRoot(operand) => arithmetic::pow(value(operand)?, Number::ratio(1, 2).into()),
        ExprKind::Prime(operand) => calls::prime(value(operand)?),
        ExprKind::Index(subject, indices) => {
            let subject = value(subject)?.settle()?;
            if let Value::Function(_) = subject {
                return Err(Error::new("a function has no terms to index").with_help(
                    "call it with round brackets; to pass it a list, put a space before the `[`",
                ));
            }
            if let [range] = &indices[..]
                && matches!(range.kind, ExprKind::Range { .. })
            {
                let item = move |position: &Thunk| {
                    indexing::index(subject.clone(), &[position.force()?.to_index()?])
                };
                return Ok(value(range)?.to_list()?.map(item).into());
            }
            let indices = indices.iter().map(|index| evaluate_as(index, scope, Value::to_index));
            indexing::index(subject, &indices.collect::<Result<Vec<_>>>()?)
        }
        ExprKind::Compose(outer, inner) => calls::compose(value(outer)?, value(inner)?),
        ExprKind::Cons(head, tail) => Ok(List::cons(delayed(head, scope), delayed_list(tail, scope)).into()),
        ExprKind::Append(front, back) => {
            Ok(evaluate_as(front, scope, Value::to_list)?.append(delayed_list(back, scope)).into())
        }
        ExprKind::Compare(operator, left, right) => {
            comparison::compare(*operator, value(left)?, value(right)?).map(Value::Truth)
        }
        ExprKind::Not(operand) => Ok(Value::Truth(truth(operand)?.negated())),
        ExprKind::And(left, right) => truth(left)?.and(|| truth(right)).map(Value::Truth),
        ExprKind::Or(left, right) => {
            Ok(Value::Truth(truth(left)?.negated().and(|| Ok(truth(right)?.negated()))?.negated()))
        }
        ExprKind::Lambda(parameters, body) => {
            let lambda =
                Lambda { parameters: parameters.clone(), body: Rc::clone(body), scope: scope.clone() };
            Ok(Value::Function(Function::Lambda(Rc::new(lambda))))
        }
        ExprKind::Where(body, definitions) => evaluate(body, &group::with_locals(scope, definitions)?),
        ExprKind::List(items) => Ok(items.iter().map(value).collect::<Result<List>>()?.into()),
        ExprKind::Range { first, second, last } => {
            comprehension::range(first, second.as_ref(), last.as_ref(), scope)
        }
        ExprKind::Comprehension(item, qualifiers) => comprehension::comprehension(item, qualifiers, scope),
        ExprKind::Indexed(indexed) => sums::indexed(indexed, &expr.span, scope),
        ExprKind::Integral { body, variable } => {
            let variable = evaluate_as(variable, scope, Value::to_variable)?;
            arithmetic::on_sequence(&value(body)?, |series| series.integral(variable))
        }
        ExprKind::Derivative { body, variable, order } => {
            let variable = evaluate_as(variable, scope, Value::to_variable)?;
            let order = order.as_ref().map_or(Ok(1), |order| evaluate_as(order, scope, Value::to_count))?;
            Limit::Recursion.check(order)?;
            let derive = |series: &Series| {
                (0..order)
                    .try_fold(series.clone(), |f, _| budget::poll().and_then(|()| f.derivative(variable)))
            };
            arithmetic::on_sequence(&value(body)?, derive)
        }
        ExprKind::Beyond(sign, limit) => sums::beyond(*sign, value(limit)?),
        ExprKind::Ambiguous(error) => Err(error.clone()),
        _ => value(expr),
    }
}

/// The tail of a list, whose errors point at it although they turn up later.
fn delayed_list(expr: &Rc<Expr>, scope: &Scope) -> Thunk {
    postponed(expr, scope, |expr, scope| evaluate_as(expr, scope, Value::to_list).map(Value::List))
}

fn sum(terms: &[(Sign, Rc<Expr>)], scope: &Scope) -> Result<Value> {
    let mut total = arithmetic::Total::default();
    for (sign, term) in terms {
        let value = evaluate(term, scope)?;
        let signed = if *sign == Sign::Plus { Ok(value) } else { arithmetic::neg(value) };
        signed.and_then(|value| total.add(value)).map_err(|error| marked(error, term, scope))?;
    }
    total.finish()
}

fn product(first: &Rc<Expr>, factors: &[(ProductOperator, Rc<Expr>)], scope: &Scope) -> Result<Value> {
    factors.iter().try_fold(evaluate(first, scope)?, |product, (operator, factor)| {
        let value = evaluate(factor, scope)?;
        match operator {
            ProductOperator::Times => arithmetic::mul(product, value),
            ProductOperator::Over => {
                arithmetic::div(product, value).map_err(|error| marked(error, factor, scope))
            }
            ProductOperator::Hadamard => arithmetic::on_sequences(product, value, Series::hadamard, u64::min),
            ProductOperator::Shuffle => {
                arithmetic::on_sequences(product, value, Series::shuffle, arithmetic::product_length)
            }
            ProductOperator::Infiltration => {
                arithmetic::on_sequences(product, value, Series::infiltration, arithmetic::product_length)
            }
        }
    })
}
