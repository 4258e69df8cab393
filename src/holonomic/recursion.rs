//! Functions whose rules are linear in their own and one another's earlier terms.

use std::rc::Rc;

use super::closure::{Atom, Element, Monomial, Ring, whole_line};
use super::expression::Terms;
use super::operator::linear;
use super::{Expression, Holonomic, Kind, N, not_holonomic, within_search};
use crate::base::Result;
use crate::poly::Quotient;
use crate::poly::dependence::add_multiple;

/// From `from` on, term `n` of the unknown with this number is the body, which may mention that term too.
#[derive(Clone)]
pub(crate) struct Rule {
    pub number: usize,
    pub body: Expression,
    pub from: i64,
}

pub(crate) struct Recursion(pub Vec<Rule>);

#[derive(Default)]
pub(super) struct Unknowns {
    rules: Vec<Rule>,
    /// Term `n` of each by earlier ones, or `None` while that is being worked out.
    solved: Vec<(usize, Option<Element>)>,
}

fn not_linear() -> crate::base::Error {
    not_holonomic("a rule that is not linear in the terms")
}

impl Recursion {
    pub fn holonomic(
        &self,
        number: usize,
        terms: impl Fn(i64) -> Result<Quotient> + 'static,
    ) -> Result<Holonomic> {
        let terms: Terms = Rc::new(terms);
        let period = self.0.iter().map(|rule| rule.body.period(N)).max().unwrap_or(1);
        let rules = self
            .0
            .iter()
            .map(|rule| Ok(Rule { body: with_periodic_parts_derived(&rule.body, period)?, ..rule.clone() }));
        let mut ring = Ring::new(Unknowns { rules: rules.collect::<Result<_>>()?, solved: Vec::new() });
        let element = ring.unknown(number, 0)?;
        ring.sequence(element, terms)?.minimised()
    }
}

/// The ring knows no floors, so each part with one stands as a sequence of its own.
fn with_periodic_parts_derived(expression: &Expression, period: i64) -> Result<Expression> {
    match expression.kind() {
        _ if period == 1 || expression.period(N) == 1 => Ok(expression.clone()),
        Kind::Unknown(..) | Kind::Indexed { .. } | Kind::Choice(_) if expression.has_unknown() => {
            Err(not_holonomic("a rule that depends on a remainder of its index"))
        }
        _ if expression.has_unknown() => expression.map(|part| with_periodic_parts_derived(part, period)),
        _ => Holonomic::of(expression)?.entry(N.into()),
    }
}

impl Ring {
    /// Term `n - lag` of an unknown.
    pub(super) fn unknown(&mut self, number: usize, lag: i64) -> Result<Element> {
        within_search("the order of the equation", lag.unsigned_abs(), (1, 10))?;
        let state =
            self.unknowns.solved.iter().find(|(own, _)| *own == number).map(|(_, state)| state.clone());
        let present = match (lag, state) {
            (1.., _) | (0, Some(None)) => return Ok(self.atom(Atom::Unknown { number, lag })),
            (_, Some(None)) => return Err(not_holonomic("a rule that needs later terms")),
            (_, Some(Some(element))) => element,
            (_, None) => self.solve(number)?,
        };
        (lag..0).try_fold(present, |element, _| self.shifted(&element))
    }

    fn solve(&mut self, number: usize) -> Result<Element> {
        let rule =
            self.unknowns.rules.iter().find(|rule| rule.number == number).cloned().ok_or_else(not_linear)?;
        let place = self.unknowns.solved.len();
        self.unknowns.solved.push((number, None));
        self.require(rule.from);
        let (itself, mut rest) = (self.atom(Atom::Unknown { number, lag: 0 }), self.element(&rule.body)?);
        add_multiple(&mut rest, &(-1).into(), &itself)?;
        let unknowns = |monomial: &Monomial| {
            let atoms = monomial.atoms.iter().map(|atom| self.atoms[*atom]);
            atoms
                .filter_map(
                    |atom| if let Atom::Unknown { number, lag } = atom { Some((number, lag)) } else { None },
                )
                .collect::<Vec<_>>()
        };
        let (mut slope, mut others) = (Element::new(), Element::new());
        for (monomial, weight) in rest {
            match unknowns(&monomial)[..] {
                [only] if only == (number, 0) && monomial.atoms.len() == 1 => {
                    drop(slope.insert(Monomial { atoms: Vec::new(), ..monomial }, weight.neg()))
                }
                [] | [(_, 1..)] => drop(others.insert(monomial, weight)),
                _ => return Err(not_linear()),
            }
        }
        let inverse = self.inverse(&slope)?;
        let element = self.mul(&others, &inverse)?;
        if element.keys().any(|monomial| {
            (monomial.kernel != 0 || monomial.atoms.len() > 1)
                && monomial.atoms.iter().any(|atom| matches!(self.atoms[*atom], Atom::Unknown { .. }))
        }) {
            return Err(not_holonomic("a rule whose coefficients are no quotients of polynomials in n"));
        }
        self.unknowns.solved[place].1 = Some(element.clone());
        Ok(element)
    }

    /// A sum of earlier terms from a fixed index on is one more unknown, which gains a term at each step.
    pub(super) fn partial_sum(&mut self, sum: &Expression) -> Result<Element> {
        let Kind::Indexed { is_sum: true, index, parts: [first, last, term] } = sum.kind() else {
            return Err(not_linear());
        };
        let (inner, outer): (Vec<_>, Vec<_>) =
            term.factors().into_iter().partition(|factor| factor.has(*index));
        let (Some((0, first)), Some((1, last)), false) =
            (whole_line(first), whole_line(last), inner.iter().any(|factor| factor.has(N)))
        else {
            return Err(not_holonomic("a rule with such a sum of its own terms"));
        };
        let number = self.unknowns.rules.iter().map(|rule| rule.number + 1).max().unwrap_or(0);
        let earlier = Expression::new(Kind::Unknown(number, linear(1, -1)?.into()))?;
        let body = earlier.add(&Expression::product(inner)?.at(*index, linear(1, last)?)?)?;
        self.unknowns.rules.push(Rule { number, body, from: first - last });
        let (total, factor) = (self.unknown(number, 0)?, self.element(&Expression::product(outer)?)?);
        self.mul(&total, &factor)
    }
}
