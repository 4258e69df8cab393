//! Lines of the OEIS at the prompt and in scripts, and look-up.

use std::time::{Duration, Instant};

use super::highlight;
use super::runner::{Flow, GO_ON, Runner};
use crate::base::budget::{self, Watch};
use crate::base::{Error, ErrorKind, Result, Span};
use crate::eval::value::list::List;
use crate::eval::{Value, apply_at};
use crate::oeis::{self, Evidence, Translation};
use crate::render;
use crate::syntax;
use crate::syntax::tree::{Statement, StatementKind};

const ECHO_TIME: Duration = Duration::from_secs(1);
const ECHO_TERMS: i64 = 10;
const ECHO_ROWS: i64 = 5;
/// A sequence that has no term by this index is taken to have none.
const LATEST_START: i64 = 8;
const LOOKED_UP: usize = 24;

/// The names that a statement defines, and those that it takes from outside.
fn names(statement: &Statement) -> [Vec<syntax::tree::Name>; 2] {
    match &statement.kind {
        StatementKind::Definition(clause) => [vec![clause.name.clone()], clause.free_names()],
        StatementKind::Solve(solve) => [
            solve.unknowns.clone(),
            solve
                .equations
                .iter()
                .flat_map(|(left, right)| [left.free_names(), right.free_names()])
                .flatten()
                .collect(),
        ],
        _ => Default::default(),
    }
}

impl Runner<'_> {
    /// Reads the line that starts here as one of the OEIS, if it looks so and the language would refuse it.
    /// Gives its end.
    pub(super) fn pasted_line(&mut self, rest: &Span) -> Result<Option<usize>> {
        let text = rest.text().lines().next().unwrap_or("").trim_end();
        let line = Span::new(&rest.source, rest.range.start..rest.range.start + text.len());
        let Some(evidence) = oeis::evidence(text).filter(|_| !text.starts_with(':')) else { return Ok(None) };
        let first_word = text.split(|c: char| !c.is_alphanumeric()).next().unwrap_or("");
        let (mut position, mut is_refused) = (line.range.start, false);
        while !is_refused
            && let Some(start) =
                syntax::next_start(&rest.source.text, position).filter(|start| *start < line.range.end)
        {
            match syntax::read_statement(&Span::new(&rest.source, start..rest.range.end)) {
                Err(error) if error.kind() == ErrorKind::Stopped => return Err(error),
                Err(_) => is_refused = true,
                Ok((statements, end)) => {
                    let is_question =
                        statements.iter().any(|own| matches!(own.kind, StatementKind::Expression(_)));
                    let workspace = &self.session.workspace;
                    is_refused = is_question
                        && evidence == Evidence::Label
                        && !workspace.defines(first_word)
                        && !workspace.is_predefined(first_word);
                    position = end;
                }
            }
        }
        if !is_refused {
            return Ok(None);
        }
        match self.translation(&line) {
            // An A-number alone is too little to overrule the language's own message.
            Err(_) if evidence == Evidence::ANumber && !text.ends_with('.') => Ok(None),
            translation => self.define(&translation?, &line).map(|()| Some(line.range.end)),
        }
    }

    fn translation(&self, line: &Span) -> Result<Translation> {
        oeis::translate(line, &|name| self.session.workspace.is_predefined(name))
    }

    fn define(&mut self, translation: &Translation, line: &Span) -> Result<()> {
        let statements = &translation.statements;
        let (mut defined, mut used) = (Vec::new(), Vec::new());
        for [own, free] in statements.iter().map(names) {
            defined.extend(own);
            used.extend(free);
        }
        let workspace = &mut self.session.workspace;
        if let Some(name) = used.iter().find(|name| !defined.contains(name) && workspace.hides(name)) {
            return Err(Error::new(format!(
                "the line needs the built-in `{name}`, but you have defined that name"
            ))
            .with_help(format!("forget yours with `:clear {name}`"))
            .at(line));
        }
        for name in &defined {
            workspace.clear(name);
        }
        statements.iter().try_for_each(|statement| workspace.execute(statement).map(drop))?;
        if let Some(screen) = self.screen() {
            self.print_with(|sink| {
                highlight::write(&translation.text, sink).and_then(|()| sink.plain("\n"))
            })?;
            let watch = Watch { deadline: Some(Instant::now() + ECHO_TIME), ..self.session.watch() };
            match budget::watched(watch, || self.echo_terms(&screen, translation.is_table)) {
                Err(error) if error.kind() != ErrorKind::Stopped => {
                    self.frontend.note(&format!("no first terms: {error}"))
                }
                _ => {}
            }
            if translation.is_conjecture {
                self.frontend.note("the line calls this a conjecture");
            }
        }
        Ok(())
    }

    /// From the first index that has a value.
    fn echo_terms(&mut self, screen: &render::Screen, is_table: bool) -> Result<()> {
        let function = self.session.workspace.peek(if is_table { "T" } else { "a" })?;
        let value = |indices: &[i64]| budget::guarded(|| apply_at(&function.value, indices));
        let item = |first: i64, n: i64| match is_table {
            true => (first.min(1)..=n).map(|k| value(&[n, k])).collect::<Result<List>>().map(Value::from),
            false => value(&[n]),
        };
        let least =
            if let Value::Function(own) = &function.value { own.first_case().unwrap_or(0) } else { 0 };
        let first = (least..least + LATEST_START)
            .find(|n| item(*n, *n).is_ok())
            .map_or_else(|| item(least + 1, least + 1).map(|_| least), Ok)?;
        let items: Vec<_> = (first..first + if is_table { ECHO_ROWS } else { ECHO_TERMS })
            .map_while(|n| item(first, n).ok())
            .collect();
        let last = first + items.len() as i64 - 1;
        let label = if is_table {
            format!("[[T(n, k) | k <- [{}..n]] | n <- [{first}..{last}]]", first.min(1))
        } else {
            format!("map a [{first}..{last}]")
        };
        let list = Value::from(items.into_iter().collect::<List>());
        self.print_with(|sink| {
            sink.put(render::Tag::Faint, &format!("{label} ={}", if is_table { "\n" } else { " " }))?;
            screen.show(|| list.view(ECHO_TERMS as usize), sink)
        })
    }

    pub(super) fn look_up(&mut self, value: &Value) -> Result<()> {
        let (matches, count) = oeis::lookup::lookup(&render::first_terms(value, LOOKED_UP)?)?;
        for found in &matches {
            let how =
                if found.how.is_empty() { String::new() } else { format!(" [{}]", found.how.join(", ")) };
            self.print(&format!("{}\n", format!("{}{how} {}", found.number, found.name).trim_end()))?;
        }
        match count - matches.len() {
            _ if count == 0 => self.frontend.note("no entry of the local copy has these terms"),
            0 => {}
            more => self.frontend.confirm(&format!("and {more} more; give more terms to tell them apart")),
        }
        Ok(())
    }
}

pub(super) fn formula(runner: &mut Runner, argument: &Span) -> Result<Flow> {
    if argument.text().is_empty() {
        return Err(
            Error::new("`:formula` needs a line").with_help("for example, `:formula G.f.: x/(1 - x - x^2).`")
        );
    }
    runner.define(&runner.translation(argument)?, argument).map(|()| GO_ON)
}
