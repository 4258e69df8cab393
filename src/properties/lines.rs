//! Lines of the OEIS, sound and spoilt. None may panic, and an error marks a place in the line.

use fastrand::Rng;

use super::user::User;
use super::{for_seeds, pick};
use crate::base::{Result, Source, Span};
use crate::{library, oeis};

fn translated(line: &str) -> Result<String> {
    let span = Span::new(&Source::new("line", line), 0..line.len());
    oeis::evidence(line);
    oeis::translate(&span, &|name| library::entry(name).is_some()).map(|own| own.text)
}

/// A formula in n as the OEIS writes it, with how tightly it holds together, and in our language with all brackets.
fn formula(rng: &mut Rng, depth: u32, names: &str) -> (String, u8, String) {
    if depth == 0 {
        let atom = pick(rng, &[names, "123"].concat().chars().collect::<Vec<_>>()).to_string();
        return (atom.clone(), 3, atom);
    }
    let kind = rng.u8(..9);
    let inner = if kind == 8 { "nk" } else { names };
    let [(a, a_level, a_plain), (b, b_level, b_plain)] = [inner, names].map(|names| {
        let depth = rng.u32(..depth);
        formula(rng, depth, names)
    });
    let at =
        |text: &str, level: u8, least: u8| if level < least { format!("({text})") } else { text.to_owned() };
    let (written, level, plain) = match kind {
        0 => (format!("{a} + {b}"), 0, format!("{a_plain} + {b_plain}")),
        1 => (format!("{a} - {}", at(&b, b_level, 1)), 0, format!("{a_plain} - {b_plain}")),
        2 => (format!("{}*{}", at(&a, a_level, 1), at(&b, b_level, 1)), 1, format!("{a_plain}*{b_plain}")),
        3 => (format!("{}({b})", at(&a, a_level, 2)), 1, format!("{a_plain}*{b_plain}")),
        4 => (format!("{}^2", at(&a, a_level, 3)), 2, format!("{a_plain}^2")),
        5 => (format!("({}/3)", at(&a, a_level, 1)), 3, format!("{a_plain}/3")),
        6 => (format!("([{}/2 + n])", at(&a, a_level, 1)), 3, format!("floor({a_plain}/2 + n)")),
        7 => (format!("(C({a}, 2))"), 3, format!("binomial({a_plain}, 2)")),
        _ => (format!("(Sum_{{k=1..n}} {})", at(&a, a_level, 1)), 3, format!("sum(k = 1..n, {a_plain})")),
    };
    (written, level, format!("({plain})"))
}

#[test]
fn a_formula_means_what_its_bracketed_form_does() {
    for_seeds(300, |rng| {
        let (written, _, plain) = formula(rng, 4, "n");
        let script = match translated(&format!("a(n) = {written}.")) {
            // Square brackets that are needed to group need not round.
            Err(error) if error.message().contains("the brackets only group") => return,
            other => other.unwrap_or_else(|error| panic!("{written}: {error}")),
        };
        User::new(&format!("{script}\nplain(n) = {plain}")).expect_same("map a [0..5]", "map plain [0..5]");
    });
}

#[test]
fn a_spoilt_line_is_read_or_refused_at_its_place() {
    let lines: Vec<Vec<char>> = include_str!("../../tests/transcripts/oeis.md")
        .lines()
        .filter_map(|line| Some(line.strip_prefix("> :formula ")?.chars().collect()))
        .collect();
    for_seeds(3000, |rng| {
        let mut line = pick(rng, &lines);
        for _ in 0..rng.usize(1..4) {
            let (start, other) = (rng.usize(..=line.len()), pick(rng, &lines));
            let (end, from) = (line.len().min(start + rng.usize(..4)), rng.usize(..other.len()));
            let piece = match rng.u8(..3) {
                0 => Vec::new(),
                1 => vec![pick(rng, &"()[]{}|,;:._^=!'-é≤π 0".chars().collect::<Vec<_>>())],
                _ => other[from..other.len().min(from + rng.usize(..25))].to_vec(),
            };
            line.splice(start..end, piece);
        }
        let line: String = line.into_iter().collect();
        let fault = std::panic::catch_unwind(|| translated(&line).err()).unwrap_or_else(|_| panic!("{line}"));
        assert!(
            fault.is_none_or(|fault| fault.place().is_some_and(|place| place.source == "line")),
            "{line}"
        );
    });
}
