//! The definitions of a generating function, and of the terms from it.

use super::pieces::lower_bound;
use super::text::Text;
use super::translator::{SERIES_LETTERS, Translator};
use crate::oeis::reader::tree::{Expr, Kind};
use crate::oeis::reader::{Doubt, Equation, Form, Read, SeriesKind};

/// What a line says of its generating function.
pub(super) struct Statements<'a> {
    pub kind: SeriesKind,
    equations: Vec<&'a Equation>,
    /// Each way to define it: a formula, or the two sides of an equation.
    pub ways: Vec<Vec<&'a Expr>>,
    /// The sum over the terms that it is said to be.
    over_terms: Option<&'a Expr>,
    /// `A(0) = 1` and the like.
    conditions: Vec<&'a Equation>,
}

/// Whether the one variable comes only in products with the other, as that of the columns does in a triangle.
fn only_marks(expr: &Expr, column: &str, row: &str) -> bool {
    let is_power = |factor: &Expr| {
        factor.as_name() == Some(row) || factor.kind == Kind::Power && factor.parts[0].as_name() == Some(row)
    };
    match expr.kind {
        Kind::Name(ref name) => name != column,
        Kind::Product if expr.factors().iter().any(|(factor, divides)| !divides && is_power(factor)) => true,
        Kind::Power if expr.parts[0].has_free(row) => only_marks(&expr.parts[0], column, row),
        _ => expr.parts.iter().all(|part| only_marks(part, column, row)),
    }
}

impl<'a> Translator<'a> {
    fn is_bare_unknown(&self, member: &Expr) -> bool {
        member.callee().or(member.as_name()).is_some_and(|name| self.unknown.as_deref() == Some(name))
            && member.parts.iter().all(|part| part.as_name().is_some())
    }

    /// Reads the label's sentence, and takes its variables.
    pub fn series_statements(&mut self, first: &'a Equation) -> Read<Statements<'a>> {
        let Form::Series { kind, unknown } = &first.form else { unreachable!("the caller has seen a label") };
        let is_name = |member: &&Expr| {
            let is_free = |name: &str| {
                name.len() == 1
                    && !SERIES_LETTERS.contains(name)
                    && self.line.equations.iter().all(|own| {
                        std::ptr::eq(own, first)
                            || !own.is_subordinate
                            || own.head().is_none_or(|(head, _)| {
                                head != name
                                    || own.members[0].parts.iter().any(|part| part.as_whole().is_some())
                            })
                    })
            };
            member.callee().or(member.as_name()).is_some_and(is_free)
                && member.parts.iter().all(|part| part.as_name().is_some())
                && first.members.len() > 1
        };
        let named = first
            .members
            .iter()
            .take(1)
            .find(is_name)
            .and_then(|member| member.callee().or(member.as_name()));
        let is_local = |name: &str| {
            self.definition(name, None).iter().any(|own| {
                own.is_subordinate && own.members[0].parts.iter().all(|part| part.as_name().is_some())
            })
        };
        self.unknown =
            unknown.as_deref().or(named).or(Some("A").filter(|name| !is_local(name))).map(str::to_owned);
        let unknown = self.unknown.clone().unwrap_or_default();
        let is_main = |own: &&'a Equation| {
            own.form == first.form
                && (std::ptr::eq(*own, first)
                    || own.sentence == first.sentence && own.head().is_none_or(|(name, _)| name == unknown))
                || own.head().is_some_and(|(name, _)| name == unknown) && own.form == Form::Terms
        };
        let is_condition = |own: &&Equation| {
            own.members.len() == 2
                && own.members[0].uses(&unknown)
                && own.members[0].parts.first().is_some_and(|part| part.as_whole() == Some(0))
                && matches!(own.members[0].kind, Kind::Call(_) | Kind::Primed(..))
        };
        let (conditions, equations): (Vec<_>, Vec<_>) = self
            .line
            .equations
            .iter()
            .filter(|own| is_main(own) || is_condition(own))
            .partition(is_condition);
        let is_over_terms = |member: &&Expr| {
            matches!(member.kind, Kind::Big { is_sum: true, .. })
                && member.parts[0].factors().iter().any(|(factor, _)| {
                    factor.callee().is_some_and(|name| self.is_subject(name) || name == "T")
                })
        };
        let over_terms = equations.iter().flat_map(|own| &own.members).find(is_over_terms);
        let mut ways = Vec::new();
        for equation in &equations {
            let (own, others): (Vec<_>, Vec<_>) = equation
                .members
                .iter()
                .partition(|member| self.is_bare_unknown(member) || Some(*member) == over_terms);
            match own.is_empty() && others.iter().any(|member| member.uses(&unknown)) {
                true if others.len() == 1 => {
                    return Err(Doubt::new(
                        &equation.place(),
                        "this is no equation",
                        format!("write `{unknown}(x) = ...`"),
                    ));
                }
                true => ways.extend(
                    others
                        .windows(2)
                        .map(<[_]>::to_vec)
                        .filter(|sides| sides.iter().any(|side| side.uses(&unknown))),
                ),
                false => ways.extend(others.into_iter().map(|member| vec![member])),
            }
        }
        ways.sort_by_key(|sides| sides.iter().any(|side| side.uses(&unknown)));
        if *kind == SeriesKind::Dirichlet {
            self.series.push(("s".into(), "s"));
        } else {
            self.take_variables(&equations)?;
        }
        let kind = if *kind == SeriesKind::Unstated && over_terms.is_none() {
            self.unstated_kind(first)?
        } else {
            *kind
        };
        Ok(Statements { kind, equations, ways, over_terms, conditions })
    }

    /// An ordinary one has whole terms, which a function such as `tan` seldom gives outside a sum.
    fn unstated_kind(&self, equation: &Equation) -> Read<SeriesKind> {
        let any = |test: &dyn Fn(&Expr) -> bool| equation.members.iter().any(|member| member.any(&test));
        let is_transcendental = |part: &Expr| {
            part.callee().is_some_and(super::vocabulary::is_elementary) && self.has_series(part)
        };
        let (at, readings) = (
            &equation.place(),
            ["the series is an ordinary generating function", "it is an exponential one"],
        );
        let is_exponential =
            match any(&is_transcendental) && !any(&|part| matches!(part.kind, Kind::Big { .. })) {
                true => self.readings.choose(at, readings).map_err(|doubt| Doubt {
                    help: "start the line with `G.f.:` or `E.g.f.:`".into(),
                    ..doubt
                })?,
                false => self.readings.prefer(at, readings),
            };
        Ok(if is_exponential { SeriesKind::Exponential } else { SeriesKind::Ordinary })
    }

    /// The variable of the rows comes first.
    fn take_variables(&mut self, equations: &[&Equation]) -> Read<()> {
        let names: std::collections::BTreeSet<_> =
            equations.iter().flat_map(|own| &own.members).flat_map(|member| self.reach(member)).collect();
        let mut letters: Vec<_> = names
            .iter()
            .map(|name| &**name)
            .filter(|name| {
                name.len() == 1 && SERIES_LETTERS.contains(name) && self.definition(name, Some(0)).is_empty()
            })
            .collect();
        let Some(at) = &equations.first().map(|first| first.place()) else {
            let line = &(0..self.line.text.len());
            return Err(Doubt::new(
                line,
                "this gives only values of the generating function",
                "add an equation in x",
            ));
        };
        let is_turned = match letters[..] {
            [] if let Kind::Unreadable(doubt) =
                &equations[0].members[equations[0].members.len() - 1].kind =>
            {
                return Err(doubt.clone());
            }
            [] => return Err(Doubt::new(at, "this generating function has no variable", "write it in x")),
            [_] => false,
            [first, second] if !self.line.text.contains("eta") => {
                let marks = |column, row| {
                    equations[0]
                        .members
                        .iter()
                        .all(|member| self.is_bare_unknown(member) || only_marks(member, column, row))
                };
                let readings = [first, second].map(|name| format!("{name} counts the rows"));
                let usual = match (marks(second, first), marks(first, second)) {
                    (true, false) => Some(false),
                    (false, true) => Some(true),
                    _ => (letters == ["x", "y"] || second == "z").then_some(second == "z"),
                };
                match usual {
                    Some(usual) => {
                        usual
                            != self
                                .readings
                                .prefer(at, [&readings[usize::from(usual)], &readings[usize::from(!usual)]])
                    }
                    None => self.readings.choose(at, [&readings[0], &readings[1]])?,
                }
            }
            _ => {
                return Err(Doubt::new(
                    at,
                    "this has more variables than a table has indices",
                    "give the others values with `where`",
                ));
            }
        };
        if is_turned {
            letters.reverse();
        }
        letters.into_iter().try_for_each(|name| self.series_variable(name, at).map(drop))
    }

    /// The definition of `A`. Further conditions may pin an equation.
    pub fn series_definition(
        &mut self,
        statements: &Statements,
        sides: &[&Expr],
        pins: &[String],
    ) -> Read<String> {
        let texts = sides.iter().map(|side| self.value(side)).collect::<Read<Vec<_>>>()?;
        let mut conditions = pins.to_vec();
        for own in statements.conditions.iter().filter(|_| pins.is_empty()) {
            let order = if let Kind::Primed(_, order) = own.members[0].kind { order } else { 0 };
            conditions.push(format!("A{}(0) = {}", "'".repeat(order), self.value(&own.members[1])?.text));
        }
        let is_equation = sides.len() > 1
            || !conditions.is_empty() && self.unknown.as_ref().is_some_and(|unknown| sides[0].uses(unknown));
        Ok(match &texts[..] {
            [only] if statements.kind == SeriesKind::Dirichlet => {
                format!("A = dirichlet({})", self.with_locals(&only.text))
            }
            _ if statements.kind == SeriesKind::Dirichlet => {
                return Err(Doubt::new(
                    &sides[0].at,
                    "an equation for a Dirichlet series cannot be solved",
                    "give the series by a formula",
                ));
            }
            [only] if !is_equation => format!("A = {}", self.with_locals(&only.text)),
            _ => {
                let left = if texts.len() > 1 { self.side_with_locals(&texts[0]) } else { "A".into() };
                format!(
                    "solve {} for A",
                    [
                        vec![format!("{left} = {}", self.side_with_locals(&texts[texts.len() - 1]))],
                        conditions
                    ]
                    .concat()
                    .join(", ")
                )
            }
        })
    }

    /// The rule that reads the terms off `A`.
    fn terms_of_series(&mut self, statements: &Statements) -> Read<String> {
        // `seq` refuses a fractional power, which would show that the line means something else.
        let series = if self.has_roots && self.series.len() == 1 { "seq(A)" } else { "A" };
        let is_table = self.series.len() > 1;
        let mut guard = String::new();
        for test in statements.equations.iter().flat_map(|own| &own.conditions) {
            match lower_bound(test) {
                _ if test.free().iter().all(|name| self.is_series_variable(name)) || is_table => {}
                Some(("n", least)) if test.parts.len() == 2 => guard = format!(" for n >= {least}"),
                _ => {
                    return Err(Doubt::new(
                        &test.at,
                        "a generating function cannot have this condition",
                        "give each parameter one value",
                    ));
                }
            }
        }
        let value = self.scoped(|own| {
            if let Some(sum) = statements.over_terms {
                return own.weighted_terms(sum, series);
            }
            let index = own
                .line
                .power
                .as_ref()
                .map_or(Ok(Text::atom("n")), |power| {
                    own.value(power).map(|power| Text::filled("@1*n", &[power]))
                })?
                .text;
            let index = if is_table { "n, k".into() } else { index };
            Ok(match statements.kind {
                SeriesKind::Exponential => format!("n!*{series}[{index}]"),
                SeriesKind::Logarithmic => format!("n*{series}[{index}]"),
                _ => format!("{series}[{index}]"),
            })
        })?;
        let guard = if statements.kind == SeriesKind::Dirichlet && guard.is_empty() {
            " for n >= 1".into()
        } else {
            guard
        };
        Ok(format!("{} = {}{guard}", if is_table { "T(n, k)" } else { "a(n)" }, self.with_locals(&value)))
    }

    /// The definition of the series, and then those of its terms.
    pub fn with_terms(&mut self, definition: String, statements: &Statements) -> Read<Vec<String>> {
        Ok([vec![definition], self.cases()?, vec![self.terms_of_series(statements)?]].concat())
    }

    /// From `Sum a(n)*w(n)*x^e(n)`: the coefficient of that power, over the weight.
    fn weighted_terms(&mut self, sum: &Expr, series: &str) -> Read<String> {
        let refusal = || {
            Doubt::new(
                &sum.at,
                "the terms cannot be read off this sum",
                "write it as `Sum a(n)*x^n`, with a weight that is free of x",
            )
        };
        let (mut indices, mut exponents, mut weights) = (None, vec![None; self.series.len()], Vec::new());
        for (factor, divides) in sum.parts[0].factors() {
            let variable = |part: &Expr| self.series.iter().position(|(own, _)| part.as_name() == Some(own));
            match (&factor.kind, &factor.parts[..]) {
                (Kind::Call(name), arguments)
                    if (self.is_subject(name) || name == "T") && !divides && indices.is_none() =>
                {
                    indices = Some(arguments.to_vec())
                }
                (Kind::Power, [base, exponent])
                    if let Some(place) = variable(base)
                        && !divides
                        && exponents[place].is_none() =>
                {
                    exponents[place] = Some(exponent.clone())
                }
                (Kind::Power, [base, exponent])
                    if self.series[0].0 == "s"
                        && exponent.linear().is_some_and(|own| {
                            own.constant == 0
                                && own.slopes == [("s".into(), if divides { 1 } else { -1 })].into()
                        }) =>
                {
                    exponents[0] = Some(base.clone())
                }
                _ if self.has_series(&factor) || self.uses_subject(&factor) => return Err(refusal()),
                _ => weights.push(if divides { factor } else { factor.inside(Kind::Inverse) }),
            }
        }
        let (indices, exponents) = indices
            .zip(exponents.into_iter().collect::<Option<Vec<_>>>())
            .filter(|(indices, exponents)| indices.len() == exponents.len())
            .ok_or_else(refusal)?;
        self.parameters(&["n", "k"][..indices.len()]);
        let pattern = super::pieces::pattern(&indices, &[])?;
        if pattern.values.len() < indices.len()
            || pattern.tests.iter().any(|test| test.parts[0].kind == Kind::Mod)
            || sum.parts[1..].iter().any(|clause| lower_bound(clause).is_none())
        {
            return Err(refusal());
        }
        let term = Expr::new(
            Kind::Native(format!("{series}[{}]", ["#1", "#2"][..indices.len()].join(", "))),
            exponents,
        );
        let value =
            self.value(&Expr::joined(Kind::Product, [vec![term], weights].concat()).with(&pattern.values))?;
        // The sum says nothing of the terms before its first.
        let first = sum.parts[1..].iter().filter_map(lower_bound).find(|(name, least)| {
            indices.len() == 1 && indices[0].has_free(name) && (*least > 0 || indices[0].as_name().is_none())
        });
        let tests: Vec<_> = first
            .into_iter()
            .map(|(name, least)| {
                Expr::name(name, &sum.at)
                    .related(crate::oeis::reader::tree::Relation::AtLeast, Expr::whole(least, &sum.at))
                    .with(&pattern.values)
            })
            .collect();
        Ok(value.only_if(&self.tests(&tests)?, &self.no_rule()).text)
    }
}
