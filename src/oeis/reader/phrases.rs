//! From the grammar's pairs to conditions and tokens.

use std::ops::Range;

use super::doubt::{Doubt, Readings};
use super::grouping::{self, Token, TokenKind};
use super::tree::{Expr, Kind, Relation};
use super::{Pair, Rule, indices};

/// What is needed to make sense of a pair.
pub(super) struct Phrases<'a> {
    /// Where in the line the parsed text starts.
    pub base: usize,
    /// The letters that multiply a bracket after them, as in `n(n + 1)`.
    pub variables: &'a str,
    pub readings: &'a Readings,
}

/// One word for each spelling.
pub(super) fn quality(subject: Expr, written: &str) -> Expr {
    let word = match &*written.to_lowercase() {
        word if word.starts_with("prime") => "prime".into(),
        word if word.starts_with("power") => "power of 2".into(),
        "in z" => "integer".into(),
        word => word.trim_start_matches("perfect ").to_owned(),
    };
    subject.inside(Kind::Quality(word))
}

impl Phrases<'_> {
    pub fn place(&self, pair: &Pair) -> Range<usize> {
        self.base + pair.as_span().start()..self.base + pair.as_span().end()
    }

    pub fn phrase(&self, pair: Pair) -> Expr {
        let (at, mut sides, mut relations) = (self.place(&pair), Vec::new(), Vec::new());
        let (mut before, mut after, mut modulus) = (Vec::new(), Vec::new(), None);
        let (mut is_negated, mut is_turned) = (false, false);
        for part in pair.into_inner() {
            let rule = part.as_rule();
            is_negated ^= matches!(rule, Rule::negation | Rule::not_divides | Rule::not_multiple);
            is_turned |= matches!(rule, Rule::multiple | Rule::not_multiple);
            match rule {
                Rule::chain => sides.push(self.chain(part)),
                Rule::quality if sides.is_empty() => before.push(part.as_str()),
                Rule::quality => after.push(part.as_str()),
                Rule::modulus => modulus = part.into_inner().last().map(|chain| self.chain(chain)),
                Rule::negation => {}
                Rule::equal => relations.push(Relation::Equal),
                Rule::congruent => relations.push(Relation::Congruent),
                Rule::unequal => relations.push(Relation::Unequal),
                Rule::less => relations.push(Relation::Less),
                Rule::at_most => relations.push(Relation::AtMost),
                Rule::greater => relations.push(Relation::Greater),
                Rule::at_least => relations.push(Relation::AtLeast),
                Rule::exactly_divides => relations.push(Relation::ExactlyDivides),
                Rule::up_to => relations.push(Relation::UpTo),
                _ => relations.push(Relation::Divides),
            }
        }
        if (is_turned || is_negated) && sides.len() + after.len().min(1) > 2 {
            return Doubt::new(&at, "this condition cannot be read", "write it with `=`, `<` and `mod`")
                .into();
        }
        let subject = sides[0].clone();
        if is_turned {
            sides.reverse();
        }
        let main = match (modulus, &relations[..]) {
            (Some(modulus), []) => Expr::new(Kind::Mod, [subject.clone(), modulus]),
            (Some(modulus), [Relation::Equal | Relation::Congruent]) => {
                Expr::new(Kind::Congruence, [sides, vec![modulus]].concat())
            }
            (Some(modulus), [Relation::Unequal]) => {
                Expr::new(Kind::Congruence, [sides, vec![modulus]].concat()).inside(Kind::Not)
            }
            (Some(modulus), _) => {
                Doubt::new(&modulus.at, "a modulus cannot stand here", "write each congruence by itself")
                    .into()
            }
            (None, []) => subject.clone(),
            (None, _) => Expr::new(Kind::Relations(relations), sides),
        };
        let is_bare = !main.is_test() && before.len() + after.len() > 0;
        let subject = if is_bare { main.clone() } else { subject };
        let qualities = before.iter().chain(&after).map(|word| quality(subject.clone(), word));
        let whole =
            Expr::joined(Kind::And, (!is_bare).then_some(main).into_iter().chain(qualities).collect());
        if is_negated { whole.inside(Kind::Not).placed(at) } else { whole }
    }

    /// `and` binds more tightly than `or`.
    fn condition(&self, pair: Pair) -> Expr {
        let parts: Vec<_> = pair.into_inner().collect();
        let all = |parts: &[Pair]| {
            let phrases = parts.iter().filter(|part| part.as_rule() == Rule::phrase);
            Expr::joined(Kind::And, phrases.map(|part| self.phrase(part.clone())).collect())
        };
        Expr::joined(Kind::Or, parts.split(|part| part.as_rule() == Rule::or_word).map(all).collect())
    }

    /// `p == 1, 4 (mod 5)`, or `n = 1, 2, 3, ...`.
    pub fn membership(&self, pair: Pair) -> Expr {
        let (at, parts) = (self.place(&pair), pair.into_inner().flatten().collect::<Vec<_>>());
        let subject = Expr::name(parts[0].as_str(), &self.place(&parts[0]));
        let values: Vec<_> =
            parts.iter().filter(|part| part.as_rule() == Rule::whole).map(|part| self.whole(part)).collect();
        let find = |rule| parts.iter().find(|part| part.as_rule() == rule);
        if find(Rule::dots).is_some() {
            let counts =
                values.windows(2).all(|pair| pair[0].as_whole().map(|own| own + 1) == pair[1].as_whole());
            return match counts && find(Rule::chain).is_none() {
                true => subject.related(Relation::AtLeast, values[0].clone()),
                false => {
                    Doubt::new(&at, "this list does not count up by 1", "give the condition as a formula")
                        .into()
                }
            };
        }
        let modulus = find(Rule::chain).map(|chain| self.chain(chain.clone()));
        let test = |value: Expr| match &modulus {
            Some(modulus) => Expr::new(Kind::Congruence, [subject.clone(), value, modulus.clone()]),
            None => subject.clone().related(Relation::Equal, value),
        };
        Expr::new(Kind::Or, values.into_iter().map(test).collect::<Vec<_>>())
    }

    pub fn whole(&self, pair: &Pair) -> Expr {
        let size =
            Expr::leaf(Kind::Number(pair.as_str().trim_start_matches(['-', '+']).into()), &self.place(pair));
        if pair.as_str().starts_with('-') { size.inside(Kind::Negative) } else { size }
    }

    /// The items of a bracket, in the groups that semicolons make. Cases such as `1 if c, 0 otherwise` are one item.
    fn groups(&self, pair: Pair) -> Vec<Vec<Expr>> {
        let (mut groups, mut has_cases) = (vec![Vec::new()], false);
        for part in pair.into_inner() {
            if part.as_rule() == Rule::semicolon {
                groups.push(Vec::new());
                continue;
            }
            let conditions = part.into_inner().filter(|own| own.as_rule() == Rule::condition);
            let item: Vec<_> = conditions.map(|own| self.condition(own)).rev().collect();
            has_cases |= item.len() > 1;
            groups.last_mut().into_iter().for_each(|group| group.push(Expr::joined(Kind::If, item.clone())));
        }
        let cases = groups.concat().into_iter().rev().reduce(|rest, case| match case.kind {
            Kind::If if case.parts.len() == 2 => Expr::new(Kind::If, [case.parts, vec![rest]].concat()),
            _ => Doubt::new(&case.at, "this case has no condition", "add one with `if`").into(),
        });
        cases.filter(|_| has_cases).map_or(groups, |cases| vec![vec![cases]])
    }

    fn items(&self, pair: Pair) -> Vec<Expr> {
        self.groups(pair).concat()
    }

    /// An exponent, a subscript or a limit.
    pub fn small(&self, pair: Pair) -> Expr {
        let at = self.place(&pair);
        match pair.as_rule() {
            Rule::number => Expr::leaf(Kind::Number(pair.as_str().into()), &at),
            Rule::round | Rule::curly => Expr::joined(Kind::Curly, self.items(pair)).placed(at),
            _ => Expr::name(pair.as_str(), &at),
        }
    }

    fn chain(&self, pair: Pair) -> Expr {
        let mut tokens = Vec::new();
        for part in pair.into_inner() {
            let at = self.place(&part);
            tokens.push(Token { kind: self.token(part), at });
        }
        grouping::grouped(tokens, self.variables, self.readings)
    }

    fn token(&self, pair: Pair) -> TokenKind {
        let (at, text, rule) = (self.place(&pair), pair.as_str(), pair.as_rule());
        let parts: Vec<_> = pair.clone().into_inner().collect();
        let operand = |expr: Expr| TokenKind::Operand(expr.placed(at.clone()));
        match rule {
            Rule::plus => TokenKind::Plus,
            Rule::minus => TokenKind::Minus,
            Rule::times => TokenKind::Times,
            Rule::over => TokenKind::Over,
            Rule::caret => TokenKind::Caret,
            Rule::mod_word => TokenKind::Mod,
            Rule::bitwise => TokenKind::Bitwise(format!("bit{}", text.trim().to_lowercase())),
            Rule::bangs => TokenKind::Bangs(text.len()),
            Rule::primes => TokenKind::Primes(text.len()),
            Rule::primorial => TokenKind::Primorial,
            Rule::subscript => TokenKind::Subscript(self.small(parts[0].clone())),
            Rule::differential => TokenKind::Differential(text[1..].into()),
            Rule::round => TokenKind::Round(self.groups(pair)),
            Rule::square => operand(Expr::new(Kind::Square, self.items(pair))),
            Rule::curly => operand(Expr::new(Kind::Curly, self.items(pair))),
            Rule::absolute => operand(Expr::call("abs", [self.chain(parts[0].clone())])),
            Rule::dots => operand(Expr::leaf(Kind::Dots, &at)),
            Rule::hypergeometric => operand(Expr::name(&format!("pFq{}", text.replace(['_', 'F'], "")), &at)),
            Rule::choice => {
                let [test, then, otherwise] = [0, 1, 2].map(|place| parts[place].clone());
                operand(Expr::new(Kind::If, [self.condition(test), self.chain(then), self.chain(otherwise)]))
            }
            Rule::function_of => {
                let word = parts[0].as_str().to_lowercase();
                let names = [
                    ("num", "numerator(#1)"),
                    ("den", "denominator(#1)"),
                    ("cei", "ceil(#1)"),
                    ("nea", "round(#1)"),
                    ("squ", "sqrt(#1)"),
                    ("cub", "(@1^(1/3))"),
                    ("nat", "log(#1)"),
                ];
                let named = names
                    .iter()
                    .find(|(start, _)| word.starts_with(start))
                    .map(|(_, template)| (*template).to_owned());
                let root = word.split_once("th root").map(|(degree, _)| format!("(@1^(1/{degree}))"));
                TokenKind::FunctionOf(named.or(root).unwrap_or_else(|| "floor(#1)".into()))
            }
            Rule::coefficient => {
                let powers = parts.into_iter().map(|power| power.into_inner().collect::<Vec<_>>());
                let (variables, exponents) =
                    powers.map(|power| (power[0].as_str().to_owned(), self.small(power[1].clone()))).unzip();
                TokenKind::Prefix {
                    kind: Kind::Coefficient(variables),
                    parts: exponents,
                    takes_all: !text.starts_with('['),
                }
            }
            Rule::derivative => {
                let (variable, orders): (Vec<_>, Vec<_>) =
                    parts.into_iter().partition(|part| part.as_rule() == Rule::variable);
                let order = orders.into_iter().next().map_or(Expr::whole(1, &at), |order| self.small(order));
                TokenKind::Prefix {
                    kind: Kind::Derivative(variable[0].as_str().into()),
                    parts: vec![order],
                    takes_all: false,
                }
            }
            Rule::integral => {
                TokenKind::Integral(parts.into_iter().flat_map(|limits| self.items(limits)).collect())
            }
            Rule::big => {
                let top = parts.get(2).map(|top| self.small(top.clone()));
                indices::big(parts[0].as_str(), self.items(parts[1].clone()), top, &at)
            }
            _ => operand(self.small(pair)),
        }
    }
}
