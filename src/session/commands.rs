//! The statements that start with a colon.

use std::collections::HashSet;
use std::path::PathBuf;
use std::time::Instant;

use super::RichOutput;
use super::files::{self, Existing, QUOTES};
use super::help;
use super::highlight;
use super::runner::{Flow, GO_ON, Runner};
use super::settings::Settings;
use crate::base::{Error, Result, Span};
use crate::eval::Value;
use crate::library;
use crate::render::{self, Plot};

/// A plot takes at least this many terms of an endless value.
const PLOTTED_TERMS: usize = 32;

pub(crate) struct Command {
    pub name: &'static str,
    pub parameters: &'static str,
    pub summary: &'static str,
    pub details: &'static str,
    action: fn(&mut Runner, &Span) -> Result<Flow>,
}

pub(crate) const COMMANDS: &[Command] = &[
    Command {
        name: "help",
        parameters: "[WORD]",
        summary: "look up a name or a word",
        details: "With a name, shows its entry and an example. With any other word, searches the entries.",
        action: show_help,
    },
    Command {
        name: "defs",
        parameters: "",
        summary: "list your definitions",
        details: "Prints your definitions as you typed them.",
        action: list_definitions,
    },
    Command {
        name: "clear",
        parameters: "[NAME]",
        summary: "forget one, or all",
        details: "Forgets the named definitions, or without a name all of them.",
        action: clear,
    },
    Command {
        name: "load",
        parameters: "FILE",
        summary: "run a script",
        details: "Runs a script. Inside a script, a relative path starts from that script's folder.",
        action: load,
    },
    Command {
        name: "save",
        parameters: "FILE",
        summary: "save definitions",
        details: "Writes a script that rebuilds your definitions. An existing file is kept unless you add --force.",
        action: save,
    },
    Command {
        name: "set",
        parameters: "[NAME VALUE]",
        summary: "change a setting or limit",
        details: "Changes a setting, or without a value shows it: `:set terms 20`, `:set style textbook` (or \
                  ascending), `:set format json` (or text, latex, bfile, csv). `:set` alone also lists the limits.",
        action: set,
    },
    Command {
        name: "full",
        parameters: "[EXPR]",
        summary: "print it unshortened",
        details: "Prints the value, or the last result, whole and on one line, as a script would.",
        action: full,
    },
    Command {
        name: "time",
        parameters: "EXPR",
        summary: "say how long it takes",
        details: "Prints the value, then the time taken. Terms computed earlier are not computed again.",
        action: time,
    },
    Command {
        name: "plot",
        parameters: "[EXPR]",
        summary: "draw the terms",
        details: "Draws the terms, on a log scale if they grow fast. `:plot EXPR FILE.svg` writes a picture \
                  instead; add --force to overwrite one.",
        action: plot,
    },
    Command {
        name: "fraction",
        parameters: "[EXPR]",
        summary: "quotient and recurrence",
        details: "Shows a quotient of polynomials as a fraction, and the recurrence that its terms obey.",
        action: fraction,
    },
    Command {
        name: "formula",
        parameters: "LINE",
        summary: "read a line of the OEIS",
        details: "Reads a name or formula line as the OEIS writes it, and defines a(n) afresh, or T(n, k) for a table, \
                  and A where there is a generating function. A line with a label or a signature needs no command.",
        action: super::oeis::formula,
    },
    Command {
        name: "lookup",
        parameters: "[EXPR]",
        summary: "find the terms, offline",
        details: "Lists the entries of your local copy of the OEIS that hold these terms, also after a shift, a \
                  constant factor, other signs or a usual transform.",
        action: |runner, argument| runner.with_value(argument, Runner::look_up),
    },
    Command {
        name: "oeis",
        parameters: "[EXPR]",
        summary: "link to an OEIS search",
        details: "Prints the address of a search of the OEIS for the first terms. Nothing is sent anywhere.",
        action: oeis,
    },
    Command {
        name: "quit",
        parameters: "",
        summary: "leave (also Ctrl-D)",
        details: "Leaves the prompt, or ends a script with status 0.",
        action: |_, argument| no_argument(argument).map(|()| Flow::Break(())),
    },
];

impl Command {
    pub fn named(name: &str) -> Option<&'static Command> {
        let name = match name {
            "q" | "exit" => "quit",
            "h" | "?" => "help",
            other => other,
        };
        COMMANDS.iter().find(|command| command.name == name)
    }

    pub fn usage(&self) -> String {
        format!(":{} {}", self.name, self.parameters).trim_end().to_owned()
    }
}

impl Runner<'_> {
    pub(crate) fn command(&mut self, name: &Span, argument: &Span) -> Result<Flow> {
        let Some(command) = Command::named(name.text()) else {
            let advice =
                match crate::base::words::nearest(name.text(), COMMANDS.iter().map(|command| command.name)) {
                    Some(near) => format!("did you mean `:{near}`?"),
                    None => "`:help` lists the commands".to_owned(),
                };
            return Err(Error::new(format!("there is no command `:{}`", name.text()))
                .with_help(advice)
                .at(name));
        };
        (command.action)(self, argument)
    }

    /// Presents the value of a command's argument, which becomes `it`; without one, `it` itself.
    fn with_value(
        &mut self,
        argument: &Span,
        present: impl FnOnce(&mut Self, &Value) -> Result<()>,
    ) -> Result<Flow> {
        if argument.text().is_empty() {
            let last = self.session.workspace.last().ok_or_else(|| {
                Error::new("there is no last result yet").with_help("write an expression after the command")
            })?;
            last.reading(|value| present(self, value))?;
            self.state(last.caveats());
        } else {
            let result = self.evaluate(argument)?;
            self.presenting(&result, present)?;
        }
        Ok(GO_ON)
    }

    fn path(&self, typed: &str) -> Result<PathBuf> {
        let path = files::path_of(typed);
        if path.as_os_str().is_empty() {
            return Err(
                Error::new("this command needs the name of a file").with_help("add one, such as `work.seq`")
            );
        }
        Ok(self.folder.join(path))
    }

    fn write_file(&mut self, typed: &str, contents: &str, existing: Existing) -> Result<()> {
        let path = self.path(typed)?;
        files::write(&path, contents, existing)?;
        self.frontend.confirm(&format!("wrote {}", path.display()));
        Ok(())
    }
}

/// The span of `part`, which is a slice of the text of `whole`.
fn within(whole: &Span, part: &str) -> Span {
    let start = whole.range.start + (part.as_ptr().addr() - whole.text().as_ptr().addr());
    Span::new(&whole.source, start..start + part.len())
}

fn no_argument(argument: &Span) -> Result<()> {
    match argument.text() {
        "" => Ok(()),
        _ => Err(Error::new("this command takes no argument").with_help("remove it").at(argument)),
    }
}

fn show_help(runner: &mut Runner, argument: &Span) -> Result<Flow> {
    let (definitions, columns) = (runner.session.workspace.definitions(), runner.frontend.columns());
    runner.print_with(|sink| help::write(argument.text(), &definitions, columns, sink))?;
    Ok(GO_ON)
}

fn list_definitions(runner: &mut Runner, argument: &Span) -> Result<Flow> {
    no_argument(argument)?;
    let definitions = runner.session.workspace.definitions();
    if definitions.is_empty() {
        runner.frontend.confirm("nothing is defined");
    }
    // One `solve` may define several names.
    let mut seen = HashSet::new();
    let statements = definitions.iter().flat_map(|(_, statements)| statements);
    runner.print_with(|sink| {
        statements.filter(|statement| seen.insert(*statement)).try_for_each(|statement| {
            highlight::write(statement, sink)?;
            sink.plain("\n")
        })
    })?;
    Ok(GO_ON)
}

fn clear(runner: &mut Runner, argument: &Span) -> Result<Flow> {
    if argument.text().is_empty() {
        runner.session.workspace.clear_all();
    }
    for name in argument.text().split([' ', '\t', ',']).filter(|name| !name.is_empty()) {
        if !runner.session.workspace.clear(name) {
            return Err(Error::new(format!("you have not defined `{name}`"))
                .with_help("`:defs` lists your definitions")
                .at(&within(argument, name)));
        }
    }
    Ok(GO_ON)
}

fn load(runner: &mut Runner, argument: &Span) -> Result<Flow> {
    runner.run_file(&runner.path(argument.text())?)
}

fn save(runner: &mut Runner, argument: &Span) -> Result<Flow> {
    let (file, existing) = files::without_force(argument.text());
    let script = runner.session.workspace.script();
    runner.write_file(file, &script, existing).map(|()| GO_ON)
}

fn set(runner: &mut Runner, argument: &Span) -> Result<Flow> {
    let is_separator = |c: char| c.is_whitespace() || c == '=';
    if let Some((name, value)) = argument.text().split_once(is_separator) {
        runner
            .session
            .settings
            .set(name, value.trim_start_matches(is_separator))
            .map_err(|error| error.at(argument))?;
        return Ok(GO_ON);
    }
    let is_listed = |name: &&str| *name != "from" || runner.session.settings.from.is_some();
    let names = if argument.text().is_empty() {
        Settings::names().filter(is_listed).collect()
    } else {
        vec![argument.text()]
    };
    for name in names {
        let value = runner.session.settings.get(name).map_err(|error| error.at(argument))?;
        runner.print(&format!(":set {name} {value}\n"))?;
    }
    Ok(GO_ON)
}

fn full(runner: &mut Runner, argument: &Span) -> Result<Flow> {
    runner.with_value(argument, Runner::show_whole)
}

fn time(runner: &mut Runner, argument: &Span) -> Result<Flow> {
    if argument.text().is_empty() {
        return Err(
            Error::new("`:time` needs an expression").with_help("for example, `:time bernoulli 1000`")
        );
    }
    let start = Instant::now();
    let flow = runner.with_value(argument, Runner::show)?;
    runner.frontend.note(&match start.elapsed().as_secs_f64() {
        seconds @ ..1.0 => format!("time: {:.1} ms", seconds * 1e3),
        seconds => format!("time: {seconds:.2} s"),
    });
    Ok(flow)
}

/// Splits `EXPR FILE.svg`, `EXPR > FILE.svg` or `EXPR "FILE.svg"` before the file.
fn split_picture(text: &str) -> Option<(&str, &str)> {
    let unquoted = text.strip_suffix(QUOTES);
    if !unquoted.unwrap_or(text).to_ascii_lowercase().ends_with(".svg") {
        return None;
    }
    let start = match unquoted {
        Some(inside) => inside.rfind(QUOTES)?,
        None => text.trim_end_matches(|c: char| !c.is_whitespace() && c != '>').len(),
    };
    let (expression, file) = text.split_at(start);
    Some((expression.trim_end_matches(|c: char| c.is_whitespace() || c == '>' || c == ','), file))
}

fn plot(runner: &mut Runner, argument: &Span) -> Result<Flow> {
    let (text, existing) = files::without_force(argument.text());
    let picture = split_picture(text);
    let expression = picture.map_or(argument.clone(), |(expression, _)| within(argument, expression));
    runner.with_value(&expression, |runner, value| {
        let plot = Plot::new(value.view(runner.session.settings.terms_shown()?.max(PLOTTED_TERMS))?)?;
        let Some((_, file)) = picture else {
            let (columns, unicode) =
                (runner.frontend.columns(), runner.screen().is_some_and(|screen| screen.unicode));
            if !runner.frontend.is_notebook() {
                return runner.print_with(|sink| plot.draw(columns, unicode, sink));
            }
            let (mut text, svg) = (String::new(), Some(plot.svg(expression.text())));
            plot.draw(columns, unicode, &mut text)?;
            return runner.frontend.display(RichOutput { text, latex: None, svg });
        };
        runner.write_file(file, &plot.svg(expression.text()), existing)
    })
}

fn fraction(runner: &mut Runner, argument: &Span) -> Result<Flow> {
    runner.with_value(argument, |runner, value| {
        runner.show(&library::as_fraction(value)?)?;
        if value.uncharted()?.1.has_roots() { Ok(()) } else { runner.show(&library::as_recurrence(value)?) }
    })
}

fn oeis(runner: &mut Runner, argument: &Span) -> Result<Flow> {
    runner.with_value(argument, |runner, value| {
        let link = render::oeis_link(value, runner.session.settings.terms_shown()?)?;
        runner.print(&(link + "\n"))
    })
}
