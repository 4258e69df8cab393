//! A function from its equations: cases, rules with conditions, and rules for prime powers.

use super::first_read;
use super::text::{Level, Text};
use super::translator::Translator;
use crate::oeis::reader::tree::{Expr, Kind, Relation};
use crate::oeis::reader::{Doubt, Equation, Form, Read};
use crate::oeis::{ANumber, store};

/// Where an equation applies, and the values of the variables of its head there.
pub(super) struct Pattern {
    pub tests: Vec<Expr>,
    pub values: Vec<(String, Expr)>,
}

/// Stands for a parameter of the function. No name of a line has a space.
pub(super) fn parameter_name(place: usize) -> String {
    format!("parameter {place}")
}

pub(super) fn parameter(place: usize, at: &std::ops::Range<usize>) -> Expr {
    Expr::name(&parameter_name(place), at)
}

pub(super) fn is_case(equation: &Equation) -> bool {
    equation.head().is_some_and(|(_, arguments)| {
        !arguments.is_empty() && arguments.iter().all(|argument| argument.as_whole().is_some())
    })
}

/// The least value that a test such as `n > 2` allows its name.
pub(super) fn lower_bound(test: &Expr) -> Option<(&str, i64)> {
    let (name, bound, gap) = match (test.relations(), &test.parts[..]) {
        ([relation @ (Relation::AtLeast | Relation::Greater)], [name, bound]) => {
            (name, bound, *relation == Relation::Greater)
        }
        ([relation @ (Relation::AtMost | Relation::Less), ..], [bound, name, ..]) => {
            (name, bound, *relation == Relation::Less)
        }
        ([Relation::Equal, Relation::UpTo], [name, bound, _]) => (name, bound, false),
        _ => return None,
    };
    Some((name.as_name()?, bound.as_whole()? + i64::from(gap)))
}

/// Matches the arguments of a head, such as `2n + 1` or `n, n - 1`, with the parameters.
pub(super) fn pattern(arguments: &[Expr], conditions: &[Expr]) -> Read<Pattern> {
    let (mut tests, mut values) = (Vec::new(), Vec::<(String, Expr)>::new());
    let mut order: Vec<_> = arguments.iter().enumerate().collect();
    order.sort_by_key(|(_, argument)| argument.as_name().is_none());
    for (place, argument) in order {
        let (own, at) = (parameter(place, &argument.at), &argument.at);
        let unknown: Vec<_> = argument
            .free()
            .into_iter()
            .filter(|name| values.iter().all(|(known, _)| known != name))
            .collect();
        let solved = |name: &String| {
            let mut rest = argument.linear()?;
            let slope = rest.slopes.remove(name)?;
            let moved = own.linear()?.plus(-1, &rest.to_expr(at).with(&values).linear()?)?;
            Some((slope.abs(), moved.plus(slope.signum() - 1, &moved)?.to_expr(at)))
        };
        match &unknown[..] {
            [] => tests.push(own.related(Relation::Equal, argument.with(&values))),
            [name] if let Some((slope, moved)) = solved(name) => {
                let (modulus, zero) = (Expr::whole(slope, at), Expr::whole(0, at));
                let has_bound =
                    conditions.iter().any(|test| lower_bound(test).is_some_and(|(own, _)| own == name));
                if slope > 1 {
                    tests.push(
                        Expr::new(Kind::Mod, [moved.clone(), modulus.clone()])
                            .related(Relation::Equal, zero.clone()),
                    );
                }
                if argument.linear().is_some_and(|own| own.constant >= slope) && !has_bound {
                    tests.push(moved.clone().related(Relation::AtLeast, zero));
                }
                values.push((
                    name.clone(),
                    if slope > 1 {
                        Expr::new(Kind::Product, [moved, modulus.inside(Kind::Inverse)])
                    } else {
                        moved
                    },
                ));
            }
            _ => {
                return Err(Doubt::new(
                    at,
                    "this gives only some of the terms",
                    "give a rule for `a(n)`, `a(2n)` or the like",
                ));
            }
        }
    }
    tests.extend(
        conditions
            .iter()
            .filter(|test| test.kind != Kind::Quality("integer".into()) || test.parts[0].as_name().is_none())
            .map(|test| test.with(&values)),
    );
    Ok(Pattern { tests, values })
}

/// Special rules come before general ones, and a later start before an earlier one.
fn rank(equation: &Equation) -> (u8, i64) {
    let has_pattern = equation.members[0]
        .parts
        .iter()
        .any(|part| part.linear().is_none_or(|own| own.slopes.values().sum::<i64>() != 1))
        || matches!(&equation.members[0].parts[..], [first, second] if first.free() == second.free());
    let bounds: Option<Vec<_>> =
        equation.conditions.iter().map(|test| lower_bound(test).filter(|_| test.parts.len() == 2)).collect();
    match bounds {
        _ if is_case(equation) => (0, 0),
        _ if has_pattern => (1, 0),
        _ if equation.is_otherwise => (4 + u8::from(equation.conditions.is_empty()), 0),
        None => (2, 0),
        Some(bounds) if bounds.is_empty() => (5, 0),
        Some(bounds) => (3, -bounds[0].1),
    }
}

impl<'a> Translator<'a> {
    /// The best member of a chain that can be read: with no recursion, no endless sum and no entry, as far as can be.
    pub fn body(&mut self, equation: &Equation, values: &[(String, Expr)]) -> Read<Text> {
        let name = equation.head().map_or("", |(name, _)| name);
        let cost = |member: &&Expr| {
            let entries: Vec<_> =
                ANumber::all_in(self.line.text.get(member.at.clone()).unwrap_or("")).collect();
            let is_endless = member.any(&|part| {
                matches!(part.kind, Kind::Big { .. })
                    && part.parts[1..]
                        .iter()
                        .any(|clause| clause.parts.len() == 2 && lower_bound(clause).is_some())
            });
            (member.uses(name), is_endless || !entries.iter().copied().all(store::has), !entries.is_empty())
        };
        let mut members: Vec<_> = equation.members[1..].iter().collect();
        members.sort_by_key(cost);
        first_read(members.into_iter().map(|member| self.attempt(|own| own.value(&member.with(values)))))
            .unwrap_or_else(|| Err(Doubt::new(&equation.place(), "this has no right side", "add one")))
    }

    /// Binds the parameters, and gives our names for them.
    pub fn parameters(&mut self, names: &[&str]) -> Vec<String> {
        let bind = |(place, name): (usize, &&str)| {
            let own = if matches!(*name, "x" | "y") && self.scope.iter().all(|(_, text)| text.text != *name) {
                (*name).into()
            } else {
                self.fresh(name)
            };
            self.scope.push((parameter_name(place), Text::atom(&own)));
            own
        };
        names.iter().enumerate().map(bind).collect()
    }

    /// The value of an equation where its head has matched. Definitions that it leads to see the head's variables.
    fn matched(&mut self, equation: &Equation, pattern: &Pattern) -> Read<(Vec<Text>, Text)> {
        self.scoped(|own| {
            for (name, value) in &pattern.values {
                let text = own.value(value)?;
                own.scope.push((name.clone(), text));
            }
            Ok((own.tests(&pattern.tests)?, own.body(equation, &pattern.values)?))
        })
    }

    /// One choice among the equations, in the parameters that are bound.
    pub fn choice(&mut self, equations: &[&Equation], fallback: &str) -> Read<Text> {
        let mut equations = equations.to_vec();
        equations.sort_by_key(|equation| rank(equation));
        let mut branches = Vec::new();
        for equation in equations {
            let conditions = if is_case(equation) { &[][..] } else { &equation.conditions };
            let (tests, value) = self.matched(equation, &pattern(&equation.members[0].parts, conditions)?)?;
            let is_last = tests.is_empty();
            branches.push((tests, value));
            if is_last {
                break;
            }
        }
        Ok(branches.into_iter().rev().fold(Text::new(fallback, Level::Choice), |rest, (tests, value)| {
            value.only_if(&tests, &rest.text)
        }))
    }

    /// As a binding of `where`.
    pub fn local_definition(&mut self, name: &str, equations: &[&Equation], arity: usize) -> Read<String> {
        if equations.iter().any(|equation| matches!(equation.form, Form::PrimePowers { .. })) {
            self.parameters(&["n"]);
            let value = self.by_prime_powers(equations)?.only_if(&[Text::atom("n >= 1")], &self.no_rule());
            return Ok(format!("{name}(n) = {}", value.text));
        }
        let plain = equations
            .iter()
            .map(|equation| equation.members[0].parts.iter().map(Expr::as_name).collect::<Option<Vec<_>>>())
            .find_map(|names| names);
        let names = plain.unwrap_or_else(|| ["n", "k", "m", "j"].into_iter().cycle().take(arity).collect());
        // A parameter that the line also uses as the variable of its series is ours for that.
        let names: Vec<_> = names
            .into_iter()
            .map(|name| {
                self.series
                    .iter()
                    .find(|(own, _)| own == name && name != "s")
                    .map_or(name, |(_, image)| image)
            })
            .collect();
        let parameters = self.parameters(&names);
        let value = self.choice(equations, &self.no_rule())?.text;
        Ok(if arity == 0 {
            format!("{name} = {value}")
        } else {
            format!("{name}({}) = {value}", parameters.join(", "))
        })
    }

    /// The value at the one parameter, as a product or a sum over its prime powers.
    pub fn by_prime_powers(&mut self, equations: &[&Equation]) -> Read<Text> {
        let Some(&Form::PrimePowers { is_complete, is_additive }) =
            equations.iter().map(|own| &own.form).find(|form| matches!(form, Form::PrimePowers { .. }))
        else {
            unreachable!("the caller has seen such an equation")
        };
        let whole = self.value(&parameter(0, &(0..0)))?;
        let mut rules = Vec::new();
        for equation in equations.iter().filter(|own| matches!(own.form, Form::PrimePowers { .. })) {
            let (mut rule, head) = ((*equation).clone(), &equation.members[0]);
            let [argument] = &head.parts[..] else {
                return Err(Doubt::new(
                    &head.at,
                    "this is no value at a prime power",
                    "write `a(p^e) = ...`",
                ));
            };
            let (at, one) = (&argument.at, Expr::whole(1, &argument.at));
            let (mut base, mut exponent) = match (&argument.kind, argument.as_whole()) {
                (_, Some(..=1)) => continue,
                (Kind::Power, _) => (argument.parts[0].clone(), argument.parts[1].clone()),
                (_, Some(number)) => {
                    match crate::number::special::factorise(number as u64).unwrap_or_default()[..] {
                        [(prime, power)] => (Expr::whole(prime as i64, at), Expr::whole(power.into(), at)),
                        _ => continue,
                    }
                }
                _ if argument.as_name() == Some("n") => continue,
                _ => (argument.clone(), one),
            };
            if is_complete && (argument.kind != Kind::Power) {
                exponent = Expr::name("j_", at);
                let template = if is_additive { "(@1*@2)" } else { "(@1^@2)" };
                rule.members[1..].iter_mut().for_each(|member| {
                    *member = Expr::new(Kind::Native(template.into()), [member.clone(), parameter(1, at)])
                });
            }
            if let (Some("prime"), [index]) = (base.callee(), &base.parts[..])
                && let Some(index) = index.as_name()
            {
                let place = [(index.to_owned(), Expr::call("primepi", [parameter(0, at)]))];
                rule.members.iter_mut().chain(&mut rule.conditions).for_each(|own| *own = own.with(&place));
                base = Expr::name("p_", at);
            }
            // These hold for every prime power.
            rule.conditions = rule
                .conditions
                .iter()
                .flat_map(|test| if test.kind == Kind::And { test.parts.clone() } else { vec![test.clone()] })
                .collect();
            rule.conditions.retain(|test| {
                !(test.kind == Kind::Quality("prime".into()) && test.parts[0] == base
                    || lower_bound(test).is_some_and(|(_, least)| least <= 1) && test.parts.len() == 2)
            });
            rule.members[0].parts = vec![base, exponent];
            rules.push(rule);
        }
        self.scoped(|own| {
            own.scope.retain(|(name, _)| !name.starts_with("parameter"));
            let names = own.parameters(&["p", "e"]);
            let value = own.choice(&rules.iter().collect::<Vec<_>>(), &own.no_rule())?.text;
            let fold = if is_additive { "sum" } else { "product" };
            Ok(Text::atom(format!(
                "{fold}([({value} where {} = pair[0], {} = pair[1]) | pair <- factors({})])",
                names[0], names[1], whole.text
            )))
        })
    }
}
