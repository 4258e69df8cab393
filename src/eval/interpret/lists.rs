//! Lists that are written out: items, ranges, comprehensions, `:` and `++`.

use std::rc::Rc;

use super::environment::Environment;
use super::expression::{delayed, delayed_as, evaluate, evaluate_as, postponed};
use crate::base::{Error, Limit, Result};
use crate::eval::resolve::code::{Code, Comprehension, Kind, Level, Qualifier};
use crate::eval::sequences::evaluate_or_read;
use crate::eval::value::list::{Extent, List, Misses};
use crate::eval::value::symbolic::{Contents, Operation, Trace};
use crate::eval::value::thunk::Thunk;
use crate::eval::value::{Value, indexing};
use crate::number::Number;

pub(super) fn list(code: &Code, environment: &Environment) -> Result<Value> {
    let value = |part: &Rc<Code>| evaluate(part, environment);
    let item = |trace: &Trace, list: &Rc<Code>| trace.operate(Operation::Item, &[value(list)?]);
    match (&code.kind, environment.trace(code.traits)) {
        (Kind::List(items), _) => {
            let items =
                items.iter().map(|item| evaluate_or_read(item, environment)).collect::<Result<Vec<_>>>()?;
            match items.iter().find_map(Value::trace) {
                Some(trace) => trace.operate(Operation::List, &items),
                None => Ok(items.into_iter().collect::<List>().into()),
            }
        }
        (Kind::Range { first, second, last }, None) => {
            range(first, second.as_deref(), last.as_deref(), environment)
        }
        (Kind::Range { first, second, last }, Some(trace)) => {
            let ends =
                [first].into_iter().chain(second).chain(last).map(value).collect::<Result<Vec<_>>>()?;
            trace.operate(Operation::List, &[trace.operate(Operation::Test, &ends)?])
        }
        (Kind::Cons(head, tail), None) => {
            Ok(List::cons(delayed(head, environment)?, delayed_list(tail, environment)).into())
        }
        (Kind::Cons(head, tail), Some(trace)) => {
            trace.operate(Operation::List, &[value(head)?, item(&trace, tail)?])
        }
        (Kind::Append(front, back), None) => Ok(evaluate_as(front, environment, Value::to_list)?
            .append(delayed_list(back, environment))
            .into()),
        (Kind::Append(front, back), Some(trace)) => {
            trace.operate(Operation::List, &[item(&trace, front)?, item(&trace, back)?])
        }
        (Kind::Comprehension(list), None) => comprehension(list, environment),
        (Kind::Comprehension(list), Some(trace)) => symbolic_comprehension(list, environment, &trace),
        _ => evaluate(code, environment),
    }
}

/// The tail of a list, whose errors point at it although they turn up later.
fn delayed_list(code: &Rc<Code>, environment: &Environment) -> Thunk {
    postponed(code, environment, |code, environment| {
        evaluate_as(code, environment, Value::to_list).map(Value::List)
    })
}

/// `subject[a..b]`
pub(super) fn slice(subject: Value, range: Value) -> Result<Value> {
    if let Some(trace) = subject.trace().or_else(|| range.trace()) {
        let index = trace.conclude(Operation::Opaque, &[range], Contents::NUMBER)?;
        return trace.operate(Operation::List, &[trace.operate(Operation::Index, &[subject, index])?]);
    }
    let item = move |position: &Thunk| indexing::index(subject.clone(), &[position.force()?.to_exponent()?]);
    Ok(range.to_list()?.map(item).into())
}

fn range(
    first: &Code,
    second: Option<&Code>,
    last: Option<&Code>,
    environment: &Environment,
) -> Result<Value> {
    let number = |code| evaluate_as(code, environment, Value::to_real);
    let first = number(first)?;
    let step = second.map_or(Ok(Number::ONE), |second| Ok::<_, Error>(&number(second)? - &first))?;
    let length = last.map(|last| {
        if step.is_zero() {
            return Err(Error::new("a range with step 0 never reaches its end")
                .with_help("for one item again and again, use `repeat`"));
        }
        count_up_to(&(&number(last)? - &first).divide(&step)?)
    });
    Ok(List::range(first.clone(), step.clone(), length.transpose()?).into())
}

/// How many of 0, 1, 2, ... are at most `last`.
pub(in crate::eval) fn count_up_to(last: &Number) -> Result<u64> {
    let last = last.rounded_down()?;
    if last.is_negative() {
        return Ok(0);
    }
    let last = last.to_i64().ok_or_else(|| Limit::Length.exceeded())?;
    Ok(last as u64 + 1)
}

/// One `name <- list` that is under way.
struct Draw {
    level: Level,
    rest: List,
    environment: Environment,
    /// The position of the qualifier after it.
    next: usize,
}

struct Search {
    list: Rc<Comprehension>,
    draws: Vec<Draw>,
    /// Where to go on, before anything more is drawn.
    resume: Option<(Environment, usize)>,
}

impl Search {
    /// Every step changes the state only once it has succeeded.
    fn next(&mut self) -> Result<Option<Thunk>> {
        let mut misses = Misses::default();
        loop {
            let Some((environment, position)) = self.resume.clone() else {
                let Some(draw) = self.draws.last_mut() else { return Ok(None) };
                match draw.rest.pop()? {
                    Some(item) => self.resume = Some((draw.environment.with(draw.level, item), draw.next)),
                    None => drop(self.draws.pop()),
                }
                misses.count(|| {
                    self.draws.iter().try_fold(Extent::Finite, |all, draw| Ok(all.max(draw.rest.extent()?)))
                })?;
                continue;
            };
            self.resume = match self.list.qualifiers.get(position) {
                None => {
                    let item = delayed_as(&self.list.item, &environment, evaluate_or_read)?;
                    self.resume = None;
                    return Ok(Some(item));
                }
                Some(Qualifier::Guard(guard)) => evaluate_as(guard, &environment, Value::to_truth)?
                    .holds
                    .then_some((environment, position + 1)),
                Some(Qualifier::Draw(level, list)) => {
                    let rest = evaluate_as(list, &environment, Value::to_list)?;
                    self.draws.push(Draw { level: *level, rest, environment, next: position + 1 });
                    None
                }
            };
        }
    }
}

fn comprehension(list: &Rc<Comprehension>, environment: &Environment) -> Result<Value> {
    let mut search =
        Search { list: Rc::clone(list), draws: Vec::new(), resume: Some((environment.clone(), 0)) };
    let mut outermost = None;
    if let Some(Qualifier::Draw(level, source)) = list.qualifiers.first() {
        let rest = evaluate_as(source, environment, Value::to_list)?;
        outermost = Some(rest.clone());
        search.draws.push(Draw { level: *level, rest, environment: environment.clone(), next: 1 });
        search.resume = None;
    }
    let is_open = |qualifier: &Qualifier| matches!(qualifier, Qualifier::Draw(_, source) if matches!(source.unmarked().kind, Kind::Range { last: None, .. }));
    let floor = if list.qualifiers.iter().any(is_open) { Extent::Unknown } else { Extent::Finite };
    let extent = move || Ok(outermost.as_ref().map_or(Ok(Extent::Unknown), List::extent)?.max(floor));
    Ok(List::produced(extent, move || search.next()).into())
}

fn symbolic_comprehension(list: &Comprehension, environment: &Environment, trace: &Trace) -> Result<Value> {
    let (mut environment, mut operands) = (environment.clone(), Vec::new());
    for qualifier in &list.qualifiers {
        let (Qualifier::Draw(_, code) | Qualifier::Guard(code)) = qualifier;
        operands.push(evaluate(code, &environment)?);
        if let Qualifier::Draw(level, _) = qualifier {
            environment =
                environment.with(*level, trace.operate(Operation::Item, &operands[operands.len() - 1..])?);
        }
    }
    let item = evaluate(&list.item, &environment)?;
    let contents = Contents::of(&item)?.in_list();
    operands.push(item);
    trace.conclude(Operation::Opaque, &operands, contents)
}
