//! Ranges and comprehensions.

use std::rc::Rc;

use crate::base::{Error, Limit, Result};
use crate::eval::Value;
use crate::eval::interpret::expression::{delayed, evaluate_as};
use crate::eval::interpret::scope::Scope;
use crate::eval::value::list::{Extent, List, Misses};
use crate::number::Number;
use crate::syntax::tree::{Expr, Name, Qualifier};

pub(in crate::eval) fn range(
    first: &Rc<Expr>,
    second: Option<&Rc<Expr>>,
    last: Option<&Rc<Expr>>,
    scope: &Scope,
) -> Result<Value> {
    let number = |expr| evaluate_as(expr, scope, Value::to_real);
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
    if last.is_negative() {
        return Ok(0);
    }
    let last = last.floor().and_then(|last| last.to_i64()).ok_or_else(|| Limit::Length.exceeded())?;
    Ok(last as u64 + 1)
}

/// One `name <- list` that is under way.
struct Draw {
    name: Name,
    rest: List,
    scope: Scope,
    /// The position of the qualifier after it.
    next: usize,
}

struct Search {
    item: Rc<Expr>,
    qualifiers: Rc<[Qualifier]>,
    draws: Vec<Draw>,
    /// Where to go on, before anything more is drawn.
    resume: Option<(Scope, usize)>,
}

impl Search {
    /// Every step changes the state only once it has succeeded.
    fn next(&mut self) -> Result<Option<crate::eval::value::thunk::Thunk>> {
        let mut misses = Misses::default();
        loop {
            let Some((scope, position)) = self.resume.clone() else {
                let Some(draw) = self.draws.last_mut() else { return Ok(None) };
                match draw.rest.pop()? {
                    Some(item) => self.resume = Some((draw.scope.with(&draw.name, item), draw.next)),
                    None => drop(self.draws.pop()),
                }
                misses.count(|| {
                    self.draws.iter().try_fold(Extent::Finite, |all, draw| Ok(all.max(draw.rest.extent()?)))
                })?;
                continue;
            };
            self.resume = match self.qualifiers.get(position) {
                None => {
                    self.resume = None;
                    return Ok(Some(delayed(&self.item, &scope)));
                }
                Some(Qualifier::Guard(guard)) => {
                    evaluate_as(guard, &scope, Value::to_truth)?.holds.then_some((scope, position + 1))
                }
                Some(Qualifier::Draw(name, list)) => {
                    let rest = evaluate_as(list, &scope, Value::to_list)?;
                    self.draws.push(Draw { name: Rc::clone(name), rest, scope, next: position + 1 });
                    None
                }
            };
        }
    }
}

pub(in crate::eval) fn comprehension(
    item: &Rc<Expr>,
    qualifiers: &Rc<[Qualifier]>,
    scope: &Scope,
) -> Result<Value> {
    let mut search = Search {
        item: Rc::clone(item),
        qualifiers: Rc::clone(qualifiers),
        draws: Vec::new(),
        resume: Some((scope.clone(), 0)),
    };
    let mut outermost = None;
    if let Some(Qualifier::Draw(name, list)) = qualifiers.first() {
        let rest = evaluate_as(list, scope, Value::to_list)?;
        outermost = Some(rest.clone());
        search.draws.push(Draw { name: Rc::clone(name), rest, scope: scope.clone(), next: 1 });
        search.resume = None;
    }
    let is_open = |qualifier: &Qualifier| match qualifier {
        Qualifier::Draw(_, list) => {
            matches!(list.kind, crate::syntax::tree::ExprKind::Range { last: None, .. })
        }
        Qualifier::Guard(_) => false,
    };
    let floor = if qualifiers.iter().any(is_open) { Extent::Unknown } else { Extent::Finite };
    let extent = move || Ok(outermost.as_ref().map_or(Ok(Extent::Unknown), List::extent)?.max(floor));
    Ok(List::produced(extent, move || search.next()).into())
}
