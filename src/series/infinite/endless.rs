//! Endless sums and products. The caller proves how many summands reach each power.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use super::agenda::{Agenda, Part, Parts};
use super::binomials::{Binomials, Changes};
use super::deferred::fitted;
use super::table::Monomial;
use crate::base::{Error, Limit, Result, budget, error::attempt};
use crate::number::Number;
use crate::poly::{Variable, Variables};
use crate::series::exact::expansion::sparse;
use crate::series::{Coefficient, Recipe, Series, Term, leading_variable};

pub(crate) enum Reach {
    /// The summands after this many have no term up to the exponent asked about.
    Count(u64),
    /// No bound until an unknown term is found; this is the pending value.
    Waits(Coefficient),
}

pub(crate) trait Summands: 'static {
    fn reach(&self, exponent: i64) -> Result<Reach>;

    /// The summand as a number or a series. It may be pending, if it cannot be built yet.
    fn summand(&self, position: u64) -> Result<Coefficient>;

    /// For a product: the factor as powers of simpler ones.
    fn factor(&self, position: u64) -> Result<Vec<(Series, Number)>> {
        Ok(vec![(self.summand(position)?.to_series()?, Number::ONE)])
    }

    /// The summand or factor, if it is plainly a product of binomials. That spares building its series.
    fn binomials(&self, _position: u64) -> Result<Option<Binomials>> {
        Ok(None)
    }

    /// Offered where the summands hold ever longer products.
    fn changes(&self) -> Option<Changes<'_>> {
        None
    }

    /// Whether summands may be built before they are needed, which spares most calls of `reach`.
    fn looks_ahead(&self) -> bool {
        true
    }

    /// Series such that no summand has a negative power of either variable unless one of them does.
    fn ingredients(&self) -> Result<Option<Vec<Series>>> {
        Ok(None)
    }
}

/// A polynomial, or a short one over a binomial, is filed term by term and needs no node.
fn parts_of(summand: &Series, variables: Variables) -> Result<Parts> {
    let variable = leading_variable(variables);
    if let Some(quotient) =
        summand.as_quotient().filter(|q| q.variables().union(variables).is_ok_and(|all| all == variables))
    {
        let above = sparse(quotient.numerator(), variable).into_iter();
        match &sparse(quotient.denominator(), variable)[..] {
            [(low, lead)] => {
                return above.map(|(at, value)| Ok((at - low, Part::Single(value.div(lead)?)))).collect();
            }
            [(low, lead), (high, next)] if above.len() <= 2 => {
                let (ratio, stride) = (next.div(lead)?.neg(), high - low);
                let part = |value: Coefficient| {
                    Ok(Part::Geometric { value: value.div(lead)?, ratio: ratio.clone(), stride })
                };
                return above.map(|(at, value)| part(value).map(|part| (at - low, part))).collect();
            }
            _ => {}
        }
    }
    fitted(summand, variables).map(|view| vec![(view.start(), Part::Viewed(view))])
}

/// The summand in one variable, where its numbers need no reduction.
fn plain_binomials(
    summands: &impl Summands,
    position: u64,
    variables: Variables,
) -> Result<Option<Binomials>> {
    if variables.count() == 1 && variables.modulus().is_none() {
        summands.binomials(position)
    } else {
        Ok(None)
    }
}

/// `value/(1 + term)`
fn geometric(value: Number, term: &Monomial) -> Part {
    Part::Geometric { value: value.into(), ratio: (-&term.coefficient).into(), stride: term.first }
}

/// The parts of `power * x f'/f`.
fn log_derivative_parts(factor: &Series, power: &Number, variables: Variables) -> Result<Parts> {
    let variable = leading_variable(variables);
    if factor.is_plainly_zero() {
        return Err(Error::division_by_zero());
    }
    if let Some(modulus) = variables.modulus().filter(|_| factor.modulus().is_none()) {
        return log_derivative_parts(&factor.modulo(modulus)?, power, variables);
    }
    if factor.variables().first() != Some(variable) {
        return Ok(Vec::new());
    }
    let Some(quotient) = factor.as_quotient() else {
        return parts_of(&factor.log_derivative()?.scale(power), variables);
    };
    let mut parts = Vec::new();
    for (polynomial, power) in [(quotient.numerator(), power.clone()), (quotient.denominator(), -power)] {
        match &sparse(polynomial, variable)[..] {
            [_] => {}
            [(low, lead), (high, value)] if factor.variables().union(variables)? == variables => {
                let (stride, slope) = (high - low, value.div(lead)?);
                let first = slope.scale(&(&power * &stride.into()));
                parts.push((stride, Part::Geometric { value: first, ratio: slope.neg(), stride }));
            }
            _ => parts.extend(parts_of(
                &Series::from(polynomial.clone()).log_derivative()?.scale(&power),
                variables,
            )?),
        }
    }
    Ok(parts)
}

/// The sum of the parts that `build` makes of each summand. A pending value says that it cannot yet.
fn accumulate<S: Summands>(
    summands: Rc<S>,
    variables: Variables,
    start: i64,
    agenda: Agenda,
    build: impl Fn(&S, u64) -> Result<Result<Parts, Coefficient>> + 'static,
) -> Series {
    let (agenda, looks_ahead) = (RefCell::new(agenda), Cell::new(summands.looks_ahead()));
    Series::computed(variables, start, Recipe::Endless(summands.clone()), move |node, n| {
        let complete_to = |target| {
            let count = match summands.reach(target)? {
                Reach::Count(count) => count,
                Reach::Waits(pending) => return Ok(Some(pending)),
            };
            Limit::Length.check(count)?;
            while agenda.borrow().built < count {
                budget::poll()?;
                let position = agenda.borrow().built;
                match build(&summands, position)? {
                    // Through a cycle, building a summand may have filed it already.
                    Ok(parts) if agenda.borrow().built == position => agenda.borrow_mut().file(parts),
                    Ok(_) => {}
                    Err(pending) => return Ok(Some(pending)),
                }
            }
            agenda.borrow_mut().complete(target).map(|()| None)
        };
        let is_due = || agenda.borrow().complete_to.is_none_or(|complete| complete < n);
        // A summand that is not needed yet may not exist yet, as in the product of (1 + A[k]*x^k).
        if is_due() && looks_ahead.get() {
            looks_ahead.set(attempt(complete_to(n + n.max(0) / 8))?.is_some());
        }
        if is_due()
            && let Some(pending) = complete_to(n)?
        {
            return Ok(Term::plain(pending));
        }
        let (known, views) = agenda.borrow_mut().at(node.settled(), n);
        let pairs =
            views.iter().map(|view| Ok((Term::plain(view.scale.clone().into()), view.unscaled_term(n)?)));
        Term::dot(pairs.collect::<Result<_>>()?)?.add(Term::plain(known))
    })
}

impl Series {
    pub fn endless_sum<S: Summands>(summands: S, variables: Variables) -> Result<Series> {
        let build = move |summands: &S, position| {
            if let Some(Binomials { lead, factors }) = plain_binomials(summands, position, variables)? {
                match &factors[..] {
                    _ if lead.coefficient.is_zero() => return Ok(Ok(Vec::new())),
                    [] => return Ok(Ok(vec![(lead.first, Part::Single(lead.coefficient.into()))])),
                    [(term, power)] if power.to_i64() == Some(-1) => {
                        return Ok(Ok(vec![(lead.first, geometric(lead.coefficient, term))]));
                    }
                    _ => {}
                }
            }
            match summands.summand(position)? {
                pending @ Coefficient::Pending(_) => Ok(Err(pending)),
                summand => parts_of(&summand.to_series()?, variables).map(Ok),
            }
        };
        // The summands that may have negative powers decide where the sum starts.
        let early = match summands.reach(-1)? {
            Reach::Count(count) => count,
            Reach::Waits(open) => {
                return Self::in_waiting(summands, variables, -1, Self::endless_sum).assumed_at(0, &open);
            }
        };
        let mut agenda = Agenda::after(0);
        for position in 0..early {
            budget::poll()?;
            let parts = build(&summands, position)?
                .map_err(|_| crate::series::graph::coefficient::read_too_early())?;
            agenda.file(parts);
        }
        let start = agenda.first_due().map_or(0, |first| first.min(0));
        let open =
            if let Some(Reach::Waits(open)) = attempt(summands.reach(0))? { open } else { Coefficient::ZERO };
        let summands = Rc::new(summands);
        let sum = accumulate(Rc::clone(&summands), variables, start, agenda, build).assumed_at(0, &open)?;
        sum.with_tabulated_sum(summands)
    }

    /// The product of factors whose distance from 1 is what `reach` bounds, by its logarithmic derivative.
    pub fn endless_product<S: Summands>(factors: S, variables: Variables) -> Result<Series> {
        let factors: Rc<dyn Summands> = Rc::new(factors);
        let direct = Self::product_by_log_derivative(Rc::clone(&factors), variables)?;
        let Some(modulus) = variables.modulus() else { return direct.with_tabulated_product(factors) };
        let lifts = Rc::new(Lifts { factors, modulus });
        Self::spliced(
            Some(direct),
            Self::product_by_log_derivative(lifts, variables.with_modulus(None))?,
            modulus,
        )
    }

    fn product_by_log_derivative(factors: Rc<dyn Summands>, variables: Variables) -> Result<Series> {
        let early = match factors.reach(0)? {
            Reach::Count(count) => count,
            Reach::Waits(open) => {
                return Self::in_waiting(factors, variables, 0, Self::product_by_log_derivative)
                    .assumed_at(0, &open);
            }
        };
        let mut product = Series::from(1);
        for position in 0..early {
            product = product.mul(&factors.summand(position)?.to_series()?)?;
        }
        let agenda = Agenda::after(early);
        let log_derivative = accumulate(Rc::new(factors), variables, 1, agenda, move |factors, position| {
            if let Some(plain) =
                plain_binomials(factors, position, variables)?.filter(|own| own.lead == Monomial::ONE)
            {
                let part = |(term, power): &(Monomial, Number)| {
                    (term.first, geometric(&(&term.coefficient * power) * &term.first.into(), term))
                };
                return Ok(Ok(plain.factors.iter().map(part).collect()));
            }
            let mut parts = Vec::new();
            for (factor, power) in factors.factor(position)? {
                parts.extend(log_derivative_parts(&factor, &power, variables)?);
            }
            Ok(Ok(parts))
        });
        let recipe = Recipe::WithLogDerivative(log_derivative.clone());
        product.mul(&Self::from_log_derivative(&log_derivative, variables, recipe, || Ok(Coefficient::ONE))?)
    }

    /// A sum or product whose bound at `exponent` rests on an unknown term, put together once that is known.
    fn in_waiting(
        summands: impl Summands,
        variables: Variables,
        exponent: i64,
        put_together: fn(Rc<dyn Summands>, Variables) -> Result<Series>,
    ) -> Series {
        let (summands, built): (Rc<dyn Summands>, _) = (Rc::new(summands), OnceCell::new());
        Self::computed(variables, 0, Recipe::Opaque, move |_, n| {
            if built.get().is_none() {
                if let Reach::Waits(pending) = summands.reach(exponent)? {
                    return Ok(Term::plain(pending));
                }
                let (whole, proviso) = put_together(Rc::clone(&summands), variables)?.vanishing_below(0, |_| {
                    Error::new("an endless sum or product with negative powers needs the first term of its unknown")
                        .with_help("give it as a condition: `solve ..., A(0) = c for A`")
                })?;
                let view =
                    fitted(&crate::series::graph::leading::Proviso::guard(proviso, whole)?, variables)?;
                built.get_or_init(|| view);
            }
            built.get().map_or(Ok(Term::ZERO), |view| view.term(n))
        })
    }

    /// A sum in several variables whose `reach` bounds the total degree: each row is an endless sum itself.
    pub fn endless_sum_by_total_degree(summands: impl Summands, variables: Variables) -> Result<Series> {
        Self::sum_by_rows(Rc::new(summands), variables)
    }

    fn sum_by_rows(summands: Rc<dyn Summands>, variables: Variables) -> Result<Series> {
        let first = leading_variable(variables);
        if variables.count() < 2 {
            return Self::endless_sum(summands, variables);
        }
        let recipe = Recipe::Endless(Rc::clone(&summands));
        let summands = Rc::new(Remembered { summands, built: RefCell::default() });
        Ok(Self::computed(variables, 0, recipe, move |_, row| {
            let rows = RowOfEach { summands: Rc::clone(&summands), first, row };
            Self::sum_by_rows(Rc::new(rows), variables.without(first)).map(|row| Term::plain(row.into()))
        }))
    }
}

impl Summands for Rc<dyn Summands> {
    fn reach(&self, exponent: i64) -> Result<Reach> {
        (**self).reach(exponent)
    }

    fn summand(&self, position: u64) -> Result<Coefficient> {
        (**self).summand(position)
    }

    fn factor(&self, position: u64) -> Result<Vec<(Series, Number)>> {
        (**self).factor(position)
    }

    fn binomials(&self, position: u64) -> Result<Option<Binomials>> {
        (**self).binomials(position)
    }

    fn changes(&self) -> Option<Changes<'_>> {
        (**self).changes()
    }

    fn looks_ahead(&self) -> bool {
        (**self).looks_ahead()
    }

    fn ingredients(&self) -> Result<Option<Vec<Series>>> {
        (**self).ingredients()
    }
}

/// Exact factors with the residues of these.
struct Lifts {
    factors: Rc<dyn Summands>,
    modulus: &'static Number,
}

impl Summands for Lifts {
    fn reach(&self, exponent: i64) -> Result<Reach> {
        self.factors.reach(exponent)
    }

    fn summand(&self, position: u64) -> Result<Coefficient> {
        self.factors.summand(position)?.map_row(|factor| factor.modulo(self.modulus)?.some_lift())
    }

    fn factor(&self, position: u64) -> Result<Vec<(Series, Number)>> {
        let lifted = |(factor, power): (Series, Number)| {
            power.modulo(self.modulus)?;
            Ok((factor.modulo(self.modulus)?.some_lift()?, power))
        };
        self.factors.factor(position)?.into_iter().map(lifted).collect()
    }
}

struct Remembered<S> {
    summands: S,
    built: RefCell<BTreeMap<u64, Series>>,
}

struct RowOfEach<S> {
    summands: Rc<Remembered<S>>,
    first: Variable,
    row: i64,
}

impl<S: Summands> Summands for RowOfEach<S> {
    fn reach(&self, exponent: i64) -> Result<Reach> {
        self.summands.summands.reach(exponent + self.row)
    }

    fn summand(&self, position: u64) -> Result<Coefficient> {
        let known = self.summands.built.borrow().get(&position).cloned();
        let summand = known.map_or_else(|| self.summands.summands.summand(position)?.to_series(), Ok)?;
        self.summands.built.borrow_mut().insert(position, summand.clone());
        let view = summand.view_in(self.first)?;
        if view.start() < 0 {
            return Err(Error::new(format!(
                "a term of this endless sum may have negative powers of {}",
                self.first
            ))
            .with_help("give the sum an upper limit"));
        }
        view.term(self.row)?.into_coefficient()
    }
}
