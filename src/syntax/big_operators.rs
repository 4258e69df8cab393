//! The limits of sums, products and integrals, and the order of a derivative.

use std::rc::Rc;

use super::build::Builder;
use super::pairs::bytes;
use super::precedence::Chain;
use super::token::{Binder, Differential};
use super::tree::{Comparison, Domain, Expr, ExprKind, Indexed, IndexedOperator, Name, Sign};
use super::{Bytes, Pair, Rule, next};
use crate::base::{Error, Limit, Result};
use crate::number::Number;

const INFINITY: [&str; 5] = ["inf", "oo", "infinity", "Infinity", "Inf"];

/// The sign of `inf` or `-oo`.
fn infinite(expr: &Expr) -> Option<Sign> {
    let is_infinity = |expr: &Expr| name_of(expr).is_some_and(|name| INFINITY.contains(&&**name));
    match &expr.kind {
        ExprKind::Sum(terms) if terms.len() == 1 && is_infinity(&terms[0].1) => Some(terms[0].0),
        _ => is_infinity(expr).then_some(Sign::Plus),
    }
}

fn name_of(expr: &Expr) -> Option<&Name> {
    if let ExprKind::Name(name) = &expr.kind { Some(name) } else { None }
}

/// A bound, or none if it is the infinity on its own `side`.
fn bound(expr: Rc<Expr>, side: Sign) -> Result<Option<Rc<Expr>>> {
    match infinite(&expr) {
        None => Ok(Some(expr)),
        Some(sign) if sign == side => Ok(None),
        Some(_) => Err(Error::new("this range runs backwards from infinity")
            .with_help("put the lower limit first")
            .at(&expr.span)),
    }
}

/// The bound that `k > a` or `k <= a` sets on its `side`.
fn compared_bound(expr: &Rc<Expr>, comparison: Comparison, side: Sign) -> Result<Option<Rc<Expr>>> {
    let limit = bound(Rc::clone(expr), side)?;
    if limit.is_none() || !matches!(comparison, Comparison::Less | Comparison::Greater) {
        return Ok(limit);
    }
    let (inward, step) = if side == Sign::Minus { (Sign::Plus, 1) } else { (Sign::Minus, -1) };
    let kind = match &expr.kind {
        ExprKind::Number(number) if number.is_integer() => ExprKind::Number(number + &Number::from(step)),
        _ => ExprKind::Beyond(inward, Rc::clone(expr)),
    };
    Ok(Some(Rc::new(Expr { kind, span: expr.span.clone() })))
}

fn operator(word: &Pair) -> IndexedOperator {
    if word.as_rule() == Rule::sum_word { IndexedOperator::Sum } else { IndexedOperator::Product }
}

impl Domain {
    fn copy(&self) -> Domain {
        match self {
            Self::Range { from, to } => Self::Range { from: from.clone(), to: to.clone() },
            Self::Divisors(number) => Self::Divisors(Rc::clone(number)),
        }
    }
}

impl Binder {
    pub fn binds(&self, name: &str) -> bool {
        self.indices.iter().any(|(index, _)| **index == *name)
    }

    /// `k>=j` is a second index in `Sum_{j>=1, k>=j}`, and a condition in `Sum_{j=1..9, k>=j}`.
    fn takes_as_index(&self, name: &str, domain: &Domain) -> bool {
        let is_endless = |domain: &Domain| matches!(domain, Domain::Range { to: None, .. });
        !self.binds(name)
            && (!is_endless(domain) || self.indices.iter().all(|(_, earlier)| is_endless(earlier)))
    }

    /// Adds a condition. After `p prime`, one such as `p <= n` is the upper limit.
    fn restrict(&mut self, condition: Rc<Expr>) -> Result<()> {
        let is_over_primes =
            self.conditions.iter().any(|earlier| matches!(earlier.kind, ExprKind::IsPrime(_)));
        if let (ExprKind::Compare(sign @ (Comparison::Less | Comparison::LessOrEqual), left, limit), true) =
            (&condition.kind, is_over_primes)
            && let Some((index, Domain::Range { to: to @ None, .. })) = self.indices.last_mut()
            && name_of(left) == Some(index)
            && !limit.mentions(index)
        {
            *to = compared_bound(limit, *sign, Sign::Plus)?;
        } else {
            self.conditions.push(condition);
        }
        Ok(())
    }

    /// The sum or product of `body`.
    pub fn over(&self, builder: &Builder, mut body: Rc<Expr>, place: Bytes) -> Rc<Expr> {
        let node = |kind| builder.node(kind, place.clone());
        for condition in self.conditions.iter().rev() {
            let neutral = if self.operator == IndexedOperator::Sum { Number::ZERO } else { Number::ONE };
            let otherwise = node(ExprKind::Number(neutral));
            body = node(ExprKind::If { condition: Rc::clone(condition), then: body, otherwise });
        }
        self.indices.iter().rev().fold(body, |body, (index, domain)| {
            let indexed =
                Indexed { operator: self.operator, index: Rc::clone(index), domain: domain.copy(), body };
            node(ExprKind::Indexed(Rc::new(indexed)))
        })
    }
}

impl Builder<'_> {
    /// The end of `..b`, unless it is open or infinite.
    pub fn up_to(&self, pair: Pair) -> Result<Option<Rc<Expr>>> {
        pair.into_inner().next().map_or(Ok(None), |last| bound(self.expression(last)?, Sign::Plus))
    }

    pub fn indexed_call(&self, pair: Pair) -> Result<ExprKind> {
        let mut parts = pair.into_inner();
        let operator = operator(&next(&mut parts));
        let index = next(&mut parts).as_str().into();
        let from = bound(self.expression(next(&mut parts))?, Sign::Minus)?;
        let to = match next(&mut parts) {
            last if last.as_rule() == Rule::up_to => self.up_to(last)?,
            last => bound(self.expression(last)?, Sign::Plus)?,
        };
        let body = self.expression(next(&mut parts))?;
        Ok(ExprKind::Indexed(Rc::new(Indexed { operator, index, domain: Domain::Range { from, to }, body })))
    }

    pub fn binder(&self, pair: Pair) -> Result<Binder> {
        let place = bytes(&pair);
        let mut parts = pair.into_inner();
        let operator = operator(&next(&mut parts));
        let mut binder = Binder { operator, indices: Vec::new(), conditions: Vec::new() };
        let clauses = next(&mut parts).into_inner();
        Limit::Nesting.check(clauses.clone().count() as u64)?;
        let mut raised = parts.next().map(|limit| self.primary(limit)).transpose()?;
        for clause in clauses {
            self.clause(clause, &mut binder, &mut raised)?;
        }
        if raised.is_some() { Err(self.unreadable_range(place)) } else { Ok(binder) }
    }

    /// Adds an index or a condition. `raised` is the `n` of `Sum_{k=1}^n`.
    fn clause(&self, pair: Pair, binder: &mut Binder, raised: &mut Option<Rc<Expr>>) -> Result<()> {
        let place = bytes(&pair);
        let mut parts = pair.into_inner();
        let first = next(&mut parts);
        if let Some(index) = self.said_to_be_prime(&first).filter(|_| parts.clone().next().is_none()) {
            if let Some(name) = index.as_name().filter(|name| !binder.binds(name)) {
                let from = Some(self.node(ExprKind::Number(2.into()), place.clone()));
                binder.indices.push((Rc::clone(name), Domain::Range { from, to: None }));
            }
            binder.conditions.push(self.node(ExprKind::IsPrime(index), place));
            return Ok(());
        }
        let (index, domain) = if first.as_rule() == Rule::name {
            let second = next(&mut parts);
            let domain = if second.as_rule() == Rule::divides {
                Domain::Divisors(self.chain(next(&mut parts))?)
            } else {
                let from = bound(self.chain(second)?, Sign::Minus)?;
                match (parts.next(), raised.take()) {
                    (Some(last), None) => Domain::Range { from, to: self.up_to(last)? },
                    (None, Some(last)) => Domain::Range { from, to: bound(last, Sign::Plus)? },
                    _ => return Err(self.unreadable_range(place)),
                }
            };
            (first.as_str().into(), domain)
        } else {
            let tokens = self.tokens(first)?;
            let range = match Chain::new(self, &tokens).comparisons()? {
                Some((sides, signs)) => compared_range(&sides, &signs)?,
                None => None,
            };
            match range {
                Some((index, domain)) if binder.takes_as_index(&index, &domain) => (index, domain),
                _ => {
                    let condition = Chain::new(self, &tokens).whole()?;
                    if parts.clone().next().is_some()
                        || !binder.indices.iter().any(|(index, _)| condition.mentions(index))
                    {
                        return Err(self.unreadable_range(place));
                    }
                    return binder.restrict(condition);
                }
            }
        };
        if parts.next().is_some() || binder.binds(&index) {
            return Err(self.unreadable_range(place));
        }
        binder.indices.push((index, domain));
        Ok(())
    }

    /// The `p` of `p prime` or `prime p`.
    fn said_to_be_prime(&self, chain: &Pair) -> Option<Rc<Expr>> {
        let words: Vec<_> = chain.clone().into_inner().take(3).collect();
        let [first, second] = &words[..] else { return None };
        let (index, _) =
            [(first, second), (second, first)].into_iter().find(|(_, word)| word.as_str() == "prime")?;
        (index.as_rule() == Rule::name)
            .then(|| self.node(ExprKind::Name(index.as_str().into()), bytes(index)))
    }

    fn unreadable_range(&self, place: Bytes) -> Error {
        let help = "write it as `k>=1`, `k=1..n`, `1<=k<=n`, `d|n` or `p prime`";
        self.refuse(place, "this does not say what the index runs over", help)
    }

    /// The `x` of `Integral_{t=0..x}`.
    pub fn upper_limit(&self, pair: Pair) -> Result<Option<Rc<Expr>>> {
        let place = bytes(&pair);
        let Some(subscript) = pair.into_inner().next() else { return Ok(None) };
        let mut clauses = subscript.into_inner();
        let mut parts = next(&mut clauses).into_inner().skip_while(|part| part.as_rule() == Rule::name);
        if next(&mut parts).as_str() == "0"
            && clauses.next().is_none()
            && let Some(last) = parts.next()
            && let Some(limit) = self.up_to(last)?
        {
            return Ok(Some(limit));
        }
        let help = "for other limits, write `F(b) - F(a) where F = Integral ... dx`";
        Err(self.refuse(place, "an integral runs from 0 to a finite limit, as in `Integral_{t=0..x}`", help))
    }

    pub fn differential(&self, pair: Pair) -> Result<Differential> {
        let (place, bracketed) = (bytes(&pair), pair.as_str().starts_with('('));
        let mut parts = pair.into_inner().peekable();
        let above = parts.next_if(|part| part.as_rule() == Rule::order);
        let variable = self.primary(next(&mut parts))?;
        let spelling = |order: &Pair| order.as_str().replace(char::is_whitespace, "");
        if above.as_ref().map(spelling) != parts.next().as_ref().map(spelling) {
            return Err(self.refuse(
                place,
                "the two orders of this derivative differ",
                "write it as `d^2/dx^2`",
            ));
        }
        let order = above.map(|order| self.primary(next(&mut order.into_inner()))).transpose()?;
        Ok(Differential { variable, order, bracketed })
    }
}

/// The index and range of `k >= 1`, `1 <= k < n` or `n >= k > 0`.
fn compared_range(sides: &[Rc<Expr>], signs: &[Comparison]) -> Result<Option<(Name, Domain)>> {
    use Comparison::*;
    let (index, lower, upper) = match (sides, signs) {
        ([index, low], [above @ (Greater | GreaterOrEqual)]) => (index, (low, above), None),
        ([low, index, high], [above @ (Less | LessOrEqual), below @ (Less | LessOrEqual)])
        | ([high, index, low], [below @ (Greater | GreaterOrEqual), above @ (Greater | GreaterOrEqual)]) => {
            (index, (low, above), Some((high, below)))
        }
        _ => return Ok(None),
    };
    let Some(index) = name_of(index) else { return Ok(None) };
    let from = compared_bound(lower.0, *lower.1, Sign::Minus)?;
    let to = upper.map_or(Ok(None), |(high, below)| compared_bound(high, *below, Sign::Plus))?;
    Ok(Some((Rc::clone(index), Domain::Range { from, to })))
}
