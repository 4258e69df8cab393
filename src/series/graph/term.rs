//! A coefficient over a factorial. Exponential series keep whole numerators this way.

use crate::base::Result;
use crate::number::{Number, Scaled, integer, special};
use crate::poly::Variables;
use crate::series::Coefficient;
use crate::series::residues::late_residue;

pub(in crate::series) type Term = Scaled<Coefficient>;

impl Term {
    pub(in crate::series) const ZERO: Term = Scaled { value: Coefficient::ZERO, factorial: 0 };

    pub(in crate::series) fn is_zero(&self) -> bool {
        self.value.is_zero()
    }

    pub(in crate::series) fn is_pending(&self) -> bool {
        self.value.is_pending()
    }

    /// The same term, written over `factorial!`.
    pub(in crate::series) fn over_factorial(self, factorial: u32) -> Result<Term> {
        if self.is_zero() {
            return Ok(Self::ZERO);
        }
        let (from, to) = (u64::from(self.factorial.max(1)), u64::from(factorial.max(1)));
        let value = match from.cmp(&to) {
            std::cmp::Ordering::Equal => self.value,
            std::cmp::Ordering::Less => self.value.scale(&integer::range_product(from + 1, to).into()),
            std::cmp::Ordering::Greater => {
                self.value.div(&Number::from(integer::range_product(to + 1, from)).into())?
            }
        };
        Ok(Scaled { value, factorial })
    }

    pub(in crate::series) fn into_coefficient(self) -> Result<Coefficient> {
        Ok(self.over_factorial(0)?.value)
    }

    pub(in crate::series) fn map(
        &self,
        linear: impl FnOnce(&Coefficient) -> Result<Coefficient>,
    ) -> Result<Term> {
        Ok(Scaled { value: linear(&self.value)?, factorial: self.factorial })
    }

    pub(in crate::series) fn scale(&self, factor: &Number) -> Term {
        Scaled { value: self.value.scale(factor), factorial: self.factorial }
    }

    pub(in crate::series) fn times(self, n: i64) -> Term {
        if n > 1 && i64::from(self.factorial) == n {
            return Scaled { value: self.value, factorial: self.factorial - 1 };
        }
        self.scale(&n.into())
    }

    /// Reduced, if the coefficients of these variables are residues.
    #[inline]
    pub(in crate::series) fn in_ring(self, variables: Variables) -> Result<Term> {
        match variables.modulus() {
            Some(modulus) => self.into_coefficient()?.modulo(modulus).map(Term::plain),
            None if self.value.modulus().is_some() => Err(late_residue()),
            None => Ok(self),
        }
    }

    /// Among residues, not even zero can be divided by a number that has no inverse.
    pub(in crate::series) fn over(self, n: i64, variables: Variables) -> Result<Term> {
        if let Some(modulus) = variables.modulus() {
            return Ok(self.scale(&Number::from(n).modulo(modulus)?.inverse()?));
        }
        if n > 2 && i64::from(self.factorial) + 1 == n {
            return Ok(Scaled { value: self.value, factorial: self.factorial + 1 });
        }
        self.map(|value| value.div(&n.into()))
    }

    pub(in crate::series) fn add(self, other: Term) -> Result<Term> {
        if self.is_zero() || other.is_zero() {
            return Ok(if self.is_zero() { other } else { self });
        }
        let factorial = self.factorial.max(other.factorial);
        let value = self.over_factorial(factorial)?.value.add(&other.over_factorial(factorial)?.value)?;
        Ok(Scaled { value, factorial })
    }

    /// The sum of the products of the pairs.
    pub(in crate::series) fn dot(mut pairs: Vec<(Term, Term)>) -> Result<Term> {
        pairs.retain(|(a, b)| !a.is_zero() && !b.is_zero());
        let factorial = pairs.iter().map(|(a, b)| a.factorial + b.factorial).max().unwrap_or(0);
        let mut aligned = Vec::with_capacity(pairs.len());
        for (a, b) in pairs {
            if factorial == 0 {
                aligned.push((a.value, b.value));
                continue;
            }
            let joint = a.factorial + b.factorial;
            let value = if a.factorial == 0 || b.factorial == 0 {
                a.value
            } else {
                a.value.scale(&special::binomial(&i64::from(joint).into(), &i64::from(a.factorial).into())?)
            };
            aligned.push((Scaled { value, factorial: joint }.over_factorial(factorial)?.value, b.value));
        }
        let value = match &aligned[..] {
            [] => Coefficient::ZERO,
            [(a, b)] => a.mul(b)?,
            _ => Coefficient::dot(&aligned)?,
        };
        Ok(Scaled { value, factorial })
    }

    /// Whether this term of exponent `n`, and so likely its neighbours, is cheaper to hold over n!.
    pub(in crate::series) fn is_exponential(&self, n: u32) -> Result<bool> {
        let Some(plain) = weight(&self.clone().into_coefficient()?) else { return Ok(false) };
        let factorial_bits = f64::from(n) * (f64::from(n).log2() - std::f64::consts::LOG2_E);
        if 2.0 * plain < factorial_bits {
            return Ok(false);
        }
        Ok(weight(&self.clone().over_factorial(n)?.value).is_some_and(|scaled| scaled < plain))
    }
}

/// The mean bits of a number or a polynomial row. Denominators count twice, for the gcds they bring.
fn weight(value: &Coefficient) -> Option<f64> {
    let of = |number: &Number| (number.bits() + number.denominator().bits()) as f64;
    match value {
        Coefficient::Number(number) => Some(of(number)),
        Coefficient::Row(row) => {
            let polynomial = row.as_quotient()?.as_polynomial()?;
            Some(
                polynomial.terms().map(|(_, number)| of(number)).sum::<f64>()
                    / polynomial.term_count() as f64,
            )
        }
        Coefficient::Pending(_) => None,
    }
}
