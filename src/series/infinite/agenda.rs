//! The summands of an endless sum so far, kept so that a term visits only those that reach it.

use std::collections::{BTreeMap, VecDeque};

use crate::base::{Result, budget};
use crate::number::Number;
use crate::series::{Coefficient, View};

/// A summand, in the form that gives its terms most cheaply.
pub(in crate::series) enum Part {
    Single(Coefficient),
    /// `value`, and then `ratio` times as much at every `stride`.
    Geometric {
        value: Coefficient,
        ratio: Coefficient,
        stride: i64,
    },
    Viewed(View),
}

/// The parts of one summand, each with the exponent at which it starts.
pub(in crate::series) type Parts = Vec<(i64, Part)>;

pub(in crate::series) struct Agenda {
    /// Views, under the next exponent at which each may have a term.
    views: BTreeMap<i64, Vec<View>>,
    /// The other parts, with the exponent of the first term that is not yet in `sums`.
    known: Vec<(i64, Part)>,
    /// Their sums by exponent, up to `complete_to`.
    sums: VecDeque<Coefficient>,
    pub built: u64,
    /// Every summand that reaches this exponent is built.
    pub complete_to: Option<i64>,
    /// The exponent of the first of `sums`.
    first: i64,
}

impl Agenda {
    /// An agenda that leaves out the first summands.
    pub fn after(built: u64) -> Self {
        let (views, known, sums) = Default::default();
        Self { views, known, sums, built, complete_to: None, first: 0 }
    }

    /// Adds the next summand.
    pub fn file(&mut self, parts: Parts) {
        for (exponent, part) in parts {
            match part {
                Part::Viewed(view) => self.views.entry(exponent).or_default().push(view),
                known => self.known.push((exponent, known)),
            }
        }
        self.built += 1;
    }

    pub fn first_due(&self) -> Option<i64> {
        self.known.iter().map(|(exponent, _)| exponent).chain(self.views.keys()).min().copied()
    }

    /// Notes that no later summand reaches `target`, and adds up the known terms as far, like a sieve.
    pub fn complete(&mut self, target: i64) -> Result<()> {
        if self.sums.is_empty() && self.complete_to.is_none() {
            self.first = self.first_due().map_or(0, |first| first.min(0));
        }
        let length = (target + 1 - self.first).max(0) as u64;
        crate::base::Limit::Length.check(length / 2)?;
        self.sums.resize(self.sums.len().max(length as usize), Coefficient::ZERO);
        for (exponent, part) in &mut self.known {
            if let Part::Geometric {
                value: Coefficient::Number(value),
                ratio: Coefficient::Number(ratio),
                stride,
            } = part
                && *exponent >= self.first
            {
                while *exponent <= target {
                    budget::poll()?;
                    match &mut self.sums[(*exponent - self.first) as usize] {
                        Coefficient::Number(sum) => sum.add_product(&Number::ONE, value),
                        row => *row = row.add(&value.clone().into())?,
                    }
                    *exponent = exponent.saturating_add(*stride);
                    if !ratio.is_one() {
                        *value = &*value * ratio;
                    }
                }
            }
            while *exponent <= target {
                budget::poll()?;
                let (value, next, stride) = match &*part {
                    Part::Geometric { value, ratio, stride } => (value, value.mul(ratio)?, Some(*stride)),
                    Part::Single(value) => (value, Coefficient::ZERO, None),
                    Part::Viewed(_) => break,
                };
                // Terms below the first cancel among the parts of one factor.
                if let Ok(index) = usize::try_from(*exponent - self.first) {
                    self.sums[index] = self.sums[index].add(value)?;
                }
                *exponent = stride.map_or(i64::MAX, |stride| *exponent + stride);
                if let Part::Geometric { value, .. } = part {
                    *value = next;
                }
            }
        }
        self.known.retain(|(exponent, _)| *exponent != i64::MAX);
        self.complete_to = self.complete_to.max(Some(target));
        Ok(())
    }

    /// The sum of the known terms at `exponent`, and the views that have one there.
    /// Nothing below `settled` will be asked for again.
    pub fn at(&mut self, settled: i64, exponent: i64) -> (Coefficient, Vec<View>) {
        while self.first < settled && self.sums.pop_front().is_some() {
            self.first += 1;
        }
        while let Some(entry) = self.views.first_entry().filter(|entry| *entry.key() < settled) {
            let (passed, views) = entry.remove_entry();
            for view in views {
                let next = passed + (settled - passed + view.stretch - 1) / view.stretch * view.stretch;
                if next <= view.end() {
                    self.views.entry(next).or_default().push(view);
                }
            }
        }
        let known = usize::try_from(exponent - self.first).ok().and_then(|index| self.sums.get(index));
        let filed =
            self.views.range(..=exponent).flat_map(|(at, views)| views.iter().map(move |view| (at, view)));
        let hits = filed.filter(|(at, view)| (exponent - **at) % view.stretch == 0);
        (known.cloned().unwrap_or(Coefficient::ZERO), hits.map(|(_, view)| view.clone()).collect())
    }
}
