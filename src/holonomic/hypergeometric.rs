//! Hypergeometric terms: those whose ratios of neighbours are quotients of polynomials.

use super::{Expression, Function, Kind, N, within_search};
use crate::base::Result;
use crate::number::Number;
use crate::poly::{Polynomial, Quotient, Variable};

/// A product of whole powers, not multiplied out.
pub(super) type Powers = Vec<(Quotient, i64)>;

pub(super) fn multiplied(powers: &Powers) -> Result<Quotient> {
    let side = |sign: i64| {
        let mut own = powers.iter().filter(|(_, power)| power.signum() == sign);
        own.try_fold(Quotient::from(1), |product, (factor, power)| product.mul(&factor.pow(power.abs())?))
    };
    side(1)?.div(&side(-1)?)
}

/// A term as factorials and exponentials of linear forms. Its ratios follow from that between any two points
/// at which no form has changed its sign.
#[derive(Clone, Default)]
pub(super) struct Shape {
    /// With the power 0, a form only marks where the term may change its kind.
    pub factorials: Powers,
    /// Each base with its exponent.
    exponentials: Vec<(Quotient, Quotient)>,
}

/// What a step of the index adds to a linear form.
pub(super) fn slope(form: &Quotient, index: Variable) -> Option<Number> {
    form.derivative(index).ok()?.as_constant().filter(Number::is_rational)
}

impl Shape {
    pub fn of(expression: &Expression) -> Result<Option<Self>> {
        let linear = |part: &Expression| {
            let has_slope = |form: &&Quotient| part.free().iter().all(|index| slope(form, index).is_some());
            part.as_polynomial().filter(has_slope).cloned()
        };
        let mut shape = Self::default();
        match expression.kind() {
            Kind::Product(parts) => {
                for part in parts {
                    let Some(own) = Self::of(part)? else { return Ok(None) };
                    shape.include(own, 1);
                }
            }
            Kind::Power(base, exponent) => {
                match (exponent.as_whole(), base.as_constant().zip(linear(exponent))) {
                    (_, Some((base, form))) if base.is_zero() => shape.factorials.push((form, 0)),
                    (_, Some((base, form))) => shape.exponentials.push((base.clone(), form)),
                    (Some(power), _) if let Some(own) = Self::of(base)? => {
                        within_search("a power of an index", power.unsigned_abs(), (1, 1))?;
                        shape.include(own, power)
                    }
                    _ => return Ok(None),
                }
            }
            Kind::Call(function, arguments) => {
                let Some(forms) = arguments.iter().map(linear).collect::<Option<Vec<_>>>() else {
                    return Ok(None);
                };
                let (first, one) = (forms[0].clone(), Quotient::from(1));
                shape.factorials = match function {
                    Function::Factorial => vec![(first, 1)],
                    Function::Gamma => vec![(first.sub(&one)?, 1)],
                    Function::DoubleFactorial => {
                        let half = first.scale(&Number::ratio(1, 2));
                        shape.exponentials.push((2.into(), half.clone()));
                        vec![(half, 1)]
                    }
                    Function::Binomial => {
                        vec![(first.sub(&forms[1])?, -1), (first, 1), (forms[1].clone(), -1)]
                    }
                    Function::Rise => vec![
                        (first.add(&forms[1])?.sub(&one)?, 1),
                        (first.sub(&one)?, -1),
                        (forms[1].clone(), 0),
                    ],
                    _ => return Ok(None),
                };
            }
            Kind::Test(_, tested) if let Some(form) = linear(tested) => shape.factorials.push((form, 0)),
            _ if expression.as_constant().is_some() => {}
            _ => return Ok(None),
        }
        Ok(Some(shape))
    }

    pub fn include(&mut self, other: Self, power: i64) {
        self.factorials.extend(other.factorials.into_iter().map(|(form, own)| (form, own * power)));
        self.exponentials
            .extend(other.exponentials.into_iter().map(|(base, form)| (base, form.scale(&power.into()))));
    }

    /// The term after so many steps of the index, over the term. `None` if a form moves by a fraction.
    pub fn ratio(&self, index: Variable, steps: i64) -> Result<Option<Powers>> {
        let moved = |form: &Quotient| (&slope(form, index)? * &steps.into()).to_i64();
        let mut ratio = Vec::new();
        for (form, power) in self.factorials.iter().filter(|(_, power)| *power != 0) {
            let Some(moved) = moved(form) else { return Ok(None) };
            within_search("the step of a factorial", moved.unsigned_abs(), (1, 2))?;
            for offset in moved.min(0) + 1..=moved.max(0) {
                ratio.push((form.add(&offset.into())?, power * moved.signum()));
            }
        }
        for (base, form) in &self.exponentials {
            let Some(moved) = moved(form) else { return Ok(None) };
            ratio.push((base.clone(), moved));
        }
        Ok(Some(ratio))
    }

    /// An `n` from which no form changes its sign.
    pub fn settled_from(&self) -> Result<i64> {
        self.factorials.iter().try_fold(0, |from: i64, (form, _)| Ok(from.max(past_crossing(form)?)))
    }
}

/// The least `n` from 0 on at which a linear form has passed both 0 and -1, if it meets them.
pub(super) fn past_crossing(form: &Quotient) -> Result<i64> {
    let offset = form.at(N, 0)?.as_constant().filter(Number::is_real);
    let (Some(slope), Some(offset)) = (slope(form, N).filter(|slope| !slope.is_zero()), offset) else {
        return Ok(0);
    };
    let last = (&-&offset - &i64::from(slope.is_negative()).into()).divide(&slope)?.rounded_down()?;
    Ok(if last.is_negative() { 0 } else { last.to_i64().unwrap_or(i64::MAX).min(1 << 40) + 1 })
}

/// `base^n` times the products of each factor at 0, 1, ..., n - 1. Terms that differ by a quotient of polynomials
/// have the same one: the factors are monic, irreducible, and shifted to where their roots average from -1 up to 0.
#[derive(Clone)]
pub(super) struct Kernel {
    pub base: Quotient,
    pub factors: Powers,
}

impl PartialEq for Kernel {
    fn eq(&self, other: &Self) -> bool {
        self.base == other.base
            && self.factors.len() == other.factors.len()
            && self.factors.iter().all(|factor| other.factors.contains(factor))
    }
}

/// The rational number among the terms of a constant.
fn rational_part(constant: &Quotient) -> Result<Number> {
    let Some(polynomial) = constant.as_polynomial() else { return Ok(Number::ZERO) };
    let number = polynomial
        .variables()
        .iter()
        .fold(polynomial.clone(), |rest, symbol| rest.coefficient(symbol, 0))
        .lowest_coefficient();
    Ok(number
        .components()
        .into_iter()
        .find(|(unit, _)| unit.is_one())
        .map_or(Number::ZERO, |(_, weight)| weight))
}

/// The monic factors of a polynomial that have `n` in them.
pub(super) fn monic_factors(polynomial: &Polynomial) -> Result<Powers> {
    let factors = match polynomial.degree(N) {
        0 => Vec::new(),
        1 => vec![(polynomial.clone(), 1)],
        _ => {
            let (mut rest, mut factors) = (polynomial.clone(), Vec::new());
            // Among irrational coefficients only the whole roots are split off.
            for root in if rest.is_rational() { Vec::new() } else { rest.integer_roots(N)? } {
                let factor = Polynomial::from_dense(N, vec![(-root).into(), Number::ONE]);
                while rest.evaluate(N, &root.into())?.is_zero() {
                    rest = rest.cofactor(&factor)?;
                    factors.push((factor.clone(), 1));
                }
            }
            [factors, rest.factors_or_whole()?.factors].concat()
        }
    };
    let monic =
        |(factor, power): (Polynomial, i64)| Ok((Quotient::new(factor.clone(), factor.leading(N))?, power));
    factors.into_iter().filter(|(factor, _)| factor.has(N)).map(monic).collect()
}

/// The member of the factor's class that a kernel has, and the shift that turns that into the factor.
pub(super) fn standard_shift(factor: &Quotient) -> Result<(Quotient, i64)> {
    let degree = factor.degree(N);
    let mean = rational_part(&factor.coefficient(N, degree - 1)?)?.divide(&degree.into())?;
    let shift = -(-&mean).floor().and_then(|whole| whole.to_i64()).unwrap_or(i64::MAX / 2) - 1;
    within_search("the distance between two factors", shift.unsigned_abs(), (1, 1))?;
    Ok((factor.translated(N, -shift)?, shift))
}

impl Kernel {
    pub fn geometric(base: Quotient) -> Self {
        Self { base, factors: Vec::new() }
    }

    pub fn is_one(&self) -> bool {
        self.factors.is_empty() && self.base == 1.into()
    }

    /// A kernel and a quotient whose product has this ratio of neighbours, and an `n` from which
    /// neither the ratio nor the quotient has a zero or a pole.
    pub fn of_ratio(ratio: &Powers) -> Result<(Self, Quotient, i64)> {
        let (mut kernel, mut rest, mut from) = (Self::geometric(1.into()), Powers::new(), 0);
        for (part, power) in ratio {
            kernel.base = kernel.base.mul(&part.leading(N)?.pow(*power)?)?;
            for (side, power) in [(part.numerator(), *power), (part.denominator(), -power)] {
                for (factor, own) in monic_factors(side)? {
                    let (standard, shift) = standard_shift(&factor)?;
                    for offset in shift.min(0)..shift.max(0) {
                        include(&mut rest, standard.translated(N, offset)?, own * power * shift.signum());
                    }
                    from = from.max(factor.numerator().past_roots(N)?);
                    include(&mut kernel.factors, standard, own * power);
                }
            }
        }
        Ok((kernel, multiplied(&rest)?, from))
    }

    pub fn ratio(&self) -> Result<Quotient> {
        multiplied(&self.factors)?.mul(&self.base)
    }

    pub fn value(&self, n: i64) -> Result<Quotient> {
        within_search("the index from which the recurrence holds", n as u64, (10, 1))?;
        let ratio = multiplied(&self.factors)?;
        (0..if self.factors.is_empty() { 0 } else { n })
            .try_fold(self.base.pow(n)?, |product, index| product.mul(&ratio.at(N, index)?))
    }

    /// This one times a power of the other.
    pub fn times(&self, other: &Self, power: i64) -> Result<Self> {
        let mut product =
            Self { base: self.base.mul(&other.base.pow(power)?)?, factors: self.factors.clone() };
        other
            .factors
            .iter()
            .for_each(|(factor, own)| include(&mut product.factors, factor.clone(), own * power));
        Ok(product)
    }

    /// The power of n! with which it grows.
    pub fn degree(&self) -> i64 {
        self.factors.iter().map(|(factor, power)| factor.degree(N) * power).sum()
    }
}

pub(super) fn include(powers: &mut Powers, factor: Quotient, power: i64) {
    match powers.iter_mut().find(|(own, _)| *own == factor) {
        Some((_, own)) => *own += power,
        None => powers.push((factor, power)),
    }
    powers.retain(|(_, power)| *power != 0);
}
