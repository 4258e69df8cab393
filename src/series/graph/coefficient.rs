//! What a term holds: a number, a row, or a value that waits for an unknown.

use std::rc::Rc;

use crate::base::{Error, ErrorKind, Result};
use crate::number::{Number, convolution};
use crate::poly::matrix::MatrixEntry;
use crate::poly::{Polynomial, Quotient};
use crate::series::Series;
use crate::series::equations::pending::Pending;

#[derive(Clone)]
pub(crate) enum Coefficient {
    Number(Number),
    /// A series in the later variables, other than a plain constant.
    Row(Series),
    /// Seen only while an equation is being solved, and never kept.
    Pending(Rc<Pending>),
}

impl From<Number> for Coefficient {
    fn from(number: Number) -> Self {
        Self::Number(number)
    }
}

impl From<i64> for Coefficient {
    fn from(integer: i64) -> Self {
        Self::Number(integer.into())
    }
}

impl From<Series> for Coefficient {
    fn from(series: Series) -> Self {
        series.as_constant().map_or(Self::Row(series), Self::Number)
    }
}

impl From<Quotient> for Coefficient {
    fn from(quotient: Quotient) -> Self {
        quotient.as_constant().map_or_else(|| Self::Row(quotient.into()), Self::Number)
    }
}

impl From<Polynomial> for Coefficient {
    fn from(polynomial: Polynomial) -> Self {
        Quotient::from(polynomial).into()
    }
}

impl Coefficient {
    pub const ZERO: Coefficient = Self::Number(Number::ZERO);
    pub const ONE: Coefficient = Self::Number(Number::ONE);

    /// Certainly zero. An endless row is never known to be.
    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Number(number) if number.is_zero())
    }

    pub fn is_pending(&self) -> bool {
        matches!(self, Self::Pending(_))
    }

    pub fn as_number(&self) -> Option<&Number> {
        match self {
            Self::Number(number) => Some(number),
            _ => None,
        }
    }

    pub fn to_series(&self) -> Result<Series> {
        match self {
            Self::Number(number) => Ok(number.clone().into()),
            Self::Row(row) => Ok(row.clone()),
            Self::Pending(_) => Err(read_too_early()),
        }
    }

    pub(in crate::series) fn to_quotient(&self) -> Option<Quotient> {
        match self {
            Self::Number(number) => Some(number.clone().into()),
            Self::Row(row) => row.as_quotient().cloned(),
            Self::Pending(_) => None,
        }
    }

    /// Exact rows stay exact however large they grow, so that they cancel and compare.
    fn combine(
        &self,
        other: &Self,
        exactly: fn(&Quotient, &Quotient) -> Result<Quotient>,
        lazily: fn(&Series, &Series) -> Result<Series>,
    ) -> Result<Self> {
        match (self.to_quotient(), other.to_quotient()) {
            (Some(a), Some(b)) => exactly(&a, &b).map(Self::from),
            _ => lazily(&self.to_series()?, &other.to_series()?).map(Self::from),
        }
    }

    pub fn add(&self, other: &Self) -> Result<Self> {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => Ok(Self::Number(a + b)),
            (zero, rest) | (rest, zero) if zero.is_zero() => Ok(rest.clone()),
            (Self::Pending(_), _) | (_, Self::Pending(_)) => Pending::add(self, other),
            _ => self.combine(other, Quotient::add, Series::add),
        }
    }

    pub fn sub(&self, other: &Self) -> Result<Self> {
        self.add(&other.neg())
    }

    pub fn neg(&self) -> Self {
        self.scale(&Number::from(-1))
    }

    pub fn scale(&self, factor: &Number) -> Self {
        match self {
            Self::Number(number) => Self::Number(number * factor),
            _ if factor.is_zero() => Self::ZERO,
            _ if factor.is_one() => self.clone(),
            Self::Row(row) => Self::Row(row.scale(factor)),
            Self::Pending(pending) => pending.scale(factor),
        }
    }

    pub fn mul(&self, other: &Self) -> Result<Self> {
        match (self, other) {
            (Self::Number(factor), rest) | (rest, Self::Number(factor)) => Ok(rest.scale(factor)),
            (Self::Pending(_), _) | (_, Self::Pending(_)) => Pending::mul(self, other),
            _ => self.combine(other, Quotient::mul, Series::mul),
        }
    }

    pub fn div(&self, divisor: &Self) -> Result<Self> {
        match (self, divisor) {
            (Self::Number(a), Self::Number(b)) => a.divide(b).map(Self::Number),
            (_, Self::Number(b)) => Ok(self.scale(&b.inverse()?)),
            (_, Self::Pending(pending)) => self.mul(&pending.inverse()?),
            (Self::Pending(_), _) => self.mul(&Self::ONE.div(divisor)?),
            _ => self.combine(divisor, Quotient::div, Series::div),
        }
    }

    pub(in crate::series) fn pow(&self, exponent: &Number) -> Result<Self> {
        if let (Self::Pending(pending), Some((whole, degree))) = (self, exponent.fraction())
            && let (None, Ok(whole), Ok(degree)) =
                (pending.as_constant(), i8::try_from(&*whole), u32::try_from(&*degree))
        {
            let root = if degree == 1 { self.clone() } else { pending.root(degree) };
            let power = (0..whole.unsigned_abs()).try_fold(Self::ONE, |power, _| power.mul(&root))?;
            return if whole < 0 { Self::ONE.div(&power) } else { Ok(power) };
        }
        self.map_if_known(|value| match (value, value.to_quotient(), exponent.to_i64()) {
            // A candidate on trial does not leave the rationals, so a rational solution stays the only one.
            (Self::Number(number), ..) => match number.power(exponent)? {
                power if self.is_pending() && number.is_gaussian() && !power.is_gaussian() => {
                    Err(Error::new(format!("({number})^({exponent}) is not a rational number")).with_help(
                        "to get a solution with irrational terms, give its first term as a condition",
                    ))
                }
                power => Ok(Self::Number(power)),
            },
            (_, Some(quotient), Some(exponent)) => quotient.pow(exponent).map(Self::from),
            _ => value.to_series()?.pow(exponent).map(Self::from),
        })
    }

    /// Applies a function that cannot be carried out on unknowns; on those, nothing is known of its value.
    pub(in crate::series) fn map_if_known(
        &self,
        function: impl FnOnce(&Self) -> Result<Self>,
    ) -> Result<Self> {
        let Self::Pending(pending) = self else { return function(self) };
        Ok(match pending.as_constant() {
            Some(value) => pending.with_same_dependencies(&function(&value)?),
            None => pending.to_opaque(),
        })
    }

    /// `map_if_known` for a function of the row as a series.
    pub(in crate::series) fn map_row(
        &self,
        function: impl FnOnce(&Series) -> Result<Series>,
    ) -> Result<Self> {
        self.map_if_known(|value| function(&value.to_series()?).map(Self::from))
    }

    /// The sum of the products of the pairs.
    pub(in crate::series) fn dot(pairs: &[(Self, Self)]) -> Result<Self> {
        let numbers = pairs.iter().filter_map(|(a, b)| Some((a.as_number()?, b.as_number()?)));
        let mut sum = Self::Number(convolution::dot(numbers));
        let (mut polynomials, mut endless, mut waiting) = (Vec::new(), Vec::new(), Self::ZERO);
        for (a, b) in pairs.iter().filter(|(a, b)| a.as_number().is_none() || b.as_number().is_none()) {
            let product = a.mul(b)?;
            match &product {
                Self::Pending(_) => waiting = waiting.add(&product)?,
                Self::Number(_) => sum = sum.add(&product)?,
                Self::Row(row) => match row.as_quotient().map(Quotient::as_polynomial) {
                    Some(Some(polynomial)) => polynomials.push(polynomial.clone()),
                    Some(None) => sum = sum.add(&product)?,
                    None => endless.push(row.clone()),
                },
            }
        }
        if !polynomials.is_empty() {
            sum = sum.add(&Polynomial::sum(polynomials)?.into())?;
        }
        if !endless.is_empty() {
            endless.push(sum.to_series()?);
            sum = Series::sum(endless)?.into();
        }
        sum.add(&waiting)
    }
}

impl MatrixEntry for Coefficient {
    fn zero() -> Self {
        Self::ZERO
    }

    fn one() -> Self {
        Self::ONE
    }

    fn add(&self, other: &Self) -> Result<Self> {
        self.add(other)
    }

    fn sub(&self, other: &Self) -> Result<Self> {
        self.sub(other)
    }

    fn mul(&self, other: &Self) -> Result<Self> {
        self.mul(other)
    }

    fn neg(&self) -> Result<Self> {
        Ok(self.neg())
    }

    fn divide(&self, divisor: &Self) -> Result<Self> {
        self.div(divisor)
    }

    fn as_number(&self) -> Option<&Number> {
        self.as_number()
    }

    fn of_number(number: Number) -> Self {
        number.into()
    }

    fn is_zero(&self) -> Result<bool> {
        match self {
            Self::Row(series) => Ok(series.valuation()?.is_none()),
            Self::Number(number) => number.equals(&Number::ZERO),
            Self::Pending(_) => Ok(false),
        }
    }

    fn bits(&self) -> u64 {
        self.as_number().map_or(0, MatrixEntry::bits)
    }

    /// Elimination needs a field, which the residues of a composite number are not.
    fn is_exact(&self) -> bool {
        self.to_quotient().is_some() && self.modulus().is_none_or(|modulus| modulus.is_prime_modulus())
    }
}

/// A limit of the solver, and so no evidence against a candidate that is being tried.
pub(in crate::series) fn read_too_early() -> Error {
    Error::of_kind(ErrorKind::Limit, "this needs a term of a series that is itself still being defined")
        .with_help("write the condition as `solve ..., A[k] = c for A`, or define the terms by a recurrence")
}
