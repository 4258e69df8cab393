//! From definitions that mention themselves to equations for the solver.
//!
//! The definitions are evaluated in a private copy of their group. A name that is met while it is
//! being evaluated becomes an unknown. Its variables, roots and pole show only in the result, so the
//! evaluation is repeated until they stay the same.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::environment::Environment;
use super::group::{Group, Place, Progress};
use super::shape::Shape;
use super::solve::{self, Condition};
use crate::base::{Error, Result, error::attempt};
use crate::eval::resolve::code::{Definitions, Meaning, Member};
use crate::eval::value::Value;
use crate::eval::value::chart::joint_chart;
use crate::eval::value::thunk::depends_on_itself;
use crate::poly::{Variable, Variables};
use crate::series::Series;
use crate::series::equations::{RightSides, System};

pub(super) struct Unknowns {
    /// Only while the equations are being built; they hold the copy that holds this.
    system: RefCell<Option<Rc<System>>>,
    /// One for each member.
    shapes: Vec<Shape>,
    found: RefCell<Vec<Unknown>>,
}

#[derive(Clone)]
struct Unknown {
    member: usize,
    series: Series,
    right_side: Option<Value>,
}

impl Unknowns {
    fn position(&self, member: usize) -> Option<usize> {
        self.found.borrow().iter().position(|unknown| unknown.member == member)
    }

    /// The series that stands for the definition inside the equations.
    pub fn placeholder(&self, place: &Place) -> Result<Value> {
        let shape = &self.shapes[place.index];
        if let Some(position) = self.position(place.index) {
            return shape.value_of(&self.found.borrow()[position].series);
        }
        let name = &place.member().name;
        let system = self.system.borrow().clone().ok_or_else(|| depends_on_itself(&format!("`{name}`")))?;
        let series = system.unknown_on(shape.grid(), name, shape.variables);
        self.found.borrow_mut().push(Unknown {
            member: place.index,
            series: series.clone(),
            right_side: None,
        });
        shape.value_of(&series)
    }

    /// Notes the right side of an unknown, and gives what its name means from now on.
    pub fn record(&self, place: &Place, value: Value) -> Result<Value> {
        let Some(position) = self.position(place.index) else { return Ok(value) };
        if let Value::Matrix(_) = value {
            let error = Error::new("a matrix cannot be defined in terms of itself");
            return Err(error.with_help("S = 1 + x*M*S is `star(x*M)`").at(&place.member().span));
        }
        let right_side = value.to_any_series().map_err(|error| error.at(&place.member().span))?;
        self.found.borrow_mut()[position].right_side = Some(right_side);
        self.placeholder(place)
    }
}

/// One evaluation of the group with unknowns of given variables.
struct Attempt {
    system: Rc<System>,
    unknowns: Vec<Unknown>,
    conditions: Vec<Condition>,
    /// The differences of the sides of each `solve`, or the error that stopped the evaluation.
    differences: Result<Vec<Vec<Value>>>,
}

/// The group once more, with no values yet and no equations to solve.
fn copy(original: &Environment, unknowns: Option<Rc<Unknowns>>) -> Environment {
    let group = Group { unknowns, is_solved: Cell::new(true), ..Group::new(&original.group().definitions) };
    original.parent().with_group(group)
}

fn evaluate_copy(original: &Environment, shapes: &[Shape]) -> Result<Attempt> {
    let system = System::new();
    let (shared, found) = (RefCell::new(Some(Rc::clone(&system))), RefCell::default());
    let unknowns = Rc::new(Unknowns { system: shared, shapes: shapes.to_vec(), found });
    scopeguard::defer!(drop(unknowns.system.take()));
    let copy = copy(original, Some(Rc::clone(&unknowns)));
    let definitions = &copy.group().definitions;
    let places = || (0..definitions.members.len()).map(|index| Place { environment: copy.clone(), index });
    for place in places().filter(|place| matches!(place.member().meaning, Meaning::Solved { .. })) {
        place.state().value.replace(Progress::Done(unknowns.placeholder(&place)?));
    }
    let mut conditions = Vec::new();
    let mut evaluate = || {
        for equations in &definitions.systems {
            conditions.extend(solve::conditions(equations, &copy)?);
        }
        for condition in &conditions {
            let position = unknowns.position(condition.member).unwrap_or_default();
            condition.pin(&system, position, &shapes[condition.member])?;
        }
        let differences = definitions.systems.iter().map(|equations| solve::differences(equations, &copy));
        let differences = differences.collect::<Result<_>>()?;
        places().filter(|place| place.clauses().is_none()).try_for_each(|place| place.force().map(drop))?;
        Ok(differences)
    };
    let differences = evaluate();
    Ok(Attempt { system, unknowns: unknowns.found.take(), conditions, differences })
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
    /// The right side of an unknown, or the differences of its `solve`.
    fn equations_of<'a>(&'a self, unknown: &'a Unknown, member: &Member) -> &'a [Value] {
        match (&member.meaning, &self.differences) {
            (Meaning::Solved { system, .. }, Ok(systems)) => &systems[*system],
            _ => unknown.right_side.as_slice(),
        }
    }

    /// The variables that this evaluation shows for an unknown that had `before`.
    fn variables_of(&self, unknown: &Unknown, member: &Member, before: Variables) -> Result<Variables> {
        let mut variables = before;
        for equation in self.equations_of(unknown, member) {
            let (inner, chart) = equation.uncharted()?;
            let series = inner.to_series()?;
            // A variable that only a derivative names, as in diff(B, x) for a B in y, has dropped out.
            let named = if unknown.right_side.is_some() { series.variables() } else { series.ring() };
            variables = variables.union(chart.usual_all(named).with_modulus(series.modulus()))?;
        }
        let Meaning::Solved { parameters, row_variable, .. } = &member.meaning else { return Ok(variables) };
        let named_row = row_variable.map_or(Variables::NONE, Variables::from);
        let in_rows =
            self.conditions.iter().try_fold(named_row, |all, condition| all.union(condition.variables))?;
        let variables = variables.union(in_rows)?;
        // The conditions give rows, so their variable does not index the rows.
        let lacks_first =
            parameters.is_empty() && !in_rows.is_empty() && variables.count() == in_rows.count();
        if lacks_first { variables.union(Variable::X.into()) } else { Ok(variables) }
    }

    /// The shape that this evaluation shows. Without `follows_roots`, only conditions bring roots.
    fn shape_of(
        &self,
        unknown: &Unknown,
        member: &Member,
        before: &Shape,
        follows_roots: bool,
    ) -> Result<Shape> {
        let mut shape = before.clone();
        shape.variables = self.variables_of(unknown, member, before.variables)?;
        if shape.variables != before.variables || !shape.has_variable() {
            return Ok(shape);
        }
        for condition in self.conditions.iter().filter(|condition| condition.member == unknown.member) {
            shape = shape.with_exponent(&condition.exponent)?;
            shape.chart = shape.chart.joined(&condition.value.uncharted()?.1.roots_alone())?;
        }
        if follows_roots {
            shape.chart =
                shape.chart.joined(&joint_chart(self.equations_of(unknown, member), 0)?.roots_alone())?;
        }
        match unknown.right_side.as_ref().filter(|_| follows_roots) {
            Some(side) => shape.with_pole_of(side),
            None => Ok(shape),
        }
    }

    fn check_rows(&self, definitions: &Definitions, shapes: &[Shape]) -> Result<()> {
        let holds_first = |row: &&Condition| row.variables.contains(shapes[row.member].first());
        self.conditions.iter().find(holds_first).map_or(Ok(()), |row| {
            let (name, first) = (&definitions.members[row.member].name, shapes[row.member].first());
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

/// The evaluation whose unknowns have the shapes that it shows, or `None` if there is no unknown.
fn settled(environment: &Environment, follows_roots: bool) -> Result<Option<(Attempt, Vec<Shape>)>> {
    /// Roots and poles that still change after so many evaluations never settle, as with A(sqrt(x)).
    const MOST_REFINEMENTS: usize = 4;
    let members = &environment.group().definitions.members;
    let mut shapes =
        members.iter().map(|member| declared_variables(member).map(Shape::of)).collect::<Result<Vec<_>>>()?;
    let mut refinements = 0;
    loop {
        let evaluation = evaluate_copy(environment, &shapes)?;
        if evaluation.unknowns.is_empty() {
            return attempt(evaluation.differences).map(|_| None);
        }
        let before = shapes.clone();
        for unknown in &evaluation.unknowns {
            let member = &members[unknown.member];
            let seen = evaluation.shape_of(unknown, member, &before[unknown.member], follows_roots);
            shapes[unknown.member] = seen.map_err(|error| error.at(&member.span))?;
        }
        if shapes == before {
            for unknown in evaluation.unknowns.iter().filter(|unknown| !before[unknown.member].has_variable())
            {
                shapes[unknown.member].variables =
                    before[unknown.member].variables.merged(Variable::X.into());
            }
        }
        if shapes == before {
            return Ok(Some((evaluation, shapes)));
        }
        refinements +=
            usize::from(shapes.iter().zip(&before).all(|(now, then)| now.variables == then.variables));
        attempt(evaluation.differences)?;
        if follows_roots && refinements > MOST_REFINEMENTS + members.len() {
            return settled(environment, false);
        }
    }
}

/// Gives each unknown of a recursive group its value. The other members then follow from those.
pub(super) fn solve_group(environment: &Environment) -> Result<()> {
    let (group, definitions) = (environment.group(), &environment.group().definitions);
    let Some((evaluation, shapes)) = settled(environment, true)? else {
        group.is_solved.set(true);
        return Ok(());
    };
    evaluation.check_rows(definitions, &shapes)?;
    let Attempt { system, unknowns, differences, .. } = evaluation;
    let differences =
        differences?.concat().into_iter().map(|difference| difference.uncharted()?.0.to_series());
    let right_side = |unknown: &Unknown| {
        unknown.right_side.as_ref().map(|side| shapes[unknown.member].series_of(side)).transpose()
    };
    let right_sides = unknowns.iter().map(right_side).collect::<Result<Vec<_>>>()?;
    if !environment.root().is_library {
        system.written_at(&definitions.members[unknowns[0].member].span);
    }
    let solutions = match right_sides.iter().cloned().collect::<Option<Vec<_>>>() {
        Some(right_sides) => system.define(right_sides, rebuilder(environment, &unknowns, &shapes)),
        None => {
            let own = unknowns
                .iter()
                .zip(&right_sides)
                .filter_map(|(unknown, side)| Some(unknown.series.sub(side.as_ref()?)));
            system.solve(differences.chain(own).collect::<Result<_>>()?)
        }
    }?;
    for (unknown, solution) in unknowns.iter().zip(solutions) {
        let shape = &shapes[unknown.member];
        group.states[unknown.member].value.replace(Progress::Done(shape.value_of(&solution)?));
    }
    group.is_solved.set(true);
    Ok(())
}

/// Evaluates the right sides with given series in the place of the unknowns.
fn rebuilder(environment: &Environment, unknowns: &[Unknown], shapes: &[Shape]) -> RightSides {
    let (definitions, outer) = (Rc::clone(&environment.group().definitions), environment.parent().clone());
    let members: Vec<_> =
        unknowns.iter().map(|unknown| (unknown.member, shapes[unknown.member].clone())).collect();
    Rc::new(move |values: &[Series]| {
        let copy = outer.with_group(Group { is_solved: Cell::new(true), ..Group::new(&definitions) });
        for ((index, shape), value) in members.iter().zip(values) {
            copy.group().states[*index].value.replace(Progress::Done(shape.value_of(value)?));
        }
        let side = |(index, shape): &(usize, Shape)| {
            shape.series_of(&Place { environment: copy.clone(), index: *index }.right_side()?)
        };
        members.iter().map(side).collect()
    })
}
