//! Formulas as text in the language.

use super::{Polynomial, Quotient};
use crate::number::Number;

/// Empty for the exponent 0.
pub(crate) fn power(base: &str, exponent: i64) -> String {
    match exponent {
        0 => String::new(),
        1 => base.to_owned(),
        _ => format!("{base}^{exponent}"),
    }
}

pub(crate) fn power_of_x(exponent: i64) -> String {
    power("x", exponent)
}

/// The factors that are not empty, with stars between them.
pub(crate) fn times(factors: impl IntoIterator<Item = String>) -> String {
    factors.into_iter().filter(|factor| !factor.is_empty()).collect::<Vec<_>>().join("*")
}

/// Multiples of products; an empty product is 1.
#[derive(Default)]
pub(crate) struct Sum(Vec<(Number, String)>);

impl Sum {
    /// Lowest power first.
    pub fn rising(variable: &str, coefficients: &[Number]) -> Self {
        let mut sum = Self::default();
        (0..).zip(coefficients).for_each(|(k, coefficient)| sum.add(coefficient.clone(), power(variable, k)));
        sum
    }

    /// Lowest powers first.
    pub fn of(polynomial: &Polynomial) -> Self {
        let monomial = |powers: &[i64]| {
            times(polynomial.variables().iter().zip(powers).map(|(variable, k)| power(variable.name(), *k)))
        };
        Self(polynomial.terms().map(|(powers, number)| (number.clone(), monomial(powers))).collect())
    }

    pub fn of_quotient(quotient: &Quotient) -> Self {
        let above = Self::of(quotient.numerator());
        match quotient.as_polynomial() {
            Some(_) => above,
            None => Self(vec![(Number::ONE, format!("({})", above.over(&Self::of(quotient.denominator()))))]),
        }
    }

    /// Highest power first.
    pub fn falling(variable: &str, coefficients: &[Number]) -> Self {
        let mut sum = Self::rising(variable, coefficients);
        sum.0.reverse();
        sum
    }

    pub fn add(&mut self, coefficient: Number, product: String) {
        if !coefficient.is_zero() {
            self.0.push((coefficient, product));
        }
    }

    /// Adds `factor` times `product`, with the sign outside any bracket.
    pub fn add_multiple(&mut self, mut factor: Sum, product: &str) {
        if factor.0.len() <= 1 || product.is_empty() {
            factor
                .0
                .into_iter()
                .for_each(|(number, part)| self.add(number, times([part, product.to_owned()])));
            return;
        }
        let sign = Number::from(if factor.0[0].0.is_negative() { -1 } else { 1 });
        factor.0.iter_mut().for_each(|(number, _)| *number = &*number * &sign);
        self.add(sign, format!("({factor})*{product}"));
    }

    pub fn over(&self, divisor: &Sum) -> String {
        let dividend = if self.0.len() > 1 { format!("({self})") } else { self.to_string() };
        match divisor.to_string() {
            one if one == "1" => self.to_string(),
            divisor if divisor.chars().all(|c| c.is_alphanumeric() || c == '^') => {
                format!("{dividend}/{divisor}")
            }
            divisor => format!("{dividend}/({divisor})"),
        }
    }
}

impl std::fmt::Display for Sum {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.0.is_empty() {
            return f.write_str("0");
        }
        for (place, (number, product)) in self.0.iter().enumerate() {
            let sign = match (place, number.is_negative()) {
                (0, false) => "",
                (0, true) => "-",
                (_, false) => " + ",
                (_, true) => " - ",
            };
            let size = match if number.is_negative() { -number } else { number.clone() } {
                size if size.is_one() && !product.is_empty() => String::new(),
                size if size.is_rational() => size.to_string(),
                size => format!("({size})"),
            };
            write!(f, "{sign}{}", times([size, product.clone()]))?;
        }
        Ok(())
    }
}
