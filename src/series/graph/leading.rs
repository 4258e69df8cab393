//! Where a series begins: the search for its first term, and the demand that early terms vanish.

use std::rc::Rc;

use crate::base::{Error, ErrorKind, Limit, Result, error::attempt};
use crate::number::Number;
use crate::poly::Variable;
use crate::series::Weight;
use crate::series::equations::assumption::Assumption;
use crate::series::equations::pending::Pending;
use crate::series::{Coefficient, Recipe, Series, Term, View};

impl View {
    /// The first term that is not certainly zero, with its exponent. `None` for a polynomial without one.
    pub fn leading(&self, what: &str) -> Result<Option<(i64, Term)>> {
        let searched = i64::try_from(Limit::Search.get()).unwrap_or(i64::MAX);
        let first = self.node.start;
        for inner in first..first.saturating_add(searched) {
            if inner > self.node.end {
                return Ok(None);
            }
            let term = self.node.term(inner)?.scale(&self.scale);
            if !term.value.as_number().map_or(Ok(false), |number| number.equals(&Number::ZERO))? {
                return Ok(Some((self.shift + inner * self.stretch, term)));
            }
        }
        let message = format!(
            "{what} may be zero: its first {searched} terms are, and that is the limit of the search"
        );
        Err(Error::of_kind(ErrorKind::Limit, message).with_help(Limit::Search.how_to_raise()))
    }
}

impl Coefficient {
    /// Zero if it is; a pending zero if it only has to be, which its solver is told; else `None`.
    pub(in crate::series) fn demanding_zero(&self) -> Option<Coefficient> {
        match self {
            Self::Pending(pending) if pending.as_constant().is_none_or(|value| value.is_zero()) => {
                pending.require_zero();
                Some(pending.with_same_dependencies(&Self::ZERO))
            }
            _ => self.is_zero().then_some(Self::ZERO),
        }
    }
}

/// What is left to check of a series whose early terms were still pending.
#[derive(Clone)]
pub(in crate::series) struct Proviso {
    view: View,
    order: i64,
    complaint: fn(i64) -> Error,
}

impl Proviso {
    /// Zero if the early terms vanish; a pending zero if they only have to.
    fn check(&self) -> Result<Coefficient> {
        let mut verdict = Coefficient::ZERO;
        for exponent in self.view.start()..self.order {
            let zero = self.view.term(exponent)?.value.demanding_zero();
            verdict = verdict.add(&zero.ok_or_else(|| (self.complaint)(exponent))?)?;
        }
        Ok(verdict)
    }

    /// Has the solver check it before any term is given, which a factor x^k would otherwise delay.
    fn assumed_of(self, unknown: &Pending) -> Self {
        let proviso = self.clone();
        unknown.assume(Assumption::Defined(Rc::new(move || proviso.check())));
        self
    }

    /// `result`, which gives no term unless the proviso holds.
    pub fn guard(proviso: Option<Self>, result: Series) -> Result<Series> {
        let Some(proviso) = proviso else { return Ok(result) };
        let variables = result.variables().union(proviso.view.node.variables).unwrap_or(result.variables());
        let view = result.view_among(variables)?;
        Ok(Series::computed(
            variables,
            view.start().min(0),
            Recipe::Termwise(result, Weight::One),
            move |node, n| {
                let verdict = if n == node.start { proviso.check()? } else { Coefficient::ZERO };
                view.term(n)?.add(Term::plain(verdict))
            },
        ))
    }
}

impl Series {
    /// The same series, on the demand that it has no term below `order`.
    pub(in crate::series) fn vanishing_below(
        &self,
        order: i64,
        complaint: fn(i64) -> Error,
    ) -> Result<(Series, Option<Proviso>)> {
        let view = self.view()?;
        if view.start() >= order || self.is_plainly_zero() {
            return Ok((self.clone(), None));
        }
        let proviso = Proviso { view, order, complaint };
        if let Coefficient::Pending(open) = proviso.check()? {
            return Ok((self.terms_from(order)?, Some(proviso.assumed_of(&open))));
        }
        Ok((self.clone(), None))
    }

    /// The same series, which gives no term if it has a constant term or a pole.
    pub fn of_positive_order(&self, complaint: fn(i64) -> Error) -> Result<Series> {
        let (series, proviso) = self.vanishing_below(1, complaint)?;
        Proviso::guard(proviso, series)
    }

    /// Where unknown terms at negative powers hide its start, as in A/x, a divisor or the base of a
    /// root is taken to start with its constant term. This gives it without those powers.
    pub(in crate::series) fn assuming_no_pole(&self) -> Result<Option<(Series, Option<Proviso>)>> {
        let view = self.view()?;
        if view.start() >= 0 {
            return Ok(None);
        }
        let Some((..0, Term { value: Coefficient::Pending(first), .. })) =
            attempt(view.leading("the series"))?.flatten()
        else {
            return Ok(None);
        };
        first.assume(Assumption::NoPole(view.clone()));
        let complaint = |_| {
            Error::new("a divisor or a root that depends on the unknown must start with a constant term, but it has a pole")
                .with_help("take the power of x out of it, or give the first terms with `solve ..., A(0) = c for A`")
        };
        Ok(Some((self.terms_from(0)?, Some(Proviso { view, order: 0, complaint }.assumed_of(&first)))))
    }

    /// Has the solver compute this term before it gives any, since the series may prove to have no meaning there.
    pub(in crate::series) fn assumed_at(self, exponent: i64, open: &Coefficient) -> Result<Series> {
        if let Coefficient::Pending(open) = open {
            let view = self.view()?;
            open.assume(Assumption::Defined(Rc::new(move || Ok(view.term(exponent)?.value))));
        }
        Ok(self)
    }

    /// Without its terms below `order`, which are not looked at.
    pub(in crate::series) fn terms_from(&self, order: i64) -> Result<Series> {
        let view = self.view()?;
        if view.start() >= order {
            return Ok(self.clone());
        }
        Ok(Self::computed(
            self.variables(),
            order,
            Recipe::Termwise(self.clone(), Weight::From(order)),
            move |_, n| view.term(n),
        ))
    }

    /// The exponent of the first non-zero term, or `None` for zero.
    pub fn valuation(&self) -> Result<Option<i64>> {
        if let Some(quotient) = self.exact()? {
            let (above, variable) = (quotient.numerator().without_hidden_zeros()?, self.variable());
            return Ok((!above.is_zero())
                .then(|| above.valuation(variable) - quotient.denominator().valuation(variable)));
        }
        let Some((exponent, term)) = self.view()?.leading("the series")? else { return Ok(None) };
        term.value.to_series()?.valuation()?;
        Ok(Some(exponent))
    }

    /// The number at the power 0 of every variable, unless it is cut off or waits for an unknown.
    pub fn constant_number(&self) -> Result<Option<Number>> {
        match attempt(self.view()?.term(0).and_then(Term::into_coefficient))? {
            Some(Coefficient::Number(number)) => Ok(Some(number)),
            Some(Coefficient::Row(row)) => row.constant_number(),
            _ => Ok(None),
        }
    }

    /// The exponent of each variable in the first term, as far as that is known. Where unknown terms
    /// hide a pole, it is taken to have none.
    pub fn first_exponents(&self) -> Result<Vec<(Variable, i64)>> {
        if self.variables().is_empty() {
            return Ok(Vec::new());
        }
        let (exponent, lead) = match self.view()?.leading("the base of the power")? {
            Some((exponent, lead)) if exponent >= 0 || !lead.is_pending() => (exponent, lead),
            _ => return Ok(Vec::new()),
        };
        let later = if let Coefficient::Row(row) = &lead.value { row.first_exponents()? } else { Vec::new() };
        Ok([vec![(self.variable(), exponent)], later].concat())
    }

    /// The exponent of a pole that it has whatever its unknowns are.
    pub fn certain_pole(&self) -> Result<Option<i64>> {
        if self.start()? >= 0 {
            return Ok(None);
        }
        let lead = attempt(self.view()?.leading("the series"))?.flatten();
        Ok(lead.filter(|(exponent, term)| *exponent < 0 && !term.is_pending()).map(|(exponent, _)| exponent))
    }

    /// What the first few terms in `variable` show: the constant term if nothing precedes it, the
    /// lowest power that the rest may have, and whether the rest certainly has it.
    pub fn outline(&self, variable: Variable) -> Result<Outline> {
        /// Enough to see past a constant and a short gap, which is all that a bound needs.
        const LOOKED_AT: i64 = 4;
        let view = self.view_in(variable)?;
        let mut outline =
            Outline { constant: Coefficient::ZERO, rest: view.start(), is_sharp: false, waits: None };
        for _ in 0..LOOKED_AT {
            let term = match view.term(outline.rest) {
                Err(error) if error.kind() == ErrorKind::Truncated => break,
                term => term?.into_coefficient()?,
            };
            match term {
                Coefficient::Pending(pending) => {
                    outline.waits = Some(pending.to_opaque());
                    break;
                }
                Coefficient::Number(_) if outline.rest == 0 => outline.constant = term,
                _ if term.is_zero() => {}
                _ => {
                    outline.is_sharp = term.to_quotient().is_some();
                    break;
                }
            }
            outline.rest = outline.rest.saturating_add(view.stretch);
        }
        Ok(outline)
    }
}

/// A series as `constant + O(x^rest)`.
pub(crate) struct Outline {
    pub constant: Coefficient,
    pub rest: i64,
    pub is_sharp: bool,
    /// Set where an unknown term hid what follows.
    pub waits: Option<Coefficient>,
}
