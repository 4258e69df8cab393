//! A name, with the subscripts, powers and arguments that follow it.

use std::ops::Range;

use super::{Grouper, Token, TokenKind};
use crate::oeis::reader::doubt::{Doubt, Read};
use crate::oeis::reader::tree::{Expr, Kind};

impl Grouper<'_> {
    pub(super) fn named(&self, name: &str, at: &Range<usize>, tokens: &mut &[Token]) -> Read<Expr> {
        let is_variable = name.len() == 1 && self.variables.contains(name);
        let (mut callee, mut arguments, mut primes, mut power, mut rest) =
            (name.to_owned(), Vec::new(), 0, None, *tokens);
        if let [Token { kind: TokenKind::Subscript(subscript), .. }, later @ ..] = rest {
            (callee, arguments, rest) = (format!("{name}_"), vec![subscript.clone()], later);
        }
        match rest {
            [Token { kind: TokenKind::Primes(order), .. }, Token { kind: TokenKind::Round(_), .. }, ..] => {
                (primes, rest) = (*order, &rest[1..])
            }
            // sin^2(x)
            [
                Token { kind: TokenKind::Caret, .. },
                exponent,
                Token { kind: TokenKind::Round(_), at: next },
                ..,
            ] if (name.len() > 2 || name == "a")
                && exponent.at.end == next.start
                && exponent.operand().is_some_and(|own| own.as_whole().is_some()) =>
            {
                if name == "a" || name.starts_with("log") {
                    self.readings.assume(Doubt::new(
                        &exponent.at,
                        "this may be a power or an iterate",
                        "put the power after the call",
                    ))?;
                }
                (power, rest) = (exponent.operand().cloned(), &rest[2..]);
            }
            _ => {}
        }
        let own = match rest.first().map(|next| (&next.kind, &next.at)) {
            Some((TokenKind::Round(groups), _))
                if is_variable && arguments.is_empty() && primes == 0 && groups.concat().len() == 1 =>
            {
                let is_call = matches!(name, "d" | "p")
                    && self.readings.choose(at, ["a product", "a function's value"])?;
                is_call.then(|| groups.concat())
            }
            Some((TokenKind::Round(groups), _)) if name == "Pi" && groups.concat().len() == 1 => self
                .readings
                .choose(at, ["a product with pi", "the count of primes"])?
                .then(|| groups.concat()),
            Some((TokenKind::Round(groups), _)) if groups.len() == 3 => Some(
                groups
                    .iter()
                    .zip([true, true, false])
                    .map(|(group, is_list)| {
                        if is_list {
                            Expr::new(Kind::Square, group.clone())
                        } else {
                            Expr::joined(Kind::Square, group.clone())
                        }
                    })
                    .collect(),
            ),
            Some((TokenKind::Round(groups), _)) => Some(groups.concat()),
            Some((TokenKind::Operand(list), next))
                if list.kind == Kind::Square && !is_variable && next.start == at.end =>
            {
                Some(list.parts.clone())
            }
            // log n
            Some((TokenKind::Operand(argument), _))
                if name.len() > 2
                    && argument.parts.is_empty()
                    && ["log", "sqrt", "exp", "sin", "cos", "tan"]
                        .iter()
                        .any(|own| name.starts_with(own)) =>
            {
                let ends =
                    rest.get(1).is_none_or(|next| matches!(next.kind, TokenKind::Plus | TokenKind::Minus));
                ends.then(|| vec![argument.clone()])
            }
            _ => None,
        };
        match own {
            Some(own) => (arguments, rest) = ([arguments, own].concat(), &rest[1..]),
            None if arguments.is_empty() => return Ok(Expr::name(name, at)),
            None => callee.truncate(name.len()),
        }
        let end = tokens[tokens.len() - rest.len() - 1].at.end;
        if arguments.is_empty() {
            return Err(Doubt::new(
                &(at.start..end),
                "this call has no argument",
                "write one in the brackets",
            ));
        }
        *tokens = rest;
        let call =
            Expr::new(if primes > 0 { Kind::Primed(callee, primes) } else { Kind::Call(callee) }, arguments)
                .placed(at.start..end);
        Ok(power.into_iter().fold(call, |call, power| Expr::new(Kind::Power, [call, power])))
    }
}
