//! Powers, exponentials and logarithms. All but small whole powers follow from their logarithmic derivative.

use std::cell::Cell;
use std::rc::Rc;

use super::arithmetic::cost_of_term;
use super::division::nonzero_lead;
use super::eta::{self, Eta};
use crate::base::{Error, ErrorKind, Result, error::attempt};
use crate::number::Number;
use crate::poly::{Quotient, Variable, Variables};
use crate::series::equations::assumption::Assumption;
use crate::series::exact::expansion::{FEW_TERMS, sparse};
use crate::series::graph::convolver::{Convolver, Factor};
use crate::series::graph::leading::Proviso;
use crate::series::graph::view::exponent_within_reach;
use crate::series::{Coefficient, Node, Recipe, Series, Term, View, leading_variable};

/// A power of a polynomial with more terms than this stays lazy until it is needed whole.
const CHEAP_POWER: f64 = 600.0;
/// Repeated squaring beats the differential equation up to this exponent.
const SMALL_EXPONENT: i64 = 8;

impl Series {
    /// The series f with this constant term and `x f'/f = log_derivative`, whose own constant is not read.
    pub(in crate::series) fn from_log_derivative(
        log_derivative: &Series,
        variables: Variables,
        recipe: Recipe,
        constant: impl Fn() -> Result<Coefficient> + 'static,
    ) -> Result<Series> {
        let variable = leading_variable(variables);
        let short = log_derivative
            .as_quotient()
            .map(|q| [q.numerator(), q.denominator()].map(|p| sparse(p, variable)));
        if let Some([above, mut below]) = short.filter(|parts| parts.iter().all(|p| p.len() <= 2 * FEW_TERMS))
        {
            let lead = below.remove(0).1;
            return Ok(Self::computed(variables, 0, recipe, move |node, n| {
                if n == 0 {
                    return constant().map(Term::plain);
                }
                let gains =
                    above.iter().filter(|(lag, _)| *lag > 0).map(|(lag, weight)| (lag, weight.clone()));
                let losses = below.iter().map(|(lag, weight)| (lag, weight.scale(&(lag - n).into())));
                let pairs =
                    gains.chain(losses).map(|(lag, weight)| Ok((Term::plain(weight), node.term(n - lag)?)));
                Term::dot(pairs.collect::<Result<_>>()?)?.map(|sum| sum.div(&lead))?.over(n, variables)
            }));
        }
        let (log_derivative, convolver) = (log_derivative.view_in(variable)?, Convolver::default());
        let (first, shortcut) = (log_derivative.start().max(1), Cell::new(None));
        Ok(Self::computed(variables, 0, recipe, move |node, n| {
            if n == 0 {
                return constant().map(Term::plain);
            }
            let Ok(index) = usize::try_from(n - first) else { return Ok(Term::ZERO) };
            // On error the cell stays empty, so later terms fall back to convolution.
            let eta =
                if n == eta::WORTH_TRYING { Eta::fitting(&log_derivative, None)? } else { shortcut.take() };
            if let Some(mut eta) = eta.filter(|_| node.settled() == n)
                && let Some(term) = eta.term(&log_derivative, n as usize)?
            {
                shortcut.set(Some(eta));
                return Ok(node.term(0)?.scale(&term));
            }
            let gains =
                Factor { term: &|n| log_derivative.term(n), first, offset: log_derivative.offset_at(first) };
            let earlier = Factor { term: &|n| node.term(n), first: 0, offset: 0 };
            convolver.term(gains, Some(earlier), index)?.over(n, variables)
        }))
    }

    /// `x f'/f`
    pub(in crate::series) fn log_derivative(&self) -> Result<Series> {
        let view = self.view()?;
        // A series in x^k has a logarithmic derivative in x^k, which is cheaper to find and to keep.
        if view.stretch > 1 && view.shift == 0 {
            let core = match &view.node.recipe {
                Recipe::Exact(quotient) if view.node.variables == self.variables() => quotient.clone().into(),
                _ => Self::viewing(View::of(Rc::clone(&view.node)), self.variables()),
            };
            let log_derivative = core.log_derivative()?.scale(&view.stretch.into());
            return log_derivative
                .substitute(&[(self.variable(), Series::from(self.variable()).pow(&view.stretch.into())?)]);
        }
        match self.as_lazy().map(|lazy| (&lazy.view, &lazy.view.node.recipe)) {
            Some((view, Recipe::Exp(exponent)))
                if (view.shift, view.stretch) == (0, 1) && exponent.variables() == self.variables() =>
            {
                exponent.theta()
            }
            Some((view, Recipe::WithLogDerivative(known)))
                if (view.shift, view.stretch) == (0, 1) && known.variables() == self.variables() =>
            {
                Ok(known.clone())
            }
            _ => self.theta()?.div(self),
        }
    }

    /// The terms that a function needs gone: with rows, the first may stay.
    fn vanishing_for(&self, complaint: fn(i64) -> Error) -> Result<(Series, Option<Proviso>)> {
        self.vanishing_below(i64::from(!self.has_rows()), complaint)
    }

    /// The constant term of a series in one variable, where it is known already.
    fn known_constant(&self) -> Result<Option<Number>> {
        if self.has_rows() || self.start()? < 0 && self.certain_pole()?.is_some() {
            Ok(None)
        } else {
            self.constant_number()
        }
    }

    pub fn exp(&self) -> Result<Series> {
        if let Some(number) = self.as_constant() {
            return number.exp().map(Series::from);
        }
        if let Some(constant) = self.known_constant()?.filter(|constant| !constant.is_zero()) {
            return Ok(self.sub(&constant.clone().into())?.exp()?.scale(&constant.exp()?));
        }
        self.past_the_characteristic(Self::exp_by_log_derivative)
    }

    fn exp_by_log_derivative(&self) -> Result<Series> {
        let (exponent, proviso) = self.vanishing_for(|at| unforeseen_constant_term("exp", "0", at))?;
        let view = exponent.view()?;
        let constant = move || view.term(0)?.into_coefficient()?.map_row(Series::exp);
        constant()?;
        let recipe = Recipe::Exp(exponent.clone());
        Proviso::guard(
            proviso,
            Self::from_log_derivative(&exponent.theta()?, self.variables(), recipe, constant)?,
        )
    }

    pub fn log(&self) -> Result<Series> {
        if let Some(number) = self.as_constant() {
            return number.log().map(Series::from);
        }
        match self.known_constant()? {
            Some(constant) if constant.is_zero() => {
                Err(Error::new("log of a series without a constant term is no series")
                    .with_help("divide the argument by its first power, as in `log(sin(x)/x)`"))
            }
            Some(constant) if !constant.lift().is_one() => {
                Series::from(constant.log()?).add(&self.scale(&constant.inverse()?).log()?)
            }
            _ => Ok(self.past_the_characteristic(Self::log_by_integral)?.with_call(Series::log, self)),
        }
    }

    fn log_by_integral(&self) -> Result<Series> {
        let (excess, proviso) =
            self.sub(&1.into())?.vanishing_for(|at| unforeseen_constant_term("log", "1", at))?;
        let base = if proviso.is_some() { excess.add(&1.into())? } else { self.clone() };
        let variable = self.variable();
        if !self.has_rows() {
            return Proviso::guard(proviso, base.derivative(variable)?.div(&base)?.integral(variable)?);
        }
        let (view, log_derivative) = (base.view()?, base.log_derivative()?.view_in(variable)?);
        let constant = move || view.term(0)?.into_coefficient()?.map_row(Series::log);
        constant()?;
        let logarithm = Self::computed(self.variables(), 0, Recipe::Log(base), move |node, n| {
            if n == 0 { constant().map(Term::plain) } else { log_derivative.term(n)?.over(n, node.variables) }
        });
        Proviso::guard(proviso, logarithm)
    }

    /// A power whose exponent is itself a series.
    pub fn pow_series(&self, exponent: &Series) -> Result<Series> {
        if let Some(number) = exponent.as_constant() {
            return self.pow(&number);
        }
        // Whoever writes 2^n means its terms, and not 1 + log(2)*n + ...
        let counts = exponent.variables().contains(Variable::N);
        let logarithm = attempt(self.log())?
            .filter(|_| !counts || self.constant_number().is_ok_and(|c| c.is_none_or(|c| c.is_one())));
        let logarithm = logarithm.ok_or_else(|| {
            let wanted = if counts { "constant term 1" } else { "a constant term" };
            Error::new(format!("a power with a variable in its exponent needs a base with {wanted}"))
                .with_help("for the series of the terms r^n, write `1/(1 - r*x)`")
        })?;
        let variables = self.variables().union(exponent.variables())?;
        let variable = leading_variable(variables);
        // As in (1 - z)^-u, the logarithmic derivative is then a quotient, and gives a short recurrence.
        if self.as_quotient().is_some()
            && exponent.as_quotient().is_some()
            && variables.modulus().is_none()
            && self.variables().first() == Some(variable)
            && !exponent.variables().contains(variable)
            && logarithm.coefficient(0)?.is_zero()
        {
            let log_derivative = self.log_derivative()?.mul(exponent)?;
            let recipe = Recipe::Exp(logarithm.mul(exponent)?);
            return Self::from_log_derivative(&log_derivative, variables, recipe, || Ok(Coefficient::ONE));
        }
        if exponent.modulus().is_some() {
            return Err(Number::residue_as_exponent());
        }
        logarithm.mul(exponent)?.exp()
    }

    pub fn pow(&self, exponent: &Number) -> Result<Series> {
        if let Some(base) = self.as_constant() {
            return Ok(base.power(exponent)?.into());
        }
        if exponent.is_residue() {
            return Err(Number::residue_as_exponent());
        }
        match (exponent.to_i64(), self.as_quotient()) {
            (Some(0), _) => Series::from(1).add(&self.scale(&Number::ZERO)),
            (Some(1), _) => Ok(self.clone()),
            (Some(whole), Some(base)) if is_cheap_power(base, whole) => {
                let reach = |v| base.numerator().degree(v).max(base.denominator().degree(v));
                let highest = base.variables().iter().map(reach).max().unwrap_or(0);
                exponent_within_reach(i128::from(highest) * i128::from(whole))?;
                Ok(Series::from(base.pow(whole)?).remembering_base(self, whole))
            }
            (Some(-1), _) => Series::from(1).div(self),
            _ if self.modulus().is_some() => self.power_of_residues(exponent),
            (Some(whole @ 2..), None) if let Some(power) = self.power_by_stirling_numbers(whole)? => {
                Ok(power)
            }
            (Some(whole), None) if whole > 0 && self.is_better_squared(whole)? => {
                self.whole_power(whole as u64)
            }
            (None, Some(base)) => match exact_root(base, exponent)? {
                Some((root, whole)) => Series::from(root).pow(&whole),
                None => self.general_power(exponent),
            },
            _ => self.general_power(exponent),
        }
    }

    /// The differential equation divides by the first term, which must be a plain known number.
    fn is_better_squared(&self, exponent: i64) -> Result<bool> {
        let view = self.view()?;
        if exponent <= SMALL_EXPONENT || view.node.powers.borrow().contains_key(&(exponent as u64 - 1)) {
            return Ok(true);
        }
        let lead = attempt(view.term(view.start()))?;
        Ok(!lead.is_some_and(|lead| !lead.is_zero() && lead.value.as_number().is_some()))
    }

    /// A positive power by products, sharing the powers that exist already.
    pub(in crate::series) fn whole_power(&self, exponent: u64) -> Result<Series> {
        if exponent == 1 {
            return Ok(self.clone());
        }
        let (view, variables) = (self.view()?, self.variables());
        let shift = exponent_within_reach(i128::from(view.shift) * i128::from(exponent))?;
        let power = View::of(node_power(&view.node, exponent)?).moved(shift, view.stretch)?;
        Ok(Self::viewing(power.scaled(&view.scale.pow(exponent as i64)?), variables))
    }

    pub(in crate::series) fn general_power(&self, exponent: &Number) -> Result<Series> {
        if let Some((base, proviso)) = self.assuming_no_pole()? {
            return Proviso::guard(proviso, base.general_power(exponent)?);
        }
        let (view, variables, variable) = (self.view()?, self.variables(), self.variable());
        let Some((lowest, lead)) = view.leading("the base of the power")? else {
            return Series::from(0).pow(exponent);
        };
        let shift = &Number::from(lowest) * exponent;
        if !shift.is_integer() {
            return Err(Error::new(format!(
                "the result would start with {variable}^({shift}), which is no series"
            ))
            .with_help(format!(
                "an exponent of {variable} must be rational, and whole in a row or a matrix; substitute a power for {variable} first"
            )));
        }
        let shift = exponent_within_reach(shift.to_i64().map_or(i128::MAX, i128::from))?;
        let lead = lead.into_coefficient()?;
        match &lead {
            Coefficient::Pending(lead) => lead.assume(Assumption::non_zero(&view, lowest, "base of a power")),
            lead => drop(lead.pow(exponent)?),
        }
        let (base, stretch) = match self.as_quotient() {
            Some(_) => (self.shifted(-lowest)?, 1),
            None => {
                let packed = View { shift: (view.shift - lowest) / view.stretch, stretch: 1, ..view.clone() };
                (Self::viewing(packed, variables), view.stretch)
            }
        };
        let (first, power) = (base.view_in(variable)?, exponent.clone());
        let constant = move || {
            refuse_hidden_start(&first, lowest, stretch, &power)?;
            nonzero_lead(first.term(0)?, "base of a power", lowest)?.pow(&power)
        };
        let log_derivative = if base.variables().first().is_some_and(|first| first != variable) {
            0.into()
        } else {
            base.log_derivative()?.scale(exponent)
        };
        let result = Self::from_log_derivative(
            &log_derivative,
            variables,
            Recipe::Power(base, exponent.clone()),
            constant,
        )?;
        Ok(Self::viewing(result.assumed_at(0, &lead)?.view()?.moved(shift, stretch)?, variables))
    }
}

/// A trial may make the first term of a base zero. That rules the trial out only if the true first
/// term is in sight, and has no such power.
fn refuse_hidden_start(base: &View, lowest: i64, stretch: i64, exponent: &Number) -> Result<()> {
    const LOOKED_AT: i64 = 8;
    let supposed = |n| {
        Ok::<_, Error>(match base.term(n)?.value {
            Coefficient::Pending(pending) => pending.as_constant(),
            known => Some(known),
        })
    };
    if !base.term(0)?.is_pending() || !supposed(0)?.is_some_and(|lead| lead.is_zero()) {
        return Ok(());
    }
    let mut kind = ErrorKind::Undecided;
    for n in 1..LOOKED_AT {
        match supposed(n)? {
            Some(term) if term.is_zero() => continue,
            Some(_) if !(&Number::from(lowest + n * stretch) * exponent).is_integer() => {
                kind = ErrorKind::Invalid
            }
            _ => {}
        }
        break;
    }
    Err(Error::of_kind(kind, "the base of a power that depends on the unknown may have no constant term")
        .with_help("give the first terms with `solve ..., A(0) = 0, A'(0) = c for A`"))
}

fn node_power(base: &Rc<Node>, exponent: u64) -> Result<Rc<Node>> {
    let shared = |exponent| match exponent {
        1 => Some(Rc::clone(base)),
        _ => base.powers.borrow().get(&exponent).and_then(std::rc::Weak::upgrade),
    };
    if let Some(power) = shared(exponent) {
        return Ok(power);
    }
    let (left, right) = match (shared(exponent / 2), shared(exponent - 1)) {
        (Some(half), _) if exponent.is_multiple_of(2) => (Rc::clone(&half), half),
        (_, Some(previous)) => (previous, Rc::clone(base)),
        _ if exponent.is_multiple_of(2) => {
            let half = node_power(base, exponent / 2)?;
            (Rc::clone(&half), half)
        }
        _ => (node_power(base, exponent - 1)?, Rc::clone(base)),
    };
    let power = Series::product(&View::of(left), &View::of(right), base.variables)?.view()?.node;
    base.powers.borrow_mut().insert(exponent, Rc::downgrade(&power));
    Ok(power)
}

fn is_cheap_power(base: &Quotient, exponent: i64) -> bool {
    [base.numerator(), base.denominator()].into_iter().all(|part| {
        let (count, exponent) = (part.term_count() as f64, exponent.unsigned_abs() as f64);
        let spread = |variable| (part.degree(variable) - part.valuation(variable)) as f64 * exponent + 1.0;
        let dense: f64 = part.variables().iter().map(spread).product();
        exponent <= 1.0
            || dense.min((exponent + 1.0).powf(count - 1.0)) * cost_of_term(part) as f64 <= CHEAP_POWER
    })
}

/// The root that a rational exponent calls for, if it is a quotient too, and the whole power left to take.
fn exact_root(base: &Quotient, exponent: &Number) -> Result<Option<(Quotient, Number)>> {
    let Some((whole, degree)) = exponent.fraction() else { return Ok(None) };
    let Ok(degree @ 2..) = u32::try_from(&*degree) else { return Ok(None) };
    let lead = base.numerator().lowest_coefficient();
    let Some(below) = base.denominator().root(degree)? else { return Ok(None) };
    let Some(above) = base.numerator().scale(&lead.inverse()?).root(degree)? else { return Ok(None) };
    let root = Quotient::new(above.scale(&lead.power(&Number::ratio(1, degree))?), below)?;
    Ok(Some((root, whole.into_owned().into())))
}

/// The function was built on an unknown, whose constant term then turned out to be another than `assumed`.
pub(in crate::series) fn unforeseen_constant_term(function: &str, assumed: &str, exponent: i64) -> Error {
    if exponent < 0 {
        return Error::new(format!("{function} of a series with negative powers is no series"))
            .with_help("subtract the negative powers first");
    }
    Error::new(format!(
        "the argument of {function} was taken to have constant term {assumed}, and has another"
    ))
    .with_help("give the first term of the unknown as a condition: `solve ..., A(0) = c for A`")
}
