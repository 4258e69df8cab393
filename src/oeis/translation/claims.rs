//! What a line claims, in a form that can be compared with an entry's terms.

use super::pieces::{is_case, lower_bound, parameter_name, pattern};
use super::text::{Level, Text};
use super::translator::{Context, Translator};
use crate::oeis::reader::tree::{Expr, Kind};
use crate::oeis::reader::{Doubt, Equation, Form, Line, Read, Readings};

pub(in crate::oeis) enum Claim {
    /// Scripts that define `a` or `T`. A later one is tried if an earlier one gives no terms.
    Definition { scripts: Vec<String>, is_table: bool },
    /// A script that defines `applies`, `left` and `right` of the indices, from the entry's own `a` and `T`.
    Identity(Identity),
}

pub(in crate::oeis) struct Identity {
    pub script: String,
    pub variables: Vec<String>,
    pub has_table: bool,
    /// Whether it states where its index starts.
    pub has_bound: bool,
    /// Whether it gives a(n) from other terms, so that the first is its start.
    pub is_recurrence: bool,
    /// Whether its index stands outside the calls of the sequence, so that a shift changes it.
    pub may_shift: bool,
}

pub(in crate::oeis) struct Claims {
    pub all: Vec<Read<Claim>>,
    /// Whether the line may speak of another sequence, such as a column, so that a difference shows nothing.
    pub is_uncertain: bool,
}

pub(in crate::oeis) fn claims(line: &Line, readings: &Readings, context: Context) -> Claims {
    let subject = super::subject(line, context);
    let new = || Translator::new(line, readings, context, &subject);
    let mut all = Vec::new();
    for (place, equation) in line.equations.iter().enumerate() {
        let is_first = !line.equations[..place]
            .iter()
            .any(|own| own.sentence == equation.sentence && own.form == equation.form);
        let definition = |statements: Vec<String>| Claim::Definition {
            is_table: false,
            scripts: vec![statements.join("\n")],
        };
        match &equation.form {
            Form::Series { .. } if is_first => all.extend(new().series_claims(equation)),
            Form::PrimePowers { .. }
                if is_first && equation.head().is_some_and(|(name, _)| name == subject) =>
            {
                all.push(new().multiplicative().map(definition))
            }
            Form::Transform(name) => all.push(new().transform(name, equation).map(definition)),
            Form::Digits | Form::ContinuedFraction if is_first => all.extend(
                equation.members.iter().map(|member| new().expansion(&equation.form, member).map(definition)),
            ),
            Form::Constant if is_first && context.entry.is_some_and(|entry| entry.has_keyword("cons")) => all
                .extend(
                    equation
                        .members
                        .iter()
                        .map(|member| new().expansion(&Form::Digits, member).map(definition)),
                ),
            Form::Terms | Form::Series { .. }
                if equation.members.iter().any(|member| new().uses_subject(member)) =>
            {
                let is_helper = equation.head().is_some_and(|(name, _)| {
                    !new().is_subject(name)
                        && crate::oeis::ANumber::parse(name).is_none()
                        && line.equations.iter().any(|own| !std::ptr::eq(own, equation) && own.uses(name))
                });
                if !is_helper && (equation.form == Form::Terms || is_case(equation)) {
                    let own =
                        equation.members.iter().position(|member| new().uses_subject(member)).unwrap_or(0);
                    all.extend(
                        (0..equation.members.len())
                            .filter(|other| *other != own)
                            .map(|other| new().identity(equation, [own, other]).map(Claim::Identity)),
                    );
                }
            }
            _ => {}
        }
    }
    all.extend(line.unread.clone().map(Err));
    let is_unused = |own: &Equation| {
        own.head().is_some_and(|(name, arguments)| {
            arguments.is_empty()
                && name.len() == 1
                && !line
                    .equations
                    .iter()
                    .any(|other| other.members[1..].iter().any(|member| member.uses(name)))
                && own.form == Form::Terms
        })
    };
    let is_named = subject == "a"
        || subject == "T"
        || context.entry.is_some_and(|entry| entry.name().contains(&format!("{subject}(")));
    Claims { all, is_uncertain: !is_named || line.is_unlabelled || line.equations.iter().any(is_unused) }
}

impl<'a> Translator<'a> {
    fn series_claims(&mut self, first: &'a Equation) -> Vec<Read<Claim>> {
        let statements = match self.series_statements(first) {
            Ok(statements) => statements,
            Err(doubt) => return vec![Err(doubt)],
        };
        let entry = self.context.entry.filter(|entry| entry.offset >= 0 && self.series.len() == 1);
        let is_exponential = statements.kind == crate::oeis::reader::SeriesKind::Exponential;
        let pin = |(n, term): (i64, &crate::number::Number)| {
            format!("A[{n}] = {term}{}", if is_exponential { format!("/{n}!") } else { String::new() })
        };
        let pins: Vec<_> =
            entry.iter().flat_map(|entry| (entry.offset..).zip(&entry.terms).take(3).map(pin)).collect();
        let claim = |sides: &Vec<&Expr>| {
            let is_equation =
                self.unknown.as_ref().is_some_and(|unknown| sides.iter().any(|side| side.uses(unknown)));
            let mut scripts = Vec::new();
            for count in 0..=if is_equation { pins.len() } else { 0 } {
                let definition = self.series_definition(&statements, sides, &pins[..count])?;
                scripts.push(self.with_terms(definition, &statements)?.join("\n"));
            }
            Ok(Claim::Definition { scripts, is_table: self.series.len() > 1 })
        };
        statements.ways.iter().map(claim).collect()
    }

    /// The tests under which another equation of the line takes over from this one.
    fn exceptions(&mut self, equation: &Equation) -> Read<Vec<Text>> {
        let head = &equation.members[0];
        let mut tests = Vec::new();
        let is_general =
            equation.is_otherwise || equation.conditions.iter().all(|test| lower_bound(test).is_some());
        let others = self.own_equations().into_iter().filter(|own| {
            !std::ptr::eq(*own, equation)
                && own.members[0].parts.len() == head.parts.len()
                && own.form == Form::Terms
        });
        if is_case(equation) || !head.callee().is_some_and(|name| self.is_subject(name)) {
            return Ok(tests);
        }
        let arguments: Vec<_> = head
            .parts
            .iter()
            .enumerate()
            .map(|(place, part)| (parameter_name(place), part.clone()))
            .collect();
        for other in others {
            let is_special = |own: &Equation| {
                own.members[0]
                    .parts
                    .iter()
                    .any(|part| part.linear().is_some_and(|own| own.slopes.values().sum::<i64>() != 1))
                    || own.members[0].parts.len() > own.members[0].free().len()
            };
            let is_narrower = !other.conditions.is_empty()
                && (equation.is_otherwise && other.place().start < head.at.start
                    || other.conditions.iter().any(|test| lower_bound(test).is_none()));
            if is_case(other)
                || is_general
                    && other.sentence == equation.sentence
                    && !is_special(equation)
                    && (is_special(other) || is_narrower)
            {
                let own =
                    pattern(&other.members[0].parts, if is_case(other) { &[] } else { &other.conditions })?
                        .tests;
                let own = self.tests(&own.iter().map(|test| test.with(&arguments)).collect::<Vec<_>>())?;
                tests.push(Text::new(format!("not {}", Text::all(&own).at_least(Level::Atom)), Level::And));
            }
        }
        Ok(tests)
    }

    fn identity(&mut self, equation: &Equation, sides: [usize; 2]) -> Read<Identity> {
        let members = sides.map(|side| &equation.members[side]);
        // The variables are the letters in the sequence's own indices.
        let mut variables = Vec::new();
        let free = members[0].free();
        let index = members[0]
            .any(&|part| part.callee().is_some_and(|name| self.is_subject(name)) && part.has_free("n"))
            || members[1].has_free("n");
        for name in free.iter().chain(&members[1].free()) {
            let is_index = members.iter().any(|member| {
                member
                    .any(&|part| part.callee().is_some_and(|own| self.is_subject(own)) && part.has_free(name))
            });
            if (is_index || index && name == "n" && !free.is_empty())
                && !variables.contains(name)
                && self.definition(name, Some(0)).is_empty()
            {
                variables.push(name.clone());
            }
        }
        let has_table = members.iter().any(|member| {
            member
                .any(&|part| part.callee().is_some_and(|name| self.is_subject(name)) && part.parts.len() == 2)
        });
        variables.sort_by_key(|name| {
            (members[0].parts.first().is_none_or(|row| row.as_name() != Some(name)), name != "n")
        });
        if variables.len() > 1 + usize::from(has_table) || variables.iter().any(|name| name == "p") {
            return Err(Doubt::new(
                &equation.place(),
                "this has a free variable whose range is not known",
                "give it a value",
            ));
        }
        let names: Vec<_> = variables
            .iter()
            .map(|name| self.bind(if "xyzqtu".contains(&**name) { "m" } else { name }))
            .collect();
        self.scope.iter_mut().zip(&variables).for_each(|(bound, name)| bound.0 = name.clone());
        let conditions = if is_case(equation) { &[][..] } else { &equation.conditions };
        let tests = [self.tests(conditions)?, self.exceptions(equation)?].concat();
        let texts = [Text::all(&tests), self.value(members[0])?, self.value(members[1])?];
        let parameters = if names.is_empty() { "n".into() } else { names.join(", ") };
        let statement =
            |(name, text): (&str, &Text)| format!("{name}({parameters}) = {}", self.with_locals(&text.text));
        let outside = |member: &Expr| outside_calls(member, &|name| self.is_subject(name));
        Ok(Identity {
            script: ["applies", "left", "right"]
                .into_iter()
                .zip(&texts)
                .map(statement)
                .collect::<Vec<_>>()
                .join("\n"),
            has_bound: conditions.iter().any(|test| lower_bound(test).is_some()),
            is_recurrence: matches!(&members[0].parts[..], [index] if index.as_name().is_some())
                && members[0].callee().is_some()
                && self.uses_subject(members[1]),
            may_shift: !has_table
                && variables.iter().any(|name| members.iter().any(|member| outside(member).contains(name))),
            variables,
            has_table,
        })
    }
}

/// The names outside the arguments of these functions.
fn outside_calls(expr: &Expr, is_own: &dyn Fn(&str) -> bool) -> Vec<String> {
    match &expr.kind {
        Kind::Name(name) => vec![name.clone()],
        Kind::Call(name) if is_own(name) => Vec::new(),
        _ => expr.parts.iter().flat_map(|part| outside_calls(part, is_own)).collect(),
    }
}
