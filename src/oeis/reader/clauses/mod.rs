//! The sentences of a line, and the clauses of each: equations, their conditions, and glosses.

mod conditions;
mod equations;
mod glosses;

use std::ops::Range;

use super::doubt::{Doubt, Read, Readings};
use super::phrases::Phrases;
use super::tree::{Expr, Kind};
use super::{Equation, Form, Line, Pair, Rule, labels, matching, prose};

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
}
