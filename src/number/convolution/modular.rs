//! A product taken modulo groups of primes, each of which catches up when a term first needs it.

use num_traits::One;

use super::cost::Cost;
use super::kronecker::divide_each;
use super::profile::{Profile, common_denominator, denominators_are_scattered};
use super::residues::{Factorial, Residues, Unlucky, remake};
use crate::base::budget;
use crate::number::kernel::digits;
use crate::number::kernel::entries::Source;
use crate::number::kernel::field::Field;
use crate::number::kernel::lanes::{Lanes, vectorised};
use crate::number::kernel::primes::Group;
use crate::number::kernel::relaxed::Factors;
use crate::number::kernel::remainder::Basis;
use crate::number::{Number, integer};

/// Cycles of work from which a second thread pays.
const PARALLEL_CYCLES: u64 = 1_000_000;
/// Cycles of work from which the budget is looked at, not just polled.
const HEAVY_CYCLES: u64 = 100_000;

/// `M` is what the multiplication in one group keeps between terms.
pub(super) struct Modular<M> {
    /// One for each factor, or the first alone for a square.
    pub profiles: [Profile; 2],
    square: bool,
    strands: Vec<Strand<M>>,
    basis: Option<&'static Basis>,
    unlucky: bool,
}

struct Strand<M> {
    group: &'static Group,
    residues: [Residues; 2],
    factorial: Factorial,
    memory: M,
}

/// One term, as the residue system needs to know it.
pub(super) struct Target {
    /// The sum of the positions, in the profiles, of the entries that meet.
    pub n: usize,
    /// The factorial that the term stands over.
    pub factorial: u32,
    /// How many numbers it has.
    pub width: usize,
    /// No number is a sum of more products than this.
    pub products: u64,
    /// An estimate of the multiplication's work in one group.
    pub cycles: u64,
    /// Whether that work uses every core by itself. Groups then take turns, and share its buffers.
    pub fills_cores: bool,
    /// Whether most terms read only the first and the latest numbers of each factor.
    pub reads_few: bool,
    pub cost: Cost,
}

impl<M: Default + Send> Modular<M> {
    pub fn new(square: bool) -> Self {
        let profiles = [Profile::new(), Profile::new()];
        Self { profiles, square, strands: Vec::new(), basis: None, unlucky: false }
    }

    /// How many profiles are in use.
    pub fn sides(&self) -> usize {
        if self.square { 1 } else { 2 }
    }

    /// Writes the numbers of a term whose residues `multiply` gives, or returns `None` if it
    /// is better taken directly.
    pub fn term(
        &mut self,
        target: &Target,
        numbers: &mut [Number],
        multiply: impl Fn(&mut M, Factors, &mut [Lanes]) + Sync,
    ) -> Option<()> {
        self.profiles.iter_mut().for_each(|profile| profile.coarsen_for(target.n));
        let profiles = &self.profiles[..self.sides()];
        let (left, right) = (&profiles[0], &profiles[profiles.len() - 1]);
        if self.unlucky || denominators_are_scattered(left, right, target.products) {
            return None;
        }
        let groups = Basis::groups_for(left.bound(right, target.n, target.products, target.factorial)?)?;
        if !target.cost.repays_residues(groups) {
            return None;
        }
        let basis = self.basis.filter(|basis| basis.groups() == groups).unwrap_or_else(|| Basis::get(groups));
        self.basis = Some(basis);
        let held = left.numbers.len() + right.numbers.len();
        let more = groups.saturating_sub(self.strands.len()) * held + groups * target.width;
        budget::abandon_on(budget::reserve((more * size_of::<Lanes>()) as u64));
        for index in self.strands.len()..groups {
            let (residues, factorial, memory) = Default::default();
            self.strands.push(Strand { group: Group::get(index), residues, factorial, memory });
        }
        let denominator = common_denominator(left, right);
        let mut denominator_digits = Vec::new();
        if !denominator.is_one() {
            digits::append(&mut denominator_digits, denominator.magnitude());
        }
        let job = Job { profiles, target, denominator: &denominator_digits, multiply };
        let (mut few, mut many) = ([Lanes::ZERO; 4], Vec::new());
        let residues = few.get_mut(..groups * target.width).unwrap_or_else(|| {
            many.resize(groups * target.width, Lanes::ZERO);
            &mut many
        });
        self.unlucky = job.run(&mut self.strands[..groups], residues).is_err();
        if self.unlucky {
            return None;
        }
        if let [number] = numbers {
            *number = Number::ratio(basis.integer(residues), denominator);
        } else {
            reconstruct(basis, residues, target.width, numbers);
            divide_each(numbers, &denominator);
        }
        numbers.iter().filter(|number| number.is_integer()).for_each(|number| integer::admit(number.bits()));
        Some(())
    }
}

/// The residues of number `k` are `width` apart, from index `k` on.
fn reconstruct(basis: &Basis, residues: &[Lanes], width: usize, numbers: &mut [Number]) {
    let groups = basis.groups() as u64;
    if numbers.len() > 1 && numbers.len() as u64 * (400 + 20 * groups * groups) >= PARALLEL_CYCLES {
        let (low, high) = numbers.split_at_mut(numbers.len() / 2);
        let rest = &residues[low.len()..];
        integer::join(|| reconstruct(basis, residues, width, low), || reconstruct(basis, rest, width, high));
        return;
    }
    let mut column = Vec::with_capacity(basis.groups());
    for (k, number) in numbers.iter_mut().enumerate() {
        budget::abandon_on(budget::poll());
        column.clear();
        column.extend(residues[k..].iter().step_by(width));
        *number = basis.integer(&mut column).into();
    }
}

/// The work of each group for one term.
struct Job<'a, F> {
    profiles: &'a [Profile],
    target: &'a Target,
    denominator: &'a [u64],
    multiply: F,
}

impl<F> Job<'_, F> {
    /// Writes, for each strand, the residues of the term times its factorial and denominator.
    fn run<M: Send>(&self, strands: &mut [Strand<M>], residues: &mut [Lanes]) -> Result<(), Unlucky>
    where
        F: Fn(&mut M, Factors, &mut [Lanes]) + Sync,
    {
        // The last strand is the furthest behind.
        let most = self.cycles(&strands[strands.len() - 1]);
        if let Some(split) = self.even_split(strands, most) {
            let (low, high) = strands.split_at_mut(split);
            let (front, back) = residues.split_at_mut(low.len() * self.target.width);
            let (first, second) = integer::join(|| self.run(low, front), || self.run(high, back));
            return first.and(second);
        }
        for (strand, residues) in strands.iter_mut().zip(residues.chunks_exact_mut(self.target.width)) {
            budget::abandon_on(if most >= HEAVY_CYCLES { budget::look() } else { budget::poll() });
            vectorised!(simd => {
                let mut outcome = Ok(());
                for (residues, profile) in strand.residues.iter_mut().zip(self.profiles) {
                    outcome = outcome.and(residues.extend(Field::new(simd, strand.group), profile, self.target.reads_few));
                }
                outcome
            })?;
            let (group, sides) = (strand.group, [0, self.profiles.len() - 1]);
            let remakes = sides
                .map(|side| move |start, out: &mut [Lanes]| remake(group, &self.profiles[side], start, out));
            let [left, right] =
                sides.map(|side| Source { entries: &strand.residues[side].entries, remake: &remakes[side] });
            (self.multiply)(&mut strand.memory, Factors { group, left, right }, residues);
            vectorised!(simd => {
                let field = Field::new(simd, strand.group);
                if self.target.factorial > 1 {
                    field.scale_each(residues, strand.factorial.get(field, self.target.factorial));
                }
                if !self.denominator.is_empty() {
                    field.scale_each(residues, field.residue(self.denominator));
                }
            });
        }
        Ok(())
    }

    /// Where to cut the strands between two threads, if their work is enough.
    fn even_split<M>(&self, strands: &[Strand<M>], most: u64) -> Option<usize> {
        if self.target.fills_cores || strands.len() < 2 || strands.len() as u64 * most < PARALLEL_CYCLES {
            return None;
        }
        let (total, mut before) = (strands.iter().map(|strand| self.cycles(strand)).sum::<u64>(), 0);
        let split = strands.iter().position(|strand| {
            let cycles = self.cycles(strand);
            before += cycles;
            2 * before - cycles >= total
        });
        (2 * (total - most.min(total)) >= PARALLEL_CYCLES)
            .then(|| split.unwrap_or(0).clamp(1, strands.len() - 1))
    }

    fn cycles<M>(&self, strand: &Strand<M>) -> u64 {
        let behind = strand.residues.iter().zip(self.profiles);
        self.target.cycles
            + behind.map(|(held, profile)| 2 * profile.digits_from(held.entries.len())).sum::<u64>()
    }
}
