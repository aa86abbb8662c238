//! The results of a sweep, as a table and as a plot.

use std::path::Path;

use blowup_fem::Solution;
use blowup_mesh::show_point;
use serde::Serialize;

use super::plan::Case;
use super::variation::{Variation, number};
use crate::commands::Failure;
use crate::commands::options::Point;
use crate::commands::policy::table::{self, Field};
use crate::commands::summary::digits;

/// What one value came to. A value that failed has only its `error`.
#[derive(Default, Serialize)]
pub struct Row {
    /// That of the first key, and those of all.
    value: serde_json::Value,
    values: Vec<serde_json::Value>,
    converged: bool,
    pub error: Option<String>,
    gamma: Option<f64>,
    error_estimate: Option<f64>,
    ergodic_constant: Option<f64>,
    least_u: Option<f64>,
    resting_state: Vec<f64>,
    /// u at each `--at`, where the domain of this value holds the point.
    u: Vec<Option<f64>>,
}

impl Row {
    pub fn new(case: &Case) -> Self {
        let values: Vec<serde_json::Value> =
            case.iter().map(|&value| number(value).map_or(value.into(), Into::into)).collect();
        Self { value: values[0].clone(), values, ..Self::default() }
    }

    pub fn has_solution(&self) -> bool {
        self.error_estimate.is_some()
    }

    pub fn measure(&mut self, solution: &Solution, at: &[Point]) {
        self.converged = solution.report().converged;
        self.gamma = Some(solution.problem().law().steepest().gamma);
        self.error_estimate = Some(solution.report().error_estimate);
        self.ergodic_constant = solution.ergodic_constant();
        self.resting_state = solution.resting_state();
        self.least_u = solution.value(&self.resting_state).ok().filter(|_| self.ergodic_constant.is_none());
        self.u = at.iter().map(|point| solution.value(&point.0).ok()).collect();
    }
}

/// A finished sweep.
pub struct Record<'a> {
    pub variations: &'a [Variation],
    /// One for each row.
    pub cases: &'a [Case<'a>],
    pub axes: Vec<String>,
    pub at: &'a [Point],
    pub rows: Vec<Row>,
}

/// A name, and a number for each row that has one.
type Column = (String, Vec<Option<f64>>);

impl Record<'_> {
    fn column(&self, name: impl Into<String>, quantity: impl Fn(&Row) -> Option<f64>) -> Column {
        (name.into(), self.rows.iter().map(quantity).collect())
    }

    /// The columns that are costs, and so share the axis of the plot.
    fn costs(&self) -> Vec<Column> {
        let whole =
            [self.column("least_u", |row| row.least_u), self.column("ergodic_constant", |row| row.ergodic_constant)];
        let at = |(k, point): (usize, &Point)| {
            self.column(format!("u{}", show_point(&point.0)), |row| row.u.get(k).copied().flatten())
        };
        let whole = whole.into_iter().filter(|(_, values)| values.iter().any(Option::is_some));
        whole.chain(self.at.iter().enumerate().map(at)).collect()
    }

    fn columns(&self) -> Vec<Column> {
        let rest = table::components("rest", &self.axes).enumerate();
        (self.costs().into_iter())
            .chain(rest.map(|(k, name)| self.column(name, |row| row.resting_state.get(k).copied())))
            .chain([self.column("gamma", |row| row.gamma), self.column("error_estimate", |row| row.error_estimate)])
            .collect()
    }

    pub fn write_table(&self, path: &Path) -> std::io::Result<()> {
        let columns = self.columns();
        let names = columns.iter().map(|(name, _)| name.clone());
        let header: Vec<String> = (self.variations.iter().map(|variation| variation.name.clone()))
            .chain(names)
            .chain(["converged".into(), "error".into()])
            .collect();
        let fields = |(k, row): (usize, &Row)| {
            let values = self.cases[k]
                .iter()
                .map(|&value| number(value).map_or_else(|| Field::Text(value.into()), Field::Number));
            let numbers = columns.iter().map(|(_, values)| values[k].map_or(Field::Empty, Field::Number));
            let status = [Field::Text(row.converged.to_string()), row.error.clone().map_or(Field::Empty, Field::Text)];
            values.chain(numbers).chain(status).collect()
        };
        table::write(path, &header, self.rows.iter().enumerate().map(fields))
    }

    /// Plots the costs of the values that met the tolerance against the first key, for each choice of the others.
    pub fn write_plot(&self, path: &Path) -> Result<(), Failure> {
        let (name, numbers, run) =
            (&self.variations[0].name, self.variations[0].numbers(), self.variations[0].values.len());
        let label = if numbers.is_some() { name.clone() } else { format!("{name}, by its place in the list") };
        let x = |k: usize| numbers.as_ref().map_or((k + 1) as f64, |numbers| numbers[k]);
        let curve = |(name, values): &Column, first: usize| {
            let trusted = (0..run).filter(|k| self.rows[first + k].converged);
            let mut points: Vec<(f64, f64)> = trusted.filter_map(|k| values[first + k].map(|y| (x(k), y))).collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            let others = self.variations.iter().zip(&self.cases[first]).skip(1);
            (
                others.fold(name.replace('_', " "), |label, (key, value)| format!("{label}, {} = {value}", key.name)),
                points,
            )
        };
        let (costs, firsts) = (self.costs(), (0..self.rows.len()).step_by(run));
        let curves: Vec<_> =
            costs.iter().flat_map(|cost| firsts.clone().map(move |first| curve(cost, first))).collect();
        let picture = blowup_verify::line_plot(&format!("Cost against {name}"), &label, "cost", &curves);
        blowup_post::write_atomically(path, |out| out.write_all(picture.as_bytes()))
            .map_err(|error| Failure::unwritable(path, &error))
    }

    /// The table in aligned columns.
    pub fn text(&self) -> String {
        let spell = |(name, values): Column| {
            let count = if name == "error_estimate" { 2 } else { 6 };
            let cells = values.into_iter().map(|x| x.map_or("-".into(), |x| digits(x, count)));
            [name].into_iter().chain(cells).collect()
        };
        let keys = self.variations.iter().enumerate().map(|(k, variation)| {
            [&variation.name[..]].into_iter().chain(self.cases.iter().map(|case| case[k])).map(String::from).collect()
        });
        let columns: Vec<Vec<String>> = keys.chain(self.columns().into_iter().map(spell)).collect();
        let widths: Vec<usize> =
            columns.iter().map(|cells| cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0)).collect();
        let line = |k: usize| {
            let cells = columns.iter().zip(&widths).map(|(cells, width)| format!("{:>width$}", cells[k]));
            let error = k.checked_sub(1).and_then(|k| self.rows[k].error.clone());
            cells.chain(error).collect::<Vec<_>>().join("  ")
        };
        (0..=self.rows.len()).map(line).collect::<Vec<_>>().join("\n")
    }
}
