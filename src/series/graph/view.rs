//! `scale * x^shift * node(x^stretch)`: the changes to a series that need no terms of their own.

use std::rc::Rc;

use crate::base::{Error, ErrorKind, Result};
use crate::number::Number;
use crate::poly::{Variable, Variables};
use crate::series::Weight;
use crate::series::{Node, Recipe, Series, Term, leading_variable};

/// Exponents stay within this, so that a few of them can be added without overflow.
const FARTHEST: i64 = 1 << 60;

#[derive(Clone)]
pub(in crate::series) struct View {
    pub node: Rc<Node>,
    pub scale: Number,
    pub shift: i64,
    pub stretch: i64,
}

pub(in crate::series) fn exponent_within_reach(exponent: i128) -> Result<i64> {
    i64::try_from(exponent).ok().filter(|exponent| exponent.unsigned_abs() <= FARTHEST as u64).ok_or_else(
        || {
            Error::of_kind(ErrorKind::Limit, "an exponent is too large: the limit is 2^60")
                .with_help("leave out terms of so high a power")
        },
    )
}

impl View {
    pub fn of(node: impl Into<Rc<Node>>) -> Self {
        Self { node: node.into(), scale: Number::ONE, shift: 0, stretch: 1 }
    }

    pub fn start(&self) -> i64 {
        self.shift + self.stretch * self.node.start
    }

    /// No term lies above this exponent.
    pub fn end(&self) -> i64 {
        self.node
            .end
            .checked_mul(self.stretch)
            .and_then(|end| end.checked_add(self.shift))
            .unwrap_or(i64::MAX)
    }

    pub fn term(&self, exponent: i64) -> Result<Term> {
        let term = self.unscaled_term(exponent)?;
        Ok(if self.scale.is_one() { term } else { term.scale(&self.scale) })
    }

    pub fn unscaled_term(&self, exponent: i64) -> Result<Term> {
        match exponent - self.shift {
            inner if self.stretch == 1 => self.node.term(inner),
            inner if inner % self.stretch == 0 => self.node.term(inner / self.stretch),
            _ => Ok(Term::ZERO),
        }
    }

    /// The factorial that the term of this exponent stands over, if the node holds its terms so.
    pub fn offset_at(&self, exponent: i64) -> u32 {
        u32::try_from((exponent - self.shift) / self.stretch).unwrap_or(0)
    }

    /// This at `x^stretch`, times `x^shift`.
    pub fn moved(&self, shift: i64, stretch: i64) -> Result<Self> {
        let wide = i128::from;
        exponent_within_reach(wide(self.start()) * wide(stretch) + wide(shift))?;
        Ok(Self {
            shift: exponent_within_reach(wide(self.shift) * wide(stretch) + wide(shift))?,
            stretch: exponent_within_reach(wide(self.stretch) * wide(stretch))?,
            ..self.clone()
        })
    }

    pub fn scaled(self, factor: &Number) -> Self {
        Self { scale: &self.scale * factor, ..self }
    }

    /// Without its scale and shift.
    pub fn core(&self) -> Self {
        Self { stretch: self.stretch, ..Self::of(Rc::clone(&self.node)) }
    }

    pub fn is_same(&self, other: &View) -> bool {
        Rc::ptr_eq(&self.node, &other.node)
            && (self.shift, self.stretch, &self.scale) == (other.shift, other.stretch, &other.scale)
    }
}

impl Series {
    /// The terms by powers of the first variable.
    pub(in crate::series) fn view(&self) -> Result<View> {
        self.view_in(self.variable())
    }

    /// The terms by powers of the first of `variables`, which include its own.
    pub(in crate::series) fn view_among(&self, variables: Variables) -> Result<View> {
        match variables.modulus() {
            Some(modulus) if self.modulus().is_none() => {
                self.modulo(modulus)?.view_in(leading_variable(variables))
            }
            _ => self.view_in(leading_variable(variables)),
        }
    }

    /// The terms by powers of `variable`, which is its first or one that it lacks.
    pub(in crate::series) fn view_in(&self, variable: Variable) -> Result<View> {
        if self.variables().first().is_some_and(|first| first != variable) {
            return self.as_single_row(variable);
        }
        match &self.0 {
            crate::series::Form::Lazy(lazy) => Ok(lazy.view.clone()),
            crate::series::Form::Exact(exact) => {
                if let Some(view) = exact.expansion.get() {
                    return Ok(view.clone());
                }
                let view = crate::series::exact::expansion::expand(&exact.quotient, variable)?;
                Ok(exact.expansion.get_or_init(|| view).clone())
            }
        }
    }

    fn as_single_row(&self, variable: Variable) -> Result<View> {
        let variables = self.variables().union(variable.into())?;
        let exact = self.exact()?;
        let row = Term::plain(exact.clone().map_or_else(|| self.clone().into(), Into::into));
        let recipe = exact.map_or_else(|| Recipe::Termwise(self.clone(), Weight::One), Recipe::Exact);
        let mut node = Node::new(variables, 0, recipe, move |_, _| Ok(row.clone()));
        node.end = 0;
        Ok(View::of(node))
    }

    /// The lowest power that may have a term.
    pub fn start(&self) -> Result<i64> {
        Ok(self.view()?.start())
    }

    /// Its exponents lie a multiple of this apart.
    pub fn spacing(&self) -> Result<i64> {
        Ok(self.view()?.stretch)
    }

    /// Times the first variable to this power.
    pub fn shifted(&self, shift: i64) -> Result<Series> {
        self.mul(&Series::from(self.variable()).pow(&shift.into())?)
    }
}
