//! Series given by equations that mention them.
//!
//! Most definitions are productive: a term follows from earlier ones, and asking the right side
//! is all there is to do. Where a term meets itself it is carried as an unknown, and `solver`
//! finds it from the equations that it enters. `vetting` first makes sure that a solution goes on.

mod algebraic;
pub(super) mod assumption;
mod candidates;
mod indicial;
mod iteration;
mod messages;
pub(crate) mod multivariate;
pub(super) mod pending;
mod rows;
mod solver;
mod vetting;

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::{Rc, Weak};

use self::pending::{Clock, Formula, Symbol};
use self::vetting::Stage;
use super::graph::timing::Timing;
use super::{Coefficient, Node, Recipe, Series, Term, View};
use crate::base::{Caveats, Error, Result, Span};
use crate::number::Number;
use crate::poly::Variables;

/// Builds the right sides of definitions from values for their unknowns.
pub(crate) type RightSides = Rc<dyn Fn(&[Series]) -> Result<Vec<Series>>>;

/// The node of an unknown, and its right side.
type Defined = (Rc<Node>, Series);

/// The exponents that the terms of an unknown stand for in messages: term n is that of `(n + start)/root`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Grid {
    pub start: i64,
    pub root: i64,
}

impl Grid {
    pub const WHOLE: Self = Self { start: 0, root: 1 };
}

/// The unknowns of a system, and the series that its equations set to zero.
type Written = (Vec<Rc<Node>>, Vec<Series>);

impl Unknown {
    fn exponent(&self, index: i64) -> Number {
        Number::ratio(index + self.grid.start, self.grid.root)
    }
}

/// Describes the node of an unknown: its system, and its position there.
pub(super) struct UnknownOf(pub Weak<System>, pub usize);

struct Unknown {
    name: String,
    grid: Grid,
    series: Series,
    node: Rc<Node>,
    /// Whether its right side is being asked for a term.
    is_busy: Cell<bool>,
    /// The highest of its terms that was handed out as a symbol.
    highest_asked: Cell<i64>,
    /// The slope with which each term entered the equation that gave it, until the vetting is over.
    slopes: RefCell<BTreeMap<i64, Coefficient>>,
}

struct Equations {
    /// Series that must be zero.
    differences: Vec<View>,
    /// For definitions, the right side of each unknown.
    right_sides: Option<Vec<(Series, View)>>,
    rebuild: Option<RightSides>,
}

/// What is known beyond the unknowns' own final terms. A trial works on a copy.
#[derive(Clone, Default)]
struct Knowledge {
    /// Terms as constants, or as formulas in other unknown terms.
    values: BTreeMap<Symbol, Formula>,
    /// For each equation, the first order not yet seen to hold.
    cursors: Vec<i64>,
    /// The orders, each with its equation, that gave a term and so hold by construction.
    spent: BTreeSet<(i64, usize)>,
    is_trial: bool,
}

pub(crate) struct System {
    clock: Rc<Clock>,
    unknowns: RefCell<Vec<Rc<Unknown>>>,
    equations: OnceCell<Equations>,
    knowledge: RefCell<Knowledge>,
    /// Whether the next terms may be read straight off the right sides.
    is_direct: Cell<bool>,
    /// Whether it is one polynomial equation in one unknown.
    is_algebraic: Cell<bool>,
    needed_solver: Cell<bool>,
    is_active: Cell<bool>,
    stage: Cell<Stage>,
    /// The solution that iteration reaches, where it breaks an assumption that these equations were built on.
    rebuilt: OnceCell<Vec<View>>,
    /// Where to state how far a solution was checked.
    caveats: Caveats,
    limit: RefCell<iteration::FixedPoint>,
    /// Set once the equations are known to have no solution.
    failure: OnceCell<Error>,
    place: OnceCell<Span>,
}

impl Drop for System {
    /// The clock holds requirements and assumptions, which hold the clock.
    fn drop(&mut self) {
        self.clock.assumptions.take();
        self.clock.change_all();
    }
}

impl System {
    pub fn new() -> Rc<Self> {
        Rc::new(Self {
            clock: Clock::new(),
            unknowns: RefCell::default(),
            equations: OnceCell::new(),
            knowledge: RefCell::default(),
            is_direct: Cell::new(false),
            is_algebraic: Cell::new(false),
            needed_solver: Cell::new(false),
            is_active: Cell::new(false),
            stage: Cell::new(Stage::Unchecked),
            rebuilt: OnceCell::new(),
            caveats: Caveats::current(),
            limit: RefCell::default(),
            failure: OnceCell::new(),
            place: OnceCell::new(),
        })
    }

    /// Where errors that turn up in later terms should point.
    pub fn written_at(&self, place: &Span) {
        self.place.get_or_init(|| place.clone());
    }

    /// For equations that are known to have a solution.
    pub(super) fn skip_vetting(&self) {
        self.stage.set(Stage::Vetted);
    }

    /// That of the right sides of definitions, or else of the equations.
    pub(super) fn timing(&self) -> Timing {
        let Some(equations) = self.equations.get() else { return Timing::FIXED };
        let views: Vec<_> = match &equations.right_sides {
            Some(sides) => sides.iter().map(|(_, view)| view).collect(),
            None => equations.differences.iter().collect(),
        };
        views.into_iter().map(Timing::of_view).fold(Timing::FIXED, Timing::with)
    }

    /// Adds an unknown power series, to build the equations from.
    pub fn unknown(self: &Rc<Self>, name: &str, variables: Variables) -> Series {
        self.unknown_on(Grid::WHOLE, name, variables)
    }

    pub fn unknown_on(self: &Rc<Self>, grid: Grid, name: &str, variables: Variables) -> Series {
        // The equations hold the unknown, so it must not hold them in turn.
        let (system, position): (Weak<System>, _) = (Rc::downgrade(self), self.unknowns.borrow().len());
        let node = Rc::new(Node::new(variables, 0, Recipe::Unknown, move |_, n| match system.upgrade() {
            Some(system) => system.inner_term(position, n),
            None => Err(super::graph::coefficient::read_too_early()),
        }));
        node.description.get_or_init(|| Rc::new(UnknownOf(Rc::downgrade(self), position)));
        let series = Series::viewing(View::of(Rc::clone(&node)), variables);
        let (is_busy, highest_asked, slopes) = (Cell::new(false), Cell::new(-1), RefCell::default());
        let unknown =
            Unknown { name: name.into(), grid, series: series.clone(), node, is_busy, highest_asked, slopes };
        self.unknowns.borrow_mut().push(Rc::new(unknown));
        series
    }

    fn get(&self, position: usize) -> Rc<Unknown> {
        Rc::clone(&self.unknowns.borrow()[position])
    }

    fn count(&self) -> usize {
        self.unknowns.borrow().len()
    }

    /// Fixes one term, before the equations are built.
    pub fn pin(&self, unknown: usize, index: i64, value: Coefficient) -> Result<()> {
        let formula = Formula::constant(value.clone());
        let earlier = self.knowledge.borrow_mut().values.insert(self.clock.symbol(unknown, index), formula);
        match earlier.and_then(|earlier| earlier.as_constant()) {
            Some(earlier) if !earlier.sub(&value)?.is_zero() => {
                Err(self.conflicting_conditions(unknown, index))
            }
            _ => Ok(()),
        }
    }

    /// Solves productive definitions in new unknowns.
    pub(super) fn productive(
        count: usize,
        variables: Variables,
        right_sides: impl FnOnce(&[Series]) -> Result<Vec<Series>>,
    ) -> Result<Vec<Series>> {
        let system = Self::new();
        let unknowns: Vec<_> = (0..count).map(|_| system.unknown("the series", variables)).collect();
        system.close_definitions(right_sides(&unknowns)?, None)?;
        system.skip_vetting();
        system.solutions(None)
    }

    /// Equates each unknown to its right side. `rebuild` serves to iterate from zero.
    pub fn define(self: Rc<Self>, right_sides: Vec<Series>, rebuild: RightSides) -> Result<Vec<Series>> {
        let difference = self.get(0).series.sub(&right_sides[0])?;
        self.close_definitions(right_sides, Some(rebuild))?;
        self.solutions(Some(difference))
    }

    fn close_definitions(&self, right_sides: Vec<Series>, rebuild: Option<RightSides>) -> Result<()> {
        let (mut differences, mut sides) = (Vec::new(), Vec::new());
        for (position, side) in right_sides.into_iter().enumerate() {
            let unknown = &self.get(position).series;
            let view = super::infinite::deferred::fitted(&side, unknown.variables())?;
            differences.push(unknown.sub(&side)?.view()?);
            sides.push((side, view));
        }
        self.is_direct.set(differences.iter().all(|difference| difference.start() >= 0));
        self.close(Equations { differences, right_sides: Some(sides), rebuild });
        Ok(())
    }

    /// The only power series that make all the differences zero.
    pub fn solve(self: Rc<Self>, differences: Vec<Series>) -> Result<Vec<Series>> {
        let own: Vec<_> = (0..self.count()).map(|position| self.get(position).series.variables()).collect();
        let view = |difference: &Series| {
            if own.iter().any(|variables| variables.first() == difference.variables().first()) {
                return difference.view_among(
                    difference.variables().with_modulus(difference.modulus().or(own[0].modulus())),
                );
            }
            difference.view_among(own.iter().try_fold(difference.variables(), |all, one| all.union(*one))?)
        };
        let views = differences.iter().map(view);
        self.close(Equations {
            differences: views.collect::<Result<_>>()?,
            right_sides: None,
            rebuild: None,
        });
        self.solutions(Some(differences).filter(|all| all.len() == 1).and_then(|mut only| only.pop()))
    }

    fn close(&self, equations: Equations) {
        self.knowledge.borrow_mut().cursors = equations.differences.iter().map(View::start).collect();
        self.equations.get_or_init(|| equations);
        self.clock.change_all();
    }

    /// The unknowns as seen from outside. `difference` is the equation, if there is just one.
    fn solutions(self: Rc<Self>, difference: Option<Series>) -> Result<Vec<Series>> {
        let mut shortcut = None;
        if let Some(difference) = difference.filter(|_| self.count() == 1) {
            match self.recognise(&difference)? {
                algebraic::Kind::Rational(quotient) => return Ok(vec![quotient.into()]),
                algebraic::Kind::Algebraic(equation) => shortcut = Some(equation),
                algebraic::Kind::Other => {}
            }
        }
        self.is_algebraic.set(shortcut.is_some());
        let solution = |position| {
            let (system, shortcut) = (Rc::clone(&self), shortcut.take());
            let (variables, recipe) =
                (self.get(position).series.variables(), Recipe::Solution(Rc::clone(&self), position));
            Series::computed(variables, 0, recipe, move |node, n| {
                if let Some(shortcut) = &shortcut
                    && system.has_separated()
                    && let Some(term) = algebraic::Equation::term(shortcut, node, n)?
                {
                    return Ok(term);
                }
                system.release(position, n).map_err(|error| match system.place.get() {
                    Some(place) => error.at(place),
                    None => error,
                })
            })
        };
        Ok((0..self.count()).map(solution).collect())
    }

    /// Each unknown with its right side, if these give the first terms without any solving.
    pub(super) fn productive_definitions(&self) -> Result<Option<Vec<Defined>>> {
        const TRIED: i64 = 3;
        let Some(sides) = self.equations.get().and_then(|equations| equations.right_sides.as_ref()) else {
            return Ok(None);
        };
        for (position, n) in (0..TRIED).flat_map(|n| (0..self.count()).map(move |position| (position, n))) {
            if self.is_active.get()
                || crate::base::error::attempt(self.release(position, n))?.is_none_or(|t| t.is_pending())
            {
                return Ok(None);
            }
        }
        let pairs = sides
            .iter()
            .enumerate()
            .map(|(position, (side, _))| (Rc::clone(&self.get(position).node), side.clone()));
        Ok((!self.needed_solver.get() && self.rebuilt.get().is_none()).then(|| pairs.collect()))
    }

    /// Each unknown with its right side, if the form of these shows that every term follows from earlier ones.
    pub(super) fn contractive_definitions(&self) -> Result<Option<Vec<Defined>>> {
        if self.may_meet_itself_late() { Ok(None) } else { self.productive_definitions() }
    }

    /// Each unknown with a series that is zero, if the solution is sure to go on without the solver's checks.
    pub(super) fn lasting_equations(&self) -> Result<Option<Vec<Defined>>> {
        let Some(equations) = self.equations.get().filter(|_| !self.is_active.get()) else { return Ok(None) };
        let is_algebraic = self.is_algebraic.get() && self.has_separated() && self.rebuilt.get().is_none();
        if !is_algebraic && self.contractive_definitions()?.is_none() {
            return Ok(None);
        }
        let pair = |(position, difference): (usize, &View)| {
            let unknown = Rc::clone(&self.get(position).node);
            let variables = unknown.variables;
            (unknown, Series::viewing(difference.clone(), variables))
        };
        Ok(Some(equations.differences.iter().enumerate().map(pair).collect()))
    }

    /// The nodes of the unknowns, and series in them that are zero. `None` while they are being solved.
    pub(super) fn as_written(&self) -> Result<Option<Written>> {
        let Some(equations) = self.equations.get().filter(|_| !self.is_active.get()) else { return Ok(None) };
        self.release(0, 0)?;
        let nodes: Vec<_> = (0..self.count()).map(|position| Rc::clone(&self.get(position).node)).collect();
        let differences = equations
            .differences
            .iter()
            .map(|view| Series::viewing(view.clone(), view.node.variables.merged(nodes[0].variables)));
        let differences = differences.collect();
        Ok(self.rebuilt.get().is_none().then_some((nodes, differences)))
    }

    /// A term as the equations see it.
    fn inner_term(&self, position: usize, n: i64) -> Result<Term> {
        let (unknown, symbol) = (self.get(position), self.clock.symbol(position, n));
        let equations = self.equations.get();
        if equations.is_some() && !self.is_active.get() {
            return self.release(position, n);
        }
        if let Some(sides) = equations.and_then(|equations| equations.right_sides.as_ref())
            && self.is_direct.get()
            && !unknown.is_busy.replace(true)
        {
            scopeguard::defer!(unknown.is_busy.set(false));
            return sides[position].1.term(n);
        }
        let knowledge = self.knowledge.borrow();
        let formula = knowledge.values.get(&symbol).cloned().unwrap_or_else(|| Formula::symbol(symbol));
        unknown.highest_asked.set(unknown.highest_asked.get().max(n));
        Ok(Term::plain(match formula.as_constant() {
            Some(value) if !knowledge.is_trial => value,
            _ => self.clock.pending(formula),
        }))
    }

    /// A term as the outside sees it: final, unless it waits for another system.
    fn release(&self, position: usize, n: i64) -> Result<Term> {
        let node = Rc::clone(&self.get(position).node);
        if let Some(rebuilt) = self.rebuilt.get() {
            return rebuilt[position].term(n);
        }
        if let Some(failure) = self.failure.get() {
            return Err(failure.clone());
        }
        if self.is_active.replace(true) {
            return node.term(n);
        }
        scopeguard::defer! {
            self.is_active.set(false);
            self.clock.change_all();
        }
        if let Some(foreign) = self.open()? {
            return Ok(Term::plain(foreign));
        }
        if let Some(rebuilt) = self.rebuilt.get() {
            return rebuilt[position].term(n);
        }
        if self.is_direct.get() {
            let term = node.term(n)?;
            match &term.value {
                Coefficient::Pending(pending) if pending.waits_for(&self.clock) => {
                    if let Some(foreign) = pending.apart_from(&self.clock) {
                        return Ok(Term::plain(foreign));
                    }
                }
                _ => return Ok(term),
            }
        }
        match self.find(position, n)? {
            Some(foreign) => Ok(Term::plain(foreign)),
            None => node.term(n),
        }
    }

    /// From now on a term that meets itself is a symbol to be solved for.
    fn start_solving(&self) {
        self.needed_solver.set(true);
        if self.is_direct.replace(false) {
            self.clock.change_all();
            self.knowledge.borrow_mut().cursors =
                (0..self.count()).map(|position| self.get(position).node.settled()).collect();
        }
    }
}
