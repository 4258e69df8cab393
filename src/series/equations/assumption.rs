//! What building the equations took for granted about terms that were still unknown.

use std::rc::Rc;

use crate::base::Result;
use crate::series::ops::division::nonzero_lead;
use crate::series::{Coefficient, View};

#[derive(Clone)]
pub(in crate::series) enum Assumption {
    /// A divisor or the base of a power starts at this exponent.
    NonZero { view: View, exponent: i64, role: &'static str },
    /// A divisor or the base of a power has no negative powers.
    NoPole(View),
    /// An operation has a meaning, as exp(A) does if A has no constant term. The test gives a pending value
    /// while that is open.
    Defined(Rc<dyn Fn() -> Result<Coefficient>>),
    /// The rows of the unknowns have no negative powers, as a substitution needs.
    RegularRows,
}

impl Assumption {
    pub fn non_zero(view: &View, exponent: i64, role: &'static str) -> Self {
        Self::NonZero { view: view.clone(), exponent, role }
    }

    pub fn is_about_a_start(&self) -> bool {
        matches!(self, Self::NonZero { .. } | Self::NoPole(_))
    }

    /// An error if it is false, and a pending value while it is open.
    pub fn check(&self) -> Result<Coefficient> {
        match self {
            Self::NonZero { view, exponent, role } => nonzero_lead(view.term(*exponent)?, role, *exponent),
            Self::Defined(test) => test(),
            // A proviso checks the one, and the search for suspect rows the other.
            Self::NoPole(_) | Self::RegularRows => Ok(Coefficient::ZERO),
        }
    }

    /// Whether the values on trial contradict it.
    pub fn is_broken(&self) -> Result<bool> {
        let is_zero = |view: &View, exponent| {
            Ok(match view.term(exponent)?.value {
                Coefficient::Pending(pending) => pending.as_constant().map(|value| value.is_zero()),
                known => Some(known.is_zero()),
            })
        };
        match self {
            Self::NonZero { view, exponent, .. } => Ok(is_zero(view, *exponent)? == Some(true)),
            Self::NoPole(view) => {
                let poles = (view.start()..0).map(|exponent| is_zero(view, exponent));
                Ok(poles.collect::<Result<Vec<_>>>()?.contains(&Some(false)))
            }
            Self::Defined(_) | Self::RegularRows => Ok(false),
        }
    }
}
