//! Triangles, and terms that are polynomials: a recurrence for the rows, which may differentiate them.

use super::recurrence::whole_roots;
use super::relation::{Relation, Shape, simplest};
use super::window::{Weight, Window};
use super::{Formula, Guess, Kind, Names};
use crate::base::{Error, Result, budget};
use crate::number::Number;
use crate::number::special::Field;
use crate::poly::spelling::Sum;
use crate::poly::{Polynomial, Variable};

/// The rows that a fit may use. Later ones only check it.
const FITTED_ROWS: usize = 20;
const WIDEST: i64 = 200;
/// Beyond its cases a rule must give at least this many rows.
const LEAST_RULED: usize = 4;
const N: Variable = Variable::N;

/// `n^degree y^shift` times a derivative of row `n - lag`.
#[derive(Clone, Copy)]
struct Part {
    lag: usize,
    degree: u32,
    shift: usize,
    derivatives: usize,
}

struct RowRule {
    parts: Vec<Part>,
    cases: usize,
    width: usize,
}

impl Shape for RowRule {
    fn columns(&self, _: &Window, field: Field, image: &[u64]) -> impl Iterator<Item = Vec<u64>> {
        let entry = move |part: &Part, n: usize, k: usize| {
            let Some(place) = k
                .checked_sub(part.shift)
                .map(|place| place + part.derivatives)
                .filter(|place| *place < self.width)
            else {
                return 0;
            };
            let weight = (0..part.derivatives)
                .fold(field.pow(n as u64, part.degree.into()), |weight, step| {
                    field.mul(weight, (place - step) as u64)
                });
            field.mul(weight, image[(n - part.lag) * self.width + place])
        };
        let places =
            (self.cases..image.len() / self.width).flat_map(|n| (0..self.width).map(move |k| (n, k)));
        self.parts.iter().map(move |part| places.clone().map(|(n, k)| entry(part, n, k)).collect())
    }
}

fn rules(count: usize, width: usize, kind: Option<Kind>) -> Vec<RowRule> {
    let (mut rules, (most_degree, most_derivatives)) =
        (Vec::new(), if kind == Some(Kind::Rational) { (0, 0) } else { (3, 2) });
    for (order, degree, derivatives) in (1..=4).flat_map(|order| {
        (0..=most_degree).flat_map(move |degree| (0..=most_derivatives).map(move |d| (order, degree, d)))
    }) {
        for (reach, cases) in (1..=4).flat_map(|reach| (order..=order + 2).map(move |cases| (reach, cases))) {
            let own = (0..=degree).map(|degree| Part { lag: 0, degree, shift: 0, derivatives: 0 });
            let earlier = (1..=order)
                .flat_map(|lag| (0..=derivatives).map(move |derivatives| (lag, derivatives)))
                .flat_map(|(lag, derivatives)| {
                    (0..=reach + derivatives).flat_map(move |shift| {
                        (0..=degree).map(move |degree| Part { lag, degree, shift, derivatives })
                    })
                });
            let parts: Vec<_> = own.chain(earlier).collect();
            rules.extend((cases + LEAST_RULED <= count && parts.len() <= 48).then_some(RowRule {
                parts,
                cases,
                width,
            }));
        }
    }
    rules.sort_by_key(|rule| (rule.parts.len(), rule.cases));
    rules
}

/// For rows from 0 on, which are polynomials in the variable.
pub(crate) fn guess_rows(rows: &[Polynomial], variable: Variable, kind: Option<Kind>) -> Result<Guess> {
    if !Kind::Rational.is_among(kind) && !Kind::Recurrence.is_among(kind) {
        return Err(Error::new("for a triangle, the kinds are `rational` and `recurrence`"));
    }
    let fitted: Vec<_> =
        rows.iter().take(FITTED_ROWS).take_while(|row| row.degree(variable) < WIDEST).collect();
    let width = fitted.iter().map(|row| row.degree(variable) as usize + 4).max().unwrap_or(1);
    let entry = |row: &Polynomial, k: usize| row.coefficient(variable, k as i64).lowest_coefficient();
    let table: Vec<_> = fitted.iter().flat_map(|row| (0..width).map(|k| entry(row, k))).collect();
    let (view, names) = (Window::padded(&table, 0, 0, Weight::Ordinary, table.len()), Names::with_suffix(""));
    let found = simplest(&view, &rules(fitted.len(), width, kind), |rule, relation| {
        formula(rows, variable, rule, &relation, &names)
    })?;
    found.map(|formula| formula.into_guess(names)).ok_or_else(|| {
        Error::new(format!("no linear recurrence fits these {} rows with enough to spare", rows.len()))
            .with_help("give more rows; ten are enough for most triangles")
    })
}

fn formula(
    rows: &[Polynomial],
    variable: Variable,
    rule: &RowRule,
    relation: &Relation,
    names: &Names,
) -> Result<Option<Formula>> {
    let Some((_, top)) = relation.terms.iter().rfind(|(place, _)| rule.parts[*place].lag == 0) else {
        return Ok(None);
    };
    // The weight of each row and derivative, in the sum that is zero.
    let mut weights = std::collections::BTreeMap::<(usize, usize), Polynomial>::new();
    for (place, factor) in &relation.terms {
        let Part { lag, degree, shift, derivatives } = rule.parts[*place];
        let term =
            Polynomial::monomial(if top.is_negative() { -factor } else { factor.clone() }, N, degree.into())
                .shift(variable, shift as i64)?;
        let weight = weights.entry((lag, derivatives)).or_default();
        *weight = weight.add(&term)?;
    }
    let applied = |n: usize| {
        let part = |(&(lag, derivatives), weight): (&(usize, usize), &Polynomial)| {
            let row = n.checked_sub(lag).map_or(Polynomial::zero(), |at| {
                (0..derivatives).fold(rows[at].clone(), |row, _| row.derivative(variable))
            });
            weight.evaluate(N, &Number::from(n as i64))?.mul(&row)
        };
        budget::poll().and_then(|()| Polynomial::sum(weights.iter().map(part).collect::<Result<_>>()?))
    };
    if !(rule.cases..rows.len()).try_fold(true, |all, n| applied(n).map(|rest| all && rest.is_zero()))? {
        return Ok(None);
    }
    let (lead, Names { term, series, .. }) = (&weights[&(0, 0)], names);
    if weights.iter().all(|((_, derivatives), weight)| *derivatives == 0 && !weight.has(N)) {
        let above = Polynomial::from_rows(
            Variable::X,
            (0..rule.cases).map(|n| Ok((n as i64, applied(n)?))).collect::<Result<Vec<_>>>()?,
        )?;
        let below = Polynomial::from_rows(
            Variable::X,
            weights.iter().map(|((lag, _), weight)| (*lag as i64, weight.clone())),
        )?;
        let lines = vec![format!("{series} = {}", Sum::of(&above).over(&Sum::of(&below)))];
        return Ok(Some(Formula {
            kind: "a rational generating function".into(),
            lines,
            spare: relation.spare,
        }));
    }
    let cases = whole_roots(&lead.to_dense(N)?)?
        .into_iter()
        .map(|root| root.saturating_add(1))
        .fold(rule.cases, usize::max);
    if cases.saturating_add(LEAST_RULED) > rows.len() {
        return Ok(None);
    }
    let mut right = Sum::default();
    for (&(lag, derivatives), weight) in weights.iter().skip(1) {
        let row = match derivatives {
            0 => format!("{term}(n - {lag})"),
            1 => format!("deriv({term}(n - {lag}), {variable})"),
            _ => format!("diff({term}(n - {lag}), {variable}, {derivatives})"),
        };
        right.add_multiple(Sum::of(&weight.neg()), &row);
    }
    let quoted: Vec<_> =
        rows[..cases].iter().enumerate().map(|(n, row)| format!("{term}({n}) = {}", Sum::of(row))).collect();
    let lines = vec![
        quoted.join("; "),
        format!("{term}(n) = {}", right.over(&Sum::of(lead))),
        format!("{series} = seq({term})"),
    ];
    Ok(Some(Formula { kind: "a linear recurrence for the rows".into(), lines, spare: relation.spare }))
}
