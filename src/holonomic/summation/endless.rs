//! Endless sums of numbers. A hypergeometric term is a difference plus multiples of terms with known sums.

use std::cmp::Ordering;

use crate::base::{Error, Result, error::attempt};
use crate::holonomic::asymptotics::{Tendency, tendency};
use crate::holonomic::closure::Ring;
use crate::holonomic::closure::whole_line;
use crate::holonomic::hypergeometric::{Kernel, monic_factors, standard_shift};
use crate::holonomic::operator::linear;
use crate::holonomic::rational_solutions::solutions;
use crate::holonomic::{Expression, Holonomic, Kind, N, open_index, within_search};
use crate::number::Number;
use crate::poly::{Quotient, Variable, all_roots};

fn diverges() -> Error {
    Error::new("this sum diverges")
        .with_help("give it an upper limit; with `n` as that, it may have a closed form")
}

fn no_value() -> Error {
    Error::new("this sum converges, but no exact value is known for it")
        .with_help("give it an upper limit, and `approx` shows the digits of that partial sum")
}

/// How the size of a number compares with 1.
fn against_one(number: &Number) -> Result<Ordering> {
    (number * &number.conj()).order(&Number::ONE)
}

/// The sum of the terms from 0 on. `None` where the methods do not apply.
pub(crate) fn endless_sum(term: &Expression) -> Result<Option<Number>> {
    let period = term.period(N);
    within_search("the period", period as u64, (1, 20))?;
    if period > 1 {
        // Grouping keeps the sum only if the terms tend to zero, which is sure where each class converges.
        let classes = (0..period).map(|class| endless_sum(&term.section(period, class)?));
        let sums = attempt(classes.collect::<Result<Option<Vec<_>>>>())?.flatten();
        return Ok(sums.map(|sums| sums.iter().fold(Number::ZERO, |sum, one| &sum + one)));
    }
    let mut ring = Ring::new(Default::default());
    let Some(element) = attempt(ring.element(term))? else { return of_powers(term) };
    if element.keys().any(|monomial| !monomial.atoms.is_empty()) {
        return by_generating_function(&Holonomic::of(term)?)?
            .map_or_else(|| by_partial_sums(term), |sum| Ok(Some(sum)));
    }
    within_search("the index from which the recurrence holds", ring.from as u64, (10, 1))?;
    let Some(early) =
        (0..ring.from).map(|n| Ok(term.term(n)?.as_constant())).collect::<Result<Option<Vec<_>>>>()?
    else {
        return Ok(None);
    };
    let parts = element.iter().map(|(monomial, weight)| Part::new(&ring.kernels[monomial.kernel], weight));
    let Some(parts) = parts.collect::<Option<Vec<_>>>() else { return Ok(None) };
    let divergent: Vec<_> = parts
        .iter()
        .filter_map(|part| part.converges().map(|converges| (!converges).then_some(part)).transpose())
        .collect::<Result<_>>()?;
    // Parts with different bases or factorials cannot cancel.
    let is_alone = |part: &&Part| {
        divergent
            .iter()
            .filter(|other| other.base == part.base && other.kernel.degree() == part.kernel.degree())
            .count()
            == 1
    };
    match &divergent[..] {
        [] => {}
        all if all.iter().all(is_alone) => return Err(diverges()),
        _ => return Ok(None),
    }
    let tails = parts.iter().map(|part| part.tail(ring.from)).collect::<Result<Vec<_>>>()?;
    Ok(Some(early.iter().chain(&tails).fold(Number::ZERO, |sum, one| &sum + one)))
}

/// A multiple of a fractional power of `n + c`.
fn of_powers(term: &Expression) -> Result<Option<Number>> {
    let (mut weight, mut power, mut line) = (Number::ONE, Number::ZERO, None);
    for factor in term.factors() {
        let (mut base, mut exponent) = (factor, Number::ONE);
        while let Kind::Power(inner, own) = base.clone().kind()
            && let Some(own) = own.as_number().filter(Number::is_real)
        {
            (base, exponent) = (inner.clone(), &exponent * &own);
        }
        match (base.as_number(), whole_line(&base)) {
            (Some(number), _) => weight = &weight * &number.power(&exponent)?,
            (_, Some((1, first @ 1..))) if *line.get_or_insert(first) == first => power = &power + &exponent,
            _ => return Ok(None),
        }
    }
    let Some(first) = line else { return Ok(None) };
    if (&power + &Number::ONE).sign()?.is_ge() {
        return Err(diverges());
    }
    within_search("the index from which the recurrence holds", first as u64, (1, 1))?;
    Ok(Some(
        &weight * &(&(-&power).zeta()? - &crate::number::special::harmonic(&(first - 1).into(), &-&power)?),
    ))
}

/// The limit of the closed form of the partial sums.
fn by_partial_sums(term: &Expression) -> Result<Option<Number>> {
    let k = open_index(0);
    let partial = Expression::indexed(true, k, [0.into(), N.into(), term.at(N, k.into())?])?;
    match attempt(Holonomic::of(&partial).and_then(|sums| tendency(&sums)))?.flatten() {
        Some(Tendency::To(limit)) => Ok(Some(limit)),
        Some(Tendency::Nowhere) => Err(diverges()),
        None => Ok(None),
    }
}

fn by_generating_function(sequence: &Holonomic) -> Result<Option<Number>> {
    let x = Variable::X;
    let Some(quotient) =
        sequence.generating_function(x, 0)?.filter(|own| own.variables().without(x).is_empty())
    else {
        return Ok(None);
    };
    for pole in all_roots(&quotient.denominator().to_dense(x)?)? {
        if against_one(&pole)?.is_le() {
            return Err(diverges());
        }
    }
    Ok(quotient.at(x, 1)?.as_constant())
}

/// A kernel times a quotient, without symbols.
struct Part<'a> {
    kernel: &'a Kernel,
    base: Number,
    weight: &'a Quotient,
}

impl<'a> Part<'a> {
    fn new(kernel: &'a Kernel, weight: &'a Quotient) -> Option<Self> {
        let mut all = kernel.factors.iter().map(|(factor, _)| factor).chain([weight]);
        all.all(|part| part.variables().without(N).is_empty()).then_some(Self {
            kernel,
            base: kernel.base.as_constant()?,
            weight,
        })
    }

    /// The power of `n` with which the kernel grows, beside its factorials and its base.
    fn power(&self) -> Result<Number> {
        self.kernel.factors.iter().try_fold(Number::ZERO, |sum, (factor, power)| {
            let degree = factor.degree(N);
            let second = factor.coefficient(N, degree - 1)?.as_constant().unwrap_or(Number::ZERO);
            Ok(&sum + &(&(&second.re() - &degree.into()) * &(*power).into()))
        })
    }

    /// Whether the kernel times `n` to this degree tends to zero.
    fn decays(&self, degree: i64) -> Result<bool> {
        let order = self.kernel.degree().cmp(&0).then(against_one(&self.base)?);
        Ok(order.then((&self.power()? + &degree.into()).sign()?).is_lt())
    }

    /// Gauss's test.
    fn converges(&self) -> Result<bool> {
        self.decays(self.weight.degree(N) + i64::from(self.base.is_one()))
    }

    /// The sum from this index on.
    fn tail(&self, from: i64) -> Result<Number> {
        let known = self.known_sums()?;
        let sides: Vec<_> = known.iter().map(|(term, _)| term.clone()).chain([self.weight.clone()]).collect();
        let found = solutions(&[(-1).into(), self.kernel.ratio()?], &sides, N)?;
        let solution =
            found.into_iter().find(|own| !own.weights[known.len()].is_zero()).ok_or_else(no_value)?;
        let number = |value: Quotient| value.as_constant().ok_or_else(no_value);
        let start = from.max(solution.value.denominator().past_roots(N)?);
        let term = |weight: &Quotient, n: i64| number(weight.at(N, n)?.mul(&self.kernel.value(n)?)?);
        let partial = |weight: &Quotient, first: i64| {
            (first..start).try_fold(Number::ZERO, |sum, n| term(weight, n).map(|term| &sum + &term))
        };
        let limit = match solution.value.degree(N) {
            degree if solution.value.is_zero() || self.decays(degree)? => Number::ZERO,
            0 if self.kernel.is_one() => number(solution.value.leading(N)?)?,
            _ => return Err(no_value()),
        };
        let mut sum = &limit - &term(&solution.value, start)?;
        for ((own, total), weight) in
            known.iter().zip(&solution.weights).filter(|(_, weight)| !weight.is_zero())
        {
            sum = &sum - &(&number(weight.clone())? * &(total - &partial(own, 0)?));
        }
        Ok(&sum + &partial(self.weight, from)?)
    }

    /// Quotients whose products with the kernel have known sums from 0 on. Where the base is 1, a sum of
    /// `1/(n + c)` is given without the logarithm of its upper limit, which cancels in any sum that converges.
    fn known_sums(&self) -> Result<Vec<(Quotient, Number)>> {
        let (z, one, half) = (&self.base, Quotient::from(1), Number::ratio(1, 2));
        let offset = |factor: &Quotient| {
            factor.at(N, 0).ok()?.as_constant().filter(|own| factor.degree(N) == 1 && own.is_rational())
        };
        let classes = self.kernel.factors.iter().map(|(factor, power)| Some((offset(factor)?, *power)));
        let Some(mut classes) = classes.collect::<Option<Vec<_>>>() else { return Ok(Vec::new()) };
        classes.sort_by_key(|(offset, _)| offset.to_rational());
        let root = || z.power(&half);
        Ok(match &classes[..] {
            [] => {
                let mut known = Vec::new();
                for (factor, power) in monic_factors(self.weight.denominator())? {
                    let Some(offset) = offset(&standard_shift(&factor)?.0) else { continue };
                    for power in 1..=power {
                        known.extend(
                            lerch(z, power, &offset)?
                                .map(|sum| Ok::<_, Error>((linear(1, offset.clone())?.pow(-power)?, sum)))
                                .transpose()?,
                        );
                    }
                }
                known
            }
            [(whole, -1)] if whole.is_one() => vec![(one, z.exp()?)],
            [(top, 1), (whole, -1)] if whole.is_one() && !z.is_one() => {
                vec![(one, (&Number::ONE - z).power(&-top)?)]
            }
            [(middle, -1), (whole, -1)] if *middle == half && whole.is_one() => {
                let twice = &root()? * &2.into();
                vec![(one, twice.cosh()?), (linear(2, 1)?.pow(-1)?, twice.sinh()?.divide(&twice)?)]
            }
            [(middle, -1), (whole, 1)]
                if *middle == half && whole.is_one() && z.is_positive() && against_one(z)?.is_lt() =>
            {
                vec![(
                    linear(2, 1)?.pow(-1)?,
                    root()?.asin()?.divide(&(z * &(&Number::ONE - z)).power(&half)?)?,
                )]
            }
            _ => Vec::new(),
        })
    }
}

/// The sum of `z^n/(n + offset)^power` from 0 on, for an offset above 0 and up to 1, where it is known.
fn lerch(z: &Number, power: i64, offset: &Number) -> Result<Option<Number>> {
    let (half, two) = (Number::ratio(1, 2), Number::from(2));
    Ok(match (z.to_i64(), power) {
        (Some(1), 1) => Some(-&digamma(offset)?),
        (Some(1), _) if offset.is_one() => Some(Number::from(power).zeta()?),
        (Some(1), _) if *offset == half => {
            Some(&Number::from(power).zeta()? * &(&two.pow(power)? - &Number::ONE))
        }
        (Some(1), _) => None,
        (Some(-1), _) => {
            let [even, odd] = [offset.clone(), offset + &Number::ONE]
                .map(|start| lerch(&Number::ONE, power, &(&start * &half)));
            even?.zip(odd?).map(|(even, odd)| (&even - &odd).divide(&two.pow(power)?)).transpose()?
        }
        (_, 1) if offset.is_one() && z.is_real() => Some((&Number::ONE - z).log()?.divide(&-z)?),
        (_, 1) if *offset == half && z.is_real() => {
            let root = if z.sign()?.is_lt() { -z } else { z.clone() }.power(&half)?;
            let twice = if z.sign()?.is_lt() {
                &root.atan()? * &two
            } else {
                (&Number::ONE + &root).divide(&(&Number::ONE - &root))?.log()?
            };
            Some(twice.divide(&root)?)
        }
        _ => None,
    })
}

/// Gauss's formula for the digamma function at a fraction above 0 and up to 1, plus Euler's constant.
fn digamma(fraction: &Number) -> Result<Number> {
    if fraction.is_one() {
        return Ok(Number::ZERO);
    }
    let parts = Number::from(fraction.denominator().into_owned());
    let (count, angle) = (parts.to_i64().unwrap_or(i64::MAX), &Number::pi() * fraction);
    within_search("the period", count as u64, (1, 20))?;
    let cotangent = angle.cos()?.divide(&angle.sin()?)?;
    let first = &-&(&parts * &2.into()).log()? - &(&(&Number::pi() * &cotangent) * &Number::ratio(1, 2));
    (1..=(count - 1) / 2).try_fold(first, |sum, k| {
        let sine = (&Number::pi() * &Number::ratio(k, count)).sin()?;
        Ok(&sum + &(&(&(&angle * &(2 * k).into()).cos()? * &2.into()) * &sine.log()?))
    })
}
