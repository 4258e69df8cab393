//! What the definitions in a guess are called.

pub(super) struct Names {
    pub series: String,
    /// The series that an equation is about, if that is another.
    pub helper: String,
    pub term: String,
}

impl Names {
    pub fn with_suffix(suffix: &str) -> Self {
        Self { series: format!("A{suffix}"), helper: format!("B{suffix}"), term: format!("a{suffix}") }
    }
}
