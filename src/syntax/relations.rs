//! Recurrences that are written as equations, such as `n*a(n) = 2*a(n - 1)`: which term they define.

use std::rc::Rc;

use super::build::Builder;
use super::pairs::bytes;
use super::token::SERIES_VARIABLES;
use super::tree::{Definition, Domain, Expr, ExprKind, Name, Pattern, ProductOperator, Sign, Solve};
use super::{Bytes, Pair, diagnosis, next};
use crate::base::{Result, Span, stack};

/// An equation in which no sequence recurs is a rule only if its index is one of these.
const USUAL_INDICES: [&str; 4] = ["n", "k", "m", "j"];

/// `factor * index + offset`
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Affine {
    factor: i64,
    offset: i64,
    index: Option<Name>,
}

/// The index of a sum at one of its limits, where that is affine.
type IndexAtLimit = (Name, Option<Affine>);

impl Affine {
    fn constant(offset: i64) -> Self {
        Self { factor: 0, offset, index: None }
    }

    fn of(expr: &Expr, bound: &[IndexAtLimit]) -> Option<Self> {
        let within = |inner: &Rc<Expr>| stack::deeper_always(|| Self::of(inner, bound));
        match &expr.kind {
            ExprKind::Number(number) => number.to_i64().map(Self::constant),
            ExprKind::Name(name) => match bound.iter().rfind(|(index, _)| index == name) {
                Some((_, value)) => value.clone(),
                None if SERIES_VARIABLES.contains(&&**name) => None,
                None => Some(Self { factor: 1, offset: 0, index: Some(Rc::clone(name)) }),
            },
            ExprKind::Sum(terms) => terms.iter().try_fold(Self::constant(0), |sum, (sign, term)| {
                sum.plus(within(term)?.times(if *sign == Sign::Plus { 1 } else { -1 })?)
            }),
            ExprKind::Product(first, rest) if let [(ProductOperator::Times, second)] = &rest[..] => {
                within(second)?.times(within(first).filter(|first| first.index.is_none())?.offset)
            }
            ExprKind::Beyond(sign, limit) => {
                within(limit)?.plus(Self::constant(if *sign == Sign::Plus { 1 } else { -1 }))
            }
            _ => None,
        }
    }

    fn plus(self, other: Self) -> Option<Self> {
        if self.index.is_some() && other.index.is_some() && self.index != other.index {
            return None;
        }
        let (factor, offset) =
            (self.factor.checked_add(other.factor)?, self.offset.checked_add(other.offset)?);
        Some(Self { factor, offset, index: self.index.or(other.index).filter(|_| factor != 0) })
    }

    fn times(self, by: i64) -> Option<Self> {
        let (factor, offset) = (self.factor.checked_mul(by)?, self.offset.checked_mul(by)?);
        Some(Self { factor, offset, index: self.index.filter(|_| factor != 0) })
    }

    fn to_pattern(&self) -> Pattern {
        match (self.index.clone(), self.factor, self.offset) {
            (None, _, offset) => Pattern::Number(offset.into()),
            (Some(name), 1, 0) => Pattern::Name(name),
            (Some(name), factor, offset) => Pattern::Linear { name, factor, offset },
        }
    }

    fn to_expr(&self, span: &Span) -> Rc<Expr> {
        let node = |kind| Rc::new(Expr { kind, span: span.clone() });
        let number = |value: i64| node(ExprKind::Number(value.into()));
        let Some(index) = self.index.clone() else { return number(self.offset) };
        let multiple = ExprKind::Product(
            number(self.factor),
            vec![(ProductOperator::Times, node(ExprKind::Name(index)))],
        );
        node(ExprKind::Sum(vec![(Sign::Plus, node(multiple)), (Sign::Plus, number(self.offset))]))
    }
}

/// A call such as `a(n - 1)` or `T(n, k + 1)`.
struct Occurrence {
    call: Rc<Expr>,
    name: Name,
    arguments: Vec<Affine>,
}

impl Occurrence {
    fn of(call: &Rc<Expr>, bound: &[IndexAtLimit]) -> Option<Self> {
        let ExprKind::Call(head, arguments) = &call.kind else { return None };
        let name = Rc::clone(head.as_name()?);
        let uses_bound = |argument: &Rc<Expr>| bound.iter().any(|(index, _)| argument.mentions(index));
        if arguments.len() > 1 && arguments.iter().any(uses_bound)
            || bound.iter().any(|(index, _)| *index == name)
        {
            return None;
        }
        let arguments: Vec<_> =
            arguments.iter().map(|argument| Affine::of(argument, bound)).collect::<Option<_>>()?;
        let mut names: Vec<_> =
            arguments.iter().filter_map(|argument| argument.index.as_ref()).chain([&name]).collect();
        let count = names.len();
        names.sort();
        names.dedup();
        let is_term = names.len() == count && arguments.iter().all(|argument| argument.factor >= 0);
        is_term.then(|| Self { call: Rc::clone(call), name: Rc::clone(&name), arguments: arguments.clone() })
    }

    fn indices(&self) -> impl Iterator<Item = &Name> {
        self.arguments.iter().filter_map(|argument| argument.index.as_ref())
    }

    fn is_general(&self) -> bool {
        self.indices().next().is_some()
    }

    /// Whether the expression has only terms of this sequence at a fixed distance from this one.
    fn is_absent_from(&self, expr: &Rc<Expr>) -> bool {
        let is_shifted = |other: Self| {
            let is_parallel = |(a, b): (&Affine, &Affine)| (a.factor, &a.index) == (b.factor, &b.index);
            self.recurs_as(&other) && self.arguments.iter().zip(&other.arguments).all(is_parallel)
        };
        let expr = expr.as_calls();
        match &expr.kind {
            _ if !expr.mentions(&self.name) => true,
            ExprKind::Call(head, _) if head.as_name() == Some(&self.name) => {
                Self::of(expr, &[]).is_some_and(is_shifted)
            }
            ExprKind::Sum(_) | ExprKind::Product(..) | ExprKind::Power(..) | ExprKind::Call(..) => {
                let mut is_absent = true;
                expr.for_each_child(|child| is_absent &= stack::deeper_always(|| self.is_absent_from(child)));
                is_absent
            }
            _ => false,
        }
    }

    /// The expression as a multiple of this term and a rest, if sums and products show that.
    fn linear_parts(&self, expr: &Rc<Expr>) -> Option<[Rc<Expr>; 2]> {
        let node = |kind| Rc::new(Expr { kind, span: expr.span.clone() });
        let number = |value: i64| node(ExprKind::Number(value.into()));
        let within = |part| stack::deeper_always(|| self.linear_parts(part));
        match &expr.kind {
            _ if Rc::ptr_eq(expr.as_calls(), &self.call) => Some([number(1), number(0)]),
            _ if self.is_absent_from(expr) => Some([number(0), Rc::clone(expr)]),
            ExprKind::Sum(terms) => {
                let parts = terms.iter().map(|(_, term)| within(term)).collect::<Option<Vec<_>>>()?;
                let signed = |side: usize| {
                    terms.iter().zip(&parts).map(move |((sign, _), both)| (*sign, Rc::clone(&both[side])))
                };
                Some([0, 1].map(|side| node(ExprKind::Sum(signed(side).collect()))))
            }
            ExprKind::Product(first, rest) if rest.iter().all(|(operator, _)| operator.is_plain()) => {
                let mut factors = [&[(ProductOperator::Times, Rc::clone(first))], &rest[..]].concat();
                let position = factors.iter().position(|(_, factor)| !self.is_absent_from(factor))?;
                let (operator, factor) = factors.remove(position);
                let is_linear = operator == ProductOperator::Times
                    && factors.iter().all(|(_, other)| self.is_absent_from(other));
                let parts = stack::deeper_always(|| self.linear_parts(&factor)).filter(|_| is_linear)?;
                Some(parts.map(|part| node(ExprKind::Product(part, factors.clone()))))
            }
            _ => None,
        }
    }

    /// Whether the other is a different term of the same sequence.
    fn recurs_as(&self, other: &Self) -> bool {
        self.name == other.name && self.arguments != other.arguments
    }
}

fn collect(expr: &Rc<Expr>, bound: &mut Vec<IndexAtLimit>, found: &mut Vec<Occurrence>) {
    /// Each sum is read at both of its limits.
    const DEEPEST_SUM: usize = 3;
    let expr = expr.as_calls();
    found.extend(Occurrence::of(expr, bound));
    let ExprKind::Indexed(indexed) = &expr.kind else {
        return expr.for_each_child(|child| stack::deeper_always(|| collect(child, bound, found)));
    };
    let limits = match &indexed.domain {
        _ if bound.len() >= DEEPEST_SUM => return,
        Domain::Range { from, to } => [from.as_ref(), to.as_ref()],
        Domain::Divisors(of) => [None, Some(of)],
    };
    for limit in limits {
        // The other limit of a sum over divisors is 1.
        let value = limit.map_or(Some(Affine::constant(1)), |limit| Affine::of(limit, bound));
        bound.push((Rc::clone(&indexed.index), value));
        stack::deeper_always(|| collect(&indexed.body, bound, found));
        bound.pop();
    }
}

fn occurrences(sides: &[&Rc<Expr>]) -> Vec<Occurrence> {
    let mut found = Vec::new();
    sides.iter().for_each(|side| collect(side, &mut Vec::new(), &mut found));
    found
}

/// The highest term that is wanted; of equal ones, the first.
fn highest(all: &[Occurrence], is_wanted: impl Fn(&Name) -> bool) -> Option<&Occurrence> {
    let general = all.iter().rev().filter(|one| is_wanted(&one.name) && one.is_general());
    general.max_by(|a, b| a.arguments.cmp(&b.arguments))
}

impl Builder<'_> {
    /// The clause that `left = right` is, for the sequence that recurs in it or stands alone on the left.
    pub fn relation(&self, left_side: Pair, right: &Rc<Expr>, whole: Bytes) -> Result<Definition> {
        let chain = next(&mut left_side.into_inner());
        let end = bytes(&chain).end;
        let left = self.chain(chain)?;
        let all = occurrences(&[&left, right]);
        let recurs = |one: &Occurrence| all.iter().any(|other| one.recurs_as(other));
        let is_term = |one: &Occurrence| {
            one.is_general() && (recurs(one) || one.indices().all(|index| USUAL_INDICES.contains(&&**index)))
        };
        let mut candidates = occurrences(&[if left.free_names().is_empty() { right } else { &left }]);
        candidates.retain(is_term);
        if candidates.iter().any(recurs) {
            candidates.retain(recurs);
        }
        let only = candidates.first().filter(|first| candidates.iter().all(|other| other.name == first.name));
        match only.and_then(|only| highest(&all, |name| *name == only.name)) {
            Some(term) => Ok(self.rule_for(term, &left, right, self.span(whole))),
            None => Err(diagnosis::explain(self.statement, end)),
        }
    }

    fn rule_for(&self, term: &Occurrence, left: &Rc<Expr>, right: &Rc<Expr>, span: Span) -> Definition {
        let node = |kind| Rc::new(Expr { kind, span: span.clone() });
        // Local names serve both sides.
        if let ExprKind::Where(right, locals) = &right.kind {
            let rule = self.rule_for(term, left, right, span.clone());
            return Definition { body: node(ExprKind::Where(Rc::clone(&rule.body), locals.clone())), ..rule };
        }
        let is_term = |other: &Occurrence| other.name == term.name && other.arguments == term.arguments;
        let is_explicit =
            Rc::ptr_eq(left.as_calls(), &term.call) && !occurrences(&[right]).iter().any(is_term);
        let difference =
            node(ExprKind::Sum(vec![(Sign::Plus, Rc::clone(left)), (Sign::Minus, Rc::clone(right))]));
        let body = match is_explicit {
            true => Rc::clone(right),
            false => node(ExprKind::Implicit {
                function: node(ExprKind::Name(Rc::clone(&term.name))),
                arguments: term.arguments.iter().map(|argument| argument.to_expr(&term.call.span)).collect(),
                linear_parts: term.linear_parts(&difference),
                difference,
            }),
        };
        let (name, parameters) =
            (Rc::clone(&term.name), term.arguments.iter().map(Affine::to_pattern).collect());
        let (head, statement) = (term.call.span.clone(), self.statement.clone());
        Definition { name, parameters, bracketed: true, body, head, span, statement }
    }

    /// The clauses that a `solve` comes to, if its unknowns are sequences with shifted indices.
    pub fn recurrences(&self, solve: &Solve) -> Option<Vec<Rc<Definition>>> {
        let is_unknown = |name: &Name| solve.unknowns.contains(name);
        let (mut clauses, mut is_shifted) = (Vec::<Rc<Definition>>::new(), false);
        for (left, right) in &solve.equations {
            if solve.unknowns.iter().any(|name| left.has_bare(name) || right.has_bare(name)) {
                return None;
            }
            let mut all = occurrences(&[left, right]);
            all.retain(|one| is_unknown(&one.name));
            let shifts = |a: &Occurrence, b: &Occurrence| {
                a.is_general()
                    && b.is_general()
                    && a.arguments.iter().zip(&b.arguments).any(|(a, b)| a.offset != b.offset)
            };
            let is_in_sum = |a: &Occurrence, b: &Occurrence| Rc::ptr_eq(&a.call, &b.call) && a.recurs_as(b);
            is_shifted |=
                all.iter().any(|a| a.is_general() && all.iter().any(|b| shifts(a, b) || is_in_sum(a, b)));
            let lacks_rule = |name: &Name| {
                !clauses.iter().any(|clause| {
                    clause.name == *name && clause.parameters.iter().any(|p| p.name().is_some())
                })
            };
            let top = highest(&all, |_| true);
            let fresh = highest(&all, lacks_rule)
                .filter(|fresh| top.is_some_and(|top| top.arguments == fresh.arguments));
            let span = Span::new(&left.span.source, left.span.range.start..right.span.range.end);
            clauses.push(Rc::new(self.rule_for(fresh.or(top).or(all.first())?, left, right, span)));
        }
        let is_defined = |name: &Name| clauses.iter().any(|clause| clause.name == *name);
        (is_shifted && solve.unknowns.iter().all(is_defined)).then_some(clauses)
    }
}
