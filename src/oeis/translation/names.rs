//! What a name means: an index, the line's own sequence, something that it defines or glosses, an entry, or a convention.

use super::text::{Level, Text};
use super::translator::Translator;
use super::vocabulary;
use crate::oeis::reader::tree::{Expr, Kind, Relation};
use crate::oeis::reader::{Doubt, Equation, Form, Gloss, Read};
use crate::oeis::{ANumber, store};

enum Meaning {
    Spelling(String),
    /// The generating function of an entry, and whether it is the exponential one.
    Series(ANumber, bool),
}

/// A description, then perhaps an A-number or a synonym after a comma or in brackets.
fn meaning(gloss: &Gloss) -> Option<Meaning> {
    let words = gloss.words.trim_end_matches(['.', ',', ' ']);
    let numbers: Vec<_> = ANumber::all_in(words).collect();
    let main = words.split([',', '(', '[', ')']).next().unwrap_or("").split(" A0").next().unwrap_or("");
    let is_series = ["g.f.", "generating function"].iter().any(|word| words.to_lowercase().contains(word));
    let spelling = vocabulary::described(&gloss.name, main)
        .filter(|_| !is_series && !words[main.len()..].contains(['+', '-', '*', '^', '/']));
    let [number] = numbers[..] else { return spelling.map(Meaning::Spelling) };
    let (before, after) = words.split_once(&number.to_string())?;
    let is_last = after.trim_matches([')', ']', '(', ' ']).chars().all(|c| c.is_alphabetic() || c == ',')
        && after.len() < 8;
    if is_series {
        let is_plain = before
            .split([' ', ','])
            .all(|word| !["column", "row", "diagonal", "bisection", "inverse", "shifted"].contains(&word));
        return (is_last && is_plain && !words.contains("irichlet"))
            .then(|| Meaning::Series(number, words.contains("e.g.f") || words.contains("exponential")));
    }
    let is_named = before.is_empty()
        || matches!(before.trim(), "the sequence" | "sequence" | "the triangle" | "triangle");
    let is_apposed = is_last && (before.ends_with(", ") || before.ends_with('(') || before.ends_with("= "));
    let is_plain = is_last
        || after.starts_with(" (")
        || after.starts_with(", the ")
        || after.starts_with("() are")
        || after.starts_with(" is ");
    spelling
        .or((is_named && is_plain || is_apposed)
            .then(|| vocabulary::of_entry(&number.to_string()).map_or(number.to_string(), str::to_owned)))
        .map(Meaning::Spelling)
}

impl<'a> Translator<'a> {
    /// Whether the line says that these brackets have this meaning.
    pub fn bracket_gloss(&self, brackets: &str, spelling: &str, is_test: bool) -> Read<bool> {
        let Some(gloss) = self.line.glosses.iter().find(|gloss| gloss.name == brackets) else {
            return Ok(false);
        };
        let is_by_formula =
            spelling == "frac" && matches!(&*gloss.words.replace(' ', ""), "x-[x]" | "x-floor(x)");
        match meaning(gloss) {
            _ if is_by_formula || is_test => Ok(true),
            Some(Meaning::Spelling(own)) if own == spelling => Ok(true),
            _ => Err(Doubt::new(
                &gloss.at,
                "this meaning of the brackets is not known",
                "write it as a function",
            )),
        }
    }

    pub fn named(&mut self, name: &str, arguments: Option<&[Expr]>, expr: &Expr) -> Read<Text> {
        let given = arguments.unwrap_or(&[]);
        if let Some(text) = self.bound(name).filter(|_| arguments.is_none()) {
            return Ok(text);
        }
        if self.unknown.as_deref() == Some(name) {
            return self.at_point(Text::atom("A"), given);
        }
        if self.is_subject(name) && matches!(given.len(), 1 | 2) {
            return Ok(Text::filled(if given.len() == 1 { "a(#1)" } else { "T(#1, #2)" }, &self.all(given)?));
        }
        let gloss = self.line.glosses.iter().find(|gloss| {
            gloss.name == name.trim_end_matches('_')
                || name.split_once('_').is_some_and(|(stem, _)| {
                    stem == gloss.name
                        && !gloss.at.is_empty()
                        && self.line.text[gloss.at.clone()].starts_with(&format!("{stem}_"))
                })
        });
        let is_entry = ANumber::parse(name).is_some();
        match self.defined(name, given, expr) {
            Some(Err(_)) if is_entry => {}
            Some(text) => return text,
            None => {}
        }
        match gloss.filter(|_| !is_entry).map(|gloss| (gloss, meaning(gloss))) {
            None => self.conventional(name, given, expr),
            Some((gloss, Some(Meaning::Spelling(spelling)))) if spelling == gloss.name => {
                self.spelled(name, given, expr)
            }
            Some((_, Some(Meaning::Spelling(spelling)))) => self.spelled(&spelling, given, expr),
            Some((_, Some(Meaning::Series(number, is_exponential)))) => {
                let series = self.entry_series(number);
                self.at_point(
                    Text::atom(if is_exponential { format!("o2e({series})") } else { series }),
                    given,
                )
            }
            Some((gloss, None)) => {
                let doubt = Doubt::new(
                    &gloss.at,
                    format!("these words do not say what `{name}` is in a way that is known"),
                    "give it by a formula or an A-number",
                );
                self.readings.assume(doubt.clone())?;
                self.conventional(name, given, expr).map_err(|_| doubt)
            }
        }
    }

    /// The library's function for an entry, in a check or where the local copy lacks it.
    fn stand_in(&self, number: ANumber) -> Option<&'static str> {
        vocabulary::of_entry(&number.to_string())
            .filter(|_| self.context.entry.is_some() || !store::has(number))
    }

    pub fn entry_series(&self, number: ANumber) -> String {
        match self.stand_in(number) {
            Some("catalan") => "((1 - sqrt(1 - 4*x))/(2*x))".into(),
            _ => format!("seq({number})"),
        }
    }

    /// A series at its arguments. At its own variables it is itself.
    fn at_point(&mut self, series: Text, arguments: &[Expr]) -> Read<Text> {
        let texts = self.all(arguments)?;
        if texts.iter().zip(["x", "y"]).all(|(text, own)| text.text == own) {
            return Ok(series);
        }
        match arguments {
            [_] if series.text == "A" => Ok(Text::filled("A(#1)", &texts)),
            [_] => Ok(Text::filled("subst(#1, x, #2)", &[&[series], &texts[..]].concat())),
            [first, _]
                if first.free().contains(&self.series[0].0)
                    && self.line.text.contains(&format!("({},", self.series[0].0)) =>
            {
                Ok(Text::filled("A(#1, #2)", &texts))
            }
            _ => Err(Doubt::new(
                &arguments[0].at,
                "the order of these arguments is not clear",
                "put the variable of the rows first",
            )),
        }
    }

    pub fn primed(&mut self, name: &str, order: usize, expr: &Expr) -> Read<Text> {
        let ([(variable, _)], [_]) = (&self.series[..], &expr.parts[..]) else {
            return Err(Doubt::new(&expr.at, "the variable of this derivative is not clear", "write `d/dx`"));
        };
        let series = self.scoped({
            let variable = Expr::name(variable, &expr.at);
            move |own: &mut Self| {
                own.scope.retain(|(name, _)| Some(&**name) != variable.as_name());
                own.named(name, Some(&[variable]), expr)
            }
        })?;
        self.at_point(Text::atom(series.at_least(Level::Atom) + &"'".repeat(order)), &expr.parts)
    }

    fn conventional(&mut self, name: &str, arguments: &[Expr], expr: &Expr) -> Read<Text> {
        let has_series = arguments.iter().any(|argument| self.has_series(argument));
        let text = self.line.text.to_lowercase();
        let doubt = |what: &str| {
            Doubt::new(
                &expr.at,
                format!("the line does not say what `{}` is", name.trim_end_matches('_')),
                format!("if it is {what}, say so with `where`"),
            )
        };
        let spelling = match (name, arguments) {
            ("phi" | "psi" | "chi", [_]) if has_series => format!("ramanujan_{name}"),
            ("f", [_] | [_, _]) if has_series => {
                self.readings.assume(doubt("Ramanujan's theta function")).map(|()| "ramanujan_f".into())?
            }
            ("tau", [_]) if text.contains("ramanujan") => return Err(doubt("the number of divisors")),
            ("sigma", [power, whole]) if power.as_whole().is_some() && whole.as_whole().is_none() => {
                "sigma_".into()
            }
            ("Phi", [_]) => self.readings.assume(doubt("Euler's totient")).map(|()| "totient".into())?,
            _ if let Some(usual) = vocabulary::usual_meaning(name, arguments.len())
                .filter(|usual| !has_series || matches!(*usual, "lambertw" | "besselj")) =>
            {
                if !self
                    .line
                    .prose
                    .iter()
                    .any(|words| words.to_lowercase().contains(&usual[..usual.len().min(6)]))
                {
                    self.readings.assume(doubt(&format!("`{usual}`")))?;
                }
                usual.into()
            }
            _ => name.into(),
        };
        self.spelled(&spelling, arguments, expr)
    }

    pub fn spelled(&mut self, spelling: &str, arguments: &[Expr], expr: &Expr) -> Read<Text> {
        if let Some(number) = ANumber::parse(spelling) {
            return match self
                .stand_in(number)
                .filter(|own| vocabulary::template(own, arguments.len()).is_some())
            {
                Some(own) => self.spelled(own, arguments, expr),
                None if arguments.is_empty() => Err(Doubt::new(
                    &expr.at,
                    "an entry stands here without an index",
                    format!("write `{number}(n)`"),
                )),
                None if arguments.len() > 2 => {
                    Err(Doubt::new(&expr.at, "an entry takes one index, or two", "remove the others"))
                }
                None => Ok(Text::filled(
                    &format!("{number}({})", ["#1", "#2"][..arguments.len()].join(", ")),
                    &self.all(arguments)?,
                )),
            };
        }
        let lower = spelling.to_lowercase();
        let (mut spelling, mut arguments) = (spelling.to_owned(), arguments.to_vec());
        if lower.starts_with("theta") || lower == "eta" || lower == "cubic_c" {
            self.has_roots = true;
            spelling = spelling.replace("theta_", "theta");
            arguments.drain(..usize::from(arguments.len() == 2 && arguments[0].as_whole() == Some(0)));
            // With z in the upper half plane, a multiple of z is a power of the nome.
            if let [Expr { kind: Kind::Product, parts, .. }] = &arguments[..]
                && let [factor, variable] = &parts[..]
                && factor.as_whole().is_some()
                && matches!(variable.as_name(), Some("z" | "t"))
            {
                arguments = vec![Expr::new(Kind::Power, [variable.clone(), factor.clone()])];
            }
        } else if let Some(counts) = lower.strip_prefix("pfq").map(str::as_bytes) {
            let [tops, bottoms] = [counts[0], counts[1]].map(|digit| usize::from(digit - b'0'));
            if arguments.len() == tops + bottoms + 1 && arguments.iter().all(|own| own.kind != Kind::Square) {
                arguments = vec![
                    Expr::new(Kind::Square, &arguments[..tops]),
                    Expr::new(Kind::Square, &arguments[tops..tops + bottoms]),
                    arguments[tops + bottoms].clone(),
                ];
            }
            spelling = "hypergeom".into();
        } else if lower == "lcm"
            && let Some(last) = last_of_count(&arguments)
        {
            return Ok(Text::filled("foldl(lcm, 1, [1..#1])", &[self.value(last)?]));
        } else if let ("qpochhammer_", [.., length]) = (&*lower, &arguments[..])
            && length.infinity().is_some()
        {
            (spelling, arguments) = ("qpochhammer".into(), arguments[..arguments.len() - 1].to_vec());
        } else if let ("multinomial", [total, parts @ ..]) = (&*lower, &arguments[..])
            && self.line.text[expr.at.clone()].contains(';')
        {
            let factorial = |own: &Expr| own.clone().inside(Kind::Factorial(1));
            return self.value(&Expr::new(
                Kind::Product,
                [
                    vec![factorial(total)],
                    parts.iter().map(|own| factorial(own).inside(Kind::Inverse)).collect(),
                ]
                .concat(),
            ));
        } else if let Some((stem, digits)) = spelling.clone().rsplit_once('_')
            && let Ok(subscript) = digits.parse()
        {
            spelling = format!("{stem}_");
            arguments.insert(0, Expr::whole(subscript, &expr.at));
        }
        let template = vocabulary::template(&spelling, arguments.len()).ok_or_else(|| {
            let name = expr.callee().or(expr.as_name()).unwrap_or(&spelling).trim_end_matches('_');
            Doubt::new(
                &expr.at,
                format!("the line does not say what `{name}` is"),
                format!("add `where {name}{} = ...`", if expr.callee().is_some() { "(...)" } else { "" }),
            )
        })?;
        let mut texts = Vec::new();
        for (place, argument) in arguments.iter().enumerate() {
            texts.push(match &argument.kind {
                _ if place == 0 && template.starts_with("(if #1 then") => self.test(argument)?,
                _ if place < 2 && template.starts_with("hypergeom(#1") => {
                    let items = if matches!(argument.kind, Kind::Square | Kind::Curly) {
                        &argument.parts[..]
                    } else {
                        std::slice::from_ref(argument)
                    };
                    Text::atom(format!(
                        "[{}]",
                        self.all(items)?.into_iter().map(|item| item.text).collect::<Vec<_>>().join(", ")
                    ))
                }
                _ => self.value(argument)?,
            });
        }
        Ok(Text::filled(&template, &texts))
    }

    /// By the line's own equations, if it has any for this name.
    fn defined(&mut self, name: &str, arguments: &[Expr], expr: &Expr) -> Option<Read<Text>> {
        let fitting = self.definition(name, Some(arguments.len()));
        if !fitting.is_empty() {
            return Some(self.by_equations(name, &fitting, arguments, expr));
        }
        // A series may be written with its variable or without.
        let others = self.definition(name, None);
        let (first, variable) = (others.first()?, Expr::name(&self.series.first()?.0, &expr.at));
        Some(match (first.members[0].parts.len(), arguments) {
            (1, []) if first.members[0].parts[0] == variable => {
                self.by_equations(name, &others, &[variable], expr)
            }
            (0, [_]) if self.has_series(&first.members[1]) && self.series.len() == 1 => self
                .by_equations(name, &others, &[], expr)
                .and_then(|series| self.at_point(series, arguments)),
            _ => return None,
        })
    }

    fn by_equations(
        &mut self,
        name: &str,
        equations: &[&'a Equation],
        arguments: &[Expr],
        expr: &Expr,
    ) -> Read<Text> {
        let texts = self.all(arguments)?;
        let call = |own: &str| match &texts[..] {
            [] => Text::atom(own),
            _ => Text::atom(format!(
                "{own}({})",
                texts.iter().map(|text| &*text.text).collect::<Vec<_>>().join(", ")
            )),
        };
        let key = format!("{name}/{}", arguments.len());
        let is_constant_of_itself = arguments.is_empty()
            && equations[0].members[1].uses(name)
            && !self.has_series(&equations[0].members[1]);
        if self.inlined.contains(&key) || is_constant_of_itself {
            return Err(Doubt::new(
                &expr.at,
                format!("`{name}` is defined by itself"),
                "give it by a formula",
            ));
        }
        if let Some((_, own, _)) = self.locals.iter().find(|(known, ..)| *known == key) {
            return Ok(call(own));
        }
        let head = &equations[0].members[0];
        let outer = |own: &String| {
            (head.as_name().is_some() || !head.has_free(own))
                && (own == "s" && self.is_series_variable(own)
                    || self.scope.iter().any(|(name, _)| name == own))
        };
        // A definition that uses the indices around it is written out where it is used.
        if equations.len() == 1
            && self.reach(&equations[0].members[1]).iter().any(outer)
            && !matches!(equations[0].form, Form::PrimePowers { .. })
        {
            let parameters =
                head.parts.iter().map(|part| part.as_name().map(str::to_owned)).collect::<Option<Vec<_>>>();
            let parameters = parameters.ok_or_else(|| {
                Doubt::new(&head.at, "this cannot define a function here", "use plain names as its arguments")
            })?;
            self.inlined.push(key);
            let text = self.scoped(|own| {
                own.scope.extend(parameters.into_iter().zip(texts));
                let tests = own.tests(&equations[0].conditions)?;
                Ok(own.body(equations[0], &[])?.only_if(&tests, &own.no_rule()))
            });
            self.inlined.pop();
            return text;
        }
        self.attempt(|own| {
            let (local, place) = (own.fresh_local(name), own.locals.len());
            own.locals.push((key, local.clone(), None));
            own.scope.clear();
            own.locals[place].2 = Some(own.local_definition(&local, equations, arguments.len())?);
            Ok(call(&local))
        })
    }

    /// One that no index or parameter of the translation has.
    fn fresh_local(&self, name: &str) -> String {
        let is_common =
            matches!(name, "n" | "k" | "i" | "left" | "right" | "applies") || ANumber::parse(name).is_some();
        self.fresh(&if is_common { format!("{name}_0") } else { name.into() })
    }
}

/// The n of `1..n`, `1, ..., n` or `1, 2, ..., n`.
fn last_of_count(arguments: &[Expr]) -> Option<&Expr> {
    let (first, last) = match arguments {
        [range] if range.kind == Kind::Relations(vec![Relation::UpTo]) => range.parts.split_at(1),
        [first @ .., dots, last] if dots.kind == Kind::Dots => (first, std::slice::from_ref(last)),
        _ => return None,
    };
    let counts_from_one = (1..).zip(first).all(|(place, own)| own.as_whole() == Some(place));
    last.first().filter(|_| counts_from_one && !first.is_empty())
}
