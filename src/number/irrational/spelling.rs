//! Irrational numbers and residues as text of the language, or as LaTeX.

use std::collections::BTreeMap;

use num_traits::{One, Signed};

use super::combination::{Atom, Combination, Key, Monomial, content};
use super::isolation::Root;
use super::{Transcendental, algebraic};
use crate::number::Number;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spelling {
    Text,
    Latex,
}

/// Whether it is subtracted, and a product.
pub(crate) type SpeltTerm = (bool, String);

/// A rational number times what stands above and below the bar.
#[derive(Clone)]
pub(crate) struct SpeltProduct {
    pub weight: Number,
    pub above: Vec<String>,
    pub below: Vec<String>,
}

impl SpeltProduct {
    pub const ONE: Self = Self { weight: Number::ONE, above: Vec::new(), below: Vec::new() };
}

/// What the exponentials of imaginary numbers in a term are written as.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Wave {
    None,
    Cosine,
    Sine,
}

impl Number {
    pub(crate) fn spelt(&self, spelling: Spelling) -> String {
        joined(self.spelt_terms(spelling))
    }

    pub(crate) fn spelt_terms(&self, spelling: Spelling) -> Vec<SpeltTerm> {
        if let Some(modulus) = self.modulus() {
            let value = self.lift();
            let text = spelling
                .pick(format!("Mod({value}, {modulus})"), format!(r"\left({value} \bmod {modulus}\right)"));
            return vec![(false, text)];
        }
        self.spelt_products(spelling).iter().map(|product| spelling.term(product)).collect()
    }

    /// As one product, with a sum in brackets and its common factor outside.
    pub(crate) fn spelt_product(&self, spelling: Spelling) -> SpeltProduct {
        match &self.spelt_products(spelling)[..] {
            [] => SpeltProduct { weight: Self::ZERO, ..SpeltProduct::ONE },
            [only] => only.clone(),
            all => {
                let weight = content(all.iter().map(|product| &product.weight));
                let weight =
                    if all.iter().all(|product| product.weight.is_negative()) { -&weight } else { weight };
                let scaled = |product: &SpeltProduct| SpeltProduct {
                    weight: product.weight.divide(&weight).unwrap_or(Self::ONE),
                    ..product.clone()
                };
                let mut terms: Vec<_> =
                    all.iter().map(|product| spelling.fraction(&scaled(product))).collect();
                terms.sort_by_key(|(is_negative, _)| *is_negative);
                SpeltProduct { weight, above: vec![spelling.bracketed(&joined(terms))], below: Vec::new() }
            }
        }
    }

    fn spelt_products(&self, spelling: Spelling) -> Vec<SpeltProduct> {
        let quotient = Transcendental::of(self);
        let mut products = spelling.products(&quotient.numerator);
        if products.len() > 1 && !quotient.denominator.is_empty() {
            let weight = content(products.iter().map(|product| &product.weight));
            let sum = spelling.sum(&quotient.numerator.scale(&weight.inverse().unwrap_or(Self::ONE)));
            products = vec![SpeltProduct {
                weight,
                above: vec![spelling.pick(format!("({sum})"), sum)],
                below: Vec::new(),
            }];
        }
        for (factor, power) in &quotient.denominator {
            let (parts, power) = (spelling.products(factor), Self::from(i64::from(*power)));
            for product in &mut products {
                match &parts[..] {
                    [only]
                        if only.below.is_empty()
                            && let Ok(over) = only.weight.power(&-&power) =>
                    {
                        product.weight = &product.weight * &over;
                        product
                            .below
                            .extend(only.above.iter().map(|part| spelling.power(part.clone(), &power)));
                    }
                    _ => {
                        product.below.push(spelling.power(spelling.bracketed(&spelling.sum(factor)), &power))
                    }
                }
            }
        }
        products
    }
}

pub(crate) fn joined(terms: Vec<SpeltTerm>) -> String {
    let signed = terms.into_iter().enumerate().map(|(position, (is_negative, text))| {
        [["", "-"], [" + ", " - "]][position.min(1)][usize::from(is_negative)].to_owned() + &text
    });
    Some(signed.collect::<String>()).filter(|text| !text.is_empty()).unwrap_or_else(|| "0".into())
}

/// The terms with Gaussian rational coefficients, and with sines and cosines of positive angles.
fn in_waves(terms: &Combination) -> BTreeMap<(Monomial, Wave, Monomial), Number> {
    let mut sums = BTreeMap::<_, Number>::new();
    for (outer, coefficient) in terms.terms() {
        for (inner, coefficient) in algebraic::terms(coefficient).terms() {
            let is_angle = |(atom, _): &(Atom, Number)| matches!(atom, Atom::Turn | Atom::Phase(_));
            let (angle, rest): (Vec<_>, Vec<_>) = outer.mul(inner).0.into_iter().partition(is_angle);
            let (angle, rest) = (Monomial(angle), Monomial(rest));
            let side = angle.cmp(&Monomial::default()) as i64;
            let angle = if side < 0 { angle.inverse() } else { angle };
            let sine = &(coefficient * &Number::imaginary_unit()) * &side.into();
            for (wave, weight) in
                [(if side == 0 { Wave::None } else { Wave::Cosine }, coefficient), (Wave::Sine, &sine)]
            {
                let sum = sums.entry((angle.clone(), wave, rest.clone())).or_insert(Number::ZERO);
                *sum = &*sum + weight;
            }
        }
    }
    sums
}

impl Spelling {
    pub fn pick<T>(self, text: T, latex: T) -> T {
        if self == Self::Text { text } else { latex }
    }

    pub fn bracketed(self, text: &str) -> String {
        self.pick(format!("({text})"), format!(r"\left({text}\right)"))
    }

    /// In LaTeX a dot comes before a factor whose digits would run into those before it.
    pub fn product(self, factors: &[String]) -> String {
        let joint = |factor: &str| {
            let start = factor.trim_start_matches('{');
            let is_numeral = start.starts_with(|c: char| c.is_ascii_digit()) || start.starts_with(r"\frac");
            self.pick("*", if is_numeral { r" \cdot " } else { " " })
        };
        let parts =
            factors.iter().enumerate().map(|(at, factor)| [if at > 0 { joint(factor) } else { "" }, factor]);
        parts.flatten().collect()
    }

    fn call(self, name: &str, latex: &str, argument: &Number) -> String {
        self.pick(name, latex).to_owned() + &self.bracketed(&argument.spelt(self))
    }

    /// The base must need no brackets.
    fn power(self, base: String, exponent: &Number) -> String {
        match self {
            _ if exponent.is_one() => base,
            _ if *exponent == Number::ratio(1, 2) => {
                self.pick(format!("sqrt({base})"), format!(r"\sqrt{{{base}}}"))
            }
            Self::Text if exponent.is_integer() => format!("{base}^{exponent}"),
            Self::Text => format!("{base}^({exponent})"),
            Self::Latex => format!("{{{base}}}^{{{exponent}}}"),
        }
    }

    fn power_of_number(self, base: &Number, exponent: &Number) -> String {
        let (text, is_bare) = (base.spelt(self), base.is_integer() || *exponent == Number::ratio(1, 2));
        self.power(if is_bare { text } else { self.bracketed(&text) }, exponent)
    }

    fn sum(self, terms: &Combination) -> String {
        joined(self.products(terms).iter().map(|product| self.term(product)).collect())
    }

    fn products(self, terms: &Combination) -> Vec<SpeltProduct> {
        let (mut real, mut imaginary) = (Vec::new(), Vec::new());
        for ((angle, wave, rest), weight) in
            in_waves(terms).into_iter().filter(|(_, weight)| !weight.is_zero())
        {
            let mut product = self.monomial(&rest);
            let parts = angle.0.iter().map(|(atom, weight)| match atom {
                Atom::Phase(part) => &part.0 * weight,
                _ => &Number::pi() * weight,
            });
            let angle = parts.fold(Number::ZERO, |sum, part| &sum + &part);
            product.above.extend(match wave {
                Wave::None => None,
                Wave::Cosine => Some(self.call("cos", r"\cos", &angle)),
                Wave::Sine => Some(self.call("sin", r"\sin", &angle)),
            });
            let weight = &weight * &product.weight;
            real.push(SpeltProduct { weight: weight.re(), ..product.clone() });
            product.above.push("i".into());
            imaginary.push(SpeltProduct { weight: weight.im(), ..product });
        }
        real.into_iter().chain(imaginary).filter(|product| !product.weight.is_zero()).collect()
    }

    fn monomial(self, monomial: &Monomial) -> SpeltProduct {
        let mut product = SpeltProduct { weight: Number::ONE, above: Vec::new(), below: Vec::new() };
        let (mut radicands, mut exponential) = (BTreeMap::<Key, Number>::new(), Number::ZERO);
        for (atom, exponent) in &monomial.0 {
            let size = if exponent.is_negative() { -exponent } else { exponent.clone() };
            let base = match atom {
                Atom::Prime(prime) => {
                    let radicand = radicands.entry(Key(size)).or_insert(Number::ONE);
                    *radicand = &*radicand * &prime.0;
                    continue;
                }
                Atom::Exp(argument) => {
                    exponential = &exponential + &(&argument.0 * exponent);
                    continue;
                }
                Atom::Root(root) => {
                    let lead = Number::from(root.polynomial()[root.degree()].clone());
                    product.weight =
                        (0..size.to_i64().unwrap_or(0)).fold(product.weight, |weight, _| &weight * &lead);
                    self.power(self.root(root), &size)
                }
                Atom::Radical(base) | Atom::Base(base) => self.power_of_number(&base.0, &size),
                Atom::Log(argument) => self.power(self.call("log", r"\log", &argument.0), &size),
                Atom::Atan(argument) => self.power(self.call("atan", r"\arctan", &argument.0), &size),
                Atom::Gamma(argument) => self.power(self.call("gamma", r"\Gamma", &argument.0), &size),
                Atom::Zeta(argument) => self.power(self.call("zeta", r"\zeta", &argument.0), &size),
                Atom::Decimal(digits, places) => {
                    let digits = format!("{:0>1$}", digits.0.to_string(), *places as usize + 1);
                    let (whole, rest) = digits.split_at(digits.len() - *places as usize);
                    self.power(
                        if rest.is_empty() { digits.clone() } else { format!("{whole}.{rest}") },
                        &size,
                    )
                }
                Atom::Pi => self.power(self.pick("pi", r"\pi").into(), &size),
                Atom::Turn | Atom::Phase(_) => unreachable!("an angle is written as a wave"),
            };
            if exponent.is_negative() { &mut product.below } else { &mut product.above }.push(base);
        }
        let roots =
            radicands.iter().rev().map(|(exponent, radicand)| self.power_of_number(radicand, &exponent.0));
        product.above.splice(..0, roots);
        product.above.extend(match self {
            _ if exponential.is_zero() => None,
            _ if exponential.is_one() => Some("e".into()),
            Self::Text => Some(self.call("exp", "", &exponential)),
            Self::Latex => Some(format!("e^{{{}}}", exponential.spelt(self))),
        });
        product
    }

    fn root(self, root: &Root) -> String {
        let terms = root.polynomial().iter().enumerate().map(|(power, coefficient)| SpeltProduct {
            weight: coefficient.clone().into(),
            above: (power > 0).then(|| self.power("x".into(), &(power as i64).into())).into_iter().collect(),
            below: Vec::new(),
        });
        let polynomial =
            joined(terms.filter(|term| !term.weight.is_zero()).map(|term| self.term(&term)).collect());
        self.pick("root", r"\operatorname{root}").to_owned()
            + &self.bracketed(&format!("{polynomial}, {}", root.position))
    }

    /// Like `term`, but with the denominator of the weight below the one bar.
    pub fn fraction(self, product: &SpeltProduct) -> SpeltTerm {
        let Some((above, below)) = product.weight.fraction().filter(|_| self == Self::Text) else {
            return self.term(product);
        };
        let side = |whole: Number, factors: &[String]| {
            let front = (!whole.is_one() || factors.is_empty()).then(|| whole.to_string());
            front.into_iter().chain(factors.iter().cloned()).collect::<Vec<_>>()
        };
        let (top, bottom) = (
            side(above.abs().into(), &product.above).join("*"),
            side(below.into_owned().into(), &product.below),
        );
        let text = match &bottom[..] {
            [only] if only == "1" => top,
            [only] => format!("{top}/{only}"),
            _ => format!("{top}/({})", bottom.join("*")),
        };
        (product.weight.is_negative(), text)
    }

    fn term(self, SpeltProduct { weight, above, below }: &SpeltProduct) -> SpeltTerm {
        let size = if weight.is_negative() { -weight } else { weight.clone() };
        let Some((numerator, denominator)) = size.fraction().filter(|_| self == Self::Latex) else {
            let front = (!size.is_one() || above.is_empty()).then(|| size.to_string());
            let product = front.into_iter().chain(above.iter().cloned()).collect::<Vec<_>>().join("*");
            return (weight.is_negative(), below.iter().fold(product, |text, factor| text + "/" + factor));
        };
        let [top, bottom] = [(numerator, above), (denominator, below)].map(|(whole, factors)| {
            let front =
                (!whole.is_one() || factors.is_empty()).then(|| Number::from(whole.abs()).to_string());
            front.into_iter().chain(factors.iter().cloned()).collect::<Vec<_>>()
        });
        let [top, bottom] = [top, bottom].map(|factors| self.product(&factors));
        if bottom == "1" {
            return (weight.is_negative(), top);
        }
        (weight.is_negative(), format!(r"\frac{{{}}}{{{}}}", unbracketed(&top), unbracketed(&bottom)))
    }
}

/// LaTeX without the brackets that are around the whole of it.
fn unbracketed(latex: &str) -> &str {
    let inside = latex.strip_prefix(r"\left(").and_then(|rest| rest.strip_suffix(r"\right)"));
    let stays_inside = |inside: &&str| {
        let step = |depth: usize, c| {
            if c == ')' { depth.checked_sub(1) } else { Some(depth + usize::from(c == '(')) }
        };
        inside.chars().try_fold(0, step).is_some()
    };
    inside.filter(stays_inside).unwrap_or(latex)
}
