//! The spellings of a sum or a product, and which names they bind.

use std::ops::Range;

use super::doubt::Doubt;
use super::grouping::TokenKind;
use super::tree::{Expr, Kind, Relation};

pub(super) fn range(index: Expr, first: Expr, last: Expr) -> Expr {
    Expr::new(Kind::Relations(vec![Relation::Equal, Relation::UpTo]), [index, first, last])
}

/// An operator that waits for its term, or the whole sum where the brackets hold that too.
pub(super) fn big(word: &str, mut items: Vec<Expr>, top: Option<Expr>, at: &Range<usize>) -> TokenKind {
    let word = word.to_lowercase();
    let is_start = |item: &Expr| item.relations() == [Relation::Equal];
    let (clauses, term) = match (&items[..], &top) {
        ([start], Some(top)) if is_start(start) => {
            (vec![range(start.parts[0].clone(), start.parts[1].clone(), top.clone())], None)
        }
        (_, Some(top)) => {
            return TokenKind::Operand(
                Doubt::new(&top.at, "this limit has no start", "write `k = a..b`").into(),
            );
        }
        ([start, last], _)
            if is_start(start)
                && !last.is_test()
                && last.as_name().is_some_and(|name| !start.has_free(name)) =>
        {
            (vec![range(start.parts[0].clone(), start.parts[1].clone(), last.clone())], None)
        }
        ([whole, index, term], _) if word == "sumdiv" => {
            (vec![index.clone().related(Relation::Divides, whole.clone())], Some(term.clone()))
        }
        ([start, last, term], _) if is_start(start) && !last.is_test() && !term.is_test() => {
            (vec![range(start.parts[0].clone(), start.parts[1].clone(), last.clone())], Some(term.clone()))
        }
        ([term, limits], _)
            if let (Kind::Curly, [index, first @ .., last]) = (&limits.kind, &limits.parts[..])
                && first.len() < 2 =>
        {
            let first = first.first().cloned().unwrap_or_else(|| Expr::whole(1, at));
            (vec![range(index.clone(), first, last.clone())], Some(term.clone()))
        }
        ([term, _, ..], _)
            if !term.is_test() && term.as_name().is_none_or(|name| is_own_term(name, &items)) =>
        {
            (items.split_off(1), items.pop())
        }
        ([_, .., term], _) if !term.is_test() => {
            let term = items.pop();
            (items, term)
        }
        _ => (items, None),
    };
    let clauses = shared_out(clauses);
    let kind = Kind::Big {
        is_sum: matches!(&*word, "sum" | "sumdiv" | "add" | "σ" | "∑"),
        indices: bound_by(&clauses),
    };
    match term {
        Some(term) => TokenKind::Operand(Expr::new(kind, [vec![term], clauses].concat()).placed(at.clone())),
        None => TokenKind::Prefix { kind, parts: clauses, takes_all: false },
    }
}

/// Maple's `sum(k, k = 1..n)`, as against `Sum_{i, j = 1..n}` and `Sum_{k, 0 <= k <= n}`.
fn is_own_term(name: &str, items: &[Expr]) -> bool {
    items[1].relations() == [Relation::Equal, Relation::UpTo] && items[1].parts[0].as_name() == Some(name)
}

/// Without `and`, and with the range of `i, j >= 1` given to both.
fn shared_out(clauses: Vec<Expr>) -> Vec<Expr> {
    fn flat(clause: Expr) -> Vec<Expr> {
        match (clause.relations(), &clause.parts[..]) {
            _ if clause.kind == Kind::And => clause.parts.into_iter().flat_map(flat).collect(),
            // |j| <= k
            (&[relation @ (Relation::AtMost | Relation::Less)], [size, bound])
                if size.callee() == Some("abs")
                    && size.parts.len() == 1
                    && size.parts[0].as_name().is_some() =>
            {
                let parts = [bound.clone().inside(Kind::Negative), size.parts[0].clone(), bound.clone()];
                vec![Expr::new(Kind::Relations(vec![relation; 2]), parts)]
            }
            _ => vec![clause],
        }
    }
    let mut clauses: Vec<_> = clauses.into_iter().flat_map(flat).collect();
    for place in (0..clauses.len().saturating_sub(1)).rev() {
        let (own, next) = (clauses[place].clone(), clauses[place + 1].clone());
        let is_open = |clause: &Expr| matches!(clause.relations(), [Relation::AtMost | Relation::Less]);
        match (own.as_name(), next.parts.first().and_then(Expr::as_name)) {
            (Some(name), _) if next.has_free(name) => drop(clauses.remove(place)),
            (Some(_), Some(_)) => clauses[place] = Expr::new(next.kind, [&[own], &next.parts[1..]].concat()),
            // 1 <= i, j <= n
            (None, Some(name))
                if is_open(&own)
                    && is_open(&next)
                    && own.parts[0].as_whole().is_some()
                    && own.parts[1].as_name().is_some_and(|first| first != name && !next.has_free(first)) =>
            {
                let kind = Kind::Relations([own.relations(), next.relations()].concat());
                for (place, index) in [(place, &own.parts[1]), (place + 1, &next.parts[0])] {
                    clauses[place] =
                        Expr::new(kind.clone(), [own.parts[0].clone(), index.clone(), next.parts[1].clone()]);
                }
            }
            _ => {}
        }
    }
    clauses
}

fn bound_by(clauses: &[Expr]) -> Vec<String> {
    let (mut indices, mut outer) = (Vec::<String>::new(), Vec::new());
    for clause in clauses {
        let candidates = match (clause.relations(), &clause.parts[..]) {
            ([Relation::Equal, Relation::UpTo], [index, ..]) => vec![index],
            ([Relation::Divides], [power, _]) if power.kind == Kind::Power => vec![&power.parts[0]],
            ([Relation::ExactlyDivides], [power, _]) => power.parts.iter().collect(),
            ([Relation::Equal], [sum, _])
                if indices.is_empty() && matches!(sum.kind, Kind::Sum | Kind::Product) =>
            {
                sum.parts.iter().collect()
            }
            ([Relation::Equal | Relation::Congruent | Relation::Unequal], _) => Vec::new(),
            ([_], [bound, index]) if bound.as_whole().is_some() => vec![index],
            ([_], [index, _]) => vec![index],
            ([_, ..], [_, inner @ .., _]) => inner.iter().collect(),
            (_, [index]) if matches!(clause.kind, Kind::Quality(_)) => vec![index],
            _ => vec![clause],
        };
        for name in candidates.into_iter().filter_map(Expr::as_name).map(str::to_owned) {
            indices.extend((!indices.contains(&name) && !outer.contains(&name)).then_some(name));
        }
        outer.extend(clause.free());
    }
    indices
}
