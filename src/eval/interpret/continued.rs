//! Functions of series that always call themselves, as continued fractions do. A call gives one
//! level, and the calls inside it are opened when their terms are needed.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::group::Place;
use super::memo::Key;
use crate::base::{Result, error::attempt};
use crate::eval::resolve::code::Clauses;
use crate::eval::value::Value;
use crate::eval::value::symbolic::{Contents, ContentsOnly, Trace, cannot_tell, told};
use crate::eval::value::thunk::Thunk;
use crate::poly::{Variable, Variables};
use crate::series::Series;
use crate::series::infinite::convergents::Mobius;
use crate::series::infinite::deferred::{Level, Scaffold};

/// A call, and the series that stands for it.
type InnerCall = (Place, Vec<Thunk>, Series);

/// One serves a whole group, whose functions may call each other.
#[derive(Default)]
pub(super) struct Unfolding {
    /// Set while a level is evaluated, with the variables of the calls inside it.
    building: RefCell<Option<(Scaffold, Variables)>>,
    /// The inner calls on numbers, by member.
    shared: RefCell<FxHashMap<(usize, Key, Variables), Series>>,
    levels: RefCell<Vec<Level>>,
    /// Set while a level is evaluated only to read its form, with the calls inside it.
    probed: RefCell<Option<Vec<InnerCall>>>,
}

impl Unfolding {
    pub fn forget(&self) {
        drop((self.shared.take(), self.levels.take()));
    }
}

impl Place {
    pub(super) fn call_by_levels(
        &self,
        clauses: &Clauses,
        arguments: &[Thunk],
        key: Option<Key>,
    ) -> Result<Value> {
        let building = self.group().unfolding.building.borrow().clone();
        if let Some((scaffold, variables)) = building {
            if let Some(calls) = &mut *self.group().unfolding.probed.borrow_mut() {
                let stand_in = scaffold.hiding(&Series::from_rule(variables, 0, |_| Err(cannot_tell())))?;
                calls.push((self.clone(), arguments.to_vec(), stand_in.clone()));
                return Ok(stand_in.into());
            }
            return Ok(scaffold.hiding(&self.inner_call(arguments, key, variables))?.into());
        }
        let memo = &self.state().memo;
        if let Some(known) = key.as_ref().and_then(|key| memo.get(key)) {
            return Ok(known);
        }
        let variables = self.variables_of_levels(clauses, arguments)?;
        let mut value = self.one_level(arguments, variables)?;
        if let Value::Series(series) = &value
            && series.modulus() != variables.modulus()
        {
            value = self.one_level(arguments, variables.with_modulus(series.modulus()))?;
        }
        if let Value::Series(series) = &value
            && series.as_quotient().is_none()
        {
            value = Value::from(self.with_convergents(series, arguments)?).in_ring(value.ring());
        }
        key.into_iter().for_each(|key| memo.insert(key, value.clone()));
        Ok(value)
    }

    fn with_convergents(&self, series: &Series, arguments: &[Thunk]) -> Result<Series> {
        let (variables, mut call) = (series.variables(), (self.clone(), arguments.to_vec()));
        series.clone().with_convergents(move || {
            let unfolding = &call.0.group().unfolding;
            let outer = scopeguard::guard(unfolding.probed.replace(Some(Vec::new())), |outer| {
                unfolding.probed.replace(outer);
            });
            let level = call.0.one_level(&call.1, variables)?;
            let mut calls = unfolding.probed.take().unwrap_or_default();
            drop(outer);
            let (inner, Value::Series(_) | Value::Number(_), true) = (calls.pop(), &level, calls.is_empty())
            else {
                return Ok(None);
            };
            let mobius =
                Mobius::of(&level.to_series()?, inner.as_ref().map(|(.., series)| series), variables)?;
            inner.into_iter().for_each(|(place, arguments, _)| call = (place, arguments));
            Ok(mobius)
        })
    }

    /// The variables that any level may have.
    fn variables_of_levels(&self, clauses: &Clauses, arguments: &[Thunk]) -> Result<Variables> {
        let analysis = self.by_induction(clauses, arguments, &Trace::new(Rc::new(ContentsOnly)));
        let contents = attempt(told(analysis.and_then(|value| Contents::of(&value))))?.flatten();
        let variables = match contents {
            Some(contents) => contents.variables,
            // A later level with another variable is then refused.
            _ => self.one_level(arguments, Variables::NONE)?.to_series()?.variables(),
        };
        Ok(if variables.is_empty() { Variable::X.into() } else { variables })
    }

    fn one_level(&self, arguments: &[Thunk], variables: Variables) -> Result<Value> {
        let (building, clauses) = (&self.group().unfolding.building, self.clauses());
        Scaffold::around(|scaffold| {
            let outer = building.replace(Some((scaffold.clone(), variables)));
            let _restore = scopeguard::guard(outer, |outer| drop(building.replace(outer)));
            self.run(clauses.expect("only a function has levels"), arguments)
        })
    }

    fn inner_call(&self, arguments: &[Thunk], key: Option<Key>, variables: Variables) -> Series {
        let (unfolding, key) = (&self.group().unfolding, key.map(|key| (self.index, key, variables)));
        if let Some(known) = key.as_ref().and_then(|key| unfolding.shared.borrow().get(key).cloned()) {
            return known;
        }
        let (place, arguments) = (self.clone(), arguments.to_vec());
        let (series, level) = Series::deferred(variables, move || {
            let probed = &place.group().unfolding.probed;
            let _restore = scopeguard::guard(probed.take(), |outer| drop(probed.replace(outer)));
            place.one_level(&arguments, variables)?.to_series()
        });
        unfolding.levels.borrow_mut().push(level);
        unfolding.shared.borrow_mut().extend(key.map(|key| (key, series.clone())));
        series
    }
}
