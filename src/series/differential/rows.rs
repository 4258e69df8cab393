//! The rows of a triangle from a few earlier ones, where its series obeys a linear partial differential equation.

use std::cell::OnceCell;

use super::field::Field;
use crate::base::{Result, budget, error::attempt};
use crate::number::{Number, Scaled, convolution, integer, special};
use crate::poly::differential::Effort;
use crate::poly::{Polynomial, Variable};
use crate::series::{Coefficient, Node, Recipe, Term};

/// Earlier rows cost less than the derivation.
const FIRST_ROW: i64 = 32;
const EFFORT: Effort = Effort { generators: 6, terms: 150, degree: 24, takes_irrationals: false };

/// `weight(y)` times row `n - lag`, as it stands in a derivative of the series.
struct Summand {
    lag: i64,
    /// How often the series is differentiated in the first variable.
    order: u64,
    /// Whether it is differentiated in the second.
    is_across: bool,
    weight: Vec<Number>,
}

struct RowRecurrence {
    summands: Vec<Summand>,
    variable: Variable,
    valid_from: i64,
}

#[derive(Default)]
pub(in crate::series) struct RowShortcut(OnceCell<Option<Box<RowRecurrence>>>);

fn derive(node: &Node) -> Result<Option<RowRecurrence>> {
    let (Some(first), Some(variable)) = (node.variables.first(), node.variables.second()) else {
        return Ok(None);
    };
    let mut field = Field::new(node.variables, EFFORT);
    let series = field.of_node(node)?;
    let slope = field.extension.derivative(&series, 0)?;
    // Each value with its order in the first variable, and whether it is a derivative in the second.
    let (mut values, mut kinds) = (vec![Number::ONE.into(), series.clone()], vec![(0, false)]);
    let mut factors = field.extension.relation(&values)?;
    for kind in [(1, false), (0, true), (2, false)] {
        let value = match kind {
            _ if factors.is_some() => break,
            (1, _) => Ok(slope.clone()),
            (0, _) => field.extension.derivative(&series, 1),
            _ => field.extension.derivative(&slope, 0),
        };
        if let Some(value) = attempt(value)? {
            values.push(value);
            kinds.push(kind);
            factors = field.extension.relation(&values)?;
        }
    }
    let Some(factors) = factors else { return Ok(None) };
    let mut summands = Vec::new();
    for (factor, (order, is_across)) in factors[1..].iter().zip(kinds) {
        for (power, row) in factor.rows(first) {
            summands.push(Summand {
                lag: power - order as i64,
                order,
                is_across,
                weight: row.to_dense(variable)?,
            });
        }
    }
    let least = summands.iter().map(|summand| summand.lag).min().unwrap_or(0);
    summands.iter_mut().for_each(|summand| summand.lag -= least);
    let is_explicit = summands.iter().all(|summand| summand.lag > 0 || !summand.is_across);
    Ok(is_explicit.then(|| RowRecurrence {
        summands,
        variable,
        valid_from: factors[0].degree(first) - least + 1,
    }))
}

impl RowRecurrence {
    fn row(&self, node: &Node, n: i64) -> Result<Option<Term>> {
        let (mut lead, mut earlier) = (Vec::new(), Vec::new());
        for summand in &self.summands {
            let factor = special::falling(&(n - summand.lag).into(), summand.order)?;
            if summand.lag == 0 {
                lead.push(Polynomial::from_dense(self.variable, summand.weight.clone()).scale(&-&factor));
                continue;
            }
            let Scaled { value, factorial } = node.term(n - summand.lag)?;
            let row = value.to_quotient().and_then(|row| row.as_polynomial().cloned());
            let Some(row) = row.filter(|row| row.degree(self.variable) <= 64 * (row.term_count() as i64 + n))
            else {
                return Ok(None);
            };
            earlier.push((summand, factor, row.to_dense(self.variable)?, factorial));
        }
        let lead = Polynomial::sum(lead)?;
        if lead.is_zero() {
            return Ok(None);
        }
        let factorial = if earlier.iter().any(|(.., factorial)| *factorial > 0) { n as u32 } else { 0 };
        // Each weight, with the power of the variable by which it moves its row.
        let mut weights = Vec::new();
        for (summand, factor, row, own) in &earlier {
            let factor = factor * &integer::range_product(u64::from(*own) + 1, factorial.into()).into();
            let terms =
                summand.weight.iter().enumerate().filter(|(_, weight)| !weight.is_zero() && !row.is_empty());
            weights.extend(terms.map(|(shift, weight)| (weight * &factor, shift, summand.is_across, row)));
        }
        let unit = lead.lowest_coefficient();
        let divided = weights.iter().map(|(weight, ..)| weight.divide(&unit)).collect::<Result<Vec<_>>>()?;
        let cancels = divided.iter().all(Number::is_integer);
        if cancels {
            weights.iter_mut().zip(divided).for_each(|(weight, divided)| weight.0 = divided);
        }
        let width = weights.iter().map(|(_, shift, _, row)| shift + row.len()).max().unwrap_or(0);
        let mut pairs = Vec::new();
        let entries = (0..width).map(|power| {
            budget::poll()?;
            pairs.clear();
            for (weight, shift, is_across, row) in &weights {
                let place = power.checked_sub(*shift).map(|place| place + usize::from(*is_across));
                if let Some((place, entry)) = place.and_then(|place| Some((place as i64, row.get(place)?))) {
                    pairs.push((if *is_across { weight * &place.into() } else { weight.clone() }, entry));
                }
            }
            let sum = convolution::dot(pairs.iter().map(|(weight, entry)| (weight, *entry)));
            if cancels { Ok(sum) } else { sum.divide(&unit) }
        });
        let row = Coefficient::from(Polynomial::from_dense(self.variable, entries.collect::<Result<_>>()?));
        let value = row.div(&lead.scale(&unit.inverse()?).into())?;
        Ok(Some(Scaled { value, factorial }))
    }
}

impl Node {
    /// The next row, where a recurrence gives it sooner than a convolution does.
    #[inline]
    pub(in crate::series) fn row_by_recurrence(&self, n: i64) -> Result<Option<Term>> {
        if n < FIRST_ROW || self.variables.count() != 2 || self.is_rational || self.settled() != n {
            return Ok(None);
        }
        if self.row_shortcut.0.get().is_none() {
            let convolves = match &self.recipe {
                Recipe::Product(a, b) => a.as_quotient().is_none() && b.as_quotient().is_none(),
                Recipe::Quotient(_, a) | Recipe::Log(a) => a.as_quotient().is_none(),
                Recipe::Power(..) | Recipe::Exp(_) | Recipe::Solution(..) | Recipe::Composition(..) => true,
                _ => false,
            };
            let derived = if convolves { attempt(derive(self))?.flatten() } else { None };
            self.row_shortcut.0.get_or_init(|| derived.map(Box::new));
        }
        match self.row_shortcut.0.get() {
            Some(Some(recurrence)) if n >= recurrence.valid_from => recurrence.row(self, n),
            _ => Ok(None),
        }
    }
}
