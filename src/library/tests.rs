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
