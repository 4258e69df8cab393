//! The table of top-level definitions.
//!
//! A definition is resolved, and linked to those that it mentions, when it is first needed. Redefining
//! a name unlinks all that lead to it, and their values go with the last unit that uses them.

use std::cell::{OnceCell, RefCell};
use std::path::Path;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::statements::{Global, Mentions, Statements, Then};
use super::unit::Unit;
use crate::base::{Error, Result, Source, budget, words};
use crate::eval::interpret::environment::Environment;
use crate::eval::interpret::group::{Group, Place};
use crate::eval::resolve::clauses::ClauseSet;
use crate::eval::resolve::code::Code;
use crate::eval::resolve::definitions::components;
use crate::eval::resolve::{Link, Resolver};
use crate::eval::value::builtin::{Builtin, Library};
use crate::number::Number;
use crate::poly::Variable;
use crate::syntax::tree::{Definition, Expr, Name, StatementKind};

pub(super) struct Globals {
    library: Library,
    /// `None` in the prelude itself.
    prelude: Option<OnceCell<Box<Globals>>>,
    table: FxHashMap<Name, Rc<Global>>,
    /// Every parameter that was ever declared, in that order, and whether its name still means it.
    /// One keeps its place, so that earlier results mix with later ones.
    parameters: Vec<(Variable, bool)>,
    made: u64,
    /// Functions that this workspace has beside the library's.
    pub provided: Vec<Builtin>,
    linked: RefCell<FxHashMap<Name, Rc<Unit>>>,
    /// For each name, the linked definitions that mention it.
    users: RefCell<FxHashMap<Name, FxHashSet<Name>>>,
}

impl Globals {
    pub fn new(library: Library) -> Self {
        let (table, linked, users) = Default::default();
        Self {
            library,
            prelude: Some(OnceCell::new()),
            table,
            parameters: Vec::new(),
            made: 0,
            provided: Vec::new(),
            linked,
            users,
        }
    }

    pub fn table(&self) -> &FxHashMap<Name, Rc<Global>> {
        &self.table
    }

    /// Adds a clause. It joins the cases that the name has, unless it starts a new definition.
    pub fn define(&mut self, clause: &Rc<Definition>, then: Then, folder: Option<Rc<Path>>) -> Result<()> {
        let is_case = clause.parameters.iter().any(|pattern| pattern.name().is_none());
        if let Some(Statements::Solve(solve, _)) =
            self.table.get(&clause.name).map(|global| &global.statements)
            && is_case
            && !solve.recurrences.is_empty()
        {
            return Err(Error::new(format!(
                "`{}` is defined by a `solve`, which holds all its cases",
                clause.name
            ))
            .with_help(format!(
                "type the `solve` again with this case in it, or use `:clear {}` first",
                clause.name
            )));
        }
        self.unlink(&clause.name);
        let mut clauses =
            match self.table.remove(&clause.name).map(|global| Rc::unwrap_or_clone(global).statements) {
                Some(Statements::Clauses(_, earlier)) if !clause.parameters.is_empty() => earlier,
                _ => ClauseSet::default(),
            };
        clauses.add(clause, then.filter(|_| clause.body.mentions("it")));
        self.insert(Statements::Clauses(Rc::clone(&clause.name), clauses), folder);
        Ok(())
    }

    pub fn insert(&mut self, statements: Statements, folder: Option<Rc<Path>>) {
        self.made += 1;
        let global = Rc::new(Global::new(statements, folder, self.made));
        for name in global.statements.names() {
            self.remove(&name);
            self.table.insert(name, Rc::clone(&global));
        }
    }

    pub fn remove(&mut self, name: &str) -> bool {
        self.unlink(name);
        let parameter = self.parameters.iter_mut().find(|(parameter, _)| parameter.name() == name);
        let was_declared = parameter.is_some_and(|(_, is_declared)| std::mem::take(is_declared));
        self.table.remove(name).is_some() || was_declared
    }

    /// Makes the name a parameter, or one of the seven variables itself again.
    pub fn declare(&mut self, name: &str) {
        self.remove(name);
        match self.parameters.iter_mut().find(|(parameter, _)| parameter.name() == name) {
            Some((_, is_declared)) => *is_declared = true,
            None if Variable::named(name).is_some() => {}
            None => self.parameters.push((Variable::parameter(name, self.parameters.len()), true)),
        }
    }

    /// With whether each is still declared.
    pub fn parameters(&self) -> &[(Variable, bool)] {
        &self.parameters
    }

    pub fn declared(&self) -> impl Iterator<Item = Variable> {
        self.parameters.iter().filter(|(_, is_declared)| *is_declared).map(|(parameter, _)| *parameter)
    }

    pub fn clear(&mut self) {
        (self.table, self.linked, self.users) = Default::default();
        self.parameters.iter_mut().for_each(|(_, is_declared)| *is_declared = false);
    }

    fn unlink(&mut self, name: &str) {
        let mut waiting = vec![Name::from(name)];
        while let Some(name) = waiting.pop() {
            if let Some(unit) = self.linked.get_mut().remove(&name) {
                waiting.extend(unit.globals.iter().flat_map(|global| global.statements.names()));
            }
            waiting.extend(self.users.get_mut().remove(&name).into_iter().flatten());
        }
    }

    /// An expression, resolved with the names meaning what they mean now.
    pub fn question(
        &self,
        expr: &Rc<Expr>,
        then: &Then,
        folder: Option<Rc<Path>>,
    ) -> Result<(Rc<Code>, Unit)> {
        let mentions = Mentions::of(expr);
        self.link(mentions.all())?;
        let (links, unit) = self.unit(mentions.all(), folder, Vec::new())?;
        let last = then.as_ref().map(|result| result.value.clone());
        Ok((Resolver::new(&links, self.library, false).question(expr, last)?, unit))
    }

    /// Links every definition that the names lead to, those that others use first.
    fn link<'a>(&self, names: impl Iterator<Item = &'a Name>) -> Result<()> {
        let (mut found, mut positions, mut edges) =
            (Vec::<Rc<Global>>::new(), FxHashMap::default(), Vec::new());
        let mut waiting: Vec<(Option<usize>, Name)> = names.map(|name| (None, Rc::clone(name))).collect();
        while let Some((user, name)) = waiting.pop() {
            budget::poll()?;
            let Some(global) = self.table.get(&name).filter(|_| !self.linked.borrow().contains_key(&name))
            else {
                continue;
            };
            let position = *positions.entry(global.age).or_insert_with(|| {
                waiting.extend(global.mentions().all().map(|name| (Some(found.len()), Rc::clone(name))));
                found.push(Rc::clone(global));
                found.len() - 1
            });
            edges.extend(user.map(|user| (user, position)));
        }
        components(found.len(), edges.into_iter()).into_iter().try_for_each(|(set, is_cycle)| {
            self.link_group(set.into_iter().map(|position| Rc::clone(&found[position])).collect(), is_cycle)
        })
    }

    fn link_group(&self, globals: Vec<Rc<Global>>, is_cycle: bool) -> Result<()> {
        let drafts = globals.iter().map(|global| global.statements.drafts()).collect::<Result<Vec<_>>>()?;
        let drafts: Vec<_> = drafts.into_iter().flatten().collect();
        let own: FxHashSet<_> = drafts.iter().map(|(name, _)| Rc::clone(name)).collect();
        let outside =
            globals.iter().flat_map(|global| global.mentions().all()).filter(|name| !own.contains(*name));
        let newest = globals.iter().max_by_key(|global| global.age);
        let (links, mut unit) =
            self.unit(outside, newest.and_then(|global| global.folder.clone()), globals.clone())?;
        let definitions =
            Resolver::new(&links, self.library, self.prelude.is_none()).group(drafts, is_cycle)?;
        unit.environment = unit.environment.with_group(Group::new(&definitions));
        let unit = Rc::new(unit);
        for global in &globals {
            let is_current =
                |name: &Name| self.table.get(name).is_some_and(|current| current.age == global.age);
            for name in global.statements.names().into_iter().filter(is_current) {
                for mentioned in global.mentions().all() {
                    self.users.borrow_mut().entry(Rc::clone(mentioned)).or_default().insert(Rc::clone(&name));
                }
                self.linked.borrow_mut().insert(name, Rc::clone(&unit));
            }
        }
        Ok(())
    }

    /// What the names mean, and a unit whose root holds the definitions among them.
    fn unit<'a>(
        &self,
        names: impl Iterator<Item = &'a Name>,
        folder: Option<Rc<Path>>,
        globals: Vec<Rc<Global>>,
    ) -> Result<(FxHashMap<Name, Link>, Unit)> {
        let (mut links, mut places, mut uses) = (FxHashMap::default(), Vec::new(), Vec::new());
        for name in names {
            if links.contains_key(name) {
                continue;
            }
            if let Some(parameter) = self.declared().find(|parameter| parameter.name() == &**name) {
                links.insert(Rc::clone(name), Link::Variable(parameter));
                continue;
            }
            let own = self.linked.borrow().get(name).cloned();
            let link = match own.map_or_else(|| self.in_prelude(name), |unit| Ok(Some(unit)))? {
                Some(unit) => {
                    let definitions = &unit.environment.group().definitions;
                    let index = definitions.members.partition_point(|member| member.name < *name);
                    places.push(Place { environment: unit.environment.clone(), index });
                    let summary = definitions.linked_summary(index);
                    uses.push(unit);
                    Link::Defined(places.len() - 1, summary)
                }
                None => self.predefined(name),
            };
            links.insert(Rc::clone(name), link);
        }
        Ok((
            links,
            Unit { environment: Environment::new(places, self.prelude.is_none(), folder), globals, uses },
        ))
    }

    /// Whether the name means something without a definition by the user.
    pub fn is_predefined(&self, name: &str) -> bool {
        constant(name).is_some()
            || (self.library.names)().contains(&name)
            || (self.library.builtin)(name).is_some()
    }

    fn predefined(&self, name: &str) -> Link {
        let provided = self.provided.iter().find(|builtin| builtin.name == name).cloned();
        let builtin = || Some(Link::Builtin(Rc::new(provided.or_else(|| (self.library.builtin)(name))?)));
        constant(name).or_else(builtin).unwrap_or_else(|| {
            let own = self
                .table
                .keys()
                .map(|name| &**name)
                .chain(self.declared().map(|parameter| -> &str { parameter.name() }));
            let candidates = own.chain((self.library.names)());
            Link::Missing(words::nearest(name, candidates).map(Name::from))
        })
    }

    /// The unit of the prelude that defines the name.
    fn in_prelude(&self, name: &Name) -> Result<Option<Rc<Unit>>> {
        let is_there =
            || constant(name).is_none() && (self.library.builtin)(name).is_none() && self.is_predefined(name);
        let Some(prelude) = self.prelude.as_ref().filter(|_| is_there()) else { return Ok(None) };
        let prelude = match prelude.get() {
            Some(prelude) => prelude,
            None => {
                let parsed = Box::new(self.parse_prelude()?);
                prelude.get_or_init(|| parsed)
            }
        };
        prelude.link([name].into_iter())?;
        Ok(prelude.linked.borrow().get(name).cloned())
    }

    fn parse_prelude(&self) -> Result<Globals> {
        let mut prelude = Self { prelude: None, ..Self::new(self.library) };
        for statement in crate::syntax::statements(&Source::new("prelude", self.library.prelude)) {
            if let StatementKind::Definition(clause) = &statement?.kind {
                prelude.define(clause, None, None)?;
            }
        }
        Ok(prelude)
    }
}

fn constant(name: &str) -> Option<Link> {
    match name {
        "i" => Some(Link::Value(Number::imaginary_unit().into())),
        "pi" | "Pi" | "π" => Some(Link::Value(Number::pi().into())),
        "true" | "false" => Some(Link::Value((name == "true").into())),
        _ => Variable::named(name).map(Link::Variable),
    }
}
