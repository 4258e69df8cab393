//! Continues a sum, a product or a continued fraction with `...` in it, where its pattern is unmistakable.
//!
//! The terms must have one shape, in which whole numbers change by a fixed step, or by a fixed ratio.

use super::indices::range;
use super::tree::{Expr, Kind, Linear};

/// An index that no line uses.
const INDEX: &str = "j_";

/// A linear expression that is free of the variables of series.
fn slot(expr: &Expr) -> Option<Linear> {
    expr.linear().filter(|linear| linear.slopes.keys().all(|name| !"xyzqt".contains(&**name)))
}

/// Appends the term's values in the slots of the shape. An exponent or a factor 1 may be unwritten.
fn read_slots(shape: &Expr, term: &Expr, values: &mut Vec<Linear>) -> Option<()> {
    if slot(shape).is_some() {
        return slot(term).map(|value| values.push(value));
    }
    let parts = match &shape.kind {
        kind if *kind == term.kind && shape.parts.len() == term.parts.len() => term.parts.clone(),
        Kind::Power if term.as_whole() == Some(1) => vec![shape.parts[0].clone(), Expr::whole(0, &term.at)],
        Kind::Power => vec![term.clone(), Expr::whole(1, &term.at)],
        Kind::Product => {
            let own = if term.kind == Kind::Product { term.parts.clone() } else { vec![term.clone()] };
            Some([vec![Expr::whole(1, &term.at)], own].concat())
                .filter(|own| own.len() == shape.parts.len())?
        }
        _ => return None,
    };
    shape.parts.iter().zip(&parts).try_for_each(|(shape, part)| read_slots(shape, part, values))
}

fn slots(shape: &Expr, term: &Expr) -> Option<Vec<Linear>> {
    let mut values = Vec::new();
    read_slots(shape, term, &mut values).map(|()| values)
}

fn filled(shape: &Expr, values: &mut impl Iterator<Item = Expr>) -> Expr {
    match slot(shape).and_then(|_| values.next()) {
        Some(value) => value,
        None => {
            Expr { parts: shape.parts.iter().map(|part| filled(part, values)).collect(), ..shape.clone() }
        }
    }
}

enum Law {
    Step(i64),
    Ratio(i64),
}

fn law(values: &[&Linear], may_multiply: bool) -> Option<Law> {
    let steps: Vec<_> =
        values.windows(2).map(|pair| pair[1].plus(-1, pair[0])?.as_constant()).collect::<Option<_>>()?;
    if steps.iter().all(|step| *step == steps[0]) {
        return steps.first().copied().map(Law::Step);
    }
    let numbers: Vec<_> = values.iter().map(|value| value.as_constant()).collect::<Option<_>>()?;
    let ratio = numbers[1].checked_div(numbers[0])?;
    (may_multiply && numbers.windows(2).all(|pair| pair[0].checked_mul(ratio) == Some(pair[1])))
        .then_some(Law::Ratio(ratio))
}

fn laws(rows: &[Vec<Linear>], may_multiply: bool) -> Option<Vec<Law>> {
    (0..rows[0].len())
        .map(|column| law(&rows.iter().map(|row| &row[column]).collect::<Vec<_>>(), may_multiply))
        .collect()
}

/// The number of steps from the first row to the last, if every slot agrees on it.
fn step_count(first: &[Linear], laws: &[Law], last: &[Linear]) -> Option<Linear> {
    let gaps: Vec<_> =
        last.iter().zip(first).map(|(last, first)| last.plus(-1, first)).collect::<Option<_>>()?;
    let steps: Vec<_> = laws
        .iter()
        .map(|law| if let Law::Step(step) = law { Some(*step) } else { None })
        .collect::<Option<_>>()?;
    let (gap, step) = gaps.iter().zip(&steps).find(|(_, step)| **step != 0)?;
    let count = Linear {
        constant: gap.constant / step,
        slopes: gap.slopes.iter().map(|(name, slope)| (name.clone(), slope / step)).collect(),
    };
    let fits = gaps.iter().zip(&steps).all(|(gap, step)| gap.plus(-step, &count) == Some(Linear::default()));
    (fits && count.slopes.values().next().map_or(count.constant >= 2, |slope| *slope > 0)).then_some(count)
}

/// The shape at an index that is 0 for the first row.
fn general(shape: &Expr, first: &[Linear], laws: &[Law], index: &Expr) -> Option<Expr> {
    let at = &index.at;
    let value = |(first, law): (&Linear, &Law)| match law {
        Law::Step(step) => Some(first.plus(*step, &index.linear()?)?.to_expr(at)),
        Law::Ratio(ratio) => {
            let power = Expr::new(Kind::Power, [Expr::whole(*ratio, at), index.clone()]);
            Some(if first.constant == 1 {
                power
            } else {
                Expr::new(Kind::Product, [first.to_expr(at), power])
            })
        }
    };
    Some(filled(shape, &mut first.iter().zip(laws).map(value).collect::<Option<Vec<_>>>()?.into_iter()))
}

/// The b and a of `b + a/rest`, and the rest.
fn level(sum: &Expr) -> Option<([Expr; 2], &Expr)> {
    let (last, first) = sum.parts.split_last().filter(|_| sum.kind == Kind::Sum)?;
    let quotient = if last.kind == Kind::Negative { &last.parts[0] } else { last };
    let (divisor, factors) = quotient
        .parts
        .split_last()
        .filter(|(divisor, _)| quotient.kind == Kind::Product && divisor.kind == Kind::Inverse)?;
    let above = Expr::joined(Kind::Product, factors.to_vec());
    Some((
        [
            Expr::joined(Kind::Sum, first.to_vec()),
            if last.kind == Kind::Negative { above.inside(Kind::Negative) } else { above },
        ],
        &divisor.parts[0],
    ))
}

/// The endless continued fraction that the sum starts, if all its levels follow one pattern, or two by turns.
fn continued_fraction(sum: &Expr) -> Option<Expr> {
    let (mut levels, mut rest) = (Vec::new(), sum);
    while let Some((pair, deeper)) = level(rest) {
        levels.push(pair);
        rest = deeper;
    }
    let is_dots = |term: &Expr| {
        term.kind == Kind::Dots || term.kind == Kind::Negative && term.parts[0].kind == Kind::Dots
    };
    (is_dots(rest) || rest.kind == Kind::Sum && rest.parts.last().is_some_and(is_dots)).then_some(())?;
    let index = Expr::name(INDEX, &sum.at);
    let column = |terms: Vec<&Expr>, least: usize| {
        let shape = *terms.last()?;
        let rows = terms
            .iter()
            .map(|term| slots(shape, term))
            .collect::<Option<Vec<_>>>()
            .filter(|rows| rows.len() >= least)?;
        general(shape, &rows[0], &laws(&rows, true)?, &index)
    };
    [(1, 4), (2, 3)].into_iter().find_map(|(period, least)| {
        let parts = (0..2 * period).map(|place| {
            column(
                levels.iter().skip(place / 2).step_by(period).map(|pair| &pair[place % 2]).collect(),
                least,
            )
        });
        Some(Expr::new(Kind::Levels(INDEX.into()), parts.collect::<Option<Vec<_>>>()?).placed(sum.at.clone()))
    })
}

/// With its continued fractions made endless. Up to two levels may stand before the pattern.
pub(super) fn with_fractions(expr: Expr, levels_before: usize) -> Expr {
    if levels_before > 2 || !expr.any(&|part| part.kind == Kind::Dots) {
        return expr;
    }
    continued_fraction(&expr).unwrap_or_else(|| {
        let levels_before = levels_before + usize::from(level(&expr).is_some());
        Expr {
            parts: expr.parts.into_iter().map(|part| with_fractions(part, levels_before)).collect(),
            ..expr
        }
    })
}

/// The terms, with a sum or a product in the place of the pattern. Without a pattern the dots stay.
pub(super) fn continued(is_sum: bool, terms: Vec<Expr>) -> Vec<Expr> {
    with_pattern(is_sum, &terms).unwrap_or(terms)
}

fn with_pattern(is_sum: bool, terms: &[Expr]) -> Option<Vec<Expr>> {
    let mark = if is_sum { Kind::Negative } else { Kind::Inverse };
    let bare = |term: &'_ Expr| {
        if term.kind == mark { (true, term.parts[0].clone()) } else { (false, term.clone()) }
    };
    let dots = terms.iter().position(|term| bare(term).1.kind == Kind::Dots)?;
    let (marks, before): (Vec<_>, Vec<_>) = terms[..dots].iter().map(bare).unzip();
    let last = terms.get(dots + 1).map(bare);
    let shape = &last.as_ref().map_or(before.last(), |(_, last)| Some(last))?.clone();
    let mut rows: Vec<_> = before.iter().rev().map_while(|term| slots(shape, term)).collect();
    rows.reverse();
    // One first term may stand outside a pattern of three, as in 1 - x^3 - x^4 - x^5 - ...
    let (rows, laws, count) = (0..=usize::from(rows.len() > 3)).find_map(|skipped| {
        let rows = rows.get(skipped..).filter(|rows| !rows.is_empty())?;
        let Some((_, last)) = &last else {
            return Some((rows, laws(rows, true).filter(|_| rows.len() >= 3)?, None));
        };
        let end = slots(shape, last)?;
        let unit = |(end, first): (&Linear, &Linear)| {
            let gap = end.plus(-1, first)?;
            Some(Law::Step(gap.slopes.values().next().map_or(gap.constant.signum(), |slope| *slope)))
                .filter(|law| matches!(law, Law::Step(-1..=1)))
        };
        let laws = if rows.len() > 1 {
            laws(rows, false)?
        } else {
            end.iter().zip(&rows[0]).map(unit).collect::<Option<_>>()?
        };
        step_count(&rows[0], &laws, &end).map(|count| (rows, laws, Some(count)))
    })?;
    let (start, changing) =
        (dots - rows.len(), laws.iter().filter(|law| !matches!(law, Law::Step(0))).count());
    // The first terms of a series, such as x + 2*x^2 + 3*x^3, go on in many ways.
    if changing == 0 || count.is_none() && is_sum && changing > 1 && (rows.len() < 5 || start > 0) {
        return None;
    }
    let marks: Vec<_> = marks[start..].iter().copied().chain(last.as_ref().map(|(mark, _)| *mark)).collect();
    let at = &(terms[start].at.start..terms[dots + usize::from(last.is_some())].at.end);
    let index = Expr::name(INDEX, at);
    let mut term = general(shape, &rows[0], &laws, &index)?;
    if marks.windows(2).all(|pair| pair[0] != pair[1]) && is_sum && count.is_none() {
        term = Expr::new(Kind::Product, [Expr::new(Kind::Power, [Expr::whole(-1, at), index.clone()]), term]);
    } else if marks.iter().any(|own| *own != marks[0]) {
        return None;
    }
    let limits =
        range(index, Expr::whole(0, at), count.map_or(Expr::name("oo", at), |count| count.to_expr(at)));
    let whole =
        Expr::new(Kind::Big { is_sum, indices: vec![INDEX.into()] }, [term, limits]).placed(at.clone());
    let whole = if marks[0] { whole.inside(mark) } else { whole };
    Some([&terms[..start], &[whole], terms.get(dots + 2..).unwrap_or(&[])].concat())
}
