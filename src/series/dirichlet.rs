//! Dirichlet series: sums of a(n)/n^s.
//!
//! A node computes all its terms up to a bound at once, and keeps them. They are sparse, so the factor
//! of a large prime in an Euler product costs a few terms. Powers, exp and log all come from
//! the power series of that function, since the kth power of a series without a first term starts at 2^k.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Coefficient, Series};
use crate::base::{Error, Limit, Result, budget, stack};
use crate::number::{Number, integer};
use crate::poly::{Variable, Variables};

/// Indices ascending, each with a coefficient other than zero.
type Terms = Rc<[(u64, Coefficient)]>;

/// The terms that are computed at first. After that their number grows by this factor.
const FIRST_BOUND: u64 = 32;
const GROWTH: u64 = 4;

/// `scale^-s` times a series with whole indices. So 2^s is held too, though it has no terms of its own.
#[derive(Clone)]
pub(crate) struct Dirichlet {
    scale: Number,
    node: Rc<Node>,
    /// Those of the coefficients.
    variables: Variables,
}

struct Node {
    rule: Option<Box<dyn Fn(u64) -> Result<Terms>>>,
    /// A bound, and the terms up to it.
    known: RefCell<(u64, Terms)>,
}

impl Drop for Node {
    fn drop(&mut self) {
        stack::drop_link(self.rule.take());
    }
}

impl Node {
    /// At least the terms up to the bound.
    fn terms(&self, bound: u64) -> Result<Terms> {
        let known = self.known.borrow().0;
        if let Some(rule) = self.rule.as_ref().filter(|_| known < bound) {
            let terms = stack::deeper(|| rule(bound))?;
            self.known.replace((bound, terms));
        }
        Ok(Rc::clone(&self.known.borrow().1))
    }
}

fn up_to(terms: &[(u64, Coefficient)], bound: u64) -> &[(u64, Coefficient)] {
    &terms[..terms.partition_point(|(index, _)| *index <= bound)]
}

/// Sums by index.
enum Tally {
    Sparse(FxHashMap<u64, Coefficient>),
    Dense(Vec<Coefficient>),
}

impl Tally {
    /// For about `count` terms with indices up to `bound`.
    fn new(count: usize, bound: u64) -> Self {
        if count as u64 >= bound / 8 {
            Self::Dense(vec![Coefficient::ZERO; bound as usize + 1])
        } else {
            Self::Sparse(FxHashMap::default())
        }
    }

    fn add(&mut self, index: u64, value: &Coefficient) -> Result<()> {
        budget::poll()?;
        let sum = match self {
            Self::Sparse(sums) => sums.entry(index).or_insert(Coefficient::ZERO),
            Self::Dense(sums) => &mut sums[index as usize],
        };
        *sum = sum.add(value)?;
        Ok(())
    }

    fn finish(self) -> Terms {
        let mut terms: Vec<_> = match self {
            Self::Sparse(sums) => sums.into_iter().filter(|(_, sum)| !sum.is_zero()).collect(),
            Self::Dense(sums) => (0..).zip(sums).filter(|(_, sum)| !sum.is_zero()).collect(),
        };
        terms.sort_unstable_by_key(|(index, _)| *index);
        terms.into()
    }
}

fn convolution(left: &[(u64, Coefficient)], right: &[(u64, Coefficient)], bound: u64) -> Result<Terms> {
    let mut tally = Tally::new(left.len().max(right.len()), bound);
    for (i, a) in up_to(left, bound) {
        up_to(right, bound / i).iter().try_for_each(|(j, b)| tally.add(i * j, &a.mul(b)?))?;
    }
    Ok(tally.finish())
}

fn not_a_series() -> Error {
    Error::new("this is no Dirichlet series: it has a term in 1/r^s whose r is not whole")
        .with_help("a divisor needs a first term whose index divides all others, as 1 does")
}

/// The terms or factors of an endless sum or product.
pub(crate) trait Parts: 'static {
    /// The parts after this many do not change a term up to the bound.
    fn count(&self, bound: u64) -> Result<u64>;

    fn part(&self, position: u64) -> Result<Dirichlet>;
}

impl Dirichlet {
    fn new(scale: Number, variables: Variables, rule: impl Fn(u64) -> Result<Terms> + 'static) -> Self {
        let node = Node { rule: Some(Box::new(rule)), known: RefCell::new((0, Rc::new([]))) };
        Self { scale, node: Rc::new(node), variables }
    }

    /// `value/base^s`, for a positive rational base.
    pub fn monomial(value: Coefficient, base: Number) -> Result<Self> {
        let variables = value.to_series()?.variables();
        let terms = (!value.is_zero()).then_some((1, value)).into_iter().collect();
        Ok(Self {
            scale: base,
            node: Rc::new(Node { rule: None, known: RefCell::new((u64::MAX, terms)) }),
            variables,
        })
    }

    /// `zeta(slope*s + shift)`
    pub fn zeta(slope: u32, shift: Series) -> Self {
        let (number, exponent) = (shift.as_constant().map(|shift| -&shift), shift.neg());
        Self::new(Number::ONE, shift.variables(), move |bound| {
            let term = |n: u64| match &number {
                Some(exponent) => Number::from_count(n).power(exponent).map(Coefficient::from),
                None => Series::from(Number::from_count(n)).pow_series(&exponent).map(Coefficient::from),
            };
            let indices =
                (1..).map_while(|n: u64| Some((n, n.checked_pow(slope).filter(|index| *index <= bound)?)));
            indices.map(|(n, index)| Ok((index, budget::poll().and_then(|()| term(n))?))).collect()
        })
    }

    pub fn variables(&self) -> Variables {
        self.variables
    }

    /// Its first coefficient, if all its indices are whole.
    pub fn first_term(&self) -> Result<Option<Coefficient>> {
        let whole = self.scale.is_integer().then(|| self.terms(1)).transpose()?;
        Ok(whole.map(|terms| terms.first().map_or(Coefficient::ZERO, |(_, value)| value.clone())))
    }

    /// The terms up to the bound, of the series divided by `unit^-s`.
    fn terms_over(&self, unit: &Number, bound: u64) -> Result<Terms> {
        let ratio = self.scale.divide(unit)?;
        if ratio.is_one() {
            let terms = self.node.terms(bound)?;
            return Ok(if terms.last().is_some_and(|(last, _)| *last > bound) {
                up_to(&terms, bound).into()
            } else {
                terms
            });
        }
        let reach = Number::from_count(bound).divide(&ratio)?.floor().and_then(|reach| reach.to_i64());
        let reach = reach.map_or(u64::MAX, |reach| reach as u64);
        if !ratio.is_integer() && self.node.rule.is_some() {
            Limit::Length.check(reach)?;
        }
        let moved = |(index, value): &(u64, Coefficient)| {
            Ok((
                (&Number::from_count(*index) * &ratio).to_i64().ok_or_else(not_a_series)? as u64,
                value.clone(),
            ))
        };
        up_to(&self.node.terms(reach)?, reach).iter().map(moved).collect()
    }

    fn terms(&self, bound: u64) -> Result<Terms> {
        self.terms_over(&Number::ONE, bound)
    }

    pub fn add(&self, other: &Self) -> Result<Self> {
        let (Some((a, b)), Some((c, d))) = (self.scale.fraction(), other.scale.fraction()) else {
            return Err(not_a_series());
        };
        let unit = Number::ratio(integer::gcd(&(&*a * &*d), &(&*c * &*b)), &*b * &*d);
        let parts = [self.clone(), other.clone()];
        Ok(Self::new(unit.clone(), self.variables.union(other.variables)?, move |bound| {
            let (left, right) = (parts[0].terms_over(&unit, bound)?, parts[1].terms_over(&unit, bound)?);
            let mut tally = Tally::new(left.len() + right.len(), bound);
            left.iter().chain(&*right).try_for_each(|(index, value)| tally.add(*index, value))?;
            Ok(tally.finish())
        }))
    }

    pub fn mul(&self, other: &Self) -> Result<Self> {
        let (left, right) = (Rc::clone(&self.node), Rc::clone(&other.node));
        Ok(Self::new(&self.scale * &other.scale, self.variables.union(other.variables)?, move |bound| {
            convolution(&left.terms(bound)?, &right.terms(bound)?, bound)
        }))
    }

    /// Changes each coefficient by a function of its index.
    pub fn map_terms(&self, change: impl Fn(&Number, &Coefficient) -> Result<Coefficient> + 'static) -> Self {
        let (node, scale) = (Rc::clone(&self.node), self.scale.clone());
        Self::new(self.scale.clone(), self.variables, move |bound| {
            let terms = node.terms(bound)?;
            let changed = terms
                .iter()
                .map(|(index, value)| Ok((*index, change(&(&scale * &Number::from_count(*index)), value)?)));
            changed
                .filter(
                    |term: &Result<_>| !matches!(term, Ok((_, Coefficient::Number(zero))) if zero.is_zero()),
                )
                .collect()
        })
    }

    /// The same series, with the index of its first term as its scale.
    fn starting_at_one(&self) -> Result<Self> {
        let mut bound = 1;
        loop {
            match self.node.terms(bound)?.first() {
                Some((1, _)) => return Ok(self.clone()),
                Some((first, _)) => {
                    let (source, scale) = (self.clone(), &self.scale * &Number::from_count(*first));
                    return Ok(Self::new(scale.clone(), self.variables, move |bound| {
                        source.terms_over(&scale, bound)
                    }));
                }
                None if self.node.rule.is_none() => return Err(Error::division_by_zero()),
                None => Limit::Search.check(bound)?,
            }
            bound *= 2;
        }
    }

    pub fn pow(&self, exponent: &Coefficient) -> Result<Self> {
        if let Some(count @ 1..) = exponent.as_number().and_then(Number::to_i64).filter(|count| *count <= 4) {
            return (1..count).try_fold(self.clone(), |power, _| power.mul(self));
        }
        let base = self.starting_at_one()?;
        if let Some(count @ -4..0) = exponent.as_number().and_then(Number::to_i64) {
            return base.reciprocal()?.pow(&(-count).into());
        }
        let scale = match exponent.as_number() {
            _ if base.scale.is_one() => Number::ONE,
            number => number
                .map(|number| base.scale.power(number))
                .transpose()?
                .filter(Number::is_rational)
                .ok_or_else(not_a_series)?,
        };
        let (unit, exponent) = (Self { scale: Number::ONE, ..base }, exponent.to_series()?);
        Ok(Self { scale, ..unit.apply(|series| series.pow_series(&exponent))? })
    }

    /// Of a series whose node starts at 1. Each term is final by the time that it is spread to its multiples.
    fn reciprocal(&self) -> Result<Self> {
        let (node, unit) = (Rc::clone(&self.node), Coefficient::ONE.div(&self.node.terms(1)?[0].1)?);
        Ok(Self::new(self.scale.inverse()?, self.variables, move |bound| {
            let (divisor, mut terms) = (node.terms(bound)?, Vec::new());
            let rest = up_to(&divisor[1..], bound);
            let mut due = BTreeMap::from([(1, Coefficient::from(-1))]);
            let mut sums =
                vec![Coefficient::ZERO; if rest.len() as u64 >= bound / 64 { bound as usize + 1 } else { 0 }];
            let mut indices = 2..sums.len() as u64;
            while let Some((index, sum)) = due.pop_first().or_else(|| {
                indices.next().map(|n| (n, std::mem::replace(&mut sums[n as usize], Coefficient::ZERO)))
            }) {
                let term = sum.mul(&unit)?.neg();
                for (step, weight) in up_to(rest, bound / index).iter().filter(|_| !term.is_zero()) {
                    budget::poll()?;
                    let sum = sums
                        .get_mut((index * step) as usize)
                        .unwrap_or_else(|| due.entry(index * step).or_insert(Coefficient::ZERO));
                    *sum = sum.add(&term.mul(weight)?)?;
                }
                terms.extend((!term.is_zero()).then_some((index, term)));
            }
            Ok(terms.into())
        }))
    }

    /// A function that has a power series around the first coefficient.
    pub fn apply(&self, function: impl Fn(&Series) -> Result<Series>) -> Result<Self> {
        let first = self.terms(1)?.first().map_or(Coefficient::ZERO, |(_, value)| value.clone());
        let step = Variable::S.put_before(self.variables);
        let origin = Series::from(step).add(&first.to_series()?)?;
        let taylor = function(
            &self.variables.modulus().map_or(Ok(origin.clone()), |modulus| origin.modulo(modulus))?,
        )?;
        if taylor.variables().contains(step) && taylor.pole()?.is_some() {
            return Err(not_a_series());
        }
        let (source, variables) = (self.clone(), self.variables.union(taylor.variables().without(step))?);
        Ok(Self::new(Number::ONE, variables, move |bound| {
            let terms = source.terms(bound)?;
            let rest = &terms[up_to(&terms, 1).len()..];
            let (mut tally, mut power): (_, Terms) =
                (Tally::new(rest.len(), bound), Rc::new([(1, Coefficient::ONE)]));
            for order in 0..=i64::from(bound.ilog2()) {
                let weight = taylor.coefficient_in(step, order)?;
                power.iter().try_for_each(|(index, value)| tally.add(*index, &value.mul(&weight)?))?;
                power = convolution(&power, rest, bound)?;
                if power.is_empty() && variables.modulus().is_none() {
                    break;
                }
            }
            Ok(tally.finish())
        }))
    }

    pub fn endless_sum(parts: impl Parts, variables: Variables) -> Self {
        Self::new(Number::ONE, variables, move |bound| {
            let count = parts.count(bound)?;
            let mut tally = Tally::new(count as usize, bound);
            for position in 0..count {
                budget::poll()?;
                parts
                    .part(position)?
                    .terms(bound)?
                    .iter()
                    .try_for_each(|(index, value)| tally.add(*index, value))?;
            }
            Ok(tally.finish())
        })
    }

    pub fn endless_product(parts: impl Parts, variables: Variables) -> Self {
        Self::new(Number::ONE, variables, move |bound| {
            let mut product = vec![Coefficient::ZERO; bound as usize + 1];
            product[1] = Coefficient::ONE;
            for position in 0..parts.count(bound)? {
                budget::poll()?;
                let factor = parts.part(position)?.terms(bound)?;
                let (first, rest) = factor.split_at(up_to(&factor, 1).len());
                let first = first.first().map_or(Coefficient::ZERO, |(_, value)| value.clone());
                let is_one = first.as_number().is_some_and(|first| first.lift().is_one());
                // From the top down, so that each entry is read before it is changed.
                let reach = if is_one { rest.first().map_or(0, |(least, _)| bound / least) } else { bound };
                for index in (1..=reach as usize).rev() {
                    let value = product[index].clone();
                    for (step, weight) in
                        up_to(rest, bound / index as u64).iter().filter(|_| !value.is_zero())
                    {
                        budget::poll()?;
                        let place = index * *step as usize;
                        product[place] = product[place].add(&value.mul(weight)?)?;
                    }
                    product[index] = value.mul(&first)?;
                }
            }
            Ok(Tally::Dense(product).finish())
        })
    }

    /// The series with term n at x^n.
    pub fn to_series(&self) -> Result<Series> {
        if self.variables.contains(Variable::X) {
            return Err(Error::new(
                "the coefficients of a Dirichlet series cannot have x in them, since term n is put at x^n",
            )
            .with_help("use another variable or a parameter"));
        }
        let (source, known) = (self.clone(), RefCell::new((FIRST_BOUND, self.terms(FIRST_BOUND)?)));
        Ok(Series::from_rule(self.variables.merged(Variable::X.into()), 1, move |n| {
            let bound = known.borrow().0;
            if n as u64 > bound {
                let further = (bound * GROWTH)
                    .min(budget::next_length(n as u64).max(2 * bound))
                    .min(Limit::Length.get().max(n as u64));
                let terms = source.terms(further)?;
                known.replace((further, terms));
            }
            let terms = &known.borrow().1;
            Ok(terms
                .binary_search_by_key(&(n as u64), |(index, _)| *index)
                .map_or(Coefficient::ZERO, |place| terms[place].1.clone()))
        }))
    }
}
