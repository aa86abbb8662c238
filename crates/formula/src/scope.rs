//! The names that a formula may use.

use crate::builtin;

/// What a name stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Meaning {
    Slot(usize),
    Constant(f64),
    /// The length of the vector in this many first slots.
    Length(usize),
}

/// The variables and named constants of a formula.
///
/// A later definition replaces an earlier one of the same name, and hides a built-in constant.
/// [`is_reserved`](crate::is_reserved) tells which names to refuse if that is unwanted.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    names: Vec<(String, Meaning)>,
}

impl Scope {
    /// A scope in which `variables[i]` is slot `i`. An empty name reserves a slot that formulas cannot read.
    pub fn new(variables: &[&str]) -> Self {
        variables.iter().enumerate().fold(Self::default(), |scope, (slot, name)| scope.alias(name, slot))
    }

    /// Adds a name for a slot.
    #[must_use]
    pub fn alias(self, name: &str, slot: usize) -> Self {
        self.define(name, Meaning::Slot(slot))
    }

    /// Adds a name for a number.
    #[must_use]
    pub fn constant(self, name: &str, value: f64) -> Self {
        self.define(name, Meaning::Constant(value))
    }

    /// Adds a name for the Euclidean length of the vector in the first `slots` slots.
    #[must_use]
    pub fn length(self, name: &str, slots: usize) -> Self {
        self.define(name, Meaning::Length(slots))
    }

    pub(crate) fn lookup(&self, name: &str) -> Option<Meaning> {
        let defined = self.names.iter().find(|entry| entry.0 == name).map(|entry| entry.1);
        defined.or_else(|| builtin::constant(name).map(Meaning::Constant))
    }

    /// Every name that has a value, the built-in constants last.
    pub(crate) fn names(&self) -> Vec<&str> {
        let mut names: Vec<_> = self.names.iter().map(|entry| entry.0.as_str()).collect();
        for (name, _) in builtin::CONSTANTS {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names
    }

    fn define(mut self, name: &str, meaning: Meaning) -> Self {
        if !name.is_empty() {
            self.names.retain(|entry| entry.0 != name);
            self.names.push((name.to_owned(), meaning));
        }
        self
    }
}
