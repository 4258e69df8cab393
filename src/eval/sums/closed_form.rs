//! Sums up to a variable. The term is read as a polynomial in its indices, or else refused.

use std::rc::Rc;

use crate::base::{Error, Result, budget, stack};
use crate::eval::interpret::calls::Head;
use crate::eval::interpret::expression::{evaluate, evaluate_as, head_of, marked, reading};
use crate::eval::interpret::scope::Scope;
use crate::eval::resolve::shape::name_of;
use crate::eval::value::function::Function;
use crate::eval::{Value, apply};
use crate::number::{Number, special};
use crate::poly::{self, Variable};
use crate::series::equations::multivariate::Multivariate;
use crate::series::{Coefficient, Series};
use crate::syntax::tree::{
    Domain, Expr, ExprKind, Indexed, IndexedOperator, Name, Pattern, ProductOperator, Sign,
};

/// A polynomial in the indices, which are numbered from the outermost sum inwards.
type InIndices = Multivariate<usize>;

#[derive(Clone)]
struct Reader {
    scope: Scope,
    /// The names that stand for polynomials in the indices, the innermost last.
    bound: Vec<(Name, InIndices)>,
    /// The limits of each index.
    ranges: Vec<[InIndices; 2]>,
}

fn not_polynomial() -> Error {
    Error::new("a sum up to a variable needs a term that is a polynomial in its index")
        .with_help("give it a whole number as its limit, or make it a function: `s(n) = sum(k = 0..n, ...)`")
}

pub(super) fn closed_form(indexed: &Indexed, scope: &Scope) -> Result<Value> {
    let sum = Reader { scope: scope.clone(), bound: Vec::new(), ranges: Vec::new() }.sum(indexed)?;
    Ok(sum.as_constant().ok_or_else(not_polynomial)?.to_series()?.into())
}

fn constant(number: Number) -> InIndices {
    InIndices::constant(number.into())
}

impl Reader {
    fn mentions_index(&self, expr: &Expr) -> bool {
        self.bound.iter().any(|(name, _)| expr.mentions(name))
    }

    fn sum(&self, indexed: &Indexed) -> Result<InIndices> {
        let (IndexedOperator::Sum, Domain::Range { from: Some(from), to: Some(to) }) =
            (indexed.operator, &indexed.domain)
        else {
            return Err(Error::new("this needs whole numbers as its limits")
                .with_help("only a sum of polynomials may run up to a variable; make it a function: `p(n) = prod(k = 1..n, ...)`"));
        };
        let (first, last, index) = (self.limit(from)?, self.limit(to)?, self.ranges.len());
        if index > 0 && !self.is_never_negative(last.sub(&first)?.add(&constant(Number::ONE))?)? {
            return Err(Error::new("the inner range may be empty, so no one polynomial gives this sum")
                .with_help("give the outer sum a whole number as its limit"));
        }
        let mut inner = self.clone();
        inner.bound.push((Rc::clone(&indexed.index), InIndices::symbol(index)));
        inner.ranges.push([first.clone(), last.clone()]);
        let before = first.sub(&constant(Number::ONE))?;
        let mut sum = constant(Number::ZERO);
        for (power, weight) in inner.read(&indexed.body)?.powers_of(index).iter().enumerate() {
            if weight.term_count() > 0 {
                let power_sum: Vec<_> = poly::faulhaber(power as u64)?.into_iter().map(constant).collect();
                sum = sum.add(&last.apply(&power_sum)?.sub(&before.apply(&power_sum)?)?.mul(weight)?)?;
            }
        }
        Ok(sum)
    }

    /// A limit, which must be a whole number wherever its variable and the outer indices are.
    fn limit(&self, expr: &Rc<Expr>) -> Result<InIndices> {
        let limit = self.read(expr)?;
        let mut parts = vec![limit.clone()];
        for symbol in limit.symbols() {
            parts = parts.iter().flat_map(|part| part.powers_of(symbol)).collect();
        }
        for part in parts.iter().filter_map(InIndices::as_constant) {
            let series = part.to_series()?;
            let degree = series.polynomial()?.map(|polynomial| polynomial.degree(series.variable()));
            let at = |point: i64| series.compose(&point.into()).map(|value| value.exact().ok().flatten());
            let mut values = (0..=degree.unwrap_or(0).min(1000)).map(at);
            let is_whole = |value: Option<poly::Quotient>| {
                value.is_some_and(|value| value.numerator().terms().all(|(_, c)| c.is_integer()))
            };
            if degree.is_none()
                || !values.try_fold(true, |all, value| value.map(|value| all && is_whole(value)))?
            {
                let error =
                    Error::new("a limit with a variable must be a polynomial that takes whole values")
                        .with_help("give it a whole number, or make the sum a function: `s(n) = sum(...)`");
                return Err(marked(error, expr, &self.scope));
            }
        }
        Ok(limit)
    }

    /// Whether a count that is linear in the indices is at least 0 at all their limits.
    fn is_never_negative(&self, count: InIndices) -> Result<bool> {
        let Some(&index) = count.symbols().last() else {
            let series = count.as_constant().unwrap_or(Coefficient::ZERO).to_series()?;
            let least = Series::from(self.least_argument()?);
            let from_one = |variable: Variable| Ok((variable, Series::from(variable).add(&least)?));
            let shifted =
                series.substitute(&series.variables().iter().map(from_one).collect::<Result<Vec<_>>>()?)?;
            return Ok(shifted.polynomial()?.is_some_and(|p| p.terms().all(|(_, c)| c.is_positive())));
        };
        let powers = count.powers_of(index);
        let rises = |power: &InIndices| self.is_never_negative(power.clone());
        if powers.len() > 2
            && !(self.is_never_negative(self.ranges[index][0].clone())?
                && powers[1..].iter().map(rises).try_fold(true, |all, one| one.map(|one| all && one))?)
        {
            return Ok(false);
        }
        let mut at_limits =
            self.ranges[index].iter().map(|limit| self.is_never_negative(count.substitute(index, limit)?));
        at_limits.try_fold(true, |all, one| one.map(|one| all && one))
    }

    /// The least value of the variable at which the outermost sum has a term, or else 0.
    fn least_argument(&self) -> Result<Number> {
        let [first, last] = &self.ranges[0];
        let distance = last.sub(first)?.as_constant().unwrap_or(Coefficient::ZERO).to_series()?;
        Ok(Series::from(distance.variable()).sub(&distance)?.as_constant().unwrap_or(Number::ZERO))
    }

    fn read(&self, expr: &Rc<Expr>) -> Result<InIndices> {
        budget::poll()?;
        if !self.mentions_index(expr) {
            return Ok(InIndices::constant(evaluate_as(expr, &self.scope, Value::to_coefficient)?));
        }
        stack::deeper(|| self.read_compound(expr)).map_err(|error| marked(error, expr, &self.scope))
    }

    fn count(&self, expr: &Rc<Expr>) -> Result<u64> {
        let number = self.read(expr)?.as_constant().and_then(|value| value.as_number()?.to_i64());
        let count = number.and_then(|number| u64::try_from(number).ok()).ok_or_else(not_polynomial)?;
        crate::base::Limit::Length.check(count.saturating_mul(count)).map(|()| count)
    }

    fn read_compound(&self, expr: &Rc<Expr>) -> Result<InIndices> {
        match &expr.kind {
            ExprKind::Name(name) => self
                .bound
                .iter()
                .rfind(|(bound, _)| bound == name)
                .map(|(_, value)| value.clone())
                .ok_or_else(not_polynomial),
            ExprKind::Sum(terms) => terms.iter().try_fold(constant(Number::ZERO), |sum, (sign, term)| {
                if *sign == Sign::Plus { sum.add(&self.read(term)?) } else { sum.sub(&self.read(term)?) }
            }),
            ExprKind::Product(first, factors) => {
                factors.iter().try_fold(self.read(first)?, |product, (operator, factor)| {
                    match (operator, self.read(factor)?) {
                        (ProductOperator::Times, factor) => product.mul(&factor),
                        (ProductOperator::Over, divisor) if let Some(divisor) = divisor.as_constant() => {
                            product.mul(&InIndices::constant(Coefficient::ONE.div(&divisor)?))
                        }
                        _ => Err(not_polynomial()),
                    }
                })
            }
            ExprKind::Power(base, exponent) => {
                let (exponent, base) = (self.count(exponent)?, self.read(base)?);
                (0..exponent).try_fold(constant(Number::ONE), |power, _| power.mul(&base))
            }
            ExprKind::Reading { .. } => self.read(reading(expr, |subject| self.head(subject))?),
            ExprKind::Call(head, arguments) => self.call(head, arguments),
            ExprKind::Beyond(sign, limit) => self.read(limit)?.add(&constant(super::step(*sign).into())),
            ExprKind::Indexed(inner) => self.sum(inner),
            ExprKind::Ambiguous(error) => Err(error.clone()),
            _ => Err(not_polynomial()),
        }
    }

    fn head(&self, subject: &Rc<Expr>) -> Result<Head> {
        if self.mentions_index(subject) { Ok(Head::Factor) } else { head_of(subject, &self.scope) }
    }

    fn call(&self, head: &Rc<Expr>, arguments: &[Rc<Expr>]) -> Result<InIndices> {
        if let Head::Factor = self.head(head)? {
            return arguments
                .iter()
                .try_fold(self.read(head)?, |product, factor| product.mul(&self.read(factor)?));
        }
        let mut callee = evaluate(head, &self.scope)?;
        match (&callee, arguments) {
            (Value::Function(Function::Builtin(builtin)), [top, count])
                if matches!(builtin.name, "binomial" | "fall" | "rise") =>
            {
                let (top, count) = (self.read(top)?, self.count(count)?);
                let step = if builtin.name == "rise" { 1 } else { -1 };
                let product = (0..count as i64).try_fold(constant(Number::ONE), |product, j| {
                    product.mul(&top.add(&constant((step * j).into()))?)
                })?;
                return Ok(if builtin.name == "binomial" {
                    product.scale(&special::factorial(count)?.inverse()?)
                } else {
                    product
                });
            }
            (Value::Function(Function::Defined(place)), _)
                if let Some(clause) = place
                    .inlinable()
                    .filter(|c| c.parameters.len() == arguments.len() && !place.group.is_recursive) =>
            {
                let mut body =
                    Reader { scope: place.group.scope(), bound: Vec::new(), ranges: self.ranges.clone() };
                for (name, argument) in clause.parameters.iter().filter_map(Pattern::name).zip(arguments) {
                    if self.mentions_index(argument) {
                        body.bound.push((Rc::clone(name), self.read(argument)?));
                    } else {
                        body.scope = body.scope.with(name, evaluate(argument, &self.scope)?);
                    }
                }
                return body.read(&clause.body);
            }
            _ => {}
        }
        // A polynomial, perhaps made by the arguments before the last, as in `faulhaber 2 k`.
        let Some((last, earlier)) =
            arguments.split_last().filter(|(_, earlier)| !earlier.iter().any(|e| self.mentions_index(e)))
        else {
            return Err(not_polynomial());
        };
        if !earlier.is_empty() && name_of(head).is_some() {
            callee = apply(
                &callee,
                &earlier
                    .iter()
                    .map(|argument| evaluate(argument, &self.scope))
                    .collect::<Result<Vec<_>>>()?,
            )?;
        }
        let Value::Series(series) = callee.settle()? else { return Err(not_polynomial()) };
        let polynomial =
            series.polynomial()?.filter(|_| !series.has_two_variables()).ok_or_else(not_polynomial)?;
        self.read(last)?
            .apply(&polynomial.to_dense(series.variable())?.into_iter().map(constant).collect::<Vec<_>>())
    }
}
