//! Composition in the first variable.
//!
//! An outer series that is an expression in x has the argument put into that expression, which
//! costs a few products. Any other goes through baby steps and giant steps (Brent and Kung).

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::equations::System;
use super::expansion::{FEW_TERMS, sparse};
use super::leading::Proviso;
use super::{Coefficient, Form, Node, Recipe, Series, Term, View};
use crate::base::{Error, Result, error::attempt, stack};
use crate::number::Number;
use crate::poly::{Polynomial, Quotient, Variable, Variables};

/// An expression with more nodes than this costs more than the general route.
const MOST_NODES: usize = 48;
/// An exact composition may reach this degree before it is put off.
const CHEAP_DEGREE: i64 = 300;

pub(super) fn constant_term_in_the_way(exponent: i64) -> Error {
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
        if argument.as_quotient() == Series::from(variable).as_quotient()
            && self.variables().contains(variable)
        {
            return Ok(self.clone());
        }
        if self.has_two_variables() {
            return self.substitute(&[(variable, argument.clone())]);
        }
        if let Some(outer) = self.as_quotient() {
            return compose_quotient(outer, variable, argument);
        }
        if let Some((scale, inner, stretch)) = argument.as_monomial() {
            return Ok(Self::viewing(self.view()?.dilated(&scale)?.moved(0, stretch)?, inner.into()));
        }
        if let Some(outer) = self.exact()? {
            return compose_quotient(&outer, variable, argument);
        }
        self.compose_endless(argument)
    }

    /// `c * v^k` with a positive power of one variable.
    pub(super) fn as_monomial(&self) -> Option<(Number, Variable, i64)> {
        let polynomial = self.as_quotient()?.as_polynomial().filter(|p| p.term_count() == 1)?;
        let (powers, scale) = polynomial.terms().next()?;
        let variable = polynomial.variables().first().filter(|_| !self.has_two_variables())?;
        Some((scale.clone(), variable, powers.first))
    }

    /// Composition with an outer series whose rows, if it has any, are already in their final variable.
    pub(super) fn compose_endless(&self, argument: &Series) -> Result<Series> {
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
            return Proviso::guard(proviso, brent_kung(shifted.view()?, &argument.terms_from(1)?, variables));
        }
        let (argument, proviso) = argument.vanishing_below(1, constant_term_in_the_way)?;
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
            return view.term(0)?.into_coefficient()?.to_series();
        }
        Ok(Self::computed(self.variables(), 0, Recipe::Opaque, move |_, n| {
            if n == 0 { view.term(0) } else { Ok(Term::ZERO) }
        }))
    }

    /// Taylor's series of `self` around the first row of `centre`.
    fn around(&self, centre: View, variables: Variables) -> Result<Series> {
        if self.has_two_variables() {
            return Err(constant_term_in_the_way(0));
        }
        let derivatives = RefCell::new(vec![self.clone()]);
        let taylor = Self::computed(variables, 0, Recipe::Opaque, move |_, n| {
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

    /// `self(argument)` by substitution, if `self` is an expression in x. The argument has no constant term.
    pub(super) fn put_into_expression(&self, argument: &Series) -> Result<Option<Series>> {
        if self.has_two_variables() {
            return Ok(None);
        }
        let may_divide =
            attempt(argument.outline(argument.variable()))?.is_some_and(|outline| outline.is_sharp);
        let (images, slope) = Default::default();
        Substitution { argument: argument.clone(), may_divide, images, slope }.series(self)
    }
}

impl View {
    /// This at `scale * x`.
    fn dilated(self, scale: &Number) -> Result<View> {
        if scale.is_one() {
            return Ok(self);
        }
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

fn compose_quotient(outer: &Quotient, variable: Variable, argument: &Series) -> Result<Series> {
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
            return Ok(brent_kung(Series::from(outer.clone()).view()?, argument, argument.variables()));
        }
    }
    let terms = sparse(outer, variable).into_iter();
    let terms = terms.map(|(exponent, value)| argument.pow(&exponent.into())?.mul(&value.to_series()?));
    Series::sum(terms.collect::<Result<_>>()?)
}

struct Substitution {
    argument: Series,
    /// Whether the argument's first term is known, so that powers of it can be divided out.
    may_divide: bool,
    images: FxHashMap<*const Node, Series>,
    slope: OnceCell<Series>,
}

impl Substitution {
    fn series(&mut self, outer: &Series) -> Result<Option<Series>> {
        let view = match &outer.0 {
            Form::Exact(exact) => return self.quotient(&exact.quotient),
            Form::Lazy(lazy) => &lazy.view,
        };
        if view.shift < 0 && !self.may_divide {
            return Ok(None);
        }
        let image = match view.stretch {
            1 => stack::deeper(|| self.node(&view.node))?,
            stretch => self.within(self.argument.pow(&stretch.into())?, &view.node)?,
        };
        let factor = self.argument.pow(&view.shift.abs().into())?;
        let shifted = image.map(|image| if view.shift < 0 { image.div(&factor) } else { image.mul(&factor) });
        Ok(shifted.transpose()?.map(|image| image.scale(&view.scale)))
    }

    /// The image of `node` at another argument.
    fn within(&self, argument: Series, node: &Rc<Node>) -> Result<Option<Series>> {
        let (images, slope) = Default::default();
        Self { argument, may_divide: self.may_divide, images, slope }.node(node)
    }

    fn quotient(&self, outer: &Quotient) -> Result<Option<Series>> {
        let variable = super::leading_variable(outer.variables());
        let is_possible = self.may_divide || outer.denominator().valuation(variable) == 0;
        is_possible.then(|| compose_quotient(outer, variable, &self.argument)).transpose()
    }

    fn node(&mut self, node: &Rc<Node>) -> Result<Option<Series>> {
        if let Some(image) = self.images.get(&Rc::as_ptr(node)) {
            return Ok(Some(image.clone()));
        }
        let image = if self.images.len() < MOST_NODES { self.recipe(&node.recipe)? } else { None };
        self.images.extend(image.clone().map(|image| (Rc::as_ptr(node), image)));
        Ok(image)
    }

    fn all(&mut self, operands: &[&Series]) -> Result<Option<Vec<Series>>> {
        operands.iter().map(|operand| self.series(operand).transpose()).collect::<Option<_>>().transpose()
    }

    fn recipe(&mut self, recipe: &Recipe) -> Result<Option<Series>> {
        match recipe {
            Recipe::Opaque | Recipe::Unspecified | Recipe::Unknown => None,
            Recipe::Exact(quotient) => return self.quotient(quotient),
            Recipe::Sum(parts) => self.all(&parts.iter().collect::<Vec<_>>())?.map(Series::sum),
            Recipe::Product(a, b) => self.all(&[a, b])?.map(|images| images[0].mul(&images[1])),
            Recipe::Quotient(a, b) => {
                let lead = b.view()?.leading("the divisor")?;
                if !lead.is_some_and(|(at, term)| !term.is_pending() && (at == 0 || self.may_divide)) {
                    return Ok(None);
                }
                self.all(&[a, b])?.map(|images| images[0].div(&images[1]))
            }
            Recipe::Power(base, exponent) => self.series(base)?.map(|image| image.pow(exponent)),
            Recipe::Exp(exponent) => self.series(exponent)?.map(|image| image.exp()),
            Recipe::Integral(body) if body.start()? < 0 => None,
            Recipe::Integral(body) => self.series(body)?.map(|image| {
                let variable = self.argument.variable();
                let slope =
                    self.slope.get().cloned().map_or_else(|| self.argument.derivative(variable), Ok)?;
                image.mul(self.slope.get_or_init(|| slope))?.integral(variable)
            }),
            Recipe::Dilation(source, ratio) => {
                return self.within(self.argument.scale(ratio), &source.view()?.node);
            }
            Recipe::Solution(system, unknown) => return self.solution(system, *unknown),
        }
        .transpose()
    }

    /// Solves a productive definition anew, with the argument in the place of x.
    fn solution(&mut self, system: &Rc<System>, unknown: usize) -> Result<Option<Series>> {
        let Some(definitions) = system.productive_definitions()? else { return Ok(None) };
        let mut succeeded = true;
        let copies = System::productive(definitions.len(), self.argument.variables(), |unknowns| {
            let originals = definitions.iter().map(|(node, _)| Rc::as_ptr(node));
            let images = originals.zip(unknowns.iter().cloned()).collect();
            let mut inner =
                Self { argument: self.argument.clone(), images, slope: self.slope.clone(), ..*self };
            let bodies = inner.all(&definitions.iter().map(|(_, body)| body).collect::<Vec<_>>())?;
            succeeded = bodies.is_some();
            Ok(bodies.unwrap_or_else(|| unknowns.to_vec()))
        })?;
        Ok(succeeded.then(|| copies[unknown].clone()))
    }
}

/// The powers of a series, built as they are needed.
pub(super) struct Powers {
    base: Series,
    built: RefCell<Vec<View>>,
}

impl Powers {
    pub fn of(base: &Series) -> Rc<Self> {
        Rc::new(Self { base: base.clone(), built: RefCell::default() })
    }

    pub fn get(&self, exponent: i64) -> Result<View> {
        let variables = self.base.variables();
        while self.built.borrow().len() <= exponent as usize {
            let (count, last) = (self.built.borrow().len() as u64, self.built.borrow().last().cloned());
            let next = match (last, self.base.as_quotient()) {
                (None, _) => Series::from(1),
                (Some(last), Some(_)) => Series::viewing(last, variables).mul(&self.base)?,
                (Some(_), None) => self.base.whole_power(count)?,
            };
            let view = next.view_among(variables)?;
            if self.built.borrow().len() as u64 == count {
                self.built.borrow_mut().push(view);
            }
        }
        Ok(self.built.borrow()[exponent as usize].clone())
    }
}

fn brent_kung(outer: View, argument: &Series, variables: Variables) -> Series {
    block(outer, Powers::of(argument), variables, 0)
}

/// `x^(a^2) * (f[a^2] + f[a^2 + 1] g + ...)`. Block `a` takes 2a + 1 terms of f, so that no final
/// length has to be chosen; the power of x puts its terms over the right factorials.
fn block(outer: View, powers: Rc<Powers>, variables: Variables, a: i64) -> Series {
    let (first, width, later_blocks) = (a * a, 2 * a + 1, OnceCell::new());
    Series::computed(variables, first, Recipe::Opaque, move |_, n| {
        let (m, mut pairs) = (n - first, Vec::new());
        for b in 0..width.min(m + 1) {
            let power = powers.get(b)?.term(m)?;
            if !power.is_zero() {
                pairs.push((outer.term(first + b)?, power));
            }
        }
        if m >= width && first + width <= outer.end() {
            if later_blocks.get().is_none() {
                let next = block(outer.clone(), Rc::clone(&powers), variables, a + 1).view()?;
                let giant = Series::viewing(powers.get(width)?.moved(-width, 1)?, variables);
                let giant = match powers.base.as_quotient().and_then(Quotient::as_polynomial) {
                    Some(_) => powers.base.pow(&width.into())?.shifted(-width)?,
                    None => giant.terms_from(0)?,
                };
                let rest = giant.mul(&Series::viewing(next, variables))?.view_among(variables)?;
                later_blocks.get_or_init(|| rest);
            }
            let rest = later_blocks.get().map(|rest| rest.term(n)).transpose()?;
            pairs.extend(rest.map(|rest| (Term::plain(Coefficient::ONE), rest)));
        }
        Term::dot(pairs)
    })
}
