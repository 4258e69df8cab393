//! Text of our language, with brackets only where they are needed.

/// How tightly it holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Choice,
    Or,
    And,
    Test,
    Sum,
    Product,
    Power,
    Atom,
}

#[derive(Clone)]
pub(super) struct Text {
    pub text: String,
    pub level: Level,
}

impl Text {
    pub fn new(text: impl Into<String>, level: Level) -> Self {
        Self { text: text.into(), level }
    }

    pub fn atom(text: impl Into<String>) -> Self {
        Self::new(text, Level::Atom)
    }

    pub fn at_least(&self, level: Level) -> String {
        if self.level >= level { self.text.clone() } else { format!("({})", self.text) }
    }

    /// `true`, if there are no tests.
    pub fn all(tests: &[Self]) -> Self {
        match tests {
            [] => Self::atom("true"),
            [only] => only.clone(),
            _ => Self::new(
                tests.iter().map(|test| test.at_least(Level::And)).collect::<Vec<_>>().join(" and "),
                Level::And,
            ),
        }
    }

    /// This where the tests hold, and the other elsewhere.
    pub fn only_if(self, tests: &[Self], other: &str) -> Self {
        if tests.is_empty() {
            return self;
        }
        Self::new(
            format!("if {} then {} else {other}", Self::all(tests).text, self.at_least(Level::Or)),
            Level::Choice,
        )
    }

    /// A template whose whole is a name, a call or a bracket.
    pub fn filled(template: &str, arguments: &[Self]) -> Self {
        let (mut text, mut rest) = (String::new(), template.chars().peekable());
        while let Some(c) = rest.next() {
            match rest
                .next_if(|digit| "#@".contains(c) && digit.is_ascii_digit())
                .and_then(|digit| digit.to_digit(10))
            {
                Some(place) => {
                    text += &arguments[place as usize - 1].at_least(if c == '#' {
                        Level::Or
                    } else {
                        Level::Atom
                    })
                }
                None => text.push(c),
            }
        }
        Self::atom(text)
    }
}
