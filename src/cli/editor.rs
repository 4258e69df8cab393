//! The help that the line editor gives while the user types.

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::BTreeMap;

use owo_colors::OwoColorize;
use rustyline::Context;
use rustyline::completion::Completer;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::validate::Validator;

use crate::library;
use crate::render::Tag;
use crate::session::commands::Command;
use crate::session::{complete, highlight};
use crate::syntax::tree::Name;

/// Input longer than this is not redrawn at every key.
const LONGEST_DECORATED: usize = 4_000;

#[derive(Default)]
pub(super) struct Assistant {
    /// The user's names, each with the left side of its last definition.
    own: BTreeMap<Name, String>,
    /// Set for the last drawing of a line, which stays on the screen.
    is_final: Cell<bool>,
}

impl Assistant {
    pub fn learn(&mut self, definitions: Vec<(Name, Vec<String>)>) {
        let head = |(name, statements): (Name, Vec<String>)| {
            let left = statements.last().and_then(|statement| statement.split('=').next());
            let head =
                left.map(str::trim).filter(|left| left.starts_with(&*name)).unwrap_or(&name).to_owned();
            (name, head)
        };
        self.own = definitions.into_iter().map(head).collect();
    }

    pub fn knows(&self, name: &str) -> bool {
        self.own.contains_key(name)
    }

    /// How to call `name`, if it takes arguments.
    fn signature(&self, name: &str) -> Option<String> {
        let signature = match (name.strip_prefix(':'), self.own.get(name)) {
            (Some(command), _) => Command::named(command)?.usage(),
            (None, Some(head)) => head.clone(),
            (None, None) => library::entries().find(|entry| entry.name == name)?.signature.to_owned(),
        };
        (signature != name).then_some(signature)
    }
}

impl rustyline::Helper for Assistant {}

impl Validator for Assistant {}

impl Completer for Assistant {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(complete::completions(&line[..cursor], self.own.keys().map(|name| &**name)))
    }
}

/// A hint to read, which the right arrow does not insert.
pub(super) struct Signature(String);

impl Hint for Signature {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Assistant {
    type Hint = Signature;

    fn hint(&self, line: &str, cursor: usize, _: &Context) -> Option<Signature> {
        if line.len() > LONGEST_DECORATED {
            return None;
        }
        // As a comment, it cannot be taken for input even where there is no colour.
        let signature = highlight::callees(&line[..cursor]).find_map(|name| self.signature(name))?;
        Some(Signature(format!("   # {signature}")))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        if line.len() > LONGEST_DECORATED {
            return line.into();
        }
        let pair = highlight::bracket_pair(line, cursor).filter(|_| !self.is_final.get());
        let painted = highlight::tagged(line).map(|(tag, range)| match (pair, &line[range.clone()]) {
            (Some(pair), text) if pair.contains(&range.start) => text.bold().underline().to_string().into(),
            (_, text) if tag == Tag::Builtin && self.knows(text) => text.into(),
            (_, text) => tag.paint(text, true),
        });
        painted.collect::<String>().into()
    }

    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        Tag::Strong.paint(prompt, true)
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        Tag::Faint.paint(hint, true)
    }

    fn highlight_char(&self, line: &str, _: usize, kind: CmdKind) -> bool {
        self.is_final.set(kind == CmdKind::ForcedRefresh);
        line.len() <= LONGEST_DECORATED
    }
}
