//! From the syntax tree to the resolved form, once for each definition and each question.

mod advice;
mod calls;
mod classes;
pub(super) mod clauses;
pub(super) mod code;
pub(super) mod definitions;
mod equations;
mod expressions;
mod facts;
pub(super) mod linear;
pub(super) mod summands;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::code::{Code, Kind, Level, Levels, Role, Slot, Traits};
use crate::base::{Error, Result, Span, budget, stack};
use crate::eval::value::Value;
use crate::eval::value::builtin::{Builtin, Library, Nature};
use crate::number::Number;
use crate::poly::Variable;
use crate::series::Series;
use crate::syntax::tree::{Expr, Name};

/// What a name means that nothing around its use binds.
pub(super) enum Link {
    /// The definition at this position of the outermost frame.
    Defined(usize, Summary),
    Value(Value),
    Variable(Variable),
    Builtin(Rc<Builtin>),
    /// No such name; perhaps this one was meant.
    Missing(Option<Name>),
}

/// What the users of a definition know of it without its value.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    /// `None` where only the value tells.
    role: Option<Role>,
    traits: Traits,
}

/// Names that are bound around the text being resolved.
enum Binder {
    Local {
        name: Name,
        level: Level,
        role: Option<Role>,
        is_variable: bool,
    },
    /// The `s` of `dirichlet`.
    Exponent,
    /// In the order of the names.
    Group(Level, Vec<(Name, Summary)>),
}

enum Binding<'a> {
    Local { level: Level, role: Option<Role>, is_variable: bool },
    Member(Slot, Summary),
    Global(&'a Link),
}

/// A sum or a product whose term is being resolved.
struct Loop {
    level: Level,
    invariants: u32,
}

pub(super) struct Resolver<'a> {
    links: &'a FxHashMap<Name, Link>,
    library: Library,
    is_library: bool,
    /// What `it` was when the clause in hand was typed.
    last_result: Option<Value>,
    binders: Vec<Binder>,
    /// That of the innermost frame.
    level: Level,
    loops: Vec<Loop>,
    /// The formula whose text this is: its first level, and its variables.
    formula: Option<(Level, Rc<[Variable]>)>,
    /// Those of the expression in hand, so far.
    traits: Traits,
    /// Operands that the readings of a run share, within the innermost binder.
    shared: FxHashMap<*const Expr, Rc<Code>>,
}

impl<'a> Resolver<'a> {
    pub fn new(links: &'a FxHashMap<Name, Link>, library: Library, is_library: bool) -> Self {
        let (binders, loops, traits, shared) = Default::default();
        Self {
            links,
            library,
            is_library,
            last_result: None,
            binders,
            level: 0,
            loops,
            formula: None,
            traits,
            shared,
        }
    }

    /// An expression that stands by itself.
    pub fn question(mut self, expr: &Rc<Expr>, last_result: Option<Value>) -> Result<Rc<Code>> {
        self.last_result = last_result;
        self.resolve(expr)
    }

    fn resolve(&mut self, expr: &Rc<Expr>) -> Result<Rc<Code>> {
        let is_shared = Rc::strong_count(expr) > 1;
        if is_shared && let Some(code) = self.shared.get(&Rc::as_ptr(expr)) {
            self.traits.include(code.traits);
            return Ok(Rc::clone(code));
        }
        budget::poll()?;
        let outer = std::mem::take(&mut self.traits);
        let kind = stack::deeper(|| self.kind_of(expr))?;
        let code = self.node(kind, &expr.span);
        let code = self.marked_if_on_whole_series(code);
        let code = self.hoisted(code);
        self.traits = outer;
        self.traits.include(code.traits);
        if is_shared {
            self.shared.insert(Rc::as_ptr(expr), Rc::clone(&code));
        }
        Ok(code)
    }

    fn resolve_all(&mut self, exprs: &[Rc<Expr>]) -> Result<Vec<Rc<Code>>> {
        exprs.iter().map(|expr| self.resolve(expr)).collect()
    }

    fn node(&self, kind: Kind, span: &Span) -> Rc<Code> {
        let traits = Traits { uses: self.traits.uses.up_to(self.level), ..self.traits };
        Code::new(kind, (!self.is_library).then(|| span.clone()), traits)
    }

    /// Marks a part of a term that is the same for every index, for the outermost sum that allows it.
    fn hoisted(&mut self, code: Rc<Code>) -> Rc<Code> {
        let is_leaf = matches!(
            code.kind,
            Kind::Constant(_) | Kind::Local(_) | Kind::Defined(_) | Kind::Fault(_) | Kind::Invariant { .. }
        );
        match self.loops.iter_mut().find(|sum| !is_leaf && code.traits.uses.are_below(sum.level)) {
            Some(sum) => {
                sum.invariants += 1;
                let (span, traits) = (code.span.clone(), code.traits);
                Code::new(Kind::Invariant { level: sum.level, number: sum.invariants, code }, span, traits)
            }
            None => code,
        }
    }

    /// Marks an operation that needs a whole series, where only the parameters of a formula vary in it.
    fn marked_if_on_whole_series(&self, code: Rc<Code>) -> Rc<Code> {
        let Some((level, variables)) = self.formula.clone() else { return code };
        let (uses, end) = (code.traits.uses, level + 1 + variables.len() as Level);
        let varies = |part: &Rc<Code>| !part.traits.uses.are_below(level);
        let is_on_series = match &code.kind {
            Kind::Prime(subject) | Kind::Index(subject, _) => varies(subject),
            Kind::Builtin(builtin, arguments) => {
                let reads_terms = |(position, argument)| builtin.reads_terms_at(position) && varies(argument);
                matches!(builtin.nature, Nature::Series | Nature::Rest | Nature::Size)
                    && arguments.iter().enumerate().any(reads_terms)
            }
            Kind::Product(_, factors) => {
                varies(&code) && factors.iter().any(|(operator, _)| !operator.is_plain())
            }
            _ => false,
        };
        if !is_on_series || !uses.are_below(end) {
            return code;
        }
        let (span, mut traits) = (code.span.clone(), code.traits);
        // It reads every parameter.
        (level..end).for_each(|level| traits.include(Traits { uses: Levels::of(level), ..traits }));
        Code::new(Kind::OnWholeSeries { level, variables, code }, span, traits)
    }

    /// Runs `work`, and then forgets the names that it has bound.
    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (count, level, shared) = (self.binders.len(), self.level, std::mem::take(&mut self.shared));
        let result = work(self);
        self.binders.truncate(count);
        (self.level, self.shared) = (level, shared);
        result
    }

    /// Binds the name in a frame of its own.
    fn bind(&mut self, name: &Name, role: Option<Role>, is_variable: bool) -> Level {
        self.level += 1;
        self.shared.clear();
        let (name, is_variable) = (Rc::clone(name), is_variable || &**name == "n");
        self.binders.push(Binder::Local { name, level: self.level, role, is_variable });
        self.level
    }

    fn find(&self, wanted: &str) -> Binding<'a> {
        let bound = self.binders.iter().rev().find_map(|binder| match binder {
            &Binder::Local { ref name, level, role, is_variable } => {
                (**name == *wanted).then_some(Binding::Local { level, role, is_variable })
            }
            Binder::Exponent => {
                (wanted == Variable::S.name()).then_some(Binding::Global(&Link::Variable(Variable::S)))
            }
            Binder::Group(level, members) => {
                let index = members.binary_search_by(|(name, _)| (**name).cmp(wanted)).ok()?;
                Some(Binding::Member(Slot { level: *level, index }, members[index].1))
            }
        });
        bound.unwrap_or_else(|| match self.links.get(wanted) {
            Some(&Link::Defined(index, summary)) => Binding::Member(Slot { level: 0, index }, summary),
            link => Binding::Global(link.unwrap_or(&Link::Missing(None))),
        })
    }

    /// `is_called` where a formula is put to use as a function, and so need not be a series.
    fn name(&mut self, name: &str, is_called: bool) -> Kind {
        let constant = match self.find(name) {
            Binding::Local { level, .. } => {
                self.traits.include(Traits { uses: Levels::of(level), ..Traits::default() });
                return Kind::Local(level);
            }
            Binding::Member(slot, summary) => {
                let has_series = summary.role == Some(Role::Series) && !is_called;
                self.traits.include(summary.traits);
                self.traits.include(Traits { uses: Levels::of(slot.level), has_series, ..Traits::default() });
                return Kind::Defined(slot);
            }
            Binding::Global(Link::Value(value)) => value.clone(),
            Binding::Global(Link::Variable(variable)) => Series::from(*variable).into(),
            Binding::Global(Link::Builtin(builtin)) => {
                self.note_builtin(builtin);
                return Kind::Constant(Value::Function(super::value::function::Function::Builtin(
                    Rc::clone(builtin),
                )));
            }
            Binding::Global(_) if let ("it", Some(last)) = (name, &self.last_result) => last.clone(),
            // It counts as undefined, so that `2e-3` stays a power of ten.
            Binding::Global(_) if name == "e" => Number::e().into(),
            // The parameter of a rule that turned out to be an equation.
            Binding::Global(_) if let Some(variable) = Variable::named(name) => Series::from(variable).into(),
            Binding::Global(Link::Missing(suggestion)) => {
                return Kind::Fault(advice::undefined(name, suggestion.as_deref()));
            }
            Binding::Global(Link::Defined(..)) => unreachable!("`find` gives a definition as a member"),
        };
        self.traits.has_series |= !matches!(constant, Value::Number(_) | Value::Truth(_));
        Kind::Constant(constant)
    }

    fn note_builtin(&mut self, builtin: &Builtin) {
        match builtin.nature {
            Nature::Numeric | Nature::Polynomial | Nature::Analytic => {}
            _ if builtin.is_numeric_on_numbers() => self.traits.has_overload = true,
            Nature::Series | Nature::Table | Nature::Family => self.traits.has_series = true,
            _ => self.traits.has_lists = true,
        }
    }

    /// A call of the library's own function, whatever the user has defined under its name.
    fn builtin(&mut self, name: &str, arguments: Vec<Rc<Code>>) -> Result<Kind> {
        let builtin =
            (self.library.builtin)(name).ok_or_else(|| Error::new(format!("the library lacks `{name}`")))?;
        self.note_builtin(&builtin);
        Ok(Kind::Builtin(Rc::new(builtin), arguments))
    }

    fn is_undefined(&self, name: &str) -> bool {
        matches!(self.find(name), Binding::Global(Link::Missing(_)))
    }

    /// Whether the expression is `e` and means the base of natural logarithms.
    fn is_eulers_number(&self, expr: &Expr) -> bool {
        expr.as_name().is_some_and(|name| &**name == "e") && self.is_undefined("e")
    }
}
