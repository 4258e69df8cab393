//! Which words of a line may be dropped.
//!
//! Words inside a sentence go only if they start as a remark does. No words go if one of them could qualify a formula.

use std::ops::Range;

use super::{Rule, matching};
use crate::oeis::ANumber;

/// These can take a formula back, from wherever they stand. A final `*` allows any ending.
const RESERVATIONS: &[&str] = &[
    "except*",
    "exclud*",
    "unless",
    "but",
    "only",
    "apart",
    "aside",
    "provided",
    "assum*",
    "offset*",
    "shift*",
    "sign",
    "signs",
    "signed",
    "unsigned",
    "absolute",
    "ignor*",
    "omit*",
    "prepend*",
    "preced*",
    "prefix*",
    "insert*",
    "interleav*",
    "interspers*",
    "interpolated",
    "aerat*",
    "delet*",
    "remov*",
    "drop*",
    "skip*",
    "discard*",
    "replac*",
    "wrong*",
    "incorrect*",
    "false",
    "fail*",
    "valid",
    "holds",
    "true",
    "until",
    "approximat*",
    "asymptotically",
    "large",
    "however",
    "although",
    "though",
    "instead",
    "revers*",
    "sorted",
    "rounded",
    "written",
    "initial*",
    "start*",
    "begin*",
    "nonzero",
    "zeros",
    "thereafter",
    "otherwise",
    "negated",
    "doubled",
    "halved",
    "twice",
    "multiplied",
    "divided",
    "reduced",
    "modulo",
    "take",
    "taking",
    "taken",
    "subtract*",
    "add",
    "adding",
];
/// These also can, from inside the same sentence.
const QUALIFIERS: &[&str] = &[
    "if",
    "iff",
    "when*",
    "where",
    "even",
    "odd",
    "base",
    "binary",
    "decimal",
    "mod",
    "times",
    "plus",
    "minus",
    "squared",
    "numerator*",
    "denominator*",
    "nearest",
    "bisection*",
    "every",
    "alternat*",
    "repeat*",
    "up",
    "first",
    "without",
    "over",
    "not",
    "then",
    "after",
    "before",
];
/// These set a scene for what follows.
const PREMISES: &[&str] = &[
    "let",
    "if",
    "when*",
    "suppos*",
    "assum*",
    "define*",
    "denote*",
    "except*",
    "unless",
    "only",
    "asymptotically",
    "approximat*",
    "large",
    "wrong*",
    "incorrect*",
    "erroneous",
    "false",
    "set",
];

fn has_any(text: &str, words: &[&str]) -> bool {
    let is_listed = |own: &str| {
        words.iter().any(|word| word.strip_suffix('*').map_or(own == *word, |stem| own.starts_with(stem)))
    };
    text.to_lowercase().split(|c: char| !c.is_alphabetic()).any(is_listed)
}

/// As in `for n > 2`, as against `for Catalan numbers`.
fn has_range(text: &str) -> bool {
    let words: Vec<_> = text.split(' ').collect();
    let is_variable = |word: &str| {
        word.chars().take_while(|c| c.is_alphanumeric()).count() == 1
            || matches!(word, "all" | "prime" | "primes")
    };
    text.contains(['<', '>'])
        || words.windows(2).any(|pair| pair[0].eq_ignore_ascii_case("for") && is_variable(pair[1]))
}

/// Whether it gives a term by its number, as in `a(5) = `.
fn has_case(text: &str) -> bool {
    text.split("a(").skip(1).any(|rest| {
        let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        after.len() < rest.len()
            && after.strip_prefix(')').is_some_and(|after| after.trim_start().starts_with(['=', 'i']))
    })
}

fn is_example(text: &str) -> bool {
    ["e.g", "example", "for example"].iter().any(|start| text.trim_start().to_lowercase().starts_with(start))
}

/// For words in the same sentence as a formula.
pub(super) fn is_remark(text: &str) -> bool {
    let text = text.replace("first kind", "").replace("first column", "").replace("First differences", "");
    !has_any(&text, RESERVATIONS)
        && (is_example(&text)
            || !has_any(&text, QUALIFIERS)
                && !has_range(&text)
                && !has_case(&text)
                && !text.contains("a(n) =")
                && !text.contains("a(n)="))
}

/// For a sentence after a formula.
pub(super) fn is_aside(text: &str) -> bool {
    let first = text.split(' ').next().unwrap_or("");
    let is_credit = text.strip_prefix("- ").is_some_and(|rest| {
        rest.split([' ', ','])
            .next()
            .is_some_and(|word| word.len() > 3 && word.chars().all(char::is_alphabetic))
    });
    let continues = text.starts_with(['+', '-', '*', '/', '^', '=']) && !is_credit
        || ["for", "if", "when", "where", "with", "and", "mod", "times", "plus", "minus"].contains(&first);
    let explains = has_any(text, &["here", "denote*", "means", "over", "runs", "ranges"]) || first == "Where";
    !has_any(text, RESERVATIONS) && !explains && (is_example(text) || !has_case(text) && !continues)
}

/// For words that say what a name or a local definition is.
pub(super) fn is_description(text: &str) -> bool {
    !has_any(
        text,
        &["except*", "unless", "but", "only", "provided", "offset*", "shift*", "ignor*", "omit*", "assum*"],
    ) && !has_case(text)
}

/// For words before a formula that names its own subject.
pub(super) fn is_title(text: &str) -> bool {
    let is_condition = has_range(text)
        || text.to_lowercase().starts_with("for ")
        || text.split([' ', ',', ':']).any(|word| word == "n") && has_any(text, &["is", "are"]);
    !has_any(text, PREMISES) && !is_condition && !text.contains('=')
}

/// Whether the words say that the sequence is made from the formula, rather than given by it.
pub(in crate::oeis) fn speaks_of_another(text: &str) -> bool {
    has_any(text, RESERVATIONS)
        || has_any(
            text,
            &[
                "numerator*",
                "denominator*",
                "sequence",
                "gives",
                "sums",
                "diagonal*",
                "column*",
                "indices",
                "such",
                "primes",
                "values",
                "records",
                "transform",
                "inverse",
            ],
        )
}

/// Where the bracket that opens the text closes.
fn closing(text: &str) -> Option<usize> {
    let mut depth = 0;
    text.find(|c| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        depth == 0
    })
}

/// The places outside all brackets.
pub(super) fn outer_places(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut depth = 0;
    text.char_indices().filter(move |(_, c)| {
        let was_outside = depth <= 0;
        depth = (depth + i32::from("([{".contains(*c)) - i32::from(")]}".contains(*c))).max(0);
        was_outside
    })
}

/// The length of the first sentence, without its full stop.
pub(super) fn sentence_length(text: &str) -> usize {
    let is_end = |(place, c): &(usize, char)| {
        let word = text[..*place].rsplit([' ', '(', '[']).next().unwrap_or("");
        let is_initial = word.len() == 1 && word.chars().all(char::is_uppercase);
        let is_short = is_initial
            || word.ends_with('.')
            || ["g.f", "e.g", "i.e"].iter().any(|short| word.to_lowercase().ends_with(short))
            || ["cf", "pp", "eq", "eqs", "al", "vol", "ref", "thm"].contains(&&*word.to_lowercase());
        let rest = &text[place + c.len_utf8()..];
        *c == '.'
            && (rest.trim().is_empty()
                || rest.starts_with(' ')
                    && !is_short
                    && !rest.trim_start().starts_with(|c: char| c.is_ascii_digit() && word == "p"))
    };
    outer_places(text).find(is_end).map_or(text.len(), |(place, _)| place)
}

fn blank(text: &mut String, bytes: Range<usize>, first: &str) {
    text.replace_range(bytes.clone(), &format!("{first:width$}", width = bytes.len()));
}

pub(super) fn signature_places(text: &str) -> Vec<Range<usize>> {
    let mut found: Vec<Range<usize>> = Vec::new();
    for (place, _) in text.match_indices(['-', '[', '(', 'F', 'C']) {
        let is_likely = text[place + 1..]
            .trim_start_matches([' ', '-'])
            .starts_with(|c: char| c == '_' || c.is_alphabetic());
        if is_likely && found.last().is_none_or(|last| last.end <= place) {
            found.extend(
                matching(Rule::signature, &text[place..]).map(|pair| place..place + pair.as_str().len()),
            );
        }
    }
    found
}

fn is_bracketed_remark(inner: &str) -> bool {
    let has_word = inner.split(|c: char| !c.is_alphabetic()).any(|word| word.len() > 2)
        || ANumber::all_in(inner).next().is_some();
    let is_formula = matching(Rule::chain, inner).is_some_and(|pair| pair.as_str().len() == inner.len())
        && ANumber::parse(inner).is_none();
    let has_variable = inner.split(|c: char| !c.is_alphanumeric()).any(|word| matches!(word, "n" | "k"));
    let is_citation = inner.starts_with(char::is_uppercase) || ANumber::all_in(inner).next().is_some();
    let names_kind = ["diagonal", "numbers", "column", "constant", "formula", "recurrence"]
        .iter()
        .any(|word| inner.ends_with(word));
    let points = ["see", "cf", "e.g", "i.e"].iter().any(|start| inner.to_lowercase().starts_with(start));
    has_word
        && !is_formula
        && is_remark(inner)
        && (points
            || !has_variable && (is_citation || names_kind || matching(Rule::apposition, inner).is_some()))
}

/// As in `(n >= 1)` or `(with a(0) = 1)`.
fn is_bracketed_clause(inner: &str) -> bool {
    let starts =
        [Rule::where_word, Rule::condition_word].into_iter().any(|rule| matching(rule, inner).is_some());
    let is_inequality = |pair: super::Pair| {
        pair.into_inner().any(|part| {
            matches!(
                part.as_rule(),
                Rule::less | Rule::at_most | Rule::greater | Rule::at_least | Rule::quality | Rule::up_to
            )
        })
    };
    let is_gloss = matching(Rule::gloss, inner)
        .is_some_and(|pair| pair.as_str().ends_with('=') && !pair.as_str().starts_with('n'));
    starts || is_gloss || matching(Rule::phrase, inner).is_some_and(is_inequality)
}

/// The line with spaces for its signatures and bracketed remarks, so that all else keeps its place.
pub(super) fn without_remarks(line: &str) -> String {
    let mut text = line.to_owned();
    if let Some((_, _, rest)) = crate::oeis::entry::field(line) {
        blank(&mut text, 0..line.trim_end().len() - rest.len(), "");
    }
    for place in signature_places(&text) {
        blank(&mut text, place, ".");
    }
    let openings: Vec<_> = outer_places(&text).filter(|(_, c)| "([".contains(*c)).collect();
    for (start, bracket) in openings {
        let Some(end) = closing(&text[start..]).map(|length| start + length) else { continue };
        let (before, inner, after) =
            (&text[..start], text[start + 1..end].trim(), text[end + 1..].trim_start());
        let stands_apart = before.ends_with([' ', '.'])
            && !before.trim_end().ends_with(['+', '-', '*', '/', '^', '=', '_'])
            && !after.starts_with(['+', '-', '*', '/', '^'])
            && (!after.starts_with('(') || text[end + 1..].starts_with(' '));
        let follows_word = before
            .trim_end()
            .rsplit(' ')
            .next()
            .is_some_and(|word| matches!(word, "if" | "and" | "or" | "of" | "for" | "mod"));
        if !stands_apart || follows_word {
            continue;
        }
        if bracket == '(' && is_bracketed_clause(inner) {
            blank(&mut text, end..end + 1, "");
            blank(&mut text, start..start + 1, ",");
        } else if is_bracketed_remark(inner) {
            blank(&mut text, start..end + 1, "");
        }
    }
    text
}
