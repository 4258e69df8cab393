use rustc_hash::FxHashSet;

use super::*;
use crate::base::Source;
use crate::syntax::tree::StatementKind;

#[test]
fn the_prelude_defines_exactly_the_entries_that_say_so() {
    let statements = crate::syntax::statements(&Source::new("prelude", include_str!("prelude.seq")));
    let defined: FxHashSet<String> = statements
        .map(|statement| match &statement.unwrap().kind {
            StatementKind::Definition(definition) => definition.name.to_string(),
            other => panic!("not a definition: {other:?}"),
        })
        .collect();
    let listed = entries().filter(|entry| matches!(entry.meaning, Meaning::Prelude));
    assert_eq!(defined, listed.map(|entry| entry.name.to_string()).collect());
}

#[test]
fn names_are_distinct_and_aliases_lead_somewhere() {
    let mut seen = FxHashSet::default();
    for name in entries().map(|entry| entry.name).chain(ALIASES.iter().map(|(alias, _)| *alias)) {
        assert!(seen.insert(name), "{name} is listed twice");
    }
    assert!(ALIASES.iter().all(|(alias, _)| builtin(alias).is_some()));
}

/// The page that lists the table. Its examples are run with the other transcripts of the manual.
fn reference() -> String {
    let mut page = String::from(
        "# Library reference\n\n\
         `f a b` and `f(a, b)` are the same call. `:help NAME` shows an entry at the prompt. This page is made from\n\
         the table in `src/library`; `SEQALG_BLESS=1 cargo test reference` writes it anew.\n",
    );
    for topic in entries().collect::<Vec<_>>().chunk_by(|a, b| a.topic == b.topic) {
        let (initial, rest) = topic[0].topic.split_at(1);
        page += &format!("\n## {}{rest}\n\n| name | meaning |\n|---|---|\n", initial.to_uppercase());
        for entry in topic {
            let spellings = ALIASES.iter().filter(|(_, name)| *name == entry.name);
            let spellings: Vec<_> = spellings.map(|(alias, _)| format!("`{alias}`")).collect();
            let also =
                if spellings.is_empty() { String::new() } else { format!(" Also {}.", spellings.join(", ")) };
            let description = entry.description.replace('|', "\\|");
            // Outside code, Markdown would take a pair of stars for emphasis.
            let parts = description.split('`').enumerate();
            let parts: Vec<_> =
                parts.map(|(at, part)| part.replace('*', if at % 2 == 0 { "\\*" } else { "*" })).collect();
            page += &format!("| `{}` | {}{also} |\n", entry.signature, parts.join("`"));
        }
        let examples: String =
            topic.iter().map(|entry| format!("> {}\n{}\n", entry.example, entry.result)).collect();
        page += &format!("\n```seqalg\n{examples}```\n");
    }
    page
}

#[test]
fn the_reference_is_up_to_date() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/reference.md");
    if std::env::var_os("SEQALG_BLESS").is_some() {
        std::fs::write(path, reference()).unwrap();
    }
    let written = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    assert!(written == reference(), "run `SEQALG_BLESS=1 cargo test reference`");
}
