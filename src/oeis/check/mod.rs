//! Checks each name and formula line of an entry against its terms.

mod comparison;

use std::rc::Rc;
use std::time::{Duration, Instant};

pub(crate) use self::comparison::Difference;
use self::comparison::{Comparison, Tally};
use super::Entry;
use super::entry::Line;
use super::layout::{Layout, Shape};
use super::reader::{self, Doubt, Form, Readings};
use super::translation::{self, Claim, Context};
use crate::base::budget::{self, Watch};
use crate::base::{ErrorKind, Source, Span};
use crate::eval::value::builtin::Library;
use crate::eval::{Workspace, apply_at};

const SHIFTS: [i64; 6] = [1, -1, 2, -2, 3, -3];
/// The terms that must agree where a shift or a layout was searched for, or the comparison ended early.
const CONVINCING: usize = 6;
/// The places with two readings whose combinations are tried.
const MOST_CHOICES: usize = 4;

/// In the order in which one claim of a line outweighs another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    Unread,
    Holds,
    Shifted,
    Differs,
}

impl Verdict {
    pub const ALL: [Self; 4] = [Self::Holds, Self::Shifted, Self::Differs, Self::Unread];

    pub fn word(self) -> &'static str {
        match self {
            Self::Unread => "unread",
            Self::Holds => "holds",
            Self::Shifted => "shifted",
            Self::Differs => "differs",
        }
    }

    /// Among the readings of a line, the least is taken.
    fn rank(self) -> u8 {
        match self {
            Self::Holds => 0,
            Self::Shifted => 1,
            Self::Unread => 2,
            Self::Differs => 3,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Finding {
    pub verdict: Verdict,
    pub reason: String,
    /// How many terms agreed.
    pub terms: usize,
    /// The line's term n is the entry's term n + shift.
    pub shift: Option<i64>,
    pub difference: Option<Difference>,
    /// Whether it holds from some index past the difference.
    holds_later: bool,
}

impl Finding {
    fn new(verdict: Verdict, reason: impl Into<String>) -> Self {
        Self { verdict, reason: reason.into(), terms: 0, shift: None, difference: None, holds_later: false }
    }

    fn unread(doubt: &Doubt, text: &str) -> Self {
        let marked = text.get(doubt.at.clone()).unwrap_or("").trim();
        let (shown, more) = marked.split_at(marked.floor_char_boundary(50));
        match marked.is_empty() || marked.len() + 2 >= text.len() {
            true => Self::new(Verdict::Unread, &doubt.message),
            false => Self::new(
                Verdict::Unread,
                format!("{}: `{shown}{}`", doubt.message, if more.is_empty() { "" } else { "..." }),
            ),
        }
    }

    fn of(tally: Tally) -> Self {
        let terms = if tally.agreed == 1 { "1 term".into() } else { format!("{} terms", tally.agreed) };
        let tail = tally.tail.filter(|(_, count)| *count >= CONVINCING);
        let (verdict, reason) = match (&tally.difference, &tally.failure) {
            (Some(Difference { index, expected, found }), _) => {
                let place = if index.is_empty() { String::new() } else { format!("at {index} ") };
                let tail =
                    tail.as_ref().map_or(String::new(), |(from, _)| format!("; it holds from {from} on"));
                (Verdict::Differs, format!("{place}the entry gives {expected} and the line {found}{tail}"))
            }
            (None, Some(error)) if error.kind() == ErrorKind::Stopped && tally.agreed < CONVINCING => {
                (Verdict::Unread, "the time limit passed".into())
            }
            (None, Some(error)) if tally.agreed < CONVINCING || error.kind() == ErrorKind::Invalid => {
                (Verdict::Unread, error.message().into())
            }
            (None, Some(_)) => (Verdict::Holds, format!("{terms}, up to a limit")),
            (None, None) if tally.agreed == 0 => {
                (Verdict::Unread, "the data has too few terms for it".into())
            }
            (None, None) => (Verdict::Holds, terms),
        };
        Self {
            terms: tally.agreed,
            difference: tally.difference,
            holds_later: tail.is_some(),
            ..Self::new(verdict, reason)
        }
    }

    fn is_convincing(&self) -> bool {
        self.verdict == Verdict::Holds && self.terms >= CONVINCING
    }

    fn doubted(self, reason: &str) -> Self {
        if self.verdict == Verdict::Differs {
            Self::new(Verdict::Unread, format!("{reason}; as read, {}", self.reason))
        } else {
            self
        }
    }
}

pub(crate) struct Checker {
    entry: Rc<Entry>,
    library: Library,
    /// For one line.
    time: Duration,
}

/// Whether a formula is broken off, or carried on, at the end of the first line.
fn goes_on(first: &str, second: &str) -> bool {
    let depth = first.matches(['(', '[', '{']).count() as i64 - first.matches([')', ']', '}']).count() as i64;
    let is_case = first
        .strip_prefix("a(")
        .is_some_and(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit()).starts_with(')'));
    let is_open = !first.ends_with(['.', ';', ','])
        && (depth > 0
            || second.starts_with(['+', '*', '/', '='])
            || second.starts_with("- ") && !second.starts_with("- _"));
    is_open
        || first.ends_with(['+', '-', '*', '/', '='])
        || ["where", "where:", "with", "satisfies", "satisfies:"].iter().any(|word| first.ends_with(word))
        || first.ends_with(',') && second.starts_with("where")
        || is_case && (first.ends_with(',') || first.ends_with(" and"))
}

impl Checker {
    pub fn new(entry: Entry, library: Library, time: Duration) -> Self {
        Self { entry: Rc::new(entry), library, time }
    }

    /// Gives each line with what was found, as soon as that is known.
    pub fn findings(&self) -> impl Iterator<Item = (&Line, Finding)> {
        let mut premise = false;
        self.entry
            .lines
            .chunk_by(|first, second| !first.is_name && goes_on(&first.text, &second.text))
            .flat_map(move |lines| {
                let text = lines.iter().map(|line| &*line.text).collect::<Vec<_>>().join(" ");
                let finding = translation::with_room_for(&text, || Ok(self.line(&text, lines[0].is_name)));
                let mut finding =
                    finding.unwrap_or_else(|error| Finding::new(Verdict::Unread, error.message()));
                if premise {
                    finding = finding.doubted("an earlier line may restrict it");
                }
                let is_open =
                    ["For ", "If ", "Let ", "Define ", "Given "].iter().any(|word| text.starts_with(word))
                        && finding.verdict == Verdict::Unread
                        && !text.contains(" - _");
                premise = (premise || is_open || text.ends_with(':') && text.contains(['<', '>', '=']))
                    && !text.contains("(End)")
                    && !text.contains(" - _")
                    && !lines[0].is_name;
                lines.iter().map(move |line| (line, finding.clone()))
            })
    }

    /// Under the reading that fares best.
    fn line(&self, text: &str, is_name: bool) -> Finding {
        let deadline = Instant::now() + self.time;
        let (mut best, mut places, mut bits) = (None::<Finding>, 0, 0);
        while bits < 1 << places.min(MOST_CHOICES) {
            let readings = Readings::choosing(bits);
            let mut finding = self.reading(text, is_name, &readings, deadline);
            let taken = readings.taken();
            if readings.has_assumed() || taken.len() > MOST_CHOICES {
                finding = finding.doubted("a name or a bracket may mean something else");
            }
            if !taken.is_empty() && matches!(finding.verdict, Verdict::Holds | Verdict::Shifted) {
                finding.reason += &format!(", read so that {}", taken.join(" and "));
            }
            best = best.filter(|best| best.verdict.rank() <= finding.verdict.rank()).or(Some(finding));
            if best.as_ref().is_some_and(|best| best.verdict == Verdict::Holds) {
                break;
            }
            (places, bits) = (places.max(taken.len()), bits + 1);
        }
        best.unwrap_or_else(|| Finding::new(Verdict::Unread, "the time limit passed"))
    }

    fn reading(&self, text: &str, is_name: bool, readings: &Readings, deadline: Instant) -> Finding {
        let line = match reader::read(text, readings) {
            Ok(line) => line,
            Err(doubt) => return Finding::unread(&doubt, text),
        };
        let empty = Workspace::new(self.library);
        let claims = translation::claims(
            &line,
            readings,
            Context { is_predefined: &|name| empty.is_predefined(name), entry: Some(&self.entry) },
        );
        let is_case = |claim: &Result<Claim, Doubt>| matches!(claim, Ok(Claim::Identity(own)) if own.variables.is_empty());
        let (mut findings, mut left) =
            (Vec::new(), claims.all.iter().filter(|claim| claim.is_ok() && !is_case(claim)).count() as u32);
        let has_rule = claims.all.iter().any(|claim| !is_case(claim));
        for claim in &claims.all {
            // The members of a chain share the time.
            let share = Instant::now()
                + deadline.saturating_duration_since(Instant::now()).max(self.time / 20) / left.max(1);
            let finding = claim
                .as_ref()
                .map_or_else(|doubt| Finding::unread(doubt, text), |claim| self.claim(claim, share));
            left -= u32::from(claim.is_ok() && !is_case(claim));
            if !(is_case(claim) && has_rule && finding.verdict != Verdict::Differs) {
                findings.push(finding);
            }
        }
        let Some(verdict) = findings.iter().map(|own| own.verdict).max() else {
            return Finding::new(Verdict::Unread, "this gives no formula for the terms");
        };
        let unread = findings
            .iter()
            .find(|own| {
                own.verdict == Verdict::Unread && verdict < Verdict::Differs && verdict != own.verdict
            })
            .map(|own| format!("; a part was not read: {}", own.reason));
        let mut finding = findings
            .into_iter()
            .filter(|own| own.verdict == verdict)
            .min_by_key(|own| (verdict == Verdict::Holds).then_some(own.terms))
            .unwrap_or_else(|| Finding::new(verdict, ""));
        finding.reason += &unread.unwrap_or_default();
        let is_of_part =
            self.entry.is_table() && !is_name && !claims.all.iter().flatten().any(Claim::has_table);
        // Under "Numbers n such that", a bare formula in n states the condition.
        let is_condition = !is_name
            && self.entry.name().starts_with("Numbers ")
            && line.equations.iter().any(|own| own.form == Form::Terms && own.members[0].at.is_empty());
        match claims.is_uncertain
            || is_condition
            || is_of_part
            || self.entry.has_keyword("frac") && !is_name && !text.contains("a(")
            || !is_name
                && line
                    .prose
                    .iter()
                    .any(|words| reader::speaks_of_another(words) && text.starts_with(words.trim()))
        {
            true => finding.doubted("it may speak of another sequence"),
            false => finding,
        }
    }

    fn compared(&self, claim: &Claim, comparison: &Comparison) -> Finding {
        match claim {
            Claim::Identity(identity) => Finding::of(comparison.of_identity(identity)),
            Claim::Definition { scripts, is_table } => {
                let mut findings =
                    scripts.iter().map(|script| Finding::of(comparison.of_definition(script, *is_table)));
                let first = findings.next().unwrap_or_else(|| Finding::new(Verdict::Unread, ""));
                // An equation may need the entry's first terms, to choose its solution.
                if first.verdict == Verdict::Holds {
                    first
                } else {
                    findings.find(Finding::is_convincing).unwrap_or(first)
                }
            }
        }
    }

    fn claim(&self, claim: &Claim, deadline: Instant) -> Finding {
        let plain = Comparison {
            entry: Rc::clone(&self.entry),
            library: self.library,
            layout: None,
            shift: 0,
            deadline,
        };
        if claim.has_table() {
            return self.of_table(claim, &plain);
        }
        let finding = self.compared(claim, &plain);
        if finding.verdict != Verdict::Differs
            || finding.holds_later
            || matches!(claim, Claim::Identity(own) if !own.may_shift)
        {
            return finding;
        }
        let shifted = |shift: i64| {
            let own = Some(self.compared(claim, &Comparison { shift, ..plain.clone() }))
                .filter(|own| own.is_convincing() && own.terms + 3 >= finding.terms)?;
            let sign = if shift < 0 { '-' } else { '+' };
            Some(Finding {
                verdict: Verdict::Shifted,
                shift: Some(shift),
                reason: format!("it gives a(n {sign} {}): {}", shift.abs(), own.reason),
                ..own
            })
        };
        SHIFTS.into_iter().find_map(shifted).unwrap_or(finding)
    }

    /// From the limits of k in the name.
    fn irregular_layout(&self, deadline: Instant) -> Option<Layout> {
        let (column, last) =
            reader::stated_columns(self.entry.name()).filter(|_| self.entry.has_keyword("tabf"))?;
        let line = Source::new("", format!("a(n) = floor({last})"));
        let lengths = budget::watched(Watch { deadline: Some(deadline), ..Watch::default() }, || {
            let rule = translation::translate(&Span::new(&line, 0..line.text.len()), &|_| false)?;
            let (rule, mut lengths) =
                (comparison::workspace(self.library, &rule.text)?.peek("a")?, Vec::new());
            while lengths.iter().sum::<i64>().max(lengths.len() as i64) < self.entry.terms.len() as i64 {
                let last = apply_at(&rule.value, &[self.entry.offset + lengths.len() as i64])?.to_index()?;
                lengths.push(last.saturating_sub(column - 1).clamp(0, i32::MAX.into()));
            }
            Ok(lengths)
        });
        Some(Layout { shape: Shape::Irregular(lengths.ok()?), row: self.entry.offset, column })
    }

    fn of_table(&self, claim: &Claim, plain: &Comparison) -> Finding {
        if !self.entry.has_keyword("tabl") {
            return match self.irregular_layout(plain.deadline) {
                Some(layout) => self.compared(claim, &Comparison { layout: Some(layout), ..plain.clone() }),
                None => Finding::new(Verdict::Unread, "the lengths of the entry's rows are not known"),
            };
        }
        let (stated, mut first) = (Layout::stated(&self.entry), None);
        for layout in Layout::candidates(&self.entry) {
            let finding = self.compared(claim, &Comparison { layout: Some(layout.clone()), ..plain.clone() });
            let is_stated = stated.as_ref() == Some(&layout);
            if is_stated && finding.verdict == Verdict::Holds {
                return finding;
            }
            if finding.is_convincing() {
                let is_shifted = layout.row != self.entry.offset && layout.shape == Shape::Triangle;
                return Finding {
                    verdict: if is_shifted { Verdict::Shifted } else { Verdict::Holds },
                    reason: format!("{}, {layout}", finding.reason),
                    ..finding
                };
            }
            first.get_or_insert(if is_stated {
                finding
            } else {
                finding.doubted("the order of the entry's terms is not known")
            });
        }
        first.unwrap_or_else(|| Finding::new(Verdict::Unread, "the order of the entry's terms is not known"))
    }
}

impl Claim {
    fn has_table(&self) -> bool {
        matches!(
            self,
            Self::Definition { is_table: true, .. }
                | Self::Identity(translation::Identity { has_table: true, .. })
        )
    }
}
