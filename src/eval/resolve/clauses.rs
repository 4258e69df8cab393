//! The clauses of one name, as they are typed one after another, and which of them a new rule keeps.

use std::rc::Rc;
use std::sync::Arc;

use rpds::{HashTrieMap, RedBlackTreeMap, RedBlackTreeSet};

use super::classes::{conditions, repeated};
use super::code::{CaseTable, Code, Kind, Traits};
use crate::number::Number;
use crate::syntax::tree::{Definition, ExprKind, Pattern, Sign};

/// What one parameter demands of its argument.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Demand {
    Number(Number),
    SameAs(usize),
    /// A remainder, and its modulus.
    Residue(i64, i64),
}

fn demands(clause: &Definition) -> Vec<Demand> {
    let demand = |(position, pattern): (usize, &Pattern)| match (pattern, repeated(clause, position)) {
        (Pattern::Number(number), _) => Demand::Number(number.clone()),
        (_, Some(earlier)) => Demand::SameAs(earlier),
        (Pattern::Linear { factor, offset, .. }, _) => Demand::Residue(offset.rem_euclid(*factor), *factor),
        (Pattern::Name(_), _) => Demand::Residue(0, 1),
    };
    clause.parameters.iter().enumerate().map(demand).collect()
}

/// How closely one clause was typed after another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::eval) enum Nearness {
    Apart,
    SameLine,
    SameStatement,
}

pub(in crate::eval) fn nearness(earlier: &Definition, later: &Definition) -> Nearness {
    let (a, b) = (&earlier.statement, &later.statement);
    match a.source.text.get(a.range.end..b.range.start) {
        _ if !Arc::ptr_eq(&a.source, &b.source) => Nearness::Apart,
        _ if a.range == b.range => Nearness::SameStatement,
        Some(between) if !between.contains('\n') => Nearness::SameLine,
        _ => Nearness::Apart,
    }
}

fn is_recursive(rule: &Definition) -> bool {
    rule.body.mentions(&rule.name)
}

/// How many terms a rule in one parameter looks back, as far as calls such as `a(n - 2)` show.
fn order(rule: &Definition) -> Option<i64> {
    let (counter, own) = match &rule.parameters[..] {
        [Pattern::Name(name)] => (name, 0),
        [Pattern::Linear { name, offset, .. }] => (name, *offset),
        _ => return None,
    };
    let mut furthest = None;
    rule.body.anywhere(&mut |expr| {
        let offset = match expr.as_call() {
            Some((name, [argument])) if *name == rule.name => match &argument.kind {
                ExprKind::Sum(terms) if let [(_, index), (sign, step)] = &terms[..] => match &step.kind {
                    ExprKind::Number(step) if index.as_name() == Some(counter) => {
                        step.to_i64().map(|step| if *sign == Sign::Plus { step } else { -step })
                    }
                    _ => None,
                },
                _ => (argument.as_name() == Some(counter)).then_some(0),
            },
            _ => None,
        };
        furthest = furthest.max(offset.map(|offset| own.saturating_sub(offset)));
        false
    });
    furthest
}

/// The argument and the value of a case such as `a(20) = 6765`.
fn as_table_entry(clause: &Definition) -> Option<(i64, Number)> {
    let [Pattern::Number(argument)] = &clause.parameters[..] else { return None };
    let value = match &clause.body.kind {
        ExprKind::Number(value) => value.clone(),
        ExprKind::Sum(terms)
            if let [(Sign::Minus, only)] = &terms[..]
                && let ExprKind::Number(size) = &only.kind =>
        {
            -size
        }
        _ => return None,
    };
    // In `32e2` the e2 may be a name.
    Some((argument.to_i64()?, value)).filter(|_| !clause.body.span.text().contains(['e', 'E']))
}

/// Clauses, each with a `T` of the caller's. Copies share their parts, so adding a case costs little however many there are.
#[derive(Clone)]
pub(in crate::eval) struct ClauseSet<T> {
    by_age: RedBlackTreeMap<u64, (Rc<Definition>, T)>,
    /// The cases that are plain numbers, ready for use, and the ages of all other clauses.
    table: CaseTable,
    untabled: RedBlackTreeSet<u64>,
    /// The age of the clause that answers each kind of call.
    ages: HashTrieMap<Vec<Demand>, u64>,
    /// The age of the general rule, and whether it has the cases before it only from an earlier rule.
    rule: Option<(u64, bool)>,
    /// The age of the first case since the rule that took the place of another.
    first_retyped: Option<u64>,
}

impl<T> Default for ClauseSet<T> {
    fn default() -> Self {
        let (by_age, table, untabled, ages) = Default::default();
        Self { by_age, table, untabled, ages, rule: None, first_retyped: None }
    }
}

impl<T: Clone> ClauseSet<T> {
    /// In the order typed.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &(Rc<Definition>, T)> {
        self.by_age.values()
    }

    /// The clauses that have to be resolved, and the table of the rest. A few cases may be the conditions of an equation.
    pub fn split(&self) -> (Vec<&(Rc<Definition>, T)>, CaseTable) {
        if self.untabled.size() < 3 {
            return (self.iter().collect(), CaseTable::new());
        }
        (self.untabled.iter().map(|age| &self.by_age[age]).collect(), self.table.clone())
    }

    fn remove(&mut self, age: u64) {
        let clause = Rc::clone(&self.by_age[&age].0);
        if let Some((argument, _)) = as_table_entry(&clause).filter(|_| !self.untabled.contains(&age)) {
            self.table.remove_mut(&argument);
        }
        self.untabled.remove_mut(&age);
        self.ages.remove_mut(&demands(&clause));
        self.by_age.remove_mut(&age);
    }

    /// Adds a clause, and says whether it took the place of any.
    pub fn add(&mut self, clause: &Rc<Definition>, data: T) -> bool {
        let (age, count) = (self.by_age.last().map_or(0, |(last, _)| last + 1), self.by_age.size());
        if self.iter().next().is_some_and(|(earlier, _)| earlier.parameters.len() != clause.parameters.len())
        {
            *self = Self::default();
        }
        if conditions(clause) == 0 {
            self.rule = Some((age, self.make_way_for(clause)));
            self.first_retyped = None;
        } else if let Some((rule, true)) = self.rule
            && nearness(&self.by_age[&rule].0, clause) > Nearness::Apart
        {
            // The rule turns out to have cases of its own.
            self.retain(|kept, _| kept >= rule);
            self.rule = Some((rule, false));
        }
        if let Some(&replaced) = self.ages.get(&demands(clause)) {
            self.remove(replaced);
            self.first_retyped.get_or_insert(age);
        }
        match as_table_entry(clause).filter(|_| self.untabled.size() >= 8) {
            Some((argument, value)) => {
                self.table
                    .insert_mut(argument, Code::new(Kind::Constant(value.into()), None, Traits::default()));
            }
            None => self.untabled.insert_mut(age),
        }
        self.ages.insert_mut(demands(clause), age);
        self.by_age.insert_mut(age, (Rc::clone(clause), data));
        self.by_age.size() <= count
    }

    /// Drops the general rule and its cases, and says whether the new rule takes those over.
    ///
    /// It does so only if it is recursive, has no cases of its own, and has a use for each: a case
    /// that it does not look back to would stand as an exception that nobody meant.
    fn make_way_for(&mut self, new: &Definition) -> bool {
        let Some((age, _)) = self.rule else { return false };
        let old = Rc::clone(&self.by_age[&age].0);
        let awaited_cases = is_recursive(&old) && self.by_age.range(..age).next().is_none();
        let retyped = self.first_retyped.filter(|_| is_recursive(new));
        let is_for_new = |case_age: u64, case: &Definition| {
            let (to_old, to_new) = (nearness(&old, case), nearness(case, new));
            let was_awaited = awaited_cases && retyped.is_none_or(|retyped| case_age < retyped);
            case_age > age && (to_new > to_old || to_new == to_old && !was_awaited)
        };
        let has_own = self.by_age.iter().any(|(age, (case, _))| is_for_new(*age, case));
        let cases = self.by_age.size() as i64 - 1;
        let is_joined = |(case, _): &(Rc<Definition>, T)| {
            !Rc::ptr_eq(case, &old) && nearness(case, &old) == Nearness::SameStatement
        };
        let inherits = !has_own
            && is_recursive(new)
            && !self.iter().any(is_joined)
            && order(new).is_none_or(|order| cases <= order);
        self.retain(|kept, case| kept != age && (inherits || is_for_new(kept, case)));
        inherits
    }

    fn retain(&mut self, is_kept: impl Fn(u64, &Definition) -> bool) {
        for (age, (clause, _)) in &self.by_age.clone() {
            if !is_kept(*age, clause) {
                self.remove(*age);
            }
        }
    }
}
