//! `--check`: a verdict for each name and formula line of some entries.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::console::Console;
use super::progress::draw;
use crate::base::{Error, Result, Source, decode};
use crate::library;
use crate::oeis::check::{Checker, Finding, Verdict};
use crate::oeis::{ANumber, Entry, Line, store};
use crate::render::{Format, Tag, csv_field, json_string};
use crate::session::Frontend;

const TIME_FOR_A_LINE: Duration = Duration::from_secs(2);
const SHOWN_CHARACTERS: usize = 100;

fn entries(path: &Path) -> Result<Vec<Entry>> {
    if path.as_os_str() == "-" {
        let mut bytes = Vec::new();
        std::io::stdin()
            .take(1 << 30)
            .read_to_end(&mut bytes)
            .map_err(|error| Error::new(format!("cannot read standard input: {error}")))?;
        return Entry::all_in(&Source::new("<stdin>", decode::decode("<stdin>", &bytes)?));
    }
    match path.to_str().and_then(|name| ANumber::parse(&name.to_uppercase())).filter(|_| !path.is_file()) {
        Some(number) => store::listed(number).map(|entry| vec![entry]),
        None => Entry::all_in(&decode::read_file(path)?),
    }
}

fn json(number: ANumber, line: &Line, finding: &Finding) -> String {
    let (kind, verdict) = (if line.is_name { "name" } else { "formula" }, finding.verdict.word());
    let mut fields = format!(
        r#""entry":"{number}","line":{},"kind":"{kind}","verdict":"{verdict}","terms":{}"#,
        line.number, finding.terms
    );
    fields.extend(finding.shift.map(|shift| format!(r#","shift":{shift}"#)));
    if let Some(own) = &finding.difference {
        let [index, expected, found] = [&own.index, &own.expected, &own.found].map(|text| json_string(text));
        fields += &format!(r#","index":{index},"expected":{expected},"found":{found}"#);
    }
    format!("{{{fields},\"reason\":{},\"text\":{}}}\n", json_string(&finding.reason), json_string(&line.text))
}

fn report(
    console: &mut Console,
    format: Format,
    number: ANumber,
    line: &Line,
    finding: &Finding,
) -> Result<()> {
    let verdict = finding.verdict.word();
    console.print_with(&mut |sink| match format {
        Format::Json => sink.plain(&json(number, line, finding)),
        Format::Csv => sink.plain(&format!(
            "{number},{},{verdict},{},{}\n",
            line.number,
            csv_field(&finding.reason),
            csv_field(&line.text)
        )),
        _ => {
            let (shown, more) = line.text.split_at(line.text.floor_char_boundary(SHOWN_CHARACTERS));
            let printable = |text: &str| text.replace(char::is_control, " ");
            sink.plain(&format!("{number}:{} ", line.number))?;
            sink.put(if finding.verdict == Verdict::Unread { Tag::Faint } else { Tag::Strong }, verdict)?;
            sink.plain(&format!(": {}\n", printable(&finding.reason)))?;
            sink.put(
                Tag::Faint,
                &format!("    {}{}", printable(shown), if more.is_empty() { "" } else { "..." }),
            )?;
            sink.plain("\n")
        }
    })
}

/// Says whether every entry was read and no line differs.
pub(super) fn run(
    console: &mut Console,
    paths: &[PathBuf],
    format: Format,
    time: Option<Duration>,
) -> Result<bool> {
    match format {
        Format::Csv => console.print_with(&mut |sink| sink.plain("entry,line,verdict,reason,text\n"))?,
        Format::Text | Format::Json => {}
        _ => return Err(Error::new("a check has no such format").with_help("choose text, json or csv")),
    }
    let (mut all, mut is_whole) = (Vec::new(), true);
    for path in paths {
        match entries(path) {
            Ok(found) => all.extend(found),
            Err(error) => {
                console.report(&error);
                is_whole = false;
            }
        }
    }
    let (total, mut verdicts, shows_progress) = (all.len(), Vec::new(), console.err.screen);
    for (done, entry) in all.into_iter().enumerate() {
        let (number, checker) =
            (entry.number, Checker::new(entry, library::LIBRARY, time.unwrap_or(TIME_FOR_A_LINE)));
        let mut findings = checker.findings();
        loop {
            if shows_progress {
                draw(&format!("checking {number}, entry {} of {total}", done + 1));
            }
            let next = findings.next();
            if shows_progress {
                draw("\r\x1b[K");
            }
            let Some((line, finding)) = next else { break };
            report(console, format, number, line, &finding)?;
            verdicts.push(finding.verdict);
        }
    }
    let counts = Verdict::ALL.map(|verdict| {
        format!("{} {}", verdicts.iter().filter(|own| **own == verdict).count(), verdict.word())
    });
    if total > 0 {
        console.note(&format!(
            "{total} {}, {} lines: {}",
            if total == 1 { "entry" } else { "entries" },
            verdicts.len(),
            counts.join(", ")
        ));
    }
    Ok(is_whole && !verdicts.contains(&Verdict::Differs))
}
