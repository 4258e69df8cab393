//! Proofs that two series or two sequences are equal. Agreeing terms count only beside an equation that
//! shows them to be enough.

use super::equation::operator_of;
use super::scripts::{equation_text, rule_text};
use super::tower::{Tower, highest_order};
use super::{Expression, Holonomic, N, within_search};
use crate::base::{Caveats, Error, ErrorKind, Limit, Result, error::attempt, stack};
use crate::number::Number;
use crate::poly::{Polynomial, Quotient};
use crate::series::{Agreement, Coefficient, Construction, Series};

/// The terms of two sequences that are compared before any equation is sought.
const COMPARED_FIRST: i64 = 12;
/// A reason quotes an equation of at most this order and length.
const QUOTED: (usize, usize) = (4, 160);

pub(crate) struct Verdict {
    pub holds: bool,
    pub reason: String,
}

fn proven(reason: impl Into<String>) -> Verdict {
    Verdict { holds: true, reason: reason.into() }
}

fn refuted(reason: String) -> Verdict {
    Verdict { holds: false, reason }
}

fn no_proof(cause: Error) -> Error {
    if cause.kind() != ErrorKind::Invalid {
        return cause;
    }
    Error::new(format!("the first terms agree, but there is no proof: {}", cause.message()))
        .with_help("`==` compares terms, and says how many")
}

fn first_terms(count: i64) -> String {
    if count == 1 { "the first term".into() } else { format!("the first {count} terms") }
}

/// For every `n` from 0 on at which both have a value.
pub(crate) fn of_sequences(left: &Expression, right: &Expression) -> Result<Verdict> {
    let mut skipped = Vec::new();
    let mut compare = |n: i64| match left.term(n).and_then(|own| Ok([own, right.term(n)?])) {
        Err(error) if error.kind() == ErrorKind::Invalid => {
            skipped.extend((!skipped.contains(&n)).then_some(n));
            Ok(None)
        }
        Err(error) => Err(error),
        Ok([a, b]) if a.sub(&b)?.vanishes()? => Ok(None),
        Ok(sides) => {
            let [a, b] = sides.map(|side| Expression::from(side).text());
            Ok(Some(refuted(format!("at n = {n} the sides are {} and {}", a?, b?))))
        }
    };
    if let Some(verdict) = (0..COMPARED_FIRST).find_map(|n| compare(n).transpose()) {
        return verdict;
    }
    let difference = Holonomic::unreduced(&left.sub(right)?).map_err(no_proof)?;
    difference.run(difference.from, difference.order())?;
    let count = difference.from + difference.order() as i64;
    if let Some(verdict) = (COMPARED_FIRST..count).find_map(|n| compare(n).transpose()) {
        return verdict;
    }
    if let [first, .., last] | [first @ last] = &skipped[..] {
        let places = if first == last {
            format!("n = {first}")
        } else {
            format!("{} values of n from {first} to {last}", skipped.len())
        };
        Caveats::current().add(format!("the proof leaves out {places}, where a side has no value"));
    }
    let common = attempt(Holonomic::of(left))?.filter(|own| (1..=QUOTED.0).contains(&own.order()));
    let rule = common
        .map(|own| Ok::<_, Error>((rule_text(&own, "a")?, own.from + own.order() as i64)))
        .transpose()?;
    Ok(proven(match rule.filter(|(rule, _)| rule.len() <= QUOTED.1) {
        Some((rule, from)) => format!("both sides satisfy {rule} from n = {from} on, and agree below that"),
        None if difference.order() == 0 => format!(
            "by the recurrences of their parts the sides cancel from n = {count} on, and they agree below that"
        ),
        None => format!(
            "the difference satisfies a linear recurrence of order {}, and is zero in {}",
            difference.order(),
            first_terms(count)
        ),
    }))
}

pub(crate) fn of_series(left: &Series, right: &Series) -> Result<Verdict> {
    match Caveats::default().recording(|| left.compare(right))? {
        Agreement::Certain => return Ok(proven("both sides are the same quotient of polynomials")),
        Agreement::Differs { at, left, right } => {
            let place: Vec<_> = at.iter().map(|(variable, power)| format!("{variable}^{power}")).collect();
            return Ok(refuted(format!("the coefficients of {} are {left} and {right}", place.join("*"))));
        }
        Agreement::UpTo(..) => {}
    }
    if left.modulus().or(right.modulus()).is_some() {
        return Err(no_proof(Error::new("its equations need exact coefficients, but these are residues")));
    }
    if let (Construction::TimesFactorial(a, p), Construction::TimesFactorial(b, q)) =
        (left.construction(), right.construction())
        && p == q
        && a.variable() == b.variable()
    {
        return Ok(Verdict {
            reason: "the same holds before the factorials are applied".into(),
            ..stack::deeper(|| of_series(&a, &b))?
        });
    }
    let difference = left.sub(right)?;
    let Some(place) = first_term(&difference).map_err(no_proof)? else {
        return Ok(proven(reason_for(left)?));
    };
    Ok(refuted(place.map_or("the equations show that the sides differ at a late term".into(), |power| {
        format!("the sides differ first in the coefficient of {}^{power}", difference.variable())
    })))
}

/// The equation that the sides have been shown to share.
fn reason_for(side: &Series) -> Result<String> {
    let quoted = || {
        let tower = Tower::of(side)?;
        if let Some(quotient) = tower.as_quotient() {
            return Ok(format!(
                "by the equations of the functions in them, both sides reduce to {}",
                Expression::from(quotient).text()?
            ));
        }
        let equation = tower.equation_of(&tower.field.value, QUOTED.0)?;
        let operator = operator_of(&equation)?.0;
        let free = operator.leading().translated(N, -(operator.order() as i64))?.past_roots(N)?;
        let start = if free == 0 {
            "which has one solution".into()
        } else {
            format!("and agree in {}", first_terms(free))
        };
        Ok(format!("both sides satisfy {} = 0, {start}", equation_text(&equation, "f")?))
    };
    Ok(attempt(quoted())?.filter(|reason| reason.len() <= QUOTED.1).unwrap_or_else(|| {
        "by the equations and first terms of its functions, the difference is zero".into()
    }))
}

/// `None` if the series is zero. Otherwise its first power, where that is found.
fn first_term(series: &Series) -> Result<Option<Option<i64>>> {
    if let Some(quotient) = series.as_quotient() {
        return if quotient.vanishes()? { Ok(None) } else { series.valuation().map(Some) };
    }
    let tower = Tower::of(series)?;
    let (value, above) = (&tower.field.value, tower.field.value.numerator());
    let own = tower.field.series_of(&above.clone().into())?;
    if own.as_quotient().is_none() {
        tower.check_slopes(&above.clone().into())?;
    }
    let first = if own.as_quotient().is_some() || tower.is_first_order(above) {
        if tower.vanishes(above)? {
            return Ok(None);
        }
        attempt(first_below(&own, own.start()? + Limit::Search.get() as i64))?.flatten()
    } else {
        let (operator, from) = operator_of(&tower.equation_of(&above.clone().into(), highest_order())?)?;
        let last_free = operator.leading().integer_roots(N)?.last().map(|root| root + 1);
        let end = from.max(last_free).map_or(own.start()?, |from| from + operator.order() as i64);
        within_search(
            "the index from which the recurrence holds",
            (end - own.start()?).max(0) as u64,
            (10, 1),
        )?;
        let Some(first) = first_below(&own, end)? else { return Ok(None) };
        Some(first)
    };
    let below = attempt(tower.valuation(value.denominator()))?;
    Ok(Some(first.zip(below).map(|(above, below)| above - below)))
}

fn is_zero(term: &Coefficient) -> Result<bool> {
    match term {
        Coefficient::Number(number) => number.equals(&Number::ZERO),
        row => stack::deeper(|| first_term(&row.to_series()?)).map(|first| first.is_none()),
    }
}

/// The first power below the end that has a term.
fn first_below(series: &Series, end: i64) -> Result<Option<i64>> {
    for power in series.start()?..end {
        if !is_zero(&series.coefficient(power)?)? {
            return Ok(Some(power));
        }
    }
    Ok(None)
}

/// Shackell's test for zero, where each generator has a first-order equation over the earlier ones.
impl Tower {
    fn is_first_order(&self, value: &Polynomial) -> bool {
        self.blocks(&value.clone().into()).iter().all(|block| block.len() == 1)
    }

    /// As a series in the variable, even where it lacks that.
    fn series(&self, value: &Polynomial) -> Result<Series> {
        self.field.series_of(&value.clone().into())?.in_ring(self.variable().into()).by_first_variable()
    }

    /// Of a value that is not zero.
    fn valuation(&self, value: &Polynomial) -> Result<i64> {
        let series = self.series(value)?;
        first_below(&series, series.start()? + Limit::Search.get() as i64)?
            .ok_or_else(|| Limit::Search.exceeded())
    }

    /// Without the highest powers of the generator whose coefficients are zero.
    fn trimmed(&self, mut value: Polynomial, position: usize) -> Result<Polynomial> {
        let symbol = self.symbol(position);
        while !value.is_zero() && stack::deeper(|| self.vanishes(&value.leading(symbol)))? {
            value = value.sub(&value.leading(symbol).shift(symbol, value.degree(symbol))?)?;
        }
        self.field
            .extension
            .checked(value.without_content(symbol)?.into())
            .map(|value| value.numerator().clone())
    }

    /// The gcd over the earlier generators. The first must be trimmed.
    fn common_factor(&self, mut a: Polynomial, mut b: Polynomial, position: usize) -> Result<Polynomial> {
        loop {
            let [_, _, rest] = b.pseudo_division(&a, self.symbol(position))?;
            match self
                .trimmed(self.field.extension.simplified(&rest.into())?.numerator().clone(), position)?
            {
                rest if rest.is_zero() => return Ok(a),
                rest => (a, b) = (rest, a),
            }
        }
    }

    /// If the value is zero, so is its gcd with its derivative. Once that changes no more, it divides its own
    /// derivative: w' = h w, and so only one term of w can be its first.
    pub fn vanishes(&self, value: &Polynomial) -> Result<bool> {
        let value = self.field.extension.simplified(&value.clone().into())?.numerator().clone();
        let present = self.generators_in(&value.clone().into());
        let Some(position) =
            self.blocks(&value.clone().into()).concat().into_iter().rfind(|own| present.contains(own))
        else {
            return Quotient::from(value).vanishes();
        };
        if self.field.is_seen_nonzero(&value)? {
            return Ok(false);
        }
        let (symbol, mut factor) = (self.symbol(position), self.trimmed(value, position)?);
        if let Some(relation) = self.relation(position).filter(|_| !factor.is_zero()) {
            factor = self.common_factor(factor, relation.clone(), position)?;
        }
        while factor.has(symbol) {
            let slope = self.field.extension.derivative(&factor.clone().into(), 0)?;
            let common = self.common_factor(factor.clone(), slope.numerator().clone(), position)?;
            if common.degree(symbol) < factor.degree(symbol) {
                factor = common;
                continue;
            }
            let [scale, above, _] = slope.numerator().pseudo_division(&factor, symbol)?;
            let below = scale.mul(slope.denominator())?;
            let (order, above) = (self.valuation(&below)?, self.series(&above)?);
            let first = match first_below(&above, order)? {
                None => Some(0),
                Some(power) if power + 1 == order => {
                    let residue = above
                        .coefficient(power)?
                        .div(&self.series(&below)?.coefficient(order)?)?
                        .to_series()?;
                    let residue = residue
                        .exact()?
                        .ok_or_else(|| Error::new("an exponent depends on another series"))?;
                    residue
                        .as_constant()
                        .map(|number| number.decided())
                        .transpose()?
                        .and_then(|number| number.to_i64())
                }
                Some(_) => None,
            };
            let own = self.series(&factor)?;
            within_search(
                "the index from which the recurrence holds",
                (first.unwrap_or(0) - own.start()?).max(0) as u64,
                (10, 1),
            )?;
            return first.map_or(Ok(true), |first| is_zero(&own.coefficient(first)?));
        }
        Ok(factor.is_zero())
    }
}
