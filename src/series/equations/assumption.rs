//! What building the equations took for granted about terms that were still unknown.

use crate::base::Result;
use crate::series::{Coefficient, View};

#[derive(Clone)]
pub(in crate::series) enum Assumption {
    /// A divisor or the base of a power starts at this exponent.
    NonZero { view: View, exponent: i64, role: &'static str },
    /// A divisor or the base of a power has no negative powers.
    NoPole(View),
    /// The rows of the unknowns have no negative powers, as a substitution needs.
    RegularRows,
}

impl Assumption {
    pub fn non_zero(view: &View, exponent: i64, role: &'static str) -> Self {
        Self::NonZero { view: view.clone(), exponent, role }
    }

    pub fn is_about_a_start(&self) -> bool {
        !matches!(self, Self::RegularRows)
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
            Self::RegularRows => Ok(false),
        }
    }
}
