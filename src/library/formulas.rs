//! Derived recurrences and equations, growth, and the series that go with them.

use crate::base::{Caveats, Error, Limit, Result};
use crate::eval::value::Look;
use crate::eval::value::list::List;
use crate::eval::{Value, apply, of_function};
use crate::holonomic::{self, Asymptotics, Expression, Function, Holonomic, Subject};
use crate::number::Number;
use crate::poly::spelling::Sum;
use crate::poly::{Quotient, Variable};
use crate::series::Series;

const N: Variable = Variable::N;

table! { "formulas";
    "fraction f" => Series(|a| as_fraction(&a[0])),
        "Shows a series that is proven to be a quotient of polynomials as that fraction.", "fraction (1 + x/(1 - x))", "1/(1 - x)";
    "recurrence f" => Series(|a| as_recurrence(&a[0])),
        "Derives the linear recurrence of a series, a function or a formula in n. It prints as definitions and acts as their series.",
        "recurrence (e2o (exp(x + x^2/2)))", "a(0) = 1; a(1) = 1; a(n) = a(n - 1) + (n - 1)*a(n - 2)";
    "ode f" => Series(ode), "Derives the linear differential equation of a series, or of a sequence's generating function.",
        "ode (sin x)", "solve A'' + A = 0, A(0) = 0, A'(0) = 1 for A";
    "growth f" => Size(growth), "The growth constant: the upper limit of the nth root of the size of term n.", "growth (1/sqrt(1 - 4x))", "4";
    "asymptotic f" => Series(asymptotic), "A formula in n whose ratio to term n tends to 1.", "asymptotic (1/sqrt(1 - 4x))", "4^n/(sqrt(pi)*sqrt(n))";
    "multisect f m r" => Series(multisect), "The series of the terms r, m + r, 2m + r, ...", "take 4 (multisect(1/(1 - x - x^2), 3, 0))", "[1, 3, 13, 55]";
    "hypergeom tops bottoms v" => Series(hypergeom),
        "The hypergeometric series with these lists of upper and lower parameters, at v.", "take 4 (hypergeom([1/2, 1/2], [1], 16x))", "[1, 4, 36, 400]";
}

pub(super) fn takes_sequence(name: &str) -> bool {
    matches!(name, "seq" | "recurrence" | "ode" | "growth" | "asymptotic")
}

pub(super) fn quotient(value: &Value) -> Result<Quotient> {
    holonomic::as_quotient(&value.to_series()?)?.ok_or_else(|| {
        Error::new("this series is not known to be a quotient of polynomials")
            .with_help("`guess` looks for one, and `pade` gives the nearest of given degrees")
    })
}

pub(crate) fn as_fraction(value: &Value) -> Result<Value> {
    let (inner, chart) = value.uncharted()?;
    Ok(chart.outer(Series::from(quotient(&inner)?).into())?.presented(Look::Fraction))
}

/// A function of one whole number and a formula in `n` are sequences, and anything else is a series.
fn subject(value: &Value) -> Result<Subject> {
    if value.is_function_of_index() {
        return of_function(value).map(Subject::Sequence);
    }
    Ok(match value.clone().settle()? {
        Value::Sequence(term) => Subject::Sequence(term),
        other => {
            let series = other.to_series()?.in_ring(value.ring());
            match series.exact()?.filter(|_| series.ring().contains(N)) {
                Some(quotient) => Subject::Sequence(quotient.into()),
                None => Subject::Series(series.by_first_variable()?),
            }
        }
    })
}

/// In x, unless the terms have that in them.
fn generating_function(sequence: &Holonomic, start: i64) -> Result<Series> {
    let term = sequence.entry(N.into())?;
    let symbols = term.symbols(start)?;
    let variable = if symbols.contains(Variable::X) {
        Variable::parameter("w", 0).put_before(symbols)
    } else {
        Variable::X
    };
    holonomic::series_of(&term, variable, start)
}

pub(crate) fn as_recurrence(value: &Value) -> Result<Value> {
    let is_sequence = value.is_function_of_index() || matches!(value.clone().settle()?, Value::Sequence(_));
    if !is_sequence && let Some(quotient) = value.to_series()?.exact()? {
        if quotient.has(N) {
            Caveats::current().add("this reads n as the variable of a series; for the values at n = 0, 1, 2, ..., take `recurrence (seq (...))`".into());
        }
        return of_quotient(&quotient);
    }
    let (sequence, series) = match subject(value)? {
        Subject::Sequence(term) => (Holonomic::of(&term)?, None),
        Subject::Series(series) => {
            List::of_padded(&series)?;
            (Holonomic::of_series(&series)?, Some(series))
        }
    };
    let (lines, start) = holonomic::recurrence_script(&sequence.clone().conventional()?)?;
    Ok(Value::from(series.map_or_else(|| generating_function(&sequence, start), Ok)?)
        .presented(Look::Script(lines)))
}

/// With constant coefficients, and a case for each term up to the degrees.
fn of_quotient(quotient: &Quotient) -> Result<Value> {
    let series = Series::from(quotient.clone());
    let (variable, below) = (series.variable(), quotient.denominator());
    List::of_padded(&series)?;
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

fn ode(arguments: &[Value]) -> Result<Value> {
    let series = match subject(&arguments[0])? {
        Subject::Series(series) => series,
        Subject::Sequence(term) => {
            let sequence = Holonomic::of(&term)?;
            holonomic::series_of(
                &sequence.entry(N.into())?,
                Variable::X,
                holonomic::recurrence_script(&sequence)?.1,
            )?
        }
    };
    List::of_padded(&series)?;
    let lines = holonomic::differential_script(&series)?;
    Ok(Value::from(series).presented(Look::Script(lines)))
}

/// A function whose form gives no formula still has values to extrapolate.
fn asymptotics(value: &Value) -> Result<Asymptotics> {
    let subject = match crate::base::error::attempt(subject(value))? {
        None if value.is_function_of_index() => {
            Subject::Series(super::series::seq(std::slice::from_ref(value))?.to_series()?)
        }
        None => subject(value)?,
        Some(subject) => subject,
    };
    Asymptotics::of(&subject)
}

fn mark_as_conjecture(count: Option<i64>) {
    if let Some(count) = count {
        Caveats::current()
            .add(format!("a conjecture, extrapolated from {count} terms; only stable digits are shown"));
    }
}

fn growth(arguments: &[Value]) -> Result<Value> {
    let found = asymptotics(&arguments[0])?;
    found.growth().map(Value::from).inspect(|_| mark_as_conjecture(found.growth_rests_on))
}

fn asymptotic(arguments: &[Value]) -> Result<Value> {
    let found = asymptotics(&arguments[0])?;
    let formula = found.formula()?;
    mark_as_conjecture(found.formula_rests_on);
    Ok(Value::of_formula(formula.clone())?.presented(Look::Formula(formula)))
}

fn multisect(arguments: &[Value]) -> Result<Value> {
    let (step, offset) = (arguments[1].to_index()?, arguments[2].to_index()?);
    if step < 1 || offset < 0 {
        return Err(Error::new("a multisection needs a step from 1 on and an offset from 0 on")
            .with_help("for the odd terms, write `multisect(f, 2, 1)`"));
    }
    crate::eval::value::arithmetic::on_terms(&arguments[0], |series| {
        let own = series.clone();
        let index = move |n: i64| {
            n.checked_mul(step)
                .and_then(|own| own.checked_add(offset))
                .ok_or_else(|| Limit::Length.exceeded())
        };
        let variables = series.variables().merged(series.variable().into());
        let (section, source) =
            (Series::from_rule(variables, 0, move |n| own.coefficient(index(n)?)), series.clone());
        let line = Quotient::from(N).scale(&step.into()).add(&offset.into())?;
        let section = holonomic::described(&section, move || {
            Expression::coefficient(&source, line.clone().into()).map(holonomic::Description::Terms)
        });
        let exact = if series.is_rational() { holonomic::as_quotient(&section)? } else { None };
        Ok(exact.map_or(section, Series::from))
    })
}

fn hypergeom(arguments: &[Value]) -> Result<Value> {
    let parameters = |list: &Value| {
        let exact = |item: &Value| {
            item.to_series()?
                .exact()?
                .filter(|own| !own.has(N))
                .map_or_else(|| item.to_number().map(Quotient::from), Ok)
        };
        list.to_list()?.values("end")?.iter().map(exact).collect::<Result<Vec<_>>>()
    };
    let (tops, bottoms) = (parameters(&arguments[0])?, [parameters(&arguments[1])?, vec![1.into()]].concat());
    let first_zero = |list: &[Quotient]| {
        list.iter()
            .filter_map(|own| own.as_constant()?.to_i64())
            .filter(|own| *own <= 0)
            .map(i64::unsigned_abs)
            .min()
    };
    let last = first_zero(&tops);
    if first_zero(&bottoms).is_some_and(|pole| last.is_none_or(|last| pole < last)) {
        return Err(Error::new("a lower parameter is a whole number up to 0, so a term divides by zero")
            .with_help("it is allowed only if an upper one ends the series first"));
    }
    let symbols = tops
        .iter()
        .chain(&bottoms)
        .fold(Default::default(), |all: crate::poly::Variables, own| all.merged(own.variables()));
    let variable = Variable::X.put_before(symbols.merged(arguments[2].ring()));
    let variable = if symbols.is_empty() { Variable::X } else { variable };
    let rise = |start: &Quotient, power: i64| {
        Expression::call(Function::Rise, &[start.clone().into(), N.into()])?.pow(&power.into())
    };
    let term = Expression::product(
        tops.iter()
            .map(|top| rise(top, 1))
            .chain(bottoms.iter().map(|bottom| rise(bottom, -1)))
            .collect::<Result<_>>()?,
    )?;
    let ratio = |n: i64| {
        let product = |list: &[Quotient]| {
            list.iter().try_fold(Quotient::from(1), |product, own| product.mul(&own.add(&n.into())?))
        };
        product(&tops)?.div(&product(&bottoms)?)
    };
    if let Some(last) = last {
        Limit::Length.check(last)?;
        let (mut own, mut parts) = (Quotient::from(1), vec![Series::from(1)]);
        for n in 0..last as i64 {
            own = own.mul(&ratio(n)?)?.mul(&variable.into())?;
            parts.push(own.clone().into());
        }
        return apply(&Value::from(Series::sum(parts)?).in_ring(variable.into()), &arguments[2..]);
    }
    if let Some(point) =
        arguments[2].plain_number().filter(|point: &Number| !point.is_zero() && symbols.is_empty())
    {
        let sum = holonomic::endless_sum(&term.mul(&Expression::from(point).pow(&N.into())?)?)?;
        return sum
            .map(Value::from)
            .ok_or_else(|| Error::new("no exact value is known for this series at this point"));
    }
    let series = holonomic::series_of(&Holonomic::of(&term)?.entry(N.into())?, variable, 0)?;
    apply(&series.into(), &arguments[2..])
}
