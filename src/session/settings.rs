//! What `:set` changes.

use crate::base::limits::Limits;
use crate::base::{Error, Limit, Result};
use crate::render::{Format, Style};

#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub terms: u64,
    pub style: Style,
    pub format: Format,
    /// The first index of a b-file or CSV, if it is not the value's own.
    pub from: Option<i32>,
    pub limits: Limits,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            terms: 10,
            style: Style::Ascending,
            format: Format::Text,
            from: None,
            limits: Limits::default(),
        }
    }
}

fn word<T: PartialEq>(names: &[(&str, T)], value: T) -> String {
    names.iter().filter(|(_, named)| *named == value).map(|(name, _)| *name).collect()
}

fn words<T>(names: &[(&str, T)]) -> Vec<String> {
    names.iter().map(|(name, _)| (*name).into()).collect()
}

pub(crate) fn named<T: Copy>(names: &[(&str, T)], word: &str) -> Option<T> {
    names.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|(_, value)| *value)
}

/// A whole number from 1 up, also as `1e6` or `10^6`.
pub(crate) fn count(text: &str) -> Result<u64, String> {
    let power = |base: u64, exponent: &str| base.checked_pow(exponent.parse().ok()?);
    let value = || match (text.split_once('e'), text.split_once('^')) {
        (Some((digits, exponent)), _) => power(10, exponent)?.checked_mul(digits.parse().ok()?),
        (_, Some((base, exponent))) => power(base.parse().ok()?, exponent),
        _ => text.parse().ok(),
    };
    let in_range = |value: &u64| (1..=10u64.pow(18)).contains(value);
    value().filter(in_range).ok_or_else(|| "expected a whole number from 1 to 10^18".to_owned())
}

impl Settings {
    pub fn names() -> impl Iterator<Item = &'static str> {
        ["terms", "style", "format", "from"].into_iter().chain(Limit::ALL.map(Limit::name))
    }

    /// The words that a setting takes; none if it takes a number.
    pub fn choices(name: &str) -> Vec<String> {
        match name {
            "style" => words(Style::NAMES),
            "format" => words(Format::NAMES),
            _ => Vec::new(),
        }
    }

    /// The terms to show of an endless value.
    pub fn terms_shown(&self) -> Result<usize> {
        Limit::Length.check(self.terms)?;
        usize::try_from(self.terms).map_err(|_| Limit::Length.exceeded())
    }

    pub fn get(&self, name: &str) -> Result<String> {
        Ok(match name {
            "terms" => self.terms.to_string(),
            "style" => word(Style::NAMES, self.style),
            "format" => word(Format::NAMES, self.format),
            "from" => self.from.map_or("auto".into(), |from| from.to_string()),
            _ => self.limits.get(limit(name)?).to_string(),
        })
    }

    /// Changes a setting of the session that is at work.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let refuse = |help: String| Error::new(format!("`{name}` cannot be `{value}`")).with_help(help);
        let refuse_word = || refuse(format!("choose one of {}", Self::choices(name).join(", ")));
        match name {
            "terms" => {
                let terms = count(value).map_err(refuse)?;
                Limit::Length.check(terms)?;
                self.terms = terms;
            }
            "from" if value == "auto" => self.from = None,
            "from" => {
                self.from = Some(value.parse().map_err(|_| refuse("give a whole number, or `auto`".into()))?)
            }
            "style" => self.style = named(Style::NAMES, value).ok_or_else(refuse_word)?,
            "format" => self.format = named(Format::NAMES, value).ok_or_else(refuse_word)?,
            _ => {
                self.limits.set(limit(name)?, count(value).map_err(refuse)?);
                self.limits.enforce();
            }
        }
        Ok(())
    }
}

fn limit(name: &str) -> Result<Limit> {
    Limit::ALL.into_iter().find(|limit| limit.name() == name).ok_or_else(|| {
        Error::new(format!("there is no setting `{name}`"))
            .with_help(format!("the settings are {}", Settings::names().collect::<Vec<_>>().join(", ")))
    })
}
