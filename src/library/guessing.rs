//! From terms to formulas, and terms from files.

use crate::base::{Error, ErrorKind, Limit, Result, Source, decode, error::attempt};
use crate::eval::Value;
use crate::eval::value::Look;
use crate::eval::value::builtin::resolve_path;
use crate::guess;
use crate::number::Number;
use crate::poly::{Polynomial, Quotient, Variable, Variables};
use crate::series::Series;

/// The terms of an endless series that a guess is made from.
const SAMPLED: i64 = 60;
const SAMPLED_ROWS: u64 = 16;

table! { "guessing";
    "guess terms [kind]" => Series(guess),
        "The simplest formula that fits a list, a triangle, or the first 60 terms of a series; a kind in quotes asks for that alone. It prints as definitions and acts as their series.",
        "take 10 (guess [1, 2, 4, 8, 16, 32, 64, 128])", "[1, 2, 4, 8, 16, 32, 64, 128, 256, 512]";
    "pade f m k" => Series(pade),
        "The quotient of degrees m over k that agrees with f furthest.", "pade(exp x, 1, 1) == (2 + x)/(2 - x)", "true";
    "read file" => Series(read),
        "The terms in a b-file or a list of numbers, as a series that knows where its data ends.", "take 6 (read \"examples/catalan.txt\")", "[1, 1, 2, 5, 14, 42]";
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

/// The rows as polynomials in one variable, if the value is a triangle or has such terms.
fn known_rows(value: &Value) -> Result<Option<(Vec<Polynomial>, Variable)>> {
    let items = match value.clone().settle()? {
        Value::List(list) if list.ends()? => list.values("end")?,
        Value::List(list) => attempt(list.take(SAMPLED_ROWS))?.unwrap_or_default(),
        Value::Series(series) if series.has_rows() => value.to_list()?.take(SAMPLED_ROWS)?,
        _ => return Ok(None),
    };
    if items.iter().all(|item| item.to_number().is_ok()) {
        return Ok(None);
    }
    let rows = items.iter().map(Value::to_polynomial).collect::<Result<Vec<_>>>()?;
    let variables = rows.iter().try_fold(Variables::NONE, |all, row| all.union(row.variables()))?;
    if variables.count() > 1 || !rows.iter().all(Polynomial::is_gaussian) {
        return Err(Error::new("`guess` takes rows in one variable, with rational coefficients")
            .with_help("give the other variables values, as in `subst(f, u, 1)`"));
    }
    // x counts the rows, and n is their index.
    let own = variables.first().unwrap_or(Variable::Y);
    let variable =
        if own == Variable::X || own == Variable::N || own.is_parameter() { Variable::Y } else { own };
    let renamed = |row: Polynomial| Ok(Polynomial::from_dense(variable, row.to_dense(own)?));
    Ok(Some((rows.into_iter().map(renamed).collect::<Result<_>>()?, variable)))
}

/// The guess as a value, once it is seen to give every term.
fn checked(
    guess::Guess { lines, name }: guess::Guess,
    terms: impl Iterator<Item = (i64, Quotient)>,
) -> Result<Value> {
    let series = run(&lines, &name).map_err(Error::without_place)?;
    for (n, term) in terms {
        if series
            .coefficient_in(Variable::X, n)
            .and_then(|own| own.to_series()?.exact())
            .map_err(Error::without_place)?
            != Some(term)
        {
            return Err(Error::new(format!("no formula: the one that was found fails at term {n}"))
                .with_help("give more terms"));
        }
    }
    Ok(Value::from(series).presented(Look::Script(lines)))
}

fn guess(arguments: &[Value]) -> Result<Value> {
    let kind = match arguments.get(1) {
        None => None,
        Some(Value::Text(word)) => Some(guess::Kind::named(word)?),
        Some(other) => {
            return Err(other.mismatch("a kind of formula in quotes").with_help(
                "a list stands in square brackets, as in `guess([1, 2, 4, 8, 16], \"rational\")`",
            ));
        }
    };
    let subject = &arguments[0].values_as_series()?.map_or_else(|| arguments[0].clone(), Value::from);
    if let Some((rows, variable)) = known_rows(subject)? {
        return checked(
            guess::guess_rows(&rows, variable, kind)?,
            (0..).zip(rows.iter().cloned().map(Quotient::from)),
        );
    }
    let (first, terms) = known_terms(subject)?;
    if let Some(term) = terms.iter().find(|term| !term.is_gaussian()) {
        return Err(Error::new(format!("`guess` needs rational terms, but one is {}", term.kind()))
            .with_help("divide out a common irrational factor, or `lift` residues"));
    }
    checked(guess::guess(&terms, first, kind)?, (first..).zip(terms.iter().cloned().map(Quotient::from)))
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
