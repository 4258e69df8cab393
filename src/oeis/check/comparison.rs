//! Compares one claim with the terms of an entry.

use std::rc::Rc;
use std::time::Instant;

use crate::base::budget::{self, Watch};
use crate::base::{Error, ErrorKind, Result, Source};
use crate::eval::value::builtin::{Builtin, Library, TermSource};
use crate::eval::{Value, Workspace, apply_at};
use crate::number::Number;
use crate::oeis::Entry;
use crate::oeis::layout::Layout;
use crate::oeis::translation::{Identity, NO_RULE};

/// The first indices at which a formula may have no value, as 1/n has none at 0.
const MOST_UNDEFINED: usize = 2;
/// The terms past a difference that are read, to see whether the claim holds from there on.
const READ_PAST: usize = 12;
const SHOWN_DIGITS: usize = 60;

#[derive(Clone)]
pub(crate) struct Difference {
    pub index: String,
    /// That of the entry, or of the side of an equation that has its terms.
    pub expected: String,
    pub found: String,
}

#[derive(Default)]
pub(super) struct Tally {
    pub agreed: usize,
    /// The first.
    pub difference: Option<Difference>,
    /// The index from which all agree, and how many those are.
    pub tail: Option<(String, usize)>,
    /// What ended the comparison early.
    pub failure: Option<Error>,
    undefined: usize,
}

/// The entry's terms, as the functions `a` and `T`.
struct Data {
    entry: Rc<Entry>,
    layout: Option<Layout>,
    shift: i64,
}

impl TermSource for Data {
    fn term(&self, indices: &[Value]) -> Result<Value> {
        let n = indices[0].to_index()?;
        Ok(match (indices.get(1), &self.layout) {
            (None, _) => self.entry.term(n.saturating_add(self.shift))?,
            (Some(k), Some(layout)) => self.entry.cell(layout, n, k.to_index()?)?,
            (Some(_), None) => return Err(Error::new("the rows of this entry are not known")),
        }
        .into())
    }

    fn first_index(&self) -> Option<i64> {
        Some(self.entry.offset - self.shift)
    }
}

#[derive(Clone)]
pub(super) struct Comparison {
    pub entry: Rc<Entry>,
    pub library: Library,
    pub layout: Option<Layout>,
    /// The claim's term n is compared with the entry's term n + shift.
    pub shift: i64,
    pub deadline: Instant,
}

fn shown(number: &Number) -> String {
    let text = number.to_string();
    match text.len() > SHOWN_DIGITS {
        true => format!(
            "{}...{}",
            &text[..text.floor_char_boundary(SHOWN_DIGITS / 2)],
            &text[text.ceil_char_boundary(text.len() - SHOWN_DIGITS / 4)..]
        ),
        false => text,
    }
}

pub(super) fn workspace(library: Library, script: &str) -> Result<Workspace> {
    let mut workspace = Workspace::new(library);
    crate::syntax::statements(&Source::new("<translation>", script))
        .try_for_each(|statement| workspace.execute(&statement?).map(drop))?;
    Ok(workspace)
}

impl Tally {
    /// Notes the two values at an index, if it has any. Says whether to go on.
    fn add(&mut self, index: impl Fn() -> String, values: Result<Option<[Number; 2]>>) -> bool {
        match values.and_then(|values| values.map(|[a, b]| Ok((a.equals(&b)?, a, b))).transpose()) {
            Ok(None) => {}
            Ok(Some((true, ..))) => {
                self.agreed += 1;
                self.tail.get_or_insert_with(|| (index(), 0)).1 += 1;
            }
            Ok(Some((false, expected, found))) => {
                self.difference.get_or_insert_with(|| Difference {
                    index: index(),
                    expected: shown(&expected),
                    found: shown(&found),
                });
                (self.tail, self.undefined) = (None, self.undefined + 1);
                return self.undefined <= READ_PAST;
            }
            Err(error)
                if error.kind() == ErrorKind::Truncated
                    || error.message() == NO_RULE
                    || error.message().contains("has no case there") => {}
            Err(error) => {
                self.undefined += 1;
                let goes_on = error.kind() == ErrorKind::Invalid
                    && self.agreed == 0
                    && self.undefined <= MOST_UNDEFINED;
                self.failure = Some(error);
                return goes_on;
            }
        }
        self.failure.take_if(|_| self.agreed > 0 || self.difference.is_some());
        true
    }
}

impl Comparison {
    fn tally(&self, work: impl FnOnce(&mut Tally) -> Result<()>) -> Tally {
        let mut tally = Tally::default();
        let outcome =
            budget::watched(Watch { deadline: Some(self.deadline), ..Watch::default() }, || work(&mut tally));
        tally.failure = outcome.err().or(tally.failure);
        tally
    }

    /// A shifted claim need not reach below its own start.
    fn least_index(&self) -> i64 {
        if self.shift > 0 { self.entry.offset.min(0) } else { i64::MIN }
    }

    /// The indices of the entry's terms, as the claim counts them.
    fn indices(&self, is_table: bool) -> Vec<Vec<i64>> {
        let count = self.entry.terms.len();
        match &self.layout {
            Some(layout) if is_table => layout.indices().take(count).map(Vec::from).collect(),
            _ => (self.entry.offset - self.shift..).take(count).map(|n| vec![n]).collect(),
        }
    }

    pub fn of_definition(&self, script: &str, is_table: bool) -> Tally {
        self.tally(|tally| {
            let name = if is_table { "T" } else { "a" };
            let function = workspace(self.library, script)?.peek(name)?;
            for (indices, term) in self
                .indices(is_table)
                .iter()
                .zip(&self.entry.terms)
                .filter(|(indices, _)| indices[0] >= self.least_index())
            {
                let values = budget::guarded(|| apply_at(&function.value, indices)?.to_number())
                    .map(|found| Some([term.clone(), found]));
                let index = || {
                    format!("{name}({})", indices.iter().map(i64::to_string).collect::<Vec<_>>().join(", "))
                };
                if !tally.add(index, values) {
                    break;
                }
            }
            Ok(())
        })
    }

    pub fn of_identity(&self, identity: &Identity) -> Tally {
        self.tally(|tally| {
            let mut workspace = workspace(self.library, &identity.script)?;
            let data = Rc::new(Data {
                entry: Rc::clone(&self.entry),
                layout: self.layout.clone(),
                shift: self.shift,
            });
            for signature in ["a n", "T n k"] {
                workspace.provide(Builtin::of_source(signature, data.clone()));
            }
            let [applies, left, right] =
                [workspace.peek("applies")?, workspace.peek("left")?, workspace.peek("right")?];
            let first = self
                .layout
                .as_ref()
                .filter(|_| identity.has_table)
                .map_or(self.entry.offset - self.shift, |layout| layout.row);
            let last = first + self.entry.terms.len() as i64;
            let start = match identity.has_bound {
                true => first.min(0),
                false => first.max(self.least_index()) + i64::from(identity.is_recurrence),
            };
            let indices = match identity.variables.len() {
                0 => vec![vec![0]],
                1 => (start..last).map(|n| vec![n]).collect(),
                _ => self.indices(true),
            };
            for indices in indices {
                let values =
                    budget::guarded(|| match apply_at(&applies.value, &indices)?.to_truth()?.holds {
                        true => Ok(Some([
                            apply_at(&left.value, &indices)?.to_number()?,
                            apply_at(&right.value, &indices)?.to_number()?,
                        ])),
                        false => Ok(None),
                    });
                let index = || {
                    identity
                        .variables
                        .iter()
                        .zip(&indices)
                        .map(|(name, value)| format!("{name} = {value}"))
                        .collect::<Vec<_>>()
                        .join(", ")
                };
                if !tally.add(index, values) {
                    break;
                }
            }
            Ok(())
        })
    }
}
