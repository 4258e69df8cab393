//! From terms back to a formula.
//!
//! Most kinds of formula are a linear relation among columns built from the terms. `relation` finds one
//! modulo a prime and lifts it; the module for the kind checks it exactly and writes it as definitions.

pub(crate) mod data;
mod equation;
mod euler;
mod evidence;
mod kind;
mod modular;
mod names;
mod pade;
mod products;
mod recurrence;
mod relation;
mod rows;
mod rules;
#[cfg(test)]
mod tests;
mod window;

pub(crate) use kind::Kind;
pub(crate) use pade::{pade, pade_of_rows};
pub(crate) use recurrence::recurrence_of_order;
pub(crate) use rows::guess_rows;

use self::evidence::{LEAST_SPARE, is_convincing};
use self::names::Names;
use self::window::{Weight, Window};
use crate::base::{Error, Result};
use crate::number::Number;
use crate::poly::spelling::{Sum, power, power_of_x};

/// The terms that a fit may use, in a first and a second round. Later ones only check it.
const WINDOWS: [usize; 2] = [100, 200];
/// With fewer non-zero terms than this, most formulas are out of reach.
const FEW: usize = 12;
const MOST_INTERLEAVED: usize = 6;

/// A conjecture.
#[derive(Debug)]
pub(crate) struct Guess {
    /// A comment, then definitions.
    pub lines: Vec<String>,
    /// What the definitions call the series.
    pub name: String,
}

/// Definitions that give every term.
struct Formula {
    kind: String,
    lines: Vec<String>,
    /// The terms that agree with it and were not used up to find it.
    spare: usize,
}

impl Formula {
    fn into_guess(mut self, names: Names) -> Guess {
        self.lines.insert(0, format!("# conjecture: {}, confirmed by {} spare terms", self.kind, self.spare));
        Guess { lines: self.lines, name: names.series }
    }
}

/// The simplest formula, of one kind or of any, for a series whose coefficients from `x^first_index` on are `terms`.
pub(crate) fn guess(terms: &[Number], first_index: i64, kind: Option<Kind>) -> Result<Guess> {
    if first_index.unsigned_abs() > 1 << 60 {
        return Err(Error::new("the first index is too large").with_help("number the terms from 0"));
    }
    let names = Names::with_suffix("");
    for window in WINDOWS {
        let mut formula = single(terms, first_index, window, &names, kind)?;
        for (own, fallback) in
            [(Kind::Interleaved, interleaved as fn(&_, _, _, &_) -> _), (Kind::Differential, bisection)]
        {
            if formula.is_none() && window == WINDOWS[0] && own.is_among(kind) {
                formula = fallback(terms, first_index, window, &names)?;
            }
        }
        if let Some(formula) = formula {
            return Ok(formula.into_guess(names));
        }
        if terms.len() <= window {
            break;
        }
    }
    let view = Window::indexed(terms, first_index, WINDOWS[1]);
    let searches: [(Kind, Search); 4] = [
        (Kind::Power, products::with_power),
        (Kind::Product, products::of_ratios),
        (Kind::Somos, rules::somos),
        (Kind::Regular, rules::regular),
    ];
    for (_, search) in searches.into_iter().filter(|(own, _)| own.is_among(kind)) {
        if let Some(formula) = search(&view, &names)? {
            return Ok(formula.into_guess(names));
        }
    }
    Err(nothing_found(terms, kind))
}

fn nothing_found(terms: &[Number], kind: Option<Kind>) -> Error {
    let telling = terms.iter().filter(|term| !term.is_zero()).count();
    if telling >= FEW {
        let kinds = "tried were a polynomial, a rational or algebraic generating function, a linear recurrence, a \
                     differential equation, an Euler product, powers, products, and quadratic and divide-and-conquer rules";
        let kinds = if kind.is_some() { "leave the kind out to try them all" } else { kinds };
        return Error::new(format!("no formula among the kinds tried fits these {} terms", terms.len()))
            .with_help(format!("{kinds}; a larger one may show with a longer list"));
    }
    let zeros = if telling < terms.len() { ", and zeros seldom confirm anything" } else { "" };
    Error::new("more terms are needed: no formula fits these with enough to spare")
        .with_help(format!("at least {LEAST_SPARE} terms must be left over to confirm a fit{zeros}; try 20"))
}

type Search = fn(&Window, &Names) -> Result<Option<Formula>>;

fn single(
    terms: &[Number],
    first_index: i64,
    window: usize,
    names: &Names,
    kind: Option<Kind>,
) -> Result<Option<Formula>> {
    let Some(zeros) = terms.iter().position(|term| !term.is_zero()) else { return Ok(None) };
    if Kind::Polynomial.is_among(kind)
        && let Some(formula) = recurrence::polynomial(&Window::indexed(terms, first_index, window), names)?
    {
        return Ok(Some(formula));
    }
    let (terms, start) = (&terms[zeros..], first_index + zeros as i64);
    let support = terms.iter().rposition(|term| !term.is_zero()).map_or(0, |last| last + 1);
    if terms.len() > 2 * support {
        return Ok(finite(&terms[..support], start, terms.len() - support, names)
            .filter(|_| Kind::Rational.is_among(kind)));
    }
    let bare = Window::padded(terms, start, 0, Weight::Ordinary, window);
    let ordinary = Window::paddings(terms, start, Weight::Ordinary, window);
    let exponential = Window::paddings(terms, start, Weight::Exponential, window);
    let searches: [(Kind, Search, &[Window]); 9] = [
        (Kind::Rational, equation::rational, &[bare]),
        (Kind::Rational, equation::rational, &exponential),
        (Kind::Algebraic, equation::algebraic, &ordinary),
        (Kind::Algebraic, equation::algebraic, &exponential),
        (Kind::Recurrence, recurrence::linear, &[Window::indexed(terms, start, window)]),
        (Kind::Differential, equation::differential, &ordinary),
        (Kind::Differential, equation::differential, &exponential),
        (Kind::Euler, euler::product, &ordinary),
        (Kind::Euler, euler::product, &exponential),
    ];
    // A large formula of an early kind may only imitate a small one of a later kind, as a quotient
    // does the partition numbers. So the search goes on until most terms are spare.
    let used = |formula: &Formula| terms.len().saturating_sub(formula.spare);
    let mut best: Option<Formula> = None;
    for (search, view) in searches
        .iter()
        .filter(|(own, ..)| own.is_among(kind))
        .flat_map(|(_, search, windows)| windows.iter().map(move |view| (search, view)))
    {
        let bound = best.as_ref().map_or(usize::MAX, |best| used(best).div_ceil(2));
        best = search(&view.with_fewer_unknowns_than(bound), names)?.filter(|new| used(new) < bound).or(best);
        if best.as_ref().is_some_and(|best| best.spare >= 2 * used(best)) {
            break;
        }
    }
    Ok(best)
}

/// A formula for each class of indices modulo a small step.
fn interleaved(terms: &[Number], first_index: i64, window: usize, names: &Names) -> Result<Option<Formula>> {
    'steps: for step in 2..=MOST_INTERLEAVED.min(terms.len() / (LEAST_SPARE + 1)) {
        let mut whole =
            Formula { kind: format!("{step} interleaved sequences"), lines: Vec::new(), spare: 0 };
        let mut parts = Vec::new();
        for class in 0..step as i64 {
            let skipped = (class - first_index).rem_euclid(step as i64);
            let section: Vec<_> = terms.iter().skip(skipped as usize).step_by(step).cloned().collect();
            if section.iter().all(Number::is_zero) {
                continue;
            }
            let part_names = Names::with_suffix(&class.to_string());
            let first = (first_index + skipped).div_euclid(step as i64);
            let Some(part) = single(&section, first, window, &part_names, None)? else { continue 'steps };
            whole.lines.extend(part.lines);
            whole.spare += part.spare;
            let factor = if class == 0 { String::new() } else { power_of_x(class) + "*" };
            parts.push(format!("{factor}{}(x^{step})", part_names.series));
        }
        if !parts.is_empty() {
            whole.lines.push(format!("{} = {}", names.series, parts.join(" + ")));
            return Ok(Some(whole));
        }
    }
    Ok(None)
}

/// A few terms and then only zeros. Any equation fits those, so none is sought.
fn finite(terms: &[Number], start: i64, zeros: usize, names: &Names) -> Option<Formula> {
    let mut sum = Sum::default();
    (start..).zip(terms).for_each(|(n, term)| sum.add(term.clone(), power("x", n)));
    (zeros >= FEW.max(4 * terms.len())).then(|| Formula {
        kind: "a sequence that ends".into(),
        lines: vec![format!("{} = {sum}", names.series)],
        spare: zeros,
    })
}

/// Every second term of an even or odd exponential generating function, as the tangent numbers are listed.
fn bisection(terms: &[Number], first_index: i64, window: usize, names: &Names) -> Result<Option<Formula>> {
    let Some(zeros) = terms.iter().position(|term| !term.is_zero()) else { return Ok(None) };
    let (terms, start) = (&terms[zeros..], first_index + zeros as i64);
    let spread: Vec<_> = terms.iter().flat_map(|term| [term.clone(), Number::ZERO]).collect();
    let whole = Names { series: "C".into(), ..Names::with_suffix("") };
    let mut best: Option<(i64, Formula)> = None;
    for first in 0..=2 {
        let view = Window::padded(&spread, first, first, Weight::Exponential, window);
        if let Some(found) = equation::differential(&view, &whole)?
            && best.as_ref().is_none_or(|(_, best)| found.spare > best.spare)
        {
            best = Some((first, found));
        }
    }
    let Some((first, Formula { kind, mut lines, spare })) = best else { return Ok(None) };
    // The zeros that were put in confirm nothing.
    let spare = spare / 2;
    let index = Sum::falling("n", &[first.into(), 2.into()]);
    lines.push(format!("{}(n) = {}[{index}]", names.term, whole.series));
    let series =
        Window::padded(terms, start, 0, Weight::Ordinary, window).shifted(&format!("seq({})", names.term));
    lines.push(format!("{} = {series}", names.series));
    let kind = format!("every second term, from {kind}");
    Ok(is_convincing(terms, terms.len().saturating_sub(spare), spare).then_some(Formula {
        kind,
        lines,
        spare,
    }))
}
