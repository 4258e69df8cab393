//! Runs every transcript of the manual and of `tests/transcripts`, and every example.
//!
//! A `seqalg` block is one fresh script: `> ` starts a line of input, `! words` stands for an error in the
//! line above whose message has those words, `note: ` starts a note, and any other line is output. A
//! `console` block holds shell commands after `$ `, each followed by what it prints. The blocks of a page
//! share a folder, which starts with a copy of `examples`.
#![cfg(feature = "cli")]

mod common;

use std::fs;
use std::path::{Path, PathBuf};

use common::{Run, Sandbox};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
/// Other commands, such as those that install or test the project, are not run.
const PROGRAMS: [&str; 5] = ["seqalg", "echo", "printf", "cat", "head"];

/// The files at or below `path`.
fn files(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(listing) => listing.flat_map(|entry| files(&entry.unwrap().path())).collect(),
        Err(_) => path.exists().then(|| path.to_owned()).into_iter().collect(),
    }
}

fn files_ending(folder: &str, extension: &str) -> Vec<PathBuf> {
    let mut found = files(&Path::new(ROOT).join(folder));
    found.retain(|path| path.extension().is_some_and(|found| found == extension));
    found
}

fn sandbox_with_examples() -> Sandbox {
    let sandbox = Sandbox::new();
    for path in files(&Path::new(ROOT).join("examples")) {
        sandbox.write(path.strip_prefix(ROOT).unwrap().to_str().unwrap(), fs::read(&path).unwrap());
    }
    sandbox
}

fn compare(expected: &[&str], printed: &str) -> Result<(), String> {
    let is_text = |line: &&str| !line.trim().is_empty();
    if expected.iter().copied().filter(is_text).eq(printed.lines().filter(is_text)) {
        return Ok(());
    }
    Err(format!("expected:\n{}\nprinted:\n{printed}", expected.join("\n")))
}

fn check_script(sandbox: &Sandbox, lines: &[&str]) -> Result<(), String> {
    let (mut input, mut output, mut notes) = (Vec::new(), Vec::new(), Vec::new());
    for &line in lines {
        if let Some(typed) = line.strip_prefix("> ") {
            input.push(typed);
        } else if let Some(words) = line.strip_prefix("! ") {
            let run = sandbox.pipe(&[], input.join("\n"));
            if !run.failed_with(words) {
                return Err(format!("expected an error with `{words}`, but got:\n{}{}", run.out, run.err));
            }
            compare(&output, &run.out)?;
            input.pop();
        } else if line.starts_with("note: ") {
            notes.push(line);
        } else {
            output.push(line);
        }
    }
    if lines.last().is_some_and(|line| line.starts_with("! ")) {
        return Ok(());
    }
    let run = sandbox.pipe(&[], input.join("\n"));
    if run.status != Some(0) {
        return Err(run.err);
    }
    let stated: Vec<_> = run.err.lines().filter(|line| line.starts_with("note: ")).collect();
    compare(&output, &run.out).and(compare(&notes, &stated.join("\n")))
}

fn check_console(sandbox: &Sandbox, lines: &[&str]) -> Result<(), String> {
    for step in lines.chunk_by(|_, next| !next.starts_with("$ ")) {
        let command = step[0].strip_prefix("$ ").ok_or("a console block starts with `$ `")?;
        if cfg!(unix) && command.split(' ').next().is_some_and(|program| PROGRAMS.contains(&program)) {
            let run = Run::of(sandbox.command("sh").args(["-c", &format!("exec 2>&1\n{command}")]), b"");
            compare(&step[1..], &run.out)?;
        }
    }
    Ok(())
}

/// The verdict on each block of a page, with the number of its first line.
fn check_page(text: &str) -> Vec<(usize, Result<(), String>)> {
    let sandbox = sandbox_with_examples();
    let mut lines = (1..).zip(text.lines());
    let mut verdicts = Vec::new();
    while let Some((number, opening)) = lines.find(|(_, line)| line.trim_start().starts_with("```")) {
        let (indent, language) = opening.split_once("```").unwrap();
        let inside = lines.by_ref().map(|(_, line)| line.strip_prefix(indent).unwrap_or(line));
        let block: Vec<_> = inside.take_while(|line| !line.starts_with("```")).collect();
        match language {
            "seqalg" => verdicts.push((number, check_script(&sandbox, &block))),
            "console" => verdicts.push((number, check_console(&sandbox, &block))),
            _ => {}
        }
    }
    verdicts
}

#[test]
fn every_transcript_holds() {
    let (mut blocks, mut faults) = (0, Vec::new());
    for page in
        [files_ending("README.md", "md"), files_ending("docs", "md"), files_ending("tests", "md")].concat()
    {
        for (line, verdict) in check_page(&fs::read_to_string(&page).unwrap()) {
            blocks += 1;
            faults.extend(verdict.err().map(|fault| format!("{}:{line}: {fault}", page.display())));
        }
    }
    assert!(blocks > 0 && faults.is_empty(), "of {blocks} blocks:\n{}", faults.join("\n\n"));
}

#[test]
fn every_example_runs() {
    let (sandbox, examples) = (sandbox_with_examples(), files_ending("examples", "seq"));
    assert!(!examples.is_empty());
    for path in examples {
        let run = sandbox.run(&[path.strip_prefix(ROOT).unwrap().to_str().unwrap()]);
        assert_eq!(run.status, Some(0), "{}: {}", path.display(), run.err);
        assert!(!run.out.lines().any(|line| line == "false"), "{}: a proof fails", path.display());
    }
}

#[test]
fn a_wrong_transcript_is_caught() {
    let holds = |block: &str| check_page(&format!("```{block}\n```"))[0].1.is_ok();
    assert!(holds("seqalg\n> k = 2\n> 1/0\n! zero\n> k\n2"));
    assert!(!holds("seqalg\n> 1 + 1\n3"));
    assert!(!holds("seqalg\n> 1/0"));
    assert!(!holds("seqalg\n> 1\n1\nnote: none is given"));
    assert!(!holds("seqalg\n> 1\n! zero"));
    assert!(!holds("seqalg\n> 1/0 # quoted\n! quoted"));
    assert!(cfg!(not(unix)) || !holds("console\n$ seqalg -e 1\n2"));
}
