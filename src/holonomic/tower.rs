//! A series as a quotient in generators that are as few and as plain as can be made.
//!
//! Sines, cosines, tangents and radicals become exponentials, and an exponential whose logarithmic derivative
//! depends on those of earlier ones becomes a product of their powers (Risch's structure theorem).

use petgraph::graphmap::DiGraphMap;

use super::{not_holonomic, series};
use crate::base::{Limit, Result, error::attempt};
use crate::number::Number;
use crate::poly::dependence::{Echelon, Vector, combination};
use crate::poly::differential::{DifferentialEquation, Effort, beyond_reach};
use crate::poly::{Polynomial, Quotient, Variable, all_roots};
use crate::series::{Presentation, Series};

/// An exponential stays a generator of its own rather than become a higher power or root of another.
const HIGHEST_POWER: i64 = 64;

pub(super) fn effort() -> Effort {
    let terms = 8 * Limit::Search.get() as usize;
    Effort { generators: terms / 16, terms, degree: 1 << 40, takes_irrationals: true }
}

pub(super) fn highest_order() -> usize {
    Limit::Search.get() as usize / 20
}

pub(super) struct Tower {
    pub field: Presentation,
    /// The generators that start with 1, and whose slope over themselves lacks them.
    pub exponentials: Vec<usize>,
    /// The generators that are gone, with their values.
    replaced: Vec<(Variable, Quotient)>,
}

/// The constant that `a` is times `b`, if it is a number.
fn number_ratio(a: &Quotient, b: &Quotient) -> Result<Option<Number>> {
    Ok(a.div(b)?.as_constant())
}

impl Tower {
    pub fn of(series: &Series) -> Result<Self> {
        let field = Presentation::of(series, effort(), &series::reading)?;
        let mut tower = Self { field, exponentials: Vec::new(), replaced: Vec::new() };
        for block in tower.blocks(&tower.field.value) {
            match block[..] {
                [only] => tower.straighten(only)?,
                [a, b] => tower.diagonalise([a, b])?,
                _ => {}
            }
        }
        for position in tower.blocks(&tower.field.value).concat() {
            tower.settle_algebraic(position)?;
        }
        tower.field.value = tower.rationalised(&tower.field.value)?;
        Ok(tower)
    }

    pub fn variable(&self) -> Variable {
        self.field.extension.variables[0]
    }

    pub fn symbol(&self, position: usize) -> Variable {
        self.field.extension.generators[position].symbol
    }

    pub fn slope(&self, position: usize) -> Option<&Quotient> {
        self.field.extension.generators[position].slopes[0].as_ref()
    }

    pub fn relation(&self, position: usize) -> Option<&Polynomial> {
        self.field.extension.generators[position].relation.as_ref()
    }

    pub fn generators_in(&self, value: &Quotient) -> Vec<usize> {
        self.field.extension.generators_in(value)
    }

    /// The generators that a value leads to, in groups that lead to one another. Each needs only earlier groups.
    pub fn blocks(&self, value: &Quotient) -> Vec<Vec<usize>> {
        let (mut graph, mut waiting) = (DiGraphMap::<usize, ()>::new(), self.generators_in(value));
        let mut seen = Vec::new();
        while let Some(position) = waiting.pop() {
            if !seen.contains(&position) {
                seen.push(graph.add_node(position));
                let parts = self
                    .slope(position)
                    .cloned()
                    .into_iter()
                    .chain(self.relation(position).cloned().map(Quotient::from));
                for needed in parts.flat_map(|part| self.generators_in(&part)) {
                    graph.add_edge(position, needed, ());
                    waiting.push(needed);
                }
            }
        }
        petgraph::algo::tarjan_scc(&graph)
    }

    fn replace(&mut self, values: &[(Variable, Quotient)]) -> Result<()> {
        self.replaced.extend_from_slice(values);
        self.field.replace(values)
    }

    /// The value without the generators that have gone since it was made.
    fn current(&self, value: &Quotient) -> Result<Quotient> {
        self.replaced
            .iter()
            .try_fold(value.clone(), |value, (symbol, image)| value.at(*symbol, image.clone()))
    }

    /// Where the slope is `a (g - r)` or `a (g - r) (g - s)` with numbers r and s, g is a quotient in an exponential.
    fn straighten(&mut self, position: usize) -> Result<()> {
        let (symbol, own) = (self.symbol(position), self.field.extension.own(position));
        let Some(slope) = self.slope(position).filter(|slope| !slope.denominator().has(symbol)).cloned()
        else {
            return Ok(());
        };
        let (degree, speed) = (slope.degree(symbol), slope.leading(symbol)?);
        let monic =
            if slope.is_zero() || !(1..=2).contains(&degree) { return Ok(()) } else { slope.div(&speed)? };
        if monic.variables() != symbol.into() || !monic.numerator().is_gaussian() {
            return Ok(());
        }
        let roots: Vec<Quotient> =
            all_roots(&monic.numerator().to_dense(symbol)?)?.into_iter().map(Quotient::from).collect();
        let (relation, count) = (self.relation(position).cloned(), self.field.extension.generators.len());
        let image = match &roots[..] {
            [root] if degree == 1 => self.exponential(&own.sub(root)?, &speed)?.map(|power| power.add(root)),
            [r, s] if relation.is_none() => {
                let power = self.exponential(&own.sub(r)?.div(&own.sub(s)?)?, &speed.mul(&r.sub(s)?)?)?;
                power.map(|power| r.sub(&s.mul(&power)?)?.div(&Quotient::from(1).sub(&power)?))
            }
            _ => None,
        };
        let Some(image) = image.transpose()? else { return Ok(()) };
        self.replace(&[(symbol, image.clone())])?;
        // A radical passes its relation on to the exponential that it has brought.
        let newest = self
            .generators_in(&image)
            .into_iter()
            .rfind(|new| *new >= count && self.relation(*new).is_none());
        if let Some((relation, newest)) = relation.zip(newest) {
            let relation = self.current(&relation.into())?.numerator().clone();
            self.field.extension.generators[newest].relation =
                relation.has(self.symbol(newest)).then_some(relation);
        }
        Ok(())
    }

    /// Where the slopes of two are one function times an affine map with numbers, both are sums of exponentials.
    fn diagonalise(&mut self, pair: [usize; 2]) -> Result<()> {
        let [f, g] = pair.map(|position| self.symbol(position));
        let (Some(first), Some(second)) = (self.slope(pair[0]).cloned(), self.slope(pair[1]).cloned()) else {
            return Ok(());
        };
        let speed = first.derivative(g)?;
        if speed.is_zero() || speed.has(f) || speed.has(g) {
            return Ok(());
        }
        let mut entries = Vec::new();
        for slope in [&first, &second] {
            if slope.denominator().has(f) || slope.denominator().has(g) {
                return Ok(());
            }
            for part in [slope.derivative(f)?, slope.derivative(g)?, slope.at(f, 0)?.at(g, 0)?] {
                entries.extend(number_ratio(&part, &speed)?.filter(Number::is_gaussian));
            }
        }
        // The second entry is 1, so (rate - d, 1) is a left eigenvector.
        let [a, _, p, c, d, q] = &entries[..] else { return Ok(()) };
        let rates = all_roots(&[&(a * d) - c, -&(a + d), Number::ONE])?;
        if rates.len() < 2 || rates.iter().any(Number::is_zero) {
            return Ok(());
        }
        let mut sums = Vec::new();
        for rate in &rates {
            let (weight, speed) = (rate - d, self.current(&speed)?);
            let constant = Quotient::from((&(&weight * p) + q).divide(rate)?);
            let mode = Quotient::from(f).scale(&weight).add(&g.into())?.add(&constant)?;
            let Some(power) = self.exponential(&mode, &speed.scale(rate))? else { return Ok(()) };
            sums.push(power.sub(&constant)?);
        }
        let sums = [self.current(&sums[0])?, self.current(&sums[1])?];
        let own = sums[0].sub(&sums[1])?.scale(&(&rates[0] - &rates[1]).inverse()?);
        let other = sums[0].sub(&own.scale(&(&rates[0] - d)))?;
        self.replace(&[(f, own), (g, other)])
    }

    /// A value with this logarithmic derivative, as its first term times powers of exponentials.
    fn exponential(&mut self, value: &Quotient, rate: &Quotient) -> Result<Option<Quotient>> {
        let Some(series) = attempt(self.field.series_of(value))? else { return Ok(None) };
        if series.variable() != self.variable() || series.pole()?.is_some() {
            return Ok(None);
        }
        let Some(first) = series.coefficient(0)?.to_series()?.exact()?.filter(|first| !first.is_zero())
        else {
            return Ok(None);
        };
        let mut product = first.clone();
        let Some(powers) = self.exponents(rate)? else {
            let position = self.add_exponential(series.div(&first.into())?, rate)?;
            return product.mul(&self.field.extension.own(position)).map(Some);
        };
        for (place, power) in powers.iter().enumerate() {
            let (mut position, (whole, root)) =
                (self.exponentials[place], power.word_fraction().unwrap_or((0, 1)));
            if root > 1 {
                let (old, share) = (position, Number::ratio(1, root));
                position = self
                    .add_exponential(self.field.values[old].pow(&share)?, &self.rate(old)?.scale(&share))?;
                self.exponentials.swap_remove(place);
                let (image, relation) =
                    (self.field.extension.own(position).pow(root)?, self.relation(old).cloned());
                self.replace(&[(self.symbol(old), image)])?;
                let relation = relation.map(|relation| self.current(&relation.into())).transpose()?;
                self.field.extension.generators[position].relation =
                    relation.map(|own| own.numerator().clone());
            }
            product = product.mul(&self.field.extension.own(position).pow(whole)?)?;
        }
        Ok(Some(product))
    }

    fn add_exponential(&mut self, series: Series, rate: &Quotient) -> Result<usize> {
        let position = self.field.add_generator(series)?;
        self.field.extension.generators[position].slopes[0] =
            Some(rate.mul(&self.field.extension.own(position))?);
        self.exponentials.push(position);
        Ok(position)
    }

    /// The logarithmic derivative of an exponential.
    pub fn rate(&self, position: usize) -> Result<Quotient> {
        self.slope(position).ok_or_else(beyond_reach)?.div(&self.field.extension.own(position))
    }

    /// Small rational numbers with which the rates of the exponentials add up to this one.
    fn exponents(&self, rate: &Quotient) -> Result<Option<Vec<Number>>> {
        let rates = self.exponentials.iter().map(|position| self.rate(*position)).chain([Ok(rate.clone())]);
        let rates = rates.collect::<Result<Vec<_>>>()?;
        let common = Quotient::from(Quotient::common_denominator(&rates)?);
        let whole = rates.iter().map(|rate| rate.mul(&common)).collect::<Result<Vec<_>>>()?;
        let variables = whole.iter().fold(common.variables(), |all, one| all.merged(one.variables()));
        let (mut units, mut vectors) = (Vec::new(), Vec::new());
        for polynomial in whole.iter().map(Quotient::numerator) {
            let mut vector = Vector::new();
            for (powers, value) in polynomial.terms_in(variables).iter() {
                for (unit, weight) in value.components() {
                    units.extend((!units.contains(&unit)).then(|| unit.clone()));
                    vector
                        .insert((powers.to_vec(), units.iter().position(|own| *own == unit)), weight.into());
                }
            }
            vectors.push(vector);
        }
        let target = vectors.pop().unwrap_or_default();
        let is_small = |number: &Number| {
            number.word_fraction().is_some_and(|(above, below)| above.abs().max(below) <= HIGHEST_POWER)
        };
        Ok(combination(vectors, target)?
            .and_then(|powers| powers.iter().map(|power| power.as_constant().filter(is_small)).collect()))
    }

    /// Keeps the factor of a relation that is zero, and takes the slope from that.
    fn settle_algebraic(&mut self, position: usize) -> Result<()> {
        let (Some(relation), symbol) = (self.relation(position).cloned(), self.symbol(position)) else {
            return Ok(());
        };
        let mut kept = Polynomial::one();
        for (factor, _) in
            attempt(relation.factors_or_whole())?.map_or(vec![(relation, 1)], |found| found.factors)
        {
            if !self.field.is_seen_nonzero(&factor)? {
                kept = kept.mul(&factor)?;
            }
        }
        let along = kept.derivative(symbol);
        if !self.field.is_seen_nonzero(&along)? {
            return Ok(());
        }
        if kept.degree(symbol) == 1 {
            self.exponentials.retain(|own| *own != position);
            return self.replace(&[(symbol, Quotient::new(kept.coefficient(symbol, 0).neg(), along)?)]);
        }
        let generator = &mut self.field.extension.generators[position];
        generator.relation = None;
        let earlier = generator.slopes[0].replace(0.into());
        let slope = attempt(self.field.extension.derivative(&kept.clone().into(), 0))?
            .map(|held| held.div(&along.neg().into()))
            .transpose()?;
        // Powers are lowered only by a relation whose leading coefficient has no generator.
        let lead = kept.leading(symbol);
        if !self.generators_in(&lead.clone().into()).is_empty() && self.field.is_seen_nonzero(&lead)? {
            kept = self.rationalised(&Quotient::new(kept, lead)?)?.numerator().clone();
        }
        self.field.extension.generators[position].relation = Some(kept);
        let slope = if self.exponentials.contains(&position) {
            earlier
        } else {
            slope.or(earlier).map(|slope| self.rationalised(&slope)).transpose()?
        };
        self.field.extension.generators[position].slopes[0] = slope;
        Ok(())
    }

    /// The same value, with no algebraic generator in its denominator where that can be had.
    pub fn rationalised(&self, value: &Quotient) -> Result<Quotient> {
        let mut value = self.field.extension.simplified(value)?;
        for position in self.blocks(&value).concat().into_iter().rev() {
            let (Some(relation), symbol) = (self.relation(position), self.symbol(position)) else { continue };
            if value.denominator().has(symbol)
                && let Some(inverse) = attempt(value.denominator().inverse_modulo(relation, symbol))?
                && self.field.is_seen_nonzero(inverse.denominator())?
            {
                value = self.field.extension.simplified(&inverse.mul(&value.numerator().clone().into())?)?;
            }
        }
        Ok(value)
    }

    pub fn as_quotient(&self) -> Option<Quotient> {
        self.generators_in(&self.field.value).is_empty().then(|| self.field.value.clone())
    }

    /// Refuses a value with a generator whose derivative is not known.
    pub fn check_slopes(&self, value: &Quotient) -> Result<()> {
        match self.blocks(value).concat().iter().all(|position| self.slope(*position).is_some()) {
            true => Ok(()),
            false => Err(self.field.obstacle.clone().unwrap_or_else(beyond_reach)),
        }
    }

    pub fn equation(&self) -> Result<DifferentialEquation> {
        self.equation_of(&self.field.value, highest_order())
    }

    pub fn equation_of(&self, value: &Quotient, highest: usize) -> Result<DifferentialEquation> {
        self.check_slopes(value)?;
        let divides = |position: usize| {
            let (symbol, below) = (self.symbol(position), value.denominator());
            let is_constant = self.slope(position).is_some_and(Quotient::is_zero);
            self.relation(position).is_none()
                && !is_constant
                && (below.degree(symbol) > below.valuation(symbol) || !self.exponentials.contains(&position))
        };
        if self.generators_in(&value.denominator().clone().into()).into_iter().any(divides) {
            return Err(not_holonomic("the form of this series, which divides by a transcendental one"));
        }
        self.field.extension.differential_equation(value, highest)?.ok_or_else(|| {
            crate::base::Error::new(format!("no linear differential equation of order up to {highest} follows from the form of this series"))
                .with_help("`guess` looks for a law in the terms, without a proof")
        })
    }

    /// The coefficients of a polynomial that has the value as a root, if all its generators are algebraic.
    pub fn algebraic_equation(&self, value: &Quotient) -> Result<Option<Vec<Polynomial>>> {
        let positions = self.blocks(value).concat();
        if positions.iter().any(|position| self.relation(*position).is_none()) {
            return Ok(None);
        }
        let (mut echelon, mut power) = (Echelon::new(), Quotient::from(1));
        for _ in 0..=highest_order() {
            if !self.generators_in(&power.denominator().clone().into()).is_empty() {
                break;
            }
            if let Some(factors) = echelon.insert(self.field.extension.by_generators(&power)?)? {
                return Quotient::cleared(&factors).map(Some);
            }
            power = self.field.extension.simplified(&power.mul(value)?)?;
        }
        Ok(None)
    }
}
