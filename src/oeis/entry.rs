//! An entry, as the OEIS's text format holds it.

use std::fmt;
use std::sync::Arc;

use super::layout::{Cell, Layout};
use crate::base::{Error, ErrorKind, Result, Source, Span, budget};
use crate::number::Number;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ANumber(u32);

impl ANumber {
    pub fn parse(name: &str) -> Option<Self> {
        let digits = name.strip_prefix('A').filter(|digits| digits.len() == 6)?;
        digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().ok().map(Self))?
    }

    /// Those that stand in a text as words.
    pub fn all_in(text: &str) -> impl Iterator<Item = Self> {
        text.split(|c: char| !c.is_alphanumeric()).filter_map(Self::parse)
    }
}

impl fmt::Display for ANumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "A{:06}", self.0)
    }
}

/// A name or a formula.
#[derive(Clone)]
pub(crate) struct Line {
    /// In the file, from 1.
    pub number: usize,
    pub is_name: bool,
    pub text: String,
}

#[derive(Clone)]
pub(crate) struct Entry {
    pub number: ANumber,
    /// The index of the first term, or the number of the first row.
    pub offset: i64,
    pub terms: Vec<Number>,
    pub lines: Vec<Line>,
    keywords: String,
}

pub(super) fn whole_number(text: &str) -> Option<Number> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    let size =
        Number::from_literal(digits).ok().filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit()))?;
    Some(if digits.len() < text.len() { -&size } else { size })
}

/// The fields of an entry, as far as they have been read.
struct Draft {
    entry: Entry,
    place: Span,
    has_offset: bool,
    /// Older files give sizes in %S, and the terms with their signs in %V.
    signed: Vec<Number>,
}

impl Draft {
    fn add(&mut self, tag: char, text: &str, number: usize, place: &Span) -> Result<()> {
        match tag {
            'S'..='X' => {
                let terms = if tag < 'V' { &mut self.entry.terms } else { &mut self.signed };
                for term in text.strip_suffix(',').unwrap_or(text).split(',').filter(|_| !text.is_empty()) {
                    terms.push(whole_number(term.trim()).ok_or_else(|| {
                        Error::new(format!("`{}` is no whole number", term.trim()))
                            .with_help("the terms of an entry are whole numbers between commas")
                            .at(place)
                    })?);
                }
            }
            'O' => {
                let offset = text.split(',').next().and_then(|first| first.trim().parse::<i32>().ok());
                let refusal = || Error::new("this is no offset").with_help("write it as in `0,3`").at(place);
                (self.entry.offset, self.has_offset) = (offset.ok_or_else(refusal)?.into(), true);
            }
            'K' => self.entry.keywords = text.into(),
            'N' | 'F' => self.entry.lines.push(Line { number, is_name: tag == 'N', text: text.into() }),
            _ => {}
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Entry> {
        if !self.signed.is_empty() {
            self.entry.terms = self.signed;
        }
        let lacking = match (self.entry.terms.is_empty(), self.has_offset) {
            (true, _) => "terms (%S)",
            (_, false) => "offset (%O)",
            _ => return Ok(self.entry),
        };
        Err(Error::new(format!("{} has no {lacking}", self.entry.number))
            .with_help("save the whole entry, in the OEIS's text format")
            .at(&self.place))
    }
}

impl Entry {
    /// The entries of a file, in its order. Lines that are no fields are passed over.
    pub fn all_in(source: &Arc<Source>) -> Result<Vec<Self>> {
        let (mut drafts, mut start) = (Vec::<Draft>::new(), 0);
        for (number, line) in (1..).zip(source.text.split_inclusive('\n')) {
            budget::poll()?;
            let place = Span::new(source, start..start + line.trim_end().len());
            start += line.len();
            let Some((tag, own, text)) = field(line) else { continue };
            if tag == 'I' || drafts.last().is_none_or(|draft| draft.entry.number != own) {
                let entry = Self {
                    number: own,
                    offset: 0,
                    terms: Vec::new(),
                    lines: Vec::new(),
                    keywords: String::new(),
                };
                drafts.push(Draft { entry, place: place.clone(), has_offset: false, signed: Vec::new() });
            }
            drafts.last_mut().map_or(Ok(()), |draft| draft.add(tag, text, number, &place))?;
        }
        if drafts.is_empty() {
            return Err(Error::new(format!("`{}` holds no entry of the OEIS", source.name))
                .with_help("its lines must start as in `%S A000045 0,1,1,2`; the site's text format does"));
        }
        drafts.into_iter().map(Draft::finish).collect()
    }

    pub fn name(&self) -> &str {
        self.lines.iter().find(|line| line.is_name).map_or("", |line| &line.text)
    }

    pub fn has_keyword(&self, keyword: &str) -> bool {
        self.keywords.split(',').any(|own| own.trim() == keyword)
    }

    /// Whether its terms are read by rows, regular or not.
    pub fn is_table(&self) -> bool {
        self.has_keyword("tabl") || self.has_keyword("tabf")
    }

    fn beyond(&self, index: String, extent: String) -> Error {
        Error::of_kind(ErrorKind::Truncated, format!("{}({index}) is not in the data, {extent}", self.number))
            .with_help(format!("a b-file beside the entry, b{:06}.txt, may give more terms", self.number.0))
    }

    pub fn term(&self, n: i64) -> Result<Number> {
        let term =
            usize::try_from(n.saturating_sub(self.offset)).ok().and_then(|place| self.terms.get(place));
        let last = self.offset + self.terms.len() as i64 - 1;
        term.cloned()
            .ok_or_else(|| self.beyond(n.to_string(), format!("which runs from {} to {last}", self.offset)))
    }

    pub fn table_term(&self, n: i64, k: i64) -> Result<Number> {
        let layout = Layout::stated(self).ok_or_else(|| {
            Error::new(format!("the keywords and name of {} do not say how it is a table", self.number))
                .with_help("give it one index, which counts its terms as they are listed")
        })?;
        self.cell(&layout, n, k)
    }

    pub(super) fn cell(&self, layout: &Layout, n: i64, k: i64) -> Result<Number> {
        match layout.cell(n, k) {
            Cell::At(place) if let Some(term) = self.terms.get(place) => Ok(term.clone()),
            Cell::Zero => Ok(Number::ZERO),
            _ => Err(self.beyond(format!("{n}, {k}"), format!("which has {} terms", self.terms.len()))),
        }
    }
}

/// The tag, the A-number and the text of a line such as `%F A000045 G.f.: ...`.
pub(super) fn field(line: &str) -> Option<(char, ANumber, &str)> {
    let mut rest = line.trim_start().strip_prefix('%')?.chars();
    let tag = rest.next()?;
    let (number, text) = rest.as_str().trim_start().split_at_checked(7)?;
    Some((tag, ANumber::parse(number)?, text.trim()))
}
