//! The sentences of a line, and the clauses of each: equations, their conditions, and glosses.

use std::ops::Range;

use super::doubt::{Doubt, Read, Readings};
use super::phrases::{Phrases, quality};
use super::tree::{Expr, Kind, Relation};
use super::{Equation, Form, Gloss, Line, Pair, Rule, SeriesKind, labels, matching, prose};

/// The places at which a title is tried to end.
const MOST_TITLES: usize = 6;

pub(super) fn read(original: &str, readings: &Readings) -> Read<Line> {
    let text = prose::without_remarks(original);
    let variables = variables(&text);
    let line = Line { text: original.into(), ..Line::default() };
    let mut reader = Reader { text: &text, at: 0, variables: &variables, readings, line, sentence: 0 };
    loop {
        reader.at = text.len() - text[reader.at..].trim_start_matches([' ', '\t', '\u{A0}', '.']).len();
        if reader.at == text.len() {
            break;
        }
        reader.sentence += 1;
        reader.sentence_or_prose()?;
    }
    match reader.line.equations.is_empty() {
        false => Ok(reader.line),
        true => Err(reader.line.unread.unwrap_or_else(|| no_formula(&(0..original.len())))),
    }
}

fn no_formula(at: &Range<usize>) -> Doubt {
    Doubt::new(at, "this gives no formula for the terms", "write one as `a(n) = ...` or `G.f.: ...`")
}

/// The letters that stand for numbers or variables: the usual ones and the indices, unless the line defines them.
fn variables(text: &str) -> String {
    let packed = text.replace(' ', "");
    let is_start =
        |text: &str, place: usize| !text[..place].ends_with(|c: char| c.is_alphabetic() || c == '_');
    let is_index = |letter: char| {
        let binds = |rest: &str| {
            rest.starts_with(['=', '|', '>', '<']) || rest.starts_with("prime") || rest.starts_with("divid")
        };
        packed.match_indices(letter).any(|(place, _)| {
            packed[..place].ends_with(['{', '(', ',', '=', '<']) && binds(&packed[place + 1..])
        }) || "pe".contains(letter) && text.contains("ultiplicative")
    };
    let is_function = |letter: char| {
        text.match_indices(letter).any(|(place, _)| {
            let follows_operand =
                text[..place].trim_end().ends_with(['*', '/', '+', '-', '^', '=', '(', ')'])
                    || text[..place].ends_with(|c: char| c.is_ascii_digit());
            is_start(text, place)
                && !follows_operand
                && matching(Rule::gloss, &text[place..])
                    .is_some_and(|pair| pair.as_str()[1..].starts_with('('))
        })
    };
    ('a'..='z')
        .filter(|letter| {
            ("nkmxyzqt".contains(*letter) || *letter != 'a' && is_index(*letter)) && !is_function(*letter)
        })
        .collect()
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
    variables: &'a str,
    readings: &'a Readings,
    line: Line,
    sentence: usize,
}

/// What the words so far say of the next clause.
#[derive(Default)]
struct Scene {
    form: Form,
    /// The name whose values at prime powers are being given.
    multiplicative: Option<String>,
    /// A label has come, and its formula has not.
    waits: bool,
    /// The conditions before it, and whether an equation has taken them.
    premises: Vec<Expr>,
    has_used_premises: bool,
    is_subordinate: bool,
    is_otherwise: bool,
    follows_or: bool,
    /// Nothing separates it from the last clause.
    is_joined: bool,
    /// A semicolon has come since the last equation.
    is_parted: bool,
    /// The position of the sentence's first equation.
    first: usize,
}

fn is_general(equation: &Equation) -> bool {
    equation.members[0].callee().is_none()
        || equation.members[0].parts.iter().any(|part| !part.free().is_empty())
}

impl<'a> Reader<'a> {
    fn rest(&self) -> &'a str {
        self.text[self.at..].trim_start()
    }

    fn here(&self) -> usize {
        self.text.len() - self.rest().len()
    }

    fn phrases(&self, base: usize) -> Phrases<'a> {
        Phrases { base, variables: self.variables, readings: self.readings }
    }

    fn peek(&self, rule: Rule) -> Option<Pair<'a>> {
        matching(rule, self.rest())
    }

    /// What the rule matches here, and what makes sense of it.
    fn take(&mut self, rule: Rule) -> Option<(Pair<'a>, Phrases<'a>)> {
        let (pair, base) = (self.peek(rule)?, self.here());
        self.at = base + pair.as_str().len();
        Some((pair, self.phrases(base)))
    }

    fn take_mark(&mut self, marks: &[char]) -> Option<char> {
        let mark = self.rest().chars().next().filter(|mark| marks.contains(mark))?;
        self.at = self.here() + 1;
        Some(mark)
    }

    fn is_at_stop(&self) -> bool {
        self.rest().is_empty()
            || self.rest().starts_with('.') && !self.rest()[1..].starts_with(|c: char| c != ' ' && c != '.')
    }

    fn to_stop(&self) -> Range<usize> {
        self.here()..self.here() + self.rest()[..prose::sentence_length(self.rest())].trim_end().len()
    }

    fn unknown_words(&self) -> Doubt {
        let message = if self.text[self.to_stop()].contains('~') {
            "an asymptotic formula does not fix the terms"
        } else {
            "these words were not understood, and could change the meaning"
        };
        Doubt::new(&self.to_stop(), message, "remove them, or say them as a formula")
    }

    fn sentence_or_prose(&mut self) -> Read<()> {
        let (whole, before) = (self.to_stop(), self.line.clone());
        let words = &self.text[whole.clone()];
        let ends = prose::outer_places(words).filter(|(_, c)| ":,;".contains(*c)).map(|(place, _)| place + 1);
        let titles = ends.take(MOST_TITLES).take_while(|end| prose::is_title(&words[..*end]));
        let mut failure: Option<Doubt> = None;
        for length in [0].into_iter().chain(titles) {
            self.at = whole.start + length;
            self.line.prose.extend((length > 0).then(|| words[..length].to_owned()));
            match self.sentence(length > 0) {
                Ok(()) => return Ok(()),
                Err(doubt)
                    if failure.as_ref().is_none_or(|first| {
                        first.at.start <= whole.start + length
                            && self.line.equations.len() > before.equations.len()
                    }) =>
                {
                    failure = Some(doubt)
                }
                Err(_) => {}
            }
            self.line = before.clone();
        }
        let failure = failure.unwrap_or_else(|| no_formula(&whole));
        if !if before.equations.is_empty() { prose::is_title(words) } else { prose::is_aside(words) } {
            let is_prose =
                before.equations.is_empty() && !words.contains(['=', '~']) && !labels::starts(words);
            let doubt = if is_prose { no_formula(&whole) } else { failure.clone() };
            self.readings.assume(doubt.clone())?;
            self.line.unread.get_or_insert(doubt);
        }
        if words.contains(['=', '~']) || labels::starts(words) {
            self.line.unread.get_or_insert(failure);
        }
        self.line.prose.push(words.into());
        self.at = whole.end.max(whole.start + 1);
        Ok(())
    }

    /// After a title only an equation may come, or a label that stands for one.
    fn sentence(&mut self, has_title: bool) -> Read<()> {
        let whole = self.to_stop();
        let mut scene = Scene { first: self.line.equations.len(), ..Scene::default() };
        while let Some((words, _)) = self.take(Rule::lead_in) {
            self.line.prose.push(words.as_str().into());
        }
        if has_title
            && labels::starts(self.rest())
            && self.line.prose.iter().any(|title| {
                prose::speaks_of_another(title)
                    || !prose::is_remark(title)
                    || title.contains(['(', '"'])
                    || title.contains("ifferences")
            })
        {
            return Err(no_formula(&whole));
        }
        let (glosses, is_bare_allowed) =
            (self.line.glosses.len(), !has_title && self.line.prose.is_empty() && scene.first == 0);
        while !self.is_at_stop() {
            self.clause(&mut scene, is_bare_allowed)?;
        }
        if scene.waits
            || scene.is_otherwise
            || self.line.equations.len() == scene.first && (self.line.glosses.len() == glosses || has_title)
        {
            return Err(no_formula(&whole));
        }
        if !scene.has_used_premises && !scene.premises.is_empty() {
            self.attach_to_last(std::mem::take(&mut scene.premises), &scene)?;
        }
        if self.text[..self.here()].trim_end().ends_with(':')
            || self.rest().get(1..).is_some_and(|rest| rest.trim_start().starts_with(['+', '*', '/', '^']))
        {
            return Err(Doubt::new(
                &whole,
                "this sentence is not finished",
                "put the whole formula on one line",
            ));
        }
        self.take_parameters(scene.first);
        Ok(())
    }

    fn clause(&mut self, scene: &mut Scene, is_bare_allowed: bool) -> Read<()> {
        let has_equation = self.line.equations.len() > scene.first;
        if let Some(mark) = self.take_mark(&[',', ';', ':']) {
            if mark == ';' {
                (scene.is_parted, scene.is_subordinate) = (true, false);
                scene.premises.retain(|_| !scene.has_used_premises);
            }
        } else if self.take(Rule::where_word).is_some() {
            scene.is_subordinate = true;
        } else if let Some((word, _)) = self.take(Rule::otherwise_word) {
            let is_last = self.is_at_stop()
                || self.rest().starts_with([',', ';'])
                || self.peek(Rule::where_word).is_some()
                || self.rest().starts_with("and ");
            match self.line.equations.last_mut() {
                Some(last)
                    if scene.is_joined
                        && last.conditions.is_empty()
                        && (is_last || word.as_str() != "else")
                        && is_general(last) =>
                {
                    last.is_otherwise = true
                }
                _ => scene.is_otherwise = true,
            }
            scene.premises.retain(|_| !scene.has_used_premises);
        } else if let Some((word, _)) =
            self.take(Rule::condition_word).or_else(|| self.take(Rule::unless_word))
        {
            let condition = self.condition(word.as_str().eq_ignore_ascii_case("if"))?;
            self.place_condition(
                if word.as_rule() == Rule::unless_word { condition.inside(Kind::Not) } else { condition },
                scene,
            )?;
        } else if let Some((word, _)) = self.take(Rule::joining) {
            scene.follows_or = word.as_str() == "or";
        } else if let Some((pair, phrases)) = self.take(Rule::powers_of) {
            self.line.power = pair.into_inner().nth(1).map(|power| phrases.small(power));
        } else if matches!(scene.form, Form::Series { .. }) && self.take(Rule::satisfies).is_some() {
            scene.is_subordinate = false;
        } else if !scene.waits && !scene.is_joined && self.label(scene) {
            return Ok(());
        } else if !scene.waits
            && !scene.is_joined
            && (scene.is_subordinate || scene.first > 0 || has_equation)
            && self.gloss()?
        {
            scene.is_joined = true;
            return Ok(());
        } else if has_equation && self.apposition(scene) {
        } else if scene.is_joined {
            return Err(self.unknown_words());
        } else {
            self.phrase(scene, is_bare_allowed)?;
            (scene.is_joined, scene.follows_or) = (true, false);
            return Ok(());
        }
        scene.is_joined = false;
        Ok(())
    }

    fn label(&mut self, scene: &mut Scene) -> bool {
        let Some((pair, phrases)) = labels::RULES.iter().find_map(|rule| self.take(*rule)) else {
            return false;
        };
        let label = labels::read(pair, &phrases);
        (scene.waits, scene.is_parted) = (
            matches!(
                label.form,
                Form::Series { .. } | Form::Digits | Form::ContinuedFraction | Form::Constant
            ),
            true,
        );
        scene.is_subordinate &= label.subject.is_some();
        scene.multiplicative = label.subject;
        scene.form = label.form;
        if !label.operands.is_empty() {
            self.push(label.operands, scene);
            (scene.form, scene.is_joined) = (Form::Terms, true);
        }
        true
    }

    fn is_at_boundary(&self) -> bool {
        let words = [
            Rule::where_word,
            Rule::condition_word,
            Rule::unless_word,
            Rule::otherwise_word,
            Rule::joining,
            Rule::powers_of,
            Rule::satisfies,
            Rule::apposition,
        ];
        self.is_at_stop()
            || self.rest().starts_with([',', ';', ':'])
            || words.into_iter().any(|rule| self.peek(rule).is_some())
    }

    /// Up to the next clause that is no prose.
    fn prose_ahead(&self) -> Range<usize> {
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
    fn gloss(&mut self) -> Read<bool> {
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
    fn apposition(&mut self, scene: &Scene) -> bool {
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

    fn condition(&mut self, may_call: bool) -> Read<Expr> {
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
    fn place_condition(&mut self, condition: Expr, scene: &mut Scene) -> Read<()> {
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
    fn attach_to_last(&mut self, conditions: Vec<Expr>, scene: &Scene) -> Read<()> {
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

    /// A condition such as `for p = 8` gives a parameter its value.
    fn take_parameters(&mut self, first: usize) {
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

    fn push(&mut self, members: Vec<Expr>, scene: &mut Scene) {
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
        let members = members.into_iter().map(|member| super::ellipsis::with_fractions(member, 0)).collect();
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

    fn phrase(&mut self, scene: &mut Scene, is_bare_allowed: bool) -> Read<()> {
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
