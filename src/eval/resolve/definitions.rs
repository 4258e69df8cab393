//! Groups of definitions that mention one another, resolved.

use std::cmp::Reverse;
use std::rc::Rc;

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::classes::{Class, classify, conditions, repeated};
use super::clauses::ClauseSet;
use super::code::{
    CaseTable, Cases, Clauses, Code, Definitions, Formula, Kind, Level, Levels, Meaning, Member, Pattern,
    Role, Rule, Slot, Traits,
};
use super::{Binder, Resolver, Summary};
use crate::base::{Error, Result};
use crate::eval::value::Value;
use crate::poly::Variable;
use crate::syntax::tree::{self, Definition, Name, Solve};

/// A clause, with what `it` was when it was typed.
pub(in crate::eval) type TypedClause = (Rc<Definition>, Option<Value>);

/// The text that defines one name.
pub(in crate::eval) enum Draft {
    /// In the order typed.
    Clauses(Vec<TypedClause>, CaseTable),
    Solve(Rc<Solve>, Option<Value>),
}

/// The nodes in sets that lead to one another, each set after all those that it leads to, and
/// whether it is a cycle.
pub(in crate::eval) fn components(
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

/// The clauses by name, where none may take the place of another.
pub(in crate::eval) fn by_name(
    clauses: &[Rc<Definition>],
    last: &Option<Value>,
) -> Result<Vec<(Name, Vec<TypedClause>)>> {
    let mut sets: Vec<(&Name, ClauseSet<Option<Value>>)> = Vec::new();
    for clause in clauses {
        let position = sets.iter().position(|(name, _)| **name == clause.name).unwrap_or_else(|| {
            sets.push((&clause.name, ClauseSet::default()));
            sets.len() - 1
        });
        if sets[position].1.add(clause, last.clone()) {
            let error = Error::new(format!("`{}` is defined twice here", clause.name));
            return Err(error.with_help("keep one of the two").at(&clause.span));
        }
    }
    Ok(sets.into_iter().map(|(name, set)| (Rc::clone(name), set.iter().cloned().collect())).collect())
}

impl Definitions {
    /// What a user of the member knows of it.
    pub fn summary(&self, index: usize) -> Summary {
        let role = match self.members[index].meaning {
            Meaning::Value(_) => None,
            Meaning::Function(_) => Some(Role::Function),
            Meaning::Formula(_) | Meaning::Solved { .. } => Some(Role::Series),
        };
        Summary { role, traits: self.traits }
    }

    /// The same, for a user in another unit, whose frames are others.
    pub fn linked_summary(&self, index: usize) -> Summary {
        Summary { traits: Traits { uses: Levels::default(), ..self.traits }, ..self.summary(index) }
    }
}

impl Resolver<'_> {
    /// Resolves the definitions, and leaves their names bound.
    pub fn group(&mut self, mut drafts: Vec<(Name, Draft)>, is_cycle: bool) -> Result<Rc<Definitions>> {
        // So that no result depends on the order of the lines.
        drafts.sort_by(|a, b| a.0.cmp(&b.0));
        let classes: Vec<_> = drafts.iter().map(|(_, draft)| draft.class()).collect();
        let summary = |class: &Class| Summary { role: class.role(), traits: Traits::default() };
        let names = drafts.iter().map(|(name, _)| Rc::clone(name));
        self.level += 1;
        self.shared.clear();
        self.binders.push(Binder::Group(self.level, names.zip(classes.iter().map(summary)).collect()));
        let solved = drafts
            .iter()
            .zip(&classes)
            .map(|((name, _), class)| matches!(class, Class::Solved(_)).then_some(name));
        let solved: Vec<_> = solved.collect();
        let outer = (std::mem::take(&mut self.traits), self.last_result.clone());
        let (mut members, mut solves, mut systems) = (Vec::new(), Vec::<&Rc<Solve>>::new(), Vec::new());
        for (index, ((name, draft), class)) in drafts.iter().zip(&classes).enumerate() {
            self.last_result = draft.last_result();
            let (meaning, head, span) = match (class, draft) {
                (Class::Solved(solve), _) => {
                    let system =
                        solves.iter().position(|known| Rc::ptr_eq(known, solve)).unwrap_or(solves.len());
                    if system == solves.len() {
                        solves.push(solve);
                        systems.push(self.scoped(|resolver| resolver.equations(solve, &solved))?);
                    }
                    (super::equations::unknown(solve, name, system), &solve.span, &solve.span)
                }
                (_, Draft::Clauses(clauses, table)) => {
                    let slot = Slot { level: self.level, index };
                    let shown = clauses
                        .iter()
                        .map(|(clause, _)| clause)
                        .rev()
                        .min_by_key(|clause| conditions(clause));
                    let shown = shown.unwrap_or(&clauses[0].0);
                    (self.meaning(class, clauses, table, slot)?, &shown.head, &shown.span)
                }
                (_, Draft::Solve(..)) => unreachable!("a `solve` has its own class"),
            };
            members.push(Member { name: Rc::clone(name), head: head.clone(), span: span.clone(), meaning });
        }
        let is_recursive = is_cycle || !systems.is_empty();
        let mut traits = Traits { uses: self.traits.uses.up_to(self.level - 1), ..self.traits };
        traits.has_series |=
            is_recursive && members.iter().any(|member| may_be_unknown(&member.meaning, traits));
        (self.traits, self.last_result) = outer;
        self.traits.include(traits);
        if is_recursive {
            find_endless_recursion(&mut members, self.level);
        }
        let group = Definitions { level: self.level, members, systems, is_recursive, traits };
        if let Some(Binder::Group(_, members)) = self.binders.last_mut() {
            members.iter_mut().enumerate().for_each(|(index, (_, summary))| *summary = group.summary(index));
        }
        Ok(Rc::new(group))
    }

    /// The definitions of a `where`, in groups.
    pub(super) fn locals(&mut self, clauses: &[Rc<Definition>]) -> Result<Vec<Rc<Definitions>>> {
        let sets = by_name(clauses, &self.last_result)?;
        let mentions = |user: usize| sets[user].1.iter().flat_map(|(clause, _)| clause.free_names());
        let positions: FxHashMap<_, _> =
            sets.iter().enumerate().map(|(position, (name, _))| (name, position)).collect();
        let edges = (0..sets.len()).flat_map(|user| mentions(user).map(move |name| (user, name)));
        let edges = edges.filter_map(|(user, name)| Some((user, *positions.get(&name)?)));
        let draft = |position: usize| {
            (Rc::clone(&sets[position].0), Draft::Clauses(sets[position].1.clone(), CaseTable::new()))
        };
        let groups = components(sets.len(), edges).into_iter();
        groups.map(|(set, is_cycle)| self.group(set.into_iter().map(draft).collect(), is_cycle)).collect()
    }

    fn meaning(
        &mut self,
        class: &Class,
        clauses: &[TypedClause],
        table: &CaseTable,
        slot: Slot,
    ) -> Result<Meaning> {
        let only = &clauses[0].0;
        match class {
            Class::Formula(variables) => self.formula(only, variables).map(Meaning::Formula),
            Class::Function => self.clauses(clauses, table.clone(), slot).map(Meaning::Function),
            _ => self.resolve(&only.body).map(Meaning::Value),
        }
    }

    fn formula(&mut self, clause: &Definition, variables: &[Variable]) -> Result<Formula> {
        let (level, variables) = (self.level + 1, Rc::<[Variable]>::from(variables));
        let outer = self.formula.replace((level, Rc::clone(&variables)));
        let body = self.scoped(|resolver| {
            resolver.level = level;
            variables.iter().for_each(|variable| _ = resolver.bind(&variable.name().into(), None, true));
            resolver.resolve(&clause.body)
        })?;
        self.formula = outer;
        let is_procedure = !clause.bracketed || body.takes_parameter_whole(level + 1, &variables);
        Ok(Formula { variables, is_procedure, body })
    }

    fn clauses(&mut self, typed: &[TypedClause], table: CaseTable, slot: Slot) -> Result<Clauses> {
        let numbers =
            |clause: &Definition| clause.parameters.iter().filter(|pattern| pattern.name().is_none()).count();
        let modulus = |pattern: &tree::Pattern| {
            if let tree::Pattern::Linear { factor, .. } = pattern { *factor } else { 1 }
        };
        let mut typed: Vec<_> = typed.iter().collect();
        typed.sort_by_key(|(clause, _)| {
            Reverse((numbers(clause), conditions(clause), clause.parameters.iter().map(modulus).max()))
        });
        self.traits.has_branch |= typed.len() > 1;
        let (mut cases, mut rules) = (FxHashMap::default(), Vec::new());
        for (clause, last_result) in &typed {
            self.last_result = last_result.clone();
            let rule = self.scoped(|resolver| resolver.rule(clause))?;
            let number = |pattern: &Pattern| {
                if let Pattern::Number(number) = pattern { Some(number.clone()) } else { None }
            };
            match rule.patterns.iter().map(number).collect::<Option<Box<[_]>>>() {
                Some(key) => drop(cases.insert(key, rule.body)),
                None => rules.push(rule),
            }
        }
        let needs = |rule: &Rule, position: usize| {
            !matches!(rule.patterns[position], Pattern::Any)
                || rule.body.surely_uses(slot.level + 1 + position as Level)
        };
        let is_strict =
            (0..typed[0].0.parameters.len()).map(|at| rules.iter().all(|rule| needs(rule, at))).collect();
        let cases = Cases { resolved: cases, table };
        let (first_case, last_case) = cases.ends();
        let needs_previous = matches!(&rules[..], [only] if only.surely_steps(slot, |step| step == 1));
        let steps_down = rules.iter().all(|rule| rule.always_steps_down(slot));
        let (floor, lacks_case) = (first_case.filter(|_| steps_down), steps_down && cases.is_empty());
        let conses_for_ever =
            cases.is_empty() && matches!(&rules[..], [only] if only.body.conses_for_ever(slot));
        let is_leaf = rules.iter().all(|rule| rule.body.is_plain_arithmetic());
        let linear = if let [only] = &rules[..] { only.as_linear(slot) } else { None };
        Ok(Clauses {
            linear,
            cases,
            rules,
            is_strict,
            first_case,
            last_case,
            needs_previous,
            floor,
            lacks_case,
            always_recurses: false,
            conses_for_ever,
            is_leaf,
        })
    }

    /// Each parameter has a level, though only a name has a frame.
    fn rule(&mut self, clause: &Definition) -> Result<Rule> {
        let mut patterns = Vec::new();
        for (position, pattern) in clause.parameters.iter().enumerate() {
            let (name, resolved) = match (pattern, repeated(clause, position)) {
                (tree::Pattern::Number(number), _) => (None, Pattern::Number(number.clone())),
                (_, Some(earlier)) => (None, Pattern::SameAs(earlier)),
                (tree::Pattern::Name(name), _) => (Some(name), Pattern::Any),
                (&tree::Pattern::Linear { ref name, factor, offset }, _) => {
                    (Some(name), Pattern::Linear { factor, offset })
                }
            };
            self.level = name.map_or(self.level + 1, |name| self.bind(name, None, false));
            patterns.push(resolved);
        }
        Ok(Rule { patterns, body: self.resolve(&clause.body)? })
    }
}

impl Draft {
    fn class(&self) -> Class {
        match self {
            Self::Clauses(clauses, _) => {
                classify(&clauses.iter().map(|(clause, _)| &**clause).collect::<Vec<_>>())
            }
            Self::Solve(solve, _) => Class::Solved(Rc::clone(solve)),
        }
    }

    fn last_result(&self) -> Option<Value> {
        match self {
            Self::Clauses(clauses, _) => clauses.iter().find_map(|(_, last)| last.clone()),
            Self::Solve(_, last) => last.clone(),
        }
    }
}

impl Class {
    fn role(&self) -> Option<Role> {
        match self {
            Self::Value => None,
            Self::Function => Some(Role::Function),
            Self::Formula(_) | Self::Solved(_) => Some(Role::Series),
        }
    }
}

/// Whether a member of a cycle may be a series that the cycle is an equation for.
fn may_be_unknown(meaning: &Meaning, traits: Traits) -> bool {
    match meaning {
        Meaning::Value(body) => {
            !matches!(body.kind, Kind::Cons(..) | Kind::Append(..) | Kind::Comprehension(_))
        }
        // With a branch on the way, its calls can end.
        Meaning::Formula(_) => !traits.has_branch,
        Meaning::Function(_) => false,
        Meaning::Solved { .. } => true,
    }
}

/// Marks the functions of which every clause is sure to use another that is so marked.
fn find_endless_recursion(members: &mut [Member], level: Level) {
    let mut endless: Vec<_> =
        members.iter().map(|member| matches!(member.meaning, Meaning::Function(_))).collect();
    loop {
        let is_endless = |code: &Code| matches!(code.kind, Kind::Defined(slot) if slot.level == level && endless[slot.index]);
        let recurses = |body: &&Rc<Code>| match &body.kind {
            Kind::Implicit(_) => false,
            _ => body.surely(&is_endless),
        };
        let still = |(member, was): (&Member, &bool)| *was && member.meaning.bodies().iter().all(recurses);
        let next: Vec<bool> = members.iter().zip(&endless).map(still).collect();
        if next == endless {
            break;
        }
        endless = next;
    }
    for (member, is_endless) in members.iter_mut().zip(endless) {
        if let Meaning::Function(clauses) = &mut member.meaning {
            clauses.always_recurses = is_endless;
        }
    }
}
