//! Sequences that are said to be transforms of others, or the digits of a constant.

use super::translator::Translator;
use crate::oeis::reader::tree::{Expr, Kind};
use crate::oeis::reader::{Doubt, Equation, Form, Read};
use crate::oeis::{ANumber, store};

impl Translator<'_> {
    /// Its series, and the index of its first term. A list starts at `start`.
    fn operand(&mut self, operand: &Expr, start: i64) -> Read<(String, i64)> {
        if let Some(number) = operand.as_name().and_then(ANumber::parse) {
            let entry = store::listed(number)
                .map_err(|error| Doubt::new(&operand.at, error.message(), error.help().unwrap_or("")))?;
            return Ok((self.entry_series(number), entry.offset));
        }
        let (kind, mut values) = (operand.callee().unwrap_or(""), operand.parts.clone());
        let count = if kind == "list" { None } else { values.remove(0).as_whole() };
        let has_dots = values.pop_if(|last| last.kind == Kind::Dots).is_some();
        let ends =
            values.len() > 2 && values[values.len() - 2..].iter().all(|value| value.as_whole() == Some(0));
        if count.map_or(has_dots && !ends, |count| count != values.len() as i64) {
            return Err(Doubt::new(
                &operand.at,
                "this list does not fix all its terms",
                "give one whole period, or end it with zeros",
            ));
        }
        let list = self.all(&values)?.into_iter().map(|value| value.text).collect::<Vec<_>>().join(", ");
        let repeats = if kind == "period" { format!("/(1 - x^{})", values.len()) } else { String::new() };
        let power = match start {
            0 => String::new(),
            1 => "x*".into(),
            _ => format!("x^({start})*"),
        };
        Ok((format!("({power}poly([{list}]){repeats})"), start))
    }

    pub fn transform(&mut self, name: &str, equation: &Equation) -> Read<Vec<String>> {
        let at = &equation.place();
        let counts_from_one =
            ["euler", "weigh", "mobius", "invert", "dirichlet"].iter().any(|word| name.contains(word));
        let start = match self.context.entry {
            Some(entry) if !counts_from_one => entry.offset,
            None if name == "period" => {
                return Err(Doubt::new(
                    at,
                    "the line does not say at which index the period starts",
                    "write it as `a(n) = ...`, or check the entry",
                ));
            }
            _ => counts_from_one.into(),
        };
        let mut operands = Vec::new();
        for member in &equation.members {
            let (series, offset) = self.operand(member, start)?;
            let is_indifferent = name.contains("partial")
                || name.contains("differences")
                || name == "period"
                || name == "row sums";
            let is_moved = offset != i64::from(counts_from_one)
                && !is_indifferent
                && (member.callee().is_some()
                    || self
                        .readings
                        .choose(&member.at, ["its terms keep their indices", "they are counted afresh"])?);
            operands.push(if is_moved {
                (format!("({series}*x^({}))", i64::from(counts_from_one) - offset), offset)
            } else {
                (series, offset)
            });
        }
        let [(f, offset), rest @ ..] = &operands[..] else { unreachable!("a transform has an operand") };
        let shift =
            if equation.members[0].callee().is_some() && !counts_from_one && name != "period" && start != 0 {
                format!("x^({start})*")
            } else {
                String::new()
            };
        let series = match (name, rest) {
            ("period", []) => f.clone(),
            ("euler transform", []) => format!("eulerTransform({f})"),
            ("inverse euler transform", []) => format!("invEulerTransform(1 + x*tail({f}))"),
            ("weigh transform", []) => format!("PSET(x*tail({f}))"),
            ("invert transform", []) => format!("SEQ(x*tail({f}))"),
            ("binomial transform", []) => format!("{shift}i2h({f})"),
            ("inverse binomial transform", []) => format!("{shift}h2i({f})"),
            ("stirling transform", []) => format!("e2o(o2e({f}) o (exp(x) - 1))"),
            ("partial sums", []) => format!("{f}/(1 - x)"),
            ("convolution", [(g, _)]) => format!("{f}*{g}"),
            _ => {
                let rule = match (name, rest) {
                    ("mobius transform", []) => "Sum_{d|n} (moebius(n/d)*f[d])".into(),
                    ("inverse mobius transform", []) => "Sum_{d|n} (f[d])".into(),
                    ("dirichlet convolution", [(g, _)]) => format!("Sum_{{d|n}} (f[d]*{g}[n/d])"),
                    ("dirichlet inverse", []) => {
                        "(0^(n - 1) - (Sum_{d|n} (if d > 1 then f[d]*a(n/d) else 0)))/f[1]".into()
                    }
                    ("partial products", []) => format!("prod(k = {offset}..n, f[k])"),
                    ("first differences", [])
                        if self
                            .readings
                            .choose(at, ["a term less the one before", "the next term less this one"])? =>
                    {
                        "f[n + 1] - f[n]".into()
                    }
                    ("first differences", []) => "f[n] - f[n - 1]".into(),
                    ("row sums", []) if let Some(table) = equation.members[0].as_name() => {
                        return self.row_sums(table, equation);
                    }
                    _ => return Err(Doubt::new(at, "this transform is not known", "write it as a formula")),
                };
                return Ok(vec![format!(
                    "a(n) = {rule} where f = {f} for n >= {}",
                    if counts_from_one { 1 } else { *offset }
                )]);
            }
        };
        Ok(vec![format!("A = {series}"), "a(n) = A[n]".into()])
    }

    fn row_sums(&self, table: &str, equation: &Equation) -> Read<Vec<String>> {
        let entry = ANumber::parse(table)
            .and_then(|number| store::listed(number).ok())
            .filter(|entry| entry.has_keyword("tabl"));
        let offset = entry
            .ok_or_else(|| {
                Doubt::new(
                    &equation.place(),
                    "the lengths of these rows are not known",
                    "write the sum with its limits",
                )
            })?
            .offset;
        Ok(vec![format!(
            "a(n) = sum(k = 0..r, {table}({offset} + r*(r + 1)/2 + k)) where r = n - ({offset}) for n >= {offset}"
        )])
    }

    /// The OEIS gives the first digit the index that is the number of digits before the point.
    pub fn expansion(&mut self, form: &Form, member: &Expr) -> Read<Vec<String>> {
        let constant = self.value(member)?;
        let (constant, offset) =
            (self.with_locals(&constant.text), self.context.entry.map(|entry| entry.offset));
        if *form == Form::ContinuedFraction {
            return Ok(vec![
                format!("A = contfrac({constant})"),
                format!("a(n) = A[n{}]", offset.map_or(String::new(), |offset| format!(" - ({offset})"))),
            ]);
        }
        let first = offset.map_or("floor(log(A)/log(10)) + 1".into(), |offset| offset.to_string());
        Ok(vec![
            format!("A = abs({constant})"),
            format!(
                "a(n) = mod(floor(A*10^(n + 1 - 2*first)), if n == first then 10^9 else 10) where first = {first}"
            ),
        ])
    }
}
