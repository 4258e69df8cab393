//! Terms that are products: of ratios with a law of their own, or of a power such as `(n + 2)^n` and a simple factor.

use super::names::Names;
use super::window::Window;
use super::{Formula, recurrence};
use crate::base::{Result, budget};
use crate::number::Number;
use crate::poly::spelling::Sum;

/// The ratios of the ratios are tried too.
const LEVELS: [&str; 2] = ["r", "s"];
const SLOPES: std::ops::RangeInclusive<i64> = 1..=4;
const OFFSETS: [i64; 10] = [0, 1, 2, -1, 3, -2, 4, -3, 5, 6];

fn with_term(term: &str) -> Names {
    Names { term: term.into(), ..Names::with_suffix("") }
}

pub(super) fn of_ratios(view: &Window, names: &Names) -> Result<Option<Formula>> {
    by_ratios(view, names, &LEVELS)
}

fn by_ratios(view: &Window, names: &Names, levels: &[&str]) -> Result<Option<Formula>> {
    let zeros = view.terms.iter().take_while(|term| term.is_zero()).count();
    let (terms, first) = (&view.terms[zeros..], view.first + zeros);
    let Some((ratio, deeper)) = levels.split_first().filter(|_| !terms.iter().any(Number::is_zero)) else {
        return Ok(None);
    };
    let ratios = terms
        .windows(2)
        .map(|pair| budget::poll().and_then(|()| pair[1].divide(&pair[0])))
        .collect::<Result<Vec<_>>>()?;
    let (own, inner) = (view.with_terms(&ratios, first + 1), with_term(ratio));
    let found = recurrence::linear(&own, &inner)?
        .map_or_else(|| by_ratios(&own, &inner, deeper), |found| Ok(Some(found)))?;
    let Some(Formula { mut lines, spare, .. }) = found else { return Ok(None) };
    let term = &names.term;
    lines.pop();
    lines.extend([
        format!("{term}({first}) = {}", terms[0]),
        format!("{term}(n) = {ratio}(n)*{term}(n - 1)"),
        view.series_line(names),
    ]);
    Ok(Some(Formula { kind: "a product of ratios that obey a recurrence".into(), lines, spare }))
}

pub(super) fn with_power(view: &Window, names: &Names) -> Result<Option<Formula>> {
    let bases = SLOPES
        .flat_map(|slope| OFFSETS.map(|offset| (slope, offset)))
        .filter(|(slope, offset)| num_integer::gcd(*slope, *offset) == 1);
    for (slope, offset) in bases {
        let base = |n: usize| slope * n as i64 + offset;
        let skipped = (view.first..).take(view.terms.len()).take_while(|n| base(*n) <= 0).count();
        let over_power = |(n, term): (usize, &Number)| {
            budget::poll().and_then(|()| term.divide(&Number::from(base(n)).pow(n as i64)?))
        };
        let factors =
            (view.first..).zip(view.terms).skip(skipped).map(over_power).collect::<Result<Vec<_>>>()?;
        let found =
            recurrence::of_first_order(&view.with_terms(&factors, view.first + skipped), &with_term("c"))?;
        let Some(Formula { mut lines, spare, .. }) = found else { continue };
        lines.pop();
        let factor = match lines
            .last()
            .and_then(|rule| rule.strip_prefix("c(n) = "))
            .filter(|rule| !rule.contains('c'))
            .map(str::to_owned)
        {
            Some(rule) if lines.len() == 1 => {
                lines.clear();
                if rule.contains(' ') { format!("({rule})") } else { rule }
            }
            _ => "c(n)".into(),
        };
        let (term, base) = (&names.term, Sum::falling("n", &[offset.into(), slope.into()]).to_string());
        let cases: Vec<_> = (view.first..)
            .zip(view.terms)
            .take(skipped.max(usize::from(view.first > 0)))
            .map(|(n, value)| format!("{term}({n}) = {value}"))
            .collect();
        lines.extend((!cases.is_empty()).then(|| cases.join("; ")));
        let power = if base == "n" { "n^n".into() } else { format!("({base})^n") };
        lines.extend([
            format!("{term}(n) = {}", if factor == "1" { power } else { format!("{factor}*{power}") }),
            view.series_line(names),
        ]);
        return Ok(Some(Formula { kind: "a power of n times a hypergeometric term".into(), lines, spare }));
    }
    Ok(None)
}
