//! The results of a sweep, as a table and as a plot.

use std::io;
use std::path::Path;

use serde::Serialize;

use super::variation::{Variation, number};
use crate::csv::{self, Field};
use crate::summary::{digits, show_point};
use crate::{Error, Solution};

/// What one combination came to. One that found no solution has only its `error`.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Row {
    /// The values as they were given.
    #[serde(skip)]
    case: Vec<String>,
    /// The value of the first key.
    pub value: serde_json::Value,
    /// Those of all keys.
    pub values: Vec<serde_json::Value>,
    /// Whether the tolerance was met.
    pub converged: bool,
    /// If it was not, why.
    pub error: Option<String>,
    /// The greatest γ.
    pub gamma: Option<f64>,
    /// The estimated error.
    pub error_estimate: Option<f64>,
    /// λ, if a = 0.
    pub ergodic_constant: Option<f64>,
    /// The minimum of u, unless a = 0.
    pub least_u: Option<f64>,
    /// Where u is least.
    pub resting_state: Vec<f64>,
    /// u at each of the sweep's points, where the domain of this combination holds it.
    pub u: Vec<Option<f64>>,
}

impl Row {
    pub(super) fn new(case: &[&str], solved: Result<Solution, String>, at: &[Vec<f64>]) -> Self {
        let values: Vec<serde_json::Value> =
            case.iter().map(|&value| number(value).map_or(value.into(), Into::into)).collect();
        let case = case.iter().map(|&value| value.into()).collect();
        let blank = Self { case, value: values[0].clone(), values, ..Self::default() };
        let solution = match solved {
            Ok(solution) => solution,
            Err(error) => return Self { error: Some(error), ..blank },
        };
        let (converged, resting_state) = (solution.report().converged, solution.resting_state());
        Self {
            converged,
            gamma: solution
                .problem()
                .has_wall(crate::WallKind::Constraint)
                .then(|| solution.problem().law().steepest().gamma),
            error_estimate: Some(solution.report().error_estimate),
            ergodic_constant: solution.ergodic_constant(),
            least_u: solution.value(&resting_state).ok().filter(|_| solution.ergodic_constant().is_none()),
            resting_state,
            u: at.iter().map(|point| solution.value(point).ok()).collect(),
            error: (!converged).then(|| Error::Inaccurate(Box::new(solution)).to_string()),
            ..blank
        }
    }
}

/// A finished sweep.
#[derive(Clone, Debug)]
pub struct Record {
    pub(super) variations: Vec<Variation>,
    pub(super) axes: Vec<String>,
    pub(super) at: Vec<Vec<f64>>,
    /// One for each combination.
    pub rows: Vec<Row>,
}

/// A name, and a number for each row that has one.
type Column = (String, Vec<Option<f64>>);

impl Record {
    fn column(&self, name: impl Into<String>, quantity: impl Fn(&Row) -> Option<f64>) -> Column {
        (name.into(), self.rows.iter().map(quantity).collect())
    }

    /// The columns that are costs, and so share the axis of the plot.
    fn costs(&self) -> Vec<Column> {
        let whole =
            [self.column("least_u", |row| row.least_u), self.column("ergodic_constant", |row| row.ergodic_constant)];
        let at = |(k, point): (usize, &Vec<f64>)| {
            self.column(format!("u{}", show_point(point)), |row| row.u.get(k).copied().flatten())
        };
        let whole = whole.into_iter().filter(|(_, values)| values.iter().any(Option::is_some));
        whole.chain(self.at.iter().enumerate().map(at)).collect()
    }

    /// The name of each column of results, with a number for each row that has one.
    pub fn columns(&self) -> Vec<Column> {
        let rest = csv::components("rest", &self.axes).enumerate();
        (self.costs().into_iter())
            .chain(rest.map(|(k, name)| self.column(name, |row| row.resting_state.get(k).copied())))
            .chain([self.column("gamma", |row| row.gamma), self.column("error_estimate", |row| row.error_estimate)])
            .collect()
    }

    /// Writes CSV.
    pub fn write_table(&self, path: impl AsRef<Path>) -> io::Result<()> {
        let columns = self.columns();
        let names = columns.iter().map(|(name, _)| name.clone());
        let header: Vec<String> = (self.variations.iter().map(|variation| variation.name.clone()))
            .chain(names)
            .chain(["converged".into(), "error".into()])
            .collect();
        let fields = |(k, row): (usize, &Row)| {
            let values =
                row.case.iter().map(|value| number(value).map_or_else(|| Field::Text(value.into()), Field::Number));
            let numbers = columns.iter().map(|(_, values)| values[k].map_or(Field::Empty, Field::Number));
            let status = [Field::Text(row.converged.to_string()), row.error.clone().map_or(Field::Empty, Field::Text)];
            values.chain(numbers).chain(status).collect()
        };
        csv::write(path.as_ref(), &header, self.rows.iter().enumerate().map(fields))
    }

    /// Plots, as SVG, the costs of the values that met the tolerance against the first key, for each choice of the others.
    pub fn write_plot(&self, path: impl AsRef<Path>) -> io::Result<()> {
        let (name, numbers, run) =
            (&self.variations[0].name, self.variations[0].numbers(), self.variations[0].values.len());
        let label = if numbers.is_some() { name.clone() } else { format!("{name}, by its place in the list") };
        let x = |k: usize| numbers.as_ref().map_or((k + 1) as f64, |numbers| numbers[k]);
        let curve = |(name, values): &Column, first: usize| {
            let trusted = (0..run).filter(|k| self.rows[first + k].converged);
            let mut points: Vec<(f64, f64)> = trusted.filter_map(|k| values[first + k].map(|y| (x(k), y))).collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            let others = self.variations.iter().zip(&self.rows[first].case).skip(1);
            (
                others.fold(name.replace('_', " "), |label, (key, value)| format!("{label}, {} = {value}", key.name)),
                points,
            )
        };
        let (costs, firsts) = (self.costs(), (0..self.rows.len()).step_by(run));
        let curves: Vec<_> =
            costs.iter().flat_map(|cost| firsts.clone().map(move |first| curve(cost, first))).collect();
        let picture = blowup_verify::line_plot(&format!("Cost against {name}"), &label, "cost", &curves);
        blowup_post::write_atomically(path.as_ref(), |out| out.write_all(picture.as_bytes()))
    }

    /// The table in aligned columns.
    pub fn text(&self) -> String {
        let spell = |(name, values): Column| {
            let count = if name == "error_estimate" { 2 } else { 6 };
            let cells = values.into_iter().map(|x| x.map_or("-".into(), |x| digits(x, count)));
            [name].into_iter().chain(cells).collect()
        };
        let keys = self.variations.iter().enumerate().map(|(k, variation)| {
            [&variation.name[..]]
                .into_iter()
                .chain(self.rows.iter().map(|row| &row.case[k][..]))
                .map(String::from)
                .collect()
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
