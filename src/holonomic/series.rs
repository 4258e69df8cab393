//! The recurrence of a series, by its equation or by what is known of its terms.

use std::rc::Rc;

use super::equation::has_index;
use super::hypergeometric::{Shape, multiplied};
use super::operator::{Operator, linear};
use super::tower::Tower;
use super::{Expression, Function, Holonomic, Kind, N, Source, not_holonomic, within_search};
use crate::base::{Error, Result, error::attempt};
use crate::poly::{Quotient, Variable, Variables};
use crate::series::{Construction, Reading, Series};

/// What the maker of a series knows of it beyond its recipe.
pub(crate) enum Description {
    /// Its term `n`, from where it starts.
    Terms(Expression),
    /// The same series with a better recipe.
    Equal(Series),
}

struct Describer(Box<dyn Fn() -> Result<Description>>);

/// The series, with a description that is worked out if it is needed.
pub(crate) fn described(series: &Series, describe: impl Fn() -> Result<Description> + 'static) -> Series {
    series.with_description(Rc::new(Describer(Box::new(describe))))
}

/// The series in this variable whose terms from `start` on are those of the formula.
pub(crate) fn series_of(term: &Expression, variable: Variable, start: i64) -> Result<Series> {
    let symbols = term.symbols(start)?;
    if symbols.first().is_some_and(|first| first <= variable) {
        return Err(Error::new(format!(
            "as a series in {variable}, a sequence cannot have {} in its terms",
            symbols.first().unwrap_or(variable)
        ))
        .with_help("write them in a later variable, such as y"));
    }
    let (variables, own, description) = (symbols.merged(variable.into()), term.clone(), term.clone());
    let rule = move |n| match own.term(n)? {
        term if term.variables().merged(variables) == variables => Ok(term.into()),
        _ => Err(Error::new("a symbol turns up only in later terms of this sequence")),
    };
    Ok(described(&Series::from_rule(variables, start, rule), move || {
        Ok(Description::Terms(description.clone()))
    }))
}

pub(super) fn term_of(series: &Series, n: i64) -> Result<Quotient> {
    let term = series.coefficient(n)?.to_series()?.exact()?;
    term.ok_or_else(|| {
        Error::new("the rows of this series are endless")
            .with_help("a recurrence needs rows that are polynomials or quotients")
    })
}

impl Expression {
    /// The symbols in its form and in its terms from this index on.
    pub fn symbols(&self, start: i64) -> Result<Variables> {
        const SAMPLED: i64 = 6;
        let (mut symbols, mut waiting) = (Variables::NONE, vec![self]);
        while let Some(part) = waiting.pop() {
            let own = part.as_polynomial().into_iter().flat_map(|polynomial| polynomial.variables().iter());
            symbols = symbols.merged(own.filter(|symbol| !part.has(*symbol)).collect());
            waiting.extend(part.kind().children());
        }
        (start..start + SAMPLED).try_fold(symbols, |all, n| {
            Ok(attempt(self.term(n))?.map_or(all, |term| all.merged(term.variables())))
        })
    }

    /// The sum of its terms from 0 on, where each is a sequence times a power of one quotient in the variable.
    pub fn as_power_series(&self, variable: Variable) -> Result<Series> {
        if let Kind::Sum(parts) = self.kind() {
            return Series::sum(
                parts.iter().map(|part| part.as_power_series(variable)).collect::<Result<_>>()?,
            );
        }
        let refusal = || not_holonomic("the form of this endless sum");
        let (mut first, mut ratio, mut others) = (Quotient::from(1), Quotient::from(1), Vec::new());
        for factor in self.factors() {
            match (factor.as_polynomial(), Shape::of(&factor)?) {
                _ if !factor.symbols(0)?.contains(variable) => others.push(factor),
                (Some(polynomial), _) => {
                    let lead = polynomial.leading(N)?;
                    others.push(polynomial.div(&lead)?.into());
                    first = first.mul(&lead)?;
                }
                (_, Some(shape)) if shape.factorials.is_empty() => {
                    ratio = ratio.mul(&multiplied(&shape.ratio(N, 1)?.ok_or_else(refusal)?)?)?;
                    first = first.mul(&factor.term(0)?)?;
                }
                _ => return Err(refusal()),
            }
        }
        series_of(&Self::product(others)?, variable, 0)?.compose(&ratio.into())?.mul(&first.into())
    }

    /// The coefficient of a power of the first variable.
    pub fn coefficient(series: &Series, index: Expression) -> Result<Self> {
        if series.variables().contains(N) && series.variable() != N {
            return Err(has_index());
        }
        let (own, derived) = (series.clone(), series.clone());
        Self::new(Kind::Entry(
            Source::new(move |n| term_of(&own, n), move || Holonomic::of_series(&derived)),
            index,
        ))
    }
}

/// What follows from the way in which the node of a series was made from the terms of others.
fn description(core: &Series) -> Result<Option<Description>> {
    let term = |source: &Series| match source.variables().first() {
        Some(first) if first != core.variable() => Err(not_holonomic("the form of this series")),
        _ => Expression::coefficient(source, N.into()),
    };
    Ok(Some(match core.construction() {
        Construction::Described(ref any) if let Some(Describer(describe)) = any.downcast_ref() => describe()?,
        Construction::Compressed(source, factor) => {
            let class = |offset: i64| Expression::coefficient(&source, linear(factor, offset)?.into());
            for offset in 1..factor {
                if !super::of_sequences(&class(offset)?, &0.into())?.holds {
                    return Err(not_holonomic("a series with fractional powers"));
                }
            }
            Description::Terms(class(0)?)
        }
        Construction::Same(source) => Description::Equal(source),
        Construction::Hadamard(a, b) => Description::Terms(term(&a)?.mul(&term(&b)?)?),
        Construction::TimesFactorial(source, power) => match source.undone(power) {
            Some(original) => Description::Equal(original),
            None => Description::Terms(
                Expression::call(Function::Factorial, &[N.into()])?
                    .pow(&power.into())?
                    .mul(&term(&source)?)?,
            ),
        },
        _ => return Ok(None),
    }))
}

/// How a differential field is to take a node whose recipe it cannot follow.
pub(super) fn reading(core: &Series) -> Result<Option<Reading>> {
    Ok(match description(core)? {
        Some(Description::Equal(series)) => Some(Reading::Equal(series)),
        Some(Description::Terms(_)) => {
            let (sequence, variable) = (Holonomic::of_series(core)?, core.variable());
            Some(match sequence.generating_function(variable, core.start()?)? {
                Some(quotient) => Reading::Equal(quotient.into()),
                None => Reading::Equation(sequence.equation(variable, core.start()?)?),
            })
        }
        None => None,
    })
}

impl Holonomic {
    /// That of the coefficients of the powers of its first variable.
    pub fn of_series(series: &Series) -> Result<Self> {
        if series.modulus().is_some() {
            return Err(Error::new("formulas and proofs need exact coefficients, but these are residues")
                .with_help("work with the series before it is reduced"));
        }
        let own = series.clone();
        let terms = Rc::new(move |n| term_of(&own, n));
        if let Some(quotient) = series.as_quotient() {
            let (variable, below) = (series.variable(), quotient.denominator());
            let (low, high) = (below.valuation(variable), below.degree(variable));
            within_search("the order of the equation", (high - low) as u64, (2, 1))?;
            let operator =
                Operator((low..=high).rev().map(|power| below.coefficient(variable, power)).collect());
            return Self::new(operator, (quotient.numerator().degree(variable) + 1 - high).max(0), terms);
        }
        if let Some((scale, shift, core)) = series.as_shifted_node()
            && let Some(description) = description(&core)?
        {
            let (own, start) = match description {
                Description::Terms(term) => (Self::of(&term)?, core.start()?),
                Description::Equal(other) if other.variable() == core.variable() => {
                    (crate::base::stack::deeper(|| Self::of_series(&other))?, 0)
                }
                Description::Equal(_) => return Err(not_holonomic("the form of this series")),
            };
            let operator = Operator(
                own.operator.at(&linear(1, -shift)?)?.iter().map(|part| part.numerator().clone()).collect(),
            );
            let moved = Self::new(operator, (own.from.max(start) + shift).max(0), terms)?;
            return if scale.is_zero() { moved.minimised() } else { moved.extended_to_earliest() };
        }
        Self::of_equation(&Tower::of(series)?.equation()?, terms)?.minimised()
    }
}

/// The quotient of polynomials that a series can be proven to be.
pub(crate) fn as_quotient(series: &Series) -> Result<Option<Quotient>> {
    if let Some(quotient) = series.exact()? {
        return Ok(Some(quotient));
    }
    let derived = || {
        let tower = Tower::of(series)?;
        match tower.as_quotient() {
            Some(quotient) => Ok(Some(quotient)),
            None => Holonomic::of_series(series)?.generating_function(series.variable(), series.start()?),
        }
    };
    Ok(attempt(derived())?.flatten())
}
