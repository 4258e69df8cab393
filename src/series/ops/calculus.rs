//! Derivatives and integrals, in any variable.

use crate::base::{Error, Result};
use crate::number::Number;
use crate::poly::{Polynomial, Quotient, Variable};
use crate::series::Weight;
use crate::series::residues::first_without_inverse;
use crate::series::{Coefficient, Recipe, Series, Term};

fn logarithm_needed(variable: Variable) -> Error {
    Error::new(format!("the integral of a term in {variable}^-1 is a logarithm, which is not a series"))
        .with_help("subtract that term first")
}

impl Series {
    /// The quotient, if differentiating it whole is no more work than taking a few terms.
    fn small_quotient(&self) -> Option<&Quotient> {
        const HIGHEST_DEGREE: i64 = 100;
        let quotient = self.as_quotient()?;
        let (above, below) = (quotient.numerator(), quotient.denominator());
        let is_small = |variable| above.degree(variable).max(below.degree(variable)) <= HIGHEST_DEGREE;
        (below.term_count() == 1 || quotient.variables().iter().all(is_small)).then_some(quotient)
    }

    /// Applies a linear function to every row.
    pub(in crate::series) fn map_rows(
        &self,
        variables: crate::poly::Variables,
        recipe: Recipe,
        linear: impl Fn(&Series) -> Result<Series> + 'static,
    ) -> Result<Series> {
        let view = self.view()?;
        Ok(Self::computed(variables, view.start(), recipe, move |_, n| {
            view.term(n)?.map(|row| row.map_row(&linear))
        }))
    }

    pub fn derivative(&self, variable: Variable) -> Result<Series> {
        if let Some(quotient) = self.small_quotient() {
            return Ok(quotient.derivative(variable)?.into());
        }
        if let Some(polynomial) = self.polynomial()? {
            return Ok(polynomial.derivative(variable).into());
        }
        match self.variables().first() {
            Some(first) if first != variable && self.variables().contains(variable) => {
                self.map_rows(self.variables(), Recipe::Causal(vec![self.clone()]), move |row| {
                    row.derivative(variable)
                })
            }
            Some(first) if first != variable => Ok(self.scale(&Number::ZERO)),
            _ => {
                let view = self.view()?;
                let start = if view.start() == 0 { 0 } else { view.start() - 1 };
                Ok(Self::computed(self.variables(), start, Recipe::Derivative(self.clone()), move |_, n| {
                    if n == -1 { Ok(Term::ZERO) } else { Ok(view.term(n + 1)?.times(n + 1)) }
                }))
            }
        }
    }

    /// `x * d/dx` in the first variable, which keeps each term in its place.
    pub(in crate::series) fn theta(&self) -> Result<Series> {
        if let Some(quotient) = self.small_quotient() {
            let variable = self.variable();
            return Series::from(quotient.derivative(variable)?).mul(&variable.into());
        }
        let view = self.view()?;
        let start = if view.start() == 0 { 1 } else { view.start() };
        Ok(Self::computed(
            self.variables(),
            start,
            Recipe::Termwise(self.clone(), Weight::Index),
            move |_, n| {
                if n == 0 { Ok(Term::ZERO) } else { Ok(view.term(n)?.scale(&n.into())) }
            },
        ))
    }

    /// The integral without a constant term.
    pub fn integral(&self, variable: Variable) -> Result<Series> {
        // Among residues a gap in a polynomial may hide a term whose integral does not exist.
        let bound = self.modulus().map_or(Ok(i64::MAX), first_without_inverse)?;
        let divides = |polynomial: &Polynomial| polynomial.degree(variable) < bound - 1;
        if let Some(polynomial) =
            self.as_quotient().and_then(Quotient::as_polynomial).filter(|own| divides(own))
        {
            return Ok(polynomial.integral(variable)?.into());
        }
        let variables = self.variables().union(variable.into())?;
        if variables.first() != Some(variable) {
            return self
                .map_rows(variables, Recipe::Causal(vec![self.clone()]), move |row| row.integral(variable));
        }
        if let Some(polynomial) = self.polynomial()?.filter(divides) {
            return Ok(polynomial.integral(variable)?.into());
        }
        let view = self.view_in(variable)?;
        if let Some(quotient) = self.finite()?.filter(|_| view.start() < 0 && self.modulus().is_none()) {
            let lowest = quotient.denominator().valuation(variable);
            let below = Series::from(quotient.denominator().coefficient(variable, lowest));
            let terms = quotient.numerator().rows(variable).into_iter().map(|(exponent, row)| {
                let raised = Number::from(exponent - lowest + 1);
                let weight = raised.inverse().map_err(|_| logarithm_needed(variable))?;
                Series::from(row.scale(&weight)).mul(&Series::from(variable).pow(&raised)?)
            });
            return Series::sum(terms.collect::<Result<_>>()?)?.div(&below);
        }
        let residue = view.term(-1)?.value;
        if !residue.is_zero() && !residue.is_pending() {
            return Err(logarithm_needed(variable));
        }
        // Until a recursive definition has variables, its integral must not choose one for it.
        let variables = if self.as_lazy().is_some_and(|lazy| lazy.variables.first().is_none()) {
            self.variables()
        } else {
            variables
        };
        let start = (view.start() + 1).min(bound);
        let integral = Self::computed(variables, start, Recipe::Integral(self.clone()), move |node, n| {
            if n != 0 {
                return view.term(n - 1)?.over(n, node.variables);
            }
            match view.term(-1)?.value {
                Coefficient::Pending(residue) => {
                    residue.require_zero();
                    Ok(Term::plain(residue.with_same_dependencies(&Coefficient::ZERO)))
                }
                residue if residue.is_zero() => Ok(Term::ZERO),
                _ => Err(logarithm_needed(variable)),
            }
        });
        integral.assumed_at(0, &residue)
    }
}
