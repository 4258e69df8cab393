//! Composition in the first variable: the checks, and the choice of a route.

use std::cell::RefCell;
use std::rc::Rc;

use super::brent_kung::brent_kung;
use crate::base::{Error, Result};
use crate::number::Number;
use crate::poly::{Polynomial, Quotient, Variable, Variables};
use crate::series::exact::expansion::{FEW_TERMS, sparse};
use crate::series::graph::leading::Proviso;
use crate::series::{Node, Recipe, Series, Term, View};

/// An exact composition may reach this degree before it is left lazy.
const CHEAP_DEGREE: i64 = 300;

pub(in crate::series) fn constant_term_in_the_way(exponent: i64) -> Error {
    let trouble = if exponent < 0 { "negative powers" } else { "a constant term" };
    Error::new(format!(
        "an endless series takes no argument with {trouble}: every term would be an endless sum"
    ))
    .with_help(
        "only a polynomial or a quotient of polynomials takes any argument; `poly (take 10 f)` makes one",
    )
}

impl Series {
    /// `self(argument)`, the argument taking the place of the first variable.
    pub fn compose(&self, argument: &Series) -> Result<Series> {
        let variable = self.variable();
        if argument.is_variable(variable) && self.variables().contains(variable) {
            return Ok(self.clone());
        }
        if self.has_rows() {
            return self.substitute(&[(variable, argument.clone())]);
        }
        if let Some(outer) = self.as_quotient() {
            return compose_quotient(outer, variable, argument);
        }
        if let Some((scale, _, stretch)) = argument.as_monomial() {
            let variables = self.variables().without(variable).union(argument.variables())?;
            let outer = self.view_among(self.variables().with_modulus(variables.modulus()))?;
            return Ok(Self::viewing(outer.dilated(&scale)?.moved(0, stretch)?, variables));
        }
        if let Some(outer) = self.exact()? {
            return compose_quotient(&outer, variable, argument);
        }
        let outer = self.clone();
        Ok(self.compose_endless(argument)?.with_call(move |argument| outer.compose(argument), argument))
    }

    /// `c * v^k` with a positive power of one variable.
    pub(in crate::series) fn as_monomial(&self) -> Option<(Number, Variable, i64)> {
        let polynomial = self.as_quotient()?.as_polynomial().filter(|p| p.term_count() == 1)?;
        let (powers, scale) = polynomial.terms().next()?;
        let variable = polynomial.variables().first().filter(|_| !self.has_rows())?;
        Some((scale.clone(), variable, powers[0]))
    }

    /// Composition with an outer series whose rows, if it has any, are already in their final variable.
    pub(in crate::series) fn compose_endless(&self, argument: &Series) -> Result<Series> {
        if let Some(modulus) = argument.modulus().filter(|_| self.modulus().is_none()) {
            let outer = self.modulo(modulus)?;
            return outer.compose_endless(argument)?.reading_alongside(&outer, argument);
        }
        let outer = self.view()?;
        if argument.is_plainly_zero() {
            if self.pole()?.is_some() {
                return Err(Error::new("the series has a pole at 0").with_help("read its terms with `f[n]`"));
            }
            return self.constant_term();
        }
        let variables = self.variables().without(self.variable()).union(argument.variables())?;
        if outer.start() < 0 {
            let regular = Self::viewing(outer.moved(-outer.start(), 1)?, self.variables());
            return regular.compose_endless(argument)?.mul(&argument.pow(&outer.start().into())?);
        }
        let first = argument.view_among(variables)?;
        if variables.second().is_some() && first.start() <= 0 && !first.term(0)?.is_zero() {
            let argument = Self::viewing(first, variables);
            let (argument, proviso) = argument.vanishing_below(0, constant_term_in_the_way)?;
            let shifted = self.around(argument.view()?, variables)?;
            let result = brent_kung(shifted.view()?, &argument.terms_from(1)?, variables);
            let description = Rc::new(crate::series::differential::AroundRow(self.clone(), argument));
            return Proviso::guard(
                proviso,
                if self.has_rows() { result } else { result.with_description(description) },
            );
        }
        let (argument, proviso) = argument.vanishing_below(1, constant_term_in_the_way)?;
        let argument =
            variables.modulus().map_or(Ok(argument.clone()), |modulus| argument.modulo(modulus))?;
        let result = match self.put_into_expression(&argument)? {
            Some(result) => result,
            None => brent_kung(outer, &argument, variables),
        };
        Proviso::guard(proviso, result)
    }

    /// The term in x^0, which inside its own equation may have to wait.
    fn constant_term(&self) -> Result<Series> {
        let view = self.view()?;
        if !view.term(0)?.is_pending() {
            return view.term(0)?.in_ring(self.variables())?.into_coefficient()?.to_series();
        }
        Ok(Self::computed(self.variables(), 0, Recipe::Opaque, move |_, n| {
            if n == 0 { view.term(0) } else { Ok(Term::ZERO) }
        }))
    }

    /// Taylor's series of `self` around the first row of `centre`.
    fn around(&self, centre: View, variables: Variables) -> Result<Series> {
        if self.has_rows() {
            return Err(constant_term_in_the_way(0));
        }
        let derivatives = RefCell::new(vec![self.clone()]);
        let recipe = Recipe::Causal(vec![Self::viewing(centre.clone(), variables)]);
        let taylor = Self::computed(variables, 0, recipe, move |_, n| {
            while derivatives.borrow().len() <= n as usize {
                let (last, order) = (derivatives.borrow().last().cloned(), derivatives.borrow().len());
                let next = last.map(|last| last.derivative(last.variable())).transpose()?;
                derivatives.borrow_mut().extend(next.map(|next| next.scale(&Number::ratio(1, order))));
            }
            let derivative = derivatives.borrow()[n as usize].clone();
            centre.term(0)?.into_coefficient()?.map_row(|row| derivative.compose(row)).map(Term::plain)
        });
        taylor.view()?.term(0)?;
        Ok(taylor)
    }
}

impl View {
    /// This at `scale * x`.
    fn dilated(self, scale: &Number) -> Result<View> {
        if scale.lift().is_one() {
            return Ok(self);
        }
        let scale =
            &self.node.variables.modulus().map_or(Ok(scale.clone()), |modulus| scale.modulo(modulus))?;
        let (ratio, outside) = (scale.pow(self.stretch)?, scale.pow(self.shift)?);
        let source = Rc::clone(&self.node);
        let as_series = Series::viewing(View::of(Rc::clone(&source)), source.variables);
        let recipe = Recipe::Dilation(as_series, ratio.clone());
        let node = Node::new(source.variables, source.start, recipe, move |_, n| {
            let term = source.term(n)?;
            Ok(if term.is_zero() { term } else { term.scale(&ratio.pow(n)?) })
        });
        Ok(View { node: node.into(), ..self }.scaled(&outside))
    }
}

pub(in crate::series) fn compose_quotient(
    outer: &Quotient,
    variable: Variable,
    argument: &Series,
) -> Result<Series> {
    let degree = |q: &Quotient| {
        q.variables().iter().map(|v| q.numerator().degree(v) + q.denominator().degree(v)).sum::<i64>()
    };
    if let Some(inner) = argument.as_quotient() {
        let is_monomial = inner.numerator().term_count().max(inner.denominator().term_count()) == 1;
        if is_monomial || degree(inner) <= 1 || degree(outer).saturating_mul(degree(inner)) <= CHEAP_DEGREE {
            return Ok(outer.substitute(&[(variable, inner.clone())])?.into());
        }
    }
    let above = compose_polynomial(outer.numerator(), variable, argument)?;
    above.div(&compose_polynomial(outer.denominator(), variable, argument)?)
}

fn compose_polynomial(outer: &Polynomial, variable: Variable, argument: &Series) -> Result<Series> {
    if outer.term_count() > FEW_TERMS && !argument.is_rational() && argument.start()? >= 0 {
        let view = argument.view()?;
        if view.term(0)?.is_zero() {
            let variables = outer.variables().without(variable).union(argument.variables())?;
            let outer = Series::from(outer.clone())
                .view_among(outer.variables().with_modulus(variables.modulus()))?;
            return Ok(brent_kung(outer, argument, variables));
        }
    }
    let terms = sparse(outer, variable).into_iter();
    let terms = terms.map(|(exponent, value)| argument.pow(&exponent.into())?.mul(&value.to_series()?));
    Series::sum(terms.collect::<Result<_>>()?)
}
