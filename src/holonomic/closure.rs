//! The recurrence of a formula in `n`, from the recurrences of its parts.
//!
//! For large `n` a formula is a polynomial in a few atoms, such as the terms of a sequence, times kernels and
//! quotients. Its shifts are such polynomials too, so they come to depend on one another.

use std::collections::BTreeMap;

use super::expression::Terms;
use super::hypergeometric::{Kernel, Powers, Shape, past_crossing, slope};
use super::operator::{Operator, linear};
use super::recursion::Unknowns;
use super::{Expression, Holonomic, Kind, N, check_order, not_holonomic, summation, within_search};
use crate::base::{Result, stack};
use crate::number::Number;
use crate::poly::dependence::{Echelon, Vector, add_entry, add_multiple};
use crate::poly::{Quotient, root_bound};

/// A term of a sequence this far from those at hand gets atoms of its own.
const FARTHEST_SHIFT: i64 = 24;

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Monomial {
    /// Ascending, with repeats.
    pub atoms: Vec<usize>,
    pub kernel: usize,
}

pub(super) type Element = Vector<Monomial>;

/// What an atom is at `n`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Atom {
    /// The term `stride*n + offset` of a generator.
    Term { generator: usize, offset: i64 },
    /// The term `n - lag` of a function whose rule is being solved.
    Unknown { number: usize, lag: i64 },
}

struct Generator {
    sequence: Holonomic,
    stride: i64,
    /// Its terms by their offsets, without gaps.
    window: BTreeMap<i64, Element>,
}

pub(super) struct Ring {
    /// The first is 1.
    pub kernels: Vec<Kernel>,
    pub atoms: Vec<Atom>,
    generators: Vec<Generator>,
    pub unknowns: Unknowns,
    /// From here on each element equals its formula, and has no pole.
    pub from: i64,
}

pub(super) fn scalar(value: Quotient) -> Element {
    Element::from_iter((!value.is_zero()).then(|| (Monomial::default(), value)))
}

pub(super) fn derive(expression: &Expression, terms: Terms) -> Result<Holonomic> {
    let mut ring = Ring::new(Unknowns::default());
    let element = ring.element(expression)?;
    ring.sequence(element, terms)
}

/// The sequence that the operator makes of another.
pub(super) fn applied(operator: &Operator, sequence: &Holonomic) -> Result<Holonomic> {
    let term =
        |(shift, weight): (i64, Quotient)| sequence.entry(linear(1, shift)?.into())?.mul(&weight.into());
    Holonomic::unreduced(&Expression::sum((0..).zip(operator.quotients()).map(term).collect::<Result<_>>()?)?)
}

impl Ring {
    pub fn new(unknowns: Unknowns) -> Self {
        Self {
            kernels: vec![Kernel::geometric(1.into())],
            atoms: Vec::new(),
            generators: Vec::new(),
            unknowns,
            from: 0,
        }
    }

    pub fn sequence(&mut self, mut element: Element, terms: Terms) -> Result<Holonomic> {
        let mut echelon = Echelon::new();
        for order in 0.. {
            check_order(order)?;
            if let Some(factors) = echelon.insert(element.clone())? {
                return Holonomic::new(Operator::cleared(&factors)?, self.from, terms);
            }
            element = self.shifted(&element)?;
        }
        unreachable!("the order meets its limit")
    }

    pub fn require(&mut self, from: i64) {
        self.from = self.from.max(from);
    }

    fn kernel(&mut self, kernel: Kernel) -> usize {
        self.kernels.iter().position(|own| *own == kernel).unwrap_or_else(|| {
            self.kernels.push(kernel);
            self.kernels.len() - 1
        })
    }

    pub fn atom(&mut self, atom: Atom) -> Element {
        let position = self.atoms.iter().position(|own| *own == atom).unwrap_or_else(|| {
            self.atoms.push(atom);
            self.atoms.len() - 1
        });
        Element::from([(Monomial { atoms: vec![position], kernel: 0 }, 1.into())])
    }

    pub fn mul(&mut self, a: &Element, b: &Element) -> Result<Element> {
        within_search("the formula", (a.len() * b.len()) as u64, (40, 1))?;
        let mut product = Element::new();
        for ((left, own), (right, other)) in
            a.iter().flat_map(|left| b.iter().map(move |right| (left, right)))
        {
            crate::base::budget::poll()?;
            let mut atoms = [&left.atoms[..], &right.atoms].concat();
            atoms.sort_unstable();
            let kernel = self.kernel(self.kernels[left.kernel].times(&self.kernels[right.kernel], 1)?);
            add_entry(&mut product, Monomial { atoms, kernel }, own.mul(other)?)?;
        }
        Ok(product)
    }

    pub fn inverse(&mut self, element: &Element) -> Result<Element> {
        let mut terms = element.iter();
        match (terms.next(), terms.next()) {
            (None, _) => Err(crate::base::Error::division_by_zero()),
            (Some((monomial, weight)), None) if monomial.atoms.is_empty() => {
                self.require(weight.numerator().past_roots(N)?);
                let kernel = self.kernel(self.kernels[0].times(&self.kernels[monomial.kernel], -1)?);
                Ok(Element::from([(Monomial { atoms: Vec::new(), kernel }, weight.pow(-1)?)]))
            }
            _ => Err(not_holonomic("a division by anything but a hypergeometric term")),
        }
    }

    /// Its value at `n + 1`.
    pub fn shifted(&mut self, element: &Element) -> Result<Element> {
        let mut sum = Element::new();
        for (monomial, weight) in element {
            let mut image = Element::from([(
                Monomial { atoms: Vec::new(), kernel: monomial.kernel },
                self.kernels[monomial.kernel].ratio()?,
            )]);
            for atom in &monomial.atoms {
                let next = match self.atoms[*atom] {
                    Atom::Term { generator, offset } => {
                        self.window(generator, offset + self.generators[generator].stride)?
                    }
                    Atom::Unknown { number, lag } => self.unknown(number, lag - 1)?,
                };
                image = self.mul(&image, &next)?;
            }
            add_multiple(&mut sum, &weight.translated(N, 1)?, &image)?;
        }
        Ok(sum)
    }

    pub fn element(&mut self, expression: &Expression) -> Result<Element> {
        stack::deeper(|| match expression.kind() {
            Kind::Polynomial(polynomial) => Ok(scalar(polynomial.clone())),
            Kind::Sum(parts) => parts.iter().try_fold(Element::new(), |mut sum, part| {
                add_multiple(&mut sum, &1.into(), &self.element(part)?).map(|()| sum)
            }),
            Kind::Product(parts) => parts.iter().try_fold(scalar(1.into()), |product, part| {
                let factor = if product.is_empty() { return Ok(product) } else { self.element(part)? };
                self.mul(&product, &factor)
            }),
            Kind::Power(base, exponent) if let Some(power) = exponent.as_whole() => {
                within_search("a power of an index", power.unsigned_abs(), (1, 1))?;
                let base = self.element(base)?;
                let base = if power < 0 { self.inverse(&base)? } else { base };
                (0..power.abs()).try_fold(scalar(1.into()), |product, _| self.mul(&product, &base))
            }
            Kind::Test(..) | Kind::Choice(_) => self.eventual_choice(expression),
            Kind::Entry(source, index) => {
                let (stride, offset) = whole_line(index)
                    .filter(|(stride, _)| *stride > 0)
                    .ok_or_else(|| not_holonomic("an index that is no rising linear function of n"))?;
                self.entry(source.holonomic()?, stride, offset)
            }
            Kind::Unknown(number, index) => match whole_line(index) {
                Some((1, offset)) => self.unknown(*number, -offset),
                _ => Err(not_holonomic("a rule whose terms are not a fixed number of steps apart")),
            },
            Kind::Indexed { .. } if expression.has_unknown() => self.partial_sum(expression),
            Kind::Indexed { is_sum: true, index, parts } => {
                self.element(&summation::definite_sum(*index, parts)?)
            }
            Kind::Indexed { index, parts, .. } => self.element(&summation::definite_product(*index, parts)?),
            Kind::Undefined(error) => Err(error.clone()),
            _ => {
                let shape = Shape::of(expression)?;
                let ratio = shape.as_ref().map(|shape| shape.ratio(N, 1)).transpose()?.flatten();
                let Some((shape, ratio)) = shape.zip(ratio) else {
                    let text = expression.text().map_or("this term".into(), |text| format!("`{text}`"));
                    return Err(not_holonomic(&text));
                };
                self.hypergeometric(&ratio, shape.settled_from()?, |n| expression.term(n))
            }
        })
    }

    fn eventual_choice(&mut self, expression: &Expression) -> Result<Element> {
        let (signs, tested) = match expression.kind() {
            Kind::Choice([test, then, otherwise]) => {
                let holds = !self.element(test)?.is_empty();
                return self.element(if holds { then } else { otherwise });
            }
            Kind::Test(signs, tested) => (signs, self.element(tested)?),
            _ => unreachable!("it is a test or a choice"),
        };
        let undecided = || not_holonomic("a test that is not one of polynomials in n");
        if tested.keys().any(|monomial| *monomial != Monomial::default()) {
            return Err(undecided());
        }
        let value = tested.into_values().next().unwrap_or_else(|| 0.into());
        for part in [value.numerator(), value.denominator()].into_iter().filter(|part| part.has(N)) {
            self.require(match (signs.is_equality(), part.degree(N)) {
                (true, _) => part.past_roots(N)?,
                _ if part.variables() != N.into() => return Err(undecided()),
                (_, 1) => past_crossing(&part.scale(&part.highest_coefficient().inverse()?).into())?,
                _ => root_bound(&part.to_dense(N)?)? + 1,
            });
        }
        Ok(scalar(i64::from(signs.accept(&value.leading(N)?)?).into()))
    }

    /// A term with this ratio of neighbours from `from` on.
    fn hypergeometric(
        &mut self,
        ratio: &Powers,
        from: i64,
        term: impl Fn(i64) -> Result<Quotient>,
    ) -> Result<Element> {
        let (kernel, rest, regular) = Kernel::of_ratio(ratio)?;
        let at = from.max(regular);
        self.require(at);
        let unit = kernel.value(at)?.mul(&rest.at(N, at)?)?;
        let weight = term(at)?.div(&unit)?.mul(&rest)?;
        Ok(Element::from_iter(
            (!weight.is_zero())
                .then(|| (Monomial { atoms: Vec::new(), kernel: self.kernel(kernel) }, weight)),
        ))
    }

    fn entry(&mut self, sequence: Holonomic, stride: i64, offset: i64) -> Result<Element> {
        let from = first_reaching(sequence.from, stride, offset);
        self.require(from);
        within_search("the step of an index", stride as u64, (2, 1))?;
        if sequence.is_eventually_zero()? {
            return Ok(Element::new());
        }
        if sequence.order() == 1 {
            let mut ratio = Powers::new();
            for step in 0..stride {
                let own = sequence.operator.at(&linear(stride, offset + step)?)?;
                ratio.extend([(own[0].neg(), 1), (own[1].clone(), -1)]);
            }
            return self.hypergeometric(&ratio, from, |n| sequence.term(stride * n + offset));
        }
        for (position, generator) in self.generators.iter().enumerate() {
            let (own, at) = (&generator.sequence, sequence.from.max(generator.sequence.from));
            let is_near = generator.window.keys().any(|known| (known - offset).abs() <= FARTHEST_SHIFT);
            if is_near
                && generator.stride == stride
                && own.operator == sequence.operator
                && own.run(at, own.order())? == sequence.run(at, own.order())?
            {
                self.require(first_reaching(at, stride, offset));
                return self.window(position, offset);
            }
        }
        let generator = self.generators.len();
        let window = (offset..offset + sequence.order() as i64)
            .map(|offset| (offset, self.atom(Atom::Term { generator, offset })))
            .collect();
        self.generators.push(Generator { sequence, stride, window });
        self.window(generator, offset)
    }

    /// A term of a generator, by its recurrence upwards or downwards.
    fn window(&mut self, generator: usize, offset: i64) -> Result<Element> {
        loop {
            let Generator { sequence, stride, window } = &mut self.generators[generator];
            if let Some(known) = window.get(&offset) {
                return Ok(known.clone());
            }
            let (lowest, order) = (*window.keys().next().unwrap_or(&0), sequence.order());
            let (first, place) = if offset < lowest {
                (lowest - 1, 0)
            } else {
                (lowest + (window.len() - order) as i64, order)
            };
            let weights = sequence.operator.at(&linear(*stride, first)?)?;
            let mut term = Element::new();
            for (shift, weight) in weights.iter().enumerate().filter(|(shift, _)| *shift != place) {
                add_multiple(
                    &mut term,
                    &weight.div(&weights[place])?.neg(),
                    &window[&(first + shift as i64)],
                )?;
            }
            window.insert(first + place as i64, term);
            let from = first_reaching(sequence.from, *stride, first);
            self.require(if place == 0 { from.max(weights[0].numerator().past_roots(N)?) } else { from });
        }
    }
}

/// The least `n` at which `stride*n + offset` is at least the index.
fn first_reaching(index: i64, stride: i64, offset: i64) -> i64 {
    -(offset - index).div_euclid(stride)
}

/// The slope and the offset, if it is a linear function of `n` with whole ones.
pub(super) fn whole_line(expression: &Expression) -> Option<(i64, i64)> {
    let form = expression.as_polynomial()?;
    let small = |number: Number| number.to_i64().filter(|whole| whole.abs() < 1 << 24);
    Some((small(slope(form, N)?)?, small(form.at(N, 0).ok()?.as_constant()?)?))
}
