//! Quotients: each term from the earlier ones and the divisor.

use std::cell::OnceCell;

use super::arithmetic::{is_cheap_product, parts};
use crate::base::{Error, ErrorKind, Result};
use crate::number::Number;
use crate::poly::{Polynomial, Variables};
use crate::series::equations::assumption::Assumption;
use crate::series::exact::expansion::{FEW_TERMS, sparse};
use crate::series::graph::convolver::{Convolver, Factor};
use crate::series::graph::leading::Proviso;
use crate::series::{Coefficient, Node, Recipe, Series, Term, View, leading_variable};

impl Series {
    pub fn div(&self, divisor: &Series) -> Result<Series> {
        let variables = self.variables().union(divisor.variables())?;
        if let Some([a, b]) = self.in_one_ring(divisor)? {
            return a.div(&b);
        }
        match (self.as_quotient(), divisor.as_quotient()) {
            (_, Some(b)) if let Some(zero) = b.as_constant().filter(Number::is_zero) => {
                zero.inverse().map(Series::from)
            }
            (Some(a), Some(b)) if is_cheap_product(parts(a), [b.denominator(), b.numerator()]) => {
                Ok(a.div(b)?.into())
            }
            (_, Some(b)) if b.numerator().term_count().max(b.denominator().term_count()) <= FEW_TERMS => {
                self.times_polynomial(b.denominator(), variables)?.over_polynomial(b.numerator(), variables)
            }
            _ if let Some(quotient) = self.by_short_recurrence(divisor, -1)? => Ok(quotient),
            _ => match divisor.cheap_reciprocal()? {
                Some(reciprocal) => self.mul(&reciprocal),
                None => self.over_series(divisor, variables),
            },
        }
    }

    /// A root or an exponential of a quotient has a reciprocal of its own kind, with a short recurrence.
    fn cheap_reciprocal(&self) -> Result<Option<Series>> {
        let Some(view) = self.as_lazy().map(|lazy| &lazy.view).filter(|_| !self.has_rows()) else {
            return Ok(None);
        };
        let core = match &view.node.recipe {
            Recipe::Power(base, exponent) if base.as_quotient().is_some() && !exponent.is_integer() => {
                base.pow(&-exponent)?
            }
            Recipe::Exp(exponent) if exponent.as_quotient().is_some() => exponent.neg().exp()?,
            _ => return Ok(None),
        };
        let reciprocal = core.view()?.moved(-view.shift, view.stretch)?.scaled(&view.scale.inverse()?);
        Ok(Some(Self::viewing(reciprocal, self.variables())))
    }

    pub(in crate::series) fn over_polynomial(
        &self,
        divisor: &Polynomial,
        variables: Variables,
    ) -> Result<Series> {
        if self.is_plainly_zero() {
            return Ok(self.clone());
        }
        let (above, variable) = (self.view_among(variables)?, leading_variable(variables));
        if let [(shift, Coefficient::Number(number))] = &sparse(divisor, variable)[..] {
            return Ok(Self::viewing(above.moved(-shift, 1)?.scaled(&number.inverse()?), variables));
        }
        let below = Series::from(divisor.clone());
        let recipe = Recipe::Quotient(self.clone(), below.clone());
        let node = by_polynomial(above, divisor, below.view_in(variable)?, variables, recipe)?;
        Ok(Self::viewing(View::of(node), variables))
    }

    fn over_series(&self, divisor: &Series, variables: Variables) -> Result<Series> {
        if let Some((divisor, proviso)) = divisor.assuming_no_pole()? {
            return Proviso::guard(proviso, self.over_series(&divisor, variables)?);
        }
        let (above, below) = (self.view_among(variables)?, divisor.view_among(variables)?);
        let lowest = match below.leading("the divisor") {
            Err(error) if error.kind() == ErrorKind::Limit && divisor.is_rational() => divisor.valuation()?,
            leading => leading?.map(|(exponent, _)| exponent),
        };
        let lowest = lowest.ok_or_else(Error::division_by_zero)?;
        if let Coefficient::Pending(lead) = below.term(lowest)?.value {
            lead.assume(Assumption::non_zero(&below, lowest, "divisor"));
        } else if self.is_plainly_zero() {
            return Ok(self.clone());
        }
        // A quotient of two series in x^k is one too, and keeps only every kth term.
        let stretch = if (above.node.start, above.node.end) == (0, 0) {
            below.stretch
        } else {
            num_integer::gcd(above.stretch, below.stretch)
        };
        if stretch > 1 && variables.count() == 1 && !below.term(lowest)?.is_pending() {
            let packed = |view: &View| {
                Self::viewing(
                    View { shift: 0, stretch: (view.stretch / stretch).max(1), ..view.clone() },
                    variables,
                )
            };
            let quotient = packed(&above).over_series(&packed(&below), variables)?;
            return Ok(Self::viewing(quotient.view()?.moved(above.shift - below.shift, stretch)?, variables));
        }
        let core = above.core();
        let recipe = Recipe::Quotient(Self::viewing(core.clone(), variables), divisor.clone());
        let view = View::of(by_series(core, below, lowest, variables, recipe)?);
        Ok(Self::viewing(view.moved(above.shift, 1)?.scaled(&above.scale), variables))
    }
}

fn quotient_start(above: &View, lowest: i64) -> Result<i64> {
    crate::series::graph::view::exponent_within_reach(i128::from(above.start()) - i128::from(lowest))
}

/// `above / divisor`, where `below` is the divisor's view.
pub(in crate::series) fn by_polynomial(
    above: View,
    divisor: &Polynomial,
    below: View,
    variables: Variables,
    recipe: Recipe,
) -> Result<Node> {
    let mut terms = sparse(divisor, leading_variable(variables));
    if terms.len() > FEW_TERMS {
        return by_series(above, below, terms[0].0, variables, recipe);
    }
    let (lowest, lead) = terms.remove(0);
    let feedback: Vec<_> = terms.iter().map(|(at, value)| (at - lowest, Term::plain(value.neg()))).collect();
    Ok(Node::new(variables, quotient_start(&above, lowest)?, recipe, move |node, n| {
        let pairs = feedback.iter().map(|(lag, weight)| Ok((weight.clone(), node.term(n - lag)?)));
        let sum = above.term(n + lowest)?.add(Term::dot(pairs.collect::<Result<_>>()?)?)?;
        sum.map(|value| value.div(&lead))
    }))
}

fn by_series(above: View, below: View, lowest: i64, variables: Variables, recipe: Recipe) -> Result<Node> {
    let (convolver, settled_lead) = (Convolver::default(), OnceCell::new());
    Ok(Node::new(variables, quotient_start(&above, lowest)?, recipe, move |node, n| {
        let lead = match settled_lead.get() {
            Some(lead) => Coefficient::clone(lead),
            None => match nonzero_lead(below.term(lowest)?, "divisor", lowest)? {
                lead if lead.is_pending() => lead,
                lead => settled_lead.get_or_init(|| lead).clone(),
            },
        };
        let mut sum = above.term(n + lowest)?;
        if let Ok(index) = usize::try_from(n - node.start - 1) {
            let first = lowest + 1;
            let rest = Factor { term: &|n| below.term(n), first, offset: below.offset_at(first) };
            let offset = u32::try_from(node.start).unwrap_or(0);
            let earlier = Factor { term: &|n| node.term(n), first: node.start, offset };
            sum = sum.add(convolver.term(rest, Some(earlier), index)?.scale(&(-1).into()))?;
        }
        sum.map(|value| value.div(&lead))
    }))
}

/// Checks a first term that was taken to be non-zero while it was still unknown.
pub(in crate::series) fn nonzero_lead(lead: Term, role: &str, exponent: i64) -> Result<Coefficient> {
    if !lead.is_zero() {
        return lead.into_coefficient();
    }
    let term = if exponent == 0 { "constant term".into() } else { format!("term of degree {exponent}") };
    Err(Error::new(format!(
        "a {role} that depends on the unknown must have a non-zero {term}, but it is zero"
    ))
    .with_help(
        "take the power of x out of it, or give the first terms with `solve ..., A(0) = 0, A'(0) = c for A`",
    ))
}
