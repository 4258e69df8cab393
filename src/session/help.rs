//! `:help`: the first screen, entries, topics and the search.

use super::commands::{COMMANDS, Command};
use super::highlight;
use crate::base::words::nearest;
use crate::base::{Error, Result};
use crate::library::{self, Entry};
use crate::render::{Sink, Tag};
use crate::syntax::tree::Name;
use crate::syntax::{KEYWORDS, STATEMENT_WORDS};

/// Something to type, and what it means.
type Line = (&'static str, &'static str);

const FIRST_STEPS: &[Line] = &[
    ("bernoulli 20", "an exact number"),
    ("faulhaber 4 n", "1^4 + ... + n^4 as a polynomial"),
    ("1/(1 - x - x^2)", "a series; `it` is the last result"),
    ("b = 1 + x*b^2", "a series, by its equation"),
    ("take 8 b; b[100]", "its first terms; one far term"),
    ("guess [1, 1, 2, 3, 5, 8, 13, 21]", "from terms back to a formula"),
];

/// The topics that are not in the library's table.
const GUIDES: &[(&str, &[Line])] = &[
    (
        "syntax",
        &[
            ("2x^2 + (1 - x)(1 + x)", "a product needs no star"),
            ("facs*starx", "the product of series is the convolution"),
            ("binomial(4, 2) == binomial 4 2", "two ways to call"),
            ("exp(x)[3]; sin(x)'; 5!", "coefficient, derivative, factorial"),
            ("exp(x) o sin(x)", "composition, also f(g)"),
            ("(1 + i)^2; 1 + x + O(x^2)", "the imaginary unit; a truncated series"),
            ("it^2", "the last result"),
            ("[1..5]; [1, 3..]; 0 : nats", "lists, finite and endless"),
            ("[k^2 | k <- [1..9], k > 2]", "a comprehension"),
            ("map (\\k -> k + 1) [1, 2]", "a function with no name"),
            ("if 1 < 2 then a else 0 where a = 3", "a choice; a local name"),
            ("starx |*| expx; starx |><| starx", "Hadamard and shuffle products"),
            ("assert sin(x)' == cos(x)", "an error unless it holds"),
        ],
    ),
    (
        "definitions",
        &[
            ("b = 1 + x*b^2", "a series, by its equation"),
            ("A(x) = 1 + x*A(x^2)", "the same, with a parameter"),
            ("s = integ c; c = 1 - integ s", "a name may come later"),
            ("f a b = a^2 + b", "a function"),
            ("a(0) = 1; a(n) = n*a(n - 1)", "a recurrence; `seq a` is its series"),
            ("c(0) = 1, n*c(n) = 2*c(n - 1)", "a recurrence as an equation"),
            ("solve B^2 = 1 + x, B(0) = 1 for B", "an implicit equation, with a condition"),
        ],
    ),
    (
        "sums",
        &[
            ("sum(k = 1..100, k^2)", "a finite sum"),
            ("sum(k = 1..n, k^2)", "a polynomial in n"),
            ("prod(k = 1..inf, 1/(1 - x^k))", "an endless product"),
            ("Sum_{k>=1} x^k/(1 - x^k)", "as the OEIS writes it"),
            ("sum(k = 0..n, binomial(n, k)^2)", "a closed form"),
            ("sum(k = 1..inf, 1/k^2)", "an endless sum of numbers"),
        ],
    ),
    (
        "proofs",
        &[
            ("(x/(1 - x - x^2))[n]", "a formula for term n"),
            ("recurrence (exp(x)/(1 - x))", "derived, not guessed"),
            ("prove sin(2x) == 2*sin(x)*cos(x)", "for all terms"),
            ("prove sum(k = 0..n, 2^k) == 2^(n + 1) - 1", "for all n"),
            ("asymptotic (binomial(2n, n))", "how it grows"),
        ],
    ),
    (
        "entries",
        &[
            ("G.f.: x/(1 - x - x^2).", "a pasted line of the OEIS defines a(n)"),
            (":formula a(n) = C(2n, n)/(n + 1).", "the same, where no label or signature shows it"),
        ],
    ),
    (
        "rings",
        &[
            ("symbols a, b; 1/(1 - a*x - b*x^2)", "parameters"),
            ("c = Mod(1, 2) + x*c^2; lift c", "residues"),
            ("((1 + sqrt(5))/2)^10; roots (x^3 - 2)", "algebraic numbers"),
            ("exp(1 + x); floor (10^6*pi)", "constants"),
            ("sqrt(sin x)", "fractional powers"),
            ("dirichlet(zeta(s - 1)/zeta(s))", "a Dirichlet series"),
        ],
    ),
    (
        "keys",
        &[
            ("Tab", "complete a name, command or path"),
            ("Up, Down, Ctrl-R", "earlier inputs; search them"),
            ("Ctrl-C", "drop the input, or stop a computation"),
            ("Ctrl-L", "clear the screen"),
            ("Ctrl-D", "leave"),
        ],
    ),
];

const COMMANDS_TOPIC: &str = "commands";

pub(crate) fn topics() -> Vec<&'static str> {
    let mut topics: Vec<_> = GUIDES.iter().map(|(topic, _)| *topic).chain([COMMANDS_TOPIC]).collect();
    for entry in library::entries() {
        if !topics.contains(&entry.topic) {
            topics.push(entry.topic);
        }
    }
    topics
}

/// A short word of letters counts only where it stands alone.
fn mentions(text: &str, word: &str) -> bool {
    if word.len() > 3 || !word.chars().all(char::is_alphabetic) {
        return text.contains(word);
    }
    text.split(|c: char| !c.is_alphanumeric()).any(|found| found == word)
}

pub(crate) fn write(
    query: &str,
    definitions: &[(Name, Vec<String>)],
    columns: usize,
    sink: &mut dyn Sink,
) -> Result<()> {
    let mut page = Page { sink, columns: columns.min(100), blocks: 0 };
    if query.is_empty() {
        return page.start();
    }
    if write_entry(query, definitions, columns, page.sink)? { Ok(()) } else { page.search(query) }
}

/// The help on exactly this name, command, topic or keyword. Says whether there is any.
pub(crate) fn write_entry(
    query: &str,
    definitions: &[(Name, Vec<String>)],
    columns: usize,
    sink: &mut dyn Sink,
) -> Result<bool> {
    let mut page = Page { sink, columns: columns.min(100), blocks: 0 };
    if let Some((_, statements)) = definitions.iter().find(|(name, _)| **name == *query) {
        page.heading(&format!("{query}, as you defined it"))?;
        statements.iter().try_for_each(|statement| page.code("  ", statement))?;
    }
    library::entries().filter(|entry| entry.name == query).try_for_each(|entry| page.entry(entry))?;
    if let Some(command) = Command::named(query.trim_start_matches(':')) {
        page.heading(&command.usage())?;
        page.paragraph(2, command.details)?;
    }
    if topics().contains(&query) {
        page.topic(query)?;
    }
    if page.blocks == 0
        && (KEYWORDS.contains(&query)
            || STATEMENT_WORDS.contains(&query)
            || matches!(query, "it" | "i" | "O"))
    {
        let lines = GUIDES.iter().flat_map(|(_, lines)| lines.iter().copied());
        let uses: Vec<_> = lines
            .filter(|(code, _)| crate::syntax::lexer::lexemes(code).any(|(_, at)| code[at] == *query))
            .collect();
        if !uses.is_empty() {
            return page.table(uses.into_iter()).map(|()| true);
        }
    }
    Ok(page.blocks > 0)
}

struct Page<'a> {
    sink: &'a mut dyn Sink,
    columns: usize,
    blocks: usize,
}

impl Page<'_> {
    fn start(&mut self) -> Result<()> {
        self.heading("Try these")?;
        self.table(FIRST_STEPS.iter().copied())?;
        self.heading("Commands")?;
        let (left, right) = COMMANDS.split_at(COMMANDS.len().div_ceil(2));
        let cell = |command: &Command| format!(":{:10}{}", command.name, command.summary);
        for (row, command) in left.iter().enumerate() {
            let line = format!("  {:39}{}", cell(command), right.get(row).map(cell).unwrap_or_default());
            self.code_with_commands(line.trim_end())?;
        }
        self.heading("Topics for :help")?;
        self.paragraph(2, &topics().join(", "))
    }

    fn entry(&mut self, entry: &Entry) -> Result<()> {
        self.heading(entry.signature)?;
        self.paragraph(2, entry.description)?;
        self.code("  > ", entry.example)?;
        entry.result.lines().try_for_each(|line| self.code("  ", line))
    }

    fn topic(&mut self, topic: &str) -> Result<()> {
        self.heading(topic)?;
        if topic == COMMANDS_TOPIC {
            return self.table(COMMANDS.iter().map(|command| (command.usage(), command.summary)));
        }
        let guide =
            GUIDES.iter().filter(|(name, _)| *name == topic).flat_map(|(_, lines)| lines.iter().copied());
        let entries = library::entries().filter(|entry| entry.topic == topic);
        self.table(guide.chain(entries.map(|entry| (entry.signature, entry.description))))
    }

    fn search(&mut self, query: &str) -> Result<()> {
        let entries = library::entries().map(|entry| (entry.signature.to_owned(), entry.description));
        let commands = COMMANDS.iter().map(|command| (command.usage(), command.details));
        let guides =
            GUIDES.iter().flat_map(|(_, lines)| *lines).map(|&(code, meaning)| (code.to_owned(), meaning));
        let words = query.to_lowercase();
        let matches = |(code, meaning): &(String, &str)| {
            let text = format!("{code} {meaning}").to_lowercase();
            words.split_whitespace().all(|word| mentions(&text, word))
        };
        let found: Vec<_> = entries.chain(commands).chain(guides).filter(matches).collect();
        if !found.is_empty() {
            return self.table(found.into_iter());
        }
        let advice = match nearest(query, library::entries().map(|entry| entry.name).chain(topics())) {
            Some(near) => format!("did you mean `:help {near}`?"),
            None => format!("the topics are {}", topics().join(", ")),
        };
        Err(Error::new(format!("nothing in the help mentions `{query}`")).with_help(advice))
    }

    fn heading(&mut self, text: &str) -> Result<()> {
        self.sink.plain(if self.blocks > 0 { "\n" } else { "" })?;
        self.blocks += 1;
        self.sink.put(Tag::Strong, text)?;
        self.sink.plain("\n")
    }

    fn code(&mut self, margin: &str, code: &str) -> Result<()> {
        self.sink.put(Tag::Faint, margin)?;
        highlight::write(code, self.sink)?;
        self.sink.plain("\n")
    }

    /// Prose in which only the commands are coloured.
    fn code_with_commands(&mut self, line: &str) -> Result<()> {
        for word in line.split_inclusive(' ') {
            self.sink.put(if word.starts_with(':') { Tag::Keyword } else { Tag::Plain }, word)?;
        }
        self.sink.plain("\n")
    }

    fn table(&mut self, rows: impl Iterator<Item = (impl AsRef<str>, &'static str)>) -> Result<()> {
        let rows: Vec<_> = rows.collect();
        let widest = rows.iter().map(|(code, _)| code.as_ref().chars().count()).max().unwrap_or(0);
        let indent = (widest + 4).min(self.columns / 2);
        rows.iter().try_for_each(|(code, meaning)| {
            self.sink.plain("  ")?;
            highlight::write(code.as_ref(), self.sink)?;
            self.wrapped(code.as_ref().chars().count() + 2, indent, meaning)
        })
    }

    fn paragraph(&mut self, indent: usize, text: &str) -> Result<()> {
        self.wrapped(0, indent, text)
    }

    /// Writes `text` from column `indent`, with the cursor now in column `used`.
    fn wrapped(&mut self, mut used: usize, indent: usize, text: &str) -> Result<()> {
        let mut crowded = used + 2 > indent;
        for word in text.split_whitespace() {
            let length = word.chars().count();
            if std::mem::take(&mut crowded) || used > indent && used + 1 + length > self.columns {
                self.sink.plain("\n")?;
                used = 0;
            }
            let space = indent.saturating_sub(used).max(1);
            self.sink.plain(&format!("{:space$}{word}", ""))?;
            used += space + length;
        }
        self.sink.plain("\n")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Session;

    #[test]
    fn every_example_runs() {
        let guides = GUIDES.iter().filter(|(topic, _)| *topic != "keys").map(|(_, lines)| *lines);
        for lines in guides.chain([FIRST_STEPS]) {
            let mut session = Session::new();
            for (code, _) in lines {
                session.run(code).unwrap_or_else(|error| panic!("{code}: {error}"));
            }
        }
    }
}
