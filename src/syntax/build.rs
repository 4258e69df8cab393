//! From the grammar's pairs to expressions, and to the tokens of a chain.

use std::borrow::Cow;
use std::cell::Cell;
use std::rc::Rc;

use super::diagnosis::{excerpt, two_readings};
use super::pairs::bytes;
use super::precedence::Chain;
use super::token::{Operand, Postfix, Token, TokenKind};
use super::tree::{Comparison, Expr, ExprKind, Name, ProductOperator, Qualifier, Sign};
use super::{Bytes, Pair, Rule, next};
use crate::base::{Error, Limit, Result, Span, budget, stack};
use crate::number::Number;

/// Builds one statement. Its `Bytes` count from the start of that statement, as the pairs do.
pub(super) struct Builder<'a> {
    pub statement: &'a Span,
    depth: Cell<u64>,
}

impl<'a> Builder<'a> {
    pub fn new(statement: &'a Span) -> Self {
        Self { statement, depth: Cell::new(0) }
    }

    pub fn span(&self, bytes: Bytes) -> Span {
        let offset = self.statement.range.start;
        Span::new(&self.statement.source, offset + bytes.start..offset + bytes.end)
    }

    pub fn node(&self, kind: ExprKind, bytes: Bytes) -> Rc<Expr> {
        Rc::new(Expr { kind, span: self.span(bytes) })
    }

    /// The text, fit for a message.
    pub fn quote(&self, bytes: Bytes) -> Cow<'a, str> {
        excerpt(&self.statement.text()[bytes])
    }

    pub fn refuse(&self, bytes: Bytes, message: impl Into<String>, help: impl Into<String>) -> Error {
        Error::new(message).with_help(help).at(&self.span(bytes))
    }

    pub fn two_readings(&self, bytes: Bytes, one: String, other: String) -> Error {
        two_readings(&self.span(bytes), &one, &other)
    }

    /// One level further into the tree.
    pub fn nested<T>(&self, bytes: Bytes, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let depth = self.depth.get();
        Limit::Nesting.check(depth + 1).map_err(|error| error.at(&self.span(bytes)))?;
        self.depth.set(depth + 1);
        let result = stack::deeper(work);
        self.depth.set(depth);
        result
    }

    pub fn number(&self, pair: &Pair) -> Result<Number> {
        Number::from_literal(&pair.as_str().replace('_', ""))
            .map_err(|error| error.at(&self.span(bytes(pair))))
    }

    pub fn expression(&self, pair: Pair) -> Result<Rc<Expr>> {
        let whole = bytes(&pair);
        let mut parts = pair.into_inner();
        let body = self.chain(next(&mut parts))?;
        let locals = parts.map(|binding| {
            let end = bytes(&binding).end;
            let mut parts = binding.into_inner();
            self.definition(next(&mut parts), self.chain(next(&mut parts))?, end).map(Rc::new)
        });
        let locals = locals.collect::<Result<Vec<_>>>()?;
        Ok(match &body.kind {
            _ if locals.is_empty() => body,
            // The locals of `\k -> p where p = k^2` see the parameters.
            ExprKind::Lambda(parameters, inner) if self.statement.text()[whole.clone()].starts_with('\\') => {
                let inner = self.node(ExprKind::Where(Rc::clone(inner), locals), whole.clone());
                self.node(ExprKind::Lambda(parameters.clone(), inner), whole)
            }
            _ => self.node(ExprKind::Where(body, locals), whole),
        })
    }

    pub fn chain(&self, pair: Pair) -> Result<Rc<Expr>> {
        Chain::new(self, &self.tokens(pair)?).whole()
    }

    pub fn tokens(&self, chain: Pair) -> Result<Vec<Token>> {
        let mut tokens = Vec::new();
        for pair in chain.into_inner() {
            budget::poll()?;
            let bytes = bytes(&pair);
            if pair.as_rule() == Rule::double_prime {
                tokens.push(Token { kind: TokenKind::Postfix(Postfix::Prime), bytes: bytes.clone() });
            }
            tokens.push(Token { kind: self.token(pair)?, bytes });
        }
        Ok(tokens)
    }

    fn token(&self, pair: Pair) -> Result<TokenKind> {
        Ok(match pair.as_rule() {
            Rule::plus => TokenKind::Sign(Sign::Plus),
            Rule::minus => TokenKind::Sign(Sign::Minus),
            Rule::times => TokenKind::Product(ProductOperator::Times),
            Rule::over => TokenKind::Product(ProductOperator::Over),
            Rule::percent => TokenKind::Percent,
            Rule::hadamard => TokenKind::Product(ProductOperator::Hadamard),
            Rule::shuffle => TokenKind::Product(ProductOperator::Shuffle),
            Rule::infiltration => TokenKind::Product(ProductOperator::Infiltration),
            Rule::caret => TokenKind::Caret,
            Rule::compose => TokenKind::Compose,
            Rule::cons => TokenKind::Cons,
            Rule::append => TokenKind::Append,
            Rule::equal => TokenKind::Compare(Comparison::Equal),
            Rule::not_equal => TokenKind::Compare(Comparison::NotEqual),
            Rule::less => TokenKind::Compare(Comparison::Less),
            Rule::less_or_equal => TokenKind::Compare(Comparison::LessOrEqual),
            Rule::greater => TokenKind::Compare(Comparison::Greater),
            Rule::greater_or_equal => TokenKind::Compare(Comparison::GreaterOrEqual),
            Rule::not => TokenKind::Not,
            Rule::and => TokenKind::And,
            Rule::or => TokenKind::Or,
            Rule::if_word => TokenKind::If,
            Rule::then_word => TokenKind::Then,
            Rule::else_word => TokenKind::Else,
            Rule::prime | Rule::double_prime => TokenKind::Postfix(Postfix::Prime),
            Rule::factorial => TokenKind::Postfix(Postfix::Factorial),
            Rule::double_factorial => TokenKind::Postfix(Postfix::DoubleFactorial),
            Rule::superscript => TokenKind::Superscript(self.primary(pair)?),
            Rule::lambda => {
                let place = bytes(&pair);
                let parameters: Vec<Name> = pair.into_inner().map(|name| name.as_str().into()).collect();
                self.distinct(parameters.iter().filter(|name| &***name != "_"), place)?;
                TokenKind::Lambda(parameters)
            }
            Rule::big_operator => TokenKind::Binder(self.nested(bytes(&pair), || self.binder(pair))?),
            Rule::integral => TokenKind::Integral(self.nested(bytes(&pair), || self.upper_limit(pair))?),
            Rule::derivative => TokenKind::Derivative(self.differential(pair)?),
            Rule::round => TokenKind::Operand(Operand::Round(self.round(pair)?)),
            Rule::square => {
                TokenKind::Operand(Operand::Square(self.nested(bytes(&pair), || self.square(pair))?))
            }
            _ => TokenKind::Operand(Operand::Bare(self.primary(pair)?)),
        })
    }

    /// An operand that stands for one expression.
    pub fn primary(&self, pair: Pair) -> Result<Rc<Expr>> {
        let (text, place) = (pair.as_str(), bytes(&pair));
        let kind = match pair.as_rule() {
            Rule::number => ExprKind::Number(self.number(&pair)?),
            Rule::name if text.ends_with('_') && self.statement.text()[place.end..].starts_with('{') => {
                let help = "write a term as a call, as in `a(n) = 2*a(n - 1)`, and a coefficient as `f[n]`";
                return Err(self.refuse(place, "a name takes no subscript", help));
            }
            Rule::name | Rule::variable => ExprKind::Name(if text == "∞" { "inf" } else { text }.into()),
            Rule::text => {
                let mut inside = text.chars();
                inside.next();
                inside.next_back();
                ExprKind::Text(inside.as_str().into())
            }
            Rule::superscript => self.superscript(text, place.clone())?,
            Rule::root => ExprKind::SquareRoot(self.primary(next(&mut pair.into_inner()))?),
            Rule::section => self.section(next(&mut pair.into_inner()))?,
            Rule::indexed_call => self.nested(place.clone(), || self.indexed_call(pair))?,
            _ => return self.only(&self.round(pair)?, place),
        };
        Ok(self.node(kind, place))
    }

    /// What round brackets hold where they are not those of a call.
    pub fn only(&self, items: &[Rc<Expr>], place: Bytes) -> Result<Rc<Expr>> {
        let [item] = items else {
            let help = match self.statement.text()[..place.start].trim_end().ends_with("if") {
                true => "a choice is written `if c then a else b`",
                false => "a list is written `[a, b]`, and a call `f(a, b)`",
            };
            return Err(self.refuse(
                place,
                "these brackets hold several values, but follow no function",
                help,
            ));
        };
        Ok(Rc::clone(item))
    }

    fn round(&self, pair: Pair) -> Result<Vec<Rc<Expr>>> {
        self.nested(bytes(&pair), || pair.into_inner().map(|item| self.expression(item)).collect())
    }

    fn superscript(&self, text: &str, place: Bytes) -> Result<ExprKind> {
        if let Some(size) = text.strip_prefix('⁻') {
            let size = self.node(self.superscript(size, place.clone())?, place);
            return Ok(ExprKind::Sum(vec![(Sign::Minus, size)]));
        }
        let lowered =
            |raised| "⁰¹²³⁴⁵⁶⁷⁸⁹ⁿᵏˣ".chars().zip("0123456789nkx".chars()).find(|pair| pair.0 == raised);
        let plain: String = text.chars().filter_map(lowered).map(|pair| pair.1).collect();
        Ok(match plain.starts_with(char::is_alphabetic) {
            true => ExprKind::Name(plain.into()),
            false => ExprKind::Number(Number::from_literal(&plain)?),
        })
    }

    /// `(+)` is `\a b -> a + b`.
    fn section(&self, operator: Pair) -> Result<ExprKind> {
        let place = bytes(&operator);
        let parameters: Vec<Name> = vec!["a".into(), "b".into()];
        let operand = |side: usize| {
            TokenKind::Operand(Operand::Bare(
                self.node(ExprKind::Name(Rc::clone(&parameters[side])), place.clone()),
            ))
        };
        let tokens =
            [operand(0), self.token(operator)?, operand(1)].map(|kind| Token { kind, bytes: place.clone() });
        let body = Chain::new(self, &tokens).whole()?;
        Ok(ExprKind::Lambda(parameters, body))
    }

    fn square(&self, pair: Pair) -> Result<Rc<Expr>> {
        let place = bytes(&pair);
        let mut items = Vec::new();
        for part in pair.into_inner() {
            let kind = match (part.as_rule(), items.as_slice()) {
                (Rule::expression, _) => {
                    items.push(self.expression(part)?);
                    continue;
                }
                (Rule::up_to, [first] | [first, _]) => ExprKind::Range {
                    first: Rc::clone(first),
                    second: items.get(1).cloned(),
                    last: self.up_to(part)?,
                },
                (Rule::up_to, _) => {
                    let help = "write `[1..9]`, or `[1, 3..9]` for another step";
                    return Err(self.refuse(place, "a range starts with one or two terms", help));
                }
                (_, [item]) => {
                    let qualifiers = part.into_inner().map(|qualifier| self.qualifier(qualifier));
                    ExprKind::Comprehension(Rc::clone(item), qualifiers.collect::<Result<_>>()?)
                }
                _ => {
                    let help = "for pairs, write `[[a, b] | a <- ...]`";
                    return Err(self.refuse(
                        place,
                        "a comprehension has one expression before the `|`",
                        help,
                    ));
                }
            };
            return Ok(self.node(kind, place));
        }
        Ok(self.node(ExprKind::List(items), place))
    }

    fn qualifier(&self, pair: Pair) -> Result<Qualifier> {
        let mut parts = pair.into_inner();
        let first = next(&mut parts);
        Ok(match parts.next() {
            Some(list) => Qualifier::Draw(first.as_str().into(), self.expression(list)?),
            None => Qualifier::Guard(self.expression(first)?),
        })
    }
}
