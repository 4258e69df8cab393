//! From definitions that mention themselves to equations for the solver.
//!
//! The definitions are evaluated in a private copy of their group. A name that is met while it is
//! being evaluated becomes an unknown. Its variables show only in the result, so the evaluation is
//! repeated until they stay the same.

use std::cell::RefCell;
use std::rc::Rc;

use crate::base::{Error, Result, error::attempt};
use crate::eval::Value;
use crate::eval::interpret::group::{Group, Place, Slot};
use crate::eval::interpret::solve;
use crate::eval::resolve::member::{Meaning, Member};
use crate::poly::{Variable, Variables};
use crate::series::Series;
use crate::series::equations::System;

pub(in crate::eval) struct Unknowns {
    /// Only while the equations are being built; they hold the copy that holds this.
    system: RefCell<Option<Rc<System>>>,
    /// For each member, the variables that it is taken to have.
    variables: Vec<Variables>,
    found: RefCell<Vec<Unknown>>,
}

#[derive(Clone)]
struct Unknown {
    member: usize,
    series: Series,
    right_side: Option<Series>,
}

impl Unknowns {
    /// The series that stands for the definition inside the equations.
    pub fn placeholder(&self, place: &Place) -> Result<Series> {
        if let Some(unknown) = self.found.borrow().iter().find(|unknown| unknown.member == place.index) {
            return Ok(unknown.series.clone());
        }
        let name = &place.member().name;
        let system = self
            .system
            .borrow()
            .clone()
            .ok_or_else(|| crate::eval::value::thunk::depends_on_itself(&format!("`{name}`")))?;
        let series = system.unknown(name, self.variables[place.index]);
        self.found.borrow_mut().push(Unknown {
            member: place.index,
            series: series.clone(),
            right_side: None,
        });
        Ok(series)
    }

    /// Notes the right side of an unknown, and gives what its name means from now on.
    pub fn record(&self, place: &Place, value: Value) -> Result<Value> {
        let position = self.found.borrow().iter().position(|unknown| unknown.member == place.index);
        let Some(position) = position else { return Ok(value) };
        if let Value::Matrix(_) = value {
            let error = Error::new("a matrix cannot be defined in terms of itself");
            return Err(error.with_help("S = 1 + x*M*S is `star(x*M)`").at(place.member().span()));
        }
        let right_side = value.to_series().map_err(|error| error.at(place.member().span()))?;
        let unknown = &mut self.found.borrow_mut()[position];
        unknown.right_side = Some(right_side);
        Ok(unknown.series.clone().into())
    }
}

/// One evaluation of the group with unknowns of given variables.
struct Attempt {
    system: Rc<System>,
    unknowns: Vec<Unknown>,
    /// The differences of the sides of each `solve`, or the error that stopped the evaluation.
    differences: Result<Vec<Series>>,
}

fn evaluate_copy(outer: &Group, variables: &[Variables]) -> Result<Attempt> {
    let system = System::new();
    let (shared, found) = (RefCell::new(Some(Rc::clone(&system))), RefCell::default());
    let unknowns = Rc::new(Unknowns { system: shared, variables: variables.to_vec(), found });
    scopeguard::defer!(drop(unknowns.system.take()));
    let copy = Group::new(Rc::clone(&outer.members), &outer.parent, true, Some(Rc::clone(&unknowns)));
    let places = || (0..copy.members.len()).map(|index| Place { group: Rc::clone(&copy), index });
    let (mut solves, mut solved) = (Vec::new(), Vec::new());
    for place in places() {
        let Meaning::Solved(statement) = &place.member().meaning else { continue };
        copy.slots[place.index].replace(Slot::Done(unknowns.placeholder(&place)?.into()));
        solved.push(Rc::clone(&place.member().name));
        if !solves.iter().any(|known| Rc::ptr_eq(known, statement)) {
            solves.push(Rc::clone(statement));
        }
    }
    let differences = solve::differences(&solves, &solved, &system, &copy.scope()).and_then(|differences| {
        let mut values = places().filter(|place| !matches!(place.member().meaning, Meaning::Function(_)));
        values.try_for_each(|place| place.force().map(drop)).map(|()| differences)
    });
    Ok(Attempt { system, unknowns: unknowns.found.take(), differences })
}

/// Gives each unknown of a recursive group its value. The other members then follow from those.
pub(in crate::eval) fn solve_group(group: &Rc<Group>) -> Result<()> {
    let declared = |member: &Member| {
        member.parameters().into_iter().try_fold(Variables::NONE, |all, variable| all.union(variable.into()))
    };
    let mut variables = group.members.iter().map(declared).collect::<Result<Vec<_>>>()?;
    let (system, unknowns, differences) = loop {
        let Attempt { system, unknowns, differences } = evaluate_copy(group, &variables)?;
        if unknowns.is_empty() {
            attempt(differences)?;
            group.is_solved.set(true);
            return Ok(());
        }
        let in_equations =
            differences.iter().flatten().try_fold(Variables::NONE, |all, d| all.union(d.variables()))?;
        let before = variables.clone();
        for unknown in &unknowns {
            let seen = unknown.right_side.as_ref().map_or(in_equations, Series::variables);
            let span = group.members[unknown.member].span();
            variables[unknown.member] = before[unknown.member].union(seen).map_err(|error| error.at(span))?;
        }
        if variables == before {
            for unknown in unknowns.iter().filter(|unknown| before[unknown.member] == Variables::NONE) {
                variables[unknown.member] = Variable::X.into();
            }
        }
        if variables == before {
            break (system, unknowns, differences?);
        }
        attempt(differences)?;
    };
    if !group.parent.root.is_library {
        system.written_at(group.members[unknowns[0].member].span());
        system.mentions_number(group.members.iter().map(Member::largest_number).max().unwrap_or(0));
    }
    let solutions =
        match unknowns.iter().map(|unknown| unknown.right_side.clone()).collect::<Option<Vec<_>>>() {
            Some(right_sides) => system.define(right_sides, rebuilder(group, &unknowns)),
            None => {
                let own = unknowns
                    .iter()
                    .filter_map(|unknown| Some(unknown.series.sub(unknown.right_side.as_ref()?)));
                system.solve(differences.into_iter().map(Ok).chain(own).collect::<Result<_>>()?)
            }
        }?;
    for (unknown, solution) in unknowns.iter().zip(solutions) {
        group.slots[unknown.member].replace(Slot::Done(solution.into()));
    }
    group.is_solved.set(true);
    Ok(())
}

/// Evaluates the right sides with given series in the place of the unknowns.
fn rebuilder(group: &Group, unknowns: &[Unknown]) -> crate::series::equations::RightSides {
    let (members, parent) = (Rc::clone(&group.members), group.parent.clone());
    let indices: Vec<usize> = unknowns.iter().map(|unknown| unknown.member).collect();
    Rc::new(move |values: &[Series]| {
        let copy = Group::new(Rc::clone(&members), &parent, true, None);
        copy.is_solved.set(true);
        for (&index, value) in indices.iter().zip(values) {
            copy.slots[index].replace(Slot::Done(value.clone().into()));
        }
        indices
            .iter()
            .map(|&index| Place { group: Rc::clone(&copy), index }.right_side()?.to_series())
            .collect()
    })
}
