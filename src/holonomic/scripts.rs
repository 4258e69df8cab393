//! Recurrences and differential equations as definitions that can be pasted back.

use std::rc::Rc;

use super::closed::{factored, named};
use super::equation::operator_of;
use super::operator::linear;
use super::tower::Tower;
use super::{Expression, Holonomic, Kind, N};
use crate::base::{Result, error::attempt};
use crate::poly::differential::DifferentialEquation;
use crate::poly::{Polynomial, Quotient, Variable};
use crate::series::Series;

/// A name that no symbol in the polynomials or the terms has.
fn free_name(names: [&str; 3], parts: impl Iterator<Item = Quotient>) -> &str {
    let taken: Vec<_> = parts.flat_map(|part| part.variables().iter()).map(Variable::name).collect();
    names.into_iter().find(|name| !taken.contains(name)).unwrap_or("term")
}

fn value_text(value: &Quotient) -> Result<String> {
    value
        .as_constant()
        .map_or_else(|| Expression::from(value.clone()).text(), |number| Ok(number.to_string()))
}

/// `a(n) = ...`
pub(super) fn rule_text(sequence: &Holonomic, name: &str) -> Result<String> {
    let order = sequence.order() as i64;
    let mut weights = sequence.operator.at(&linear(1, -order)?)?;
    let lead = weights.pop().unwrap_or_else(|| 1.into()).neg();
    let sign = Quotient::from(if factored(&lead)?.text()?.starts_with('-') { -1 } else { 1 });
    let is_whole = lead.as_constant().is_some_and(|lead| (&lead * &lead).is_one());
    let mut terms = Vec::new();
    for (lag, weight) in (1i64..).zip(weights.iter().rev()).filter(|(_, weight)| !weight.is_zero()) {
        terms.push(
            Kind::Product(vec![factored(&weight.mul(&sign)?)?, named(name, vec![linear(1, -lag)?.into()])])
                .into(),
        );
    }
    let mut right = Expression::from(if terms.len() == 1 { Kind::Product(terms) } else { Kind::Sum(terms) });
    if !is_whole && order > 0 {
        right =
            Kind::Product(vec![right, Kind::Power(factored(&lead.mul(&sign)?)?, (-1).into()).into()]).into();
    }
    Ok(format!("{name}(n) = {}", right.text()?))
}

/// The cases and the rule, and the first index that has a value.
pub(crate) fn recurrence_script(sequence: &Holonomic) -> Result<(Vec<String>, i64)> {
    let order = sequence.order() as i64;
    let (mut cases, mut first) = (Vec::new(), None);
    for n in 0..sequence.from + order {
        let Some(term) = sequence.early_term(n)? else { continue };
        let is_regular =
            n >= order && !sequence.operator.leading().evaluate(N, &(n - order).into())?.is_zero();
        // The first case also says where the sequence starts.
        if !(is_regular && sequence.holds_at(n - order)?) || first.is_none() && n > 0 {
            cases.push((n, term));
        }
        first.get_or_insert(n);
    }
    let name = free_name(
        ["a", "s", "f"],
        sequence.operator.quotients().into_iter().chain(cases.iter().map(|(_, term)| term.clone())),
    );
    let cases = cases.iter().map(|(n, term)| Ok(format!("{name}({n}) = {}", value_text(term)?)));
    let lines = [cases.collect::<Result<Vec<_>>>()?.join("; "), rule_text(sequence, name)?];
    Ok((lines.into_iter().filter(|line| !line.is_empty()).collect(), first.unwrap_or(sequence.from)))
}

/// Its left side, with the highest derivative first.
pub(super) fn equation_text(equation: &DifferentialEquation, name: &str) -> Result<String> {
    let is_negative =
        factored(&equation.coefficients[equation.order()].clone().into())?.text()?.starts_with('-');
    let signed = |part: &Polynomial| Quotient::from(if is_negative { part.neg() } else { part.clone() });
    let mut terms = Vec::new();
    for (order, coefficient) in
        equation.coefficients.iter().enumerate().rev().filter(|(_, own)| !own.is_zero())
    {
        let derivative = if order <= 3 {
            format!("{name}{}", "'".repeat(order))
        } else {
            format!("diff({name}, {}, {order})", equation.variable)
        };
        terms.push(
            Kind::Product(vec![factored(&signed(coefficient))?, Variable::auxiliary(&derivative, 0).into()])
                .into(),
        );
    }
    terms.push(signed(&equation.free).into());
    Expression::from(Kind::Sum(terms)).text()
}

/// A `solve` whose one solution is the series, which has no negative powers.
pub(crate) fn differential_script(series: &Series) -> Result<Vec<String>> {
    let variable = series.variable();
    let by_terms = || Holonomic::of_series(series)?.equation(variable, 0);
    let mut equation = if series.modulus().is_some() { by_terms() } else { Tower::of(series)?.equation() }?;
    if equation.order() > 1
        && let Some(other) = attempt(by_terms())?.filter(|other| other.order() < equation.order())
    {
        equation = other;
    }
    let (operator, own) = (operator_of(&equation)?.0, series.clone());
    let terms: Rc<dyn Fn(i64) -> Result<Quotient>> = Rc::new(move |n| super::series::term_of(&own, n));
    let open = operator.leading().translated(N, -(operator.order() as i64))?.integer_roots(N)?;
    super::within_search(
        "the index from which the recurrence holds",
        open.last().map_or(0, |last| *last.max(&0) as u64),
        (10, 1),
    )?;
    let conditions =
        open.into_iter().filter(|n| *n >= 0).map(|n| Ok((n, terms(n)?))).collect::<Result<Vec<_>>>()?;
    let parts = equation.coefficients.iter().chain([&equation.free]).cloned().map(Quotient::from);
    let name = free_name(["A", "F", "G"], parts.chain(conditions.iter().map(|(_, term)| term.clone())));
    let mut line = format!("solve {} = 0", equation_text(&equation, name)?);
    for (n, term) in conditions {
        let place = match n {
            0 | 1 if !series.has_rows() => format!("{}(0)", "'".repeat(n as usize)),
            _ => format!("[{n}]"),
        };
        line += &format!(", {name}{place} = {}", value_text(&term)?);
    }
    Ok(vec![format!("{line} for {name}")])
}
