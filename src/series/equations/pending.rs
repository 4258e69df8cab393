//! Terms that depend on unknowns which an equation has yet to fix.
//!
//! A pending value is a fraction of polynomials in the unknown terms. It carries a stamp from the
//! clock of each system that it waits for, and goes stale when that system learns something.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::assumption::Assumption;
use super::multivariate::Multivariate;
use crate::base::{Error, Result};
use crate::number::Number;
use crate::series::Coefficient;

/// Past these sizes a formula is no help in solving, and only its dependence is kept.
const MOST_MONOMIALS: usize = 120;
const HIGHEST_DEGREE: u32 = 200;

/// One unknown term. Later terms sort higher.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Symbol {
    pub index: i64,
    pub unknown: usize,
    pub clock: u64,
}

pub(in crate::series) type Formula = Multivariate<Symbol>;

thread_local! {
    static NOW: Cell<u64> = const { Cell::new(0) };
}

/// Changes whenever any clock does, so an unchanged value means that nothing went stale.
pub(in crate::series) fn now() -> u64 {
    NOW.get()
}

fn tick() -> u64 {
    NOW.set(NOW.get() + 1);
    NOW.get()
}

/// The record of when a system's knowledge changed.
pub(in crate::series) struct Clock {
    id: u64,
    /// Times ascending, each with the lowest index changed then or since, also ascending.
    changes: RefCell<Vec<(u64, i64)>>,
    /// Whether a pending value was made since the last change of everything.
    in_use: Cell<bool>,
    /// Values that must be zero for the expression to have a meaning.
    requirements: RefCell<Vec<Rc<Pending>>>,
    /// Symbols that stand for a root, each with its degree and its radicand.
    roots: RefCell<Vec<(Symbol, u32, Formula)>>,
    pub assumptions: RefCell<Vec<Assumption>>,
}

/// Below every index: a value that rests on a trial, but on no unknown.
const NO_INDEX: i64 = -1;

impl Clock {
    pub fn new() -> Rc<Self> {
        let (changes, in_use, requirements, roots, assumptions) = Default::default();
        Rc::new(Self { id: tick(), changes, in_use, requirements, roots, assumptions })
    }

    /// Makes stale whatever depends on an unknown term from `index` on.
    pub fn change_from(&self, index: i64) {
        let mut changes = self.changes.borrow_mut();
        changes.retain(|(_, lowest)| *lowest < index);
        changes.push((tick(), index));
    }

    pub fn change_all(&self) {
        if self.in_use.replace(false) {
            self.change_from(NO_INDEX);
        }
        self.requirements.take();
        self.roots.take();
    }

    /// Whether a divisor or a base was taken to start at a term that was still unknown.
    pub fn has_assumed(&self) -> bool {
        self.assumptions.borrow().iter().any(Assumption::is_about_a_start)
    }

    pub fn requirements(&self) -> Vec<Rc<Pending>> {
        let mut requirements = self.requirements.borrow_mut();
        requirements.retain(|requirement| !requirement.is_stale());
        requirements.clone()
    }

    /// A formula without roots that is zero whenever this one is, if they enter it simply enough.
    pub fn without_roots(&self, formula: &Formula) -> Result<Option<Formula>> {
        let mut formula = formula.clone();
        for (root, degree, radicand) in self.roots.borrow().iter().rev() {
            let powers = formula.powers_of(*root);
            let residue = |rest: usize| {
                radicand
                    .apply(&powers.iter().skip(rest).step_by(*degree as usize).cloned().collect::<Vec<_>>())
            };
            let residues = (0..*degree as usize).map(residue).collect::<Result<Vec<_>>>()?;
            let power = |base: &Formula, exponent| {
                (0..exponent).try_fold(Formula::constant(Coefficient::ONE), |power, _| power.mul(base))
            };
            // a + b*w^k = 0 gives a^d = (-b)^d * radicand^k.
            formula = match (1..).zip(&residues[1..]).filter(|(_, b)| b.term_count() > 0).collect::<Vec<_>>()
                [..]
            {
                [] => residues[0].clone(),
                [(k, b)] if formula.term_count() <= MOST_MONOMIALS / 8 => power(&residues[0], *degree)?
                    .sub(&power(&b.scale(&(-1).into()), *degree)?.mul(&power(radicand, k)?)?)?,
                _ => return Ok(None),
            };
            if formula.term_count() == 0 && residues.iter().any(|residue| residue.term_count() > 0) {
                return Ok(None);
            }
        }
        Ok(Some(formula))
    }

    pub fn symbol(&self, unknown: usize, index: i64) -> Symbol {
        Symbol { index, unknown, clock: self.id }
    }

    /// A value in this system's unknowns; a constant one holds only during a trial.
    pub fn pending(self: &Rc<Self>, formula: Formula) -> Coefficient {
        let top = formula.symbols().last().map_or(NO_INDEX, |symbol| symbol.index);
        self.stamped(Some(Fraction { numerator: formula, denominator: None }), top)
    }

    /// A value of which nothing is known yet.
    pub fn opaque(self: &Rc<Self>) -> Coefficient {
        self.stamped(None, i64::MAX)
    }

    fn stamped(self: &Rc<Self>, fraction: Option<Fraction>, top: i64) -> Coefficient {
        self.in_use.set(true);
        Pending::wrap(fraction, vec![Stamp { clock: Rc::clone(self), time: now(), top }])
    }
}

#[derive(Clone)]
struct Stamp {
    clock: Rc<Clock>,
    time: u64,
    /// The highest index of an unknown term that went into the value.
    top: i64,
}

#[derive(Clone)]
struct Fraction {
    numerator: Formula,
    denominator: Option<Formula>,
}

fn times(formula: &Formula, factor: &Option<Formula>) -> Result<Formula> {
    factor.as_ref().map_or_else(|| Ok(formula.clone()), |factor| formula.mul(factor))
}

impl Fraction {
    fn over_both(&self, other: &Self, numerator: Formula) -> Result<Self> {
        let denominator = match &self.denominator {
            Some(denominator) => Some(times(denominator, &other.denominator)?),
            None => other.denominator.clone(),
        };
        Ok(Self { numerator, denominator })
    }

    fn is_zero(&self) -> bool {
        self.numerator.term_count() == 0
    }

    fn is_manageable(&self) -> bool {
        let fits = |part: &Formula| part.term_count() <= MOST_MONOMIALS && part.degree() <= HIGHEST_DEGREE;
        fits(&self.numerator) && self.denominator.as_ref().is_none_or(fits)
    }
}

pub(crate) struct Pending {
    fraction: Option<Fraction>,
    stamps: Vec<Stamp>,
}

fn fraction_of(value: &Coefficient) -> Option<Fraction> {
    match value {
        Coefficient::Pending(pending) => pending.fraction.clone(),
        known => Some(Fraction { numerator: Formula::constant(known.clone()), denominator: None }),
    }
}

fn joint_stamps(a: &Coefficient, b: &Coefficient) -> Vec<Stamp> {
    let mut joint: Vec<Stamp> = Vec::new();
    for value in [a, b] {
        let Coefficient::Pending(pending) = value else { continue };
        for stamp in &pending.stamps {
            match joint.iter_mut().find(|kept| kept.clock.id == stamp.clock.id) {
                Some(kept) => (kept.time, kept.top) = (kept.time.min(stamp.time), kept.top.max(stamp.top)),
                None => joint.push(stamp.clone()),
            }
        }
    }
    joint
}

impl Pending {
    fn wrap(fraction: Option<Fraction>, stamps: Vec<Stamp>) -> Coefficient {
        let mut fraction = fraction.filter(Fraction::is_manageable);
        if let Some(zero) = fraction.as_mut().filter(|fraction| fraction.is_zero()) {
            zero.denominator = None;
        }
        Coefficient::Pending(Rc::new(Self { fraction, stamps }))
    }

    pub(in crate::series) fn add(a: &Coefficient, b: &Coefficient) -> Result<Coefficient> {
        let sum = fraction_of(a).zip(fraction_of(b)).map(|(a, b)| {
            a.over_both(&b, times(&a.numerator, &b.denominator)?.add(&times(&b.numerator, &a.denominator)?)?)
        });
        Ok(Self::wrap(sum.transpose()?, joint_stamps(a, b)))
    }

    pub(in crate::series) fn mul(a: &Coefficient, b: &Coefficient) -> Result<Coefficient> {
        let product = match (fraction_of(a), fraction_of(b)) {
            (Some(a), Some(b))
                if a.numerator.term_count() * b.numerator.term_count() > 4 * MOST_MONOMIALS =>
            {
                None
            }
            (Some(a), Some(b)) => Some(a.over_both(&b, a.numerator.mul(&b.numerator)?)?),
            (a, b) => a.or(b).filter(Fraction::is_zero),
        };
        Ok(Self::wrap(product, joint_stamps(a, b)))
    }

    pub(in crate::series) fn scale(&self, factor: &Number) -> Coefficient {
        let scaled = self.fraction.as_ref().map(|fraction| Fraction {
            numerator: fraction.numerator.scale(factor),
            denominator: fraction.denominator.clone(),
        });
        Self::wrap(scaled, self.stamps.clone())
    }

    pub(in crate::series) fn inverse(&self) -> Result<Coefficient> {
        match (self.as_constant(), self.fraction.clone()) {
            (Some(value), _) if value.is_zero() => Err(Error::division_by_zero()),
            (Some(value), _) => Ok(self.with_same_dependencies(&Coefficient::ONE.div(&value)?)),
            (None, None) => Ok(self.to_opaque()),
            (None, Some(Fraction { numerator, denominator })) => {
                let above = denominator.unwrap_or_else(|| Formula::constant(Coefficient::ONE));
                let inverse = Fraction { numerator: above, denominator: Some(numerator) };
                Ok(Self::wrap(Some(inverse), self.stamps.clone()))
            }
        }
    }

    /// The value, where no unknown is left in it.
    pub(in crate::series) fn as_constant(&self) -> Option<Coefficient> {
        self.fraction.as_ref().filter(|fraction| fraction.denominator.is_none())?.numerator.as_constant()
    }

    /// What must vanish for the value to be zero.
    pub(in crate::series) fn numerator(&self) -> Option<&Formula> {
        self.fraction.as_ref().map(|fraction| &fraction.numerator)
    }

    pub(in crate::series) fn is_polynomial(&self) -> bool {
        self.fraction.as_ref().is_some_and(|fraction| fraction.denominator.is_none())
    }

    /// `value`, valid for as long as this is.
    pub(in crate::series) fn with_same_dependencies(&self, value: &Coefficient) -> Coefficient {
        let this = Self::wrap(None, self.stamps.clone());
        Self::wrap(fraction_of(value), joint_stamps(&this, value))
    }

    /// A symbol for the root of this value, where that is simple enough to solve with.
    pub(in crate::series) fn root(&self, degree: u32) -> Coefficient {
        const HIGHEST_ROOT: u32 = 12;
        let ([stamp], Some(radicand), true) =
            (&self.stamps[..], self.numerator(), self.is_polynomial() && degree <= HIGHEST_ROOT)
        else {
            return self.to_opaque();
        };
        let mut roots = stamp.clock.roots.borrow_mut();
        let symbol = stamp.clock.symbol(usize::MAX - roots.len(), stamp.top);
        roots.push((symbol, degree, radicand.clone()));
        Self::wrap(
            Some(Fraction { numerator: Formula::symbol(symbol), denominator: None }),
            self.stamps.clone(),
        )
    }

    /// Tells the systems that this waits for what was taken for granted about it.
    pub(in crate::series) fn assume(&self, assumption: Assumption) {
        self.stamps.iter().for_each(|stamp| stamp.clock.assumptions.borrow_mut().push(assumption.clone()));
    }

    /// Some function of this value.
    pub(in crate::series) fn to_opaque(&self) -> Coefficient {
        Self::wrap(None, self.stamps.clone())
    }

    /// Nothing but the dependence on systems other than that of `clock`, if there is any.
    pub(in crate::series) fn apart_from(&self, clock: &Clock) -> Option<Coefficient> {
        let others: Vec<_> = self.stamps.iter().filter(|stamp| stamp.clock.id != clock.id).cloned().collect();
        (!others.is_empty()).then(|| Self::wrap(None, others))
    }

    pub(in crate::series) fn waits_for(&self, clock: &Clock) -> bool {
        self.stamps.iter().any(|stamp| stamp.clock.id == clock.id)
    }

    /// Tells the solver that this must be zero.
    pub(in crate::series) fn require_zero(self: &Rc<Self>) {
        if let [stamp] = &self.stamps[..] {
            stamp.clock.requirements.borrow_mut().push(Rc::clone(self));
        }
    }

    pub(in crate::series) fn is_stale(&self) -> bool {
        self.stamps.iter().any(|stamp| {
            let changes = stamp.clock.changes.borrow();
            changes
                .iter()
                .find(|(time, _)| *time > stamp.time)
                .is_some_and(|(_, lowest)| *lowest <= stamp.top)
        })
    }
}
