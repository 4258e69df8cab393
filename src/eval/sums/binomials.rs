//! Reads the term of an endless sum or product as a product of binomials, without making any series.

use std::rc::Rc;

use super::indices;
use crate::base::{Result, budget, error::attempt, stack};
use crate::eval::interpret::environment::Environment;
use crate::eval::interpret::expression::evaluate;
use crate::eval::interpret::words;
use crate::eval::resolve::code::{Code, Indexed, Kind, Level};
use crate::eval::value::Value;
use crate::eval::value::symbolic::Indices;
use crate::number::Number;
use crate::poly::{Quotient, Variables};
use crate::series::infinite::binomials::Binomials;
use crate::series::infinite::table::Monomial;
use crate::syntax::tree::{IndexedOperator, ProductOperator, Sign};

macro_rules! known {
    ($reading:expr) => {
        match $reading {
            Some(value) => value,
            None => return Ok(None),
        }
    };
}

/// A finite product in the term whose factor does not depend on the outer index.
struct Run {
    indexed: Rc<Indexed>,
    environment: Environment,
    indices: std::ops::Range<i64>,
    power: Number,
}

pub(super) struct Reader {
    variables: Variables,
    found: Binomials,
    /// The level of the outer index, and the runs that are left unread.
    runs: Option<(Level, Vec<Run>)>,
}

impl Reader {
    fn new(variables: Variables) -> Self {
        Self { variables, found: Binomials::ONE, runs: None }
    }

    /// An error is left for the general route to report.
    pub fn term(term: &Code, environment: &Environment, variables: Variables) -> Result<Option<Binomials>> {
        let mut reader = Self::new(variables);
        Ok(attempt(reader.read(term, &Number::ONE, environment))?.flatten().map(|()| reader.found))
    }

    fn monomial(&self, code: &Code, environment: &Environment) -> Result<Option<Monomial>> {
        let within = |part: &Code| stack::deeper(|| self.monomial(part, environment));
        match &code.kind {
            Kind::Power(base, exponent) => {
                let (base, exponent) = (known!(within(base)?), known!(self.number(exponent, environment)?));
                base.pow(known!(exponent.to_i64()))
            }
            Kind::Product(first, factors) => {
                let mut product = known!(within(first)?);
                for (operator, factor) in factors {
                    let factor = known!(within(factor)?.filter(|_| operator.is_plain()));
                    let factor =
                        if *operator == ProductOperator::Over { known!(factor.pow(-1)?) } else { factor };
                    product = known!(product.times(&factor));
                }
                Ok(Some(product))
            }
            Kind::Sum(terms) if let [(sign, only)] = &terms[..] => {
                Ok(within(only)?.map(|own| signed(own, *sign)))
            }
            _ => Ok(self
                .terms(code, environment)?
                .and_then(|(first, second)| second.is_none().then_some(first))),
        }
    }

    /// Only code that is cheap is evaluated, since the general route may have to do so again.
    fn value(&self, code: &Code, environment: &Environment) -> Result<Option<Value>> {
        let is_cheap = matches!(code.kind, Kind::Constant(_) | Kind::Local(_) | Kind::Invariant { .. })
            || !code.traits.may_work_on_series()
                && (code.traits.uses.are_below(2) || environment.is_free_of_series(code.traits));
        is_cheap.then(|| evaluate(code, environment)).transpose()
    }

    #[inline]
    fn number(&self, code: &Code, environment: &Environment) -> Result<Option<Number>> {
        if let Some(word) = words::try_word(code, environment) {
            return word.map(|word| Some(word.into()));
        }
        Ok(if let Some(Value::Number(number)) = self.value(code, environment)? { Some(number) } else { None })
    }

    /// The one or two terms of a value.
    fn terms(&self, code: &Code, environment: &Environment) -> Result<Option<(Monomial, Option<Monomial>)>> {
        Ok(match known!(self.value(code, environment)?) {
            Value::Number(coefficient) if self.admits(&coefficient) => {
                Some((Monomial { coefficient, ..Monomial::ONE }, None))
            }
            Value::Series(series)
                if series.modulus().is_none_or(|own| self.variables.modulus() == Some(own)) =>
            {
                let polynomial = known!(series.as_quotient().and_then(Quotient::as_polynomial));
                match polynomial.terms().next() {
                    // The common case, which needs no list.
                    Some((powers, number))
                        if polynomial.term_count() == 1
                            && polynomial.variables() == self.variables
                            && self.variables.count() == 1 =>
                    {
                        Some((Monomial { coefficient: number.clone(), first: powers[0], second: 0 }, None))
                    }
                    _ if polynomial.term_count() > 2 => None,
                    _ => {
                        let mut terms = known!(Monomial::all_of(polynomial, self.variables)).into_iter();
                        terms.next().map(|first| (first, terms.next()))
                    }
                }
            }
            _ => None,
        })
    }

    fn admits(&self, number: &Number) -> bool {
        !number.is_transcendental()
            && number.modulus().is_none_or(|own| self.variables.modulus() == Some(&own))
    }

    fn read(&mut self, code: &Code, power: &Number, environment: &Environment) -> Result<Option<()>> {
        stack::deeper(|| match &code.kind {
            Kind::Product(first, factors) if factors.iter().all(|(operator, _)| operator.is_plain()) => {
                // A root of a product need not be the product of the roots.
                known!(power.is_integer().then_some(()));
                known!(self.read(first, power, environment)?);
                for (operator, factor) in factors {
                    let power = if *operator == ProductOperator::Over { -power } else { power.clone() };
                    known!(self.read(factor, &power, environment)?);
                }
                Ok(Some(()))
            }
            Kind::Power(base, exponent) if power.is_integer() => {
                let exponent = known!(self.number(exponent, environment)?.filter(Number::is_rational));
                self.read(base, &(power * &exponent), environment)
            }
            Kind::Sum(terms) if let [(a, first), (b, second)] = &terms[..] => {
                let (first, second) =
                    (known!(self.monomial(first, environment)?), known!(self.monomial(second, environment)?));
                self.include((signed(first, *a), Some(signed(second, *b))), power)
            }
            Kind::Sum(terms)
                if let [(sign, only)] = &terms[..]
                    && power.is_integer() =>
            {
                known!(self.include((signed(Monomial::ONE, *sign), None), power)?);
                self.read(only, power, environment)
            }
            Kind::Indexed(indexed) if indexed.operator == IndexedOperator::Product && power.is_integer() => {
                let Indices::Between(Some(Value::Number(first)), Some(Value::Number(last))) =
                    indices(indexed, environment)?
                else {
                    return Ok(None);
                };
                let (first, last) =
                    (known!(first.to_i64()), known!(last.to_i64().filter(|last| *last < i64::MAX)));
                let environment = environment.with_invariants(indexed.level);
                let run = Run {
                    indexed: Rc::clone(indexed),
                    environment,
                    indices: first..first.max(last + 1),
                    power: power.clone(),
                };
                match &mut self.runs {
                    Some((level, runs)) if !indexed.body.traits.uses.may_have(*level) => {
                        runs.push(run);
                        Ok(Some(()))
                    }
                    _ => self.read_run(&run, run.indices.clone(), power),
                }
            }
            _ => self.include(known!(self.terms(code, environment)?), power),
        })
    }

    fn read_run(&mut self, run: &Run, indices: std::ops::Range<i64>, power: &Number) -> Result<Option<()>> {
        crate::base::Limit::Length.check(indices.end.saturating_sub(indices.start).max(0) as u64)?;
        let runs = self.runs.take();
        for index in indices {
            budget::poll()?;
            known!(self.read(
                &run.indexed.body,
                power,
                &run.environment.with(run.indexed.level + 1, index)
            )?);
        }
        self.runs = runs;
        Ok(Some(()))
    }

    /// Multiplies by a power of the sum of one or two terms.
    fn include(
        &mut self,
        (mut lead, mut other): (Monomial, Option<Monomial>),
        power: &Number,
    ) -> Result<Option<()>> {
        let rank = |term: &Monomial| (term.coefficient.is_zero(), term.first);
        if let Some(other) = other.as_mut().filter(|other| rank(other) < rank(&lead)) {
            std::mem::swap(other, &mut lead);
        }
        let other = other.filter(|term| !term.coefficient.is_zero());
        match other {
            Some(other) if (other.first, other.second) == (lead.first, lead.second) => {
                lead.coefficient = &lead.coefficient + &other.coefficient;
            }
            Some(other) if other.first == lead.first => return Ok(None),
            Some(other) if lead == Monomial::ONE => self.found.factors.push((other, power.clone())),
            Some(other) => {
                self.found.factors.push((known!(other.times(&known!(lead.pow(-1)?))), power.clone()))
            }
            None => {}
        }
        // Zero may be a divisor of a divisor, which is an error all the same.
        if lead != Monomial::ONE {
            known!((!lead.coefficient.is_zero() || self.runs.is_some() && power.is_one()).then_some(()));
            self.found.lead = known!(self.found.lead.times(&known!(lead.pow(known!(power.to_i64()))?)));
        }
        Ok(Some(()))
    }
}

fn signed(term: Monomial, sign: Sign) -> Monomial {
    if sign == Sign::Plus { term } else { Monomial { coefficient: -&term.coefficient, ..term } }
}

/// Reads one summand after another, and of each finite product only the factors that come or go.
pub(super) struct Cursor {
    variables: Variables,
    level: Level,
    factors: Vec<(Monomial, Number)>,
    runs: Vec<Run>,
    /// The lead of those runs.
    lead: Monomial,
}

impl Cursor {
    pub fn new(variables: Variables, level: Level) -> Self {
        Self { variables, level, factors: Vec::new(), runs: Vec::new(), lead: Monomial::ONE }
    }

    pub fn change(&mut self, term: &Code, environment: &Environment) -> Result<Option<Binomials>> {
        let mut reader = Reader { runs: Some((self.level, Vec::new())), ..Reader::new(self.variables) };
        known!(reader.read(term, &Number::ONE, environment)?);
        let runs = reader.runs.map(|(_, runs)| runs).unwrap_or_default();
        let (mut change, mut earlier) = (Reader::new(self.variables), std::mem::take(&mut self.runs));
        for run in &runs {
            let is_kept = |old: &Run| {
                Rc::ptr_eq(&old.indexed, &run.indexed)
                    && old.power == run.power
                    && old.indices.start.max(run.indices.start) <= old.indices.end.min(run.indices.end)
            };
            let (new, undone) = (&run.indices, -&run.power);
            let old = earlier
                .iter()
                .position(is_kept)
                .map_or(new.start..new.start, |place| earlier.remove(place).indices);
            for (indices, power) in [
                (new.start..old.start, &run.power),
                (old.end..new.end, &run.power),
                (old.start..new.start, &undone),
                (new.end..old.end, &undone),
            ] {
                known!(change.read_run(run, indices, power)?);
            }
        }
        for gone in &earlier {
            known!(change.read_run(gone, gone.indices.clone(), &-&gone.power)?);
        }
        self.lead = known!(self.lead.times(&change.found.lead));
        let gone = std::mem::replace(&mut self.factors, reader.found.factors)
            .into_iter()
            .map(|(term, power)| (term, -&power));
        let factors =
            change.found.factors.into_iter().chain(gone).chain(self.factors.iter().cloned()).collect();
        self.runs = runs;
        Ok(self.lead.times(&reader.found.lead).map(|lead| Binomials { lead, factors }))
    }
}
