//! Continued fractions of numbers and of series.

use crate::base::{Error, ErrorKind, Result};
use crate::eval::Value;
use crate::eval::value::list::{Extent, List};
use crate::eval::value::thunk::Thunk;
use crate::number::Number;
use crate::poly::Variable;
use crate::series::Series;

table! { "continued fractions";
    "contfrac v" => List(contfrac), "The partial quotients of the simple continued fraction of a real number.", "take 4 (contfrac pi)", "[3, 7, 15, 1]";
    "sfraction f" => List(|a| levels(&a[0], stieltjes)),
        "The c1, c2, ... of the Stieltjes continued fraction f = f[0]/(1 - c1*x/(1 - c2*x/...)).", "take 4 (sfraction facs)", "[1, 1, 2, 2]";
    "jfraction f" => List(|a| levels(&a[0], jacobi)),
        "The pairs [b, c] of the Jacobi continued fraction f = f[0]/(1 - b*x - c*x^2/(1 - ...)).", "take 2 (jfraction facs)", "[[1, 1], [3, 4]]";
    "hankel f" => List(hankel), "The Hankel transform: the determinants of f[r + c], of orders 1, 2, ...", "take 4 (hankel facs)", "[1, 1, 4, 144]";
}

fn contfrac(arguments: &[Value]) -> Result<Value> {
    let number = arguments[0].to_real()?;
    let extent = if number.is_rational() { Extent::Finite } else { Extent::Endless };
    // Euclid's algorithm keeps both remainders linear in the number.
    let mut pair = (number, Number::ONE);
    let next = move || {
        if pair.1.equals(&Number::ZERO)? {
            return Ok(None);
        }
        let quotient = pair.0.divide(&pair.1)?.rounded_down()?;
        pair = (pair.1.clone(), &pair.0 - &(&quotient * &pair.1));
        Ok(Some(Value::from(quotient).into()))
    };
    Ok(List::produced(move || Ok(extent), next).into())
}

/// From the last two remainders, which start with 1: the item of a level and the next remainder, if there are any.
type Step = fn(&Series, &Series) -> Result<(Option<Value>, Option<Series>)>;

/// Viskovatov's method.
fn levels(value: &Value, step: Step) -> Result<Value> {
    let list = value.to_padded_list()?;
    // A list says nothing of the terms past its end.
    let known = if list.ends()? { Some(list.length()? as i64) } else { None };
    let series = known
        .map_or(list.to_series(), |order| list.to_series()?.add(&Series::unknown_from(Variable::X, order)))?;
    let lead = term(&series, 0)?;
    if lead.is_plainly_zero() {
        return Err(Error::new("a continued fraction needs a constant term")
            .with_help("divide by a power of x first"));
    }
    let is_finite = known.is_some() || series.exact()?.is_some();
    let mut last = Some((Series::from(1), series.div(&lead)?));
    let next = move || {
        let Some((older, newer)) = &last else { return Ok(None) };
        let (item, rest) = match step(older, newer) {
            Err(error) if known.is_some() && error.kind() == ErrorKind::Truncated => return Ok(None),
            level => level?,
        };
        last = rest.map(|rest| (newer.clone(), rest));
        Ok(item.map(Into::into))
    };
    Ok(List::produced(move || Ok(if is_finite { Extent::Finite } else { Extent::Endless }), next).into())
}

fn term(series: &Series, power: i64) -> Result<Series> {
    let term = series.coefficient(power)?.to_series()?;
    Ok(term.exact()?.map_or(term, Series::from))
}

fn item(term: &Series) -> Value {
    term.as_constant().map_or_else(|| term.clone().into(), Value::from)
}

/// The term at this power, and the series over that term. Only the zero series may lack it.
fn normalised(series: &Series, power: i64) -> Result<Option<(Series, Series)>> {
    let lead = term(series, power)?;
    match lead.is_plainly_zero() {
        false => Ok(Some((lead.clone(), series.drop_terms(power)?.div(&lead)?))),
        true if crate::holonomic::as_quotient(series)?.is_some_and(|rest| rest.is_zero()) => Ok(None),
        true => Err(Error::new("this continued fraction breaks off at a zero Hankel determinant")
            .with_help("take the levels before it, or transform the series first")),
    }
}

fn stieltjes(older: &Series, newer: &Series) -> Result<(Option<Value>, Option<Series>)> {
    Ok(normalised(&newer.sub(older)?, 1)?.map(|(lead, rest)| (item(&lead), rest)).unzip())
}

fn jacobi(older: &Series, newer: &Series) -> Result<(Option<Value>, Option<Series>)> {
    let difference = newer.sub(older)?;
    let slope = if difference.is_plainly_zero() { 0.into() } else { term(&difference, 1)? };
    let moved = newer.mul(&slope)?.mul(&difference.first_variable().into())?;
    let (lead, rest) = normalised(&difference.sub(&moved)?, 2)?.unzip();
    Ok((
        Some([item(&slope), lead.as_ref().map_or(0.into(), item)].into_iter().collect::<List>().into()),
        rest,
    ))
}

fn hankel(arguments: &[Value]) -> Result<Value> {
    let (terms, mut order) = (arguments[0].to_padded_list()?, 0);
    let whole = terms.clone();
    let next = move || {
        if terms.get(2 * order)?.is_none() {
            return Ok(None);
        }
        order += 1;
        let (terms, order) = (terms.clone(), order);
        Ok(Some(Thunk::delay(move || {
            let all = terms.take(2 * order - 1)?;
            let rows =
                all.windows(order as usize).map(|row| Value::from(row.iter().cloned().collect::<List>()));
            super::matrices::det(&[rows.collect::<List>().into()])
        })))
    };
    Ok(List::produced(move || whole.extent(), next).into())
}
