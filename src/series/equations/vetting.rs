//! What is checked before the first term is given: that the assumptions hold, and that a solution
//! goes on for ever. Where the second cannot be shown, a note says how far it was checked.

use super::assumption::Assumption;
use super::solver::{Goal, LOOKAHEAD};
use super::{System, indicial};
use crate::base::{ErrorKind, Limit, Result, error::attempt};
use crate::number::Number;
use crate::poly::Variables;
use crate::series::compose::support::Support;
use crate::series::{Coefficient, Series};

/// The orders that are read to learn the indicial function, and twice as many if that is too few.
const SAMPLED: i64 = 16;
/// Rows cost more than terms, so an equation with rows is not read further on a mere suspicion.
const MOST_ROWS: i64 = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    Unchecked,
    /// Terms that follow straight from earlier ones may be given.
    Open,
    Vetted,
}

impl System {
    /// Checks what every term rests on. A value that comes back is another system's, and must be waited for.
    pub(super) fn open(&self) -> Result<Option<Coefficient>> {
        if self.stage.get() != Stage::Unchecked {
            return Ok(None);
        }
        if self.clock.has_assumed() && self.follow_iteration()? {
            return Ok(None);
        }
        let assumptions = self.clock.assumptions.borrow().clone();
        for assumption in &assumptions {
            match self.confirm(assumption) {
                Ok(None) => {}
                Err(error) if error.kind() == ErrorKind::Invalid && self.follow_constant_terms()? => {
                    return Ok(None);
                }
                other => return other,
            }
        }
        if self.is_direct.get() && self.may_meet_itself_late() && !self.stays_direct()? {
            self.start_solving();
        }
        if assumptions.iter().any(|assumption| matches!(assumption, Assumption::RegularRows)) {
            self.read_past_suspect_rows()?;
        }
        if self.stage.get() == Stage::Unchecked {
            self.stage.set(Stage::Open);
        }
        Ok(None)
    }

    /// Finds terms until the assumption is decided.
    fn confirm(&self, assumption: &Assumption) -> Result<Option<Coefficient>> {
        for index in 0..=Limit::Search.get() as i64 {
            let Coefficient::Pending(open) = assumption.check()? else { return Ok(None) };
            if let Some(foreign) = open.apart_from(&self.clock) {
                return Ok(Some(foreign));
            }
            for unknown in 0..self.count() {
                if let Some(foreign) = self.find(unknown, index)? {
                    return Ok(Some(foreign));
                }
            }
        }
        Err(Limit::Search.exceeded())
    }

    /// Whether early terms may come straight from a definition and later ones not, as with x^2 A''.
    pub(super) fn may_meet_itself_late(&self) -> bool {
        let timing = self.timing();
        timing.settles > 0 && timing.delay.is_some_and(|delay| delay < 1)
    }

    fn stays_direct(&self) -> Result<bool> {
        let order = self.within_reach(self.timing().settles.saturating_add(2));
        let stays = attempt(self.reads_off_through(order))?;
        if stays != Some(false) && (self.timing().is_irregular || order < self.timing().settles) {
            self.state_bound();
        }
        Ok(stays != Some(false))
    }

    /// Takes the terms up to `order` straight from the right sides, if they all come that way.
    fn reads_off_through(&self, order: i64) -> Result<bool> {
        for (position, n) in (0..=order).flat_map(|n| (0..self.count()).map(move |position| (position, n))) {
            if !self.is_direct.get() || self.get(position).node.term(n)?.is_pending() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A substitution refuses a row with a pole when it meets one, so the rows that may have one are met now.
    fn read_past_suspect_rows(&self) -> Result<()> {
        let Some(equations) = self.equations.get() else { return Ok(()) };
        let unknowns = (0..self.count()).map(|position| self.get(position).node.clone()).collect::<Vec<_>>();
        let support = Support::of_equations(&equations.differences, &unknowns)?;
        let order = self.within_reach(support.suspect_row.saturating_add(2));
        if support.suspect_row > 0 && !self.reads_off_through(order)? {
            (0..self.count()).try_for_each(|unknown| self.find(unknown, order).map(drop))?;
        }
        if !support.is_certain() {
            self.caveats.add(format!(
                "a substitution in {} takes it that rows not yet computed have no negative powers",
                self.names()
            ));
        }
        Ok(())
    }

    fn has_rows(&self) -> bool {
        (0..self.count()).any(|position| self.get(position).series.has_rows())
    }

    fn within_reach(&self, order: i64) -> i64 {
        order.min(if self.has_rows() { MOST_ROWS } else { Limit::Search.get() as i64 })
    }

    /// Reads the equations until they fix one term with each order, and then past every resonance.
    pub(super) fn vet(&self) -> Result<Option<Coefficient>> {
        if self.stage.get() == Stage::Vetted {
            return Ok(None);
        }
        let pinned = self.knowledge.borrow().values.keys().last().map_or(0, |symbol| symbol.index);
        if !self.is_definition() {
            match self.reach(Goal::all_through(pinned + LOOKAHEAD)) {
                Err(error) if error.kind() == ErrorKind::Truncated => {}
                Ok(None) => {}
                other => return other,
            }
        }
        let known = if self.is_definition() { self.get(0).node.settled() } else { pinned };
        match self.goes_on(known.max(self.within_reach(self.timing().settles))) {
            Ok(true) => {}
            Err(error) if error.kind() == ErrorKind::Stopped => return Err(error),
            _ if let Some(failure) = self.failure.get() => return Err(failure.clone()),
            // What is cut off says so itself.
            Err(error) if error.kind() == ErrorKind::Truncated => {}
            // A choice that is left open so far on does not make the terms before it wrong.
            Ok(false) | Err(_) => self.state_bound(),
        }
        self.stage.set(Stage::Vetted);
        (0..self.count()).for_each(|position| drop(self.get(position).slopes.take()));
        Ok(None)
    }

    /// Whether no later order can fail, judged from the orders after `start`.
    fn goes_on(&self, mut start: i64) -> Result<bool> {
        let timing = self.timing();
        let sampled = if self.has_rows() { LOOKAHEAD } else { SAMPLED };
        if !self.is_determinate(start, sampled)? {
            // As A^2 = x^31 shows, a power that is written in the equation may end the surplus, or fail.
            start = (start + sampled).max(self.within_reach(timing.horizon));
            if !self.is_determinate(start, sampled)? {
                return Ok(false);
            }
        }
        for count in [sampled, 2 * sampled + self.within_reach(timing.settles)] {
            if !self.holds_through(start + count)? {
                return Ok(false);
            }
            let Some(resonances) = self.resonances(start + count / 4, start + count)? else { continue };
            let mut last = 0;
            for (unknown, index) in resonances {
                let near = index.to_i64().filter(|index| *index <= start + Limit::Search.get() as i64);
                let refuse = || self.failure.get_or_init(|| self.far_resonance(unknown, &index)).clone();
                last = last.max(near.ok_or_else(refuse)?);
            }
            return Ok(self.holds_through(last + 1)? && !timing.is_irregular && timing.settles <= start);
        }
        Ok(false)
    }

    fn holds_through(&self, order: i64) -> Result<bool> {
        Ok(self.reach(Goal::all_through(order))?.is_none())
    }

    /// Whether these orders fixed as many terms as there were equations in them.
    fn is_determinate(&self, start: i64, count: i64) -> Result<bool> {
        let surplus = |order| {
            Ok::<_, crate::base::Error>(self.holds_through(order)?.then(|| {
                let terms: i64 = (0..self.count()).map(|unknown| self.first_open(unknown).index).sum();
                self.knowledge.borrow().cursors.iter().sum::<i64>() - terms
            }))
        };
        // A `solve` has read LOOKAHEAD orders already.
        let from = start + if self.is_definition() { count / 2 } else { LOOKAHEAD };
        Ok(
            matches!((surplus(from)?, surplus(from.max(start + count - 4) + 4)?), (Some(a), Some(b)) if b <= a),
        )
    }

    /// The later terms that drop out of the equations, if the slopes from `first` to `last` show a law.
    fn resonances(&self, first: i64, last: i64) -> Result<Option<Vec<(usize, Number)>>> {
        let mut resonances = Vec::new();
        for unknown in 0..self.count() {
            let slopes = self.get(unknown).slopes.borrow().clone();
            let Some(slopes) = (first..=last).map(|n| slopes.get(&n)).collect::<Option<Vec<_>>>() else {
                return Ok(None);
            };
            let Some(numbers) = attempt(as_numbers(&slopes))? else { return Ok(None) };
            let Some(roots) = indicial::later_roots(&numbers)? else { return Ok(None) };
            resonances.extend(roots.iter().map(|root| (unknown, root + &first.into())));
        }
        Ok(Some(resonances))
    }

    fn state_bound(&self) {
        let settled = (0..self.count()).map(|position| self.get(position).node.settled()).min();
        let order = self.knowledge.borrow().cursors.iter().copied().min().max(settled).unwrap_or(0);
        self.caveats.add(format!(
            "the equation for {} holds up to O({}^{order}) and for the terms used; a later order could still contradict it",
            self.names(),
            self.get(0).series.variable(),
        ));
    }
}

/// Numbers that are zero where the slopes are: rows at one point, or one coefficient of each.
fn as_numbers(slopes: &[&Coefficient]) -> Result<Vec<Number>> {
    let rows = slopes.iter().map(|slope| slope.to_series()).collect::<Result<Vec<_>>>()?;
    if rows.iter().all(|row| row.as_quotient().is_some()) {
        let variables = rows.iter().fold(Variables::NONE, |all, row| all.merged(row.variables()));
        let coordinate =
            |(k, variable): (i64, _)| (variable, Series::from(Number::ratio(23 + 78 * k * k, 17 + 42 * k)));
        let point: Vec<_> = (0..).zip(variables.iter()).map(coordinate).collect();
        return rows.iter().map(|row| row.substitute(&point)?.number(0)).collect();
    }
    let (variable, lowest) = (rows[0].variable(), rows[0].valuation()?.unwrap_or(0));
    let column = rows.iter().map(|row| row.coefficient_of(variable, lowest)).collect::<Result<Vec<_>>>()?;
    as_numbers(&column.iter().collect::<Vec<_>>())
}
