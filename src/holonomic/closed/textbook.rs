//! Hypergeometric terms as a textbook writes them: with binomials, factorials and factored polynomials.

use std::rc::Rc;

use num_integer::Integer;

use super::Part;
use crate::base::{Error, Result, error::attempt};
use crate::holonomic::hypergeometric::{Powers, include, multiplied};
use crate::holonomic::operator::linear;
use crate::holonomic::{Expression, Function, Kind, N, Named};
use crate::number::{Number, special};
use crate::poly::{Polynomial, Quotient};

/// So many consecutive factors are written as a binomial.
const RUN_AS_BINOMIAL: i64 = 5;
/// How far the argument of a factorial may be moved to take up factors.
const MOST_SHIFT: i64 = 8;

/// A call that is only printed.
pub(in crate::holonomic) fn named(name: &str, arguments: Vec<Expression>) -> Expression {
    let run: fn(&[Number]) -> Result<Number> = match name {
        "harmonic" => |numbers| special::harmonic(&numbers[0], numbers.get(1).unwrap_or(&Number::ONE)),
        "log" => |numbers| numbers[0].log(),
        _ => |_| Err(Error::new("this formula has no value by itself")),
    };
    Kind::Call(Function::Named(Rc::new(Named { name: name.into(), run: Box::new(run) })), arguments).into()
}

fn raised(base: Expression, power: i64) -> Expression {
    if power == 1 { base } else { Kind::Power(base, power.into()).into() }
}

/// With its terms in a chosen order.
pub(crate) fn of_polynomial(polynomial: &Polynomial, is_descending: bool) -> Expression {
    let mut terms: Vec<_> =
        polynomial.monomials().map(|term| Expression::from(Kind::Polynomial(term.into()))).collect();
    if is_descending {
        terms.reverse();
    }
    Kind::Sum(terms).into()
}

/// Its factors over the rationals. With other coefficients, only a common rational factor is taken out.
fn plain_factors(polynomial: &Polynomial) -> Result<(Number, Vec<(Polynomial, i64)>)> {
    if !polynomial.is_zero()
        && let Some(found) = attempt(polynomial.factorisation())?
    {
        return Ok((found.unit, found.factors));
    }
    let weights = polynomial.terms().flat_map(|(_, value)| value.components()).map(|(_, weight)| weight);
    let weights = Polynomial::from_dense(N, weights.collect());
    let unit = if weights.is_zero() {
        Number::ONE
    } else {
        weights.lowest_coefficient().divide(&weights.primitive()?.lowest_coefficient())?
    };
    Ok((unit.clone(), vec![(polynomial.scale(&unit.inverse()?), 1)]))
}

/// As a number times powers of irreducible factors, each of which starts with a plus.
pub(crate) fn factored(quotient: &Quotient) -> Result<Expression> {
    let (mut unit, mut factors, mut parts) = (Number::ONE, Powers::new(), Vec::new());
    for (side, sign) in [(quotient.numerator(), 1), (quotient.denominator(), -1)] {
        let (own, found) = plain_factors(side)?;
        unit = &unit * &own.pow(sign)?;
        for (factor, power) in found {
            let is_negative = Expression::from(Quotient::from(factor.clone())).text()?.starts_with('-');
            unit = if is_negative && power % 2 == 1 { -&unit } else { unit };
            factors.push((if is_negative { factor.neg() } else { factor }.into(), sign * power));
        }
    }
    let shift = |factor: &Quotient| factor.sub(&N.into()).ok()?.as_constant()?.to_i64();
    let mut shifts: Vec<_> =
        factors.iter().filter(|(_, power)| *power == 1).filter_map(|(factor, _)| shift(factor)).collect();
    shifts.sort_unstable();
    for run in shifts.chunk_by(|a, b| a + 1 == *b).filter(|run| run.len() as i64 >= RUN_AS_BINOMIAL) {
        factors.retain(|(factor, _)| shift(factor).is_none_or(|own| !run.contains(&own)));
        unit = &unit * &special::factorial(run.len() as u64)?;
        parts.push(
            Kind::Call(
                Function::Binomial,
                vec![linear(1, run[run.len() - 1])?.into(), (run.len() as i64).into()],
            )
            .into(),
        );
    }
    if let ([(only, 1)], true) = (&factors[..], parts.is_empty() && unit.is_one()) {
        return Ok(only.clone().into());
    }
    let powers = factors.into_iter().map(|(factor, power)| raised(factor.into(), power));
    Ok(Kind::Product([unit.into()].into_iter().chain(powers).chain(parts).collect()).into())
}

/// `weight * base^exponent`, where the power takes up factors of the weight that are the base.
pub(in crate::holonomic) fn times_power(
    weight: &Quotient,
    base: &Quotient,
    exponent: &Quotient,
) -> Result<Expression> {
    if *base == 1.into() {
        return factored(weight);
    }
    if let Some((sign @ (1 | -1), below @ 2..)) = base.as_constant().and_then(|base| base.word_fraction()) {
        let (weight, shift) = taken_up(weight, &below.into())?;
        let power = Kind::Power(below.into(), exponent.sub(&shift.into())?.into()).into();
        return Ok(Kind::Product(vec![
            Kind::Product(vec![times_power(&weight, &sign.into(), exponent)?]).into(),
            raised(power, -1),
        ])
        .into());
    }
    let (weight, shift) = taken_up(weight, base)?;
    let shown = if base.as_constant().is_some() { base.clone().into() } else { factored(base)? };
    Ok(Kind::Product(vec![
        factored(&weight)?,
        Kind::Power(shown, exponent.add(&shift.into())?.into()).into(),
    ])
    .into())
}

/// The weight over a small power of the base, if that leaves none of the base in it, and that power.
fn taken_up(weight: &Quotient, base: &Quotient) -> Result<(Quotient, i64)> {
    let is_left_out = |rest: &Quotient| match base.as_constant() {
        Some(number)
            if number.is_integer()
                && (&number * &number).compare(&Number::ONE).is_some_and(|order| order.is_gt()) =>
        {
            let units = [rest.numerator(), rest.denominator()].map(|side| {
                side.primitive().and_then(|own| side.highest_coefficient().divide(&own.highest_coefficient()))
            });
            let [above, below] = units;
            let unit = above?.divide(&below?)?;
            Ok(rest.numerator().is_rational() && (&unit * &unit).is_one())
        }
        Some(_) => Ok(false),
        None => {
            let terms = |value: &Quotient| {
                [value.numerator(), value.denominator()]
                    .iter()
                    .flat_map(|side| side.terms())
                    .map(|(powers, _)| powers.total_degree() + 1)
                    .sum::<i64>()
            };
            Ok::<_, Error>(
                terms(rest) < terms(weight)
                    && [1, -1].iter().all(|sign| {
                        base.pow(*sign)
                            .and_then(|own| rest.mul(&own))
                            .is_ok_and(|next| terms(&next) > terms(rest))
                    }),
            )
        }
    };
    for shift in (1..=MOST_SHIFT).flat_map(|shift| [shift, -shift]) {
        let rest = weight.div(&base.pow(shift)?)?;
        if is_left_out(&rest)? {
            return Ok((rest, shift));
        }
    }
    Ok((weight.clone(), 0))
}

/// A factor of a term, in `n`.
#[derive(Clone, PartialEq)]
enum Piece {
    /// `(a n)!`
    Factorial(i64),
    /// `binomial(a n, b n)`
    Binomial(i64, i64),
    /// `rise(c, n)`
    Rise(Quotient),
    /// That over `n!`.
    Multiset(Quotient),
}

/// `(form + 1) ... (form + count)`, or for a negative count one over `form ... (form + count + 1)`.
fn rising(form: &Quotient, count: i64, power: i64) -> Result<Powers> {
    (count.min(0) + 1..=count.max(0))
        .map(|step| Ok((form.add(&step.into())?, power * count.signum())))
        .collect()
}

impl Piece {
    /// The ways to write it with moved arguments, each with its ratio to the plain one. None brings a new pole.
    fn variants(&self, index: &Quotient) -> Result<Vec<(Expression, Quotient)>> {
        let call = |function, arguments: &[Quotient]| {
            Expression::from(Kind::Call(function, arguments.iter().cloned().map(Expression::from).collect()))
        };
        let at = |slope: i64, offset: i64| index.scale(&slope.into()).add(&offset.into());
        let mut variants = Vec::new();
        match self {
            &Self::Factorial(a) => {
                for shift in 0..=MOST_SHIFT {
                    variants.push((
                        call(Function::Factorial, &[at(a, shift)?]),
                        rising(&linear(a, 0)?, shift, 1)?,
                    ));
                }
            }
            &Self::Binomial(a, b) => {
                for (top, bottom) in
                    (0..=MOST_SHIFT / 2).flat_map(|top| (0..=top).map(move |bottom| (top, bottom)))
                {
                    let parts = [
                        rising(&linear(a, 0)?, top, 1)?,
                        rising(&linear(b, 0)?, bottom, -1)?,
                        rising(&linear(a - b, 0)?, top - bottom, -1)?,
                    ];
                    variants.push((call(Function::Binomial, &[at(a, top)?, at(b, bottom)?]), parts.concat()));
                }
            }
            Self::Rise(start) | Self::Multiset(start) => {
                for shift in (0..=MOST_SHIFT / 2).flat_map(|shift| [shift, -shift - 1]) {
                    let (moved, before) = (start.add(&shift.into())?, start.sub(&1.into())?);
                    let formula = match self {
                        Self::Rise(_) => call(Function::Rise, &[moved, index.clone()]),
                        _ if is_negative(start) => call(Function::Binomial, &[moved.neg(), index.clone()]),
                        _ => call(Function::Binomial, &[moved.add(index)?.sub(&1.into())?, index.clone()]),
                    };
                    variants.push((
                        formula,
                        [rising(&before.add(&N.into())?, shift, 1)?, rising(&before, shift, -1)?].concat(),
                    ));
                }
            }
        }
        variants.into_iter().map(|(formula, ratio)| Ok((formula, multiplied(&ratio)?))).collect()
    }
}

fn is_negative(start: &Quotient) -> bool {
    start.numerator().highest_coefficient().is_negative()
}

fn power_of<T: PartialEq>(powers: &[(T, i64)], wanted: &T) -> i64 {
    powers.iter().filter(|(own, _)| own == wanted).map(|(_, power)| power).sum()
}

impl Part {
    /// The kernel as pieces with their powers, and the base that goes with them.
    fn pieces(&self) -> Result<(Vec<(Piece, i64)>, Quotient)> {
        let mut starts = self
            .kernel
            .factors
            .iter()
            .map(|(factor, power)| Ok((factor.at(N, 0)?, *power)))
            .collect::<Result<Powers>>()?;
        let denominators =
            starts.iter().filter_map(|(start, _)| Some(start.as_constant()?.word_fraction()?.1));
        let (mut base, mut factorials) = (self.kernel.base.clone(), Vec::new());
        // By Gauss's multiplication formula, (a n)! is a^(a n) times the rising powers of 1/a, 2/a, ..., 1.
        for a in (1..=denominators.max().unwrap_or(0).min(60)).rev() {
            let fraction = |j: i64| Quotient::from(Number::ratio(j, a));
            let powers: Vec<_> =
                (1..=a).filter(|j| j.gcd(&a) == 1).map(|j| power_of(&starts, &fraction(j))).collect();
            let power = powers.iter().copied().min_by_key(|power| power.abs()).unwrap_or(0);
            if power != 0 && powers.iter().all(|own| own.signum() == power.signum()) {
                (1..=a).for_each(|j| include(&mut starts, fraction(j), -power));
                base = base.div(&Quotient::from(a).pow(a * power)?)?;
                factorials.push((a, power));
            }
        }
        let mut pieces = Vec::new();
        for (start, power) in starts {
            let is_paired =
                start.as_constant().is_none() && (power_of(&factorials, &1) * power.signum()) <= -power.abs();
            if is_paired {
                factorials.push((1, power));
                base = if is_negative(&start) && power % 2 != 0 { base.neg() } else { base };
            }
            pieces.push((if is_paired { Piece::Multiset(start) } else { Piece::Rise(start) }, power));
        }
        let highest = factorials.first().map_or(0, |(a, _)| *a);
        for (a, b) in (2..=highest).rev().flat_map(|a| (1..=a / 2).rev().map(move |b| (a, b))) {
            let sign = power_of(&factorials, &a).signum();
            let room = |part: i64| -sign * power_of(&factorials, &part) / if 2 * b == a { 2 } else { 1 };
            let power = sign * power_of(&factorials, &a).abs().min(room(b)).min(room(a - b)).max(0);
            factorials.extend([(a, -power), (b, power), (a - b, power)]);
            pieces.push((Piece::Binomial(a, b), power));
        }
        pieces.extend((1..=highest).rev().map(|a| (Piece::Factorial(a), power_of(&factorials, &a))));
        pieces.retain(|(_, power)| *power != 0);
        Ok((pieces, base))
    }

    /// With this for its index.
    pub(super) fn formula(&self, index: &Quotient) -> Result<Expression> {
        let ((pieces, base), mut weight, mut factors) = (self.pieces()?, self.weight.clone(), Vec::new());
        for (piece, power) in pieces {
            let rests = piece
                .variants(index)?
                .into_iter()
                .map(|(formula, ratio)| Ok((formula, weight.div(&ratio.pow(power)?)?)));
            let size = |(_, rest): &(Expression, Quotient)| {
                rest.numerator().degree(N) + rest.denominator().degree(N)
            };
            if let Some((formula, rest)) = rests.collect::<Result<Vec<_>>>()?.into_iter().min_by_key(size) {
                factors.push(raised(formula, power));
                weight = rest;
            }
        }
        for run in self.harmonics.chunk_by(|a, b| a == b) {
            let arguments = [index.scale(&run[0].step.into()).into()]
                .into_iter()
                .chain((run[0].order > 1).then(|| run[0].order.into()));
            factors.push(raised(named("harmonic", arguments.collect()), run.len() as i64));
        }
        let front = times_power(&weight.at(N, index.clone())?, &base, index)?;
        Ok(if factors.is_empty() { front } else { Kind::Product([vec![front], factors].concat()).into() })
    }
}
