//! Solutions that are sums of hypergeometric terms (Petkovsek, van Hoeij), perhaps times harmonic numbers.

use crate::base::{Result, error::attempt};
use crate::holonomic::hypergeometric::{Kernel, include, monic_factors, standard_shift};
use crate::holonomic::operator::{Operator, linear};
use crate::holonomic::rational_solutions::solutions;
use crate::holonomic::{Holonomic, N, within_search};
use crate::number::Number;
use crate::poly::dependence::{combination, dense_vector};
use crate::poly::{Quotient, Variable, all_roots};

const HIGHEST_STEP: i64 = 4;
const HIGHEST_ORDER: i64 = 6;
/// Harmonic numbers are looked for while the operator's order, times the kinds of their products, is within this.
const MOST_HARMONIC_WORK: usize = 100;

/// The sum of `1/k^order` up to `step*n`.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::holonomic) struct Harmonic {
    pub step: i64,
    pub order: i64,
}

/// The product of the three.
pub(in crate::holonomic) struct Part {
    pub kernel: Kernel,
    pub weight: Quotient,
    /// With repeats.
    pub harmonics: Vec<Harmonic>,
}

impl Harmonic {
    fn symbol(self) -> Variable {
        Variable::auxiliary("harmonic", (self.step * (HIGHEST_ORDER + 1) + self.order) as usize)
    }

    /// What it gains from this index to one so much later.
    fn gain(self, index: &Quotient, steps: i64) -> Result<Quotient> {
        let term = |k: i64| index.scale(&self.step.into()).add(&k.into())?.pow(-self.order);
        (1..=steps * self.step).try_fold(Quotient::from(0), |sum, k| sum.add(&term(k)?))
    }
}

/// The classes of the linear factors of a coefficient, with their powers.
fn classes(coefficient: &crate::poly::Polynomial) -> Result<Vec<(Quotient, i64)>> {
    let mut classes = Vec::new();
    for (factor, power) in monic_factors(coefficient)?.into_iter().filter(|(factor, _)| factor.degree(N) == 1)
    {
        include(&mut classes, standard_shift(&factor)?.0, power);
    }
    Ok(classes)
}

/// Each kernel that a solution may have. Its factors divide the first and last coefficients, and its growth
/// lies on an edge of the Newton polygon.
fn kernels(operator: &Operator) -> Result<Vec<Kernel>> {
    let (above, below) = (classes(&operator.0[0])?, classes(operator.leading())?);
    let most = |side: &[(Quotient, i64)], class: &Quotient| {
        side.iter().find(|(own, _)| own == class).map_or(0, |(_, power)| *power)
    };
    let mut choices = vec![Kernel::geometric(1.into())];
    for (class, _) in above.iter().chain(below.iter().filter(|(class, _)| most(&above, class) == 0)) {
        let single = Kernel { base: 1.into(), factors: vec![(class.clone(), 1)] };
        let powers = || -most(&below, class)..=most(&above, class);
        within_search(
            "the number of terms that might solve this",
            (choices.len() * powers().count()) as u64,
            (20, 1),
        )?;
        choices = choices
            .iter()
            .flat_map(|choice| powers().map(|power| choice.times(&single, power)))
            .collect::<Result<_>>()?;
    }
    choices.sort_by_key(|choice| choice.factors.iter().map(|(_, power)| power.abs()).sum::<i64>());
    let mut kernels = Vec::new();
    for (rate, roots) in operator.edges()?.into_iter().rev() {
        for (factor, _) in monic_factors(&roots)? {
            let bases = match factor.degree(N) {
                1 => vec![factor.at(N, 0)?.neg()],
                2 if factor.variables() == N.into() => all_roots(&factor.numerator().to_dense(N)?)?
                    .into_iter()
                    .rev()
                    .map(Quotient::from)
                    .collect(),
                _ => Vec::new(),
            };
            for base in bases {
                let fitting = choices.iter().filter(|choice| Number::from(choice.degree()) == rate);
                kernels.extend(fitting.map(|choice| Kernel { base: base.clone(), ..choice.clone() }));
            }
        }
    }
    Ok(kernels)
}

/// The products of harmonic numbers that the singular points suggest, the longest first.
fn harmonic_products(operator: &Operator) -> Result<Vec<Vec<Harmonic>>> {
    let mut all = vec![Harmonic { step: 1, order: 1 }];
    for (class, power) in classes(operator.leading())?.into_iter().chain(classes(&operator.0[0])?) {
        let step =
            class.at(N, 0)?.as_constant().and_then(|offset| offset.word_fraction()).map(|(_, below)| below);
        for step in step.filter(|step| *step <= HIGHEST_STEP).into_iter().flat_map(|step| [1, step]) {
            for order in 1..=power.min(HIGHEST_ORDER) {
                all.extend((!all.contains(&Harmonic { step, order })).then_some(Harmonic { step, order }));
            }
        }
    }
    let (mut products, mut longest) = (vec![Vec::new()], vec![(Vec::new(), 0)]);
    for length in 1..operator.order().min(4) {
        let longer = |(product, last): &(Vec<Harmonic>, usize)| {
            (*last..all.len()).map(|next| ([&product[..], &[all[next]]].concat(), next)).collect::<Vec<_>>()
        };
        longest = longest.iter().flat_map(longer).collect();
        longest.retain(|(product, _)| length == 1 || product.iter().map(|own| own.order).sum::<i64>() <= 3);
        products.extend(longest.iter().map(|(product, _)| product.clone()));
    }
    products.reverse();
    Ok(products)
}

/// The coefficient of a product of harmonic numbers.
fn coefficient(value: &Quotient, product: &[Harmonic], all: &[Harmonic]) -> Result<Quotient> {
    all.iter().try_fold(value.clone(), |rest, own| {
        rest.coefficient(own.symbol(), product.iter().filter(|other| *other == own).count() as i64)
    })
}

/// The solutions that are polynomials in the harmonic numbers. Each coefficient, from the highest down, solves
/// the same recurrence with a right side from those before.
fn harmonic_solutions(
    coefficients: &[Quotient],
    products: &[Vec<Harmonic>],
    all: &[Harmonic],
) -> Result<Vec<Quotient>> {
    let image = |value: &Quotient| {
        (0..).zip(coefficients).try_fold(Quotient::from(0), |sum, (shift, weight)| {
            let moved = all
                .iter()
                .map(|own| Ok((own.symbol(), own.gain(&N.into(), shift)?.add(&own.symbol().into())?)));
            sum.add(
                &value
                    .substitute(&moved.chain([Ok((N, linear(1, shift)?))]).collect::<Result<Vec<_>>>()?)?
                    .mul(weight)?,
            )
        })
    };
    let mut found: Vec<Quotient> = Vec::new();
    for product in products {
        let sides = found
            .iter()
            .map(|own| Ok(coefficient(&image(own)?, product, all)?.neg()))
            .collect::<Result<Vec<_>>>()?;
        let monomial =
            product.iter().try_fold(Quotient::from(1), |monomial, own| monomial.mul(&own.symbol().into()))?;
        let extended = solutions(coefficients, &sides, N)?.into_iter().map(|solution| {
            found
                .iter()
                .zip(&solution.weights)
                .try_fold(solution.value.mul(&monomial)?, |sum, (own, weight)| sum.add(&own.mul(weight)?))
        });
        found = extended.collect::<Result<_>>()?;
    }
    Ok(found)
}

/// Parts that add up to the sequence, and the index from which they do.
pub(in crate::holonomic) fn parts(sequence: &Holonomic) -> Result<Option<(Vec<Part>, i64)>> {
    let (operator, mut twisted, mut basis) = (&sequence.operator, Vec::new(), Vec::new());
    let size = (operator.order() as u64 + 1) * (operator.degree() as u64 + 1);
    within_search("the recurrence in which to look for a closed form", size, (1, 1))?;
    let candidates = match operator.order() {
        0 => Vec::new(),
        1 => vec![
            Kernel::of_ratio(&vec![(operator.0[0].neg().into(), 1), (operator.0[1].clone().into(), -1)])?.0,
        ],
        _ => kernels(operator)?,
    };
    for kernel in
        candidates.into_iter().filter(|kernel| kernel.factors.iter().all(|(factor, _)| factor.degree(N) == 1))
    {
        let (mut ratio, mut coefficients) = (Quotient::from(1), Vec::new());
        for (shift, coefficient) in (0..).zip(operator.quotients()) {
            coefficients.push(coefficient.mul(&ratio)?);
            ratio = ratio.mul(&kernel.ratio()?.translated(N, shift)?)?;
        }
        let found = solutions(&coefficients, &[], N)?;
        twisted.extend((!found.is_empty()).then(|| (kernel.clone(), coefficients)));
        basis.extend(found.into_iter().map(|solution| (kernel.clone(), solution.value)));
        if basis.len() == operator.order() {
            break;
        }
    }
    if let Some(found) = matched(sequence, &basis, &[Vec::new()], &[])? {
        return Ok(Some(found));
    }
    let mut products = harmonic_products(operator)?;
    while products.len() * operator.order() > MOST_HARMONIC_WORK || operator.order() > 7 {
        let longest = products[0].len();
        if longest <= 1 {
            return Ok(None);
        }
        products.retain(|product| product.len() < longest);
    }
    let all: Vec<_> =
        products.iter().filter(|product| product.len() == 1).map(|product| product[0]).collect();
    basis.clear();
    for (kernel, coefficients) in &twisted {
        let found = attempt(harmonic_solutions(coefficients, &products, &all))?.unwrap_or_default();
        basis.extend(found.into_iter().map(|value| (kernel.clone(), value)));
    }
    matched(sequence, &basis, &products, &all)
}

/// The combination of solutions that agrees with the sequence in as many terms as its order.
fn matched(
    sequence: &Holonomic,
    basis: &[(Kernel, Quotient)],
    products: &[Vec<Harmonic>],
    all: &[Harmonic],
) -> Result<Option<(Vec<Part>, i64)>> {
    let from = basis.iter().try_fold(sequence.from, |from, (_, value)| {
        value.denominator().past_roots(N).map(|own| from.max(own))
    })?;
    let mut columns = Vec::new();
    for (kernel, value) in basis {
        let term = |n: i64| {
            let values = all
                .iter()
                .filter(|own| value.has(own.symbol()))
                .map(|own| Ok((own.symbol(), own.gain(&0.into(), n)?)));
            value
                .substitute(&values.chain([Ok((N, n.into()))]).collect::<Result<Vec<_>>>()?)?
                .mul(&kernel.value(n)?)
        };
        columns.push(dense_vector(
            (from..from + sequence.order() as i64).map(term).collect::<Result<Vec<_>>>()?,
        ));
    }
    let Some(factors) = combination(columns, dense_vector(sequence.run(from, sequence.order())?))? else {
        return Ok(None);
    };
    let mut parts = Vec::new();
    let scaled: Vec<_> = basis.iter().zip(&factors).collect();
    for group in scaled.chunk_by(|a, b| a.0.0 == b.0.0) {
        let sum = group
            .iter()
            .try_fold(Quotient::from(0), |sum, ((_, value), factor)| sum.add(&value.mul(factor)?))?;
        for product in products {
            let weight = coefficient(&sum, product, all)?;
            parts.extend((!weight.is_zero()).then(|| Part {
                kernel: group[0].0.0.clone(),
                weight,
                harmonics: product.clone(),
            }));
        }
    }
    Ok(Some((parts, from)))
}
