//! Words that say what a name means.

use std::ops::Range;

use super::{Reader, Scene};
use crate::oeis::reader::doubt::{Doubt, Read};
use crate::oeis::reader::tree::{Expr, Kind};
use crate::oeis::reader::{Gloss, Pair, Rule, matching, prose};

impl Reader<'_> {
    /// Up to the next clause that is no prose.
    pub(super) fn prose_ahead(&self) -> Range<usize> {
        let whole = self.to_stop();
        let words = &self.text[whole.clone()];
        let is_end = |(place, c): &(usize, char)| {
            let joints = [", and ", ", ", " and ", " "]
                .into_iter()
                .filter_map(|joint| Some((joint, words[*place..].strip_prefix(joint)?.trim_start())));
            *c == ';'
                || joints.take(1).any(|(joint, next)| {
                    let starts = |rule| matching(rule, next);
                    let is_bound = |pair: Pair| {
                        pair.into_inner().any(|part| {
                            matches!(
                                part.as_rule(),
                                Rule::less | Rule::at_most | Rule::greater | Rule::at_least
                            )
                        })
                    };
                    let is_gloss = starts(Rule::gloss)
                        .is_some_and(|pair| !pair.as_str().ends_with(' ') || pair.as_str().contains('('));
                    next.starts_with("where ")
                        || starts(Rule::powers_of).is_some()
                        || joint != " "
                            && (is_gloss
                                || starts(Rule::condition_word).is_some()
                                || starts(Rule::phrase).is_some_and(is_bound)
                                || next.starts_with("a(")
                                || next.starts_with("with a("))
                })
        };
        whole.start
            ..prose::outer_places(words).find(is_end).map_or(whole.end, |(place, _)| whole.start + place)
    }

    /// Takes words that say what some names mean, unless they are an equation.
    pub(super) fn gloss(&mut self) -> Read<bool> {
        let start = self.at;
        let Some((pair, phrases)) = self.take(Rule::gloss) else { return Ok(false) };
        let (after, parts) = (self.at, pair.clone().into_inner().collect::<Vec<_>>());
        let name = |part: &Pair| match part.as_rule() {
            Rule::floors => Some("[]".to_owned()),
            Rule::braces => Some("{}".to_owned()),
            Rule::pochhammer => Some("()".to_owned())
                .filter(|_| self.rest().contains("Pochhammer") || self.rest().contains("rising factorial")),
            rule => (rule == Rule::word).then(|| part.as_str().to_owned()),
        };
        let names: Vec<_> = parts.iter().filter_map(name).collect();
        self.at = start;
        let written = self.take(Rule::phrase).map(|(own, phrases)| phrases.phrase(own));
        let is_formula = self.at > after
            && self.is_at_boundary()
            && written.is_some_and(|phrase| {
                let is_entry = |side: &Expr| {
                    side.parts.is_empty()
                        && crate::oeis::ANumber::parse(side.as_name().or(side.callee()).unwrap_or(""))
                            .is_some()
                };
                !phrase.parts.get(1).is_some_and(is_entry)
                    && phrase
                        .parts
                        .first()
                        .is_some_and(|left| !matches!(left.kind, Kind::Square | Kind::Curly))
            });
        let is_own =
            names.iter().any(|name| name == "a") && parts.iter().any(|part| part.as_rule() == Rule::defines);
        let is_used = |name: &String| {
            let is_stem = |part: &Expr| {
                part.callee()
                    .or(part.as_name())
                    .is_some_and(|own| own.split('_').next() == Some(name) || own == name)
            };
            let mut members =
                self.line.equations.iter().flat_map(|own| own.members.iter().chain(&own.conditions));
            name != "a"
                && (self.line.equations.is_empty()
                    || name.starts_with(['[', '{', '('])
                    || crate::oeis::ANumber::parse(name).is_some()
                    || name == "mod"
                    || members.any(|member| member.any(&is_stem)))
        };
        if is_formula || is_own || names == ["n"] || !names.iter().any(is_used) {
            self.at = start;
            return Ok(false);
        }
        self.at = after;
        let words = self.prose_ahead();
        let at = phrases.place(&pair).start..words.end;
        if !prose::is_description(&self.text[words.clone()]) {
            return Err(Doubt::new(&at, "these words could change the meaning", "say them as a formula"));
        }
        let is_function = parts.iter().any(|part| part.as_rule() == Rule::arguments);
        // The original has any A-number in brackets.
        let end = words.end + self.text[words.end..].len() - self.text[words.end..].trim_start().len();
        let words = self.line.text[after..end].trim().to_owned();
        self.line.glosses.extend(names.into_iter().map(|name| Gloss {
            name,
            is_function,
            words: words.clone(),
            at: at.clone(),
        }));
        self.at = at.end.max(after);
        Ok(true)
    }

    /// Takes a remark on the last equation, or a member of its chain that is prose.
    pub(super) fn apposition(&mut self, scene: &Scene) -> bool {
        let is_member = scene.is_joined && self.rest().starts_with('=');
        let is_marked =
            self.peek(Rule::apposition).is_some() && (!scene.is_joined || self.rest().starts_with("is "));
        let is_entry =
            !scene.is_joined && self.peek(Rule::a_number).is_some_and(|_| !self.rest()[7..].starts_with('('));
        let is_local = scene.is_joined
            && self
                .line
                .equations
                .last()
                .is_some_and(|last| last.is_subordinate && last.members[0].callee() != Some("a"));
        let is_harmless = if is_local && is_marked { prose::is_description } else { prose::is_remark };
        let words = self.prose_ahead();
        if words.is_empty()
            || !(is_member || is_marked || is_entry)
            || !is_harmless(&self.text[words.clone()])
        {
            return false;
        }
        self.line.prose.push(self.text[words.clone()].into());
        self.at = words.end;
        true
    }
}
