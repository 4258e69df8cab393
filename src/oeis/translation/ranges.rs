//! Sums and products: a range for each index, from the clauses under the sign.

use super::text::{Level, Text};
use super::translator::Translator;
use crate::oeis::reader::tree::{Expr, Kind, Relation};
use crate::oeis::reader::{Doubt, Read};

enum Range {
    Between(Expr, Expr),
    Divisors(Expr),
    /// All of them, or those up to a limit.
    Primes(Option<Expr>),
    /// The primes of a number, perhaps with a name for the exponent.
    PrimeFactors(Expr, Option<String>),
}

/// Each relation of a chain by itself, with `<` turned to `<=` and the lesser side first.
fn inequalities(clause: &Expr) -> Vec<(Expr, i64, Expr)> {
    let pair = |(relation, sides): (&Relation, &[Expr])| match relation {
        Relation::AtMost | Relation::Less => {
            Some((sides[0].clone(), i64::from(*relation == Relation::Less), sides[1].clone()))
        }
        Relation::AtLeast | Relation::Greater => {
            Some((sides[1].clone(), i64::from(*relation == Relation::Greater), sides[0].clone()))
        }
        _ => None,
    };
    clause
        .relations()
        .iter()
        .zip(clause.parts.windows(2))
        .map(pair)
        .collect::<Option<_>>()
        .unwrap_or_default()
}

/// The nearest whole number past a strict bound, upwards or downwards.
fn past(bound: Expr, step: i64) -> Expr {
    let moved = bound.linear().and_then(|own| own.plus(step, &Expr::whole(1, &bound.at).linear()?));
    match moved {
        _ if bound.infinity().is_some() => bound,
        Some(moved) => moved.to_expr(&bound.at),
        None => {
            bound.inside(Kind::Native(if step > 0 { "(floor(#1) + 1)" } else { "(ceil(#1) - 1)" }.into()))
        }
    }
}

/// A limit of the index in which no later index stands, found through the chain if need be.
fn limit(index: &str, later: &[String], facts: &[(Expr, i64, Expr)], is_upper: bool) -> Option<Expr> {
    let sides =
        facts.iter().map(|(low, gap, high)| if is_upper { (low, *gap, high) } else { (high, *gap, low) });
    let mut bounds = sides.filter(|(own, ..)| own.as_name() == Some(index));
    let is_known = |bound: &Expr| !bound.has_free(index) && !later.iter().any(|name| bound.has_free(name));
    let (_, gap, bound) = bounds.clone().find(|(.., bound)| is_known(bound)).or_else(|| bounds.next())?;
    let bound = match bound.as_name().and_then(|name| later.iter().position(|own| own == name)) {
        Some(place) => {
            limit(&later[place], &[&later[..place], &later[place + 1..]].concat(), facts, is_upper)?
        }
        None => Some(bound.clone()).filter(is_known)?,
    };
    Some(if gap == 0 { bound } else { past(bound, if is_upper { -1 } else { 1 }) })
}

impl Translator<'_> {
    pub fn big(&mut self, is_sum: bool, indices: &[String], expr: &Expr) -> Read<Text> {
        if indices.is_empty() {
            return Err(Doubt::new(&expr.at, "this has no index", "give it a range, as in `Sum_{k=0..n}`"));
        }
        self.scoped(|own| own.nested(is_sum, indices, &expr.parts[0], expr.parts[1..].to_vec(), expr))
    }

    fn nested(
        &mut self,
        is_sum: bool,
        indices: &[String],
        term: &Expr,
        mut clauses: Vec<Expr>,
        whole: &Expr,
    ) -> Read<Text> {
        let Some((index, mut later)) = indices.split_first() else {
            clauses.retain(|clause| clause.as_name().is_none());
            let tests = self.tests(&clauses)?;
            return Ok(self.value(term)?.only_if(&tests, if is_sum { "0" } else { "1" }));
        };
        let range = self.range(index, later, &mut clauses, whole)?;
        let mut bound = |limit: &Expr| match limit.infinity() {
            Some(sign) => Ok(Text::atom(if sign > 0 { "inf" } else { "-inf" })),
            None => self.value(limit).map(|text| Text::atom(text.at_least(Level::Sum))),
        };
        let limits = match &range {
            Range::Between(first, last) => vec![bound(first)?, bound(last)?],
            Range::Divisors(of) | Range::PrimeFactors(of, _) | Range::Primes(Some(of)) => vec![bound(of)?],
            Range::Primes(None) => Vec::new(),
        };
        let (name, mut exponent) = (self.bind(index), String::new());
        if let Range::PrimeFactors(_, Some(own)) = &range {
            (exponent, later) = (format!(", {} = {name}_[1]", self.bind(own)), later.get(1..).unwrap_or(&[]));
        }
        let body = self.nested(is_sum, later, term, clauses, whole)?.text;
        let [call, sign, fold] = if is_sum { ["sum", "Sum", "sum"] } else { ["prod", "Product", "product"] };
        let limit = |place: usize| &limits[place].text;
        Ok(Text::atom(match range {
            Range::Between(..) => format!("{call}({name} = {}..{}, {body})", limit(0), limit(1)),
            Range::Divisors(_) => format!("({sign}_{{{name}|{}}} ({body}))", limit(0)),
            Range::Primes(None) => format!("({sign}_{{{name} prime}} ({body}))"),
            Range::Primes(_) => {
                format!("{call}({name}_ = 1..primePi({}), {body} where {name} = prime({name}_))", limit(0))
            }
            Range::PrimeFactors(..) => format!(
                "{fold}([({body} where {name} = {name}_[0]{exponent}) | {name}_ <- factors({})])",
                limit(0)
            ),
        }))
    }

    /// Removes the clauses that the range implies. The others become tests.
    fn range(&mut self, index: &str, later: &[String], clauses: &mut Vec<Expr>, whole: &Expr) -> Read<Range> {
        let is_index = |expr: &Expr| expr.as_name() == Some(index);
        let mut take =
            |test: &dyn Fn(&Expr) -> bool| clauses.iter().position(test).map(|place| clauses.remove(place));
        let is_quality = |clause: &Expr, word: &str| {
            clause.kind == Kind::Quality(word.into()) && is_index(&clause.parts[0])
        };
        let infinity = Expr::name("oo", &whole.at);
        if let Some(range) = take(&|clause| {
            clause.relations() == [Relation::Equal, Relation::UpTo] && is_index(&clause.parts[0])
        }) {
            return Ok(Range::Between(range.parts[1].clone(), range.parts[2].clone()));
        }
        if let Some(clause) = take(&|clause| {
            clause.relations() == [Relation::ExactlyDivides]
                && clause.parts[0].parts.first().is_some_and(is_index)
        }) {
            return Ok(Range::PrimeFactors(
                clause.parts[1].clone(),
                clause.parts[0].parts.get(1).and_then(Expr::as_name).map(str::to_owned),
            ));
        }
        let is_prime = take(&|clause| is_quality(clause, "prime")).is_some();
        let is_whole = take(&|clause| is_quality(clause, "integer")).is_some();
        let divisor = take(&|clause| clause.relations() == [Relation::Divides] && is_index(&clause.parts[0]));
        let is_power = |clause: &&Expr| {
            clause.relations() == [Relation::Divides]
                && clause.parts[0].kind == Kind::Power
                && is_index(&clause.parts[0].parts[0])
        };
        if let Some(of) =
            divisor.as_ref().or_else(|| clauses.iter().find(is_power)).map(|clause| clause.parts[1].clone())
        {
            return Ok(if is_prime || index == "p" {
                Range::PrimeFactors(of, None)
            } else {
                Range::Divisors(of)
            });
        }
        let facts: Vec<_> = clauses.iter().flat_map(inequalities).collect();
        let (mut first, mut last) = (limit(index, later, &facts, false), limit(index, later, &facts, true));
        if is_prime {
            return Ok(Range::Primes(last));
        }
        // What the limits say need not be tested again.
        let is_used = |(low, gap, high): (Expr, i64, Expr)| {
            let own = [(low.clone(), gap, high.clone())];
            is_index(&low) && last.is_some() && limit(index, later, &own, true) == last
                || is_index(&high) && first.is_some() && limit(index, later, &own, false) == first
        };
        clauses.retain(|clause| {
            let parts = inequalities(clause);
            parts.is_empty() || !parts.into_iter().all(is_used)
        });
        // i + j = n, or i*j = n
        if let Some(total) = clauses.iter().find(|clause| {
            clause.relations() == [Relation::Equal]
                && clause.parts[0].parts.iter().any(is_index)
                && clause.parts[0].parts.iter().all(|part| part.as_name().is_some())
        }) {
            match total.parts[0].kind {
                Kind::Product if first.is_none() && last.is_none() => {
                    return Ok(Range::Divisors(total.parts[1].clone()));
                }
                Kind::Sum if !is_whole => last = last.or(Some(total.parts[1].clone())),
                _ => {}
            }
        }
        if first.is_none() && last.is_some() && !is_whole {
            // The term may not exist at 0, and may vanish there.
            let is_arithmetic = whole.any(&|part| {
                matches!(part.callee(), Some("omega" | "phi" | "sigma" | "tau" | "mu" | "bigomega"))
                    && part.parts.iter().any(is_index)
            });
            let from_one = is_arithmetic
                || self.readings.choose(&whole.parts[1].at, ["the index starts at 0", "it starts at 1"])?;
            first = Some(Expr::whole(from_one.into(), &whole.at));
        }
        match first.or(is_whole.then(|| infinity.clone().inside(Kind::Negative))) {
            Some(first) => Ok(Range::Between(first, last.unwrap_or(infinity))),
            None => Err(Doubt::new(
                &whole.parts[1].at,
                format!("the range of `{index}` is not given"),
                "write it as in `k = 0..n`",
            )),
        }
    }
}
