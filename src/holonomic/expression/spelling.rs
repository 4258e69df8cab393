//! A formula as text of the language, or as LaTeX.

use super::{Expression, Function, Kind, Signs};
use crate::base::{Error, Result, stack};
use crate::holonomic::N;
use crate::number::Number;
use crate::number::irrational::{Spelling, SpeltProduct, joined};
use crate::poly::{Polynomial, Quotient, Variable};

/// How tightly a piece of text holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Choice,
    Sum,
    Product,
    Power,
    Atom,
}

struct Writer {
    spelling: Spelling,
    latex_name: fn(&str) -> String,
}

impl Expression {
    pub fn text(&self) -> Result<String> {
        Writer { spelling: Spelling::Text, latex_name: str::to_owned }.within(self, Binding::Choice)
    }

    pub fn latex(&self, latex_name: fn(&str) -> String) -> Result<String> {
        Writer { spelling: Spelling::Latex, latex_name }.within(self, Binding::Choice)
    }
}

/// The terms, with the powers of `n` descending and all others ascending.
fn monomials(polynomial: &Polynomial) -> Vec<(Number, Vec<(Variable, i64)>)> {
    let mut all = Vec::new();
    for (power, row) in polynomial.rows(N).into_iter().rev() {
        let first = all.len();
        for (powers, number) in row.terms() {
            let powers = row.variables().iter().zip(powers.iter().copied()).chain([(N, power)]);
            all.push((number.clone(), powers.filter(|(_, power)| *power > 0).collect::<Vec<_>>()));
        }
        all[first..].reverse();
        all[first..].sort_by_key(|(_, powers)| match powers.iter().map(|(_, power)| power).sum::<i64>() {
            degree if row.variables().iter().all(Variable::is_parameter) => -degree,
            degree => degree,
        });
    }
    all
}

/// A linear function of `n` with fractions in it, as a whole one and a denominator.
fn over_denominator(quotient: &Quotient) -> Option<(Expression, Number)> {
    let line = quotient
        .as_polynomial()
        .filter(|own| own.variables() == N.into() && own.degree(N) == 1 && own.term_count() == 2)?;
    let below = line
        .terms()
        .fold(Number::ONE, |all, (_, value)| &all * &(value * &all).denominator().into_owned().into());
    (line.is_rational() && !below.is_one()).then(|| (quotient.scale(&below).into(), below))
}

impl Writer {
    fn within(&self, expression: &Expression, least: Binding) -> Result<String> {
        let (text, binding) = stack::deeper(|| self.spelt(expression))?;
        Ok(if binding < least { self.spelling.bracketed(&text) } else { text })
    }

    fn list(&self, parts: &[Expression]) -> Result<String> {
        Ok(parts.iter().map(|part| self.within(part, Binding::Sum)).collect::<Result<Vec<_>>>()?.join(", "))
    }

    fn is_latex(&self) -> bool {
        self.spelling == Spelling::Latex
    }

    fn raised(&self, base: String, exponent: &Expression) -> Result<String> {
        Ok(match self.is_latex() {
            true => format!("{{{base}}}^{{{}}}", self.within(exponent, Binding::Sum)?),
            false => format!("{base}^{}", self.within(exponent, Binding::Atom)?),
        })
    }

    /// The expression as a sum of products.
    fn terms(&self, expression: &Expression) -> Result<Vec<SpeltProduct>> {
        let (mut terms, mut only) = (Vec::new(), SpeltProduct::ONE);
        match expression.kind() {
            Kind::Sum(parts) => {
                for part in parts {
                    terms.extend(stack::deeper(|| self.terms(part))?);
                }
            }
            Kind::OverRoots { .. } => {
                terms.push(SpeltProduct { above: vec![self.spelt(expression)?.0], ..only })
            }
            Kind::Polynomial(quotient) if let Some((whole, below)) = over_denominator(quotient) => {
                let above =
                    vec![self.within(&whole, if self.is_latex() { Binding::Sum } else { Binding::Power })?];
                terms.push(SpeltProduct { weight: below.inverse()?, above, ..only });
            }
            Kind::Polynomial(quotient) if let Some(polynomial) = quotient.as_polynomial() => {
                for (number, powers) in monomials(polynomial) {
                    let mut term = number.spelt_product(self.spelling);
                    for (variable, power) in powers {
                        let name = (self.latex_name)(variable.name());
                        term.above.push(if power == 1 { name } else { self.raised(name, &power.into())? });
                    }
                    terms.push(term);
                }
            }
            _ => {
                self.gather(expression, false, &mut only)?;
                terms.push(only);
            }
        }
        Ok(terms)
    }

    /// Puts the factors of the expression above or below the bar.
    fn gather(&self, expression: &Expression, is_below: bool, product: &mut SpeltProduct) -> Result<()> {
        let factor = match expression.kind() {
            Kind::Product(parts) => {
                return parts
                    .iter()
                    .try_for_each(|part| stack::deeper(|| self.gather(part, is_below, product)));
            }
            Kind::Power(base, exponent)
                if let Some(power) = exponent.as_number().filter(Number::is_negative) =>
            {
                let inverse = if (-&power).is_one() {
                    base.clone()
                } else {
                    Kind::Power(base.clone(), (-&power).into()).into()
                };
                return self.gather(&inverse, !is_below, product);
            }
            Kind::Polynomial(quotient) if quotient.as_polynomial().is_none() => {
                let parts = Polynomial::jointly_primitive(vec![
                    quotient.numerator().clone(),
                    quotient.denominator().clone(),
                ])?;
                let mut sides = parts.into_iter().zip([is_below, !is_below]);
                return sides.try_for_each(|(part, side)| {
                    self.gather(&Kind::Polynomial(part.into()).into(), side, product)
                });
            }
            Kind::Polynomial(_) if let [only] = &self.terms(expression)?[..] => only.clone(),
            _ => SpeltProduct { above: vec![self.within(expression, Binding::Power)?], ..SpeltProduct::ONE },
        };
        let (above, below) =
            if is_below { (factor.below, factor.above) } else { (factor.above, factor.below) };
        product.weight =
            if is_below { product.weight.divide(&factor.weight)? } else { &product.weight * &factor.weight };
        product.above.extend(above);
        product.below.extend(below);
        Ok(())
    }

    fn sum(&self, terms: &[SpeltProduct]) -> (String, Binding) {
        let binding = match terms {
            [] => Binding::Atom,
            [only] if only.weight.is_negative() => Binding::Sum,
            [SpeltProduct { weight, above, below }] if below.is_empty() => match &above[..] {
                [] if weight.is_integer() => Binding::Atom,
                [only] if weight.is_one() && only.contains(['^', '!']) && !only.starts_with('(') => {
                    Binding::Power
                }
                [only] if weight.is_one() && only.starts_with('(') && !only.ends_with(')') => Binding::Power,
                [only] if weight.is_one() && only.contains(")^") => Binding::Power,
                [_] if weight.is_one() => Binding::Atom,
                _ => Binding::Product,
            },
            [_] => Binding::Product,
            _ => Binding::Sum,
        };
        (joined(terms.iter().map(|term| self.spelling.fraction(term)).collect()), binding)
    }

    fn call(&self, function: &Function, arguments: &[Expression]) -> Result<(String, Binding)> {
        let plain = |position: usize| self.within(&arguments[position], Binding::Sum);
        let name = match (function, self.is_latex()) {
            (Function::Factorial, _) => {
                return Ok((self.within(&arguments[0], Binding::Atom)? + "!", Binding::Power));
            }
            (Function::DoubleFactorial, _) => {
                return Ok((self.within(&arguments[0], Binding::Atom)? + "!!", Binding::Power));
            }
            (Function::Binomial, true) => {
                return Ok((format!(r"\binom{{{}}}{{{}}}", plain(0)?, plain(1)?), Binding::Atom));
            }
            (Function::Rise, true) => {
                return Ok((
                    format!(r"{}_{{{}}}", self.spelling.bracketed(&plain(0)?), plain(1)?),
                    Binding::Atom,
                ));
            }
            (Function::Floor, true) => {
                return Ok((format!(r"\left\lfloor {} \right\rfloor", plain(0)?), Binding::Atom));
            }
            (Function::Mod, true) => {
                let dividend = self.within(&arguments[0], Binding::Product)?;
                return Ok((
                    format!(r"{dividend} \bmod {}", self.within(&arguments[1], Binding::Power)?),
                    Binding::Sum,
                ));
            }
            (Function::Named(named), true) if named.name == "harmonic" => {
                let order = if arguments.len() > 1 { format!("^{{({})}}", plain(1)?) } else { String::new() };
                return Ok((format!("H_{{{}}}{order}", plain(0)?), Binding::Atom));
            }
            (Function::Gamma, true) => r"\Gamma".into(),
            (Function::Named(named), true) if named.name.bytes().all(|byte| byte.is_ascii_alphanumeric()) => {
                format!(r"\operatorname{{{}}}", named.name)
            }
            (Function::Named(named), _) => (self.latex_name)(&named.name),
            (Function::Gamma, false) => "gamma".into(),
            (Function::Binomial, false) => "binomial".into(),
            (Function::Rise, false) => "rise".into(),
            (Function::Floor, false) => "floor".into(),
            (Function::Mod, false) => "mod".into(),
        };
        Ok((name + &self.spelling.bracketed(&self.list(arguments)?), Binding::Atom))
    }

    fn condition(&self, test: &Expression) -> Result<String> {
        let Kind::Test(Signs(signs), value) = test.kind() else {
            return Ok(self.within(test, Binding::Sum)? + self.spelling.pick(" == 1", " = 1"));
        };
        let (text, latex) = match signs {
            [true, false, false] => ("<", "<"),
            [true, true, false] => ("<=", r"\le"),
            [false, false, true] => (">", ">"),
            [false, true, true] => (">=", r"\ge"),
            [true, false, true] => ("!=", r"\ne"),
            _ => ("==", "="),
        };
        let constant = match (value.kind(), value.as_polynomial()) {
            (Kind::Sum(parts), _) => parts[0].as_constant().cloned(),
            (_, polynomial) => polynomial.map(|polynomial| polynomial.at(N, 0)).transpose()?,
        };
        let right = Expression::from(constant.unwrap_or_else(|| 0.into()).neg());
        let [left, right] = [value.add(&right)?, right].map(|side| self.within(&side, Binding::Sum));
        Ok(format!("{} {} {}", left?, self.spelling.pick(text, latex), right?))
    }

    fn choice(&self, mut rest: &Expression) -> Result<String> {
        let mut text = String::new();
        while let Kind::Choice([test, then, otherwise]) = rest.kind() {
            let (test, then) = (self.condition(test)?, self.within(then, Binding::Sum)?);
            text += &self
                .spelling
                .pick(format!("if {test} then {then} else "), format!(r"{then} & \text{{if }} {test} \\ "));
            rest = otherwise;
        }
        text += &self.within(rest, Binding::Sum)?;
        Ok(if self.is_latex() {
            format!(r"\begin{{cases}} {text} & \text{{otherwise}} \end{{cases}}")
        } else {
            text
        })
    }

    fn spelt(&self, expression: &Expression) -> Result<(String, Binding)> {
        Ok(match expression.kind() {
            Kind::Power(base, exponent) if !exponent.as_number().is_some_and(|power| power.is_negative()) => {
                if exponent.as_number() == Some(Number::ratio(1, 2)) {
                    let base = self.within(base, Binding::Sum)?;
                    return Ok((
                        self.spelling.pick(format!("sqrt({base})"), format!(r"\sqrt{{{base}}}")),
                        Binding::Atom,
                    ));
                }
                if base.as_number() == Some(Number::ONE.exp()?) && !self.is_latex() {
                    return Ok((format!("exp({})", self.within(exponent, Binding::Sum)?), Binding::Atom));
                }
                let is_factorial = matches!(base.kind(), Kind::Call(Function::Factorial, _));
                let base = self.within(base, if is_factorial { Binding::Power } else { Binding::Atom })?;
                (self.raised(base, exponent)?, Binding::Power)
            }
            Kind::Polynomial(_) | Kind::Sum(_) | Kind::Product(_) | Kind::Power(..) => {
                self.sum(&self.terms(expression)?)
            }
            Kind::Call(function, arguments) => self.call(function, arguments)?,
            Kind::Test(..) => (
                self.choice(&Kind::Choice([expression.clone(), 1.into(), 0.into()]).into())?,
                Binding::Choice,
            ),
            Kind::Choice(_) => (self.choice(expression)?, Binding::Choice),
            Kind::Item(items, position) => {
                let (items, position) = (self.list(items)?, self.within(position, Binding::Sum)?);
                (
                    self.spelling.pick(
                        format!("[{items}][{position}]"),
                        format!(r"\left[{items}\right]_{{{position}}}"),
                    ),
                    Binding::Atom,
                )
            }
            Kind::OverRoots { root, polynomial, term } => {
                let term =
                    self.within(term, if self.is_latex() { Binding::Product } else { Binding::Sum })?;
                let of_root = polynomial.map_symbol(Variable::X, *root)?;
                match self.is_latex() {
                    true => (
                        format!(r"\sum_{{{} = 0}} {term}", self.within(&of_root, Binding::Sum)?),
                        Binding::Product,
                    ),
                    false => (
                        format!("sum [{term} | {root} <- roots({})]", self.within(polynomial, Binding::Sum)?),
                        Binding::Product,
                    ),
                }
            }
            Kind::Numeral(number) => (number.to_string(), Binding::Atom),
            Kind::Undefined(error) => return Err(error.clone()),
            Kind::Entry(..) | Kind::Unknown(..) | Kind::Indexed { .. } => {
                return Err(Error::new("this has no closed form"));
            }
        })
    }
}

impl Expression {
    fn map_symbol(&self, symbol: Variable, other: Variable) -> Result<Self> {
        match self.kind() {
            Kind::Polynomial(polynomial) => Ok(Kind::Polynomial(polynomial.at(symbol, other)?).into()),
            Kind::Sum(parts) => {
                Ok(Kind::Sum(parts.iter().map(|part| part.map_symbol(symbol, other)).collect::<Result<_>>()?)
                    .into())
            }
            _ => Ok(self.clone()),
        }
    }
}
