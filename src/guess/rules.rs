//! Rules that give a term from earlier ones without being linear in fixed steps: those like Somos's,
//! and those in `a(2n)` and `a(2n + 1)`.

use super::Formula;
use super::names::Names;
use super::relation::{Shape, simplest};
use super::window::Window;
use crate::base::{Result, budget};
use crate::number::Number;
use crate::number::special::Field;
use crate::poly::spelling::{Sum, power, times};

const LONGEST_SOMOS: i64 = 9;
/// A class of indices counts as zero only with this many terms.
const LEAST_ZEROS: usize = 8;

/// `a(slope*n + offset)`
type Place = (i64, i64);

/// A product of terms and a power of `n`.
#[derive(Clone)]
struct Monomial(Vec<Place>, u32);

/// The first monomial is a linear combination of the others, for each `n` in the range.
struct Rule {
    monomials: Vec<Monomial>,
    range: std::ops::Range<i64>,
    cases: usize,
}

impl Shape for Rule {
    fn columns(&self, view: &Window, field: Field, image: &[u64]) -> impl Iterator<Item = Vec<u64>> {
        let highest = self.monomials[0].0[0];
        let rows = self
            .range
            .clone()
            .take_while(move |n| highest.0 * n + highest.1 < (view.first + image.len()) as i64);
        self.monomials.iter().map(move |Monomial(places, power)| {
            let term = |n: i64, (slope, offset): &Place| image[(slope * n + offset) as usize - view.first];
            rows.clone()
                .map(|n| {
                    places.iter().fold(field.pow(n as u64, (*power).into()), |product, place| {
                        field.mul(product, term(n, place))
                    })
                })
                .collect()
        })
    }

    fn initial(&self) -> usize {
        self.cases
    }
}

fn spelt(name: &str, (slope, offset): Place) -> String {
    format!("{name}({})", Sum::falling("n", &[offset.into(), slope.into()]))
}

impl Monomial {
    fn value(&self, view: &Window, n: i64) -> Result<Number> {
        let term = |(slope, offset): &Place| &view.terms[(slope * n + offset) as usize - view.first];
        Ok(self.0.iter().fold(Number::from(n).pow(self.1.into())?, |product, place| &product * term(place)))
    }

    fn spelt(&self, name: &str) -> String {
        let powers = self.0.chunk_by(|a, b| a == b).map(|run| power(&spelt(name, run[0]), run.len() as i64));
        times([power("n", self.1.into())].into_iter().chain(powers))
    }
}

/// The simplest rule that holds for all the terms: its text, its spare terms and its count of cases.
fn fitted(view: &Window, rules: &[Rule], name: &str) -> Result<Option<(String, usize, usize)>> {
    simplest(view, rules, |rule, relation| {
        let Some(((0, top), others)) = relation.terms.split_first() else { return Ok(None) };
        let (own, divisor) = rule.monomials[0].0.split_at(1);
        for n in rule.range.clone() {
            budget::poll()?;
            let value = |sum: Number, (place, factor): &(usize, Number)| {
                rule.monomials[*place].value(view, n).map(|own| &sum + &(factor * &own))
            };
            if !relation.terms.iter().try_fold(Number::ZERO, value)?.is_zero()
                || Monomial(divisor.to_vec(), 0).value(view, n)?.is_zero()
            {
                return Ok(None);
            }
        }
        let (sign, mut above, mut below) =
            (Number::from(if top.is_negative() { 1 } else { -1 }), Sum::default(), Sum::default());
        others
            .iter()
            .for_each(|(place, factor)| above.add(factor * &sign, rule.monomials[*place].spelt(name)));
        below.add(&-top * &sign, Monomial(divisor.to_vec(), 0).spelt(name));
        let right = match below.to_string() {
            call if call.starts_with(name) => {
                format!("{}/{call}", if others.len() > 1 { format!("({above})") } else { above.to_string() })
            }
            _ => above.over(&below),
        };
        Ok(Some((format!("{} = {right}", spelt(name, own[0])), relation.spare, rule.cases)))
    })
}

fn cases(view: &Window, name: &str, count: usize) -> String {
    (view.first..)
        .zip(&view.terms[..count])
        .map(|(n, value)| format!("{name}({n}) = {value}"))
        .collect::<Vec<_>>()
        .join("; ")
}

pub(super) fn somos(view: &Window, names: &Names) -> Result<Option<Formula>> {
    let product = |lags: &[i64]| Monomial(lags.iter().map(|lag| (1, -lag)).collect(), 0);
    let rule = |order: i64, monomials: Vec<Monomial>| Rule {
        monomials,
        range: view.first as i64 + order..(view.first + view.terms.len()) as i64,
        cases: order as usize,
    };
    let pairs = |last: i64| (1..=last).flat_map(move |i| (i..=last).map(move |j| product(&[i, j])));
    let linear = |last: i64| (1..=last).map(move |lag| product(&[lag])).chain([product(&[])]);
    let mut rules = vec![rule(1, [&[0][..], &[1, 1], &[1], &[], &[1, 1, 1]].map(product).into())];
    for order in 2..=LONGEST_SOMOS {
        let balanced = (1..=order / 2).map(|lag| product(&[lag, order - lag]));
        rules.push(rule(
            order,
            [product(&[0, order])].into_iter().chain(balanced).chain(linear(order - 1)).collect(),
        ));
    }
    for order in 2..=4 {
        rules.push(rule(
            order,
            [product(&[0, order])].into_iter().chain(pairs(order - 1)).chain(linear(order - 1)).collect(),
        ));
        rules.push(rule(
            order,
            [product(&[0])].into_iter().chain(pairs(order)).chain(linear(order)).collect(),
        ));
    }
    let formula = |(rule, spare, count)| Formula {
        kind: "a quadratic rule".into(),
        lines: vec![cases(view, &names.term, count), rule, view.series_line(names)],
        spare,
    };
    Ok(fitted(view, &rules, &names.term)?.map(formula))
}

/// A rule for each remainder of the index, from terms at a half, a third or a quarter of it.
pub(super) fn regular(view: &Window, names: &Names) -> Result<Option<Formula>> {
    let (first, end) = (view.first as i64, (view.first + view.terms.len()) as i64);
    let sources: [(i64, &[Place]); 3] = [
        (2, &[(1, 0), (1, 1), (1, -1)]),
        (3, &[(1, 0), (1, 1), (1, -1)]),
        (4, &[(1, 0), (2, 0), (2, 1), (1, 1)]),
    ];
    let starts =
        sources.into_iter().flat_map(|source| [first.max(1), first + 2].map(|start| (source, start)));
    'bases: for ((base, places), start) in starts.filter(|((base, _), start)| base * (start + 4) < end) {
        let (mut lines, mut spare) = (vec![cases(view, &names.term, (base * start - first) as usize)], 0);
        for class in 0..base {
            let range = start..(end - class + base - 1) / base;
            let is_earlier =
                |(slope, offset): &&Place| (first..base * start + class).contains(&(slope * start + offset));
            let (own, terms) = (
                Monomial(vec![(base, class)], 0),
                places.iter().filter(is_earlier).map(|place| Monomial(vec![*place], 0)).collect::<Vec<_>>(),
            );
            if range.clone().count() >= LEAST_ZEROS
                && range.clone().all(|n| own.value(view, n).is_ok_and(|term| term.is_zero()))
            {
                lines.push(format!("{} = 0", own.spelt(&names.term)));
                continue;
            }
            let powers = |highest: u32| (0..=highest).map(|power| Monomial(Vec::new(), power));
            let rule = |others: Vec<Monomial>| Rule {
                monomials: [vec![own.clone()], others].concat(),
                range: range.clone(),
                cases: 0,
            };
            let mut rules = vec![rule(powers(2).collect())];
            rules.extend(
                (1..=terms.len())
                    .map(|count| rule(terms[..count].iter().cloned().chain(powers(2)).collect())),
            );
            let Some((line, own_spare, _)) = fitted(view, &rules, &names.term)? else { continue 'bases };
            lines.push(line);
            spare += own_spare;
        }
        lines.push(view.series_line(names));
        return Ok((spare > 0).then(|| Formula {
            kind: format!("a rule for each remainder of the index modulo {base}"),
            lines,
            spare,
        }));
    }
    Ok(None)
}
