//! Linear systems in w and the constant c.

mod dissection;
mod factors;
mod multifrontal;
#[cfg(feature = "umfpack")]
mod umfpack;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use blowup_assembly::{Discrete, Grid, Linearisation, Numbering, State};

pub(crate) use dissection::Dissection;
use factors::Cells;
use multifrontal::Front;

use crate::{Backend, Settings, SolveError};

/// The multiplications of a factorisation that takes a good part of a second.
const COSTLY: f64 = 1e9;

/// A discrete equation with its elimination order.
pub(crate) struct System {
    pub discrete: Discrete,
    root: Arc<Front>,
    backend: Backend,
    /// Whether to try factors in single precision.
    single: AtomicBool,
    max_memory: Option<f64>,
}

/// A factored linear operator.
pub(crate) struct Inverse {
    factors: Factors,
    /// The pinned unknown, and the solution for the column of c.
    border: Option<(usize, Vec<f64>)>,
}

enum Factors {
    Double(factors::Factors<f64>),
    Single(factors::Factors<f32>),
}

impl System {
    /// Analyses the elimination, and refuses one that would not fit in memory.
    ///
    /// If the inverse need not be `exact`, as in Newton's method, single precision is tried, for half the time and memory.
    pub fn new(
        discrete: Discrete,
        dissection: &Dissection,
        settings: &Settings,
        exact: bool,
    ) -> Result<Self, SolveError> {
        let (root, single) = Self::plan(&discrete.numbering(), dissection, settings, exact)?;
        let (backend, max_memory) = (settings.linear, settings.max_memory);
        Ok(Self { discrete, root: Arc::new(root), backend, single: single.into(), max_memory })
    }

    /// The analysis and the refusal alone. Also says whether to try single precision.
    pub fn plan(
        numbering: &Numbering,
        dissection: &Dissection,
        settings: &Settings,
        exact: bool,
    ) -> Result<(Front, bool), SolveError> {
        let root = Front::analyse(numbering, dissection);
        // A bounded u varies too little across the last layers for single precision, so that is only risked to save much.
        let is_delicate = numbering.grid().problem().law().least(|face| face.gamma) < -0.05 && root.work < COSTLY;
        let single = !exact && !is_delicate && settings.linear == Backend::Faer;
        require_memory(bytes(numbering, &root, if single { 4.0 } else { 8.0 }), settings.max_memory)?;
        Ok((root, single))
    }

    /// `None` if the back end finds the operator singular.
    pub fn factor(&self, operator: &Linearisation) -> Option<Inverse> {
        let factors = self.economise(operator).or_else(|| self.factor_exactly(operator, false))?;
        let border = self.discrete.pin().map(|pin| (pin, factors.solve(self.discrete.border(operator))));
        Some(Inverse { factors, border })
    }

    /// The combination of the equations that vanishes on every unknown but the pin.
    pub fn left_null_vector(&self, operator: &Linearisation) -> Option<Vec<f64>> {
        let pin = self.discrete.pin()?;
        let unit = (0..self.discrete.unknowns()).map(|i| f64::from(i == pin)).collect();
        Some(self.factor_exactly(operator, true)?.solve(unit))
    }

    fn factor_exactly(&self, operator: &Linearisation, transposed: bool) -> Option<Factors> {
        let cells = Cells::new(&self.discrete, operator, transposed);
        match self.backend {
            #[cfg(feature = "umfpack")]
            Backend::Umfpack => cells.by_umfpack().map(Factors::Double),
            _ => Some(Factors::Double(cells.by_fronts(&self.root))),
        }
    }

    /// Factors in single precision, unless they miss a known solution and there is room for better ones.
    fn economise(&self, operator: &Linearisation) -> Option<Factors> {
        let discrete = self.single.load(Ordering::Relaxed).then_some(&self.discrete)?;
        let factors = Cells::new(discrete, operator, false).by_fronts(&self.root);
        // Rounding harms a constant most, since the stiffest couplings cancel on it.
        let known: Vec<f64> = (0..discrete.unknowns()).map(|i| f64::from(Some(i) != discrete.pin())).collect();
        let found = factors.solve(discrete.apply(operator, &known));
        let serves = found.iter().zip(known).all(|(found, known)| (found - known).abs() < 0.05)
            || require_memory(bytes(&discrete.numbering(), &self.root, 8.0), self.max_memory).is_err();
        self.single.store(serves, Ordering::Relaxed);
        serves.then_some(Factors::Single(factors))
    }
}

impl Factors {
    fn solve(&self, x: Vec<f64>) -> Vec<f64> {
        match self {
            Self::Double(factors) => factors.solve(x),
            Self::Single(factors) => factors.solve(x),
        }
    }
}

impl Inverse {
    /// The step that cancels a residual.
    pub fn step(&self, residual: Vec<f64>) -> State {
        let mut w = self.factors.solve(residual);
        let Some((pin, column)) = &self.border else {
            w.iter_mut().for_each(|w| *w = -*w);
            return State { w, c: 0.0 };
        };
        let c = -w[*pin] / column[*pin];
        w.iter_mut().zip(column).for_each(|(w, column)| *w = -*w - c * column);
        State { w, c }
    }
}

/// The memory that solving takes, with factors of this many bytes a number.
fn bytes(numbering: &Numbering, root: &Front, width: f64) -> f64 {
    width * (root.stored + 2.0 * root.largest) + point_memory(numbering.grid(), numbering.order())
}

/// Roughly the bytes that the quadrature points and the vectors of a space take, with the copies of its solution.
pub(crate) fn point_memory(grid: &Grid, order: usize) -> f64 {
    let mesh = grid.mesh();
    let points = mesh.cells().len() as f64 * (grid.points_per_axis(order) as f64).powi(mesh.dimension() as i32);
    (400.0 + 10.0 * mesh.copies() as f64) * points
}

pub(crate) fn require_memory(bytes: f64, max_memory: Option<f64>) -> Result<(), SolveError> {
    let needed = bytes / 1e9;
    let budget = max_memory
        .unwrap_or_else(|| if needed > 0.2 { free_memory().map_or(4.0, |free| (0.8 * free).min(4.0)) } else { 4.0 });
    if needed <= budget {
        return Ok(());
    }
    Err(SolveError::TooLarge(format!(
        "the next factorisation needs about {needed:.2} GB, and the budget is {budget:.2} GB; \
         loosen `tolerance`, use a larger `mesh_size` or a lower `order`, or raise `max_memory`"
    )))
}

/// Gigabytes that the process may still take, where Linux tells.
pub(crate) fn free_memory() -> Option<f64> {
    let info = std::fs::read_to_string("/proc/meminfo").ok()?;
    let kilobytes: f64 =
        info.lines().find_map(|line| line.strip_prefix("MemAvailable:"))?.split_whitespace().next()?.parse().ok()?;
    let container = std::fs::read_to_string("/sys/fs/cgroup/memory.max").ok().and_then(|text| text.trim().parse().ok());
    Some((1024.0 * kilobytes).min(container.unwrap_or(f64::INFINITY)) / 1e9)
}
