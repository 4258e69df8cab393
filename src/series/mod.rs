//! The lazy engine and the equation solver. It knows nothing of syntax or names.
//!
//! A series is an exact quotient of polynomials, or a view of a node that computes its terms one
//! at a time and keeps them. With several variables, the coefficients are series in the later ones.

mod compose;
mod construction;
mod differential;
pub(crate) mod dirichlet;
pub(crate) mod equations;
mod exact;
mod graph;
mod hurwitz;
pub(crate) mod infinite;
mod ops;
mod reduction;
mod residues;
mod ring;

use std::any::Any;
use std::cell::OnceCell;
use std::rc::Rc;

pub(crate) use construction::Construction;
pub(crate) use differential::{Presentation, Reading};
pub(crate) use graph::coefficient::Coefficient;
use graph::node::{Node, Recipe, Weight};
use graph::term::Term;
use graph::view::View;
pub(crate) use ops::comparison::Agreement;
pub(crate) use ops::elementary::Elementary;
pub(crate) use reduction::Integrality;

use crate::base::{Error, ErrorKind, Result};
use crate::number::Number;
use crate::poly::{Polynomial, Quotient, Variable, Variables};

/// A Laurent series in any number of variables. Cloning is cheap and shares the terms.
#[derive(Clone)]
pub(crate) struct Series(Form);

#[derive(Clone)]
enum Form {
    Exact(Rc<Exact>),
    Lazy(Rc<Lazy>),
}

struct Exact {
    quotient: Quotient,
    /// The expansion in the first variable, once a term was needed.
    expansion: OnceCell<View>,
    /// The base and the exponent, if it was multiplied out from a high power.
    power: Option<Box<(Series, Number)>>,
    dropped: Variables,
}

struct Lazy {
    view: View,
    /// Empty only while the variables of a recursive definition are being found out.
    variables: Variables,
    dropped: Variables,
}

impl From<Quotient> for Series {
    fn from(quotient: Quotient) -> Self {
        Self(Form::Exact(Rc::new(Exact {
            quotient,
            expansion: OnceCell::new(),
            power: None,
            dropped: Variables::NONE,
        })))
    }
}

impl From<Polynomial> for Series {
    fn from(polynomial: Polynomial) -> Self {
        Quotient::from(polynomial).into()
    }
}

impl From<Number> for Series {
    fn from(number: Number) -> Self {
        Quotient::from(number).into()
    }
}

impl From<i64> for Series {
    fn from(integer: i64) -> Self {
        Number::from(integer).into()
    }
}

impl From<Variable> for Series {
    fn from(variable: Variable) -> Self {
        Polynomial::monomial(Number::ONE, variable, 1).into()
    }
}

impl Series {
    /// The series whose coefficients from `start` on are `rule(exponent)`, asked once each and in order.
    pub fn from_rule(
        variables: Variables,
        start: i64,
        rule: impl Fn(i64) -> Result<Coefficient> + 'static,
    ) -> Self {
        Self::computed(variables, start, Recipe::Opaque, move |_, n| rule(n).map(Term::plain))
    }

    /// `O(variable^order)`: zero below the order, and unknown from there on.
    pub fn unknown_from(variable: Variable, order: i64) -> Self {
        let view = Self::truncated(variable.into(), order, Vec::new());
        Self::computed(variable.into(), order, Recipe::Unspecified, move |_, n| view.view()?.term(n))
    }

    /// These terms from `start` on, and unknown ones after them.
    pub fn truncated(variables: Variables, start: i64, terms: Vec<Coefficient>) -> Self {
        Self::from_rule(variables, start, move |n| {
            let term = terms.get((n - start) as usize).cloned();
            term.ok_or_else(|| truncated(leading_variable(variables), start + terms.len() as i64))
        })
    }

    /// The same series, which keeps `owner` alive for as long as its terms may need it.
    pub fn keeping(&self, owner: impl Any) -> Self {
        let Some(view) = self.as_lazy().map(|lazy| lazy.view.clone()) else { return self.clone() };
        Self::computed(
            self.variables(),
            view.start(),
            Recipe::Termwise(self.clone(), Weight::One),
            move |_, n| {
                let _owner = &owner;
                view.term(n)
            },
        )
    }

    fn computed(
        variables: Variables,
        start: i64,
        recipe: Recipe,
        rule: impl Fn(&Node, i64) -> Result<Term> + 'static,
    ) -> Self {
        Self::viewing(View::of(Node::new(variables, start, recipe, rule)), variables)
    }

    fn viewing(view: View, variables: Variables) -> Self {
        Self(Form::Lazy(Rc::new(Lazy { view, variables, dropped: Variables::NONE })))
    }

    pub fn variables(&self) -> Variables {
        match &self.0 {
            Form::Exact(exact) => exact.quotient.variables(),
            Form::Lazy(lazy) => lazy.variables,
        }
    }

    /// The variable that indexes the terms.
    pub fn variable(&self) -> Variable {
        leading_variable(self.variables())
    }

    /// Whether its coefficients are series in further variables.
    pub fn has_rows(&self) -> bool {
        self.variables().count() > 1
    }

    /// The quotient, if it is at hand. `exact` also evaluates a lazy rational function.
    pub fn as_quotient(&self) -> Option<&Quotient> {
        match &self.0 {
            Form::Exact(exact) => Some(&exact.quotient),
            Form::Lazy(_) => None,
        }
    }

    pub fn as_constant(&self) -> Option<Number> {
        self.as_quotient()?.as_constant()
    }

    /// Whether it is the variable itself.
    pub fn is_variable(&self, variable: Variable) -> bool {
        self.as_monomial().is_some_and(|(scale, own, power)| scale.is_one() && own == variable && power == 1)
    }

    /// Known to be zero without computing a term.
    pub fn is_plainly_zero(&self) -> bool {
        self.as_quotient().is_some_and(Quotient::is_zero)
    }

    fn as_lazy(&self) -> Option<&Lazy> {
        match &self.0 {
            Form::Exact(_) => None,
            Form::Lazy(lazy) => Some(lazy),
        }
    }
}

fn leading_variable(variables: Variables) -> Variable {
    variables.first().unwrap_or(Variable::X)
}

fn truncated(variable: Variable, order: i64) -> Error {
    Error::of_kind(ErrorKind::Truncated, format!("the terms are known only up to O({variable}^{order})"))
        .with_help("ask for fewer terms, or start from more")
}
