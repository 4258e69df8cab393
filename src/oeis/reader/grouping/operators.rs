//! How far the body of a sum, a product or an integral reaches.

use std::ops::Range;

use super::{Grouper, Token, TokenKind, end_of_term, span};
use crate::oeis::reader::doubt::{Doubt, Read};
use crate::oeis::reader::tree::{Expr, Kind, Relation};

impl Grouper<'_> {
    /// How many tokens a prefix takes: one term, and the later ones that use its index.
    pub(super) fn extent(
        &self,
        kind: &Kind,
        clauses: &[Expr],
        tokens: &[Token],
        is_divisor: bool,
    ) -> Read<usize> {
        let first_term = end_of_term(tokens);
        let (Kind::Big { indices: names, .. } | Kind::Coefficient(names)) = kind else {
            // A derivative takes just a bracket that follows it, if another factor comes next.
            let has_more = matches!(
                tokens,
                [
                    Token { kind: TokenKind::Round(_), .. },
                    Token { kind: TokenKind::Times | TokenKind::Over, .. },
                    ..
                ]
            );
            let is_short = has_more
                && self.readings.choose(
                    &tokens[1].at,
                    ["the derivative of the whole product", "that of the bracket alone"],
                )?;
            return Ok(if is_short { 1 } else { first_term });
        };
        let anew = tokens.iter().position(|token| names.iter().any(|name| token.binds(name)));
        let reach = &tokens[..anew.unwrap_or(tokens.len())];
        let Some(last_use) = reach.iter().rposition(|token| names.iter().any(|name| token.has_free(name)))
        else {
            return Ok(first_term);
        };
        let mut end = last_use + end_of_term(&tokens[last_use..]);
        if let Some(anew) = anew.filter(|anew| *anew < end) {
            end = anew - usize::from(matches!(tokens[anew - 1].kind, TokenKind::Times | TokenKind::Over));
        }
        let is_product = matches!(kind, Kind::Big { is_sum: false, .. });
        // Sum_{k=1..n} 2k - 1
        if matches!(kind, Kind::Big { is_sum: true, .. })
            && let [_, constant] = &tokens[end..]
            && constant.operand().is_some_and(|own| own.as_whole().is_some())
        {
            let (at, readings) =
                (&span(&tokens[end..]), ["it stands outside the sum", "it belongs to each term"]);
            let is_monomial = tokens[..end]
                .iter()
                .all(|token| token.is_operator() || token.operand().is_some_and(|own| own.parts.is_empty()));
            if if is_monomial {
                self.readings.choose(at, readings)?
            } else {
                self.readings.prefer(at, readings)
            } {
                return Ok(tokens.len());
            }
        }
        if !is_product && !is_divisor {
            return Ok(end);
        }
        let is_endless = clauses.iter().any(|clause| clause.any(&|part| part.infinity().is_some()))
            || clauses
                .iter()
                .all(|clause| matches!(clause.relations(), [] | [Relation::AtLeast | Relation::Greater]));
        let has_inner = tokens[..end].iter().any(|token| matches!(token.kind, TokenKind::Prefix { .. }));
        if let Some(free) =
            (last_use..end).find(|place| matches!(tokens[*place].kind, TokenKind::Times | TokenKind::Over))
            && (is_endless && is_product && !has_inner
                || self
                    .readings
                    .choose(&span(&tokens[free..end]), ["it belongs to each term", "it stands outside"])?)
        {
            return Ok(free);
        }
        let is_bracketed =
            matches!(tokens[0].kind, TokenKind::Round(_)) || end < tokens.len() && anew == Some(end + 1);
        if is_product
            && !is_endless
            && !is_bracketed
            && tokens.get(end).is_some_and(|next| matches!(next.kind, TokenKind::Plus | TokenKind::Minus))
            && self.readings.choose(
                &span(&tokens[end..]),
                ["it stands outside the product", "it belongs to each factor"],
            )?
        {
            return Ok(tokens.len());
        }
        Ok(end)
    }

    pub(super) fn integral(&self, limits: &[Expr], tokens: &mut &[Token], at: &Range<usize>) -> Read<Expr> {
        let mut open = 1;
        let closing = tokens.iter().enumerate().find_map(|(place, token)| {
            open += i32::from(matches!(token.kind, TokenKind::Integral(_)));
            let TokenKind::Differential(variable) = &token.kind else { return None };
            open -= 1;
            (open == 0).then_some((place, variable))
        });
        let (place, variable) = closing
            .ok_or_else(|| Doubt::new(at, "this integral has no `dx`", "end the integrand with one"))?;
        let body = self
            .whole(&tokens[..place - usize::from(place > 0 && tokens[place - 1].kind == TokenKind::Times)])?;
        let limits = match limits {
            [] => &[][..],
            [range] if range.relations().last() == Some(&Relation::UpTo) => {
                &range.parts[range.parts.len() - 2..]
            }
            _ => return Err(Doubt::new(at, "these limits cannot be read", "write them as `t = 0..x`")),
        };
        let integral = Expr::new(Kind::Integral(variable.clone()), [&[body], limits].concat())
            .placed(at.start..tokens[place].at.end);
        *tokens = &tokens[place + 1..];
        Ok(integral)
    }
}
