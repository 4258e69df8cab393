//! The top-level definitions.
//!
//! A definition is linked to the names that it mentions when it is first needed. Redefining a name
//! unlinks all that lead to it, and their values go with the last unit that uses them.

use std::cell::{OnceCell, RefCell};
use std::path::Path;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Result, Source, budget, stack, words};
use crate::eval::Value;
use crate::eval::definitions::clauses::ClauseSet;
use crate::eval::interpret::group::{Group, cycles, in_canonical_order};
use crate::eval::interpret::scope::{Link, Root, Scope};
use crate::eval::resolve::member::{Meaning, Member};
use crate::eval::value::builtin::Library;
use crate::number::Number;
use crate::poly::Variable;
use crate::syntax::tree::{Definition, Name, Solve, StatementKind};

#[derive(Clone)]
pub(in crate::eval) enum Statements {
    Clauses(Name, ClauseSet),
    Solve(Rc<Solve>),
}

/// Where and when a definition was made.
#[derive(Clone, Default)]
pub(in crate::eval) struct Setting {
    pub folder: Option<Rc<Path>>,
    /// What `it` was, if the definition mentions it.
    pub last: Option<Rc<LastResult>>,
}

#[derive(Clone)]
pub(in crate::eval) struct Entry {
    pub statements: Statements,
    pub setting: Setting,
    /// The position among all definitions made.
    pub age: u64,
    mentions: OnceCell<Vec<Name>>,
}

impl Entry {
    pub fn mentions(&self) -> &[Name] {
        self.mentions.get_or_init(|| self.statements.mentions())
    }
}

/// Linked definitions. Dropping it frees their values, cycles and all.
pub(in crate::eval) struct Unit {
    pub scope: Scope,
    pub entries: Vec<Rc<Entry>>,
    pub uses: Vec<Rc<Unit>>,
}

/// The value of an expression, with all that keeps it alive.
pub(in crate::eval) struct LastResult {
    pub value: Value,
    pub text: String,
    pub unit: Unit,
    pub before: Option<Rc<LastResult>>,
}

impl Drop for Unit {
    fn drop(&mut self) {
        self.scope.root.dismantle();
        let scope =
            std::mem::replace(&mut self.scope, Scope::at(Root::new(FxHashMap::default(), false, None)));
        stack::drop_link((scope, std::mem::take(&mut self.entries), std::mem::take(&mut self.uses)));
    }
}

impl Drop for LastResult {
    fn drop(&mut self) {
        let before = self.before.take();
        stack::drop_link(before);
    }
}

impl Statements {
    pub fn names(&self) -> Vec<Name> {
        match self {
            Self::Clauses(name, _) => vec![Rc::clone(name)],
            Self::Solve(solve) => solve.unknowns.clone(),
        }
    }

    pub fn texts(&self) -> Vec<String> {
        match self {
            Self::Clauses(_, clauses) => clauses.iter().map(|clause| clause.span.text().into()).collect(),
            Self::Solve(solve) => vec![solve.span.text().into()],
        }
    }

    fn members(&self) -> Vec<Member> {
        match self {
            Self::Clauses(_, clauses) => {
                vec![Member::defined_by(&clauses.iter().cloned().collect::<Vec<_>>())]
            }
            Self::Solve(solve) => {
                let member = |name: &Name| Member {
                    name: Rc::clone(name),
                    meaning: Meaning::Solved(Rc::clone(solve)),
                };
                solve.unknowns.iter().map(member).collect()
            }
        }
    }

    fn mentions(&self) -> Vec<Name> {
        let mut names: Vec<Name> = self.members().iter().take(1).flat_map(Member::free_names).collect();
        names.sort();
        names.dedup();
        names
    }
}

pub(in crate::eval) struct Globals {
    library: Library,
    /// `None` in the prelude itself.
    prelude: Option<OnceCell<Box<Globals>>>,
    entries: FxHashMap<Name, Rc<Entry>>,
    made: u64,
    linked: RefCell<FxHashMap<Name, Rc<Unit>>>,
    /// For each name, the linked definitions that mention it.
    users: RefCell<FxHashMap<Name, FxHashSet<Name>>>,
}

impl Globals {
    pub fn new(library: Library) -> Self {
        let (entries, linked, users) = Default::default();
        Self { library, prelude: Some(OnceCell::new()), entries, made: 0, linked, users }
    }

    pub fn entries(&self) -> &FxHashMap<Name, Rc<Entry>> {
        &self.entries
    }

    /// Adds a clause. It joins the cases that the name has, unless it starts a new definition.
    pub fn define(&mut self, clause: &Rc<Definition>, mut setting: Setting) {
        setting.last.take_if(|_| !clause.body.mentions("it"));
        let mut clauses = ClauseSet::default();
        self.unlink(&clause.name);
        if let Some(entry) = self.entries.remove(&clause.name).map(Rc::unwrap_or_clone)
            && let Statements::Clauses(_, earlier) = entry.statements
            && !clause.parameters.is_empty()
        {
            clauses = earlier;
            setting.last = setting.last.or(entry.setting.last);
        }
        clauses.add(clause);
        self.insert(Statements::Clauses(Rc::clone(&clause.name), clauses), setting);
    }

    pub fn insert(&mut self, statements: Statements, mut setting: Setting) {
        setting.last.take_if(|_| !statements.mentions().iter().any(|name| &**name == "it"));
        self.made += 1;
        let entry = Rc::new(Entry { statements, setting, age: self.made, mentions: OnceCell::new() });
        for name in entry.statements.names() {
            self.unlink(&name);
            self.entries.insert(name, Rc::clone(&entry));
        }
    }

    pub fn remove(&mut self, name: &str) -> bool {
        self.unlink(name);
        self.entries.remove(name).is_some()
    }

    pub fn clear(&mut self) {
        (self.entries, self.linked, self.users) = Default::default();
    }

    fn unlink(&mut self, name: &str) {
        let mut waiting = vec![Name::from(name)];
        while let Some(name) = waiting.pop() {
            if let Some(unit) = self.linked.get_mut().remove(&name) {
                waiting.extend(unit.entries.iter().flat_map(|entry| entry.statements.names()));
            }
            waiting.extend(self.users.get_mut().remove(&name).into_iter().flatten());
        }
    }

    /// A scope in which the names mean what they mean now.
    pub fn scope_for(&self, names: &[Name], setting: &Setting) -> Result<Unit> {
        self.link(names)?;
        self.unit(names.iter(), setting, Vec::new())
    }

    /// Links every definition that the names lead to, those that others use first.
    fn link(&self, names: &[Name]) -> Result<()> {
        let (mut found, mut positions, mut edges) =
            (Vec::<Rc<Entry>>::new(), FxHashMap::default(), Vec::new());
        let mut waiting: Vec<(Option<usize>, Name)> =
            names.iter().map(|name| (None, Rc::clone(name))).collect();
        while let Some((user, name)) = waiting.pop() {
            budget::poll()?;
            let Some(entry) = self.entries.get(&name).filter(|_| !self.linked.borrow().contains_key(&name))
            else {
                continue;
            };
            let position = *positions.entry(entry.age).or_insert_with(|| {
                waiting.extend(entry.mentions().iter().map(|name| (Some(found.len()), Rc::clone(name))));
                found.push(Rc::clone(entry));
                found.len() - 1
            });
            edges.extend(user.map(|user| (user, position)));
        }
        for (set, is_cycle) in cycles(found.len(), edges.into_iter()) {
            let entries: Vec<_> = set.into_iter().map(|position| Rc::clone(&found[position])).collect();
            let mentions = || entries.iter().flat_map(|entry| entry.mentions());
            let members =
                in_canonical_order(entries.iter().flat_map(|entry| entry.statements.members()).collect());
            let setting =
                entries.iter().map(|entry| &entry.setting).max_by_key(|setting| setting.last.is_some());
            let outside =
                mentions().filter(|name| members.binary_search_by(|member| member.name.cmp(name)).is_err());
            let mut unit = self.unit(outside, &setting.cloned().unwrap_or_default(), entries.clone())?;
            unit.scope = Group::new(members, &unit.scope, is_cycle, None).scope();
            let unit = Rc::new(unit);
            for entry in &entries {
                let is_current =
                    |name: &Name| self.entries.get(name).is_some_and(|current| current.age == entry.age);
                for name in entry.statements.names().into_iter().filter(is_current) {
                    for mentioned in entry.mentions() {
                        self.users
                            .borrow_mut()
                            .entry(Rc::clone(mentioned))
                            .or_default()
                            .insert(Rc::clone(&name));
                    }
                    self.linked.borrow_mut().insert(name, Rc::clone(&unit));
                }
            }
        }
        Ok(())
    }

    fn unit<'a>(
        &self,
        names: impl Iterator<Item = &'a Name>,
        setting: &Setting,
        entries: Vec<Rc<Entry>>,
    ) -> Result<Unit> {
        let (mut links, mut uses) = (FxHashMap::default(), Vec::new());
        for name in names {
            let link = match (self.linked.borrow().get(name), &setting.last) {
                (Some(unit), _) => {
                    uses.push(Rc::clone(unit));
                    defined_in(unit, name)
                }
                (None, Some(last)) if &**name == "it" => Link::Value(last.value.clone()),
                _ => self.predefined(name)?,
            };
            links.insert(Rc::clone(name), link);
        }
        let root = Root::new(links, self.prelude.is_none(), setting.folder.clone());
        Ok(Unit { scope: Scope::at(root), entries, uses })
    }

    /// Whether the name means something without a definition by the user.
    pub fn is_predefined(&self, name: &str) -> bool {
        constant(name).is_some()
            || (self.library.builtin)(name).is_some()
            || (self.library.names)().contains(&name)
    }

    fn predefined(&self, name: &Name) -> Result<Link> {
        if let Some(link) =
            constant(name).or_else(|| Some(Link::Builtin(Rc::new((self.library.builtin)(name)?))))
        {
            return Ok(link);
        }
        let known = (self.library.names)();
        let Some(prelude) = self.prelude.as_ref().filter(|_| known.contains(&&**name)) else {
            let candidates = self.entries.keys().map(|name| &**name).chain(known);
            return Ok(Link::Missing(words::nearest(name, candidates).map(Name::from)));
        };
        let prelude = match prelude.get() {
            Some(prelude) => prelude,
            None => {
                let parsed = Box::new(self.parse_prelude()?);
                prelude.get_or_init(|| parsed)
            }
        };
        prelude.link(std::slice::from_ref(name))?;
        Ok(prelude.linked.borrow().get(name).map_or(Link::Missing(None), |unit| defined_in(unit, name)))
    }

    fn parse_prelude(&self) -> Result<Globals> {
        let mut prelude = Self { prelude: None, ..Self::new(self.library) };
        for statement in crate::syntax::statements(&Source::new("prelude", self.library.prelude)) {
            if let StatementKind::Definition(clause) = &statement?.kind {
                prelude.define(clause, Setting::default());
            }
        }
        Ok(prelude)
    }
}

fn defined_in(unit: &Unit, name: &str) -> Link {
    match unit.scope.find(name) {
        crate::eval::interpret::scope::Binding::Defined(place) => Link::Defined(place),
        _ => Link::Missing(None),
    }
}

fn constant(name: &str) -> Option<Link> {
    match name {
        "i" => Some(Link::Value(Number::imaginary_unit().into())),
        "true" | "false" => Some(Link::Value((name == "true").into())),
        _ => Variable::named(name).map(|variable| Link::Variable(variable, variable.into())),
    }
}
