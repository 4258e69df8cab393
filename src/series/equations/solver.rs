//! Undetermined coefficients: the equations are read order by order until they fix the wanted term.

use super::System;
use super::rows::looks_zero;
use super::vetting::Stage;
use crate::base::{ErrorKind, Limit, Result, budget};
use crate::number::Number;
use crate::series::equations::pending::{Formula, Symbol};
use crate::series::{Coefficient, Term};

/// Orders read past the one at which a term enters, before it is called undetermined.
const PATIENCE: i64 = 32;
/// Terms that a candidate must survive, and that `solve` checks before it gives any.
pub(super) const LOOKAHEAD: i64 = 10;

/// What one coefficient of an equation says.
enum Verdict {
    Holds,
    Fails,
    /// With the slope, where the term entered linearly.
    Gives(Symbol, Formula, Option<Coefficient>),
    OneOf(Symbol, Vec<Number>),
    /// A polynomial equation for a whole row, lowest power first.
    RowEquation(Symbol, Vec<Coefficient>),
    Unclear,
    /// It depends on another system's unknowns.
    Foreign(Coefficient),
}

/// Why reading the equations stopped.
enum Outcome {
    Reached,
    Undetermined { symbol: Symbol, is_free: bool },
    Several(Symbol, Vec<Number>),
    Foreign(Coefficient),
}

/// One unknown, or all, are wanted up to `index`.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    unknown: Option<usize>,
    index: i64,
    checks_equations: bool,
}

impl Goal {
    /// With the equations checked as far.
    pub fn all_through(index: i64) -> Self {
        Self { unknown: None, index, checks_equations: true }
    }
}

impl System {
    /// Finds the term, or returns the other system's value that it waits for.
    pub(super) fn find(&self, unknown: usize, index: i64) -> Result<Option<Coefficient>> {
        let is_definition = self.is_definition();
        self.start_solving();
        if let Some(foreign) = self.vet()? {
            return Ok(Some(foreign));
        }
        let waits = self.reach(Goal { unknown: Some(unknown), index, checks_equations: is_definition })?;
        let settled: Vec<_> =
            (0..self.count()).map(|position| self.settle(position)).collect::<Result<_>>()?;
        let mut knowledge = self.knowledge.borrow_mut();
        knowledge.values.retain(|symbol, _| symbol.index >= settled[symbol.unknown]);
        let first_open = knowledge.cursors.iter().copied().min().unwrap_or(0);
        knowledge.spent.retain(|(order, _)| *order >= first_open);
        self.is_direct.set(is_definition && knowledge.values.is_empty() && knowledge.cursors == settled);
        Ok(waits)
    }

    pub(super) fn is_definition(&self) -> bool {
        self.equations.get().is_some_and(|equations| equations.right_sides.is_some())
    }

    /// Moves the known terms into the unknown's node, and gives the first index still open.
    fn settle(&self, unknown: usize) -> Result<i64> {
        let open = self.first_open(unknown).index;
        self.get(unknown).node.term(open - 1)?;
        Ok(open)
    }

    fn is_known(&self, symbol: Symbol) -> bool {
        symbol.index < self.get(symbol.unknown).node.settled()
            || self.knowledge.borrow().values.get(&symbol).is_some_and(|value| value.as_constant().is_some())
    }

    pub(super) fn first_open(&self, unknown: usize) -> Symbol {
        let mut symbol = self.clock.symbol(unknown, self.get(unknown).node.settled());
        while self.is_known(symbol) {
            symbol.index += 1;
        }
        symbol
    }

    /// The lowest term that the goal still lacks.
    fn missing(&self, goal: Goal) -> Option<Symbol> {
        let wanted =
            (0..self.count()).filter(|position| goal.unknown.is_none_or(|unknown| unknown == *position));
        wanted.map(|position| self.first_open(position)).filter(|symbol| symbol.index <= goal.index).min()
    }

    fn is_reached(&self, goal: Goal) -> bool {
        let is_checked = || match goal.unknown {
            Some(own) => self.knowledge.borrow().cursors[own] > goal.index,
            None => self.knowledge.borrow().cursors.iter().all(|cursor| *cursor > goal.index),
        };
        self.missing(goal).is_none() && (!goal.checks_equations || is_checked())
    }

    pub(super) fn reach(&self, goal: Goal) -> Result<Option<Coefficient>> {
        loop {
            let outcome = self.read_equations(goal).inspect_err(|error| {
                if error.kind() == ErrorKind::Invalid {
                    self.failure.get_or_init(|| error.clone());
                }
            })?;
            match outcome {
                Outcome::Reached => return Ok(None),
                Outcome::Foreign(value) => return Ok(Some(value)),
                Outcome::Undetermined { symbol, is_free } => {
                    if is_free || !self.solve_row_equation(symbol)? {
                        return Err(self.undetermined(symbol, is_free));
                    }
                }
                Outcome::Several(symbol, candidates) => {
                    let mut survivors = Vec::new();
                    for candidate in &candidates {
                        survivors.extend(
                            self.survives(symbol, candidate, symbol.index + LOOKAHEAD)?.then_some(candidate),
                        );
                    }
                    match survivors[..] {
                        [] => {
                            return Err(self
                                .failure
                                .get_or_init(|| self.no_candidate_survives(symbol, &candidates))
                                .clone());
                        }
                        [only] => self.assign(symbol, Formula::constant(only.clone().into()))?,
                        _ => return Err(self.several_solutions(symbol, &survivors)),
                    }
                }
            }
        }
    }

    /// Runs `work` with these values taken for true, and then takes back all that followed from them.
    pub(super) fn on_trial<T>(
        &self,
        values: impl IntoIterator<Item = (Symbol, Coefficient)>,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let before = (self.knowledge.borrow().clone(), self.is_direct.replace(false));
        let _retract = scopeguard::guard(before, |(knowledge, is_direct)| {
            self.knowledge.replace(knowledge);
            self.is_direct.set(is_direct);
            self.clock.change_all();
        });
        // What is known for certain stays final during the trial.
        (0..self.count()).try_for_each(|unknown| self.settle(unknown).map(drop))?;
        self.knowledge.borrow_mut().is_trial = true;
        values.into_iter().try_for_each(|(symbol, value)| self.assign(symbol, Formula::constant(value)))?;
        work()
    }

    /// Whether the equations can go on to `index` with this value. Doubt counts as yes.
    fn survives(&self, symbol: Symbol, candidate: &Number, index: i64) -> Result<bool> {
        self.on_trial([(symbol, candidate.clone().into())], || self.has_continuation(index))
    }

    fn has_continuation(&self, index: i64) -> Result<bool> {
        match self.read_equations(Goal::all_through(index)) {
            Ok(Outcome::Several(next, candidates)) => {
                for candidate in &candidates {
                    if self.survives(next, candidate, index)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            Ok(_) => Ok(true),
            Err(error) => match error.kind() {
                ErrorKind::Invalid => Ok(false),
                ErrorKind::Truncated | ErrorKind::Undecided => Ok(true),
                _ => Err(error),
            },
        }
    }

    pub(super) fn assign(&self, symbol: Symbol, value: Formula) -> Result<()> {
        let mut values = self.knowledge.borrow().values.clone();
        for formula in values.values_mut().filter(|formula| formula.as_constant().is_none()) {
            *formula = formula.substitute(symbol, &value)?;
        }
        let is_final = !self.knowledge.borrow().is_trial && value.as_constant().is_some();
        values.insert(symbol, value);
        self.knowledge.borrow_mut().values = values;
        if is_final {
            self.clock.change_all()
        } else {
            self.clock.change_from(symbol.index)
        }
        Ok(())
    }

    /// Draws every certain conclusion, until the goal is reached or a choice must be made.
    fn read_equations(&self, goal: Goal) -> Result<Outcome> {
        let Some(equations) = self.equations.get() else { return Ok(Outcome::Reached) };
        let first_order = || self.knowledge.borrow().cursors.iter().copied().min().unwrap_or(0);
        // The term that is waited for, and the order at which to give up on it.
        let mut watch: Option<(Option<Symbol>, i64)> = None;
        let (mut order, mut held) = (first_order(), 0);
        'orders: while !self.is_reached(goal) {
            budget::poll()?;
            let missing = self.missing(goal);
            let symbol = missing.unwrap_or(self.clock.symbol(goal.unknown.unwrap_or(0), goal.index));
            let deadline = match watch {
                Some((watched, deadline)) if watched == missing => deadline,
                _ => {
                    held = 0;
                    self.get(symbol.unknown).highest_asked.set(-1);
                    order.max(symbol.index).saturating_add(Limit::Search.get() as i64)
                }
            };
            let has_entered =
                self.get(symbol.unknown).highest_asked.get() >= symbol.index && missing.is_some();
            watch = Some((missing, if has_entered { deadline.min(order + PATIENCE) } else { deadline }));
            if order > deadline || equations.differences.is_empty() {
                return Ok(Outcome::Undetermined { symbol, is_free: held >= LOOKAHEAD });
            }
            for (position, difference) in equations.differences.iter().enumerate() {
                if self.knowledge.borrow().cursors[position] > order {
                    continue;
                }
                let term = difference.term(order)?;
                let mut verdict = self.examine(&term.value)?;
                let holds = matches!(verdict, Verdict::Holds);
                let is_own_verdict = !matches!(verdict, Verdict::Holds | Verdict::Unclear);
                if !is_own_verdict {
                    held += i64::from(holds);
                    // Orders that say nothing seldom start to, and they are the costly ones.
                    if let Some((_, deadline)) = watch.as_mut().filter(|_| !holds) {
                        *deadline = (order + LOOKAHEAD).min(*deadline);
                    }
                    verdict = self.examine_requirements()?.unwrap_or(verdict);
                }
                let open = match verdict {
                    Verdict::OneOf(symbol, _) | Verdict::RowEquation(symbol, _) => Some(symbol),
                    Verdict::Holds | Verdict::Unclear if self.is_definition() && order >= 0 => {
                        Some(self.clock.symbol(position, order))
                    }
                    _ => None,
                };
                if let Some(symbol) = open.filter(|symbol| self.is_untouched(*symbol))
                    && let Some(value) = self.limit_of_iteration(symbol)?
                {
                    self.assign(symbol, Formula::constant(value))?;
                    difference.term(order)?;
                    order = first_order();
                    continue 'orders;
                }
                let (symbol, value) = match verdict {
                    Verdict::Holds | Verdict::Unclear => {
                        if holds {
                            self.state_row_bound(&term.value, position, order);
                        }
                        let cursor = &mut self.knowledge.borrow_mut().cursors[position];
                        *cursor += i64::from(holds && *cursor == order);
                        continue;
                    }
                    Verdict::Fails => {
                        return Err(self.contradiction(position, order, term.into_coefficient()?));
                    }
                    Verdict::Foreign(value) => return Ok(Outcome::Foreign(value)),
                    Verdict::OneOf(symbol, roots) if roots.is_empty() => {
                        return Err(self.no_candidate(symbol));
                    }
                    Verdict::OneOf(symbol, roots) => return Ok(Outcome::Several(symbol, roots)),
                    Verdict::Gives(_, value, _) if self.would_outgrow(&value) => {
                        return Ok(Outcome::Undetermined { symbol, is_free: true });
                    }
                    Verdict::Gives(symbol, value, slope) => {
                        if let Some(slope) = slope.filter(|_| is_own_verdict) {
                            self.keep_slope(symbol, Term { value: slope, factorial: term.factorial })?;
                        }
                        (symbol, value)
                    }
                    Verdict::RowEquation(symbol, powers) => {
                        (symbol, self.solve_row(symbol, powers, &term.value)?)
                    }
                };
                self.assign(symbol, value)?;
                self.knowledge.borrow_mut().spent.extend(is_own_verdict.then_some((order, position)));
                // A root may have made a divisor vanish, which shows when the term is computed again.
                difference.term(order)?;
                order = first_order();
                continue 'orders;
            }
            order += 1;
        }
        Ok(Outcome::Reached)
    }

    /// Whether the formulas would pass all bounds with this one in them, as when each term is the square of the next.
    fn would_outgrow(&self, value: &Formula) -> bool {
        const HIGHEST_DEGREE: u32 = 64;
        let highest = || self.knowledge.borrow().values.values().map(Formula::degree).max().unwrap_or(0);
        value.degree() > 1 && value.degree() * highest() > HIGHEST_DEGREE
    }

    fn keep_slope(&self, symbol: Symbol, slope: Term) -> Result<()> {
        if self.stage.get() != Stage::Vetted && !self.knowledge.borrow().is_trial {
            self.get(symbol.unknown).slopes.borrow_mut().insert(symbol.index, slope.into_coefficient()?);
        }
        Ok(())
    }

    fn is_untouched(&self, symbol: Symbol) -> bool {
        let knowledge = self.knowledge.borrow();
        !knowledge.is_trial
            && !knowledge.values.contains_key(&symbol)
            && symbol.index >= self.get(symbol.unknown).node.settled()
    }

    /// The first conclusion from what the expressions need in order to have a meaning.
    fn examine_requirements(&self) -> Result<Option<Verdict>> {
        for requirement in self.clock.requirements() {
            match self.examine(&Coefficient::Pending(requirement))? {
                verdict @ (Verdict::Gives(..) | Verdict::OneOf(..)) => return Ok(Some(verdict)),
                _ => continue,
            }
        }
        Ok(None)
    }

    fn examine(&self, value: &Coefficient) -> Result<Verdict> {
        let formula = match value {
            Coefficient::Pending(pending) => match (pending.apart_from(&self.clock), pending.numerator()) {
                (Some(foreign), _) => return Ok(Verdict::Foreign(foreign)),
                (None, Some(formula)) => formula,
                (None, None) => return Ok(Verdict::Unclear),
            },
            known => &Formula::constant(known.clone()),
        };
        let Some(formula) = self.clock.without_roots(formula)? else { return Ok(Verdict::Unclear) };
        if let Some(constant) = formula.as_constant() {
            return Ok(if looks_zero(&constant)? { Verdict::Holds } else { Verdict::Fails });
        }
        let symbols = formula.symbols();
        for &symbol in symbols.iter().rev() {
            if let [rest, slope] = &formula.powers_of(symbol)[..]
                && let Some(slope) = slope.as_constant()
                && !looks_zero(&slope)?
            {
                let value = match rest.as_constant() {
                    Some(rest) => Formula::constant(rest.neg().div(&slope)?),
                    None => rest.mul(&Formula::constant(Coefficient::from(-1).div(&slope)?))?,
                };
                return Ok(Verdict::Gives(symbol, value, Some(slope)));
            }
        }
        let [symbol] = symbols[..] else { return Ok(Verdict::Unclear) };
        let powers: Vec<_> = formula.powers_of(symbol).iter().filter_map(Formula::as_constant).collect();
        let Some(numbers) = powers.iter().map(|c| c.as_number().cloned()).collect::<Option<Vec<_>>>() else {
            return Ok(if powers.len() > 2 {
                Verdict::RowEquation(symbol, powers)
            } else {
                Verdict::Unclear
            });
        };
        let Some(mut roots) = self.candidates(&numbers)? else { return Ok(Verdict::Unclear) };
        roots.sort_by_key(|root| (root.bits(), !root.is_rational(), root.is_negative()));
        Ok(match &roots[..] {
            [root] => Verdict::Gives(symbol, Formula::constant(root.clone().into()), None),
            _ => Verdict::OneOf(symbol, roots),
        })
    }
}
