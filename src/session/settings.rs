//! What `:set` changes.

use clap::ValueEnum;

use crate::base::{Error, Limit, Result};
use crate::cli::arguments::count;
use crate::render::{Format, Style};

pub(crate) struct Settings {
    pub terms: u64,
    pub style: Style,
    pub format: Format,
}

fn word(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

fn words<T: ValueEnum>() -> Vec<String> {
    T::value_variants().iter().map(word).collect()
}

impl Settings {
    pub fn names() -> impl Iterator<Item = &'static str> {
        ["terms", "style", "format"].into_iter().chain(Limit::ALL.map(Limit::name))
    }

    /// The words that a setting takes; none if it takes a number.
    pub fn choices(name: &str) -> Vec<String> {
        match name {
            "style" => words::<Style>(),
            "format" => words::<Format>(),
            _ => Vec::new(),
        }
    }

    pub fn get(&self, name: &str) -> Result<String> {
        Ok(match name {
            "terms" => self.terms.to_string(),
            "style" => word(&self.style),
            "format" => word(&self.format),
            _ => limit(name)?.get().to_string(),
        })
    }

    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let refuse = |help: String| Error::new(format!("`{name}` cannot be `{value}`")).with_help(help);
        let refuse_word = |_| refuse(format!("choose one of {}", Self::choices(name).join(", ")));
        match name {
            "terms" => {
                let terms = count(value).map_err(refuse)?;
                Limit::Length.check(terms)?;
                self.terms = terms;
            }
            "style" => self.style = Style::from_str(value, true).map_err(refuse_word)?,
            "format" => self.format = Format::from_str(value, true).map_err(refuse_word)?,
            _ => limit(name)?.set(count(value).map_err(refuse)?),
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
