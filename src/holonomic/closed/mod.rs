//! Closed forms: a solution of the recurrence that has the right first terms, and the exceptions below it.

mod modes;
mod petkovsek;
mod textbook;

pub(super) use modes::Mode;
pub(super) use petkovsek::{Part, parts};
pub(crate) use textbook::{factored, of_polynomial};
pub(super) use textbook::{named, times_power};

use super::operator::linear;
use super::{Expression, Function, Holonomic, Kind, N, Signs};
use crate::base::{Error, ErrorKind, Result, error::attempt, stack};
use crate::number::Number;
use crate::poly::{Quotient, Variable};

/// The classes of `n` that may each have a formula of their own.
const MOST_CLASSES: i64 = 6;
/// The highest order at which even and odd terms are tried apart, where the recurrence mixes them.
const HIGHEST_SPLIT: usize = 4;
/// Exceptions that follow one another are listed together from this many on.
const LISTED_FROM: usize = 3;

/// Parts that add up to the terms of a class, and the index from which they do.
type Class = (Vec<Part>, i64);

fn none_found() -> Error {
    Error::new("no closed form in powers, factorials and harmonic numbers was found")
        .with_help("`recurrence` gives its recurrence, and `asymptotic` its growth")
}

/// A formula without sums or sequences that has the same value at every `n` from 0 on.
pub(crate) fn closed_form(expression: &Expression) -> Result<Expression> {
    let failure = match Holonomic::of(expression).and_then(|sequence| sequence.closed_form()) {
        Err(error) if error.kind() != ErrorKind::Stopped => error,
        outcome => return outcome,
    };
    let closed = |part: &Expression| if has_sequence(part) { closed_form(part) } else { Ok(part.clone()) };
    match expression.kind() {
        Kind::Indexed { is_sum: false, index, parts: [first, last, factor] } if let Some(product) = by_factors(*index, [first, last], factor)? => Ok(product),
        Kind::Entry(..) | Kind::Indexed { .. } if failure.message().starts_with("no linear") => {
            Err(Error::new(format!("no closed form was found: {}", failure.message()))
                .with_help("define it as `a(n) = ...` for its values; `recurrence` needs the same derivation, and `guess` none"))
        }
        Kind::Entry(..) | Kind::Indexed { .. } | Kind::Undefined(_) => Err(failure),
        _ if !has_sequence(expression) => Ok(expression.clone()),
        _ => expression.map(closed),
    }
}

/// A product with a power of a constant among its factors, which becomes a sum of the exponents.
fn by_factors(
    index: Variable,
    [first, last]: [&Expression; 2],
    factor: &Expression,
) -> Result<Option<Expression>> {
    let over_range = |is_sum: bool, term: Expression| {
        Expression::indexed(is_sum, index, [first.clone(), last.clone(), term])
    };
    let mut factors = factor.factors();
    for place in 0..factors.len() {
        if let Kind::Power(base, exponent) = factors[place].clone().kind()
            && base.as_number().is_some_and(|base| base.is_positive())
        {
            factors.remove(place);
            let power = Kind::Power(base.clone(), closed_form(&over_range(true, exponent.clone())?)?).into();
            if factors.is_empty() {
                return Ok(Some(power));
            }
            let rest = closed_form(&over_range(false, Expression::product(factors)?)?)?;
            return Ok(Some(Kind::Product(vec![rest, power]).into()));
        }
    }
    Ok(None)
}

fn has_sequence(expression: &Expression) -> bool {
    matches!(expression.kind(), Kind::Entry(..) | Kind::Indexed { .. } | Kind::Undefined(_))
        || expression.kind().children().into_iter().any(|child| stack::deeper_always(|| has_sequence(child)))
}

impl Holonomic {
    fn closed_form(&self) -> Result<Expression> {
        if self.order() == 0
            && let Some(binomial) = self.as_binomial()?
        {
            return Ok(binomial);
        }
        if let Some(own) = self.with_constant_coefficients()? {
            let (modes, extended) = (own.modes()?, own.extended_downwards()?);
            let formula = modes::formula(&modes)?.ok_or_else(none_found)?;
            return own.with_exceptions(formula, own.from, |n| Ok(Some(extended[n as usize].clone())));
        }
        let (period, classes) = self.classes_of_parts()?.ok_or_else(none_found)?;
        // The classes on which it is zero share the last branch.
        let has_zeros = period > 1 && classes.iter().any(|(parts, _)| parts.is_empty());
        let (mut formula, mut from) = (has_zeros.then(|| Expression::from(0)), 0);
        for (class, (parts, valid)) in classes.iter().enumerate().rev() {
            let class = class as i64;
            let index = linear(Number::ratio(1, period), Number::ratio(-class, period))?;
            let own = Expression::from(Kind::Sum(
                parts.iter().map(|part| part.formula(&index)).collect::<Result<_>>()?,
            ));
            let test = Expression::from(Kind::Call(Function::Mod, vec![N.into(), period.into()]))
                .sub(&class.into())?
                .test(Signs::ZERO)?;
            if !has_zeros || !parts.is_empty() {
                formula = Some(formula.map_or(own.clone(), |rest| Kind::Choice([test, own, rest]).into()));
            }
            from = from.max(valid * period + class);
        }
        let formula = formula.ok_or_else(none_found)?;
        self.with_exceptions(formula.clone(), from, |n| attempt(formula.term(n)))
    }

    /// A period, and for each class of `n` its hypergeometric parts and the index from which they hold.
    pub(super) fn classes_of_parts(&self) -> Result<Option<(i64, Vec<Class>)>> {
        let spacing = self.operator.spacing();
        for period in [spacing, 1, 2]
            .into_iter()
            .filter(|period| *period <= MOST_CLASSES)
            .take(if spacing == 2 { 2 } else { 3 })
            .skip(usize::from(spacing == 1))
        {
            // A section has the same order, but far larger coefficients.
            if period > spacing && self.order() > HIGHEST_SPLIT {
                continue;
            }
            let class = |class: i64| match period {
                1 => parts(self),
                _ => parts(&Holonomic::of(&self.entry(linear(period, class)?.into())?)?),
            };
            if let Some(classes) = (0..period).map(class).collect::<Result<Option<Vec<_>>>>()? {
                return Ok(Some((period, classes)));
            }
        }
        Ok(None)
    }

    /// `c*binomial(d, n)*r^n`, if those are its terms, which end.
    fn as_binomial(&self) -> Result<Option<Expression>> {
        let degree = self.from - 1;
        let Some([first, second]) = self.early_term(0)?.zip(self.early_term(1)?).map(<[Quotient; 2]>::from)
        else {
            return Ok(None);
        };
        if degree < 2 || first.is_zero() || second.is_zero() {
            return Ok(None);
        }
        let binomial = Expression::from(Kind::Call(Function::Binomial, vec![degree.into(), N.into()]));
        let power = textbook::times_power(&first, &second.div(&first.scale(&degree.into()))?, &N.into())?;
        let formula = Expression::from(Kind::Product(vec![power, binomial]));
        for n in 0..self.from {
            if self.early_term(n)? != Some(formula.term(n)?) {
                return Ok(None);
            }
        }
        Ok(Some(formula))
    }

    /// The formula, with a case for each index below `from` at which it has another value or none.
    fn with_exceptions(
        &self,
        mut formula: Expression,
        from: i64,
        value: impl Fn(i64) -> Result<Option<Quotient>>,
    ) -> Result<Expression> {
        let mut exceptions = Vec::new();
        for n in 0..from {
            let Some(term) = self.early_term(n)? else { continue };
            if !value(n)?.map_or(Ok(false), |own| own.sub(&term)?.vanishes())? {
                exceptions.push((n, Expression::from(term)));
            }
        }
        let end = exceptions.last().map_or(0, |(n, _)| n + 1);
        if exceptions.len() >= LISTED_FROM && end as usize <= 8 * exceptions.len() {
            let terms = (0..end).map(|n| Ok(self.early_term(n)?.map_or(0.into(), Expression::from)));
            let listed = Kind::Item(terms.collect::<Result<_>>()?, N.into()).into();
            return Ok(Kind::Choice([
                Expression::from(linear(1, -end)?).test(Signs::NEGATIVE)?,
                listed,
                formula,
            ])
            .into());
        }
        for (n, term) in exceptions.into_iter().rev() {
            formula =
                Kind::Choice([Expression::from(linear(1, -n)?).test(Signs::ZERO)?, term, formula]).into();
        }
        Ok(formula)
    }
}
