//! Sums and products. Exact operands are combined at once where that is cheap.

use std::cell::Cell;

use crate::base::{ErrorKind, Result, budget};
use crate::number::Number;
use crate::poly::{Polynomial, Quotient, Variables};
use crate::series::exact::expansion::{FEW_TERMS, sparse};
use crate::series::graph::convolver::{Convolver, Factor};
use crate::series::infinite::deferred;
use crate::series::{Coefficient, Form, Recipe, Series, Term, View, leading_variable};

/// Pairs of terms that an exact product may take before it is left lazy.
const CHEAP_PRODUCT: usize = 4096;
/// The same for the product of the dense sizes in a gcd.
const CHEAP_GCD: f64 = 20_000.0;

/// The work on a term, as a multiple of that on a rational one. A constant is itself a polynomial.
pub(in crate::series) fn cost_of_term(polynomial: &Polynomial) -> usize {
    const OF_CONSTANTS: usize = 24;
    if polynomial.terms().any(|(_, value)| value.is_transcendental()) { OF_CONSTANTS } else { 1 }
}

fn dense_size(polynomial: &Polynomial) -> f64 {
    if polynomial.term_count() <= 1 {
        return 0.0;
    }
    let spread = |variable| (polynomial.degree(variable) - polynomial.valuation(variable)) as f64 + 1.0;
    polynomial.variables().iter().map(spread).product::<f64>() * (cost_of_term(polynomial) as f64).sqrt()
}

/// Whether `(a/b) * (c/d)` is quick to write down in lowest terms.
pub(in crate::series) fn is_cheap_product([a, b]: [&Polynomial; 2], [c, d]: [&Polynomial; 2]) -> bool {
    let pairs = |p: &Polynomial, q: &Polynomial| match (p.term_count(), q.term_count()) {
        (0 | 1, _) | (_, 0 | 1) => 0,
        (m, n) => m.saturating_mul(n).saturating_mul(cost_of_term(p).max(cost_of_term(q))),
    };
    pairs(a, c).max(pairs(b, d)) <= CHEAP_PRODUCT
        && (dense_size(a) * dense_size(d)).max(dense_size(c) * dense_size(b)) <= CHEAP_GCD
}

pub(in crate::series) fn parts(quotient: &Quotient) -> [&Polynomial; 2] {
    [quotient.numerator(), quotient.denominator()]
}

fn is_cheap_sum(a: &Quotient, b: &Quotient) -> bool {
    let below = dense_size(a.denominator()) + dense_size(b.denominator());
    let spread = |q: &Quotient| q.variables().iter().map(|v| q.numerator().degree(v) as f64).sum::<f64>();
    below * (below + spread(a) + spread(b)) <= CHEAP_GCD
}

impl Series {
    pub fn scale(&self, factor: &Number) -> Series {
        match &self.0 {
            _ if factor.is_one() => self.clone(),
            Form::Exact(exact) => exact.quotient.scale(factor).into(),
            Form::Lazy(_) if factor.is_residue() || self.modulus().is_some() => {
                budget::or_abandon(self.scale_by_residue(factor))
            }
            Form::Lazy(_) if factor.is_zero() => 0.into(),
            Form::Lazy(lazy) => Self::viewing(lazy.view.clone().scaled(factor), lazy.variables),
        }
    }

    pub fn neg(&self) -> Series {
        self.scale(&Number::from(-1))
    }

    pub fn add(&self, other: &Series) -> Result<Series> {
        match (self.as_quotient(), other.as_quotient()) {
            (Some(a), Some(b)) if is_cheap_sum(a, b) => Ok(a.add(b)?.into()),
            _ => Self::sum(vec![self.clone(), other.clone()]),
        }
    }

    pub fn sub(&self, other: &Series) -> Result<Series> {
        self.add(&other.neg())
    }

    pub fn sum(summands: Vec<Series>) -> Result<Series> {
        let (mut polynomials, mut quotients, mut lazy) = (Vec::new(), Vec::new(), Vec::new());
        for summand in summands {
            match summand.as_quotient().map(|quotient| (quotient, quotient.as_polynomial())) {
                Some((_, Some(polynomial))) => polynomials.push(polynomial.clone()),
                Some((quotient, None)) => quotients.push(quotient.clone()),
                None => lazy.push(summand),
            }
        }
        let mut exact = Quotient::from(Polynomial::sum(polynomials)?);
        for quotient in quotients {
            if exact.is_zero() || is_cheap_sum(&exact, &quotient) {
                exact = exact.add(&quotient)?;
            } else {
                lazy.push(quotient.into());
            }
        }
        let variables = lazy.iter().try_fold(exact.variables(), |all, part| all.union(part.variables()))?;
        if !exact.is_zero() || lazy.is_empty() {
            lazy.push(exact.into());
        }
        if let Some(modulus) = variables.modulus() {
            lazy = lazy.iter().map(|part| part.modulo(modulus)).collect::<Result<_>>()?;
        }
        if lazy.len() == 1 {
            return Ok(lazy.swap_remove(0));
        }
        let views =
            lazy.iter().map(|part| Ok((Coefficient::ONE, part.as_summand(variables).view_among(variables)?)));
        Ok(Self::combination(views.collect::<Result<_>>()?, variables, Recipe::Sum(lazy)))
    }

    /// Beside a series with rows, `O(y^k)` in a later variable cuts every row.
    fn as_summand(&self, variables: Variables) -> Series {
        let is_cut = self.as_lazy().is_some_and(|lazy| matches!(lazy.view.node.recipe, Recipe::Unspecified));
        if !is_cut || variables.first() == Some(self.variable()) {
            return self.clone();
        }
        let cut = Coefficient::Row(self.clone());
        Self::from_rule(variables, 0, move |_| Ok(cut.clone()))
    }

    /// The sum of the views, each times its weight.
    fn combination(parts: Vec<(Coefficient, View)>, variables: Variables, recipe: Recipe) -> Series {
        let start = parts.iter().map(|(_, view)| view.start()).min().unwrap_or(0);
        let weighted = parts.into_iter().map(|(weight, view)| (Term::plain(weight.scale(&view.scale)), view));
        let mut parts: Vec<_> = weighted.collect();
        parts.sort_by_key(|(_, view)| view.start());
        Self::computed(variables, start, recipe, move |_, n| {
            let begun = parts.iter().take_while(|(_, view)| view.start() <= n);
            let pairs = begun.map(|(weight, view)| Ok((weight.clone(), view.unscaled_term(n)?)));
            Term::dot(pairs.collect::<Result<_>>()?)
        })
    }

    pub fn mul(&self, other: &Series) -> Result<Series> {
        let variables = self.variables().union(other.variables())?;
        if let Some([a, b]) = self.in_one_ring(other)? {
            return a.mul(&b);
        }
        let (a, b) = (self.as_quotient(), other.as_quotient());
        let size = |q: Option<&Quotient>| {
            q.map_or(usize::MAX, |q| q.numerator().term_count().max(q.denominator().term_count()))
        };
        match (a, b) {
            (Some(a), Some(b)) if is_cheap_product(parts(a), parts(b)) => Ok(a.mul(b)?.into()),
            (Some(short), _) if size(a) <= FEW_TERMS.min(size(b)) => other.times_short(short, variables),
            (_, Some(short)) if size(b) <= FEW_TERMS => self.times_short(short, variables),
            _ if let Some(product) = self.by_short_recurrence(other, 1)? => Ok(product),
            _ => Self::product(&self.view_among(variables)?, &other.view_among(variables)?, variables),
        }
    }

    fn times_short(&self, factor: &Quotient, variables: Variables) -> Result<Series> {
        let product = self.times_polynomial(factor.numerator(), variables)?;
        if factor.as_polynomial().is_some() {
            return Ok(product);
        }
        product.over_polynomial(factor.denominator(), variables)
    }

    pub(in crate::series) fn times_polynomial(
        &self,
        factor: &Polynomial,
        variables: Variables,
    ) -> Result<Series> {
        if let Some(number) = factor.as_constant() {
            return Ok(self.scale(&number));
        }
        let view = self.view_among(variables)?;
        let terms = sparse(factor, leading_variable(variables));
        if let [(shift, Coefficient::Number(number))] = &terms[..] {
            return Ok(Self::viewing(view.moved(*shift, 1)?.scaled(number), variables));
        }
        let copies = terms.into_iter().map(|(shift, weight)| Ok((weight, view.moved(shift, 1)?)));
        let recipe = Recipe::Product(self.clone(), factor.clone().into());
        Ok(Self::combination(copies.collect::<Result<_>>()?, variables, recipe))
    }

    /// Scales, shifts and a common stretch stay outside the node, which spares its kernel their work.
    pub(in crate::series) fn product(left: &View, right: &View, variables: Variables) -> Result<Series> {
        let stretch = num_integer::gcd(left.stretch, right.stretch);
        let core = |view: &View| View { stretch: view.stretch / stretch, ..view.core() };
        let node = product_node(core(left), core(right), variables)?;
        let view = node.moved(left.shift + right.shift, stretch)?.scaled(&(&left.scale * &right.scale));
        Ok(Self::viewing(view, variables))
    }
}

/// Whether the term is zero for good. One past the end of a truncated series is merely not.
fn is_final_zero(view: &View, exponent: i64) -> Result<bool> {
    match view.term(exponent) {
        Err(error) if error.kind() == ErrorKind::Truncated => Ok(false),
        term => Ok(term?.is_zero()),
    }
}

fn product_node(left: View, right: View, variables: Variables) -> Result<View> {
    let recipe =
        Recipe::Product(Series::viewing(left.clone(), variables), Series::viewing(right.clone(), variables));
    let starts = Cell::new((deferred::proven_start(&left)?, deferred::proven_start(&right)?));
    let start = crate::series::graph::view::exponent_within_reach(
        i128::from(starts.get().0) + i128::from(starts.get().1),
    )?;
    let (is_square, convolver, found) = (left.is_same(&right), Convolver::default(), Cell::new(false));
    let node = crate::series::Node::new(variables, start, recipe, move |_, n| {
        // Leading zeros of either factor spare late terms of the other, which a recursion may not have yet.
        let (mut a, mut b) = starts.get();
        while !found.get() && a + b <= n {
            if is_final_zero(&left, a)? {
                a += 1;
                b += i64::from(is_square);
            } else if is_final_zero(&right, b)? {
                b += 1;
            } else {
                found.set(!left.term(a)?.is_pending() && !right.term(b)?.is_pending());
                break;
            }
            starts.set((a, b));
        }
        let Ok(index) = usize::try_from(n - a - b) else { return Ok(Term::ZERO) };
        let first = Factor { term: &|n| left.term(n), first: a, offset: left.offset_at(a) };
        let second = Factor { term: &|n| right.term(n), first: b, offset: right.offset_at(b) };
        convolver.term(first, (!is_square).then_some(second), index)
    });
    Ok(View::of(node))
}
