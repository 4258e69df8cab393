//! What the generated parser matched, as a flat tree. That parser cannot be stopped, so a long statement
//! goes to another thread, which pest's own tree could not leave.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use pest::error::InputLocation;
use pest::{Parser, Token};

use super::extent::Extent;
use super::{Bytes, Grammar, Rule, diagnosis};
use crate::base::{Error, Result, budget, stack};

/// An upper bound on the stack that the generated parser takes for one level of brackets.
const STACK_PER_BRACKET: usize = 32 << 10;
/// Brackets that fit in the margin that `stack::deeper` leaves.
const SHALLOW: usize = 8;
/// Bytes that take a few milliseconds to parse.
const LONG: usize = 16 << 10;
const LOOK_EVERY: Duration = Duration::from_millis(10);

/// A match of one rule. The nodes inside it follow it.
pub(super) struct Node {
    rule: Rule,
    bytes: Bytes,
    descendants: usize,
}

#[derive(Clone)]
pub(super) struct Pair<'a> {
    text: &'a str,
    node: &'a Node,
    inside: &'a [Node],
}

/// The outermost matches among `nodes`.
pub(super) fn pairs<'a>(text: &'a str, mut nodes: &'a [Node]) -> impl Iterator<Item = Pair<'a>> + Clone {
    std::iter::from_fn(move || {
        let (node, rest) = nodes.split_first()?;
        let inside;
        (inside, nodes) = rest.split_at(node.descendants);
        Some(Pair { text, node, inside })
    })
}

impl<'a> Pair<'a> {
    pub fn as_rule(&self) -> Rule {
        self.node.rule
    }

    pub fn as_str(&self) -> &'a str {
        &self.text[bytes(self)]
    }

    pub fn into_inner(self) -> impl Iterator<Item = Pair<'a>> + Clone {
        pairs(self.text, self.inside)
    }
}

pub(super) fn bytes(pair: &Pair) -> Bytes {
    pair.node.bytes.clone()
}

/// The nodes, or the byte at which the text cannot go on.
fn run_parser(rule: Rule, text: &str) -> Result<Vec<Node>, usize> {
    let pairs = Grammar::parse(rule, text).map_err(|error| match error.location {
        InputLocation::Pos(position) | InputLocation::Span((position, _)) => position,
    })?;
    let (mut nodes, mut open) = (Vec::new(), Vec::new());
    for token in pairs.tokens() {
        match token {
            Token::Start { rule, pos } => {
                open.push(nodes.len());
                nodes.push(Node { rule, bytes: pos.pos()..pos.pos(), descendants: 0 });
            }
            Token::End { pos, .. } => {
                let at = open.pop().expect("a match ends after it starts");
                (nodes[at].bytes.end, nodes[at].descendants) = (pos.pos(), nodes.len() - at - 1);
            }
        }
    }
    Ok(nodes)
}

/// None if there is no thread to be had. After an interrupt the thread finishes unheard.
fn run_parser_aside(rule: Rule, extent: &Extent) -> Result<Option<Result<Vec<Node>, usize>>> {
    let ((sender, receiver), span) = (mpsc::channel(), extent.span.clone());
    let builder = thread::Builder::new().stack_size((extent.depth + 4 * SHALLOW) * STACK_PER_BRACKET);
    if builder.spawn(move || drop(sender.send(run_parser(rule, span.text())))).is_err() {
        return Ok(None);
    }
    loop {
        match receiver.recv_timeout(LOOK_EVERY) {
            Ok(parsed) => return Ok(Some(parsed)),
            Err(RecvTimeoutError::Timeout) => budget::look()?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Error::new("internal error: the parser failed"));
            }
        }
    }
}

pub(super) fn parse(rule: Rule, extent: &Extent) -> Result<Vec<Node>> {
    let text = extent.span.text();
    let aside = if text.len() > LONG { run_parser_aside(rule, extent)? } else { None };
    let here = || Ok(run_parser(rule, text));
    let parsed = match (aside, extent.depth) {
        (Some(parsed), _) => parsed,
        (None, ..=SHALLOW) => stack::deeper(here)?,
        (None, depth) => stack::with_room(depth * STACK_PER_BRACKET, here)?,
    };
    parsed.map_err(|position| diagnosis::explain(&extent.span, position))
}

#[cfg(test)]
mod tests {
    use std::time::Instant;

    use super::*;
    use crate::base::budget::Watch;
    use crate::base::{ErrorKind, Source, Span};

    fn extent(text: String) -> Extent {
        Extent { span: Span::new(&Source::new("line", &*text), 0..text.len()), depth: 1 }
    }

    #[test]
    fn a_long_statement_parses_alike_on_either_thread() {
        let long = extent("(1 + x)^2 - ".repeat(LONG / 10) + "1");
        let outline =
            |nodes: Vec<Node>| nodes.into_iter().map(|node| (node.rule, node.bytes, node.descendants));
        let here = run_parser(Rule::statement, long.span.text()).unwrap();
        assert!(outline(parse(Rule::statement, &long).unwrap()).eq(outline(here)));
    }

    #[test]
    fn the_deadline_stops_the_parser_before_it_reaches_a_fault() {
        let faulty = extent("1 + ".repeat(500_000) + "?");
        let expired = Watch { deadline: Some(Instant::now()), ..Watch::default() };
        let outcome = budget::watched(expired, || parse(Rule::statement, &faulty).map(drop));
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Stopped);
    }
}
