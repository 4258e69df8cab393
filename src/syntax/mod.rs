//! From text to a tree with spans.

mod big_operators;
mod build;
mod definitions;
mod diagnosis;
mod extent;
mod habits;
mod juxtaposition;
pub(crate) mod lexer;
mod pairs;
mod precedence;
mod relations;
#[cfg(test)]
mod tests;
mod token;
pub(crate) mod tree;
mod walk;

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use self::build::Builder;
pub(crate) use self::diagnosis::two_readings;
use self::extent::Extent;
pub(crate) use self::extent::next_start;
use self::grammar::{Grammar, Rule};
use self::pairs::Pair;
use self::tree::{Expr, Statement, StatementKind};
use crate::base::{Result, Source, Span, budget, stack};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar/seqalg.pest"]
    pub(super) struct Grammar;
}

/// The words that cannot be names.
pub(crate) const KEYWORDS: &[&str] =
    &["and", "assert", "else", "for", "if", "Integral", "not", "o", "or", "solve", "then", "where"];
/// These start a statement, and are plain names anywhere else.
pub(crate) const STATEMENT_WORDS: &[&str] = &["prove", "symbols"];

/// The statements of `source`, read one at a time, so that those before a faulty one can run.
/// The first error is the last item.
pub(crate) fn statements(source: &Arc<Source>) -> impl Iterator<Item = Result<Statement>> + use<> {
    let source = Arc::clone(source);
    let mut position = 0;
    let mut ready = Vec::new().into_iter();
    std::iter::from_fn(move || {
        if ready.len() == 0 {
            let start = extent::next_start(&source.text, position)?;
            match read_statement(&Span::new(&source, start..source.text.len())) {
                Ok((statements, end)) => (ready, position) = (statements.into_iter(), end),
                Err(error) => {
                    position = source.text.len();
                    return Some(Err(error));
                }
            }
        }
        ready.next().map(Ok)
    })
}

/// The one expression that `span` holds, such as the argument of `:time`.
pub(crate) fn expression(span: &Span) -> Result<Rc<Expr>> {
    let extent = extent::of_statement(span)?;
    if let Some(more) = extent::next_start(&span.source.text[..span.range.end], extent.span.range.end) {
        return Err(diagnosis::second_statement(&Span::new(&span.source, more..span.range.end)));
    }
    parse(Rule::lone_expression, &extent, |builder, pair| builder.expression(pair))
}

/// What `rest` starts with, and where that ends. Definitions joined by commas are several statements.
pub(crate) fn read_statement(rest: &Span) -> Result<(Vec<Statement>, usize)> {
    budget::poll()?;
    if let Some((name, argument)) = extent::of_command(rest)? {
        let span = Span::new(&rest.source, rest.range.start..argument.range.end);
        let end = span.range.end;
        return Ok((vec![Statement { kind: StatementKind::Command { name, argument }, span }], end));
    }
    let extent = extent::of_statement(rest)?;
    Ok((parse(Rule::statement, &extent, |builder, pair| builder.statements(pair))?, extent.span.range.end))
}

fn parse<T>(rule: Rule, extent: &Extent, build: impl FnOnce(&Builder, Pair) -> Result<T>) -> Result<T> {
    let span = &extent.span;
    let parsed = pairs::parse(rule, extent).and_then(|nodes| {
        stack::deeper(|| build(&Builder::new(span), next(&mut pairs::pairs(span.text(), &nodes))))
    });
    parsed.map_err(|error| error.at(span))
}

/// The next part of a rule, where the grammar promises one.
fn next<'a>(pairs: &mut impl Iterator<Item = Pair<'a>>) -> Pair<'a> {
    pairs.next().expect("the grammar requires this part")
}

type Bytes = Range<usize>;
