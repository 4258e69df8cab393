//! What Tab offers: names, commands, settings and paths.

use std::path::Path;

use super::commands::COMMANDS;
use super::settings::Settings;
use super::{files, help};
use crate::library;
use crate::syntax::lexer::{Lexeme, lexemes};
use crate::syntax::{KEYWORDS, STATEMENT_WORDS};

/// Where the word at the end of `text` starts, and what it may become. `own` are the user's names.
pub(crate) fn completions<'a>(text: &str, own: impl Iterator<Item = &'a str>) -> (usize, Vec<String>) {
    let all: Vec<_> = lexemes(text).collect();
    let statement = all.rsplit(|(kind, _)| *kind == Lexeme::Separator).next().unwrap_or(&[]);
    let Some((kind, last)) = statement.last().cloned() else { return (text.len(), Vec::new()) };
    let command = statement.iter().find(|(kind, _)| *kind == Lexeme::Command).map(|(_, range)| range.clone());
    let (command, argument) =
        command.map_or(("", ""), |name| (&text[name.clone()], text[name.end..].trim_start()));
    let word = if matches!(kind, Lexeme::Word | Lexeme::Command) { &text[last.clone()] } else { "" };
    let builtins = library::entries().map(|entry| entry.name);
    let commands = COMMANDS.iter().map(|command| command.name);
    match (kind, command) {
        (Lexeme::Command, _) => matching(text, &word[1..], commands),
        (Lexeme::Text { closed: false }, _) => paths(text, text[last].trim_start_matches(files::QUOTES)),
        (_, ":load" | ":save") => paths(text, argument.strip_prefix("--force ").unwrap_or(argument)),
        (_, ":set") => match argument.split_once(' ') {
            Some((name, value)) => matching(text, value.trim_start(), Settings::choices(name)),
            None => matching(text, argument, Settings::names()),
        },
        (_, ":help") => matching(text, argument, builtins.chain(commands).chain(help::topics())),
        (_, ":clear") => matching(text, word, own),
        (Lexeme::Word, _) => {
            let fixed = builtins.chain(KEYWORDS.iter().chain(STATEMENT_WORDS).copied());
            matching(text, word, own.chain(fixed.map(|name| -> &'a str { name })))
        }
        _ => (text.len(), Vec::new()),
    }
}

/// The candidates that start with `prefix`, which is how `text` ends.
fn matching(
    text: &str,
    prefix: &str,
    candidates: impl IntoIterator<Item = impl Into<String>>,
) -> (usize, Vec<String>) {
    let mut found: Vec<String> = candidates.into_iter().map(Into::into).collect();
    found.retain(|candidate| candidate.starts_with(prefix));
    found.sort();
    found.dedup();
    (text.len() - prefix.len(), found)
}

fn paths(text: &str, typed: &str) -> (usize, Vec<String>) {
    let (folder, prefix) = typed.split_at(typed.rfind(std::path::is_separator).map_or(0, |at| at + 1));
    let listing = Path::new(".").join(files::path_of(folder)).read_dir().into_iter().flatten().flatten();
    let names = listing.filter_map(|entry| {
        let name = entry.file_name().into_string().ok()?;
        let is_hidden = name.starts_with('.') && prefix.is_empty();
        (!is_hidden).then(|| if entry.path().is_dir() { name + "/" } else { name })
    });
    matching(text, prefix, names)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn completed(text: &str) -> Vec<String> {
        let (start, found) = completions(text, ["binary"].into_iter());
        found.iter().map(|word| format!("{}{word}", &text[..start])).collect()
    }

    #[test]
    fn each_place_offers_its_own_words() {
        assert_eq!(completed("2*bin"), ["2*binary", "2*binomial"]);
        assert_eq!(completed("1; :loa"), ["1; :load"]);
        assert_eq!(completed(":set max-d"), [":set max-digits"]);
        assert_eq!(completed(":set style t"), [":set style textbook"]);
        assert_eq!(completed(":clear "), [":clear binary"]);
        assert_eq!(completed(":time bino"), [":time binomial"]);
        assert!(completed("1 + ").is_empty() && completed("# bin").is_empty());
    }

    #[test]
    fn paths_complete_after_load_and_inside_a_text() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("my data")).unwrap();
        std::fs::write(folder.path().join("my work.seq"), "").unwrap();
        let at = folder.path().display();
        assert_eq!(completed(&format!(":load {at}/my w")), [format!(":load {at}/my work.seq")]);
        assert_eq!(completed(&format!("read \"{at}/my d")), [format!("read \"{at}/my data/")]);
    }
}
