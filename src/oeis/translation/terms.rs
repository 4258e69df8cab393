//! The definition of the sequence or table itself, from equations for its terms.

use super::pieces::{is_case, lower_bound, pattern};
use super::text::Text;
use super::translator::Translator;
use crate::oeis::reader::tree::{Expr, Kind, Relation};
use crate::oeis::reader::{Doubt, Equation, Form, Read};

impl<'a> Translator<'a> {
    /// The equations that have the sequence as their head.
    pub fn own_equations(&self) -> Vec<&'a Equation> {
        let is_own = |equation: &&Equation| {
            equation.head().is_some_and(|(name, arguments)| self.is_subject(name) && !arguments.is_empty())
        };
        self.line.equations.iter().filter(is_own).collect()
    }

    /// A statement for each case.
    pub fn cases(&mut self) -> Read<Vec<String>> {
        let mut statements = Vec::new();
        for case in self.own_equations().into_iter().filter(|own| is_case(own)) {
            let (head, value) = (self.value(&case.members[0])?, self.body(case, &[])?);
            statements.push(format!("{} = {}", head.text, self.with_locals(&value.text)));
        }
        Ok(statements)
    }

    /// The arguments of the calls of the sequence that are sure to be made.
    fn sure_calls<'e>(&self, expr: &'e Expr, calls: &mut Vec<&'e [Expr]>) {
        calls.extend(expr.callee().filter(|name| self.is_subject(name)).map(|_| &expr.parts[..]));
        if !matches!(expr.kind, Kind::Big { .. } | Kind::If)
            && !expr.callee().is_some_and(|name| name.eq_ignore_ascii_case("if"))
        {
            expr.parts.iter().for_each(|part| self.sure_calls(part, calls));
        }
    }

    fn is_recursive(&self, equation: &Equation) -> bool {
        equation.members[1..].iter().all(|member| {
            let mut calls = Vec::new();
            self.sure_calls(member, &mut calls);
            !calls.is_empty()
        })
    }

    fn no_start(&self, equation: &Equation) -> Doubt {
        let mut calls = Vec::new();
        equation.members.iter().for_each(|member| self.sure_calls(member, &mut calls));
        let shift = |arguments: &&[Expr]| {
            arguments[0]
                .linear()
                .filter(|own| own.slopes.values().eq([&1]) && arguments.len() == 1)
                .map(|own| own.constant)
        };
        let shifts = calls.iter().map(shift).collect::<Option<Vec<_>>>().unwrap_or_default();
        let lacking = match shifts.iter().max().zip(shifts.iter().min()).map(|(most, least)| most - least) {
            Some(order @ 2..) => format!("its first {order} terms"),
            Some(1) => "its first term".into(),
            _ => "its first terms".into(),
        };
        Doubt::new(
            &equation.place(),
            format!("this recurrence has no start: it lacks {lacking}"),
            "add the initial values, as in `with a(0) = 1`",
        )
    }

    pub fn term_definitions(&mut self) -> Read<Vec<String>> {
        let all = self.own_equations();
        let mut rules: Vec<_> =
            all.iter().copied().filter(|own| !is_case(own) && own.form == Form::Terms).collect();
        let is_whole = |own: &Equation| {
            own.conditions.is_empty()
                && own.members[0].parts.iter().all(|part| part.as_name().is_some())
                && own.members[0].free().len() == own.members[0].parts.len()
        };
        // Later sentences add nothing to a rule for all terms, and may only say something of them.
        if let Some(whole) = rules
            .iter()
            .find(|own| is_whole(own) && !self.is_recursive(own))
            .or_else(|| rules.iter().find(|own| is_whole(own)))
            .copied()
        {
            let is_needed = |own: &Equation| {
                own.sentence == whole.sentence
                    || own.sentence < whole.sentence && !self.is_recursive(own)
                    || self.is_recursive(whole)
            };
            rules.retain(|own| std::ptr::eq(*own, whole) || !is_whole(own) && is_needed(own));
        }
        let mut statements = self.cases()?;
        let Some(first) = rules.first() else { return self.implicit_rule(statements) };
        let arity = first.members[0].parts.len();
        rules.retain(|own| own.members[0].parts.len() == arity);
        if statements.is_empty()
            && let Some(rule) = rules.iter().find(|_| rules.iter().all(|own| self.is_recursive(own)))
        {
            return Err(self.no_start(rule));
        }
        let rule = match arity {
            1 => self.scoped(|own| own.sequence_rule(&rules))?,
            2 => self.scoped(|own| own.table_rule(&rules, &all))?,
            _ => {
                return Err(Doubt::new(
                    &rules[0].members[0].at,
                    "a sequence has one index, and a table two",
                    "give the others values",
                ));
            }
        };
        statements.push(rule);
        Ok(statements)
    }

    fn sequence_rule(&mut self, rules: &[&Equation]) -> Read<String> {
        self.parameters(&["n"]);
        let (mut rule, mut guard) = (rules[0].clone(), String::new());
        // A lower bound alone is the language's own `for`.
        if let ([_], [test]) = (rules, &pattern(&rule.members[0].parts, &rule.conditions)?.tests[..])
            && let (Some(side), [Relation::AtLeast | Relation::Greater], Some(least)) = (
                test.parts.first().and_then(Expr::linear),
                test.relations(),
                test.parts.get(1).and_then(Expr::as_whole),
            )
            && side.slopes.values().eq([&1])
        {
            guard = format!(
                " for n >= {}",
                least - side.constant + i64::from(test.relations() == [Relation::Greater])
            );
            let values = pattern(&rule.members[0].parts, &[])?.values;
            rule.members.iter_mut().for_each(|member| {
                *member =
                    member.with(&values).with(&[("parameter 0".into(), Expr::name(&values[0].0, &member.at))])
            });
            rule.conditions.clear();
            let is_shifted = rule.members[0] != rules[0].members[0];
            if is_shifted
                && self
                    .line
                    .equations
                    .iter()
                    .any(|own| own.head().is_some_and(|(name, _)| !self.is_own(name)))
            {
                (rule, guard) = (rules[0].clone(), String::new());
            }
        }
        let value = self.choice(&[&[&rule], &rules[1..]].concat(), &self.no_rule())?;
        Ok(format!("a(n) = {}{guard}", self.with_locals(&value.text)))
    }

    /// Beside its rows a triangle is zero.
    fn table_rule(&mut self, rules: &[&Equation], all: &[&Equation]) -> Read<String> {
        self.parameters(&["n", "k"]);
        let title = self.line.prose.join(" ").to_lowercase();
        let tests = || rules.iter().flat_map(|rule| rule.conditions.iter().map(move |test| (rule, test)));
        let is_domain = |(rule, test): &(&&Equation, &Expr)| {
            test.parts.len() == 3
                && test.parts.last() == rule.members[0].parts.first()
                && lower_bound(test).is_some()
        };
        let is_triangle =
            title.contains("triang") && !title.contains("irregular") || tests().any(|pair| is_domain(&pair));
        let stated = tests()
            .filter_map(|(rule, test)| {
                lower_bound(test).filter(|(name, _)| rule.members[0].parts[1].as_name() == Some(name))
            })
            .map(|(_, least)| least);
        let least = stated
            .chain(all.iter().filter_map(|own| own.members[0].parts.get(1)?.as_whole()))
            .min()
            .unwrap_or(0)
            .clamp(0, 1);
        let mut calls = Vec::new();
        rules
            .iter()
            .flat_map(|rule| &rule.members[1..])
            .for_each(|member| self.sure_calls(member, &mut calls));
        let widens = |call: &&[Expr]| matches!(call, [n, k] if n.linear().zip(k.linear()).is_some_and(|(n, k)| k.constant < n.constant && n.constant < 0));
        let value = self.choice(rules, &self.no_rule())?;
        let value = match is_triangle && !calls.iter().any(widens) {
            true if !calls.is_empty() || tests().next().is_some() => {
                Text::atom("0").only_if(&[Text::atom(format!("k < {least} or k > n"))], &value.text)
            }
            _ => value,
        };
        Ok(format!("T(n, k) = {}", self.with_locals(&value.text)))
    }

    /// Such as `n*a(n) - 2*a(n - 1) = 0`, which the language solves for its highest term.
    fn implicit_rule(&mut self, mut statements: Vec<String>) -> Read<Vec<String>> {
        let is_rule = |own: &&Equation| {
            own.members.len() > 1
                && own.members.iter().any(|member| self.uses_subject(member) && member.has_free("n"))
        };
        let Some(rule) = self.line.equations.iter().find(is_rule) else {
            return Err(self.line.unread.clone().unwrap_or_else(|| {
                Doubt::new(
                    &self.line.equations[0].place(),
                    "this gives no rule for the terms",
                    "add one, as in `a(n) = ...`",
                )
            }));
        };
        let mut calls = Vec::new();
        rule.members[..2].iter().for_each(|member| self.sure_calls(member, &mut calls));
        if calls.is_empty() || calls.iter().any(|call| call.len() > 1) || rule.members[0].kind == Kind::Mod {
            return Err(Doubt::new(
                &rule.place(),
                "this cannot be solved for a term",
                "write it as `a(n) = ...`",
            ));
        }
        if statements.is_empty() && calls.iter().any(|call| *call != calls[0]) {
            return Err(self.no_start(rule));
        }
        let guard = match &rule.conditions[..] {
            [] => String::new(),
            [test] if let (Some(("n", least)), 2) = (lower_bound(test), test.parts.len()) => {
                format!(" for n >= {least}")
            }
            [.., test] => {
                return Err(Doubt::new(
                    &test.at,
                    "a rule that is not solved for its term takes only a lower bound",
                    "write it as `a(n) = ...`",
                ));
            }
        };
        let sides = self.scoped(|own| {
            own.bind("n");
            own.all(&rule.members[..2])
        })?;
        let [left, right] = [0, 1].map(|side| self.side_with_locals(&sides[side]));
        statements.push(format!("{left} = {right}{guard}"));
        Ok(statements)
    }
}
