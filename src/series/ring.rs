//! The variables that a series keeps after they have dropped out of it: `deriv(x*y)` is `y` in x and y.
//!
//! The ring decides which variable is the first. The algorithms ignore it, and work on the
//! variables that occur.

use std::rc::Rc;

use super::{Exact, Form, Lazy, Series, leading_variable};
use crate::base::Result;
use crate::poly::{Variable, Variables};

impl Series {
    pub fn ring(&self) -> Variables {
        let dropped = match &self.0 {
            Form::Exact(exact) => exact.dropped,
            Form::Lazy(lazy) => lazy.dropped,
        };
        self.variables().merged(dropped).with_modulus(None)
    }

    /// The same series in this ring, widened by the variables that occur.
    pub fn in_ring(self, ring: Variables) -> Series {
        let ring = ring.merged(self.variables()).with_modulus(None);
        match &self.0 {
            _ if ring == self.ring() => self,
            Form::Exact(exact) => {
                let (quotient, expansion) = (exact.quotient.clone(), exact.expansion.clone());
                Self(Form::Exact(Rc::new(Exact {
                    quotient,
                    expansion,
                    power: exact.power.clone(),
                    dropped: ring,
                })))
            }
            Form::Lazy(lazy) => {
                Self(Form::Lazy(Rc::new(Lazy { view: lazy.view.clone(), dropped: ring, ..**lazy })))
            }
        }
    }

    /// The variable that the language differentiates and indexes by.
    pub fn first_variable(&self) -> Variable {
        leading_variable(self.ring())
    }

    /// Whether the first variable has dropped out, so that all of the series is its constant term.
    pub fn is_single_row(&self) -> bool {
        self.variables().first().is_some_and(|own| own != self.first_variable())
    }

    /// The series by powers of its first variable, even if that has dropped out.
    pub fn by_first_variable(&self) -> Result<Series> {
        if !self.is_single_row() {
            return Ok(self.clone());
        }
        Ok(Self::viewing(self.view_in(self.first_variable())?, self.ring().with_modulus(self.modulus())))
    }

    /// The variable that indexes rows. A series in `u`, `y` or one parameter alone is a single row.
    pub fn row_variable(&self) -> Variable {
        match (self.first_variable(), self.ring().second()) {
            (Variable::U | Variable::Y, None) => Variable::X,
            (first, None) if first.is_parameter() => Variable::X,
            (first, _) => first,
        }
    }
}
