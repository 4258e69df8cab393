//! Calls of the functions that the user defines by clauses.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Error, Limit, Result, budget, error::attempt};
use crate::eval::Value;
use crate::eval::interpret::expression::evaluate;
use crate::eval::interpret::group::Place;
use crate::eval::interpret::scope::{Binding, Link, Scope};
use crate::eval::resolve::member::{Clauses, Meaning, conditions, repeated};
use crate::eval::resolve::shape;
use crate::eval::value::arithmetic;
use crate::eval::value::builtin::Nature;
use crate::eval::value::thunk::Thunk;
use crate::number::Number;
use crate::poly::{Variable, Variables};
use crate::series::Series;
use crate::series::infinite::deferred;
use crate::syntax::tree::{Definition, Name, Pattern};

thread_local! {
    static DEPTH: Cell<u64> = const { Cell::new(0) };
}

/// Runs the body of a function, within the limit on calls inside one another.
pub(in crate::eval) fn nested<T>(body: impl FnOnce() -> Result<T>) -> Result<T> {
    budget::poll()?;
    let _leave = scopeguard::guard(DEPTH.replace(DEPTH.get() + 1), |depth| DEPTH.set(depth));
    if DEPTH.get() > Limit::Recursion.get() {
        let help =
            format!("does every call reach a case that stops? If so, {}", Limit::Recursion.how_to_raise());
        return Err(Limit::Recursion.exceeded().with_help(help));
    }
    body()
}

/// What one function remembers of its calls.
#[derive(Default)]
pub(in crate::eval) struct Calls {
    results: RefCell<FxHashMap<Box<[Number]>, Value>>,
    levels: RefCell<Vec<deferred::Level>>,
    always_recurses: OnceCell<bool>,
    is_numeric: OnceCell<bool>,
    /// Set while a body that always recurses is evaluated: the variables of the calls inside it.
    deferring: Cell<Option<Variables>>,
}

impl Calls {
    pub fn forget(&self) {
        drop((self.results.take(), self.levels.take()));
    }
}

impl Place {
    pub(in crate::eval) fn clauses(&self) -> Option<&Clauses> {
        if let Meaning::Function(clauses) = &self.member().meaning { Some(clauses) } else { None }
    }

    /// Calls a function with exactly its number of arguments.
    pub(in crate::eval) fn call(&self, arguments: &[Thunk]) -> Result<Value> {
        let calls = &self.group.calls[self.index];
        let number = |argument: &Thunk| {
            if let Some(Value::Number(number)) = argument.peek() { Some(number) } else { None }
        };
        let key: Option<Box<[Number]>> = arguments.iter().map(number).collect();
        if let Some(known) = key.as_ref().and_then(|key| calls.results.borrow().get(key).cloned()) {
            return Ok(known);
        }
        let is_series = |argument: &Thunk| matches!(argument.peek(), Some(Value::Series(_)));
        let value = if self.always_recurses() && (arguments.iter().any(is_series) || !self.is_numeric()) {
            self.call_lazily(arguments)?
        } else {
            self.run(arguments)?
        };
        if let Some(key) = key.filter(|_| self.deferring().get() != Some(Variables::NONE)) {
            calls.results.borrow_mut().insert(key, value.clone());
        }
        Ok(value)
    }

    fn run(&self, arguments: &[Thunk]) -> Result<Value> {
        let (clause, scope) = self.matching(arguments)?;
        let value = nested(|| evaluate(&clause.body, &scope))?;
        if let Value::List(list) = &value
            && self.clauses().is_some_and(|clauses| clauses.all.len() == 1)
            && shape::conses_for_ever(clause)
        {
            list.mark_endless();
        }
        Ok(value)
    }

    /// The clause that answers the call, with its parameters bound.
    fn matching(&self, arguments: &[Thunk]) -> Result<(&Rc<Definition>, Scope)> {
        let clauses = self.clauses().map_or(&[][..], |clauses| &clauses.all[clauses.cases.len()..]);
        let number = |position: usize| attempt(arguments[position].force()?.to_number());
        if let Some(floor) = self.clauses().and_then(|clauses| clauses.floor)
            && let Some(argument) = number(0)?.filter(|argument| (argument - &floor.into()).is_negative())
        {
            let name = &self.member().name;
            return Err(Error::new(format!("this needs {name}({argument}), but the first case is {name}({floor}), so the recursion never ends"))
                .with_help(format!("give one case for each step that the rule looks back, or add `{name}({argument}) = 0`")));
        }
        if let Some(cases) = self.clauses().map(|clauses| &clauses.cases).filter(|cases| !cases.is_empty()) {
            let key = (0..arguments.len()).map(number).collect::<Result<Option<Vec<_>>>>()?;
            if let Some(case) = key.and_then(|key| cases.get(&key[..])) {
                return Ok((case, self.group.scope()));
            }
        }
        'clauses: for clause in clauses {
            for (position, pattern) in clause.parameters.iter().enumerate() {
                let wanted = match (pattern, repeated(clause, position)) {
                    (Pattern::Number(case), _) => Some(case.clone()),
                    (_, Some(earlier)) => number(earlier)?,
                    _ => continue,
                };
                if wanted.is_none() || number(position)? != wanted {
                    continue 'clauses;
                }
            }
            let mut scope = self.group.scope();
            for (pattern, argument) in clause.parameters.iter().zip(arguments) {
                scope = match pattern {
                    Pattern::Name(name) => scope.with(name, argument.clone()),
                    Pattern::Linear { name, factor, offset } => {
                        let counter = arithmetic::div(
                            arithmetic::sub(argument.force()?, (*offset).into())?,
                            (*factor).into(),
                        )?;
                        if *factor > 1 && !counter.to_number()?.is_integer() {
                            continue 'clauses;
                        }
                        scope.with(name, counter)
                    }
                    Pattern::Number(_) => scope,
                };
            }
            return Ok((clause, scope));
        }
        let shown = (0..arguments.len())
            .map(|position| Ok(number(position)?.map_or("...".into(), |n| n.to_string())));
        let (name, shown) = (&self.member().name, shown.collect::<Result<Vec<String>>>()?.join(", "));
        Err(Error::new(format!("`{name}` has no case for {name}({shown})"))
            .with_help(format!("add that case, or a general one such as `{name}(n) = ...`")))
    }

    /// Whether no call can end without another call in its group, as in a continued fraction.
    pub(in crate::eval) fn always_recurses(&self) -> bool {
        *self.group.calls[self.index].always_recurses.get_or_init(|| {
            let members = &self.group.members;
            let mut endless: Vec<bool> = members.iter().map(|_| self.group.is_recursive).collect();
            loop {
                let is_endless = |name: &Name| self.group.place_of(name).is_some_and(|place| endless[place.index]);
                let recurses = |clause: &Rc<Definition>| {
                    let is_parameter = |name: &Name| clause.parameters.iter().any(|p| p.name() == Some(name));
                    shape::surely(&clause.body, &|name| !is_parameter(name) && is_endless(name))
                };
                let still = |(member, was): (&crate::eval::resolve::member::Member, &bool)| {
                    *was && matches!(&member.meaning, Meaning::Function(clauses) if clauses.all.iter().all(recurses))
                };
                let next: Vec<bool> = members.iter().zip(&endless).map(still).collect();
                if next == endless {
                    return endless[self.index];
                }
                endless = next;
            }
        })
    }

    /// One flag serves the whole group, whose functions may call each other.
    fn deferring(&self) -> &Cell<Option<Variables>> {
        &self.group.calls[0].deferring
    }

    /// Evaluates one level, with the calls inside it left for when their terms are needed.
    fn one_level(&self, arguments: &[Thunk], variables: Variables) -> Result<Value> {
        let _restore =
            scopeguard::guard(self.deferring().replace(Some(variables)), |outer| self.deferring().set(outer));
        self.run(arguments)
    }

    fn call_lazily(&self, arguments: &[Thunk]) -> Result<Value> {
        if let Some(variables) = self.deferring().get() {
            let (place, arguments) = (self.clone(), arguments.to_vec());
            let (series, level) =
                Series::deferred(variables, move || place.one_level(&arguments, variables)?.to_series());
            self.group.calls[self.index].levels.borrow_mut().push(level);
            return Ok(series.into());
        }
        let trial = deferred::without_opening(|| self.one_level(arguments, Variables::NONE))?;
        let seen =
            if let Value::Series(series) = trial.settle()? { series.variables() } else { Variables::NONE };
        // A first level such as 1 + k*y/... with k = 0 hides a variable that its text shows.
        let scope = self.group.scope();
        let mut written = self.member().free_names().into_iter().filter_map(|name| scope.variable(&name));
        let variables = written.try_fold(seen, |all, variable| all.union(variable.into())).unwrap_or(seen);
        let variables = if variables == Variables::NONE { Variable::X.into() } else { variables };
        deferred::without_opening(|| self.one_level(arguments, variables))
    }

    /// Whether it can only compute with the numbers that it is given.
    pub(in crate::eval) fn is_numeric(&self) -> bool {
        *self.group.calls[self.index]
            .is_numeric
            .get_or_init(|| only_numbers(self.member().free_names(), &self.group.scope()))
    }

    /// The single clause of a function that does not recurse, which may be read in place of a call.
    pub(in crate::eval) fn inlinable(&self) -> Option<&Rc<Definition>> {
        match &self.member().meaning {
            Meaning::Function(Clauses { all, .. }) if let [only] = &all[..] => {
                let is_plain =
                    conditions(only) == 0 && only.parameters.iter().all(|p| matches!(p, Pattern::Name(_)));
                (is_plain && !only.body.mentions(&only.name)).then_some(only)
            }
            Meaning::Formula(only, _) if !self.group.is_recursive => Some(only),
            _ => None,
        }
    }
}

/// Whether nothing that the names lead to is a series or makes one.
pub(in crate::eval) fn only_numbers(names: Vec<Name>, scope: &Scope) -> bool {
    let (mut waiting, mut seen) = (vec![(names, scope.clone())], FxHashSet::default());
    while let Some((names, scope)) = waiting.pop() {
        for name in names {
            let is_number = |value: Option<Value>| matches!(value, Some(Value::Number(_) | Value::Truth(_)));
            let is_fine = match scope.find(&name) {
                Binding::Local(value) => is_number(value.peek()),
                Binding::Parameter(value) | Binding::Global(Link::Value(value)) => {
                    is_number(Some(value.clone()))
                }
                Binding::Global(Link::Builtin(builtin)) => builtin.nature != Nature::Series,
                Binding::Global(link) => matches!(link, Link::Missing(_)),
                Binding::Defined(place) => {
                    let is_function = place.clauses().is_some() || place.inlinable().is_some();
                    if seen.insert((Rc::as_ptr(&place.group), place.index)) {
                        waiting.push((place.member().free_names(), place.group.scope()));
                    }
                    is_function || !place.group.is_recursive
                }
            };
            if !is_fine {
                return false;
            }
        }
    }
    true
}
