//! Equations for the generating function: rational, algebraic and differential.

use super::Formula;
use super::evidence::is_convincing;
use super::modular::product;
use super::names::Names;
use super::recurrence::whole_roots;
use super::relation::{Relation, Shape, simplest};
use super::window::Window;
use crate::base::Result;
use crate::number::Number;
use crate::number::special::Field;
use crate::poly::spelling::{Sum, power, times};
use crate::poly::{Polynomial, Variable, from_falling};

const X: Variable = Variable::X;
const HIGHEST_ALGEBRAIC_DEGREE: usize = 12;
/// The highest total degree in the series and its derivatives, for the orders 1, 2, ...
const DIFFERENTIAL_DEGREES: [usize; 4] = [4, 3, 2, 1];
/// For first-order equations in which the derivative has degree 1.
const HIGHEST_EXPLICIT_DEGREE: usize = 6;
/// The power of `x` up to which the first effect of a coefficient on an equation is sought.
const FURTHEST_LAG: i64 = 100;

/// A product of derivatives, by their orders, highest first: `[1, 0, 0]` is `A'*A^2`, and `[]` is 1.
type Monomial = Vec<usize>;

/// Columns that are a power of `x` times a monomial.
struct Equation {
    /// The first columns are this many powers of `x` alone.
    numerator: usize,
    /// These are multiplied by each power of `x` in turn.
    monomials: Vec<Monomial>,
}

impl Equation {
    fn of(monomials: impl IntoIterator<Item = Monomial>) -> Self {
        Self { numerator: 0, monomials: monomials.into_iter().collect() }
    }

    /// The monomial, by its place, and the power of `x` in a column.
    fn column(&self, place: usize) -> (Option<usize>, usize) {
        match place.checked_sub(self.numerator) {
            None => (None, place),
            Some(place) => (Some(place % self.monomials.len()), place / self.monomials.len()),
        }
    }

    /// The relation as monomials with their polynomial coefficients.
    fn collected(&self, relation: &Relation) -> Vec<(Monomial, Vec<Number>)> {
        let mut collected = std::collections::BTreeMap::<Monomial, Vec<Number>>::new();
        for (place, factor) in &relation.terms {
            let (monomial, power) = self.column(*place);
            let polynomial =
                collected.entry(monomial.map_or(Vec::new(), |at| self.monomials[at].clone())).or_default();
            polynomial.resize(power, Number::ZERO);
            polynomial.push(factor.clone());
        }
        collected.into_iter().collect()
    }
}

impl Shape for Equation {
    fn columns(&self, view: &Window, field: Field, image: &[u64]) -> impl Iterator<Item = Vec<u64>> {
        let order = self.monomials.iter().flatten().copied().max().unwrap_or(0);
        let mut derivatives = vec![[&vec![0; view.first], image].concat()];
        for lower in 0..order {
            derivatives
                .push((1..).zip(derivatives[lower].iter().skip(1)).map(|(n, &c)| field.mul(n, c)).collect());
        }
        let rows = derivatives[order].len();
        let one: Vec<u64> = (0..rows).map(|row| u64::from(row == 0)).collect();
        let mut values: Vec<Vec<u64>> = Vec::new();
        (0..).map(move |place| {
            let (monomial, power) = self.column(place);
            if monomial == Some(values.len()) {
                // Each monomial comes after the one that lacks its first factor.
                values.push(self.monomials[values.len()].split_first().map_or(
                    one.clone(),
                    |(&first, rest)| {
                        let rest = self
                            .monomials
                            .iter()
                            .position(|earlier| earlier == rest)
                            .map_or(&one, |at| &values[at]);
                        product(field, &derivatives[first], rest, rows)
                    },
                ));
            }
            let value = monomial.map_or(&one, |at| &values[at]);
            std::iter::repeat_n(0, power).chain(value.iter().copied()).take(rows).collect()
        })
    }
}

pub(super) fn rational(view: &Window, names: &Names) -> Result<Option<Formula>> {
    let sizes = view.first + 1..=view.first + view.fitted().len();
    let shapes: Vec<_> = sizes.map(|numerator| Equation { numerator, monomials: vec![vec![0]] }).collect();
    simplest(view, &shapes, |shape, relation| {
        let parts = shape.collected(&relation);
        let [(_, above), (_, below)] = &parts[..] else { return Ok(None) };
        if below[0].is_zero() || Solution::new(view, &parts)?.conditions()?.is_none() {
            return Ok(None);
        }
        let scale = match &below[0] {
            lowest if lowest.is_rational() => Number::from(if lowest.is_negative() { -1 } else { 1 }),
            lowest => lowest.inverse()?,
        };
        let spelled = |shift: i64| {
            let mut numerator = Sum::default();
            (shift..).zip(above).for_each(|(k, c)| numerator.add(-&(c * &scale), power("x", k)));
            numerator.over(&Sum::rising("x", &below.iter().map(|c| c * &scale).collect::<Vec<_>>()))
        };
        let lines = match view.plain_shift() {
            Some(shift) => vec![format!("{} = {}", names.series, spelled(shift))],
            None => view.definitions(names, |name| format!("{name} = {}", spelled(0))),
        };
        Ok(Some(Formula {
            kind: format!("a rational {}", view.generating_function()),
            lines,
            spare: relation.spare,
        }))
    })
}

fn powers(highest: usize) -> impl Iterator<Item = Monomial> {
    (0..=highest).map(|degree| vec![0; degree])
}

pub(super) fn algebraic(view: &Window, names: &Names) -> Result<Option<Formula>> {
    let shapes: Vec<_> = (2..=HIGHEST_ALGEBRAIC_DEGREE).map(|degree| Equation::of(powers(degree))).collect();
    implicit(view, names, &shapes, "an algebraic")
}

pub(super) fn differential(view: &Window, names: &Names) -> Result<Option<Formula>> {
    let mut shapes = Vec::new();
    for (order, highest) in (1..).zip(DIFFERENTIAL_DEGREES) {
        let (mut all, mut newest) = (vec![Monomial::new()], 0);
        for _ in 0..highest {
            let extend = |rest: &Monomial| {
                let firsts = rest.first().copied().unwrap_or(0)..=order;
                firsts.map(|first| [&[first], &rest[..]].concat()).collect::<Vec<_>>()
            };
            let longer: Vec<_> = all[newest..].iter().flat_map(extend).collect();
            newest = all.len();
            all.extend(longer);
            shapes.push(Equation::of(all.clone()));
        }
    }
    for degree in 2..=HIGHEST_EXPLICIT_DEGREE {
        shapes.push(Equation::of(
            powers(degree).chain(powers(degree - 1).map(|rest| [vec![1], rest].concat())),
        ));
        shapes.push(Equation::of(powers(degree).chain([vec![1]])));
    }
    implicit(view, names, &shapes, "a differential")
}

fn implicit(view: &Window, names: &Names, shapes: &[Equation], adjective: &str) -> Result<Option<Formula>> {
    simplest(view, shapes, |shape, relation| {
        let parts = shape.collected(&relation);
        let solution = Solution::new(view, &parts)?;
        let Some(count) = solution.conditions()? else { return Ok(None) };
        let count = count.max(view.first + 1);
        let spare = relation.spare.min(solution.coefficients.len().saturating_sub(count));
        if !is_convincing(view.terms, count - view.first, solution.coefficients.len().saturating_sub(count)) {
            return Ok(None);
        }
        let lines = view.definitions(names, |name| {
            let conditions = solution.coefficients[..count].iter().enumerate().map(|(k, value)| match k {
                0 => format!(", {name}(0) = {value}"),
                1 => format!(", {name}'(0) = {value}"),
                _ => format!(", {name}[{k}] = {value}"),
            });
            format!("solve {} = 0{} for {name}", spelled(&parts, name), conditions.collect::<String>())
        });
        Ok(Some(Formula {
            kind: format!("{adjective} equation for the {}", view.generating_function()),
            lines,
            spare,
        }))
    })
}

/// Highest monomial first, and that one positive.
fn spelled(parts: &[(Monomial, Vec<Number>)], name: &str) -> Sum {
    let top = parts.last().and_then(|(_, polynomial)| polynomial.iter().find(|c| !c.is_zero()));
    let sign = Number::from(if top.is_some_and(Number::is_negative) { -1 } else { 1 });
    let mut sum = Sum::default();
    for (monomial, polynomial) in parts.iter().rev() {
        let equal = monomial.chunk_by(|a, b| a == b).rev();
        let factors =
            equal.map(|equal| power(&format!("{name}{}", "'".repeat(equal[0])), equal.len() as i64));
        let signed: Vec<_> = polynomial.iter().map(|coefficient| coefficient * &sign).collect();
        sum.add_multiple(Sum::rising("x", &signed), &times(factors));
    }
    sum
}

/// The terms, put exactly into an equation.
struct Solution<'a> {
    parts: &'a [(Monomial, Vec<Number>)],
    coefficients: Vec<Number>,
    /// Of the polynomial with those coefficients, from the order 0 on.
    derivatives: Vec<Polynomial>,
}

impl<'a> Solution<'a> {
    fn new(view: &Window, parts: &'a [(Monomial, Vec<Number>)]) -> Result<Self> {
        let coefficients = view.coefficients()?;
        let order = parts.iter().flat_map(|(monomial, _)| monomial).copied().max().unwrap_or(0);
        let series = Polynomial::from_dense(X, coefficients.clone());
        let derivatives =
            std::iter::successors(Some(series), |lower| Some(lower.derivative(X))).take(order + 1).collect();
        Ok(Self { parts, coefficients, derivatives })
    }

    /// The sum of such parts, modulo `x^length`.
    fn value(&self, parts: &[(Monomial, Vec<Number>)], length: i64) -> Result<Polynomial> {
        let cut = |whole: &Polynomial| {
            let terms = whole.rows(X).into_iter().take_while(|(power, _)| *power < length);
            Polynomial::from_rows(X, terms)
        };
        let derivatives = self.derivatives.iter().map(cut).collect::<Result<Vec<_>>>()?;
        let mut products = rustc_hash::FxHashMap::from_iter([(&[][..], Polynomial::one())]);
        let mut terms = Vec::new();
        for (monomial, polynomial) in parts {
            for first in (0..monomial.len()).rev() {
                if !products.contains_key(&monomial[first..]) {
                    let product = derivatives[monomial[first]].mul(&products[&monomial[first + 1..]])?;
                    products.insert(&monomial[first..], cut(&product)?);
                }
            }
            terms.push(Polynomial::from_dense(X, polynomial.clone()).mul(&products[&monomial[..]])?);
        }
        cut(&Polynomial::sum(terms)?)
    }

    /// The equation's partial derivative in the derivative of this order.
    fn partial(&self, order: usize) -> Vec<(Monomial, Vec<Number>)> {
        let without_one = |(monomial, polynomial): &(Monomial, Vec<Number>)| {
            let places = (0..monomial.len()).filter(|&at| monomial[at] == order);
            places
                .map(|at| ([&monomial[..at], &monomial[at + 1..]].concat(), polynomial.clone()))
                .collect::<Vec<_>>()
        };
        self.parts.iter().flat_map(without_one).collect()
    }

    /// How many first coefficients single out a solution, if there is one that has all the terms.
    ///
    /// From some `n` on, the coefficient of `x^n` first enters the equation at `x^(n + lag)`, linearly,
    /// and with a factor that is a polynomial in `n`. Past that polynomial's roots it is determined.
    fn conditions(&self) -> Result<Option<usize>> {
        let known = self.coefficients.len() as i64;
        let mut lowest = Vec::new();
        for order in 0..self.derivatives.len() {
            let partial = self.value(&self.partial(order), known.min(FURTHEST_LAG))?;
            let term = partial.terms().next().map(|(_, coefficient)| coefficient.clone());
            lowest.push(term.map(|coefficient| (partial.valuation(X) - order as i64, coefficient)));
        }
        let Some(lag) = lowest.iter().flatten().map(|(lag, _)| *lag).min() else { return Ok(None) };
        if lag + self.derivatives.len() as i64 > known.min(FURTHEST_LAG)
            || !self.value(self.parts, known + lag)?.is_zero()
        {
            return Ok(None);
        }
        let factor =
            lowest.into_iter().map(|term| term.filter(|(at, _)| *at == lag).map_or(Number::ZERO, |(_, c)| c));
        let past_roots = whole_roots(&from_falling(&factor.collect::<Vec<_>>())?)?
            .into_iter()
            .map(|root| root.saturating_add(1));
        // Two changes at x^n meet no earlier than x^(2n), less the orders, plus the coefficient's power of x.
        let past_products =
            self.parts.iter().filter(|(monomial, _)| monomial.len() > 1).map(|(monomial, polynomial)| {
                let power = polynomial.iter().take_while(|coefficient| coefficient.is_zero()).count();
                (lag + 1 + (monomial[0] + monomial[1]) as i64 - power as i64).max(0) as usize
            });
        Ok(Some(past_roots.chain(past_products).fold(self.derivatives.len() - 1, usize::max)))
    }
}
