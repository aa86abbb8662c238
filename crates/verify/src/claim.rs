//! A statement of the theory, and its verdict.

use serde::Serialize;

/// A statement, and what was measured about it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Claim {
    /// A short, stable name.
    pub name: &'static str,
    /// Whether it holds; `None` where it does not apply, or cannot be measured.
    pub holds: Option<bool>,
    /// What was measured.
    pub finding: String,
}

impl Claim {
    pub(crate) fn new(name: &'static str, holds: impl Into<Option<bool>>, finding: impl Into<String>) -> Self {
        Self { name, holds: holds.into(), finding: finding.into() }
    }

    /// `holds`, `FAILS` or `n/a`.
    pub fn verdict(&self) -> &'static str {
        self.in_words(["holds", "FAILS"])
    }

    /// The first word if it holds, the second if it does not, and otherwise `n/a`.
    pub fn in_words(&self, [yes, no]: [&'static str; 2]) -> &'static str {
        self.holds.map_or("n/a", |holds| if holds { yes } else { no })
    }
}
