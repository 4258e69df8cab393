//! Groups the tokens of a chain, by the habits of the OEIS.

mod names;
mod operators;

use std::ops::Range;

use super::doubt::{Doubt, Read, Readings};
use super::ellipsis;
use super::tree::{Expr, Kind};

#[derive(Clone, PartialEq)]
pub(super) enum TokenKind {
    Operand(Expr),
    /// Its items, in the groups that semicolons make.
    Round(Vec<Vec<Expr>>),
    Plus,
    Minus,
    Times,
    Over,
    Caret,
    Mod,
    Bitwise(String),
    Bangs(usize),
    Primes(usize),
    Primorial,
    Subscript(Expr),
    /// A sum, a coefficient or a derivative, without the first part, which follows.
    Prefix {
        kind: Kind,
        parts: Vec<Expr>,
        takes_all: bool,
    },
    /// As in `numerator of`, with the template of its translation.
    FunctionOf(String),
    Integral(Vec<Expr>),
    Differential(String),
}

#[derive(Clone)]
pub(super) struct Token {
    pub kind: TokenKind,
    pub at: Range<usize>,
}

impl Token {
    fn operand(&self) -> Option<&Expr> {
        if let TokenKind::Operand(expr) = &self.kind { Some(expr) } else { None }
    }

    fn is_operator(&self) -> bool {
        use TokenKind::*;
        matches!(
            self.kind,
            Plus | Minus
                | Times
                | Over
                | Caret
                | Mod
                | Bitwise(_)
                | Prefix { .. }
                | FunctionOf(_)
                | Integral(_)
        )
    }

    fn binds(&self, name: &str) -> bool {
        matches!(&self.kind, TokenKind::Prefix { kind: Kind::Big { indices: names, .. } | Kind::Coefficient(names), .. } if names.iter().any(|own| own == name))
    }

    fn has_free(&self, name: &str) -> bool {
        match &self.kind {
            TokenKind::Operand(expr) | TokenKind::Subscript(expr) => expr.has_free(name),
            TokenKind::Round(groups) => groups.iter().flatten().any(|item| item.has_free(name)),
            TokenKind::Prefix { parts, .. } => parts.iter().any(|part| part.has_free(name)),
            _ => false,
        }
    }
}

pub(super) fn grouped(tokens: Vec<Token>, variables: &str, readings: &Readings) -> Expr {
    let tokens = with_products_of_letters(tokens, variables);
    Grouper { variables, readings }.whole(&tokens).unwrap_or_else(Expr::from)
}

/// `kn` is k times n.
fn with_products_of_letters(tokens: Vec<Token>, variables: &str) -> Vec<Token> {
    let mut split = Vec::new();
    for (place, token) in tokens.iter().enumerate() {
        let is_called = tokens
            .get(place + 1)
            .is_some_and(|next| matches!(next.kind, TokenKind::Round(_) | TokenKind::Subscript(_)));
        let is_exponent = place > 0 && tokens[place - 1].kind == TokenKind::Caret;
        match token.operand().and_then(Expr::as_name) {
            Some(word)
                if word.len() == 2
                    && word.bytes().all(|byte| byte.is_ascii_lowercase())
                    && !is_exponent
                    && !matches!(word, "pi" | "oo" | "mu" | "nu")
                    && (!is_called || word.chars().all(|letter| variables.contains(letter))) =>
            {
                split.extend((0..2).map(|letter| {
                    let at = token.at.start + letter..token.at.start + letter + 1;
                    Token { kind: TokenKind::Operand(Expr::name(&word[letter..=letter], &at)), at }
                }))
            }
            _ => split.push(token.clone()),
        }
    }
    split
}

struct Grouper<'a> {
    variables: &'a str,
    readings: &'a Readings,
}

fn span(tokens: &[Token]) -> Range<usize> {
    tokens.first().zip(tokens.last()).map_or(0..0, |(first, last)| first.at.start..last.at.end)
}

fn malformed(at: &Range<usize>) -> Doubt {
    Doubt::new(at, "this is no whole formula", "check its operators and brackets")
}

/// Where the term that starts the tokens ends: at a `+` or `-` between operands, outside any integral.
fn end_of_term(tokens: &[Token]) -> usize {
    let mut open = 0;
    for (place, token) in tokens.iter().enumerate() {
        match token.kind {
            TokenKind::Integral(_) => open += 1,
            TokenKind::Differential(_) => open -= 1,
            TokenKind::Plus | TokenKind::Minus
                if open <= 0 && place > 0 && !tokens[place - 1].is_operator() =>
            {
                return place;
            }
            _ => {}
        }
    }
    tokens.len()
}

impl Grouper<'_> {
    fn whole(&self, tokens: &[Token]) -> Read<Expr> {
        if let Some(last) = tokens.last().filter(|last| last.is_operator()) {
            return Err(malformed(&last.at));
        }
        let is_loose = |token: &Token| matches!(token.kind, TokenKind::Mod | TokenKind::Bitwise(_));
        let takes_rest = |token: &Token| {
            matches!(token.kind, TokenKind::FunctionOf(_) | TokenKind::Prefix { takes_all: true, .. })
        };
        let end = tokens.iter().position(takes_rest).unwrap_or(tokens.len());
        let Some(place) = tokens[..end].iter().rposition(is_loose) else { return self.sum(tokens) };
        let (left, operator, right) = (&tokens[..place], &tokens[place], &tokens[place + 1..]);
        let bound_on_left = |name: &String| left.iter().any(|token| token.binds(name));
        let modulus = self.whole(right)?;
        if left.is_empty() {
            return Err(malformed(&operator.at));
        }
        if let Some(start) = left
            .iter()
            .rposition(|token| matches!(token.kind, TokenKind::Prefix { kind: Kind::Big { .. }, .. }))
            && (modulus.free().iter().any(bound_on_left)
                || self.readings.choose(&operator.at, ["the remainder of the whole", "that of each term"])?)
        {
            return self.with_group(tokens, start + 1..tokens.len());
        }
        let kind = match &operator.kind {
            TokenKind::Bitwise(name) => Kind::Call(name.clone()),
            _ => Kind::Mod,
        };
        // Entries mean both `(a + b) mod m` and `a + (b mod m)`, and likewise on the right.
        let mut start = 0;
        while start + end_of_term(&left[start..]) < left.len() {
            start += end_of_term(&left[start..]) + 1;
        }
        let is_factor = |token: &Token| matches!(token.kind, TokenKind::Times | TokenKind::Over);
        let stop = end_of_term(right).min(right.iter().position(is_factor).unwrap_or(right.len()));
        if start > 0
            && self.readings.choose(
                &operator.at,
                ["the operator takes the whole sum on its left", "only its last term"],
            )?
        {
            return self.with_group(tokens, start..place + 1 + stop);
        }
        if stop < right.len()
            && !self.readings.choose(
                &right[stop].at,
                ["the operator takes one operand on its right", "all that follows"],
            )?
        {
            return self.with_group(tokens, 0..place + 1 + stop);
        }
        Ok(Expr::new(kind, [self.whole(left)?, modulus]))
    }

    /// As if these tokens stood in brackets.
    fn with_group(&self, tokens: &[Token], group: Range<usize>) -> Read<Expr> {
        let inner = &tokens[group.clone()];
        let token = Token { kind: TokenKind::Round(vec![vec![self.whole(inner)?]]), at: span(inner) };
        self.whole(&[&tokens[..group.start], &[token], &tokens[group.end..]].concat())
    }

    fn sum(&self, mut tokens: &[Token]) -> Read<Expr> {
        let (at, mut terms) = (span(tokens), Vec::new());
        while !tokens.is_empty() {
            let is_negative = Self::signs(&mut tokens);
            let term = self.product(&mut tokens)?;
            terms.push(if is_negative { term.inside(Kind::Negative) } else { term });
            if let Some(next) =
                tokens.first().filter(|next| !matches!(next.kind, TokenKind::Plus | TokenKind::Minus))
            {
                return Err(malformed(&next.at));
            }
        }
        if terms.is_empty() {
            Err(malformed(&at))
        } else {
            Ok(Expr::joined(Kind::Sum, ellipsis::continued(true, terms)))
        }
    }

    /// Takes them, and says whether they negate.
    fn signs(tokens: &mut &[Token]) -> bool {
        let mut is_negative = false;
        while let [Token { kind: sign @ (TokenKind::Plus | TokenKind::Minus), .. }, rest @ ..] = tokens {
            (is_negative, *tokens) = (is_negative != (*sign == TokenKind::Minus), rest);
        }
        is_negative
    }

    fn product(&self, tokens: &mut &[Token]) -> Read<Expr> {
        let mut factors = vec![self.factor(tokens, false)?];
        while let Some(next) = tokens.first() {
            match next.kind {
                TokenKind::Plus | TokenKind::Minus => break,
                TokenKind::Times | TokenKind::Over => {
                    *tokens = &tokens[1..];
                    let factor = self.factor(tokens, next.kind == TokenKind::Over)?;
                    factors.push(if next.kind == TokenKind::Over {
                        factor.inside(Kind::Inverse)
                    } else {
                        factor
                    });
                }
                _ => {
                    let (last, factor) = (&factors[factors.len() - 1], self.factor(tokens, false)?);
                    let is_number = |expr: &Expr| matches!(expr.kind, Kind::Number(_));
                    let is_spaced = last.at.end < factor.at.start;
                    if is_number(&factor)
                        && next.operand().is_some()
                        && (is_spaced || !matches!(last.kind, Kind::Factorial(_)))
                    {
                        return Err(malformed(&factor.at));
                    }
                    // `1/2 n` and `1/n Sum_{...}` are read from left to right.
                    let is_plain = matches!(next.kind, TokenKind::Prefix { .. })
                        || is_spaced
                            && factors.len() == 2
                            && is_number(&factors[0])
                            && last.parts.iter().all(is_number);
                    let divides = last.kind == Kind::Inverse
                        && !is_plain
                        && self.readings.choose(
                            &factor.at,
                            ["it multiplies the quotient", "it belongs to the divisor"],
                        )?;
                    factors.push(if divides { factor.inside(Kind::Inverse) } else { factor });
                }
            }
        }
        Ok(Expr::joined(Kind::Product, ellipsis::continued(false, factors)))
    }

    fn factor(&self, tokens: &mut &[Token], is_divisor: bool) -> Read<Expr> {
        let is_negative = Self::signs(tokens);
        let (first, rest) = tokens.split_first().ok_or_else(|| malformed(&(0..0)))?;
        *tokens = rest;
        let factor = match &first.kind {
            TokenKind::FunctionOf(template) => {
                let is_root = template.contains(['^', 'q']) || template.starts_with("log");
                if is_root && end_of_term(tokens) < tokens.len() {
                    self.readings.assume(Doubt::new(
                        &span(tokens),
                        "this function may take the first term or the whole sum",
                        "put its argument in brackets",
                    ))?;
                }
                self.whole(std::mem::take(tokens))?.inside(Kind::Native(template.clone()))
            }
            TokenKind::Integral(limits) => self.integral(limits, tokens, &first.at)?,
            TokenKind::Prefix { kind, parts, takes_all } => {
                let length =
                    if *takes_all { tokens.len() } else { self.extent(kind, parts, tokens, is_divisor)? };
                let body;
                (body, *tokens) = tokens.split_at(length);
                let body = if body.is_empty() { return Err(malformed(&first.at)) } else { self.whole(body)? };
                let at = first.at.start..body.at.end;
                Expr::new(kind.clone(), [&[body], &parts[..]].concat()).placed(at)
            }
            _ => {
                let base = self.operand(first, tokens)?;
                self.raised(base, tokens)?
            }
        };
        Ok(if is_negative { factor.inside(Kind::Negative) } else { factor })
    }

    fn raised(&self, base: Expr, tokens: &mut &[Token]) -> Read<Expr> {
        let [Token { kind: TokenKind::Caret, .. }, rest @ ..] = tokens else { return Ok(base) };
        *tokens = rest;
        let mut exponent = self.factor(tokens, false)?;
        if let (Kind::Curly, [inner]) = (&exponent.kind, &exponent.parts[..]) {
            exponent = inner.clone().placed(exponent.at);
        }
        if let (Kind::Number(_), Some(next)) = (&exponent.kind, tokens.first())
            && next.at.start == exponent.at.end
            && next.at.len() == 1
            && let Some(letter) =
                next.operand().filter(|next| next.as_name().is_some_and(|name| "nkmj".contains(name)))
            && self.readings.choose(&next.at, ["it multiplies the power", "it belongs to the exponent"])?
        {
            (exponent, *tokens) = (Expr::new(Kind::Product, [exponent, letter.clone()]), &tokens[1..]);
        }
        // phi^(-1)(n) is no product.
        if base.as_name().is_some_and(|name| name != "Pi" && name != "e" && !self.variables.contains(name))
            && let [Token { kind: TokenKind::Round(_), at }, ..] = tokens
            && at.start == exponent.at.end
        {
            let place = base.at.start..at.end;
            self.readings.assume(Doubt::new(
                &place,
                "this may be a product, a power of a function or an iterate",
                "write a product with `*`, and a power after the call",
            ))?;
        }
        Ok(Expr::new(Kind::Power, [base, exponent]))
    }

    /// A number, a name, a bracket or a call, with the marks that follow it.
    fn operand(&self, first: &Token, tokens: &mut &[Token]) -> Read<Expr> {
        let mut operand = match (&first.kind, &tokens[..]) {
            (TokenKind::Round(groups), [Token { kind: TokenKind::Subscript(length), at }, rest @ ..]) => {
                *tokens = rest;
                Expr::call(
                    if groups.len() == 2 { "QPochhammer_" } else { "Pochhammer" },
                    [groups.concat(), vec![length.clone()]].concat(),
                )
                .placed(first.at.start..at.end)
            }
            (TokenKind::Round(groups), _) => match &groups.concat()[..] {
                [only] => only.clone().placed(first.at.clone()),
                _ => return Err(Doubt::new(&first.at, "a list cannot stand here", "write a formula")),
            },
            (TokenKind::Operand(expr), _) => match expr.as_name() {
                Some(name) => self.named(name, &first.at, tokens)?,
                None => expr.clone(),
            },
            _ => return Err(malformed(&first.at)),
        };
        while let [Token { kind, at }, rest @ ..] = tokens {
            let whole = operand.at.start..at.end;
            operand = match kind {
                TokenKind::Bangs(count) => operand.inside(Kind::Factorial(*count)),
                TokenKind::Primorial => Expr::call("primorial#", [operand]),
                TokenKind::Primes(order) => {
                    Expr::new(Kind::Derivative("x".into()), [operand, Expr::whole(*order as i64, at)])
                }
                _ => break,
            }
            .placed(whole);
            *tokens = rest;
        }
        Ok(operand)
    }
}
