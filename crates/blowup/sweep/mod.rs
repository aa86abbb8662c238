//! Solving for each value of a parameter, or for every combination of several.
//!
//! ```
//! use blowup_fem::ProblemFile;
//! use blowup_fem::sweep::{Sweep, Variation};
//!
//! let file = ProblemFile::parse("[domain]\nshape = 'interval'\nbounds = [0, 1]\n[equation]\nq = 2\na = 0", &[])?;
//! let record = Sweep::new(vec![Variation::new("equation.b", [1.0, 2.0])])?.run(&file);
//! let constant = record.rows[1].ergodic_constant.unwrap();
//! assert!((constant - std::f64::consts::PI.powi(2) / 2.0).abs() < 1e-5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod list;
mod record;
mod variation;

pub use list::split_list;
pub use record::{Record, Row};
pub use variation::Variation;

use crate::file::home_of;
use crate::{Error, InputError, ProblemFile, Solution, solve_with};
use variation::MOST;

/// What is varied, and where u is wanted.
#[derive(Clone, Debug)]
pub struct Sweep {
    variations: Vec<Variation>,
    /// Points at which to tabulate u, besides its minimum.
    pub at: Vec<Vec<f64>>,
}

impl Sweep {
    /// Every combination of the values. The first variation runs fastest.
    pub fn new(variations: Vec<Variation>) -> Result<Self, InputError> {
        let refuse = |message: String, help: &str| Err(InputError::new("vary", message, help));
        // A bare name is a parameter if the file has one so named, and otherwise a key.
        let is_short_for = |bare: &str, full: &str| {
            full.split_once('.')
                .is_some_and(|(section, key)| key == bare && (section == "parameters" || home_of(key) == Some(section)))
        };
        for (k, variation) in variations.iter().enumerate() {
            let same = |other: &Variation| {
                let [a, b] = [&other.name, &variation.name].map(|name| name.replace("domain.hole.", "hole."));
                a == b || is_short_for(&a, &b) || is_short_for(&b, &a)
            };
            if variations[..k].iter().any(same) {
                return refuse(format!("`{}` is varied twice", variation.name), "give all its values in one list");
            }
        }
        match variations.iter().map(|variation| variation.values.len()).reduce(usize::saturating_mul) {
            None | Some(0) => {
                refuse("the sweep has no values".into(), "vary at least one key, over at least one value")
            }
            Some(count) if count > MOST => {
                refuse(format!("the sweep has {count} combinations, and the limit is {MOST}"), "use fewer values")
            }
            Some(_) => Ok(Self { variations, at: Vec::new() }),
        }
    }

    /// One value of each variation, for each combination in turn.
    fn cases(&self) -> impl Iterator<Item = Vec<&str>> {
        let counts = || self.variations.iter().map(|variation| variation.values.len());
        (0..counts().product()).map(move |case: usize| {
            let value = |(k, variation): (usize, &'_ Variation)| {
                case / counts().take(k).product::<usize>() % variation.values.len()
            };
            let places = self.variations.iter().enumerate().map(value);
            self.variations.iter().zip(places).map(|(variation, place)| &variation.values[place][..]).collect()
        })
    }

    /// For each combination, the `key=value` of each variation, as [`ProblemFile::with`] takes them.
    pub fn overrides(&self) -> impl Iterator<Item = Vec<String>> {
        let set = |(variation, value): (&Variation, &str)| format!("{}={value}", variation.name);
        self.cases().map(move |case| self.variations.iter().zip(case).map(set).collect())
    }

    /// A time for each combination in a [series](crate::Series): its value if one key takes different numbers, and
    /// otherwise its place.
    pub fn times(&self) -> Vec<f64> {
        let count = self.cases().count();
        let distinct = |numbers: &Vec<f64>| numbers.iter().enumerate().all(|(k, x)| !numbers[..k].contains(x));
        let numbers = self.variations[0].numbers().filter(|numbers| numbers.len() == count && distinct(numbers));
        numbers.unwrap_or_else(|| (1..=count).map(|k| k as f64).collect())
    }

    /// Solves a problem for each combination. One that fails has its reason in its row, and the others go on.
    pub fn run(&self, file: &ProblemFile) -> Record {
        self.run_with(file.axes(), |overrides| {
            let file = file.with(overrides).map_err(|error| error.to_string())?;
            solve_with(file.problem(), file.settings()).or_else(Error::into_best).map_err(|error| error.to_string())
        })
    }

    /// The same with a `solve` of the caller's own, which gets each entry of [`Sweep::overrides`] in turn.
    pub fn run_with(&self, axes: Vec<String>, mut solve: impl FnMut(&[String]) -> Result<Solution, String>) -> Record {
        let rows =
            self.cases().zip(self.overrides()).map(|(case, overrides)| Row::new(&case, solve(&overrides), &self.at));
        Record { rows: rows.collect(), variations: self.variations.clone(), axes, at: self.at.clone() }
    }
}
