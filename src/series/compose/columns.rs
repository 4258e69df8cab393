//! Reading a series by the powers of a variable that is not its first.

use super::substitute::negative_powers_in_rows;
use crate::base::{Error, ErrorKind, Result};
use crate::poly::{Polynomial, Quotient, Variable};
use crate::series::exact::expansion::compressed;
use crate::series::{Coefficient, Recipe, Series, Term, View};

impl Series {
    /// The coefficient of `variable^exponent`, in the expansion that takes that variable first. Where there
    /// is no such expansion, it is read from each row.
    pub fn coefficient_of(&self, variable: Variable, exponent: i64) -> Result<Coefficient> {
        if !self.variables().contains(variable) || self.variable() == variable {
            return self.column(variable, exponent, None);
        }
        let moved = variable.put_before(self.variables());
        match self.replayed(&[(variable, moved.into())])? {
            Some(series) => series.coefficient_in(moved, exponent),
            None => self.column(variable, exponent, None),
        }
    }

    /// The same series with `moved`, which comes before all its variables, in the place of `variable`.
    pub fn by_powers_of(&self, variable: Variable, moved: Variable) -> Result<Series> {
        match self.replayed(&[(variable, moved.into())])? {
            Some(series) => Ok(series),
            None => self.transposed(variable, moved),
        }
    }

    /// `by_powers_of`, from the terms alone.
    pub(super) fn transposed(&self, variable: Variable, moved: Variable) -> Result<Series> {
        if !self.variables().contains(variable) || self.variable() == variable {
            return self.substitute(&[(variable, moved.into())]);
        }
        let (source, first) = (self.clone(), self.variable());
        self.check_rows_for_poles(|row| row.column(variable, 0, Some(first)).map(drop))?;
        let variables = self.variables().without(variable).merged(moved.into());
        Ok(Self::computed(variables, 0, Recipe::Causal(vec![self.clone()]), move |_, k| {
            source.column(variable, k, Some(first)).map(Term::plain)
        }))
    }

    /// The coefficient in each row. With the variable of the rows, a row that has a pole is refused.
    pub(super) fn column(
        &self,
        variable: Variable,
        exponent: i64,
        rows_of: Option<Variable>,
    ) -> Result<Coefficient> {
        if !self.variables().contains(variable) {
            return Ok(if exponent == 0 { self.clone() } else { self.scale(&0.into()) }.into());
        }
        let is_polynomial = self.as_quotient().and_then(Quotient::as_polynomial).is_some();
        if self.variable() == variable || is_polynomial {
            return match rows_of {
                Some(first) if !is_polynomial && self.pole()?.is_some() => {
                    Err(negative_powers_in_rows(first))
                }
                _ => self.coefficient_in(variable, exponent),
            };
        }
        let view = self.view()?;
        Ok(Coefficient::Row(Self::computed(
            self.variables().without(variable),
            view.start(),
            Recipe::Opaque,
            move |_, n| {
                view.term(n)?
                    .map(|row| row.map_if_known(|row| row.to_series()?.column(variable, exponent, rows_of)))
            },
        )))
    }

    /// With `variable^factor` in the place of the variable.
    pub fn stretched(&self, variable: Variable, factor: i64) -> Result<Series> {
        if factor == 1 || !self.variables().contains(variable) {
            return Ok(self.clone());
        }
        match self.as_quotient() {
            Some(quotient) => Ok(quotient
                .substitute(&[(variable, Polynomial::monomial(1.into(), variable, factor).into())])?
                .into()),
            None if self.variable() == variable => {
                Ok(Self::viewing(self.view()?.moved(0, factor)?, self.variables()))
            }
            None => self.map_rows(self.variables(), Recipe::Causal(vec![self.clone()]), move |row| {
                row.stretched(variable, factor)
            }),
        }
    }

    /// A number that divides every exponent of the variable, as far as the form shows. 0 if it has none.
    pub fn stride(&self, variable: Variable) -> Result<i64> {
        match self.as_quotient() {
            _ if !self.variables().contains(variable) => Ok(0),
            Some(quotient) => {
                let rows = [quotient.numerator(), quotient.denominator()]
                    .into_iter()
                    .flat_map(|part| part.rows(variable));
                Ok(rows.fold(0, |stride, (exponent, _)| num_integer::gcd(stride, exponent)))
            }
            None if self.variable() == variable => {
                self.view().map(|view| num_integer::gcd(view.shift, view.stretch))
            }
            None => Ok(1),
        }
    }

    /// Undoes `stretched`. A term whose exponent the factor does not divide is an error when it is reached.
    pub fn compressed(&self, variable: Variable, factor: i64) -> Result<Series> {
        let divides = self.stride(variable)? % factor == 0;
        match self.as_quotient() {
            _ if factor == 1 || !self.variables().contains(variable) => Ok(self.clone()),
            Some(quotient) if divides => {
                Ok(quotient.map_parts(|part| compressed(part, variable, 0, factor))?.into())
            }
            Some(_) => Err(fractional_power(variable)),
            None if self.variable() != variable => {
                self.map_rows(self.variables(), Recipe::Causal(vec![self.clone()]), move |row| {
                    row.compressed(variable, factor)
                })
            }
            None if divides => {
                let view = self.view()?;
                Ok(Self::viewing(
                    View { shift: view.shift / factor, stretch: view.stretch / factor, ..view },
                    self.variables(),
                ))
            }
            None => {
                let view = self.view()?;
                let section = Self::computed(
                    self.variables(),
                    view.start().div_euclid(factor),
                    Recipe::Opaque,
                    move |_, n| {
                        // The fractions above n are read too, so that no list of terms seems to go on without them.
                        (n * factor + 1..(n + 1) * factor).try_fold(
                            view.term(n * factor)?,
                            |term, between| match view.term(between) {
                                Err(error) if error.kind() == ErrorKind::Truncated => Ok(term),
                                between => term.add(Term::plain(
                                    between?
                                        .value
                                        .demanding_zero()
                                        .ok_or_else(|| fractional_power(variable))?,
                                )),
                            },
                        )
                    },
                );
                section.view()?.term(section.start()?)?;
                let source = crate::series::construction::Compression(self.clone(), factor);
                Ok(section.with_description(std::rc::Rc::new(source)))
            }
        }
    }
}

fn fractional_power(variable: Variable) -> Error {
    Error::new(format!("this needs whole powers of {variable}, but the series has a fractional one"))
        .with_help(format!(
            "read such terms with `f[1/2]`, or make them whole by a substitution such as `f({variable}^2)`"
        ))
}
