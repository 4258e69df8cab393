//! The words with which a sentence says what it gives: `E.g.f.`, `Multiplicative with`, `Partial sums of`.

use super::phrases::Phrases;
use super::tree::{Expr, Kind};
use super::{Form, Pair, Rule, SeriesKind, matching};

pub(super) const RULES: [Rule; 8] = [
    Rule::transform,
    Rule::period,
    Rule::expansion,
    Rule::series_label,
    Rule::multiplicative,
    Rule::decimal,
    Rule::continued,
    Rule::equals,
];

/// Whether the text starts with a label, or with words that lead to one.
pub(super) fn starts(text: &str) -> bool {
    let is_lead_in = matching(Rule::lead_in, text).is_some_and(|pair| pair.as_str().len() > 7);
    is_lead_in
        || RULES.iter().any(|rule| matching(*rule, text).is_some())
        || matching(Rule::function_of, text).is_some()
}

pub(super) struct Label {
    pub form: Form,
    /// The name of a multiplicative function, where the label gives one.
    pub subject: Option<String>,
    /// The sequences of a transform.
    pub operands: Vec<Expr>,
}

pub(super) fn read(pair: Pair, phrases: &Phrases) -> Label {
    let parts: Vec<_> = pair.clone().into_inner().collect();
    let find = |rule| parts.iter().find(|part| part.as_rule() == rule);
    let mut label = Label { form: Form::Terms, subject: None, operands: Vec::new() };
    label.form = match pair.as_rule() {
        Rule::decimal => Form::Digits,
        Rule::continued => Form::ContinuedFraction,
        Rule::equals => Form::Constant,
        Rule::multiplicative => {
            label.subject = find(Rule::letter_name).map(|name| name.as_str().into());
            Form::PrimePowers {
                is_complete: find(Rule::complete).is_some(),
                is_additive: find(Rule::additive).is_some(),
            }
        }
        Rule::period => {
            label.operands = vec![sequence(&pair, phrases)];
            Form::Transform("period".into())
        }
        Rule::transform => {
            label.operands = parts[1..].iter().map(|part| sequence(part, phrases)).collect();
            let name = parts[0]
                .as_str()
                .to_lowercase()
                .replace(['ö'], "o")
                .replace("oe", "o")
                .replace("weighout", "weigh");
            if pair.as_str().ends_with("itself") || name.starts_with("self-") {
                label.operands.push(label.operands[0].clone());
            }
            // `Moebius transform is X` says that the sequence is the inverse transform of X.
            let is_turned = pair.as_str()[parts[0].as_span().end()..].starts_with(" is ");
            Form::Transform(match name.strip_prefix("inverse ") {
                Some(plain) if is_turned => plain.into(),
                None if is_turned => format!("inverse {name}"),
                _ => name.trim_start_matches("self-").into(),
            })
        }
        _ => {
            let kinds = [
                (Rule::exponential, SeriesKind::Exponential),
                (Rule::logarithmic, SeriesKind::Logarithmic),
                (Rule::dirichlet, SeriesKind::Dirichlet),
                (Rule::ordinary, SeriesKind::Ordinary),
            ];
            let kind = kinds
                .into_iter()
                .find(|(rule, _)| find(*rule).is_some())
                .map_or(SeriesKind::Unstated, |(_, kind)| kind);
            Form::Series {
                kind,
                unknown: find(Rule::unknown)
                    .and_then(|unknown| Some(unknown.clone().into_inner().next()?.as_str().into())),
            }
        }
    };
    label
}

/// An A-number, or a call of `period`, `length` or `list` on values. Any count that is stated comes first.
fn sequence(pair: &Pair, phrases: &Phrases) -> Expr {
    let at = phrases.place(pair);
    let value = |part: Pair| {
        if part.as_rule() == Rule::dots { Expr::leaf(Kind::Dots, &at) } else { phrases.whole(&part) }
    };
    let name = match pair.as_rule() {
        Rule::a_number => return Expr::name(pair.as_str(), &at),
        Rule::period => "period",
        _ if pair.as_str().starts_with("length") => "length",
        _ => "list",
    };
    Expr::call(name, pair.clone().into_inner().map(value).collect::<Vec<_>>()).placed(at)
}
