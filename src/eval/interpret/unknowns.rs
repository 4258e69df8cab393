//! From definitions that mention themselves to equations for the solver.
//!
//! The definitions are evaluated in a private copy of their group. A name that is met while it is
//! being evaluated becomes an unknown. Its variables show only in the result, so the evaluation is
//! repeated until they stay the same.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::environment::Environment;
use super::group::{Group, Place, Progress};
use super::solve::{self, RowCondition};
use crate::base::{Error, Result, error::attempt};
use crate::eval::resolve::code::{Definitions, Meaning, Member};
use crate::eval::value::Value;
use crate::eval::value::thunk::depends_on_itself;
use crate::poly::{Variable, Variables};
use crate::series::Series;
use crate::series::equations::{RightSides, System};

pub(super) struct Unknowns {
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
    fn position(&self, member: usize) -> Option<usize> {
        self.found.borrow().iter().position(|unknown| unknown.member == member)
    }

    /// The series that stands for the definition inside the equations.
    pub fn placeholder(&self, place: &Place) -> Result<Series> {
        if let Some(position) = self.position(place.index) {
            return Ok(self.found.borrow()[position].series.clone());
        }
        let name = &place.member().name;
        let system = self.system.borrow().clone().ok_or_else(|| depends_on_itself(&format!("`{name}`")))?;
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
        let Some(position) = self.position(place.index) else { return Ok(value) };
        if let Value::Matrix(_) = value {
            let error = Error::new("a matrix cannot be defined in terms of itself");
            return Err(error.with_help("S = 1 + x*M*S is `star(x*M)`").at(&place.member().span));
        }
        let right_side = value.to_series().map_err(|error| error.at(&place.member().span))?;
        let unknown = &mut self.found.borrow_mut()[position];
        unknown.right_side = Some(right_side);
        Ok(unknown.series.clone().into())
    }
}

/// One evaluation of the group with unknowns of given variables.
struct Attempt {
    system: Rc<System>,
    unknowns: Vec<Unknown>,
    rows: Vec<RowCondition>,
    /// The differences of the sides of each `solve`, or the error that stopped the evaluation.
    differences: Result<Vec<Vec<Series>>>,
}

/// The group once more, with no values yet and no equations to solve.
fn copy(original: &Environment, unknowns: Option<Rc<Unknowns>>) -> Environment {
    let group = Group { unknowns, is_solved: Cell::new(true), ..Group::new(&original.group().definitions) };
    original.parent().with_group(group)
}

fn evaluate_copy(original: &Environment, variables: &[Variables]) -> Result<Attempt> {
    let system = System::new();
    let (shared, found) = (RefCell::new(Some(Rc::clone(&system))), RefCell::default());
    let unknowns = Rc::new(Unknowns { system: shared, variables: variables.to_vec(), found });
    scopeguard::defer!(drop(unknowns.system.take()));
    let copy = copy(original, Some(Rc::clone(&unknowns)));
    let definitions = &copy.group().definitions;
    let places = || (0..definitions.members.len()).map(|index| Place { environment: copy.clone(), index });
    for place in places().filter(|place| matches!(place.member().meaning, Meaning::Solved { .. })) {
        place.state().value.replace(Progress::Done(unknowns.placeholder(&place)?.into()));
    }
    let mut rows = Vec::new();
    let mut evaluate = || {
        for equations in &definitions.systems {
            let position = |member| unknowns.position(member).unwrap_or_default();
            rows.extend(solve::pin_conditions(equations, &system, position, &copy)?);
        }
        let differences = definitions.systems.iter().map(|equations| solve::differences(equations, &copy));
        let differences = differences.collect::<Result<_>>()?;
        places().filter(|place| place.clauses().is_none()).try_for_each(|place| place.force().map(drop))?;
        Ok(differences)
    };
    let differences = evaluate();
    Ok(Attempt { system, unknowns: unknowns.found.take(), rows, differences })
}

fn declared_variables(member: &Member) -> Result<Variables> {
    let row = if let Meaning::Solved { row_variable, .. } = member.meaning { row_variable } else { None };
    member
        .parameters()
        .iter()
        .chain(&row)
        .try_fold(Variables::NONE, |all, variable| all.union((*variable).into()))
}

impl Attempt {
    /// The variables that this evaluation shows for an unknown that had `before`.
    fn variables_of(&self, unknown: &Unknown, member: &Member, before: Variables) -> Result<Variables> {
        let Meaning::Solved { system, parameters, row_variable } = &member.meaning else {
            return before.union(unknown.right_side.as_ref().map_or(Variables::NONE, Series::variables));
        };
        let differences = self.differences.as_ref().map_or(&[][..], |systems| &systems[*system]);
        let all =
            |of: fn(&Series) -> Variables| differences.iter().try_fold(before, |all, one| all.union(of(one)));
        let in_rows = self.rows.iter().fold(Variables::NONE, |all, row| all.merged(row.variables));
        let in_rows = in_rows.merged(row_variable.map_or(Variables::NONE, Variables::from));
        // A variable that only a derivative names, as in diff(B, x) for a B in y, has dropped out.
        let variables = all(Series::ring).or_else(|_| all(Series::variables))?.union(in_rows)?;
        // The conditions give rows, so their variable does not index the rows.
        let lacks_first = parameters.is_empty() && !in_rows.is_empty() && variables == in_rows;
        if lacks_first { variables.union(Variable::X.into()) } else { Ok(variables) }
    }

    fn check_rows(&self, definitions: &Definitions, variables: &[Variables]) -> Result<()> {
        let holds_first = |row: &&RowCondition| {
            variables[row.member].first().is_some_and(|first| row.variables.contains(first))
        };
        self.rows.iter().find(holds_first).map_or(Ok(()), |row| {
            let (name, first) =
                (&definitions.members[row.member].name, variables[row.member].first().unwrap_or(Variable::X));
            Err(Error::new(format!(
                "a condition gives one coefficient of `{name}`, so it cannot hold its variable {first}"
            ))
            .with_help(format!(
                "give a number, or a series in a variable that comes after {first} in x, z, t, q, y, u, n"
            ))
            .at(&row.span))
        })
    }
}

/// Gives each unknown of a recursive group its value. The other members then follow from those.
pub(super) fn solve_group(environment: &Environment) -> Result<()> {
    let (group, definitions) = (environment.group(), &environment.group().definitions);
    let mut variables = definitions.members.iter().map(declared_variables).collect::<Result<Vec<_>>>()?;
    let settled = loop {
        let evaluation = evaluate_copy(environment, &variables)?;
        if evaluation.unknowns.is_empty() {
            attempt(evaluation.differences)?;
            group.is_solved.set(true);
            return Ok(());
        }
        let before = variables.clone();
        for unknown in &evaluation.unknowns {
            let member = &definitions.members[unknown.member];
            let seen = evaluation.variables_of(unknown, member, before[unknown.member]);
            variables[unknown.member] = seen.map_err(|error| error.at(&member.span))?;
        }
        if variables == before {
            for unknown in evaluation.unknowns.iter().filter(|unknown| before[unknown.member].is_empty()) {
                variables[unknown.member] = Variable::X.into();
            }
        }
        if variables == before {
            break evaluation;
        }
        attempt(evaluation.differences)?;
    };
    settled.check_rows(definitions, &variables)?;
    let Attempt { system, unknowns, differences, .. } = settled;
    let differences = differences?.concat();
    if !environment.root().is_library {
        system.written_at(&definitions.members[unknowns[0].member].span);
    }
    let solutions =
        match unknowns.iter().map(|unknown| unknown.right_side.clone()).collect::<Option<Vec<_>>>() {
            Some(right_sides) => system.define(right_sides, rebuilder(environment, &unknowns)),
            None => {
                let own = unknowns
                    .iter()
                    .filter_map(|unknown| Some(unknown.series.sub(unknown.right_side.as_ref()?)));
                system.solve(differences.into_iter().map(Ok).chain(own).collect::<Result<_>>()?)
            }
        }?;
    for (unknown, solution) in unknowns.iter().zip(solutions) {
        let solution = solution.in_ring(variables[unknown.member]);
        group.states[unknown.member].value.replace(Progress::Done(solution.into()));
    }
    group.is_solved.set(true);
    Ok(())
}

/// Evaluates the right sides with given series in the place of the unknowns.
fn rebuilder(environment: &Environment, unknowns: &[Unknown]) -> RightSides {
    let (definitions, outer) = (Rc::clone(&environment.group().definitions), environment.parent().clone());
    let members: Vec<_> =
        unknowns.iter().map(|unknown| (unknown.member, unknown.series.variables())).collect();
    Rc::new(move |values: &[Series]| {
        let copy = outer.with_group(Group { is_solved: Cell::new(true), ..Group::new(&definitions) });
        for (&(index, ring), value) in members.iter().zip(values) {
            copy.group().states[index].value.replace(Progress::Done(value.clone().in_ring(ring).into()));
        }
        members
            .iter()
            .map(|&(index, _)| Place { environment: copy.clone(), index }.right_side()?.to_series())
            .collect()
    })
}
