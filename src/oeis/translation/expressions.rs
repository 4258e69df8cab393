//! The text of an expression or a test.

use super::text::{Level, Text};
use super::translator::{SERIES_LETTERS, Translator};
use crate::oeis::reader::tree::{Expr, Kind, Relation};
use crate::oeis::reader::{Doubt, Read};

const LONGEST_TEXT: usize = 200_000;
/// A decimal with more places is taken for a rounded one.
const MOST_PLACES: usize = 4;

/// Whether its value may be no whole number, as far as its form shows.
fn may_be_fractional(expr: &Expr) -> bool {
    let is_whole = |name: &str| {
        ["binomial", "C", "floor", "ceiling", "a", "T", "prime"].contains(&name)
            || crate::oeis::ANumber::parse(name).is_some()
    };
    match &expr.kind {
        Kind::Inverse => true,
        Kind::Call(name) => !is_whole(name),
        Kind::Name(name) => name.len() > 1 || !"nkmjd".contains(&**name),
        Kind::Number(digits) => digits.contains('.'),
        Kind::Square | Kind::Factorial(_) => false,
        _ => expr.parts.iter().any(may_be_fractional),
    }
}

impl Translator<'_> {
    pub fn all(&mut self, parts: &[Expr]) -> Read<Vec<Text>> {
        parts.iter().map(|part| self.value(part)).collect()
    }

    pub fn value(&mut self, expr: &Expr) -> Read<Text> {
        let text = self.unchecked_value(expr)?;
        self.work += text.text.len() / 100 + 1;
        if text.text.len().max(self.work) > LONGEST_TEXT {
            return Err(Doubt::new(
                &expr.at,
                "the translation of this grows too long",
                "type it as definitions of the language",
            ));
        }
        Ok(text)
    }

    fn unchecked_value(&mut self, expr: &Expr) -> Read<Text> {
        let parts = &expr.parts[..];
        Ok(match &expr.kind {
            Kind::Number(digits)
                if digits.split_once('.').is_some_and(|(_, places)| places.len() > MOST_PLACES) =>
            {
                return Err(Doubt::new(&expr.at, "this looks like a rounded number", "write it exactly"));
            }
            Kind::Number(digits) => Text::atom(digits),
            Kind::Name(name) => self.named(name, None, expr)?,
            Kind::Call(name) => self.named(name, Some(parts), expr)?,
            Kind::Primed(name, order) => self.primed(name, *order, expr)?,
            Kind::Sum => {
                let mut text = self.value(&parts[0])?.at_least(Level::Sum);
                for part in &parts[1..] {
                    let (sign, term) =
                        if part.kind == Kind::Negative { ("-", &part.parts[0]) } else { ("+", part) };
                    text += &format!(" {sign} {}", self.value(term)?.at_least(Level::Product));
                }
                Text::new(text, Level::Sum)
            }
            Kind::Negative => {
                Text::new(format!("-{}", self.value(&parts[0])?.at_least(Level::Product)), Level::Sum)
            }
            Kind::Product => self.product(parts)?,
            Kind::Inverse => self.product(std::slice::from_ref(expr))?,
            Kind::Power if parts[0].as_name() == Some("e") && !self.knows("e") => {
                Text::filled("exp(#1)", &self.all(&parts[1..])?)
            }
            Kind::Power => {
                self.has_roots |= parts[0].as_name().is_some_and(|name| self.is_series_variable(name))
                    && parts[1].any(&|part| part.kind == Kind::Inverse);
                Text { level: Level::Power, ..Text::filled("@1^@2", &self.all(parts)?) }
            }
            Kind::Factorial(count @ ..=2) => {
                Text::new(self.value(&parts[0])?.at_least(Level::Atom) + &"!".repeat(*count), Level::Power)
            }
            Kind::Mod => Text::filled("mod(#1, #2)", &self.all(parts)?),
            Kind::Square | Kind::Curly => self.bracket(expr, false)?,
            Kind::Big { is_sum, indices } => self.big(*is_sum, indices, expr)?,
            Kind::Coefficient(variables) => self.coefficient(variables, parts)?,
            Kind::Derivative(variable) => {
                let variable = self.value(&Expr::name(variable, &expr.at))?;
                let template =
                    if parts[1].as_whole() == Some(1) { "deriv(#1, #3)" } else { "diff(#1, #3, #2)" };
                Text::filled(template, &[self.all(parts)?, vec![variable]].concat())
            }
            Kind::Integral(variable) => self.integral(variable, expr)?,
            Kind::If => {
                let (test, other) =
                    (self.test(&parts[0])?, parts.get(2).map(|other| self.value(other)).transpose()?);
                self.value(&parts[1])?.only_if(&[test], &other.map_or(self.no_rule(), |other| other.text))
            }
            Kind::Levels(index) => self.scoped(|own| {
                let (name, index) = (own.fresh("level"), own.bind(index));
                let last = Text::atom(format!("{name}({index} + 1)"));
                let level = |rest: Text, pair: &[Text]| {
                    Text::new(Text::filled("#1 + @2/@3", &[pair, &[rest]].concat()).text, Level::Sum)
                };
                let body = own.all(parts)?.rchunks(2).fold(last, level);
                Ok(Text::atom(format!("({name}(0) where {name}({index}) = {})", body.text)))
            })?,
            Kind::Native(template) => Text::filled(template, &self.all(parts)?),
            Kind::Unreadable(doubt) => return Err(doubt.clone()),
            Kind::Dots => {
                return Err(Doubt::new(
                    &expr.at,
                    "the pattern before these dots is not unmistakable",
                    "write it with `Sum_{k>=0}` or `Product_{k=1..n}`",
                ));
            }
            _ if expr.is_test() => Text::atom("1").only_if(&[self.test(expr)?], "0"),
            _ => return Err(Doubt::new(&expr.at, "this notation is not known", "write it as a product")),
        })
    }

    fn product(&mut self, factors: &[Expr]) -> Read<Text> {
        let mut text = String::new();
        for factor in factors {
            let (sign, factor) = match (factor.kind == Kind::Inverse, text.is_empty()) {
                (true, is_first) => (if is_first { "1/" } else { "/" }, &factor.parts[0]),
                (false, is_first) => (if is_first { "" } else { "*" }, factor),
            };
            let own =
                if factor.kind == Kind::Square { self.bracket(factor, true)? } else { self.value(factor)? };
            text += &format!("{sign}{}", own.at_least(Level::Power));
        }
        // A factor such as 1 + (-1)^n is there to keep binomial(n, n/2) from being asked for.
        let is_halved = |part: &Expr| {
            matches!(part.kind, Kind::Call(_) | Kind::Factorial(_))
                && !matches!(part.callee(), Some("floor" | "ceiling" | "sqrt" | "cos" | "sin"))
                && part.parts.iter().any(|own| {
                    own.factors().iter().any(|(_, divides)| *divides)
                        || own.kind == Kind::Sum && may_be_fractional(own)
                })
        };
        let is_parity = |part: &Expr| {
            part.kind == Kind::Mod
                || part.kind == Kind::Sum
                    && part.any(&|own| own.kind == Kind::Power && own.parts[0].as_whole() == Some(-1))
        };
        let switch = factors
            .iter()
            .flat_map(Expr::factors)
            .find(|(factor, divides)| !divides && is_parity(factor) && !factor.any(&is_halved));
        match switch.filter(|(switch, _)| {
            factors.iter().any(|factor| factor.any(&is_halved)) && !self.has_series(switch)
        }) {
            Some((switch, _)) => Ok(Text::new(text, Level::Product).only_if(&[self.test(&switch)?], "0")),
            None => Ok(Text::new(text, Level::Product)),
        }
    }

    /// Square brackets round down and braces leave the fraction, but both may just group.
    fn bracket(&mut self, expr: &Expr, is_factor: bool) -> Read<Text> {
        let [inner] = &expr.parts[..] else {
            return Err(Doubt::new(&expr.at, "a list cannot stand here", "write a formula"));
        };
        let is_square = expr.kind == Kind::Square;
        let meaning = if is_square { "floor" } else { "frac" };
        let is_glossed = self.bracket_gloss(if is_square { "[]" } else { "{}" }, meaning, inner.is_test())?;
        if inner.is_test() && !is_square {
            return Err(Doubt::new(
                &expr.at,
                "a set gives no formula for the terms",
                "write one as `a(n) = ...`",
            ));
        }
        let groups = inner.is_test()
            || self.has_series(inner)
            || !is_glossed && {
                let is_plain_floor =
                    is_square && !inner.free().is_empty() && !(is_factor && inner.kind == Kind::Sum);
                !may_be_fractional(inner)
                    || !is_plain_floor
                        && !self.readings.choose(
                            &expr.at,
                            [
                                "the brackets only group",
                                if is_square { "they round down" } else { "they leave the fraction" },
                            ],
                        )?
            };
        if groups { self.value(inner) } else { self.spelled(meaning, std::slice::from_ref(inner), expr) }
    }

    fn coefficient(&mut self, variables: &[String], parts: &[Expr]) -> Read<Text> {
        let exponents = self.all(&parts[1..])?;
        let images = variables
            .iter()
            .map(|variable| self.series_variable(variable, &parts[0].at))
            .collect::<Read<Vec<_>>>()?;
        let mut series = self.scoped(|own| {
            own.scope.retain(|(name, _)| !variables.contains(name));
            own.value(&parts[0])
        })?;
        let template = if self.series.len() == 1 { "@1[#3]" } else { "coeff(#1, #2, #3)" };
        for (image, exponent) in images.into_iter().zip(exponents) {
            series = Text::filled(template, &[series, Text::atom(image), exponent]);
        }
        Ok(series)
    }

    fn integral(&mut self, variable: &str, expr: &Expr) -> Read<Text> {
        let [body, limits @ ..] = &expr.parts[..] else { unreachable!("an integral has an integrand") };
        if limits.is_empty() {
            return Ok(Text::filled(
                "integ(#1, #2)",
                &self.all(&[body.clone(), Expr::name(variable, &expr.at)])?,
            ));
        }
        if body.free().iter().any(|name| name != variable && SERIES_LETTERS.contains(&**name))
            || limits.iter().any(|limit| limit.infinity().is_some())
        {
            return Err(Doubt::new(
                &expr.at,
                "this integral is not one of a series in one variable",
                "expand it into a sum",
            ));
        }
        let (limits, is_from_zero) = (self.all(limits)?, limits[0].as_whole() == Some(0));
        let body = self.scoped(|own| {
            own.scope.push((variable.into(), Text::atom("x")));
            own.value(body)
        })?;
        let template = match (is_from_zero, &*limits[1].text) {
            (true, "x") => "integ(#1, x)",
            _ => "(subst(j_, x, #3) - subst(j_, x, #2) where j_ = integ(#1, x))",
        };
        Ok(Text::filled(template, &[vec![body], limits].concat()))
    }

    pub fn tests(&mut self, conditions: &[Expr]) -> Read<Vec<Text>> {
        conditions.iter().map(|condition| self.test(condition)).collect()
    }

    pub fn test(&mut self, expr: &Expr) -> Read<Text> {
        let test = |template: &str, arguments: &[Text]| Text {
            level: Level::Test,
            ..Text::filled(template, arguments)
        };
        Ok(match (&expr.kind, &expr.parts[..]) {
            (Kind::And, parts) => Text::all(&self.tests(parts)?),
            (Kind::Or, parts) => Text::new(
                self.tests(parts)?
                    .iter()
                    .map(|own| own.at_least(Level::And))
                    .collect::<Vec<_>>()
                    .join(" or "),
                Level::Or,
            ),
            (Kind::Not, parts) => Text { level: Level::And, ..Text::filled("not @1", &self.tests(parts)?) },
            (Kind::Congruence, parts) => test("mod(#1, #3) == mod(#2, #3)", &self.all(parts)?),
            (Kind::Quality(word), parts) => {
                let template = match &**word {
                    "even" => "even(#1)",
                    "odd" => "odd(#1)",
                    "prime" => "isPrime(#1)",
                    "composite" => "(#1 > 1 and not isPrime(#1))",
                    "squarefree" => "moebius(#1) != 0",
                    "square" => "(#1 >= 0 and floor(sqrt(#1))^2 == #1)",
                    "power of 2" => "(#1 > 0 and bitAnd(#1, @1 - 1) == 0)",
                    "positive" => "#1 > 0",
                    "nonnegative" => "#1 >= 0",
                    "negative" => "#1 < 0",
                    _ => "floor(#1) == #1",
                };
                test(template, &self.all(parts)?)
            }
            (Kind::Relations(relations), [index, first, last])
                if relations[..] == [Relation::Equal, Relation::UpTo] =>
            {
                let bounds = [
                    first.clone().related(Relation::AtMost, index.clone()),
                    index.clone().related(Relation::AtMost, last.clone()),
                ];
                Text::all(&self.tests(&bounds)?)
            }
            (Kind::Relations(relations), parts) => {
                let mut tests = Vec::new();
                for (relation, sides) in relations
                    .iter()
                    .zip(parts.windows(2))
                    .filter(|(_, sides)| sides.iter().all(|side| side.infinity().is_none()))
                {
                    // n == 1 mod 4
                    let is_congruence = sides[1].kind == Kind::Mod
                        && sides[0].kind != Kind::Mod
                        && (*relation == Relation::Congruent
                            || sides[1].parts[0].as_whole().is_some()
                                && sides[1].parts[1].as_whole().is_some());
                    let left = if is_congruence {
                        Expr::new(Kind::Mod, [sides[0].clone(), sides[1].parts[1].clone()])
                    } else {
                        sides[0].clone()
                    };
                    let template = match relation {
                        Relation::Equal | Relation::Congruent => "#1 == #2",
                        Relation::Unequal => "#1 != #2",
                        Relation::Less => "#1 < #2",
                        Relation::AtMost => "#1 <= #2",
                        Relation::Greater => "#1 > #2",
                        Relation::AtLeast => "#1 >= #2",
                        Relation::Divides => "mod(#2, #1) == 0",
                        _ => {
                            return Err(Doubt::new(
                                &expr.at,
                                "this is no test",
                                "write it with `=`, `<` and `mod`",
                            ));
                        }
                    };
                    let sides = self.all(&[left, sides[1].clone()])?;
                    tests.push(test(
                        template,
                        &[0, 1].map(|side| Text::atom(sides[side].at_least(Level::Sum))),
                    ));
                }
                Text::all(&tests)
            }
            (Kind::Unreadable(doubt), _) => return Err(doubt.clone()),
            _ => test("@1 != 0", &[self.value(expr)?]),
        })
    }
}
