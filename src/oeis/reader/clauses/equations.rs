//! A formula as the equations that it states.

use super::{Reader, Scene, is_general};
use crate::oeis::reader::doubt::{Doubt, Read};
use crate::oeis::reader::tree::{Expr, Kind, Relation};
use crate::oeis::reader::{Equation, Form, Rule, SeriesKind, prose};

impl Reader<'_> {
    /// A condition such as `for p = 8` gives a parameter its value.
    pub(super) fn take_parameters(&mut self, first: usize) {
        for place in first..self.line.equations.len() {
            let own = &mut self.line.equations[place];
            let is_parameter = |condition: &mut Expr| {
                condition.relations() == [Relation::Equal]
                    && condition.parts[0].as_name().is_some_and(|name| {
                        name != "n"
                            && !(own.members[0].callee().is_some()
                                && own.members[0].has_free(name)
                                && own.members.len() > 1)
                    })
            };
            let parameters: Vec<_> = own.conditions.extract_if(.., is_parameter).collect();
            let binding = Equation {
                members: Vec::new(),
                conditions: Vec::new(),
                is_otherwise: false,
                is_subordinate: true,
                form: Form::Terms,
                sentence: self.sentence,
            };
            self.line
                .equations
                .extend(parameters.into_iter().map(|own| Equation { members: own.parts, ..binding.clone() }));
        }
    }

    pub(super) fn push(&mut self, members: Vec<Expr>, scene: &mut Scene) {
        let is_over_terms = |member: &Expr| {
            matches!(&member.kind, Kind::Big { is_sum: true, indices } if member.parts[0].factors().iter().any(|(factor, _)| factor.callee() == Some("a")) && !member.has_free("n") && !indices.is_empty())
                && ["x", "q", "z", "t", "s"].iter().any(|variable| member.has_free(variable))
        };
        let is_unknown = |part: &Expr| {
            part.callee() == Some("A") && matches!(&part.parts[..], [point] if point.as_name() == Some("x"))
        };
        let form = match &scene.form {
            Form::Terms if let Some(sum) = members.iter().find(|member| is_over_terms(member)) => {
                Form::Series {
                    kind: if sum.has_free("s") { SeriesKind::Dirichlet } else { SeriesKind::Ordinary },
                    unknown: None,
                }
            }
            Form::Terms
                if !scene.is_subordinate
                    && self.line.equations.is_empty()
                    && members.iter().any(|member| member.any(&is_unknown))
                    && !members.iter().any(|member| member.uses("a")) =>
            {
                self.line.is_unlabelled = true;
                Form::Series { kind: SeriesKind::Unstated, unknown: Some("A".into()) }
            }
            Form::PrimePowers { .. }
                if members[0]
                    .callee()
                    .is_none_or(|name| *scene.multiplicative.get_or_insert_with(|| name.into()) != name) =>
            {
                Form::Terms
            }
            form => form.clone(),
        };
        let (is_otherwise, is_subordinate) =
            (std::mem::take(&mut scene.is_otherwise), scene.is_subordinate && !scene.waits);
        let members = members
            .into_iter()
            .map(|member| crate::oeis::reader::ellipsis::with_fractions(member, 0))
            .collect();
        let mut equation = Equation {
            members,
            conditions: Vec::new(),
            is_otherwise,
            is_subordinate,
            form,
            sentence: self.sentence,
        };
        if is_general(&equation) && (!is_subordinate || !scene.has_used_premises) {
            equation.conditions = scene.premises.clone();
            scene.has_used_premises = !scene.premises.is_empty();
        }
        (scene.waits, scene.is_parted) = (false, false);
        self.line.equations.push(equation);
    }

    pub(super) fn phrase(&mut self, scene: &mut Scene, is_bare_allowed: bool) -> Read<()> {
        let start = self.at;
        let mut phrase = self
            .take(Rule::phrase)
            .map(|(pair, phrases)| phrases.phrase(pair))
            .ok_or_else(|| self.unknown_words())?;
        let last = self.line.equations[scene.first..].last().cloned();
        let is_variable = |side: &Expr| {
            let is_in_head = |name: &str| {
                self.line
                    .equations
                    .iter()
                    .any(|own| own.members[0].callee().is_some() && own.members[0].has_free(name))
            };
            side.as_name().is_some_and(|name| name == "n" || is_in_head(name) && !"xqzt".contains(name))
        };
        if phrase.kind == Kind::Congruence && !is_variable(&phrase.parts[0]) {
            phrase = self.congruence(phrase, start)?;
        }
        let is_equation = !phrase.relations().is_empty()
            && phrase.relations().iter().all(|relation| *relation == Relation::Equal);
        if is_equation && (scene.waits || !is_variable(&phrase.parts[0])) {
            return self.equation(phrase.parts, scene);
        }
        if phrase.is_test() {
            if scene.waits || phrase.uses("a") || phrase.uses("T") {
                return Err(Doubt::new(
                    &phrase.at,
                    "an inequality or a property does not fix the terms",
                    "write a formula for them",
                ));
            }
            self.at = start;
            let condition = self.condition(false)?;
            return self.place_condition(condition, scene);
        }
        let is_guarded = scene.is_otherwise
            || [Rule::condition_word, Rule::otherwise_word].into_iter().any(|rule| self.peek(rule).is_some());
        match last {
            _ if scene.waits => self.push(vec![phrase], scene),
            Some(last) if last.members.len() > 1 && is_guarded && !last.conditions.is_empty() => {
                scene.premises.retain(|_| !scene.has_used_premises);
                self.push(vec![last.members[0].clone(), phrase], scene)
            }
            Some(_) if scene.follows_or && !is_guarded => {
                self.line.unread = Some(Doubt::new(&phrase.at, "this follows `or`", "write it with `=`"))
            }
            None if is_bare_allowed
                && phrase.has_free("n")
                && !phrase.uses("a")
                && !self.rest().starts_with(['=', 'i']) =>
            {
                let head = Expr::call("a", [Expr::name("n", &(phrase.at.start..phrase.at.start))]);
                self.push(vec![head, phrase], scene)
            }
            _ => {
                self.at = start;
                return Err(self.unknown_words());
            }
        }
        Ok(())
    }

    /// `a(n) = b (mod m)` gives a remainder, or says only that two are equal.
    fn congruence(&self, congruence: Expr, start: usize) -> Read<Expr> {
        let [left, right] = [0, 1]
            .map(|side| Expr::new(Kind::Mod, [congruence.parts[side].clone(), congruence.parts[2].clone()]));
        let is_value = !self.text[start..self.at].contains("==")
            && congruence.parts[0].callee().is_some()
            && !self
                .readings
                .choose(&congruence.parts[2].at, ["the term is this remainder", "it is only congruent"])?;
        Ok(if is_value { congruence.parts[0].clone() } else { left }.related(Relation::Equal, right))
    }

    fn equation(&mut self, mut members: Vec<Expr>, scene: &mut Scene) -> Read<()> {
        // The last member of a longer chain may run into prose.
        let words = self.prose_ahead();
        if !self.is_at_boundary()
            && members.len() > 2
            && !self.rest().starts_with('=')
            && prose::is_remark(&self.text[words.clone()])
        {
            self.line.unread = members.pop().map(|last| {
                Doubt::new(&(last.at.start..words.end), "this member is no formula", "write it as one")
            });
            self.at = words.end;
        }
        let at = &members[0].at.clone();
        let callee = members[0].callee().unwrap_or("").to_owned();
        let case = |index: i64| Expr::call(&callee, [Expr::whole(index, at)]);
        // a(0..2) = 1, 1, 2
        if let [head, value] = &members[..]
            && let [range] = &head.parts[..]
            && range.relations() == [Relation::UpTo]
        {
            let mut values = if matches!(value.kind, Kind::Square | Kind::Curly) {
                value.parts.clone()
            } else {
                vec![value.clone()]
            };
            values.extend(
                self.take(Rule::more_values)
                    .into_iter()
                    .flat_map(|(pair, phrases)| pair.into_inner().map(move |own| phrases.whole(&own))),
            );
            let indices = range.parts[0].as_whole().zip(range.parts[1].as_whole()).filter(|(first, last)| {
                last - first + 1 == values.len() as i64
                    || values.len() == 1 && (0..100).contains(&(last - first))
            });
            let (first, last) = indices.ok_or_else(|| {
                Doubt::new(at, "this range does not fit its values", "give one value for each index")
            })?;
            (first..=last)
                .zip(values.into_iter().cycle())
                .for_each(|(index, value)| self.push(vec![case(index), value], scene));
            return Ok(());
        }
        // a(1) = a(2) = ... = a(8) = 1
        if let Some(dots) = members.iter().position(|member| member.kind == Kind::Dots)
            && let Some([first, last]) = members.get(dots.saturating_sub(1)..dots + 2).and_then(|near| {
                Some([near[0].parts.first()?.as_whole()?, near.get(2)?.parts.first()?.as_whole()?])
            })
            && (1..100).contains(&(last - first))
        {
            members.splice(dots..=dots, (first + 1..last).map(case));
        }
        let (value, heads) = (&members[members.len() - 1], &members[..members.len() - 1]);
        if heads.len() > 1 && heads.iter().all(|head| head.callee() == Some(&callee)) && !value.uses(&callee)
        {
            let first = self.line.equations.len();
            heads.iter().for_each(|head| self.push(vec![head.clone(), value.clone()], scene));
            // A condition that follows holds for them all.
            if self.peek(Rule::condition_word).is_some() && is_general(&self.line.equations[first]) {
                self.take(Rule::condition_word);
                let condition = self.condition(false)?;
                self.line.equations[first..]
                    .iter_mut()
                    .for_each(|own| own.conditions.push(condition.clone()));
            }
        } else {
            self.push(members, scene);
        }
        Ok(())
    }
}
