//! Numbers, polynomials and series as sums of terms, in each notation and style.

use num_traits::{One, Signed};

use super::Style;
use super::latex::latex_name;
use super::markup::{Mark, Tag, grouped};
use super::writer::{Kept, Notation, Writer};
use crate::base::{Result, budget};
use crate::eval::value::view::{Coefficient, Expansion, Stream};
use crate::number::Number;
use crate::number::irrational::Spelling;
use crate::poly::Variable;

/// A variable or `i`, and its exponent `numerator/root`.
#[derive(Clone, Copy)]
struct Power {
    base: Option<Variable>,
    numerator: i64,
    root: i64,
}

const UNIT: Power = Power { base: None, numerator: 1, root: 1 };

/// The variable of an expansion, with its root.
type Scale = (Variable, i64);
type Term = (i64, Coefficient);

/// Where a term stands, which decides how its sign is written.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Only,
    First,
    After(Mark),
}

/// Takes out the term of a polynomial that has just one, and leaves any other expansion as it was.
fn sole_term(expansion: &mut Expansion) -> Result<Option<Term>> {
    if expansion.order.is_some() {
        return Ok(None);
    }
    if expansion.variable.is_parameter() {
        let terms = std::mem::replace(&mut expansion.terms, Box::new(std::iter::empty()));
        expansion.terms = Box::new(terms.flat_map(multiplied_out));
    }
    let mut seen = expansion.terms.by_ref().take(2).collect::<Result<Vec<_>>>()?;
    if seen.len() < 2 {
        return Ok(Some(seen.pop().unwrap_or((0, Coefficient::Number(Number::ZERO)))));
    }
    let rest = std::mem::replace(&mut expansion.terms, Box::new(std::iter::empty()));
    expansion.terms = Box::new(seen.into_iter().map(Ok).chain(rest));
    Ok(None)
}

/// A term whose coefficient is a polynomial, as one term for each monomial.
fn multiplied_out(term: Result<Term>) -> Stream<Term> {
    let Ok((exponent, Coefficient::Row(row @ Expansion { order: None, .. }))) = term else {
        return Box::new(std::iter::once(term));
    };
    let Expansion { variable, root, is_table, first_index, terms, .. } = row;
    Box::new(terms.flat_map(multiplied_out).map(move |inner| {
        let terms = Box::new(std::iter::once(Ok(inner?)));
        Ok((
            exponent,
            Coefficient::Row(Expansion { variable, root, is_table, terms, order: None, first_index }),
        ))
    }))
}

/// `powers` with one more factor, unless that factor is 1. It goes in front, but after earlier parameters.
fn times(factor: Power, powers: &[Power]) -> Vec<Power> {
    let is_parameter = |power: &Power| power.base.is_some_and(Variable::is_parameter);
    let (front, back) =
        powers.split_at(if is_parameter(&factor) { powers.partition_point(is_parameter) } else { 0 });
    front
        .iter()
        .copied()
        .chain((factor.numerator != 0).then_some(factor))
        .chain(back.iter().copied())
        .collect()
}

fn superscript(exponent: i64) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    exponent.to_string().chars().map(|c| c.to_digit(10).map_or('⁻', |digit| DIGITS[digit as usize])).collect()
}

impl Writer<'_> {
    pub fn number(&mut self, number: &Number) -> Result<()> {
        if !number.is_gaussian() {
            return self.spelt_number(number, &[], Place::Only);
        }
        let (re, im) = (number.re(), number.im());
        if re.is_zero() && !im.is_zero() {
            return self.monomial(&im, &[UNIT], Place::First);
        }
        self.monomial(&re, &[], Place::First)?;
        if im.is_zero() { Ok(()) } else { self.monomial(&im, &[UNIT], Place::After(Mark::Gap)) }
    }

    /// `digits / 10^places`, with every place written.
    pub fn decimal(&mut self, digits: &Number, places: u32) -> Result<()> {
        let (re, im) = (digits.re(), digits.im());
        let mut place = Place::First;
        if !re.is_zero() || im.is_zero() {
            self.real_decimal(&re, places as usize, place)?;
            place = Place::After(Mark::Gap);
        }
        if !im.is_zero() {
            self.real_decimal(&im, places as usize, place)?;
            self.sink.plain(self.spell("*", "", " "))?;
            self.power(UNIT)?;
        }
        Ok(())
    }

    fn real_decimal(&mut self, digits: &Number, places: usize, place: Place) -> Result<()> {
        self.sign(digits.is_negative(), place)?;
        let size = if digits.is_negative() { -digits } else { digits.clone() }.to_string();
        let mut text = "0".repeat((places + 1).saturating_sub(size.len())) + &size;
        let count = text.len();
        if places > 0 {
            text.insert(count - places, '.');
        }
        match self.abridgement.map(|kept| 2 * kept.digits) {
            Some(kept) if count > 2 * kept => {
                self.sink.put(Tag::Number, &text[..kept])?;
                let (whole, places) = (grouped((count - places) as u64), grouped(places as u64));
                self.sink.put(Tag::Faint, &format!("...<{whole} + {places} digits>"))
            }
            _ => self.sink.put(Tag::Number, &text),
        }
    }

    pub fn expansion(&mut self, mut expansion: Expansion) -> Result<()> {
        match sole_term(&mut expansion)? {
            Some(term) => self.term((expansion.variable, expansion.root), term, &[], Place::Only),
            None => self.sum(expansion),
        }
    }

    pub fn fraction(&mut self, mut numerator: Expansion, mut denominator: Expansion) -> Result<()> {
        let variable = (denominator.variable, denominator.root);
        let divisor = sole_term(&mut denominator)?;
        let bare_power = match &divisor {
            Some((0, Coefficient::Number(c))) if c.is_one() => return self.expansion(numerator),
            Some((_, Coefficient::Number(c))) => c.is_one(),
            _ => false,
        };
        let below = |writer: &mut Self| match divisor {
            Some(term) => writer.term(variable, term, &[], Place::Only),
            None => writer.sum(denominator),
        };
        if self.notation == Notation::Latex {
            return self.stacked(|writer| writer.expansion(numerator), below);
        }
        match sole_term(&mut numerator)? {
            Some(term) => self.term((numerator.variable, numerator.root), term, &[], Place::First)?,
            None => self.bracketed(|writer| writer.sum(numerator))?,
        }
        self.sink.plain("/")?;
        if bare_power { below(self) } else { self.bracketed(below) }
    }

    /// `O(x^order)`
    pub fn order(&mut self, variable: Variable, order: i64) -> Result<()> {
        self.order_in((variable, 1), order)
    }

    fn order_in(&mut self, (variable, root): Scale, numerator: i64) -> Result<()> {
        self.sink
            .put(Tag::Faint, &format!("O({})", self.spelt(Power { base: Some(variable), numerator, root })))
    }

    fn sum(&mut self, Expansion { variable, root, mut terms, order, .. }: Expansion) -> Result<()> {
        let (is_flat, variable) = (variable.is_parameter(), (variable, root));
        if self.style == Style::Textbook && order.is_none() {
            let ascending = terms.map(|term| budget::poll().and(term)).collect::<Result<Vec<_>>>()?;
            terms = Box::new(ascending.into_iter().rev().map(Ok));
        }
        let (mut next, mut gap) = (Place::First, Mark::Gap);
        self.each(terms, |writer, kept| {
            if writer.depth == 0 && !is_flat && matches!(kept, Kept::Item((_, Coefficient::Row(_)))) {
                gap = Mark::Row(0);
            }
            let is_first = std::mem::replace(&mut next, Place::After(gap)) == Place::First;
            let place = if is_first { Place::First } else { next };
            match kept {
                Kept::Item(term) => writer.term(variable, term, &[], place),
                Kept::Omitted(count) => writer.sign(false, place).and_then(|()| writer.omission(count)),
            }
        })?;
        order.map_or(Ok(()), |order| {
            self.sign(false, next).and_then(|()| self.order_in(variable, order.get()))
        })
    }

    /// A term of a sum in `variable`, times the powers in `outer`.
    fn term(&mut self, (variable, root): Scale, term: Term, outer: &[Power], place: Place) -> Result<()> {
        let powers = times(Power { base: Some(variable), numerator: term.0, root }, outer);
        match term.1 {
            Coefficient::Fraction(parts) => {
                let [above, below] = *parts;
                self.compound(|writer| writer.fraction(above, below), &powers, place)
            }
            Coefficient::Number(c) if !c.is_gaussian() => self.spelt_number(&c, &powers, place),
            Coefficient::Number(c) if c.is_rational() => self.monomial(&c, &powers, place),
            Coefficient::Number(c) if c.re().is_zero() => {
                self.monomial(&c.im(), &times(UNIT, &powers), place)
            }
            Coefficient::Number(c) => self.compound(|writer| writer.number(&c), &powers, place),
            Coefficient::Row(mut row) => match sole_term(&mut row)? {
                Some(term) => self.term((row.variable, row.root), term, &powers, place),
                None => self.compound(|writer| writer.sum(row), &powers, place),
            },
        }
    }

    /// An irrational number or a residue, times `powers`.
    fn spelt_number(&mut self, number: &Number, powers: &[Power], place: Place) -> Result<()> {
        let terms = number.spelt_terms(if self.notation == Notation::Latex {
            Spelling::Latex
        } else {
            Spelling::Text
        });
        let write = |writer: &mut Self, (is_negative, text): &(bool, String), place| {
            writer.sink.expect(text.len() as u64)?;
            writer.sign(*is_negative, place)?;
            writer.sink.put(Tag::Number, &text.replace('*', writer.product_sign()))
        };
        if let [only] = &terms[..] {
            return write(self, only, place).and_then(|()| self.factors(self.product_sign(), powers));
        }
        let places = std::iter::once(Place::First).chain(std::iter::repeat(Place::After(Mark::Gap)));
        self.compound(
            |writer| terms.iter().zip(places).try_for_each(|(term, place)| write(writer, term, place)),
            powers,
            place,
        )
    }

    /// A coefficient that is itself a sum, times `powers`.
    fn compound(
        &mut self,
        coefficient: impl FnOnce(&mut Self) -> Result<()>,
        powers: &[Power],
        place: Place,
    ) -> Result<()> {
        if powers.is_empty() && place == Place::Only {
            return coefficient(self);
        }
        self.sign(false, place)?;
        self.bracketed(coefficient)?;
        self.factors(self.joint(), powers)
    }

    /// A rational number times `powers`.
    fn monomial(&mut self, coefficient: &Number, powers: &[Power], place: Place) -> Result<()> {
        let (numerator, denominator) = coefficient.fraction().expect("the coefficient is rational");
        self.sign(numerator.is_negative(), place)?;
        let size = numerator.abs();
        let above = |writer: &mut Self, powers: &[Power]| {
            if size.is_one() && !powers.is_empty() {
                return writer.factors("", powers);
            }
            writer.natural(&size)?;
            writer.factors(writer.joint(), powers)
        };
        if denominator.is_one() {
            return above(self, powers);
        }
        let (within, after) =
            if self.style == Style::Textbook { (powers, &[][..]) } else { (&[][..], powers) };
        if self.notation == Notation::Latex {
            self.stacked(|writer| above(writer, within), |writer| writer.natural(&denominator))?;
        } else {
            above(self, within)?;
            self.sink.plain("/")?;
            self.natural(&denominator)?;
        }
        // `1/2x` has two readings, so a fraction always keeps its product sign.
        self.factors(self.product_sign(), after)
    }

    fn stacked(
        &mut self,
        above: impl FnOnce(&mut Self) -> Result<()>,
        below: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.sink.plain(r"\frac{")?;
        above(self)?;
        self.sink.plain("}{")?;
        below(self)?;
        self.sink.plain("}")
    }

    /// A line breaks after the sign, so that the broken text still reads back.
    fn sign(&mut self, negative: bool, place: Place) -> Result<()> {
        match place {
            Place::After(gap) => {
                self.sink.plain(if negative { " -" } else { " +" })?;
                self.sink.mark(gap)
            }
            _ if negative => self.sink.plain("-"),
            _ => Ok(()),
        }
    }

    fn product_sign(&self) -> &'static str {
        self.spell("*", "·", " ")
    }

    /// What stands between an integer or a bracket and a power.
    fn joint(&self) -> &'static str {
        self.spell(if self.style == Style::Textbook { "" } else { "*" }, "", " ")
    }

    fn factors(&mut self, mut before: &'static str, powers: &[Power]) -> Result<()> {
        for &power in powers {
            self.sink.plain(std::mem::replace(&mut before, self.product_sign()))?;
            self.power(power)?;
        }
        Ok(())
    }

    fn power(&mut self, power: Power) -> Result<()> {
        self.sink.put(Tag::Variable, &self.spelt(power))
    }

    fn spelt(&self, Power { base, numerator, root }: Power) -> String {
        let name = base.map_or("i", Variable::name);
        let base = if self.notation == Notation::Latex { latex_name(name) } else { name.to_owned() };
        let exponent = Number::ratio(numerator, root);
        match (self.notation, exponent.to_i64()) {
            (_, Some(1)) => base,
            (Notation::Latex, _) => format!("{base}^{{{exponent}}}"),
            (_, None) => format!("{base}^({exponent})"),
            (Notation::Ascii, _) => format!("{base}^{exponent}"),
            (Notation::Unicode, Some(whole)) => format!("{base}{}", superscript(whole)),
        }
    }
}
