//! Groups the tokens of a chain, loosest operator first.

mod bodies;
mod remainders;

use std::rc::Rc;

use self::bodies::{Closed, Open};
use super::Bytes;
use super::build::Builder;
use super::diagnosis::excerpt;
use super::juxtaposition::{Piece, PieceKind, Run, Setting};
use super::token::{Operand, Token, TokenKind, ungrouped};
use super::tree::{Comparison, Expr, ExprKind, ProductOperator, Sign};
use crate::base::{Error, Limit, Result};

type Parsed = Result<Rc<Expr>>;
type Join = fn(Rc<Expr>, Rc<Expr>) -> ExprKind;
/// `a < b <= c` as its sides and the signs between them.
type Compared = (Vec<Rc<Expr>>, Vec<Comparison>);

pub(super) struct Chain<'a> {
    builder: &'a Builder<'a>,
    tokens: &'a [Token],
    position: usize,
    /// The bodies that the position lies in.
    open: Vec<Open<'a>>,
    /// The sums and products that have ended in the current run of `+` and `-`.
    closed: Vec<Closed<'a>>,
    /// The position after the latest `dx`.
    after_integral: usize,
    /// The bytes of the latest term, if it is `a mod m`.
    open_remainder: Option<Bytes>,
}

impl<'a> Chain<'a> {
    pub fn new(builder: &'a Builder<'a>, tokens: &'a [Token]) -> Self {
        Self {
            builder,
            tokens,
            position: 0,
            open: Vec::new(),
            closed: Vec::new(),
            after_integral: 0,
            open_remainder: None,
        }
    }

    pub fn whole(mut self) -> Parsed {
        if let [Token { kind: TokenKind::Operand(Operand::Bare(expr)), .. }] = self.tokens {
            return Ok(Rc::clone(expr));
        }
        let expr = self.disjunction()?;
        if self.position < self.tokens.len() { Err(self.misplaced()) } else { Ok(expr) }
    }

    /// The whole chain, if it is one run of comparisons.
    pub fn comparisons(mut self) -> Result<Option<Compared>> {
        if matches!(self.peek(), Some(TokenKind::Not)) {
            return Ok(None);
        }
        let compared = self.compared()?;
        Ok((self.position == self.tokens.len()).then_some(compared))
    }

    fn peek(&self) -> Option<&'a TokenKind> {
        self.tokens.get(self.position).map(|token| &token.kind)
    }

    fn accept(&mut self, wanted: impl Fn(&TokenKind) -> bool) -> bool {
        let found = self.peek().is_some_and(wanted);
        self.position += usize::from(found);
        found
    }

    /// The next token, or the last.
    fn here(&self) -> Bytes {
        self.tokens[self.position.min(self.tokens.len() - 1)].bytes.clone()
    }

    /// From the token at `first` to the last one read.
    fn since(&self, first: usize) -> Bytes {
        self.tokens[first].bytes.start..self.tokens[self.position - 1].bytes.end
    }

    fn node(&self, kind: ExprKind, first: usize) -> Rc<Expr> {
        self.builder.node(kind, self.since(first))
    }

    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        self.builder.nested(self.here(), || parse(self))
    }

    fn misplaced(&self) -> Error {
        let help = match self.peek() {
            Some(TokenKind::Then | TokenKind::Else) => "a choice is written `if c then a else b`",
            _ => "put brackets around the part that it belongs to",
        };
        self.builder.refuse(
            self.here(),
            format!("`{}` cannot stand here", self.builder.quote(self.here())),
            help,
        )
    }

    /// `part (operator part)*`, grouped to the right.
    fn joined(&mut self, part: fn(&mut Self) -> Parsed, operator: fn(&TokenKind) -> Option<Join>) -> Parsed {
        let first = self.position;
        let left = part(self)?;
        let Some(join) = self.peek().and_then(operator) else { return Ok(left) };
        self.position += 1;
        let right = self.nested(|chain| chain.joined(part, operator))?;
        Ok(self.node(join(left, right), first))
    }

    fn disjunction(&mut self) -> Parsed {
        self.joined(Self::conjunction, |token| matches!(token, TokenKind::Or).then_some(ExprKind::Or))
    }

    fn conjunction(&mut self) -> Parsed {
        self.joined(Self::negation, |token| matches!(token, TokenKind::And).then_some(ExprKind::And))
    }

    fn negation(&mut self) -> Parsed {
        let first = self.position;
        if self.accept(|token| matches!(token, TokenKind::Not)) {
            let operand = self.nested(Self::negation)?;
            return Ok(self.node(ExprKind::Not(operand), first));
        }
        let (sides, signs) = self.compared()?;
        match signs[..] {
            [] => Ok(Rc::clone(&sides[0])),
            [sign] => {
                Ok(self.node(ExprKind::Compare(sign, Rc::clone(&sides[0]), Rc::clone(&sides[1])), first))
            }
            _ => Err(self.builder.refuse(
                self.since(first),
                "comparisons do not chain",
                "write `a < b and b < c`",
            )),
        }
    }

    fn compared(&mut self) -> Result<Compared> {
        let (mut sides, mut signs) = (vec![self.list()?], Vec::new());
        while let Some(&TokenKind::Compare(sign)) = self.peek() {
            self.position += 1;
            signs.push(sign);
            sides.push(self.list()?);
        }
        Ok((sides, signs))
    }

    fn list(&mut self) -> Parsed {
        self.joined(Self::composition, |token| match token {
            TokenKind::Cons => Some(ExprKind::Cons),
            TokenKind::Append => Some(ExprKind::Append),
            _ => None,
        })
    }

    /// `o` has no rank among the arithmetic operators, so it may meet them only where rank makes no difference.
    fn composition(&mut self) -> Parsed {
        let first = self.position;
        let mut outer = self.sum()?;
        let mut unclear = None;
        if matches!(self.peek(), Some(TokenKind::Compose)) {
            unclear = self.last_operand_of_arithmetic(first).map(|operand| (operand, self.position));
        }
        let mut links = 0;
        while self.accept(|token| matches!(token, TokenKind::Compose)) {
            links += 1;
            Limit::Nesting.check(links)?;
            let second = self.position;
            let inner = self.signed(Setting::Alone { start: self.tokens[first].bytes.start })?;
            let quote = |bytes| self.builder.quote(bytes);
            if let Some((operand, operator)) = unclear {
                let (whole, split) = (self.since(first), self.tokens[operand].bytes.start);
                let left_end = self.tokens[operator - 1].bytes.end;
                let one = format!("{}({})", quote(whole.start..split), quote(split..whole.end));
                let other = format!("({}){}", quote(whole.start..left_end), quote(left_end..whole.end));
                return Err(self.builder.two_readings(whole, one, other));
            }
            self.refuse_arithmetic_after_composition(first, second)?;
            outer = self.node(ExprKind::Compose(outer, inner), first);
        }
        Ok(outer)
    }

    /// Where `g` starts in `f + g o h`. Constants do not count: `1 + g o h` has one value.
    fn last_operand_of_arithmetic(&self, first: usize) -> Option<usize> {
        let tokens = &self.tokens[first..self.position];
        let is_bare = |token: &Token, wanted: fn(&ExprKind) -> bool| matches!(&token.kind, TokenKind::Operand(Operand::Bare(expr)) if wanted(&expr.kind));
        let is_number = |token| is_bare(token, |kind| matches!(kind, ExprKind::Number(_)));
        let is_plain_operator = |token: &Token| {
            use ProductOperator::{Over, Times};
            matches!(token.kind, TokenKind::Sign(_) | TokenKind::Product(Times | Over))
        };
        let starts_with_x =
            is_bare(&tokens[0], |kind| matches!(kind, ExprKind::Name(name) if &**name == "x"));
        let is_operand = |token: &Token| matches!(token.kind, TokenKind::Operand(_) | TokenKind::Postfix(_));
        let last = match tokens.iter().rposition(|token| !is_operand(token)) {
            Some(operator) => operator + 1,
            None => usize::from(starts_with_x),
        };
        let is_constant = tokens[..last].iter().all(|token| is_number(token) || is_plain_operator(token));
        (last < tokens.len() && !is_constant).then_some(first + last)
    }

    fn refuse_arithmetic_after_composition(&mut self, first: usize, second: usize) -> Result<()> {
        let is_power = |token: &Token| matches!(token.kind, TokenKind::Caret | TokenKind::Superscript(_));
        let power = self.tokens[second..self.position].iter().position(is_power);
        let follows =
            matches!(self.peek(), Some(TokenKind::Sign(_) | TokenKind::Product(_) | TokenKind::Percent))
                || self.infix_mod().is_some();
        let Some(operator) = power.map(|at| second + at).or(follows.then_some(self.position)) else {
            return Ok(());
        };
        self.position = second;
        self.sum()?;
        let (whole, quote) = (self.since(first), |bytes| self.builder.quote(bytes));
        let (inner, split) = (self.tokens[second].bytes.start, self.tokens[operator - 1].bytes.end);
        let one = format!("({}){}", quote(whole.start..split), quote(split..whole.end));
        let other = format!("{}({})", quote(whole.start..inner), quote(inner..whole.end));
        Err(self.builder.two_readings(whole, one, other))
    }

    fn sum(&mut self) -> Parsed {
        let first = self.position;
        let outer = std::mem::take(&mut self.closed);
        let mut terms = vec![(Sign::Plus, self.product()?)];
        let mut remainder = self.open_remainder.take();
        while let Some(&TokenKind::Sign(sign)) = self.peek() {
            let operator = self.position;
            self.position += 1;
            let ended = self.keep_recent_bodies();
            let term = self.product()?;
            remainder = remainder.or(self.open_remainder.take());
            self.check_term_after_bodies(&term, operator, ended)?;
            terms.push((sign, term));
        }
        self.closed = outer;
        if terms.len() == 1 {
            return Ok(terms.remove(0).1);
        }
        remainder.map_or(Ok(()), |remainder| Err(self.remainder_among_terms(remainder, first)))?;
        let terms = terms.into_iter().map(|(sign, term)| (sign, ungrouped(term))).collect();
        Ok(self.node(ExprKind::Sum(terms), first))
    }

    fn product(&mut self) -> Parsed {
        let (first, ended_before) = (self.position, self.closed.len());
        let head = self.signed(Setting::Free)?;
        let product = self.factors_after(head, first, ended_before)?;
        self.remainders_after(product, first, ended_before)
    }

    /// The product that starts with `head`, at the token `first`.
    fn factors_after(&mut self, head: Rc<Expr>, first: usize, ended_before: usize) -> Parsed {
        let mut rest: Vec<(_, Rc<Expr>)> = Vec::new();
        while let Some(&TokenKind::Product(operator)) = self.peek()
            && !self.binds_anew(self.position + 1)
        {
            self.position += 1;
            let setting = match operator {
                ProductOperator::Times => Setting::Free,
                _ => Setting::Alone { start: self.tokens[first].bytes.start },
            };
            let (ended, after) = (self.closed.len(), self.position);
            let factor = self.signed(setting)?;
            if operator == ProductOperator::Over {
                self.check_root(rest.last().map_or(&head, |(_, factor)| factor), &factor, after)?;
            }
            self.check_indices(&factor, ended_before.max(ended.saturating_sub(bodies::RECENT))..ended)?;
            rest.push((operator, ungrouped(factor)));
        }
        Ok(if rest.is_empty() { head } else { self.node(ExprKind::Product(ungrouped(head), rest), first) })
    }

    /// `(1 - 4x)^1/2` and `(1 - 4x)^-1/2`: hardly anyone writes a first power of a sum to mean it.
    fn check_root(&self, dividend: &Expr, divisor: &Expr, after: usize) -> Result<()> {
        let (ExprKind::Power(base, exponent), ExprKind::Number(_)) = (&dividend.kind, &divisor.kind) else {
            return Ok(());
        };
        let (power, exponent) = (dividend.span.text(), exponent.span.text());
        if !matches!(base.kind, ExprKind::Sum(_)) || exponent != "1" || after + 1 != self.position {
            return Ok(());
        }
        let Some((raised, exponent)) = power.rsplit_once('^').filter(|_| power.ends_with('1')) else {
            return Ok(());
        };
        let (raised, power, divisor) = (excerpt(raised), excerpt(power), excerpt(divisor.span.text()));
        let start = dividend.span.range.start - self.builder.statement.range.start;
        Err(self.builder.two_readings(
            start..self.since(after).end,
            format!("{raised}^({exponent}/{divisor})"),
            format!("({power})/{divisor}"),
        ))
    }

    fn signed(&mut self, setting: Setting) -> Parsed {
        let first = self.position;
        let Some(&TokenKind::Sign(sign)) = self.peek() else { return self.run(setting) };
        self.position += 1;
        let operand = ungrouped(self.nested(|chain| chain.signed(setting))?);
        Ok(self.node(ExprKind::Sum(vec![(sign, operand)]), first))
    }

    /// Operands side by side, with their powers and postfix marks.
    fn run(&mut self, setting: Setting) -> Parsed {
        let mut pieces: Vec<Piece> = Vec::new();
        while let Some(token) = self.peek() {
            let first = self.position;
            let last = pieces.last().map(|piece| &piece.kind);
            let wants_operand = matches!(last, None | Some(PieceKind::Caret(_)));
            if self.closing_differential().is_some()
                || !wants_operand && (self.starts_anew() || self.infix_mod().is_some())
            {
                break;
            }
            let kind = match token {
                TokenKind::Operand(operand) => PieceKind::Operand(operand.clone()),
                TokenKind::Postfix(_) | TokenKind::Caret | TokenKind::Superscript(_)
                    if wants_operand || self.follows_closed_form() =>
                {
                    break;
                }
                TokenKind::Postfix(postfix) => PieceKind::Postfix(*postfix),
                TokenKind::Caret => match self.tokens.get(first + 1).map(|token| &token.kind) {
                    Some(&TokenKind::Sign(sign)) => {
                        self.position += 1;
                        PieceKind::Caret(sign)
                    }
                    _ => PieceKind::Caret(Sign::Plus),
                },
                TokenKind::Superscript(exponent) => {
                    let start = self.here().start;
                    pieces.push(Piece { kind: PieceKind::Caret(Sign::Plus), bytes: start..start });
                    PieceKind::Operand(Operand::Round(vec![Rc::clone(exponent)]))
                }
                _ => {
                    let Some(expr) = self.construct(token)? else { break };
                    pieces.push(Piece {
                        kind: PieceKind::Operand(Operand::Bare(expr)),
                        bytes: self.since(first),
                    });
                    continue;
                }
            };
            self.position += 1;
            pieces.push(Piece { kind, bytes: self.since(first) });
        }
        match pieces.last().map(|piece| &piece.kind) {
            None | Some(PieceKind::Caret(_)) => Err(self.missing_operand()),
            _ => Run::read(self.builder, &pieces, setting),
        }
    }

    /// After `x²` or `Integral f dx`, a power or a mark could belong to the whole or to the end.
    fn follows_closed_form(&self) -> bool {
        matches!(self.tokens[self.position - 1].kind, TokenKind::Superscript(_))
            || self.position == self.after_integral
    }

    fn missing_operand(&self) -> Error {
        if self.closing_differential().is_none() {
            return self.misplaced();
        }
        let message = format!("a value is missing before `{}`", self.builder.quote(self.here()));
        self.builder.refuse(self.here(), message, "write the integrand first, as in `Integral 1/(1 + x) dx`")
    }

    /// An operand that opens with `token` and runs as far as its own rule says.
    fn construct(&mut self, token: &'a TokenKind) -> Result<Option<Rc<Expr>>> {
        let first = self.position;
        let mut inside = |parse: &dyn Fn(&mut Self) -> Parsed| {
            self.position += 1;
            self.nested(parse).map(Some)
        };
        match token {
            TokenKind::If => inside(&|chain| chain.choice(first)),
            TokenKind::Lambda(parameters) => inside(&|chain| {
                let body = chain.disjunction()?;
                Ok(chain.node(ExprKind::Lambda(parameters.clone(), body), first))
            }),
            TokenKind::Binder(binder) => inside(&|chain| chain.indexed(binder, first)),
            TokenKind::Derivative(differential) => inside(&|chain| chain.derivative(differential, first)),
            TokenKind::Integral(limit) => inside(&|chain| chain.integral(limit.as_ref(), first)),
            _ => Ok(None),
        }
    }

    fn choice(&mut self, first: usize) -> Parsed {
        let lacks = |chain: &Self, word: &str| {
            let help = "a choice is written `if c then a else b`; put it in brackets to spread it over lines";
            let is_tail = first > 0 && matches!(chain.tokens[first - 1].kind, TokenKind::Operand(_));
            let help =
                if is_tail { "write `if c then a else b`, or end a rule with `for n > 0`" } else { help };
            chain.builder.refuse(chain.since(first), format!("this `if` has no `{word}`"), help)
        };
        let condition = self.disjunction()?;
        if !self.accept(|token| matches!(token, TokenKind::Then)) {
            return Err(lacks(self, "then"));
        }
        let then = self.disjunction()?;
        if !self.accept(|token| matches!(token, TokenKind::Else)) {
            return Err(lacks(self, "else"));
        }
        let otherwise = self.disjunction()?;
        Ok(self.node(ExprKind::If { condition, then, otherwise }, first))
    }
}
