//! Irreducible factors of polynomials, over the rationals or modulo a small prime.

mod cyclotomic;
mod modular;
mod multivariate;
mod zassenhaus;

pub(crate) use cyclotomic::cyclotomic_order;

use super::{Polynomial, Variable};
use crate::base::{Error, ErrorKind, Limit, Result};
use crate::number::Number;
use crate::number::special::Field;

pub(crate) struct Factorisation {
    pub unit: Number,
    /// Ascending by degree, each with its power. Over the rationals they are primitive, with a positive highest term.
    pub factors: Vec<(Polynomial, i64)>,
}

impl Polynomial {
    pub fn is_rational(&self) -> bool {
        self.variables().modulus().is_none() && self.terms().all(|(_, value)| value.is_rational())
    }

    /// It must not be zero. One irrational factor that all its terms share goes into the unit.
    pub fn factorisation(&self) -> Result<Factorisation> {
        let mut factors = Vec::new();
        match self.variables().modulus() {
            Some(modulus) => factors = self.factors_modulo(modulus)?,
            None => match self.normalised()? {
                rational if rational.is_rational() => rational.gather_factors(&mut factors)?,
                _ => {
                    return Err(Error::new("only a polynomial with rational coefficients is factored")
                        .with_help("`roots` gives the roots of one of the second degree"));
                }
            },
        }
        let size = |factor: &Self| factor.terms().map(|(powers, _)| powers.total_degree()).max();
        factors.sort_by_cached_key(|(factor, _)| {
            let terms = factor
                .terms()
                .rev()
                .map(|(powers, value)| (std::cmp::Reverse(powers.clone()), value.lift().to_rational()));
            (size(factor), factor.term_count(), factor.variables().first(), terms.collect::<Vec<_>>())
        });
        self.with_factors(factors)
    }

    /// The same, except that with irrational coefficients only repeated and rational factors are split off.
    pub fn factors_or_whole(&self) -> Result<Factorisation> {
        let Some(variable) =
            self.variables().first().filter(|_| self.normalised().is_ok_and(|own| !own.is_rational()))
        else {
            return self.factorisation();
        };
        let mut factors = Vec::new();
        if self.variables().count() > 1 || self.variables().modulus().is_some() {
            return Ok(Factorisation { unit: Number::ONE, factors: vec![(self.clone(), 1)] });
        }
        for (part, power) in self.squarefree_parts(variable)? {
            let rational = part.rational_factor(variable)?;
            factors.extend(rational.factorisation()?.factors.into_iter().map(|(factor, _)| (factor, power)));
            factors.extend(Some((part.cofactor(&rational)?, power)).filter(|(rest, _)| rest.has(variable)));
        }
        self.with_factors(factors)
    }

    fn with_factors(&self, factors: Vec<(Self, i64)>) -> Result<Factorisation> {
        let divided = |unit: Number, (factor, power): &(Self, i64)| {
            unit.divide(&factor.highest_coefficient().pow(*power)?)
        };
        Ok(Factorisation { unit: factors.iter().try_fold(self.highest_coefficient(), divided)?, factors })
    }

    /// The greatest factor with rational coefficients, of a polynomial in one variable.
    pub fn rational_factor(&self, variable: Variable) -> Result<Self> {
        let mut parts: Vec<(Number, Self)> = Vec::new();
        for (powers, value) in self.terms() {
            for (unit, weight) in value.components() {
                let term = Self::monomial(weight, variable, powers[0]);
                match parts.iter_mut().find(|(own, _)| *own == unit) {
                    Some((_, part)) => *part = part.add(&term)?,
                    None => parts.push((unit, term)),
                }
            }
        }
        parts.iter().try_fold(Self::zero(), |common, (_, part)| common.gcd(part))
    }

    /// By Yun's algorithm, each with its power.
    fn squarefree_parts(&self, variable: Variable) -> Result<Vec<(Self, i64)>> {
        let repeated = self.gcd(&self.derivative(variable))?;
        let (mut rest, mut slope, mut parts) =
            (self.cofactor(&repeated)?, self.derivative(variable).cofactor(&repeated)?, Vec::new());
        while rest.has(variable) {
            let gap = slope.sub(&rest.derivative(variable))?;
            let part = rest.gcd(&gap)?;
            (rest, slope) = (rest.cofactor(&part)?, gap.cofactor(&part)?);
            parts.push((part, parts.len() as i64 + 1));
        }
        Ok(parts)
    }

    fn gather_factors(&self, factors: &mut Vec<(Self, i64)>) -> Result<()> {
        let Some(variable) = self.variables().iter().min_by_key(|variable| self.degree(*variable)) else {
            return Ok(());
        };
        let (content, zeros) = (self.content(variable)?, self.valuation(variable));
        content.gather_factors(factors)?;
        factors.extend((zeros > 0).then(|| (variable.into(), zeros)));
        let whole = self.cofactor(&content)?.shift(variable, -zeros)?;
        Limit::Search.check(whole.degree(variable) as u64 / 8).map_err(|_| too_hard())?;
        if whole.degree(variable) <= 1 {
            factors
                .extend(whole.has(variable).then(|| whole.standard()).transpose()?.map(|factor| (factor, 1)));
            return Ok(());
        }
        for (part, power) in whole.squarefree_parts(variable)? {
            for factor in part.standard()?.split(variable)? {
                factors.push((factor.standard()?, power));
            }
        }
        Ok(())
    }

    fn standard(&self) -> Result<Self> {
        let primitive = self.primitive()?;
        Ok(if primitive.highest_coefficient().is_negative() { primitive.neg() } else { primitive })
    }

    /// For one that is squarefree and has no content.
    fn split(&self, variable: Variable) -> Result<Vec<Self>> {
        match (self.degree(variable), self.variables().count()) {
            (0, _) => Ok(Vec::new()),
            (1, _) => Ok(vec![self.clone()]),
            (_, 1) => {
                let (mut factors, rest) = cyclotomic::split_off(self, variable)?;
                factors.extend(zassenhaus::factors(&rest, variable)?);
                Ok(factors)
            }
            _ => multivariate::factors(self, variable),
        }
    }

    fn factors_modulo(&self, modulus: &Number) -> Result<Vec<(Self, i64)>> {
        let prime = modulus.to_i64().filter(|prime| *prime < 1 << 32 && modulus.is_prime_modulus());
        let (Some(prime), None) = (prime, self.variables().second()) else {
            return Err(Error::new(
                "among residues, factoring needs one variable and a prime modulus below 2^32",
            ));
        };
        let variable = self.variables().first().unwrap_or(Variable::X);
        let words =
            self.to_dense(variable)?.iter().map(|value| value.lift().to_i64().unwrap_or(0) as u64).collect();
        let factors = modular::factors(Field::new(prime as u64), words)?.into_iter();
        factors.map(|(factor, power)| Ok((from_words(&factor, variable).modulo(modulus)?, power))).collect()
    }
}

fn from_words(words: &[u64], variable: Variable) -> Polynomial {
    Polynomial::from_dense(variable, words.iter().map(|word| Number::from(*word as i64)).collect())
}

fn too_hard() -> Error {
    Error::of_kind(
        ErrorKind::Limit,
        "this polynomial is too large to factor, or has too many factors modulo each prime",
    )
    .with_help(Limit::Search.how_to_raise())
}

/// Takes out of `parts` the smallest groups for which `is_factor` holds. Those that are left make one more factor.
fn recombine<T>(mut parts: Vec<T>, mut is_factor: impl FnMut(&[&T]) -> Result<bool>) -> Result<()> {
    const TRIALS_PER_UNIT: u64 = 2000;
    let (mut size, mut trials) = (1, 0);
    'sizes: while 2 * size <= parts.len() {
        let mut chosen: Vec<usize> = (0..size).collect();
        loop {
            trials += 1;
            crate::base::budget::poll()?;
            Limit::Search.check(trials / TRIALS_PER_UNIT).map_err(|_| too_hard())?;
            if is_factor(&chosen.iter().map(|place| &parts[*place]).collect::<Vec<_>>())? {
                chosen.iter().rev().for_each(|place| drop(parts.remove(*place)));
                continue 'sizes;
            }
            let Some(moved) = (0..size).rfind(|&at| chosen[at] < parts.len() - size + at) else { break };
            chosen[moved] += 1;
            (moved + 1..size).for_each(|at| chosen[at] = chosen[at - 1] + 1);
        }
        size += 1;
    }
    Ok(())
}
