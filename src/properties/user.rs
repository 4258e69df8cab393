//! A session that takes text and gives back what would be printed.

use super::plain::Plain;
use crate::Session;
use crate::base::budget::{self, Watch};
use crate::base::{Result, Source};
use crate::eval::Outcome;
use crate::render::{self, Format, Style};
use crate::syntax;

/// Terms shown of an endless value.
const SHOWN: usize = 6;

pub(super) struct User {
    session: Session,
    /// What a failed test shows, so that it can be tried at the prompt.
    definitions: String,
}

impl User {
    pub fn new(definitions: &str) -> Self {
        let mut user = Self { session: Session::new(), definitions: definitions.into() };
        user.answer(definitions);
        user
    }

    /// Runs the statements, and prints their results without the last line end.
    pub fn ask_under(&mut self, watch: Watch, text: &str) -> Result<String> {
        budget::watched(watch, || {
            let mut printed = String::new();
            for statement in syntax::statements(&Source::new("test", text)) {
                if let Outcome::Value(result) = self.session.workspace.execute(&statement?)? {
                    render::write(result.value.view(SHOWN)?, Format::Text, Style::Ascending, &mut printed)?;
                }
            }
            Ok(printed.trim_end().into())
        })
    }

    pub fn ask(&mut self, text: &str) -> Result<String> {
        self.ask_under(Watch::default(), text)
    }

    #[track_caller]
    pub fn answer(&mut self, text: &str) -> String {
        match self.ask(text) {
            Ok(printed) => printed,
            Err(error) => panic!("{}; {text}\nwas refused: {error}", self.definitions),
        }
    }

    #[track_caller]
    pub fn terms(&mut self, series: &str, count: usize) -> Plain {
        let printed = self.answer(&format!("[({series})[place] | place <- [0..{}]]", count - 1));
        Plain(printed.trim_matches(['[', ']']).split(", ").map(|term| term.parse().unwrap()).collect())
    }

    #[track_caller]
    pub fn expect(&mut self, series: &str, wanted: &Plain) {
        let found = self.answer(&format!("take {} ({series})", wanted.len()));
        assert_eq!(found, wanted.to_string(), "{}; {series}", self.definitions);
    }

    #[track_caller]
    pub fn expect_same(&mut self, left: &str, right: &str) {
        assert_eq!(self.answer(left), self.answer(right), "{}; {left}; {right}", self.definitions);
    }

    /// Compares the terms from a few negative powers up to `x^last`.
    #[track_caller]
    pub fn expect_same_terms(&mut self, left: &str, right: &str, last: usize) {
        let terms = |series| format!("[side[place] | place <- [-4..{last}]] where side = ({series}) + 0*x");
        self.expect_same(&terms(left), &terms(right));
    }
}
