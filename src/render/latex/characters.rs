//! Names and the user's text, in the characters that both pdflatex and KaTeX have.

/// From alpha on, in the order of Unicode.
const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu",
    "nu", "xi", "", "pi", "rho", "varsigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
];
/// The same for capitals. TeX has no command for those that look like Latin ones.
const GREEK_CAPITALS: [&str; 25] = [
    "A",
    "B",
    r"\Gamma",
    r"\Delta",
    "E",
    "Z",
    "H",
    r"\Theta",
    "I",
    "K",
    r"\Lambda",
    "M",
    "N",
    r"\Xi",
    "O",
    r"\Pi",
    "P",
    r"\Sigma",
    r"\Sigma",
    "T",
    r"\Upsilon",
    r"\Phi",
    "X",
    r"\Psi",
    r"\Omega",
];
const SYMBOLS: [(&str, &str); 27] = [
    ("ο", "o"),
    ("µ", r"\mu"),
    ("ϕ", r"\phi"),
    ("ϑ", r"\vartheta"),
    ("ϵ", r"\epsilon"),
    ("ℓ", r"\ell"),
    ("−", "-"),
    ("×", r"\times"),
    ("·⋅", r"\cdot"),
    ("÷", r"\div"),
    ("±", r"\pm"),
    ("∘", r"\circ"),
    ("≤", r"\le"),
    ("≥", r"\ge"),
    ("≠", r"\ne"),
    ("≈", r"\approx"),
    ("≡", r"\equiv"),
    ("∈", r"\in"),
    ("→", r"\to"),
    ("←", r"\gets"),
    ("∞", r"\infty"),
    ("√", r"\surd"),
    ("∑", r"\Sigma"),
    ("∏", r"\Pi"),
    ("∫", r"\smallint"),
    ("…", r"\ldots"),
    ("°", r"{}^{\circ}"),
];
/// The letters beyond ASCII that TeX's default font encoding can build.
const LETTERS: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĀāĂăĆćČčĎďĒēĖėĚěĞğĪīİıŃńŇňŌōŐőŒœŘřŚśŞşŠšŢţŤťŪūŮůŰűŹźŻżŽž";

/// A character that only math mode has.
fn symbol(c: char) -> Option<String> {
    let digit = |digits: &str| digits.chars().position(|digit| digit == c);
    let listed = SYMBOLS.iter().find(|(characters, _)| characters.contains(c)).map(|(_, command)| *command);
    let capital = ('Α'..).zip(GREEK_CAPITALS).find(|(letter, _)| *letter == c).map(|(_, command)| command);
    (listed.or(capital).map(str::to_owned))
        .or_else(|| ('α'..).zip(GREEK).find(|(letter, _)| *letter == c).map(|(_, word)| format!(r"\{word}")))
        .or_else(|| digit("⁰¹²³⁴⁵⁶⁷⁸⁹").map(|digit| format!("{{}}^{{{digit}}}")))
        .or_else(|| digit("₀₁₂₃₄₅₆₇₈₉").map(|digit| format!("{{}}_{{{digit}}}")))
}

/// A character in text mode. One that the fonts lack is written as its code, so that nothing is lost.
fn escape(c: char) -> String {
    match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!(r"\{c}"),
        '\\' => r"\textbackslash{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '‘' | '’' => "'".into(),
        '–' | '—' => "-".into(),
        _ if c.is_control() || c.is_whitespace() => " ".into(),
        _ if c.is_ascii() || LETTERS.contains(c) => c.into(),
        _ => format!("[U+{:04X}]", u32::from(c)),
    }
}

/// The text for math mode, in a font such as `texttt`.
pub(super) fn text(font: &str, text: &str) -> String {
    let characters: Vec<_> = text.chars().map(|c| (c, if c.is_ascii() { None } else { symbol(c) })).collect();
    let runs =
        characters.chunk_by(|one, next| one.1.is_none() && next.1.is_none()).map(|run| match &run[0].1 {
            Some(command) => format!("{{{command}}}"),
            // Without the braces, TeX joins these pairs into Spanish punctuation.
            None => format!(r"\{font}{{{}}}", run.iter().map(|(c, _)| escape(*c)).collect::<String>())
                .replace("!`", "!{}`")
                .replace("?`", "?{}`"),
        });
    if text.is_empty() { format!(r"\{font}{{}}") } else { runs.collect() }
}

/// A variable or parameter: `alpha` and `α` as the letter, `a1` and `a_1` with a subscript.
pub(in crate::render) fn latex_name(name: &str) -> String {
    let (stem, digits) = name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let stem = stem.strip_suffix('_').filter(|rest| !rest.is_empty() && !digits.is_empty()).unwrap_or(stem);
    let sole = stem.parse::<char>().ok();
    let base = match sole.and_then(symbol) {
        Some(letter) if !letter.starts_with('{') => letter,
        _ if sole.is_some_and(|c| c.is_ascii_alphabetic()) => stem.to_owned(),
        _ if !stem.is_empty() && GREEK.contains(&stem) => format!(r"\{stem}"),
        // The space around an inner formula keeps two long names apart.
        _ if stem.is_ascii() => format!(r"\mathinner{{\mathit{{{}}}}}", stem.replace('_', r"\_")),
        _ => format!(r"\mathinner{{{}}}", text("textit", stem)),
    };
    if digits.is_empty() { base } else { format!("{base}_{{{digits}}}") }
}
