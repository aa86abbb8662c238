//! Keeping some iterates of a solve.

use std::io;
use std::path::Path;

use blowup_assembly::Function;

use crate::{Iterate, Method, Series, Solution};

/// The early steps move most, so an iterate is kept once the count of steps has grown by this factor.
const SPACING: f64 = 1.25;

/// Iterates of one method, for an animation. Give [`Iterates::watch`] each one that a solve shows.
pub struct Iterates {
    method: Method,
    kept: Vec<(usize, Function)>,
    steps: usize,
}

impl Iterates {
    /// None yet.
    pub fn new(method: Method) -> Self {
        Self { method, kept: Vec::new(), steps: 0 }
    }

    /// Counts an iterate of the method, and keeps it if it is due.
    pub fn watch(&mut self, iterate: &Iterate) {
        if iterate.method == self.method {
            if self.kept.last().is_none_or(|(last, _)| self.steps as f64 >= SPACING * *last as f64) {
                self.kept.push((self.steps, iterate.function()));
            }
            self.steps += 1;
        }
    }

    /// Each iterate that was kept, with the number of its step.
    pub fn solutions(&self) -> impl Iterator<Item = (usize, Solution)> {
        self.kept.iter().map(|(step, function)| (*step, function.clone().into()))
    }

    /// Writes them and then their `limit` as a `.pvd` series.
    pub fn write(&self, path: impl AsRef<Path>, limit: &Solution) -> io::Result<()> {
        let mut series = Series::of_iterates(path, limit);
        for (step, function) in &self.kept {
            series.add(*step as f64, &Solution::new(function.clone(), limit.report().clone()))?;
        }
        series.add(self.steps as f64, limit)?;
        series.finish()
    }
}
