//! Refused text that is the notation of the OEIS, of print or of another system, and what to type for it.

use super::extent::is_in_word;

/// A message and its help.
type Advice = (&'static str, &'static str);

/// `text` was refused between `before` and `rest`.
pub(super) fn recognise(text: &str, before: &str, rest: &str) -> Option<Advice> {
    prose(text, before, rest)
        .or_else(|| recurrence(before, rest))
        .or_else(|| other_system(text, before, rest))
}

fn prose(text: &str, before: &str, rest: &str) -> Option<Advice> {
    let starts_with =
        |label: &str| text.get(..label.len()).is_some_and(|start| start.eq_ignore_ascii_case(label));
    Some(match () {
        _ if starts_with("e.g.f") => {
            ("a label is no part of a formula", "paste the formula alone; `e2o it` then gives its sequence")
        }
        _ if starts_with("g.f") || starts_with("o.g.f") => {
            ("a label is no part of a formula", "paste the formula alone, as in `A(x) = 1 + x*A(x)^2`")
        }
        _ if starts_with("where ") => (
            "`where` cannot start a statement",
            "put it at the end of the line before, and its definitions below",
        ),
        _ if before.ends_with('.') && !before.ends_with("..") && text[before.len()..].starts_with(' ') => (
            "text follows the full stop",
            "put `#` before a remark or a signature; a product is `a*b`, and a composition `f o g`",
        ),
        _ if rest.starts_with("...") && before.ends_with(['+', '-', '−', '*', '/']) => (
            "`...` does not say how the terms go on",
            "write `sum(k = 0..inf, x^k)`, end with `O(x^9)`, or give a rule such as `G(k) = 1 - x/G(k + 1)`",
        ),
        _ if rest.starts_with(['⌊', '⌈']) => {
            ("these brackets are not read", "write `floor(a)` or `ceil(a)`")
        }
        _ if rest.starts_with('~') => ("an estimate defines no terms", "write an exact formula with `=`"),
        _ => return None,
    })
}

/// A left side that is about terms, where `solve` would be the wrong advice.
fn recurrence(before: &str, rest: &str) -> Option<Advice> {
    let is_left_side = rest.starts_with('=') && !rest.starts_with("==") && !before.contains('=');
    let words = || before.split(|c| !is_in_word(c)).map(|word| word.trim_start_matches(char::is_numeric));
    if !is_left_side || before.matches(['(', '{']).count() != before.matches([')', '}']).count() {
        return None;
    }
    if before
        .strip_suffix(']')
        .and_then(|rest| rest.split_once('['))
        .is_some_and(|(name, _)| !name.is_empty() && name.chars().all(is_in_word))
    {
        return Some((
            "a term is defined with round brackets",
            "write `a(0) = 1; a(n) = 2*a(n - 1)`; a condition such as `A[2] = 1` belongs in a `solve`",
        ));
    }
    let is_about_terms = words().any(|word| word == "n")
        && !words().any(|word| ["x", "z", "solve", "if", "assert", "prove"].contains(&word))
        && words().any(|word| word.len() == 1 && word != "n");
    is_about_terms.then_some((
        "cannot tell which term this equation defines",
        "put one term such as `a(n)` or `a(2n + 1)` alone on the left, or name the sequence: `solve ..., a(0) = 1 for a`",
    ))
}

fn other_system(text: &str, before: &str, rest: &str) -> Option<Advice> {
    const INDEX_FIRST: &str =
        "write `sum(k = 0..n, term)` or `prod(k = 1..n, factor)`; a list is `[k^2 | k <- [0..n]]`";
    let before_word = before.trim_end_matches(is_in_word).trim_end();
    let is_latex = ["\\frac", "\\sum", "\\prod", "\\sqrt", "\\binom", "\\cdot", "\\left"]
        .map(|word| text.contains(word));
    let is_operator = |c: char| "*/^+".contains(c);
    Some(match () {
        _ if is_latex.contains(&true) => {
            ("LaTeX is not read", "write `(a)/(b)`, `sqrt(a)`, `binomial(n, k)` and `Sum_{k=0..n} term`")
        }
        _ if rest.starts_with('=') && before_word.ends_with(',') && rest.contains("..") => {
            ("the range of an index comes first", INDEX_FIRST)
        }
        _ if rest.starts_with(',') && before_word.ends_with('{') => {
            ("braces only group", "write a list as `[1, 2]`, and a sum as `sum(k = 0..n, term)`")
        }
        _ if rest.starts_with('>') && before.ends_with('-') => {
            ("a function starts with `\\`", "write `\\k -> k^2`, or define `f(k) = k^2`")
        }
        _ if before.ends_with('\\') => (
            "`\\` starts a function, such as `\\k -> k^2`",
            "for a whole quotient write `div(a, b)`; a comment starts with `#`",
        ),
        _ if before.ends_with('/') && rest.starts_with(['/', '*']) => (
            "a value is missing after `/`",
            "for a whole quotient write `div(a, b)`; a comment starts with `#`",
        ),
        _ if before.ends_with('(') && (rest.starts_with(is_operator) || rest.starts_with('`'))
            || before.ends_with(is_operator) && rest.starts_with(')') =>
        {
            (
                "a value is missing beside this operator",
                "write it; a function is `\\k -> 2*k`, or an operator alone, as in `(*)`",
            )
        }
        _ if rest.starts_with("!!") => {
            ("`!!` cannot stand here", "take an item with `list[k]`; a double factorial is `n!!`")
        }
        _ if rest.starts_with('?') => {
            ("`?` is not an operator", "write `if c then a else b`, or `:help` for help")
        }
        _ if rest.starts_with('$') => {
            ("`$` is not an operator", "put the argument in brackets, as in `take 5 (f x)`")
        }
        _ => return None,
    })
}
