//! Conditions such as `for n > 1`, and the equations that they belong to.

use super::{Reader, Scene, is_general};
use crate::oeis::reader::doubt::{Doubt, Read};
use crate::oeis::reader::phrases::quality;
use crate::oeis::reader::tree::{Expr, Kind, Relation};
use crate::oeis::reader::{Equation, Rule, matching};

impl Reader<'_> {
    /// One test. After `for`, or after a comma, an equation for a function is the next clause instead.
    fn test(&mut self, may_call: bool, last: Option<&Expr>) -> Option<Expr> {
        let start = self.at;
        if let Some((pair, phrases)) = self.take(Rule::membership) {
            return Some(phrases.membership(pair));
        }
        let test = self.take(Rule::phrase).map(|(pair, phrases)| phrases.phrase(pair)).filter(|phrase| {
            let is_equation = phrase.relations().first() == Some(&Relation::Equal)
                && !phrase.relations().contains(&Relation::UpTo);
            let defines = |side: &Expr| {
                side.callee().is_some_and(|name| {
                    self.line.equations.iter().any(|own| own.members[0].callee() == Some(name)) || name == "a"
                })
            };
            phrase.is_test()
                && !(is_equation
                    && last.is_some()
                    && (!may_call && phrase.parts[0].as_name().is_none()
                        || defines(&phrase.parts[0])
                            && (!may_call
                                || self.peek(Rule::condition_word).is_some()
                                || self.peek(Rule::otherwise_word).is_some()
                                || phrase.parts[0].parts.iter().all(|part| part.as_whole().is_some()))))
        });
        if test.is_some() {
            return test;
        }
        self.at = start;
        // n > 0 and even
        if let Some(subject) = last.and_then(|last| last.parts.iter().find(|part| part.as_name().is_some()))
            && let Some((word, _)) = self.take(Rule::quality)
        {
            return Some(quality(subject.clone(), word.as_str()));
        }
        let (pair, phrases) = self.take(Rule::any_index)?;
        Some(phrases.small(pair.into_inner().next()?).inside(Kind::Quality("integer".into())))
    }

    pub(super) fn condition(&mut self, may_call: bool) -> Read<Expr> {
        let mut alternatives = vec![vec![self.test(may_call, None).ok_or_else(|| self.unknown_words())?]];
        loop {
            let start = self.at;
            let has_comma = self.take_mark(&[',']).is_some();
            let word = self.take(Rule::joining).map(|(word, _)| word.as_str());
            let last = alternatives.last().and_then(|tests| tests.last()).cloned();
            let is_joined = matches!(word, Some("and" | "or")) || has_comma && word.is_none();
            match is_joined.then(|| self.test(may_call && !has_comma, last.as_ref())).flatten() {
                Some(test) if word == Some("or") => alternatives.push(vec![test]),
                Some(test) => alternatives.last_mut().into_iter().for_each(|tests| tests.push(test.clone())),
                None => {
                    self.at = start;
                    return match self.is_at_boundary()
                        || self.peek(Rule::phrase).is_some() && self.text[start..].starts_with(' ')
                    {
                        true => Ok(Expr::joined(
                            Kind::Or,
                            alternatives.into_iter().map(|tests| Expr::joined(Kind::And, tests)).collect(),
                        )),
                        false => Err(self.unknown_words()),
                    };
                }
            }
        }
    }

    /// A condition belongs to the rule before it, if that has none yet, and otherwise to what follows.
    pub(super) fn place_condition(&mut self, condition: Expr, scene: &mut Scene) -> Read<()> {
        let last = self.line.equations[scene.first..].last();
        let is_followed = {
            let next = self.rest().trim_start_matches([',', ':', ' ']);
            !self.is_at_stop() && !next.starts_with(';') && matching(Rule::where_word, next).is_none()
        };
        let is_open = last.is_some_and(|last| {
            is_general(last) && (scene.is_joined || last.conditions.is_empty() && !scene.is_parted)
        });
        let leads = !scene.is_joined
            && (self.rest().starts_with(':')
                || self.rest().starts_with("then")
                || self.rest().starts_with(", then"));
        let is_for_case = last.is_some_and(|last| scene.is_joined && !is_general(last))
            && !self.rest().starts_with(['a', 'T', ':']);
        let conditions = if condition.kind == Kind::And { condition.parts } else { vec![condition] };
        if last.is_some() && !scene.is_otherwise && (is_open && !leads || !is_followed || is_for_case) {
            return self.attach_to_last(conditions, scene);
        }
        if std::mem::take(&mut scene.has_used_premises) {
            scene.premises.clear();
        }
        scene.premises.extend(conditions);
        Ok(())
    }

    /// To the last rule that has all its variables; failing that, to the last rule.
    pub(super) fn attach_to_last(&mut self, conditions: Vec<Expr>, scene: &Scene) -> Read<()> {
        for condition in conditions {
            let equations = &mut self.line.equations[scene.first..];
            let is_about = |own: &Equation| {
                (scene.is_joined || !own.is_subordinate || own.members[0].callee() == Some("a"))
                    && own.members[0].callee().is_some()
                    && condition.free().iter().any(|name| own.members[0].has_free(name))
            };
            let last = equations
                .iter()
                .rposition(is_about)
                .or_else(|| equations.iter().rposition(|own| is_general(own) && !own.is_subordinate))
                .or_else(|| equations.iter().rposition(is_general));
            equations[last.ok_or_else(|| {
                Doubt::new(&condition.at, "this condition belongs to no rule", "put it after a formula in n")
            })?]
            .conditions
            .push(condition);
        }
        Ok(())
    }
}
