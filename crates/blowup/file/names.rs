//! The names that a problem file gives to its parameters and axes.

use blowup_formula::{Scope, is_reserved};

use super::FileError;
use super::error::Span;
use super::tree::Section;

#[derive(Clone, Debug, Default)]
pub(super) struct Names {
    pub parameters: Vec<(String, f64)>,
    pub axes: Vec<String>,
}

impl Names {
    /// Each parameter may be a formula in those above it.
    pub fn read(parameters: &Section, domain: &Section) -> Result<Self, FileError> {
        let mut names = Self::default();
        for entry in &parameters.entries {
            names.check(&entry.key, &entry.span)?;
            names.parameters.push((entry.key.clone(), entry.value.number(&names.constants())?));
        }
        let axes = domain.read("axes", |axes| axes.list(|axis| Ok((axis.text()?.to_string(), axis.span.clone()))))?;
        for (k, (name, span)) in axes.into_iter().flatten().enumerate() {
            // An axis may keep its own letter, and may have a label that is no name for formulas.
            if ["x", "y", "z"].get(k) != Some(&name.as_str())
                && (is_identifier(&name) || name.trim().is_empty() || names.axes.contains(&name))
            {
                names.check(&name, &span)?;
            }
            names.axes.push(name);
        }
        Ok(names)
    }

    fn check(&self, name: &str, span: &Span) -> Result<(), FileError> {
        let taken = self.parameters.iter().any(|known| known.0 == name) || self.axes.iter().any(|known| known == name);
        if taken || is_reserved(name) || ["x", "y", "z", "v", "d", "s"].contains(&name) {
            return Err(span.error(
                format!("the name `{name}` is already taken"),
                "choose another; x, y, z, v, d, s, pi, e and the functions are reserved",
            ));
        }
        if !is_identifier(name) {
            return Err(span.error(
                format!("`{name}` cannot be used in a formula"),
                "start with a letter, and use only letters, digits and _",
            ));
        }
        Ok(())
    }

    /// A scope with no variables.
    pub fn constants(&self) -> Scope {
        self.with_axes(Scope::default(), 0)
    }

    /// Adds the parameters, and the names of the first `dimension` axes.
    pub fn with_axes(&self, scope: Scope, dimension: usize) -> Scope {
        let scope = self.parameters.iter().fold(scope, |scope, (name, value)| scope.constant(name, *value));
        self.axes
            .iter()
            .take(dimension)
            .enumerate()
            .filter(|(_, name)| is_identifier(name))
            .fold(scope, |scope, (axis, name)| scope.alias(name, axis))
    }
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_alphabetic() || c == '_') && name.chars().all(|c| c.is_alphanumeric() || c == '_')
}
