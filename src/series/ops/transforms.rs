//! Operations on the sequence of coefficients: rescaling, the other products, sums and differences.

use crate::base::{Error, Limit, Result};
use crate::number::{Number, Scaled, special};
use crate::poly::{Polynomial, Quotient, Variable, Variables};
use crate::series::Weight;
use crate::series::exact::expansion::sparse;
use crate::series::residues::first_without_inverse;
use crate::series::{Coefficient, Node, Recipe, Series, Term, View};

fn not_a_sequence(_exponent: i64) -> Error {
    Error::new("this works on sequences, but the series has negative powers")
        .with_help("multiply by a power of x first, or read them with `f[-1]`")
}

fn as_factorial(n: i64) -> Result<u32> {
    Limit::check_bits(n as f64 * (n as f64).max(1.0).log2())?;
    u32::try_from(n).map_err(|_| Limit::Digits.exceeded())
}

impl Series {
    /// The terms by powers of `variable`, of a series that must have no negative ones.
    fn sequence_in(&self, variable: Variable) -> Result<View> {
        let (series, proviso) = self.vanishing_below(0, not_a_sequence)?;
        crate::series::graph::leading::Proviso::guard(proviso, series.terms_from(0)?)?.view_in(variable)
    }

    /// Changes each term by itself, zeros to zeros, so that a polynomial stays one.
    fn termwise(
        &self,
        weight: Weight,
        change: impl Fn(i64, Term) -> Result<Term> + 'static,
    ) -> Result<Series> {
        let variables = self.variables();
        let variable = self.variable();
        if let Some(polynomial) = self.as_quotient().and_then(Quotient::as_polynomial) {
            let changed = sparse(polynomial, variable).into_iter().map(|(n, value)| {
                change(n, Term::plain(value))?.into_coefficient()?.to_series()?.mul(&monomial(variable, n))
            });
            let sum = Self::sum(changed.collect::<Result<_>>()?)?;
            return variables.modulus().map_or(Ok(sum.clone()), |modulus| sum.modulo(modulus));
        }
        let view = if weight == Weight::Other { self.view()? } else { self.sequence_in(variable)? };
        Ok(Self::computed(variables, view.start(), Recipe::Termwise(self.clone(), weight), move |_, n| {
            let term = view.term(n)?;
            if term.is_zero() { Ok(term) } else { change(n, term) }
        }))
    }

    /// Changes every number in it. Zero must stay zero.
    pub fn map_numbers(
        &self,
        change: impl Fn(&Number) -> Result<Number> + Clone + 'static,
    ) -> Result<Series> {
        self.polynomial()?.map_or_else(|| self.clone(), Series::from).termwise(
            Weight::Other,
            move |_, term| {
                let changed = term.into_coefficient()?.map_if_known(|value| match value {
                    Coefficient::Number(number) => change(number).map(Into::into),
                    row => row.to_series()?.map_numbers(change.clone()).map(Into::into),
                });
                changed.map(Term::plain)
            },
        )
    }

    /// Term n times n!.
    pub fn e2o(&self) -> Result<Series> {
        if let Some(modulus) = self.modulus().filter(|_| !self.is_plainly_polynomial()) {
            let factorials = factorials_modulo(modulus, self.variable());
            return self
                .termwise(Weight::Factorial, move |n, term| Term::dot(vec![(term, factorials.term(n)?)]));
        }
        self.termwise(Weight::Factorial, |n, term| {
            Ok(Term::plain(term.over_factorial(as_factorial(n)?)?.value))
        })
    }

    /// Term n over n!.
    pub fn o2e(&self) -> Result<Series> {
        if let Some(modulus) = self.modulus() {
            // Not even a zero term can be divided by a factorial that has no inverse.
            let (variable, bound) = (self.variable(), first_without_inverse(modulus)?);
            let polynomial = self.as_quotient().and_then(Quotient::as_polynomial);
            if polynomial.is_none_or(|polynomial| polynomial.degree(variable) >= bound) {
                let weights = Series::from(variable).exp()?.modulo(modulus)?.view()?;
                let (view, recipe) =
                    (self.sequence_in(variable)?, Recipe::Termwise(self.clone(), Weight::OverFactorial));
                return Ok(Self::computed(self.variables(), 0, recipe, move |_, n| {
                    Term::dot(vec![(view.term(n)?, weights.term(n)?)])
                }));
            }
        }
        self.termwise(Weight::OverFactorial, |n, term| {
            Ok(Scaled { value: term.into_coefficient()?, factorial: as_factorial(n)? })
        })
    }

    /// The termwise product.
    pub fn hadamard(&self, other: &Series) -> Result<Series> {
        let variables = self.variables().union(other.variables())?;
        let (left, right) = (self.view_among(variables)?, other.view_among(variables)?);
        let (start, end) = (left.start().max(right.start()), left.end().min(right.end()));
        let recipe = Recipe::Hadamard(self.clone(), other.clone());
        let product = Self::computed(variables, start, recipe, move |_, n| {
            Term::dot(vec![(left.term(n)?, right.term(n)?)])
        });
        let is_polynomial =
            |series: &Series| series.as_quotient().and_then(Quotient::as_polynomial).is_some();
        let ends = is_polynomial(self) || is_polynomial(other);
        if ends && !product.waits_below(end + 1)? { product.truncation(end + 1) } else { Ok(product) }
    }

    /// Whether one of the terms below `order` waits for an unknown.
    fn waits_below(&self, order: i64) -> Result<bool> {
        let view = self.view()?;
        Limit::Length.check(order.saturating_sub(view.start()).max(0) as u64)?;
        for exponent in view.start()..order {
            if view.term(exponent)?.is_pending() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The binomial convolution.
    pub fn shuffle(&self, other: &Series) -> Result<Series> {
        let variables = self.variables().union(other.variables())?;
        if let Some(modulus) = variables.modulus() {
            return self
                .modulo(modulus)?
                .some_lift()?
                .shuffle(&other.modulo(modulus)?.some_lift()?)?
                .modulo(modulus);
        }
        let exponential = |series: &Series| {
            let is_row = series.variables().first().is_some_and(|first| Some(first) != variables.first());
            if is_row { Ok(series.clone()) } else { series.o2e() }
        };
        let product = exponential(self)?.mul(&exponential(other)?)?;
        product.polynomial()?.map_or(product, Series::from).e2o()
    }

    /// The product that Newton coefficients follow when their sequences multiply termwise.
    pub fn infiltration(&self, other: &Series) -> Result<Series> {
        let product =
            self.binomial_transform(1)?.hadamard(&other.binomial_transform(1)?)?.binomial_transform(-1)?;
        match (self.polynomial()?, other.polynomial()?) {
            (Some(a), Some(b)) => {
                product.truncation(a.degree(product.variable()) + b.degree(product.variable()) + 1)
            }
            _ => Ok(product),
        }
    }

    /// The sums of `binomial(n, k) * ratio^(n - k) * f[k]`.
    pub fn binomial_transform(&self, ratio: i64) -> Result<Series> {
        const HIGHEST_EXACT_DEGREE: i64 = 64;
        let variable = self.variable();
        let geometric =
            Series::from(1).div(&Series::from(1).sub(&Series::from(variable).scale(&ratio.into()))?)?;
        let is_small = |q: &Quotient| {
            q.numerator().degree(variable) + q.denominator().degree(variable) <= HIGHEST_EXACT_DEGREE
        };
        if self.as_quotient().is_some_and(is_small) {
            self.sequence_in(variable)?;
            return self.substitute(&[(variable, geometric.mul(&variable.into())?)])?.mul(&geometric);
        }
        self.shuffle(&geometric)
    }

    /// Without its first `count` terms, and moved down to start at x^0.
    pub fn drop_terms(&self, count: i64) -> Result<Series> {
        const HIGHEST_EXACT_COUNT: i64 = 64;
        let view = self.sequence_in(self.variable())?;
        if let Some(polynomial) = self.as_quotient().and_then(Quotient::as_polynomial) {
            let kept = polynomial.rows(self.variable()).into_iter().filter(|(n, _)| *n >= count);
            return Ok(Polynomial::from_rows(self.variable(), kept.map(|(n, row)| (n - count, row)))?.into());
        }
        if self.as_quotient().is_some() && count <= HIGHEST_EXACT_COUNT {
            return self.sub(&self.truncation(count)?)?.div(&monomial(self.variable(), count));
        }
        Self::viewing(view.moved(-count, 1)?, self.variables()).terms_from(0)
    }

    /// The product over k of `(1 - x^k)^-f[k]`. The constant term of `f` plays no part.
    pub fn euler_transform(&self) -> Result<Series> {
        let weights = self.only_one_variable()?;
        let log_derivative = Self::computed(self.variables(), 1, Recipe::Opaque, move |_, n| {
            let divisors = special::divisors(n as u64)?.into_iter().map(|d| d as i64);
            Term::dot(divisors.map(|d| Ok((Term::plain(d.into()), weights.term(d)?))).collect::<Result<_>>()?)
        });
        Self::from_log_derivative(&log_derivative, self.variables(), Recipe::Opaque, || Ok(Coefficient::ONE))
    }

    /// With the kth power of each variable in its place. Parameters stay.
    pub fn at_powers(&self, k: i64) -> Result<Series> {
        let mut variables = self.variables().iter().filter(|variable| !variable.is_parameter());
        variables.try_fold(self.clone(), |series, variable| series.stretched(variable, k))
    }

    /// The sum over k >= 1 of `weight(k)/k` times the series at kth powers. The constant term plays no part.
    pub fn polya_sum(&self, weight: impl Fn(i64) -> Result<Number> + 'static) -> Result<Series> {
        let (own, terms) = (self.clone(), self.sequence_in(self.variable())?);
        Ok(Self::computed(self.variables(), 1, Recipe::Opaque, move |_, n| {
            let pair = |k: u64| {
                let k = k as i64;
                let term = match k > 1 && own.has_rows() {
                    true => Term::plain(own.coefficient(n / k)?.to_series()?.at_powers(k)?.into()),
                    false => terms.term(n / k)?,
                };
                Ok((Term::plain(weight(k)?.divide(&k.into())?.into()), term))
            };
            Term::dot(special::divisors(n as u64)?.into_iter().map(pair).collect::<Result<_>>()?)
        }))
    }

    /// The exponents whose Euler transform this is.
    pub fn inverse_euler_transform(&self) -> Result<Series> {
        self.only_one_variable()?;
        self.sub(&1.into())?.vanishing_below(1, |_| {
            Error::new("an Euler transform has constant term 1").with_help("divide by the first term")
        })?;
        let log_derivative = self.log_derivative()?.view_in(self.variable())?;
        Ok(Self::computed(
            self.variables().merged(self.variable().into()),
            1,
            Recipe::Opaque,
            move |node, n| {
                let proper = special::divisors(n as u64)?.into_iter().map(|d| d as i64).filter(|d| *d < n);
                let pairs = proper.map(|d| Ok((Term::plain((-d).into()), node.term(d)?)));
                log_derivative
                    .term(n)?
                    .add(Term::dot(pairs.collect::<Result<_>>()?)?)?
                    .over(n, node.variables)
            },
        ))
    }

    fn only_one_variable(&self) -> Result<View> {
        if self.variables().iter().skip(1).any(|later| !later.is_parameter()) {
            return Err(Error::new("the Euler transform takes a series in one variable")
                .with_help("with more, `MSET` lets the later ones mark something"));
        }
        self.sequence_in(self.variable())
    }
}

fn factorials_modulo(modulus: &Number, variable: Variable) -> Node {
    Node::new(Variables::from(variable).with_modulus(Some(modulus)), 0, Recipe::Opaque, |node, n| {
        Ok(if n == 0 { Term::plain(Coefficient::ONE) } else { node.term(n - 1)?.scale(&n.into()) })
    })
}

fn monomial(variable: Variable, exponent: i64) -> Series {
    Polynomial::monomial(Number::ONE, variable, exponent).into()
}
