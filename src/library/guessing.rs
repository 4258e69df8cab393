//! From terms to formulas, and terms from files.

use crate::base::{Error, ErrorKind, Limit, Result, Source, decode};
use crate::eval::Value;
use crate::eval::value::Look;
use crate::eval::value::builtin::resolve_path;
use crate::guess;
use crate::number::Number;
use crate::poly::spelling::Sum;
use crate::poly::{Quotient, Variable};
use crate::series::Series;

/// The terms of an endless series that a guess is made from.
const SAMPLED: i64 = 60;

table! { "guessing";
    "guess terms" => Series(guess),
        "The simplest formula that fits a list, or the first 60 terms of a series. It prints as definitions and acts as their series.",
        "take 10 (guess [1, 2, 4, 8, 16, 32, 64, 128])", "[1, 2, 4, 8, 16, 32, 64, 128, 256, 512]";
    "pade f m k" => Series(pade),
        "The quotient of degrees m over k that agrees with f furthest.", "pade(exp x, 1, 1) == (2 + x)/(2 - x)", "true";
    "fraction f" => Series(|a| as_fraction(&a[0])),
        "Shows a quotient of polynomials as a fraction.", "fraction (1 + x/(1 - x))", "1/(1 - x)";
    "recurrence f" => Series(|a| as_recurrence(&a[0])),
        "Shows the linear recurrence of a quotient of polynomials.", "recurrence (1/(1 - 2x))", "a(0) = 1; a(n) = 2*a(n - 1)";
    "read file" => Series(read),
        "The terms in a b-file or a list of numbers, as a series that knows where its data ends.", "take 6 (read \"examples/catalan.txt\")", "[1, 1, 2, 5, 14, 42]";
}

pub(super) fn quotient(value: &Value) -> Result<Quotient> {
    value.to_series()?.exact()?.ok_or_else(|| {
        Error::new("this series is not known to be a quotient of polynomials")
            .with_help("`guess` looks for one, and `pade` gives the nearest of given degrees")
    })
}

/// The first index, and the terms that there are from there on.
fn known_terms(value: &Value) -> Result<(i64, Vec<Number>)> {
    if let Value::List(list) = value
        && list.ends()?
    {
        return Ok((0, list.values("end")?.iter().map(Value::to_number).collect::<Result<_>>()?));
    }
    let series = value.to_series()?;
    let indices = match value {
        Value::Presented(presented) if let Look::Data(indices) = &presented.1 => indices.clone(),
        _ => series.pole()?.map_or(0..SAMPLED, |first| first..first + SAMPLED),
    };
    let terms = indices.clone().map(|n| series.number(n));
    let known =
        terms.take_while(|term| !term.as_ref().is_err_and(|error| error.kind() == ErrorKind::Truncated));
    Ok((indices.start, known.collect::<Result<_>>()?))
}

/// The series that lines of the language call `name`.
fn run(lines: &[String], name: &str) -> Result<Series> {
    let mut workspace = super::workspace();
    for statement in crate::syntax::statements(&Source::new("the guess", lines.join("\n"))) {
        workspace.execute(&statement?)?;
    }
    let result = workspace.peek(name)?;
    // Its terms need the definitions, which the result holds.
    Ok(result.value.to_series()?.keeping(result))
}

fn guess(arguments: &[Value]) -> Result<Value> {
    let (first, terms) = known_terms(&arguments[0])?;
    if let Some(term) = terms.iter().find(|term| !term.is_gaussian()) {
        return Err(Error::new(format!("`guess` needs rational terms, but one is {}", term.kind()))
            .with_help("divide out a common irrational factor, or `lift` residues"));
    }
    let guess::Guess { lines, name } = guess::guess(&terms, first)?;
    let series = run(&lines, &name).map_err(Error::without_place)?;
    for (n, term) in (first..).zip(&terms) {
        if series.number(n).map_err(Error::without_place)? != *term {
            return Err(Error::new(format!("no formula: the one that was found fails at term {n}"))
                .with_help("give more terms"));
        }
    }
    Ok(Value::from(series).presented(Look::Script(lines)))
}

fn pade(arguments: &[Value]) -> Result<Value> {
    let (series, above, below) =
        (arguments[0].to_series()?, arguments[1].to_count()?, arguments[2].to_count()?);
    Limit::Length.check(above + below)?;
    let terms = crate::eval::value::list::List::of_padded(&series)?.take(above + below + 1)?;
    if series.has_rows() {
        let terms = terms.iter().map(|term| Ok(term.to_series()?.into())).collect::<Result<Vec<_>>>()?;
        return Ok(guess::pade_of_rows(&terms, above as usize, below as usize, series.variable())?.into());
    }
    let terms = terms.iter().map(Value::to_number).collect::<Result<Vec<_>>>()?;
    Ok(Series::from(guess::pade(&terms, above as usize, below as usize, series.variable())?).into())
}

pub(crate) fn as_fraction(value: &Value) -> Result<Value> {
    let (inner, chart) = value.uncharted()?;
    Ok(chart.outer(Series::from(quotient(&inner)?).into())?.presented(Look::Fraction))
}

pub(crate) fn as_recurrence(value: &Value) -> Result<Value> {
    let quotient = quotient(value)?;
    let series = Series::from(quotient.clone());
    let (variable, below) = (series.variable(), quotient.denominator());
    crate::eval::value::list::List::of_padded(&series)?;
    let cases = below.degree(variable).max(quotient.numerator().degree(variable) + 1);
    Limit::Length.check(cases as u64)?;
    let is_free = |name: &&str| quotient.variables().iter().all(|symbol| symbol.name() != *name);
    let name = ["a", "s", "f"].into_iter().find(is_free).unwrap_or("term");
    let case = |n| {
        let term = self::quotient(&series.coefficient(n)?.to_series()?.into())?;
        Ok(format!("{name}({n}) = {}", Sum::of_quotient(&term)))
    };
    let cases = (0..cases).map(case).collect::<Result<Vec<_>>>()?;
    let (mut rule, lead) = (Sum::default(), below.coefficient(variable, 0).neg());
    for (lag, weight) in below.rows(variable).into_iter().skip(1) {
        rule.add_multiple(
            Sum::of_quotient(&Quotient::new(weight, lead.clone())?),
            &format!("{name}(n - {lag})"),
        );
    }
    let lines = vec![cases.join("; "), format!("{name}(n) = {rule}")];
    Ok(Value::from(series).presented(Look::Script(lines)))
}

fn read(arguments: &[Value]) -> Result<Value> {
    let Value::Text(path) = &arguments[0] else {
        return Err(arguments[0]
            .mismatch("the name of a file")
            .with_help("put it in quotes: `read \"b000108.txt\"`"));
    };
    let data = guess::data::parse(&decode::read_file(&resolve_path(path))?)?;
    let indices = data.first_index..data.first_index + data.terms.len() as i64;
    let terms = data.terms.into_iter().map(Into::into).collect();
    Ok(Value::from(Series::truncated(Variable::X.into(), indices.start, terms))
        .presented(Look::Data(indices)))
}
