//! Definitions that mention one another, with the values that they have so far.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use petgraph::graph::{DiGraph, NodeIndex};

use crate::base::{Error, Result, stack};
use crate::eval::Value;
use crate::eval::definitions::clauses::ClauseSet;
use crate::eval::interpret::defined::Calls;
use crate::eval::interpret::expression::evaluate;
use crate::eval::interpret::recursion::Unknowns;
use crate::eval::interpret::scope::{Holder, Scope};
use crate::eval::resolve::member::{Meaning, Member};
use crate::eval::value::builtin::in_folder;
use crate::eval::value::function::Function;
use crate::eval::value::thunk::depends_on_itself;
use crate::series::Series;
use crate::syntax::tree::{Definition, Name};

#[derive(Clone, Default)]
pub(in crate::eval) enum Slot {
    #[default]
    Unset,
    Running,
    Done(Value),
}

pub(in crate::eval) struct Group {
    pub members: Rc<[Member]>,
    pub parent: Scope,
    pub is_recursive: bool,
    pub slots: Vec<RefCell<Slot>>,
    pub calls: Vec<Calls>,
    /// Set in the copy that equations are built in: there, a value that meets itself is an unknown.
    pub unknowns: Option<Rc<Unknowns>>,
    pub is_solved: Cell<bool>,
}

/// One definition in its group.
#[derive(Clone)]
pub(crate) struct Place {
    pub(in crate::eval) group: Rc<Group>,
    pub(in crate::eval) index: usize,
}

impl Group {
    pub fn new(
        members: Rc<[Member]>,
        parent: &Scope,
        is_recursive: bool,
        unknowns: Option<Rc<Unknowns>>,
    ) -> Rc<Self> {
        let is_recursive =
            is_recursive || members.iter().any(|member| matches!(member.meaning, Meaning::Solved(_)));
        let group = Rc::new(Self {
            slots: members.iter().map(|_| RefCell::default()).collect(),
            calls: members.iter().map(|_| Calls::default()).collect(),
            is_solved: Cell::new(!is_recursive || unknowns.is_some()),
            parent: parent.clone(),
            members,
            is_recursive,
            unknowns,
        });
        parent.root.register(&group);
        group
    }

    pub fn place_of(self: &Rc<Self>, name: &str) -> Option<Place> {
        let index = self.members.binary_search_by(|member| (*member.name).cmp(name)).ok()?;
        Some(Place { group: Rc::clone(self), index })
    }

    pub fn scope(self: &Rc<Self>) -> Scope {
        self.parent.with_group(self)
    }
}

impl Holder for Group {
    fn forget(&self) {
        self.slots.iter().for_each(|slot| drop(slot.take()));
        self.calls.iter().for_each(Calls::forget);
    }
}

impl Place {
    pub(in crate::eval) fn member(&self) -> &Member {
        &self.group.members[self.index]
    }

    /// What its name evaluates to.
    pub(in crate::eval) fn value(&self) -> Result<Value> {
        match &self.member().meaning {
            Meaning::Value(_) => self.force(),
            Meaning::Function(_) => Ok(Value::Function(Function::Defined(self.clone()))),
            Meaning::Formula(..) | Meaning::Solved(_) => Ok(Value::Function(Function::Formula(self.clone()))),
        }
    }

    /// The value of a definition that is no function, computed once.
    pub(in crate::eval) fn force(&self) -> Result<Value> {
        let slot = &self.group.slots[self.index];
        if !self.group.is_solved.get() {
            in_folder(&self.group.parent.root.folder, || {
                crate::eval::interpret::recursion::solve_group(&self.group)
            })?;
        }
        match (slot.borrow().clone(), &self.group.unknowns) {
            (Slot::Done(value), _) => return Ok(value),
            (Slot::Running, Some(unknowns)) => return Ok(unknowns.placeholder(self)?.into()),
            (Slot::Running, None) => return Err(depends_on_itself(&format!("`{}`", self.member().name))),
            (Slot::Unset, _) => {}
        }
        slot.replace(Slot::Running);
        let mut outcome = scopeguard::guard(Slot::Unset, |outcome| drop(slot.replace(outcome)));
        let mut value = in_folder(&self.group.parent.root.folder, || stack::deeper(|| self.right_side()))?;
        if let Some(unknowns) = &self.group.unknowns {
            value = unknowns.record(self, value)?;
        }
        *outcome = Slot::Done(value.clone());
        Ok(value)
    }

    pub(in crate::eval) fn right_side(&self) -> Result<Value> {
        match &self.member().meaning {
            Meaning::Value(definition) => evaluate(&definition.body, &self.group.scope()),
            Meaning::Formula(definition, variables) => {
                let arguments: Vec<Value> = variables.iter().map(|v| Series::from(*v).into()).collect();
                crate::eval::interpret::formula::substitute_into_text(
                    definition,
                    &arguments,
                    &self.group.scope(),
                )?
                .settle()
            }
            _ => Err(depends_on_itself(&format!("`{}`", self.member().name))),
        }
    }
}

/// The nodes in sets that lead to one another, each set after all those that it leads to.
pub(in crate::eval) fn cycles(
    count: usize,
    edges: impl Iterator<Item = (usize, usize)>,
) -> Vec<(Vec<usize>, bool)> {
    let mut graph = DiGraph::<(), (), usize>::with_capacity(count, 0);
    (0..count).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(edges);
    let describe = |set: Vec<NodeIndex<usize>>| {
        let is_cycle = set.len() > 1 || graph.contains_edge(set[0], set[0]);
        (set.into_iter().map(NodeIndex::index).collect(), is_cycle)
    };
    petgraph::algo::kosaraju_scc(&graph).into_iter().map(describe).collect()
}

/// The members in the order that makes a group's result independent of the order of its lines.
pub(in crate::eval) fn in_canonical_order(mut members: Vec<Member>) -> Rc<[Member]> {
    members.sort_by(|a, b| a.name.cmp(&b.name));
    members.into()
}

/// `scope` with the definitions of a `where`.
pub(in crate::eval) fn with_locals(scope: &Scope, definitions: &[Rc<Definition>]) -> Result<Scope> {
    let mut sets: Vec<(&Name, ClauseSet)> = Vec::new();
    for definition in definitions {
        let position = sets.iter().position(|(name, _)| **name == definition.name).unwrap_or_else(|| {
            sets.push((&definition.name, ClauseSet::default()));
            sets.len() - 1
        });
        if sets[position].1.add(definition) {
            return Err(Error::new(format!("`{}` is defined twice here", definition.name))
                .with_help("keep one of the two")
                .at(&definition.span));
        }
    }
    let clauses: Vec<Vec<_>> = sets.iter().map(|(_, set)| set.iter().cloned().collect()).collect();
    let mentions = |user: usize, used: usize| {
        clauses[user].iter().any(|clause| clause.free_names().contains(&clauses[used][0].name))
    };
    let pairs = (0..clauses.len()).flat_map(|user| (0..clauses.len()).map(move |used| (user, used)));
    let sets = cycles(clauses.len(), pairs.filter(|(user, used)| mentions(*user, *used)));
    Ok(sets.into_iter().fold(scope.clone(), |scope, (set, is_cycle)| {
        let members =
            in_canonical_order(set.into_iter().map(|index| Member::defined_by(&clauses[index])).collect());
        Group::new(members, &scope, is_cycle, None).scope()
    }))
}
