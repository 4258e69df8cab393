//! Formulas for the nth term: polynomials, and linear recurrences with polynomial coefficients.

use super::Formula;
use super::evidence::is_convincing;
use super::names::Names;
use super::relation::{Relation, Shape, simplest};
use super::window::{Weight, Window};
use crate::base::{Result, budget};
use crate::number::Number;
use crate::number::special::Field;
use crate::poly::roots;
use crate::poly::spelling::Sum;

const HIGHEST_ORDER: usize = 12;
/// How many first terms may break the rule.
const EXCEPTIONS: [usize; 4] = [0, 1, 2, 4];

/// A term `a(n - back)`, or the constant 1.
type Part = Option<usize>;

struct Recurrence {
    /// These have constant coefficients.
    fixed: Vec<Part>,
    /// These are multiplied by each power of `n` in turn.
    varied: Vec<Part>,
    order: usize,
    exceptions: usize,
}

impl Recurrence {
    /// The part and the power of `n` in a column.
    fn column(&self, place: usize) -> (Part, usize) {
        match place.checked_sub(self.fixed.len()) {
            None => (self.fixed[place], 0),
            Some(place) => (self.varied[place % self.varied.len()], place / self.varied.len()),
        }
    }
}

impl Shape for Recurrence {
    fn columns(&self, view: &Window, field: Field, image: &[u64]) -> impl Iterator<Item = Vec<u64>> {
        let rows = self.initial()..image.len();
        let mut powers = vec![vec![1; rows.len()]];
        (0..).map(move |place| {
            let (part, power) = self.column(place);
            if power == powers.len() {
                let raised = rows
                    .clone()
                    .zip(&powers[power - 1])
                    .map(|(row, &p)| field.mul(p, (view.first + row) as u64));
                powers.push(raised.collect());
            }
            let entry = |(row, &factor): (usize, &u64)| {
                part.map_or(factor, |back| field.mul(factor, image[row - back]))
            };
            rows.clone().zip(&powers[power]).map(entry).collect()
        })
    }

    fn initial(&self) -> usize {
        self.order + self.exceptions
    }
}

pub(super) fn polynomial(view: &Window, names: &Names) -> Result<Option<Formula>> {
    let shape = Recurrence { fixed: vec![Some(0)], varied: vec![None], order: 0, exceptions: 0 };
    simplest(view, &[shape], |shape, relation| formula(view, names, shape, &relation))
}

pub(super) fn linear(view: &Window, names: &Names) -> Result<Option<Formula>> {
    let mut shapes = Vec::new();
    for exceptions in EXCEPTIONS {
        for order in 0..=HIGHEST_ORDER {
            let terms = || (0..=order).map(Some);
            let choices = [terms().chain([None]).collect(), terms().collect()];
            let choices = choices.into_iter().take(if order == 0 { 1 } else { 2 });
            shapes.extend(choices.map(|varied| Recurrence { fixed: Vec::new(), varied, order, exceptions }));
        }
    }
    simplest(view, &shapes, |shape, relation| formula(view, names, shape, &relation))
}

/// A quotient of polynomials in `n`, or terms whose ratio is one.
pub(super) fn of_first_order(view: &Window, names: &Names) -> Result<Option<Formula>> {
    let shape =
        |order, last| Recurrence { fixed: Vec::new(), varied: vec![Some(0), last], order, exceptions: 0 };
    simplest(view, &[shape(0, None), shape(1, Some(1))], |shape, relation| {
        formula(view, names, shape, &relation)
    })
}

/// The coefficients of `a(n)`, `a(n - 1)` and so on in a recurrence that terms from this index on seem to obey.
pub(crate) fn recurrence_of_order(
    terms: &[Number],
    first: i64,
    order: usize,
    most_unknowns: usize,
) -> Result<Option<Vec<Vec<Number>>>> {
    let view = Window::padded(terms, first, first, Weight::Ordinary, terms.len())
        .with_fewer_unknowns_than(most_unknowns + order);
    let shape =
        Recurrence { fixed: Vec::new(), varied: (0..=order).map(Some).collect(), order, exceptions: 0 };
    let rule = simplest(&view, &[shape], |shape, relation| Ok(Rule::new(shape, &relation)))?;
    let negated = |polynomial: &Vec<Number>| polynomial.iter().map(|value| -value).collect();
    Ok(rule.map(|rule| [rule.leading].into_iter().chain(rule.earlier.iter().map(negated)).collect()))
}

/// `leading(n)*a(n) = earlier[0](n)*a(n - 1) + ... + constant(n)`, with coefficients lowest power first.
struct Rule {
    leading: Vec<Number>,
    earlier: Vec<Vec<Number>>,
    constant: Vec<Number>,
}

pub(super) fn value(polynomial: &[Number], n: i64) -> Number {
    let n = Number::from(n);
    polynomial.iter().rev().fold(Number::ZERO, |sum, coefficient| &(&sum * &n) + coefficient)
}

/// The roots that are whole numbers from 0 on; one too large to be an index comes as the largest.
pub(super) fn whole_roots(polynomial: &[Number]) -> Result<Vec<usize>> {
    let whole = roots(polynomial)?.into_iter().filter(|root| root.is_integer() && !root.is_negative());
    Ok(whole.map(|root| root.to_i64().and_then(|root| root.try_into().ok()).unwrap_or(usize::MAX)).collect())
}

impl Rule {
    fn new(shape: &Recurrence, relation: &Relation) -> Option<Self> {
        let (_, top) = relation.terms.iter().rfind(|(place, _)| shape.column(*place).0 == Some(0))?;
        let mut rule =
            Self { leading: Vec::new(), earlier: vec![Vec::new(); shape.order], constant: Vec::new() };
        for (place, factor) in &relation.terms {
            let factor = if top.is_negative() { -factor } else { factor.clone() };
            let (part, power) = shape.column(*place);
            let (polynomial, coefficient) = match part {
                Some(0) => (&mut rule.leading, factor),
                Some(back) => (&mut rule.earlier[back - 1], -&factor),
                None => (&mut rule.constant, -&factor),
            };
            polynomial.resize(power, Number::ZERO);
            polynomial.push(coefficient);
        }
        Some(rule)
    }

    fn holds_at(&self, view: &Window, row: usize) -> bool {
        let n = (view.first + row) as i64;
        let earlier = self.earlier.iter().zip(view.terms[..row].iter().rev());
        let right =
            earlier.fold(value(&self.constant, n), |sum, (factor, term)| &sum + &(&value(factor, n) * term));
        right == &value(&self.leading, n) * &view.terms[row]
    }

    /// Divides by `n - root` as often as every coefficient allows. Such a factor only excuses one term.
    fn cancel(&mut self, root: i64) {
        loop {
            let all = [&mut self.leading, &mut self.constant].into_iter().chain(&mut self.earlier);
            let all: Vec<_> = all.filter(|polynomial| !polynomial.is_empty()).collect();
            if !all.iter().all(|polynomial| value(polynomial, root).is_zero()) {
                return;
            }
            for polynomial in all {
                for power in (1..polynomial.len() - 1).rev() {
                    polynomial[power] = &polynomial[power] + &(&polynomial[power + 1] * &Number::from(root));
                }
                polynomial.remove(0);
            }
        }
    }

    fn spelled(&self, term: &str) -> String {
        let mut right = Sum::default();
        for (back, factor) in (1..).zip(&self.earlier) {
            right.add_multiple(Sum::falling("n", factor), &format!("{term}(n - {back})"));
        }
        right.add_multiple(Sum::falling("n", &self.constant), "");
        format!("{term}(n) = {}", right.over(&Sum::falling("n", &self.leading)))
    }
}

fn formula(view: &Window, names: &Names, shape: &Recurrence, relation: &Relation) -> Result<Option<Formula>> {
    let Some(mut rule) = Rule::new(shape, relation) else { return Ok(None) };
    for row in shape.initial()..view.terms.len() {
        budget::poll()?;
        if !rule.holds_at(view, row) {
            return Ok(None);
        }
    }
    // Where the leading coefficient vanishes the rule says nothing, so cases must reach that far.
    let roots = whole_roots(&rule.leading)?;
    let singular = roots.iter().filter_map(|root| root.checked_sub(view.first));
    let cases = singular.map(|row| row.saturating_add(1)).fold(shape.initial(), usize::max);
    let spare = relation.spare.min(view.terms.len().saturating_sub(cases));
    if !is_convincing(view.terms, cases, view.terms.len().saturating_sub(cases)) {
        return Ok(None);
    }
    roots.into_iter().for_each(|root| rule.cancel(root as i64));
    // The first case also says where the sequence starts.
    let cases = cases.max(usize::from(view.first > 0));
    let term = &names.term;
    let quoted: Vec<_> =
        (view.first..).zip(&view.terms[..cases]).map(|(n, value)| format!("{term}({n}) = {value}")).collect();
    let series = view.series_line(names);
    let lines =
        [quoted.join("; "), rule.spelled(term), series].into_iter().filter(|line| !line.is_empty()).collect();
    let kind = match (shape.order, rule.leading.len()) {
        (0, 1) => "a polynomial in n",
        (0, _) => "a rational function of n",
        _ => "a linear recurrence",
    };
    Ok(Some(Formula { kind: kind.into(), lines, spare }))
}
